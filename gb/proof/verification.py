"""A run in which the referee checks each shard. It moves data, and `gb.referee.totals` gives the verdict."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import Any

from gb import catalogue
from gb.catalogue import enumeration
from gb.errors import InputError
from gb.kernels.cache import cached
from gb.parallel.workers import Workers
from gb.proof.ledger import Ledger, settings_in
from gb.proof.plans import Plan, Shard, as_bytes, digest, plan_graphs
from gb.proof.records import Record
from gb.proof.run import Run
from gb.proof.shards import Parts, Task, prove_shard
from gb.referee import findings, totals
from gb.referee.findings import Findings
from gb.referee.offered import Offer

for _function in (findings.examine, findings.judge):
    cached(_function)


def verify_shard(shard: Shard, with_classes: bool) -> tuple[Record, Parts]:
    """Prove a shard, and show the referee each graph, ancestor and packing on the way."""
    found = Findings()
    graphs = list[bytes]()
    classes = list[bytes]()

    def show(*arrays: Any) -> None:
        fingerprints, own = findings.referee(found, shard.k, shard.n, *arrays)
        graphs.append(fingerprints)
        if with_classes:
            classes.append(b"".join(sorted(map(findings.short, own))))

    record, _ = prove_shard(shard, Task(), show)
    record.referee = totals.record_of(found)
    parts = {"graphs": b"".join(graphs)}
    if with_classes:
        parts["classes"] = b"".join(classes)
    return record, parts


def _fingerprints(shard: Shard) -> bytes:
    return b"".join(findings.fingerprints_of(graphs, shard.k, shard.n) for graphs in shard.graphs())


def warm_up() -> None:
    """Compile the referee, so that workers find it in the cache."""
    for shard in plan_graphs(3).shards:
        verify_shard(shard, with_classes=False)


class Verification(Run):
    """With an `offer`, the packings that count are those of its file."""

    prefix = "verify-"
    offer: Offer | None = None

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.proof_ledger = cache(self._proof_ledger)  # opening one reads all of it

    def check(self, plan: Plan) -> None:
        """The seals are all that is checked here: whether the totals are right is for the referee to say."""
        ledger = self.ledgers[plan.k]
        for name, record in ledger.records.items():
            if not record.referee:
                raise InputError(f"{ledger.path}, line {ledger.lines[name]}: the referee's findings are missing")

    def has_parts(self, shard: Shard) -> bool:
        return not self.offer or self.ledgers[shard.k].read_part(shard.name, "classes") is not None

    def job(self) -> Callable[[Shard], tuple[Record, Parts]]:
        return partial(verify_shard, with_classes=self.offer is not None)

    def _proof_ledger(self, k: int) -> Ledger | None:
        """Past the catalogue, the same shards serve `gb prove`, unless its ledger there has other settings."""
        path = Run.path(self.folder, k)
        settings = self.ledgers[k].settings
        is_shared = k not in catalogue.ORDERS and settings_in(path) in (None, settings)
        return Ledger(path, settings) if is_shared else None

    def keep(self, shard: Shard, record: Record, parts: Parts) -> None:
        super().keep(shard, record, parts)
        if ledger := self.proof_ledger(shard.k):
            ledger.add(replace(record, parts={}, referee={}))

    def _compared(self, shards: list[Shard], workers: Workers) -> dict[str, Any]:
        """The referee's comparison of the graphs of all the shards of a size. The ledger keeps it."""
        ledger, name = self.ledgers[shards[0].k], f"{shards[0].n}:all"
        if name not in ledger.records:
            parts = {shard.name: ledger.read_part(shard.name, "graphs") for shard in shards}
            lost = [shard for shard in shards if parts[shard.name] is None]
            for shard, future in workers.finished(_fingerprints, lost):
                parts[shard.name] = future.result()
            found = totals.compare_graphs([part or b"" for part in parts.values()])
            ledger.add(Record(name, digest=digest(b""), referee=found))
        return ledger.records[name].referee

    def _classes(self, shard: Shard) -> bytes:
        return self.ledgers[shard.k].read_part(shard.name, "classes") or b""

    def verdict(self, plan: Plan, workers: Workers, nodes: list[int] | None, is_share: bool) -> dict[str, Any]:
        shards = [
            totals.Shard(shard.n, record.referee, record.parts.get("graphs", ""), partial(self._classes, shard))
            for shard, record in self.finished(plan)
        ]
        compared = {}
        for n in sorted({shard.n for shard in self.asked[plan.k]}):
            of_size = [shard for shard in self.asked[plan.k] if shard.n == n]
            if all(map(self.done, of_size)):
                compared[n] = self._compared(of_size, workers)
        share = sum(shard.k == plan.k for shard in self.mine) if is_share else None
        verdict = totals.verdict(plan.k, shards, compared, self.offer, nodes, share)
        if plan.k in catalogue.ORDERS and not self.offer and verdict["complete"] and not self._is_catalogue(plan):
            raise InputError(f"the stored catalogue of order {plan.k} is not the verified list: install gb again")
        return verdict | self.progress(plan)

    def _is_catalogue(self, plan: Plan) -> bool:
        """Whether `gb prove` and the strategies, which read the stored ancestors, get the ones that were verified."""
        for shard, record in self.finished(plan):
            stored = [x for x in catalogue.ancestors(plan.k) if x.n == shard.n]
            if record.digest != digest(as_bytes(enumeration.to_batch(stored, shard.n + plan.k))):
                return False
        return True
