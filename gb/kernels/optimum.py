"""D OPT^II and the limit LP to optimality: a simplex in floats, with both witnesses confirmed in integers.

`chains` has a row (u, v, numerator, length) for each 1-path and each fractional edge, as in `gb.gaps.chain_lp`.
A walk passes a chain once, twice, or twice but for a gap of one edge. The chains in the set `keep` get no gap.
"""

import numpy as np

from gb.kernels.bits import LANES, Array, index_graph, is_walk, kernel, lowest, popcount
from gb.kernels.cache import entry
from gb.kernels.early_simplex import ONCE, TWICE, WEIGHT, add_multiple, exchange
from gb.kernels.pricing import EPSILON, cycle_basis

MAX_PIVOTS = 3000
UNIT = 1 << 36  # float costs are rounded to multiples of 1/UNIT for pricing
# With at most 48 chains, lengths and numerators below 2^10 and witnesses below 2^36, no sum passes 2^62.
MAX_TERM = 1 << 10
MAX_WITNESS = 1 << 36
SMOOTHING = 0.7  # pricing at a running mean of the costs, which swing widely, halves the pivots
BLOCK = 128  # even subgraphs that are priced side by side
PARITY = np.array([[(a & b).bit_count() % 2 for b in range(BLOCK)] for a in range(BLOCK)], np.uint8)


@kernel
def load(chains: Array, e: int, once: int, twice: int) -> int:
    """The passes of a walk over all the edges of chain e."""
    length: int = chains[e, 3]
    return length if once >> e & 1 else 2 * length if twice >> e & 1 else 2 * length - 2


@kernel
def join(labels: Array, u: int, v: int, where: Array, nodes: int, scratch: Array) -> None:
    """Merge the components of u and v, in those subgraphs of a block where `where` is set. Only `nodes` learn of it."""
    first, second, old, change = labels[u], labels[v], scratch[0], scratch[1]
    for f in range(BLOCK):
        old[f] = first[f]
    for f in range(BLOCK):
        change[f] = (first[f] ^ second[f]) * where[f]
    while nodes:
        row = labels[lowest(nodes)]
        nodes &= nodes - 1
        for f in range(BLOCK):
            row[f] ^= change[f] * (row[f] == old[f])


