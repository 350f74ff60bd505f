"""The vertices in a table: one in each row, one edge in each row, or a square matrix. Rows are taken as they come."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from math import isqrt
from statistics import median_low, mode

from gb.errors import InputError, LimitError
from gb.formats import cells, columns, numbers, points, squares, tables, text
from gb.formats.cells import Row
from gb.formats.points import MAX_VERTEX_NODES, Found, Raw

VERTEX_FORMS = (
    "upper triangles, lists of edges with values, gb's own u-v:value, tables of those, a square matrix, those in JSON "
    "or Python, certificates, saved cases, the output of cdd or lrs, and a solver's values for variables such as x[u,v]"
)
UNKNOWN = f"the file is in no form that gb reads as vertices. Those are {VERTEX_FORMS}"
_EDGE = re.compile(r"\d+-\d+:")


def _is_words(row: Row) -> bool:
    """Whether a row is a title, a header or a remark, and not data with a slip in it. A line `c …` is a comment."""
    sample = row.text.split(maxsplit=50)[:50]
    words = [word for word in sample if not (numbers.is_number(word) or re.fullmatch(r"[\d/:.,-]+", word))]
    is_series = row.cells[:2] == ["", ""] and len(sample) == 1  # pandas's header above two unnamed indices
    is_short = len(sample) <= 3 and numbers.is_number(sample[0]) and numbers.is_number(sample[-1])
    return is_series or sample[0] == "c" or (2 * len(words) >= len(sample) and not is_short)


def _data(rows: Iterator[Row], titles: list[Row]) -> Iterator[Row]:
    """The rows without the remarks. A single word is none, and files that were joined repeat their titles."""
    repeated = [["c"], *(row.cells for row in titles)]
    for row in rows:
        is_data = (row.cells[0][:1].isdigit() and row.cells[-1][-1:].isdigit()) or not _is_words(row)
        if is_data or not (row.cells in repeated or " " in row.text or tables.REMARK.match(row.text)):
            yield row


def _filled(row: Row) -> list[str]:
    """The cells without the empty ones around them. A line without the file's delimiter has blanks."""
    found = row.cells[row.filled]
    return cells.words(found[0]) if len(found) == 1 else found


def _picked(row: Row, chosen: list[int]) -> Row:
    if len(row.cells) <= max(chosen):
        raise text.at(row.line, f"the line has {len(row.cells)} fields, too few for this table")
    return Row(row.line, [row.cells[i] for i in chosen])


def _in_a_cell(row: Row, chosen: list[int]) -> Raw:
    written, *size = _picked(row, chosen).cells
    return points.from_words(row.line, cells.words(written), numbers.whole(size[0], "n") if size else None)


def _vertex_columns(titles: list[Row], first: Row) -> list[int]:
    """The column with a whole vertex in each cell, and that of its number of nodes if there is one."""
    sizes = [len(cell.split()) for cell in first.cells]
    for title in reversed(titles):
        names = [name.lower() for name in title.cells]
        for i in (names.index(name) for name in ("xi", "x0", "x", "vertex") if name in names):
            if len(names) > 1 and ("n" in names or sum(sizes[i : i + 1]) > 1):
                return [i, names.index("n")] if "n" in names else [i]
    longest = sizes.index(max(sizes))
    n = isqrt(2 * max(sizes)) + 1
    if len(sizes) > 1 and _EDGE.match(first.cells[longest]) and max(sizes) > 2:
        return [longest]
    is_triangle = n > 2 and n * (n - 1) == 2 * max(sizes) and str(n) in first.cells
    return [longest, first.cells.index(str(n))] if is_triangle else []


def edge_columns(names: list[str]) -> list[int]:
    """The columns of both ends and of the value, if the header names them."""
    ends = columns.ends(names)
    others = [i for i, name in enumerate(names) if name and i not in ends]
    values = [i for i in others if names[i].lower() in ("x", "xe", "x_e", "value", "val", "weight")] or others
    return ends + values if ends and len(values) == 1 else []


def _edge_lists(rows: Iterator[Row]) -> Iterator[Found]:
    """Any number of lists that each start with `n m`."""
    m = 0
    for line, words in rows:
        with text.located(line):
            if len(words) != 2:
                raise InputError(f"there are more edges than the {m} that the header announces")
            n, m = numbers.whole(words[0], "n"), numbers.whole(words[1], "m")
            if n > MAX_VERTEX_NODES:
                raise LimitError(f"{n} nodes are past the limit of {MAX_VERTEX_NODES}")
            edges = list(islice(rows, min(m, MAX_VERTEX_NODES**2) or 1))
            if edges and len(edges[0].cells) == 2:
                raise text.at(edges[0].line, "these edges have no values: write each as `u v x`")
            if len(edges) != m:
                raise InputError(f"the header announces {m} edges, but {len(edges)} follow")
        yield line, partial(points.from_edges, edges, n)


