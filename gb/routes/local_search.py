"""Cheap walks that use every 1-edge, at orders with too many even subgraphs to try. Nothing here decides a claim."""

from collections.abc import Sequence

import numpy as np

from gb.polytope.weights import Edge
from gb.routes.cheapest_walk import fundamental_cycles
from gb.routes.costs import Matrix

TREES = 2
PER_TREE = 16


def _on_both(rows: Matrix, amounts: Matrix) -> Matrix:
    """For each two rows, the sum of the amounts on the edges of both. With `@`, threads would fight for busy cores."""
    return np.asarray(np.einsum("ie,je->ij", rows * amounts, rows.astype(float)))


def good_even_subgraphs(ends: Sequence[Edge], prices: Matrix, random: np.random.Generator) -> tuple[Matrix, Matrix]:
    """Rows of even subgraphs whose edges have a low sum of `prices`, which may be negative, and rows of some cycles.

    Outside a spanning tree each edge can be taken or left at will, and parity then decides the tree's edges. So the
    tree gets the edges that matter least. Its cycles are then flipped, one or two at a time, while that helps.
    """
    found, all_cycles = [], []
    for _ in range(TREES):
        noisy = prices + random.normal(0, 0.1, len(prices)) * np.abs(prices).mean()
        importance = np.abs(noisy) * random.exponential(1, len(ends))
        cycles, closers = fundamental_cycles(ends, np.argsort(importance).tolist())
        member = np.logical_xor.reduce(cycles[noisy[closers] < 0])
        flips = np.vstack([cycles, np.zeros(len(ends), bool)])  # a pair with the empty row flips one cycle
        first, second = np.triu_indices(len(flips), 1)
        of_edge = np.where(member, -noisy, noisy)  # the change in price when an edge flips
        shared = _on_both(flips, of_edge)
        while True:
            change = shared[first, first] + shared[second, second] - 2 * shared[first, second]
            best = np.argsort(change)[:PER_TREE]
            neighbours = member ^ flips[first[best]] ^ flips[second[best]]
            if change[best[0]] > -1e-9:
                break
            flipped = member ^ neighbours[0]
            of_edge[flipped] *= -1
            shared += 2 * _on_both(flips[:, flipped], of_edge[flipped])
            member = neighbours[0]
        found += [member, *neighbours]
        all_cycles.append(cycles)
    return np.array(found), np.concatenate(all_cycles)
