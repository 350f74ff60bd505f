"""A time limit that also stops the steps that do not look at the clock."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from threading import current_thread, main_thread


class TimeUp(KeyboardInterrupt):
    """It stops the work as Ctrl-C would."""


def _ring(*_: object) -> None:
    raise TimeUp


@contextmanager
def time_limit_of(seconds: float) -> Iterator[None]:
    """Raise `TimeUp` after so long. Where there are no alarms, as on Windows, only the steps' own checks apply."""
    if seconds > 1e8 or not hasattr(signal, "SIGALRM") or current_thread() is not main_thread():
        yield
        return
    before = signal.signal(signal.SIGALRM, _ring)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
