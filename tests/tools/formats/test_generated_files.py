"""Files as real programs write them: each gives all of its numbers, or it is refused."""

import csv
import io
import json
import pprint
import re
import warnings
from itertools import combinations
from math import inf, nan

import networkx as nx
import numpy as np
import pytest
from helpers import budget
from hypothesis import given, strategies as st

import gb
from strategies import successors

pytestmark = pytest.mark.gb_unreported
pandas = pytest.importorskip("pandas", reason="the dev extra is not installed")
LABELS = {
    "none": lambda i: None,
    "from 0": lambda i: i,
    "from 1": lambda i: i + 1,
    "from 101": lambda i: i + 101,
    "codes": lambda i: 7919 * (i + 3) % 1000,
    "words": lambda i: "ABCDEFGH"[i] + "ton",
    "numbered": lambda i: f"Site {i + 1}",
    "numbered oddly": lambda i: f"Gate {7 * i % 11}",
}
EXTRAS = {"demand": lambda i: 3 * i % 7, "name": lambda i: "PQRSTUVW"[i] * 3, "kind": lambda i: "city"}


def delimited(rows, delimiter):
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    return text.getvalue()


def saved_by_numpy(rows):
    np.savetxt(text := io.StringIO(), np.array(rows, float), "%g")
    return text.getvalue()


# Each takes rows of values.
OF_ROWS = {
    "print": str,
    "print each row": lambda rows: "\n".join(map(str, rows)),
    "print each value": lambda rows: "\n".join(" ".join(map(str, row)) for row in rows),
    "print each tuple": lambda rows: "\n".join(str(tuple(row)) for row in rows),
    "pprint": lambda rows: pprint.pformat(rows, width=40),
    "tuples": lambda rows: pprint.pformat(list(map(tuple, rows))),
    "typed": lambda rows: "d = [\n" + "".join(f"    {row},\n" for row in rows).replace("inf", "float('inf')") + "]",
    "json": json.dumps,
    "json, indented": lambda rows: json.dumps({"name": "mine", "data": rows}, indent=1),
    "json, the first apart": lambda rows: json.dumps({"depot": rows[0], "data": rows[1:]}),
    "csv": lambda rows: delimited(rows, ","),
    "tsv": lambda rows: delimited(rows, "\t"),
}
OF_NUMBERS = {
    "numpy print": lambda rows: str(np.array(rows, float)),
    "numpy repr": lambda rows: repr(np.array(rows, float)),
    "numpy scalars": lambda rows: str([list(row) for row in np.array(rows, float)]),
    "numpy savetxt": saved_by_numpy,
}
OF_FRAMES = {
    "to_csv": lambda frame: frame.to_csv(),
    "to_csv without the index": lambda frame: frame.to_csv(index=False),
    "to_csv without the header": lambda frame: frame.to_csv(header=False, sep=";"),
    "to_string": lambda frame: frame.to_string(),
    "to_json": lambda frame: frame.to_json(),
    "to_json by rows": lambda frame: frame.to_json(orient="records"),
    "to_json by lines": lambda frame: frame.to_json(orient="records", lines=True),
    "to_json in parts": lambda frame: frame.to_json(orient="split"),
    "to_json with a schema": lambda frame: frame.to_json(orient="table"),
    "to_dict": lambda frame: str(frame.to_dict("index")),
    "to_dict of lists": lambda frame: str(frame.to_dict("list")),
}
OF_GRAPHS = {
    "edge list": lambda graph: "\n".join(nx.generate_edgelist(graph)),
    "weighted edge list": lambda graph: "\n".join(nx.generate_edgelist(graph, data=["weight"])),
    "dict of edges": lambda graph: pprint.pformat(nx.get_edge_attributes(graph, "weight")),
    "triples": lambda graph: str(list(graph.edges(data="weight"))),
    "edges with data": lambda graph: str(list(graph.edges(data=True))),
    "pandas": lambda graph: nx.to_pandas_edgelist(graph).to_csv(),
}


