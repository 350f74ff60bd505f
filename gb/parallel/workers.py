"""Calls of one function on many items: in this process, or in a pool of processes."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import AbstractContextManager, suppress
from itertools import islice
from typing import Any, TypeVar

import psutil
from loky import ProcessPoolExecutor  # it sends lambdas too, and does not run the user's script again

from gb.errors import interruptible

T = TypeVar("T")
R = TypeVar("R")
MAX_WINDOWS_JOBS = 61  # a pool of processes takes no more there


def start_worker(parent_id: int) -> None:
    """Ctrl-C is the parent's to handle, and a worker ends with a parent that was killed."""

    def follow_parent() -> None:
        while os.getppid() == parent_id and psutil.pid_exists(parent_id):  # Windows keeps a dead parent's id
            time.sleep(0.25)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_parent, daemon=True).start()


class Workers(AbstractContextManager["Workers"]):
    """`jobs` processes. One job means this process."""

    def __init__(self, jobs: int = 1) -> None:
        self.jobs = min(jobs, MAX_WINDOWS_JOBS) if os.name == "nt" else jobs
        self._pool: Any = None

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(kill_workers=True)

    def width(self) -> int:
        """How many calls to keep in flight: enough that no worker waits."""
        return 1 if self.jobs == 1 else 2 * self.jobs

    def submit(self, function: Callable[[T], R], item: T) -> Any:
        """The call's future."""
        if self.jobs == 1:
            future: Future[R] = Future()
            try:
                with interruptible():
                    future.set_result(function(item))
            except Exception as error:
                future.set_exception(error)
            return future
        if self._pool:
            with suppress(BrokenExecutor):  # a worker that dies takes the pool with it
                return self._pool.submit(function, item)
        self._pool = ProcessPoolExecutor(self.jobs, initializer=start_worker, initargs=[os.getpid()])
        future = self._pool.submit(function, item)
        # That call gave loky a hook that waits for all queued work at exit, even before `atexit`. This one runs first.
        threading._register_atexit(self.__exit__)  # type: ignore[attr-defined]  # noqa: SLF001
        return future

    def finished(
        self, function: Callable[[T], R], items: Iterable[T], in_order: bool = False
    ) -> Iterator[tuple[T, Future[R]]]:
        """Each item with its finished call, with only a few of them in memory."""
        running: dict[Future[R], T] = {}
        waiting = iter(items)
        while True:
            for item in islice(waiting, max(self.width() - len(running), 0)):
                running[self.submit(function, item)] = item
            if not running:
                return
            awaited = list(running)[: 1 if in_order else None]
            for future in wait(awaited, timeout=1, return_when=FIRST_COMPLETED).done:  # a cluster's width changes
                yield running.pop(future), future

    def ordered(self, function: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
        """The results, in the order of the items."""
        return (future.result() for _, future in self.finished(function, items, in_order=True))
