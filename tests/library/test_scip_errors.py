"""PySCIPOpt's bare `Exception` reaches the caller as a `SolverError`, and a user's own exception as itself."""

import pyscipopt
import pytest

import gb
from gb.solver.ilp import solve_ilp
from gb.solver.lp import solve_lp
from gb.solver.rays import suggest_rays

pytestmark = pytest.mark.gb_unreported


def fail(*_, **__):
    raise Exception("SCIP: error in LP solver!")


@pytest.mark.parametrize(
    ("kind", "method", "solve"),
    [
        ("LP", "solve", lambda: solve_lp({0: 1}, [], lambda z, unit: [], maximise=False)),
        ("LP", "addCols", lambda: solve_lp({0: 1}, [], lambda z, unit: [], maximise=False)),
        ("LP", "solve", lambda: suggest_rays([], [[1]], [[1.0]])),
        ("Model", "optimize", lambda: solve_ilp({0: 1}, {0: 1}, [])),
    ],
)
def test_an_error_in_scip_is_a_solver_error(monkeypatch, kind, method, solve):
    monkeypatch.setattr(pyscipopt, kind, type(kind, (getattr(pyscipopt, kind),), {method: fail}))
    with pytest.raises(gb.SolverError, match="error in LP solver"):
        solve()


def test_an_error_in_an_oracle_stays_what_it_is():
    with pytest.raises(Exception, match="error in LP solver") as raised:
        gb.gap_plus(gb.three_path(), of=fail)
    assert raised.type is Exception
