"""The cheapest walk or 2-edge-connected multigraph: a core that is used once, and a doubled forest that connects it.

`chains` has a row (u, v, numerator, length) for each 1-path and each fractional edge. A structure passes a chain once,
twice, or skips it, which doubles all its edges but one. The chains in the set `keep` are never skipped. The
counterparts are `gb.routes.cheapest_walk` and `gb.routes.two_edge_connected`.
"""

from typing import NamedTuple

import numpy as np

from gb.kernels.bits import ALL, Array, allocating, has, kernel, lowest, members
from gb.kernels.pricing import cycle_space, find_cycles

BLOCK = 128  # cores that are priced side by side
SKIPPED, SINGLE, DOUBLED = 0, 1, 2  # the rows of `prices`: a chain's skip, and how much more one or two passes cost


class Blocks(NamedTuple):
    """The cores, and the room to price them. A block has a row of bytes for each chain, with one byte for each core."""

    member: Array  # all bits are set where the core holds the chain
    doubled: Array  # like `member`, for each core's doubled forest
    components: Array  # by block, node and core: the node's component, once `keep` is added
    order: Array  # the chains, sorted by what skipping them saves
    later: Array  # for each place in that order, the nodes whose components are still asked for
    total: Array  # the cost of each core in one block
    labels: Array  # one block's components, while its forests grow
    scratch: Array  # for `join`


@allocating
def _even(cycles: Array) -> list[int]:
    """Each sum of the basis cycles."""
    found = [0]
    for cycle in cycles:
        for i in range(len(found)):
            found.append(found[i] ^ cycle)
    return found


@kernel
def _deletions(signature: Array, keep: int, having: Array) -> tuple[int, int, bool]:
    """A subgraph's edges, those that are worth deleting next, and whether each deletion makes a bridge.

    An edge's signature is the set of basis cycles through it, and 0 for a bridge or a deleted edge. To delete an edge
    makes bridges of its twins, which are those with its signature. So only the first of them is tried.
    """
    core = worth_deleting = 0
    is_minimal = True
    for e in range(len(signature)):
        having[signature[e]] = 0
    for e in range(len(signature)):
        having[signature[e]] |= 1 << e
        core |= (signature[e] != 0) << e
    for e in members(core & ~keep):
        twins = having[signature[e]]
        is_minimal &= twins != 1 << e
        worth_deleting |= 1 << lowest(twins & ~keep)
    return core, worth_deleting, is_minimal


@allocating
def _bridgeless(signature: Array, cycle_count: int, keep: int) -> list[int]:
    """The bridgeless subgraphs from which no edge outside `keep` can be deleted without making a bridge."""
    m, found = len(signature), []
    having = np.zeros(1 << cycle_count, np.int64)  # for each signature, the edges that have it
    signatures, untried = np.zeros((m + 1, m), np.int64), np.zeros(m + 1, np.int64)  # by the number of deletions
    for e in range(m):
        signatures[0, e] = signature[e]
    depth, later_edges = 0, ALL
    while True:
        core, worth_deleting, is_minimal = _deletions(signatures[depth], keep, having)
        if is_minimal:
            found.append(core)
        untried[depth] = worth_deleting & later_edges
        while not untried[depth]:
            depth -= 1
            if depth < 0:
                return found
        deleted = lowest(untried[depth])
        untried[depth] ^= 1 << deleted
        later_edges = ALL << (deleted + 1)
        before, after, own = signatures[depth], signatures[depth + 1], signatures[depth, deleted]
        for e in range(m):  # a step of Gauss's method, whose pivot is the first cycle through the deleted edge
            after[e] = before[e] ^ (own if has(before[e], lowest(own)) else 0)
        depth += 1


@kernel
def join(labels: Array, u: int, v: int, where: Array, nodes: int, scratch: Array) -> None:
    """Merge the components of u and v, in those subgraphs of a block where `where` is set. Only `nodes` learn of it."""
    at_u, at_v, old, change = labels[u], labels[v], scratch[0], scratch[1]
    for f in range(BLOCK):
        old[f] = at_u[f]
    for f in range(BLOCK):
        change[f] = (at_u[f] ^ at_v[f]) & where[f]
    for node in members(nodes):
        row = labels[node]
        for f in range(BLOCK):
            row[f] ^= change[f] * (row[f] == old[f])


