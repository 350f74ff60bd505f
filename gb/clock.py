"""A time limit that also stops the steps that do not look at the clock."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager
from threading import current_thread, main_thread


@contextmanager
def time_limit_of(seconds: float, error: BaseException, *, of_processor: bool = False) -> Iterator[None]:
    """Raise the error after so long. Where there are no timers, as on Windows, only the steps' own checks apply."""

    def ring(*_: object) -> None:
        raise error

    if seconds > 1e8 or not hasattr(signal, "setitimer") or current_thread() is not main_thread():
        yield
        return
    timer, alarm = (signal.ITIMER_VIRTUAL, signal.SIGVTALRM) if of_processor else (signal.ITIMER_REAL, signal.SIGALRM)
    before = signal.signal(alarm, ring)
    signal.setitimer(timer, seconds, 1)  # it rings again each second, as a callback from compiled code drops the error
    try:
        yield
    finally:
        signal.setitimer(timer, 0)
        signal.signal(alarm, before)
