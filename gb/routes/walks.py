"""Hamiltonian walks (section 2)."""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Self

import networkx as nx

from gb.errors import InputError
from gb.polytope.cuts import connects, edges_of
from gb.polytope.weights import Edge, Weights, unchecked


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
    return unchecked(Walk, walk.n, {e: 2 - passes % 2 for e, passes in walk.items()})
