"""The packing LP to optimality: a simplex in floats, with both witnesses confirmed in integers.

The counterpart is `gb.gaps.engine`. `optimum` takes three steps: it pivots, turns the floats into fractions, and
confirms those. For the least C*, each 1-path gets one more row, C(x, e) + D <= 2, and D counts 1/TIE_BREAK.
"""

from typing import NamedTuple

import numpy as np

from gb.kernels.bits import LANES, Array, allocating, index_graph, is_walk, kernel, lowest, one_edges, passes, spans
from gb.kernels.cache import entry
from gb.kernels.cores import BLOCK, Blocks, cheapest, connect, cores
from gb.kernels.early_simplex import ONCE, TWICE, WEIGHT, add_multiple, exchange
from gb.kernels.pricing import EPSILON

MAX_PIVOTS = 3000
PRICE_UNIT = 1 << 23  # float prices are rounded to multiples of 1/PRICE_UNIT
BLOCKS_A_PIVOT = 2  # so few are priced, until they give nothing
# With at most 48 chains and these limits, no sum of products passes 2^62.
MAX_ROWS, MAX_ENTRY, MAX_ROOM, MAX_WITNESS = 256, 1 << 12, 1 << 24, 1 << 29
SMOOTHING = 0.7  # pricing at a running mean of the prices, which swing widely, halves the pivots
TIE_BREAK = 256
NUMERATOR, LENGTH = 2, 3  # the columns of `chains` after its two ends
ROW, CHAIN, FOR_SKIP, FOR_ONCE, FOR_TWICE = range(5)  # the columns of `entries`
LEVEL, COSTS, COLUMN, CENTRE, LOADS = range(5)  # the rows of `vectors`
NO_ROW, FAILED = -1, -2


class Rows(NamedTuple):
    entries: Array  # each has a row, a chain, and what a skip, one pass and two passes of that chain add to the row
    room: Array  # the rows' limits, over the denominator t of x
    ties: int  # so many of the last rows hold D


class Basis(NamedTuple):
    found: Array  # for each row, the structure that is basic in it, and in the end its weight
    inverse: Array  # transposed
    vectors: Array  # the basic values, the rows' prices, the entering column, the prices' running mean, and loads
    z: Array  # the rows' prices in integers
    prices: Array  # what a skip, one pass and two passes of each chain cost under z


@allocating
def rows_of(chains: Array, t: int, factors: Array, tied: int) -> Rows:
    """The rows `factors`, and then those of C(x, e) for the chains in the set `tied`."""
    m, count, rows = len(chains), 0, len(factors)
    entries, room = np.zeros(((rows + 1) * m, 5), np.int64), np.zeros((1, rows + m), np.int64)[0]
    for e in range(m):
        for r in range(len(factors)):
            if factors[r, e]:
                once, new = factors[r, e] * chains[e, LENGTH], entries[count]
                new[ROW], new[CHAIN] = r, e
                new[FOR_SKIP], new[FOR_ONCE], new[FOR_TWICE] = 2 * (once - factors[r, e]), once, 2 * once
                room[r] += once * chains[e, NUMERATOR]
                count += 1
        if tied >> e & 1:
            new = entries[count]
            new[ROW], new[CHAIN] = rows, e
            new[FOR_SKIP], new[FOR_ONCE], new[FOR_TWICE] = 2, 1, 2
            room[rows] = 2 * t
            count, rows = count + 1, rows + 1
    return Rows(entries[:count], room[:rows], rows - len(factors))


@kernel
def load(entries: Array, k: int, once: int, twice: int) -> int:
    return int(entries[k, FOR_SKIP + passes(once, twice, entries[k, CHAIN])])


@kernel
def price(entries: Array, z: Array, prices: Array) -> bool:
    """Fill in the chains' prices, when row r costs z[r]. False if they are too large."""
    total = 0
    for use in range(3):
        for e in range(prices.shape[1]):
            prices[use, e] = 0
    for k in range(len(entries)):
        for use in range(3):
            prices[use, entries[k, CHAIN]] += z[entries[k, ROW]] * entries[k, FOR_SKIP + use]
        total += z[entries[k, ROW]] * entries[k, FOR_TWICE]
    return total < (1 << 31) - 1


