"""Linear programs with rows or columns that are generated as needed. SCIP suggests a basis, and integers decide."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import pyscipopt
from pyscipopt import SCIP_LPPARAM

from gb.errors import SolverError
from gb.exact import Number, integers
from gb.solver.scip import calls_scip
from gb.solver.simplex import Basic, Line, Optimum, Separator, finish

GRID = 1 << 30  # float solutions are rounded to multiples of 1/GRID to search for lines
NOISE = 1 << 10  # smaller violations, in those units, are left to the exact phase
CAP = 10**6  # on the entries of a refined LP, in which the largest violation is 1
AT_BOUND, BASIC = 0, 1  # SCIP's codes for the status of a column or a row
MAX_REFINEMENTS = 50  # of one LP; after that, exact pivots do the rest


class _Floats:
    """An LP in SCIP, with the lines known so far."""

    def __init__(self, keys: Iterable[Any], is_dual_simplex: bool) -> None:
        self.lp = pyscipopt.LP()
        self.is_dual_simplex = is_dual_simplex
        for idle in (SCIP_LPPARAM.TIMING, SCIP_LPPARAM.PRESOLVING):  # they take a quarter of a small solve
            with suppress(KeyError):  # a SCIP that was built on another LP solver may not know them
                self.lp.setIntParam(idle, 0)
        self.index = {key: i for i, key in enumerate(keys)}
        self.lines: dict[Any, Line] = {}

    def _new(self, lines: Iterable[Line]) -> tuple[list[Line], list[list[tuple[Any, int]]]]:
        """Those of the lines that are not known yet, and their entries by SCIP's numbers."""
        new = {line.name: line for line in lines if line.name not in self.lines}
        self.lines |= new
        entries = [zip(map(self.index.get, line.entries), line.entries.values(), strict=True) for line in new.values()]
        return list(new.values()), list(map(list, entries))

    def _solve(self) -> None:
        self.lp.solve(dual=self.is_dual_simplex)
        if not self.lp.isOptimal():
            raise SolverError("SCIP found no optimum: the LP is infeasible or unbounded")

    def _on_grid(self, z: Iterable[float]) -> dict[Any, int]:
        return {key: round(value * GRID) if value > 0 else 0 for key, value in zip(self.index, z, strict=False)}

    @calls_scip()
    def _basis(self) -> tuple[set[int], set[int]]:
        """The basic columns, and the rows that hold with equality."""
        basic = self.lp.getBasisInds()
        columns = {i for i in basic if i >= 0}
        slack_rows = {-1 - i for i in basic if i < 0}
        return columns, set(range(len(basic))) - slack_rows

    def _keys(self, numbers: set[int]) -> list[Any]:
        return [key for key, i in self.index.items() if i in numbers]


class _Relaxation(_Floats):
    """One LP of the dual pair in `gb.solver.simplex`."""

    @calls_scip()
    def __init__(self, base: Mapping[Any, Number], lines: Iterable[Line], maximise: bool) -> None:
        super().__init__(base, is_dual_simplex=not maximise)
        self.maximise = maximise
        numerators, _ = integers(base.values())
        empty = [()] * len(base)
        largest = max(numerators) or 1
        scaled = [numerator / largest for numerator in numerators]
        if maximise:
            self.lp.addRows(empty, [-self.lp.infinity()] * len(base), scaled)
        else:
            self.lp.addCols(empty, scaled)
        self.add(lines)

    @calls_scip()
    def add(self, lines: Iterable[Line]) -> bool:
        new, entries = self._new(lines)
        if new and self.maximise:
            self.lp.addCols(entries, [-line.constant for line in new])
        elif new:
            self.lp.addRows(entries, [line.constant for line in new])
        return bool(new)

    @calls_scip()
    def guess(self) -> dict[Any, int]:
        self._solve()
        if self.maximise:
            return self._on_grid([-value for value in self.lp.getDual()])
        return self._on_grid(self.lp.getPrimal())

    def basis(self) -> tuple[list[Any], list[int]]:
        columns, rows = self._basis()
        keys, tight = (rows, columns) if self.maximise else (columns, rows)
        return self._keys(keys), sorted(tight)


def _capped(numerator: int, denominator: int) -> float:
    limit = CAP * denominator
    return min(max(numerator, -limit), limit) / denominator


