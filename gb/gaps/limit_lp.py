"""The limit LP, beyond the paper. Its value is 1 over the supremum of Gap⁺ on the family of x (docs/limit-lp.md).

    maximise  Σ μ_w   with  Σ w_e·μ_w ≤ x_e  for each edge e of the support,  μ ≥ 0

This is D OPT^II over the full walks, which are those that use every 1-edge.
"""

from fractions import Fraction
from functools import lru_cache
from itertools import combinations

from gb.arguments import checked
from gb.errors import InputError
from gb.gaps.engine import Lines, Solved, most_weight
from gb.gaps.oracles import ChainOracle, Of, finder_of, name_of
from gb.gaps.packing import Solution
from gb.polytope.bb_move import Moves, ancestor_of, expand, moves_by_edge, new_paths
from gb.polytope.vertex import Point, Vertex
from gb.polytope.weights import Edge, Weights, unchecked
from gb.routes.cheapest_walk import cheapest_walk, signatures_of
from gb.routes.costs import Costs


@checked
def limit_lp(x: Vertex, *, of: Of = cheapest_walk) -> Solution:
    """D OPT^II over the walks that use every 1-edge (docs/limit-lp.md).

    x and `of` are as for `supremum`.

    Examples
    --------
    >>> value, costs, packing = gb.limit_lp(x := gb.three_path())
    >>> value, [str(costs[e]) for e in x.one_edges]
    (Fraction(3, 4), ['1/4', '1/4', '1/4'])
    """
    must_have_supremum("limit_lp", of)
    return solve_limit_lp(x, of).solution()


@lru_cache(maxsize=256)
def solve_limit_lp(x: Point, of: Of) -> Solved:
    return most_weight(Lines(ChainOracle(x, of, full=True)))


def must_have_supremum(function: str, of: Of) -> None:
    """Refuse a structure for which the limit LP is not proved to give the supremum."""
    if not finder_of(of):
        raise InputError(
            f"{function}: a family's supremum is proved only for cheapest_walk and cheapest_two_edge_connected, not "
            f"for {name_of(of)}: gap_plus(x, of=...) gives the ratio of one vertex, and a sweep can add its successors"
        )


@checked
def spread(x: Vertex, costs: Weights, moves: Moves) -> tuple[Vertex, Costs]:
    """Expand x, and share each 1-edge's cost evenly among the edges of its path (docs/limit-lp.md).

    The costs lie on the support of x, and `moves` is as for `expand`.

    Examples
    --------
    >>> x = gb.three_path()
    >>> successor, costs = gb.spread(x, gb.limit_lp(x).costs, {(0, 3): 1})
    >>> costs[0, 6], costs[1, 4]
    (Fraction(1, 8), Fraction(1, 4))
    """
    if costs.n != x.n:
        raise InputError(f"the point has {x.n} nodes, but the costs have {costs.n}")
    successor = expand(x, moves)
    paths = {e: [e] for e in x.edges} | new_paths(x, moves)
    shares = {new: Fraction(costs[e], len(path)) for e, path in paths.items() for new in path}
    return successor, unchecked(Costs, successor.n, shares)


def guaranteed_ratio(x: Vertex, moves: Moves) -> Fraction:
    """A lower bound on Gap⁺ of `expand(x, moves)`: (1 - 2·Σ c_e/(d_e + 1))/L(x)."""
    value, costs, _ = limit_lp(x)
    counts = moves_by_edge(x, moves)
    saved_by_skipping = 2 * sum(Fraction(costs[e], counts.get(e, 0) + 1) for e in x.one_edges)
    return (1 - saved_by_skipping) / value


def three_edge_cut(x: Vertex) -> list[Edge] | None:
    """Three 1-edges of the ancestor of x that form a cut, or None."""
    x = ancestor_of(x)
    if not x.order:
        return None
    through = dict(zip(x.edges, signatures_of(x.edges), strict=True))
    cuts = ([a, b, c] for a, b, c in combinations(x.one_edges, 3) if through[a] ^ through[b] == through[c])
    return next(cuts, None)
