"""A run folder's ledger for one order: its settings, then one line for each finished shard."""

import json
import os
import re
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from gb import __version__
from gb.errors import InputError
from gb.files import locked, write
from gb.proof.plans import digest
from gb.proof.records import UNSEALED, Record, parsed, sealed, unsealed

FORMAT = "gb-ledger"
NAME = re.compile(r"(verify-)?k\d+\.jsonl")
MAX_LINE = 1 << 24
_SETTINGS = {"k": int, "method": str, "bound": str, "source": str, "shards": int}


def _line(fields: dict[str, Any], settings: dict[str, Any]) -> bytes:
    return json.dumps(sealed(fields, settings), separators=(",", ":")).encode() + b"\n"


def _head(settings: dict[str, Any], version: int) -> bytes:
    return _line({"format": FORMAT, "version": version, **settings, "gb": __version__}, settings)


class Ledger:
    """Append-only, and safe for several runs at once. A last line without its newline is torn, and ignored.

    An older version is read as it is. Before anything is added to it, its settings are added again in the newest:
    version 2, or version 3 for the referee's ledgers, whose records name their referee.
    """

    def __init__(self, path: Path, settings: dict[str, Any] | None = None) -> None:
        """Open a ledger. With `settings`, create it if need be, and refuse one that has others."""
        self.path = path
        self._newest = 3 if path.name.startswith("verify-") else 2
        self.settings: dict[str, Any] = {}
        self.records: dict[str, Record] = {}
        self.lines: dict[str, int] = {}  # where each record stands
        self._version = 0
        self._bytes_read = self._lines_read = 0
        if settings and not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            with self._locked():
                if not path.exists():
                    write(path, _head(settings, self._newest))
        self.refresh()
        if not self.settings:
            raise InputError(f"{path}, line 1: the settings are missing")
        for key, value in (settings or {}).items():
            if (theirs := self.settings[key]) != value:
                raise InputError(f"{path}, line 1: its {key} is {theirs!r}, not {value!r}: use another folder")

    def _locked(self) -> Any:
        lock = self.path.with_suffix(".lock")
        if lock.is_file() and lock.stat().st_size:  # locking would empty it
            raise InputError(f"{lock}: this is not gb's lock file: move it, or use another folder")
        return locked(lock)

    def refresh(self) -> None:
        """Read what has been appended since the last time."""
        with self.path.open("rb") as file:
            file.seek(self._bytes_read)
            while (line := file.readline(MAX_LINE)).endswith(b"\n") or len(line) == MAX_LINE:
                try:
                    if line.strip():
                        self._take(json.loads(line))
                except (ValueError, TypeError, RecursionError) as error:
                    cause = error if isinstance(error, InputError) else "the line is damaged, or no JSON in UTF-8"
                    raise InputError(f"{self.path}, line {self._lines_read + 1}: {cause}") from None
                self._bytes_read += len(line)
                self._lines_read += 1

    def _take(self, fields: Any) -> None:
        if not self.settings or (isinstance(fields, dict) and "format" in fields):
            self._take_settings(fields)
            return
        if self._version > 1:
            fields = unsealed(fields, self.settings)
        record = parsed(fields, self._version)
        if cause := self._conflict(record):
            raise InputError(cause)
        self.records[record.shard] = record
        self.lines[record.shard] = self._lines_read + 1

    def _take_settings(self, fields: Any) -> None:
        if not isinstance(fields, dict) or fields.get("format") != FORMAT:
            raise InputError("this is no gb ledger")
        version = fields.get("version")
        if type(version) is not int or not 1 <= version <= self._newest:
            raise InputError(f"unknown ledger version {version!r:.20}")
        if wrong := [key for key, kind in _SETTINGS.items() if type(fields.get(key)) is not kind]:
            raise InputError(f"the setting {wrong[0]} is missing or damaged")
        settings = {key: fields[key] for key in _SETTINGS}
        if version != 1 or "seal" in fields:
            unsealed(fields, settings)
        if self.settings and (settings != self.settings or version < self._version):
            raise InputError("these settings differ from those of line 1")
        self.settings, self._version = settings, version

    def _conflict(self, record: Record) -> str | None:
        old = self.records.get(record.shard)
        if not old or old.result() == record.result():
            return None
        where = f"line {self.lines[record.shard]} has {old.result()}"
        return f"shard {record.shard} has two different results: {where}, against {record.result()}"

    def add(self, record: Record) -> None:
        """Append a record unless it says nothing new. A different result for the same shard is refused."""
        with self._locked():
            self.refresh()
            if cause := self._conflict(record):
                raise InputError(f"{self.path}: {cause}")
            if old := self.records.get(record.shard):
                adds_seal = old.gb == UNSEALED and record.gb != UNSEALED
                if record.parts.items() <= old.parts.items() and not adds_seal:
                    return
                record = replace(record, parts=old.parts | record.parts)
            with self.path.open("r+b") as file:
                file.truncate(self._bytes_read)
                file.seek(self._bytes_read)
                head = _head(self.settings, self._newest) if self._version < self._newest else b""
                file.write(head + _line(asdict(record), self.settings))
                file.flush()
                os.fsync(file.fileno())
            self.refresh()

    def part(self, shard: str, kind: str) -> Path:
        """Where a shard's certificates, or its referee's lists, are kept."""
        name = re.sub("[:/]", "-", shard)
        return self.path.with_suffix(".parts") / (name if kind == "certificates" else f"{name}.{kind}")

    def read_part(self, shard: str, kind: str) -> bytes | None:
        """A part, if it is the one that the shard's record names."""
        path = self.part(shard, kind)
        data = path.read_bytes() if path.is_file() else b""
        return data if digest(data) == self.records[shard].parts.get(kind) else None

    def copy_from(self, source: "Ledger") -> None:
        """Add another ledger's records, with those of their parts that are sound."""
        for shard, record in source.records.items():
            sound = {kind: data for kind in record.parts if (data := source.read_part(shard, kind)) is not None}
            self.add(replace(record, parts={kind: record.parts[kind] for kind in sound}))
            theirs, ours = source.part(shard, "certificates"), self.part(shard, "certificates")
            if not self.records[shard].parts and theirs.is_file() and not ours.exists():
                sound["certificates"] = theirs.read_bytes()  # version 1 names no part: a run checks its content
            for kind, data in sound.items():
                write(self.part(shard, kind), data)


def settings_in(path: Path) -> dict[str, Any] | None:
    return Ledger(path).settings if path.exists() else None


def merge(folders: list[Path], target: Path) -> list[Ledger]:
    """Copy the records and parts of other folders into one. Returns its ledgers."""
    merged: dict[str, Ledger] = {}
    for folder in folders:
        paths = sorted(path for path in folder.glob("*.jsonl") if NAME.fullmatch(path.name))
        if not paths:
            raise InputError(f"{folder}: there is no ledger in it")
        for source in map(Ledger, paths):
            ledger = merged[source.path.name] = Ledger(target / source.path.name, source.settings)
            ledger.copy_from(source)
    return list(merged.values())
