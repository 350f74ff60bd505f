import json
from fractions import Fraction as F

import pytest
from helpers import SAMPLES, budget
from hypothesis import given, strategies as st

import gb
from gb import read_counterexample as load
from gb.report import codec
from strategies import costs, metrics, points, successors, walks

pytestmark = pytest.mark.gb_unreported
LEAVES = (
    st.none() | st.booleans() | st.integers() | st.fractions() | st.text() | st.binary() | st.floats(allow_nan=False)
)
LEAVES |= successors(max_moves=1) | points(max_nodes=7) | metrics(4) | costs(3) | walks(4)
SAMPLE = (SAMPLES / "counterexample-v1.json").read_text("utf-8")


def nested(inner):
    return st.lists(inner, max_size=3) | st.tuples(inner, inner) | st.dictionaries(LEAVES, inner, max_size=2)


@budget(2)
@given(st.recursive(LEAVES, nested, max_leaves=4))
def test_inputs_come_back_exactly(value):
    assert repr(codec.decode(json.loads(json.dumps(codec.encode(value))))) == repr(value)


def test_the_sample_with_a_swept_edge_opens_whole():
    case = load(SAMPLES / "counterexample-v1-swept.json")
    (x, edge), (costs,) = case.inputs.values(), case.values.values()
    assert (case.kind, x[edge], F(case.left)) == ("refuted", 1, F(gb.cheapest_walk(costs).cost) / costs.dot(x))


def test_a_version_1_file_replays_until_it_holds(run, tmp_path):
    result = run("replay", SAMPLES / "counterexample-v1.json")
    assert (result.status, "It still fails." in result.out) == (1, True)
    data = json.loads(SAMPLE)
    data["arguments"][2] = codec.encode(F(4, 3))
    (tmp_path / "c.json").write_text(json.dumps(data))
    assert run("replay", "c.json").status == 0


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2}, "unknown version 2"),
        ({"format": "other"}, "no gb counterexample"),
        ({"arguments": [{"Vertex": "__import__('os').mkdir('ran')"}]}, "is not exact"),
        ({"arguments": [{"eval": "1"}]}, "no known type"),
        ({"arguments": [{"Fraction": "1e999999999"}]}, "is not exact"),
        ({"arguments": [{"Vertex": "1 1 1/2"}]}, "has degree"),
        ({"arguments": [{"Costs": "0-999999999:1"}]}, "past the limit"),
        ({"arguments": []}, "do not fit metric_bound"),
        ({"arguments": 7}, "the field arguments is missing or damaged"),
        ({"inputs": {"x": {"unsaved": "<thing>"}}}, "cannot be saved"),
        ({"statement": "os.system"}, "is not here"),
        ({"statement": "", "inputs": {"x": None}, "test": "../evil.py::test"}, "is not here"),
        ({"statement": "", "inputs": {"x": None}, "test": "evil.py::test"}, "could not run"),
    ],
)
def test_a_damaged_file_exits_2_and_runs_nothing(run, tmp_path, change, cause):
    (tmp_path / "evil.py").write_text("import os; os.mkdir('ran')")
    (tmp_path / "c.json").write_text(json.dumps(json.loads(SAMPLE) | change, indent=1))
    result = run("replay", "c.json")
    assert (result.status, cause in result.err, (tmp_path / "ran").exists()) == (2, True, False)


@budget(1)
@given(st.integers(0, len(SAMPLE.rstrip()) - 1))
def test_a_file_that_is_cut_off_names_its_line(tmp_path_factory, length):
    (path := tmp_path_factory.getbasetemp() / "cut.json").write_text(SAMPLE[:length], "utf-8")
    with pytest.raises(gb.InputError, match=r"cut\.json, line \d+: the file is damaged"):
        load(path)
