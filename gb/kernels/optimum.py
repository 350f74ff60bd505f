"""The packing LP to optimality: a simplex in floats, with both witnesses confirmed in integers.

The counterpart is `gb.gaps.engine`. `optimum` takes three steps: it pivots, turns the floats into fractions, and
confirms those. For the least C*, each 1-path gets one more row, C(x, e) + D <= 2, and D counts 1/TIE_BREAK.
"""

from typing import NamedTuple

import numpy as np

from gb.kernels import bits
from gb.kernels.bits import Array, allocating, has, kernel, members, passes, sort_by, spans
from gb.kernels.cache import entry
from gb.kernels.cores import DOUBLED, SINGLE, SKIPPED, Blocks, cheapest, connect, new_blocks
from gb.kernels.early_simplex import ONCE_SET, TWICE_SET, WEIGHT, Tableau, add_multiple, exchange, new_tableau
from gb.kernels.pricing import EPSILON

MAX_PIVOTS = 3000
PRICE_UNIT = 1 << 23  # float prices are rounded to multiples of 1/PRICE_UNIT
# With at most 48 chains and these limits, no sum of products passes 2^62.
MAX_ROWS, MAX_ENTRY, MAX_ROOM, MAX_WITNESS = 256, 1 << 12, 1 << 24, 1 << 29
SMOOTHING = 0.7  # pricing at a running mean of the prices, which swing widely, halves the pivots
TIE_BREAK = 256
NUMERATOR, LENGTH = 2, 3  # the columns of `chains` after its two ends
ROW, CHAIN, FOR_SKIP, FOR_ONCE, FOR_TWICE = range(5)  # the columns of `entries`
NO_ROW, FAILED = -1, -2
# Any structure with a gain will do for a pivot, so the search for one goes in stages of rising effort: a few blocks at
# the running mean of the prices, all blocks at the true prices, and those again with new forests.
FEW_BLOCKS, ALL_BLOCKS, NEW_FORESTS = range(3)
FEW = 2  # blocks


class Rows(NamedTuple):
    entries: Array  # each has a row, a chain, and what a skip, one pass and two passes of that chain add to the row
    room: Array  # the rows' limits, over the denominator t of x
    ties: int  # so many of the last rows hold D


class Witnesses(NamedTuple):
    found: Array  # for each row, the structure that is basic in it, and in the end its weight
    z: Array  # the rows' prices in integers
    prices: Array  # of the chains under z, as `cores` takes them


@kernel
def _enter(new: Array, row: int, chain: int, for_skip: int, for_once: int) -> None:
    new[ROW], new[CHAIN] = row, chain
    new[FOR_SKIP], new[FOR_ONCE], new[FOR_TWICE] = for_skip, for_once, 2 * for_once


@allocating
def rows_of(chains: Array, t: int, factors: Array, tied: int) -> Rows:
    """The rows `factors`, and then those of C(x, e) for the chains in the set `tied`."""
    m, count, rows = len(chains), 0, len(factors)
    entries, room = np.zeros(((rows + 1) * m, 5), np.int64), np.zeros(rows + m, np.int64)
    for e in range(m):
        length = chains[e, LENGTH]
        for r in range(len(factors)):
            if factors[r, e]:
                _enter(entries[count], r, e, factors[r, e] * 2 * (length - 1), factors[r, e] * length)
                room[r] += factors[r, e] * length * chains[e, NUMERATOR]
                count += 1
        if has(tied, e):
            _enter(entries[count], rows, e, 2, 1)
            room[rows] = 2 * t
            count += 1
            rows += 1
    return Rows(entries[:count], room[:rows], rows - len(factors))


@kernel
def load(entries: Array, k: int, once: int, twice: int) -> int:
    return int(entries[k, FOR_SKIP + passes(once, twice, entries[k, CHAIN])])


@kernel
def price(entries: Array, z: Array, prices: Array) -> bool:
    """Fill in the chains' prices, when row r costs z[r]. False if they are too large."""
    total = 0
    prices[:] = 0
    for k in range(len(entries)):
        chain, row_price, for_skip = entries[k, CHAIN], z[entries[k, ROW]], entries[k, FOR_SKIP]
        prices[SKIPPED, chain] += row_price * for_skip
        prices[SINGLE, chain] += row_price * (entries[k, FOR_ONCE] - for_skip)
        prices[DOUBLED, chain] += row_price * (entries[k, FOR_TWICE] - for_skip)
        total += row_price * entries[k, FOR_TWICE]
    return total < (1 << 31) - 1


