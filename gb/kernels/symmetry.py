"""One vertex from each orbit of a graph's automorphisms."""

from gb.kernels.bits import Array, kernel, lowest, popcount


@kernel
def precedes(rays: Array, i: int, j: int, image: Array) -> bool:
    """Whether ray i, read through the edge permutation `image`, is lexicographically before ray j."""
    for e in range(len(image)):
        if rays[i, image[e]] != rays[j, e]:
            return bool(rays[i, image[e]] < rays[j, e])
    return False


@kernel
def mark_least(edges: Array, adjacent: Array, incident: Array, rays: Array, keep: Array, work: Array) -> None:
    """Clear `keep[r]` unless ray r is the lexicographically least of its orbit."""
    n = len(adjacent)
    order, target, options, image = work[0], work[1], work[2], work[3, : len(edges)]
    order[0], seen, placed = 0, 1, 1
    for i in range(n):  # breadth first, so that each node is next to one that is already mapped
        new = adjacent[order[i]] & ~seen
        seen |= new
        while new:
            order[placed] = lowest(new)
            placed += 1
            new &= new - 1
    depth, taken = 0, 0
    options[0] = (1 << n) - 1
    while depth >= 0:
        if not options[depth]:
            depth -= 1
            taken &= ~(1 << target[order[max(depth, 0)]])
            continue
        node, choice = order[depth], lowest(options[depth])
        options[depth] &= options[depth] - 1
        if popcount(adjacent[node]) != popcount(adjacent[choice]):
            continue
        target[node] = choice
        if depth < n - 1:
            taken |= 1 << choice
            depth += 1
            allowed = ((1 << n) - 1) & ~taken
            for i in range(depth):
                around = adjacent[target[order[i]]]
                allowed &= around if adjacent[order[i]] >> order[depth] & 1 else ~around
            options[depth] = allowed
            continue
        for e in range(len(edges)):
            image[e] = lowest(incident[target[edges[e, 0]]] & incident[target[edges[e, 1]]])
        for r in range(len(keep)):
            if keep[r] and precedes(rays, r, r, image):
                keep[r] = False
