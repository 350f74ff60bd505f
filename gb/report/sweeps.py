"""One sweep, shared among pytest's workers.

The worker that was given the test owns it. Any worker that runs out of tests helps: all of them claim pieces of the
catalogue in turn, through a folder. The owner then goes through the pieces in order, and runs each one that nobody
passed. So the first failure is raised by the owner, whoever met it, and a helper that dies loses nothing.
"""

import hashlib
import json
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from itertools import chain
from pathlib import Path
from typing import Any

import pytest
from filelock import FileLock
from hypothesis.errors import Flaky

from gb.catalogue.enumeration import Piece, pieces
from gb.catalogue.stored import family_count
from gb.files import write
from gb.polytope.vertex import Vertex
from gb.report.recording import Recording

PROGRESS_EVERY = 10  # seconds
Case = Callable[[Vertex], bool]


def _folder(shared: Path, item: pytest.Item) -> Path:
    return shared / hashlib.sha256(item.nodeid.encode(errors="replace")).hexdigest()[:32]


def is_open(shared: Path, item: pytest.Item) -> bool:
    return not (shared / "stopped").exists() and not (_folder(shared, item) / "closed").exists()


class Driver:
    """Takes the place of `strategies.sweep`'s own loop."""

    def __init__(self, item: pytest.Item, shared: Path | None, helping: bool, recording: Recording | None) -> None:
        self.item, self.shared, self.helping, self.recording = item, shared, helping, recording
        self.state = {"next": 0, "tried": 0, "told": time.time()}
        self.passed: dict[int, tuple[int, int]] = {}  # by piece: its ancestors, and those that were not assumed away
        self.failed: dict[int, BaseException | None] = {}

    def __call__(self, sweep: Any, case: Case) -> int:
        __tracebackhide__ = True
        self.sweep, self.case = sweep, case
        if self.shared and not (_folder(self.shared, self.item) / "judged").exists():  # a rerun starts afresh
            self._share(self.shared, _folder(self.shared, self.item))
        if self.helping:
            return 1
        for index, piece in self._pieces():
            if error := self.failed.get(index):
                raise error
            if index not in self.passed:
                self._advance(self._run(index, piece))
            if index in self.failed:
                raise Flaky("the test failed on another worker, but passes here on the same ancestors")
        total, held = map(sum, zip(*self.passed.values(), strict=True))
        if self.recording:
            self.recording.swept(sweep.orders, sweep.half_integral, total, held)
        return held

    def _pieces(self) -> Iterator[tuple[int, Piece]]:
        return enumerate(chain(*(pieces(k, self.sweep.half_integral) for k in self.sweep.orders)))

    def _run(self, index: int, piece: Piece) -> int:
        __tracebackhide__ = True
        ancestors = piece()
        self.passed[index] = len(ancestors), sum(map(self.case, ancestors))
        return len(ancestors)

    def _advance(self, tried: int) -> None:
        self.state["tried"] += tried
        if time.time() > self.state["told"] + PROGRESS_EVERY:
            self.state["told"] = time.time()
            total = None if self.sweep.half_integral else family_count(self.sweep.orders)
            done = f"{self.state['tried']:,}" + (f" of {total:,}" if total else "")
            capture: Any = self.item.config.pluginmanager.getplugin("capturemanager")
            with capture.global_and_fixture_disabled() if capture else nullcontext():
                print(f"\n{self.item.nodeid}: swept {done} ancestors", end=" ", file=sys.stderr, flush=True)

    @contextmanager
    def _shared_state(self, folder: Path) -> Iterator[None]:
        with FileLock(folder / "state.lock").acquire(poll_interval=0.001):
            if (folder / "state").exists():
                self.state = json.loads((folder / "state").read_bytes())
            yield
            (folder / "state").write_text(json.dumps(self.state))

    def _share(self, shared: Path, folder: Path) -> None:
        __tracebackhide__ = True
        folder.mkdir(exist_ok=True)
        waiting, tried, mine = self._pieces(), 0, folder / f"{os.getpid()}.busy"
        with FileLock(mine):
            while True:
                with self._shared_state(folder):
                    self._advance(tried)
                    if not is_open(shared, self.item):
                        break
                    claimed = self.state["next"]
                    self.state["next"] += 1
                if not (piece := next((piece for index, piece in waiting if index == claimed), None)):
                    break
                try:
                    tried = self._run(int(claimed), piece)
                except KeyboardInterrupt:
                    raise
                except BaseException as error:
                    self.failed[int(claimed)] = error
                    break
            with self._shared_state(folder):
                (folder / "closed").touch()
            if self.helping:
                rows = self.recording.plain() if self.recording else {}
                done = {"passed": list(self.passed.items()), "failed": list(self.failed), "rows": rows}
                write(mine.with_suffix(".json"), json.dumps(done))
                return
        (folder / "judged").touch()
        for busy in folder.glob("*.busy"):
            with FileLock(busy):  # free once that worker has left or died
                pass
        for done in (json.loads(path.read_bytes()) for path in folder.glob("*.json")):
            self.passed |= done["passed"]
            self.failed |= dict.fromkeys(done["failed"])
            if self.recording:
                self.recording.merge(done["rows"])
