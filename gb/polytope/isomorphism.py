"""Equality of points up to a relabelling of their nodes.

A point stands for its ancestor, with a value and a path's length on each edge. Its nodes get colours that any
isomorphism keeps. Where nodes share a colour, each is singled out in turn, until the colours number the nodes. The
colours are hashes, but only the numbered edge lists are compared, so each answer is exact.
"""

from collections import Counter
from collections.abc import Hashable, Iterator
from itertools import chain
from typing import NamedTuple

from gb.arguments import checked
from gb.exact import Number
from gb.polytope.cuts import Chain, numbered_ends
from gb.polytope.vertex import Point

RADIUS = 4  # of the neighbourhoods whose sizes are the first colours in a regular graph


class _Numbering(NamedTuple):
    """A number for each node, the edge list under those numbers, and the numbers of the nodes that were singled out."""

    edges: tuple[Hashable, ...]
    singled_out: tuple[int, ...]
    numbers: tuple[int, ...]


class _Graph:
    """The ancestor of a point that is no tour, with the colours that its nodes have before any is singled out."""

    def __init__(self, x: Point) -> None:
        name = numbered_ends(x.chains)
        self.n = len(name)
        self.edges = [(name[path[0]], name[path[-1]]) for path in x.chains]
        values: dict[Chain, Number] = dict(x.items())  # a chain that is no edge is a 1-path
        self.labels = [(*values.get(path, 1).as_integer_ratio(), len(path)) for path in x.chains]
        self.weights = list(map(hash, self.labels))
        self.colours = self._refined([1] * self.n)
        if len(set(self.colours)) == 1:
            self.colours = self._refined(self._neighbourhood_sizes())

    def _refined(self, colours: list[int]) -> list[int]:
        """Colour refinement: each node takes in its neighbours' colours, until no more nodes are told apart."""
        before, count = 0, len(set(colours))
        while before < count < self.n:
            around = [0] * self.n
            for (u, v), weight in zip(self.edges, self.weights, strict=True):
                around[u] += weight * colours[v]
                around[v] += weight * colours[u]
            colours = list(map(hash, zip(colours, around, strict=True)))
            before = count
            count = len(set(colours))
        return colours

    def _neighbourhood_sizes(self) -> list[int]:
        """Colours for a graph whose nodes all look alike to refinement. Those near a short cycle reach fewer others."""
        reached = [1 << v for v in range(self.n)]
        colours = [1] * self.n
        for _ in range(RADIUS):
            nearer = reached.copy()
            for u, v in self.edges:
                reached[u] |= nearer[v]
                reached[v] |= nearer[u]
            colours = list(map(hash, zip(colours, map(int.bit_count, reached), strict=True)))
        return colours

    def _numbered(self, colours: list[int], singled_out: tuple[int, ...]) -> _Numbering:
        rank = {colour: i for i, colour in enumerate(sorted(colours))}
        numbers = tuple([rank[colour] for colour in colours])
        ends = [1 << numbers[u] | 1 << numbers[v] for u, v in self.edges]
        edges = tuple(sorted(zip(ends, self.labels, strict=True)))
        return _Numbering(edges, tuple(numbers[v] for v in singled_out), numbers)

    def numberings(self, *, prune: bool = True) -> Iterator[_Numbering]:
        """Those that the colours allow. To `prune` is to skip some, whose edge lists have come already."""

        def below(colours: list[int], singled_out: tuple[int, ...]) -> Iterator[_Numbering]:
            if len(set(colours)) == self.n:
                yield self._numbered(colours, singled_out)
                return
            _, rarest = min((count, colour) for colour, count in Counter(colours).items() if count > 1)
            seen = set()
            for node in (v for v in range(self.n) if colours[v] == rarest):
                marked = colours.copy()
                marked[node] += 1
                branch = below(self._refined(marked), (*singled_out, node))
                first = next(branch)
                if prune and (first.edges, first.singled_out) in seen:
                    continue  # an automorphism maps this branch onto an earlier one
                for numbering in chain([first], branch):
                    seen.add((numbering.edges, numbering.singled_out))
                    yield numbering

        return below(self.colours, ())


def canonical_form(x: Point) -> Hashable:
    """A key that two points share exactly when they are isomorphic: the least of the numbered edge lists."""
    return min(_Graph(x).numberings()).edges if x.order else x.n


def automorphisms(x: Point) -> Iterator[list[int]]:
    """Each relabelling that leaves an ancestor as it is, as the image of each node."""
    first, *others = _Graph(x).numberings(prune=False)
    node_with = {number: v for v, number in enumerate(first.numbers)}
    for numbering in (first, *others):
        if numbering.edges == first.edges:
            yield [node_with[number] for number in numbering.numbers]


@checked
def isomorphic(x: Point, y: Point) -> bool:
    """Whether a relabelling of the nodes turns one point into the other, values included (section 3).

    Examples
    --------
    >>> gb.isomorphic(gb.three_path(1, 2, 3), gb.three_path(3, 1, 2))
    True
    """
    if (x.n, x.order) != (y.n, y.order):
        return False
    if not x.order or x == y:
        return True
    one, other = _Graph(x), _Graph(y)
    if sorted(one.colours) != sorted(other.colours):
        return False
    wanted = next(one.numberings()).edges
    return any(numbering.edges == wanted for numbering in other.numberings())
