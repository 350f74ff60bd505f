"""A file with two sensible readings is refused with both, and a file with one is read with no question."""

import json
import re
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path

import pytest
from helpers import SAMPLES, budget
from hypothesis import given, strategies as st

import gb

pytestmark = pytest.mark.gb_unreported
CASES = SAMPLES / "cases"


def instance(run, arguments):
    name, *options = arguments.split()
    return run("instance", CASES / name, *options, "--json")


@pytest.mark.parametrize(
    ("arguments", "tsp"),
    [
        ("names-cp1251.csv", "4"),
        ("complete-graph.edgelist", "4"),
        ("ids-on-top.csv", "1102"),
        ("numbered-names-on-top.txt", "1118"),
        ("m-diagonal.txt", "1206"),
        ("tuples-with-ids.txt --distance man_2d", "1150"),
        ("line-break-in-cell.csv", "1488"),
        ("triangle-empty-cells.csv", "742"),
        ("braces.txt", "1118"),
        ("bar-after-label.txt", "920"),
        ("count-in-another-language.txt", "810"),
        ("dimacs-trailing-tab.txt", "5"),
        ("name-line-no-section.txt --distance man_2d", "1106"),
        ("titled-type.csv --distance euc_2d", "140"),
    ],
)
def test_one_reading(run, arguments, tsp):
    result = instance(run, arguments)
    assert (result.status, result.err) == (0, "")
    assert result.records[0]["tsp"] == tsp


@pytest.mark.parametrize(
    ("arguments", "doubt", "option", "tsp"),
    [
        ("adjacency.txt", "a distance, or mean no edge", "--zero no-edge", "4"),
        ("zero-no-edge.txt", "a distance, or mean no edge", "--zero no-edge", "22"),
        ("labels-unordered.csv", "3 nodes with labels.* or 4 nodes", "--labels both", "12"),
        ("thousands-comma.tsv", "1,250 may be a decimal.* 1250", "--decimal point", "3330"),
        ("thousands-point.csv", "1.250 may be a decimal.* 1250", "--decimal comma", "3330"),
        ("three-decimals.txt", "1.250 may be a decimal", "--decimal point", "8405/4"),
        ("thousands-coords.csv --distance euc_2d", "1,200 may be a decimal", "--decimal comma", "1671"),
        ("unit-square.csv --distance euc_2d", "rounds each distance", "--distance euclidean", "7/5"),
        ("unit-square.tsp", "rounds each distance", "--distance euclidean", "1"),
        ("unit-square.tsp", "rounds each distance", "--distance EUC_2D", "0"),
    ],
)
def test_two_readings_and_the_option_that_decides(run, arguments, doubt, option, tsp):
    refused = instance(run, arguments)
    assert (refused.status, refused.out) == (2, "")
    assert re.search(doubt, refused.err)
    assert option in refused.err
    assert instance(run, f"{arguments} {option}").records[0]["tsp"] == tsp


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("instance depot-in-vehicle.json --distance euc_2d", "the key 'vehicle' .* belong to a node"),
        ("instance depot-unknown.json --distance euc_2d", "the key 'office' .* belong to a node"),
        ("instance row-unknown.json", "the key 'office' .* belong to a node"),
        ("instance letter-case.csv", "line 5: 'A' and 'a' may be one node or two"),
        ("instance lon-first.csv --distance geom", "latitude and longitude, or the reverse: name the columns"),
        ("instance dimacs.txt --distance euc_2d", "a graph .* drop --distance"),
        ("instance ids-on-top.csv --distance euc_2d", "a distance matrix .* drop --distance"),
        ("instance lkh-scale.tsp", "line 4: SCALE .* may change the problem"),
        ("instance rectilinear-halves.csv --distance man_2d", "rounds.*multiply"),
        ("instance places-then-matrix.txt", "line 8: the file holds two tables"),
        ("instance ampl-matrix.dat", "AMPL's data, which gb does not read"),
        ("convert named-indices.sol", r"line 1: the indices of x\[a,b\] are names"),
    ],
)
def test_a_refusal_says_what_was_seen(run, arguments, cause):
    command, name, *options = arguments.split()
    result = run(command, CASES / name, *options)
    assert result.status == 2
    assert re.search(cause, result.err)


@pytest.mark.parametrize(
    ("name", "gap"), [("glpk-long-row-name.sol", "1"), ("x1_2-names.txt", "10/9"), ("vertex-with-footer.txt", "10/9")]
)
def test_a_vertex_with_one_reading(run, name, gap):
    assert [record["gap"] for record in run("gap", CASES / name, "--json").records] == [gap]