@st.composite
def writers(draw, header):
    """A function from rows of numbers to text, with drawn labels and other columns. `header` may be the labels."""
    label = LABELS[draw(st.sampled_from(sorted(LABELS)))]
    extras = draw(st.lists(st.sampled_from(sorted(EXTRAS)), unique=True, max_size=2))
    name, has_header = draw(st.sampled_from([*OF_ROWS, *OF_NUMBERS, *OF_FRAMES])), draw(st.booleans())

    def write(rows):
        if name in OF_NUMBERS:
            return OF_NUMBERS[name](rows)
        labels = [label(i) for i in range(len(rows))] if label(0) is not None else None
        more = {extra: [EXTRAS[extra](i) for i in range(len(rows))] for extra in extras}
        if name in OF_FRAMES:
            return OF_FRAMES[name](pandas.DataFrame(rows, labels, header or labels).assign(**more))
        framed = [
            [*([labels[i]] if labels else []), *row, *(each[i] for each in more.values())] for i, row in enumerate(rows)
        ]
        if has_header and "apart" not in name and (names := header or labels):
            framed.insert(0, [*(["id"] if labels else []), *names, *more])
        return OF_ROWS[name](framed)

    return write


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """What a file gives, or None if it is refused with its line."""
    path = tmp_path_factory.mktemp("files") / "in.txt"

    def read(content, reader=gb.read_instance, **options):
        path.write_text(content, "utf-8")
        try:
            with warnings.catch_warnings(action="ignore"):
                return reader(path, **options)
        except gb.InputError as error:
            refusal = str(error)
        assert re.match(r".*in\.txt, line \d+: .{12}", refusal)
        return None

    return read


