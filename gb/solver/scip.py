"""The one door to SCIP's errors."""

from collections.abc import Iterator
from contextlib import contextmanager

from gb.errors import SolverError


@contextmanager
def calls_scip() -> Iterator[None]:
    """PySCIPOpt raises a bare `Exception` if SCIP or its LP solver fails. Here that becomes a `SolverError`.

    No user's code may run inside, since its exceptions must stay what they are.
    """
    try:
        yield
    except Exception as error:
        if type(error) is Exception:
            raise SolverError(str(error)) from error
        raise
