"""The library's exceptions."""


class InputError(ValueError):
    """The input is not what the function or the file format demands."""


class LimitError(InputError):
    """The input is past a stated limit."""


class SolverError(RuntimeError):
    """A solver gave no answer that survives the exact check."""
