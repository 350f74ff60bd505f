"""Sweeps, and the report on a user's own tests."""

import pytest
from helpers import HAS_SUBTESTS, SAMPLES, denominator
from hypothesis import assume, given, strategies as st
from hypothesis.errors import InvalidArgument, Unsatisfiable

import gb
from gb import read_counterexample as load
from strategies import sweep

pytestmark = pytest.mark.gb_unreported


def test_without_pytest_a_sweep_goes_in_order_and_stops_at_the_first_failure():
    seen = []

    @sweep(min_order=4)
    def claim(log, x):
        assume(x.n > 7)
        log.append(x)
        assert denominator(x) == 2

    with pytest.raises(AssertionError):
        claim(seen)
    assert seen == [*gb.catalogue.ancestors(4)[1:], *gb.catalogue.ancestors(5)[:2]]


@pytest.mark.parametrize(
    ("body", "error"), [(lambda x: assume(False), Unsatisfiable), (lambda x: x.n < 0, InvalidArgument)]
)
def test_a_sweep_that_shows_nothing_does_not_pass(body, error):
    with pytest.raises(error):
        sweep(max_order=4)(body)()


def test_each_combination_is_tried_and_assume_leaves_out_only_one():
    seen = []

    @sweep(max_order=3, max_moves=1, edge=lambda x: x.one_edges, nodes=gb.tight_sets)
    def claim(x, edge, nodes):
        assume(edge != x.one_edges[0])
        seen.append((x, edge, nodes))

    claim()
    assert [x.n for x in dict.fromkeys(x for x, _, _ in seen)] == [6, 7]
    vertices = gb.catalogue.each(3, max_moves=1)
    assert seen == [(x, edge, nodes) for x in vertices for edge in x.one_edges[1:] for nodes in gb.tight_sets(x)]


def test_a_hypothesis_test_inside_a_sweep_draws_as_many_cases_as_outside():
    def count():
        seen = []
        given(st.integers())(lambda number: seen.append(number))()
        return len(seen)

    outside, inside = count(), []
    sweep(max_order=3)(lambda x: inside.append(count()))()
    assert inside == [outside] != [1]


@pytest.mark.parametrize("option", [{"max_move": 2}, {"egde": lambda x: x.one_edges}, {"max_moves": None}])
def test_a_misspelt_or_endless_option_is_refused_by_name(option):
    with pytest.raises((gb.InputError, InvalidArgument), match=next(iter(option))):
        sweep(max_order=3, **option)(lambda x: None)


SWEEPS = """
@sweep(max_order=7, pieces=5)
def test_false(x):
    assert all(value.denominator <= 4
               for value in x.values())

@pytest.fixture
def log():
    with open(f"{os.getpid()}.log", "a") as file:
        yield file

class TestTrue:
    @pytest.mark.parametrize("least", [7])
    @sweep(max_order=6, pieces=4)
    def test_true(self, log, x, least):
        assume(x.n >= least)
        print(x, file=log)
        assert gb.statements.max_edges(x)

@sweep(max_order=3, pieces=2)
def test_empty(x):
    assume(False)
"""


@pytest.mark.system
@pytest.mark.parametrize("workers", [0, 2])
def test_pieces_are_items_with_one_row_and_the_smallest_failure(project, pytester, run, workers):
    result = project(SWEEPS, "-n", str(workers))
    result.assert_outcomes(passed=4, failed=5, skipped=2)
    lines = [line for path in pytester.path.glob("*.log") for line in path.read_text().splitlines()]
    assert len(lines) == len(set(lines)) == 765
    (saved,) = result.saved
    assert load(saved).inputs == {"x": next(x for x in gb.catalogue.each(7) if denominator(x) > 4)}
    claim = "assert all(value.denominator <= 4 for value in x.values())"
    assert (load(saved).claim, result.stdout.str().count("gb counterexample")) == (claim, 1)
    assert claim.replace("<", "&lt;") in saved.with_suffix(".svg").read_text()
    result.stdout.fnmatch_lines(["*test_true[[]7]: passed on 765 * 766 ancestors*split into 4 pieces*"])
    assert [result.rows[name]["families"] for name in ("test_true[7]", "max_edges")] == [765, 765]
    assert (result.rows["test_false"]["status"], result.rows["test_empty"]["status"]) == ("failed", "unchecked")
    assert workers or run("replay", saved).status == 1
    assert workers or "of which 1 ran" in project(SWEEPS, "-k", "true and piece2").rows["test_true[7]"]["worth"]


@pytest.mark.system
@pytest.mark.skipif(not HAS_SUBTESTS, reason="this pytest has no subtests")
@pytest.mark.parametrize("workers", ["0", "2"])
def test_teardowns_and_subtests_end_the_same_with_workers(project, workers):
    source = "".join((SAMPLES / "claims" / name).read_text() for name in ("subtests.py", "teardown.py"))
    result = project(source, "-n", workers)
    assert {name: row["status"] for name, row in result.rows.items()} == {
        "test_true": "passed",
        "test_false": "failed",
        "test_claim": "error",
    }
    assert result.parseoutcomes()["errors"] == 1


@pytest.mark.system
def test_what_a_pass_is_worth_and_that_no_fault_in_reporting_changes_it(project, pytester):
    result = project("""
@given(ancestors(max_order=7))
def test_drawn(x):
    assert x.order <= 7

@given(ancestors(), st.just(10**5000), st.data())
def test_long(x, number, data):
    assert isinstance(data, st.DataObject)
    assert 1 < number
    assert gb.statements.metric_bound(gb.three_path(), gb.Metric([number] * 15), 2)

@pytest.fixture
def broken(monkeypatch):
    monkeypatch.setattr("gb.report.counting.Counts._count", None)

@sweep(max_order=4)
def test_fault(broken, x):
    assert gb.statements.max_edges(x)

@pytest.mark.xfail
@sweep(max_order=4)
def test_expected(x):
    assert x.n < 8

@sweep(max_order=5)
def test_skipped(x):
    if x.order == 5:
        pytest.skip()
""")
    result.assert_outcomes(passed=3, xfailed=1, skipped=1)
    result.stdout.fnmatch_lines(
        [
            "passed  test_mine.py::test_drawn: 100 cases, ?? of 20,152 families, orders 3 to 7;* back end scip",
            "xfailed test_mine.py::test_expected: *",
            "skipped test_mine.py::test_skipped: *",
            "warning: the report on test_mine.py::test_fault is incomplete*",
        ]
    )
    assert "test_long is incomplete" not in result.stdout.str()
    assert "held for" not in result.stdout.str()
