"""The one module that talks to SCIP. Its floats only suggest a basis, or an integer point to check."""

import signal
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from math import inf
from threading import current_thread, main_thread
from typing import Any, NamedTuple

import numpy as np
import pyscipopt
from pyscipopt import SCIP_LPPARAM, SCIP_RESULT

from gb.errors import LimitError, SolverError
from gb.exact import Number, integers
from gb.solver.simplex import Line, Optimum, finish

# Given z as numerators and their denominator, yields lines: among them a violated one, if any exists.
Separator = Callable[[dict[Any, int], int], Iterable[Line]]

GRID = 1 << 30  # float solutions are rounded to multiples of 1/GRID to search for lines
NOISE = 1 << 10  # smaller violations, in those units, are left to the exact phase
MAX_MULTIPLE = 32  # a ray is sought among this many multiples of its float direction, scaled to a least entry of 1
MAX_COST = 10**9  # branch and bound in doubles cannot be trusted to tell larger integers apart


class _Relaxation:
    """One LP of the dual pair in `gb.solver.simplex`, with the lines known so far."""

    def __init__(self, base: Mapping[Any, Number], maximise: bool) -> None:
        self.lp, self.maximise = pyscipopt.LP(), maximise
        for idle in (SCIP_LPPARAM.TIMING, SCIP_LPPARAM.PRESOLVING):  # they take a quarter of a small solve
            with suppress(KeyError):  # a SCIP that was built on another LP solver may not know them
                self.lp.setIntParam(idle, 0)
        self.index = {key: i for i, key in enumerate(base)}
        self.lines: dict[Any, Line] = {}
        numerators, empty = integers(base.values())[0], [()] * len(base)
        largest = max(numerators) or 1
        scaled = [numerator / largest for numerator in numerators]
        if maximise:
            self.lp.addRows(empty, [-self.lp.infinity()] * len(base), scaled)
        else:
            self.lp.addCols(empty, scaled)

    def add(self, lines: Iterable[Line]) -> bool:
        new = {line.name: line for line in lines if line.name not in self.lines}
        self.lines |= new
        entries = [
            list(zip(map(self.index.get, line.entries), line.entries.values(), strict=True)) for line in new.values()
        ]
        if new and self.maximise:
            self.lp.addCols(entries, [-line.constant for line in new.values()])
        elif new:
            self.lp.addRows(entries, [line.constant for line in new.values()])
        return bool(new)

    def guess(self) -> dict[Any, int]:
        self.lp.solve(dual=not self.maximise)
        if not self.lp.isOptimal():
            raise SolverError("SCIP found no optimum: the LP is infeasible or unbounded")
        z = [-value for value in self.lp.getDual()] if self.maximise else self.lp.getPrimal()
        return {key: round(value * GRID) if value > 0 else 0 for key, value in zip(self.index, z, strict=True)}

    def basis(self) -> tuple[list[Any], list[int]]:
        basic = self.lp.getBasisInds()
        columns = {i for i in basic if i >= 0}
        rows = set(range(len(basic))) - {-1 - i for i in basic}
        keys, tight = (rows, columns) if self.maximise else (columns, rows)
        return [key for key, i in self.index.items() if i in keys], sorted(tight)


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
    relaxation = _Relaxation(base, maximise)
    relaxation.add(lines)

    def add(found: Iterable[Line], z: dict[Any, int], unit: int, noise: int = 0) -> bool:
        new = [line for line in found if line.name not in relaxation.lines]
        violated = (line for line in new if line.at(z) < line.constant * unit - noise)
        return relaxation.add(new if together and any(violated) else violated)

    while True:
        z = relaxation.guess()
        nearly = enough is not None and sum(float(base[key]) * z[key] for key in z) >= enough * GRID - NOISE
        if not nearly and add((guess or separate)(z, GRID), z, GRID, NOISE):
            continue
        optimum = finish(base, list(relaxation.lines.values()), *relaxation.basis())
        if enough is not None and optimum.value >= enough:
            return optimum
        numerators, unit = integers(optimum.z.values())
        z = dict(zip(optimum.z, numerators, strict=True))
        if not add(separate(z, unit), z, unit):
            return optimum


def suggest_rays(equal: list[list[int]], at_least: list[list[int]], objectives: list[list[float]]) -> list[list[int]]:
    """Rays of the pointed cone where the rows `equal` are 0 and those `at_least` are 0 or more.

    For each objective SCIP finds the cheapest ray on which the slacks of `at_least` sum to 1. Those that round to
    integers in the cone are returned. Whether they are extreme is still to be confirmed.
    """
    lp, rows = pyscipopt.LP(), [*equal, *at_least, [sum(column) for column in zip(*at_least, strict=True)]]
    far, size, matrix = lp.infinity(), len(rows[0]), np.array(rows)
    lp.addCols([[]] * size, [0] * size, [-far] * size, [far] * size)
    entries = [[(i, entry) for i, entry in enumerate(row) if entry] for row in rows]
    lp.addRows(entries, [0] * (len(rows) - 1) + [1], [0] * len(equal) + [far] * len(at_least) + [1])
    found = []
    for costs in objectives:
        for i, cost in enumerate(costs):
            lp.chgObj(i, cost)
        lp.solve(dual=False)
        if not lp.isOptimal():
            break
        guess = np.array(lp.getPrimal())
        multiples = np.arange(1, MAX_MULTIPLE)[:, None] * guess / np.abs(guess[np.abs(guess) > 1e-7]).min()
        ray = multiples[(np.abs(multiples - multiples.round()).max(axis=1) < 1e-6).argmax()].round().astype(np.int64)
        values = matrix @ ray
        if values[-1] > 0 and values.min() >= 0 and not values[: len(equal)].any():
            found.append(ray.tolist())
    return found


