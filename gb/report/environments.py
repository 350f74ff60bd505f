"""Each environment's rows on disk, version 1. docs/stored-files.md has the format."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Any

from gb.errors import InputError
from gb.report.row import BAD, STATUSES

FORMAT = {"format": "gb-environment", "version": 1}
REST = "(the rest of the run)"  # the row of a run that stopped between two tests
# The kinds of line, each with the types of its keys.
ABOUT = dict.fromkeys(("env", "python", "gb", "hypothesis", "scip", "backend", "started"), str)
ROW = {"id": str, "status": str, "cases": int, "worth": str}
CASE = {"file": str, "test": str, "kind": str, "lines": list}
END = {"ended": str, "interrupted": bool}


def path_of(folder: Path, env: str) -> Path:
    """Any text may name an environment. The hash keeps those apart that differ only in what a file name loses."""
    stem = re.sub(r"[^A-Za-z0-9_]+", "-", env)[:60].strip("-")
    return folder / "environments" / f"{stem or 'env'}-{sha256(ascii(env).encode()).hexdigest()[:8]}.jsonl"


def written(records: Iterable[dict[str, Any]]) -> str:
    return "".join(json.dumps(record) + "\n" for record in records)


@dataclass
class Environment:
    about: dict[str, str]
    folder: Path  # with its counterexamples
    rows: dict[str, dict[str, Any]] = field(default_factory=dict)
    cases: list[dict[str, Any]] = field(default_factory=list)
    stopped: str = "unfinished"  # or "interrupted"; empty if it ran to its end

    @property
    def name(self) -> str:
        return self.about["env"]

    @property
    def totals(self) -> str:
        return totals([row["status"] for row in self.rows.values()])

    @property
    def versions(self) -> str:
        return versions(self.about)

    def take(self, record: dict[str, Any]) -> None:
        """A later line for a test replaces an earlier one."""
        if "id" in record and _checked(record, ROW)["status"] in STATUSES[1:]:
            self.rows[record["id"]] = record
        elif "file" in record:
            self.cases.append(_checked(record, CASE))
        else:
            self.stopped = "interrupted" if _checked(record, END)["interrupted"] else ""


def totals(statuses: list[str]) -> str:
    """Such as "2 failed, 30 passed", with the worst first."""
    return ", ".join(f"{statuses.count(status):,} {status}" for status in STATUSES[::-1] if status in statuses)


def is_bad(statuses: Iterable[str]) -> bool:
    return not set(statuses).isdisjoint(BAD)


def versions(about: dict[str, str]) -> str:
    tools = f"Python {about['python']}, gb {about['gb']}, Hypothesis {about['hypothesis']}, SCIP {about['scip']}"
    return f"{tools}, back end {about['backend']}"


def _checked(record: dict[str, Any], types: dict[str, Any]) -> dict[str, Any]:
    for key, kind in types.items():
        if type(record.get(key)) is not kind:
            raise InputError(f"the key {key} is missing or damaged")
    return record


def _read(path: Path, faults: list[str]) -> Environment | None:
    """A file that is damaged after its first line gives the rows before the damage, as an unfinished run."""
    found, number = None, 1
    try:
        first, *others = path.read_bytes().splitlines() or [b""]
        about = json.loads(first)
        if {key: about[key] for key in FORMAT} != FORMAT:
            raise InputError("this is no file of an environment, or one of a later version")
        found = Environment(_checked(about, ABOUT), path.parent.parent)
        for number, line in enumerate(others, 2):  # noqa: B007
            if line.strip():
                found.take(json.loads(line))
    except OSError as error:
        faults.append(f"{path}: {error.strerror}")
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        faults.append(f"{path}, line {number}: {error if isinstance(error, InputError) else 'the file is damaged'}")
    if found and found.stopped and all(row["status"] != found.stopped for row in found.rows.values()):
        found.rows[REST] = {"id": REST, "status": found.stopped, "cases": 0, "worth": "the run did not reach its end"}
    return found


def read(folders: Iterable[Path]) -> tuple[list[Environment], list[str]]:
    """The environments in these folders or right below them, and what is wrong with each damaged file."""
    paths: dict[Path, Path] = {}
    faults: list[str] = []
    for folder in folders:
        own = sorted(folder.glob("environments/*.jsonl")) or sorted(folder.glob("*/environments/*.jsonl"))
        paths |= {path.resolve(): path for path in own}
        if not own:
            faults.append(f"{folder}: no test run has left its rows there")
    found = [each for path in paths.values() if (each := _read(path, faults))]
    names = [each.name for each in found]
    for number, each in enumerate(found):
        if names.count(each.name) > 1:  # from several machines
            each.about["env"] += f" ({names[: number + 1].count(each.name)})"
    return sorted(found, key=lambda each: each.name), faults
