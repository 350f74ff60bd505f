"""Each run tries the cases that earlier runs have saved, so a refuted claim fails until it is mended."""

import json
import shutil
import sys
from fractions import Fraction as F

import pytest
from helpers import SAMPLES

import gb

pytestmark = [pytest.mark.system, pytest.mark.gb_unreported]

# Each test draws only its simplest case once QUICK is set, so then only a saved case can refute it.
KINDS = """
from hypothesis.stateful import RuleBasedStateMachine, rule
LIMIT, QUICK = int(os.environ.get("LIMIT", 7)), "QUICK" in os.environ
few = settings(max_examples=1 if QUICK else 200, derandomize=True)

@few
@given(ancestors(max_order=5, half_integral="NARROW" in os.environ))
def test_drawn(x):
    assert x.is_half_integral or LIMIT > 20

class TestInAClass:
    @pytest.mark.parametrize("extra", [0, 50])
    @few
    @given(st.data())
    def test_data(self, extra, data):
        assert data.draw(ancestors(max_order=3 if "NARROW" in os.environ else 4)).n < LIMIT + extra

@sweep(max_order=3 if "NARROW" in os.environ else 4, pieces=2)
def test_swept(x):
    assert x.n < LIMIT

@few
@given(ancestors(max_order=4))
def test_assumed(x):
    assume(x.n < 7 or "NARROW" not in os.environ)
    assert x.n < LIMIT

def test_inner():
    @few
    @given(ancestors(max_order=3 if "NARROW" in os.environ else 4))
    def each(x):
        assert x.n < LIMIT
    each()

class Moves(RuleBasedStateMachine):
    x = gb.three_path()

    @rule()
    def move(self):
        assume(self.x.n < 6 or "NARROW" not in os.environ)
        self.x = gb.bb_move(self.x, self.x.one_edges[0])
        assert self.x.n < LIMIT + 1

    @rule()
    def rest(self):
        pass

TestMoves = Moves.TestCase
TestMoves.settings = settings(few, stateful_step_count=1 if QUICK else 5)
"""
TESTS = ["test_drawn", "test_data[0]", "test_swept", "test_assumed", "test_inner", "runTest"]


def contents(result):
    return {path.name: path.read_bytes() for path in result.reports.glob("counterexamples/*")}


def saved_items(result, outcome):
    return [line for line in result.stdout.lines if "[saved-" in line and f" {outcome} " in f"{line} " and "%" in line]


def test_each_kind_of_test_fails_until_it_is_mended(project, monkeypatch, run):
    first = project(KINDS)
    files = contents(first)
    assert (len(first.saved), {first.rows[name]["status"] for name in TESTS}) == (6, {"failed"})
    assert {gb.read_counterexample(path).env for path in first.saved} == {"local"}

    monkeypatch.setenv("QUICK", "1")
    edited = project(KINDS.replace("n < LIMIT", "n <= -1 + LIMIT"), "-v", "-n", "2")
    assert (len(saved_items(edited, "FAILED")), {edited.rows[name]["status"] for name in TESTS}) == (6, {"failed"})
    assert edited.rows["test_data[50]"]["status"] == "passed"
    assert "if the test no longer draws this case, delete reports/counterexamples/test_drawn" in edited.stdout.str()
    assert (contents(edited), run("replay", "reports").status, run("report").status) == (files, 1, 1)

    monkeypatch.setenv("NARROW", "1")
    narrowed = project("", "-v")
    assert (narrowed.ret, len(saved_items(narrowed, "SKIPPED")), "warning" in narrowed.stdout.str()) == (0, 6, False)
    assert run("replay", "reports/counterexamples").status == 2

    monkeypatch.delenv("NARROW")
    monkeypatch.setenv("LIMIT", "21")
    mended = project("", "-v")
    assert (mended.ret, len(saved_items(mended, "PASSED")), contents(mended)) == (0, 6, files)
    assert (run("replay", "reports").status, run("report").status) == (0, 0)

    monkeypatch.setenv("LIMIT", "7")
    project("", "test_mine.py::TestInAClass::test_data[0]").assert_outcomes(failed=1, passed=1)


