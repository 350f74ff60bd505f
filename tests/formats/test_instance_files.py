import pytest
from helpers import budget
from hypothesis import given
from hypothesis import strategies as st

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
        SQUARE,
        f"4\n{SQUARE}",
        "D;note;C;B;A;city\n3;x;2;1;0;A\n5;x;4;0;1;B\n6;x;0;4;2;C\n0;x;6;5;3;D",
        SQUARE.replace(" ", ",0;"),
        "name,A,B,C,D\n"
        + "".join(f"{c} town,{row}\n" for c, row in zip("ABCD", SQUARE.replace(" ", ",").split(), strict=True)),
        ",0,1,2,3\n" + "".join(f"{i},{row}\n" for i, row in enumerate(SQUARE.replace(" ", ",").split())),
    ],
)
def test_however_it_was_saved(read, content):
    assert read(content).costs == COSTS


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
        (SQUARE.replace("6 0", "7 0"), "line 4: the matrix is asymmetric: row 4, column 3 has 7"),
        (SQUARE.replace("0 6", "0"), "line 3: the matrix has 4 rows, but this one has 3 values"),
        (SQUARE.replace(" ", ",").replace("6", '"6,000"'), "line 3: 6,000 may be thousands or a decimal"),
        (SQUARE.replace("0 4", "0 NaN"), "line 2: 'NaN' is no number"),
        ("some words", "neither a TSPLIB file nor a distance matrix"),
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
