"""Reading and writing files of exact vertices."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from os import PathLike, fspath
from pathlib import Path
from typing import NamedTuple

from gb.arguments import checked
from gb.errors import InputError, LimitError
from gb.files import atomic
from gb.formats import numbers, text, vertex_forms
from gb.formats.points import MAX_VERTEX_NODES, Raw
from gb.formats.recovery import recover, support, tolerance
from gb.polytope.vertex import Vertex
from gb.polytope.weights import pairs, unchecked
from gb.routes.costs import Costs

MAX_READ_ORDER = 200
_OnInvalid = Callable[[int, InputError], None] | None
_IsKnown = Callable[[Vertex], bool] | None
FORMS = ("triangle", "edges", "csv")


class Entry(NamedTuple):
    """A vertex, the line where it starts, and whether it was recovered from rounded decimals."""

    line: int
    x: Vertex
    recovered: bool
    costs: Costs | None = None  # from a saved case


def _entry(line: int, raw: Raw, is_known: _IsKnown) -> Entry:
    error = tolerance(raw.words.values())
    values = {e: value for e, word in raw.words.items() if (value := numbers.number(word))}
    m = len(support(values, error))
    if raw.n < 3:
        raise InputError("a vertex has at least 3 nodes")
    if raw.n > MAX_VERTEX_NODES:
        raise LimitError(f"{raw.n} nodes are past the limit of {MAX_VERTEX_NODES}")
    if m - raw.n > MAX_READ_ORDER:
        cause = "so it is no vertex" if m > 2 * raw.n - 3 else f"past the limit of order {MAX_READ_ORDER}"
        raise LimitError(f"the point has {raw.n} nodes and {m} edges, {cause}")
    if error:
        x = recover(raw.n, values, error)
        return Entry(line, x, dict(x.items()) != values)
    x = unchecked(Vertex, raw.n, values)
    if not (is_known and is_known(x)):
        x = Vertex({(0, raw.n - 1): 0} | values)
    return Entry(line, x, False, raw.costs)


def _renumbered(error: InputError, base: int) -> InputError:
    """The message with the file's own numbers for nodes."""

    def shift(match: re.Match[str]) -> str:
        return re.sub(r"\d+", lambda digits: str(int(digits[0]) + base), match[0])

    return InputError(re.sub(r"node \d+|edge \d+-\d+|nodes \{.*\}", shift, str(error))) if base else error


def read(path: str, *, skip: int = 0, on_invalid: _OnInvalid = None, is_known: _IsKnown = None) -> Iterator[Entry]:
    """The vertices of a file, one at a time. A bad one raises, unless `on_invalid` takes its line and cause.

    The first `skip` are only counted. `is_known` gets each exact point unchecked, and True spares it the check.
    """
    with text.naming(path):
        for line, parse in islice(vertex_forms.found_in(text.lines(path)), skip, None):
            raw = Raw()
            try:
                raw = parse()
                yield _entry(line, raw, is_known)
            except InputError as error:
                if not on_invalid:
                    raise text.at(line, _renumbered(error, raw.base)) from None
                on_invalid(line, _renumbered(error, raw.base))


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


@checked
def read_vertices(path: str | PathLike[str]) -> Iterator[Vertex]:
    """Read the vertices of a file, one at a time (docs/formats.md lists the forms).

    Parameters
    ----------
    path
        A list of vertices, certificates, a saved case, or one LP solution as a solver writes it, perhaps compressed.

    Returns
    -------
    iterator of Vertex
        Each is checked exactly. From rounded decimals, the exact vertex is recovered. A bad line raises an
        `InputError` that names it, after the vertices before it.

    Examples
    --------
    >>> _ = Path("x.txt").write_text("0.5 0.5 1 0 0 0.5 0 1 0 0 0 1 0.5 0.5 0.5")
    >>> list(gb.read_vertices("x.txt")) == [gb.three_path()]
    True
    """
    if fspath(path) != "-":
        Path(path).stat()  # a missing file is reported now, not at the first vertex
    return (entry.x for entry in read(fspath(path)))


@checked
def write_vertices(path: str | PathLike[str], vertices: Iterable[Vertex], *, form: str = "triangle") -> None:
    """Write vertices to a file as exact fractions, atomically and one at a time.

    `form` is "triangle", "edges" or "csv" (docs/formats.md). A name that ends in .gz or .xz is compressed.

    Examples
    --------
    >>> gb.write_vertices("x.txt", [gb.three_path()])
    >>> Path("x.txt").read_text()
    '1/2 1/2 1 0 0 1/2 0 1 0 0 0 1 1/2 1/2 1/2\\n'
    """
    if form not in FORMS:
        raise InputError(f"write_vertices: form must be one of {', '.join(FORMS)}, not {form!r:.40}")
    with atomic(Path(path)) as file:
        file.writelines(line.encode() for line in written(vertices, form))
