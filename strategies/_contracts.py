"""What the answer of someone else's function must be. All comparisons are in fractions."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from math import inf
from numbers import Integral, Rational
from typing import Any, Self

import networkx as nx
import numpy as np

import gb
from gb import observers
from gb.adversary import YARDSTICKS, RatedTour, tour_nodes
from gb.errors import WrongAnswer
from gb.exact import Number
from gb.polytope.weights import Edge, edge
from strategies._programs import Function, Inputs, NoAnswer

__tracebackhide__ = True
ROUNDING = Fraction(1, 10**6)  # a float that misses by less than this share may only be rounded
MAX_SHOWN = 2000  # nodes of a successor that passes a bound
YARDSTICK_NAMES = {"lp": "the subtour LP", "tsp": "the optimum"}


def as_fraction(value: Any) -> Fraction | None:
    """The very number that an integer, a fraction, a float or a NumPy scalar holds. None for all else, and for NaN."""
    if getattr(value, "ndim", None) == 0:  # an array with no axes
        value = value[()]
    if isinstance(value, bool):
        return None
    with suppress(AttributeError, ValueError, OverflowError):
        return Fraction(int(value)) if isinstance(value, Integral) else Fraction(*value.as_integer_ratio())
    return None


@dataclass(frozen=True)
class Trial:
    """Someone's function, the keyword that says what it computes, what they claim of it, and the inputs to try."""

    keyword: str
    function: Function
    call: Callable[[Inputs], Any]  # in this process, or in a worker
    tolerance: Fraction
    guarantees: dict[int, Fraction]  # by the number of nodes
    against: str
    inputs: Inputs = ()

    def on(self, *inputs: Any) -> Self:
        return replace(self, inputs=inputs)

    def judge(self, *inputs: Any) -> None:
        CONTRACTS[self.keyword](self.on(*inputs), *inputs)

    def ask(self, wanted: str) -> Any:
        try:
            return self.call(self.inputs)
        except NoAnswer as fault:
            raise self.wrong(f"{fault}, but {wanted}") from fault.__cause__ or fault

    def miss(self, value: Number, exact: Number) -> Fraction:
        """By what share a number is off, or 0 if that is within the tolerance."""
        problem = self.inputs[0]
        largest_cost = max(problem.values()) if isinstance(problem, gb.Costs) else 0
        share = abs(Fraction(value - exact)) / (exact or largest_cost or 1)
        return share if share > self.tolerance else Fraction(0)

    def wrong(self, what: str, *details: Any) -> WrongAnswer:
        lines = [f"{self.keyword} {what}", *(f"input: {value!r}" for value in self.inputs)]
        return WrongAnswer("\n".join(lines), *details)


def _advice(stated: Any, miss: Fraction) -> str:
    """The end of a message, if the number may only be rounded."""
    if isinstance(stated, Rational) or miss > ROUNDING:
        return ""
    return f". It is off by a share of only {float(miss):.1e}: to allow rounding, give tolerance=1e-6"


def _lies_between(trial: Trial, answer: Any, low: Any, high: Any, wanted: str, refute: Function | None = None) -> None:
    """The answer is a number in this range, within the tolerance. `refute` gives evidence that one is too low."""
    is_our_result = getattr(answer, "_fields", None) in (("cost", "walk"), ("value", "x"))
    stated = answer[0] if is_our_result else answer
    if (value := as_fraction(stated)) is None:
        raise trial.wrong(f"gave {stated!r:.80}, which is no finite number, but {wanted}")
    nearest = min(max(value, low), high)
    if miss := trial.miss(value, nearest):
        relation = "==" if low == high else ">=" if value < low else "<="
        evidence = refute(value) if refute and value < low else {}
        shown = "".join(f"\n{name}: {each!r:.2000}" for name, each in evidence.items())
        what = f"gave {stated}, but {wanted}{_advice(stated, miss)}{shown}"
        raise trial.wrong(what, (str(stated), relation, str(nearest)), evidence)


def _equals(exactly: Callable[[gb.Vertex], Fraction], trial: Trial, x: gb.Vertex) -> None:
    exact = exactly(x)
    wanted = f"the exact value is {exact}"
    _lies_between(trial, trial.ask(wanted), exact, exact, wanted)


def _as_tour(trial: Trial, solution: Any, c: gb.Costs) -> gb.Walk:
    return gb.Walk.through(tour_nodes(solution, c.n))