def test_a_run_deletes_no_earlier_case_and_adds_only_a_smaller_one(project):
    source = "@sweep(max_order=5, pieces=2)\ndef test_small(x):\n    assert {}"
    sizes = []
    for claim in ("x.order < 5", "x.n < 7", "x.n != 7 and x.order < 5", "x.n < 6"):
        saved = project(source.format(claim)).saved
        sizes.append(sorted(gb.read_counterexample(path).inputs["x"].n for path in saved))
    assert sizes == [[8], [7, 8], [7, 8], [6, 7, 8]]
    larger = project("@given(successors(min_moves=3).filter(bool))\ndef test_small(x):\n    assert x.n < 6")
    assert (larger.saved, "was not kept" in larger.stdout.str()) == (saved, True)


def test_a_case_outlives_an_edit_of_its_tests_arguments(project):
    """Each edited test draws only the vertex with 6 nodes, so only the saved one with 7 can refute it."""
    project("@given(ancestors(max_order=4))\ndef test_small(x):\n    assert x.n < 7")
    edited = "@settings(max_examples=1)\n@given({})\ndef test_small({}):\n    assert {}"
    for strategies, arguments, claim, outcomes in [
        ("ancestors(max_order=4)", "vertex", "vertex.n < 7", {"failed": 1}),
        ("st.integers(0, 3), ancestors(max_order=4)", "k, vertex", "vertex.n < 7 + k", {"failed": 1}),
        ("ancestors(max_order=4), st.integers(0, 3)", "x, k", "x.n < 8 - k", {"skipped": 1}),
        ("st.integers(0, 3)", "k", "k < 7", {"skipped": 1}),
    ]:
        result = project(edited.format(strategies, arguments, claim))
        result.assert_outcomes(passed=1, **outcomes)
        assert result.rows["test_small"]["status"] == ("failed" if "failed" in outcomes else "unchecked")


def test_two_renamed_arguments_may_have_changed_places(project):
    project("@given(a=st.integers(0, 99), b=st.integers(0, 99))\ndef test_it(a, b):\n    assert a < 50")
    strategies = "@settings(max_examples=1)\n@given(v=st.integers(0, 99), u=st.integers(0, 99))\n"
    assert project(strategies + "def test_it(u, v):\n    assert u < 50").rows["test_it"]["status"] == "unchecked"


OWN_OBJECTS = """
import dataclasses, unittest
from hypothesis.stateful import RuleBasedStateMachine, rule
LIMIT, QUICK = int(os.environ.get("LIMIT", 7)), "QUICK" in os.environ
few = settings(max_examples=1 if QUICK else 200, derandomize=True, database=None)
graphs = ancestors(max_order=5).map(lambda x: x.to_networkx())

@dataclasses.dataclass
class Instance:
    x: gb.Vertex

@few
@given(flag=st.booleans(), instance=st.builds(Instance, ancestors(max_order=5)))
def test_a_dataclass(tmp_path_factory, **drawn):
    assert drawn["instance"].x.n < LIMIT

@few
@given(st.data())
def test_drawn_in_the_body(data):
    assert len(data.draw(graphs)) < LIMIT

class TestUnittest(unittest.TestCase):
    @few
    @given(graphs)
    def test_a_method(self, graph):
        assert len(graph) < LIMIT

def test_inner():
    for room in (50, 0):
        @few
        @given(ancestors(max_order=5))
        def each(old_name):
            assert old_name.n - room < LIMIT
        each()

class Machine(RuleBasedStateMachine):
    @rule(graph=graphs)
    def look(self, graph):
        assert len(graph) < LIMIT

TestMachine = Machine.TestCase
TestMachine.settings = settings(few, stateful_step_count=1)
"""


