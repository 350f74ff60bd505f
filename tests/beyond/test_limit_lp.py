"""Beyond the paper: the limit LP."""

from fractions import Fraction as F
from itertools import pairwise

import pytest
from helpers import budget, pieces, reach, reported, splits, tour, with_
from hypothesis import example, given, strategies as st

import gb
from gb import catalogue, statements
from gb.gaps.gap_bounding import family_packing
from gb.gaps.limit_lp import guaranteed_ratio, three_edge_cut
from gb.gaps.opt_ii import worst_metric
from gb.polytope.named import figure_1
from strategies import ancestors, moves, successors, sweep, vertices


def runner_up(k):
    """Conjecture: the largest supremum of order k that is below 4/3."""
    return F(4 * k - 10, 3 * k - 7)


@budget(3)
@given(successors(max_order=7, max_moves=30))
def test_supremum_between(x):
    assert statements.supremum_between(x)


@budget(2)
@given(with_(ancestors(max_order=7), successors))
def test_supremum_constant(case):
    assert statements.supremum_constant(*case)


@budget(2)
@given(with_(ancestors(), lambda x: st.fixed_dictionaries(dict.fromkeys(x.one_edges, st.integers(0, 70)))))
def test_supremum_approached(case):
    assert statements.supremum_approached(*case)


@budget(0.2)
@given(with_(ancestors(), lambda x: st.lists(st.integers(0, 400), min_size=x.n, max_size=x.n)))
@example((gb.three_path(), [64, 65, 500]))
def test_spread_costs_are_even_along_each_path_and_keep_their_sum(case):
    x, counts = case
    costs = gb.Costs({e: i + 1 for i, e in enumerate(x.edges)})
    successor, shared = gb.spread(x, costs, dict(zip(x.one_edges, counts, strict=False)))
    for chain in successor.chains:
        assert {shared[e] for e in pairwise(chain)} == {F(costs[chain[0], chain[-1]], len(chain) - 1)}


@budget(3)
@given(with_(successors(max_order=7, max_moves=3), moves))
def test_limit_extension(case):
    assert statements.limit_extension(*case)


@sweep(max_order=reach(dev=5, default=7, deep=8), pieces=pieces())
def test_tight_iff_three_cut(x):
    verdict = statements.tight_iff_three_cut(x)
    assert verdict
    assert verdict.witness["cut"] or verdict.witness["supremum"] <= runner_up(x.order)


@budget(0.2)
@given(vertices(9, 12))
def test_the_conjectured_gap_below_four_thirds(x):
    assert gb.supremum(x) <= (F(4, 3) if three_edge_cut(x) else runner_up(x.order))


def test_the_reported_records_are_true():
    rows = reported("records.jsonl")
    assert [k for k, _, _ in rows] == [9, 10, 11, 12]
    for k, value, x in rows:
        assert x.order <= k
        assert gb.supremum(x) == value <= runner_up(k)


def test_the_numbers_of_families_with_such_a_cut():
    assert [sum(bool(three_edge_cut(x)) for x in catalogue.each(k)) for k in range(3, 7)] == [1, 1, 9, 92]
    assert three_edge_cut(tour(5)) is None


@budget(1)
@given((successors(max_order=7) | vertices(8, 9)).filter(splits).flatmap(lambda x: st.sampled_from(splits(x))))
def test_splitting(case):
    assert statements.splitting(*case)


def test_the_stated_error():
    x = gb.three_path()
    assert guaranteed_ratio(x, dict.fromkeys(x.one_edges, 99)) == (1 - F(6, 400)) * F(4, 3)
    assert guaranteed_ratio(x, {}) == F(-2, 3)


def test_the_cut_of_three_one_edges():
    assert three_edge_cut(gb.three_path(2, 3, 4)) == [(0, 3), (1, 4), (2, 5)]
    assert three_edge_cut(figure_1()) is None


@budget(0.3)
@given(successors(max_order=5, max_moves=2), st.integers(10, 25))
def test_a_bound_below_the_supremum_is_refuted_by_an_integer_metric(x, closeness):
    bound = gb.supremum(x) - F(1, closeness)
    found = gb.refute(x, bound)
    successor, costs = found.instance
    metric = gb.completion(costs)
    assert successor == gb.expand(gb.ancestor_of(x), found.moves)
    assert all(isinstance(cost, int) for cost in metric.values())
    assert gb.tsp(metric).cost / metric.dot(successor) == found.ratio > bound


def test_past_the_limit_on_nodes_a_refutation_gives_lengths_and_costs():
    bound = F(133, 100)
    found = gb.refute(gb.three_path(), bound, max_nodes=30)
    assert found.instance is None
    assert (
        statements.metric_bound(*gb.spread(found.ancestor, found.costs, found.moves), 2).witness["ratio"] >= found.ratio
    )
    assert found.ratio > bound >= guaranteed_ratio(found.ancestor, {e: d - 1 for e, d in found.moves.items()})


@pytest.mark.parametrize(("max_nodes", "nodes"), [(15, 15), (14, None), (500, 15)])
def test_a_refutation_takes_the_shortest_even_paths_that_fit(max_nodes, nodes):
    instance = gb.refute(gb.three_path(), F(10, 9), max_nodes).instance
    assert (instance and instance[0].n) == nodes


def test_the_supremum_itself_cannot_be_refuted():
    with pytest.raises(gb.InputError, match=r"supremum 4/3"):
        gb.refute(gb.three_path(), F(4, 3))


@budget(1)
@given(successors())
def test_a_run_of_gb_gives_a_packing_for_the_whole_family(x):
    packing, ancestor = family_packing(gb.gap_bounding(x)), gb.ancestor_of(x)
    assert packing.value == 1 / gb.gb_bound(x)
    assert packing.fits(ancestor)
    assert all(gb.Walk(str(walk)) == walk and all(walk[e] for e in ancestor.one_edges) for walk, _ in packing.walks)


@budget(0.5)
@given(successors())
def test_the_worst_metric_attains_gap_plus(x):
    metric = worst_metric(x)
    assert gb.tsp(metric).cost / metric.dot(x) == gb.gap_plus(x)


def test_a_refutation_with_one_long_path_may_use_all_its_room():
    def long_paths(x):
        return sum(gb.limit_lp(x).costs[e] > 0 for e in x.one_edges)

    cases = ((x, (gb.supremum(x) + gb.gap_plus(x)) / 2) for x in gb.catalogue.each(6) if long_paths(x) == 1)
    x, bound = next((x, bound) for x, bound in cases if bound < gb.supremum(x))
    n = gb.refute(x, bound).instance[0].n
    assert [gb.refute(x, bound, room).instance is None for room in (n - 1, n)] == [True, False]
