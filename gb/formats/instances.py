"""Symmetric TSP instances. A file's form is recognised first, and then read by that form's module."""

import warnings
from itertools import islice, tee
from os import PathLike, fspath
from pathlib import Path
from statistics import mode
from typing import Any, NamedTuple

from gb.arguments import checked
from gb.errors import InputError
from gb.files import write
from gb.formats import (
    columns,
    distances,
    edge_lists,
    graphs,
    nested,
    numbers,
    places,
    saved_cases,
    squares,
    tables,
    text,
    tsplib,
)
from gb.formats.account import Account
from gb.formats.matrices import MAX_INSTANCE_NODES, checked_size, from_layout
from gb.formats.tables import Table
from gb.formats.text import Remark
from gb.routes.costs import Costs, completion

ZEROS = ("distance", "no-edge")
CHOICES = {"distance": distances.TYPES, "labels": squares.LABELS, "decimal": numbers.MARKS, "zero": ZEROS}
FORMS = (
    "TSPLIB, a square matrix, a list of edges or of distances, DIMACS, Matrix Market, graph6, and a table of "
    "coordinates"
)
_NAME_THE_DISTANCE = "name the distance between the places, as in --distance EUC_2D"


class Instance(NamedTuple):
    name: str
    costs: Costs


def _from_matrix(account: Account, table: Table) -> tuple[Costs, str]:
    rows = squares.square(account, table)
    with text.located(account.path, last := rows[-1][0]):
        n = checked_size(len(rows))
    rows = numbers.in_one_style(account, rows, table.rows, table.delimiter)
    costs, what = from_layout(account, n, "FULL_MATRIX", last, rows), f"a distance matrix of {n} nodes"
    if account.zero == "no-edge":
        with text.located(account.path, last):
            return graphs.completed(n, {e: cost for e, cost in costs.items() if cost}), f"{what}, with 0 for no edge"
    # Two nodes in one place have the same distances to all others. Any other 0 may stand for a missing edge.
    matrix = costs.matrix()[0]
    odd = (e for e, cost in costs.items() if not (cost or account.zero) and (matrix[e[0]] != matrix[e[1]]).any())
    for u, v in islice(odd, 1):
        doubt = f"the 0 in row {u + 1}, column {v + 1} is read as a distance, but may mean no edge"
        account.warn(rows[u][0], f"{doubt}: say which, with --zero distance or --zero no-edge")
    return costs, what


def _from_table(account: Account, table: Table) -> tuple[Costs, str]:
    first, counts = table.rows[0][0], [numbers.count(cells) for _, cells in table.rows]
    if kind := account.distance:
        found, what = places.read(account, table, distances.TYPES[kind][0], kind)
        with text.located(account.path, table.rows[-1][0]):
            checked_size(len(found))
        return distances.between(account, first, found, kind, is_stated=False), what
    if account.labels or squares.is_labelled(table):
        return _from_matrix(account, table)
    if columns.axes(table.names):
        raise account.error(first, f"this is a table of coordinates, and no distance matrix: {_NAME_THE_DISTANCE}")
    if squares.is_symmetric(table):
        return _from_matrix(account, table)
    if graphs.is_list(table, account.closure):
        return graphs.from_list(account, table)
    if len(counts) > 2 and mode(counts) in (2, 3, 4) and max(counts) < max(len(counts) - 1, 3):
        edges = "If it is a list of edges, put a header such as from,to above it"
        raise account.error(first, f"this is no square. {edges}. If it is a table of coordinates, {_NAME_THE_DISTANCE}")
    if sum(numbers.count(cells) > 1 for _, cells in table.above + table.rows) < 3:
        raise account.error(first, f"the file is in no form that gb reads as an instance. Those are {FORMS}")
    return _from_matrix(account, table)


def _from_lines(account: Account, lines: text.Lines) -> tuple[Costs, str]:
    data = list(text.uncommented(lines))
    if saved_cases.is_case("".join(row for _, row in lines[:20])):
        account.parsed_as(1, [])
        found = saved_cases.Case(account.path, "\n".join(row for _, row in lines)).costs()
        if len(found) != 1:
            raise account.error(1, f"this saved case holds {len(found) or 'no'} costs, but an instance is one metric")
        (costs,) = found
        return Costs(costs if costs.is_complete else completion(costs)), "the costs of a saved case"
    if not account.distance:
        if lines[0][1].lower().startswith("%%matrixmarket"):
            return graphs.from_matrix_market(account, lines[0][1], data)
        if graphs.is_graph6(data):
            return graphs.from_graph6(account, data)
        if graphs.is_dimacs(data):
            return graphs.from_dimacs(account, data)
        if edge_lists.has_attributes(data[0][1]) and not nested.starts(data[0][1]):
            return graphs.from_list(account, graphs.with_attributes(account, data), is_graph=True)
    return _from_table(account, tables.read(account, lines, MAX_INSTANCE_NODES))


def read(path: str, remark: Remark, tell: Remark = lambda what: None, **options: Any) -> Instance:
    """`tell` is told in words what was read and what was not used, and `remark` of all that may change the result."""
    account = Account(path, remark, **options)
    for option in (option for option in CHOICES if options.get(option) not in (None, *CHOICES[option])):
        raise InputError(f"{option} must be one of {', '.join(CHOICES[option])}, not {options[option]!r:.40}")
    lines, probe = tee(account.lines())
    is_tsplib, name = tsplib.starts(row for _, row in islice(text.uncommented(probe), 8)), ""
    del probe  # or it would keep every line
    if is_tsplib and any(map(options.get, CHOICES)):
        raise InputError(f"{text.shown(path)}: a TSPLIB file itself says how it is to be read: drop the option")
    if is_tsplib:
        name, costs = tsplib.read(account, text.uncommented(lines))
        what = f"a TSPLIB instance of {costs.n} nodes"
    else:
        most_lines = MAX_INSTANCE_NODES * (10 if account.distance else MAX_INSTANCE_NODES + 3)
        costs, what = _from_lines(account, tables.held(path, lines, most_lines, MAX_INSTANCE_NODES))
    tell(account.closed(what))
    return Instance(name or Path(path).name, completion(costs) if account.closure else costs)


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
    """Read a TSPLIB file, a matrix or list of distances, a graph or a table of coordinates (docs/formats.md).

    What `gb instance` warns of, such as a guess or a column that may matter, comes as a `UserWarning`.

    Parameters
    ----------
    distance
        For a table of coordinates: a TSPLIB type, such as "EUC_2D".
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
