"""Sample files and drawn ones, in the styles of other programs and of other countries."""

import csv
import io
import re
import unicodedata
import warnings
from fractions import Fraction as F
from itertools import combinations

import networkx as nx
import pytest
from helpers import PRISM, SAMPLES, budget, tour
from hypothesis import given, strategies as st

import gb

pytestmark = pytest.mark.gb_unreported
CASES = SAMPLES / "cases"


@pytest.mark.parametrize(
    ("arguments", "tsp"),
    [
        ("thousands-coords.csv --distance euc_2d --decimal point", "12868"),
        ("thousands-coords.csv --distance euc_2d --decimal comma", "1671"),
        ("thousands-decimals.csv --distance euc_2d", None),
        ("thousands-pairs.csv --decimal point", "3950"),
        ("thousands-points-matrix.csv --decimal comma", "3950"),
        ("list-none.txt", "283"),
        ("np-inf.csv", "283"),
        ("word-column.txt --distance euc_2d", "283"),
        ("networkx-instance.edgelist", "283"),
        ("names-both-sides.csv", "2538"),
        ("numbered-names.txt", "2538"),
        ("dimacs-long-edge.txt", "4"),
        ("dimacs-parallel.txt", "12"),
        ("pattern.mtx", "10"),
        ("dimacs-cycle.txt --closure", "4"),
        ("dimacs-theta.txt", "10"),
        ("unweighted-edges.txt", "10"),
        ("adjacency-theta.txt --zero no-edge", "10"),
        ("zero-means-no-edge.txt --closure --zero no-edge", "26"),
        ("zero-means-no-edge.txt --closure --zero distance", "10"),
        ("longitud-first.csv --distance geom", "1458394"),
        ("geojson-multipoint.json --distance geom", "1458394"),
    ],
)
def test_a_reported_instance(run, arguments, tsp):
    name, *options = arguments.split()
    result = run("instance", CASES / name, *options, "--json")
    assert (result.status, tsp in (None, result.records[0]["tsp"])) == (0, True)
    assert not result.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("hemisphere.csv --distance geom", "line 2: the column .s gives a hemisphere"),
        ("depot.json --distance euc_2d", "line 1: the key 'depot' .* belong to a node"),
        ("dimacs-one-way.txt", "line 3: the graph is not symmetric: the arc from 1 to 2"),
    ],
)
def test_a_reported_instance_that_is_refused(run, arguments, cause):
    name, *options = arguments.split()
    result = run("instance", CASES / name, *options)
    assert (result.status, bool(re.search(cause, result.err))) == (2, True)


def test_a_graph_gives_a_metric_though_an_edge_is_longer_than_a_path():
    assert gb.read_instance(CASES / "dimacs-long-edge.txt") == gb.Costs("1 2 1 1 2 1")


def test_each_solution_of_a_pool_and_each_vertex_after_a_restart():
    tours = [[0, 1, 4, 5, 2, 3], [0, 1, 4, 3, 5, 2], [0, 2, 1, 4, 5, 3]]
    assert list(gb.read_vertices(CASES / "gurobi-pool.json")) == [gb.Vertex(gb.Walk.through(each)) for each in tours]
    assert len(set(gb.read_vertices(CASES / "lrs-restart.ext"))) == 120


@pytest.mark.parametrize(
    "name",
    [
        *("cplex-lp.sol", "gurobi.json", "lrs-banner.ext", "own-text.csv", "c-comments.txt", "python-dict.txt"),
        *("padded-indices.txt", "scip-example.sol", "gurobi-tags.json"),
    ],
)
def test_a_reported_list_of_vertices(name):
    assert max(gb.gap(x) for x in gb.read_vertices(CASES / name)) == F(10, 9)


def test_cplex_has_its_value_in_no_other_attribute():
    (x,) = gb.read_vertices(CASES / "cplex-mip.sol")
    assert gb.isomorphic(x, tour(6))


