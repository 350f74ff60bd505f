"""The kernels' plain counterparts, in Python integers. They take over wherever a kernel's guard trips."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product
from math import gcd
from operator import mul

import networkx as nx

from gb.polytope.isomorphism import canonical_form
from gb.polytope.vertex import Vertex
from gb.polytope.weights import Edge

_Ray = tuple[int, ...]  # t·x on each edge, then t


def smaller_sides(n: int, edges: Sequence[Edge]) -> Iterator[tuple[int, ...]]:
    """The sets of 3 to n/2 nodes that induce a 2-connected graph.

    The row x(E(S)) <= |S| - 1 of any other smaller side follows from those of its blocks. Nothing
    may be asked of the larger side.
    """
    graph = nx.Graph(edges)
    for size in range(3, n // 2 + 1):
        for side in combinations(range(n), size):
            has_cycle = sum(u in side and v in side for u, v in edges) >= size
            if has_cycle and nx.is_biconnected(graph.subgraph(side)):
                yield side


def _dot(row: _Ray, ray: _Ray) -> int:
    return sum(map(mul, row, ray))


def _negated(row: _Ray) -> _Ray:
    return tuple(-entry for entry in row)


def _meet(row: _Ray, inside: _Ray, other: _Ray) -> _Ray:
    """`other` plus the multiple of `inside` that brings it onto the row's hyperplane."""
    a, b = _dot(row, inside), _dot(row, other)
    ray = [a * p - b * q for p, q in zip(other, inside, strict=True)]
    return tuple(entry // gcd(*ray) for entry in ray)


def extreme_rays(rows: Sequence[_Ray]) -> list[_Ray]:
    """The double description method for a pointed cone {r: row·r >= 0 for each row}."""
    size = len(rows[0])
    lines = [tuple(int(i == j) for j in range(size)) for i in range(size)]
    rays: dict[_Ray, int] = {}  # each with the set of rows that are tight at it
    for i, row in enumerate(rows):
        if line := next((line for line in lines if _dot(row, line)), None):
            lines.remove(line)
            line = line if _dot(row, line) > 0 else _negated(line)
            lines = [_meet(row, line, other) for other in lines]
            rays = {_meet(row, line, ray): tight | 1 << i for ray, tight in rays.items()}
            rays[line] = (1 << i) - 1  # it is tight at all earlier rows
            continue
        slack = {ray: _dot(row, ray) for ray in rays}
        kept = {ray: tight | (slack[ray] == 0) << i for ray, tight in rays.items() if slack[ray] >= 0}
        cut_off = [ray for ray in rays if slack[ray] < 0]
        for outside, inside in product(cut_off, [ray for ray in rays if slack[ray] > 0]):
            common = rays[inside] & rays[outside]
            are_neighbours = sum(tight & common == common for tight in rays.values()) == 2
            if are_neighbours:
                kept[_meet(row, inside, outside)] = common | 1 << i
        rays = kept
    return list(rays)


def ancestors_on(n: int, edges: Sequence[Edge]) -> list[Vertex]:
    """The vertices with exactly this support: from each class the lexicographically least, sorted."""

    def subtour_row(side: Sequence[int]) -> _Ray:
        return *(-(u in side and v in side) for u, v in edges), len(side) - 1

    degree_at_most_two = [(*(-(v in e) for e in edges), 2) for v in range(n)]
    rows = [row for at_most in degree_at_most_two for row in (at_most, _negated(at_most))]
    rows += map(subtour_row, edges)
    rows += [(*(int(e == other) for other in edges), 0) for e in edges]  # x >= 0
    rows += map(subtour_row, smaller_sides(n, edges))
    classes: dict[object, Vertex] = {}
    for *x, t in sorted(extreme_rays(rows)):
        if all(x):
            vertex = Vertex({e: Fraction(value, t) for e, value in zip(edges, x, strict=True)})
            classes.setdefault(canonical_form(vertex), vertex)
    return list(classes.values())
