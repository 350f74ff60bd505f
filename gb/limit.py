"""What the limit LP's two witnesses give: packings for whole families, and bad instances."""

from collections.abc import Mapping
from fractions import Fraction
from math import floor
from typing import NamedTuple

from gb.bounding import Bounding
from gb.cuts import crossing, light_cuts
from gb.errors import InputError
from gb.family import ancestor_edges, ancestor_of, expand, new_paths
from gb.metric import Costs, Metric, completion
from gb.packing import Packing
from gb.tour_search import tsp_and_cost
from gb.vertex import Vertex
from gb.walk_lps import limit_lp, solved
from gb.walks import Walk
from gb.weights import Edge, Number

MAX_REFUTATION_NODES = 500


class Refutation(NamedTuple):
    """Moves on the 1-edges of `ancestor`, over which its `costs` are spread to pass a bound.

    `instance` is that successor with integer costs, and `ratio` its exact TSP(c)/(c·x). Past the
    limit on nodes there is no instance, and `ratio` is a lower bound.
    """

    ancestor: Vertex
    costs: Costs
    moves: dict[Edge, int]
    ratio: Fraction
    instance: tuple[Vertex, Costs] | None


def spread(x: Vertex, costs: Costs, moves: Mapping[Edge, int]) -> tuple[Vertex, Costs]:
    """Expand x, and share each 1-edge's cost evenly among the edges of its path."""
    successor, paths = expand(x, moves), {e: [e] for e in x.edges} | new_paths(x, moves)
    shares = {new: Fraction(costs[e], len(path)) for e, path in paths.items() for new in path}
    return successor, Costs._trusted(successor.n, shares)


def worst_metric(x: Vertex) -> Metric:
    """An integer metric with TSP(c)/(c·x) = Gap⁺(x)."""
    return completion(solved(x, False).costs.integral())


def guaranteed_ratio(x: Vertex, moves: Mapping[Edge, int]) -> Fraction:
    """A lower bound on Gap⁺ of `expand(x, moves)`: (1 - 2·Σ c_e/(d_e + 1))/L(x)."""
    value, costs, _ = limit_lp(x)
    return (1 - 2 * sum(Fraction(costs[e], moves.get(e, 0) + 1) for e in x.one_edges)) / value


def refute(x: Vertex, bound: Number, max_nodes: int = MAX_REFUTATION_NODES) -> Refutation:
    """A member of the family of x and a metric with TSP(c)/(c·x) > bound."""
    x = ancestor_of(x)
    value, costs, _ = limit_lp(x)
    if bound * value >= 1:
        raise InputError(f"the family's supremum {1 / value} does not exceed {bound}")
    paid = [e for e in x.one_edges if costs[e]]
    enough = floor(2 * sum(costs[e] for e in paid) / (1 - bound * value))
    for count in range(min(enough, (max_nodes - x.n) // max(len(paid), 1)) + 1):
        moves = dict.fromkeys(paid, count)
        successor, shares = spread(x, costs, moves)
        route, relaxed = tsp_and_cost(successor, shares)
        if route.cost > bound * relaxed:
            return Refutation(x, costs, moves, route.cost / relaxed, (successor, shares.integral()))
    moves = dict.fromkeys(paid, enough)
    return Refutation(x, costs, moves, guaranteed_ratio(x, moves), None)


def family_packing(run: Bounding) -> Packing:
    """The packing of value 1/GB that a run gives on its ancestor, in which each walk uses every 1-edge."""
    paths, walks = ancestor_edges(run.x), []
    for walk, weight in run.packing.walks:
        passes = {e: walk[path[0]] or (2 if run.x[path[0]] == 1 else 0) for e, path in paths.items()}
        walks.append((Walk._trusted(len(paths) - run.x.order, passes), weight * run.gap_plus / run.bound))
    return Packing.of(walks)


def three_edge_cut(x: Vertex) -> list[Edge] | None:
    """Three 1-edges of the ancestor of x that form a cut, or None."""
    x = ancestor_of(x)
    # Fractional edges get a weight that no such cut can afford.
    weights = [1 if value == 1 else 4 for value in x.values()]
    for side, weight in light_cuts(x.edges, weights, 3):
        if weight == 3:
            return [e for e, crosses in zip(x.edges, crossing(x.edges, side), strict=True) if crosses]
    return None
