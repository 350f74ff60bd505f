"""Workers on a Dask cluster, which may lose its scheduler, have no workers, or hold another gb."""

import hashlib
import logging
import pickle
import platform
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from gb.errors import InputError
from gb.parallel.workers import Workers


def _guarded_call() -> Callable[[bytes], Any]:
    """Dask sends a local function whole, so this one runs beside any gb. It unpickles the work only beside ours."""

    def identity() -> str:
        installed = import_module("gb")
        paths = sorted(Path(installed.__path__[0]).rglob("*.py"))
        source = b"".join(path.read_bytes().replace(b"\r", b"") for path in paths)
        return f"gb {installed.__version__} (sources {hashlib.sha256(source).hexdigest()[:8]})"

    def call(work: bytes) -> Any:
        if (theirs := identity()) != ours:
            raise ImportError(f"a Dask worker has {theirs}, but this run has {ours}")
        function, item = pickle.loads(work)
        return function(item)

    ours = identity()
    return call


class Cluster(Workers):
    def __init__(self, address: str, tell: Callable[[str], None]) -> None:
        try:
            self.client = import_module("distributed").Client(address, timeout=10, set_as_default=False)
        except ImportError:
            raise InputError("--scheduler needs Dask: install this package with its `cluster` extra") from None
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
        for name in ("distributed", "distributed.client", "distributed.gc", "tornado.application"):
            logging.getLogger(name).setLevel(logging.CRITICAL)  # their tracebacks say less than `_ask` does
        self.address = address
        self.tell = tell
        self._call = _guarded_call()
        self._threads: dict[str, int] | None = None  # by worker

    def __exit__(self, *_: object) -> None:
        with suppress(Exception):  # the scheduler may be gone
            self.client.close(timeout=2)

    def _ask(self, question: Callable[[], Any]) -> Any:
        with suppress(Exception):
            if self.client.status == "running":
                return question()
        raise BrokenExecutor(f"the Dask scheduler at {self.address} stopped answering")

    def width(self) -> int:
        """It also looks at new workers. One with another Python would die of the code that it is sent."""
        before = self._threads
        self._threads = self._ask(self.client.nthreads)
        if self._threads != before:
            if not self._threads:
                self.tell(f"The scheduler has no workers. Waiting for one: dask worker {self.address}")
            for name, versions in self._ask(self.client.get_versions)["workers"].items():
                theirs = versions["host"]["python"]
                ours = platform.python_version()
                if theirs.split(".")[:2] != ours.split(".")[:2]:
                    raise InputError(f"the Dask worker {name} has Python {theirs}, but this run has {ours}")
        return 2 * max(sum(self._threads.values()), 1)

    def submit(self, function: Callable[[Any], Any], item: Any) -> Any:
        work = pickle.dumps((function, item))
        return self._ask(lambda: self.client.get_executor(pure=False).submit(self._call, work))

    def finished(self, *arguments: Any, **options: Any) -> Iterator[tuple[Any, Future[Any]]]:
        for item, future in super().finished(*arguments, **options):
            if future.cancelled():
                raise BrokenExecutor(f"the Dask scheduler at {self.address} stopped answering, or cancelled the work")
            if isinstance(future.exception(), ImportError):
                raise InputError(f"{future.exception()}: install the same gb on each Dask worker")
            yield item, future
