"""Tables of places and lists of edges give exactly what they hold, or a refusal with its cause."""

import csv
import io
import re
from fractions import Fraction
from itertools import combinations, pairwise

import networkx as nx
import pytest
from helpers import SAMPLES, budget
from hypothesis import example, given, strategies as st

import gb
from strategies import costs, successors

pytestmark = pytest.mark.gb_unreported
CASES = SAMPLES / "cases"
RECTANGLE = (4, "140")


@pytest.mark.parametrize(
    ("name", "distance", "answer"),
    [
        ("hash-in-name.csv", "EUC_2D", RECTANGLE),
        ("empty-last-place.csv", "EUC_2D", "line 5"),
        ("count-line-ignored.txt", "EUC_2D", (RECTANGLE, "4")),
        ("count-line-cut-off.txt", "EUC_2D", "5"),
        ("n-m-header.qs", "EUC_2D", RECTANGLE),
        ("pandas-no-index.csv", "EUC_2D", (RECTANGLE, "pandas")),
        ("third-column.csv", "EUC_2D", RECTANGLE),
        ("type-column.csv", "EUC_2D", RECTANGLE),
        ("decimal-degrees.csv", "GEO", "99.*GEOM"),
        ("longitude-first.csv", "GEO", (3, "1228")),
        ("long-table.csv", None, RECTANGLE),
        ("edge-file.edg", None, RECTANGLE),
    ],
)
def test_an_instance(run, name, distance, answer):
    """An answer is the nodes with the tour's length, or the cause of a refusal. Some files allow one of each."""
    allowed = answer if isinstance(answer[0], tuple) else [answer]
    result = run("instance", CASES / name, "--json", *(["--distance", distance] if distance else []))
    if result.status:
        assert any(re.search(cause, result.err.partition(name)[2]) for cause in allowed if isinstance(cause, str))
    else:
        assert (result.records[0]["n"], result.records[0]["tsp"]) in allowed


def test_a_title_a_graph_and_what_was_read(run):
    assert run("instance", CASES / "hash-in-title.tsp", "--json").records[0]["name"] == "route #2"
    (graph,) = run("instance", CASES / "graph.g6", "--json").records
    assert (graph["n"], graph["ratio"]) == (8, "10/9")
    result = run("instance", CASES / "third-column.csv", "--distance", "EUC_2D")
    assert re.search(r"4 places.*east.*north", result.out + result.err)


@pytest.mark.parametrize(
    "name",
    [
        "highs-default.sol",
        "cbc-with-rows.sol",
        "glpk-display.txt",
        "pyomo-display.txt",
        "pandas-series.csv",
        "cdd-lrs.ext",
    ],
)
def test_a_vertex_from_another_program(name):
    (x,) = gb.read_vertices(CASES / name)
    assert gb.isomorphic(x, gb.three_path())


@pytest.mark.parametrize("header", ['"","","0"', ", , 0", ",,0.0,", "My solution,,\n,,0"])
def test_a_series_that_a_spreadsheet_saved_again(tmp_path, header):
    (tmp_path / "x.csv").write_text((CASES / "pandas-series.csv").read_text().replace(",,0", header))
    assert list(gb.read_vertices(tmp_path / "x.csv")) == list(gb.read_vertices(CASES / "pandas-series.csv"))


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")

    def saved(content, name="in.csv"):
        (folder / name).write_text(content, "utf-8")
        return folder / name

    return saved


def test_decimal_degrees_are_metres_on_concordes_globe(saved):
    """A degree of a great circle is 6,378,388·π/180 = 111,323.9 metres, and GEOM adds 1 and rounds down."""
    c = gb.read_instance(saved("lon,lat\n0,0\n1,0\n0,-0.5\n"), distance="GEOM")
    assert (c[0, 1], c[0, 2]) == (111324, 55662)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("0 0\n30 0\n30 40\n0 40 is the far one\n", 4),
        ("0 0 the depot is here\n30 0\n30 40\n0 40\n", 1),
        ("name,x,y\nA,0,0\n#B,30,0\nC,30,40\nD,0,40\n", 3),
        ("name\tx\ty\tnote\nA\t0\t0\t\nB\t30\t0\t\nC\t30\t40\t\n#1\t0\t40\t\n", 5),
        ("7,0,0\n#1,30,0\n8,30,40\n9,0,40\n", 2),
        (";0;0\n#1;30;0\n;30;40\n;0;40\n", 2),
        ("1 0 0\n#2 30 0\n3 30 40\n4 0 40\n", 2),
    ],
)
def test_a_remark_that_holds_data_is_not_passed_over(saved, text, line):
    with pytest.raises(gb.InputError, match=f"line {line}:"):
        gb.read_instance(saved(text), distance="EUC_2D")


