"""Atomic writing, and locks."""

import errno
import gzip
import lzma
import os
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import IO, Any


@contextmanager
def atomic(path: Path, effort: int = 3) -> Iterator[IO[bytes]]:
    """A file that appears whole or not at all. Names that end in .gz or .xz are compressed."""
    if path.exists() and not path.is_file():
        raise OSError(0, "it is no regular file", str(path))
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name[:100]}.{uuid.uuid4().hex[:8]}.part")
    try:
        with partial.open("xb") as raw:
            packed: Any = None
            if path.suffix == ".gz":
                packed = gzip.GzipFile("", "wb", 4, raw, mtime=0)
            elif path.suffix == ".xz":
                packed = lzma.LZMAFile(raw, "wb", preset=effort)  # noqa: SIM115
            try:
                yield packed or raw
            finally:
                if packed:
                    packed.close()
            raw.flush()
            os.fsync(raw.fileno())
        partial.replace(path)
    except OSError as error:
        if error.filename in (None, str(partial)):
            error.filename = str(path)
        raise
    finally:
        partial.unlink(missing_ok=True)


def write(path: Path, content: str | bytes, effort: int = 3) -> None:
    with atomic(path, effort) as file:
        file.write(content.encode(errors="backslashreplace") if isinstance(content, str) else content)


@cache
def has_locks(folder: Path) -> bool:
    """Some cluster file systems have none, and a wait for one would never end there."""
    with suppress(ImportError), tempfile.TemporaryFile(dir=folder) as file:  # Windows has no fcntl, and has locks
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX)
        except OSError:
            return False
    return True


def locked(path: Path, seconds: float = -1) -> Any:
    """A context in which this process alone holds the lock of that name. It waits so long at most."""
    from filelock import FileLock  # slow to import

    if not has_locks(path.parent):
        cause = "its file system has no locks, which keep two runs from damaging a ledger: use a folder on another"
        raise OSError(errno.ENOLCK, cause, str(path.parent))
    return FileLock(path).acquire(seconds, poll_interval=0.002)


def relative(path: Path) -> str:
    """A path as the user would type it."""
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)
