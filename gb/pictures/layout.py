"""Where the nodes go. A place is a complex number. Floats only place marks."""

from cmath import rect
from collections.abc import Iterator
from math import pi
from typing import Any

import networkx as nx
import numpy as np

from gb.polytope.bb_move import ancestor_of
from gb.polytope.cuts import Chain, chains, connects, numbered_ends
from gb.polytope.named import donut, tetrahedron, three_path
from gb.polytope.vertex import Point
from gb.polytope.weights import Weights
from gb.routes.costs import Matrix

Places = dict[int, complex]
ROUNDS = 200


def box(place: Places) -> tuple[complex, float, float]:
    """The lower left corner of the places, their width and their height."""
    points = np.array(list(place.values()))
    return complex(points.real.min(), points.imag.min()), float(np.ptp(points.real)), float(np.ptp(points.imag))


def offsets(points: Matrix, a: Matrix, b: Matrix) -> tuple[Matrix, Matrix]:
    """From the nearest spot of each segment ab to each point, and how far along the segment that spot is."""
    along = ((points[:, None] - a) / (b - a + 1e-12)).real.clip(0, 1)
    return points[:, None] - a - along * (b - a), along


def crossings(points: Matrix, ends: Matrix) -> int:
    a, b = points[ends[:, 0]], points[ends[:, 1]]
    first, second = (((end[:, None] - a) / (b - a + 1e-12)).imag for end in (a, b))
    straddles = first * second < -1e-12
    return int((straddles & straddles.T).sum()) // 2


