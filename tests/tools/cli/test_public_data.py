"""Other people's files, from the folder that GB_PUBLIC_DATA names."""

import csv
from fractions import Fraction as F

import pytest
from helpers import PAPER_ORDERS

import gb

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("k", "count"), [(3, 1), (4, 5), (5, 44), (6, 715)])
def test_gap_plus_equals_the_authors_to_six_decimals(public, k, count):
    rows = list(csv.DictReader((public / f"ancestors/GBe_on_ancestors_{k}.csv").read_text().splitlines()))
    assert len(rows) == count
    assert [round(gb.gap_plus(gb.Vertex(row["x0"])), 6) for row in rows] == [F(row["gapII"]) for row in rows]


@pytest.mark.parametrize("k", PAPER_ORDERS)
def test_the_authors_ancestors_are_ours_but_for_one(run, public, k):
    paths = sorted(public.glob(f"ancestors/*_{k}.csv"))
    assert len(paths) >= 2
    for path in paths:
        (found,) = run("audit", path, "--k", k, "--json").records
        assert (found["duplicates"], found["invalid"]) == ([], [])
        assert [gb.Vertex(line).n for line in found["missing"]] == [11] * (k == 6 and "new" not in path.name)


def test_the_authors_list_is_proved_and_called_incomplete(run, public):
    result = run("prove", "--from", public / "ancestors/ancestors_6.csv", "--json")
    assert (result.status, result.records[0]["proved"], result.records[0]["complete"]) == (0, 715, False)


@pytest.mark.parametrize(("n", "count"), [(6, 1), (7, 2), (8, 12), (9, 55), (10, 461), (11, 4971)])
def test_the_published_vertices_are_ours_but_for_one(run, public, geng, n, count):
    (found,) = run("audit", public / f"vertices/vertices_{n}.txt", "--n", n, "--json").records
    assert (found["classes"], found["duplicates"], found["invalid"]) == (count, [], [])
    assert [gb.Vertex(line).order for line in found["missing"]] == [6] * (n == 11)


@pytest.mark.parametrize(("n", "largest"), [(6, "10/9"), (7, "9/8"), (8, "8/7"), (9, "7/6"), (10, "20/17")])
def test_the_largest_gap(run, public, n, largest):
    assert max(F(r["gap"]) for r in run("gap", public / f"vertices/vertices_{n}.txt", "--json").records) == F(largest)


def test_the_point_that_violates_a_cut(run, public):
    result = run("gap", public / "points/violates_a_cut.txt")
    assert result.status == 2
    assert "line 1: the cut around nodes {1, 6, 12, 13} has weight 1" in result.err


@pytest.mark.parametrize(
    ("name", "expected"),
    {
        "10001_hard": [10, "1000", "867", True],
        "12290_hard": [12, "1000", "859", True],
        "20181_hard": [20, "1000", "805", True],
        "att48": [48, "10628", "10604", True],
        "bayg29": [29, "1610", "1608", True],
        "bays29": [29, "2020", "4027/2", False],
        "berlin52": [52, "7542", "7542", False],
        "burma14": [14, "3323", "3323", True],
        "dantzig42": [42, "699", "697", False],
        "gr17": [17, "2085", "2085", False],
    }.items(),
)
def test_tsplib(run, public, name, expected):
    (found,) = run("instance", public / f"tsplib/{name}.tsp", "--json").records
    assert [found[key] for key in ("n", "tsp", "sep", "metric")] == expected
    assert F(found["ratio"]) <= F(found["bound"]) if found["metric"] else found["bound"] is None
