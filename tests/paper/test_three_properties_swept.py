"""The second kind of evidence for the three properties: they pass on every family of the lowest orders."""

from helpers import pieces, reach

import gb
from gb import statements
from strategies import sweep

ORDER = reach(dev=4, default=6, ci=7, deep=8)


@sweep(max_order=ORDER, pieces=pieces())
def test_gaps_stay_within_gb(x):
    """The supremum bounds Gap⁺ on all successors, so GB does too."""
    assert gb.supremum(x) <= gb.gb_bound(x)


@sweep(max_order=ORDER, pieces=pieces())
def test_the_duals_agree(x):
    assert statements.duals_certified(x)


@sweep(max_order=ORDER, pieces=pieces(), edge=lambda x: x.one_edges)
def test_a_move_never_lowers_gap_plus(x, edge):
    assert gb.gap_plus(x) <= gb.gap_plus(gb.bb_move(x, edge))


@sweep(max_order=reach(dev=3, default=4, ci=5, deep=6), max_moves=2, pieces=pieces(), edge=lambda x: x.one_edges)
def test_nor_does_a_later_move(x, edge):
    assert gb.gap_plus(x) <= gb.gap_plus(gb.bb_move(x, edge))
