"""Vertex lists: upper triangles, CSV tables and edge lists."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, combinations
from math import isqrt
from typing import NamedTuple

from gb.errors import InputError, LimitError
from gb.formats import text
from gb.formats.recovery import SOLVER_NOISE, recover, support, tolerance
from gb.polytope.vertex import Vertex
from gb.polytope.weights import Edge, edge, pairs, triangle_side
from gb.routes.cheapest_walk import MAX_ORDER

MAX_NODES = 2000
MAX_VALUES = MAX_NODES * (MAX_NODES - 1) // 2
MAX_TITLES = 100
FORMS = ("triangle", "edges", "csv")
_EDGE_NAMES = ("u i from source tail node1", "v j to target head node2", "x xe x_e value val weight")
_Lines = Iterator[tuple[int, str]]


class Entry(NamedTuple):
    """A vertex, the line where it starts, and whether it was recovered from rounded decimals."""

    line: int
    x: Vertex
    recovered: bool


@dataclass
class _Raw:
    """A point as written. `base` is the number of its first node."""

    line: int
    n: int = 0
    words: dict[Edge, str] = field(default_factory=dict)
    base: int = 0

    def put(self, e: Edge, word: str) -> None:
        """Keep a value, unless it is one of a solver's many zeros. Far too many others are refused at once."""
        if len(self.words) < 2 * MAX_NODES or not -SOLVER_NOISE <= text.number(word) <= SOLVER_NOISE:
            self.words[e] = word
        if len(self.words) > 4 * MAX_NODES:
            raise LimitError(f"the point has more than {2 * MAX_NODES} edges, so it is no vertex within the limits")


def _triangle(line: int, words: list[str], n: int | None = None) -> _Raw:
    for word in words[:100]:  # a stray word explains a wrong length better than the length does
        text.number(word)
    if n is not None and len(words) != n * (n - 1) // 2:
        raise InputError(f"the line has {len(words)} values, but {n} nodes need {n * (n - 1) // 2}")
    raw = _Raw(line, triangle_side(len(words)))
    for e, word in zip(combinations(range(raw.n), 2), words, strict=True):
        if word != "0" and text.number(word):
            raw.put(e, word)
    return raw


def _plain_row(line: int, row: str) -> _Raw:
    if ":" not in row:
        return _triangle(line, text.words(row, MAX_VALUES))
    raw = _Raw(line)  # gb's own notation, u-v:value
    for word in text.words(row, MAX_VALUES):
        _add_edge(raw, re.split("[-:]", word, maxsplit=2))
    return raw


class _Table(NamedTuple):
    """A table with n in one column and all of a vertex's values in another."""

    delimiter: str
    size: int
    vector: int

    def __call__(self, line: int, row: str) -> _Raw:
        n, values = text.fields(row, self.delimiter, (self.size, self.vector))
        return _triangle(line, text.words(values, MAX_VALUES), text.whole(n, "n"))


def _table(row: str, titles: list[str]) -> _Table | None:
    """The table that this first row belongs to, known by its header or by an n that fits its longest cell."""
    for delimiter, names in text.headed(row, titles):
        vectors = [name for name in ("xi", "x0", "x", "vertex") if name in names]
        if "n" in names and vectors and len(text.cells(row, delimiter)) > 1:
            return _Table(delimiter, names.index("n"), names.index(vectors[0]))
    for delimiter in text.DELIMITERS:
        cells = text.cells(row, delimiter)
        sizes = [len(cell.split()) for cell in cells]
        n = isqrt(2 * max(sizes)) + 1
        if n >= 3 and str(n) in cells and sorted(sizes)[-2] == 1:
            return _Table(delimiter, cells.index(str(n)), sizes.index(max(sizes)))
    return None


def _edge_columns(row: str, titles: list[str]) -> Callable[[str], list[str]] | None:
    """If a header names both ends and the value, the function that picks them from a row."""
    for delimiter, names in text.headed(row, titles):
        columns = [[i for i, name in enumerate(names) if name in known.split()] for known in _EDGE_NAMES]
        if all(len(found) == 1 for found in columns):
            return partial(text.fields, delimiter=delimiter, columns=[found[0] for found in columns])
    return None


def _add_edge(raw: _Raw, words: list[str]) -> None:
    if len(words) != 3:
        raise InputError(f"an edge is written as `u v x`, but this has {len(words)} values")
    u, v = (text.whole(word, "a node") for word in words[:2])
    if max(u, v) > MAX_NODES:
        raise LimitError(f"node {max(u, v)} is past the limit of {MAX_NODES} nodes")
    if u == v:
        raise InputError(f"{u}-{v} is a loop")
    if text.number(raw.words.get(edge(u, v), words[2])) != text.number(words[2]):
        raise InputError(f"edge {u}-{v} is given twice, with different values")
    raw.put(edge(u, v), words[2])
    raw.n = max(raw.n, u + 1, v + 1)


