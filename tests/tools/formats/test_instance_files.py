import json

import numpy as np
import pytest
from helpers import SAMPLES, budget
from hypothesis import given, strategies as st

import gb
from gb.formats import instances, tsplib
from gb.formats.distances import TYPES
from strategies import costs

COSTS = gb.Costs("1 2 3 4 5 6")
LAYOUTS = {
    "FULL_MATRIX": "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0",
    "UPPER_ROW": "1 2 3 4 5 6",
    "LOWER_ROW": "1 2 4 3 5 6",
    "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
    "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
    "UPPER_COL": "1 2 4 3 5 6",
    "LOWER_COL": "1 2 3 4 5 6",
    "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
    "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
}
SQUARE = "0 1 2 3\n1 0 4 5\n2 4 0 6\n3 5 6 0\n"


def explicit(layout="UPPER_ROW", n=4, values=None):
    head = f"NAME: a\nTYPE: TSP\nDIMENSION: {n}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
    return f"{head}EDGE_WEIGHT_SECTION\n{values or LAYOUTS[layout]}\nEOF\n"


def coordinates(kind, *places):
    rows = "".join(f"{i} {place}\n" for i, place in enumerate(places, 1))
    return f"TYPE : TSP\nDIMENSION : {len(places)}\nEDGE_WEIGHT_TYPE : {kind}\nNODE_COORD_SECTION\n{rows}"


remarks = []


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("files") / "in.tsp"

    def read(content, **options):
        remarks.clear()
        path.write_text(content, "utf-8")
        return instances.read(str(path), remarks.append, **options)

    return read


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout(read, layout):
    assert read(explicit(layout)) == ("a", COSTS)


# Worked out from the specification's formulas.
DISTANCES = [
    ("EUC_2D", "0 0", "1.5 2", 3),
    ("EUC_2D", "0 0", "1 1", 1),
    ("EUC_3D", "0 0 0", "2 3 6", 7),
    ("CEIL_2D", "0 0", "1 1", 2),
    ("CEIL_2D", "0 0", "3 4", 5),
    ("MAN_2D", "0 0", "1.25 -1.25", 3),
    ("MAN_3D", "0 0 0", "1 2 3", 6),
    ("MAX_2D", "0 0", "2.5 -1", 3),
    ("MAX_3D", "0 0 0", "1 2 -7", 7),
    ("ATT", "0 0", "10 0", 4),
    ("ATT", "0 0", "30 10", 10),
    ("GEO", "0 0", "0 0.59", 110),
    ("GEO", "-1.30 0", "1.30 0", 334),
    ("GEOM", "0 0", "0.5 0", 55662),
    ("XRAY1", "350 0 0", "10 5 5", 2000),
    ("XRAY2", "0 0 0", "1 3 1", 200),
]


@pytest.mark.parametrize(("kind", "a", "b", "distance"), DISTANCES)
def test_each_coordinate_type(read, kind, a, b, distance):
    assert read(coordinates(kind, a, b, a)).costs[0, 1] == distance
    assert set(TYPES) == {case[0] for case in DISTANCES}


@pytest.mark.parametrize(
    "content",
    [
        explicit().lower(),
        explicit().replace(": ", ":").replace("SECTION", "SECTION:").replace("\nEOF\n", ""),
        explicit().replace(": ", " : ").replace("TSP", "TSP (M. Example)").replace("3 4", "3\n\n  4"),
        explicit().replace("EOF", "DISPLAY_DATA_SECTION\n1 0 0\n2 0 1\n3 1 1\n4 1 0"),
        "Exported on Monday\n" + explicit().replace("\n", "\r\n"),
        "D;note;C;B;A;city\n3;x;2;1;0;A\n5;x;4;0;1;B\n6;x;0;4;2;C\n0;x;6;5;3;D",
        "name,A,B,C,D\n"
        + "".join(f"{c} town,{row}\n" for c, row in zip("ABCD", SQUARE.replace(" ", ",").split(), strict=True)),
        ",0,1,2,3\n" + "".join(f"{i},{row}\n" for i, row in enumerate(SQUARE.replace(" ", ",").split())),
    ],
)
def test_however_it_was_saved(read, content):
    assert read(content).costs == COSTS