@allocating
def new_blocks(chains: Array, n: int, keep: int, bridgeless: bool) -> Blocks:
    """The even subgraphs, or the bridgeless ones. They have no forests until `connect` is called."""
    m = len(chains)
    space = cycle_space(n, m)
    find_cycles(chains, space)
    cores = _bridgeless(space.signature, len(space.cycles), keep) if bridgeless else _even(space.cycles)
    count = (len(cores) + BLOCK - 1) // BLOCK
    for i in range(count * BLOCK - len(cores)):  # repeats fill the blocks up
        cores.append(cores[i])
    blocks = Blocks(
        member=np.zeros((count, m, BLOCK), np.int8),
        doubled=np.zeros((count, m, BLOCK), np.int8),
        components=np.zeros((count, n, BLOCK), np.int8),
        order=np.arange(m),
        later=np.zeros(m, np.int64),
        total=np.zeros(BLOCK, np.int32),
        labels=np.zeros((n, BLOCK), np.int8),
        scratch=np.zeros((2, BLOCK), np.int8),
    )
    dealt, everywhere = np.zeros(BLOCK, np.int64), np.full(BLOCK, ALL, np.int8)
    for b in range(count):
        for f in range(BLOCK):
            dealt[f] = cores[f * count + b]  # like cards, so that each block has all kinds
        labels = blocks.components[b]
        for node in range(n):
            labels[node, :] = node
        for e in range(m):
            inside = blocks.member[b, e]
            for f in range(BLOCK):
                inside[f] = ALL if has(dealt[f], e) else 0
            where = everywhere if has(keep, e) else inside
            join(labels, chains[e, 0], chains[e, 1], where, (1 << n) - 1, blocks.scratch)
    return blocks


@kernel
def connect(chains: Array, keep: int, blocks: Blocks) -> None:
    """Give each core its cheapest doubled forest, by Kruskal's method on a whole block at once, in `blocks.order`."""
    member, doubled, components, order, later, _, labels, scratch = blocks
    for place in range(len(order) - 1, 0, -1):
        e = order[place]
        ends = 0 if has(keep, e) else 1 << chains[e, 0] | 1 << chains[e, 1]
        later[place - 1] = later[place] | ends
    for b in range(len(member)):
        for node in range(len(labels)):
            row, start = labels[node], components[b, node]
            for f in range(BLOCK):
                row[f] = start[f]
        for place, e in enumerate(order):
            inside, in_forest = member[b, e], doubled[b, e]
            if has(keep, e):
                for f in range(BLOCK):
                    in_forest[f] = ~inside[f]
                continue
            u, v, in_any = chains[e, 0], chains[e, 1], np.int8(0)
            at_u, at_v = labels[u], labels[v]
            for f in range(BLOCK):
                in_forest[f] = -np.int8(at_u[f] != at_v[f])
                in_any = np.int8(in_any | in_forest[f])
            if in_any:
                join(labels, u, v, in_forest, later[place], scratch)


@kernel
def cheapest(prices: Array, blocks: Blocks, start: int, stop: int) -> tuple[int, int, int]:
    """Among these blocks, with the forests that they have: the least cost, and the chains used once and twice.

    The prices of all chains' two passes must sum to less than 2^31.
    """
    member, doubled, total = blocks.member, blocks.doubled, blocks.total
    m, best = prices.shape[1], np.int32(2**31 - 1)
    once = twice = 0
    for b in range(start, min(stop, len(member))):
        total[:] = 0
        for e in range(m):
            inside, in_forest = member[b, e], doubled[b, e]
            single, double = np.int32(prices[SINGLE, e]), np.int32(prices[DOUBLED, e])
            if single or double:
                for f in range(BLOCK):
                    total[f] += np.int32(single & inside[f] | double & in_forest[f])
        least = best
        for f in range(BLOCK):
            least = min(least, total[f])
        if least < best:
            best = least
            f = once = twice = 0
            while total[f] != least:
                f += 1
            for e in range(m):
                once |= (member[b, e, f] != 0) << e
                twice |= (doubled[b, e, f] != 0) << e
    return best + prices[SKIPPED].sum(), once, twice
