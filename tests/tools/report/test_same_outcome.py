"""Each test has the same outcome and the same side effects with the plugin, without it, and with any workers."""

import json
import os
import re
import shutil
import signal
import sys
from fractions import Fraction as F
from pathlib import Path
from xml.etree import ElementTree

import pytest
from helpers import HAS_SUBTESTS, SAMPLES, drawn, reach, started, wait_for
from hypothesis import strategies as st

import gb
from gb import read_counterexample as load

pytestmark = [pytest.mark.system, pytest.mark.gb_unreported]
COUNTS_ASSERTS = sys.version_info >= (3, 12)

# Hypothesis draws constants from the modules that are loaded, so each run loads them all.
FIXTURES = """
import importlib, pkgutil
for module in pkgutil.walk_packages(gb.__path__, "gb."):
    importlib.import_module(module.name)
from unittest import mock
from zlib import crc32
from hypothesis import HealthCheck

@pytest.fixture
def log(request):
    lines = []
    yield lines
    with open(request.node.name + ".log", "a") as file:
        print(*lines, "torn down", sep="\\n", file=file)
    assert "late" not in lines

def cyclic(x):
    root = {"x": x, "children": []}
    root["children"].append(root)
    return root

def helper(a, b):
    assert a <= b
    return sorted(locals())

seen = set()
"""
HEADS = [
    "@sweep(max_order=4)\ndef test_NAME(log, x, EXTRA):",
    "@sweep(max_order=4, max_moves=1, pieces=3)\ndef test_NAME(log, x, EXTRA):",
    "@sweep(max_order=4, edge=lambda x: x.one_edges)\ndef test_NAME(log, x, edge, EXTRA):",
    "@SEEDED\n@given(x=ancestors(max_order=4))\ndef test_NAME(log, x, EXTRA):",
    "@SEEDED\n@given(x=ancestors(max_order=4))\n@mock.patch('os.getlogin')\ndef test_NAME(patched, x):\n    log = []",
    "@SEEDED\n@given(t=ancestors(max_order=4).map(cyclic))\ndef test_NAME(log, t, EXTRA):\n    x = t['x']",
    "@SEEDED\n@given(data=st.data())\ndef test_NAME(log, data, EXTRA):\n    x = data.draw(ancestors(max_order=4))",
    "def test_NAME(log, EXTRA):\n    x = gb.catalogue.ancestors(4)[2]",
]
SEEDED = "settings(max_examples=8, derandomize=True, phases=[Phase.generate], suppress_health_check=list(HealthCheck))"
EVENTS = [
    "assert False",
    "x.ordr",
    "pytest.skip()",
    "pytest.xfail()",
    "pytest.fail()",
    "assume(False)",
    "return",
    "log.append('late')",
    "log.append(helper(1, 2))",
    "helper(2, 1)",
    "assert gb.statements.metric_bound(x, gb.opt_ii(x).costs, 1)",
    "gb.decompose(x, 1)",
    "log.append(sys._getframe().f_code.co_names)",
    *["with subtests.test(): assert False"] * HAS_SUBTESTS,
]


@st.composite
def generated_tests(draw):
    """The source of a test in which up to three things happen, each at some of the vertices."""
    head = draw(st.sampled_from(HEADS))
    events = draw(st.lists(st.tuples(st.sampled_from(EVENTS), st.integers(0, 3)), min_size=1, max_size=3))
    body = "".join(f"    if crc32(str(x).encode()) % 4 == {at}:\n        {event}\n" for event, at in events)
    if "pieces" not in head and draw(st.booleans()):  # what `pieces` would promise not to do
        body += "    assert ('NAME', x.n) not in seen\n    seen.add(('NAME', x.n))\n"
    head = head.replace(", EXTRA", ", subtests" * ("subtests" in body)).replace("SEEDED", SEEDED)
    return f"{head}\n    log.append(x)\n{body}"


