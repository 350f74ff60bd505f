"""What a drawing shows, whoever paints it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gb.pictures.layout import Places, offsets
from gb.polytope.cuts import chains, edges_of, numbered_ends
from gb.polytope.weights import Edge, Weights
from gb.routes.costs import Costs

MAX_NUMBERED = 60  # with more nodes, those inside paths are dots, and a path has one label
INK = "#1f2933"
BLUE = "#1f6fb2"
ORANGE = "#f2a541"
RED = "#e4572e"
GREEN = "#2a9d6f"
# The kinds of line, each with its name in a legend. Width and dashes tell them apart without colour.
ONE = "1-edge"
FRACTIONAL = "fractional edge"
WALK_ONCE = "walk"
WALK_TWICE = "walk, twice"
MARKED = "marked edge"
LENGTH = "edge, with its cost"  # where the costs themselves are drawn
COST = "(cost)"  # the legend's word for the numbers in brackets


@dataclass(frozen=True)
class Scene:
    x: Weights
    place: Places
    title: str
    legend: bool
    labels: bool
    walk: Weights | None
    marked: frozenset[int]
    marked_edges: frozenset[Edge]
    costs: Weights | None

    def lines(self) -> Iterator[tuple[Edge, str]]:
        """Each edge with its kind, from the bottom up."""
        for e, passes in self.walk.items() if self.walk else ():
            yield e, WALK_ONCE if passes == 1 else WALK_TWICE
        yield from ((e, MARKED) for e in sorted(self.marked_edges))
        yield from ((e, self.kind(e)) for e in self.x.edges)

    def kind(self, e: Edge) -> str:
        if isinstance(self.x, Costs):
            return LENGTH
        return ONE if self.x[e] == 1 else FRACTIONAL

    @cached_property
    def numbered(self) -> set[int]:
        if not self.labels:
            return set()
        return set(range(self.x.n) if self.x.n <= MAX_NUMBERED else numbered_ends(chains(self.x)))

    def values(self) -> Iterator[tuple[Edge, str, float]]:
        """The edges with a label, its text, and how far along it goes: near the middle, and far from other edges."""
        edges = self.x.edges
        shares = np.array([0.5, 0.4, 0.6, 0.3, 0.7])
        a, b = (np.array([self.place[e[end]] for e in edges]) for end in (0, 1))
        middles = {edges_of(path)[len(path) // 2 - 1] for path in chains(self.x)}
        for i, e in enumerate(edges):
            words = [str(self.x[e])] if self.labels and (e in middles or self.kind(e) != ONE) else []
            if self.costs and (e in middles or self.x.n <= MAX_NUMBERED):
                words.append(f"({self.costs[e]})")
            if words:
                span = b[i] - a[i]
                from_other_edges, _ = offsets(a[i] + span * shares, np.delete(a, i), np.delete(b, i))
                room = np.abs(from_other_edges).min(axis=1).clip(0, 0.15 * abs(span))
                yield e, " ".join(words), float(shares[room.argmax()])
