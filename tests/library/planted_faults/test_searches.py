"""Searches for tours and walks, with one of their methods taken away or broken."""

from fractions import Fraction as F
from itertools import combinations
from math import inf
from pathlib import Path
from random import Random

import near_ties
import numpy as np
import pytest
from helpers import SAMPLES, dominated, random_costs, scaled, tight
from places import constant, planted, replaced_by

import gb
from gb.routes import tsp as tour_search
from gb.routes.branching import exact_search
from gb.routes.cheapest_walk import components_of
from gb.routes.tsp import search_tour
from gb.solver.ilp import OutOfTime

HIGH = gb.ancestor_of(gb.donut(9))
TWO = gb.cheapest_two_edge_connected


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("scale", [1, F(10**15 + 1, 7)])
def test_branch_and_bound_agrees_with_the_dynamic_program(seed, scale):
    c = scaled(random_costs(13, seed), scale)
    expected = gb.tsp(c).cost
    with planted("the exact methods for tours", constant(None)):
        found, cost = search_tour(c), gb.tsp(c).cost
    assert found.lower == found.upper == c.dot(found.tour) == expected == cost
    assert found.tour.is_tour
    assert found.relaxed == gb.subtour_lp(c)


@pytest.fixture
def hard():
    """An instance with TSP 1400 and SEP 1200, left to branch and bound."""
    with planted("the exact methods for tours", constant(None)):
        yield scaled(gb.completion(gb.dual_opt_ii(gb.three_path(2, 2, 2)).costs), 1400)


def test_a_search_says_what_its_bound_rests_on(hard):
    assert search_tour(hard)[:2] + search_tour(hard)[3:4] == (1400, 1400, False)
    assert search_tour(gb.Metric([1] * 36)).exact


def test_a_search_without_time_claims_no_optimum(hard):
    found = search_tour(hard, seconds=0)
    assert (found.relaxed, found.exact) == (None, True)
    assert found.lower <= 1200 < 1400 <= found.upper == hard.dot(found.tour)


@pytest.mark.parametrize(("bound", "lower"), [(1300, 1300), (1400, 1399), (0, 1200)])
@pytest.mark.parametrize("scale", [1, F(1, 1009)])
def test_an_interrupted_branch_and_bound_claims_no_optimum(hard, bound, lower, scale):
    def out_of_time(prices, *_, **__):
        shift = (hard[0, 1] - prices[0, 1]) * hard.n  # the solver may be given all costs less one amount
        raise OutOfTime(None, bound - shift)

    with planted("the ILP", replaced_by(out_of_time)):
        stages = list(tour_search.tour_bounds(scaled(hard, scale)))
    assert stages[-1][:2] == (lower * scale, 1400 * scale)
    assert (stages[-1].exact, stages[-1].relaxed.value / scale) == (not bound, 1200)  # SCIP's bound is not exact
    assert all(stage.lower <= stages[-1].lower and stage.upper == scale * hard.dot(stage.tour) for stage in stages)


def test_ties_in_late_digits_are_decided(hard):
    assert gb.tsp(gb.Costs({e: cost * 10**20 + 1 for e, cost in hard.items()})).cost == 1400 * 10**20 + 9


def test_nearly_tied_tours_by_both_methods():
    c = gb.read_instance(SAMPLES / "cases/near-ties.txt")
    assert gb.tsp(c).cost == 11999999961
    with planted("the exact methods for tours", constant(None)):
        assert gb.tsp(c).cost == 11999999961


@pytest.mark.parametrize("largest", [10**6, 10**9, 10**18 + 7])
@pytest.mark.parametrize("seed", [0, 41])
def test_branch_and_bound_on_nearly_tied_costs(largest, seed):
    assert not near_ties.tour_is_wrong(Random(f"{seed} {largest}"), largest)
    assert not near_ties.walk_is_wrong(Random(f"{seed} {largest}"), largest)


@pytest.mark.parametrize("m", [10**4, 10**12, 10**18])
def test_a_tour_that_must_take_forbidden_edges(m):
    """Any M above the sum of the small costs gives the same tour, so the smallest checks the others."""
    random = Random(0)
    for bound in [1000] * 44 + [2] * 22:
        random.randrange(bound)
    c = {e: random.randrange(100) if random.random() < 4 / 22 else m for e in combinations(range(22), 2)}
    assert gb.tsp(gb.Costs(c)).cost == 2 * m + 852


