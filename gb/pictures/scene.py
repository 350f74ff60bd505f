"""What a drawing shows, whoever paints it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gb.pictures.layout import Places, offsets
from gb.polytope.cuts import chains, numbered_ends
from gb.polytope.weights import Edge, Weights, edge

MAX_NUMBERED = 60  # with more nodes, those inside paths are dots, and a path has one label
INK, BLUE, ORANGE, RED = "#1f2933", "#1f6fb2", "#f2a541", "#e4572e"
# The kinds of line, each with its name in a legend. Width and dashes tell them apart without colour.
ONE, FRACTIONAL, ONCE, TWICE = "1-edge", "fractional edge", "walk", "walk, twice"


@dataclass(frozen=True)
class Scene:
    x: Weights
    place: Places
    title: str
    legend: bool
    labels: bool
    walk: Weights | None
    marked: frozenset[int]

    def lines(self) -> Iterator[tuple[Edge, str]]:
        """Each edge with its kind, from the bottom up."""
        yield from ((e, ONCE if passes == 1 else TWICE) for e, passes in (self.walk.items() if self.walk else ()))
        yield from ((e, ONE if value == 1 else FRACTIONAL) for e, value in self.x.items())

    @cached_property
    def numbered(self) -> list[int]:
        if not self.labels or self.x.n <= MAX_NUMBERED:
            return list(range(self.x.n * self.labels))
        return list(numbered_ends(chains(self.x)))

    def values(self) -> Iterator[tuple[Edge, float]]:
        """The edges that show their value, and how far along: near the middle, where other edges are farthest."""
        edges, shares = self.x.edges, np.array([0.5, 0.4, 0.6, 0.3, 0.7])
        a, b = (np.array([self.place[e[end]] for e in edges]) for end in (0, 1))
        middles = {edge(*path[len(path) // 2 - 1 : len(path) // 2 + 1]) for path in chains(self.x)}
        for i, e in enumerate(edges if self.labels else ()):
            if e in middles or self.x[e] != 1:
                room = np.abs(offsets(a[i] + (b[i] - a[i]) * shares, np.delete(a, i), np.delete(b, i))[0]).min(axis=1)
                yield e, float(shares[room.clip(0, 0.15 * abs(b[i] - a[i])).argmax()])

    @cached_property
    def size(self) -> tuple[float, float]:
        """The width and height of the places."""
        points = np.array(list(self.place.values()))
        return float(np.ptp(points.real)), float(np.ptp(points.imag))
