"""Section 4: Gap⁺."""

from fractions import Fraction

from helpers import budget, one_edges, with_
from hypothesis import example, given, target

import gb
from gb import statements
from strategies import hard_metrics, metrics, successors


def any_metrics(x):
    return hard_metrics(x) | metrics(x.n)


@budget(0.5)
@given(successors(max_nodes=12))
def test_gap_below_gap_plus(x):
    assert statements.gap_below_gap_plus(x)


@budget(1.5)
@given(with_(successors(max_nodes=10), any_metrics))
def test_gap_plus_attained(case):
    verdict = statements.gap_plus_attained(*case)
    target(float(verdict.witness["ratio"]))
    assert verdict


@budget(5)
@given(with_(successors(max_order=7, max_nodes=12), one_edges, lambda x: metrics(x.n)))
@example((gb.three_path(), (0, 3), gb.Metric([Fraction(1, 3)] * 15)))
def test_bb_monotone(case):
    assert statements.bb_monotone(*case)
