"""From the cases of one test to its rows: the test's own, and one for each statement that it calls."""

from collections import defaultdict
from fractions import Fraction
from functools import lru_cache
from hashlib import blake2b
from itertools import chain
from typing import Any

from gb import kernels
from gb.polytope.bb_move import ancestor_of
from gb.polytope.isomorphism import canonical_form
from gb.polytope.vertex import Point, Vertex
from gb.polytope.weights import Weights
from gb.report.codec import vectors
from gb.report.explain import Asked, Case
from gb.report.row import Row
from gb.report.saved import Counterexample
from gb.routes.costs import Costs
from gb.statements.verdict import Verdict

MAX_UNREAD = 100  # false verdicts that are kept until the test ends


@lru_cache(maxsize=64)  # a vertex is named once for the test, and once for each statement
def _family(x: Vertex) -> str:
    """A name for the family of a fractional vertex, which starts with its order."""
    form = repr(canonical_form(ancestor_of(x)))
    return f"{x.order}:{blake2b(form.encode(), digest_size=8).hexdigest()}"


def _longest_path(x: Point) -> int:
    """The edges in its longest 1-path. Most swept vertices have no node with two 1-edges, which is quickly seen."""
    if len(set(chain(*x.one_edges))) == 2 * len(x.one_edges):
        return min(len(x.one_edges), 1)
    return max(map(len, x.one_paths)) - 1


def _written(case: Case, arguments: tuple[Any, ...] = ()) -> dict[str, Any]:
    """The inputs as in a saved case. A plain test has none, so the statement's arguments stand for them."""
    found = case.given(Counterexample(arguments=list(arguments)))
    keys = ("inputs", "draws") if any(found.given) else ("inputs", "draws", "arguments")
    return {key: found.encoded()[key] for key in keys}


class Counts:
    def __init__(self) -> None:
        self.own = Row()
        self.statements: dict[str, Row] = defaultdict(Row)
        self.unread: list[tuple[Case, Verdict, tuple[Any, ...]]] = []
        self.called: dict[str, Any] = {}  # the last input of a user's program, which a search gives outside all cases
        self.last: dict[int, Any] = {}  # for each row, the swept vertex whose family it counted last

    def _count(self, row: Row, found: list[Weights], at: Any) -> None:
        """A sweep knows which vertex starts a family. Drawn vertices are told apart by their canonical forms."""
        points = [x for x in found if isinstance(x, Point)]
        longest = max(map(_longest_path, points), default=0)
        others = sum(not x.is_half_integral for x in points)
        fractional = [x for x in points if x.order and isinstance(x, Vertex)]
        row.cases += 1
        row.successors += bool(fractional) and longest > 1
        row.not_half_integral += others > 0
        row.metrics += any(isinstance(vector, Costs) for vector in found)
        row.points["all"] += len(points)
        row.points["not half-integral"] += others
        row.sizes.update(x.n for x in points)
        row.longest_path = max(row.longest_path, longest)
        if not at:
            row.drawn.update(map(_family, fractional))
        elif at.is_new_family and self.last.get(id(row)) is not at and at.x in points:
            self.last[id(row)] = at
            row.swept[str(at.x.order)] += 1

    def case(self, case: Case, is_outermost: bool = True) -> None:
        """A case inside another one counts as a part of it."""
        self.own.backends |= case.backends or {case.backend}
        if is_outermost:
            attributes = vars(case.machine) if case.machine is not None else {}
            self._count(self.own, vectors([case.inputs, case.draws, attributes]), case.at)
            self.own.reached.update(map(str, case.reached))
        elif case.outer:
            case.outer.reached |= case.reached

    def keep_unread(self, case: Case) -> None:
        """The test may still look at a false verdict after its case has passed, so only the test's end decides."""
        if case.false:
            waiting = [*self.unread, *((case, *pair) for pair in case.false)]
            self.unread = [each for each in waiting if not each[1].was_read][:MAX_UNREAD]

    def verdict(self, case: Case, verdict: Verdict, arguments: tuple[Any, ...]) -> None:
        rows = [self.own]
        if verdict.statement != "at_most":  # that is the user's own claim, and no statement with a row
            rows.append(row := self.statements[verdict.statement])
            self._count(row, vectors(arguments), case.at)
            row.backends.add(kernels.default(is_large=False))
        if not all(check.holds for check in verdict.comparisons):
            rows[-1].false += 1
            unread = [pair for pair in case.false if not pair[0].was_read]
            case.false = [*unread[:MAX_UNREAD], (verdict, arguments)]
            return
        what, left, relation, right = verdict.comparisons[0]  # the claim: the other checks only back it up
        for row in rows:
            if "ratio" in verdict.witness:
                row.meet(verdict.witness["ratio"])
            if row.approach(left, relation, right, what):
                row.closest = _written(case, arguments)

    def ratio(self, case: Case, x: Point, ratio: Fraction, solve: Any, is_attained: bool) -> None:
        case.asked.append(Asked(x, ratio, solve))
        if is_attained:
            self.own.meet(ratio)

    def tour(self, case: Case, ratio: Fraction, guarantee: Fraction | None) -> None:
        self.own.meet(ratio)
        if guarantee and self.own.approach(ratio, "<=", guarantee, "the tour's ratio"):
            self.own.closest = _written(Case(self.called) if self.called else case)
