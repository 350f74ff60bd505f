"""Chains and light cuts of a weighted graph."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import networkx as nx

from gb.errors import LimitError
from gb.polytope.weights import Edge, Weights, edge

Chain = tuple[int, ...]
MAX_BRANCHES = 2_000_000


def components(n: int, edges: Sequence[Edge]) -> list[frozenset[int]]:
    """The components of a graph on the nodes 0 to n - 1, smallest first; none if it is connected."""
    graph: nx.Graph[int] = nx.empty_graph(n)
    graph.add_edges_from(edges)
    return sorted((frozenset(side) for side in nx.connected_components(graph) if len(side) < n), key=len)


def connects(n: int, edges: Sequence[Edge]) -> bool:
    return len(edges) >= n - 1 and not components(n, edges)


def chains(graph: Weights) -> list[Chain]:
    """The maximal paths whose inner nodes have degree 2. Each edge of a connected graph lies in one."""
    around: list[list[int]] = [[] for _ in range(graph.n)]
    for u, v in graph.edges:
        around[u].append(v)
        around[v].append(u)
    ends = {v for v in range(graph.n) if len(around[v]) != 2} or {0}
    found, seen = [], set()
    for start in sorted(ends):
        for second in around[start]:
            if edge(start, second) not in seen:
                path = [start, second]
                while path[-1] not in ends:
                    path.append(sum(around[path[-1]]) - path[-2])
                seen.add(edge(path[-2], path[-1]))
                found.append(tuple(path))
    return sorted(found, key=lambda path: (path[0], path[-1]))  # an order that BB-moves keep


def edges_of(path: Sequence[int]) -> list[Edge]:
    return [edge(u, v) for u, v in pairwise(path)]


def light_cuts(edges: Sequence[Edge], weights: Sequence[int], limit: int) -> Iterator[tuple[int, int]]:
    """Each cut of weight at most `limit`: one side as a bit set, and the weight. Parallel edges are fine.

    Branch and bound, always on the node that is most strongly tied to those already placed.
    """
    around: dict[int, list[tuple[int, int]]] = {}
    for (u, v), weight in zip(edges, weights, strict=True):
        around.setdefault(u, []).append((v, weight))
        around.setdefault(v, []).append((u, weight))
    pull, steps = dict.fromkeys(sorted(around), 0), []
    while pull:
        node = max(pull, key=pull.__getitem__)
        steps.append((1 << node, pull.pop(node), [(1 << v, w) for v, w in around[node] if v not in pull]))
        for other, weight in around[node]:
            if other in pull:
                pull[other] += weight
    stack = [(1, 0, 0)]
    for _ in range(MAX_BRANCHES):
        if not stack:
            return
        depth, side, weight = stack.pop()
        if depth == len(steps):
            if side:
                yield side, weight
            continue
        bit, total, back = steps[depth]
        inside = 0
        for other, w in back:
            if side & other:
                inside += w
        if weight + total - inside <= limit:
            stack.append((depth + 1, side | bit, weight + total - inside))
        if weight + inside <= limit:
            stack.append((depth + 1, side, weight + inside))
    raise LimitError(f"the support has too many light cuts: the search is limited to {MAX_BRANCHES:,} branches")


def crossing(edges: Sequence[Edge], side: int) -> list[int]:
    """The row of a cut: 1 for each edge that leaves the side."""
    return [(side >> u ^ side >> v) & 1 for u, v in edges]
