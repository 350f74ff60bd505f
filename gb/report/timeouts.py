"""pytest-timeout, in a test that Hypothesis would go on with."""

import signal
from collections.abc import Callable
from threading import Timer
from typing import Any

import pytest

SETTINGS = pytest.StashKey[Any]()
WARNER = pytest.StashKey[Timer]()


class Timeout(BaseException):
    """pytest-timeout has fired. Hypothesis would take its exception for a failing case, and go on with no timer."""

    def __init__(self, seconds: float) -> None:
        super().__init__(f"the test took more than the {seconds:g} s that pytest-timeout allows")
        self.seconds = seconds


def started(item: Any, settings: Any, is_running: Callable[[], bool], warn: Callable[[], None]) -> None:
    """A timer by signal now raises `Timeout` in a running test. A timer by thread exits, so `warn` comes first."""
    item.stash[SETTINGS] = settings
    own: Any = signal.getsignal(signal.SIGALRM) if settings.method == "signal" else None

    def end_the_test(*args: Any) -> None:
        __tracebackhide__ = True
        try:
            own(*args)
        except pytest.fail.Exception:
            if is_running():
                raise Timeout(settings.timeout) from None
            raise

    if getattr(own, "__module__", "") == "pytest_timeout":
        signal.signal(signal.SIGALRM, end_the_test)
    else:
        item.stash[WARNER] = Timer(0.9 * settings.timeout, warn)
        item.stash[WARNER].daemon = True
        item.stash[WARNER].start()


def cancel(item: Any) -> None:
    if SETTINGS in item.stash:
        item.ihook.pytest_timeout_cancel_timer(item=item)


def restart(item: Any) -> None:
    if SETTINGS in item.stash:
        cancel(item)
        item.ihook.pytest_timeout_set_timer(item=item, settings=item.stash[SETTINGS])
