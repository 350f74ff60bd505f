"""Hamiltonian walks, and two ways to the cheapest one."""

from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations
from typing import Any, NamedTuple, Self

import networkx as nx
import numpy as np

from gb.cuts import chains, components, connects, edges_of
from gb.errors import InputError, LimitError
from gb.metric import Costs, Matrix, exact_array
from gb.scip import solve_ilp
from gb.simplex import Line
from gb.weights import Edge, Weights, integers

MAX_ORDER = 16  # 2^17 even subgraphs
# For each chain: 1 if it is walked once, 2 if twice, 0 if twice but for a gap of one edge.
Pattern = tuple[int, ...]


class Walk(Weights):
    """A closed walk through every node, as the number of passes over each edge."""

    def _validate(self) -> None:
        super()._validate()
        if fault := walk_fault(self.n, dict(self.items())):
            raise InputError(f"no walk: {fault}")

    @classmethod
    def through(cls, nodes: Sequence[int]) -> Self:
        """The walk that visits these nodes in turn and returns to the first."""
        return cls(Counter(edges_of([*nodes, nodes[0]])))

    @property
    def is_tour(self) -> bool:
        return sum(self.values()) == self.n

    def nodes(self) -> list[int]:
        """One order in which to walk it, from node 0."""
        graph: nx.MultiGraph[int] = nx.MultiGraph([e for e, passes in self.items() for _ in range(int(passes))])
        return [u for u, _ in nx.eulerian_circuit(graph, source=0)]


class Route(NamedTuple):
    cost: Fraction
    walk: Walk


def walk_fault(n: int, passes: Mapping[Edge, Any]) -> str | None:
    """Why these passes are no Hamiltonian walk on n nodes, or None if they are one."""
    if any(count.denominator != 1 for count in passes.values()):
        return "passes must be whole numbers"
    if not connects(n, [e for e, count in passes.items() if count]):
        return "it does not connect all nodes"
    ends = Counter(v for e, count in passes.items() if count % 2 for v in e)
    return next((f"node {v} has odd degree" for v in sorted(ends) if ends[v] % 2), None)


def drop_passes(walk: Walk) -> Walk:
    """Drop two passes at a time until no edge has more than two (rem:walk_mult)."""
    return Walk._trusted(walk.n, {e: 2 - passes % 2 for e, passes in walk.items()})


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
    walk = Walk._trusted(costs.n, WalkFinder(costs).cheapest(prices)[0])
    return Route(costs.dot(walk), walk)


def cut_line(edges: Sequence[Edge], side: frozenset[int]) -> Line:
    return Line(side, 2, {(u, v): 1 for u, v in edges if (u in side) != (v in side)})


def walk_ilp(costs: Costs, *, as_printed: bool = False) -> dict[Edge, int]:
    """The passes of an optimum of the appendix's ILP, with every cut.

    As printed it has cuts only for 3 <= |S| <= n - 3, and its answer may be no walk.
    """
    n, edges = costs.n, costs.edges
    lines = []
    for v in range(n):
        parity: dict[Any, int] = {**cut_line(edges, frozenset([v])).entries, v: -2}
        lines += [Line(v, 0, parity), Line(-v, 0, {key: -entry for key, entry in parity.items()})]
        lines += [] if as_printed else [Line(v, 1, {v: 1})]

    def separate(z: dict[Any, int], unit: int) -> Iterator[Line]:
        sides = components(n, [e for e in edges if z[e]])
        if as_printed:
            unions = (frozenset().union(*some) for size in (1, 2, 3) for some in combinations(sides, size))
            sides = [side for side in unions if 3 <= len(side) <= n - 3]
        return (cut_line(edges, side) for side in sides)

    prices: dict[Any, int] = {
        **dict(zip(edges, integers(costs.values())[0], strict=True)),
        **dict.fromkeys(range(n), 0),
    }
    z = solve_ilp(prices, {key: 2 if key in edges else n for key in prices}, lines, separate).z or {}
    return {e: z[e] for e in edges if z[e]}


def cheapest_walk_ilp(costs: Costs) -> Route:
    """The cheapest walk by the paper's method. Its optimality rests on SCIP's branch and bound."""
    walk = Walk(walk_ilp(costs))
    return Route(costs.dot(walk), walk)
