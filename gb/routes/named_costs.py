"""Costs that belong to a named family."""

from gb.polytope.named import donut
from gb.routes.costs import Costs


def donut_costs(q: int) -> Costs:
    """Boyd and Sebő's costs: q on the square edges that run along the ring, 1 elsewhere."""
    return Costs({(u, v): q if value < 1 and v - u == 2 else 1 for (u, v), value in donut(q).items()})
