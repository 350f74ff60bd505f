"""What gb exists to check. Hypothesis draws successors and metrics, and SCIP solves the LPs."""

import pytest
from hypothesis import HealthCheck, Phase, given, settings, strategies as st

import gb
from strategies import ancestors, costs, hard_costs, hard_metrics, long_successors, metrics, successors

pytestmark = pytest.mark.gb_first
thorough = settings(
    max_examples=2 * settings().max_examples,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
    phases=set(settings().phases) - {Phase.explain},  # it repeats a failure 200 times, and the verdict says more
)


def short_and_long(x):
    return successors(x, min_moves=1) | long_successors(x, min_nodes=20, max_nodes=200)


def any_metric(x):
    """Costs on the support stand for their shortest-path metric. They come first, so a failure shrinks to zeros."""
    return costs(x) | (hard_metrics(x) | metrics(x.n) if x.n <= 14 else hard_costs(x))


@thorough
@given(x=ancestors(max_order=7), data=st.data())
def test_gaps_stay_within_gb(x, data):
    """Theorem 4: Gap(x') <= Gap⁺(x') <= supremum <= GB(x) for each successor x'. Witnesses pin each value."""
    successor = data.draw(short_and_long(x))
    assert gb.statements.gb_bounds_successors(x, successor, data.draw(any_metric(successor)))


@thorough
@given(x=successors(min_moves=1, max_nodes=10) | successors(max_order=7, min_moves=1, max_nodes=13))
def test_the_duals_agree(x):
    """Lemma 4: OPT⁺ on K_n, OPT^II on the support and their duals are equal, and so are Gap and 1/OPT."""
    assert gb.statements.duals_agree(x)
    assert x.n > 10 or gb.statements.gap_on_support(x)


@thorough
@given(x=ancestors(max_order=7).flatmap(short_and_long), data=st.data())
def test_a_move_never_lowers_gap_plus(x, data):
    """Lemma 3: Gap⁺(x) <= Gap⁺(bb(x)), as a cloned node carries each metric over to bb(x)."""
    edge, c = data.draw(st.sampled_from(x.one_edges)), data.draw(any_metric(x))
    assert gb.statements.bb_monotone(x, edge, c)