def test_a_case_that_no_file_can_hold_is_drawn_again(project, monkeypatch, run):
    """With QUICK, each test draws only the vertex with 6 nodes. So only a saved case can refute it."""
    first = project(OWN_OBJECTS)
    assert len(first.saved) == 5

    monkeypatch.setenv("QUICK", "1")
    source = OWN_OBJECTS.replace("< LIMIT", "<= LIMIT - 1").replace("old_name", "new_name")
    edited = project(source.replace("@given(flag", "@given(added=st.integers(), flag"))
    edited.assert_outcomes(failed=5, passed=5)
    assert {row["status"] for row in edited.rows.values()} == {"failed"}
    assert (edited.saved, run("replay", "reports").status) == (first.saved, 1)

    monkeypatch.setenv("LIMIT", "21")
    mended = project("")
    mended.assert_outcomes(skipped=5, passed=5)
    assert {row["status"] for row in mended.rows.values()} == {"unchecked"}


@pytest.mark.parametrize(
    ("source", "old", "new"),
    [
        ("@given(st.integers(0, 255).map(np.uint8))\ndef test_it(k):\n    assert k + k >= k", "", ""),
        (
            "@pytest.mark.parametrize('graph', [nx.star_graph(3)])\n@given(st.integers(0, 99))\n"
            "def test_it(graph, k):\n    assert k < 50 or graph.degree[0] < 3",
            "[nx.star",
            "[nx.path_graph(4), nx.star",
        ),
    ],
    ids=["an integer that overflows", "a graph that has moved in its list"],
)
def test_a_case_is_not_mistaken_for_one_that_looks_like_it(project, source, old, new):
    head = "import networkx as nx, numpy as np\n@settings(max_examples={}, derandomize=True)\n"
    assert len(project(head.format(200) + source).saved) == 1
    assert project(head.format(1) + source.replace(old, new)).parseoutcomes()["failed"] == 1


def test_two_objects_with_one_text_are_two_cases(project):
    source = "@given(st.integers(0, 9).map(lambda k: lambda: k))\ndef test_small(number):\n    assert number() < {}"
    project(source.format(3))
    assert len(project(source.format(5)).saved) == 2


def test_marks_hold_and_other_files_only_get_a_line(project, pytester):
    source = """
@sweep(max_order=3)
def test_marked(x):
    assert x.n < 6

@sweep(max_order=3)
def test_renamed(x):
    assert x.n < 6

@sweep(max_order=3)
def test_other_argument(x):
    assert x.n < 6

@sweep(max_order=3)
def test_error(x):
    x.ordr
"""
    first = project(source)
    (first.reports / "counterexamples" / "cut.json").write_text(first.saved[0].read_text()[:200])
    shutil.copy(SAMPLES / "counterexample-v1.json", first.reports / "counterexamples")
    pytester.makeconftest("""
import pytest
def pytest_collection_modifyitems(items):
    for item in items:
        if item.name == "test_marked":
            item.add_marker(pytest.mark.xfail(strict=True))
""")
    source = source.replace("test_renamed", "test_new_name").replace(
        "argument(x):\n    assert x.n < 6", "argument(y): y"
    )
    result = project(source.replace("x.ordr", "pass"), "-n", "2", "-k", "not new_name")
    result.assert_outcomes(passed=2, xfailed=2, skipped=1)
    result.stdout.fnmatch_lines(
        [
            "not tried: 2 saved cases (1 of the kind error, 1 whose test is gone)*",
            "warning: a saved case was not tried: *cut.json, line *",
            "warning: the saved case test_other_argument-* was not tried: the sweep has [[]'y']*",
        ]
    )
    assert len(result.saved) == 6