def _as_walk(trial: Trial, solution: Any, c: gb.Costs) -> gb.Walk:
    """It comes as its passes over each edge, or as its nodes in order."""
    if hasattr(solution, "items"):
        walk = gb.Walk({e: as_fraction(passes) for e, passes in solution.items()})
    else:
        nodes = list(solution)
        walk = gb.Walk.through(nodes[:-1] if nodes[:1] == nodes[-1:] else nodes)
    if walk.n != c.n or not set(walk) <= set(c):
        raise ValueError("it must visit each node, and keep to the edges that have costs")
    return walk


def _as_feasible(trial: Trial, solution: Any, c: gb.Costs) -> dict[Edge, Fraction]:
    """A point of the polytope, within the tolerance. It comes by edges, as a matrix, or as its upper triangle."""
    if hasattr(solution, "items"):
        entries = solution.items()
    elif np.shape(solution) == (c.n, c.n):
        entries = np.ndenumerate(solution)
    elif np.shape(solution) == (len(c.edges),):
        entries = zip(c.edges, solution, strict=True)
    else:
        raise ValueError("it is no mapping from edges to values, no matrix and no upper triangle")
    x: dict[Edge, Fraction] = {}
    for (u, v), stated in entries:
        value = as_fraction(stated)
        if value is None or value < -trial.tolerance or not {u, v} <= set(range(c.n)) or (u == v and value):
            raise ValueError(f"the edge {u}-{v} has the value {stated!r:.40}")
        if x.setdefault(edge(u, v), value) != value:
            raise ValueError(f"the edge {u}-{v} has two values")
    graph = gb.Costs({e: max(x.get(e, 0), 0) for e in c.edges}).to_networkx()
    for v, degree in graph.degree(weight="weight"):
        if miss := trial.miss(degree, 2):
            raise ValueError(f"node {v} has the degree {float(degree)}{_advice(float(degree), miss)}")
    lightest, (side, _) = nx.stoer_wagner(graph)
    if lightest < 2 and trial.miss(Fraction(lightest), 2):
        raise ValueError(f"only {float(lightest)} leaves the nodes {sorted(side)}")
    return x


def _is_optimal(trial: Trial, c: gb.Costs, given: Any, exact: Fraction, optimal: Any) -> None:
    name, read = _SOLUTIONS[trial.keyword]
    try:
        solution = read(trial, given, c)
    except (TypeError, ValueError) as fault:
        raise trial.wrong(f"gave {given!r:.200}, which is no {name}: {fault}") from None
    cost = sum(c[e] * amount for e, amount in solution.items())
    if miss := trial.miss(cost, exact):
        shown = cost if cost.denominator < 10**6 else float(cost)  # or the point was in floats
        what = f"gave a {name} of cost {shown}, but the exact value is {exact}{_advice(shown, miss)}"
        evidence = {name: solution, f"optimal {name}": optimal} if isinstance(solution, gb.Walk) else {}
        raise trial.wrong(what, (str(shown), "==", str(exact)), evidence)


def _solves(solve: Callable[[Any], Any], trial: Trial, c: gb.Costs) -> None:
    """A solver gives the optimum's cost, a solution, or both in either order."""
    exact, optimal = solve(c)
    wanted = f"the exact value is {exact}"
    answer = trial.ask(wanted)
    if isinstance(answer, tuple | list) and len(answer) == 2:
        stated, given = answer if as_fraction(answer[1]) is None else reversed(answer)
        _is_optimal(trial, c, given, exact, optimal)
        _lies_between(trial, stated, exact, exact, wanted)
    elif isinstance(answer, Iterable) and not isinstance(answer, str) and as_fraction(answer) is None:
        _is_optimal(trial, c, answer, exact, optimal)
    else:
        _lies_between(trial, answer, exact, exact, wanted)


def ask_for_tour(trial: Trial, c: gb.Metric) -> list[int]:
    answer = trial.ask("it must give a tour")
    try:
        return tour_nodes(answer, c.n)
    except gb.InputError as fault:
        raise trial.wrong(f"gave {answer!r:.200}, which is no tour: {fault}") from None


def within_guarantee(trial: Trial, record: RatedTour) -> None:
    c, nodes, ratio = record
    guarantee = trial.guarantees.get(c.n)
    if guarantee is None or ratio <= guarantee:
        return
    tour = gb.Walk.through(nodes)
    yardstick = f"{YARDSTICK_NAMES[trial.against]}, which is {c.dot(tour) / ratio}"
    what = f"gave a tour of cost {c.dot(tour)}: {ratio} times {yardstick}. But the guarantee is {guarantee}"
    raise trial.wrong(what, (str(ratio), "<=", str(guarantee)), {"tour": tour, "optimal tour": gb.tsp(c).walk})