def test_on_generated_test_files(project, pytester):
    # The tests are drawn first and run together, as three runs of pytest for each one would take too long.
    sources = list(dict.fromkeys(drawn(generated_tests(), 0)))[-reach(dev=48, deep=95) :]
    source = "import sys\n" + FIXTURES + "".join(text.replace("NAME", str(i)) for i, text in enumerate(sources))
    runs = []
    for options in (["-p", "no:gb"], [], ["-n", "3"]):
        result = project(source, "--junitxml=out.xml", "--tb=no", *options)
        cases = ElementTree.parse(pytester.path / "out.xml").iter("testcase")
        outcomes = sorted((case.get("name"), sorted({part.tag for part in case})) for case in cases)
        logs = {path.name: path.read_text() for path in pytester.path.glob("*.log")}
        saved = sorted((case.test, case.kind, case.claim) for case in map(load, result.saved))
        runs.append((outcomes, logs, {name: (row["status"], row["worth"]) for name, row in result.rows.items()}, saved))
        assert "is incomplete" not in result.stdout.str()
        shutil.rmtree(result.reports, ignore_errors=True)
        for name in logs:
            (pytester.path / name).unlink()
    assert runs[0][:2] == runs[1][:2]
    assert runs[1] == runs[2]
    assert {"passed", "failed", "error"} <= {status for status, _ in runs[1][2].values()}


@pytest.mark.parametrize(
    ("name", "passed"),
    [("async_tests", 3), ("cyclic_input", 2), ("helper_locals", 2), ("mock_patch", 2), ("numba_helper", 2)],
)
def test_true_tests_pass(reported, name, passed):
    for package in ("anyio", "pytest_asyncio") * (name == "async_tests"):
        pytest.importorskip(package, reason="the dev extra is not installed")
    result = reported(name)
    result.assert_outcomes(passed=passed)
    assert not [row for row in result.rows.values() if "test_other" in row["id"]]


def test_an_explicit_deadline_is_kept(reported):
    assert "DeadlineExceeded" in reported("explicit_deadline").stdout.str()


@pytest.mark.parametrize(("profile", "ours"), [("max_examples=5", "PASSED"), ("deadline=200", "FAILED")])
def test_only_hypothesiss_own_deadline_is_lifted_and_only_where_gb_is_imported(pytester, monkeypatch, profile, ours):
    monkeypatch.delenv("CI", raising=False)
    slow = "import time\nfrom hypothesis import Phase, given, settings, strategies\n"
    slow += "@settings(max_examples=1, phases=[Phase.generate])\n"
    slow += "@given(strategies.none())\ndef test(_): time.sleep(0.4)\n"
    default = f"settings.register_profile('default', settings.get_profile('default'), {profile})"
    pytester.makeconftest(f"from hypothesis import settings\n{default}\nsettings.load_profile('default')")
    pytester.makepyfile(test_ours="import gb\n" + slow, test_theirs=slow)
    pytester.runpytest_subprocess("-v").stdout.fnmatch_lines([f"*ours*{ours}*", "*theirs*FAILED*"])


def test_a_fixture_runs_once_with_workers(reported, pytester):
    reported("fixture_emptied", "-n", "2").assert_outcomes(passed=1)
    assert [(pytester.path / name).read_text().split() for name in ("rows.txt", "teardowns.log")] == [
        [*"678888"],
        ["6"],
    ]


def test_a_claim_that_keeps_state_is_refuted_with_workers(reported):
    assert reported("shared_state", "-n", "2").rows["test_keys_differ"]["status"] == "failed"


def test_a_pass_says_what_pytest_knows(reported):
    result = reported("held_for_all")
    row = result.rows["test_guard_then_return"]
    assert (row["worth"].startswith("passed on all 6 ancestors of orders 3 to 4"), "held" in row["worth"]) == (
        True,
        False,
    )
    assert (row["asserted"], "line 7 was reached in 1 of 6" in row["worth"]) == (
        (1, True) if COUNTS_ASSERTS else (None, False)
    )


def test_each_failing_test_has_a_row_and_a_filter_keeps_the_total(reported):
    rows = reported("missing_rows").rows
    assert [rows[name]["status"] for name in ("test_target", "test_loop")] == ["error", "failed"]
    assert "1 of 6 families" in rows["test_filter"]["worth"]


