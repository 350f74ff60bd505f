"""The second kind of evidence for the three properties: they pass on every family of the lowest orders."""

from contextlib import nullcontext

from helpers import pieces, reach

import gb
from gb import kernels, statements
from strategies import sweep

ORDER = reach(dev=4, default=6, ci=7, deep=8)


def both_if_small(x):
    """A large sweep takes the kernels. So that it sees a fault in the plain code too, small vertices take both."""
    is_small = x.order <= reach(dev=5, ci=6) or x.n <= 9  # the two ancestors with C* < 1 have 9 nodes
    return gb.backend("both") if is_small and kernels.chosen() == "compiled" else nullcontext()


@sweep(max_order=ORDER, pieces=pieces())
def test_gaps_stay_within_gb(x):
    """The supremum bounds Gap⁺ on all successors, so GB does too."""
    with both_if_small(x):
        assert gb.supremum(x) <= gb.gb_bound(x)


@sweep(max_order=ORDER, pieces=pieces())
def test_the_duals_agree(x):
    with both_if_small(x):
        assert statements.duals_certified(x)


@sweep(max_order=ORDER, pieces=pieces(), edge=lambda x: x.one_edges)
def test_a_move_never_lowers_gap_plus(x, edge):
    with both_if_small(x):
        assert gb.gap_plus(x) <= gb.gap_plus(gb.bb_move(x, edge))


@sweep(max_order=reach(dev=3, default=4, ci=5, deep=6), max_moves=2, pieces=pieces(), edge=lambda x: x.one_edges)
def test_nor_does_a_later_move(x, edge):
    assert gb.gap_plus(x) <= gb.gap_plus(gb.bb_move(x, edge))
