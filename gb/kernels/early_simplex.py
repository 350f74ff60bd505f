"""The limit LP, stopped at the bound: a simplex in floats whose answer is confirmed in integers."""

from typing import NamedTuple

import numpy as np

from gb.kernels import pricing
from gb.kernels.bits import LANES, Array, allocating, copy, is_walk, kernel, members, mix, one_edges, passes, unit_of
from gb.kernels.pricing import EPSILON, CycleSpace, Subgraphs, cost_of

MAX_PIVOTS = 400
SURCHARGE = 0.01  # so much, over x_e, steers pricing away from edges that would fill at once
# Weights and their denominator stay below 2^32, and numerators of x and of the bound below 2^22,
# so no sum or product in `confirmed` passes 2^62.
MAX_WEIGHT = 1 << 32
MAX_TERM = 1 << 22
ONCE_SET, TWICE_SET, WEIGHT = 0, 1, 2  # the columns of a packing: a walk's two sets of edges, and its weight
IDENTITY = np.eye(LANES)


class Tableau(NamedTuple):
    """The revised simplex method's state. Each vector has an entry for each row, and is padded to whole LANES."""

    inverse: Array  # of the basis, transposed
    level: Array  # the values of the basic columns
    costs: Array  # the rows' prices
    column: Array  # the entering column, in terms of the basis


@allocating
def new_tableau(rows: int) -> Tableau:
    width = (rows + LANES - 1) // LANES * LANES
    return Tableau(np.zeros((rows, width)), np.zeros(width), np.zeros(width), np.zeros(width))


@kernel
def confirmed(x: Array, incident: Array, walks: Array, scale: int, p: int, q: int) -> bool:
    """Whether the walks, with weights over `scale`, are a packing of value at least q/p. Integers only."""
    t = unit_of(x, len(incident))
    if not (0 < scale < MAX_WEIGHT and 0 < t < MAX_TERM and 0 < p < MAX_TERM and 0 < q < MAX_TERM):
        return False
    ones, total = one_edges(x, t), 0
    for i in range(len(walks)):
        once, twice, weight = walks[i, ONCE_SET], walks[i, TWICE_SET], walks[i, WEIGHT]
        if weight and not (0 < weight < MAX_WEIGHT and is_walk(once, twice, ones, incident)):
            return False
        total += weight
    for e in range(len(x)):
        load = 0
        for i in range(len(walks)):
            load += passes(walks[i, ONCE_SET], walks[i, TWICE_SET], e) * walks[i, WEIGHT]
        if load * t > x[e, 2] * scale:
            return False
    return total * p >= scale * q


@kernel
def add_multiple(into: Array, factor: float, other: Array) -> None:
    """For vectors whose length is a multiple of LANES."""
    for at in range(0, len(into), LANES):
        mix(into[at:], 1, into[at:], factor, other[at:])


@kernel
def exchange(tableau: Tableau, gain: float) -> int:
    """Take the entering column into the basis, given its reduced cost. Returns its row, or -1 if none limits it."""
    inverse, level, costs, column = tableau
    row, step = -1, np.inf
    for i in range(len(inverse)):
        if column[i] > 1e-7:
            ratio = (level[i] + 1e-11) / column[i]  # among ties this prefers the largest pivot
            if ratio < step:
                row, step = i, ratio
    if row < 0:
        return row
    scale = 1 / column[row]
    step = level[row] * scale
    add_multiple(level, -step, column)
    level[row] = step
    for r in range(len(inverse)):
        factor = inverse[r, row] * scale
        if factor != 0:
            add_multiple(inverse[r], -factor, column)
            inverse[r, row] = factor
            costs[r] += gain * factor
    return row


@kernel
def _gain(once: int, twice: int, costs: Array) -> float:
    return 1 - cost_of(once, costs) - 2 * cost_of(twice, costs)


@kernel
def _rounded(x: Array, incident: Array, walks: Array, level: Array, determinant: float, p: int, q: int) -> int:
    """Give the walks whole weights near their levels. Returns the denominator if they are confirmed, and else 0."""
    # A family that meets the bound exactly needs the basis's own denominator. With slack, rounding down will do.
    to_the_nearest = int(min(determinant, MAX_WEIGHT) + 0.5), 0.5
    downwards = 1 << 24, -1e-3
    for scale, offset in (to_the_nearest, downwards):
        for i in range(len(walks)):
            is_slack = walks[i, ONCE_SET] == walks[i, TWICE_SET] == 0
            walks[i, WEIGHT] = 0 if is_slack else max(int(level[i] * scale + offset), 0)
        if confirmed(x, incident, walks, scale, p, q):
            return scale
    return 0


@kernel
def pack_one(
    x: Array, incident: Array, p: int, q: int, walks: Array, room: tuple[Tableau, CycleSpace, Subgraphs, Array]
) -> int:
    """Pack walks under x to a value of q/p. Returns the weights' denominator, or 0 if it did not.

    `x` has rows (u, v, numerator). `walks` starts as zeros, and gets the walk that is basic in each edge's row.
    """
    tableau, space, subgraphs, surcharge = room
    inverse, level, costs, column = tableau
    t = unit_of(x, len(incident))
    ones = one_edges(x, t)
    level[:] = costs[:] = 0
    for e in range(len(x)):  # the first basis has the slacks
        copy(inverse[e], IDENTITY[e])
        level[e], surcharge[e] = x[e, 2] / t, SURCHARGE * t / x[e, 2]
    pricing.find_cycles(x, space)
    pricing.ban_disconnected(x, ones, space, subgraphs)
    value, determinant = 0.0, float(t)
    for _ in range(MAX_PIVOTS):
        if value * p >= q * (1 - EPSILON):
            break
        slack = 0
        for e in range(len(x)):
            slack = e if costs[e] < costs[slack] else slack
        if costs[slack] < -EPSILON:
            once = twice = 0
            gain = -costs[slack]
            copy(column, inverse[slack])
        else:
            pricing.rank(costs, surcharge, ones, space.signature, subgraphs.ranks)
            once = pricing.best_ranked(subgraphs, space.cycles)
            twice = ones & ~once
            if once < 0 or _gain(once, twice, costs) < 1e-3:  # the quick search has not helped
                once, twice = pricing.cheapest_walk(x, costs, ones, space)
            gain = _gain(once, twice, costs)
            column[:] = 0
            for e in members(once | twice):
                add_multiple(column, passes(once, twice, e), inverse[e])
        row = exchange(tableau, gain)
        if row < 0:
            return 0
        walks[row, ONCE_SET], walks[row, TWICE_SET] = once, twice
        value += gain * level[row]
        determinant *= column[row]
    return _rounded(x, incident, walks, level, determinant, p, q)
