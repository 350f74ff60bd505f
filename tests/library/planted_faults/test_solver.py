"""The exact finish and the door to SCIP, on LPs that are made to trip them."""

import signal
from fractions import Fraction as F

import pytest
from helpers import budget
from hypothesis import given, strategies as st
from scipy.optimize import linprog

import gb
from gb.solver import scip
from gb.solver.simplex import Line, finish

MATRICES = st.lists(st.lists(st.integers(-3, 5), min_size=5, max_size=5), min_size=1, max_size=6)


BASES = st.lists(st.fractions(-1, 4, max_denominator=3), min_size=4, max_size=4)


def lines_of(matrix):
    return [Line(i, row[0], dict(enumerate(row[1:]))) for i, row in enumerate(matrix)]


@budget(5)
@given(BASES, MATRICES)
def test_exact_pivoting_from_the_empty_basis_agrees_with_scipy(base, matrix):
    theirs = linprog(base, [[-a for a in row[1:]] for row in matrix], [-row[0] for row in matrix])
    if theirs.status:
        with pytest.raises(gb.SolverError, match=r"infeasible or unbounded"):
            finish(dict(enumerate(base)), lines_of(matrix), [], [])
        return
    value, z, y = finish(dict(enumerate(base)), lines_of(matrix), [], [])
    assert value == F(theirs.fun).limit_denominator(10**5) == sum(matrix[i][0] * weight for i, weight in y.items())
    assert all(line.at(z) >= line.constant for line in lines_of(matrix))


@pytest.mark.parametrize("maximise", [False, True])
def test_a_row_with_one_variable_gets_its_dual_and_tiny_violations_count(maximise):
    late = Line("late", 10**12 + 1, {"a": 10**12})
    found = scip.solve_lp({"a": F(1, 10**7)}, [Line("first", 1, {"a": 1})], lambda *_: [late], maximise=maximise)
    assert found == (F(10**12 + 1, 10**19), {"a": F(10**12 + 1, 10**12)}, {"late": F(1, 10**19)})


@pytest.mark.parametrize("maximise", [False, True])
def test_an_lp_without_an_optimum_raises(maximise):
    with pytest.raises(gb.SolverError, match=r"infeasible or unbounded"):
        scip.solve_lp({"a": 1}, [Line("no", 1, {"a": -1})], lambda *_: [], maximise=maximise)


def test_an_infeasible_ilp_raises():
    with pytest.raises(gb.SolverError, match=r"infeasible"):
        scip.solve_ilp({"a": 1}, {"a": 1}, [Line("no", 2, {"a": 1})])


def test_ctrl_c_during_branch_and_bound_is_neither_swallowed_nor_a_crash(capfd):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    presses = [signal.SIGINT]

    def separate(*_):
        while presses:
            signal.raise_signal(presses.pop())
        return []

    with pytest.raises(KeyboardInterrupt):
        scip.solve_ilp({"a": 1}, {"a": 1}, [], separate)
    assert (signal.signal(signal.SIGINT, before), tuple(capfd.readouterr())) == (signal.default_int_handler, ("", ""))


def test_an_ilp_without_time_returns_its_start_and_an_open_bound():
    z, bound = scip.solve_ilp({"a": 1, "b": 1}, {"a": 5, "b": 5}, [Line("row", 1, {"a": 1})], start={"a": 3}, seconds=0)
    assert z == {"a": 3, "b": 0}
    assert bound <= 1


def test_a_solution_from_scip_that_violates_a_row_is_refused(monkeypatch):
    monkeypatch.setattr(scip._LazyRows, "violated", lambda *_: [])
    with pytest.raises(gb.SolverError, match=r"violates"):
        scip.solve_ilp({"a": 1}, {"a": 5}, [], lambda z, unit: [Line("late", 1, {"a": unit})])


def test_lazy_rows_do_not_reject_a_feasible_start():
    assert scip.solve_ilp({"a": 1}, {"a": 5}, [], lambda *_: [], start={"a": 3}, seconds=0).z == {"a": 3}