@kernel
def is_two_edge_connected(once: int, twice: int, keep: int, incident: Array) -> bool:
    """From the definition, and not from the cores: it connects all nodes, also without any edge that it has once."""
    used = once | twice
    sound = not (once & twice or keep & ~used) and spans(used, incident)
    for e in members(once):
        sound = sound and spans(used ^ 1 << e, incident)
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
def is_optimal(lp: Rows, found: Array, d: int, z: Array, scale: int, used: Array) -> bool:
    """Whether the weights and D, over scale·t, fit the rows and have the value of z over `scale`."""
    entries, room, ties = lp
    first_tie = len(room) - ties
    primal = dual = 0
    used[:first_tie], used[first_tie:] = 0, d
    for i in range(len(found)):
        once, twice, weight = found[i, ONCE_SET], found[i, TWICE_SET], found[i, WEIGHT]
        if not 0 <= weight < MAX_WITNESS:
            return False
        if weight:
            primal += weight
            for k in range(len(entries)):
                used[entries[k, ROW]] += weight * load(entries, k, once, twice)
    for r in range(len(room)):
        if used[r] > room[r] * scale or not 0 <= z[r] < MAX_WITNESS:
            return False
        dual += room[r] * z[r]
    if not (0 < scale < MAX_WITNESS and 0 <= d < MAX_WITNESS and 0 <= dual - primal < MAX_WITNESS):
        return False
    is_d_paid_for = z[first_tie:].sum() * TIE_BREAK >= scale if ties else d == 0
    return is_d_paid_for and (dual - primal) * TIE_BREAK == d


@kernel
def _approach(mean: Array, costs: Array, share: float, z: Array) -> None:
    """Move the prices' running mean by this share of the way to the true ones. z is the mean in whole numbers."""
    for r in range(len(mean)):
        mean[r] += share * (min(max(costs[r], 0.0), 2.0) - mean[r])
        z[r] = int(mean[r] * PRICE_UNIT + 0.5)


@kernel
def _gain(worth: float, loads: Array, costs: Array) -> float:
    """The reduced cost of a column."""
    for r in range(len(loads)):
        worth -= loads[r] * costs[r]
    return worth


@kernel
def pivot_to_optimum(
    chains: Array, keep: int, lp: Rows, tableau: Tableau, blocks: Blocks, best: Witnesses, mean: Array, loads: Array
) -> int:
    """Returns the row in which D is basic, or NO_ROW, or FAILED."""
    entries, _, ties = lp
    found, z, prices = best
    costs, rows, block_count = tableau.costs, len(found), len(blocks.member)
    effort, row_of_d, has_forests = FEW_BLOCKS, NO_ROW, False
    for turn in range(MAX_PIVOTS):
        loads[:] = 0
        once = twice = 0
        slack, is_d = costs[:rows].argmin(), False
        if costs[slack] < -EPSILON:  # a slack enters
            loads[slack] = 1
            gain = -costs[slack]
        elif ties and costs[rows - ties : rows].sum() < 1 / TIE_BREAK - EPSILON:  # D enters
            loads[rows - ties :] = 1
            gain, is_d = _gain(1 / TIE_BREAK, loads, costs), True
        else:  # a structure enters, if one has a gain
            _approach(mean, costs, 1 - SMOOTHING if effort == FEW_BLOCKS else 1.0, z)
            price(entries, z, prices)
            if effort == NEW_FORESTS or not has_forests:
                are_stale = sort_by(blocks.order, prices[DOUBLED], keep)
                if has_forests and not are_stale:
                    return row_of_d
                connect(chains, keep, blocks)
                has_forests = True
            start = turn * FEW % block_count if effort == FEW_BLOCKS else 0
            stop = start + FEW if effort == FEW_BLOCKS else block_count
            _, once, twice = cheapest(prices, blocks, start, stop)
            for k in range(len(entries)):
                loads[entries[k, ROW]] += load(entries, k, once, twice)
            gain = _gain(1.0, loads, costs)
            if gain < 1e-7:
                if effort == NEW_FORESTS:
                    return row_of_d
                effort += 1
                continue
            effort = FEW_BLOCKS
        tableau.column[:] = 0
        for r in range(rows):
            if loads[r]:
                add_multiple(tableau.column, loads[r], tableau.inverse[r])
        row = exchange(tableau, gain)
        if row < 0:
            break
        found[row, ONCE_SET], found[row, TWICE_SET] = once, twice
        if is_d:
            row_of_d = row
        elif row == row_of_d:
            row_of_d = NO_ROW
    return FAILED


