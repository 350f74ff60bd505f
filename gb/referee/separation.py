"""A cut of weight below 2, among all cuts of a point."""

from gb.referee.sets import Array, first, in_place


@in_place
def _contract(edges: Array, ray: Array, weight: Array, members: Array, part: Array) -> int:
    """Make each path or cycle of 1-edges one part, and sum the weights between the parts. Returns their number.

    No violated cut is lost. If a cut splits a 1-edge, moving one end across makes it no heavier, as degrees are 2.
    """
    n, t, count = len(part), ray[len(edges)], 0
    for v in range(n):
        part[v] = v
    for e in range(len(edges)):
        if ray[e] == t:
            old, new = max(part[edges[e, 0]], part[edges[e, 1]]), min(part[edges[e, 0]], part[edges[e, 1]])
            for v in range(n):
                part[v] = new if part[v] == old else part[v]
    for v in range(n):  # part[v] is the least node of the part; number the parts from 0
        if part[v] == v:
            part[v], members[count] = count, 0
            count += 1
        else:
            part[v] = part[part[v]]
        members[part[v]] |= 1 << v
    for u in range(count):
        for v in range(count):
            weight[u, v] = 0
    for e in range(len(edges)):
        u, v = part[edges[e, 0]], part[edges[e, 1]]
        weight[u, v] += ray[e]
        weight[v, u] += ray[e]
    return count


@in_place
def violated_cut(edges: Array, ray: Array, weight: Array, members: Array, pull: Array) -> int:
    """Nodes whose cut weighs less than 2, or 0 if there are none. The point has degrees 2 and values from 0 to 1.

    This is Stoer and Wagner's algorithm.
    """
    for count in range(_contract(edges, ray, weight, members, pull), 1, -1):
        # Order the parts, each time taking the one most strongly tied to those before it.
        before = last = 0
        waiting = (1 << count) - 2
        for v in range(count):
            pull[v] = 0
        while waiting:
            rest, strongest = waiting, 0
            while rest:
                v = first(rest)
                rest &= rest - 1
                pull[v] += weight[last, v]
                strongest = max(strongest, pull[v] << 6 | v)
            before, last = last, strongest & 63
            waiting &= ~(1 << last)
        # No cut between the last two is lighter than the one around the last. If that is sound, merge them.
        if pull[last] < 2 * ray[len(edges)]:
            return int(members[last])
        members[before] |= members[last]
        for v in range(count):
            weight[before, v] = weight[v, before] = weight[before, v] + weight[last, v]
        members[last] = members[count - 1]  # the part with the highest number takes the free one
        for v in range(count):
            weight[last, v] = weight[v, last] = weight[count - 1, v]
    return 0