class _Refinement(_Floats):
    """The same LP through a magnifying glass, around a basis that doubles could not tell from an optimal one.

    Its variables are the changes of z and of the lines' slacks, and its objective is their exact reduced costs. So it
    has the same optimal bases. Both are scaled until the largest violation is 1, and entries that are then huge are
    capped. This is the iterative refinement of Gleixner, Steffy and Wolter (ZIB Report 15-15).
    """

    @calls_scip()
    def __init__(self, around: Basic, lines: list[Line]) -> None:
        super().__init__(around.z, is_dual_simplex=True)
        self.around = around
        size = len(around.z)
        self.step = max(-min(around.values), 0) or around.z_unit  # a change of 1, as a numerator of z
        price = max(-min(around.reduced), 0) or min(filter(None, around.reduced), default=1)
        self.priced = [i for i in range(len(lines)) if around.reduced[size + i]]  # only these slacks need a column
        columns = [*range(size), *(size + i for i in self.priced)]
        objective = [_capped(around.reduced[j], price) for j in columns]
        lowest = [_capped(-around.values[j], self.step) for j in columns]
        self.lp.addCols([()] * size, objective[:size], lowest[:size])
        self.add(lines)
        for i in self.priced:
            self.lp.chgSide(i, 0, 0)
        if self.priced:
            self.lp.addCols([[(i, -1)] for i in self.priced], objective[size:], lowest[size:])
        basic, tight = set(around.keys), set(around.tight)
        self.lp.setBase(
            [BASIC if key in basic else AT_BOUND for key in around.z] + [AT_BOUND] * len(self.priced),
            [AT_BOUND if i in tight else BASIC for i in range(len(lines))],
        )

    @calls_scip()
    def add(self, lines: Iterable[Line]) -> bool:
        new, entries = self._new(lines)
        if new:
            missing = [line.constant * self.around.z_unit - line.at(self.around.z) for line in new]
            self.lp.addRows(entries, [_capped(amount, self.step) for amount in missing])
        return bool(new)

    @calls_scip()
    def guess(self) -> dict[Any, int]:
        self._solve()
        unit = self.around.z_unit
        moved = zip(self.around.z.values(), self.lp.getPrimal(), strict=False)
        return self._on_grid(value / unit + change * (self.step / unit) for value, change in moved)

    def basis(self) -> tuple[list[Any], list[int]]:
        columns, rows = self._basis()
        slack = {i for column, i in enumerate(self.priced, len(self.index)) if column in columns}
        return self._keys(columns), sorted(rows - slack)


def solve_lp(
    base: Mapping[Any, Number],
    lines: Iterable[Line],
    separate: Separator,
    *,
    maximise: bool,
    enough: Number | None = None,
    guess: Separator | None = None,
    together: bool = False,
) -> Optimum:
    """Solve the minimisation by adding rows, or the maximisation by adding columns. Exact.

    It stops early once the lines so far give the value `enough`. Float solutions go to `guess`, if there is one.
    Only violated lines are added, or with `together` all that came with a violated one.
    """
    floats: _Relaxation | _Refinement = _Relaxation(base, list(lines), maximise)
    refinements = 0

    def add(found: Iterable[Line], z: dict[Any, int], unit: int, noise: int = 0) -> bool:
        new = [line for line in found if line.name not in floats.lines]
        violated = (line for line in new if line.at(z) < line.constant * unit - noise)
        return floats.add(new if together and any(violated) else violated)

    while True:
        try:
            z = floats.guess()
        except SolverError:
            if isinstance(floats, _Relaxation):
                raise
            floats = _Relaxation(base, floats.lines.values(), maximise)  # a cap may have cut off the optimum
            refinements += MAX_REFINEMENTS // 5
            continue
        seems_enough = enough is not None and sum(float(base[key]) * z[key] for key in z) >= enough * GRID - NOISE
        if not seems_enough and add((guess or separate)(z, GRID), z, GRID, NOISE):
            continue
        known = list(floats.lines.values())
        basic = Basic(base, known, *floats.basis())
        if basic.first_violated is not None and refinements < MAX_REFINEMENTS:
            floats = _Refinement(basic, known)
            refinements += 1
            continue
        optimum = finish(basic)
        if enough is not None and optimum.value >= enough:
            return optimum
        numerators, unit = integers(optimum.z.values())
        z = dict(zip(optimum.z, numerators, strict=True))
        if not add(separate(z, unit), z, unit):
            return optimum