@kernel
def is_two_edge_connected(once: int, twice: int, keep: int, incident: Array) -> bool:
    """From the definition, and not from the cores: it connects all nodes, also without any edge that it has once."""
    used, rest = once | twice, once
    sound = not (once & twice or keep & ~used) and spans(used, incident)
    while rest and sound:
        sound = spans(used ^ 1 << lowest(rest), incident)
        rest &= rest - 1
    return sound


@kernel
def denominator(value: float) -> int:
    """That of the first convergent of its continued fraction that is as near as floats allow. It is only a guess."""
    rest, before, last = value - np.floor(value), 0.0, 1.0
    while abs(value * last - np.floor(value * last + 0.5)) > 1e-7 + 1e-11 * value * last and last < MAX_WITNESS:
        rest = 1 / rest
        before, last = last, np.floor(rest) * last + before
        rest -= np.floor(rest)
    return int(min(last, MAX_WITNESS))


@kernel
def is_optimal(lp: Rows, found: Array, spare: int, z: Array, scale: int, used: Array) -> bool:
    """Whether the weights and D = `spare`, over scale·t, fit the rows and have the value of z over `scale`."""
    entries, room, ties = lp
    primal = dual = paid = 0
    for r in range(len(room)):
        used[r] = spare * (r >= len(room) - ties)
    for i in range(len(found)):
        if not 0 <= found[i, WEIGHT] < MAX_WITNESS:
            return False
        primal += found[i, WEIGHT]
        for k in range(len(entries) if found[i, WEIGHT] else 0):
            used[entries[k, ROW]] += found[i, WEIGHT] * load(entries, k, found[i, ONCE], found[i, TWICE])
    for r in range(len(room)):
        if used[r] > room[r] * scale or not 0 <= z[r] < MAX_WITNESS:
            return False
        dual += room[r] * z[r]
        paid += z[r] * (r >= len(room) - ties)
    if not (0 < scale < MAX_WITNESS and 0 <= spare < MAX_WITNESS and 0 <= dual - primal < MAX_WITNESS):
        return False
    return (dual - primal) * TIE_BREAK == spare and (paid * TIE_BREAK >= scale if ties else not spare)


@kernel
def pivot_to_optimum(chains: Array, keep: int, lp: Rows, basis: Basis, blocks: Blocks) -> int:
    """Returns the row in which D is basic, or NO_ROW, or FAILED.

    Any structure with a gain will do for a pivot, so the search for one goes in stages of rising effort: a few blocks
    at the running mean of the prices, all blocks at the true prices, and those again with new forests.
    """
    entries, _, ties = lp
    found, inverse, vectors, z, prices = basis
    level, costs, column = vectors[LEVEL], vectors[COSTS], vectors[COLUMN]
    centre, loads = vectors[CENTRE], vectors[LOADS]
    rows, count = len(found), len(blocks.member)
    stage, place, is_first = 0, NO_ROW, True
    for turn in range(MAX_PIVOTS):
        slack = once = twice = 0
        paid = 0.0
        for r in range(rows):
            slack = r if costs[r] < costs[slack] else slack
            paid += costs[r] * (r >= rows - ties)
            loads[r] = 0
        is_spare = ties > 0 and costs[slack] >= -EPSILON and paid < 1 / TIE_BREAK - EPSILON
        if costs[slack] < -EPSILON:
            gain, loads[slack] = 0.0, 1
        elif is_spare:
            gain = 1 / TIE_BREAK
            for r in range(rows - ties, rows):
                loads[r] = 1
        else:
            for r in range(rows):
                centre[r] += (1 if stage else 1 - SMOOTHING) * (min(max(costs[r], 0.0), 2.0) - centre[r])
                z[r] = int(centre[r] * PRICE_UNIT + 0.5)
            price(entries, z, prices)
            if (stage == 2 or is_first) and not connect(chains, keep, prices, blocks, is_first):
                return place
            is_first = False
            first = 0 if stage else turn * BLOCKS_A_PIVOT % count
            _, once, twice = cheapest(prices, blocks, first, count if stage else first + BLOCKS_A_PIVOT)
            gain = 1.0
            for k in range(len(entries)):
                loads[entries[k, ROW]] += load(entries, k, once, twice)
        for r in range(rows):
            gain -= loads[r] * costs[r]
        if once | twice:
            stage = stage + 1 if gain < 1e-7 else 0
            if stage == 3:
                return place
            if stage:
                continue
        for r in range(len(column)):
            column[r] = 0
        for r in range(rows):
            if loads[r]:
                add_multiple(column, loads[r], inverse[r])
        row = exchange(inverse, level, costs, column, rows, gain)
        if row < 0:
            break
        found[row, ONCE], found[row, TWICE] = once, twice
        if is_spare:
            place = row
        elif row == place:
            place = NO_ROW
    return FAILED


