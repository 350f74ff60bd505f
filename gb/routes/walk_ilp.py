"""The cheapest walk by the paper's ILP (appendix B.1)."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from math import inf
from typing import Any

from gb.arguments import checked
from gb.errors import InputError
from gb.polytope.cuts import components, connects
from gb.polytope.weights import Edge, Weights
from gb.routes.cheapest_walk import MAX_WALK_ORDER, cheapest_walk
from gb.routes.walks import Route, Walk
from gb.solver.ilp import LARGE, solve_ilp
from gb.solver.simplex import Line, equation


def walk_ilp(
    costs: Weights, *, as_printed: bool = False, used: Iterable[Edge] = (), seconds: float = inf
) -> dict[Edge, int]:
    """The passes of an optimum of the appendix's ILP, with every cut.

    As printed it has cuts only for 3 <= |S| <= n - 3, and its answer may be no walk. The edges in `used` get
    a pass at least. When time runs out it raises `OutOfTime`.
    """
    n, edges = costs.n, costs.edges
    lines = [Line(e, 1, {e: 1}) for e in used]
    for v in range(n):  # the variable v is half of node v's degree
        star = {e: 1 for e in edges if v in e}
        lines += equation(v, 0, {**star, v: -2})
        if not as_printed:
            lines.append(Line(v, 1, {v: 1}))

    def separate(z: dict[Any, int], unit: int) -> Iterator[Line]:
        sides = components(n, [e for e in edges if z[e]])
        if as_printed:
            unions = (frozenset().union(*some) for size in (1, 2, 3) for some in combinations(sides, size))
            sides = [side for side in unions if 3 <= len(side) <= n - 3]
        for side in sides:
            yield Line(side, 2, {(u, v): 1 for u, v in edges if (u in side) != (v in side)})

    prices: dict[Any, int] = dict(zip(edges, costs.scaled.numerators, strict=True))
    prices |= dict.fromkeys(range(n), 0)
    upper = {key: 2 if key in edges else n for key in prices}
    z = solve_ilp(prices, upper, lines, separate, seconds=seconds)
    return {e: z[e] for e in edges if z.get(e)}


@checked
def cheapest_walk_ilp(costs: Weights) -> Route:
    """The cheapest walk by the paper's ILP, with every cut (appendix B.1).

    The costs may lie on any connected graph. The walk is checked exactly. That it is the cheapest rests on SCIP's
    branch and bound. But costs above 10⁶, over their common denominator, go to the exact `cheapest_walk` wherever that
    reaches. Elsewhere they may be 10⁹ at most.

    Examples
    --------
    >>> gb.cheapest_walk_ilp(gb.Costs("0-1:2 1-2:3")).cost
    Fraction(10, 1)
    """
    if not connects(costs.n, costs.edges):
        raise InputError("the costs do not connect all nodes")
    if max(costs.scaled.numerators) > LARGE and len(costs.edges) <= costs.n + MAX_WALK_ORDER:
        return cheapest_walk(costs)
    walk = Walk(walk_ilp(costs))
    return Route(costs.dot(walk), walk)
