import csv
import gzip
import json
import shutil
import subprocess
import sys
from fractions import Fraction as F
from pathlib import Path
from random import Random
from xml.etree import ElementTree

import pytest
from helpers import GB, PRISM, SAMPLES

import gb
from gb.formats.vertex_lists import triangle
from gb.polytope.named import figure_1

pytestmark = pytest.mark.gb_unreported
SLOW = pytest.mark.slow


def save(content, name="in.txt"):
    Path(name).write_text(content, "utf-8")
    return name


@pytest.mark.parametrize("method", ["gb", pytest.param("limit", marks=SLOW)])
def test_prove_and_check(run, method):
    result = run("prove", "--k", "3-5", "--method", method, "--certificates", "c.xz", "--json")
    assert result.status == 0
    assert [(r["k"], r["ancestors"], r["proved"], r["bound"], r["complete"]) for r in result.records] == [
        (k, count, count, "4/3", True) for k, count in ((3, 1), (4, 5), (5, 44))
    ]
    assert result.records[2]["by_nodes"] == {"8": 4, "9": 14, "10": 26}
    assert run("check", "c.xz", "--json").records == [{"checked": 50, "bound": "4/3"}]
    assert [path.name for path in Path().iterdir()] == ["c.xz"]


@SLOW
def test_prove_prints_the_papers_table_beside_ours(run):
    assert ["6", "716", "716", "4/3", "yes", "715", "4/3"] in [line.split() for line in run("prove").out.splitlines()]


@SLOW
def test_order_eight_needs_no_geng_and_order_nine_says_how_to_get_it(run, monkeypatch):
    monkeypatch.setenv("PATH", "")
    (record,) = run("prove", "--k", "7", "--json").records
    assert (record["proved"], record["complete"]) == (19386, True)
    assert run("prove", "--k", "8", "--nodes", "16", "--shard", "0/16", "--json").records[0]["proved"] > 0
    for command in ("prove", "verify", "ancestors"):
        result = run(command, "--k", "9")
        assert (result.status, "apt install nauty" in result.err) == (2, True)


@pytest.mark.parametrize("method", ["gb", pytest.param("limit", marks=SLOW)])
@pytest.mark.slow
def test_a_low_bound_is_refuted_with_files_that_show_it(run, method):
    result = run("prove", "--k", "4", "--method", method, "--bound", "5/4", "--json")
    (family,) = result.records[0]["unproved"]
    assert (result.status, result.records[0]["proved"], family["supremum"]) == (1, 4, "4/3")
    assert family["vertex"] in result.err
    saved, _, instance, certificate = family["files"]
    assert run("replay", saved).status == 1
    assert F(run("instance", instance, "--json").records[0]["ratio"]) >= F(family["ratio"]) > F(5, 4)
    assert run("check", certificate).status == 0


@pytest.mark.slow
def test_a_refutation_past_the_limit_gives_lengths_and_costs(run):
    result = run("prove", "--k", "3", "--method", "gb", "--bound", "1.3333")
    assert (result.status, "path lengths" in result.out, "spread evenly" in result.out) == (1, True, True)


def test_prove_from_a_list_counts_families_and_says_what_is_missing(run):
    listed = [*gb.catalogue.ancestors(4)[1:], gb.three_path(), gb.three_path(2, 1, 1)]
    save("\n".join([*map(triangle, listed), "1 1 1"]))
    result = run("prove", "--from", "in.txt", "--method", "gb", "--json")
    assert (result.status, [(r["ancestors"], r["complete"]) for r in result.records]) == (0, [(1, True), (4, False)])
    assert "incomplete. It has 4 of the 5" in run("prove", "--from", "in.txt", "--method", "gb").out


