"""Instances that refute a bound, from the limit LP's costs."""

from fractions import Fraction
from math import floor
from typing import NamedTuple

from gb.arguments import checked
from gb.errors import InputError
from gb.exact import Number, Ratio
from gb.gaps.limit_lp import guaranteed_ratio, limit_lp, spread
from gb.polytope.bb_move import ancestor_of
from gb.polytope.vertex import Vertex
from gb.polytope.weights import Edge
from gb.routes.costs import Costs
from gb.routes.tsp import tsp_and_cost

MAX_REFUTATION_NODES = 500


class Refutation(NamedTuple):
    """Moves on the 1-edges of `ancestor`, over which its `costs` are spread to pass a bound.

    `instance` is that successor with integer costs, and `ratio` its exact TSP(c)/(c·x). Past the limit on nodes there
    is no instance, and `ratio` is a lower bound.

    Examples
    --------
    >>> gb.refute(gb.three_path(), "6/5").moves
    {(0, 3): 5, (1, 4): 5, (2, 5): 5}
    """

    ancestor: Vertex
    costs: Costs
    moves: dict[Edge, int]
    ratio: Fraction
    instance: tuple[Vertex, Costs] | None


@checked
def refute(x: Vertex, bound: Number, max_nodes: int = MAX_REFUTATION_NODES) -> Refutation:
    """A member of the family of x and a metric with TSP(c)/(c·x) > bound (docs/limit-lp.md).

    x may have any number of nodes, and order 16 at most.

    Parameters
    ----------
    bound
        It must be below the family's supremum.
    max_nodes
        Past this, only the lengths of the paths are given.

    Examples
    --------
    >>> found = gb.refute(gb.three_path(), "6/5")
    >>> successor, costs = found.instance
    >>> successor.n, found.ratio
    (21, Fraction(11, 9))
    """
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
            return Refutation(x, costs, moves, Ratio(route.cost / relaxed), (successor, shares.integral()))
    moves = dict.fromkeys(paid, enough)
    return Refutation(x, costs, moves, Ratio(guaranteed_ratio(x, moves)), None)
