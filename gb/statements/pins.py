"""Each value of a vertex, pinned from both sides: costs show that it is no lower, and a packing that it is no higher.

The witnesses come from the LPs, where `Oracle.check` has held each walk against the definition. A packing is judged by
its mean load along each 1-path: to permute a path's edges turns walks into walks, so that load can be made even.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import repeat
from operator import mul

from gb.exact import Number, integers
from gb.gaps.gap_bounding import gap_bounding
from gb.gaps.limit_lp import solve_limit_lp
from gb.gaps.opt_ii import solve_dual_opt_ii
from gb.gaps.packing import Packing
from gb.gaps.tight_cut_lp import solve_tight_cut_lp
from gb.polytope.bb_move import ancestor_edges, ancestor_of
from gb.polytope.cuts import edges_of
from gb.polytope.tight_sets import tight_cuts
from gb.polytope.vertex import Vertex
from gb.polytope.weights import Edge
from gb.routes.cheapest_walk import ONCE, SKIPPED, WalkFinder, cheapest_walk
from gb.routes.costs import Costs, completion
from gb.routes.tsp import tsp
from gb.solver.lp import solve_lp
from gb.solver.simplex import Line
from gb.statements.verdict import Check, true

MAX_NODES_BY_TOURS = 13


def attains(x: Vertex, worst: Costs, value: Fraction, name: str) -> Check:
    """The ratio of these costs is the value. On few nodes the TSP comes from tours, which no LP on walks sees."""
    costs = worst.integral()
    cheapest = tsp(completion(costs)) if x.n <= MAX_NODES_BY_TOURS else cheapest_walk(costs)
    return Check(f"TSP(c)/(c·x) = {name} for the worst c", cheapest.cost / costs.dot(x), "==", value)


def _mean_loads(x: Vertex, mu: Packing) -> dict[Edge, Fraction]:
    """For each edge of the ancestor, the mean load on the edges that it stands for."""
    weights, unit = integers(weight for _, weight in mu.walks)
    walks = [dict(walk.items()) for walk, _ in mu.walks]
    loads = {}
    for e, path in ancestor_edges(x).items():
        passes = [sum(map(walk.get, path, repeat(0))) for walk in walks]
        loads[e] = Fraction(sum(map(mul, passes, weights)), unit * len(path))
    return loads


def _fits(x: Vertex, mu: Packing) -> bool:
    ancestor = ancestor_of(x)
    return all(load <= ancestor[e] for e, load in _mean_loads(x, mu).items())


def _least_price(x: Vertex, prices: Sequence[Number], tolls: Sequence[Number]) -> Fraction:
    """The least price of a walk on x, given a price and a toll for each chain.

    A walk pays the price for each pass over an edge. It pays the toll once if it passes the chain once, and else twice.
    """
    finder = WalkFinder(x)
    whole, unit = integers([*prices, *tolls])
    per_edge, per_chain = whole[: len(prices)], whole[len(prices) :]
    once = [len(path) * price + toll for path, price, toll in zip(finder.paths, per_edge, per_chain, strict=True)]
    (pattern,) = finder.patterns([-cost for cost in once], [2 * price for price in per_edge], 1)
    paid = sum(cost if use == ONCE else 2 * cost for use, cost in zip(pattern, once, strict=True))
    saved = sum(2 * price for use, price in zip(pattern, per_edge, strict=True) if use == SKIPPED)
    return Fraction(paid - saved, unit)


def pin_gap(x: Vertex, value: Fraction) -> list[Check]:
    """Costs for which x is optimal, and a packing that fits each tight cut. The cuts are listed apart from the LP."""
    lp = solve_tight_cut_lp(x)
    ancestor = ancestor_of(x)
    paths = ancestor_edges(x)
    cuts = [ancestor.cut([v for v in range(ancestor.n) if side >> v & 1]) for side in tight_cuts(ancestor)]
    cuts += [(e, e) for e, path in paths.items() if len(path) > 1]  # any two edges of a 1-path
    costs = lp.costs.integral()
    # If y on these cuts stays within the costs, then each point of the polytope costs at least 2·Σ y.
    room = {e: len(path) * min(costs[each] for each in path) for e, path in paths.items()}
    y = solve_lp(room, [Line(cut, 2, Counter(cut)) for cut in cuts], lambda *_: (), maximise=True)
    mu = lp.folded(lp.optimum.y)
    loads = _mean_loads(x, mu)
    return [
        attains(x, costs, value, "Gap"),
        Check("x is optimal for that c: 2·Σ y_S = c·x", y.value, "==", costs.dot(x)),
        true("the μ of Gap fits each tight cut", all(sum(loads[e] for e in cut) <= 2 for cut in cuts)),
        Check("Gap = 1/value of that μ", value, "==", 1 / mu.value),
    ]


def pin_gb(x: Vertex, gap_plus: Fraction, bound: Fraction) -> list[Check]:
    """Costs and μ pin Gap⁺. μ and the dual of the second LP pin C*, which is to be the least of any optimal μ."""
    run = gap_bounding(x)
    mu, prices, tolls = run.witnesses()
    c_star = max((mu.constant((path[0], path[1])) for path in x.one_paths), default=Fraction(0))
    # An optimal μ pays the least price on each walk. It pays at most c·x in prices, and Σ toll·C(x, e) in tolls.
    loads_of_x = [x[chain[0], chain[1]] * (len(chain) - 1) for chain in x.chains]
    price_of_x = sum(map(mul, prices, loads_of_x))
    least_c_star = (mu.value * _least_price(x, prices, tolls) - price_of_x) / max(sum(tolls), 1)
    return [
        Check("GB = max(1, C*)·Gap⁺", bound, "==", max(Fraction(1), c_star) * gap_plus),
        Check("C* = the largest C(x, e) of μ", run.c_star, "==", c_star),
        Check("C* = the least that an optimal μ can have", c_star, "==", least_c_star),
        true("the μ of GB fits", _fits(x, mu)),
        Check("Gap⁺ = 1/value of that μ", gap_plus, "==", 1 / mu.value),
        attains(x, solve_dual_opt_ii(x).costs, gap_plus, "Gap⁺"),
    ]


def pin_supremum(x: Vertex, value: Fraction) -> list[Check]:
    """Costs with their cheapest full walk, and a packing of full walks: those that use every 1-edge."""
    lp = solve_limit_lp(x, cheapest_walk)
    costs = lp.costs.integral()
    mu = lp.folded(lp.optimum.y)
    # A full walk saves nothing by skipping a 1-path, so the cost of such a path is a toll.
    prices, tolls = list[Number](), list[Number]()
    for path in map(edges_of, x.chains):
        cost = sum(costs[e] for e in path)
        prices.append(cost if x[path[0]] < 1 else 0)
        tolls.append(cost if x[path[0]] == 1 else 0)
    ratio = _least_price(x, prices, tolls) / costs.dot(x)
    are_full = all(set(walk).issuperset(x.one_edges) for walk, _ in mu.walks)
    return [
        Check("cheapest full walk/(c·x) = supremum for the worst c", ratio, "==", value),
        true("the limit LP's μ has only full walks, and fits", are_full and _fits(x, mu)),
        Check("supremum = 1/value of that μ", value, "==", 1 / mu.value),
    ]
