"""Sections 2 and 3: vertices and their families."""

from helpers import budget, one_edges, with_
from hypothesis import given, strategies as st

import gb
from gb import catalogue, statements
from strategies import points, successors, walks


@budget(5)
@given(successors(max_order=7))
def test_max_edges(x):
    assert statements.max_edges(x)


@budget(3)
@given(successors(max_order=7))
def test_three_one_paths(x):
    assert statements.three_one_paths(x)


@budget(5)
@given(with_(successors(max_order=7) | points(), one_edges))
def test_bb_keeps_vertex(case):
    assert statements.bb_keeps_vertex(*case)


@budget(5)
@given(successors(max_order=7))
def test_min_edges(x):
    assert statements.min_edges(x)


@budget(5)
@given(with_(successors(max_order=7), one_edges))
def test_families(case):
    assert statements.families(*case)


@given(successors(max_order=7).map(gb.ancestor_of))
def test_ancestor_size(x):
    assert statements.ancestor_size(x)


def test_small_ancestors():
    assert statements.small_ancestors(*map(catalogue.ancestors, (3, 4, 5)))


@budget(5)
@given((st.integers(3, 7) | successors(max_moves=4)).flatmap(lambda graph: walks(graph, max_passes=7)))
def test_two_passes(walk):
    assert statements.two_passes(walk)