def _edge_lists(path: str, lines: _Lines, split: Callable[[str], list[str]]) -> Iterator[_Raw]:
    """One list without a header, or any number of lists that each start with `n m`."""
    raw, n, m, count = None, None, None, 0
    for line, row in lines:
        with text.located(path, line):
            words = split(row)
            if raw is None and len(words) == 2:
                n, m = text.whole(words[0], "n"), text.whole(words[1], "m")
                if n > MAX_NODES:
                    raise LimitError(f"{n} nodes are past the limit of {MAX_NODES}")
                raw, count = _Raw(line), 0
                continue
            if raw is None and m is not None:
                raise InputError(f"there are more edges than the {m} that the header announces")
            raw, count = raw or _Raw(line), count + 1
            _add_edge(raw, words)
        if count == m:
            yield _counted_from_zero(path, raw, n)
            raw = None
    if raw and m is not None:
        raise text.at(path, raw.line, f"the header announces {m} edges, but {count} follow")
    if raw:
        yield _counted_from_zero(path, raw, None)


def _counted_from_zero(path: str, raw: _Raw, n: int | None) -> _Raw:
    base = int(all(u for u, _ in raw.words))
    if n not in (None, raw.n - base):
        raise text.at(path, raw.line, f"the header announces {n} nodes, but the edges have {raw.n - base}")
    return _Raw(raw.line, raw.n - base, {(u - base, v - base): word for (u, v), word in raw.words.items()}, base)


def _raws(path: str) -> Iterator[_Raw | tuple[int, InputError]]:
    """The first line of data decides the form of the file."""
    lines, titles, line = text.lines(path), list[str](), 1
    for line, row in lines:
        with text.located(path, line):
            words = text.words(row, MAX_VALUES + 10)
            table, columns = _table(row, titles), _edge_columns(row, titles)
            is_title = not any(map(str.isdigit, row)) if table or columns else text.is_title(words)
            if not is_title or len(titles) > MAX_TITLES:
                break
        titles.append(row)
    else:
        raise text.at(path, line, "the file is empty but for text: it holds no vertex")
    # Files that were joined repeat their header.
    rest = ((i, each) for i, each in chain([(line, row)], lines) if each not in titles and each.upper() != "EOF")
    is_edge = len(words) <= 2 or (len(words) == 3 and len(set(words)) > 1)  # but 1 1 1 is the triangle's tour
    if not table and (columns or (is_edge and ":" not in row)):
        yield from _edge_lists(path, rest, columns or partial(text.words, limit=100))
        return
    for line, row in rest:
        try:
            yield (table or _plain_row)(line, row)
        except InputError as error:
            yield line, error


def _entry(raw: _Raw, max_order: int) -> Entry:
    error = tolerance(raw.words.values())
    values = {e: value for e, word in raw.words.items() if (value := text.number(word))}
    m = len(support(values, error))
    if raw.n < 3:
        raise InputError("a vertex has at least 3 nodes")
    if m - raw.n > max_order:
        cause = "so it is no vertex" if m > 2 * raw.n - 3 else f"past the limit of order {max_order}"
        raise LimitError(f"the point has {raw.n} nodes and {m} edges, {cause}")
    if error:
        x = recover(raw.n, values, error)
        return Entry(raw.line, x, dict(x.items()) != values)
    return Entry(raw.line, Vertex({(0, raw.n - 1): 0} | values), False)


def _renumbered(error: InputError, base: int) -> InputError:
    """The message with the file's own numbers for nodes."""

    def shift(match: re.Match[str]) -> str:
        return re.sub(r"\d+", lambda digits: str(int(digits[0]) + base), match[0])

    return InputError(re.sub(r"node \d+|edge \d+-\d+|nodes \{.*\}", shift, str(error))) if base else error


def read(
    path: str, *, max_order: int = MAX_ORDER, on_invalid: Callable[[int, InputError], None] | None = None
) -> Iterator[Entry]:
    """The vertices of a file, one at a time. A bad one raises, unless `on_invalid` takes its line and cause."""
    for raw in _raws(path):
        if isinstance(raw, _Raw):
            try:
                entry = _entry(raw, max_order)
            except InputError as error:
                line, cause = raw.line, _renumbered(error, raw.base)
            else:
                yield entry
                continue
        else:
            line, cause = raw
        if not on_invalid:
            raise text.at(path, line, cause)
        on_invalid(line, cause)


def triangle(x: Vertex) -> str:
    return " ".join([str(x[e]) for e in pairs(x.n)])


def written(vertices: Iterable[Vertex], form: str = "triangle") -> Iterator[str]:
    """The lines of a vertex list in one of `FORMS`."""
    if form == "csv":
        yield "n,xi\n"
    for x in vertices:
        if form == "edges":
            yield f"{x.n} {len(x.edges)}\n" + "".join(f"{u} {v} {value}\n" for (u, v), value in x.items())
        else:
            yield f"{x.n},{triangle(x)}\n" if form == "csv" else f"{triangle(x)}\n"
