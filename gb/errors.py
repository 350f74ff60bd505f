"""The library's exceptions."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """The input is not what the function or the file format demands.

    Examples
    --------
    >>> gb.donut(2)
    Traceback (most recent call last):
    gb.errors.InputError: a donut has at least 3 squares
    """


class ArgumentError(InputError, TypeError):
    """An argument is of the wrong kind."""


class NoCombination(InputError):
    """`decompose` has proved that the bound is too low. In a test, that refutes the claim."""

    ratio: object = None
    bound: object = None


class LimitError(InputError):
    """The input is past a stated limit, or the time ran out. It says nothing about the answer.

    Examples
    --------
    >>> gb.opt(gb.three_path(9, 9, 9))
    Traceback (most recent call last):
    gb.errors.LimitError: the LPs over tours take up to 20 nodes, not 30
    """


class SolverError(RuntimeError):
    """A solver gave no answer that survives the exact check. The input may be fine.

    Examples
    --------
    >>> issubclass(gb.SolverError, gb.InputError)
    False
    """


@contextmanager
def interruptible() -> Iterator[None]:
    """Ctrl-C that falls just as compiled code returns comes out inside a SystemError. Take it out again."""
    try:
        yield
    except SystemError as error:
        cause: BaseException | None = error
        while isinstance(cause, SystemError):
            cause = cause.__cause__
        if isinstance(cause, KeyboardInterrupt):
            raise cause from None
        raise