NAMES = ["Depot", "Shop #4", "#1", "St. John's", "Paris, Texas", "7", "12 High St", "Köln", "type", "x", "N/A", ""]
COLUMNS = {
    "id": st.integers(0, 99),
    "name": st.sampled_from(NAMES),
    "type": st.sampled_from(["TSP", "shop", "2"]),
    "demand": st.integers(0, 50),
    "year": st.integers(1990, 2030),
    "note": st.sampled_from(["", "closed", "1.5"]),
}


def by_convention(rows):
    """The places that are found in rows without a header, if they start as pandas's or are numbered."""
    rows = [list(map(str, row)) for row in rows]
    if rows[0] == ["", *map(str, range(len(rows[0]) - 1))] and all(row[0] for row in rows[1:]):
        rows = [row[1:] for row in rows[1:]]
    columns = [list(cells) for cells in zip(*rows, strict=True) if all(re.fullmatch(r"[-.\d]+", c) for c in cells)]
    while len(columns) > 2 and all(Fraction(b) - Fraction(a) == 1 for a, b in pairwise(columns[0])):
        del columns[0]
    return [tuple(map(Fraction, place)) for place in zip(*columns, strict=True)] if len(columns) == 2 else None


@st.composite
def tables(draw):
    """The text of a table, its places, and whether it has only one reading."""
    places = draw(st.lists(st.tuples(st.integers(-9, 60), st.integers(-9, 60)), min_size=3, max_size=7, unique=True))
    axes = draw(st.sampled_from([("x", "y"), ("X", "Y"), ("x_coord", "y_coord"), ("easting", "northing")]))
    style = draw(st.sampled_from(["{}", "{}.0", "{}.00"]))
    columns = {axis: [style.format(place[i]) for place in places] for i, axis in enumerate(axes)}
    for name in sorted(draw(st.sets(st.sampled_from(sorted(COLUMNS)), max_size=3))):
        columns[name] = [draw(COLUMNS[name]) for _ in places]
    order, has_header = draw(st.permutations(list(columns))), draw(st.sampled_from([True, True, False]))
    rows = [order] * has_header + [*zip(*(columns[name] for name in order), strict=True)]
    places = places if has_header else by_convention(rows) or places
    text = io.StringIO()
    csv.writer(text, delimiter=draw(st.sampled_from(",;\t")), lineterminator="\n").writerows(rows)
    above = draw(st.sampled_from(["", "", "# places\n", "Our customers\n\n", f"{len(places)}\n"]))
    return above + text.getvalue(), places, has_header and "\n#1" not in text.getvalue()


@budget(4)
@given(tables())
@example(("x\ty\tname\n0\t0\tA\n0\t1\tB\n0\t2\t#1\n", [(0, 0), (0, 1), (0, 2)], True))
@example(("note\tname\tx\ty\n\tA\t0\t0\n\t#1\t0\t1\n\tB\t0\t2\n\tC\t1\t1\n", [(0, 0), (0, 1), (0, 2), (1, 1)], True))
@example(("Our customers\n,0,1\n,2,2\n,5,0\n,0,2\n", [(0, 1), (2, 2), (5, 0), (0, 2)], False))
@example(("1,0,0\n2,30,0\n3,30,40\n", [(0, 0), (30, 0), (30, 40)], True))
@example((",0,1\nA,0,0\nB,30,0\nC,30,40\n", [(0, 0), (30, 0), (30, 40)], True))
@pytest.mark.filterwarnings("ignore:.*not used")
def test_a_table_gives_exactly_its_places_or_a_cause(saved, table):
    text, places, is_clear = table
    expected = [int(abs(a - c) + abs(b - d) + Fraction(1, 2)) for (a, b), (c, d) in combinations(places, 2)]
    try:
        found = gb.read_instance(saved(text), distance="MAN_2D")
    except gb.InputError as error:
        found = str(error)
    assert found == gb.Costs(expected) or (not is_clear and re.search(r"in\.csv, line \d+: ('.*' )?\w", str(found)))


@budget(0.5)
@given(
    st.integers(4, 6).flatmap(lambda n: costs(n, max_cost=99)),
    st.sampled_from(["from,to,distance\n", "i,j,cost\n", "count", ""]),
    st.booleans(),
    st.sampled_from([range(9), range(1, 9), "ABCDEF"]),
)
def test_a_list_of_distances(saved, c, head, both_ways, labels):
    rows = [(labels[u], labels[v], c[u, v]) for u in range(c.n) for v in range(c.n) if u < v or (both_ways and u > v)]
    separator = "," if "," in head else " "
    head = f"{c.n} {len(rows)}\n" if head == "count" else head
    assert gb.read_instance(saved(head + "".join(separator.join(map(str, row)) + "\n" for row in rows))) == c


@budget(0.2)
@given(successors(max_moves=3), st.booleans())
def test_a_graph_gives_its_shortest_path_metric(saved, x, header):
    graph = x.to_networkx()
    c = gb.read_instance(saved(nx.to_graph6_bytes(graph, header=header).decode(), "in.g6"))
    assert all(c[u, v] == nx.shortest_path_length(graph, u, v) for u, v in combinations(graph, 2))
