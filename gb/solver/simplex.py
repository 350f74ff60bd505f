"""The exact side of linear programming: from any basis to a checked optimum.

Every LP here is one of a dual pair, over some keys with a `base` number each:

    min base·z  with  line·z >= line.constant for each line,  z >= 0
    max Σ y·line.constant  with  Σ y·line <= base,  y >= 0
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from operator import mul
from typing import Any, NamedTuple

from flint import fmpz_mat

from gb.errors import SolverError
from gb.exact import Number, integers


class Line(NamedTuple):
    """A row of the minimisation, which is a column of the maximisation."""

    name: Hashable
    constant: int
    entries: Mapping[Any, int]

    def at(self, z: Mapping[Any, int]) -> int:
        return sum(map(mul, map(z.__getitem__, self.entries), self.entries.values()))


# Given z as numerators and their denominator, yields lines: among them a violated one, if any exists.
Separator = Callable[[dict[Any, int], int], Iterable[Line]]


class Optimum(NamedTuple):
    """The value, z for every key, and the positive y by the names of their lines."""

    value: Fraction
    z: dict[Any, Fraction]
    y: dict[Any, Fraction]


def _matrix(rows: list[Line], keys: list[Any]) -> Any:
    matrix = fmpz_mat(len(rows), len(keys))
    columns = {key: j for j, key in enumerate(keys)}
    for i, line in enumerate(rows):
        for key in line.entries.keys() & columns.keys():
            matrix[i, columns[key]] = line.entries[key]
    return matrix


def _solve(matrix: Any, right: Sequence[int]) -> tuple[list[int], int]:
    """Numerators of the solution, and their positive denominator."""
    if not right:
        return [], 1
    numerators, unit = matrix.solve(fmpz_mat(len(right), 1, list(right))).numer_denom()
    return [int(value) for value in numerators.entries()], int(unit)


def _primal(matrix: Any, keys: list[Any], right: Sequence[int], base: Mapping[Any, int]) -> tuple[dict[Any, int], int]:
    values, unit = _solve(matrix, right)
    return dict.fromkeys(base, 0) | dict(zip(keys, values, strict=True)), unit


def _dual(matrix: Any, keys: list[Any], rows: list[Line], base: Mapping[Any, int]) -> tuple[list[int], int, Any]:
    y, unit = _solve(matrix.transpose(), [base[key] for key in keys])
    room = {key: value * unit for key, value in base.items()}
    for weight, line in zip(y, rows, strict=True):
        for key, entry in line.entries.items():
            room[key] -= weight * entry
    return y, unit, room


class Basic:
    """The exact solution of a basis: of the keys that may be positive, and the lines that hold with equality.

    The variables are the keys' z, and then the lines' slacks. Each has a value and a reduced cost, as numerators.
    """

    def __init__(self, base: Mapping[Any, Number], lines: Sequence[Line], keys: list[Any], tight: list[int]) -> None:
        self.base, self.lines, self.keys, self.tight = base, lines, keys, tight
        numerators, scale = integers(base.values())
        cost = dict(zip(base, numerators, strict=True))
        rows = [lines[i] for i in tight]
        self.matrix = _matrix(rows, keys)
        self.z, self.z_unit = _primal(self.matrix, keys, [line.constant for line in rows], cost)
        y, y_unit, room = _dual(self.matrix, keys, rows, cost)
        self.y = dict(zip(tight, y, strict=True))
        self.y_unit = y_unit * scale
        self.values = [*self.z.values(), *(line.at(self.z) - line.constant * self.z_unit for line in lines)]
        self.reduced = [*room.values(), *(self.y.get(i, 0) for i in range(len(lines)))]
        violated = (j for j, value in enumerate(self.values) if value < 0 or self.reduced[j] < 0)
        self.first_violated = next(violated, None)


def finish(at: Basic) -> Optimum:
    """The optimum, from any basis.

    It returns only when z and y are both feasible and of equal value, in integers. Until then it
    pivots by the least-index criss-cross rule, which ends from any basis, feasible or not.
    """
    base = at.base
    lines = at.lines
    while (first := at.first_violated) is not None:
        keys, tight = _pivot(at.matrix, list(base), lines, at.keys, at.tight, first, at.values[first] < 0)
        at = Basic(base, lines, keys, tight)
    numerators, scale = integers(base[key] for key in at.keys)
    low = Fraction(sum(weight * lines[i].constant for i, weight in at.y.items()), at.y_unit)
    high = Fraction(sum(map(mul, numerators, map(at.z.get, at.keys))), at.z_unit * scale)
    if low != high:
        raise SolverError(f"the primal value {high} and the dual value {low} differ")
    z = dict.fromkeys(at.z, Fraction(0)) | {key: Fraction(at.z[key], at.z_unit) for key in at.keys}
    y = {lines[i].name: Fraction(weight, at.y_unit) for i, weight in at.y.items() if weight}
    return Optimum(high, z, y)


def _pivot(
    matrix: Any, every: list[Any], lines: Sequence[Line], keys: list[Any], tight: list[int], first: int, leaves: bool
) -> tuple[list[Any], list[int]]:
    """Exchange variable `first` with the least variable that can mend its sign."""
    zero = dict.fromkeys(every, 0)
    rows = [lines[i] for i in tight]
    size = len(every)
    if leaves:  # how each non-basic variable raises it
        target = {every[first]: 1} if first < size else lines[first - size].entries
        y, _, room = _dual(matrix, keys, rows, zero | dict(target))
        rates = [*room.values(), *(y[tight.index(i)] if i in tight else 0 for i in range(len(lines)))]
    else:  # how it lowers each basic variable
        right = [-row.entries.get(every[first], 0) for row in rows] if first < size else []
        z, unit = _primal(matrix, keys, right or [int(i == first - size) for i in tight], zero)
        if first < size:
            z[every[first]] = unit
        rates = [-rate for rate in (*z.values(), *(line.at(z) for line in lines))]
    second = next((j for j, rate in enumerate(rates) if rate > 0), None)
    if second is None:
        raise SolverError("the LP is infeasible or unbounded")
    basic = set(keys) ^ {every[j] for j in (first, second) if j < size}
    now_tight = set(tight) ^ {j - size for j in (first, second) if j >= size}
    return [key for key in every if key in basic], sorted(now_tight)
