"""The subtour LP, and optimal tours in integer arithmetic."""

import time
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import inf
from typing import NamedTuple

import networkx as nx
import numpy as np

from gb.cuts import components
from gb.metric import Costs, Matrix, sparse_graph
from gb.scip import solve_lp
from gb.simplex import Line, Optimum
from gb.vertex import Vertex
from gb.walks import MAX_ORDER, Walk, cheapest_walk
from gb.weights import Edge, edge

MAX_DYNAMIC = 16  # the dynamic program has 2^(n-1) states for each last node


class Relaxed(NamedTuple):
    value: Fraction
    x: Vertex


@cache
def _layers(m: int) -> list[tuple[Matrix, Matrix]]:
    """For each size from 2 on, all pairs of a subset of range(m) and one of its members."""
    subsets, members = np.nonzero(np.arange(1 << m)[:, None] >> np.arange(m) & 1)
    sizes = np.bincount(subsets)[subsets]
    return [(subsets[sizes == size], members[sizes == size]) for size in range(2, m + 1)]


def best_tours(matrix: Matrix) -> Iterator[list[int]]:
    """For each last node the cheapest tour, best first: Held and Karp's dynamic program, in integers."""
    m = len(matrix) - 1
    step, home = matrix[:m, :m], matrix[m, :m]
    best = np.full((m, 1 << m), matrix.max() * (m + 1) + 1, matrix.dtype)
    best[np.arange(m), 1 << np.arange(m)] = home
    for subsets, last in _layers(m):
        best[last, subsets] = (best.take(subsets ^ 1 << last, axis=1) + step.take(last, axis=1)).min(axis=0)
    for end in np.argsort(best[:, -1] + home, kind="stable"):
        tour, left = [m, int(end)], (1 << m) - 1
        while left := left ^ 1 << tour[-1]:
            tour.append(int((best[:, left] + step[tour[-1]]).argmin()))
        yield tour


def degree_lines(costs: Costs) -> list[Line]:
    stars = [{edge(u, v): 1 for u in range(costs.n) if u != v} for v in range(costs.n)]
    return [Line((v, sign), 2 * sign, dict.fromkeys(star, sign)) for v, star in enumerate(stars) for sign in (1, -1)]


def subtour_line(side: frozenset[int], n: int) -> Line:
    """x(E(S)) <= |S| - 1 on the smaller side: the cut's row, with fewer entries."""
    side = min(side, frozenset(range(n)) - side, key=len)
    return Line(side, 1 - len(side), dict.fromkeys(combinations(sorted(side), 2), -1))


def relax(costs: Costs, deadline: float = inf) -> tuple[Optimum, Vertex | None]:
    """The subtour LP. If the clock passes the deadline, the value is a lower bound and there is no vertex."""
    n, late = len(costs.matrix()[0]), False

    def separate(z: dict[Edge, int], unit: int) -> list[Line]:
        nonlocal late
        if late := time.monotonic() > deadline:
            return []
        used = {e: value for e, value in z.items() if value}
        sides = [frozenset(e) for e, value in used.items() if value > unit]
        sides += components(n, list(used))
        if not sides:
            graph: nx.Graph[int] = nx.Graph([(u, v, {"weight": value}) for (u, v), value in used.items()])
            sides = [frozenset(nx.stoer_wagner(graph)[1][0])]
        return [subtour_line(side, n) for side in sides]

    optimum = solve_lp(dict(costs.items()), degree_lines(costs), separate, maximise=False)
    return optimum, None if late else Vertex._trusted(n, optimum.z)


def subtour_lp(costs: Costs) -> Relaxed:
    """SEP(c) and an optimal vertex, exactly."""
    optimum, x = relax(costs)
    assert x
    return Relaxed(optimum.value, x)


def exact_tour(costs: Costs) -> Walk | None:
    """An optimal tour in integer arithmetic: for few nodes, or for the metric of a sparse graph."""
    if costs.n <= MAX_DYNAMIC:
        return Walk.through(next(best_tours(costs.matrix()[0])))
    graph = sparse_graph(costs, costs.n + MAX_ORDER)
    return Walk.through(list(dict.fromkeys(cheapest_walk(graph).walk.nodes()))) if graph else None
