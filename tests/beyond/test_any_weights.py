"""The LPs on weights that are no point of the polytope, and structures that travel through networkx."""

from fractions import Fraction as F

import networkx as nx
import pytest
from helpers import budget
from hypothesis import given

import gb
from strategies import costs, successors

X = gb.three_path()


@pytest.mark.parametrize(
    ("x", "one", "other", "ratio"),
    [(X, F(3, 2), F(5, 6), F(20, 29)), (gb.three_path(1, 2, 3), F(5, 4), F(3, 5), F(460, 489))],
)
def test_factors_by_edge(x, one, other, ratio):
    weights = {e: one if value == 1 else other for e, value in x.items()}
    assert gb.gap_plus(weights) == 1 / gb.opt_ii(weights).value == ratio
    with pytest.raises(gb.InputError, match=f"ratio of x is {ratio}"):
        gb.decompose(weights, ratio - F(1, 1000))


@pytest.mark.parametrize("function", [gb.gap_plus, gb.opt_ii, gb.decompose])
@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        ({(0, 1): 0.5, (1, 2): 1}, "0.5 is not exact"),
        ({(0, 1): 1, (1, 2): 1, (0, 2): 0}, r"\(0, 2\).*positive"),
        ({(0, 1): 1, (1, 2): -1}, "positive"),
        ({(0, 1): 1, (2, 3): 1}, "in pieces"),
        ({(0, 1): 1, (1, 10**9): 1}, "in pieces"),
    ],
)
def test_other_weights_are_refused(function, weights, cause):
    with pytest.raises(gb.InputError, match=cause):
        function(weights)


@pytest.mark.parametrize("function", [gb.supremum, gb.limit_lp, gb.gb_bound, gb.gap])
def test_nothing_is_claimed_about_their_family(function):
    with pytest.raises(gb.InputError, match=r"must be a gb\.Vertex"):
        function(dict(X.items()))


def doubled_tree(c):
    return gb.Multigraph(dict.fromkeys(nx.minimum_spanning_tree(c.to_networkx()).edges, 2))


@pytest.mark.parametrize(
    "form",
    [
        lambda tree: tree,
        lambda tree: tree.to_networkx(),
        lambda tree: tree.to_networkx("count").copy(),
        lambda tree: nx.MultiGraph(tree.to_networkx()),
        lambda tree: nx.MultiGraph([*tree.edges] * 2),
    ],
)
def test_an_answer_keeps_its_multiplicities(form):
    """A tree fits under 5/6 of x, so a doubled one under 5/3."""
    assert gb.gap_plus(X, of=lambda c: form(doubled_tree(c))) == F(5, 3)
    with pytest.raises(gb.InputError, match=r"5/3.*oracle.*exact"):
        gb.decompose(X, F(3, 2), of=lambda c: form(doubled_tree(c)))


def test_weights_that_may_be_multiplicities_are_not_guessed_at():
    with pytest.raises(gb.InputError, match=r"gb.Multigraph\(graph\).*graph.edges"):
        gb.gap_plus(X, of=lambda c: nx.Graph(doubled_tree(c).to_networkx().edges(data=True)))


def test_nodes_without_an_edge_survive_networkx():
    (single, _), *_ = gb.opt_ii(X, of=lambda c: {min(c.edges, key=c.__getitem__): 3}).packing.walks
    for value in (single, gb.Costs("0-1:0 1-3:2")):
        assert type(value)(value.to_networkx()) == value.from_networkx(value.to_networkx("w"), "w") == value


@budget(0.3)
@given(successors(max_nodes=12).flatmap(costs))
def test_the_tsp_of_costs_on_a_graph_is_that_of_their_metric(c):
    cost, tour = gb.tsp(c)
    assert tour.is_tour
    assert cost == gb.completion(c).dot(tour) == gb.tsp(gb.completion(c)).cost


def test_it_is_found_at_any_size_and_any_order():
    assert gb.tsp(gb.Costs(nx.cycle_graph(3000))).cost == 3000
    assert gb.tsp(gb.Costs(nx.petersen_graph())).cost == 11
    assert gb.tsp(gb.Costs(nx.complete_bipartite_graph(5, 7))).cost == 14
