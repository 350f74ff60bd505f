"""Each of the three properties fails when what it speaks of is broken, drawn or swept."""

import json
import os
import runpy
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction as F

import pytest
from helpers import ROOT
from hypothesis import Phase, settings
from places import constant, planted, replaced_by

import gb

pytestmark = pytest.mark.gb_unreported
DRAWN, SWEPT = "test_three_properties.py", "paper/test_three_properties_swept.py"
GAPS, DUALS, MOVE = "test_gaps_stay_within_gb", "test_the_duals_agree", "test_a_move_never_lowers_gap_plus"


def a_shortcut_that_forgets_a_triangle(real):
    return lambda nodes: (real(nodes)[0], real(nodes)[1][1:])


def a_program_that_misses_the_best_tour(real):
    return lambda matrix: real(matrix.max() - matrix)


def a_witness_with_the_weights_in_reverse(real):
    def optimum(x):
        value, prices, scale, walks, unit = real(x)
        return value, prices, scale, [(a, b) for (a, _), (_, b) in zip(walks, walks[::-1], strict=True)], unit

    return optimum


def times(factor):
    return lambda real: lambda x: real(x) * factor


def lower_on_long_paths(real):
    return lambda x: real(x) - F(max(map(len, x.one_paths)) > 9, 10**9)


def with_a_worse_packing(real):
    """The run on the first optimal μ that the solver finds, which may not have the least C*."""

    def run(x):
        least, mu = real(x), gb.dual_opt_ii(x).packing
        c_star = max(map(mu.constant, x.one_edges))
        return replace(least, c_star=c_star, _mu=least._lp.optimum.y)

    return run


def without_a_row(real):
    return lambda x: real(x)[:-1]


def loaded(file, name):
    """A copy of the test that stops at its first failure."""
    quick = {"phases": [Phase.generate], "max_examples": 50, "database": None, "report_multiple_bugs": False}
    settings.register_profile("unshrunk", settings(), **quick)
    settings.load_profile("unshrunk")
    try:
        return runpy.run_path(ROOT / "tests" / file)[name]
    finally:
        settings.load_profile(os.environ["GB_TEST_PROFILE"])


@pytest.mark.parametrize(
    ("file", "test", "place", "fault"),
    [
        *(
            (DRAWN, GAPS, f"gb.{value}", times(factor))
            for value in ("gap", "gap_plus", "supremum", "gb_bound")
            for factor in (F(999, 1000), F(1001, 1000))
        ),
        (DRAWN, GAPS, "gb.gap_plus", lower_on_long_paths),
        (DRAWN, GAPS, "the tight cuts of the LP", constant(())),
        (DRAWN, GAPS, "the tight cuts of the LP", without_a_row),
        (DRAWN, GAPS, "the limit LP", lambda real: lambda x, of: real(x, gb.cheapest_two_edge_connected)),
        (DRAWN, GAPS, "the LP for the least C*", with_a_worse_packing),
        (DRAWN, DUALS, "gb.gap", times(F(999, 1000))),
        (DRAWN, MOVE, "gb.gap_plus", lower_on_long_paths),
        (DRAWN, DUALS, "gb.dual_opt_ii", replaced_by(gb.limit_lp)),
        (DRAWN, DUALS, "the dynamic program for tours", lambda real: lambda matrix: real(matrix)[-1:]),
        (DRAWN, MOVE, "gb.gap_plus", lambda real: lambda x: real(x) / x.n),
        (SWEPT, GAPS, "gb.gb_bound", replaced_by(gb.gap_plus)),
        (SWEPT, DUALS, "a shortcut", a_shortcut_that_forgets_a_triangle),
        (SWEPT, DUALS, "the dynamic program for tours", a_program_that_misses_the_best_tour),
        (SWEPT, DUALS, "OPT^II with its witnesses", a_witness_with_the_weights_in_reverse),
        (SWEPT, MOVE, "gb.bb_move", constant(gb.three_path())),
    ],
)
def test_a_fault_is_caught(file, test, place, fault):
    with planted(place, fault), gb.backend("scip"), pytest.raises(AssertionError):
        loaded(file, test)()


@pytest.mark.slow
def test_a_sweep_on_the_kernels_still_sees_a_fault_in_the_plain_code():
    too_high = planted("gb.Bounding.bound", lambda real: property(lambda run: 2 * real.fget(run)))
    with too_high, gb.backend("compiled"), pytest.raises(gb.SolverError, match="back ends differ"):
        loaded(SWEPT, GAPS)()


@pytest.mark.parametrize("test", [GAPS, DUALS, MOVE])
def test_it_fails_if_scip_cannot_solve(test):
    failing = planted("pyscipopt.LP", lambda real: type("LP", (real,), {"isOptimal": lambda _: False}))
    with failing, gb.backend("scip"), pytest.raises(gb.SolverError):
        loaded(DRAWN, test)()


@pytest.mark.system
def test_they_pass_where_numba_cannot_load(tmp_path):
    (tmp_path / "numba.py").write_text("raise ImportError('it does not fit this machine')")
    command = [sys.executable, "-m", "pytest", "--hypothesis-profile=dev", f"--gb-reports={tmp_path}", f"tests/{DRAWN}"]
    without = os.environ | {"PYTHONPATH": str(tmp_path)}
    assert subprocess.check_output(command, cwd=ROOT, env=without, text=True).count("back end scip") == 3


def own_run(tmp_path, *options):
    command = [sys.executable, "-m", "pytest", "-q", f"--gb-reports={tmp_path}", *options]
    return subprocess.run(command, cwd=ROOT, text=True, capture_output=True).stdout


@pytest.mark.system
def test_they_reach_long_paths_order_seven_and_high_ratios(tmp_path):
    own_run(tmp_path, "--hypothesis-profile=ci", f"tests/{DRAWN}")
    gaps, duals, move = json.loads((tmp_path / "run.json").read_text())["rows"][:3]
    for row in (gaps, duals, move):
        assert (row["cases"], "orders 3 to 7" in row["worth"], row["backend"]) == (200, True, "scip")
        assert row["not_half_integral"] > 20
    for row in (gaps, move):
        assert row["nodes"][0] < 10 < 150 < row["nodes"][1] <= 200
        assert row["longest_path"] > 32
    assert F(gaps["median_approach"]) < F(95, 100)
    assert F(13, 10) < F(gaps["largest_ratio"]) < F(4, 3)
