"""A run: do the shards that the ledgers lack, then add up the ledgers."""

import gzip
import io
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from gb.catalogue.stored import family_count
from gb.errors import InputError
from gb.files import write
from gb.gaps.gap_bounding import FOUR_THIRDS
from gb.parallel.workers import Workers
from gb.proof import certificates
from gb.proof.ledger import Ledger
from gb.proof.plans import Plan, Shard, digest
from gb.proof.records import UNSEALED, Record, mismatch, wrong_total
from gb.proof.shards import Parts, Task, prove_shard, worst_first
from gb.routes.cheapest_walk import MAX_WALK_ORDER

ATTEMPTS = 3


class Run:
    """The plans, and their ledgers in a folder.

    `nodes` keeps the shards of those sizes. Of these, `share` = (i, n) takes every n-th, from the i-th.
    """

    prefix = ""  # of the ledgers' names

    def __init__(
        self,
        plans: list[Plan],
        task: Task,
        folder: Path,
        share: tuple[int, int] = (0, 1),
        nodes: list[int] | None = None,
    ) -> None:
        self.task, self.folder = task, folder
        self.asked: dict[int, list[Shard]] = {}  # by order
        for plan in plans:
            self.asked[plan.k] = [shard for shard in plan.shards if not nodes or shard.n in nodes]
            if nodes and not self.asked[plan.k]:
                raise InputError(f"there is no ancestor of order {plan.k} with {' or '.join(map(str, nodes))} nodes")
        first, step = share
        self.mine = [shard for shards in self.asked.values() for shard in shards[first::step]]
        self.failures: list[str] = []
        self.computed: set[tuple[int, str]] = set()
        self._done: set[tuple[int, str]] = set()
        self.ledgers: dict[int, Ledger] = {}
        for plan in plans:
            settings = {"k": plan.k, "method": task.method, "bound": str(task.bound), "source": plan.source}
            self.ledgers[plan.k] = Ledger(self.path(folder, plan.k), settings | {"shards": len(plan.shards)})
            self.check(plan)

    @classmethod
    def path(cls, folder: Path, k: int) -> Path:
        return folder / f"{cls.prefix}k{k}.jsonl"

    def check(self, plan: Plan) -> None:
        """Refuse a ledger that contradicts what is known."""
        ledger = self.ledgers[plan.k]
        shards = {shard.name: shard for shard in plan.shards}
        for name, record in ledger.records.items():
            if cause := mismatch(record, shards.get(name)):
                raise InputError(f"{ledger.path}, line {ledger.lines[name]}: shard {name}: {cause}")
        if cause := wrong_total(plan, ledger.records):
            raise InputError(f"{ledger.path}: {cause}")

    def record(self, shard: Shard) -> Record | None:
        """The shard's record, if it is to be believed.

        Nothing ties a record of version 1 to its bound. So it counts only for a bound of 4/3 or more, and only where
        that is known to hold: on geng's graphs, and on a list of an order that has been proved whole.
        """
        record = self.ledgers[shard.k].records.get(shard.name)
        if record and record.gb == UNSEALED:
            is_known = shard.batch is None or family_count([shard.k])
            return record if is_known and self.task.bound >= FOUR_THIRDS else None
        return record

    def _certificates(self, shard: Shard) -> bytes | None:
        ledger = self.ledgers[shard.k]
        record = ledger.records[shard.name]
        if record.parts:
            return ledger.read_part(shard.name, "certificates")
        path = ledger.part(shard.name, "certificates")
        data = path.read_bytes() if record.gb == UNSEALED and path.is_file() else b""
        return data if data and certificates.belong(data, record, self.task.bound) else None

    def has_parts(self, shard: Shard) -> bool:
        return not self.task.certify or self._certificates(shard) is not None

    def done(self, shard: Shard) -> bool:
        if (shard.k, shard.name) not in self._done and self.record(shard) and self.has_parts(shard):
            self._done.add((shard.k, shard.name))
        return (shard.k, shard.name) in self._done

    def left(self) -> list[Shard]:
        return [shard for shard in self.mine if not self.done(shard)]

    def _still_left(self) -> Iterator[Shard]:
        for shard in self.left():
            self.ledgers[shard.k].refresh()  # another run may share the folder
            if not self.done(shard):
                yield shard

    def job(self) -> Callable[[Shard], tuple[Record, Parts]]:
        return partial(prove_shard, task=self.task)

    def keep(self, shard: Shard, record: Record, parts: Parts) -> None:
        ledger = self.ledgers[shard.k]
        for kind, data in parts.items():
            write(ledger.part(shard.name, kind), data)
            record.parts[kind] = digest(data)
        ledger.add(record)
        self.computed.add((shard.k, shard.name))

    def work(self, workers: Workers) -> Iterator[Record]:
        """Do what is left, and yield each record. A shard that fails each attempt stays out of the ledger."""
        for _ in range(ATTEMPTS):
            self.failures = []
            for shard, future in workers.finished(self.job(), self._still_left()):
                try:
                    record, parts = future.result()
                except InputError:
                    raise
                except Exception as error:
                    self.failures.append(f"k = {shard.k}, shard {shard.name}: {error}")
                    continue
                try:
                    self.keep(shard, record, parts)
                except OSError as error:
                    self.failures.append(f"{error.filename or self.ledgers[shard.k].path}: {error.strerror}")
                    return
                yield record

    def finished(self, plan: Plan) -> list[tuple[Shard, Record]]:
        return [(shard, record) for shard in self.asked[plan.k] if (record := self.record(shard))]

    def progress(self, plan: Plan) -> dict[str, Any]:
        """How far one order has come, and how much of that was read from its ledger."""
        finished = self.finished(plan)
        computed = sum((plan.k, shard.name) in self.computed for shard, _ in finished)
        counts = {"shards": len(self.asked[plan.k]), "shards_done": len(finished)}
        return counts | {"computed": computed, "resumed": len(finished) - computed, "source": plan.source}

    def summary(self, plan: Plan) -> dict[str, Any]:
        """The totals of one order, from its ledger alone."""
        self.check(plan)
        finished = self.finished(plan)
        records = [record for _, record in finished]
        by_nodes: Counter[int] = Counter()
        for shard, record in finished:
            by_nodes[shard.n] += record.ancestors
        unproved = worst_first(family for r in records for family in r.unproved)
        return {
            "k": plan.k,
            "ancestors": sum(r.ancestors for r in records),
            "proved": sum(r.proved for r in records),
            "bound": str(self.task.bound),
            "by_nodes": {str(n): count for n, count in sorted(by_nodes.items()) if count},
            "complete": plan.whole and len(records) == len(plan.shards),
            "method": self.task.method,
            "steps": max((r.steps for r in records), default=0),
            "graphs": sum(r.graphs for r in records),
            "plain": sum(r.plain for r in records),
            "digest": digest("".join(r.digest for r in records).encode()),
            "unproved": [
                {"vertex": x, "supremum": bound if plan.k <= MAX_WALK_ORDER else None, "bound": bound}
                for x, bound in unproved
            ],
            "unsealed": sum(r.gb == UNSEALED for r in records),
        } | self.progress(plan)

    def _lines(self) -> Iterator[bytes]:
        for shard in self.mine:
            if (data := self._certificates(shard)) is None:
                part = self.ledgers[shard.k].part(shard.name, "certificates")
                raise InputError(f"{part}: the file changed during the run; run the command again")
            with gzip.open(io.BytesIO(data)) as file:
                yield from file

    def write_certificates(self, path: Path) -> int:
        """Returns their number. If there is none, nothing is written, so that an earlier file stays."""
        if not any(self.ledgers[shard.k].records[shard.name].proved for shard in self.mine):
            return 0
        return certificates.write(path, self.task.bound, self._lines(), max(self.asked))
