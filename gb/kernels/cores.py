"""The cheapest walk or 2-edge-connected multigraph: a core that is used once, and a doubled forest that connects it.

`chains` has a row (u, v, numerator, length) for each 1-path and each fractional edge. A structure passes a chain once,
twice, or skips it, which doubles all its edges but one. The chains in the set `keep` are never skipped. The
counterparts are `gb.routes.cheapest_walk` and `gb.routes.two_edge_connected`.
"""

from typing import NamedTuple

import numpy as np

from gb.kernels.bits import Array, allocating, kernel, lowest
from gb.kernels.pricing import cycle_basis

BLOCK = 128  # cores that are priced side by side
SKIPPED, SINGLE, DOUBLED = 0, 1, 2  # the uses of a chain, which are the rows of `prices`


class Blocks(NamedTuple):
    """The cores, and the room to price them. A block has a row of bytes for each chain, with one byte for each core."""

    member: Array  # all bits are set where the core holds the chain
    components: Array  # by block, node and core: the node's component
    doubled: Array  # like `member`, for each core's doubled forest
    order: Array  # the chains, sorted by what skipping them saves
    later: Array  # for each place in that order, the nodes whose components are still asked for
    total: Array  # the cost of each core in one block
    labels: Array  # one block's components, while its forests grow
    scratch: Array


@kernel
def _bridgeless(signatures: Array, m: int, keep: int, found: Array, first: Array, options: Array) -> int:
    """List the bridgeless subgraphs from which no edge outside `keep` can be deleted without making a bridge.

    Row d of `signatures` has the basis cycles through each edge after d deletions. Returns their number, of which
    `found` gets as many as it can hold.
    """
    count, depth, deleted = 0, 0, -1
    while True:
        here = signatures[depth]
        core = alone = options[depth] = 0
        for e in range(m):
            first[here[e]] = -1
        for e in range(m):
            if here[e]:
                core |= 1 << e
                twin, free = first[here[e]], ~keep >> e & 1
                alone = (alone | free << e) if twin < 0 else alone & ~(1 << twin)
                if twin < 0 or keep >> twin & 1:  # of the free edges with one signature, only the first is deleted
                    first[here[e]] = e
                    options[depth] |= (free & (e > deleted)) << e
        if not alone:
            found[min(count, len(found) - 1)] = core
            count += 1
        while not options[depth]:
            depth -= 1
            if depth < 0:
                return count
        deleted = lowest(options[depth])
        options[depth] &= options[depth] - 1
        here, below = signatures[depth], signatures[depth + 1]
        own = here[deleted]
        for e in range(m):
            below[e] = here[e] ^ (own if here[e] & own & -own else 0)
        depth += 1


@kernel
def join(labels: Array, u: int, v: int, where: Array, nodes: int, scratch: Array) -> None:
    """Merge the components of u and v, in those subgraphs of a block where `where` is set. Only `nodes` learn of it."""
    first, second, old, change = labels[u], labels[v], scratch[0], scratch[1]
    for f in range(BLOCK):
        old[f] = first[f]
    for f in range(BLOCK):
        change[f] = (first[f] ^ second[f]) & where[f]
    while nodes:
        row = labels[lowest(nodes)]
        nodes &= nodes - 1
        for f in range(BLOCK):
            row[f] ^= change[f] * (row[f] == old[f])


