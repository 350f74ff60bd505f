"""Failures that refute nothing, and failures whose cause is easy to leave out."""

from fractions import Fraction

import networkx as nx
from hypothesis import assume, settings, strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

import gb
from strategies import ancestors, sweep


@sweep(max_order=3)
def test_a_typo(x):
    assert x.ordr == 3


@sweep(max_order=3)
def test_a_limit(x):
    assert gb.gap_plus(gb.donut(9)) > 1


@sweep(max_order=4)
def test_a_float(x):
    assume(gb.supremum(x) < Fraction(4, 3))
    assert Fraction(gb.supremum(x)) <= 6 / 5  # true for Fraction(6, 5)


@sweep(max_order=3)
def test_a_cost_off_the_support_reads_as_zero(x):
    c = gb.opt_ii(x).costs  # the docs say that it stands for its shortest-path metric
    for u, v in nx.non_edges(x.to_networkx()):
        assert c[u, v] == gb.completion(c)[u, v]


@sweep(max_order=5)
def test_the_set_is_not_named(x):
    for nodes in gb.tight_sets(x):
        assert len(nodes) <= 3


class Moves(RuleBasedStateMachine):
    """A few moves take the prism past 9/8."""

    @initialize(x=ancestors(max_order=3))
    def start(self, x):
        self.x = x

    @rule(i=st.integers(0, 20))
    def move(self, i):
        self.x = gb.bb_move(self.x, self.x.one_edges[i % len(self.x.one_edges)])

    @invariant()
    def small(self):
        assert gb.gap_plus(self.x) <= Fraction(9, 8)


TestMoves = Moves.TestCase
TestMoves.settings = settings(max_examples=10, stateful_step_count=8, deadline=None)
