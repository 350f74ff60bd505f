"""Cheap walks that use every 1-edge, for the packing kernel. Nothing here decides a claim.

A walk is two sets of edges: those used once and those used twice. Even subgraph f is the sum of
the basis cycles that the bits of f name, and edge e lies in it when `signature[e] & f` has odd
parity. So one Walsh-Hadamard transform prices all of them.
"""

from typing import NamedTuple

import numpy as np

from gb.kernels.bits import ALL, LANES, Array, allocating, has, kernel, lowest, members, mix, popcount, sort_by

INDEX_BITS = 11  # 2^11 even subgraphs: order 10. A rank has the cost in its high bits, and f in these.
UNIT = 1 << 12  # costs are rounded to multiples of 1/UNIT, and capped at 2, to fit 32 bits
BANNED = 1 << 30
EPSILON = 1e-9
# SIGNS[s, f] is 1 if an edge with the signature s lies in subgraph f, and else -1. ODD[s] is the set of those f.
SIGNS = np.array([[(s & f).bit_count() % 2 * 2 - 1 for f in range(LANES)] for s in range(LANES)], np.int32)
ODD = (SIGNS > 0) @ (1 << np.arange(LANES, dtype=np.int64))


class CycleSpace(NamedTuple):
    cycles: Array  # a basis, each as a set of edges
    signature: Array  # for each edge, the set of basis cycles through it
    part: Array  # while the spanning tree grows: each node's component,
    path: Array  # and the edges on its way to that component's root


class Subgraphs(NamedTuple):
    """All even subgraphs side by side: subgraph f has place f % 32 in row f // 32, or that bit of that word."""

    ranks: Array
    bias: Array  # what is added to each rank: f, and BANNED if the subgraph gives no walk
    holding: Array  # for each edge, the words of the subgraphs that hold it
    reaching: Array  # for each node, the words of the subgraphs that connect it to node 0


@allocating
def cycle_space(n: int, m: int) -> CycleSpace:
    """The room for `find_cycles`, on a connected graph with n nodes and m edges."""
    cycles, signature = np.zeros(m - n + 1, np.int64), np.zeros(m, np.int64)
    return CycleSpace(cycles, signature, np.zeros(n, np.int64), np.zeros(n, np.int64))


@kernel
def find_cycles(edges: Array, space: CycleSpace) -> None:
    """Grow a spanning tree. Each other edge closes one cycle of the basis."""
    cycles, signature, part, path = space
    for node in range(len(part)):
        part[node], path[node] = node, 0
    count = 0
    for e in range(len(edges)):
        u, v = edges[e, 0], edges[e, 1]
        old, new = part[u], part[v]
        through = path[u] ^ path[v] ^ (1 << e)
        signature[e] = 0
        if old == new:
            cycles[count] = through
            for other in members(through):
                signature[other] |= 1 << count
            count += 1
        else:
            for node in range(len(part)):
                path[node] ^= through if part[node] == old else 0
            rename(part, old, new)


@kernel
def rename(part: Array, old: int, new: int) -> None:
    """Merge two components."""
    for node in range(len(part)):
        part[node] = new if part[node] == old else part[node]


@kernel
def cost_of(edges: int, costs: Array) -> float:
    total = 0.0
    for e in members(edges):
        total += costs[e]
    return total


