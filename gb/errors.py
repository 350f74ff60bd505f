"""The library's exceptions."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """The input is not what the function or the file format demands.

    Examples
    --------
    >>> gb.Vertex("1 1 1/2")
    Traceback (most recent call last):
    gb.errors.InputError: node 1 has degree 3/2, not 2
    """


class ArgumentError(InputError, TypeError):
    """An argument is of the wrong kind."""


class Refuted(Exception):
    """gb has shown a claim to be false, so in a test this is no error. The report shows the sides and the evidence."""

    def __init__(
        self, message: str, sides: tuple[str, str, str] = ("", "", ""), evidence: dict[str, object] | None = None
    ) -> None:
        super().__init__(message)
        self.sides, self.evidence = sides, evidence or {}


class NoCombination(Refuted, InputError):
    """`decompose` has proved that the bound is too low."""


class WrongAnswer(Refuted, AssertionError):
    """A function that `strategies.checks` tries has given a wrong answer, or none."""


class LimitError(InputError):
    """The input is past a stated limit, or the time ran out. It says nothing about the answer.

    Examples
    --------
    >>> gb.opt_plus(gb.three_path(9, 9, 9))
    Traceback (most recent call last):
    gb.errors.LimitError: the LPs over tours take up to 20 nodes, not 30
    """


class SolverError(RuntimeError):
    """A solver gave no answer that survives the exact check. The input may be fine.

    Examples
    --------
    >>> try:
    ...     print(gb.opt_plus(gb.three_path()).value)
    ... except gb.SolverError as error:
    ...     print("undecided:", error)
    9/10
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
