"""The vertices of the subtour polytope on one graph. Each is tested against all cuts."""

import numpy as np

from gb.referee.cones import cut, eliminate, slack
from gb.referee.separation import violated_cut
from gb.referee.sets import Array, compiled, in_place

MAX_RAYS, MAX_WORDS = 1 << 15, 6


@compiled
def room(m: int) -> tuple[Array, Array, Array]:
    """The arrays that `all_vertices` works in."""
    rays = np.empty((MAX_RAYS, m + 1), np.int64)
    return rays, np.empty((MAX_WORDS, MAX_RAYS), np.int64), np.empty((3, MAX_RAYS + 1), np.int64)


@in_place
def _leaving(edges: Array, nodes: int) -> int:
    found = 0
    for e in range(len(edges)):
        found |= ((nodes >> edges[e, 0] ^ nodes >> edges[e, 1]) & 1) << e
    return found


@in_place
def _is_violated(rays: Array, count: int, edges: int, a: int, b: int, slacks: Array) -> bool:
    least = 0
    for r in range(count):
        slacks[r] = slack(rays[r], edges, a, b)
        least = min(least, slacks[r])
    return least < 0


@compiled
def all_vertices(edges: Array, n: int, rays: Array, tight: Array, work: Array) -> int:
    """Write the vertices to the first rows of `rays`, and return their number."""
    m = len(edges)
    # The degree equations leave a subspace.
    dimension = m + 1
    for r in range(dimension):
        for e in range(m + 1):
            rays[r, e] = r == e
    for v in range(n):
        dimension -= eliminate(rays, dimension, dimension, _leaving(edges, 1 << v), 1, -2)

    # As many rows x_e <= 1 as it has dimensions make a cone in which each ray misses just one row.
    lines = dimension
    for e in range(m):
        lines -= eliminate(rays, lines, dimension, 1 << e, -1, 1)
    if lines:
        raise ArithmeticError("the rows x_e <= 1 leave a line, which needs a graph with all degrees 2")
    for r in range(dimension):
        tight[:, r] = 0
        tight[0, r] = (1 << dimension) - 1 - (1 << r)
    count = rows = dimension

    for a, b in ((-1, 1), (1, 0)):  # x_e <= 1, then x_e >= 0
        for e in range(m):
            if _is_violated(rays, count, 1 << e, a, b, work[0]):
                count, rows = cut(rays, tight, work, count, dimension, rows), rows + 1

    # The rays before number `sound` violate no cut, so no later row removes them.
    weight, members, pull = np.empty((n, n), np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    sound = np.int64(0)
    while sound < count:
        side = violated_cut(edges, rays[sound], weight, members, pull)
        if side:
            _is_violated(rays, count, _leaving(edges, side), 1, -2, work[0])
            count, rows = cut(rays, tight, work, count, dimension, rows), rows + 1
        else:
            sound += 1
    return count