def test_gap(run):
    save(f"{PRISM}\n{triangle(gb.three_path(5, 5, 5))}\n{triangle(figure_1()).replace('1/3', '0.333333')}\n1 1 1")
    result = run("gap", "in.txt", "--json")
    assert [[r[key] for key in ("n", "k", "gap", "gap_plus", "supremum", "recovered")] for r in result.records] == [
        [6, 3, "10/9", "10/9", "4/3", False],
        [18, 3, "26/21", "26/21", "4/3", False],
        [8, 5, "21/19", "21/19", "6/5", True],
        [3, 0, "1", "1", "1", False],
    ]
    assert result.records[0]["gb"] == "4/3"
    assert "line 3: the exact vertex was recovered" in result.err
    assert "10/9 (1.1111)" in run("gap", "in.txt").out


@pytest.mark.parametrize(
    "command",
    [["gap"], ["convert"], ["prove", "--method", "gb", "--from"], pytest.param(["gap", "--jobs", "2"], marks=SLOW)],
)
def test_a_bad_line_loses_no_result_before_it(run, command):
    result = run(*command, save(f"{PRISM}\n1 1\n"), "--json")
    assert (result.status, len(result.records)) == (2, 1)
    assert result.err.splitlines()[-1].startswith("gb: in.txt, line 2: 2 values are no upper triangle")


def test_a_name_stays_text_in_a_spreadsheet_and_in_a_drawing(run):
    name = save(f"{PRISM}\nbad", "=$a^$ & b.txt")
    assert run("gap", name, "--csv", "out.csv").status == 2
    (row,) = csv.DictReader(Path("out.csv").read_text().splitlines())
    assert (row["file"], row["gap_plus"]) == (f"'{name}", "10/9")
    assert run("convert", "out.csv").out == f"{PRISM}\n"
    labels = [node.text for node in ElementTree.fromstring(run("draw", name).out).iter() if node.tag.endswith("text")]
    assert f"{name}, line 1" in labels
    assert (labels.count("1/2"), "1-edge" in labels, "fractional edge" in labels) == (6, True, True)


@pytest.mark.slow
def test_draw_writes_png_and_a_vertex_shows_itself(run):
    assert run("draw", save("1 1 1"), "-o", "x.png").status == 0
    assert Path("x.png").read_bytes().startswith(b"\x89PNG")
    assert ElementTree.fromstring(gb.three_path(30, 2, 40)._repr_svg_()).tag.endswith("svg")


def test_lists_and_their_audit(run):
    lines = run("vertices", "--n", "8").out.splitlines()
    assert run("audit", save("\n".join(lines)), "--n", "8").status == 0
    again = triangle(gb.Vertex(lines[1]).relabel([*range(1, 8), 0]))
    result = run(
        "audit",
        save("\n".join([*lines[1:], again, "1 1 1", PRISM, "1 1/2 1/2 1/2 1/2 1", "1 1"])),
        "--n",
        "8",
        "--json",
    )
    (found,) = result.records
    assert (result.status, found["missing"], found["duplicates"]) == (1, lines[:1], [{"line": 12, "first": 1}])
    assert [each["line"] for each in found["invalid"]] == [13, 14, 15, 16]  # the first is a tour of another size
    run("ancestors", "--k", "5", "--format", "edges", "-o", "a.gz")
    assert run("audit", "a.gz", "--k", "5", "--json").records[0] == {
        "classes": 44,
        "missing": [],
        "duplicates": [],
        "invalid": [],
    }


@pytest.mark.parametrize(
    ("lengths", "ratio"), [([], F(10, 9)), (["--lengths", "2,3,4"], F(37, 31)), (["--lengths", "20"], F(43, 33))]
)
def test_an_exported_metric_reaches_gap_plus(run, lengths, ratio):
    run("export", save(PRISM), *lengths, "-o", "x.tsp")
    (found,) = run("instance", "x.tsp", "--json").records
    assert (F(found["ratio"]), found["metric"], found["k"], found["bound"]) == (ratio, True, 3, "4/3")