@entry
def even_subgraphs(chains: Array, n: int, keep: int) -> tuple[Array, Array]:
    """In blocks: which even subgraphs hold each chain, and each node's component once `keep` is added."""
    m = len(chains)
    cycles, signature, work = np.zeros(m, np.int64), np.zeros(m, np.int64), np.zeros((2, m), np.int64)
    count = 1 << cycle_basis(chains, n, cycles, signature, work)
    blocks = max(count // BLOCK, 1)
    member, labels = np.zeros((blocks, m, BLOCK), np.uint8), np.zeros((blocks, n, BLOCK), np.uint8)
    scratch, always = np.zeros((2, BLOCK), np.uint8), np.ones(BLOCK, np.uint8)
    for b in range(blocks):
        for node in range(n):
            labels[b, node, :] = node
        for e in range(m):
            inside, low, high = member[b, e], PARITY[signature[e] % BLOCK], popcount(signature[e] // BLOCK & b) & 1
            for f in range(BLOCK):
                inside[f] = low[f] ^ high
            join(labels[b], chains[e, 0], chains[e, 1], always if keep >> e & 1 else inside, (1 << n) - 1, scratch)
    return member, labels


@kernel
def cheapest(
    chains: Array, keep: int, member: Array, components: Array, z: Array, work: tuple[Array, ...]
) -> tuple[int, int, int]:
    """The least cost of a walk when each edge of chain e costs z[e] >= 0, and its chains used once and twice.

    It is Kruskal's method on all even subgraphs of a block at once. The chains stay sorted between calls.
    """
    m = len(chains)
    order, later, total, labels, doubled, scratch = work
    for place in range(m):
        e = order[place]
        while place and z[order[place - 1]] > z[e]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = e
    for place in range(m - 1, 0, -1):  # the nodes whose components are still asked for after each place
        e = order[place]
        later[place - 1] = later[place] | (0 if keep >> e & 1 else 1 << chains[e, 0] | 1 << chains[e, 1])
    best, once, twice = 1 << 62, 0, 0
    for b in range(len(member)):
        for node in range(len(labels)):
            row, start = labels[node], components[b, node]
            for f in range(BLOCK):
                row[f] = start[f]
        for f in range(BLOCK):
            total[f] = 0
        for place in range(m):
            e = order[place]
            u, v, needed = chains[e, 0], chains[e, 1], np.uint8(0)
            inside, joins, first, second = member[b, e], doubled[e], labels[u], labels[v]
            if keep >> e & 1:
                for f in range(BLOCK):
                    joins[f] = inside[f] ^ 1
            else:
                for f in range(BLOCK):
                    joins[f] = first[f] != second[f]
                    needed = np.uint8(needed | joins[f])
            if needed:
                join(labels, u, v, doubled[e], later[place], scratch)
            if z[e]:
                single, double, gap = chains[e, 3] * z[e], 2 * chains[e, 3] * z[e], (2 * chains[e, 3] - 2) * z[e]
                for f in range(BLOCK):
                    total[f] += ((single - gap) & -np.int64(inside[f])) + ((double - gap) & -np.int64(joins[f])) + gap
        least = best
        for f in range(BLOCK):
            least = min(least, total[f])
        if least < best:
            f, best, once, twice = 0, least, 0, 0
            while total[f] != least:
                f += 1
            for e in range(m):
                once |= (member[b, e, f] != 0) << e
                twice |= (doubled[e, f] != 0) << e
    return best, once, twice


@entry
def confirmed(chains: Array, n: int, keep: int, walks: Array, z: Array, scale: int, least: int) -> bool:
    """Whether the walks' weights over scale·t and the costs z over `scale` are feasible and of one value.

    t is the denominator of x, and `least` the cost of the cheapest walk under z. Integers only.
    """
    adjacent, incident = np.zeros(n, np.int64), np.zeros(n, np.int64)
    index_graph(chains, adjacent, incident)
    primal = dual = 0
    for i in range(len(walks)):
        once, twice, weight = walks[i, ONCE], walks[i, TWICE], walks[i, WEIGHT]
        if weight and not (0 < weight < MAX_WITNESS and is_walk(once, twice, keep, incident)):
            return False
        primal += weight
    for e in range(len(chains)):
        used, room = 0, chains[e, 2] * chains[e, 3]
        for i in range(len(walks)):
            used += walks[i, WEIGHT] * load(chains, e, walks[i, ONCE], walks[i, TWICE])
        if used > room * scale or not 0 <= z[e] < MAX_WITNESS:
            return False
        dual += room * z[e]
    return 0 < scale < MAX_WITNESS and least >= scale and primal == dual


@entry
def optimum(chains: Array, n: int, t: int, keep: int) -> tuple[int, int]:
    """The LP's value as a numerator and a denominator, or (0, 0) if it was not confirmed."""
    m = len(chains)
    member, components = even_subgraphs(chains, n, keep)
    width = -(-m // LANES) * LANES
    inverse, level, costs, column = np.zeros((m, width)), np.zeros(width), np.zeros(width), np.zeros(width)
    walks, z = np.zeros((m, 3), np.int64), np.zeros(m, np.int64)
    for e in range(m):
        if max(t, chains[e, 3]) >= MAX_TERM:
            return 0, 0
        inverse[e, e], level[e] = 1, chains[e, 2] * chains[e, 3] / t
    determinant = 1.0
    centre, memory = np.zeros(m), SMOOTHING
    total, scratch = np.zeros(BLOCK, np.int64), np.zeros((2, BLOCK), np.uint8)
    work = np.arange(m), np.zeros(m, np.int64), total, np.zeros_like(components[0]), np.zeros_like(member[0]), scratch
    for e in range(m):
        centre[e] = 0.5 / (m * level[e])
    for turn in range(MAX_PIVOTS):
        slack = once = twice = 0
        for e in range(m):
            slack = e if costs[e] < costs[slack] else slack
        gain = -costs[slack]
        if gain > EPSILON:
            for i in range(width):
                column[i] = inverse[slack, i]
        else:
            for e in range(m):
                centre[e] += (1 - memory) * (min(max(costs[e], 0.0), 2.0) - centre[e])
                z[e] = int(centre[e] * UNIT + 0.5)
            share = max(len(member) // 4, 1) if memory else len(member)  # a good walk will do, until the end
            first = turn * share % len(member)
            some = slice(first, first + share)
            _, once, twice = cheapest(chains, keep, member[some], components[some], z, work)
            gain, column[:] = 1.0, 0
            for e in range(m):
                passes = load(chains, e, once, twice)
                gain -= passes * costs[e]
                add_multiple(column, passes, inverse[e])
            if gain < 1e-7 and not memory:
                break
            memory = SMOOTHING if gain >= 1e-7 else 0.0
            if not memory:
                continue
        row = exchange(inverse, level, costs, column, m, gain)
        if row < 0:
            return 0, 0
        walks[row, ONCE], walks[row, TWICE] = once, twice
        determinant *= column[row]
    if not determinant * t < MAX_WITNESS:
        return 0, 0
    scale, value = int(determinant + 0.5), 0
    for i in range(m):
        walks[i, WEIGHT] = int(level[i] * scale * t + 0.5) if walks[i, ONCE] | walks[i, TWICE] else 0
        z[i] = int(min(max(costs[i], 0.0) * scale + 0.5, MAX_WITNESS))
        value += walks[i, WEIGHT]
    least = cheapest(chains, keep, member, components, z, work)[0]
    return (value, scale * t) if confirmed(chains, n, keep, walks, z, scale, least) else (0, 0)