def _clearances(points: Matrix, ends: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    """`offsets` from the edges to the nodes, with their lengths, which are infinite for an edge's own ends."""
    away, along = offsets(points, points[ends[:, 0]], points[ends[:, 1]])
    far = np.abs(away) + 1e-12
    far[ends[:, 0], np.arange(len(ends))] = far[ends[:, 1], np.arange(len(ends))] = np.inf
    return away, along, far


def _relaxed(points: Any, ends: Matrix, lengths: Matrix) -> Any:
    """Pull edges toward their lengths, and push nodes off other edges. No move is long enough to cross an edge."""
    points = points * lengths.mean() / np.abs(points[ends[:, 0]] - points[ends[:, 1]]).mean()
    for turn in range(ROUNDS):
        away, along, far = _clearances(points, ends)
        push = away / far * 0.25 * (1 / far - 1 / 1.2).clip(0)
        span = points[ends[:, 1]] - points[ends[:, 0]]
        pull = 0.3 * span / (np.abs(span) + 1e-12) * np.log(np.abs(span) / lengths + 1e-9)
        force = push.sum(axis=1)
        room = far.min(axis=1)
        for end, share, sign in ((0, 1 - along, 1), (1, along, -1)):
            np.add.at(force, ends[:, end], sign * pull - (push * share).sum(axis=0))
            np.minimum.at(room, ends[:, end], far.min(axis=0))
        most = np.minimum(room / 3, 0.3 * (1 - turn / ROUNDS))
        points = points + force * np.minimum(0.4, most / (np.abs(force) + 1e-12))
    return points


def _planar_starts(graph: "nx.Graph[int]") -> Iterator[Matrix]:
    """Tutte's drawing for each of the largest faces as the outer one. A node in each other face keeps it open."""
    embedding: Any
    is_planar, embedding = nx.check_planarity(graph)
    if not is_planar:
        return
    n = len(graph)
    seen: set[Any] = set()
    faces = [embedding.traverse_face(*arc, seen) for arc in list(embedding.edges) if arc not in seen]
    largest = sorted(faces, key=len, reverse=True)[: 6 if n <= 40 else 2]
    for outer in largest if nx.is_biconnected(graph) else ():
        spokes = [(n + i, v) for i, face in enumerate(faces) if face is not outer for v in face]
        filled = nx.Graph([*graph.edges, *spokes])
        order = sorted(filled)
        system = nx.laplacian_matrix(filled, order).toarray().astype(complex)
        system[outer] = np.eye(len(order))[outer]
        ring = np.zeros(len(order), complex)
        ring[outer] = np.exp(2j * pi * np.arange(len(outer)) / len(outer))
        yield np.linalg.solve(system, ring)[:n]
    yield _as_points(nx.planar_layout(graph))  # cramped, but sure to have no crossing


def _as_points(layout: Any) -> Matrix:
    return np.array([complex(*layout[v]) for v in range(len(layout))])


def _stress_starts(graph: "nx.Graph[int]", count: int) -> Iterator[Matrix]:
    """Drawings whose distances come close to the graph's, by stress majorization from random places."""
    n = len(graph)
    wanted = nx.floyd_warshall_numpy(graph, range(n))
    weights = (1 - np.eye(n)) / (wanted + np.eye(n)) ** 2
    for seed in range(count):
        points = _as_points(nx.random_layout(graph, seed=seed))
        for _ in range(ROUNDS):
            apart = points[:, None] - points
            targets = points + wanted * apart / (np.abs(apart) + 1e-12)  # where each other node would put this one
            points = (weights * targets).sum(axis=1) / weights.sum(axis=1)
        yield points


def _tidy(graph: "nx.Graph[int]") -> Any:
    """The best of some drawings: the fewest crossings, then the most room around the nodes."""
    ends = np.array(graph.edges)
    lengths = np.array([graph[u][v]["weight"] for u, v in graph.edges])
    if not (starts := list(_planar_starts(graph))):
        tried = _stress_starts(graph, 12 if len(graph) <= 24 else 3)
        starts = sorted(tried, key=lambda points: crossings(points, ends))[:4]

    def clutter(points: Matrix) -> tuple[int, float]:
        radius = np.abs(points - points.mean()).max()
        _, _, far = _clearances(points, ends)
        return crossings(points, ends), float(radius / far.min())

    best = min((_relaxed(start, ends, lengths) for start in starts), key=clutter)
    best = best - best.mean()
    return best * np.exp(-0.5j * np.angle((best**2).sum()))  # on its long side


def _shapes(order: int) -> Iterator[tuple[Point, list[complex], bool]]:
    """The named ancestors of an order, the usual places of their nodes, and whether their paths run round a ring."""
    if order == 3:
        yield three_path(), [-1.7 + 1j, -0.9, -1.7 - 1j, 1.7 + 1j, 0.9, 1.7 - 1j], False
    if order == 6:
        corners = [rect(1, pi / 2 + 2 * pi * i / 3) for i in range(3)]
        sides = zip(corners, (1, -1, 1), strict=True)
        outer = [c * p for c, s in sides for p in (0.62, 1 + 0.25j * s, 1 - 0.25j * s)]
        yield tetrahedron(), [0.26 * c for c in corners] + outer, False
    if order >= 6 and order % 2 == 0:
        q = order // 2
        square = [(radius, side * 0.45 / q) for side in (-1, 1) for radius in (1, 1 - min(1.5 / q, 0.45))]
        ring = [rect(radius, pi / 2 + 2 * pi * i / q + 1.6 * turn) for i in range(q) for radius, turn in square]
        yield ancestor_of(donut(q)), ring, True


def _named(x: Weights, graph: "nx.Graph[int]") -> tuple[Matrix, bool] | None:
    for shape, places, is_ring in _shapes(len(x.edges) - x.n):
        matcher = nx.isomorphism.GraphMatcher(graph, shape.to_networkx("x"), edge_match=lambda a, b: a["x"] == b["x"])
        if matcher.is_isomorphic():
            return np.array([places[matcher.mapping[v]] for v in range(len(graph))]), is_ring
    return None


def _along(path: Chain, a: complex, b: complex, is_ring: bool) -> Places:
    shares = np.linspace(0, 1, len(path))
    return dict(zip(path, a * (b / a) ** shares if is_ring else a + (b - a) * shares, strict=True))


def layout(x: Weights) -> Places:
    """The ancestor is laid out, with no crossing if it is planar. Each path's inner nodes then go in a row."""
    paths = chains(x) if connects(x.n, x.edges) else []
    if len(paths) <= 1:
        in_turn = dict.fromkeys(paths[0]) if paths else range(x.n)
        return {v: rect(1, 2 * pi * i / x.n) for i, v in enumerate(in_turn)}
    if len({frozenset((path[0], path[-1])) for path in paths if path[0] != path[-1]}) < len(paths):
        paths = list(x.edges)  # two paths would lie on each other
    index = numbered_ends(paths)
    graph: nx.Graph[int] = nx.empty_graph(len(index))
    for path in paths:
        length = min(len(path) / 2, 3)
        graph.add_edge(index[path[0]], index[path[-1]], weight=length, x=x[path[0], path[1]])
    points, is_ring = _named(x, graph) or (_tidy(graph), False)
    is_ring &= len({len(path) for path in paths if x[path[0], path[1]] == 1}) == 1  # or a chord could cut an arc
    place: Places = {}
    for path in paths:
        place |= _along(path, points[index[path[0]]], points[index[path[-1]]], is_ring)
    return place
