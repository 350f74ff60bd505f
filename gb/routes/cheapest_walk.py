"""The cheapest walk on a sparse graph, from its even subgraphs."""

from collections.abc import Container, Mapping, Sequence
from functools import lru_cache

import numpy as np

from gb.errors import InputError, LimitError
from gb.exact import integers
from gb.polytope.cuts import chains, connects, edges_of
from gb.polytope.weights import Edge, Weights, unchecked
from gb.routes.costs import Costs, Matrix, exact_array
from gb.routes.walks import Route, Walk

MAX_ORDER = 16  # 2^17 even subgraphs
# For each chain: 1 if it is walked once, 2 if twice, 0 if twice but for a gap of one edge.
Pattern = tuple[int, ...]


@lru_cache(maxsize=8)
def _even_subgraphs(ends: tuple[Edge, ...]) -> tuple[Matrix, Matrix]:
    """For each even subgraph, a column of its edges and a column of its nodes' components."""
    nodes = 1 + max(map(max, ends))
    if len(ends) - nodes > MAX_ORDER:
        raise LimitError(f"order {len(ends) - nodes} is past the limit of {MAX_ORDER}: it has too many even subgraphs")
    label, path = np.arange(nodes), np.zeros((nodes, len(ends)), bool)
    member = np.zeros((len(ends), 1), bool)
    for e, (u, v) in enumerate(ends):
        cycle = path[u] ^ path[v] ^ (np.arange(len(ends)) == e)
        if label[u] == label[v]:
            member = np.hstack([member, member ^ cycle[:, None]])
        else:
            path[label == label[u]] ^= cycle
            label[label == label[u]] = label[v]
    labels = np.repeat(np.arange(nodes, dtype=np.min_scalar_type(-nodes))[:, None], member.shape[1], axis=1)
    for e, (u, v) in enumerate(ends):
        labels = np.where((labels == labels[u]) & member[e], labels[v], labels)
    return member, labels


class WalkFinder:
    """The even-subgraph method on one graph.

    The edges that a walk uses once form an even subgraph, and a minimum spanning tree over its
    components is walked twice. It works on whole chains, so long 1-paths cost nothing extra.
    """

    def __init__(self, graph: Weights) -> None:
        if not connects(graph.n, graph.edges):
            raise InputError("the costs do not connect all nodes")
        found = chains(graph)
        index = {v: i for i, v in enumerate(sorted({chain[end] for chain in found for end in (0, -1)}))}
        self.paths = [edges_of(chain) for chain in found]
        self.ends = tuple((index[chain[0]], index[chain[-1]]) for chain in found)

    def patterns(self, extra: list[int], saved: list[int], count: int, keep: Container[int] = ()) -> list[Pattern]:
        """The cheapest pattern of each of the `count` best even subgraphs, best first.

        For each chain, `extra` is what walking it once costs above walking it twice, and `saved`
        is what a gap in it saves. The chains in `keep` get no gap.
        """
        saved = [0 if i in keep else value for i, value in enumerate(saved)]
        member, labels = _even_subgraphs(self.ends)
        labels, doubled = labels.copy(), np.empty_like(member)
        for i in sorted(range(len(saved)), key=lambda i: (i not in keep, saved[i])):
            u, v = labels[self.ends[i][0]], labels[self.ends[i][1]]
            doubled[i] = ~member[i] if i in keep else u != v
            labels += (labels == u) * (v - u)
        prices = exact_array([a + b for a, b in zip(extra, saved, strict=True)] + saved, 2 * len(saved))
        total = prices[: len(saved)] @ member + prices[len(saved) :] @ doubled
        best = np.argsort(total, kind="stable")[:count]
        return list(map(tuple, (member[:, best] + 2 * doubled[:, best]).T.tolist()))

    def passes(self, pattern: Pattern, gaps: Sequence[Edge]) -> dict[Edge, int]:
        """The walk of a pattern, given the edge to leave out of each chain that has a gap."""
        chosen = zip(self.paths, pattern, gaps, strict=True)
        return {e: use or 2 for path, use, gap in chosen for e in path if use or e != gap}

    def cheapest(self, costs: Mapping[Edge, int], count: int = 1) -> list[dict[Edge, int]]:
        gaps = [max(path, key=costs.__getitem__) for path in self.paths]
        extra = [-sum(costs[e] for e in path) for path in self.paths]
        return [self.passes(pattern, gaps) for pattern in self.patterns(extra, [2 * costs[e] for e in gaps], count)]


def cheapest_walk(costs: Costs) -> Route:
    """The cheapest walk on a sparse graph, exactly. Its cost is the TSP of the shortest-path metric."""
    prices = dict(zip(costs.edges, integers(costs.values())[0], strict=True))
    walk = unchecked(Walk, costs.n, WalkFinder(costs).cheapest(prices)[0])
    return Route(costs.dot(walk), walk)
