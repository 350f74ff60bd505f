"""`gb replay` says that a case passes only if it ran and passed."""

import sys

import pytest
from helpers import HEAD, SAMPLES

from gb import read_counterexample as load

pytestmark = [pytest.mark.gb_unreported, pytest.mark.system]
HOLDS, FAILS, CANNOT_TELL = range(3)

EDGES = """
@sweep(max_order=4, edge=lambda x: x.one_edges)
def test_it(x, edge):
    pass
    assert x.n < 7 or edge == x.one_edges[0]
"""
BOUNDS = """
@pytest.mark.parametrize("bound", [Fraction(1), Fraction(2)])
@sweep(max_order=3)
def test_it(x, bound):
    assert gb.gap_plus(x) <= bound
"""
INNER = """
@sweep(max_order=3)
def test_it(x):
    @given(st.integers(0, 10**6))
    def inner(k):
        assert k < 12345 or k > 10**7
    inner()
"""
STATEMENT = """
@sweep(max_order=3)
def test_it(x):
    assert gb.statements.metric_bound(x, gb.opt_ii(x).costs, 1)
"""
MACHINE = (SAMPLES / "claims" / "failures_that_mislead.py").read_text().replace("def test_", "def no_test_")


@pytest.mark.parametrize(
    ("source", "changes"),
    [
        (
            EDGES,
            [
                ("", "", FAILS),
                ("[0]", "[1]", HOLDS),
                ("pass", "assume(x.n < 7)", CANNOT_TELL),
                ("pass", "return", CANNOT_TELL if sys.version_info >= (3, 12) else HOLDS),
                ("pass", "pytest.skip()", CANNOT_TELL),
                ("pass", "x.ordr", FAILS),
                ("test_it", "test_renamed", CANNOT_TELL),
            ],
        ),
        (BOUNDS, [("(1), Fraction(2)", "(2), Fraction(1)", FAILS), ("Fraction(1), ", "", CANNOT_TELL)]),
        (INNER, [("10**6", "9", FAILS), ("12345", "12346", HOLDS)]),
        (STATEMENT, [("test_it", "test_renamed", FAILS), (".costs, 1", ".costs, 2", HOLDS)]),
        (MACHINE, [("", "", FAILS), ("9, 8", "4, 3", HOLDS), ("def move", "def leap", FAILS)]),
    ],
    ids=["edges", "parameters", "inner draws", "statement", "state machine"],
)
def test_a_case_after_its_test_was_edited(project, pytester, run, source, changes):
    (saved,) = project(source).saved
    assert load(saved).kind == "refuted"
    for old, new, status in changes:
        (pytester.path / "test_mine.py").write_text(HEAD + source.replace(old, new))
        result = run("replay", saved)
        assert (result.status, "passes when run alone" in result.out) == (status, status == HOLDS), (
            new,
            result.out,
            result.err,
        )
