"""The exact finish and the door to SCIP, on LPs that are made to trip them."""

import signal
from fractions import Fraction as F
from random import Random

import big_m
import networkx as nx
import pytest
from helpers import budget
from hypothesis import given, strategies as st
from places import constant, planted
from scipy.optimize import linprog

import gb
from gb.solver import ilp, lp
from gb.solver.simplex import Basic, Line, finish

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
            finish(Basic(dict(enumerate(base)), lines_of(matrix), [], []))
        return
    value, z, y = finish(Basic(dict(enumerate(base)), lines_of(matrix), [], []))
    assert value == F(theirs.fun).limit_denominator(10**5) == sum(matrix[i][0] * weight for i, weight in y.items())
    assert all(line.at(z) >= line.constant for line in lines_of(matrix))


@pytest.mark.parametrize("maximise", [False, True])
def test_a_row_with_one_variable_gets_its_dual_and_tiny_violations_count(maximise):
    late = Line("late", 10**12 + 1, {"a": 10**12})
    found = lp.solve_lp({"a": F(1, 10**7)}, [Line("first", 1, {"a": 1})], lambda *_: [late], maximise=maximise)
    assert found == (F(10**12 + 1, 10**19), {"a": F(10**12 + 1, 10**12)}, {"late": F(1, 10**19)})


@pytest.mark.parametrize("maximise", [False, True])
def test_an_lp_without_an_optimum_raises(maximise):
    with pytest.raises(gb.SolverError, match=r"infeasible or unbounded"):
        lp.solve_lp({"a": 1}, [Line("no", 1, {"a": -1})], lambda *_: [], maximise=maximise)


def test_an_infeasible_ilp_raises():
    with pytest.raises(gb.SolverError, match=r"infeasible"):
        ilp.solve_ilp({"a": 1}, {"a": 1}, [Line("no", 2, {"a": 1})])


def test_ctrl_c_during_branch_and_bound_is_neither_swallowed_nor_a_crash(capfd):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    presses = [signal.SIGINT]

    def separate(*_):
        while presses:
            signal.raise_signal(presses.pop())
        return []

    with pytest.raises(KeyboardInterrupt):
        ilp.solve_ilp({"a": 1}, {"a": 1}, [], separate)
    assert (signal.signal(signal.SIGINT, before), tuple(capfd.readouterr())) == (signal.default_int_handler, ("", ""))


def test_an_ilp_without_time_raises_with_its_start_and_a_true_bound():
    with pytest.raises(ilp.OutOfTime) as stop:
        ilp.solve_ilp({"a": 1, "b": 1}, {"a": 5, "b": 5}, [Line("row", 1, {"a": 1})], start={"a": 3}, seconds=0)
    assert stop.value.best == {"a": 3, "b": 0}
    assert stop.value.bound <= 1


@pytest.mark.skipif(not hasattr(signal, "SIGVTALRM"), reason="it needs a timer")
def test_a_signal_whose_handler_returns_does_not_cut_a_search_short():
    random, heard = Random(1), []
    c = gb.Costs({e: random.randint(50, 100) for e in nx.random_regular_graph(3, 30, seed=1).edges})
    before = signal.signal(signal.SIGINT, lambda *_: heard.append(1))
    timer = signal.signal(signal.SIGVTALRM, lambda *_: signal.raise_signal(signal.SIGINT))
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.002, 0.002)
    try:
        found = gb.cheapest_walk_ilp(c).cost
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, timer)
        signal.signal(signal.SIGINT, before)
    assert (found, bool(heard)) == (gb.cheapest_walk(c).cost, True)


@planted("the ILP's lazy rows", constant([]))
def test_a_solution_from_scip_that_violates_a_row_is_refused():
    with pytest.raises(gb.SolverError, match=r"violates"):
        ilp.solve_ilp({"a": 1}, {"a": 5}, [], lambda z, unit: [Line("late", 1, {"a": unit})])


def test_lazy_rows_do_not_reject_a_feasible_start():
    with pytest.raises(ilp.OutOfTime) as stop:
        ilp.solve_ilp({"a": 1}, {"a": 5}, [], lambda *_: [], start={"a": 3}, seconds=0)
    assert stop.value.best == {"a": 3}


MIXED = st.builds(
    lambda digit, power, rest: digit * 10**power + rest, st.integers(0, 3), st.integers(0, 30), st.integers(0, 9)
)


@budget(1)
@pytest.mark.parametrize("maximise", [False, True])
@given(
    st.lists(MIXED, min_size=4, max_size=4),
    st.lists(st.lists(MIXED | st.integers(1, 3), min_size=5, max_size=5), min_size=1, max_size=5),
)
def test_an_lp_with_numbers_of_mixed_size_has_both_its_witnesses(maximise, base, matrix):
    """Feasible solutions of both sides with one value prove it. Large numbers stand in the objective and the limits."""
    lines = lines_of([[row[0] % 10**12, *(entry % 4 + 1 for entry in row[1:])] for row in matrix])
    value, z, y = lp.solve_lp(dict(enumerate(base)), lines, lambda *_: [], maximise=maximise)
    assert min([*z.values(), *y.values()]) >= 0
    assert all(line.at(z) >= line.constant for line in lines)
    assert all(sum(weight * lines[i].entries[key] for i, weight in y.items()) <= base[key] for key in z)
    assert value == sum(base[key] * z[key] for key in z) == sum(weight * lines[i].constant for i, weight in y.items())


@pytest.mark.parametrize("kind", big_m.KINDS)
def test_a_big_m_is_refined_away_and_not_pivoted_away(kind):
    """For M large enough, one vertex stays optimal, so the value is linear in M."""
    pivots = []
    with planted("an exact pivot", lambda real: lambda *given: pivots.append(1) or real(*given)):
        value, x = gb.subtour_lp(big_m.costs(kind, 40, 10**6, 0))
        assert value == big_m.costs(kind, 40, 10**6, 0).dot(x)
        for m in (10**9, 10**18, 10**40):
            assert gb.subtour_lp(big_m.costs(kind, 40, m, 0)).value == big_m.costs(kind, 40, m, 0).dot(x)
    assert len(pivots) < 40
