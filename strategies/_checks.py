"""gb's suite, aimed at someone else's functions. The body of each test judges one input."""

import re
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from inspect import getclosurevars, isfunction, signature
from itertools import islice
from math import comb
from numbers import Real
from random import Random
from typing import Any

from hypothesis import HealthCheck, Phase, assume, given, settings, strategies as st
from hypothesis.errors import InvalidArgument, UnsatisfiedAssumption
from hypothesis.strategies import DrawFn, SearchStrategy

import gb
from gb.adversary import LARGEST_COST, YARDSTICKS, steps
from gb.errors import WrongAnswer
from gb.exact import exact
from strategies._claimed import Claimed, smallest
from strategies._contracts import CONTRACTS, Trial, as_fraction, ask_for_tour, within_guarantee
from strategies._families import successors
from strategies._options import instance, span, within
from strategies._programs import Function, Worker, call_here
from strategies._sweep import sweep

NOT_GIVEN: Any = ...
CALLS_PER_CASE = 30  # on each number of nodes, the search calls a program this often for each case of the profile


class _OnMetrics:
    """A test's body, and the strategies that call the program themselves: to search, and to shrink a failure."""

    def __init__(self, trial: Trial, claimed: Claimed) -> None:
        self.trial, self.claimed = trial, claimed
        self.calls = CALLS_PER_CASE * settings().max_examples
        self.failed: gb.Metric | None = None
        self.worst: dict[int, gb.Metric] = {}  # where the search on each number of nodes ended
        self.raised: dict[gb.Metric, BaseException] = {}  # what ended it there, which the body is to raise

    def judge(self, c: gb.Metric) -> None:
        __tracebackhide__ = True
        assume(c in self.claimed)  # a saved case may lie outside
        try:
            if c in self.raised:
                raise self.raised.pop(c)
            self.trial.judge(c)
        except WrongAnswer:
            self.failed = c
            raise

    def _fails(self, c: gb.Metric) -> bool:
        with suppress(UnsatisfiedAssumption, WrongAnswer):
            self.judge(c)
        return c == self.failed

    def shrunk_once_failed(self, draw: DrawFn, metric: Callable[[DrawFn], gb.Metric]) -> gb.Metric:
        """Hypothesis draws a failing case once more, to report it. Then it gets a small metric that fails too."""
        c = metric(draw)
        return smallest(c, self._fails) if c == self.failed else c

    def worst_metric(self, draw: DrawFn) -> gb.Metric:
        """The worst that a search finds. Some algorithms are worst on an odd number of nodes."""
        least, most = self.claimed.min_nodes, self.claimed.max_nodes
        n = draw(st.sampled_from(sorted({max(least, size) for size in (2 * most // 3, most - 1, most)})))
        if n not in self.worst:
            self.worst[n] = gb.Metric([1] * comb(n, 2))  # until the search has made its first call
            try:
                self._search(n)
            except BaseException as error:  # also Ctrl-C and a timeout, so that the report has their input
                self.raised[self.worst[n]] = error
        return self.worst[n]

    def _search(self, n: int) -> None:
        def tour_of(c: gb.Metric) -> list[int]:
            self.worst[n] = c
            return ask_for_tour(self.trial.on(c), c)

        search = steps(tour_of, n, self.trial.against, Random(0), min(self.claimed.largest, LARGEST_COST))
        *_, record = filter(None, islice(search, self.calls))
        self.worst[n] = record.c
        within_guarantee(self.trial.on(record.c), record)


def _identity(function: Function) -> list[object]:
    """What tells functions apart. Hypothesis shows a lambda by its source."""
    parts: list[object] = [getattr(function, "__module__", None), function, st.builds(function)]
    if isfunction(function):
        with suppress(ValueError):  # a variable that it uses is not set yet
            parts += [function.__defaults__, getclosurevars(function).nonlocals]
    return parts


def _drawn(trial: Trial, test: Function, shrinks: bool = True, **inputs: SearchStrategy[Any]) -> Function:
    # Hypothesis files the failures that it tries first by a test's source and signature, which all suites share.
    owner = [trial.keyword, trial.tolerance, trial.guarantees, trial.against, _identity(trial.function), inputs]
    without_addresses = re.sub(r" at 0x\w+", "", str(owner))
    vars(test)["__signature__"] = signature(test).replace(return_annotation=without_addresses)
    phases = [phase for phase in settings().phases if shrinks or phase not in (Phase.shrink, Phase.explain)]
    patient = settings(
        deadline=None, suppress_health_check=[HealthCheck.too_slow], report_multiple_bugs=False, phases=phases
    )
    return patient(given(**inputs)(test))


def _tests_on_metrics(trial: Trial, claimed: Claimed) -> dict[str, Function]:
    on = _OnMetrics(trial, claimed)

    def test_on(metric: Callable[[DrawFn], gb.Metric]) -> Function:
        def on_costs(self: object, c: gb.Metric) -> None:
            on.judge(c)

        return _drawn(trial, on_costs, shrinks=False, c=st.composite(on.shrunk_once_failed)(metric))

    tests = {"random_metrics": test_on(claimed.random_metric), "hard_metrics": test_on(claimed.hard_metric)}
    if trial.keyword == "tour":
        tests["worst_metrics"] = test_on(on.worst_metric)
    return tests


def _tests_on_costs(trial: Trial, claimed: Claimed) -> dict[str, Function]:
    def test_on(costs: Callable[[DrawFn], gb.Costs]) -> Function:
        def on_costs(self: object, c: gb.Costs) -> None:
            assume(c in claimed)  # a saved case may lie outside
            trial.judge(c)

        return _drawn(trial, on_costs, c=st.composite(costs)())

    return {"random_costs": test_on(claimed.random_costs), "hard_costs": test_on(claimed.hard_costs)}


def _tests_on_vertices(trial: Trial, claimed: Claimed) -> dict[str, Function]:
    vertices = successors(max_order=claimed.max_order, max_nodes=claimed.max_nodes)
    each_ancestor = partial(sweep, max_order=claimed.max_order, max_nodes=claimed.max_nodes)

    def on_vertex(self: object, x: gb.Vertex) -> None:
        trial.judge(x)

    def on_edge(self: object, x: gb.Vertex, edge: tuple[int, int]) -> None:
        trial.judge(x, edge)

    def on_drawn_edge(self: object, x: gb.Vertex, data: st.DataObject) -> None:
        trial.judge(x, data.draw(st.sampled_from(x.one_edges)))

    if trial.keyword == "bb_move":
        return {
            "each_ancestor": each_ancestor(edge=lambda x: x.one_edges)(on_edge),
            "successors": _drawn(trial, on_drawn_edge, x=vertices, data=st.data()),
        }
    return {"each_ancestor": each_ancestor()(on_vertex), "successors": _drawn(trial, on_vertex, x=vertices)}


_TESTS = {
    **dict.fromkeys(["gap", "gap_plus", "supremum", "gb_bound", "bb_move"], _tests_on_vertices),
    **dict.fromkeys(["tsp", "subtour_lp", "tour", "lower_bound"], _tests_on_metrics),
    "cheapest_walk": _tests_on_costs,
}


def _guarantee_for(n: int, guarantee: Any) -> Fraction:
    stated = guarantee(n) if callable(guarantee) else guarantee
    with suppress(gb.InputError):
        if (ratio := exact(stated)) >= 1:
            return Fraction(ratio)
    wanted = "an exact number of at least 1, such as Fraction(3, 2) or '3/2'"
    raise InvalidArgument(f"guarantee={stated!r:.80} must be {wanted}, for {n} nodes")


def checks(
    *,
    gap: Function = NOT_GIVEN,
    gap_plus: Function = NOT_GIVEN,
    supremum: Function = NOT_GIVEN,
    gb_bound: Function = NOT_GIVEN,
    bb_move: Function = NOT_GIVEN,
    tsp: Function = NOT_GIVEN,
    subtour_lp: Function = NOT_GIVEN,
    cheapest_walk: Function = NOT_GIVEN,
    tour: Function = NOT_GIVEN,
    lower_bound: Function = NOT_GIVEN,
    guarantee: int | Fraction | str | Callable[[int], int | Fraction] | None = None,
    against: str = "lp",
    tolerance: float | Fraction = 0,
    max_order: int = 6,
    min_nodes: int = 3,
    max_nodes: int = 12,
    max_cost: int = 10**6,
    integral: bool = True,
    seconds: float | None = None,
    **misspelt: object,
) -> type:
    """A class of pytest tests for your own functions. Give it a name that starts with `Test` (docs/your-code.md).

    Parameters
    ----------
    gap, gap_plus, supremum
        Each is called with a `Vertex`, and must give the exact value.
    gb_bound
        It is called with a `Vertex`, and must give a valid bound: at least the family's supremum, and at most 2.
    bb_move
        It is called with a `Vertex` and a 1-edge, and must give gb's result up to labels, as a vertex or a mapping.
    tsp, subtour_lp, cheapest_walk
        Each must give the exact value, an optimal solution, or a pair of both. The first two are called with a
        `Metric`, and the last with `Costs` on a support.
    tour
        It is called with a `Metric`, and must give the nodes in a tour's order, or a `Walk`.
    lower_bound
        It is called with a `Metric`, and must give a number that is at most the yardstick.
    guarantee
        The tour costs at most this exact number times the yardstick. It may be a function of the number of nodes.
    against
        The yardstick: "lp" for the subtour LP, or "tsp" for the optimum.
    tolerance
        How far a number may be off, as a share of the exact value. If that is 0, it is a share of the largest cost,
        or else of 1. It does not widen a guarantee.
    max_order, max_nodes
        The range of the inputs. The order may be from 3 to 7.
    min_nodes, max_cost, integral
        Which costs the program claims to take.
    seconds
        A limit for each call, which then runs in a process of its own. So a hang or a crash is an ordinary failure.

    Examples
    --------
    >>> TestMine = checks(gap_plus=lambda x: 1.125, tolerance=1e-6, max_order=4)
    >>> try:
    ...     TestMine().test_gap_plus_on_each_ancestor()
    ... except AssertionError as failure:
    ...     print(str(failure).splitlines()[0])
    gap_plus gave 1.125, but the exact value is 10/9
    """
    arguments = locals()
    for name in misspelt:
        known = ", ".join(list(signature(checks).parameters)[:-1])
        raise InvalidArgument(f"checks has no keyword {name}: {name} must be one of {known}")
    functions = {keyword: arguments[keyword] for keyword in CONTRACTS if arguments[keyword] is not NOT_GIVEN}
    for keyword, function in functions.items():
        if not callable(function):
            raise InvalidArgument(f"{keyword}={function!r:.80} must be a function")
    share = as_fraction(tolerance) if isinstance(tolerance, Real) else None
    if share is None or share < 0:
        raise InvalidArgument(f"tolerance={tolerance!r:.80} must be a finite number, 0 or more")
    if seconds is not None and not (isinstance(seconds, Real) and 0 < float(seconds) <= 10**6):
        raise InvalidArgument(f"seconds={seconds!r:.80} must be a number above 0 and at most a million, or None")
    if against not in list(YARDSTICKS):
        raise InvalidArgument(f"against={against!r:.80} must be 'lp' or 'tsp'")
    within("max_order", max_order, 3, gb.catalogue.ORDERS[-1])
    within("max_nodes", max_nodes, 6)
    span("nodes", min_nodes, max_nodes, 3)
    within("max_cost", max_cost, 1, 1e300)
    instance("integral", integral, bool)
    guarantees = {n: _guarantee_for(n, guarantee) for n in range(min_nodes, max_nodes + 1) if guarantee is not None}
    if guarantees and "tour" not in functions:
        raise InvalidArgument("a guarantee must be of a tour: give your algorithm as tour=")
    if not functions:
        raise InvalidArgument(f"checks needs a function to test: give at least one of {', '.join(CONTRACTS)}")

    claimed = Claimed(min_nodes, max_nodes, max_cost, integral, max_order)
    workers: list[Worker] = []
    members: dict[str, Function] = {}
    for keyword, function in functions.items():
        call: Function = partial(call_here, function)
        if seconds is not None:
            call = Worker(function, float(seconds))
            workers.append(call)
        trial = Trial(keyword, function, call, share, guarantees, against)
        for inputs, test in _TESTS[keyword](trial, claimed).items():
            members[f"test_{keyword}_on_{inputs}"] = test

    def teardown_method(self: object) -> None:
        for worker in workers:
            worker.end_test()

    return type("Checks", (), members | {"teardown_method": teardown_method})
