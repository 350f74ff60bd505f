"""Costs from the cells of a matrix, in any of TSPLIB's layouts."""

from collections.abc import Callable
from fractions import Fraction
from math import lcm

from gb.errors import InputError, LimitError
from gb.exact import Number, magnitude
from gb.formats import numbers, squares, text
from gb.formats.cells import Row
from gb.formats.tables import Reading, Table
from gb.polytope.cuts import connects
from gb.polytope.weights import Edge, unchecked
from gb.routes.costs import Costs, completion

MAX_INSTANCE_NODES = 500
ZEROS = ("distance", "no-edge")
MAX_VALUE = 10**30
ROUNDING = Fraction(1, 10**12)  # mirror entries that differ by a smaller share are two floats for one number

# The columns that a layout lists in row i of n. One triangle by columns is the other by rows.
LAYOUTS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda i, n: range(n),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda i, n: range(i + 1, n)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda i, n: range(i)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda i, n: range(i, n)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda i, n: range(i + 1)),
}


def checked_size(n: int) -> int:
    if n > MAX_INSTANCE_NODES:
        raise LimitError(f"{n} nodes are past the limit of {MAX_INSTANCE_NODES}")
    if n < 3:
        raise InputError(f"an instance has at least 3 nodes, not {n}")
    return n


def checked_value(word: str) -> Number:
    value = numbers.number(word)
    if value.denominator > MAX_VALUE or abs(value.numerator) > MAX_VALUE * value.denominator:
        raise LimitError(f"{word[:40]} has more than 30 digits before or after the point, which is the limit")
    return value


def checked_distance(word: str) -> Number:
    if (value := checked_value(word)).numerator < 0:
        raise InputError(f"the distance {word} is negative")
    return value


def graph_metric(n: int, edges: dict[Edge, Number]) -> Costs:
    """The metric of a graph."""
    return unchecked(Costs, n, dict(completion(unchecked(Costs, n, edges)).items()))


def _agreed(value: Number, mirror: Number) -> Number | None:
    """Of two decimals that differ only by a rounding error, the one with fewer digits."""
    if max(value.denominator, mirror.denominator) == 1 or magnitude(value - mirror) > ROUNDING * max(value, mirror):
        return None
    return min(value, mirror, key=lambda each: (each.denominator, each))


def from_layout(reading: Reading, n: int, layout: str, rows: list[Row]) -> Costs:
    """The rows may be wrapped anywhere. The diagonal is not used."""
    places = [(i, j) for i in range(n) for j in LAYOUTS[layout](i, n)]
    words = [(line, word) for line, row in rows for word in row]
    if len(words) != len(places):
        line = words[len(places)][0] if len(words) > len(places) else rows[-1].line
        raise text.at(line, f"{layout} for {n} nodes has {len(places)} values, but the file has {len(words)}")
    costs: dict[Edge, Number] = {}
    unit = 1
    line = 0
    try:
        for (i, j), (line, word) in zip(places, words, strict=True):
            if i == j:
                continue
            value = checked_distance(word)
            if (mirror := costs.setdefault((i, j) if i < j else (j, i), value)) != value:
                if (agreed := _agreed(value, mirror)) is None:
                    cell = f"row {i + 1}, column {j + 1}"
                    raise InputError(f"the matrix is asymmetric: {cell} has {word}, its mirror {mirror}")
                costs[j, i] = agreed
                reading.warning = reading.warning or f"line {line}: mirror entries differ by a rounding error"
            if unit % value.denominator and (unit := lcm(unit, value.denominator)) > MAX_VALUE**2:
                raise LimitError("the distances' common denominator has more than 60 digits, which is the limit")
    except InputError as error:
        raise text.at(line, error) from None
    return unchecked(Costs, n, costs)


def _layout(frame: squares.Frame) -> tuple[str, list[Row]]:
    """One triangle, if the other is empty or repeats it word for word. Otherwise, the whole matrix."""
    rows = frame.rows
    upper = [Row(line, cells[i + 1 :]) for i, (line, cells) in enumerate(rows)]
    if squares.is_symmetric(rows):
        return "UPPER_ROW", upper
    lower = [Row(line, cells[:i]) for i, (line, cells) in enumerate(rows)]
    for layout, given, other in (("UPPER_ROW", upper, lower), ("LOWER_ROW", lower, upper)):
        if {cell.strip("-").lower() for row in other for cell in row.cells} <= {"", "nan", "na", "null", "none"}:
            if numbers.count([entry for entry in frame.diagonal if entry != "0"]):
                both = "the numbers on the diagonal of this triangle may be distances, or stand for none"
                raise text.at(rows[0].line, f"{both}: give each node a row and a column, with 0 where they meet")
            return layout, given
    return "FULL_MATRIX", rows


def from_table(reading: Reading, table: Table) -> tuple[Costs, str]:
    """The costs, and in words what was read."""
    frame = squares.found_in(table, reading.labels)
    n = checked_size(len(frame.chosen))
    frame.table.leave_remarks(reading, max(n, 4), f"{n} nodes", [n], [n, n])
    frame.table.leave_columns(reading, [*frame.chosen, 0] if frame.labels else frame.chosen)
    layout, rows = _layout(frame)
    costs = from_layout(reading, n, layout, table.values(rows, reading.decimal))
    what = f"a distance matrix of {n} nodes"
    if reading.zero == "distance" or all(costs.values()):
        return costs, what
    edges = {e: cost for e, cost in costs.items() if cost}
    if reading.zero == "no-edge":
        return graph_metric(n, edges), f"{what}, with 0 for no edge"
    # Two nodes in one place have the same distances to all others. Any other 0 may stand for a missing edge.
    matrix, _ = costs.matrix()
    is_adjacency = set(edges.values()) == {1}
    for u, v in costs.edges if connects(n, list(edges)) else ():
        if (u, v) not in edges and (is_adjacency or (matrix[u] != matrix[v]).any()):
            both = f"the 0 in row {u + 1}, column {v + 1} may be a distance, or mean no edge"
            raise text.at(rows[u].line, f"{both}: say which, with --zero distance or --zero no-edge")
    return costs, what
