"""Distance matrices: TSPLIB's explicit layouts, from cells that are already picked out."""

from collections.abc import Callable
from fractions import Fraction
from math import lcm

from gb.errors import InputError, LimitError
from gb.exact import Number, magnitude
from gb.formats import numbers, text
from gb.formats.account import Account
from gb.formats.text import Rows
from gb.polytope.weights import Edge, edge, unchecked
from gb.routes.costs import Costs

MAX_INSTANCE_NODES = 500
MAX_VALUE = 10**30
ROUNDING = Fraction(1, 10**12)  # mirror entries that differ by a smaller share are two floats for one number

# Which cells (i, j) a layout lists, by rows. One triangle by columns is the other by rows.
LAYOUTS: dict[str, Callable[[int, int], bool]] = {
    "FULL_MATRIX": lambda i, j: True,
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda i, j: i < j),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda i, j: i > j),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda i, j: i <= j),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda i, j: i >= j),
}


def checked_size(n: int) -> int:
    if n > MAX_INSTANCE_NODES:
        raise LimitError(f"{n} nodes are past the limit of {MAX_INSTANCE_NODES}")
    if n < 3:
        raise InputError(f"an instance has at least 3 nodes, not {n}")
    return n


def checked_value(word: str) -> Number:
    value = numbers.number(word)
    if not -MAX_VALUE <= value <= MAX_VALUE or value.denominator > MAX_VALUE:
        raise LimitError(f"{word[:40]} has more than 30 digits before or after the point, which is the limit")
    return value


def checked_distance(word: str) -> Number:
    if (value := checked_value(word)) < 0:
        raise InputError(f"the distance {word} is negative")
    return value


def _shorter(value: Number, mirror: Number) -> Number | None:
    """Of two decimals that differ only by a rounding error, the one with fewer digits."""
    if max(value.denominator, mirror.denominator) == 1 or magnitude(value - mirror) > ROUNDING * max(value, mirror):
        return None
    return min(value, mirror, key=lambda each: (each.denominator, each))


def from_layout(account: Account, n: int, layout: str, start: int, rows: Rows) -> Costs:
    listed = [(i, j) for i in range(n) for j in range(n) if LAYOUTS[layout](i, j)]
    words = [(line, word) for line, row in rows for word in row]
    if len(words) != len(listed):
        line = words[min(len(words) - 1, len(listed))][0] if words else start
        raise account.error(line, f"{layout} for {n} nodes has {len(listed)} values, but the file has {len(words)}")
    costs: dict[Edge, Number] = {}
    unit, rounded, line = 1, [], start
    try:
        for (i, j), (line, word) in zip(listed, words, strict=True):
            if i == j:
                if word.strip("0.,e+"):
                    account.leave("the diagonal")
            elif (back := costs.setdefault(edge(i, j), value := checked_distance(word))) != value:
                if (agreed := _shorter(value, back)) is None:
                    cell = f"row {i + 1}, column {j + 1}"
                    raise InputError(f"the matrix is asymmetric: {cell} has {word}, its mirror {back}")
                costs[edge(i, j)] = agreed
                rounded.append(line)
            if i != j and unit % value.denominator and (unit := lcm(unit, value.denominator)) > MAX_VALUE**2:
                raise LimitError("the distances' common denominator has more than 60 digits, which is the limit")
    except InputError as error:
        raise text.at(account.path, line, error) from None
    if rounded:
        cause = f"mirror entries differ by a rounding error ({len(rounded)} in all): the shorter decimal is taken"
        account.warn(rounded[0], cause)
    return unchecked(Costs, n, costs)