@pytest.mark.parametrize("content", [SQUARE, f"4\n{SQUARE}", SQUARE.replace(" ", ",0;")])
def test_a_first_row_that_counts_up_is_a_node_if_the_user_says_so(read, content):
    assert read(content, labels="none").costs == COSTS


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        *((explicit().replace("TSP", kind), f"line 2: the problem type is {kind}") for kind in ("ATSP", "CVRP", "HCP")),
        (explicit(n=10**9), "line 3: 1000000000 nodes are past the limit"),
        (explicit(n=5), "line 7: UPPER_ROW for 5 nodes has 10 values, but the file has 6"),
        (explicit(n=3), "line 7: UPPER_ROW for 3 nodes has 3 values, but the file has 6"),
        (explicit(values="1 2 3\n4 -5 6"), "line 8: the distance -5 is negative"),
        (explicit(values="1 2 3 4 5 1e999999999"), "line 7: the exponent"),
        (explicit().replace("DIMENSION: 4\n", ""), "without its DIMENSION"),
        (explicit().replace("EOF", "FIXED_EDGES_SECTION"), "line 8: FIXED_EDGES_SECTION makes this another problem"),
        (coordinates("SPECIAL", "0 0"), "line 2: an instance has at least 3 nodes"),
        (coordinates("SPECIAL", *["0 0"] * 3), "line 3: EDGE_WEIGHT_TYPE SPECIAL is not supported"),
        (coordinates("EUC_2D", "0 0", "1", "2 2"), "line 6: DIMENSION is 3"),
        (coordinates("EUC_2D", *["0 0"] * 3).replace("\n3 ", "\n2 "), "line 7: node 2 is repeated"),
        (SQUARE.replace("1", "9").replace("6 0", "7 0"), "line 4: the matrix is asymmetric: row 4, column 3 has 7"),
        (SQUARE.replace("0 6", "0"), "line 3: this row has 3 cells, but the other rows have 4"),
        (SQUARE.replace("1", "9").replace("0 4", "0 NaN"), "line 2: 'NaN' is no number"),
        ("some words", "in no form that gb reads"),
    ],
    ids=lambda value: value[-30:],
)
def test_bad_input_names_the_line_and_the_cause(read, content, cause):
    with pytest.raises(gb.InputError, match=r"in\.tsp, line") as error:
        read(content)
    assert cause in str(error.value)


@budget(1)
@given(st.integers(3, 8).flatmap(lambda n: costs(n, max_cost=10**25)), st.text())
def test_the_writer_round_trips_whatever_the_name(read, c, name):
    assert read("".join(tsplib.written(name, c, name))).costs == c


FIVE = [[0, 12, 10, 19, 8], [12, 0, 3, 7, 6], [10, 3, 0, 9, 4], [19, 7, 9, 0, 11], [8, 6, 4, 11, 0]]


def framed(corner, top, left=None, separator=",", rows=FIVE):
    head = [[*([] if corner is None else [corner]), *top]] if top else []
    body = [[*([] if left is None else [left[i]]), *row] for i, row in enumerate(rows)]
    return "".join(separator.join(map(str, row)) + "\n" for row in head + body)


ONE_UP, NAMES, CODES = range(1, 6), [f'"New {c}"' for c in "ABCDE"], [310, 101, 520, 205, 412]
SQUARES = {
    **{f"corner {c!r}": framed(c, CODES, CODES) for c in ("", "id", "from/to", None)},
    "decimals as labels": framed("km", *[[code / 4 for code in CODES]] * 2),
    "some labels are words": framed("id", *[[*CODES[:4], "depot"]] * 2),
    "labels from 1": framed("node", ONE_UP, ONE_UP, "\t"),
    "R write.table": framed(None, [f'"V{i}"' for i in ONE_UP], [f'"{i}"' for i in ONE_UP], " "),
    "R print": framed(None, [f"[,{i}]" for i in ONE_UP], [f"[{i},]" for i in ONE_UP], " "),
    "quoted names": framed(None, NAMES, NAMES, " "),
    "other names on the left": framed("id", "ABCDE", CODES),
    "pandas without the index": framed(None, range(5)),
    "pandas without the header": framed(None, None, range(5)),
    "pandas twice round": framed("Unnamed: 0.1,Unnamed: 0", range(5), [f"{i},{i}" for i in range(5)]),
    "a title in padded cells": "Distances,,,,,\nMade on 3 March 2025,,,,,\n" + framed("id", CODES, CODES),
    "names on top": framed(None, "ABCDE", separator=";"),
    "an empty diagonal": framed("", "ABCDE", "ABCDE", rows=[[value or "" for value in row] for row in FIVE]),
    "a large diagonal": framed(None, None, rows=[[value or 9999 for value in row] for row in FIVE]),
    "totals": framed("", [*"ABCDE", "Total"], [*"ABCDE", "Total"], rows=[[*row, sum(row)] for row in [*FIVE, [9] * 5]]),
    "a note below": framed(None, None, separator=" ") + "Source: a survey",
    "json": str(FIVE),
    "json with null in the corner": json.dumps([[None, *FIVE[0][1:]], *FIVE[1:]]),
    "json, indented": json.dumps({"name": "five", "matrix": FIVE, "xy": [[1, 2]]}, indent=1),
    "json by names": json.dumps(
        {a: dict(zip("ABCDE", row, strict=True)) for a, row in zip("ABCDE", FIVE, strict=True)}
    ),
    "numpy": str(np.array(FIVE, float)),
    "numpy repr": repr(np.array(FIVE)),
    "markdown": "".join(f"| {row} |\n" for row in framed("", "ABCDE", "ABCDE", " | ").splitlines()),
}


