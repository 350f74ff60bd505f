"""Walks, and the points that mixing with a tour gives."""

from fractions import Fraction
from itertools import cycle
from random import Random

import networkx as nx
from hypothesis import strategies as st
from hypothesis.strategies import DrawFn, SearchStrategy

import gb
from gb.polytope.weights import Edge, edge
from strategies._families import successors
from strategies._lottery import shuffled, some_bytes
from strategies._options import graph_edges, within

MAX_COMPLETE = 20  # on more nodes than this, each walk keeps to a sparse part of K_n
MAX_DRAWN_EDGES = 251  # further edges take the same bytes again, as a test case has room for about 8 kB


def points(*, max_order: int = 6, max_nodes: int = 12) -> SearchStrategy[gb.Point]:
    """Points of the polytope that are no vertices, yet have a 1-edge: a vertex mixed with a tour.

    `max_order` and `max_nodes` bound that vertex, as in `successors`.

    Examples
    --------
    >>> gb.face_dimension(find(points(), lambda x: True)) > 0
    True
    """
    within("max_nodes", max_nodes, 6)
    vertices = successors(max_order=max_order, max_nodes=max_nodes)

    @st.composite
    def points(draw: DrawFn) -> gb.Point:
        x = draw(vertices)
        shared = draw(st.sampled_from(x.one_edges))
        # A tour that strays little from the support leaves a face of low dimension, the hard case.
        near = list(nx.dfs_preorder_nodes(x.to_networkx(), shared[1]))
        others = draw(st.permutations([v for v in near if v not in shared]))
        tour = gb.Walk.through([*shared, *others])
        share = Fraction(1, draw(st.integers(2, 1000)))
        return gb.Point({e: (1 - share) * x[e] + share * tour[e] for e in {*x, *tour}})

    return points()


@st.composite
def _some_edges(draw: DrawFn, n: int) -> list[Edge]:
    """A tour of K_n, and up to 2n chords."""
    random = Random(some_bytes(draw, 4))
    graph = nx.gnm_random_graph(n, 2 * n, seed=random)
    nx.add_cycle(graph, shuffled(draw, range(n)))
    return sorted(edge(u, v) for u, v in graph.edges)


def _make_even(passes: dict[Edge, int]) -> None:
    """Go up a spanning tree from its leaves, and add or remove one pass above each node of odd degree."""
    graph = nx.Graph(list(passes))
    for parent, node in reversed(list(nx.bfs_edges(graph, 0))):
        degree = sum(passes[edge(node, v)] for v in graph[node])
        passes[edge(parent, node)] ^= degree % 2


def _connect(passes: dict[Edge, int], edges: list[Edge]) -> None:
    """Pass twice over each of these edges that joins two components."""
    component: nx.utils.UnionFind[int] = nx.utils.UnionFind()
    for u, v in sorted(edges, key=lambda e: not passes[e]):
        if not passes[u, v] and component[u] != component[v]:
            passes[u, v] = 2
        component.union(u, v)


def walks(graph: gb.Point | int, *, max_passes: int = 2) -> SearchStrategy[gb.Walk]:
    """Definition 1: Hamiltonian walks on the support of a point, or on K_n for a number n.

    No edge is passed more than `max_passes` times, which is at least 2.

    Examples
    --------
    >>> find(walks(3), lambda walk: walk.is_tour)
    Walk('1 1 1')
    """
    within("max_passes", max_passes, 2)
    if isinstance(graph, int) and graph > MAX_COMPLETE:
        graphs = _some_edges(graph)
    else:
        graphs = st.just(list(graph_edges(graph)))

    @st.composite
    def walks(draw: DrawFn) -> gb.Walk:
        edges = draw(graphs)
        drawn = some_bytes(draw, min(len(edges), MAX_DRAWN_EDGES))
        byte = dict(zip(edges, cycle(drawn)))
        passes = {e: byte[e] % 2 for e in edges}
        _make_even(passes)
        _connect(passes, shuffled(draw, edges))
        for e in edges:
            room = (max_passes - passes[e]) // 2
            more_pairs = (room + 1) * byte[e] ** 3 // 256**3  # the cube makes it mostly none
            passes[e] += 2 * more_pairs
        return gb.Walk(passes)

    return walks()
