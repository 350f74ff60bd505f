"""Each strategy three ways: all that it makes is valid, it reaches the hard cases, and it shrinks."""

from fractions import Fraction as F
from random import Random
from statistics import median

import pytest
from helpers import budget, denominator, drawn, families, refuting, with_
from hypothesis import Phase, find, given, settings, strategies as st
from hypothesis.errors import InvalidArgument

import gb
import strategies as gs
from gb.gaps.limit_lp import three_edge_cut
from gb.polytope.named import figure_1
from gb.routes.tsp import tsp_and_cost

X = gb.three_path()
FIRST = gb.catalogue.ancestors(3)[0]
KINDS = ["shortest_path", "l1", "one_two", "tree", "cut", "plane", "clusters", "narrow", "nearly_tied", "hidden_tour"]


def found(strategy, condition=lambda _: True, *, shrink=False):
    options = settings(max_examples=3000, database=None, phases=[Phase.generate, *[Phase.shrink] * shrink])
    return find(strategy, condition, settings=options, random=Random(0))


def ratio(case):
    route, cost = tsp_and_cost(*case)
    return route.cost / cost if cost else 1


def lengths(x):
    return [len(path) - 1 for path in x.one_paths]


@budget(3)
@given(gs.successors(max_order=7) | gs.long_successors() | gs.three_paths() | gs.tetrahedra() | gs.donuts())
def test_vertices_are_valid(x):
    assert gb.Vertex(str(x)) == x


@budget(3)
@given(st.data(), st.integers(3, 6), st.integers(0, 3), st.integers(0, 5))
def test_options_are_obeyed(data, k, least, room):
    limit = k + 3 + least + room
    x = data.draw(gs.successors(min_order=k, max_order=k, min_moves=least, max_moves=least + 2, max_nodes=limit))
    assert x.order == k
    assert x.n <= limit
    assert least <= x.n - gb.ancestor_of(x).n <= least + 2
    long = data.draw(gs.long_successors(x, min_nodes=50, max_nodes=50 + room))
    assert 50 <= long.n <= 50 + room
    assert gb.isomorphic(gb.ancestor_of(long), gb.ancestor_of(x))


@budget(2)
@given(gs.points())
def test_points_are_no_vertices_and_have_a_one_edge(x):
    assert gb.face_dimension(x) > 0
    assert x.one_edges


@budget(2)
@given(with_(gs.successors(), lambda x: gs.walks(x, max_passes=3)))
def test_walks_stay_on_the_support(case):
    x, walk = case
    assert walk.n == x.n
    assert all(x[e] and passes <= 3 for e, passes in walk.items())


@budget(5)
@given(st.integers(3, 9).flatmap(gs.metrics) | gs.successors(max_moves=2).flatmap(gs.hard_metrics))
def test_metrics_are_metric_and_integral(c):
    assert gb.completion(c) == c == c.integral()


@pytest.mark.parametrize(
    ("strategy", "condition"),
    [
        *((gs.ancestors(max_order=7), lambda x, k=k: x.order == k and x.n == 2 * k) for k in range(3, 8)),
        (gs.successors(), lambda x: F(1, 4) in x.values()),
        (gs.successors(X), lambda x: min(lengths(x)) > 2),
        (gs.successors(X, max_moves=0), lambda x: x != X),
        (gs.long_successors(), lambda x: max(lengths(x)) > 4 * min(lengths(x))),
        (gs.long_successors(), lambda x: max(lengths(x)) == min(lengths(x))),
        (gs.points(), lambda x: gb.face_dimension(x) == 1),
        (gs.walks(X), lambda walk: walk.is_tour),
        (gs.walks(5, max_passes=5), lambda walk: 5 in walk.values()),
        *((gs.metrics(5, kinds=[kind]), lambda c: 1 < len(set(c.values())) < 10) for kind in KINDS),
        (gs.metrics(5), lambda c: min(c.values()) == 0 < max(c.values())),
        (gs.costs(4), gb.violated_triangle),
        (with_(gs.long_successors(), gs.hard_costs), lambda case: ratio(case) > F(132, 100)),
        (with_(gs.ancestors(), gs.hard_metrics), lambda case: F(99, 100) < ratio(case) / gb.gap_plus(case[0]) < 1),
    ],
)
@pytest.mark.long
def test_reach(strategy, condition):
    assert condition(found(strategy, condition))


