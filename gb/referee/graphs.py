"""Whether a graph may be the support of an ancestor, and its canonical form."""

import numpy as np

from gb.referee.sets import Array, compiled, connects, in_place, size


@compiled
def neighbours(edges: Array, names: Array) -> Array:
    """Each node's set of neighbours, with node v renamed to names[v]."""
    around = np.zeros(len(names), np.int64)
    for e in range(len(edges)):
        u, v = names[edges[e, 0]], names[edges[e, 1]]
        around[u] |= 1 << v
        around[v] |= 1 << u
    return around


@compiled
def is_candidate(edges: Array, n: int) -> bool:
    """Whether the graph is simple and 2-connected, with minimum degree 3."""
    for e in range(len(edges)):
        if not (0 <= edges[e, 0] < n and 0 <= edges[e, 1] < n and edges[e, 0] != edges[e, 1]):
            return False
    around, degrees = neighbours(edges, np.arange(n)), 0
    for v in range(n):
        if size(around[v]) < 3 or not connects(edges, -1, (1 << n) - 1 - (1 << v)):
            return False
        degrees += size(around[v])
    return degrees == 2 * len(edges)  # no edge is repeated


@in_place
def scramble(value: int) -> int:
    """Any fixed function would be sound. This one, which wraps around on purpose, seldom gives equal values."""
    value = (value ^ value >> 31) * 0x2545F4914F6CDD1D + 1
    return value ^ value >> 29


@in_place
def _share(colours: Array, v: int) -> int:
    """How many nodes have the colour of v."""
    count = 0
    for other in range(len(colours)):
        count += colours[other] == colours[v]
    return count


@compiled
def _refine(edges: Array, colours: Array) -> None:
    """Mix the neighbours' colours into each node's, until that tells no more nodes apart."""
    n, alike = len(colours), len(colours) ** 2 + 1
    seen = np.empty(n, np.int64)
    while True:
        for v in range(n):
            seen[v] = scramble(colours[v])
        for e in range(len(edges)):
            colours[edges[e, 0]] += seen[edges[e, 1]]
            colours[edges[e, 1]] += seen[edges[e, 0]]
        before, alike = alike, 0
        for v in range(n):
            alike += _share(colours, v)
        if alike == n or alike >= before:
            return


@in_place
def compare(a: Array, b: Array) -> int:
    """-1, 0 or 1, as a comes before b, equals it or comes after it in lexicographic order."""
    for i in range(len(a)):
        if a[i] != b[i]:
            return -1 if a[i] < b[i] else 1
    return 0


@compiled
def canonical(edges: Array, n: int) -> tuple[Array, list[Array]]:
    """A renamed copy of the graph that isomorphic graphs share, and all the renamings that give it.

    Colours are refined, and where some stay equal, each node of the least such colour is singled out in turn. That
    ends in colourings that order the nodes. Nothing in it depends on the nodes' names, so isomorphic graphs get the
    same renamed copies, and an automorphism turns one renaming into another with the same copy. The renamings that
    give the least copy are therefore as many as the automorphisms.
    """
    waiting, least = [np.zeros(n, np.int64)], np.full(n, 1 << 62)
    renamings = waiting[:0]
    while waiting:
        colours, tied = waiting.pop(), -1
        _refine(edges, colours)
        for v in range(n):
            if _share(colours, v) > 1 and (tied < 0 or colours[v] < colours[tied]):
                tied = v
        if tied >= 0:
            for v in range(n):
                if colours[v] == colours[tied]:
                    waiting.append(colours.copy())
                    waiting[-1][v] = scramble(colours[v] + 1)
            continue
        names = np.zeros(n, np.int64)
        for v in range(n):
            for other in range(n):
                names[v] += colours[other] < colours[v]
        copy = neighbours(edges, names)
        if compare(copy, least) < 0:
            least = copy
            renamings.clear()
        is_new = compare(copy, least) == 0
        for known in renamings:
            is_new = is_new and compare(known, names) != 0
        if is_new:
            renamings.append(names)
    return least, renamings


@compiled
def edge_places(edges: Array, copy: Array, renamings: list[Array]) -> Array:
    """For each renaming and each edge, where that edge stands among the edges of the copy."""
    before = np.zeros(len(copy) + 1, np.int64)  # the edges are sorted by their larger end, then by their smaller
    for v in range(len(copy)):
        before[v + 1] = before[v] + size(copy[v] & ((1 << v) - 1))
    places = np.zeros((len(renamings), len(edges)), np.int64)
    for i, names in enumerate(renamings):
        for e in range(len(edges)):
            u, v = names[edges[e, 0]], names[edges[e, 1]]
            places[i, e] = before[max(u, v)] + size(copy[max(u, v)] & ((1 << min(u, v)) - 1))
    return places


@in_place
def write_class(point: Array, copy: Array, places: Array, spare: Array, key: Array) -> None:
    """Write into `key` what isomorphic points share and no others do: the copy, and the least arrangement of values."""
    n = len(copy)
    for v in range(n):
        key[v] = copy[v]
    for i in range(len(places)):
        for e in range(len(spare)):
            spare[places[i, e]] = point[e]
        if i == 0 or compare(spare, key[n:]) < 0:
            for e in range(len(spare)):
                key[n + e] = spare[e]
