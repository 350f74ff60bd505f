"""What the answer of someone else's function must be. All comparisons are in fractions."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral, Rational
from typing import Any

import networkx as nx
import numpy as np

import gb
from gb import observers
from gb.adversary import YARDSTICKS, Record, tour_nodes
from gb.errors import WrongAnswer
from strategies._programs import Inputs, NoAnswer, Program

ROUNDING = Fraction(1, 10**6)  # a float that misses by less than this share may only be rounded
MAX_SHOWN = 2000  # nodes of a successor that passes a bound
YARDSTICK_NAMES = {"lp": "the subtour LP", "tsp": "the optimum"}


def as_fraction(value: Any) -> Fraction | None:
    """The very number that an integer, a fraction, a float or a NumPy scalar holds. None for all else, and for NaN."""
    if getattr(value, "ndim", None) == 0:  # an array with no axes
        value = value[()]
    if isinstance(value, Integral) and not isinstance(value, bool):
        return Fraction(int(value))
    with suppress(AttributeError, ValueError, OverflowError):
        return None if isinstance(value, bool) else Fraction(*value.as_integer_ratio())
    return None


@dataclass(frozen=True)
class Trial:
    """Someone's program, with the keyword that says what it computes, and what they claim of it."""

    keyword: str
    program: Program
    tolerance: Fraction
    guarantees: dict[int, Fraction]  # by the number of nodes
    against: str

    def ask(self, inputs: Inputs, wanted: str) -> Any:
        __tracebackhide__ = True
        try:
            return self.program(inputs)
        except NoAnswer as fault:
            raise self.wrong(inputs, f"{fault}, but {wanted}") from fault.__cause__ or fault

    def number(self, inputs: Inputs, answer: Any, wanted: str) -> tuple[Any, Fraction]:
        """The number in an answer, as it is and as a fraction."""
        __tracebackhide__ = True
        if getattr(answer, "_fields", None) in (("cost", "walk"), ("value", "x")):  # gb's own results
            answer = answer[0]
        elif isinstance(answer, gb.Bounding) and self.keyword == "gb_bound":
            answer = answer.bound
        if (value := as_fraction(answer)) is None:
            raise self.wrong(inputs, f"gave {answer!r:.80}, which is no finite number, but {wanted}")
        return answer, value

    def miss(self, stated: Any, exact: Fraction | int, problem: Any = None) -> str | None:
        """None if a number is within the tolerance. Otherwise advice if it may only be rounded, or no text."""
        largest_cost = max(problem.values()) if isinstance(problem, gb.Costs) else 0
        error = (as_fraction(stated) or Fraction(0)) - exact
        share = abs(error) / (exact or largest_cost or 1)
        if share <= self.tolerance:
            return None
        if isinstance(stated, Rational) or share > ROUNDING:
            return ""
        return f". It is off by a share of only {float(share):.1e}: to allow rounding, give tolerance=1e-6"

    def wrong(self, inputs: Inputs, what: str, *details: Any) -> WrongAnswer:
        lines = [f"{self.keyword} {what}", *(f"input: {value!r}" for value in inputs)]
        return WrongAnswer("\n".join(lines), *details)


def _gives_the_value(trial: Trial, problem: Any, answer: Any, exact: Fraction) -> None:
    __tracebackhide__ = True
    wanted = f"the exact value is {exact}"
    stated, _ = trial.number((problem,), answer, wanted)
    if (advice := trial.miss(stated, exact, problem)) is not None:
        raise trial.wrong((problem,), f"gave {stated}, but {wanted}{advice}", (str(stated), "==", str(exact)))


def _equals(exactly: Callable[[gb.Vertex], Fraction]) -> Callable[[Trial, gb.Vertex], None]:
    def holds(trial: Trial, x: gb.Vertex) -> None:
        __tracebackhide__ = True
        exact = exactly(x)
        _gives_the_value(trial, x, trial.ask((x,), f"the exact value is {exact}"), exact)

    return holds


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


