"""`--gb-seeds` and `--gb-minutes`: more items for each drawn test, so that all workers draw."""

import secrets
import time
from contextlib import ExitStack
from functools import wraps
from typing import Any

import pytest
from hypothesis import is_hypothesis_test

from gb.report import internals, timeouts
from gb.report.items import SAVED, is_watched, test_of, variant

# A worker takes the drawn tests in turns. Short turns balance the workers, and a killed run loses only the last one.
TURN_SECONDS, MIN_TURNS, MAX_TURNS = 5, 4, 100
IS_SPLIT = pytest.StashKey[bool]()


def _is_drawn(item: Any) -> bool:
    return is_watched(item) and SAVED not in item.stash and is_hypothesis_test(item.obj)


class Search:
    def __init__(self, config: pytest.Config, began: float) -> None:
        self.config = config
        self.seconds = 60 * (config.getoption("gb_minutes") or 0)
        self.end = began + self.seconds
        self.tests = 0  # that are drawn
        self.turn = 0.0  # the seconds of one item
        self.failed: set[str] = set()

    def split(self, items: list[Any]) -> list[Any]:
        """The other items, and then the drawn tests in turns."""
        is_asked = self.seconds or self.config.getoption("gb_seeds")
        if not is_asked or not (drawn := list(filter(_is_drawn, items))):
            return items
        self.tests = len(drawn)
        workers = getattr(self.config, "workerinput", {}).get("workercount", 1)
        turns = max(int(self.seconds / self.tests / TURN_SECONDS), MIN_TURNS)
        turns = min(turns, max(MAX_TURNS // self.tests, 1))
        count = self.config.getoption("gb_seeds") or turns * workers
        self.turn = self.seconds * min(workers, count * self.tests) / (count * self.tests)
        parts = [variant(item, f"seed{i}of{count}") for i in range(1, count + 1) for item in drawn]
        for part in parts:
            part.stash[IS_SPLIT] = True
        return [*(item for item in items if not _is_drawn(item)), *parts]

    def is_idle(self, item: Any) -> bool:
        """Whether an item need not start: the time is over, or this worker has seen its test fail."""
        is_timed = self.seconds > 0 and IS_SPLIT in item.stash
        return is_timed and (time.monotonic() > self.end or test_of(item) in self.failed)

    def prepare(self, item: Any, stack: ExitStack) -> None:
        """Give an item its seed and its time. Only a search by the clock draws anew under `derandomize`."""
        base = self.config.getoption("hypothesis_seed", None)
        if base is None and (self.seconds or not internals.settings_of(item.obj).derandomize):
            base = secrets.token_hex()
        stack.enter_context(internals.seeded(f"{base} {item.nodeid}"))
        if not self.seconds:
            return
        share = self.tests / (self.tests - len(self.failed))  # the others get the time of a test that has failed
        until = min(time.monotonic() + share * self.turn, self.end)

        @wraps(test := item.obj)
        def repeated(*args: Any, **kwargs: Any) -> None:
            __tracebackhide__ = True
            test(*args, **kwargs)
            while time.monotonic() < until:
                timeouts.restart(item)  # it holds for each run of the test
                test(*args, **kwargs)

        stack.enter_context(internals.stopping(lambda: time.monotonic() > until))
        stack.enter_context(pytest.MonkeyPatch.context()).setattr(item, "obj", repeated)
