"""What gb exists to check. Hypothesis draws successors and metrics, and SCIP solves the LPs."""

import pytest
from helpers import budget
from hypothesis import given, strategies as st

import gb
from strategies import ancestors, hard_metrics, metrics, successors

pytestmark = pytest.mark.gb_first


@budget(2)
@given(x=ancestors(), data=st.data())
def test_gaps_stay_within_gb(x, data):
    """TSP(c) <= GB(x)·c·x' and Gap(x') <= Gap⁺(x') <= GB(x), for each successor x' and metric c (thm:GB_algo)."""
    successor = data.draw(successors(x, min_moves=1, max_nodes=14))
    c = data.draw(hard_metrics(successor) | metrics(successor.n))
    assert gb.statements.metric_bound(successor, c, gb.gb_bound(x))
    assert gb.gap(successor) <= gb.gap_plus(successor) <= gb.gb_bound(x)


@budget(2)
@given(x=successors(min_moves=1, max_nodes=12))
def test_the_duals_agree(x):
    """OPT⁺ on K_n, OPT^II on the support and their duals are each solved, and are equal (lem:doptp_ii)."""
    assert gb.statements.duals_agree(x)


@budget(2)
@given(x=successors(min_moves=1, max_nodes=13), data=st.data())
def test_a_move_never_lowers_gap_plus(x, data):
    """Gap⁺(x) <= Gap⁺(bb(x)), as a cloned node carries each metric over to bb(x) (lem:bb_move_gap)."""
    edge, c = data.draw(st.sampled_from(x.one_edges)), data.draw(metrics(x.n))
    assert gb.statements.bb_monotone(x, edge, c)
