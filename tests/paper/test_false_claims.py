"""Eleven false claims. Hypothesis must find and shrink a counterexample to each, with no hint."""

from fractions import Fraction as F
from random import Random

import pytest
from helpers import denominator, one_edges, refuting, with_
from hypothesis import Phase, find, settings, strategies as st

import gb
from gb import catalogue, statements
from gb.polytope.weights import pairs
from gb.routes.walk_ilp import walk_ilp
from gb.routes.walks import walk_fault
from strategies import ancestors, costs, hard_costs, long_successors, successors, vertices

pytestmark = pytest.mark.gb_unreported
SEARCH = settings(max_examples=2000, database=None, derandomize=False, phases=[Phase.generate, Phase.shrink])


@pytest.fixture(params=[0, *(pytest.param(seed, marks=pytest.mark.long) for seed in range(1, 10))])
def refuted(request):
    """The shrunk counterexample to a claim, under one seed."""
    return lambda strategy, claim: find(strategy, lambda x: not claim(x), settings=SEARCH, random=Random(request.param))


def test_every_vertex_is_half_integral(refuted):
    x = refuted(successors(), lambda x: all(2 * value % 1 == 0 for value in x.values()))
    assert (x.order, x.n) == (5, 8)


def test_the_bb_move_leaves_gap_plus_unchanged(refuted):
    x, _ = refuted(with_(successors(), one_edges), lambda case: gb.gap_plus(gb.bb_move(*case)) == gb.gap_plus(case[0]))
    assert (x.order, x.n) == (3, 6)


def test_gap_plus_of_the_ancestor_bounds_its_successors(refuted):
    x = refuted(successors(), lambda x: gb.gap_plus(x) <= gb.gap_plus(gb.ancestor_of(x)))
    assert (x.order, x.n) == (3, 7)


def test_thirteen_tenths_bounds_every_ratio(refuted):
    cases = with_(long_successors(min_nodes=6, max_nodes=150), hard_costs)
    x, _ = refuted(cases, lambda case: statements.metric_bound(*case, F(13, 10)))
    assert x.order == 3
    assert x.n <= 66  # with three equal paths, 57 nodes give exactly 13/10


def test_gap_plus_bounds_costs_that_are_not_metric(refuted):
    def claim(case):
        x, (unused, fractional, one) = case
        c = gb.Costs({e: {0: unused, 1: one}.get(x[e], fractional) for e in pairs(x.n)})
        return gb.tsp(c).cost <= gb.gap_plus(x) * c.dot(x)

    x, prices = refuted(st.tuples(successors(max_nodes=10), st.tuples(*[st.integers(0, 20)] * 3)), claim)
    assert (x.order, x.n) == (3, 6)
    assert max(prices) <= 5


def test_gb_needs_no_refinement(refuted):
    assert refuted(ancestors(), lambda x: gb.gb_bound(x) <= F(4, 3)).order == 4


def test_the_walk_ilp_as_printed_returns_a_walk(refuted):
    c = refuted(ancestors().flatmap(costs), lambda c: not walk_fault(c.n, walk_ilp(c, as_printed=True)))
    assert c.n == 6
    assert sum(c.values()) <= 3


@pytest.mark.slow
def test_every_denominator_is_at_most_four():
    """Only one family in 39 of order 7 refutes it, and a hundred cases must do so under two thirds of the seeds."""
    assert refuting(successors(max_order=7), lambda x: denominator(x) <= 4, seeds=12) >= 8


@pytest.mark.long
def test_every_denominator_is_at_most_eight():
    """It holds throughout the catalogue, and a hundred cases past it must refute it under nine seeds in ten."""
    assert refuting(vertices(max_order=20), lambda x: denominator(x) <= 8, seeds=10) >= 9


@pytest.mark.long
def test_c_star_is_at_least_one():
    found = [x for k in range(3, 7) for x in catalogue.ancestors(k) if gb.gap_bounding(x).c_star < 1]
    assert [x.order for x in found] == [6, 6]
    assert found[0].n == 9


@pytest.mark.long
def test_gap_equals_gap_plus():
    small = [x for k in catalogue.ORDERS for x in catalogue.ancestors(k) if x.n <= 10]
    assert [(x.order, x.n) for x in small if gb.gap(x) != gb.gap_plus(x)] == [(7, 10), (7, 10)]