def _keeps_the_guarantee(trial: Trial, c: gb.Metric) -> None:
    tour = ask_for_tour(trial, c)
    yardstick, _ = YARDSTICKS[trial.against](c)
    ratio = c.dot(gb.Walk.through(tour)) / yardstick if yardstick else Fraction(1)  # then all costs are 0
    for observe in observers.tours:
        observe(ratio, trial.guarantees.get(c.n))
    within_guarantee(trial, RatedTour(c, tour, ratio))


def _is_a_lower_bound(trial: Trial, c: gb.Metric) -> None:
    exact, _ = YARDSTICKS[trial.against](c)
    wanted = f"a bound is at most {YARDSTICK_NAMES[trial.against]}, which is {exact}"
    _lies_between(trial, trial.ask(wanted), -inf, exact, wanted)


def _passing(x: gb.Vertex, bound: Fraction) -> dict[str, object]:
    """A member of the family and costs whose ratio is above the bound. If that is too large, how to make them."""
    found = gb.refute(x, bound, max_nodes=100)
    if found.instance:
        successor, costs = found.instance
    elif found.ancestor.n + sum(found.moves.values()) <= MAX_SHOWN:
        successor, costs = gb.spread(found.ancestor, found.costs, found.moves)
    else:
        return {"ancestor": found.ancestor, "costs to spread": found.costs, "moves": found.moves}
    return {"successor": successor, "costs": costs.integral(), "ratio": gb.tsp(costs).cost / costs.dot(successor)}


def _bounds_the_family(trial: Trial, x: gb.Vertex) -> None:
    """GB depends on which optimal packing a solver returns, so only its validity can be asked for."""
    supremum = gb.supremum(x)
    wanted = f"a valid bound lies between the family's supremum {supremum} and 2"
    answer = trial.ask(wanted)
    bound = answer.bound if isinstance(answer, gb.Bounding) else answer
    _lies_between(trial, bound, supremum, 2, wanted, refute=partial(_passing, x))


def _as_point(trial: Trial, answer: Any, x: gb.Vertex) -> gb.Point:
    """The nodes may have any labels, and an edge both directions. A value within the tolerance of one of x is that."""
    number: dict[Any, int] = {}
    values: dict[Edge, Number] = {}
    for (u, v), stated in answer.items():
        if (value := as_fraction(stated)) is None:
            raise ValueError(f"the edge {u}-{v} has the value {stated!r:.40}")
        if not value:
            continue
        nearest = min(x.values(), key=lambda own: abs(own - value))
        if miss := trial.miss(value, nearest):
            raise ValueError(f"the edge {u}-{v} has the value {stated}{_advice(stated, miss)}")
        ends = [number.setdefault(node, len(number)) for node in (u, v)]
        if values.setdefault(edge(*ends), nearest) != nearest:
            raise ValueError(f"the edge {u}-{v} has two values")
    return gb.Point(values)


def _is_the_move(trial: Trial, x: gb.Vertex, one_edge: Edge) -> None:
    moved = gb.bb_move(x, one_edge)
    wanted = f"the move gives {moved!r}, up to labels"
    answer = trial.ask(wanted)
    try:
        if gb.isomorphic(_as_point(trial, answer, x), moved):
            return
        fault = "which is another point"
    except (AttributeError, TypeError):
        fault = "which is no vertex and no mapping from edges to numbers"
    except ValueError as error:
        fault = f"in which {error}"
    raise trial.wrong(f"gave {answer!r:.400}, {fault}, but {wanted}", ("", "", ""), {"moved": moved})


# What each solver's solution is called, and the function that reads one.
_SOLUTIONS: dict[str, tuple[str, Function]] = {
    "tsp": ("tour", _as_tour),
    "subtour_lp": ("point", _as_feasible),
    "cheapest_walk": ("walk", _as_walk),
}
CONTRACTS: dict[str, Callable[..., None]] = {
    "gap": partial(_equals, gb.gap),
    "gap_plus": partial(_equals, gb.gap_plus),
    "supremum": partial(_equals, gb.supremum),
    "gb_bound": _bounds_the_family,
    "bb_move": _is_the_move,
    "tsp": partial(_solves, gb.tsp),
    "subtour_lp": partial(_solves, gb.subtour_lp),
    "cheapest_walk": partial(_solves, gb.cheapest_walk),
    "tour": _keeps_the_guarantee,
    "lower_bound": _is_a_lower_bound,
}