@kernel
def to_integers(basis: Basis, t: int, place: int) -> int:
    """Guess a common denominator, which it returns. Over it, the weights go to `found` and the rows' prices to z."""
    found, level, costs, scale = basis.found, basis.vectors[LEVEL], basis.vectors[COSTS], 1
    for r in range(len(found)):
        is_used = found[r, ONCE] | found[r, TWICE] or r == place
        level[r] = max(level[r] * t, 0.0) if is_used else 0.0
        costs[r] = max(costs[r], 0.0)
        for value in (level[r], costs[r]):
            scale = min(scale * denominator(value * scale), MAX_WITNESS)
    for r in range(len(found)):
        found[r, WEIGHT] = int(min(level[r] * scale + 0.5, MAX_WITNESS))
        basis.z[r] = int(min(costs[r] * scale + 0.5, MAX_WITNESS))
    return scale


@entry
def optimum(
    chains: Array, n: int, t: int, factors: Array, full: bool, bridgeless: bool, least_constant: bool
) -> tuple[int, int, int, Array, Array]:
    """The witnesses' scale, or 0 if they were not confirmed; the value, D and the weights over scale·t; the prices."""
    m = len(chains)
    ones, keep = one_edges(chains, t), 0
    for e in range(m):
        keep |= ones & (full or (bridgeless and chains[e, LENGTH] > 1)) << e
    entries, room, ties = lp = rows_of(chains, t, factors, ones if least_constant else 0)
    rows = len(room)
    found, whole = np.zeros((rows, 3), np.int64), np.zeros((6, max(rows, m, n)), np.int64)
    order, later, z, used, adjacent, incident = whole[0], whole[1], whole[2], whole[3], whole[4, :n], whole[5, :n]
    reals = np.zeros((rows + 5, -(-rows // LANES) * LANES), np.float64)
    fits = rows <= MAX_ROWS
    for k in range(len(entries)):
        fits &= entries[k, FOR_TWICE] < MAX_ENTRY and room[entries[k, ROW]] < MAX_ROOM
    if not fits:
        return 0, 0, 0, found, z
    basis = Basis(found, reals[:rows], reals[rows:], z, np.zeros((3, m), np.int64))
    for r in range(rows):
        basis.inverse[r, r], basis.vectors[LEVEL, r] = 1, room[r] / t
        basis.vectors[CENTRE, r] = 0.5 * t / (rows * room[r]) * (r < rows - ties)
    for e in range(m):
        order[e] = e
    member, components = cores(chains, n, keep, bridgeless)
    small = np.zeros((2, n + 2, BLOCK), np.int8)
    doubled, total = np.zeros(member.shape, np.int8), np.zeros((1, BLOCK), np.int32)[0]
    blocks = Blocks(member, components, doubled, order, later, total, small[0, :n], small[1])

    place = pivot_to_optimum(chains, keep, lp, basis, blocks)
    scale = to_integers(basis, t, place)

    index_graph(chains, adjacent, incident)
    sound = place != FAILED and scale < MAX_WITNESS
    value = spare = 0
    for r in range(rows):
        once, twice, weight = found[r, ONCE], found[r, TWICE], found[r, WEIGHT]
        value += weight * (r != place)
        if r == place:
            spare, found[r, WEIGHT] = weight, 0
        elif weight and bridgeless:
            sound &= is_two_edge_connected(once, twice, keep, incident)
        elif weight:
            sound &= is_walk(once, twice, keep, incident)
    if sound and is_optimal(lp, found, spare, z, scale, used) and price(entries, z, basis.prices):
        connect(chains, keep, basis.prices, blocks, False)
        if cheapest(basis.prices, blocks, 0, len(member))[0] >= scale:  # no structure is too cheap under z
            return scale, value, spare, found, z
    return 0, 0, 0, found, z
