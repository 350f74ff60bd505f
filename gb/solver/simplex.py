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


def equation(name: Hashable, constant: int, entries: Mapping[Any, int]) -> list[Line]:
    """The two lines that say entries·z = constant."""
    negated = {key: -entry for key, entry in entries.items()}
    return [Line(f"{name} at least", constant, entries), Line(f"{name} at most", -constant, negated)]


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


class Basic:
    """The exact solution of a basis: of the keys that may be positive, and the lines that hold with equality.

    The variables are the keys' z, and then the lines' slacks. Each has a value and a reduced cost, as numerators.
    """

    def __init__(self, base: Mapping[Any, Number], lines: Sequence[Line], keys: list[Any], tight: list[int]) -> None:
        self.base, self.lines, self.keys, self.tight = base, lines, keys, tight
        self._matrix = _matrix([lines[i] for i in tight], keys)
        self.z, self.z_unit, self.values = self.primal([line.constant for line in lines])
        numerators, scale = integers(base.values())
        self.y, y_unit, self.reduced = self.dual(dict(zip(base, numerators, strict=True)))
        self.y_unit = y_unit * scale
        violated = (j for j, value in enumerate(self.values) if value < 0 or self.reduced[j] < 0)
        self.first_violated = next(violated, None)

    def primal(self, constants: list[int]) -> tuple[dict[Any, int], int, list[int]]:
        """If the lines had these constants: z, its denominator, and each variable's value."""
        basic, unit = _solve(self._matrix, [constants[i] for i in self.tight])
        z = dict.fromkeys(self.base, 0) | dict(zip(self.keys, basic, strict=True))
        slacks = [line.at(z) - constant * unit for line, constant in zip(self.lines, constants, strict=True)]
        return z, unit, [*z.values(), *slacks]

    def dual(self, objective: Mapping[Any, int]) -> tuple[dict[int, int], int, list[int]]:
        """If the keys had these costs: y, its denominator, and each variable's reduced cost."""
        weights, unit = _solve(self._matrix.transpose(), [objective.get(key, 0) for key in self.keys])
        y = dict(zip(self.tight, weights, strict=True))
        room = {key: objective.get(key, 0) * unit for key in self.base}
        for i, weight in y.items():
            for key, entry in self.lines[i].entries.items():
                room[key] -= weight * entry
        return y, unit, [*room.values(), *(y.get(i, 0) for i in range(len(self.lines)))]


def finish(at: Basic) -> Optimum:
    """The optimum, from any basis.

    It returns only when z and y are both feasible and of equal value, in integers. Until then it
    pivots by the least-index criss-cross rule, which ends from any basis, feasible or not.
    """
    while at.first_violated is not None:
        at = _pivot(at, at.first_violated)
    base, lines = at.base, at.lines
    numerators, scale = integers(base[key] for key in at.keys)
    low = Fraction(sum(weight * lines[i].constant for i, weight in at.y.items()), at.y_unit)
    high = Fraction(sum(map(mul, numerators, map(at.z.get, at.keys))), at.z_unit * scale)
    if low != high:
        raise SolverError(f"the primal value {high} and the dual value {low} differ")
    z = dict.fromkeys(at.z, Fraction(0)) | {key: Fraction(at.z[key], at.z_unit) for key in at.keys}
    y = {lines[i].name: Fraction(weight, at.y_unit) for i, weight in at.y.items() if weight}
    return Optimum(high, z, y)


def _pivot(at: Basic, first: int) -> Basic:
    """Exchange variable `first` with the least variable that can mend its sign."""
    every = list(at.base)
    size = len(at.base)
    if at.values[first] < 0:  # with it as the objective, the reduced costs say how each other variable raises it
        _, _, rates = at.dual({every[first]: 1} if first < size else at.lines[first - size].entries)
    elif first < size:  # with its column as the constants, the values say how it lowers each basic variable
        _, _, rates = at.primal([line.entries.get(every[first], 0) for line in at.lines])
    else:
        _, _, rates = at.primal([-1 if i == first - size else 0 for i in range(len(at.lines))])
    second = next((j for j, rate in enumerate(rates) if rate > 0), None)
    if second is None:
        raise SolverError("the LP is infeasible or unbounded")
    keys = set(at.keys) ^ {every[j] for j in (first, second) if j < size}
    tight = set(at.tight) ^ {j - size for j in (first, second) if j >= size}
    return Basic(at.base, at.lines, [key for key in every if key in keys], sorted(tight))
