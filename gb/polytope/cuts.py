"""Chains and light cuts of a weighted graph."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, pairwise

from gb.polytope.weights import Edge, Weights, edge

Chain = tuple[int, ...]
_Room = dict[int, dict[int, int]]  # what each arc can still carry


def components(n: int, edges: Sequence[Edge]) -> list[frozenset[int]]:
    """The components of a graph on the nodes 0 to n - 1, smallest first; none if it is connected."""
    part = [[v] for v in range(n)]  # nodes of one component share one list
    for u, v in edges:
        if part[u] is not part[v]:
            small, large = (part[u], part[v]) if len(part[u]) < len(part[v]) else (part[v], part[u])
            large += small
            for node in small:
                part[node] = large
    distinct = {id(side): side for side in part if len(side) < n}
    return sorted(map(frozenset, distinct.values()), key=len)


def connects(n: int, edges: Sequence[Edge]) -> bool:
    return len(edges) >= n - 1 and not components(n, edges)


def neighbours(graph: Weights) -> list[list[int]]:
    around: list[list[int]] = [[] for _ in range(graph.n)]
    for u, v in graph.edges:
        around[u].append(v)
        around[v].append(u)
    return around


def chains(graph: Weights) -> list[Chain]:
    """The maximal paths whose inner nodes have degree 2. Each edge of a connected graph lies in one."""
    if 2 not in Counter(chain.from_iterable(graph.edges)).values():
        return list(graph.edges)
    around = neighbours(graph)
    ends = {v for v in range(graph.n) if len(around[v]) != 2} or {0}
    found, seen = [], set()
    for start in sorted(ends):
        for second in around[start]:
            if edge(start, second) not in seen:
                path = [start, second]
                while path[-1] not in ends:
                    one, other = around[path[-1]]
                    path.append(other if one == path[-2] else one)
                seen.add(edge(path[-2], path[-1]))
                found.append(tuple(path))
    return sorted(found, key=lambda path: (path[0], path[-1]))  # an order that BB-moves keep


def numbered_ends(paths: Iterable[Chain]) -> dict[int, int]:
    """The ends of the paths in their order, each with the number that it has once the inner nodes are gone."""
    ends = {path[end] for path in paths for end in (0, -1)}
    return {v: i for i, v in enumerate(sorted(ends))}


def edges_of(path: Sequence[int]) -> list[Edge]:
    return [(u, v) if u < v else (v, u) for u, v in pairwise(path)]


def _network(edges: Iterable[Edge], weights: Iterable[int]) -> _Room:
    room: _Room = defaultdict(dict)
    for (u, v), weight in zip(edges, weights, strict=True):
        room[u][v] = room[v][u] = room[u].get(v, 0) + weight
    return room


def _merge(room: _Room, kept: int, gone: int) -> None:
    """Make two nodes one, which has the arcs of both."""
    for v, outward in room.pop(gone).items():
        inward = room[v].pop(gone)
        if v != kept:
            room[kept][v] = room[kept].get(v, 0) + outward
            room[v][kept] = room[v].get(kept, 0) + inward


def _shortest_path(room: _Room, sources: set[int], sinks: set[int]) -> list[Edge]:
    """The arcs of a path with room from a source to a sink, last arc first. The list is empty if there is no path."""
    before = dict.fromkeys(sources, -1)
    queue = list(sources)
    for u in queue:
        for v, free in room[u].items():
            if free and v not in before:
                before[v] = u
                queue.append(v)
                if v in sinks:
                    return list(_arcs_back(before, v))
    return []


def _arcs_back(before: dict[int, int], node: int) -> Iterator[Edge]:
    while before[node] >= 0:
        yield before[node], node
        node = before[node]


def _send(room: _Room, sources: set[int], sinks: set[int], most: int) -> int:
    """Add flow, until there is no path or more than `most` is sent. Returns how much."""
    sent = 0
    while sent <= most and (path := _shortest_path(room, sources, sinks)):
        amount = min([room[u][v] for u, v in path])
        for u, v in path:
            room[u][v] -= amount
            room[v][u] += amount
        sent += amount
    return sent


def _closure(room: _Room, nodes: set[int], slack: int, forward: bool) -> set[int]:
    """What must stay with these nodes, as no cut can afford an arc with more room than `slack`."""
    found, queue = set(nodes), list(nodes)
    for u in queue:
        for v, free in room[u].items():
            if v not in found and (free if forward else room[v][u]) > slack:
                found.add(v)
                queue.append(v)
    return found


def light_cuts(edges: Sequence[Edge], weights: Sequence[int], limit: int) -> Iterator[tuple[int, int]]:
    """Each cut of weight at most `limit`: the side without the least node as a bit set, and the weight.

    Nodes take sides in turn, and a maximum flow shows whether some cut still fits. So each cut takes polynomial time,
    and there are at most n² of them if `limit` is below 4/3 of the minimum. Parallel edges are fine.
    """
    whole = _network(edges, weights)
    sink, *others = sorted(whole)
    for source in others:  # the cuts whose side starts at this node; the earlier ones are merged into the sink
        waiting = [(whole, {source}, {sink}, limit - _send(whole, {source}, {sink}, limit))]
        while waiting:
            room, sources, sinks, slack = waiting.pop()
            if slack < 0:
                continue
            sources = _closure(room, sources, slack, forward=True)
            sinks = _closure(room, sinks, slack, forward=False)
            if len(sources) + len(sinks) == len(room):
                yield sum(1 << v for v in sources), limit - slack
                continue
            node = min(room.keys() - sources - sinks)
            for inside, outside in ((sources | {node}, sinks), (sources, sinks | {node})):
                copy = {u: dict(arcs) for u, arcs in room.items()} if slack else room
                sent = _send(copy, inside, outside, slack) if slack else 0
                waiting.append((copy, inside, outside, slack - sent))
        _merge(whole, sink, source)


def crossing(edges: Sequence[Edge], side: int) -> list[int]:
    """The row of a cut: 1 for each edge that leaves the side."""
    return [(side >> u ^ side >> v) & 1 for u, v in edges]


def _last_two(around: _Room) -> tuple[int, int]:
    """Take in turn the node that is most tightly tied to those before. No lighter cut than the last's parts these."""
    ties = dict.fromkeys(around, 0)
    order = []
    while ties:
        order.append(max(ties, key=ties.__getitem__))
        del ties[order[-1]]
        for v in around[order[-1]].keys() & ties.keys():
            ties[v] += around[order[-1]][v]
    return order[-2], order[-1]


def some_light_sides(weights: Mapping[Edge, int], limit: int) -> Iterator[frozenset[int]]:
    """Sides of cuts below the limit, among them one at least if there is any. Single nodes must not be below it.

    This is Stoer and Wagner's method, which merges two nodes in each phase. An edge that has half the weight at one
    of its ends needs no phase, as that end can join the other side at no cost. So the 1-paths shrink first.
    """
    around = _network(weights, weights.values())
    members = {v: frozenset([v]) for v in around}
    degree = {v: sum(near.values()) for v, near in around.items()}
    while len(around) > 2:
        heavy = ((u, v) for u, near in around.items() for v, weight in near.items() if 2 * weight >= degree[u])
        u, v = next(heavy, None) or _last_two(around)
        _merge(around, u, v)
        members[u] |= members.pop(v)
        degree[u] = sum(around[u].values())
        if degree[u] < limit:
            yield members[u]
