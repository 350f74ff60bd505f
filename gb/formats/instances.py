"""Symmetric TSP instances. A named format is known by its own marks, and any other file is a table."""

import re
import warnings
from collections.abc import Callable, Iterator
from os import PathLike, fspath
from pathlib import Path
from typing import Any, NamedTuple

from gb.arguments import checked
from gb.errors import InputError
from gb.files import write
from gb.formats import columns, edge_lists, graphs, matrices, nested, numbers, places, squares, tables, text, tsplib
from gb.formats.distances import EUCLIDEAN, TYPES
from gb.formats.saved_cases import SavedCase, is_case
from gb.formats.tables import Reading, Table
from gb.routes.costs import Costs, completion

CHOICES = {"distance": [EUCLIDEAN, *TYPES], "labels": squares.LABELS, "decimal": numbers.MARKS, "zero": matrices.ZEROS}
INSTANCE_FORMS = (
    "TSPLIB, a square matrix, a list of edges or of distances, DIMACS, Matrix Market, graph6, and coordinates"
)
_NAME_THE_DISTANCE = "name the distance between the places, as in --distance EUC_2D or --distance euclidean"


class Instance(NamedTuple):
    name: str
    costs: Costs


def _from_table(reading: Reading, table: Table) -> tuple[Costs, str]:
    """A table's meaning: a matrix, a list of edges, or places."""
    has_axes = bool(columns.axes(table.names))
    has_ends = min((len(table.names[i]) for i in columns.ends(table.names)), default=0) > 1  # a and b may be axes
    if not (has_axes and reading.distance) and squares.is_matrix(table):
        return matrices.from_table(reading, table)
    if reading.distance and (has_axes or not has_ends):
        return places.from_table(reading, table, reading.distance)
    if reading.labels:
        return matrices.from_table(reading, table)
    if has_axes:
        raise InputError(f"this is a table of coordinates, and no distance matrix: {_NAME_THE_DISTANCE}")
    if has_ends or edge_lists.is_list(table, reading.closure):
        return edge_lists.read(reading, table)
    count = len(table.records)
    size = max(numbers.count(row.cells) for row in table.records)
    if size < 2 or count + len(table.remarks) < 3:
        raise InputError(f"the file is in no form that gb reads as an instance. Those are {INSTANCE_FORMS}")
    if size < min(max(count - 1, 3), 5):
        edges = f"{count} rows of {size} numbers are no square. If they are edges, head them from,to,distance"
        raise InputError(f"{edges}. If this is a table of coordinates, {_NAME_THE_DISTANCE}")
    return matrices.from_table(reading, table)


def _from_lines(reading: Reading, lines: Iterator[text.Line]) -> tuple[Costs, str]:
    """The costs, and in words what was read."""
    head, lines = text.ahead(lines, 2 * tables.MAX_REMARKS, lambda line: len(line[1]) > 500)
    marks = [content for _, content in text.uncommented(head)]
    data = text.uncommented(lines)
    if is_case(marks):
        return SavedCase(data).metric(), "the costs of a saved case"
    if tsplib.is_tsplib(marks):
        return tsplib.read(reading, data)
    if (banner := head[0][1].lower()).startswith("%%matrixmarket"):
        return graphs.from_matrix_market(reading, banner, data)
    if graphs.is_dimacs(marks):
        return graphs.from_dimacs(reading, data)
    if marks and all(map(graphs.is_graph6, marks)):
        return graphs.from_graph6(list(data))
    if graphs.has_attributes(marks):
        return edge_lists.read(reading, graphs.with_attributes(data), is_graph=True)
    if any(re.match(r"\s*(param|set)\b[^=]*:=", content) for content in marks):
        raise text.at(head[0][0], f"this is AMPL's data, which gb does not read. It reads {INSTANCE_FORMS}")
    table = nested.or_text(reading, lines, matrices.MAX_INSTANCE_NODES)
    with text.located(table.line):
        return _from_table(reading, table)


def read(path: str, warn: Callable[[str], object], tell: Callable[[str], object] = len, **options: Any) -> Instance:
    """`tell` is told in words what was read and what was not used."""
    for option, choices in CHOICES.items():
        if options.get(option) not in (None, *choices):
            raise InputError(f"{option} must be one of {', '.join(choices)}, not {options[option]!r:.40}")
    reading = Reading(Path(path).name, **options)
    with text.naming(path):
        costs, what = _from_lines(reading, text.lines(path))
        if reading.distance and not reading.has_places:
            raise InputError(f"the file gives {what}, and has no coordinates: drop --distance")
    if reading.warning:
        warn(f"{text.shown(path)}, {reading.warning}")
    unused = text.printable(", ".join(reading.unused))
    tell(f"{what}; not used: {unused:.500}" if unused else what)
    return Instance(reading.name, completion(costs) if reading.closure else costs)


@checked
def read_instance(
    path: str | PathLike[str],
    *,
    distance: str | None = None,
    labels: str | None = None,
    closure: bool = False,
    decimal: str | None = None,
    zero: str | None = None,
) -> Costs:
    """Read a TSPLIB file, a matrix or list of distances, a graph, coordinates or a saved case (docs/formats.md).

    A file with two sensible readings is refused, and the error names the option or the header that settles it.

    Parameters
    ----------
    distance
        For a table of coordinates: "euclidean", or a TSPLIB type such as "EUC_2D", which rounds to whole numbers.
    labels
        Where a matrix has names. It is needed only if the data allows two readings.
    closure
        Replace the costs by their shortest-path distances. A list may then leave out pairs.
    decimal
        "point" or "comma": the decimal mark. It is needed only for numbers such as 1,200.
    zero
        "distance" or "no-edge": what a 0 off the diagonal of a matrix means.

    Returns
    -------
    Costs
        On all pairs of nodes, counted from 0. They need not be metric.

    Examples
    --------
    >>> _ = Path("towns.csv").write_text("x,y\\n0,0\\n3,0\\n3,4\\n")
    >>> gb.read_instance("towns.csv", distance="EUC_2D")
    Costs('3 5 4')
    """
    remarks: list[str] = []
    options: dict[str, Any] = {"labels": labels, "closure": closure, "decimal": decimal, "zero": zero}
    costs = read(fspath(path), remarks.append, distance=distance and distance.upper(), **options).costs
    for message in remarks:
        warnings.warn(message, stacklevel=3)
    return costs


@checked
def write_instance(path: str | PathLike[str], costs: Costs) -> None:
    """Write costs as a TSPLIB file, atomically.

    Parameters
    ----------
    path
        A name that ends in .gz or .xz is compressed.
    costs
        On all pairs of nodes: see `completion`. TSPLIB takes integers, so fractions are multiplied by their common
        denominator, which keeps every ratio. The file's comment and a `UserWarning` say so.

    Examples
    --------
    >>> gb.write_instance("three.tsp", gb.Costs([3, 4, 5]))
    >>> gb.read_instance("three.tsp")
    Costs('3 4 5')
    """
    unit = costs.matrix()[1]
    comment = f"the costs were multiplied by {unit} to make them integers" if unit > 1 else ""
    write(Path(path), "".join(tsplib.written(Path(path).name.partition(".")[0], costs, comment)))
    if comment:
        warnings.warn(f"{fspath(path)}: {comment}", stacklevel=3)
