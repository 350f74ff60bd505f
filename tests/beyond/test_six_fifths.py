"""The 6/5 conjecture on 2-edge-connected multigraphs, and the theorem that a family's supremum rests on."""

from collections import Counter
from fractions import Fraction as F
from functools import partial

import networkx as nx
import pytest
from helpers import budget, pieces, reach, reported, splits, with_
from hypothesis import given
from necklaces import necklace

import gb
from strategies import ancestors, moves, successors, sweep

TWO = gb.cheapest_two_edge_connected


@sweep(max_order=reach(dev=4, default=6, ci=7, deep=8), pieces=pieces())
def test_six_fifths(x):
    assert gb.supremum(x, of=TWO) <= F(6, 5)


@pytest.mark.slow
def test_the_largest_suprema_of_the_low_orders():
    found = [Counter(row["value"] for row in gb.tabulate(partial(gb.supremum, of=TWO), k, k)) for k in (3, 4, 5, 6)]
    assert ([max(each) for each in found], found[-1][F(13, 11)]) == ([F(7, 6)] * 3 + [F(13, 11)], 3)


@budget(0.2)
@given(with_(ancestors(), lambda x: moves(x, max_moves=6)))
def test_the_supremum_bounds_the_family_and_one_move_on_each_edge_attains_it(case):
    """The members' ratios come from the LP on their own edges, which knows nothing of 1-paths."""
    x, counts = case
    members = (gb.expand(x, each) for each in (counts, dict.fromkeys(x.one_edges, 1)))
    some, attaining = (1 / gb.opt_ii(y, of=lambda c: TWO(c)).value for y in members)
    assert some <= attaining == gb.supremum(x, of=TWO) <= gb.supremum(x)


@budget(0.5)
@given(successors(max_order=7))
def test_a_convex_combination_within_six_fifths(x):
    packing = gb.decompose(x, F(6, 5), of=TWO)
    assert packing.value == 1
    assert all(load <= F(6, 5) * x[e] for e, load in packing.loads().items())
    for multigraph, weight in packing.walks:
        graph = nx.Graph([(*e, {"weight": passes}) for e, passes in multigraph.items()])
        assert (weight > 0, len(graph), nx.stoer_wagner(graph)[0] >= 2) == (True, x.n, True)


def conjectured(k):
    return F(6 * (k // 3) + 1, 5 * (k // 3) + 1)


def test_the_reported_extremes_have_the_conjectured_suprema():
    rows = reported("six_fifths.jsonl")
    assert [k for k, _, _ in rows] == list(range(3, 10))
    for k, value, x in rows[: reach(dev=4, default=7)]:
        assert (x.order, x.n, x.is_half_integral) == (k, 2 * k, True)
        assert gb.supremum(x, of=TWO) == value == conjectured(k)


@pytest.mark.parametrize("t", [1, 2, 3, pytest.param(4, marks=pytest.mark.long)])
def test_a_necklace_has_the_conjectured_supremum(t):
    assert (necklace(t).order, gb.supremum(necklace(t), of=TWO)) == (3 * t, conjectured(3 * t))


@sweep(max_order=reach(dev=4, default=5, ci=6), split=splits)
def test_a_split_does_not_lower_the_supremum(x, split):
    assert gb.supremum(x, of=TWO) <= gb.supremum(gb.split(*split), of=TWO)
