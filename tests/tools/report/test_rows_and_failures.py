"""A report says what was tried and no more, and a failure says what failed."""

import json
import re
import subprocess
import sys
from fractions import Fraction as F

import pytest
from helpers import HAS_SUBTESTS, HEAD, SAMPLES, denominator

import gb
from gb import read_counterexample as load
from gb.report.row import Row

pytestmark = pytest.mark.gb_unreported
SYSTEM = pytest.mark.system


def claims(*names):
    return "\n".join((SAMPLES / "claims" / f"{name}.py").read_text() for name in names)


OWN_PASSES = """
@sweep(max_order=5)
def test_few_reach_it(x):
    if x.n == 7:
        assert x.order == 4

@sweep(max_order=4, max_nodes=8, max_moves=None, edge=lambda x: x.one_edges)
def test_combinations(x, edge):
    assume(edge == x.one_edges[0])
    assert Fraction(4, 3) - gb.supremum(x) >= 0
"""


@SYSTEM
def test_a_pass_claims_no_more_than_it_showed(project):
    result = project(claims("passes_that_overstate") + OWN_PASSES)
    result.assert_outcomes(passed=5, failed=1)
    rows = result.rows
    assert "theorem" not in result.stdout.str() + (result.reports / "run.html").read_text().partition("Statements")[0]
    assert rows["test_the_assert_is_forgotten"]["status"] == "failed"
    if sys.version_info >= (3, 12):
        assert rows["test_no_assert_is_reached"]["status"] == "unchecked"
        result.stdout.fnmatch_lines(["warning: *test_no_assert_is_reached*"])
    assert rows["metric_bound"]["status"] == "failed"
    proviso = "" if sys.version_info >= (3, 12) else "; asserts were not counted"
    assert rows["test_only_ancestors_are_tried"]["worth"] == f"passed on all 50 ancestors of orders 3 to 5{proviso}"
    assert "not counted" not in rows["metric_bound"]["worth"]
    few = rows["test_few_reach_it"]
    assert (few["asserted"], few["cases"]) == (1 if sys.version_info >= (3, 12) else None, 50)
    combined = rows["test_combinations"]  # the vertices of orders 3 and 4 with at most 8 nodes
    assert (combined["cases"], "assume left out" in combined["worth"]) == (4 + 7, True)


OWN_FAILURES = """
def short(x, edge):
    ends = set(edge)
    assert len(x.cut(ends)) < 4 or x.n < 7

@sweep(max_order=4, edge=lambda x: x.one_edges)
def test_a_helper(x, edge):
    short(x, edge)

@pytest.mark.timeout(1)
@sweep(max_order=3)
def test_a_timeout(x):
    time.sleep(60)

@sweep(max_order=4)
def test_inner_draws(x):
    @given(st.integers(0, 9))
    def inner(k):
        assert x.n + k < 16
    inner()
"""


@SYSTEM
def test_a_failure_explains_itself(project):
    result = project(claims("failures_that_mislead", "subtests") + OWN_FAILURES, "-k", "not test_true")
    cases = {(case := load(path)).test.split("::")[1]: case for path in result.saved}
    drawings = {load(path).test.split("::")[1]: path.with_suffix(".svg").read_text() for path in result.saved}
    errors = {"test_a_typo", "test_a_limit", "test_a_timeout"}
    assert {name for name, case in cases.items() if case.kind != "refuted"} == errors
    assert all(result.rows[name]["status"] == "error" for name in errors)
    assert result.rows["test_a_cost_off_the_support_reads_as_zero"]["status"] == "passed"
    assert "Fraction(6, 5)" in cases["test_a_float"].remarks[0]
    unnamed = cases["test_the_set_is_not_named"]
    assert len(unnamed.values["nodes"]) > 3
    assert unnamed.values["nodes"] in gb.tight_sets(unnamed.inputs["x"])
    helped = cases["test_a_helper"]
    assert (helped.inputs["x"].n, helped.values["ends"]) == (7, set(helped.inputs["edge"]))
    assert f"edge = {helped.inputs['edge']}" in result.stdout.str()
    assert "walk" not in drawings["test_a_helper"]
    assert (cases["test_inner_draws"].inputs["x"].n, cases["test_inner_draws"].inner["inputs"]) == (7, {"k": 9})
    assert not HAS_SUBTESTS or cases["test_false"].inputs["x"].n == 7
    assert [name for name, arguments in cases["TestMoves"].steps if arguments][:2] == ["start", "move"]
    assert result.rows["runTest"]["status"] == "failed"


@SYSTEM
def test_without_asserts_nothing_is_green(pytester):
    pytester.makepyfile(helper="def check(x):\n    assert x.n < 0")
    pytester.makepyfile(test_mine=HEAD + "from helper import check\n@sweep(max_order=3)\ndef test_it(x):\n    check(x)")
    out = subprocess.run([sys.executable, "-O", "-m", "pytest"], capture_output=True, text=True, check=False).stdout
    (row,) = json.loads((pytester.path / "reports/run.json").read_text())["rows"]
    assert (row["status"] == "passed", "held for" in out, bool(re.search("warning: .*-O", out))) == (False, False, True)


@SYSTEM
def test_a_private_name_that_vanishes_is_one_warning(project):
    body = "import gb.report.internals as internals\nreal = internals._patched\n"
    body += "internals._patched = lambda module, name, change: real(module, name + '_gone', change)\n"
    body += "".join(f"@given(ancestors(max_order=3))\ndef test_{i}(x):\n    assert x.n > 5\n" for i in range(4))
    result = project(body, "-n", "2")
    result.assert_outcomes(passed=4)
    assert result.stdout.str().count("has no gc_cumulative_time") == 1


