"""What a strategy for vertices tells the plugin about the values that it can draw."""

import pytest
from helpers import budget
from hypothesis import given, strategies as st

import gb
import strategies as gs
from gb.polytope.named import figure_1

X = gb.three_path()
LONGER = gb.three_path(1, 2, 3)  # 9 nodes, after 3 moves
THIRDS = figure_1()  # of order 5, with 8 nodes
TOUR = gb.Vertex("0-1:1 1-2:1 2-3:1 0-3:1")


def has(strategy, value):
    return vars(strategy)["gb_has"](value)


@pytest.mark.parametrize(
    "strategy",
    [
        gs.ancestors(min_order=5, max_nodes=9, half_integral=True),
        gs.successors(min_order=4, min_moves=2, max_moves=4, max_nodes=11),
        gs.successors(LONGER, min_moves=1, max_moves=2),
        gs.successors(TOUR),
        gs.long_successors(min_nodes=8, max_nodes=20),
        gs.long_successors(LONGER, min_nodes=3, max_nodes=12),
        gs.vertices(5, 8, half_integral=True),
        gs.three_paths(max_length=3),
        gs.tetrahedra(max_length=2),
        gs.donuts(),
    ],
)
@budget(0.3)
@given(data=st.data())
def test_each_drawn_value_is_in_scope_under_any_labels(strategy, data):
    x = data.draw(strategy)
    assert has(strategy, x)
    assert has(strategy, x.relabel(list(reversed(range(x.n)))))


@pytest.mark.parametrize(
    ("kind", "x", "wide", "narrow"),
    [
        *(
            (kind, x, wide, narrow)
            for kind, x in [
                (gs.ancestors, THIRDS),
                (gs.successors, THIRDS),
                (gs.vertices, THIRDS),
                (gs.long_successors, gb.expand(THIRDS, {(0, 1): 200})),
            ]
            for wide, narrow in [
                ({"min_order": 5}, {"min_order": 6}),
                ({"max_order": 5}, {"max_order": 4}),
                ({}, {"half_integral": True}),
            ]
        ),
        (gs.ancestors, THIRDS, {"max_nodes": 8}, {"max_nodes": 7}),
        (gs.successors, LONGER, {"max_nodes": 9}, {"max_nodes": 8}),
        (gs.successors, LONGER, {"max_moves": 3}, {"max_moves": 2}),
        (gs.successors, LONGER, {"min_moves": 3}, {"min_moves": 4}),
        (gs.successors, LONGER, {"of": gb.three_path(2, 2, 1)}, {"of": gb.three_path(1, 1, 4)}),
        (gs.successors, LONGER, {"of": LONGER}, {"of": LONGER, "min_moves": 1}),
        (gs.successors, THIRDS, {"of": THIRDS}, {"of": X}),
        (gs.long_successors, LONGER, {"min_nodes": 9}, {"min_nodes": 10}),
        (gs.long_successors, LONGER, {"min_nodes": 6, "max_nodes": 9}, {"min_nodes": 6, "max_nodes": 8}),
        (gs.long_successors, LONGER, {"of": X, "min_nodes": 6}, {"of": THIRDS, "min_nodes": 6}),
        (gs.three_paths, LONGER, {"max_length": 3}, {"max_length": 2}),
        (gs.tetrahedra, gb.tetrahedron(1, 1, 3, 1, 1, 1), {"max_length": 3}, {"max_length": 2}),
        (gs.donuts, gb.donut(4), {"max_squares": 4}, {"max_squares": 3}),
    ],
)
def test_each_option_excludes(kind, x, wide, narrow):
    strategies = kind(**wide), kind(**narrow)
    assert [has(strategy, x) for strategy in strategies] == [True, False]


@pytest.mark.parametrize(
    ("strategy", "x"),
    [
        (gs.ancestors(), LONGER),
        (gs.vertices(), gb.three_path(1, 1, 5)),
        (gs.three_paths(), THIRDS),
        (gs.tetrahedra(), gb.donut(3)),
        (gs.donuts(), gb.ancestor_of(gb.donut(3))),
    ],
)
def test_other_values_are_out_of_scope(strategy, x):
    assert not any(has(strategy, value) for value in (x, TOUR, None, "0-1:1", [X], gb.Point(["1/2"] * 10)))


@pytest.mark.parametrize("strategy", [gs.successors(), gs.three_paths(), gs.donuts()])
def test_a_derived_strategy_has_no_scope(strategy):
    for derived in (
        strategy.map(gb.ancestor_of),
        strategy.filter(bool),
        strategy.flatmap(gs.successors),
        strategy | gs.donuts(),
    ):
        assert not hasattr(derived, "gb_has")
