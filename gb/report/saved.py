"""Saved counterexamples, version 1, and the store that owns their folder. docs/stored-files.md has the format."""

import hashlib
import json
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from gb.arguments import checked
from gb.errors import InputError, LimitError
from gb.files import write
from gb.kernels import BACKENDS
from gb.polytope.vertex import Point
from gb.polytope.weights import Weights
from gb.report.codec import decode, digits, encode, is_whole, vectors, without_paths
from gb.routes.walks import Walk
from gb.statements.verdict import Verdict, describe

FORMAT = {"format": "gb-counterexample", "version": 1}
MAX_BYTES = 16 << 20
_REQUIRED = ("test", "inputs", "draws", "statement", "arguments", "claim", "left", "relation", "right", "walk")
_BY_NAME = ("inputs", "inner", "values")  # these fields hold values
_IN_TURN = ("draws", "arguments", "steps")  # and so do these


@dataclass
class Counterexample:
    """A failing case of a pytest test, of a statement, or of both."""

    test: str = ""  # the node id
    inputs: dict[str, Any] = field(default_factory=dict)
    draws: list[Any] = field(default_factory=list)  # from `st.data()`, in turn
    statement: str = ""
    arguments: list[Any] = field(default_factory=list)
    claim: str = ""
    left: str = ""
    relation: str = ""
    right: str = ""
    notes: list[str] = field(default_factory=list)
    walk: Walk | None = None
    kind: str = "refuted"  # or "error", "flaky", "timeout" or "crashed"
    values: dict[str, Any] = field(default_factory=dict)  # of the names in the failing assert
    remarks: list[str] = field(default_factory=list)
    parameters: dict[str, str] = field(default_factory=dict)  # from `parametrize`, encoded as text
    inner: dict[str, Any] = field(default_factory=dict)  # a Hypothesis test inside the test: its name, inputs and draws
    machine: str = ""  # the name of a state machine's class
    steps: list[Any] = field(default_factory=list)  # its rules with their arguments, and its invariants with None
    choices: str = ""  # from which Hypothesis draws the case again, if the inputs do not fit
    backend: str = ""
    worst_of: str = ""  # the name of the vertex that the "worst costs" among the values belong to
    env: str = ""
    python: str = ""
    timeout: float = 0.0  # the seconds after which the test was stopped, if it was

    def with_verdict(self, verdict: Verdict, arguments: tuple[Any, ...]) -> "Counterexample":
        """This case, in which a statement was false."""
        what, left, relation, right = verdict.decisive
        found = replace(self, left=digits(left), relation=relation, right=digits(right))
        if verdict.statement != "at_most":  # that is the user's own inequality, whose claim is the assert
            found.statement = verdict.statement
            found.arguments = list(arguments)
            found.claim = f"{describe(verdict.statement)} Here: {what}"
            found.walk = verdict.witness.get("walk")
        return found

    @property
    def given(self) -> list[Any]:
        """All that the test was given."""
        return [self.inputs, self.draws, self.inner, self.steps]

    @property
    def size(self) -> list[int]:
        """Fewer nodes make a case smaller, then fewer edges, and then shorter numbers. Labels do not count."""
        given = self.given if any(self.given) else [self.arguments, self.values]
        found = vectors(given)
        labels = sum(len(str(x)) for x in found if isinstance(x, Point))
        letters = len(json.dumps(encode(given))) - labels
        return [sum(x.n for x in found), sum(len(x.edges) for x in found), letters]

    def named_values(self) -> dict[str, Any]:
        """All that the case holds, each under the name that its reader knows it by."""
        unnamed = [*self.draws, *self.inner.get("draws", ()), *self.arguments]
        numbered = {f"input {i}": value for i, value in enumerate(unnamed, 1)}
        return {**self.inputs, **self.inner.get("inputs", {}), **numbered, **self.values}

    def name_of(self, x: Weights) -> str:
        return next((name for name, value in self.named_values().items() if x in vectors(value)), "")

    def encoded(self) -> dict[str, Any]:
        data = vars(self) | {"walk": encode(self.walk)}
        for key in ("claim", "env"):
            data[key] = without_paths(data[key])
        for key in _BY_NAME:
            data[key] = {name: encode(value) for name, value in data[key].items()}
        for key in _IN_TURN:
            data[key] = [encode(value) for value in data[key]]
        return FORMAT | data


