"""The limit LP, stopped at the bound: a simplex in floats whose answer is confirmed in integers."""

import numpy as np

from gb.kernels.bits import LANES, Array, is_walk, kernel, lowest, mix, one_edges, passes, unit_of
from gb.kernels.pricing import EPSILON, ban_disconnected, best_ranked, cheapest_walk, cost_of, cycle_basis, transform

MAX_PIVOTS = 400
HINT = 0.01  # a surcharge of HINT/x_e steers pricing away from edges that would fill at once
# Weights and their denominator stay below 2^32, and numerators of x and of the bound below 2^22,
# so no sum or product in `confirmed` passes 2^62.
MAX_WEIGHT = 1 << 32
MAX_TERM = 1 << 22
ONCE, TWICE, WEIGHT = 0, 1, 2  # the columns of a packing: a walk's two sets of edges, and its weight
IDENTITY = np.eye(LANES + 4, LANES)


@kernel
def confirmed(x: Array, incident: Array, walks: Array, scale: int, p: int, q: int) -> bool:
    """Whether the walks, with weights over `scale`, are a packing of value at least q/p. Integers only."""
    t = unit_of(x, len(incident))
    if not (0 < scale < MAX_WEIGHT and 0 < t < MAX_TERM and 0 < p < MAX_TERM and 0 < q < MAX_TERM):
        return False
    ones, total = one_edges(x, t), 0
    for i in range(len(walks)):
        weight = walks[i, WEIGHT]
        if weight and not (0 < weight < MAX_WEIGHT and is_walk(walks[i, ONCE], walks[i, TWICE], ones, incident)):
            return False
        total += weight
    for e in range(len(x)):
        load = 0
        for i in range(len(walks)):
            load += passes(walks[i, ONCE], walks[i, TWICE], e) * walks[i, WEIGHT]
        if load * t > x[e, 2] * scale:
            return False
    return total * p >= scale * q


@kernel
def add_multiple(into: Array, factor: float, other: Array) -> None:
    """For vectors whose length is a multiple of LANES."""
    for at in range(0, len(into), LANES):
        mix(into[at:], 1, into[at:], factor, other[at:])


@kernel
def exchange(inverse: Array, level: Array, costs: Array, column: Array, m: int, gain: float) -> int:
    """One pivot on the transposed basis inverse. Returns the row that left, or -1."""
    row, step = -1, np.inf
    for i in range(m):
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
    for e in range(m):
        factor = inverse[e, row] * scale
        if factor != 0:
            add_multiple(inverse[e], -factor, column)
            inverse[e, row] = factor
            costs[e] += gain * factor
    return row


@kernel
def pack_one(x: Array, incident: Array, p: int, q: int, walks: Array, scratch: tuple[Array, ...]) -> int:
    """Pack walks under x to a value of q/p. Returns the weights' denominator, or 0 if it did not.

    `x` has rows (u, v, numerator).
    """
    n, m = len(incident), len(x)
    work, reals, table, ranks, bias, words = scratch
    level, costs, column, hint = reals[LANES], reals[LANES + 1], reals[LANES + 2], reals[LANES + 3]
    signature = work[3, :m]
    rank = cycle_basis(x, n, work[2], signature, work)
    cycles, bias = work[2, :rank], bias[: 1 << rank]
    table = table[: max(len(bias) // LANES, 1)]
    t = unit_of(x, n)
    ones = one_edges(x, t)
    for e in range(LANES + 4):
        mix(reals[e], 1, IDENTITY[e], 0, IDENTITY[e])
    for e in range(m):
        level[e], hint[e] = x[e, 2] / t, HINT * t / x[e, 2]
        walks[e, ONCE] = walks[e, TWICE] = 0
    ban_disconnected(x, n, ones, signature, bias, words)
    value, determinant = 0.0, float(t)
    for _ in range(MAX_PIVOTS):
        if value * p >= q * (1 - EPSILON):
            break
        slack = 0
        for e in range(m):
            slack = e if costs[e] < costs[slack] else slack
        once = twice = 0
        if costs[slack] < -EPSILON:
            entering, gain = 1 << slack, -costs[slack]
        else:
            transform(costs, hint, ones, signature, table)
            once = best_ranked(ranks, bias, cycles)
            twice = ones & ~once
            if once < 0 or cost_of(once, costs) + 2 * cost_of(twice, costs) > 1 - 1e-3:
                once, twice = cheapest_walk(x, n, costs, ones, cycles, work)
            entering, gain = once | twice, 1 - cost_of(once, costs) - 2 * cost_of(twice, costs)
        for i in range(LANES):
            column[i] = 0
        while entering:
            e = lowest(entering)
            entering &= entering - 1
            add_multiple(column, 1 + (twice >> e & 1), reals[e])
        row = exchange(reals, level, costs, column, m, gain)
        if row < 0:
            return 0
        walks[row, ONCE], walks[row, TWICE] = once, twice
        value += gain * level[row]
        determinant *= column[row]
    # A family that meets the bound exactly needs the basis's own denominator. With slack, rounding down will do.
    for scale, offset in ((int(min(determinant, MAX_WEIGHT) + 0.5), 0.5), (1 << 24, -1e-3)):
        for i in range(m):
            used = (walks[i, ONCE] | walks[i, TWICE]) != 0
            walks[i, WEIGHT] = max(int(level[i] * scale + offset), 0) if used else 0
        if confirmed(x, incident, walks, scale, p, q):
            return scale
    return 0