@pytest.mark.skipif(sys.platform == "win32", reason="it needs signals")
def test_each_failure_is_saved_under_its_own_kind(project, run):
    result = project(
        """
from strategies import checks
calls = []

@settings(max_examples=10, derandomize=True)
@given(successors(max_order=3, max_moves=2))
def test_flaky(x):
    calls.append(x)
    assert len(calls) != 2

@pytest.mark.timeout(2)
@given(ancestors(max_order=4))
def test_hangs(x):
    time.sleep(10**6 * (x.n > 6))

def test_unread():
    gb.statements.metric_bound(gb.three_path(), gb.opt_ii(gb.three_path()).costs, 1)

def test_read_later():
    verdicts = [gb.statements.at_most(2, 1), gb.statements.at_most(3, 1)]
    assert [bool(verdict) for verdict in verdicts] == [False, False]

def test_large():
    assert gb.gap_plus(gb.three_path(665, 665, 664)) < Fraction(13, 10)

@given(successors(max_order=4))
def test_dies_while_shrinking(x):
    if "FAILED" in os.environ:
        os._exit(1)
    if x.n > 9:
        os.environ["FAILED"] = "1"
    assert x.n <= 9

TestDies = checks(gap=lambda x: os._exit(0), max_order=3)
""",
        *("-n", "2", "-k", "not on_successors"),
    )
    dies = "test_gap_on_each_ancestor"
    assert {name: row["status"] for name, row in result.rows.items()} == {
        "test_flaky": "flaky",
        "test_hangs": "error",
        "test_unread": "failed",
        "metric_bound": "failed",
        "test_read_later": "passed",
        "test_large": "failed",
        "test_dies_while_shrinking": "crashed",
        dies: "crashed",
    }
    paths = {gb.read_counterexample(path).test.rpartition("::")[2]: path for path in result.saved}
    cases = {name: gb.read_counterexample(path) for name, path in paths.items()}
    assert {name: case.kind for name, case in cases.items()} == {
        "test_flaky": "flaky",
        "test_hangs": "timeout",
        "test_unread": "refuted",
        "test_large": "refuted",
        "test_dies_while_shrinking": "refuted",
        dies: "crashed",
    }
    assert (cases["test_hangs"].inputs["x"].n > 6, cases["test_dies_while_shrinking"].inputs["x"].n > 9) == (True, True)
    assert (repr(cases["test_hangs"].inputs["x"]) in result.stdout.str(), len(result.saved)) == (True, 6)
    result.stdout.fnmatch_lines([f"*worker died: gb replay *{paths['test_dies_while_shrinking'].name}"])
    replayed = run("replay", paths[dies], paths["test_flaky"])
    assert (replayed.status, "ends the process" in replayed.out, "It passes" in replayed.out) == (1, True, True)


def test_no_file_holds_a_secret_or_a_path_and_none_of_the_users_is_replaced(project, pytester):
    source = """
from pathlib import Path
SETTINGS = {"bound": 1, "token": "made-" + "up", "data": Path.cwd() / "data.txt"}
TOKEN, LIMITS = SETTINGS["token"], {3: (Fraction(1), 2)}

@pytest.fixture(scope="module")
def settings_():
    return SETTINGS

@pytest.mark.parametrize(("file", "config"), [(__file__, SETTINGS)])
@given(x=ancestors(max_order=3))
def test_bound(settings_, file, config, x):
    note(TOKEN)
    assert not TOKEN or gb.gap_plus(x) <= SETTINGS["bound"] * LIMITS[3][0], TOKEN

@sweep(max_order=3)
def test_error(x):
    raise ValueError(SETTINGS)

@sweep(max_order=3)
def test_fail(x):
    pytest.fail(str(SETTINGS))
"""
    result = project(source)
    written = {path.name: path.read_text() for path in result.reports.rglob("*") if path.is_file()}
    assert [name for name, text in written.items() if "made-up" in text or str(pytester.path.parent) in text] == []
    assert gb.read_counterexample(result.saved[0]).values["LIMITS"] == {3: (F(1), 2)}
    theirs = {"run.json": json.dumps({"rows": []}), "run.html": "<p>mine", "matrix.html": "<p>mine"}
    for name, text in theirs.items():
        (result.reports / name).write_text(text)
    again = project("")
    again.assert_outcomes(failed=5)
    assert {name: (result.reports / name).read_text() for name in theirs} == theirs
    again.stdout.fnmatch_lines(["warning: reports/run.json is not gb's*"])


