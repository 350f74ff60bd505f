"""Vertices, other points, and walks."""

from bisect import bisect_right
from collections import Counter
from fractions import Fraction

import networkx as nx
from hypothesis import strategies as st
from hypothesis.strategies import DrawFn, SearchStrategy

import gb
from gb.polytope.cuts import edges_of
from gb.polytope.weights import Edge, edge, pairs
from strategies._options import instance, within


def ancestors(*, min_order: int = 3, max_order: int = 6, max_nodes: int = 14) -> SearchStrategy[gb.Vertex]:
    """Ancestors from the catalogue, which reaches order 7. Each order is about as likely as another."""
    within("min_order", min_order, gb.catalogue.ORDERS[0], gb.catalogue.ORDERS[-1])
    within("max_order", max_order, min_order, gb.catalogue.ORDERS[-1])
    within("max_nodes", max_nodes, min_order + 3)
    orders = range(min_order, min(max_order, max_nodes - 3) + 1)

    def fitting(k: int) -> tuple[gb.Vertex, ...]:
        known = gb.catalogue.ancestors(k)
        return known[: bisect_right(known, max_nodes, key=lambda x: x.n)]

    @st.composite
    def ancestors(draw: DrawFn) -> gb.Vertex:
        # Each of the few smallest ancestors has a gate, which opens at 0. So the shrinker tries them all,
        # where an order and an index would have to change together.
        small = [(x, len(fitting(k)) * (max(orders) - k + 1)) for k in orders[:-1] if k <= 4 for x in fitting(k)]
        opened = [x for x, odds in small if draw(st.integers(0, odds)) == 0]
        known = fitting(draw(st.sampled_from([k for k in orders if k > 4] or orders[-1:])))
        return [*opened, known[draw(st.integers(0, len(known) - 1))]][0]

    return ancestors()


def moves(x: gb.Point, *, min_moves: int = 0, max_moves: int = 12) -> SearchStrategy[dict[Edge, int]]:
    """How many BB-moves to make on which 1-edges of x, for `gb.expand`."""
    instance("x", x, gb.Point)
    within("min_moves", min_moves, 0)
    within("max_moves", max_moves, min_moves)
    # The numbers do not depend on x, so they survive when the shrinker swaps x for a smaller vertex.
    drawn = st.lists(st.integers(0, max(59, len(x.one_edges))), min_size=min_moves, max_size=max_moves)
    return drawn.map(lambda numbers: dict(Counter(x.one_edges[i % len(x.one_edges)] for i in numbers)))


def successors(
    of: gb.Vertex | None = None,
    *,
    min_order: int = 3,
    max_order: int = 6,
    min_moves: int = 0,
    max_moves: int = 12,
    max_nodes: int | None = None,
) -> SearchStrategy[gb.Vertex]:
    """An ancestor, or the vertex `of`, after BB-moves on any 1-edges and a relabelling."""
    within("min_moves", min_moves, 0)
    within("max_moves", max_moves, min_moves)
    if of is not None:
        instance("of", of, gb.Vertex)
    if max_nodes is not None:
        within("max_nodes", max_nodes, (of.n if of else 6) + min_moves)
    room = 14 if max_nodes is None else max_nodes - min_moves
    starts = st.just(of) if of else ancestors(min_order=min_order, max_order=max_order, max_nodes=room)

    @st.composite
    def successors(draw: DrawFn) -> gb.Vertex:
        x = draw(starts)
        most = max_moves if max_nodes is None else min(max_moves, max_nodes - x.n)
        x = gb.expand(x, draw(moves(x, min_moves=min_moves, max_moves=most)))
        return x.relabel(draw(st.permutations(range(x.n))))

    return successors()


def long_successors(
    of: gb.Vertex | None = None, *, min_order: int = 3, max_order: int = 6, min_nodes: int = 200, max_nodes: int = 400
) -> SearchStrategy[gb.Vertex]:
    """Successors with many nodes, shared among the 1-paths evenly or not. Use them with `hard_costs`."""
    if of is not None:
        instance("of", of, gb.Vertex)
    within("min_nodes", min_nodes, 0)
    within("max_nodes", max_nodes, max(min_nodes, of.n if of else 6))
    starts = st.just(of) if of else ancestors(min_order=min_order, max_order=max_order, max_nodes=max_nodes)

    @st.composite
    def long_successors(draw: DrawFn) -> gb.Vertex:
        x = draw(starts)
        total = max(draw(st.integers(min_nodes, max_nodes)) - x.n, 0)
        paths = [edge(*path[:2]) for path in x.one_paths]
        favoured = draw(st.lists(st.integers(0, 59), max_size=20))
        turns = paths + [paths[i % len(paths)] for i in favoured]
        return gb.expand(x, Counter(turns[i % len(turns)] for i in range(total)))

    return long_successors()


def _lengths(count: int, max_length: int) -> SearchStrategy[list[int]]:
    within("max_length", max_length, 1)
    return st.lists(st.integers(1, max_length), min_size=count, max_size=count)


def three_paths(*, max_length: int = 30) -> SearchStrategy[gb.Vertex]:
    return _lengths(3, max_length).map(lambda lengths: gb.three_path(*lengths))


def tetrahedra(*, max_length: int = 30) -> SearchStrategy[gb.Vertex]:
    return _lengths(6, max_length).map(lambda lengths: gb.tetrahedron(*lengths))


def donuts(*, max_squares: int = 5) -> SearchStrategy[gb.Vertex]:
    within("max_squares", max_squares, 3)
    return st.integers(3, max_squares).map(gb.donut)


def points(*, max_order: int = 6, max_nodes: int = 12) -> SearchStrategy[gb.Point]:
    """Points of the polytope that are no vertices, yet have a 1-edge: a vertex mixed with a tour."""
    vertices = successors(max_order=max_order, max_nodes=max_nodes)

    @st.composite
    def points(draw: DrawFn) -> gb.Point:
        x = draw(vertices)
        shared = draw(st.sampled_from(x.one_edges))
        # A tour that strays little from the support leaves a face of low dimension, the hard case.
        near = list(nx.dfs_preorder_nodes(x.to_networkx(), shared[1]))
        tour = gb.Walk.through([*shared, *draw(st.permutations([v for v in near if v not in shared]))])
        share = Fraction(1, draw(st.integers(2, 1000)))
        return gb.Point({e: (1 - share) * x[e] + share * tour[e] for e in {*x, *tour}})

    return points()


def walks(graph: gb.Point | int, *, max_passes: int = 2) -> SearchStrategy[gb.Walk]:
    """Hamiltonian walks on the support of a point, or on K_n for a number n."""
    within("max_passes", max_passes, 2)
    if not isinstance(graph, gb.Point):
        within("graph", graph, 3)
    edges = graph.edges if isinstance(graph, gb.Point) else tuple(pairs(graph))
    cycles = [edges_of([*cycle, cycle[0]]) for cycle in nx.cycle_basis(nx.Graph(edges))]

    @st.composite
    def walks(draw: DrawFn) -> gb.Walk:
        summed = Counter(e for cycle in cycles if draw(st.booleans()) for e in cycle)
        passes = {e: summed[e] % 2 for e in edges}
        joined: nx.utils.UnionFind[int] = nx.utils.UnionFind()
        for u, v in sorted(draw(st.permutations(edges)), key=lambda e: -passes[e]):
            if not passes[u, v] and joined[u] != joined[v]:
                passes[u, v] = 2
            joined.union(u, v)
        for e in draw(st.lists(st.sampled_from(edges))):
            passes[e] += 2 * (passes[e] + 2 <= max_passes)
        return gb.Walk(passes)

    return walks()
