"""Atomic writing, and locks."""

import errno
import gzip
import lzma
import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import cache
from pathlib import Path
from typing import IO, Any

MAX_SEARCHED = 1 << 20  # bytes of a file in which gb looks for its own mark


def _packing(raw: IO[bytes], suffix: str, effort: int) -> AbstractContextManager[Any]:
    if suffix == ".gz":
        return gzip.GzipFile("", "wb", 4, raw, mtime=0)
    if suffix == ".xz":
        return lzma.LZMAFile(raw, "wb", preset=effort)
    return nullcontext(raw)


def _inherit(old: Path, new: Path) -> None:
    """Give the new file the permissions of the old one, and its group and owner as far as this user may."""
    status = old.stat()
    with suppress(OSError, AttributeError):  # Windows has no chown
        os.chown(new, -1, status.st_gid)
        os.chown(new, status.st_uid, -1)
    with suppress(OSError):  # some file systems have no permissions
        shutil.copystat(old, new)  # with any access control list
        os.utime(new)


@contextmanager
def atomic(path: Path, effort: int = 3) -> Iterator[IO[bytes]]:
    """A file that appears whole or not at all. Names that end in .gz or .xz are compressed.

    A file that is replaced keeps its permissions. A symbolic link stays, and the file behind it is replaced.
    """
    if path.exists() and not path.is_file():
        raise OSError(0, "it is no regular file", str(path))
    target = Path(os.path.realpath(path))
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{target.name[:100]}.{uuid.uuid4().hex[:8]}.part")
    mode = 0o600 if target.exists() else 0o666  # what replaces a private file is never open to others
    try:
        with open(partial, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as raw:
            with _packing(raw, path.suffix, effort) as file:
                yield file
            raw.flush()
            os.fsync(raw.fileno())
        if target.exists():
            _inherit(target, partial)
        partial.replace(target)
    except OSError as error:
        if error.filename in (None, str(partial)):
            error.filename = str(path)
        raise
    finally:
        partial.unlink(missing_ok=True)


def is_foreign(path: Path, mark: str) -> bool:
    """Whether something is there that gb did not write, as it lacks this mark. Unless the user named it, it stays."""
    if not path.is_file():
        return os.path.lexists(path)
    with path.open("rb") as file:
        return mark.encode() not in file.read(MAX_SEARCHED)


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