def _field(data: dict[str, Any], key: str, empty: Any) -> Any:
    value = data[key] if key in _REQUIRED else data.get(key, empty)
    if key != "walk" and type(value) is not type(empty):
        raise TypeError
    if key == "backend" and value not in ("", *BACKENDS):
        raise InputError(f"{value!r:.40} is no back end")
    return value


def _decoded(key: str, value: Any) -> Any:
    if key in _BY_NAME:
        return {name: decode(item) for name, item in value.items()}
    if key in _IN_TURN:
        return [decode(item) for item in value]
    return decode(value) if key == "walk" else value


def read(path: Path, decodes: bool = True) -> Counterexample:
    """Decoding checks each vertex, so a caller that needs only the test and the kind does without."""
    with path.open("rb") as file:
        raw = file.read(MAX_BYTES + 1)
    if len(raw) > MAX_BYTES:
        raise LimitError(f"{path}: it holds more than {MAX_BYTES >> 20} MiB, which is the limit")
    key, fields = "version", {}
    try:
        data = json.loads(raw)
        if not isinstance(data, dict) or data.get("format") != FORMAT["format"]:
            raise InputError("this is no gb counterexample")
        if repr(data.get("version")) != "1":
            raise InputError(f"unknown version {data.get('version')!r:.20}")
        for key, empty in vars(Counterexample()).items():
            value = _field(data, key, empty)
            fields[key] = _decoded(key, value) if decodes else value
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: the file is damaged: {error.msg}") from None
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError, OverflowError) as error:
        place = max(raw.find(f'"{key}"'.encode()), 0)
        line = raw.count(b"\n", 0, place) + 1
        cause = error if isinstance(error, InputError) else f"the field {key} is missing or damaged"
        raise InputError(f"{path}, line {line}: {cause}") from None
    return Counterexample(**fields)


@checked
def read_counterexample(path: str | PathLike[str]) -> Counterexample:
    """A case that a test has saved, with gb's own values in it (docs/reports.md).

    It has the `test`'s id, the `claim` that failed, the test's `inputs` by name, the `draws` of `st.data()` in turn,
    and the `values` of the names in the failing assert, with the "worst costs" if the claim was about a gap.

    Examples
    --------
    >>> for path in Path("reports/counterexamples").glob("*.json"):
    ...     case = gb.read_counterexample(path)
    ...     print(case.test, case.claim, case.inputs)
    """
    return read(Path(path))


def short_hash(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:10]


@dataclass(frozen=True)
class Store:
    """The folder of counterexamples. All runs share it, so none replaces or deletes a case that another has saved."""

    folder: Path

    def _path(self, case: Counterexample, ending: str) -> Path:
        name = case.test.partition("::")[2] or case.statement
        stem = re.sub(r"[^A-Za-z0-9_]+", "-", name)[:60].strip("-")
        return self.folder / f"{stem}-{ending}.json"

    def add(self, case: Counterexample) -> tuple[Path, bool]:
        """Save a case under a name that its content gives. Returns the path, and whether the case is new."""
        content = case.given if any(case.given) else [case.claim, case.arguments, case.values]
        if case.choices and not is_whole(content):  # different objects may have one text
            content.append(case.choices)
        path = self._path(case, short_hash(case.test, case.parameters, case.kind, encode(content)))
        with suppress(OSError, InputError):
            read(path, decodes=False)
            return path, False
        self.put(path, case)
        return path, True

    def put(self, path: Path, case: Counterexample) -> None:
        write(path, json.dumps(case.encoded(), indent=1) + "\n")

    def draft(self, case: Counterexample, purpose: str, token: str) -> Path:
        """Keep a case while its test runs. Thousands may follow, so each is one write over the one before."""
        path = self._path(case, f"{purpose}-{token}")
        if not path.exists():
            self.put(path, case)
            return path
        with path.open("r+b") as file:
            file.write(json.dumps(case.encoded()).encode().ljust(path.stat().st_size))
        return path

    def drafts(self, token: str) -> list[Path]:
        return sorted(self.folder.glob(f"*-{token}.json"))
