"""No counterexample is lost, no row overstates, and the plugin's own work stays out of a case."""

import re
import sys
from fractions import Fraction as F

import pytest
from helpers import HEAD

import gb
from gb import read_counterexample as load

pytestmark = [pytest.mark.system, pytest.mark.gb_unreported]


@pytest.mark.parametrize("workers", ["0", "2"])
def test_an_error_in_one_piece_does_not_outrank_a_refutation(reported, workers):
    result = reported("error_and_refutation", "-n", workers)
    (case,) = [case for case in map(load, result.saved) if case.kind == "refuted"]
    assert gb.gap_plus(case.inputs["x"]) > F(10, 9)
    row = result.rows["test_claim"]
    assert (row["status"], row["worth"].startswith("refuted"), "first" in row["worth"]) == ("failed", True, False)
    assert "gb counterexample" in result.stdout.str()


@pytest.mark.parametrize(("options", "is_first"), [([], True), (["-k", "piece2"], False), (["-x"], False)])
def test_a_row_says_first_only_if_all_earlier_cases_ran(project, options, is_first):
    result = project("@sweep(max_order=5, pieces=3)\ndef test_it(x): assert x.order < 5", *options)
    assert ("first" in result.rows["test_it"]["worth"], len(result.saved)) == (is_first, 1)


def test_a_piece_that_tried_nothing_is_skipped(reported, project):
    result = reported("vacuous_pieces")
    result.assert_outcomes(failed=1, skipped=2)
    assert result.rows["test_pieces"]["status"] == "unchecked"
    result = project("@sweep(max_order=3, pieces=4)\ndef test_few(x): assert x.n == 6", "test_mine.py")
    result.assert_outcomes(passed=1, skipped=3)
    assert (result.rows["test_few"]["status"], "passed on the 1" in result.rows["test_few"]["worth"]) == (
        "passed",
        True,
    )


@pytest.mark.skipif(sys.platform == "win32", reason="it sends signals")
@pytest.mark.parametrize("test", ["test_ints", "test_nested"])
def test_ctrl_c_during_shrinking_keeps_the_case(reported, monkeypatch, run, test):
    monkeypatch.setenv("STOP", "1")
    result = reported("ctrl_c", "-k", test)
    (saved,) = result.saved
    assert (result.rows[test]["status"], load(saved).kind) == ("interrupted", "refuted")
    assert "k" in load(saved).inputs | load(saved).inner.get("inputs", {})
    monkeypatch.delenv("STOP")
    assert run("replay", saved).status == 1


def test_copying_an_input_does_not_count_toward_the_deadline(project):
    """A key that is slow to hash makes the input slow to copy, on any machine."""
    body = """
import time
class Slow:
    def __hash__(self):
        time.sleep(1.5)
        return 0
TABLE = {Slow(): [0, 1]}
@settings(deadline=1000, max_examples=1, database=None)
@given(st.just(TABLE), st.data())
def test_it(table, data):
    assert gb.Costs([1, 1, 1]).n > len(data.draw(st.just(table)))
"""
    project(body).assert_outcomes(passed=1)


@pytest.mark.parametrize("decorator", ["@given(st.integers(1, 9))", "@sweep(max_order=3)"])
def test_a_traceback_has_only_the_lines_of_the_test(project, decorator):
    shown = project(f"{decorator}\ndef test_it(x): assert not (gb.three_path() and x)", "--tb=short").stdout.str()
    assert set(re.findall(r"^(\S+\.py):\d+: in ", shown, re.M)) == {"test_mine.py"}


def test_an_explanation_has_no_line_of_the_plugin(project):
    body = """
@settings(verbosity=__import__("hypothesis").Verbosity.verbose, derandomize=True)
@given(st.integers(1, 9), st.data())
def test_it(k, data):
    x = gb.three_path(k, k, k)
    assert gb.statements.max_edges(x)
    if gb.gap_plus(x) > Fraction(6, 5):
        k += data.draw(st.integers(0, 3))
    assert gb.gap_plus(x) <= Fraction(6, 5)
"""
    runs = [project(body, "--show-capture=no", *options).stdout.str() for options in ([], ["-p", "no:gb"])]
    if "Explanation" not in runs[1]:
        pytest.skip("this Hypothesis explains no failure on this Python")
    watched, alone = (set(re.findall(r"^E +(\S+\.py):\d+$", out, re.M)) for out in runs)
    assert watched == alone != set()


def test_a_replay_refuses_a_test_that_returns_its_claim(project, pytester, run):
    source = "@sweep(max_order=3)\ndef test_it(x):\n    assert x.n < 0"
    (saved,) = project(source).saved
    (pytester.path / "test_mine.py").write_text(HEAD + source.replace("assert", "return"))
    result = run("replay", saved)
    assert (result.status, "It passes" in result.out) == (1, False)