@pytest.mark.parametrize("name", SQUARES)
def test_what_common_tools_write(read, name):
    assert (read(SQUARES[name]).costs, remarks) == (gb.Costs("12 10 19 8 3 7 6 9 4 11"), [])


@pytest.mark.parametrize(("corner", "labels"), [(0, ONE_UP), (0, range(5)), (0, sorted(CODES)), (5, CODES)])
def test_two_readings_are_refused_by_name_and_the_option_decides(read, corner, labels):
    content = framed(corner, labels, labels)
    with pytest.raises(
        gb.InputError, match=r"5 nodes with labels .* or 6 nodes with none: .*--labels both or --labels none"
    ):
        read(content)
    assert [read(content, labels=where, zero="distance").costs.n for where in ("both", "none")] == [5, 6]


@budget(1)
@given(st.integers(3, 7).flatmap(lambda n: costs(n, max_cost=9)), st.sampled_from(["", "id", None]), st.integers(0, 1))
def test_no_matrix_is_misread(read, c, corner, first):
    rows, labels = c.matrix()[0].tolist(), range(first, c.n + first)
    assert read(framed(corner, labels, labels, rows=rows), zero="distance").costs == c
    try:
        outcome = read(framed(None, None, rows=rows), zero="distance").costs == c
    except gb.InputError as error:
        outcome = "--labels none" in str(error)
    assert outcome


PLACES = [(0, 0), (30, 0), (30, 40), (15, 40), (0, 40)]


@pytest.mark.parametrize(
    "content",
    [
        framed(None, None, rows=PLACES, separator=" "),
        framed(None, None, ONE_UP, " ", PLACES),
        framed("", range(2), range(5), rows=PLACES),
        framed('""', ['"x"', '"y"'], NAMES, rows=PLACES),
        framed("Y", ["note", "X"], rows=[(y, "a b", x) for x, y in PLACES], separator=";"),
        json.dumps(PLACES),
        json.dumps([{"x": x, "y": y} for x, y in PLACES]),
    ],
)
def test_coordinates_in_a_table(read, content):
    assert gb.tsp(read(content, distance="EUC_2D").costs).cost == 140
    with pytest.raises(gb.InputError, match=r"table of coordinates.*--distance EUC_2D"):
        read(content)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (framed(None, None, rows=[row[: i + 1] for i, row in enumerate(FIVE)]), "a triangle, not a square"),
        (framed(None, None, rows=FIVE[:4]), "not square: it has 4 rows of 5 values"),
        (framed(None, None).replace("19", "19.001", 1), "asymmetric"),
        ('{"a": [[1]], "b": [[2]]}', "one list of lists, but it has a, b"),
        ('{"matrix": [[0, 1],\n[1, 0', "line 2: the JSON is damaged or cut off"),
    ],
)
def test_a_refusal_names_the_cause(read, content, cause):
    with pytest.raises(gb.InputError, match=cause):
        read(content)


@pytest.mark.parametrize("kind", ["EUC_2D", "MAN_2D", "MAX_2D"])
def test_a_tie_falls_as_it_does_in_doubles(read, kind):
    assert read(coordinates(kind, "100.01 0", "128.51 0", "0 0")).costs[0, 1] == 28


def test_the_python_functions_warn_where_the_command_remarks(tmp_path):
    with pytest.warns(UserWarning, match="differ by a rounding error"):
        gb.read_instance(SAMPLES / "cases/float-asymmetry.txt")
    with pytest.warns(UserWarning, match="multiplied by 2"):
        gb.write_instance(tmp_path / "a.tsp.gz", gb.Costs("1/2 1 1"))
    assert gb.read_instance(tmp_path / "a.tsp.gz") == gb.Costs("1 2 2")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (framed(None, None, rows=FIVE[:-1]), {}),
        (json.dumps([[0, None, *FIVE[0][2:]], *FIVE[1:]]), {}),
        *(
            (framed(None, top, rows=[*PLACES[:at], (bad, 0), *PLACES[at:]]), {"distance": "EUC_2D"})
            for top in (None, "xy")
            for at in (0, 5)
            for bad in ("NaN", "#N/A", "about 3")
        ),
    ],
)
def test_a_damaged_row_is_never_dropped_in_silence(read, content, options):
    with pytest.raises(gb.InputError, match="line"):
        read(content, **options)


def test_a_lost_row_under_names_is_refused_and_a_total_is_no_place(read):
    with pytest.raises(gb.InputError, match="4 rows of 5 values"):
        read(framed("", "ABCDE", "BCDE", rows=FIVE[1:]))
    assert read(framed("name", "xy", [*"ABCDE", "Total"], rows=[*PLACES, (75, 120)]), distance="EUC_2D").costs.n == 5