@pytest.mark.parametrize(
    ("left", "relation", "right", "closest"),
    [
        (0, "<=", 0, None),
        (2, ">=", 2, 1),
        (F(9, 8), "<=", F(4, 3), F(27, 32)),
        (F(4, 3), ">", 1, F(3, 4)),
        (-8, "<=", -7, None),
        (F(1, 3), ">=", 0, None),
        (-1, "<", 1, None),
    ],
)
def test_the_closest_approach_is_right_or_absent(left, relation, right, closest):
    (row := Row()).approach(left, relation, right, "a check")
    assert (row.closest_approach and F(row.closest_approach)) == closest


@SYSTEM
def test_a_row_says_how_hard_it_tried(project):
    result = project("""
@given(st.sampled_from([(1, 1, 1), (1, 2, 3), (2, 2, 2)]).map(lambda lengths: gb.three_path(*lengths)))
def test_ratios(x):
    assert gb.statements.metric_bound(x, gb.opt_ii(x).costs, 2)

@sweep(min_order=5, max_order=5, max_nodes=8)
def test_suprema(x):
    assert gb.supremum(x) < 2

@sweep(max_order=3, max_moves=1)
def test_gaps(x):
    assert gb.gap(x) < 2

@sweep(max_order=4, max_moves=1)
def test_own_inequality(x):
    assert gb.statements.at_most(gb.gap_plus(x), Fraction(4, 3))

@given(st.just(list(gb.catalogue.each(5))))
def test_a_list(vertices):
    assert vertices

@settings(max_examples=1000)
@given(metrics(5))
def test_a_metric(c):
    assert c[0, 4] < 7
""")
    keys = ("nodes", "longest_path", "not_half_integral", "largest_ratio", "median_approach")
    thirds = sum(F(1, 3) in x.values() for x in gb.catalogue.each(5, max_nodes=8))
    assert {
        name: [result.rows[name][key] for key in keys] for name in ("test_ratios", "test_suprema", "test_gaps")
    } == {
        "test_ratios": [[6, 9], 3, 0, "7/6", "23/40"],
        "test_suprema": [[8, 8], 1, thirds, None, None],
        "test_gaps": [[6, 7], 2, 0, "9/8", None],
    }
    result.stdout.fnmatch_lines(["* 6 to 9 nodes, 1-paths of up to 3 edges, 0% not half*", "*58.3%, median 57.5%"])
    own, vertices = result.rows["test_own_inequality"], [x for k in (3, 4) for x in gb.catalogue.each(k, max_moves=1)]
    worst = max(vertices, key=gb.gap_plus)
    assert (own["closest"]["inputs"], F(own["closest_approach"])) == (
        {"x": {"Vertex": str(worst)}},
        gb.gap_plus(worst) * F(3, 4),
    )
    assert "at_most" not in result.rows
    others = [x for x in gb.catalogue.each(5) if denominator(x) > 2]
    assert f" {len(others) / 44:.0%} not half-integral" in result.rows["test_a_list"]["effort"]
    assert "missing" not in result.stdout.str() + (result.reports / "run.json").read_text()
    (saved,) = result.saved
    c, drawing = load(saved).inputs["c"], saved.with_suffix(".svg").read_text()
    shown = [line.split() for line in result.stdout.lines]
    assert all([f"{u}:", *(str(c[u, v]) for v in range(5))] in shown for u in range(5))
    assert ("a metric on 5 nodes" in drawing, "order" in drawing, "fractional" in drawing) == (True, False, False)


@SYSTEM
def test_a_claim_about_two_vertices_draws_both_and_names_the_owner_of_the_costs(project, run):
    result = project("""
@sweep(max_order=3, z=lambda x: gb.gluings(x, x))
def test_a(x, z):
    assert gb.gap_plus(z) <= gb.gap_plus(x)

@sweep(max_order=3, y=lambda x: [x], z=lambda x, y: gb.gluings(x, y))
def test_b(x, y, z):
    assert gb.gap_plus(x) >= gb.gap_plus(z)

@sweep(max_order=3)
def test_c(x):
    assert gb.gap_plus(x) >= gb.gap_plus(gb.triangle(x, 0))

@sweep(max_order=5, max_moves=1, edge=lambda x: x.one_edges)
def test_d(x, edge):
    assert gb.gap_plus(x) < gb.gap_plus(gb.bb_move(x, edge))
""")
    tie = load(result.saved.pop())
    assert tie.left == tie.right
    assert [value for name, value in tie.values.items() if "side" in name] == [tie.values["the right side's vertex"]]
    assert tie.values["the right side's vertex"] == gb.bb_move(*tie.inputs.values())
    for path, owner in zip(result.saved, ("z", "z", "the right side's vertex"), strict=True):
        case, drawing = load(path), path.with_suffix(".svg").read_text()
        z, costs = (case.inputs | case.values)[owner], case.values["worst costs"]
        assert gb.cheapest_walk(costs).cost / costs.dot(z) == F(9, 8)
        assert f"worst costs of {owner} = {costs!r}" in result.stdout.str()
        assert ("6 nodes, order 3" in drawing, f"{z.n} nodes, order {z.order}" in drawing) == (True, True)
        assert run("replay", path).status == 1
