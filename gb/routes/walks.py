"""Hamiltonian walks (section 2)."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Self

import networkx as nx

from gb.arguments import checked
from gb.errors import InputError
from gb.polytope.cuts import connects, edges_of
from gb.polytope.weights import Edge, Weights, unchecked


class Multigraph(Weights):
    """Whole numbers of passes over edges: a walk, a tree, a matching, or what else an oracle returns.

    Examples
    --------
    >>> doubled = gb.Multigraph("0-1:2 1-2:1")
    >>> doubled[0, 1], gb.Costs("0-1:3 1-2:4").dot(doubled)
    (2, Fraction(10, 1))
    """

    def _validate(self) -> None:
        super()._validate()
        if self.scaled.unit != 1:
            raise InputError("passes must be whole numbers")

    def to_networkx(self, weight: str = "weight") -> "nx.Graph[int]":
        """The graph's attribute `passes` names the edges' attribute that counts them, so that it is no cost."""
        graph = super().to_networkx(weight)
        graph.graph["passes"] = weight
        return graph


class Walk(Multigraph):
    """Definition 1: a closed walk through every node, as the number of passes over each edge.

    It is written as a `Point` is.

    Examples
    --------
    >>> gb.Walk.through([0, 1, 2, 1])
    Walk('0-1:2 1-2:2')
    """

    def _validate(self) -> None:
        super()._validate()
        if fault := walk_fault(self.n, dict(self.items())):
            raise InputError(f"no walk: {fault}")

    @classmethod
    @checked
    def through(cls, nodes: Sequence[int]) -> Self:
        """The walk that visits these nodes in turn and returns to the first."""
        return cls(Counter(edges_of([*nodes, *nodes[:1]])))

    @property
    def is_tour(self) -> bool:
        return sum(self.values()) == self.n

    def nodes(self) -> list[int]:
        """One order in which to walk it, from node 0."""
        return circuit(self.n, self.items())


class Route(NamedTuple):
    """A cheapest tour, walk or other multigraph, with its cost.

    Examples
    --------
    >>> cost, walk = gb.tsp(gb.Metric([3, 4, 5]))
    >>> cost, walk.is_tour
    (Fraction(12, 1), True)
    """

    cost: Fraction
    walk: Any  # a Walk, or else a Multigraph


def circuit(n: int, passes: Iterable[tuple[Edge, Any]]) -> list[int]:
    """The nodes of an Euler circuit from node 0, by Hierholzer's method. networkx's takes twenty times as long."""
    unused: list[list[int]] = [[] for _ in range(n)]  # at each node, the other end of each pass
    for (u, v), count in passes:
        unused[u] += [v] * count
        unused[v] += [u] * count
    trail, found = [0], []
    while trail:
        here = trail[-1]
        if unused[here]:
            there = unused[here].pop(0)
            unused[there].remove(here)
            trail.append(there)
        else:
            found.append(trail.pop())
    return found[:-1]


def walk_fault(n: int, passes: Mapping[Edge, Any]) -> str | None:
    """Why these passes are no Hamiltonian walk on n nodes, or None if they are one."""
    if any(count.denominator != 1 for count in passes.values()):
        return "passes must be whole numbers"
    if not connects(n, [e for e, count in passes.items() if count]):
        return "it does not connect all nodes"
    odd_edges_at = Counter(v for e, count in passes.items() if count % 2 for v in e)
    odd_nodes = [v for v, count in odd_edges_at.items() if count % 2]
    return f"node {min(odd_nodes)} has odd degree" if odd_nodes else None


@checked
def drop_passes(walk: Walk) -> Walk:
    """Remark 1: drop two passes at a time until no edge has more than two.

    Examples
    --------
    >>> gb.drop_passes(gb.Walk("3 1 1"))
    Walk('1 1 1')
    """
    return unchecked(Walk, walk.n, {e: 2 - passes % 2 for e, passes in walk.items()})