def test_no_bound_is_claimed_for_costs_that_are_not_metric(run):
    save("0 1 1 9\n1 0 1 1\n1 1 0 1\n9 1 1 0")
    (found,) = run("instance", "in.txt", "--json").records
    assert (found["tsp"], found["metric"], found["bound"], found["violated_triangle"]) == ("4", False, None, [1, 4, 2])
    assert "d(1,4) = 9 > d(1,2) + d(2,4) = 1 + 1" in run("instance", "in.txt").out
    assert run("instance", "in.txt", "--closure", "--json").records[0]["bound"] == "1"


def cities(n):
    random = Random(n)
    rows = "".join(f"{i + 1} {random.randrange(1000)} {random.randrange(1000)}\n" for i in range(n))
    return save(f"DIMENSION: {n}\nEDGE_WEIGHT_TYPE: CEIL_2D\nNODE_COORD_SECTION\n{rows}")


@pytest.mark.parametrize("n", [40, pytest.param(100, marks=pytest.mark.system)])
@pytest.mark.slow
def test_a_time_limit_gives_bounds_and_no_optimum(run, n):
    cut, whole = run("instance", cities(n), "--time-limit", "0", "--json"), run("instance", "in.txt", "--json")
    assert (cut.status, cut.records[0]["tsp"], cut.records[0]["ratio"], whole.status) == (1, None, None, 0)
    assert F(cut.records[0]["lower"]) < F(whole.records[0]["tsp"]) <= F(cut.records[0]["upper"])


@pytest.mark.slow
def test_plots_and_their_data(run):
    (panel,) = run("plot", "spectrum", "--k", "4", "--json").records
    assert panel == {
        "size": 4,
        "measure": "supremum",
        "exceptions": 0,
        "values": [[11, "6/5", 1], [12, "7/6", 1], [12, "6/5", 2], [12, "4/3", 1]],
    }
    assert "4/3" in Path("spectrum.svg").read_text("utf-8")
    shutil.copy(SAMPLES / "edges-v1.json", "e.json")
    assert (
        run("plot", "edges", "--n", "7", "-o", "e.png", "--reuse", "--json").records
        == run("plot", "edges", "--n", "7", "--json").records
    )


@pytest.mark.parametrize(
    "arguments",
    [
        "prove --k 2",
        "prove --k 6-3",
        "prove --k 11",
        "prove --bound 1/0",
        "prove --bound 1e999999999",
        "prove --shard 3/2",
        "prove --from in.txt --certificates in.txt",
        "prove --k 3 --certificates in.txt/c",
        "gap nothing.txt",
        "gap .",
        "check in.txt",
        "check nothing",
        "replay in.txt",
        "instance in.txt",
        "vertices --n 13",
        "ancestors --k 99",
        "audit in.txt",
        "audit in.txt --k 9",
        "export in.txt --lengths 1,2",
        "export in.txt --lengths 999999999",
        "draw in.txt --index 2",
        "draw in.txt -o x.jpg",
        "draw in.txt --nodes 9",
        "draw in.txt --walk 0,1,2",
        "prove --k 4 --nodes 9",
        "verify --k 11",
        "verify --certificates in.txt",
        "plot edges --n 5",
        "merge . --into m",
    ],
)
def test_bad_usage_exits_2_with_a_message(run, arguments):
    save(PRISM)
    result = run(*arguments.split())
    assert (result.status, result.out, bool(result.err), Path("in.txt").read_text()) == (2, "", True, PRISM)


@SLOW
def test_compressed_standard_input():
    done = subprocess.run([*GB, "gap", "-", "--json"], input=gzip.compress(PRISM.encode()), capture_output=True)
    assert json.loads(done.stdout)["gap"] == "10/9"


@SLOW
def test_importing_gb_loads_no_heavy_module_and_no_catalogue():
    program = "import sys, gb.cli; print(gb.catalogue.stored._ancestors.cache_info().currsize, *sys.modules)"
    loaded, *modules = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert (loaded, {"numba", "matplotlib", "pytest", "dask", "distributed", "hypothesis"} & set(modules)) == (
        "0",
        set(),
    )
