"""The paper's lemmas past the catalogue, each as far as its LPs reach."""

import pytest
from helpers import budget, one_edges, with_
from hypothesis import given, strategies as st

import gb
from gb import statements
from strategies import hard_costs, moves, successors, vertices

pytestmark = pytest.mark.slow


@budget(0.25)
@given(with_(vertices(8, 40), one_edges))
def test_the_structure_of_a_vertex(case):
    x, edge = case
    assert statements.max_edges(x)
    assert statements.min_edges(x)
    assert statements.three_one_paths(x)
    assert statements.ancestor_size(gb.ancestor_of(x))
    assert statements.bb_keeps_vertex(x, edge)
    assert statements.families(x, edge)


@budget(0.12)
@given(st.data(), with_(vertices(8, 11), one_edges, moves, successors))
def test_the_bounds_on_a_family(data, case):
    x, edge, more, successor = case
    assert statements.extension(x, edge, 3)
    assert statements.constants_commute(x, {e: count for e, count in more.items() if e != edge}, edge)
    assert statements.gb_bounds_successors(x, successor, data.draw(hard_costs(successor)))
    assert statements.gb_bounds_family(successor, x)
    assert statements.supremum_between(x)
    assert statements.supremum_constant(x, successor)
    assert statements.supremum_approached(x, more)
    assert statements.limit_extension(x, more)
    assert statements.tight_iff_three_cut(x)


def test_the_lps_over_tours():
    """They take up to 16 nodes, so the search is for an ancestor of order 8 with few."""
    found = gb.search(lambda x: -x.n if x.order == 8 else None, max_order=8, seconds=600)
    x = next(x for x, _ in found if x.n <= 12)
    metric = gb.Metric([1] * (x.n * (x.n - 1) // 2))
    assert statements.gap_below_gap_plus(x)
    assert statements.gap_plus_attained(x, metric)
    assert statements.bb_monotone(x, x.one_edges[0], metric)
    assert statements.walks_to_tours(x)
    assert statements.tours_to_support(x)
    assert statements.duals_agree(x)
