"""OPT^II (appendix B.1) and its dual (section 5.1). They live on the support of x, and have the value 1/Gap⁺(x).

    OPT^II     minimise  Σ x_e·c_e   with  Σ w_e·c_e ≥ 1    for each walk w on the support,  c ≥ 0
    D OPT^II   maximise  Σ μ_w       with  Σ w_e·μ_w ≤ x_e  for each edge e of the support,  μ ≥ 0

Any other structure may take the place of the walks, and any positive weights that of x.
"""

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from gb.arguments import checked
from gb.errors import InputError
from gb.exact import exact, integers
from gb.gaps.engine import Lines, Solved, most_weight
from gb.gaps.oracles import ChainOracle, Of, edge_by_edge, finder_of, passes_on
from gb.gaps.packing import Solution
from gb.polytope.cuts import connects
from gb.polytope.vertex import Point, Vertex
from gb.polytope.weights import Weights
from gb.routes.cheapest_walk import Pattern, cheapest_walk
from gb.routes.costs import Metric, completion
from gb.solver.lp import solve_lp

AnyWeights = Vertex | Mapping[Any, Any]
LONG_PATH = 20  # nodes; so where Lemma 4 compares OPT^II with its dual, the two share nothing


@checked
def opt_ii(x: AnyWeights, *, of: Of = cheapest_walk) -> Solution:
    """OPT^II: the least c·x over costs on the support under which each walk costs at least 1 (appendix B.1).

    x and `of` are as for `gap_plus`. The packing, divided by its value, is a convex combination that Gap⁺·x dominates.

    Examples
    --------
    >>> value, costs, packing = gb.opt_ii(x := gb.three_path())
    >>> value, costs.dot(x), gb.cheapest_walk(costs).cost
    (Fraction(9, 10), Fraction(9, 10), Fraction(1, 1))
    """
    walks = Lines(edge_by_edge(positive(x), of))
    objective = walks.loads_of_x()
    rows = [*walks.to_start_with(), *walks.of(_along_long_paths(x, of))]
    optimum = solve_lp(objective, rows, walks.too_cheap, maximise=False, guess=walks.guess)
    return Solved(walks, optimum).solution()


def _along_long_paths(x: AnyWeights, of: Of) -> list[Pattern]:
    """The dual's walks, to start from. The search would spend a round on each edge that a long 1-path can lose."""
    if not (isinstance(x, Point) and finder_of(of)) or max(map(len, x.chains)) <= LONG_PATH:
        return []
    packing = solve_dual_opt_ii(x, of).solution().packing
    return [passes_on(x, walk) for walk, _ in packing.walks]


@checked
def dual_opt_ii(x: Vertex) -> Solution:
    """D OPT^II: the most weight on walks of the support that loads no edge above x (section 5.1).

    x may have any number of nodes, and order 16 at most.

    Examples
    --------
    >>> value, costs, packing = gb.dual_opt_ii(x := gb.three_path())
    >>> value, packing.value, packing.fits(x)
    (Fraction(9, 10), Fraction(9, 10), True)
    """
    return solve_dual_opt_ii(x).solution()


def solve_dual_opt_ii(x: Weights, of: Of = cheapest_walk) -> Solved:
    """The dual is the fast one of the two, as it takes each 1-path as a whole. A user's oracle is asked anew."""
    return _remembered(x, of) if finder_of(of) else most_weight(Lines(edge_by_edge(x, of)))


@lru_cache(maxsize=256)
def _remembered(x: Weights, of: Of) -> Solved:
    oracle = ChainOracle(x, of) if isinstance(x, Point) else edge_by_edge(x, of)
    return most_weight(Lines(oracle))


def positive(x: AnyWeights) -> Weights:
    """A point as it is, or the weights of a mapping. Nothing in OPT^II needs them to lie in the polytope."""
    if isinstance(x, Point):
        return x
    for ends, value in x.items():
        if exact(value) <= 0:
            raise InputError(f"edge {ends} has the weight {value}, but each must be positive: leave out an unused edge")
    weights = Weights(x)
    if not connects(weights.n, weights.edges):
        raise InputError(f"the graph of the weights is in pieces: it must connect the nodes 0 to {weights.n - 1}")
    return weights


def worst_metric(x: Vertex) -> Metric:
    """An integer metric with TSP(c)/(c·x) = Gap⁺(x)."""
    return completion(solve_dual_opt_ii(x).costs.integral())


class WholeOptimum(NamedTuple):
    """An optimum in whole numbers: each edge's cost over `scale`, and the walks' passes and weights over `unit`."""

    value: Fraction
    prices: list[int]
    scale: int
    walks: list[tuple[tuple[int, ...], int]]
    unit: int


def whole_optimum(x: Vertex) -> WholeOptimum:
    value, costs, packing = solve_dual_opt_ii(x).solution()
    weights, unit = integers(weight for _, weight in packing.walks)
    passes = [passes_on(x, walk) for walk, _ in packing.walks]
    return WholeOptimum(value, *costs.scaled, list(zip(passes, weights, strict=True)), unit)
