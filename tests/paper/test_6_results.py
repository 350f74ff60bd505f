"""Sections 1, 6 and 7: the conjecture, Theorem 5, the hypothesis, and known values."""

from collections import Counter
from fractions import Fraction as F

import pytest
from helpers import budget, pieces, reach, tour, with_
from hypothesis import given, strategies as st, target

import gb
from gb import catalogue, statements
from gb.polytope.named import figure_1
from strategies import donuts, hard_costs, long_successors, sweep, tetrahedra, three_paths

SLOW = pytest.mark.slow


@budget(2)
@given(with_(long_successors(), hard_costs))
def test_metric_bound(case):
    verdict = statements.metric_bound(*case)
    target(float(verdict.witness["ratio"]))
    assert verdict


@sweep(max_order=reach(dev=5, default=6, deep=8), pieces=pieces())
def test_four_thirds(x):
    assert statements.four_thirds(x)


@pytest.mark.parametrize(
    ("n", "count", "largest"),
    [
        (6, 1, F(10, 9)),
        (7, 2, F(9, 8)),
        (8, 12, F(8, 7)),
        pytest.param(9, 55, F(7, 6), marks=SLOW),
        pytest.param(10, 461, F(20, 17), marks=pytest.mark.long),
    ],
)
def test_few_edges(n, count, largest):
    gaps = [
        (x, gb.gap(x)) for k in range(3, n - 2) for x in catalogue.each(k, max_moves=None, min_nodes=n, max_nodes=n)
    ]
    verdict = statements.few_edges(gaps)
    assert verdict
    assert (len(gaps), verdict.right) == (count, largest)


@pytest.mark.parametrize(("most", "count"), [(8, 0), pytest.param(10, 2, marks=pytest.mark.long)])
def test_few_small_vertices_have_a_gap_below_gap_plus(most, count):
    small = [x for k in range(3, most - 2) for x in catalogue.each(k, max_moves=None, max_nodes=most)]
    assert sum(gb.gap(x) != gb.gap_plus(x) for x in small) == count


@pytest.mark.parametrize("q", range(3, 7))
def test_donut_below_order_three(q):
    assert statements.donut_below_order_three(q)


@budget(0.1)
@given(st.integers(9, 20))
def test_larger_donuts_stay_below_order_three_by_boyd_and_sebos_formula(q):
    third, rest = divmod(2 * q * q + 2 * q - 3, 3)
    rival = gb.three_path(third, third, third + rest)
    assert F(4 * q * q - 2 * q + 2, 3 * q * q + q) < gb.gap(rival)


def test_gap_plus_on_a4():
    assert sorted(map(gb.gap_plus, catalogue.ancestors(4))) == [F(11, 10), *[F(10, 9)] * 3, F(9, 8)]


def test_suprema_of_a4_and_a5():
    assert sorted(map(gb.supremum, catalogue.ancestors(4))) == [F(7, 6), *[F(6, 5)] * 3, F(4, 3)]
    known = {F(4, 3): 9, F(5, 4): 4, F(6, 5): 24, F(7, 6): 1, F(8, 7): 4, F(21, 19): 2}
    assert Counter(map(gb.supremum, catalogue.ancestors(5))) == known


def test_the_vertex_of_figure_1():
    assert (gb.gap_plus(figure_1()), gb.supremum(figure_1())) == (F(21, 19), F(6, 5))


@pytest.mark.parametrize("n", [3, 4, 7, 40])
def test_a_tour_has_gap_one(n):
    assert [value(tour(n)) for value in (gb.gap, gb.gap_plus, gb.supremum)] == [1, 1, 1]
    assert gb.gb_bound(tour(n)) == 1


@budget(1)
@given(three_paths())
def test_three_paths_follow_benoit_and_boyds_formula(x):
    spread = sum(F(1, len(path) - 1) for path in x.one_paths)
    assert (x.order, gb.gap_plus(x), gb.supremum(x)) == (3, 1 + 1 / (3 + 2 * spread), F(4, 3))


@budget(0.3)
@given(tetrahedra())
def test_tetrahedra_have_order_six_and_tend_to_four_thirds(x):
    assert (x.order, len(x.one_paths), gb.supremum(x)) == (6, 6, F(4, 3))


@given(donuts(max_squares=6))
def test_donuts_have_their_known_costs(x):
    q = x.order // 2
    costs = gb.donut_costs(q)
    assert x.n == 2 * q * q + 2 * q
    assert (costs.dot(x), gb.cheapest_walk(costs).cost) == (3 * q * q + q, 4 * q * q - 2 * q + 2)
