"""The subtour LP. It is solved on a few edges, and its exact duals then price all the others."""

import time
from collections.abc import Iterator
from fractions import Fraction
from math import inf
from typing import NamedTuple

import numpy as np

from gb.arguments import checked
from gb.exact import integers
from gb.polytope.cuts import components, edges_of, some_light_sides
from gb.polytope.vertex import Vertex
from gb.polytope.weights import Edge, edge, unchecked
from gb.routes.costs import Costs, Matrix, exact_array
from gb.solver.lp import solve_lp
from gb.solver.simplex import Line, Optimum

NEAR = 8  # the edges that each node starts with, and the most that it gains in one round of pricing


class Relaxed(NamedTuple):
    value: Fraction
    x: Vertex


def nearest_neighbours(matrix: Matrix, start: int) -> list[int]:
    tour = [start]
    left = set(range(len(matrix))) - {start}
    while left:
        tour.append(min(left, key=matrix[tour[-1]].tolist().__getitem__))
        left.remove(tour[-1])
    return tour


def _least(matrix: Matrix, below: float) -> set[Edge]:
    """Each node's few least edges, of those below a limit."""
    least = np.argsort(matrix, kind="stable")[:, : NEAR + 1].tolist()
    return {edge(u, v) for u, row in enumerate(least) for v in row if u != v and matrix[u, v] < below}


def _on_edges(matrix: Matrix, edges: list[Edge], sides: list[frozenset[int]], deadline: float) -> Optimum:
    """The LP on these edges, from the cuts around these sides on. Past the deadline, no cut is added.

    A row is named by its side and a sign: at least 2 leaves each side, and at most 2 leaves a single node.
    """
    n = len(matrix)
    ends = np.array(edges).T

    def row(side: frozenset[int], sign: int = 1) -> Line:
        first, second = _inside(side, n)[ends]
        crossing = np.flatnonzero(first != second).tolist()
        return Line((side, sign), 2 * sign, {edges[i]: sign for i in crossing})

    def separate(z: dict[Edge, int], unit: int) -> Iterator[Line]:
        if time.monotonic() <= deadline:
            used = {e: value for e, value in z.items() if value}
            above_one = [frozenset(e) for e, value in used.items() if value > unit]
            obvious = above_one + components(n, list(used))
            yield from map(row, obvious or some_light_sides(used, 2 * unit))

    degrees = [row(frozenset([v]), sign) for v in range(n) for sign in (1, -1)]
    objective = {e: int(matrix[e]) for e in edges}
    return solve_lp(objective, [*degrees, *map(row, sides)], separate, maximise=False)


def _inside(side: frozenset[int], n: int) -> Matrix:
    inside = np.zeros(n, bool)
    inside[list(side)] = True
    return inside


def _reduced(matrix: Matrix, optimum: Optimum) -> tuple[Matrix, int]:
    """What each pair costs above the duals of the cuts that it crosses, over a denominator."""
    duals, unit = integers(optimum.y.values())
    largest = int(matrix.max()) * unit + unit + sum(duals)
    reduced = matrix.astype(exact_array([largest], matrix.size).dtype) * unit
    for (side, sign), dual in zip(optimum.y, duals, strict=True):
        inside = _inside(side, len(matrix))
        reduced[np.ix_(inside, ~inside)] -= sign * dual
        reduced[np.ix_(~inside, inside)] -= sign * dual
    return reduced, unit


def relax(costs: Costs, deadline: float = inf) -> tuple[Fraction, list[frozenset[int]], Vertex | None]:
    """The value, the sides of the cuts that prove it, and a vertex. Past the deadline: a lower bound, and no vertex."""
    matrix, scale = costs.matrix()
    tour = edges_of([*nearest_neighbours(matrix, 0), 0])  # it keeps the LP on few edges feasible
    edges = _least(matrix, inf) | set(tour)
    sides: list[frozenset[int]] = []
    while True:
        optimum = _on_edges(matrix, sorted(edges), sides, deadline)
        reduced, unit = _reduced(matrix, optimum)
        missing = _least(reduced, 0)
        is_late = time.monotonic() > deadline
        if is_late or not missing:
            break
        edges |= missing
        sides += [side for side, _ in optimum.y if len(side) > 1 and side not in sides]
    gain = Fraction(int(reduced[reduced < 0].sum()), 2 * unit)  # the most that missing edges save: no value is above 1
    x = None if is_late else unchecked(Vertex, costs.n, optimum.z)
    return (optimum.value + gain) / scale, [side for side, _ in optimum.y], x


@checked
def subtour_lp(costs: Costs) -> Relaxed:
    """Solve the subtour LP exactly (section 1).

    The costs must lie on all pairs of nodes. Returns SEP(c) as `value`, and an optimal vertex as `x`.

    Examples
    --------
    >>> value, x = gb.subtour_lp(gb.completion(gb.dual_opt_ii(gb.three_path()).costs))
    >>> value, x.order
    (Fraction(9, 10), 3)
    """
    value, _, x = relax(costs)
    assert x
    return Relaxed(value, x)
