"""The kernels' entry points. Each takes many graphs or ancestors of one size and makes no Python objects.

A batch of ancestors is an int32 array of shape (count, edges, 3): each edge's ends and the
numerator of its value. The numerators of an ancestor sum to n times their common denominator.
"""

import numpy as np

from gb.kernels.bits import LANES, Array, index_graph
from gb.kernels.cache import entry
from gb.kernels.dense_sets import dense_sets
from gb.kernels.early_simplex import new_tableau, pack_one
from gb.kernels.pricing import INDEX_BITS, Subgraphs, cycle_space
from gb.kernels.rays import Cone, extreme_rays
from gb.kernels.symmetry import least_of_orbits

MAX_RAYS = 1 << 14


@entry
def list_ancestors(graphs: Array, n: int, max_rays: int) -> tuple[Array, Array]:
    """The ancestors on each graph, sorted, and how many each has: -1 where the kernel gave up."""
    m = graphs.shape[1]
    adjacent, incident = np.zeros(n, np.int64), np.zeros(n, np.int64)
    cone = Cone(
        rays=np.empty((max_rays, LANES), np.int32),
        tight=np.empty(max_rays, np.int64),
        slack=np.empty(max_rays, np.int32),
        near=np.empty(max_rays, np.int64),
        shared=np.empty(max_rays, np.int64),
    )
    batch, counts, total = np.zeros((1024, m, 3), np.int32), np.zeros(len(graphs), np.int64), 0
    for g, edges in enumerate(graphs):
        index_graph(edges, adjacent, incident)
        count = extreme_rays(incident, m, dense_sets(adjacent), cone)
        ancestors = [r for r in range(count) if cone.rays[r, :m].all()]
        if len(ancestors) > 1:
            ancestors = least_of_orbits(edges, adjacent, incident, cone.rays, ancestors)
        counts[g] = -1 if count < 0 else len(ancestors)
        for r in ancestors:
            if total == len(batch):
                batch = np.concatenate((batch, batch))
            for e in range(m):
                batch[total, e, 0], batch[total, e, 1], batch[total, e, 2] = edges[e, 0], edges[e, 1], cone.rays[r, e]
            total += 1
    return batch[:total], counts


@entry
def pack(batch: Array, n: int, p: int, q: int) -> tuple[Array, Array]:
    """Packings of value q/p: rows (once, twice, weight), and each one's denominator, 0 for a failure."""
    m = batch.shape[1]
    if m - n >= INDEX_BITS or m > LANES:
        raise ValueError("the graph is too large for the packing kernel")
    walks, scales = np.zeros((len(batch), m, 3), np.int64), np.zeros(len(batch), np.int64)
    adjacent, incident = np.zeros(n, np.int64), np.zeros(n, np.int64)
    count = 2 ** (m - n + 1)  # of even subgraphs
    words = max(count // LANES, 1)
    subgraphs = Subgraphs(
        ranks=np.zeros((words, LANES), np.int32),
        bias=np.zeros(count, np.int32),
        holding=np.zeros((m, words), np.int32),
        reaching=np.zeros((n, words), np.int32),
    )
    room = new_tableau(m), cycle_space(n, m), subgraphs, np.zeros(m)
    for i, x in enumerate(batch):
        index_graph(x, adjacent, incident)
        scales[i] = pack_one(x, incident, p, q, walks[i], room)
    return walks, scales
