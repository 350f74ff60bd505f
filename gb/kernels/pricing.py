"""Cheap walks that use every 1-edge, for the packing kernel. Nothing here decides a claim.

A walk is two sets of edges: those used once and those used twice. Even subgraph f is the sum of
the basis cycles that the bits of f name, and edge e lies in it when `signature[e] & f` has odd
parity. So one Walsh-Hadamard transform prices all of them.
"""

import numpy as np

from gb.kernels.bits import LANES, Array, kernel, lowest, popcount

INDEX_BITS = 11  # 2^11 even subgraphs: order 10
UNIT = 1 << 12  # costs are rounded to multiples of 1/UNIT, and capped at 2, to fit 32 bits
BANNED = 1 << 30
EPSILON = 1e-9
SIGNS = np.array([[(a & b).bit_count() % 2 * 2 - 1 for b in range(LANES)] for a in range(LANES)], np.int32)
ODD = (SIGNS > 0) @ (1 << np.arange(LANES, dtype=np.int64))


@kernel
def cycle_basis(edges: Array, n: int, cycles: Array, signature: Array, work: Array) -> int:
    """Fundamental cycles of a connected graph, and the cycles through each edge. Returns their number."""
    label, path = work[0], work[1]  # a node's component, and its path to that component's root
    for node in range(n):
        label[node], path[node] = node, 0
    count = 0
    for e in range(len(edges)):
        u, v = edges[e, 0], edges[e, 1]
        through, old, new = path[u] ^ path[v] ^ (1 << e), label[u], label[v]
        signature[e] = 0
        if old == new:
            cycles[count] = through
            while through:
                signature[lowest(through)] |= 1 << count
                through &= through - 1
            count += 1
        else:
            for node in range(n):
                path[node] ^= through if label[node] == old else 0
                label[node] = new if label[node] == old else label[node]
    return count


@kernel
def even_subgraph(cycles: Array, f: int) -> int:
    edges = 0
    while f:
        edges ^= cycles[lowest(f)]
        f &= f - 1
    return edges


@kernel
def cost_of(edges: int, costs: Array) -> float:
    total = 0.0
    while edges:
        total += costs[lowest(edges)]
        edges &= edges - 1
    return total


@kernel
def transform(costs: Array, hint: Array, ones: int, signature: Array, table: Array) -> None:
    """Rank all even subgraphs by their cost with the other 1-edges doubled."""
    rows = len(table)
    for row in range(rows):
        for lane in range(LANES):
            table[row, lane] = 0
    for e in range(len(signature)):
        size = int(min(max(costs[e], 0.0) + hint[e], 2.0) * UNIT) << INDEX_BITS
        weight = np.int32(-size if ones >> e & 1 else size)
        high, column = np.uint64(signature[e] // LANES), np.uint64(signature[e] % LANES)
        for lane in range(LANES):
            table[high, lane] += weight * SIGNS[column, lane]
    step = 1
    while step < rows:
        for row in range(rows):
            if not row & step:
                a, b = table[row], table[row + step]
                for lane in range(LANES):
                    a[lane], b[lane] = a[lane] + b[lane], a[lane] - b[lane]
        step *= 2


@kernel
def ban_disconnected(edges: Array, n: int, ones: int, signature: Array, count: int, bias: Array, words: Array) -> None:
    """Give even subgraph f the bias f, plus BANNED unless the 1-edges connect it.

    One search serves all of them: bit f % 32 of word f // 32 stands for subgraph f.
    """
    member, reached = words[:LANES], words[LANES:]
    for e in range(len(edges)):
        low, high = ODD[signature[e] % LANES], signature[e] // LANES
        for word in range(len(bias)):
            member[e, word] = -1 if ones >> e & 1 else low ^ -(popcount(high & word) & 1)
    for node in range(n):
        for word in range(len(bias)):
            reached[node, word] = -1 if node == 0 else 0
    growing = True
    while growing:
        grown = np.int32(0)
        for e in range(len(edges)):
            u, v, here = reached[edges[e, 0]], reached[edges[e, 1]], member[e]
            for word in range(len(bias)):
                new = np.int32((u[word] ^ v[word]) & here[word])
                u[word] |= new
                v[word] |= new
                grown = np.int32(grown | new)
        growing = grown != 0
    for word in range(len(bias)):
        connected = (1 << min(count, LANES)) - 1
        for node in range(n):
            connected &= reached[node, word]
        for lane in range(LANES):
            bias[word, lane] = word * LANES + lane + (0 if connected >> lane & 1 else BANNED)


@kernel
def best_ranked(table: Array, bias: Array, cycles: Array) -> int:
    """The first-ranked even subgraph that is not banned, or -1."""
    best = np.int32(BANNED)
    for row in range(len(table)):
        for lane in range(LANES):
            best = min(best, np.int32(table[row, lane] + bias[row, lane]))
    return even_subgraph(cycles, int(best) & ((1 << INDEX_BITS) - 1)) if best < BANNED // 2 else -1


@kernel
def cheapest(edges: Array, n: int, costs: Array, ones: int, cycles: Array, work: Array) -> tuple[int, int]:
    """The cheapest walk, by Kruskal's method on every even subgraph; (0, 0) if none costs below 1."""
    order, label = work[0], work[1]
    for e in range(len(edges)):
        place = e
        while place and costs[order[place - 1]] > costs[e]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = e
    best, walk, once = 1 - EPSILON, (0, 0), 0
    for step in range(1 << len(cycles)):
        once ^= cycles[lowest(step)] if step else 0
        twice = ones & ~once
        cost = cost_of(once, costs) + 2 * cost_of(twice, costs)
        if cost >= best:
            continue
        for node in range(n):
            label[node] = node
        given = once | twice
        for turn in range(popcount(given) + len(edges)):
            e = lowest(given) if given else order[turn - popcount(once | ones)]
            u, v = edges[e, 0], edges[e, 1]
            while label[u] != u:
                u = label[u]
            while label[v] != v:
                v = label[v]
            if u != v and not given:
                twice |= 1 << e
                cost += 2 * costs[e]
                if cost >= best:
                    break
            label[u] = v
            given &= given - 1
        if cost < best:
            best, walk = cost, (once, twice)
    return walk
