"""Isomorphism, canonical forms, automorphisms, and a family's place in the catalogue."""

from fractions import Fraction as F
from random import Random

import networkx as nx
import pytest
from helpers import budget, tour, with_
from hypothesis import given, strategies as st

import gb
from gb.polytope.isomorphism import automorphisms, canonical_form
from gb.polytope.steps import start
from gb.polytope.weights import pairs, unchecked
from strategies import ancestors, successors, vertices


def shuffled(x):
    return x.relabel(Random(0).sample(range(x.n), x.n))


def uniform(graph):
    """The point with one value on each edge of a regular graph."""
    graph = nx.convert_node_labels_to_integers(graph)
    return gb.Point(dict.fromkeys(graph.edges, F(2, graph.degree[0])))


@budget(1)
@given(with_(ancestors(), *[lambda x: successors(x, min_moves=2, max_moves=2)] * 2), ancestors())
def test_isomorphism_agrees_with_networkx(family, other):
    ancestor, x, y = family
    for a, b in ((x, y), (gb.ancestor_of(x), ancestor), (ancestor, other)):
        assert gb.isomorphic(a, b) == nx.is_isomorphic(a.to_networkx(), b.to_networkx(), edge_match=dict.__eq__)


def test_isomorphism_of_tours_and_of_points_with_one_support():
    assert gb.isomorphic(tour(5), tour(5).relabel([0, 2, 4, 1, 3]))
    assert not gb.isomorphic(tour(5), tour(6))
    mixes = [gb.Point({e: s * tour(5)[e] + (1 - s) * (1 - tour(5)[e]) for e in pairs(5)}) for s in (F(1, 3), F(1, 4))]
    assert not gb.isomorphic(*mixes)


@budget(0.2)
@given(st.data(), vertices(3, 16))
def test_canonical_forms_ignore_the_labels(data, x):
    other = x.relabel(data.draw(st.permutations(range(x.n))))
    assert canonical_form(other) == canonical_form(x)


def test_canonical_forms_tell_small_families_apart():
    assert len(set(map(canonical_form, gb.catalogue.ancestors(6)))) == 716


def test_regular_graphs_that_colours_do_not_tell_apart():
    """Both are strongly regular with the same parameters. Only the rook's graph has four nodes that are all joined."""
    rook = nx.cartesian_product(nx.complete_graph(4), nx.complete_graph(4))
    shrikhande = nx.grid_2d_graph(4, 4, periodic=True)
    shrikhande.add_edges_from(((i, j), ((i + 1) % 4, (j + 1) % 4)) for i in range(4) for j in range(4))
    x, y = uniform(rook), uniform(shrikhande)
    assert not gb.isomorphic(x, y)
    assert gb.isomorphic(y, shuffled(y))
    assert canonical_form(x) != canonical_form(y) == canonical_form(shuffled(y))


@pytest.mark.parametrize("x", [start(100, Random(0)), gb.ancestor_of(gb.donut(30))], ids=["cubic", "donut"])
def test_large_vertices(x):
    first, second = (gb.bb_move(x, e) for e in x.one_edges[:2])
    assert gb.isomorphic(first, shuffled(first))
    assert not gb.isomorphic(gb.expand(first, {x.one_edges[1]: 1}), shuffled(gb.bb_move(second, second.one_edges[-1])))


@budget(0.3)
@given(ancestors(max_order=5))
def test_the_automorphisms_are_those_of_networkx(x):
    graph = x.to_networkx()
    expected = nx.isomorphism.GraphMatcher(graph, graph, edge_match=dict.__eq__).isomorphisms_iter()
    assert sorted(automorphisms(x)) == sorted([to[v] for v in range(x.n)] for to in expected)


@budget(0.5)
@given(with_(ancestors(max_order=7), successors))
def test_index_of_finds_the_family(case):
    ancestor, successor = case
    assert gb.catalogue.ancestors(ancestor.order)[gb.catalogue.index_of(successor)] == ancestor


def test_index_of_finds_nothing_for_a_graph_that_is_no_vertex():
    doubled = unchecked(gb.Vertex, 6, {e: 2 * value for e, value in gb.three_path().items()})
    assert [gb.catalogue.index_of(x) for x in (doubled, uniform(nx.complete_graph(5)), tour(5))] == [None] * 3
