"""What a finished shard leaves in a ledger, and the checks on a record that is read back."""

import json
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from typing import Any

from gb import __version__
from gb.catalogue.stored import counts
from gb.errors import InputError
from gb.exact import exact
from gb.polytope.vertex import Vertex
from gb.proof.plans import Plan, Shard, as_bytes, digest

UNSEALED = "1.0.0"  # the gb that wrote ledgers of version 1, whose records have no seal
_ADDED_IN_VERSION_2 = ("gb", "parts", "referee")


@dataclass
class Record:
    """docs/stored-files.md explains the fields."""

    shard: str
    graphs: int = 0
    ancestors: int = 0
    proved: int = 0
    plain: int = 0
    steps: int = 0
    digest: str = ""
    unproved: list[list[str]] = field(default_factory=list)
    gb: str = __version__
    parts: dict[str, str] = field(default_factory=dict)
    referee: dict[str, Any] = field(default_factory=dict)

    def result(self) -> dict[str, Any]:
        """What any two runs of one shard must agree on."""
        findings = {key: value for key, value in self.referee.items() if key != "source"}
        return {key: getattr(self, key) for key in ("graphs", "ancestors", "proved", "digest")} | {"referee": findings}


def sealed(fields: dict[str, Any], settings: Mapping[str, Any]) -> dict[str, Any]:
    """The fields with a checksum that ties them to the settings. It shows damage and edits, and stops no forger."""
    return fields | {"seal": digest(json.dumps([settings, fields], sort_keys=True).encode())[:16]}


def unsealed(fields: Any, settings: Mapping[str, Any]) -> dict[str, Any]:
    rest = {key: value for key, value in fields.items() if key != "seal"} if isinstance(fields, dict) else {}
    if sealed(rest, settings) != fields:
        raise InputError("its seal does not match: the line was damaged or edited, or belongs to other settings")
    return rest


def parsed(fields: Any, version: int) -> Record:
    """The record on a line of a ledger of that version, if it is possible."""
    kinds = {key: type(value) for key, value in asdict(Record("")).items()}
    if version == 1:
        kinds = {key: kind for key, kind in kinds.items() if key not in _ADDED_IN_VERSION_2}
    if not isinstance(fields, dict) or {key: type(value) for key, value in fields.items()} != kinds:
        raise InputError(f"a record has the fields {', '.join(kinds)}")
    record = Record(**fields) if version > 1 else Record(**fields, gb=UNSEALED)
    if not re.fullmatch(r"\d+:(\d+/\d+|all) [0-9a-f]{32}", f"{record.shard} {record.digest}"):
        raise InputError("the shard's name or digest is damaged")
    if min(record.graphs, record.plain, record.steps, record.proved, record.ancestors - record.proved) < 0:
        raise InputError("the counts are impossible")
    if bool(record.unproved) != (record.proved < record.ancestors):
        raise InputError("the counts do not agree with the list of unproved families")
    if (record.ancestors == 0) != (record.digest == digest(b"")):
        raise InputError("the count of ancestors does not agree with the digest")
    record.unproved = [[str(Vertex(x)), str(Fraction(exact(bound)))] for x, bound in record.unproved]
    return record


def mismatch(record: Record, shard: Shard | None) -> str | None:
    """How a record contradicts what is known of its shard without doing it."""
    if shard is None:
        return "this run has no such shard"
    known: dict[str, Any] = {}
    if shard.batch is not None:
        known = {"graphs": 0, "ancestors": len(shard.batch), "digest": digest(as_bytes(shard.batch))}
    elif shard.is_stored:
        known = {"graphs": sum(map(len, shard.graphs()))}
    for key, value in known.items():
        if getattr(record, key) != value:
            return f"it has {key} {getattr(record, key)}, but the shard has {value}"
    return None


def wrong_total(plan: Plan, records: Mapping[str, Record]) -> str | None:
    """How the records of some size contradict the known numbers of its graphs and ancestors."""
    for n, (known_graphs, known_ancestors) in counts(plan.k).items():
        names = [shard.name for shard in plan.shards if shard.n == n and shard.batch is None]
        done = [records[name] for name in names if name in records]
        graphs, ancestors = sum(r.graphs for r in done), sum(r.ancestors for r in done)
        too_many = graphs > known_graphs or ancestors > known_ancestors
        too_few = 0 < len(names) == len(done) and (graphs < known_graphs or ancestors < known_ancestors)
        if too_many or too_few:
            found = f"its shards with {n} nodes add up to {graphs} graphs and {ancestors} ancestors"
            return f"{found}, but there are {known_graphs} and {known_ancestors}"
    return None
