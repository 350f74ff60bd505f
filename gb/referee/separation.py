"""A cut of weight below 2, among all cuts of a point."""

from gb.referee.sets import Array, first, in_place, size


@in_place
def _merge(weight: Array, members: Array, alive: int, u: int, v: int) -> int:
    """Make v a part of u. Returns the nodes that are left."""
    members[u] |= members[v]
    rest = alive = alive & ~(1 << v)
    while rest:
        other = first(rest)
        rest &= rest - 1
        weight[u, other] = weight[other, u] = weight[u, other] + weight[v, other]
    return alive


@in_place
def violated_cut(edges: Array, ray: Array, weight: Array, members: Array, pull: Array) -> int:
    """Nodes whose cut weighs less than 2, or 0 if there are none. The point has degrees 2 and no negative value.

    Two nodes of degree 2 that are joined by weight 1 may be merged: moving either to the other's side makes no cut
    heavier. The merged node has degree 2 again. The rest is Stoer and Wagner's algorithm.
    """
    n, t = len(members), ray[len(edges)]
    cells = weight.reshape(-1)
    for i in range(len(cells)):
        cells[i] = 0
    for v in range(n):
        members[v], pull[v] = 1 << v, v
    for e in range(len(edges)):
        weight[edges[e, 0], edges[e, 1]] = weight[edges[e, 1], edges[e, 0]] = ray[e]
    alive = (1 << n) - 1
    for e in range(len(edges)):
        u, v = edges[e, 0], edges[e, 1]
        while pull[u] != u:  # here `pull` leads from a node to the one that it is a part of
            u = pull[u]
        while pull[v] != v:
            v = pull[v]
        if u != v and weight[u, v] >= t and size(alive) > 2:
            if weight[u, v] > t:
                return int(members[u] | members[v])
            alive, pull[v] = _merge(weight, members, alive, u, v), u
    while size(alive) > 1:
        # Order the nodes, each time taking the one most strongly tied to those before it.
        last = before = first(alive)
        waiting = alive & ~(1 << last)
        for v in range(n):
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
        # No cut between the last two is lighter than the one around the last.
        if pull[last] < 2 * t:
            return int(members[last])
        alive = _merge(weight, members, alive, before, last)
    return 0