class Search(NamedTuple):
    """The end of a branch and bound: its best point, and SCIP's lower bound if time ran out."""

    z: dict[Any, int] | None
    open_bound: float | None


class _LazyRows(pyscipopt.Conshdlr):  # type: ignore[misc]
    def __init__(self, variables: dict[Any, Any], separate: Separator) -> None:
        self.variables, self.separate = variables, separate

    def point(self, solution: Any) -> dict[Any, int]:
        return {key: round(self.model.getSolVal(solution, var)) for key, var in self.variables.items()}

    def violated(self, solution: Any) -> list[Line]:
        z = self.point(solution)
        return [line for line in self.separate(z, 1) if line.at(z) < line.constant]

    def require(self, lines: Iterable[Line]) -> None:
        for line in lines:
            terms = pyscipopt.quicksum(entry * self.variables[key] for key, entry in line.entries.items())
            self.model.addCons(terms >= line.constant)

    def conscheck(self, constraints: Any, solution: Any, *_: Any) -> dict[str, Any]:
        return {"result": SCIP_RESULT.INFEASIBLE if self.violated(solution) else SCIP_RESULT.FEASIBLE}

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        self.require(lines := self.violated(None))  # None is the current solution, not the incumbent
        return {"result": SCIP_RESULT.CONSADDED if lines else SCIP_RESULT.FEASIBLE}

    consenfops = consenfolp

    def conslock(self, constraint: Any, kind: Any, up: int, down: int) -> None:
        for var in self.variables.values():
            self.model.addVarLocksType(self.model.getTransformedVar(var), kind, up + down, up + down)


def _optimize(model: Any) -> None:
    """A signal must not raise inside a callback, where SCIP would report a crash. It stops the search, then acts."""
    caught: list[int] = []

    def stop(number: int, _: object) -> None:
        caught.append(number)
        model.setParam("limits/time", 0)

    names = ("SIGINT", "SIGTERM", "SIGALRM") if current_thread() is main_thread() else ()
    handlers = {number: signal.getsignal(number) for number in signal.Signals if number.name in names}
    taken: dict[int, Any] = {number: handler for number, handler in handlers.items() if callable(handler)}
    for number in taken:
        signal.signal(number, stop)
    try:
        model.optimize()
    finally:
        for number, handler in taken.items():
            signal.signal(number, handler)
    for number in caught:
        taken[number](number, None)


def solve_ilp(
    costs: Mapping[Any, int],
    upper: Mapping[Any, int],
    lines: Iterable[Line],
    separate: Separator | None = None,
    *,
    start: Mapping[Any, int] | None = None,
    seconds: float = inf,
) -> Search:
    """Minimise over integers 0 <= z <= upper. Feasibility is checked exactly; optimality rests on SCIP."""
    if max(costs.values()) > MAX_COST:
        raise LimitError(f"branch and bound takes costs up to {MAX_COST:,}, as integers over one denominator")
    model, lines = pyscipopt.Model(), list(lines)
    model.hideOutput()
    model.setParams({"misc/catchctrlc": False, "lp/threads": 1, "parallel/maxnthreads": 1})
    model.setParam("limits/time", min(seconds, 1e20))
    variables = {key: model.addVar(vtype="I", ub=upper[key], obj=cost) for key, cost in costs.items()}
    rows = _LazyRows(variables, separate or (lambda z, unit: ()))
    rows.model = model
    if separate:
        # Symmetry handling and splitting into components cannot see the rows that are still to come.
        model.setParams({"misc/usesymmetry": 0, "constraints/components/maxprerounds": 0})
        model.includeConshdlr(rows, "lazy", "lazy rows", enfopriority=-(10**7), chckpriority=-(10**7), needscons=False)
    rows.require(lines)
    if start:
        solution = model.createSol()
        for key, var in variables.items():
            solution[var] = start.get(key, 0)
        model.addSol(solution)
    _optimize(model)
    status, bound = model.getStatus(), model.getDualbound()
    z = rows.point(model.getBestSol()) if model.getNSols() else None
    model.freeProb()  # now, not when the collector gets to the cycle between the model and its handler
    if status not in ("optimal", "timelimit"):
        raise SolverError(f"SCIP stopped with the status {status}")
    if z and any(line.at(z) < line.constant for line in (*lines, *rows.separate(z, 1))):
        raise SolverError("SCIP's solution violates a row")
    return Search(z, None if status == "optimal" else bound)