@pytest.mark.parametrize(
    ("strategy", "smallest"),
    [
        (gs.ancestors(), FIRST),
        (gs.successors(), FIRST),
        (gs.successors(min_moves=1), gb.bb_move(FIRST, FIRST.one_edges[0])),
        (gs.long_successors(X, min_nodes=201), gb.three_path(66, 66, 66)),
        (gs.three_paths(), X),
        (gs.vertices().map(lambda x: x.n), 6),
        (gs.tetrahedra(), gb.tetrahedron()),
        (gs.donuts(), gb.donut(3)),
        (gs.moves(X), {}),
        (gs.walks(3), gb.Walk("2 2 0")),
        (gs.costs(3), gb.Costs("0 0 0")),
        *((gs.metrics(3, kinds=[kind]), gb.Metric([int(kind == "one_two")] * 3)) for kind in KINDS),
        (gs.hard_costs(X), gb.dual_opt_ii(X).costs.integral()),
    ],
)
def test_shrinking(strategy, smallest):
    assert found(strategy, shrink=True) == smallest


@pytest.mark.slow
@pytest.mark.long
def test_a_large_ancestor_mostly_shrinks_to_a_small_one_with_more_moves():
    options = settings(database=None, phases=[Phase.generate, Phase.shrink])
    ends = [find(gs.successors(), lambda x: x.n >= 12, settings=options, random=Random(i)) for i in range(8)]
    assert {x.n for x in ends} == {12}
    assert median(x.order for x in ends) == 3


def test_shrinking_under_a_condition():
    x = found(gs.successors(), lambda x: x.order >= 4 and max(lengths(x)) >= 3, shrink=True)
    assert (x.order, x.n) == (4, 9)
    assert set(found(gs.metrics(4), lambda c: max(c.values()) >= 3, shrink=True).values()) == {0, 3}
    assert found(gs.points(), shrink=True).n == 6


def test_a_long_successor_shrinks_to_a_short_one():
    either = gs.successors(X, min_moves=1) | gs.long_successors(X, min_nodes=20)
    sizes = []

    def fails(case):
        """The first failure is a long one."""
        x, is_bad = case
        if is_bad and (sizes or x.n >= 20):
            sizes.append(x.n)
        return is_bad and bool(sizes)

    assert found(st.tuples(either, st.booleans()), fails, shrink=True)[0].n == 7


@pytest.mark.parametrize(
    "strategy", [gs.successors(), gs.three_paths(), gs.donuts(), gs.moves(X, min_moves=1), gs.walks(4), gs.points()]
)
def test_a_draw_prints_as_its_value(strategy):
    seen = []

    @settings(database=None, phases=[Phase.generate])
    @given(st.data())
    def fails(data):
        seen.append(data.draw(strategy))
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError) as error:
        fails()
    assert f"Draw 1: {seen[-1]!r}" in error.value.__notes__


@pytest.mark.parametrize(
    "make",
    [
        lambda: gs.walks(65),
        lambda: gs.walks(1000, max_passes=10**30),
        lambda: gs.walks(gb.three_path(3000, 3000, 3000)),
        lambda: gs.moves(X, min_moves=10**4, max_moves=10**9),
        lambda: gs.successors(gb.three_path(3000, 3000, 3000)),
        lambda: gs.successors(min_moves=5000, max_moves=5000),
        lambda: gs.long_successors(min_nodes=10**4, max_nodes=10**4),
    ],
)
def test_large_values_fit_in_a_test_case(make):
    @settings(max_examples=3, database=None, phases=[Phase.generate])
    @given(make())
    def draws(value):
        assert value

    draws()


def test_moves_reach_each_of_many_edges():
    x = gb.three_path(200, 200, 200)
    assert x.one_edges[-1] in found(gs.moves(x), lambda moves: x.one_edges[-1] in moves)


