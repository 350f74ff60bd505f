"""Claims that are false or say nothing, in tests that pass."""

from fractions import Fraction

from hypothesis import given, settings

import gb
from strategies import costs, sweep


@sweep(max_order=4)
def test_costs_are_only_sampled(x):
    @settings(max_examples=20, deadline=None, derandomize=True)
    @given(costs(x))
    def inner(c):
        assert gb.cheapest_walk(c).cost <= Fraction(10, 9) * c.dot(x)  # one of these has Gap+ 9/8

    inner()


@sweep(max_order=6)
def test_no_assert_is_reached(x):
    for nodes in gb.tight_sets(x):
        if len(nodes) > 6:
            assert len(nodes) < 0


@sweep(max_order=5)
def test_the_assert_is_forgotten(x):
    gb.statements.metric_bound(x, gb.opt_ii(x).costs, 1)


@sweep(max_order=5)
def test_only_ancestors_are_tried(x):
    assert gb.gap_plus(x) <= Fraction(5, 4)  # three_path(8, 8, 8) has 19/15
