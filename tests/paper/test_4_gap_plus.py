"""Section 4: Gap⁺."""

from fractions import Fraction

from helpers import budget, one_edges, with_
from hypothesis import example, given, strategies as st, target

import gb
from gb import statements
from strategies import hard_metrics, long_successors, metrics, successors


def any_metrics(x):
    return hard_metrics(x) | metrics(x.n)


@budget(0.5)
@given(successors(max_nodes=12))
def test_gap_below_gap_plus(x):
    assert statements.gap_below_gap_plus(x)


@budget(0.5)
@given(successors(max_order=7, max_nodes=11))
@example(gb.three_path(3, 4, 4))
def test_gap_on_support(x):
    assert statements.gap_on_support(x)


@budget(0.3)
@given(st.tuples(*[st.integers(1, 140)] * 3))
def test_gap_at_any_size_is_benoit_and_boyds_formula(lengths):
    assert gb.gap(gb.three_path(*lengths)) == 1 + 1 / (3 + 2 * sum(Fraction(1, length) for length in lengths))


@budget(0.2)
@given(with_(long_successors(max_order=7), one_edges))
def test_a_move_never_lowers_gap_plus_on_long_paths(case):
    assert statements.bb_monotone(*case)


@budget(1.5)
@given(with_(successors(max_nodes=10), any_metrics))
def test_gap_plus_attained(case):
    verdict = statements.gap_plus_attained(*case)
    target(float(verdict.witness["ratio"]))
    assert verdict


@budget(1.5)
@given(with_(successors(max_order=7, max_nodes=12), one_edges, lambda x: metrics(x.n)))
@example((gb.three_path(), (0, 3), gb.Metric([Fraction(1, 3)] * 15)))
def test_bb_monotone(case):
    assert statements.bb_monotone(*case)
