"""The LPs' witnesses, recomputed here."""

from fractions import Fraction as F

import pytest
from helpers import all_walks, budget, with_
from hypothesis import given, strategies as st
from scipy.optimize import linprog

import gb
from gb import catalogue
from strategies import successors, walks


@budget(0.15)
@pytest.mark.parametrize("lp", [gb.opt_plus, gb.dual_opt_plus, gb.dual_opt_i])
@given(x=successors(max_nodes=8))
def test_the_witnesses_of_the_lps_over_tours(lp, x):
    value, costs, packing = lp(x)
    assert value == costs.dot(x) == packing.value
    assert gb.tsp(gb.Metric(str(costs))).cost == 1
    assert packing.fits(x)
    assert all(gb.Walk(str(walk)).is_tour or lp is gb.dual_opt_i for walk, _ in packing.walks)
    assert all(max(walk.values()) <= 2 for walk, _ in packing.walks)


@budget(1)
@pytest.mark.parametrize("lp", [gb.opt_ii, gb.dual_opt_ii])
@given(x=successors())
def test_the_witnesses_of_the_lps_over_walks(lp, x):
    value, costs, packing = lp(x)
    assert value == costs.dot(x) == packing.value
    assert gb.cheapest_walk(costs).cost == 1
    assert packing.fits(x)
    assert all(gb.Walk(str(walk)) == walk for walk, _ in packing.walks)


@pytest.mark.parametrize("x", [gb.three_path(), gb.three_path(2, 1, 1)])
def test_the_witnesses_of_the_limit_lp_by_brute_force(x):
    value, costs, packing = gb.limit_lp(x)
    allowed = [walk for walk in all_walks(x) if all(walk[e] for e in x.one_edges)]
    assert value == costs.dot(x) == packing.value == F(3, 4)
    assert min(map(costs.dot, allowed)) == 1
    assert packing.fits(x)
    assert all(walk in allowed for walk, _ in packing.walks)


@budget(2)
@given(successors())
def test_the_witness_of_gb(x):
    run = gb.gap_bounding(x)
    packing = run.packing
    assert packing.fits(x)
    assert 1 / packing.value == run.gap_plus == gb.gap_plus(x)
    assert run.c_star == max(map(packing.constant, x.one_edges)) <= max(map(gb.opt_ii(x).packing.constant, x.one_edges))
    tied = [path for path in x.one_paths if packing.constant(path[:2]) == run.c_star]
    assert any(set(run.next_edge()) <= set(path) for path in tied if len(path) == min(map(len, tied)))


@pytest.mark.parametrize("x", [gb.three_path(), gb.three_path(2, 1, 1)])
def test_c_star_is_least_by_brute_force(x):
    every, value = all_walks(x), 1 / gb.gap_plus(x)
    rows = [[*(w[e] for w in every), 0] for e in x.edges] + [
        [*(2 - (w[e] == 1) for w in every), -1] for e in x.one_edges
    ]
    limits = [*x.values(), *[0] * len(x.one_edges)]
    theirs = linprog([*[0] * len(every), 1], rows, limits, [[*[1] * len(every), 0]], [value])
    assert gb.gap_bounding(x).c_star == F(theirs.fun).limit_denominator(1000)


def test_the_refinement_leaves_a_trace_and_has_a_cap():
    x = max(catalogue.ancestors(4), key=gb.supremum)
    trace = gb.refine(x)
    assert [run.bound <= F(4, 3) for run in trace] == [False] * (len(trace) - 1) + [True]
    assert [run.x for run in trace[1:]] == [gb.bb_move(run.x, run.next_edge()) for run in trace[:-1]]
    assert [run.bound for run in trace] == [gb.gb_bound(run.x) for run in trace]
    assert [len(gb.refine(x, "13/10", steps)) for steps in (0, 1, 3)] == [1, 2, 4]
    with pytest.raises(gb.InputError, match=r"max_steps"):
        gb.refine(x, max_steps=-1)


