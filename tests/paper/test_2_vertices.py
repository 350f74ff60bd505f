"""Sections 2 and 3: vertices and their families."""

from functools import cache
from itertools import combinations, product

import numpy as np
import pytest
from helpers import budget, one_edges, with_
from hypothesis import given, strategies as st

import gb
from gb import catalogue, statements
from gb.routes.walks import walk_fault
from strategies import costs, points, successors, walks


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


@cache
def walks_on_k4():
    edges = list(combinations(range(4), 2))
    return np.array([w for w in product(range(5), repeat=6) if not walk_fault(4, dict(zip(edges, w, strict=True)))])


@budget(0.3)
@given(costs(4))
def test_no_walk_with_more_than_two_passes_is_cheaper(c):
    """Remark 1, against all walks on K_4 with up to four passes over an edge."""
    assert gb.cheapest_walk(c).cost == (walks_on_k4() @ list(c.values())).min()


@pytest.mark.parametrize(
    ("moves", "lengths"), [(0, (1, 2, 3)), (2, (3, 4, 5)), ([4, 0, 1], (5, 2, 4)), (np.arange(3), (1, 3, 5))]
)
def test_expand_takes_one_count_or_one_for_each_path(moves, lengths):
    successor = gb.expand(gb.three_path(1, 2, 3), moves)
    assert tuple(len(path) - 1 for path in successor.one_paths) == lengths
    assert gb.Vertex(dict(successor.items())) == successor


@pytest.mark.parametrize(("moves", "cause"), [([1, 1], "3 1-paths.*2"), (-1, "negative"), (1.0, "moves must be")])
def test_expand_refuses_other_counts(moves, cause):
    with pytest.raises(gb.InputError, match=cause):
        gb.expand(gb.three_path(), moves)