UNUSUAL = """
import unittest
from hypothesis.stateful import RuleBasedStateMachine, rule, run_state_machine_as_test
LIMIT = int(os.environ.get("LIMIT", 7))
few = settings(max_examples=1 if "QUICK" in os.environ else 200, derandomize=True)

def nodes(k):
    return gb.three_path(1, 1, k).n

@few
@given(st.integers(1, 9))
def test_through_a_helper(k):
    assert nodes(k) < LIMIT

class TestOld(unittest.TestCase):
    @few
    @given(st.integers(1, 9))
    def test_unittest(self, k):
        if nodes(k) >= LIMIT:
            self.fail()

@pytest.mark.parametrize("letters", [frozenset("abcdefg")])
@few
@given(st.sampled_from([len, nodes]), st.integers(1, 9))
def test_a_set_and_a_function(letters, function, k):
    assert function is len or function(k) < LIMIT

class Counter(RuleBasedStateMachine):
    def __init__(self, k):
        super().__init__()
        self.k = k

    @rule(more=st.integers(0, 9))
    def add(self, more):
        assert nodes(self.k + more) < LIMIT

def test_a_factory():
    run_state_machine_as_test(lambda: Counter(1), settings=settings(few, stateful_step_count=1))
"""


def test_unusual_tests_keep_failing_also_under_last_failed(project, monkeypatch, run):
    assert len(project(UNUSUAL).saved) == 4
    project("", "--fixtures")
    assert run("report").status == 1
    monkeypatch.setenv("QUICK", "1")
    project("", "--lf").assert_outcomes(failed=4, passed=4)
    monkeypatch.setenv("LIMIT", "99")
    assert (project("", "-k", "not helper or not saved").parseoutcomes()["passed"], run("report").status) == (7, 0)


def test_each_failure_has_its_own_input_and_an_expected_one_is_none(project):
    result = project("""
@settings(phases=[Phase.explicit])
@example(7)
@example(900)
@given(st.integers())
def test_examples(k):
    double = 2 * k
    assert double < 0

@example(7).xfail()
@given(st.just(0))
def test_expected(k):
    assert k != 7
    gb.gap({"token": "made-" + "up"})

failed = []

@given(st.integers(0, 99))
def test_skipped_while_shrinking(k):
    if failed:
        pytest.skip()
    failed.extend([k] * (k > 9))
    assert k <= 9

def test_read_through_its_checks():
    assert not gb.statements.at_most(2, 1).checks[0].holds

@pytest.mark.timeout(3)
@sweep(max_order=3)
def test_just_in_time(x):
    time.sleep(2.5)
    assert gb.gap_plus(x) < 1

@pytest.mark.timeout(3, method="thread")
@sweep(max_order=3)
def test_thread(x):
    time.sleep(600)
""")
    cases = [gb.read_counterexample(path) for path in result.saved]
    kinds = sorted({(case.test.partition("::")[2], case.kind) for case in cases if "just_in" not in case.test})
    assert kinds == [
        ("test_examples", "refuted"),
        ("test_expected", "error"),
        ("test_skipped_while_shrinking", "refuted"),
        ("test_thread", "timeout"),
    ]
    examples = sorted((case.inputs["k"], case.values["double"]) for case in cases if "examples" in case.test)
    assert examples in ([(7, 14)], [(7, 14), (900, 1800)])  # an older Hypothesis reports both
    assert not [path for path in result.saved if "made-up" in path.read_text()]