@pytest.mark.parametrize("name", ["ampl-display.txt", "jump-sparse.txt", "lkh.tour", "concorde.sol"])
def test_an_unknown_form_is_refused_as_that(name):
    with pytest.raises(gb.InputError, match=r"line \d: .*no form that gb reads.*triangles"):
        list(gb.read_vertices(CASES / name))


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("files") / "in.txt"
    return lambda content: (path.write_text(content, "utf-8"), path)[1]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('<!DOCTYPE a [<!ENTITY b "1">]>\n<CPLEXSolution>&b;</CPLEXSolution>', "line 1: .*document type"),
        ((CASES / "cplex-lp.sol").read_text()[:-30], "damaged or cut off"),
        ("<html></html>", "no solution of CPLEX"),
        ('{"SolutionInfo": {"Status": 3}}', "no solution"),
        (" ".join(f"{v}-{(v + 1) % 2001}:1" for v in range(2001)), "2001 nodes are past the limit"),
    ],
    ids=range(5),
)
def test_a_refused_vertex_file(saved, content, cause):
    with pytest.raises(gb.InputError, match=cause):
        list(gb.read_vertices(saved(content)))


def test_the_limits_on_nodes_and_on_invalid_lines(saved, run):
    assert next(gb.read_vertices(saved(" ".join(f"{v + 1}-{(v + 1) % 2000 + 1}:1" for v in range(2000))))).n == 2000
    result = run("audit", saved("1 1 1 1\n" * 10_001), "--k", "4")
    assert (result.status, "The first is line 1: 4 values" in result.err) == (2, True)


def test_a_second_block_and_a_second_solution_are_read_too(saved):
    block = f"begin\n1 16 rational\n1 {PRISM}\nend\n"
    solution = (CASES / "cplex-lp.sol").read_text().partition("?>")[2]
    for content in (block * 2, f"<CPLEXSolutions>{solution * 2}</CPLEXSolutions>"):
        assert list(gb.read_vertices(saved(content))) == [gb.three_path()] * 2