def _is_matrix(head: list[Row]) -> bool:
    """Whether these are rows of x, which sum to 2 or less, and not upper triangles, which sum to n >= 3."""
    width = mode(len(row.cells) for row in head)
    rows = [row.cells for row in head if len(row.cells) == width]
    if len(rows) < 3 or width > MAX_VERTEX_NODES + tables.MAX_OTHERS:
        return False
    try:
        values = [[numbers.number(cell) for cell in row if numbers.is_number(cell)] for row in rows]
    except InputError:
        return False
    if max(map(len, values)) <= 3:  # the triangle, and no list of edges
        return values[-3:] == [[0, 1, 1], [1, 0, 1], [1, 1, 0]]
    sums = [sum(value for value in row[1:] if value <= 1) for row in values]  # without labels
    return 2 * median_low(sums) < 5 and (width > 4 or len(rows) <= 5)


def _matrix(rows: Iterator[Row], separator: str | None) -> Raw:
    """x as a square: symmetric, one triangle of it, or arcs that add up to it."""
    table = tables.classified(list(tables.limited(rows, MAX_VERTEX_NODES, MAX_VERTEX_NODES)), separator)
    square = squares.found_in(table, is_point=True).rows
    entries = ((line, i, j, cell) for i, (line, found) in enumerate(square) for j, cell in enumerate(found) if i != j)
    edges = (Row(line, [str(i), str(j), cell]) for line, i, j, cell in entries if cell not in ("", "0"))
    raw = points.from_edges(edges)
    if raw.n != len(square):
        raise InputError("a row and a column of the matrix hold only zeros, but each degree must be 2")
    return raw


def _titled(rows: Iterator[Row]) -> tuple[list[Row], list[Row], Iterator[Row]]:
    """The rows of words at the top, the first few rows after them, and all rows after them."""
    top, rows = text.ahead(rows, tables.MAX_REMARKS, lambda row: not _is_words(row))
    titles = list(filter(_is_words, top))
    return titles, *text.ahead(islice(rows, len(titles), None), 6)


def from_rows(rows: Iterator[Row], separator: str | None) -> Iterator[Found]:
    titles, head, rows = _titled(rows)
    if not head:
        has_digits = any(re.search(r"\d", title.text) for title in titles)
        only_text = f"the file is empty but for text. As vertices, gb reads {VERTEX_FORMS}"
        raise InputError(UNKNOWN if has_digits else only_text)
    line = head[0].line
    words = _filled(head[0])
    data = _data(rows, titles)
    if chosen := _vertex_columns(titles, head[0]):
        return ((row.line, partial(_in_a_cell, row, chosen)) for row in data)
    for title in reversed(titles):
        if len(title.cells) == len(head[0].cells) and (chosen := edge_columns(title.cells)):
            return iter([(line, partial(points.from_edges, (_picked(row, chosen) for row in data)))])
    if _is_matrix(head):
        return iter([(line, partial(_matrix, chain(titles, rows), separator))])
    if separator != cells.BLANKS:
        data = (Row(row.line, _filled(row)) for row in data)
    if len(words) == numbers.count(words) == 2:
        return _edge_lists(data)
    if len(words) == 3 and numbers.count(words[:2]) == 2 and len(set(words)) > 1:  # but 1 1 1 is a tour
        return iter([(line, partial(points.from_edges, data))])
    is_mostly_numbers = len(words) > 2 and 10 * numbers.count(words[:100]) > 8 * len(words[:100])
    if is_mostly_numbers or any(map(_EDGE.match, words[:2])):
        return ((row.line, partial(points.from_words, *row)) for row in data)
    raise text.at(line, UNKNOWN)


def read(lines: Iterator[text.Line]) -> Iterator[Found]:
    """A vertex in a cell has blanks between its values, so there the delimiter separates and the blanks do not."""
    sample, lines = text.ahead(lines, cells.SAMPLE, lambda line: len(line[1]) > 100_000)
    separator = cells.separator(sample)
    for delimiter in cells.DELIMITERS:
        titles, head, _ = _titled(cells.split(sample, delimiter))
        if head and _vertex_columns(titles, head[0]):
            separator = delimiter
    return from_rows(cells.split(lines, separator), separator)