@kernel
def ban_disconnected(edges: Array, ones: int, space: CycleSpace, subgraphs: Subgraphs) -> None:
    """Ban each even subgraph that, with the 1-edges, does not connect all nodes. One search serves all of them."""
    ranks, bias, holding, reaching = subgraphs
    part, words = space.part, len(ranks)
    fractional = ((1 << len(edges)) - 1) ^ ones
    for node in range(len(part)):
        part[node] = node
    for e in members(ones):  # they are contracted
        rename(part, part[edges[e, 0]], part[edges[e, 1]])
    for e in members(fractional):
        in_first_word, high_bits = np.int32(ODD[space.signature[e] % LANES]), np.int32(space.signature[e] // LANES)
        for word in range(words):
            is_odd = popcount(np.int32(high_bits & word)) & 1
            holding[e, word] = ~in_first_word if is_odd else in_first_word
    reaching[:] = 0
    reaching[part[0], :] = ALL
    grown = np.int32(1)
    while grown:
        grown = np.int32(0)
        for e in members(fractional):
            at_u, at_v, held = reaching[part[edges[e, 0]]], reaching[part[edges[e, 1]]], holding[e]
            for word in range(words):
                new = np.int32((at_u[word] ^ at_v[word]) & held[word])
                at_u[word] |= new
                at_v[word] |= new
                grown = np.int32(grown | new)
    for word in range(words):
        connected = np.int32(ALL)
        for node in range(len(part)):
            connected = np.int32(connected & reaching[part[node], word])
        row = bias[word * LANES : (word + 1) * LANES]
        for place in range(len(row)):
            row[place] = word * LANES + place + (0 if np.int32(connected >> np.int32(place)) & 1 else BANNED)


@kernel
def rank(costs: Array, surcharge: Array, ones: int, signature: Array, ranks: Array) -> None:
    """Rank all even subgraphs by their cost with the other 1-edges doubled, up to a constant."""
    ranks[:] = 0
    for e in range(len(signature)):  # SIGNS is the transform within a row
        cost = int(min(max(costs[e], 0.0) + surcharge[e], 2.0) * UNIT) << INDEX_BITS
        if_held = -cost if has(ones, e) else cost  # to hold a 1-edge saves one of its two passes
        row = signature[e] // LANES
        mix(ranks[row], 1, ranks[row], if_held, SIGNS[signature[e] % LANES])
    step = 1
    while step < len(ranks):  # the transform between rows: each two that are `step` apart become a + b and a - b
        for pair in range(len(ranks) // 2):
            first = np.uint64(pair + (pair & -step))  # the pair's number, with a 0 put in at the bit `step`
            a, b = ranks[first], ranks[first + np.uint64(step)]
            mix(a, 1, a, 1, b)
            mix(b, 1, a, -2, b)
        step *= 2


@kernel
def best_ranked(subgraphs: Subgraphs, cycles: Array) -> int:
    """The first-ranked even subgraph that is not banned, or -1."""
    ranks, bias, best = subgraphs.ranks.reshape(-1), subgraphs.bias, np.int32(BANNED)
    for f in range(len(bias)):
        best = min(best, np.int32(ranks[f] + bias[f]))
    edges = 0
    for i in members(int(best) % (1 << INDEX_BITS)):
        edges ^= cycles[i]
    return edges if best < BANNED // 2 else -1


@kernel
def _joins(parent: Array, u: int, v: int) -> bool:
    """Merge the trees of u and v. Returns whether they were two."""
    while parent[u] != u:
        u = parent[u]
    while parent[v] != v:
        v = parent[v]
    parent[u] = v
    return u != v


@allocating
def cheapest_walk(edges: Array, costs: Array, ones: int, space: CycleSpace) -> tuple[int, int]:
    """The cheapest walk, by Kruskal's method on every even subgraph; (0, 0) if none costs below 1."""
    by_cost: Array = np.arange(len(edges))
    parent = space.part
    sort_by(by_cost, costs, 0)
    best, walk, once = 1 - EPSILON, (0, 0), 0
    for step in range(1 << len(space.cycles)):
        once ^= space.cycles[lowest(step)] if step else 0  # the Gray code reaches each sum of cycles
        twice = ones & ~once
        cost = cost_of(once, costs) + 2 * cost_of(twice, costs)
        if cost >= best:
            continue
        for node in range(len(parent)):
            parent[node] = node
        for e in members(once | twice):
            _joins(parent, edges[e, 0], edges[e, 1])
        for e in by_cost:
            if _joins(parent, edges[e, 0], edges[e, 1]):
                twice |= 1 << e
                cost += 2 * costs[e]
                if cost >= best:
                    break
        if cost < best:
            best, walk = cost, (once, twice)
    return walk
