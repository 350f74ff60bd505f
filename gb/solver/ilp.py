"""Integer programs, by SCIP's branch and bound. Feasibility is checked exactly, and optimality rests on SCIP."""

import signal
from collections.abc import Iterable, Mapping
from functools import partial
from math import floor, inf
from threading import current_thread, main_thread
from typing import Any

import pyscipopt
from pyscipopt import SCIP_RESULT

from gb.errors import LimitError, SolverError
from gb.solver.scip import calls_scip
from gb.solver.simplex import Line, Separator

# With its default settings, SCIP can miss an optimum that is better by one unit, from costs of about 10⁷ on. With these
# it has not, up to MAX_COST, in benchmarks/near_ties.py. That is no proof, so costs above LARGE go to an exact method
# wherever one reaches.
_CAREFUL = {"numerics/epsilon": 1e-12, "misc/scaleobj": False}
LARGE = 10**6
MAX_COST = 10**9


class OutOfTime(LimitError):
    """The search did not finish. `best` is its best point, if it has one, and no point costs less than `bound`."""

    def __init__(self, best: dict[Any, int] | None, bound: int) -> None:
        super().__init__("time ran out before branch and bound had proved an optimum")
        self.best, self.bound = best, bound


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
    """A signal's handler runs inside a callback, where an exception would crash SCIP. So that waits until SCIP stops.

    A handler that returns does not disturb the search.
    """
    raised: list[BaseException] = []

    def guarded(handler: Any, number: int, frame: object) -> None:
        try:
            handler(number, frame)
        except BaseException as error:
            raised.append(error)
            model.setParam("limits/time", 0)

    numbers = signal.valid_signals() if current_thread() is main_thread() else set()
    handlers = {number: handler for number in numbers if callable(handler := signal.getsignal(number))}
    guards = {number: partial(guarded, handler) for number, handler in handlers.items()}
    try:
        for number, guard in guards.items():
            signal.signal(number, guard)
        model.optimize()
    finally:
        for number, guard in guards.items():
            if signal.getsignal(number) is guard:  # or else the handler has chosen its own successor
                signal.signal(number, handlers[number])
    if raised:
        raise raised[0]


@calls_scip()
def solve_ilp(
    costs: Mapping[Any, int],
    upper: Mapping[Any, int],
    lines: Iterable[Line],
    separate: Separator | None = None,
    *,
    start: Mapping[Any, int] | None = None,
    seconds: float = inf,
) -> dict[Any, int]:
    """A least point among the integers 0 <= z <= upper, for costs of 0 or more. If time runs out, it raises."""
    if max(costs.values()) > MAX_COST:
        raise LimitError(f"branch and bound takes costs up to {MAX_COST:,}, as integers over one denominator")
    lines = list(lines)
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams(_CAREFUL | {"misc/catchctrlc": False, "lp/threads": 1, "parallel/maxnthreads": 1})
    model.setParam("limits/time", min(max(seconds, 0), 1e20))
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
    status = model.getStatus()
    bound = model.getDualbound()
    z = rows.point(model.getBestSol()) if model.getNSols() else None
    model.freeProb()  # now, not when the collector gets to the cycle between the model and its handler
    if z and any(line.at(z) < line.constant for line in (*lines, *rows.separate(z, 1))):
        raise SolverError("SCIP's solution violates a row")
    if status == "timelimit":
        raise OutOfTime(z, max(floor(bound), 0))
    if status != "optimal" or z is None:
        raise SolverError(f"SCIP stopped with the status {status}")
    return z
