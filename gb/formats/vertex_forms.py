"""The points that a file of vertices holds, as written. Its first lines show its form, before any is parsed."""

import json
import re
from collections.abc import Callable, Generator, Iterator
from functools import partial
from itertools import chain, combinations, islice, product
from math import isqrt
from typing import Any

from gb.errors import InputError
from gb.formats import columns, edge_lists, nested, numbers, saved_cases, solver_output, squares, tables, text
from gb.formats.account import Account
from gb.formats.edge_lists import MAX_VERTEX_NODES, Lines, Raw
from gb.polytope.weights import triangle_side

MAX_VALUES = MAX_VERTEX_NODES * (MAX_VERTEX_NODES - 1) // 2
MAX_TITLES = 100
MAX_PREAMBLE = 100_000  # lines of a solver's file before its first variable with two indices
_SERIES_HEADER = re.compile(r'([" ]*[,;\t]){2}[" ]*0[.eE+0]*[" ,;\t]*')  # pandas's, above two unnamed indices
_EDGE = re.compile(r"\d+-\d+:")
FORMS = (
    "upper triangles, lists of edges with values, gb's own u-v:value, tables of those, a square matrix, those in JSON "
    "or Python, certificates, the output of cdd or lrs, and a solver's values for variables such as x[u,v]"
)
_Found = Iterator[Raw | tuple[int, InputError]]


def _triangle(line: int, words: list[str], n: int | None = None) -> Raw:
    for word in words[:100]:  # a stray word explains a wrong length better than the length does
        numbers.number(word)
    if n is not None and len(words) != n * (n - 1) // 2:
        raise InputError(f"the line has {len(words)} values, but {n} nodes need {n * (n - 1) // 2}")
    raw = Raw(line, triangle_side(len(words)))
    for e, word in zip(combinations(range(raw.n), 2), words, strict=True):
        if word != "0" and numbers.number(word):
            raw.put(e, word)
    return raw


def _plain_row(line: int, row: str) -> Raw:
    return edge_lists.one_line(line, row, MAX_VALUES) if ":" in row else _triangle(line, text.words(row, MAX_VALUES))


def _fields(row: str, delimiter: str, chosen: list[int]) -> list[str]:
    if len(found := text.cells(row, delimiter)) <= max(chosen):
        raise InputError(f"the line has {len(found)} fields, too few for this table")
    return [found[i] for i in chosen]


def _table_row(delimiter: str, chosen: list[int], line: int, row: str) -> Raw:
    """The columns are that of the vertex, and that of its number of nodes if there is one."""
    written, *sizes = _fields(row, delimiter, chosen)
    n = numbers.whole(sizes[0], "n") if sizes else None
    if ":" not in written:
        return _triangle(line, text.words(written, MAX_VALUES), n)
    if n not in (None, (raw := _plain_row(line, written)).n):
        raise InputError(f"the column n says {n}, but the vertex has {raw.n} nodes")
    return raw


def _table(path: str, row: str, titles: list[str]) -> Callable[[Lines], _Found] | None:
    """The reader of the table that this first row belongs to: one with an edge or a vertex in each row."""
    for title, delimiter in product(reversed(titles), text.DELIMITERS):
        if delimiter in title and delimiter in row:
            names, cells = text.cells(title.lower(), delimiter), text.cells(row, delimiter)
            vertex = [names.index(name) for name in ("xi", "x0", "x", "vertex") if name in names][:1]
            if vertex and ("n" in names or " " in "".join(cells[vertex[0] :][:1])):
                chosen = vertex + ([names.index("n")] if "n" in names else [])
                return partial(_each_line, read=partial(_table_row, delimiter, chosen))
            values = [i for i, name in enumerate(names) if name in edge_lists.VALUE_NAMES]
            if len(values) == 1 and len(chosen := columns.ends(names) + values) == 3:
                return partial(edge_lists.lists, path, split=partial(_fields, delimiter=delimiter, chosen=chosen))
    for delimiter in text.DELIMITERS:  # without a header, one cell is gb's own notation, or is the triangle for an n
        cells = text.cells(row, delimiter)
        sizes = [len(cell.split()) for cell in cells]
        longest, n = sizes.index(max(sizes)), str(isqrt(2 * max(sizes)) + 1)
        chosen = [longest] if _EDGE.match(cells[longest]) else [longest, cells.index(n)] if n in cells else []
        if chosen and len(cells) > 1 and sorted(sizes)[-2] <= 1 < max(sizes) - 1:
            return partial(_each_line, read=partial(_table_row, delimiter, chosen))
    return None


def _each_line(lines: Lines, read: Callable[[int, str], Raw | None]) -> _Found:
    for line, row in lines:
        try:
            if raw := read(line, row):
                yield raw
        except InputError as error:
            yield line, error


