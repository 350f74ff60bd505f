"""The unit of work: some ancestors of one size, listed and bounded."""

import gzip
import hashlib
import io
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import groupby
from math import floor
from typing import NamedTuple

import numpy as np

from gb import catalogue
from gb.catalogue import enumeration, geng
from gb.catalogue.enumeration import Batch
from gb.errors import InputError
from gb.gaps.gap_bounding import FOUR_THIRDS, family_packing, refine
from gb.gaps.limit_lp import limit_lp, supremum
from gb.polytope.vertex import Vertex
from gb.proof import certificates

PARTS = {8: 16, 9: 128, 10: 16384}  # geng's split of each size. Ledgers depend on these numbers.
SHARD_SIZE = 128  # ancestors in a shard of the catalogue or of a user's list
EXAMPLES = 3  # unproved families that a shard names, besides all those above 4/3


class Task(NamedTuple):
    method: str = "limit"
    bound: Fraction = FOUR_THIRDS
    certify: bool = False


class Shard(NamedTuple):
    """Ancestors with n nodes: those in `batch`, or else those on one part of geng's graphs."""

    k: int
    n: int
    part: int
    parts: int
    source: str
    batch: Batch | None = None

    @property
    def name(self) -> str:
        return f"{self.n}:{self.part}/{self.parts}"


class Plan(NamedTuple):
    """The shards of one order. `whole` says that together they are all of A_k."""

    k: int
    source: str
    shards: list[Shard]
    whole: bool


@dataclass
class Record:
    """What a finished shard leaves in the ledger. docs/long-runs.md explains the fields."""

    shard: str
    graphs: int = 0
    ancestors: int = 0
    proved: int = 0
    plain: int = 0
    steps: int = 0
    digest: str = ""
    unproved: list[list[str]] = field(default_factory=list)


def plan_list(k: int, vertices: Iterable[Vertex], whole: bool) -> Plan:
    """Shards of given ancestors, which must be distinct and of order k."""
    by_size = groupby(sorted(vertices, key=lambda x: x.n), key=lambda x: x.n)
    batches = {n: enumeration.to_batch(group, n + k) for n, group in by_size}
    source = "list " + hashlib.sha256(b"".join(b.astype("<i4").tobytes() for b in batches.values())).hexdigest()[:32]
    shards = []
    for n, batch in batches.items():
        starts = range(0, len(batch), SHARD_SIZE)
        shards += [Shard(k, n, i, len(starts), source, batch[at : at + SHARD_SIZE]) for i, at in enumerate(starts)]
    return Plan(k, source, shards, whole)


def plan_order(k: int) -> Plan:
    sizes = enumeration.sizes(k)
    if k in catalogue.ORDERS:
        return plan_list(k, catalogue.ancestors(k), whole=True)
    source = geng.identity(PARTS[k])
    # Sizes take turns, so that the rate so far predicts the time left.
    return Plan(k, source, [Shard(k, n, i, PARTS[k], source) for i in range(PARTS[k]) for n in sizes], whole=True)


def _batches(shard: Shard, record: Record) -> Iterator[Batch]:
    if shard.batch is not None:
        yield np.array(shard.batch)  # a copy: arrays that crossed a network are read-only
        return
    if (here := geng.identity(shard.parts)) != shard.source:
        raise InputError(f"this worker has {here}, but the run has {shard.source}")
    for graphs in geng.graphs(shard.n, shard.k, shard.part, shard.parts):
        batch, plain = enumeration.ancestors_on(graphs, shard.n)
        record.graphs += len(graphs)
        record.plain += plain
        yield batch


def _pack(batch: Batch, n: int, bound: Fraction) -> tuple[Batch, Batch]:
    from gb.kernels import batch as kernels  # loads numba

    if max(bound.numerator, bound.denominator) >= 1 << 20:  # a slightly smaller bound that fits the kernel
        bound = Fraction(floor(min(bound, Fraction(2)) * (3 << 18)), 3 << 18)
    return kernels.pack(batch, n, bound.numerator, bound.denominator)


def _bound_plainly(x: Vertex, task: Task, record: Record) -> bytes | None:
    """None if the family stays unproved; else its certificate line, which is empty unless the task asks for it."""
    if task.method == "limit":
        record.plain += 1
        if supremum(x) > task.bound:
            return None
        return certificates.line(x, limit_lp(x).packing) if task.certify else b""
    if task.bound < FOUR_THIRDS and supremum(x) > task.bound:  # no number of steps would do
        return None
    trace = refine(x, task.bound)
    record.steps = max(record.steps, len(trace) - 1)
    if trace[-1].bound > task.bound:
        return None
    return certificates.line(x, family_packing(trace[-1])) if task.certify else b""


def prove_shard(shard: Shard, task: Task) -> tuple[Record, bytes]:
    """Bound each ancestor of a shard. Returns its record and, if asked, its certificate lines, gzipped."""
    record, digest, buffer = Record(shard.name), hashlib.sha256(), io.BytesIO()
    with gzip.GzipFile("", "wb", 1, buffer, mtime=0) as lines:
        for batch in _batches(shard, record):
            digest.update(batch.astype("<i4", copy=False).tobytes())
            record.ancestors += len(batch)
            left = batch
            if task.method == "limit":
                walks, scales = _pack(batch, shard.n, task.bound)
                left = batch[scales == 0]
                record.proved += len(batch) - len(left)
                if task.certify:
                    lines.writelines(certificates.kernel_lines(batch, shard.n, walks, scales))
            for x in (enumeration.to_vertex(row, shard.n) for row in left):
                if (line := _bound_plainly(x, task, record)) is not None:
                    record.proved += 1
                    lines.write(line)
                else:
                    record.unproved.append([str(x), str(supremum(x))])
            ranked = sorted(record.unproved, key=lambda pair: -Fraction(pair[1]))
            record.unproved = [pair for i, pair in enumerate(ranked) if i < EXAMPLES or Fraction(pair[1]) > FOUR_THIRDS]
    record.digest = digest.hexdigest()[:32]
    return record, buffer.getvalue() if task.certify else b""


def warm_up(plans: Iterable[Plan], task: Task) -> None:
    """Compile the kernels that the plans need, so that workers find them in the cache."""
    prism = enumeration.to_batch(catalogue.ancestors(3), 9)
    if task.method == "limit":
        _pack(prism, 6, task.bound)
    if any(shard.batch is None for plan in plans for shard in plan.shards):
        enumeration.ancestors_on(np.ascontiguousarray(prism[:, :, :2]), 6)