def _as_feasible(trial: Trial, solution: Any, c: gb.Costs) -> dict[tuple[int, int], Fraction]:
    """A point of the polytope, within the tolerance. It comes by edges, as a matrix, or as its upper triangle."""
    if hasattr(solution, "items"):
        entries = solution.items()
    elif np.shape(solution) == (c.n, c.n):
        entries = np.ndenumerate(solution)
    elif np.shape(solution) == (len(c.edges),):
        entries = zip(c.edges, solution, strict=True)
    else:
        raise ValueError("it is no mapping from edges to values, no matrix and no upper triangle")
    x: dict[tuple[int, int], Fraction] = {}
    for (u, v), stated in entries:
        value = as_fraction(stated)
        if value is None or value < -trial.tolerance or not {u, v} <= set(range(c.n)) or (u == v and value):
            raise ValueError(f"the edge {u}-{v} has the value {stated!r:.40}")
        if x.setdefault((min(u, v), max(u, v)), value) != value:
            raise ValueError(f"the edge {u}-{v} has two values")
    graph = gb.Costs({e: max(x.get(e, 0), 0) for e in c.edges}).to_networkx()
    for v, degree in graph.degree(weight="weight"):
        if trial.miss(degree, 2) is not None:
            raise ValueError(f"node {v} has the degree {float(degree)}{trial.miss(float(degree), 2) or ''}")
    lightest, (side, _) = nx.stoer_wagner(graph)
    if lightest < 2 and trial.miss(lightest, 2) is not None:
        raise ValueError(f"only {float(lightest)} leaves the nodes {sorted(side)}")
    return x


def _solves(solve: Callable[[Any], Any], name: str, read: Callable[[Trial, Any, Any], Any]) -> Callable[..., None]:
    """The contract of a solver, which gives the optimum's cost, a solution, or both in either order."""

    def is_optimal(trial: Trial, c: gb.Costs, given: Any, exact: Fraction, optimal: Any) -> None:
        __tracebackhide__ = True
        try:
            solution = read(trial, given, c)
        except (TypeError, ValueError) as fault:
            raise trial.wrong((c,), f"gave {given!r:.200}, which is no {name}: {fault}") from None
        cost = sum(c[e] * amount for e, amount in solution.items())
        if trial.miss(cost, exact, c) is not None:
            shown = cost if cost.denominator < 10**6 else float(cost)  # or the point was in floats
            what = f"gave a {name} of cost {shown}, but the exact value is {exact}{trial.miss(shown, exact, c) or ''}"
            evidence = {name: solution, f"optimal {name}": optimal} if isinstance(solution, gb.Walk) else {}
            raise trial.wrong((c,), what, (str(shown), "==", str(exact)), evidence)

    def holds(trial: Trial, c: gb.Costs) -> None:
        __tracebackhide__ = True
        exact, optimal = solve(c)
        answer = trial.ask((c,), f"the exact value is {exact}")
        if isinstance(answer, tuple | list) and len(answer) == 2:
            stated, given = answer if as_fraction(answer[1]) is None else reversed(answer)
            is_optimal(trial, c, given, exact, optimal)
            _gives_the_value(trial, c, stated, exact)
        elif isinstance(answer, Iterable) and not isinstance(answer, str) and as_fraction(answer) is None:
            is_optimal(trial, c, answer, exact, optimal)
        else:
            _gives_the_value(trial, c, answer, exact)

    return holds


def ask_for_tour(trial: Trial, c: gb.Metric) -> list[int]:
    __tracebackhide__ = True
    answer = trial.ask((c,), "it must give a tour")
    try:
        return tour_nodes(answer, c.n)
    except gb.InputError as fault:
        raise trial.wrong((c,), f"gave {answer!r:.200}, which is no tour: {fault}") from None


def within_guarantee(trial: Trial, record: Record) -> None:
    __tracebackhide__ = True
    c, guarantee = record.c, trial.guarantees.get(record.c.n)
    if guarantee is None or record.ratio <= guarantee:
        return
    tour = gb.Walk.through(record.tour)
    yardstick = f"{YARDSTICK_NAMES[trial.against]}, which is {c.dot(tour) / record.ratio}"
    what = f"gave a tour of cost {c.dot(tour)}: {record.ratio} times {yardstick}. But the guarantee is {guarantee}"
    sides = str(record.ratio), "<=", str(guarantee)
    raise trial.wrong((c,), what, sides, {"tour": tour, "optimal tour": gb.tsp(c).walk})