def test_the_refinement_stops_when_gap_plus_passes_the_bound():
    assert [run.gap_plus for run in gb.refine(gb.three_path(), F(9, 8))][:2] == [F(10, 9), F(9, 8)]
    assert len(gb.refine(gb.three_path(), F(9, 8))) == 3
    assert len(gb.refine(catalogue.ancestors(5)[1], 2)) == 1


def test_loads_constants_and_feasibility():
    x, walk = gb.three_path(), gb.Walk("0-1:1 1-2:1 0-2:1 0-3:2 3-4:2 3-5:2")
    packing = gb.Packing.of([(walk, F(1, 8)), (walk, F(1, 8))], [((0, 1, 5), F(1, 20))] * 2)
    assert [packing.constant(e) for e in [(0, 1), (0, 3), (1, 4)]] == [F(1, 4), F(1, 2), F(1, 2)]
    assert [packing.loads()[e] for e in [(0, 1), (0, 5), (1, 5), (3, 4)]] == [F(3, 20), F(1, 10), F(1, 10), F(1, 2)]
    fitting = [gb.Packing(((walk, weight),)).fits(x) for weight in (F(1, 4), F(1, 4) + F(1, 10**30), 0, F(-1, 9))]
    assert (fitting, packing.fits(x), gb.Packing(()).fits(x)) == ([True, False, True, False], False, True)
    assert gb.reroute(gb.Packing(())) == gb.Packing(())
    with pytest.raises(gb.InputError, match=r"triangles"):
        gb.extend(x, packing, (0, 3), 1)


WEIGHTS = st.fractions(F(1, 9), 2, max_denominator=9)
TRIANGLES = st.permutations(range(5)).map(lambda nodes: (*sorted(nodes[:2]), nodes[2]))


@budget(3)
@given(st.lists(st.tuples(walks(5), WEIGHTS), min_size=1, max_size=3), st.lists(st.tuples(TRIANGLES, WEIGHTS)))
def test_conversions_end_and_raise_no_load_whatever_the_triangles(weighted, triangles):
    before = gb.Packing.of(weighted, triangles)
    for after in (gb.shortcut(before), gb.reroute(before)):
        assert after.value == before.value
        assert all(load <= max(before.loads()[e], 0) for e, load in after.loads().items())
        assert all(gb.Walk(str(walk)) == walk and weight > 0 for walk, weight in after.walks)


@budget(1)
@given(with_(successors(max_moves=2), walks), st.integers(0, 4))
def test_extending_one_walk(case, count):
    x, walk = case
    e = x.one_edges[0]
    loads = gb.extend(x, gb.Packing(((walk, F(1)),)), e, count).loads()
    path = [new for new in gb.expand(x, {e: count}).edges if new == e or new[1] >= x.n]
    assert {loads[new] for new in path} == {walk[e] or F(2 * count, count + 1)}


def test_gap_demands_that_x_be_optimal():
    x = gb.Vertex(
        "0-4:4/5 0-5:1 0-9:1/5 1-5:4/5 1-7:1 1-9:1/5 2-6:3/5 2-7:2/5 2-9:1 "
        "3-6:1 3-8:3/5 3-9:2/5 4-8:1 4-9:1/5 5-8:1/5 6-7:2/5 7-8:1/5"
    )
    value, costs, _ = gb.opt(x)
    assert gb.subtour_lp(costs).value == costs.dot(x) == value == 1 / gb.gap(x) > 1 / gb.gap_plus(x)


def test_the_witness_of_a_metric_case():
    x, costs = gb.three_path(), gb.Metric([0] * 15)
    verdict = gb.statements.metric_bound(x, costs, F(5, 4))
    assert verdict.witness == {"x": x, "walk": gb.tsp(costs).walk, "ratio": 1, "bound": F(5, 4)}
    assert (verdict.left, verdict.right) == (0, 0)


def test_the_named_families_default_to_their_ancestors():
    assert [(x.n, x.order) for x in (gb.three_path(), gb.tetrahedron())] == [(6, 3), (12, 6)]
