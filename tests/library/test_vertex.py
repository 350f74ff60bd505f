from fractions import Fraction as F

import pytest
from flint import fmpz_mat
from helpers import budget, one_edges, tour, with_
from hypothesis import example, given, strategies as st

import gb
from gb.polytope import cuts
from gb.polytope.bb_move import with_lengths
from gb.polytope.weights import unchecked
from strategies import costs, points, successors


def weight(x, side):
    return sum(value for (u, v), value in x.items() if (side >> u ^ side >> v) & 1)


@budget(2)
@given(st.integers(3, 7).flatmap(costs), st.integers(0, 80))
@example(gb.Costs([1] * 21), 12)  # all 63 cuts of K_7
def test_light_cuts_are_those_found_by_brute_force(c, limit):
    expected = {(side, weight(c, side)) for side in range(2, 1 << c.n, 2) if weight(c, side) <= limit}
    assert sorted(cuts.light_cuts(c.edges, list(c.values()), limit)) == sorted(expected)


@budget(0.5)
@given(points(max_nodes=8) | successors(max_nodes=8))
def test_the_face_dimension_comes_from_all_tight_rows(x):
    tight = [side for side in range(2, 1 << x.n, 2) if weight(x, side) == 2]
    rows = [cuts.crossing(x.edges, side) for side in tight]
    assert gb.face_dimension(x) == len(x.edges) - fmpz_mat(rows).rank()


@budget(1)
@given(points())
def test_a_point_that_is_no_vertex_is_refused(x):
    with pytest.raises(gb.InputError, match=f"dimension {gb.face_dimension(x)}"):
        gb.Vertex(str(x))


@budget(2)
@given(st.integers(6, 9).flatmap(lambda n: st.permutations(range(n))), st.integers(1, 5), st.integers(0, 2))
def test_a_violated_cut_is_named(nodes, share, moves):
    two_cycles = gb.Costs(
        dict.fromkeys(cuts.edges_of([*nodes[:3], nodes[0]]) + cuts.edges_of([*nodes[3:], nodes[3]]), 1)
    )
    cycle = gb.Walk.through(nodes)
    mixed = {e: F(share, 5) * (e in two_cycles.edges) + F(5 - share, 5) * cycle[e] for e in {*two_cycles, *cycle}}
    bad = gb.expand(unchecked(gb.Point, len(nodes), mixed), {(nodes[0], nodes[1]): moves})
    with pytest.raises(gb.CutError) as error:
        gb.Point(dict(bad.items()))
    side = error.value.side
    assert weight(bad, sum(1 << v for v in side)) == error.value.weight == F(2 * (5 - share), 5)
    assert 3 <= len(side) <= bad.n / 2
    assert str(side)[1:-1] in str(error.value)
    assert error.value.args == (side, error.value.weight)


@pytest.mark.parametrize(
    ("values", "cause"),
    [("1 1 1/2", "node 1.*3/2"), ("3/2 1/2 1/2", "0-1.*3/2")],
)
def test_degrees_and_bounds_are_checked(values, cause):
    with pytest.raises(gb.InputError, match=cause):
        gb.Point(values)


def test_one_paths():
    assert gb.three_path(1, 3, 2).one_paths == ((0, 3), (1, 6, 7, 4), (2, 8, 5))
    assert (tour(4).one_paths, tour(4).order, gb.ancestor_of(tour(9))) == (((0, 1, 2, 3, 0),), 0, tour(3))


@budget(2)
@given(with_(successors() | points(), one_edges))
def test_contracting_undoes_a_move(case):
    x, (a, b) = case
    moved = gb.bb_move(x, (b, a))
    assert (moved.n, moved[a, b], moved[a, x.n], moved[b, x.n]) == (x.n + 1, 0, 1, 1)
    assert gb.contract(moved, x.n) == x
    assert gb.contract(moved.relabel([*range(1, x.n + 1), 0]), 0) == x


def test_contracting_keeps_the_order_of_the_other_nodes():
    assert gb.contract(gb.three_path(2, 1, 1).relabel([0, 1, 2, 4, 5, 6, 3]), 3) == gb.three_path()
    assert gb.contract(tour(4), 1) == tour(3)


def test_lengths_count_edges_and_include_the_ones_there_are():
    assert gb.isomorphic(with_lengths(gb.three_path(2, 1, 3), [4, 1, 3], max_nodes=11), gb.three_path(4, 1, 3))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda x: gb.bb_move(x, (0, 1)), "0-1.*no 1-edge"),
        (lambda x: gb.expand(x, {(0, 3): 1, (3, 0): 1}), "0-3.*twice"),
        (lambda x: gb.expand(x, {(0, 3): -1}), "0-3.*negative"),
        (lambda x: gb.contract(x, 0), "node 0"),
        (lambda x: gb.contract(tour(3), 0), "node 0"),
        (lambda x: with_lengths(x, [1, 1]), "lengths"),
        (lambda x: with_lengths(x, [1, 1, 0]), "lengths"),
        (lambda x: with_lengths(x, [1, 1, 3], 7), "7 nodes"),
        (lambda x: gb.donut(2), "3 squares"),
    ],
)
def test_impossible_moves_are_refused(call, cause):
    with pytest.raises(gb.InputError, match=cause):
        call(gb.three_path())
