"""The unit of work: some ancestors of one size, listed and bounded."""

import gzip
import hashlib
import io
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from math import floor
from typing import NamedTuple

import numpy as np

from gb import catalogue, kernels
from gb.catalogue import enumeration
from gb.catalogue.enumeration import Batch
from gb.exact import integers
from gb.gaps.decomposition import best_packing, rounded_up
from gb.gaps.gap_bounding import FOUR_THIRDS, family_packing, refine
from gb.gaps.limit_lp import limit_lp
from gb.gaps.packing import Packing
from gb.gaps.values import supremum
from gb.polytope.vertex import Vertex
from gb.proof import certificates
from gb.proof.plans import Plan, Shard, as_bytes
from gb.proof.records import Record
from gb.routes.cheapest_walk import MAX_WALK_ORDER

Parts = dict[str, bytes]  # what a shard leaves beside its record, by kind
EXAMPLES = 3  # a shard names its worst unproved families: so many, or all those above 4/3


class Task(NamedTuple):
    method: str = "limit"
    bound: Fraction = FOUR_THIRDS
    certify: bool = False


def worst_first(unproved: Iterable[list[str]]) -> list[list[str]]:
    """Pairs of a vertex and its bound, the largest bound first."""
    return sorted(unproved, key=lambda family: -Fraction(family[1]))


def _batches(shard: Shard, record: Record) -> Iterator[tuple[Batch | None, Batch]]:
    """Some graphs, if the shard starts from graphs, and the ancestors on them."""
    if shard.batch is not None:
        yield None, np.array(shard.batch)  # a copy: arrays that crossed a network are read-only
        return
    for graphs in shard.graphs():
        batch, plain = enumeration.ancestors_on(graphs, shard.n)
        record.graphs += len(graphs)
        record.plain += plain
        yield graphs, batch


def _pack(batch: Batch, n: int, task: Task) -> tuple[Batch, Batch]:
    """The kernel's walks and denominators. A denominator of 0 leaves the ancestor to the plain code."""
    if task.method != "limit" or batch.shape[1] - n > enumeration.MAX_LISTED_ORDER or kernels.obstacle():
        return np.zeros(batch.shape, np.int64), np.zeros(len(batch), np.int64)
    bound = task.bound
    if max(bound.numerator, bound.denominator) >= 1 << 20:  # a slightly smaller bound that fits the kernel
        bound = Fraction(floor(min(bound, Fraction(2)) * (3 << 18)), 3 << 18)
    return kernels.load("batch").pack(batch, n, bound.numerator, bound.denominator)  # type: ignore[no-any-return]


def _packing(x: Vertex, task: Task, record: Record) -> Packing | Fraction:
    """A packing of value 1/bound or more, from the plain code. If there is none, the best bound that is proved."""
    if x.order > MAX_WALK_ORDER:
        packing = best_packing(x, task.bound)
        return packing if packing.value * task.bound >= 1 else rounded_up(1 / packing.value)
    if (task.method == "limit" or task.bound < FOUR_THIRDS) and (best := supremum(x)) > task.bound:
        return best  # no packing exists, so no number of steps would find one
    if task.method == "limit":
        return limit_lp(x).packing
    trace = refine(x, task.bound)
    record.steps = max(record.steps, len(trace) - 1)
    if trace[-1].bound > task.bound:
        return supremum(x)
    return family_packing(trace[-1]) if task.certify else Packing(())


def _as_rows(x: Vertex, packing: Packing, walks: Batch) -> int:
    """Write a packing as the kernel would have, and return its denominator."""
    weights, scale = integers(weight for _, weight in packing.walks)
    walks[:] = 0
    for row, (walk, _), weight in zip(walks, packing.walks, weights, strict=False):
        once, twice = (sum(1 << i for i, e in enumerate(x.edges) if walk[e] == passes) for passes in (1, 2))
        row[:] = once, twice, weight
    return scale


def prove_shard(shard: Shard, task: Task, show: Callable[..., None] | None = None) -> tuple[Record, Parts]:
    """Bound each ancestor of a shard. Returns its record and, if asked, its certificate lines, gzipped.

    `show` is called with some graphs, the ancestors on them, their walks and the denominators of the weights.
    """
    record = Record(shard.name)
    summed = hashlib.sha256()
    buffer = io.BytesIO()
    with gzip.GzipFile("", "wb", 1, buffer, mtime=0) as lines:
        for graphs, batch in _batches(shard, record):
            summed.update(as_bytes(batch))
            record.ancestors += len(batch)
            walks, scales = _pack(batch, shard.n, task)
            record.proved += int(np.count_nonzero(scales))
            if task.certify:
                lines.writelines(certificates.kernel_lines(batch, shard.n, walks, scales))
            for i in np.flatnonzero(scales == 0):
                x = enumeration.to_vertex(batch[i], shard.n)
                packing = _packing(x, task, record)
                record.plain += task.method == "limit"
                if isinstance(packing, Fraction):
                    record.unproved.append([str(x), str(packing)])
                    continue
                record.proved += 1
                if task.certify:
                    lines.write(certificates.line(x, packing))
                if show:
                    scales[i] = _as_rows(x, packing, walks[i])
            ranked = worst_first(record.unproved)
            above_four_thirds = sum(Fraction(bound) > FOUR_THIRDS for _, bound in ranked)
            record.unproved = ranked[: max(above_four_thirds, EXAMPLES)]
            if show:
                show(graphs, batch, walks, scales)
    record.digest = summed.hexdigest()[:32]
    return record, {"certificates": buffer.getvalue()} if task.certify else {}


def warm_up(plans: Iterable[Plan], task: Task) -> None:
    """Compile the kernels that the plans need, so that workers find them in the cache."""
    prism = enumeration.to_batch(catalogue.ancestors(3), 9)
    _pack(prism, 6, task)
    if any(shard.batch is None for plan in plans for shard in plan.shards):
        enumeration.ancestors_on(np.ascontiguousarray(prism[:, :, :2]), 6)