@kernel
def to_integers(tableau: Tableau, best: Witnesses, t: int, row_of_d: int) -> int:
    """Guess a common denominator, which it returns. Over it, the weights go to `found` and the rows' prices to z."""
    found, level, costs, scale = best.found, tableau.level, tableau.costs, 1
    for r in range(len(found)):
        is_slack = found[r, ONCE_SET] == found[r, TWICE_SET] == 0 and r != row_of_d
        level[r] = 0.0 if is_slack else max(level[r] * t, 0.0)
        costs[r] = max(costs[r], 0.0)
        for value in (level[r], costs[r]):
            scale = min(scale * denominator(value * scale), MAX_WITNESS)
    for r in range(len(found)):
        found[r, WEIGHT] = int(min(level[r] * scale + 0.5, MAX_WITNESS))
        best.z[r] = int(min(costs[r] * scale + 0.5, MAX_WITNESS))
    return scale


@allocating
def _are_structures(found: Array, chains: Array, n: int, keep: int, bridgeless: bool) -> bool:
    adjacent, incident = np.zeros(n, np.int64), np.zeros(n, np.int64)
    bits.index_graph(chains, adjacent, incident)
    sound = True
    for r in range(len(found)):
        if found[r, WEIGHT] and bridgeless:
            sound &= is_two_edge_connected(found[r, ONCE_SET], found[r, TWICE_SET], keep, incident)
        elif found[r, WEIGHT]:
            sound &= bits.is_walk(found[r, ONCE_SET], found[r, TWICE_SET], keep, incident)
    return sound


@entry
def optimum(
    chains: Array, n: int, t: int, factors: Array, full: bool, bridgeless: bool, least_constant: bool
) -> tuple[int, int, int, Array, Array]:
    """The witnesses' scale, or 0 if they were not confirmed; the value, D and the weights over scale·t; the prices."""
    ones, keep = bits.one_edges(chains, t), 0
    for e in members(ones):
        if full or (bridgeless and chains[e, LENGTH] > 1):
            keep |= 1 << e
    lp = rows_of(chains, t, factors, ones if least_constant else 0)
    rows = len(lp.room)
    found, z, prices = np.zeros((rows, 3), np.int64), np.zeros(rows, np.int64), np.zeros((3, len(chains)), np.int64)
    best, unconfirmed = Witnesses(found, z, prices), (0, 0, 0, found, z)
    if rows > MAX_ROWS or lp.entries[:, FOR_TWICE].max() >= MAX_ENTRY or lp.room.max() >= MAX_ROOM:
        return unconfirmed

    blocks, tableau, mean = new_blocks(chains, n, keep, bridgeless), new_tableau(rows), np.zeros(rows)
    for r in range(rows):  # the first basis has the slacks
        tableau.inverse[r, r], tableau.level[r] = 1, lp.room[r] / t
    for r in range(rows - lp.ties):  # the first prices share out a cost of 1/2 evenly
        mean[r] = 0.5 * t / (rows * lp.room[r])
    row_of_d = pivot_to_optimum(chains, keep, lp, tableau, blocks, best, mean, np.zeros(rows))

    scale = to_integers(tableau, best, t, row_of_d)
    if row_of_d == FAILED or scale >= MAX_WITNESS:
        return unconfirmed
    d = 0
    if row_of_d != NO_ROW:
        d, found[row_of_d, WEIGHT] = found[row_of_d, WEIGHT], 0
    value = found[:, WEIGHT].sum()

    if not _are_structures(found, chains, n, keep, bridgeless):
        return unconfirmed
    if not (is_optimal(lp, found, d, z, scale, np.zeros(rows, np.int64)) and price(lp.entries, z, prices)):
        return unconfirmed
    if sort_by(blocks.order, prices[DOUBLED], keep):
        connect(chains, keep, blocks)
    least_cost, _, _ = cheapest(prices, blocks, 0, len(blocks.member))
    return (scale, value, d, found, z) if least_cost >= scale else unconfirmed
