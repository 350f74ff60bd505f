"""The Few Edges Hypothesis, vertex by vertex."""

from fractions import Fraction as F
from itertools import islice
from math import inf

import pytest
from helpers import budget, pieces, reach
from hypothesis import given, target

import gb
from gb import statements
from strategies import long_successors, successors, sweep, vertices

PUBLISHED = {13: "35/29", 14: "17/14", 15: "11/9", 16: "27/22", 17: "53/43", 18: "26/21", 19: "77/62", 20: "76/61"}


@sweep(max_order=6, max_moves=None, max_nodes=reach(dev=9, default=11, ci=14, deep=20), pieces=pieces())
def test_few_edges_bound(x):
    assert statements.few_edges_bound(x)


@budget(1)
@given(successors(max_order=7, max_moves=30) | long_successors(min_nodes=17) | vertices(8, 10))
def test_few_edges_bound_on_drawn_vertices(x):
    verdict = statements.few_edges_bound(x)
    target(float(verdict.left / verdict.right))
    assert verdict


@pytest.mark.slow
def test_a_search_finds_no_vertex_above_the_bound():
    def share(x):
        seen.append(verdict := statements.few_edges_bound(gb.expand(x, dict.fromkeys(x.one_edges, 1))))
        assert verdict
        return len(seen)

    seen = []
    assert len(list(islice(gb.search(share, max_order=9, seconds=inf), reach(dev=5, default=20, deep=2000)))) >= 5


@pytest.mark.parametrize("n", PUBLISHED)
def test_the_published_largest_gaps(n):
    """Cook, Hougardy and Petrich have them through 16 nodes, and Benoit and Boyd's formula beyond."""
    own = [x for x in gb.catalogue.each(3, max_moves=None, max_nodes=n) if x.n == n]
    assert max(map(gb.gap, own)) == F(PUBLISHED[n]) == statements.few_edges_bound(own[0]).right
