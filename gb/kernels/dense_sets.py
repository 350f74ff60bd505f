"""The node sets whose subtour rows can matter on a graph, found without trying every subset."""

import numpy as np

from gb.kernels.bits import Array, allocating, kernel, lowest, members, popcount


@kernel
def _next_to_decide(adjacent: Array, inside: int, outside: int, near: int) -> tuple[int, bool]:
    """The nodes by which a set may grow, and whether it is dense. A node with too few neighbours inside goes first."""
    is_dense = True
    for node in members(inside):
        if popcount(adjacent[node] & inside) < 2:
            if popcount(adjacent[node] & ~outside) < 2:
                return 0, False
            near, is_dense = adjacent[node], False
    return near & ~inside & ~outside, is_dense


@allocating
def dense_sets(adjacent: Array) -> Array:
    """The connected sets of at most n/2 nodes in which each node has two neighbours.

    They include every smaller side of a cut that induces a 2-connected graph. Small sets come first, as their rows
    make those of many larger ones redundant.
    """
    n, found = len(adjacent), []
    # By depth: the nodes that are taken, those that are refused, and the neighbours of those that are taken.
    inside, outside, near = np.zeros(n, np.int64), np.zeros(n, np.int64), np.zeros(n, np.int64)
    for least in range(n):
        depth, inside[0], outside[0], near[0] = 0, 1 << least, (1 << least) - 1, adjacent[least]
        while depth >= 0:
            undecided, is_dense = _next_to_decide(adjacent, inside[depth], outside[depth], near[depth])
            if undecided and popcount(inside[depth]) < n // 2:
                node = lowest(undecided)
                inside[depth + 1], outside[depth + 1] = inside[depth] | 1 << node, outside[depth]
                near[depth + 1] = near[depth] | adjacent[node]
                outside[depth] |= 1 << node  # for when the search comes back
                depth += 1
            else:
                if is_dense:
                    found.append(inside[depth])
                depth -= 1
    small_first = [nodes for size in range(3, n // 2 + 1) for nodes in found if popcount(nodes) == size]
    return np.array(small_first)
