"""The TSP: exact methods where they reach, SCIP's branch and bound elsewhere."""

import time
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, pairwise
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from gb.arguments import checked
from gb.errors import InputError
from gb.polytope.cuts import components
from gb.polytope.vertex import Point
from gb.polytope.weights import Edge, edge, unchecked
from gb.routes.branching import exact_search
from gb.routes.cheapest_walk import MAX_WALK_ORDER, cheapest_walk
from gb.routes.costs import Costs, Matrix, Metric, completion, distances, sparse_graph
from gb.routes.held_karp import MAX_TOUR_NODES, best_tours
from gb.routes.subtour_lp import Relaxed, nearest_neighbours, relax
from gb.routes.walks import Route, Walk
from gb.solver.ilp import LARGE, MAX_COST, OutOfTime, solve_ilp
from gb.solver.simplex import Line, equation

MAX_NEAR_TIES = 5
MAX_DYNAMIC = 16  # above, branch and bound is mostly faster than the dynamic program


class TourBounds(NamedTuple):
    """Bounds on the TSP, with a tour of cost `upper`. `exact` says that `lower` does not rest on SCIP."""

    lower: Fraction
    upper: Fraction
    tour: Walk
    exact: bool
    relaxed: Relaxed | None


def degree_lines(costs: Costs) -> list[Line]:
    stars = [{edge(u, v): 1 for u in range(costs.n) if u != v} for v in range(costs.n)]
    return [line for v, star in enumerate(stars) for line in equation(v, 2, star)]


def subtour_line(side: frozenset[int], n: int) -> Line:
    """x(E(S)) <= |S| - 1 on the smaller side: the cut's row, with fewer entries."""
    side = min(side, frozenset(range(n)) - side, key=len)
    return Line(side, 1 - len(side), dict.fromkeys(combinations(sorted(side), 2), -1))


def _local_optimum(matrix: Matrix, start: int, deadline: float = inf) -> list[int]:
    """Nearest neighbours, then 2-opt: two edges are swapped for two others while that shortens the tour."""
    tour = nearest_neighbours(matrix, start)
    while True:
        tails = np.array(tour)
        heads = np.roll(tour, -1)
        removed = matrix[tails, heads][:, None] + matrix[tails, heads]
        added = matrix[np.ix_(tails, tails)] + matrix[np.ix_(heads, heads)]
        gain = np.triu(removed - added, 2)
        i, j = divmod(int(gain.argmax()), len(tour))
        if gain[i, j] <= 0 or time.monotonic() > deadline:
            return tour
        tour[i + 1 : j + 1] = tour[j:i:-1]


def _narrowed(costs: Costs) -> Costs:
    """Whole costs that are no larger, and rank all tours alike.

    Where the dear edges lie so far above the others that their number decides first, a smaller distance does that too.
    """
    values = sorted(set(costs.values()))
    least, most = values[0], values[-1]
    below, above = max(pairwise(values), key=lambda pair: pair[1] - pair[0], default=(least, least))  # the widest jump
    spread = max(below - least, most - above)
    excess = max(above - least - costs.n * spread - 1, 0)
    narrowed = {e: cost - excess if cost >= above else cost for e, cost in costs.items()}
    return unchecked(Costs, costs.n, narrowed)


