"""A run folder's ledger for one order, version 1: its settings, then one line for each finished shard."""

import json
import os
import re
from dataclasses import asdict
from fractions import Fraction
from pathlib import Path
from typing import Any

from filelock import FileLock

from gb.errors import InputError
from gb.exact import exact
from gb.files import write
from gb.polytope.vertex import Vertex
from gb.proof.shards import Plan, Record, Task

FORMAT = {"format": "gb-ledger", "version": 1}
MAX_LINE = 1 << 24
_SETTINGS = {"k": int, "method": str, "bound": str, "source": str, "shards": int}


def settings_of(plan: Plan, task: Task) -> dict[str, Any]:
    settings = {"k": plan.k, "method": task.method, "bound": str(task.bound), "source": plan.source}
    return FORMAT | settings | {"shards": len(plan.shards)}


def _record(fields: Any) -> Record:
    blank = asdict(Record(""))
    if not isinstance(fields, dict) or {k: type(v) for k, v in fields.items()} != {
        k: type(v) for k, v in blank.items()
    }:
        raise InputError(f"a record has the fields {', '.join(blank)}")
    record = Record(**fields)
    if not re.fullmatch(r"\d+:\d+/\d+ [0-9a-f]{32}", f"{record.shard} {record.digest}"):
        raise InputError("the shard's name or digest is damaged")
    if min(record.graphs, record.plain, record.steps, record.proved, record.ancestors - record.proved) < 0:
        raise InputError("the counts are impossible")
    if bool(record.unproved) != (record.proved < record.ancestors):
        raise InputError("the counts do not agree with the list of unproved families")
    record.unproved = [[str(Vertex(x)), str(Fraction(exact(limit)))] for x, limit in record.unproved]
    return record


class Ledger:
    """Append-only, and safe for several runs at once. A last line without its newline is torn, and ignored."""

    def __init__(self, path: Path, settings: dict[str, Any] | None = None) -> None:
        """Open a ledger. With `settings`, create it if need be, and refuse one that has others."""
        self.path, self._lock = path, FileLock(path.with_suffix(".lock"))
        self.settings: dict[str, Any] = {}
        self.records: dict[str, Record] = {}
        self._end = self._lines = 0
        if settings and not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            with self._lock:
                if not path.exists():
                    write(path, json.dumps(settings) + "\n")
        self.refresh()
        if not self.settings:
            raise InputError(f"{path}, line 1: the settings are missing")
        for key, value in (settings or {}).items():
            if self.settings.get(key) != value:
                theirs = self.settings.get(key)
                raise InputError(f"{path}, line 1: its {key} is {theirs!r}, not {value!r}: use another folder")

    def refresh(self) -> None:
        """Read what has been appended since the last time."""
        with self.path.open("rb") as file:
            file.seek(self._end)
            while (line := file.readline(MAX_LINE)).endswith(b"\n") or len(line) == MAX_LINE:
                try:
                    if line.strip():
                        self._take(json.loads(line))
                except (ValueError, TypeError, RecursionError) as error:
                    cause = error if isinstance(error, InputError) else "the line is damaged, or no JSON in UTF-8"
                    raise InputError(f"{self.path}, line {self._lines + 1}: {cause}") from None
                self._end += len(line)
                self._lines += 1

    def _take(self, fields: Any) -> None:
        if self.settings:
            record = _record(fields)
            if not self._has(record):
                self.records[record.shard] = record
        elif not isinstance(fields, dict) or fields.get("format") != FORMAT["format"]:
            raise InputError("this is no gb ledger")
        elif fields.get("version") != FORMAT["version"]:
            raise InputError(f"unknown ledger version {fields.get('version')!r:.20}")
        elif wrong := [key for key, kind in _SETTINGS.items() if type(fields.get(key)) is not kind]:
            raise InputError(f"the setting {wrong[0]} is missing or damaged")
        else:
            self.settings = {key: fields[key] for key in (*FORMAT, *_SETTINGS)}

    def _has(self, record: Record) -> bool:
        old = self.records.get(record.shard)
        if old and any(
            getattr(old, key) != getattr(record, key) for key in ("graphs", "ancestors", "proved", "digest")
        ):
            raise InputError(f"shard {record.shard} has two different results: {old} and {record}")
        return old is not None

    def add(self, record: Record) -> None:
        """Append a record unless it is there. A different result for the same shard is refused."""
        with self._lock:
            self.refresh()
            try:
                if not self._has(record):
                    with self.path.open("r+b") as file:
                        file.truncate(self._end)
                        file.seek(self._end)
                        file.write(json.dumps(asdict(record), separators=(",", ":")).encode() + b"\n")
                        file.flush()
                        os.fsync(file.fileno())
                    self.refresh()
            except InputError as error:
                raise InputError(f"{self.path}: {error}") from None

    def part(self, shard: str) -> Path:
        """Where a shard's certificate lines are kept."""
        return self.path.with_suffix(".parts") / re.sub("[:/]", "-", shard)


def merge(folders: list[Path], target: Path) -> list[Ledger]:
    """Copy the records and certificate parts of other folders into one. Returns its ledgers."""
    merged: dict[str, Ledger] = {}
    for folder in folders:
        if not (paths := sorted(folder.glob("k*.jsonl"))):
            raise InputError(f"{folder}: there is no ledger in it")
        for source in map(Ledger, paths):
            ledger = merged[source.path.name] = Ledger(target / source.path.name, source.settings)
            for name, record in source.records.items():
                ledger.add(record)
                if source.part(name).exists() and not ledger.part(name).exists():
                    write(ledger.part(name), source.part(name).read_bytes())
    return list(merged.values())
