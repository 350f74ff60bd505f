"""Small inputs in the forms that common tools write, each with its right answer."""

import time
from pathlib import Path

import pytest
from helpers import SAMPLES
from places import planted, replaced_by

pytestmark = pytest.mark.gb_unreported
CASES = SAMPLES / "cases"


@pytest.mark.parametrize(
    ("arguments", "n", "tsp", "remark"),
    [
        ("numeric-labels.csv", 5, "39", ""),
        ("pandas-round-trip.csv", 5, "39", ""),
        ("half-tie.tsp", 3, "232", ""),
        ("r-write-csv.csv", 5, "39", ""),
        ("nested-lists.json", 5, "39", ""),
        ("float-asymmetry.txt", 5, "39/10", "line 3: mirror entries differ by a rounding error"),
        ("coordinates.csv --distance EUC_2D", 5, "140", ""),
    ],
)
def test_instances(run, arguments, n, tsp, remark):
    name, *options = arguments.split()
    result = run("instance", CASES / name, *options, "--json")
    assert (result.status, result.records[0]["n"], result.records[0]["tsp"]) == (0, n, tsp)
    assert (remark in result.err, bool(result.err)) == (True, bool(remark))


def test_coordinates_need_their_distance(run):
    result = run("instance", CASES / "coordinates.csv")
    assert (result.status, "a table of coordinates" in result.err, "--distance" in result.err) == (2, True, True)


@pytest.mark.parametrize("name", ["solver-solution.sol", "networkx.edgelist", "x-as-matrix.txt"])
def test_lp_solutions(run, name):
    assert [found["gap"] for found in run("gap", CASES / name, "--json").records] == ["10/9"]


def test_an_audit_takes_the_tour_once_and_reads_certificates(run):
    assert run("audit", CASES / "with-the-tour.txt", "--n", "6").status == 0
    Path("twice.txt").write_text((CASES / "with-the-tour.txt").read_text() * 2)
    assert len(run("audit", "twice.txt", "--n", "6", "--json").records[0]["duplicates"]) == 2
    run("prove", "--k", "4", "--method", "gb", "--certificates", "c.gz")
    assert run("audit", "c.gz", "--k", "4").status == 0


@pytest.mark.slow
@pytest.mark.parametrize(("stage", "n"), [("the reader of instances", None), ("the subtour LP of a search", 5)])
def test_the_time_limit_stops_a_stage_that_never_looks_at_the_clock(run, stage, n):
    with planted(stage, replaced_by(lambda *_, **__: time.sleep(600))):
        result = run("instance", CASES / "numeric-labels.csv", "--time-limit", "0.5", "--json")
    assert (result.status, result.records[0]["n"], result.records[0]["sep"]) == (1, n, None)
