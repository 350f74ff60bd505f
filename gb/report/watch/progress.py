"""How far a long sweep has come, on standard error and apart from pytest's dots."""

import sys
import time
from contextlib import nullcontext
from functools import cached_property
from typing import Any

EVERY = 10  # seconds
# Clear what is below the cursor, make room for a line there, write it without wrapping, and return the cursor.
_BELOW = "\x1b[J\x1bD\x1b[A\x1b7\x1bD\r\x1b[?7l{}\x1b[?7h\x1b8"


class Progress:
    def __init__(self, item: Any, sweep: Any) -> None:
        self.item, self.sweep, self.due, self.has_shown = item, sweep, time.monotonic() + EVERY, False

    @cached_property
    def _total(self) -> str:
        total, pieces = self.sweep.over.total(), self.sweep.pieces
        return "" if total is None else f" of {total:,}" if pieces == 1 else f" of about {total // pieces:,}"

    def _write(self, text: str) -> None:
        capture = self.item.config.pluginmanager.getplugin("capturemanager")
        with capture.global_and_fixture_disabled() if capture else nullcontext():
            sys.stderr.write(_BELOW.format(text) if sys.stderr.isatty() else text and f"\n{text}\n")
            sys.stderr.flush()

    def advance(self) -> None:
        if time.monotonic() > self.due:
            noun = "ancestors" if self.sweep.over.max_moves == 0 else "vertices"
            self._write(f"{self.item.nodeid}: swept {self.sweep.tally['vertices']:,}{self._total} {noun}")
            self.due, self.has_shown = time.monotonic() + EVERY, True

    def close(self) -> None:
        if self.has_shown:
            self._write("")
