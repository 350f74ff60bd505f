"""The commands on the counterexamples that gb has saved."""

import json
from pathlib import Path

import pytest
from helpers import PRISM, SAMPLES

import gb

pytestmark = pytest.mark.gb_unreported
X, Y = gb.three_path(), gb.three_path(2, 1, 1)


def case(**fields):
    Path("case.json").write_text(json.dumps({"format": "gb-counterexample", "version": 1, **fields}, indent=1))
    return "case.json"


def on_support(x, cost):
    return {"Costs": str(gb.Costs(dict.fromkeys(x.edges, cost)))}


def test_each_vertex_is_read_once_wherever_it_stands(run):
    x, y, z = ({"Vertex": str(each)} for each in (X, Y, gb.tetrahedron()))
    inputs = {"pair": {"tuple": [x, {"unsaved": "<a # b>"}]}, "Vertex": "a name", "c": {"Metric": "3 4 5"}}
    path = case(inputs=inputs, draws=[y, x], values={"found": {"dict": [["z", z]]}})
    assert list(gb.read_vertices(path)) == [X, Y, gb.tetrahedron()]
    assert [record["gap"] for record in run("gap", case(inputs=inputs), "--json").records] == ["10/9"]
    assert run("convert", path).out == f"{PRISM}\n"


def test_the_instance_is_the_metric_that_refuted_the_claim(run):
    (found,) = run("instance", SAMPLES / "counterexample-v1.json", "--json").records
    assert (found["n"], found["tsp"]) == (15, "14")  # the case's own left side
    (found,) = run("instance", SAMPLES / "counterexample-v1-swept.json", "--json").records
    assert found["ratio"] == "10/9"
    path = case(inputs={"c": {"Metric": "3 4 5"}}, values={"worst costs": on_support(X, 1)})
    assert gb.read_instance(path) == gb.Costs("3 4 5")


@pytest.mark.parametrize(
    ("command", "fields", "cause"),
    [
        ("instance", {"inputs": {"x": {"Vertex": PRISM}}}, "holds no costs"),
        ("instance", {"draws": [{"Metric": "3 4 5"}, {"Metric": "1 1 1"}]}, "holds 2"),
        ("gap", {"inputs": {"c": {"Metric": "3 4 5"}}}, "holds no vertex"),
        ("gap", {"version": 2}, "line 3: the saved case has the unknown version 2"),
        ("gap", {"inputs": {"x": {"Vertex": "1 1 1/2"}}}, "line 6: node 1 has degree 3/2"),
    ],
)
def test_a_case_that_lacks_what_the_command_needs(run, command, fields, cause):
    result = run(command, case(**fields))
    assert result.status == 2
    assert cause in result.err


def test_a_drawing_has_the_costs_of_its_own_vertex_or_else_the_worst(run):
    path = case(inputs={"x": {"Vertex": str(X)}, "y": {"Vertex": str(Y)}, "c": on_support(Y, 77)})
    assert "(77)" in run("draw", path, "--index", 2, "--costs").out
    assert "(77)" not in run("draw", path, "--index", 2).out
    run("draw", path, "--costs", "-o", "x.tex")
    assert "(77)" not in Path("x.tex").read_text()
    assert Path("x.tex").read_text().count("{1/2 (2)}") == 6  # the worst costs are 2 in the triangles, and 1 between