def test_fractional_costs_keep_their_scale_in_a_search(hard):
    assert search_tour(scaled(hard, F(1, 1001)))[:2] == (F(1400, 1001), F(1400, 1001))


def test_a_search_without_time_keeps_the_scale_of_its_lower_bound(hard):
    assert search_tour(scaled(hard, F(1, 1009)), seconds=0).lower == search_tour(hard, seconds=0).lower / 1009


@pytest.mark.parametrize("seed", range(3))
def test_each_stage_of_a_search_has_true_bounds_and_a_tour(seed):
    c = random_costs(24, seed)
    stages = list(tour_search.tour_bounds(c))
    assert all(stage.tour.is_tour and stage.lower <= stages[-1].upper <= c.dot(stage.tour) for stage in stages)


@pytest.mark.long
@planted("the number of guesses", replaced_by(0))
def test_the_ilp_stands_behind_the_guesses():
    assert dominated(gb.decompose(tight(), F(3, 2)), tight(), F(3, 2))


@planted("the search for walks", constant([(0, 0, 2, 0, 2, 2, 0, 0, 0)]))
def test_a_walk_that_is_none_does_not_get_out():
    with pytest.raises(gb.SolverError, match=r"does not connect"):
        gb.decompose(gb.three_path(), 2)


@pytest.mark.slow
@planted("branch and bound for tours", replaced_by(lambda costs, tour, *_: (F(0), tour)))  # it takes minutes
def test_an_instance_of_a_high_order_gets_a_bound(run):
    gb.write_instance("x.tsp", gb.completion(gb.donut_costs(9)))
    (found,) = run("instance", "x.tsp", "--json").records
    assert (found["k"], found["bound"], found["bound_is_supremum"]) == (18, "4/3", False)


@pytest.mark.long
@planted("the packing at any order", lambda real: lambda x, bound: real(x, 9, 0))
def test_a_family_that_seems_to_pass_four_thirds_is_saved_first(run):
    gb.write_vertices("x.txt", [HIGH])
    result = run("prove", "--from", "x.txt", "--json")
    assert (result.status, result.records[0]["unproved"][0]["supremum"]) == (1, None)
    assert [list(gb.read_vertices(path)) for path in Path("reports/counterexamples").iterdir()] == [[HIGH]]


@pytest.mark.parametrize(
    "call",
    [
        lambda x: gb.supremum(x, of=TWO),
        lambda x: gb.gap_plus(x, of=TWO),
        lambda x: gb.opt_ii(x, of=TWO),
        lambda x: gb.limit_lp(x, of=TWO),
        lambda x: gb.decompose(x, F(10, 9), of=TWO),
        lambda x: gb.gap_plus(dict(x.items()), of=TWO),
        lambda x: TWO(gb.Costs(x)),
    ],
)
def test_a_multigraph_with_a_bridge_does_not_get_out(call):
    def all_subgraphs(ends, keep):
        member = np.arange(1 << len(ends)) >> np.arange(len(ends))[:, None] & 1 == 1
        return member, components_of(ends, member)

    fault = planted("the bridgeless subgraphs", replaced_by(all_subgraphs))
    with fault, gb.backend("scip"), pytest.raises(gb.SolverError, match="2-edge-connected"):
        call(gb.three_path())


@pytest.mark.parametrize("call", [gb.gap, gb.gap_plus, gb.supremum, gb.gb_bound, gb.opt_ii, gb.cheapest_walk])
def test_nor_does_a_walk_with_odd_degrees(call):
    def one_edge_each(ends):
        member = np.eye(len(ends), dtype=bool)
        return member, components_of(ends, member)

    fault = planted("the even subgraphs", replaced_by(one_edge_each))
    with fault, gb.backend("scip"), pytest.raises(gb.SolverError, match="odd degree"):
        call(gb.three_path())


@pytest.mark.parametrize("seed", range(4))
def test_the_exact_search_agrees_with_the_dynamic_program(seed):
    """The costs have a gap and near ties, so it must branch."""
    random = Random(seed)
    hard = gb.completion(gb.opt_ii(random.choice(gb.catalogue.ancestors(4))).costs.integral())
    c = gb.Costs({e: cost * 10**20 + random.randrange(9) for e, cost in hard.items()})
    start = gb.Walk.through(range(c.n))
    lower, tour = exact_search(c, start, inf)
    assert (lower, c.dot(tour), tour.is_tour) == (gb.tsp(c).cost, lower, True)
    assert exact_search(c, start, 0)[0] < lower
