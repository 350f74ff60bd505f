"""Each statement that takes only an ancestor, on all of them as far as time allows.

`four_thirds` and `tight_iff_three_cut` are swept in their own sections.
"""

import pytest
from helpers import pieces, reach

import gb
from gb import statements
from strategies import sweep


@sweep(max_order=reach(dev=5, default=7, deep=8), pieces=pieces())
def test_the_counts_of_edges_paths_and_nodes(x):
    assert statements.max_edges(x)
    assert statements.min_edges(x)
    assert statements.three_one_paths(x)
    assert statements.ancestor_size(x)


@sweep(max_order=reach(dev=4, default=5, deep=8), pieces=pieces())
def test_the_supremum_lies_between(x):
    assert statements.supremum_between(x)


@sweep(max_order=6, max_nodes=reach(dev=7, default=9, deep=12), pieces=pieces())
def test_the_steps_of_gap_bounding(x):
    """The two ancestors with C* < 1 have 9 nodes."""
    assert statements.gb_algorithm(x)
    assert statements.rescaled_extension(x, 1)


@sweep(max_order=reach(dev=3, default=4, ci=5, deep=7), pieces=pieces())
def test_theorem_4_after_a_move_on_each_path(x):
    assert statements.gb_bounds_successors(x, gb.expand(x, 1))


@sweep(max_order=reach(dev=3, default=4, ci=5, deep=7), pieces=pieces(), edge=lambda x: x.one_edges)
def test_lemma_3_with_the_worst_metric(x, edge):
    assert statements.bb_monotone(x, edge)


@pytest.mark.parametrize("name", ["gap_below_gap_plus", "walks_to_tours", "tours_to_support", "duals_agree"])
@sweep(max_order=reach(dev=3, default=4, deep=6), pieces=pieces())
def test_the_lps_over_tours(x, name):
    """They take seconds on one ancestor of order 8, so all of that order would take weeks."""
    assert getattr(statements, name)(x)
