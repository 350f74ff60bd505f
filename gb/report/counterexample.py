"""Saved counterexamples, version 1. docs/stored-files.md has the format."""

import hashlib
import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from gb.errors import InputError, LimitError
from gb.files import write
from gb.kernels import BACKENDS
from gb.polytope.vertex import Point
from gb.polytope.weights import Weights
from gb.report.codec import decode, digits, encode, vectors, without_paths
from gb.routes.costs import Costs
from gb.routes.walks import Walk
from gb.statements.verdict import Verdict, describe

FORMAT = {"format": "gb-counterexample", "version": 1}
MAX_BYTES = 16 << 20
_VALUES = ("inputs", "draws", "arguments", "walk", "inner", "steps", "values")
# Older files lack some of these.
_OPTIONAL = ("kind", "values", "remarks", "parameters", "inner", "machine", "steps", "backend", "worst_of")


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
    kind: str = "refuted"  # or "error"
    values: dict[str, Any] = field(default_factory=dict)  # of the names in the failing assert
    remarks: list[str] = field(default_factory=list)
    parameters: dict[str, str] = field(default_factory=dict)  # from `parametrize`, described
    inner: dict[str, Any] = field(default_factory=dict)  # which Hypothesis test inside a sweep, its inputs and draws
    machine: str = ""  # the name of a state machine's class
    steps: list[Any] = field(default_factory=list)  # its rules with their arguments, and its invariants with None
    backend: str = ""
    worst_of: str = ""  # the name of the vertex that the "worst costs" among the values belong to

    @classmethod
    def of(
        cls, verdict: Verdict, arguments: tuple[Any, ...], within: "Counterexample | None" = None
    ) -> "Counterexample":
        """A statement that failed, perhaps within a test's case."""
        what, left, relation, right = verdict.decisive
        return replace(
            within or cls(),
            statement=verdict.statement,
            arguments=list(arguments),
            claim=f"{describe(verdict.statement)} Here: {what}",
            left=digits(left),
            relation=relation,
            right=digits(right),
            walk=verdict.witness.get("walk"),
        )

    def named_values(self) -> dict[str, Any]:
        """All that the case holds, each under the name that its reader knows it by."""
        unnamed = [*self.draws, *self.inner.get("draws", ()), *self.arguments]
        numbered = {f"input {i}": value for i, value in enumerate(unnamed, 1)}
        return {**self.inputs, **self.inner.get("inputs", {}), **numbered, **self.values}

    def name_of(self, x: Weights) -> str:
        return next((name for name, value in self.named_values().items() if x in vectors(value)), "")

    def take_worst_costs(self, ratios: Sequence[tuple[Point, Fraction, Callable[[Any], Any]]]) -> None:
        """A claim on gaps or suprema, with no costs of its own, is about those that attain the largest of them."""
        found = vectors(self.named_values())
        sides = {self.right: "the right side's vertex", self.left: "the left side's vertex"}
        named = {*sides, *(digits(value) for value in self.values.values() if isinstance(value, Fraction))}
        own = [(x, ratio, solve) for x, ratio, solve in ratios if x in found or digits(ratio) in sides]
        meant = [(x, ratio, solve) for x, ratio, solve in own if digits(ratio) in named]
        if not meant and re.search("gap|supr", self.claim):
            meant = own
        if not meant or any(isinstance(vector, Costs) for vector in found):
            return
        x, _, solve = max(reversed(meant), key=lambda each: each[1])
        for other, ratio, _ in sorted(meant, key=lambda each: each[0] is x):  # of two with one ratio, x keeps the name
            if not self.name_of(other):
                self.values[sides[digits(ratio)]] = other
        if len({vector for vector in vectors(self.named_values()) if isinstance(vector, Point)}) > 1:
            self.worst_of = self.name_of(x)
        self.values["worst costs"] = solve(x).costs.integral()

    def save(self, folder: Path, is_final: bool = True) -> Path:
        """Write the JSON file, with no path of this machine. Only a case that is not final replaces another."""
        data = vars(self) | {"walk": encode(self.walk)}
        data |= {key: [encode(value) for value in data[key]] for key in ("draws", "arguments", "steps")}
        data |= {key: {name: encode(v) for name, v in data[key].items()} for key in ("inputs", "inner", "values")}
        data |= {key: _shareable(data[key]) for key in ("claim", "notes", "values", "parameters")}
        stem = re.sub(r"[^A-Za-z0-9_]+", "-", self.test.partition("::")[2] or self.statement)[:60].strip("-")
        named_by = [data[key] for key in ("test", *_VALUES[:4])] + [data[key] for key in _VALUES[4:6] if data[key]]
        digest = hashlib.sha256(json.dumps(named_by if is_final else self.test).encode()).hexdigest()[:10]
        path = folder / f"{stem}-{digest if is_final else f'shrinking-{digest}'}.json"
        write(path, json.dumps(FORMAT | data, indent=1) + "\n")
        return path


def _shareable(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _shareable(item) for key, item in data.items()}
    return list(map(_shareable, data)) if isinstance(data, list) else without_paths(data) if type(data) is str else data


def load(path: Path) -> Counterexample:
    with path.open("rb") as file:
        raw = file.read(MAX_BYTES + 1)
    if len(raw) > MAX_BYTES:
        raise LimitError(f"{path}: it holds more than {MAX_BYTES >> 20} MiB, which is the limit")
    key, blank = "format", vars(Counterexample())
    try:
        data = json.loads(raw)
        if not isinstance(data, dict) or data.get("format") != FORMAT["format"]:
            raise InputError("this is no gb counterexample")
        if repr(data.get(key := "version")) != "1":
            raise InputError(f"unknown version {data.get(key)!r:.20}")
        fields = {}
        for key, empty in blank.items():
            value = data.get(key, empty) if key in _OPTIONAL else data[key]
            if key != "walk" and type(value) is not type(empty):
                raise TypeError
            if key == "backend" and value not in ("", *BACKENDS):
                raise InputError(f"{value!r:.40} is no back end")
            if key == "values":  # they are for people, and one that could not be saved stops no replay
                value = {name: decode(item) for name, item in value.items() if '"unsaved"' not in json.dumps(item)}
            elif key in ("inputs", "inner"):
                value = {name: decode(item) for name, item in value.items()}
            elif key in _VALUES:
                value = decode(value if key == "walk" else {"list": value})
            fields[key] = value
        return Counterexample(**fields)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: the file is damaged: {error.msg}") from None
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError, OverflowError) as error:
        line = raw.count(b"\n", 0, max(raw.find(f'"{key}"'.encode()), 0)) + 1
        cause = error if isinstance(error, InputError) else f"the field {key} is missing or damaged"
        raise InputError(f"{path}, line {line}: {cause}") from None
