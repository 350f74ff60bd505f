"""What the LPs on K_n share: the lines of triangles and tours, and the search for violated ones."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

import numpy as np

from gb.errors import LimitError
from gb.gaps.packing import Packing, Solution, Triangle
from gb.polytope.cuts import edges_of
from gb.polytope.vertex import Vertex
from gb.polytope.weights import Edge, edge, pairs, unchecked
from gb.routes.cheapest_walk import WalkFinder
from gb.routes.costs import Costs, Matrix, Metric, completion, shortest_paths
from gb.routes.held_karp import MAX_TOUR_NODES, best_tours
from gb.routes.walks import Walk
from gb.solver.lp import solve_lp
from gb.solver.simplex import Line, Optimum

SMOOTHING = 0.75  # guesses follow a running mean of the prices, which swing widely
SCALE = 1 << 12  # rounded to this, prices fit the dynamic program's 16-bit version
Passes = dict[Edge, int]


def check_nodes(x: Vertex) -> None:
    if x.n > MAX_TOUR_NODES:
        raise LimitError(f"the LPs over tours take up to {MAX_TOUR_NODES} nodes, not {x.n}")


def on_all_pairs(x: Vertex) -> dict[Any, Any]:
    check_nodes(x)
    return dict.fromkeys(pairs(x.n), 0) | dict(x.items())


@cache
def triangle_line(i: int, j: int, k: int) -> Line:
    """c_ik + c_jk - c_ij >= 0, which is the column of λ_ijk."""
    return Line((*edge(i, j), k), 0, {edge(i, j): -1, edge(i, k): 1, edge(j, k): 1})


def route_line(passes: Passes) -> Line:
    """This tour or walk costs at least 1, which is the column of its μ."""
    return Line(frozenset(passes.items()), 1, passes)


def cheap_tours(matrix: Matrix) -> Iterator[Passes]:
    """The cheapest tour and some others, best first. One often comes twice, once in each direction."""
    tours = {frozenset(edges_of([*tour, tour[0]])): None for tour in best_tours(matrix)}
    return (dict.fromkeys(tour, 1) for tour in tours)


def solution_on_all_pairs(optimum: Optimum, costs: Metric) -> Solution:
    triangles = tuple((name, weight) for name, weight in optimum.y.items() if isinstance(name, tuple))
    routes = {name: weight for name, weight in optimum.y.items() if isinstance(name, frozenset)}
    walks = [(unchecked(Walk, costs.n, dict(name)), weight) for name, weight in routes.items()]
    for walk, _ in walks:
        WalkFinder.check(costs.n, dict(walk.items()))
    return Solution(optimum.value, costs, Packing(walks, triangles))


class TourSearch:
    """Tours are priced under the shortest-path metric of the support's costs, which saves most of the rounds.

    That metric makes x no dearer. So if no tour is too cheap under it, it is optimal. If one is, then the tour's row
    is violated, or that of a triangle along one of the shortest paths that the tour takes.
    """

    def __init__(self, x: Vertex) -> None:
        self.x = x
        self.mean = np.array([float(1 / (x[e] * len(x.edges))) for e in x.edges])

    def solve(self, *, maximise: bool) -> Solution:
        """OPT⁺ by adding rows, or its dual by adding columns."""
        values = on_all_pairs(self.x)
        optimum = solve_lp(values, [], self.violated, maximise=maximise, guess=self.guess_by_smoothing, together=True)
        on_support = unchecked(Costs, self.x.n, {e: optimum.z[e] for e in self.x.edges})
        return solution_on_all_pairs(optimum, completion(on_support))

    def violated(self, z: dict[Any, int], unit: int) -> list[Line]:
        """Tours with their triangles, among them a line that z/unit violates if its metric is not feasible."""
        return self._below([z[e] for e in self.x.edges], z, unit)

    def guess_by_smoothing(self, z: dict[Any, int], unit: int) -> list[Line]:
        """For a float solution: the tours that are best under the running mean, or else under its own prices."""
        prices, limit = np.array([z[e] for e in self.x.edges]) / unit, unit - unit // SCALE
        self.mean += (prices - self.mean) * (1 - SMOOTHING)
        smoothed, own = (np.array([self.mean, prices]) * SCALE).astype(int).tolist()
        return self._below(smoothed, z, limit) or self._below(own, z, limit)

    def _route(self, tour: Passes, before: list[list[int]]) -> Passes:
        return tour

    def _below(self, lengths: list[int], z: dict[Any, int], limit: int) -> list[Line]:
        """The tours that are best under the lengths, with their triangles, from the first that is too cheap on."""
        metric, predecessors = shortest_paths(self.x.n, self.x.edges, lengths)
        before = predecessors.tolist()  # before[u][v] is the node before v on the way from u
        lines = list[Line]()
        known = set[Triangle]()
        for tour in cheap_tours(metric):
            passes = self._route(tour, before)
            cost, triangles = _along_shortest_paths(passes.items(), before, z)
            if lines or cost < limit:
                lines.append(route_line(passes))
                lines += [triangle_line(*each) for each in triangles if each not in known]
                known.update(triangles)
        return lines


class WalkSearch(TourSearch):
    """The same for walks on K_n. By Lemma 6 none is cheaper than the best tour, so each is made from a tour."""

    def _route(self, tour: Passes, before: list[list[int]]) -> Passes:
        """Each second edge of the tour gives way to its shortest path."""
        passes: Passes = {}
        for i, (u, v) in enumerate(sorted(tour)):
            while v != u:
                k = before[u][v] if i % 2 else u
                passes[edge(k, v)] = passes.get(edge(k, v), 0) % 2 + 1  # a third pass drops out with the second
                v = k
        return passes


def _along_shortest_paths(
    passes: Iterable[tuple[Edge, int]], before: list[list[int]], z: dict[Any, int]
) -> tuple[int, list[Triangle]]:
    """A route's cost under z if each edge gives way to its shortest path, and the triangles of those detours."""
    cost, triangles = 0, []
    for (u, v), count in passes:
        while (k := before[u][v]) != u:
            triangles.append((u, v, k))
            cost += count * z[(k, v) if k < v else (v, k)]
            v = k
        cost += count * z[(u, v) if u < v else (v, u)]
    return cost, triangles