def _keeps_the_guarantee(trial: Trial, c: gb.Metric) -> None:
    __tracebackhide__ = True
    tour = ask_for_tour(trial, c)
    yardstick, _ = YARDSTICKS[trial.against](c)
    ratio = c.dot(gb.Walk.through(tour)) / yardstick if yardstick else Fraction(1)  # then all costs are 0
    for observe in observers.tours:
        observe(ratio, trial.guarantees.get(c.n))
    within_guarantee(trial, Record(c, tour, ratio))


def _is_a_lower_bound(trial: Trial, c: gb.Metric) -> None:
    __tracebackhide__ = True
    exact, _ = YARDSTICKS[trial.against](c)
    wanted = f"a bound is at most {YARDSTICK_NAMES[trial.against]}, which is {exact}"
    stated, value = trial.number((c,), trial.ask((c,), wanted), wanted)
    if value > exact and (advice := trial.miss(stated, exact, c)) is not None:
        raise trial.wrong((c,), f"gave {stated}, but {wanted}{advice}", (str(stated), "<=", str(exact)))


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
    __tracebackhide__ = True
    supremum = gb.supremum(x)
    wanted = f"a valid bound lies between the family's supremum {supremum} and 2"
    stated, value = trial.number((x,), trial.ask((x,), wanted), wanted)
    nearest = min(max(value, supremum), Fraction(2))
    if (advice := trial.miss(stated, nearest)) is None:
        return
    evidence = _passing(x, value) if value < supremum else {}
    shown = "".join(f"\n{name}: {each!r:.2000}" for name, each in evidence.items())
    sides = str(stated), ">=" if value < supremum else "<=", str(nearest)
    raise trial.wrong((x,), f"gave {stated}, but {wanted}{advice}{shown}", sides, evidence)


def _as_point(trial: Trial, answer: Any, x: gb.Vertex) -> gb.Point:
    """The nodes may have any labels, and an edge both directions. A value within the tolerance of one of x is that."""
    number: dict[Any, int] = {}
    values: dict[frozenset[int], Fraction | int] = {}
    for (u, v), stated in answer.items():
        if (value := as_fraction(stated)) is None:
            raise ValueError(f"the edge {u}-{v} has the value {stated!r:.40}")
        if not value:
            continue
        exact = min(x.values(), key=lambda own: abs(own - value))
        if (advice := trial.miss(stated, exact)) is not None:
            raise ValueError(f"the edge {u}-{v} has the value {stated}{advice}")
        ends = frozenset(number.setdefault(node, len(number)) for node in (u, v))
        if values.setdefault(ends, exact) != exact:
            raise ValueError(f"the edge {u}-{v} has two values")
    return gb.Point({tuple(ends): value for ends, value in values.items()})  # type: ignore[misc]


def _is_the_move(trial: Trial, x: gb.Vertex, edge: tuple[int, int]) -> None:
    __tracebackhide__ = True
    moved = gb.bb_move(x, edge)
    wanted = f"the move gives {moved!r}, up to labels"
    answer = trial.ask((x, edge), wanted)
    try:
        fault = "" if gb.isomorphic(_as_point(trial, answer, x), moved) else "which is another point"
    except (AttributeError, TypeError):
        fault = "which is no vertex and no mapping from edges to numbers"
    except ValueError as error:
        fault = f"in which {error}"
    if fault:
        raise trial.wrong((x, edge), f"gave {answer!r:.400}, {fault}, but {wanted}", ("", "", ""), {"moved": moved})


CONTRACTS: dict[str, Callable[..., None]] = {
    "gap": _equals(gb.gap),
    "gap_plus": _equals(gb.gap_plus),
    "supremum": _equals(gb.supremum),
    "gb_bound": _bounds_the_family,
    "bb_move": _is_the_move,
    "tsp": _solves(gb.tsp, "tour", _as_tour),
    "subtour_lp": _solves(gb.subtour_lp, "point", _as_feasible),
    "cheapest_walk": _solves(gb.cheapest_walk, "walk", _as_walk),
    "tour": _keeps_the_guarantee,
    "lower_bound": _is_a_lower_bound,
}
