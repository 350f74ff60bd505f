"""The plugin in a user's own project."""

import json
import re
from fractions import Fraction as F
from xml.etree import ElementTree

import pytest
from helpers import HEAD, ROOT

import gb
from gb import read_counterexample as load

pytestmark = [pytest.mark.system, pytest.mark.gb_unreported]
FAILS = """
@given(ancestors())
def test_{name}(x):
    assert x.order < {order}
"""


def test_the_readmes_conjecture_fails_small_and_replays(pytester, run):
    (source,) = re.findall(r"```python\n(# test_conjecture.py\n.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)
    pytester.makepyfile(test_conjecture=source)
    result = pytester.runpytest_subprocess("-n", "2", "--hypothesis-seed=0", "--rootdir", pytester.path, pytester.path)
    saved, swept = sorted(pytester.path.glob("reports/counterexamples/*.json"))
    x, edge = load(swept).inputs.values()
    assert gb.gap_plus(x) == gb.gap_plus(gb.bb_move(x, edge))
    case = load(saved)
    x = case.inputs["x"]
    assert x.n <= 10
    assert (F(case.left), case.relation, case.right) == (gb.gap_plus(x), "<=", "8/7")
    for line in (
        f"left:    {case.left}",
        "right:   8/7",
        f"@example(x=gb.{x!r})",
        "claim:   assert gb.gap_plus(x)",
        "replay:  gb replay ",
    ):
        assert line in result.stdout.str()
    assert "8/7" in "".join(ElementTree.parse(saved.with_suffix(".svg")).getroot().itertext())
    assert run("replay", saved).status == 1
    (pytester.path / "test_conjecture.py").write_text(source.replace("8, 7", "4, 3"))
    assert run("replay", saved).status == 0


def test_the_manuals_true_claims_pass(pytester):
    for page, name in (("testing", "test_high_orders"), ("tutorial", "test_lemmas")):
        (source,) = re.findall(
            rf"```python\n(# {name}.py\n.*?)```", (ROOT / f"docs/{page}.md").read_text("utf-8"), re.S
        )
        pytester.makepyfile(**{name: source})
    pytester.runpytest_subprocess("--hypothesis-seed=0").assert_outcomes(passed=4)


def test_draws_fixtures_classes_examples_and_several_failures_all_replay(project, pytester, run):
    result = project("""
class TestMine:
    @pytest.mark.parametrize("bound", [1])
    @given(data=st.data(), x=ancestors())
    def test_draws(self, bound, tmp_path_factory, data, x):
        assume(x.n)
        note("a note")
        assert gb.statements.metric_bound(x, data.draw(hard_metrics(x)), bound)

@given(ancestors())
@example(gb.tetrahedron())
def test_example(x):
    assert x.n < 12

@given(ancestors(max_order=4))
def test_two(x):
    if x.order == 3:
        raise ValueError("three")
    assert x.order < 4

def test_plain():
    assert gb.statements.metric_bound(gb.three_path(), gb.opt_ii(gb.three_path()).costs, 1)
""")
    result.assert_outcomes(failed=4)
    result.stdout.fnmatch_lines(["claim:   metric_bound: TSP(c) <= bound*", "left:    *", "right:   *"])
    assert [run("replay", path).status for path in result.saved] == [1] * 5
    (pytester.path / "test_mine.py").write_text(HEAD + FAILS.format(name="two", order=3).replace("x", "y"))
    assert run("replay", result.saved[-1]).status == 1
    (pytester.path / "test_mine.py").write_text(HEAD + "@given(st.integers())\ndef test_two(k): assert k == k")
    assert run("replay", result.saved[-1]).status == 2


def test_it_is_silent_where_gb_is_not_used(pytester):
    pytester.makepyfile("from hypothesis import given, strategies as st\n@given(st.integers())\ndef test(i): assert i")
    result = pytester.runpytest_subprocess("-q")
    result.assert_outcomes(failed=1)
    assert " gb " not in result.stdout.str()
    assert not (pytester.path / "reports").exists()


@pytest.mark.parametrize(
    ("ending", "options", "key"),
    [("os._exit(1)", ["-n", "2"], "crashed"), ("raise KeyboardInterrupt", [], "interrupted")],
)
def test_a_crash_loses_no_finished_counterexample(project, pytester, ending, options, key):
    failing = FAILS.format(name="a", order=3) + FAILS.format(name="b", order=4)
    result = project(f"{failing}\ndef test_z():\n    {ending}\n", *options)
    assert [load(path).inputs["x"].order for path in result.saved] == [3, 4]
    assert not list(pytester.path.glob("reports/**/*.part"))
    data = json.loads((pytester.path / "reports/run.json").read_text())
    assert (len(data["counterexamples"]), bool(data[key])) == (2, True)


def test_a_folder_that_cannot_be_written_warns_and_hides_nothing(project, pytester):
    (pytester.path / "reports").write_text("a file")
    result = project(FAILS.format(name="a", order=3))
    result.assert_outcomes(failed=1)
    result.stdout.fnmatch_lines(["input:   x = Vertex(*", "warning: the counterexample*", "warning: the page*"])
