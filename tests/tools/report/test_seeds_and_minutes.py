"""`--gb-seeds` and `--gb-minutes`."""

import pytest

import gb

pytestmark = [pytest.mark.system, pytest.mark.gb_unreported]
DRAWN = """
from hypothesis.stateful import RuleBasedStateMachine, rule

class TestMine:
    @settings(max_examples=10, derandomize=True)
    @given(st.integers(0, 10**9))
    def test_true(self, k):
        with open(f"{os.getpid()}.log", "a") as file:
            print(k, file=file)
        assert gb.statements.at_most(1, 2 + k)

class Idle(RuleBasedStateMachine):
    @rule(x=ancestors(max_order=3))
    def look(self, x):
        assert x.n == 6

TestIdle = Idle.TestCase
TestIdle.settings = settings(max_examples=3, stateful_step_count=2)

@sweep(max_order=3)
def test_swept(x):
    assert x.n == 6

@given(ancestors(max_order=4))
def test_false(x):
    assert x.n == 6
"""


def drawn_numbers(pytester):
    return [set(path.read_text().split()) for path in pytester.path.glob("*.log")]


def test_each_seed_is_an_item_and_all_share_one_row_and_one_case(project, pytester):
    pytester.makepyfile(
        test_other="from hypothesis import given, strategies\n@given(strategies.none())\ndef test(_): pass"
    )
    result = project(DRAWN, "--gb-seeds=4", "-n", "2")
    result.assert_outcomes(passed=4 + 4 + 1 + 1, failed=4)
    assert (result.rows["test_true"]["cases"], len(set.union(*drawn_numbers(pytester))) > 20) == (40, True)
    assert [gb.read_counterexample(path).inputs["x"].n for path in result.saved] == [7]
    assert sorted(result.rows) == ["runTest", "test_false", "test_swept", "test_true"]


def test_a_search_draws_on_in_all_workers_and_then_ends(project, pytester):
    result = project(DRAWN, "--gb-minutes=0.4", "-n", "2", "-k", "true or Idle")
    assert (result.ret, {row["status"] for row in result.rows.values()}) == (0, {"passed"})
    assert [len(numbers) > 10 for numbers in drawn_numbers(pytester)] == [True, True]
    assert result.rows["runTest"]["cases"] > 3
    result.stdout.fnmatch_lines(["* of 0.4 minutes *"])


def test_a_search_does_not_go_on_with_a_refuted_test(project):
    result = project(DRAWN, "--gb-minutes=600", "-k", "false")
    assert (result.parseoutcomes()["failed"], result.rows["test_false"]["status"], len(result.saved)) == (
        1,
        "failed",
        1,
    )


@pytest.mark.parametrize("option", ["--gb-minutes=nan", "--gb-seeds=0"])
def test_a_senseless_amount_is_refused(pytester, option):
    assert pytester.runpytest_inprocess(option).ret == pytest.ExitCode.USAGE_ERROR