@pytest.mark.parametrize(
    ("content", "options", "costs"),
    [
        ("0 1.250 0.75\n1.250 0 1.5\n0.75 1.5 0", {}, "5/4 3/4 3/2"),
        ("0 1.250 1.500\n1.250 0 1.125\n1.500 1.125 0", {}, "5/4 3/2 9/8"),
        ("0 0 5\n0 0 5\n5 5 0", {}, "0 5 5"),
        ("0 10 15 20\n10 0 35 25\n15 35 0 30\n20 25 30 0", {}, "10 15 20 35 25 30"),
        ("x,y\n0,0\n1,1\n1,0", {"distance": "EUC_2D"}, "1 1 1"),
        ("from,to,km\nA,a,3\nA,B,4\na,B,5", {}, "3 4 5"),
        (",A,B,C,D\nA,,3,4,5\nB,,,6,7\nC,,,,8\nD,,,,", {}, "3 4 5 6 7 8"),
        (",A,B,C,D\nA,,,,\nB,3,,,\nC,4,6,,\nD,5,7,8,", {}, "3 4 5 6 7 8"),
        ("A: 0, 5, 4, 6\nB: 5, 0, 6, 7\nC: 4, 6, 0, 8\nD: 6, 7, 8, 0", {}, "5 4 6 6 7 8"),
        ("0,5,4,6\nB,5,0,6,7\nC,4,6,0,8\nD,6,7,8,0", {}, "5 4 6 6 7 8"),
        (",5,4,6\n5,0.0,6.0,7.5\n4,6.0,0.0,8.0\n6,7.5,8.0,0.0", {}, "6 15/2 8"),
        *((f"{title}[[0 3 4]\n [3 0 5]\n [4 5 0]]", {}, "3 4 5") for title in ("x", "D = ", "Distances: ", ">>> ")),
        *((f"D = [{rows}];", {}, "3 4 5") for rows in ("0 3 4; 3 0 5; 4 5 0", "\n0 3 4\n3 0 5\n4 5 0\n")),
        ("- [0, 3, 4]\n- [3, 0, 5]\n- [4, 5, 0]", {}, "3 4 5"),
        ("Roads\n| A | B | 3 |\n| A | C | 4 |\n| B | C | 5 |\nEOF", {}, "3 4 5"),
        ("n = 3\nA B 3\nA C 4\nB C 5", {}, "3 4 5"),
        (".. 1. 2. 3.\n1. 0 3.0 4.0\n2. 3.0 0 5.0\n3. 4.0 5.0 0", {}, "3 4 5"),
        ("[0,3,4;\n3,0,5;\n4,5,0]", {}, "3 4 5"),
        ("%3 places\n0 0\n3 0\n3 4", {"distance": "EUC_2D"}, "3 5 4"),
        ('{"stops": [[0, 0], [3, 0], [3, 4]], "service_times": [0, 5, 5]}', {"distance": "EUC_2D"}, "3 5 4"),
        ("stops: [(0, 0), (3, 0), (3, 4)]", {"distance": "EUC_2D"}, "3 5 4"),
        ("from,to,distance index\n0,1,3\n0,2,4\n1,2,5", {}, "3 4 5"),
        ("100 0\n101 0\n100 0", {"distance": "GEOM"}, "111324 1 111324"),
    ],
)
def test_what_only_looks_like_a_doubt(tmp_path, content, options, costs):
    (tmp_path / "in.txt").write_text(content)
    assert gb.read_instance(tmp_path / "in.txt", **options) == gb.Costs(costs)


@pytest.mark.parametrize(
    "content",
    [
        "3,,\n4,6,\n5,7,8",
        "5,0,6,7\n4,6,0,8\n6,7,8,0",
        ",A,B,C,office\nA,0,3,4,6\nB,3,0,5,7\nC,4,5,0,8",
        "5,4,6\n5,0,6,7\n4,6,0,8\n6,7,8,0",
        "x 5 4 6\n5 0 6 7\n4 6 0 8\n6 7 8 0",
        "x0 4 5 6]\n [4 0 6 7]\n [5 6 0 8]\n [6 7 8 0]]",
        " 4. 5. 6.]\n [4. 0. 6. 7.]\n [5. 6. 0. 8.]\n [6. 7. 8. 0.]]",
        '{"matrix": [[0, 3, 4], [3, 0, 5], [4, 5, 0]], "depot_time": [6, 7, 8]}',
    ],
)
def test_a_matrix_with_a_node_in_an_odd_place_is_not_read_as_a_smaller_one(tmp_path, content):
    (tmp_path / "in.csv").write_text(content)
    with pytest.raises(gb.InputError, match="line"):
        gb.read_instance(tmp_path / "in.csv")


