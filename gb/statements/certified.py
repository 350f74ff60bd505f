"""The duals agree, from one LP and two witnesses that are checked on K_n. docs/limit-lp.md has the argument."""

from fractions import Fraction
from operator import mul

import numpy as np

from gb.gaps.packing import Packing, Triangle, lazy_packing, skip_repeats
from gb.gaps.tours import check_nodes
from gb.gaps.values import witnessed_opt_ii
from gb.polytope.vertex import Vertex
from gb.polytope.weights import pairs, unchecked
from gb.routes.costs import Metric, broken_triangle, distance_matrix
from gb.routes.held_karp import best_tours
from gb.routes.walks import Walk, circuit
from gb.statements.verdict import Check, Verdict, statement, true, verdict

_Tours = list[tuple[list[int], list[Triangle], int]]  # each tour's nodes, the triangles of its shortcuts, its weight


def _overloaded(x: Vertex, tours: _Tours, unit: int) -> int:
    """On how many pairs of nodes the tours and the triangles, with weights over `unit`, exceed x."""
    load = [[0] * x.n for _ in range(x.n)]
    for tour, triangles, weight in tours:
        before = tour[-1]
        for node in tour:
            load[before][node] += weight
            before = node
        for i, j, k in triangles:
            load[i][j] -= weight
            load[i][k] += weight
            load[j][k] += weight
    values, x_unit = x.scaled
    room = dict(zip(x.edges, values, strict=True))
    return sum([(load[u][v] + load[v][u]) * x_unit > room.get((u, v), 0) * unit for u, v in pairs(x.n)])


def _packing(tours: _Tours, unit: int) -> Packing:
    return Packing.of(
        ((Walk.through(tour), Fraction(weight, unit)) for tour, _, weight in tours),
        ((triangle, Fraction(weight, unit)) for _, triangles, weight in tours for triangle in triangles),
    )


@statement
def duals_certified(x: Vertex) -> Verdict:
    """Lemma 4: OPT⁺ = D OPT⁺ = OPT^II, from a solution of each of the first two that has the value of the third.

    x may have up to 20 nodes. The witness has the two solutions, with whole costs.

    Examples
    --------
    >>> gb.statements.duals_certified(gb.three_path(1, 2, 3))
    <duals_certified holds: c·x = OPT^II: 20/23 == 20/23>
    """
    check_nodes(x)
    value, prices, scale, walks, unit = witnessed_opt_ii(x)
    matrix = distance_matrix(x.n, x.edges, prices)
    circuits = [(circuit(x.n, zip(x.edges, passes, strict=True)), weight) for passes, weight in walks]
    tours = [(*skip_repeats(nodes), weight) for nodes, weight in circuits]
    # From here on, nothing rests on where the two came from.
    costs = matrix.tolist()
    nodes = list(range(x.n))
    best = best_tours(matrix)[0]
    cheapest = sum(costs[best[i - 1]][best[i]] for i in nodes)
    values, x_unit = x.scaled
    is_metric = matrix.min() >= 0 and np.array_equal(matrix, matrix.T) and not broken_triangle(matrix)
    paid = sum(map(mul, values, [costs[u][v] for u, v in x.edges]))
    are_tours = all(
        weight >= 0 and sorted(tour) == nodes and all(len(set(triangle)) == 3 for triangle in triangles)
        for tour, triangles, weight in [*tours, (best, [], 0)]
    )
    return verdict(
        Check("c·x = OPT^II", Fraction(paid, scale * x_unit), "==", value),
        true("the costs are metric", is_metric),
        Check("cost of the cheapest tour", Fraction(cheapest, scale), "==", 1),
        Check("weight of the tours = OPT^II", Fraction(sum(weight for *_, weight in tours), unit), "==", value),
        true("they are tours and triangles, with no negative weight", are_tours),
        Check("pairs that are loaded above x", _overloaded(x, tours, unit), "==", 0),
        costs=unchecked(Metric, x.n, {(u, v): costs[u][v] for u, v in pairs(x.n)}),
        packing=lazy_packing(lambda: _packing(tours, unit)),
    )
