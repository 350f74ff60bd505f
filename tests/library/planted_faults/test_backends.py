"""A fault in a kernel shows under the back ends that use it, whatever ran before, and under no other."""

import threading
from fractions import Fraction as F

import pytest
from places import PLACES, planted

import gb
from gb import read_counterexample as load

pytestmark = [pytest.mark.slow, pytest.mark.gb_unreported]
X = gb.three_path(1, 2, 3)
GAP = 1 + 1 / (3 + 2 * (1 + F(1, 2) + F(1, 3)))
HOME, _, NAME = PLACES["a kernel's answer"].rpartition(".")
PLANT = f"""
import {HOME} as home
real = home.{NAME}
home.{NAME} = lambda value, *rest: real(value / 2, *rest)
"""


@pytest.fixture
def halved(monkeypatch):
    monkeypatch.setattr("gb.kernels.option", None)
    with planted("a kernel's answer", lambda real: lambda value, *rest: real(value / 2, *rest)):
        yield


def test_the_innermost_choice_wins_and_no_cached_value_stands_in(halved):
    with gb.backend("compiled"):
        assert gb.gap_plus(X) == 2 * GAP
        with gb.backend("scip"):
            assert gb.gap_plus(X) == GAP
        assert gb.gap_plus(X) == 2 * GAP


def test_a_plain_test_stays_with_scip_however_much_it_solves(halved):
    found = [gb.gap_plus(gb.three_path(1, 1, length)) for length in range(1, 251)]
    thread = threading.Thread(target=lambda: found.append(gb.gap_plus(gb.three_path(1, 1, 251))))
    thread.start()
    thread.join()
    assert found == [1 + 1 / (7 + F(2, length)) for length in range(1, 252)]


@pytest.mark.parametrize(
    "value",
    [
        gb.gap,
        gb.gap_plus,
        gb.supremum,
        gb.gb_bound,
        gb.statements.duals_certified,
    ],
)
def test_under_both_a_difference_names_the_vertex(halved, value):
    with gb.backend("both"), pytest.raises(gb.SolverError, match=f"differ.*{X}"):
        value(X)


def test_a_table_keeps_the_back_end_that_it_was_made_under(halved):
    with gb.backend("compiled"):
        rows = gb.tabulate(gb.gap_plus, max_order=3)
    assert [row["value"] for row in rows] == [F(20, 9)]


@pytest.mark.system
def test_rows_saved_cases_and_replays_have_the_back_end(project, pytester, run):
    body = PLANT + "@given(ancestors(max_order=4))\ndef test_drawn(x): assert gb.gap_plus(x) < 2\n"
    body += "@sweep(max_order=4)\ndef test_small(x): assert gb.gap_plus(x) < 2\n"
    body += "@sweep(max_order=6)\ndef test_large(x): assert gb.gap_plus(x) < 2\n"
    result = project(body)
    assert {name: (row["status"], row["backend"]) for name, row in result.rows.items()} == {
        "test_drawn": ("passed", "scip"),
        "test_small": ("passed", "scip"),
        "test_large": ("failed", "compiled"),
    }
    (saved,) = result.saved
    assert (load(saved).backend, run("replay", saved).status) == ("compiled", 1)
    saved.write_text(saved.read_text().replace('"compiled"', '"scip"'))
    assert run("replay", saved).status == 0
    project(body, "--gb-backend=scip", "-k", "not drawn").assert_outcomes(passed=3)  # with the saved case
    assert {(row["status"], row["backend"]) for row in project(body, "--gb-backend=both").rows.values()} == {
        ("error", "both")
    }