def test_a_failure_in_listing_the_choices_refutes_nothing(reported):
    result = reported("no_counterexample")
    assert (result.rows["test_true_claim"]["status"], result.saved) == ("error", [])


def test_a_proved_refusal_and_pytests_own_failures_refute(reported, project, run):
    reported("refutes_nothing")
    result = project("""
@sweep(max_order=3)
def test_raises(x):
    with pytest.raises(gb.InputError):
        gb.decompose(x)

@sweep(max_order=3)
def test_approx(x):
    assert gb.gap_plus(x) == pytest.approx(4 / 3)
""")
    assert [row["worth"].partition(",")[0] for row in result.rows.values()] == ["refuted"] * 4
    assert [run("replay", path).status for path in result.saved] == [1] * 4
    (case,) = (load(path) for path in result.saved if "docs_idiom" in path.name)
    x = case.inputs["x"]
    member, costs = gb.spread(x, case.values["worst costs"], dict.fromkeys(x.one_edges, 20))
    assert (case.left, case.right, gb.tsp(costs).cost > F(5, 4) * costs.dot(member)) == ("4/3", "5/4", True)


def test_a_replay_says_no_more_than_it_ran(reported, pytester, run):
    edge, state = reported("replay").saved
    assert (run("replay", edge).status, run("replay", state).out.splitlines()[-1]) == (1, "It passes when run alone.")
    source = (path := pytester.path / "test_replay_mended.py").read_text()
    for old, new in (("lambda x: x.edges", "lambda x: set(x) - set(x.one_edges)"), ("max_order=3", "4, 4")):
        path.write_text(source.replace(old, new))
        result = run("replay", edge)
        assert (result.status, "range" in result.err) == (2, True)


@pytest.mark.skipif(sys.platform == "win32", reason="it sends signals")
@pytest.mark.parametrize(("ending", "workers"), [("SIGINT", "0"), ("SIGINT", "2"), ("SIGKILL", "0")])
def test_a_case_that_is_still_shrinking_is_not_lost(tmp_path, ending, workers):
    shutil.copytree(SAMPLES / "plugin" / "interrupted", tmp_path, dirs_exist_ok=True)
    (reports := tmp_path / "reports").mkdir()
    (reports / "run.json").write_text(last := json.dumps({"format": "gb-run", "version": 1, "rows": []}, indent=1))
    with started(sys.executable, "-m", "pytest", "-n", workers, cwd=tmp_path, start_new_session=True) as process:
        wait_for(lambda: any(reports.glob("counterexamples/*.json")))
        os.killpg(process.pid, getattr(signal, ending))
        process.communicate(timeout=60)
    (saved,) = reports.glob("counterexamples/*.json")
    assert (load(saved).inputs["x"].n > 9, (reports / "previous-run.json").read_text()) == (True, last)
    if ending == "SIGINT":
        data = json.loads((reports / "run.json").read_text())
        assert (data["interrupted"], data["rows"][0]["status"], len(data["counterexamples"])) == (
            True,
            "interrupted",
            1,
        )
    else:
        assert not (reports / "run.json").exists()


def test_an_interrupted_sweep_has_its_count(project):
    result = project("@sweep()\ndef test_it(x):\n    if x.order == 6: raise KeyboardInterrupt")
    assert (result.rows["test_it"]["status"], result.rows["test_it"]["cases"]) == ("interrupted", 50)
    assert "stopped after 50 ancestors" in result.stdout.str()


def test_a_saved_case_holds_no_path_of_the_machine(project, pytester, run):
    (saved,) = project("""
@pytest.mark.parametrize("folder", [__import__("pathlib").Path.cwd() / "data"], ids=["a"])
@given(x=successors())
def test_it(folder, tmp_path_factory, x):
    note(f"in {tmp_path_factory.getbasetemp()}/a and {os.__file__}")
    limit = 99
    if x.n > 7:
        limit = 0
    assert x.n < limit or not folder
""").saved
    folders = (pytester.path.parent, Path(sys.base_prefix) / "lib")
    assert not [folder for folder in folders if str(folder) in saved.read_text()]
    assert not re.findall(r"/\w+/\w+", saved.read_text())
    assert run("replay", saved).status == 1
