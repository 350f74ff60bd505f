"""The library's exceptions."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """The input is not what the function or the file format demands."""


class ArgumentError(InputError, TypeError):
    """An argument is of the wrong kind."""


class NoCombination(InputError):
    """`decompose` has proved that the bound is too low. In a test, that refutes the claim."""

    ratio: object = None
    bound: object = None


class LimitError(InputError):
    """The input is past a stated limit, or the time ran out. It says nothing about the answer."""


class SolverError(RuntimeError):
    """A solver gave no answer that survives the exact check. The input may be fine."""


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
