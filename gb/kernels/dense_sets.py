"""The node sets whose subtour rows can matter on a graph, found without trying every subset."""

from gb.kernels.bits import Array, kernel, lowest, popcount


@kernel
def dense_sets(adjacent: Array, stack: Array, found: Array) -> int:
    """List the connected sets of at most n/2 nodes in which each node has two neighbours.

    They include every smaller side of a cut that induces a 2-connected graph.
    Returns their number, or -1 if `found` is too short.
    """
    n, count = len(adjacent), 0
    for root in range(n):
        stack[0, 0], stack[0, 1], stack[0, 2] = 1 << root, (1 << root) - 1, adjacent[root]
        depth = 1
        while depth:
            depth -= 1
            inside, outside, near = stack[depth, 0], stack[depth, 1], stack[depth, 2]
            needy, rest, possible = 0, inside, True
            while rest:
                around = adjacent[lowest(rest)]
                rest &= rest - 1
                if popcount(around & inside) < 2:
                    needy = around
                    possible &= popcount(around & ~outside) >= 2
            if not possible:
                continue
            undecided = (needy if needy else near) & ~inside & ~outside
            if undecided and popcount(inside) < n // 2:
                node = lowest(undecided)
                stack[depth, 1] = outside | 1 << node
                stack[depth + 1, 0], stack[depth + 1, 1] = inside | 1 << node, outside
                stack[depth + 1, 2] = near | adjacent[node]
                depth += 2
            elif not needy:
                if count == len(found):
                    return -1
                found[count] = inside
                count += 1
    return count


@kernel
def edges_inside(nodes: int, incident: Array) -> int:
    """The edges with both ends in a set of nodes."""
    once = twice = 0
    while nodes:
        here = incident[lowest(nodes)]
        nodes &= nodes - 1
        twice |= once & here
        once |= here
    return twice