@pytest.mark.parametrize("around", ["{}", "D = {};", "int d[4][4] = {};", "np.array({}, dtype=int)", "tensor({})"])
@pytest.mark.parametrize("brackets", ["[]", "()", "{}"])
def test_rows_in_brackets_are_read_whole_or_not_at_all(tmp_path, around, brackets):
    path = tmp_path / "in.txt"
    opening, closing = brackets
    for comma, between in product([" ", ", "], ["\n", ",\n", f"{closing}\n{opening}", f"{closing},\n{opening}"]):
        rows = between.join(comma.join(row) for row in ("0546", "5067", "4608", "6780"))
        depth = 2 if opening in between else 1
        text = around.format(opening * depth + rows + closing * depth)
        path.write_text(text)
        assert gb.read_instance(path) == gb.Costs("5 4 6 6 7 8")
        path.write_text(text.rpartition("\n")[0])
        with pytest.raises(gb.InputError, match="damaged or cut off"):
            gb.read_instance(path)


def test_a_column_beside_a_square_is_refused_with_both_readings(tmp_path):
    path = tmp_path / "in.csv"
    path.write_text("5,0,6,7\n4,6,0,8\n6,7,8,0")
    with pytest.raises(gb.InputError, match=r"column 1 may hold labels, or .* lost its row: give --labels left"):
        gb.read_instance(path)
    assert gb.read_instance(path, labels="left") == gb.Costs("6 7 8")
    path.write_text("0,6,7,5\n6,0,8,4\n7,8,0,6")
    with pytest.raises(gb.InputError, match=r"column 4 may hold other data, or .* lost its row: remove the column"):
        gb.read_instance(path)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("from,to\n1,2,3\n1,3,4\n2,3,1\n3,4,2", {}, "3 cells, but the header has 2"),
        (",B,C,D\nA,3,4,5\nB,,6,7\nC,,,8", {}, "the diagonal of this triangle may be distances"),
        ("x,y\n0,0,7\n30,0,9\n35,40,2", {"distance": "EUC_2D"}, "3 cells, but the header has 2"),
        ('{"stops": [[3, 0], [3, 4], [0, 4]], "vehicle": [0, 0]}', {"distance": "EUC_2D"}, "the key 'vehicle'"),
        ('{"stops": [[3, 0], [3, 4], [0, 4]], "service": [0, 0]}', {"distance": "EUC_2D"}, "the key 'service'"),
        ("%A,0,0\nB,3,0\nC,3,4\nD,0,4", {"distance": "EUC_2D"}, "a row whose name starts with %"),
        ("from,to,km\nA,B,NaN\nA,C,4\nB,C,5", {}, "line 2: 'NaN' is no number"),
        *((f"{mark} x y\n0 0 7\n30 0 9\n35 40 2", {"distance": "EUC_2D"}, "1 and 2, or 2 and 3") for mark in "#%"),
        ("3\n4 5\n6 7 8", {}, "this is a triangle"),
    ],
)
def test_numbers_without_a_known_meaning_are_not_passed_over(tmp_path, content, options, cause):
    (tmp_path / "in.txt").write_text(content)
    with pytest.raises(gb.InputError, match=cause):
        gb.read_instance(tmp_path / "in.txt", **options)


@budget(1)
@given(st.lists(st.tuples(*[st.integers(0, 9)] * 2), min_size=3, max_size=7), st.integers(-12, 12))
def test_euclidean_distances_have_nine_digits_and_are_metric(tmp_path_factory, places, exponent):
    path = tmp_path_factory.getbasetemp() / "places.json"
    path.write_text(json.dumps([[f"{value}e{exponent}" for value in place] for place in places]))
    costs = gb.read_instance(path, distance="euclidean")
    assert gb.violated_triangle(costs) is None
    for (u, (a, b)), (v, (c, d)) in combinations(enumerate(places), 2):
        true = Fraction(Decimal((a - c) ** 2 + (b - d) ** 2).sqrt().scaleb(exponent))
        assert abs(costs[u, v] - true) <= true / 10**9


def test_the_values_of_a_sparse_matrix_as_scipy_prints_them(tmp_path):
    x = gb.three_path()
    (tmp_path / "x.txt").write_text("Instance 7\n" + "".join(f"  {e}\t{float(value)}\n" for e, value in x.items()))
    assert list(gb.read_vertices(tmp_path / "x.txt")) == [x]


def test_one_vertex_in_indented_json(tmp_path):
    x = gb.three_path()
    (tmp_path / "x.json").write_text(json.dumps([[float(x[e]) for e in combinations(range(6), 2)]], indent=1))
    assert list(gb.read_vertices(tmp_path / "x.json")) == [x]


def test_the_vertices_before_the_index_are_only_counted(run):
    Path("list.txt").write_text(f"# three vertices\n1 1 1 1 1 1\n\n1 1 1\n{gb.three_path()}\n")
    assert "DIMENSION: 6" in run("export", "list.txt", "--index", 3).out
    assert "line 2: node 0 has degree 3" in run("export", "list.txt", "--index", 1).err