@allocating
def cores(chains: Array, n: int, keep: int, bridgeless: bool) -> tuple[Array, Array]:
    """In blocks: which even or bridgeless subgraphs hold each chain, and each node's component once `keep` is added."""
    m = len(chains)
    # All arrays are made with two or three axes, as numba compiles `zeros` once for each kind.
    work = np.zeros((m + 5, m + 1), np.int64)
    cycles, signatures = work[2], work[4:]
    rank = cycle_basis(chains, n, cycles, signatures[0], work)
    found, count = np.zeros((1, 0), np.int64)[0], max(1 << rank, 4096 * bridgeless)
    while len(found) < count:
        found = np.zeros((1, count), np.int64)[0]
        if bridgeless:
            count = _bridgeless(signatures, m, keep, found, np.zeros((1, 1 << rank), np.int64)[0], work[3])
        else:
            for f in range(1, count):
                found[f] = found[f & f - 1] ^ cycles[lowest(f)]
    blocks = -(-count // BLOCK)
    member, labels = np.zeros((blocks, m, BLOCK), np.int8), np.zeros((blocks, n, BLOCK), np.int8)
    scratch, own = np.zeros((1, 3, BLOCK), np.int8)[0], np.zeros((1, BLOCK), np.int64)[0]
    always = scratch[2]
    for b in range(blocks):
        for f in range(BLOCK):
            always[f] = -1
            own[f] = found[(f * blocks + b) % count]  # dealt out, so that each block has all kinds
        for node in range(n):
            row = labels[b, node]
            for f in range(BLOCK):
                row[f] = node
        for e in range(m):
            inside = member[b, e]
            for f in range(BLOCK):
                inside[f] = -(own[f] >> e & 1)
            join(labels[b], chains[e, 0], chains[e, 1], always if keep >> e & 1 else inside, (1 << n) - 1, scratch)
    return member, labels


@kernel
def _extra(prices: Array, use: int, e: int) -> int:
    """How much more this use of chain e costs than to skip it."""
    return int(prices[use, e] - prices[SKIPPED, e])


@kernel
def connect(chains: Array, keep: int, prices: Array, blocks: Blocks, is_first: bool) -> bool:
    """Give each core its cheapest doubled forest, by Kruskal's method on a whole block at once.

    The chains stay sorted between calls. Returns False, and does nothing, if their order is as it was.
    """
    member, components, doubled, order, later, _, labels, scratch = blocks
    m, has_changed = len(chains), is_first
    for place in range(m):
        e = order[place]
        while place and _extra(prices, DOUBLED, order[place - 1]) > _extra(prices, DOUBLED, e):
            has_changed |= not (keep >> e | keep >> order[place - 1]) & 1
            order[place] = order[place - 1]
            place -= 1
        order[place] = e
    for place in range(m - 1, 0, -1):
        e = order[place]
        later[place - 1] = later[place] | (0 if keep >> e & 1 else 1 << chains[e, 0] | 1 << chains[e, 1])
    for b in range(len(member) * has_changed):
        for node in range(len(labels)):
            row, start = labels[node], components[b, node]
            for f in range(BLOCK):
                row[f] = start[f]
        for place in range(m):
            e = order[place]
            u, v, needed = chains[e, 0], chains[e, 1], np.int8(0)
            inside, joins, first, second = member[b, e], doubled[b, e], labels[u], labels[v]
            if keep >> e & 1:
                for f in range(BLOCK):
                    joins[f] = ~inside[f]
            else:
                for f in range(BLOCK):
                    joins[f] = -np.int8(first[f] != second[f])
                    needed = np.int8(needed | joins[f])
            if needed:
                join(labels, u, v, joins, later[place], scratch)
    return has_changed


@kernel
def cheapest(prices: Array, blocks: Blocks, start: int, stop: int) -> tuple[int, int, int]:
    """Among these blocks, with the forests that they have: the least cost, and the chains used once and twice.

    The prices of all chains' two passes must sum to less than 2^31.
    """
    member, doubled, total = blocks.member, blocks.doubled, blocks.total
    m, best = prices.shape[1], np.int32(2**31 - 1)
    once = twice = all_skipped = 0
    for e in range(m):
        all_skipped += prices[SKIPPED, e]
    for b in range(start, min(stop, len(member))):
        for f in range(BLOCK):
            total[f] = 0
        for e in range(m):
            inside, joins = member[b, e], doubled[b, e]
            single, double = np.int32(_extra(prices, SINGLE, e)), np.int32(_extra(prices, DOUBLED, e))
            if single or double:
                for f in range(BLOCK):
                    total[f] += np.int32(single & inside[f] | double & joins[f])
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
    return best + all_skipped, once, twice  # type: ignore[return-value]