DISTANCES = st.integers(4, 7).flatmap(
    lambda n: st.lists(st.integers(11, 999), min_size=n * (n - 1) // 2, max_size=n * (n - 1) // 2)
)


@budget(6)
@given(DISTANCES.map(gb.Costs), st.sampled_from([0, None, inf, nan, 9999, -1]), writers(None), st.data())
def test_a_matrix(read, c, diagonal, write, data):
    rows = [[c[u, v] if u != v else diagonal for v in range(c.n)] for u in range(c.n)]
    assert read(write(rows)) in (c, None)
    u, v = data.draw(st.permutations(range(c.n)))[:2]
    rows[u][v] += 1000
    assert read(write(rows)) is None  # it is no longer symmetric
    rows[v][u] += 1000
    assert read(write(rows)) in (gb.Costs(dict(c.items()) | {(min(u, v), max(u, v)): rows[u][v]}), None)


def manhattan(places):
    return gb.Costs([abs(a - c) + abs(b - d) for (a, b), (c, d) in combinations(places, 2)])


@budget(6)
@given(
    st.lists(st.lists(st.integers(-9, 99), min_size=2, max_size=2), min_size=4, max_size=7),
    writers(["x", "y"]),
    st.data(),
)
def test_coordinates(read, places, write, data):
    assert read(write(places), distance="MAN_2D") in (manhattan(places), None)
    data.draw(st.sampled_from(places))[data.draw(st.integers(0, 1))] += 1000
    assert read(write(places), distance="MAN_2D") in (manhattan(places), None)


@budget(0.3)
@pytest.mark.parametrize("name", OF_GRAPHS)
@given(DISTANCES.map(gb.Costs), st.data())
def test_a_graph(read, name, distances, data):
    graph = distances.to_networkx()
    meant = gb.completion if name == "edge list" else gb.Costs  # only that form says that it is a graph
    assert read(OF_GRAPHS[name](graph)) == gb.Costs(meant(distances))
    graph.edges[data.draw(st.sampled_from(distances.edges))]["weight"] += 1
    assert read(OF_GRAPHS[name](graph)) == gb.Costs(meant(gb.Costs(graph)))


def vertices(path):
    return list(gb.read_vertices(path))


@budget(2)
@given(successors(max_moves=2), st.sampled_from(sorted(OF_GRAPHS)) | writers(None), st.data())
def test_a_vertex(read, x, write, data):
    def written(graph):
        return OF_GRAPHS[write](graph) if write in OF_GRAPHS else write(nx.to_numpy_array(graph).tolist())

    graph = nx.empty_graph(x.n)
    graph.add_weighted_edges_from((*e, float(value)) for e, value in x.items())
    if x.n <= 8 or write in OF_GRAPHS:  # so many labels are at hand
        assert read(written(graph), vertices) in ([[x]] if write in OF_GRAPHS else [[x], None])
        graph.edges[data.draw(st.sampled_from(x.edges))]["weight"] -= 0.125
        assert read(written(graph), vertices) is None


@pytest.mark.parametrize("diagonal", [0, None, inf])
@pytest.mark.parametrize("name", [name for name in OF_ROWS | OF_NUMBERS if "apart" not in name])
def test_a_plain_matrix_is_read_and_not_only_refused(read, name, diagonal):
    c = gb.Costs([77, 70, 112, 76, 28, 48, 62, 35, 36, 57])
    rows = [[c[u, v] if u != v else diagonal for v in range(5)] for u in range(5)]
    if diagonal is not None or name not in ("csv", "tsv"):  # an empty first cell may as well be a corner
        assert read((OF_ROWS | OF_NUMBERS)[name](rows)) == c


@pytest.mark.parametrize(
    "content",
    [
        '{"A": [0, 0], "B": [3, 0], "C": [3, 4], "A": [9, 9]}',
        "{'A': (0, 0), 'B': (3, 0), 'C': (3, 4), 'A': (9, 9)}",
        '{"start": {"x": 9, "y": 9}, "stops": [{"x": 0, "y": 0}, {"x": 3, "y": 0}, {"x": 3, "y": 4}]}',
        '{"depot_x": 9, "depot_y": 9, "stops": [[0, 0], [3, 0], [3, 4]]}',
        '{"depot": {"px": 9, "py": 9}, "stops": [[0, 0], [3, 0], [3, 4]]}',
        '{"depot_a": 9, "depot_b": 9, "stops": [[0, 0], [3, 0], [3, 4]]}',
        "#x,y\n9,?\n0,0\n3,0\n3,4",
        '{"depots": [[9, 9]], "data": [[0, 0], [3, 0], [3, 4]]}',
        "depot,9,9\nname,x,y\nA,0,0\nB,3,0\nC,3,4\nall,6,4\nD,1,1,1",
        "depot: 9 9\n0 0\n3 0\n3 4",
        "0 0 km\n3 0 m\n3 4 km",
    ],
)
def test_a_place_that_stands_apart_is_not_dropped(read, content):
    assert read(content, distance="EUC_2D") is None


@pytest.mark.parametrize("corner", ["", "about 0", "#DIV/0!"])
@pytest.mark.parametrize("names", ["{}", "n{1},{0}", "n{1},{0},N{1}"])
def test_a_damaged_first_cell_does_not_make_labels_of_a_node(read, corner, names):
    c = gb.Costs([77, 70, 100, 76, 28, 48, 62, 35, 36, 57])  # with this first node, no triangle is violated
    rows = [",".join(corner if u == v == 0 else str(c[u, v]) for v in range(5)) for u in range(5)]
    assert read("\n".join(names.format(row, name) for row, name in zip(rows, "abcde", strict=True))) in (c, None)


PLACES = [(62, 3), (49, 55), (77, 97), (98, 0), (89, 57)]
KEYS = st.sampled_from(["depot", "office", "n0", "service point"]) | st.text("bcdfghjk", min_size=2, max_size=6)
AS_A_VALUE = [
    list,
    lambda p: [*p, 0],
    lambda p: {"x": p[0], "y": p[1]},
    lambda p: {"name": "HQ", "location": p},
    lambda p: "{},{}".format(*p),
    lambda p: "POINT({} {})".format(*p),
]
AS_A_TABLE = [
    lambda places: {"stops": places},
    lambda places: {"stops": [{"x": x, "y": y, "demand": 3} for x, y in places]},
    lambda places: {"x": [x for x, _ in places], "y": [y for _, y in places]},
]


@budget(2)
@given(KEYS, st.sampled_from(AS_A_VALUE), st.sampled_from(AS_A_TABLE), st.sampled_from([json.dumps, str]))
def test_a_place_under_any_key_is_not_dropped(read, key, value, table, write):
    assert read(write(table(PLACES)), distance="MAN_2D") == manhattan(PLACES)
    assert read(write({key: value(PLACES[0]), **table(PLACES[1:])}), distance="MAN_2D") is None
    assert read(write({f"{key}_x": 62, f"{key}_y": 3, **table(PLACES[1:])}), distance="MAN_2D") is None


def test_a_place_with_the_keys_of_the_records_is_not_dropped(read):
    first, *rest = ({"row": x, "col": y} for x, y in PLACES)
    assert read(json.dumps({"stops": [first, *rest]}), distance="MAN_2D") == manhattan(PLACES)
    assert read(json.dumps({"dock": first, "stops": rest}), distance="MAN_2D") is None


@pytest.mark.parametrize("mark", [" ", ",", "\t"])
@pytest.mark.parametrize("order", ["{1}\n{0}", "{0}\n{1}"])
@pytest.mark.parametrize("remark", ["hub = (62, 3)", "hub at (1, 2)", "The yard is at x=62 y=3", "lat: 6.2 lon: 0.3"])
def test_a_place_in_a_remark_is_not_dropped(read, remark, order, mark):
    table = "\n".join(f"{x}{mark}{y}" for x, y in [("x", "y"), *PLACES])
    assert read(order.format(table, remark), distance="MAN_2D") is None
    for harmless in ("Exported on March 3, 2024 by the office", "Created: 2024-03-01 10:30", "Note: page 1 of 2"):
        assert read(order.format(table, harmless), distance="MAN_2D") == manhattan(PLACES)


@pytest.mark.parametrize("diagonal", [0, None])
@pytest.mark.parametrize("key", ["depot", "row0"])
def test_a_row_beside_the_rest_of_its_matrix_is_not_dropped(read, key, diagonal):
    first, *rest = ([manhattan(PLACES)[u, v] or diagonal for v in range(5)] for u in range(5))
    assert read(json.dumps({key: first, "data": rest})) is None


def test_facts_beside_the_places_are_only_named(read):
    facts = {"vehicle_capacities": [15, 15], "time_window": [0, 99], "max_x": 99, "max_y": 99, "made": "2024-03-01"}
    facts |= {"shape": [5, 2], "comment": "runs 12, 14 and 15"}
    assert read(json.dumps({"stops": PLACES, **facts}), distance="MAN_2D") == manhattan(PLACES)


@pytest.mark.parametrize("labels", [[1, 2, 3, 4], [101, 102, 103, 104], [10, 20, 30, 40], [757, 676, 595, 514]])
def test_labels_beside_an_empty_diagonal_are_no_node(read, labels):
    c = gb.Costs([117, 131, 38, 38, 79, 93])
    frame = pandas.DataFrame([[c[u, v] or None for v in range(4)] for u in range(4)], labels, labels)
    assert read(frame.to_csv()) == c
    if labels == sorted(labels):  # else it is the very text of a matrix with one more node
        assert read(frame.astype("Int64").to_csv()) is None
    assert read(frame.to_csv(index=False)) == c


def test_a_node_with_whole_distances_is_not_taken_for_labels(read):
    c = gb.Costs([4, 3, 5, "5/2", "7/2", "9/2"])
    assert read(",4,3,5\n4,,2.5,3.5\n3,2.5,,4.5\n5,3.5,4.5,") is None
    assert read(",4,3,5\n4,,2.5,3.5\n3,2.5,,4.5\n5,3.5,4.5,", labels="none") == c


def test_the_numbers_of_pandas_columns_are_no_place(read):
    frame = pandas.DataFrame(PLACES, list("ABCDE"))
    assert read(frame.rename_axis("city").to_csv(), distance="MAN_2D") is None
    assert read(frame.assign(type="shop").to_csv(index=False), distance="MAN_2D") is None
    assert read("city 0 1\ncity 3 4\ncity 9 9", distance="MAN_2D") == manhattan([(0, 1), (3, 4), (9, 9)])


@pytest.mark.parametrize("name", ["to_json by lines", "to_json in parts", "to_json with a schema", "to_dict of lists"])
def test_a_frame_is_read_and_not_only_refused(read, name):
    frame = pandas.DataFrame(PLACES, columns=["x", "y"]).assign(demand=7)
    assert read(OF_FRAMES[name](frame), distance="MAN_2D") == manhattan(PLACES)


def test_printed_rows_keep_names_of_several_words(read):
    rows = [("name", "x", "y"), *((f"{i} Main St", *place) for i, place in enumerate(PLACES))]
    assert read(OF_ROWS["print each tuple"](rows), distance="MAN_2D") == manhattan(PLACES)