def _json_lines(path: str, lines: Lines) -> _Found:
    """Certificates, or what a command printed with --json."""
    unfinished = 0  # the last line, while a count is still to come

    def read(line: int, row: str) -> Raw | None:
        nonlocal unfinished
        unfinished = unfinished and line
        try:
            record = json.loads(row)
            if "format" in record or set(record) == {"count"}:
                unfinished = line if "format" in record else 0
                return None
            written = record.get("vertex") or " ".join(f"{u}-{v}:{x}" for u, v, x in record["edges"])
            return _plain_row(line, str(written))
        except InputError:
            raise
        except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
            raise InputError("the line is no JSON object with a vertex or with edges") from None

    yield from _each_line(lines, read)
    if unfinished:
        raise text.at(path, unfinished, "the certificates are cut off: the count is missing")


def _matrix(path: str, lines: Lines) -> Raw:
    """x as a square: symmetric, one triangle of it, or arcs that add up to it."""
    account = Account(path)
    table = tables.read(account, tables.held(path, lines, MAX_VERTEX_NODES + 10, MAX_VERTEX_NODES), MAX_VERTEX_NODES)
    rows = squares.square(account, table, is_point=True)
    entries = (
        (line, f"{i} {j} {cell}")
        for i, (line, cells) in enumerate(rows)
        for j, cell in enumerate(cells)
        if i != j and cell not in ("", "0")
    )
    raw = next(edge_lists.lists(path, entries, str.split), Raw(rows[0][0]))
    if (raw.n, raw.base) != (len(rows), 0):
        raise text.at(path, rows[0][0], "a row and a column of the matrix hold only zeros, but each degree must be 2")
    return raw


def _is_matrix(rows: list[str]) -> bool:
    """Whether the first lines are rows of x, which sum to 2 or less, and not upper triangles, which sum to n >= 3."""
    try:
        values = [[numbers.number(word) for word in text.words(row) if numbers.is_number(word)] for row in rows]
    except InputError:
        return False
    widths = set(map(len, values))
    if len(rows) < 3 or min(widths) < 3 or max(widths) > min(widths) + 1:
        return False
    if widths == {3}:  # the triangle, and no list of edges
        return values == [[0, 1, 1], [1, 0, 1], [1, 1, 0]]
    # The first line and the first column may be labels.
    return all(2 * sum(row[1:]) < 5 for row in values[1:]) and (max(widths) > 4 or len(rows) <= 5)


def _from_nested(path: str, lines: Lines) -> _Found:
    """Gurobi's solution, values by their variables or edges, or lists: upper triangles, edges or the rows of x."""
    listed = tables.held(path, lines, 2 * MAX_VERTEX_NODES**2, MAX_VERTEX_NODES)
    line, data = listed[0][0], tables.loaded(path, listed, MAX_VERTEX_NODES)
    if isinstance(data, dict) and data.keys() & {"SolutionInfo", "Vars"}:
        yield from solver_output.from_gurobi(path, line, data.get("Vars"))
        return
    if isinstance(data, dict) and (values := solver_output.by_name(line, data.items())):
        yield solver_output.point(path, values)
        return
    is_several = isinstance(data, list) and all(map(nested.is_by_edges, data))
    for each in data if is_several and data else [data]:
        account = Account(path)
        table = (
            tables.read(account, listed, MAX_VERTEX_NODES) if each is None else tables.from_nested(account, line, each)
        )
        header = [(line, table.names)] if table.names else []
        yield from _by_form(path, ((line, ";".join(cells)) for line, cells in header + table.above + table.rows))


def _is_title(words: list[str]) -> bool:
    """Whether a line is words, not data with a slip in it."""
    sample = words[:50]
    return 2 * sum(any(map(str.isalpha, word[:50])) and not numbers.is_number(word) for word in sample) >= len(sample)


def _by_form(path: str, lines: Lines) -> _Found:
    titles: list[tuple[int, str]] = []
    line = 1
    for line, row in lines:
        with text.located(path, line):
            if edge_lists.has_attributes(row):
                table: Any = partial(edge_lists.lists, path, split=edge_lists.with_attributes)
                break
            words, table = text.words(row, MAX_VALUES + 10), _table(path, row, [title for _, title in titles])
            is_title = not any(map(str.isdigit, row)) if table else _is_title(words)
            if not (is_title or _SERIES_HEADER.fullmatch(row)) or len(titles) > MAX_TITLES:
                break
        titles.append((line, row))
    else:
        raise text.at(path, line, f"the file is empty but for text: it holds no vertex. gb reads {FORMS}")
    skipped = {title for _, title in titles} | {"EOF", "eof"}  # files that were joined repeat their header
    rest: Lines = ((i, each) for i, each in chain([(line, row)], lines) if each not in skipped)
    if table:
        return table(rest)  # type: ignore[no-any-return]
    head, rest = _ahead(rest, 6 if ":" not in row and len(words) <= MAX_VERTEX_NODES + 2 else 0)
    if _is_matrix([each for _, each in head[len(words) == 1 :]]):
        return iter([_matrix(path, chain(titles, rest))])
    if len(words) in (2, 3) and numbers.count(words[:2]) == 2 and (len(words) == 2 or len(set(words)) > 1):
        return edge_lists.lists(path, rest, partial(text.words, limit=100))  # but 1 1 1 is a tour
    sample = words[:100]
    if any(map(_EDGE.match, sample[:2])) or (len(words) > 2 and 10 * numbers.count(sample) > 8 * len(sample)):
        return _each_line(rest, _plain_row)
    raise text.at(path, line, f"the file is in no form that gb reads as vertices. Those are {FORMS}")