def read(path, **options):
    """The costs or the refusal, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            return gb.read_instance(path, **options), [str(each.message) for each in caught]
        except gb.InputError as error:
            return None, [str(error)]


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("48.1,11.5\n52.5,13.4\n50.1,8.6\n", {"distance": "GEOM"}, "latitude.*longitude.*name the columns"),
        ("x,y\n48.1,11.5\n52.5,13.4\n50.1,8.5\n", {"distance": "GEO"}, "latitude.*longitude.*name the columns"),
        ("x,y,unit\n0,0,km\n300,0,m\n0,400,km\n", {"distance": "EUC_2D"}, "column unit .* does not apply"),
        ("from,to,distance\nA,B,3 km\nA,C,4 km\nB,C,5 km\n", {}, "'3 km' is no number"),
        ("p edge 3 3\nn 1 5\ne 1 2\ne 2 3\ne 1 3\n", {}, "line 2: .n 1 5. is no edge"),
        ("p edge 4 3\ne 1 2\ne 2 3\ne 1 3\n", {}, "announces 4"),
        ("10 20\n20 30\n30 40\n", {}, "edges.*from,to.*coordinates.*--distance"),
        ('{"scale": 10, "matrix": [[0, 1, 1], [1, 0, 1], [1, 1, 0]]}', {}, "scale. gives a factor"),
        ((CASES / "half-tie.tsp").read_text() + "4 0 0\n", {}, "line 10: these numbers follow EOF"),
    ],
)
def test_a_doubt_is_put_into_words(saved, content, options, words):
    (message,) = read(saved(content), **options)[1]
    assert re.search(words, message)


def test_graphs_in_each_form(saved):
    graph = nx.petersen_graph()
    pairs = "".join(f"{u} {v}\n" for u, v in graph.edges)
    named = "source,target\n" + "".join(f"n{u},n{v}\n" for u, v in graph.edges)
    arcs = "p sp 10 30\n" + "".join(f"a {u + 1} {v + 1} 1\n" for u, v in graph.to_directed().edges)
    for content in (pairs, f"10 15\n{pairs}", "\n".join(nx.generate_edgelist(graph)), named, arcs):
        costs, messages = read(saved(content))
        assert (gb.tsp(costs).cost, costs.n, messages) == (11, 10, [])


def test_a_decomposed_name_is_the_same_name(saved):
    content = f"from,to,km\nKöln,B,3\n{unicodedata.normalize('NFD', 'Köln')},C,4\nB,C,5\n"
    assert gb.read_instance(saved(content)) == gb.Costs("3 4 5")


STYLES = {"plain": ("", "."), "comma": ("", ","), "english": (",", "."), "german": (".", ","), "swiss": ("'", ".")}
EXTRAS = {"name": lambda i: f"Stop {i}", "demand": lambda i: 7 * i, "sign": lambda i: "+-"[i % 2], "k": lambda i: i * i}


@st.composite
def instances(draw):
    """A file in a drawn form and style, its options, its costs, and its other columns or keywords."""
    n, form = draw(st.integers(4, 6)), draw(st.sampled_from(["matrix", "list", "places", "tsplib"]))
    group, mark = STYLES["plain" if form == "tsplib" else draw(st.sampled_from(sorted(STYLES)))]
    unit = F(1, draw(st.sampled_from([1, 2, 8])))
    coordinates = st.integers(1, 50).map(lambda v: v * 503 * unit)
    # With no number below 1000, thousands could not be told from three decimal places.
    places = [(0, 0), (0, 503), *draw(st.sets(st.tuples(coordinates, coordinates), min_size=n - 2, max_size=n - 2))]
    costs = {
        (u, v): sum(abs(a - b) for a, b in zip(places[u], places[v], strict=True)) for u, v in combinations(range(n), 2)
    }

    def written(value):
        return f"{float(value):_.3f}".rstrip("0").rstrip(".").replace(".", mark).replace("_", group)

    if form in ("places", "tsplib"):
        costs = {e: int(cost + F(1, 2)) for e, cost in costs.items()}
    if form == "tsplib":
        extras = draw(st.lists(st.sampled_from(["SCALE", "SALESMEN", "CAPACITY"]), unique=True))
        head = [f"DIMENSION: {n}", "TYPE: TSP", "EDGE_WEIGHT_TYPE: MAN_2D", *(f"{key} : 2" for key in extras)]
        body = [f"{i} {written(a)} {written(b)}" for i, (a, b) in enumerate(places, 1)]
        return "\n".join([*draw(st.permutations(head)), "NODE_COORD_SECTION", *body]), {}, gb.Costs(costs), extras
    names, c = "ABCDEF"[:n], gb.Costs(costs)
    head, rows = {
        "matrix": (["", *names], [[names[u], *(written(c[u, v]) for v in range(n))] for u in range(n)]),
        "list": (["from", "to", "distance"], [[names[u], names[v], written(cost)] for (u, v), cost in c.items()]),
        "places": (["x", "y"], [list(map(written, place)) for place in places]),
    }[form]
    extras = draw(st.lists(st.sampled_from(sorted(EXTRAS)), unique=True, max_size=2))
    text = io.StringIO()
    table = [head + extras, *(row + [EXTRAS[name](i) for name in extras] for i, row in enumerate(rows))]
    csv.writer(text, delimiter=draw(st.sampled_from(",;\t"))).writerows(table)
    above, below = (
        draw(st.sampled_from(["", "# made by hand\n", "Our tour\n\n"])),
        draw(st.sampled_from(["", "Source: a map\n"])),
    )
    options = {"distance": "MAN_2D"} if form == "places" else {}
    return above + text.getvalue() + below, options, c, extras


@budget(3)
@given(instances())
def test_a_drawn_file_gives_its_costs_or_a_message(saved, case):
    content, options, costs, extras = case
    found, messages = read(saved(content), **options)
    if "sign" in extras:
        assert found is None
        assert re.search("column sign|--decimal", messages[0])
    elif keywords := set(extras) & {"SCALE", "SALESMEN"}:
        assert found is None
        assert any(name in messages[0] for name in keywords)
    elif messages:
        assert (found, "--decimal" in messages[0]) == (None, True)
        assert costs in [read(saved(content), decimal=mark, **options)[0] for mark in ("point", "comma")]
    else:
        assert found == costs
