"""One vertex from each orbit of a graph's automorphisms."""

import numpy as np

from gb.kernels.bits import Array, allocating, has, kernel, lowest, members, popcount


@kernel
def _precedes(rays: Array, i: int, j: int, image: Array) -> bool:
    """Whether ray i, read through the edge permutation `image`, is lexicographically before ray j."""
    for e in range(len(image)):
        if rays[i, image[e]] != rays[j, e]:
            return bool(rays[i, image[e]] < rays[j, e])
    return False


@allocating
def _breadth_first(adjacent: Array) -> Array:
    order, seen = np.zeros(len(adjacent), np.int64), 1  # node 0 is the first
    for i in range(len(order)):
        for node in members(adjacent[order[i]] & ~seen):
            order[popcount(seen)] = node
            seen |= 1 << node
    return order


@kernel
def _possible_images(adjacent: Array, order: Array, depth: int, target: Array) -> int:
    """The nodes to which order[depth] can go, once the nodes before it have gone to their targets."""
    possible = (1 << len(adjacent)) - 1
    for i in range(depth):
        image, is_neighbour = target[order[i]], has(adjacent[order[i]], order[depth])
        possible &= adjacent[image] if is_neighbour else ~(adjacent[image] | 1 << image)
    return possible


@allocating
def least_of_orbits(edges: Array, adjacent: Array, incident: Array, rays: Array, chosen: list[int]) -> list[int]:
    """Those of the chosen rays that are the lexicographically least of their orbits, in that order."""
    n, m = len(adjacent), len(edges)
    order = _breadth_first(adjacent)  # so each node is next to one that is already mapped
    target, untried, image = np.zeros(n, np.int64), np.zeros(n, np.int64), np.zeros(m, np.int64)
    depth, untried[0] = 0, (1 << n) - 1
    while depth >= 0:
        if not untried[depth]:
            depth -= 1
            continue
        node = order[depth]
        target[node] = lowest(untried[depth])
        untried[depth] ^= 1 << target[node]
        if popcount(adjacent[node]) != popcount(adjacent[target[node]]):
            continue
        if depth < n - 1:
            depth += 1
            untried[depth] = _possible_images(adjacent, order, depth, target)
        else:  # `target` is an automorphism
            for e in range(m):
                image[e] = lowest(incident[target[edges[e, 0]]] & incident[target[edges[e, 1]]])
            chosen = [r for r in chosen if not _precedes(rays, r, r, image)]
    identity = np.arange(m)
    for place, r in enumerate(chosen):  # insertion sort
        while place and _precedes(rays, r, chosen[place - 1], identity):
            chosen[place] = chosen[place - 1]
            place -= 1
        chosen[place] = r
    return chosen