def _ahead(
    lines: Lines, count: int, is_last: Callable[[str], bool] = lambda row: False
) -> tuple[list[tuple[int, str]], Lines]:
    """The first lines, and all lines again. An error among the first is raised only where it stands."""
    head: list[tuple[int, str]] = []
    errors: list[InputError] = []
    try:
        for line, row in islice(lines, count):
            head.append((line, row))
            if is_last(row):
                break
    except InputError as error:
        errors.append(error)

    def again() -> Lines:
        yield from head
        for error in errors:
            raise error
        yield from lines

    return head, again()


def _polyhedron(path: str, lines: Lines) -> _Found:
    """The V-representation of cdd and lrs: between `begin` and `end`, a size, then rows that start with 1."""
    rows = ((line, row) for line, row in lines if not re.match(r"\*(?!\**\s+\d+\s+(rational|integer|real))", row))
    for line, row in rows:
        if row == "begin":
            while (yield from _block(path, line, rows)):
                continue
        elif re.match("H-representation|linearity", row):
            raise text.at(path, line, "this lists inequalities or lines, and not vertices: give the V-representation")


def _block(path: str, line: int, rows: Lines) -> Generator[Raw | tuple[int, InputError], None, bool]:
    """Returns whether another `begin` came before any row: lrs starts again if its integers overflow."""
    start, size = next(rows, (line, ""))
    if not (said := re.match(r"(\d{1,9}|\*+)\s+(\d{1,9})\s+[a-z]", size)):
        raise text.at(path, start, "`begin` must be followed by the numbers of rows and columns, and their type")

    def read(line: int, row: str) -> Raw:
        first, *words = text.words(row, MAX_VALUES + 1) or [""]
        if len(words) + 1 != int(said[2]) or numbers.number(first) != 1:
            raise InputError(f"a vertex is a row of {said[2]} numbers that starts with 1")
        return _triangle(line, words)

    opening = []
    for line, row in islice(rows, MAX_TITLES):
        if row == "begin":
            return True
        opening.append((line, row))
        if row == "end" or row[0].isdigit():
            break
    for count, (line, row) in enumerate(chain(opening, rows)):
        if "lrslib" in row:
            raise text.at(path, line, "lrs starts again here, and may repeat vertices: run it with longer integers")
        if row == "end":
            if said[1].isdigit() and int(said[1]) != count:
                raise text.at(path, start, f"this line announces {said[1]} rows, but {count} follow")
            return False
        yield from _each_line(iter([(line, row)]), read)
    raise text.at(path, line, "the file is cut off: `end` is missing")


def _without_c_comments(lines: Lines) -> Lines:
    """After a row b of a matrix, the row c is none."""
    before = ""
    for line, row in lines:
        if row != "c" and (not row.startswith("c ") or before.startswith("b ")):
            yield line, row
        before = row


def _from_case(case: saved_cases.Case) -> _Found:
    for written in case.vertices():
        with text.located(case.path, line := case.line_of(written)):
            raw = _plain_row(line, written)
        raw.costs = case.costs_of(written)
        yield raw


def points(path: str) -> _Found:
    """Each point of a file, or the line and the cause where one cannot be read."""
    head, lines = _ahead(_without_c_comments(text.lines(path)), 20)
    if saved_cases.is_case("".join(row for _, row in head)):
        return _from_case(saved_cases.Case(path, "\n".join(row for _, row in lines)))
    if head and head[0][1].startswith("<"):
        if not any("<CPLEXSolution" in row or "<!DOCTYPE" in row for _, row in head):
            raise text.at(path, head[0][0], f"this XML is no solution of CPLEX. Besides those, gb reads {FORMS}")
        return solver_output.from_cplex(path, lines)
    is_polyhedron = any(row == "begin" for _, row in head)
    opening, lines = _ahead(lines, MAX_PREAMBLE, lambda row: row == "begin" or solver_output.decides(row) is not None)
    if opening and not is_polyhedron and solver_output.decides(opening[-1][1]):
        return iter([solver_output.point(path, solver_output.from_text(path, lines))])
    if is_polyhedron or (opening and opening[-1][1] == "begin"):
        return _polyhedron(path, text.uncommented(lines))
    head, lines = _ahead(text.uncommented(lines), 1)
    first = head[0][1] if head else ""
    if re.match(r'\{.*"(format|vertex|edges)":.*\}$', first) and not re.search(r'"(nodes|links|directed)":', first):
        return _json_lines(path, lines)
    return (_from_nested if nested.starts(first) else _by_form)(path, lines)