def test_two_hundred_cases_meet_a_family_whose_c_star_is_below_one():
    seen = {x for number in range(2) for x in drawn(gs.ancestors(max_order=7), number)}
    assert any(gb.gap_bounding(x).c_star < 1 for x in sorted(seen, key=lambda x: x.n) if x.order == 6)


@pytest.mark.parametrize(
    "call",
    [
        lambda: gs.ancestors(min_order=2),
        lambda: gs.ancestors(max_order=8),
        lambda: gs.ancestors(min_order=5, max_order=4),
        lambda: gs.successors(min_order=5, max_nodes=7),
        lambda: gs.successors(min_moves=3, max_moves=2),
        lambda: gs.successors("x"),
        lambda: gs.long_successors(max_nodes=100),
        lambda: gs.metrics(2),
        lambda: gs.metrics(5, kinds=["euclid"]),
        lambda: gs.walks(5, max_passes=1),
        lambda: gs.hard_costs(6),
        lambda: gs.donuts(max_squares=2),
        lambda: gs.three_paths(max_length=10**9),
        lambda: gs.vertices(max_order=41),
        lambda: gs.vertices(min_order=13),
        lambda: gs.successors(figure_1(), half_integral=True),
        lambda: gs.sweep(max_order=11),
        lambda: gs.sweep(print),
        lambda: gs.sweep()(lambda: None),
        lambda: gs.sweep()(lambda x: (yield)),
    ],
)
def test_impossible_options_are_refused(call):
    with pytest.raises(InvalidArgument, match="must be"):
        call()


@pytest.mark.long
@pytest.mark.parametrize(
    ("strategy", "also"),
    [
        (gs.ancestors(max_order=7), lambda x: st.lists(st.integers())),
        (gs.successors(max_order=7), gs.costs),
        (gs.long_successors(max_order=7), gs.moves),
    ],
)
def test_a_hundred_cases_reach_eighty_families(strategy, also):
    assert median(families(drawn(strategy, number, also)) for number in range(3)) >= 80


@pytest.mark.long
def test_vertices_past_the_catalogue_vary():
    seen = drawn(gs.vertices(9, 14), 0)
    assert (families(seen) >= 70, {x.order for x in seen}) == (True, set(range(9, 15)))
    for kind in (lambda x: denominator(x) > 2, lambda x: gb.ancestor_of(x).n < 2 * x.order, three_edge_cut):
        assert 10 <= sum(bool(kind(x)) for x in seen) <= 90


@pytest.mark.slow
def test_vertices_shrink_to_a_low_order():
    assert found(gs.vertices(), lambda x: x.order >= 5, shrink=True).order == 5


@budget(0.2)
@given(st.data(), st.integers(3, 40), st.booleans())
def test_vertices_of_any_order_are_valid(data, k, half_integral):
    x = data.draw(gs.vertices(k, min(k + 1, 40), half_integral))
    assert (x.order - k in (0, 1), gb.face_dimension(gb.Point(x)), denominator(x) == 2 or not half_integral) == (
        True,
        0,
        True,
    )


@budget(0.3)
@pytest.mark.parametrize("strategy", [gs.ancestors, gs.successors, gs.long_successors])
@given(data=st.data())
def test_half_integral_means_halves_and_ones(strategy, data):
    assert set(data.draw(strategy(max_order=7, half_integral=True)).values()) == {F(1, 2), 1}


@pytest.mark.parametrize("hard", [gs.hard_costs, gs.hard_metrics])
def test_hard_costs_are_mostly_the_worst_and_still_vary(hard):
    """Benoit and Boyd's formula gives the ratio 23/20 for these paths."""
    x = gb.three_path(1, 2, 3)
    seen = [c for _, c in drawn(st.tuples(gs.ancestors(), hard(x)), 0)]
    ratios = [ratio((x, c)) for c in seen]
    assert max(ratios) == F(23, 20) > min(ratios)
    assert ratios.count(F(23, 20)) >= 40
    assert len(set(seen)) >= 10


@pytest.mark.long
def test_hard_metrics_refute_a_false_bound_under_most_seeds():
    cases = with_(gs.successors(max_order=5, max_nodes=10), gs.hard_metrics)
    assert refuting(cases, lambda case: ratio(case) <= F(8, 7), seeds=20) >= 16
