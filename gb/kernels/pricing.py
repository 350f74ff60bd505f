"""Cheap walks that use every 1-edge, for the packing kernel. Nothing here decides a claim.

A walk is two sets of edges: those used once and those used twice. Even subgraph f is the sum of
the basis cycles that the bits of f name, and edge e lies in it when `signature[e] & f` has odd
parity. So one Walsh-Hadamard transform prices all of them.
"""

import numpy as np

from gb.kernels.bits import LANES, Array, kernel, lowest, mix, popcount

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
        old, new = label[u], label[v]
        through = path[u] ^ path[v] ^ (1 << e)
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
        mix(table[row], 0, table[row], 0, table[row])
    for e in range(len(signature)):
        size = int(min(max(costs[e], 0.0) + hint[e], 2.0) * UNIT) << INDEX_BITS
        row = table[signature[e] // LANES]
        mix(row, 1, row, -size if ones >> e & 1 else size, SIGNS[signature[e] % LANES])
    step = 1
    while step < rows:
        for pair in range(rows // 2):
            first = np.uint64(pair + (pair & -step))
            a, b = table[first], table[first + np.uint64(step)]
            mix(a, 1, a, 1, b)
            mix(b, 1, a, -2, b)
        step *= 2


@kernel
def ban_disconnected(edges: Array, n: int, ones: int, signature: Array, bias: Array, words: Array) -> None:
    """Give even subgraph f the bias f, plus BANNED unless the 1-edges connect it.

    One search serves all of them: bit f % 32 of word f // 32 stands for subgraph f. The 1-edges are contracted first.
    """
    member, reached, name = words[:LANES], words[LANES:-1], words[-1]
    count = max(len(bias) // LANES, 1)
    for node in range(n):
        name[node] = node
    for e in range(len(edges)):
        old, new = name[edges[e, 0]], name[edges[e, 1]]
        for node in range(n * (ones >> e & 1)):
            name[node] = new if name[node] == old else name[node]
        low, high, here = np.int32(ODD[signature[e] % LANES]), np.int32(signature[e] // LANES), member[e]
        for word in range(count * (~ones >> e & 1)):
            here[word] = low ^ -(popcount(np.int32(high & word)) & 1)
    for node in range(n):
        here, start = reached[node], -np.int32(node == name[0] or node != name[node])
        for word in range(count):
            here[word] = start
    grown = np.int32(1)
    while grown:
        grown = np.int32(0)
        for e in range(len(edges)):
            if name[edges[e, 0]] != name[edges[e, 1]]:
                u, v, here = reached[name[edges[e, 0]]], reached[name[edges[e, 1]]], member[e]
                for word in range(count):
                    new = np.int32((u[word] ^ v[word]) & here[word])
                    u[word] |= new
                    v[word] |= new
                    grown = np.int32(grown | new)
    everywhere = reached[name[0]]
    for node in range(n):
        here = reached[node]
        for word in range(count * (node != name[0])):
            everywhere[word] &= here[word]
    for word in range(count):
        connected, here = everywhere[word], bias[word * LANES : (word + 1) * LANES]
        for lane in range(len(here)):
            here[lane] = word * LANES + lane + (0 if np.int32(connected >> np.int32(lane)) & 1 else BANNED)


@kernel
def best_ranked(ranks: Array, bias: Array, cycles: Array) -> int:
    """The first-ranked even subgraph that is not banned, or -1."""
    best = np.int32(BANNED)
    for f in range(len(bias)):
        best = min(best, np.int32(ranks[f] + bias[f]))
    return even_subgraph(cycles, int(best) & ((1 << INDEX_BITS) - 1)) if best < BANNED // 2 else -1


@kernel
def cheapest_walk(edges: Array, n: int, costs: Array, ones: int, cycles: Array, work: Array) -> tuple[int, int]:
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