def _branch_and_bound(costs: Costs, tour: Walk, lines: list[Line], deadline: float) -> tuple[Fraction, Walk]:
    """A lower bound and the best tour found. They meet unless the clock passes the deadline.

    Costs with too many digits for SCIP are rounded down. Then each optimum is excluded in turn, until all other tours
    cost at least the best one even when rounded. If too many are nearly tied for that, the exact search decides.
    """
    whole = _narrowed(costs.integral())
    least = int(min(whole.values()))
    shared = costs.n * least  # each tour pays this much
    lower = 0

    def separate(z: dict[Edge, int], _: int) -> Iterator[Line]:
        return (subtour_line(side, costs.n) for side in components(costs.n, [e for e in z if z[e]]))

    for _ in range(MAX_NEAR_TIES):
        upper = int(whole.dot(tour))  # an edge that is dearer than a whole tour may as well cost that
        lowered = {e: min(int(cost) - least, upper - shared) for e, cost in whole.items()}
        step = max(ceil(Fraction(max(lowered.values()), MAX_COST)), 1)
        prices = {e: cost // step for e, cost in lowered.items()}
        start = dict.fromkeys(tour.edges, 1)
        seconds = deadline - time.monotonic()
        try:
            z = solve_ilp(prices, dict.fromkeys(prices, 1), lines, separate, start=start, seconds=seconds)
        except OutOfTime as stop:  # an unfinished search claims no optimum
            tour = min(tour, Walk(stop.best), key=whole.dot) if stop.best else tour
            proved = min(shared + stop.bound * step, int(whole.dot(tour)) - step)
            return Fraction(max(lower, proved), costs.scaled.unit), tour
        tour = min(tour, Walk(z), key=whole.dot)
        lower = shared + step * sum(prices[e] * z[e] for e in z)
        if lower >= whole.dot(tour):
            return costs.dot(tour), tour
        lines = [*lines, Line("another tour", 2 - costs.n, {e: -1 for e in z if z[e]})]
    proved_exactly, tour = exact_search(whole, tour, deadline)
    if proved_exactly == whole.dot(tour):
        return costs.dot(tour), tour
    return Fraction(max(lower, int(proved_exactly)), costs.scaled.unit), tour


def tour_bounds(costs: Costs, deadline: float = inf) -> Iterator[TourBounds]:
    """Ever better bounds on TSP(c), which meet unless the clock passes the deadline. Costs need not be metric."""
    n = costs.n
    matrix, unit = costs.matrix()
    tour = Walk.through(nearest_neighbours(matrix, 0))
    lower = Fraction(int(np.sort(matrix)[:, 1:3].sum()), 2 * unit)  # each node's two cheapest edges
    yield TourBounds(lower, costs.dot(tour), tour, True, None)
    if n > MAX_DYNAMIC:
        for start in range(0, n, 1 + n * n // 500):
            tour = min(tour, Walk.through(_local_optimum(matrix, start, deadline)), key=costs.dot)
    yield TourBounds(lower, costs.dot(tour), tour, True, None)
    value, sides, x = relax(costs, deadline)
    relaxed = Relaxed(value, x) if x else None
    certain = Fraction(ceil(max(lower, value) * unit), unit)  # a tour costs a whole number of units
    yield TourBounds(certain, costs.dot(tour), tour, True, relaxed)
    best = Walk(x) if x and x.order == 0 else exact_tour(costs)
    if best:
        yield TourBounds(costs.dot(best), costs.dot(best), best, True, relaxed)
    elif certain < costs.dot(tour):
        cuts = [subtour_line(side, n) for side in sides if 2 < len(side) < n - 2]
        lower, tour = _branch_and_bound(costs, tour, degree_lines(costs) + cuts, deadline)
        yield TourBounds(max(lower, certain), costs.dot(tour), tour, lower <= certain, relaxed)


def search_tour(costs: Costs, seconds: float = inf) -> TourBounds:
    """The last of `tour_bounds`."""
    return list(tour_bounds(costs, time.monotonic() + seconds))[-1]


@checked
def tsp(costs: Costs) -> Route:
    """TSP(c) and an optimal tour (section 1).

    Up to 16 nodes, and for the metric of a graph with at most n + 16 edges, it is found in integers. So it is up
    to 20 nodes if the largest cost, over the common denominator, lies between 10⁶ and 10¹⁶. Otherwise its optimality
    rests on SCIP's branch and bound.

    Parameters
    ----------
    costs
        On all pairs of nodes, where they need not be metric. Or on a connected graph, where they stand for its
        shortest-path metric, in which the tour's cost is then counted.

    Examples
    --------
    >>> gb.tsp(gb.Costs([1, 9, 1, 1, 9, 1])).walk.is_tour
    True
    >>> gb.tsp(gb.Costs("0-1:2 1-2:3"))
    Route(cost=Fraction(10, 1), walk=Walk('1 1 1'))
    """
    if not costs.is_complete:
        if len(costs.edges) > costs.n + MAX_WALK_ORDER:
            return tsp(completion(costs))
        cost, walk = cheapest_walk(costs)
        return Route(cost, _first_visits(walk))
    tour = exact_tour(costs) or search_tour(costs).tour
    return Route(costs.dot(tour), tour)


def tsp_and_cost(x: Point, costs: Costs) -> tuple[Route, Fraction]:
    """TSP(c) and c·x. Costs that are no `Metric` stand for their graph's shortest-path metric."""
    if costs.n != x.n:
        raise InputError(f"the point has {x.n} nodes, but the costs have {costs.n}")
    if isinstance(costs, Metric):
        return tsp(costs), costs.dot(x)
    return cheapest_walk(costs), unchecked(Costs, x.n, distances(costs, x.edges)).dot(x)


def exact_tour(costs: Costs) -> Walk | None:
    """An optimal tour in integer arithmetic: for few nodes, or for the metric of a sparse graph.

    Large costs go to the dynamic program as far as it reaches, which is while their sums fit a machine word.
    """
    matrix, _ = costs.matrix()
    if costs.n > MAX_DYNAMIC:
        if graph := sparse_graph(costs, costs.n + MAX_WALK_ORDER):
            return _first_visits(cheapest_walk(graph).walk)
        if costs.n > MAX_TOUR_NODES or matrix.max() <= LARGE or matrix.dtype != np.int64:
            return None
    return Walk.through(best_tours(matrix)[0])


def _first_visits(walk: Walk) -> Walk:
    return Walk.through(list(dict.fromkeys(walk.nodes())))
