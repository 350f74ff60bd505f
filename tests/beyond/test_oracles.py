"""The built-in oracles against brute force, and a user's oracle in the engine."""

from fractions import Fraction as F
from itertools import count, product
from operator import mul

import networkx as nx
import pytest
from helpers import budget, two_edge_connected, with_
from hypothesis import given

import gb
from strategies import costs, points, successors

TWO, MATCHING = gb.cheapest_two_edge_connected, gb.cheapest_two_matching
SMALL = successors(max_order=4, max_moves=1, max_nodes=7)
X = gb.three_path()


def two_matchings(x):
    """The passes of each graph with even, positive degrees, and three nodes or more in each component."""
    for passes in product(range(3), repeat=len(x.edges)):
        if all(sum(p for e, p in zip(x.edges, passes, strict=True) if v in e) in range(2, 99, 2) for v in range(x.n)):
            graph = nx.Graph(e for e, p in zip(x.edges, passes, strict=True) if p)
            if min(map(len, nx.connected_components(graph))) >= 3:
                yield passes


@pytest.mark.parametrize(("oracle", "listed"), [(TWO, two_edge_connected), (MATCHING, two_matchings)])
@budget(0.15)
@given(case=with_(SMALL, costs))
def test_an_oracle_agrees_with_brute_force(oracle, listed, case):
    x, c = case
    cost, multigraph = oracle(c)
    every = LISTS.get((listed, x)) or LISTS.setdefault((listed, x), set(map(tuple, listed(x))))
    prices = [c[e] for e in x.edges]
    assert cost == c.dot(multigraph) == min(sum(map(mul, prices, passes)) for passes in every)
    assert tuple(multigraph[e] for e in x.edges) in every


LISTS = {}


@pytest.mark.parametrize("oracle", [TWO, MATCHING])
def test_an_oracle_reaches_order_10_and_refuses_what_is_too_large(oracle):
    prism = nx.circular_ladder_graph(10)  # it has a tour, so nothing is cheaper than 20
    assert oracle(gb.Costs(prism)).cost == 20
    with pytest.raises(gb.LimitError):
        oracle(gb.Costs(nx.circular_ladder_graph(40)))


def tree(c):
    return nx.minimum_spanning_tree(c.to_networkx())


@budget(0.15)
@given(points(max_nodes=7) | successors(max_order=5, max_moves=1))
def test_trees_fit_under_any_point_with_both_witnesses(x):
    """(n - 1)/n · x is in the spanning tree polytope, and no more fits, as the costs 1 show."""
    value, worst, packing = gb.opt_ii(x, of=tree)
    assert (value, packing.value, worst.dot(x), packing.fits(x)) == (F(x.n, x.n - 1), value, value, True)
    assert tree(worst).size("weight") == 1
    assert all(nx.is_tree(each.to_networkx()) and each.n == x.n for each, _ in packing.walks)


def test_perfect_matchings_weigh_two_and_get_whole_numbers():
    def matching(c):
        graph = c.to_networkx()
        assert {type(weight) for *_, weight in graph.edges(data="weight")} == {int}
        return nx.min_weight_matching(graph)

    assert gb.gap_plus(X, of=matching) == F(1, 2)
    assert gb.decompose(X, F(1, 2), of=matching).loads() == {e: value / 2 for e, value in X.items()}


@budget(0.15)
@given(successors(max_order=5, max_moves=2))
def test_walks_as_a_users_oracle_give_the_built_in_value(x):
    assert gb.gap_plus(x, of=lambda c: gb.cheapest_walk(c)) == gb.gap_plus(x)


def dearer_each_time():
    numbers = count(1)
    return lambda c: dict.fromkeys(tree(c).edges, next(numbers))


@pytest.mark.parametrize(
    ("oracle", "cause"),
    [
        (lambda c: {(0, 4): 1}, "support"),
        (lambda c: {(0, 1): F(1, 2)}, "whole"),
        (lambda c: {(0, 1): 0.5}, "whole"),
        (lambda c: {(0, 1): -1}, "negative"),
        (lambda c: None, "mapping"),
        (lambda c: {}, "no edges"),
        (dearer_each_time(), "dearer"),
    ],
)
def test_a_faulty_oracle_is_named(oracle, cause):
    with pytest.raises(gb.InputError, match=cause):
        gb.gap_plus(X, of=oracle)


@pytest.mark.parametrize("passes", [1, 10**6])
def test_an_answer_that_an_earlier_one_beats_is_found_at_any_size(passes):
    calls = count()

    def oracle(c):
        choose = nx.maximum_spanning_tree if next(calls) == 2 else nx.minimum_spanning_tree
        return dict.fromkeys(choose(c.to_networkx()).edges, passes)

    with pytest.raises(gb.InputError, match="dearer"):
        gb.gap_plus(X, of=oracle)


@pytest.mark.parametrize("function", [gb.supremum, gb.limit_lp])
@pytest.mark.parametrize("oracle", [tree, MATCHING])
def test_a_supremum_without_a_proof_is_refused(function, oracle):
    with pytest.raises(gb.InputError, match=f"(?s){oracle.__name__}.*gap_plus"):
        function(X, of=oracle)
