"""Random vertices of any order: a start, and a step along an edge of the polytope."""

from fractions import Fraction
from random import Random

import numpy as np
from flint import fmpz_mat

from gb.exact import exact
from gb.polytope.bb_move import ancestor_of, bb_move
from gb.polytope.cuts import crossing, edges_of, neighbours, some_light_sides
from gb.polytope.tight_sets import tight_cuts
from gb.polytope.vertex import Vertex
from gb.polytope.weights import Edge, edge, unchecked
from gb.solver.rays import suggest_rays

PULL = 0.9  # toward new edges, which raise the order
RAYS = 4  # a step takes the one of these that keeps the most edges, with the most varied values


def start(k: int, random: Random) -> Vertex:
    """An ancestor of order k: disjoint odd cycles at 1/2 and a perfect matching at 1, on 2k nodes.

    Odd cycles allow no other values, so any such point of the polytope is a vertex.
    """
    while True:
        cycle_pairs = 1 + int(random.random() ** 4 * (k // 3))  # mostly few cycles, and so long ones
        lengths = [3] * (2 * cycle_pairs)
        while sum(lengths) < 2 * k:
            lengths[random.randrange(len(lengths))] += 2
        nodes = iter(range(2 * k))
        cycles = [[next(nodes) for _ in range(length)] for length in lengths]
        halves = {e: 1 for cycle in cycles for e in edges_of([*cycle, cycle[0]])}
        ends = random.sample(range(2 * k), 2 * k)
        halves |= dict.fromkeys(map(edge, ends[::2], ends[1::2]), 2)
        if len(halves) == 3 * k and not any(some_light_sides(halves, 4)):
            return _vertex(2 * k, halves, 2)


def _vertex(n: int, numerators: dict[Edge, int], unit: int) -> Vertex:
    values = {numerator: exact(Fraction(numerator, unit)) for numerator in set(numerators.values())}
    return unchecked(Vertex, n, {e: values[numerator] for e, numerator in numerators.items()})


def _chords(x: Vertex, most: int, random: Random) -> list[Edge]:
    """At most so many pairs off the support. Short chords make small cuts, and long ones remove them."""
    near = neighbours(x)
    chords = set()
    for _ in range(most):
        u = v = random.randrange(x.n)
        for _ in range(random.choice((2, 3, x.n, x.n))):
            v = random.choice(near[v])
        if u != v and not x[u, v]:
            chords.add(edge(u, v))
    return sorted(chords)


def _room(numerators: list[int], unit: int, ray: list[int]) -> Fraction:
    """How far the numerators can go along a ray within 0 <= x <= 1."""
    limits = {(unit - value if slope > 0 else value, abs(slope)) for value, slope in zip(numerators, ray, strict=True)}
    return min(Fraction(left, rate) for left, rate in limits if rate)


def _along(numerators: list[int], ray: list[int], length: Fraction) -> list[int]:
    """The numerators after that length, times its denominator."""
    above, below = length.as_integer_ratio()
    return [value * below + slope * above for value, slope in zip(numerators, ray, strict=True)]


def _follow(n: int, edges: list[Edge], numerators: list[int], unit: int, ray: list[int]) -> Vertex:
    """Go in a feasible direction as far as the polytope allows: first the bounds, then cut by cut."""
    length = _room(numerators, unit, ray)
    while True:
        reached = dict(zip(edges, _along(numerators, ray, length), strict=True))
        new_unit = unit * length.denominator
        violated = next(some_light_sides(reached, 2 * new_unit), None)
        if violated is None:
            return _vertex(n, reached, new_unit)
        cut = [i for i, (u, v) in enumerate(edges) if (u in violated) != (v in violated)]
        slack = sum(numerators[i] for i in cut) - 2 * unit
        length = Fraction(slack, -sum(ray[i] for i in cut))


def step(x: Vertex, random: Random, effort: int = 1) -> Vertex | None:
    """The ancestor of a neighbour of some successor of x. None if this try finds no fractional one.

    After a few BB-moves, a few new edges are allowed. An extreme ray of the cone of feasible directions on these edges
    is an edge of the polytope, so it ends in a vertex. The `effort` multiplies the new edges and the rays to choose
    from, which leads to higher denominators.
    """
    for _ in range(random.choice((0, 0, 1, 2))):
        x = bb_move(x, random.choice(x.one_edges))
    chords = _chords(x, effort * random.randint(1, 3), random)
    edges = [*x.edges, *chords]
    numerators = x.scaled.numerators + [0] * len(chords)
    unit = x.scaled.unit
    degree_rows = np.eye(x.n, dtype=int)[:, edges].sum(axis=2).tolist()
    chord_rows = [[int(e == chord) for e in edges] for chord in chords]
    tight_sides = [side for side in tight_cuts(x) if 1 < side.bit_count() < x.n - 1]
    tight_rows = [crossing(edges, side) for side in tight_sides] + chord_rows

    def objective() -> list[float]:
        noise = [random.random() - 0.5 for _ in x.edges]
        return noise + [random.random() - PULL for _ in chords]

    def merit(ray: list[int]) -> int:
        lost_edges = _along(numerators, ray, _room(numerators, unit, ray)).count(0)
        return len(set(ray)) - 2 * lost_edges

    rays = suggest_rays(degree_rows, tight_rows, [objective() for _ in range(effort * RAYS)])
    if not rays:
        return None
    ray = max(rays, key=merit)
    still_tight = [row for row, slope in zip(tight_rows, np.dot(tight_rows, ray), strict=True) if not slope]
    if fmpz_mat(degree_rows + still_tight).rank() != len(edges) - 1:  # the ray is not extreme
        return None
    neighbour = _follow(x.n, edges, numerators, unit, ray)
    return ancestor_of(neighbour) if neighbour.order else None
