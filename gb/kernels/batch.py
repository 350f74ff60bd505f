"""The kernels' entry points. Each takes many graphs or ancestors of one size and makes no Python objects.

A batch of ancestors is an int32 array of shape (count, edges, 3): each edge's ends and the
numerator of its value. The numerators of an ancestor sum to n times their common denominator.
"""

import numpy as np

from gb.kernels.bits import LANES, Array, index_graph, popcount
from gb.kernels.cache import entry
from gb.kernels.dense_sets import dense_sets
from gb.kernels.early_simplex import pack_one
from gb.kernels.pricing import INDEX_BITS
from gb.kernels.rays import extreme_rays
from gb.kernels.symmetry import mark_least, precedes

MAX_RAYS = 1 << 14


@entry
def list_ancestors(graphs: Array, n: int, max_rays: int) -> tuple[Array, Array]:
    """The ancestors on each graph, sorted, and how many each has: -1 where a guard tripped."""
    m = graphs.shape[1]
    adjacent, incident = np.zeros(n, np.int64), np.zeros(n, np.int64)
    stack, work = np.zeros((2 * LANES, 3), np.int64), np.zeros((4, LANES), np.int64)
    found, sets = np.zeros(MAX_RAYS, np.int64), np.zeros(MAX_RAYS, np.int64)
    rays, slack = np.empty((max_rays, LANES), np.int32), np.zeros(max_rays, np.int32)
    tight, keep = np.zeros(max_rays, np.int64), np.zeros(max_rays, np.bool_)
    near = np.empty((2, max_rays), np.int64)
    identity, order = np.arange(m), np.zeros(max_rays, np.int64)
    batch, counts, total = np.zeros((1024, m, 3), np.int32), np.zeros(len(graphs), np.int64), 0
    for g in range(len(graphs)):
        index_graph(graphs[g], adjacent, incident)
        count, placed = dense_sets(adjacent, stack, found), 0
        for size in range(3, n // 2 + 1):  # small sets first: they make many larger ones redundant
            for i in range(count):
                if popcount(found[i]) == size:
                    sets[placed] = found[i]
                    placed += 1
        if count >= 0:
            count = extreme_rays(incident, m, sets[:placed], rays, tight, slack, near)
        positive = 0
        for r in range(count):
            zeros = 0
            for e in range(m):
                zeros += rays[r, e] == 0
            keep[r] = zeros == 0
            positive += keep[r]
        if positive > 1:
            mark_least(graphs[g], adjacent, incident, rays, keep[:count], work)
        kept = 0
        for r in range(count):
            if keep[r]:
                place = kept
                while place and precedes(rays, r, order[place - 1], identity):
                    order[place] = order[place - 1]
                    place -= 1
                order[place] = r
                kept += 1
        while total + kept > len(batch):
            batch = np.concatenate((batch, batch))
        for i in range(kept):
            for e in range(m):
                batch[total, e, 0], batch[total, e, 1] = graphs[g, e, 0], graphs[g, e, 1]
                batch[total, e, 2] = rays[order[i], e]
            total += 1
        counts[g] = kept if count >= 0 else -1
    return batch[:total], counts


@entry
def pack(batch: Array, n: int, p: int, q: int) -> tuple[Array, Array]:
    """Packings of value q/p: rows (once, twice, weight), and each one's denominator, 0 for a failure."""
    if batch.shape[1] - n >= INDEX_BITS:
        raise ValueError("the order is too high for the packing kernel")
    walks, scales = np.zeros((len(batch), batch.shape[1], 3), np.int64), np.zeros(len(batch), np.int64)
    adjacent, incident = np.zeros(n, np.int64), np.zeros(n, np.int64)
    table = np.zeros(((1 << INDEX_BITS) // LANES, LANES), np.int32)
    bias, words = np.zeros(table.size, np.int32), np.zeros((2 * LANES + 1, len(table)), np.int32)
    scratch = np.zeros((4, LANES), np.int64), np.zeros((LANES + 4, LANES)), table, table.reshape(-1), bias, words
    for i in range(len(batch)):
        index_graph(batch[i], adjacent, incident)
        scales[i] = pack_one(batch[i], incident, p, q, walks[i], scratch)
    return walks, scales
