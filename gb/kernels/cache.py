"""Compiled code on disk, kept so that a stale, damaged or unwritable cache costs only time."""

import hashlib
from contextlib import suppress
from inspect import getfile
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache


class _Cache(FunctionCache):  # type: ignore[misc]
    def _index_key(self, *arguments: Any) -> Any:
        # numba's own key covers neither the other files of the folder nor bounds checking.
        sources = sorted(Path(getfile(self._py_func)).parent.glob("*.py"))
        stamp = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
        return super()._index_key(*arguments), stamp, numba.config.BOUNDSCHECK

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)


def cached(compiled: Any) -> Any:
    """Give a numba function such a cache."""
    with suppress(RuntimeError):  # no cache folder can be written
        compiled._cache = _Cache(compiled.py_func)
    return compiled


def entry(function: Any) -> Any:
    """A kernel that Python calls."""
    return cached(numba.njit(nogil=True, error_model="numpy")(function))
