import pickle
from decimal import Decimal
from fractions import Fraction as F

import networkx as nx
import numpy as np
import pytest
from helpers import PRISM, budget
from hypothesis import given, strategies as st

import gb
from strategies import costs, metrics, points, successors, walks

VALUES = successors() | points() | metrics(5) | costs(gb.three_path()) | walks(5)


@budget(3)
@given(VALUES)
def test_a_value_comes_back_from_its_repr_from_pickle_and_from_networkx(value):
    copies = [eval(f"gb.{value!r}"), pickle.loads(pickle.dumps(value)), value.from_networkx(value.to_networkx())]
    assert copies == [value] * 3
    assert {hash(copy) for copy in copies} == {hash(value)}


def test_the_forms_of_the_constructor_agree():
    x = gb.three_path()
    assert gb.Vertex(PRISM) == gb.Vertex(PRISM.split()) == gb.Vertex({(v, u): w for (u, v), w in x.items()}) == x
    assert (x[3, 0], x[0, 1], x[0, 4]) == (1, F(1, 2), 0)
    assert x != gb.Point(PRISM)
    assert repr(gb.Metric([1, "4/2", F(3, 2)])) == "Metric('1 2 3/2')"
    assert hash(x) != hash(x.relabel([1, 3, 2, 0, 4, 5]))


def test_networkx_nodes_may_have_any_names():
    graph = nx.relabel_nodes(gb.three_path().to_networkx("x"), dict(enumerate("uvwxyz")))
    assert gb.Vertex.from_networkx(graph, "x") == gb.three_path()
    shuffled = nx.Graph([(2, 1, {"weight": 5}), (1, 0, {"weight": 7})])
    assert gb.Costs.from_networkx(shuffled) == gb.Costs("0-1:7 1-2:5")


@pytest.mark.parametrize("labels", [[1, 2, 3, 4], "abcd", [7, "a", (0, 1), frozenset("xy")]])
def test_graphs_on_the_same_labels_are_numbered_alike(labels):
    a, b, c, d = labels
    tour, costs = nx.Graph(), nx.Graph()
    tour.add_edges_from([(d, c), (c, b), (b, a), (a, d)], weight=1)
    costs.add_edges_from([(a, c), (b, d)], weight=2)
    costs.add_edges_from(tour.edges, weight=1)
    assert gb.Costs(costs).dot(gb.Vertex(tour)) == 4


@pytest.mark.parametrize("length", [5, 5.0, Decimal(5), "5", "5 km", np.array([5])])
def test_a_length_under_another_attribute_is_not_taken_for_1(length):
    with pytest.raises(gb.InputError, match=r"from_networkx\(graph, 'km'\)"):
        gb.Costs(nx.Graph([(0, 1, {"km": length}), (1, 2, {"km": length})]))


def test_decimal_lengths_are_exact_and_a_colour_is_no_length():
    roads = nx.Graph([(0, 1, {"km": Decimal("0.1")}), (1, 2, {"km": Decimal(7)})])
    assert gb.Costs.from_networkx(roads, "km") == gb.Costs("0-1:1/10 1-2:7")
    assert gb.Costs(nx.Graph([(0, 1, {"colour": "#00ff00"}), (1, 2, {})])) == gb.Costs("0-1:1 1-2:1")


@pytest.mark.parametrize("graph", [nx.DiGraph([(0, 1)]), nx.MultiGraph([(0, 1)])])
def test_other_kinds_of_graph_are_refused(graph):
    with pytest.raises(gb.InputError, match=r"undirected"):
        gb.Costs.from_networkx(graph)


def test_values_are_immutable():
    with pytest.raises(AttributeError, match=r"immutable"):
        gb.three_path().n = 7


@given(st.permutations(range(6)))
def test_relabelling_moves_each_value(labels):
    x = gb.three_path()
    assert all(x.relabel(labels)[labels[u], labels[v]] == value for (u, v), value in x.items())


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ([0.5, 1, 1], "0.5.*not exact"),
        (["1/0", 1, 1], "1/0"),
        ([1, -1, 1], "0-2.*negative"),
        ([1] * 7, "7 values"),
        ([1], "3 nodes"),
        ({}, "3 nodes"),
        ({(1, 1): 1}, "1, 1.*no edge"),
        ({(-1, 1): 1}, "-1, 1.*no edge"),
        ({("a", 1): 1}, "'a', 1.*no edge"),
        ("0-1:1 1-0:1", "1-0.*twice"),
        ("0-1:1 2", "u-v:value"),
    ],
)
def test_bad_values_are_refused(values, cause):
    with pytest.raises(gb.InputError, match=cause):
        gb.Costs(values)


def test_labels_must_be_a_permutation():
    with pytest.raises(gb.InputError, match=r"permutation"):
        gb.three_path().relabel([0, 1, 2, 3, 4, 4])


def test_whole_numbers_are_ints_whatever_they_came_as():
    c = gb.Costs({(np.int64(0), 1): np.int64(2), (1, 2): F(4, 2)})
    assert {type(number) for (u, v), value in c.items() for number in (u, v, value)} == {int}


def test_a_vertex_shows_itself_in_a_notebook():
    assert "6 nodes, order 3" in gb.three_path()._repr_svg_()


def test_the_forms_that_a_constructor_reads_are_named():
    with pytest.raises(gb.InputError, match=r"dict.*networkx.*int 1"):
        gb.Costs(1)
