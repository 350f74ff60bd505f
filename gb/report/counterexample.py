"""Saved counterexamples, version 1. docs/reports.md has the format."""

import hashlib
import json
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from textwrap import shorten
from typing import Any

from gb.errors import InputError, LimitError
from gb.files import write
from gb.gaps.chain_lp import solved
from gb.pictures.drawing import svg
from gb.polytope.vertex import Point
from gb.polytope.weights import Weights
from gb.report.codec import decode, digits, encode, vectors
from gb.routes.cheapest_walk import cheapest_walk
from gb.routes.costs import Costs
from gb.routes.held_karp import MAX_DYNAMIC
from gb.routes.tsp import tsp_and_cost
from gb.routes.walks import Walk
from gb.statements.verdict import Verdict, describe

FORMAT = {"format": "gb-counterexample", "version": 1}
MAX_BYTES = 16 << 20
_VALUES = ("inputs", "draws", "arguments", "walk")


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

    def picture(self) -> str | None:
        """The support with the walk that decided the case or, failing that, a cheapest one for its worst costs."""
        found = list(vectors([self.inputs, self.draws, self.arguments]))
        points: list[Weights] = [v for v in found if isinstance(v, Point) and (not self.walk or v.n == self.walk.n)]
        if not (x := max(points, key=lambda v: v.n, default=None) or next(iter(found), None)):
            return None
        walk, costs = self.walk, [v for v in found if isinstance(v, Costs) and v.n == x.n]
        if not walk and isinstance(x, Point):
            with suppress(InputError):  # too large to solve: draw it bare
                small = costs and x.n <= MAX_DYNAMIC
                walk = (tsp_and_cost(x, costs[0])[0] if small else cheapest_walk(solved(x, False).costs)).walk
        sides = f"\nfails: {self.left:.40} {self.relation} {self.right:.40}" if self.relation else ""
        return svg(x, walk, (self.statement or shorten(self.claim, 160)) + sides)

    def lines(self) -> list[str]:
        """The case for the terminal and the page."""
        shown = {name: _repr(value) for name, value in self.inputs.items()}
        lines = [f"claim:   {self.statement}: {self.claim}" if self.statement else f"claim:   {self.claim}"]
        lines += [f"left:    {self.left}", f"right:   {self.right}"] if self.relation else []
        lines += [f"input:   {name} = {text}" for name, text in shown.items()]
        return lines + [f"input:   {_repr(value)}" for value in self.draws or ([] if shown else self.arguments)]

    def example(self) -> str:
        """The decorator that makes Hypothesis try this case first."""
        inputs = ", ".join(f"{name}={_repr(value)}" for name, value in self.inputs.items())
        return "@example(" + re.sub(r"\b(?=(Vertex|Point|Costs|Metric|Walk)\(')", "gb.", inputs) + ")"

    def save(self, folder: Path) -> list[Path]:
        """Write the JSON file and the picture. Another test or other inputs get another name."""
        data = vars(self) | {"inputs": {name: encode(value) for name, value in self.inputs.items()}}
        data |= {key: [encode(value) for value in data[key]] for key in ("draws", "arguments")}
        data["walk"] = encode(self.walk)
        stem = re.sub(r"[^A-Za-z0-9_]+", "-", self.test.partition("::")[2] or self.statement)[:60].strip("-")
        tag = hashlib.sha256(json.dumps([data[key] for key in ("test", *_VALUES)]).encode()).hexdigest()[:10]
        paths = [folder / f"{stem}-{tag}.json"]
        write(paths[0], json.dumps(FORMAT | data, indent=1) + "\n")
        if picture := self.picture():
            paths.append(paths[0].with_suffix(".svg"))
            write(paths[1], picture)
        return paths


def _repr(value: Any) -> str:
    try:
        return repr(value)
    except Exception:  # too many digits, or a fault in the user's class
        return f"<{type(value).__name__}>"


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
            value = data[key]
            if key != "walk" and type(value) is not type(empty):
                raise TypeError
            if key == "inputs":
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
