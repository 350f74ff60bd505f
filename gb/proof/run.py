"""A proof run: do the shards that the ledgers lack, then add up the ledgers."""

import gzip
import hashlib
import zlib
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from gb import catalogue
from gb.errors import InputError
from gb.files import write
from gb.polytope.bb_move import ancestor_of
from gb.polytope.isomorphism import canonical_form
from gb.polytope.vertex import Vertex
from gb.proof import certificates
from gb.proof.ledger import Ledger, settings_of
from gb.proof.shards import Plan, Record, Shard, Task, plan_list, prove_shard
from gb.proof.workers import Workers

ATTEMPTS = 3


def plans_from(vertices: Iterable[Vertex]) -> list[Plan]:
    """A plan for each order in a user's list, with each family once. Tours have gap 1 and need none."""
    families: dict[int, dict[Hashable, Vertex]] = {}
    for x in map(ancestor_of, vertices):
        if x.order:
            families.setdefault(x.order, {}).setdefault(canonical_form(x), x)

    def whole(k: int) -> bool:
        known = catalogue.ancestors(k) if k in catalogue.ORDERS else None
        return known is not None and all(canonical_form(x) in families[k] for x in known)

    return [plan_list(k, families[k].values(), whole(k)) for k in sorted(families)]


class Run:
    """The plans, and their ledgers in a folder. `share` = (i, n) takes every n-th shard, from the i-th."""

    def __init__(self, plans: list[Plan], task: Task, folder: Path, share: tuple[int, int] = (0, 1)) -> None:
        self.plans, self.task = plans, task
        self.ledgers = {plan.k: Ledger(folder / f"k{plan.k}.jsonl", settings_of(plan, task)) for plan in plans}
        self.mine = [shard for plan in plans for shard in plan.shards[share[0] :: share[1]]]
        self.failures: list[str] = []

    def done(self, shard: Shard) -> bool:
        ledger = self.ledgers[shard.k]
        return shard.name in ledger.records and (not self.task.certify or ledger.part(shard.name).exists())

    def left(self) -> list[Shard]:
        return [shard for shard in self.mine if not self.done(shard)]

    def _still_left(self) -> Iterator[Shard]:
        for shard in self.left():
            self.ledgers[shard.k].refresh()  # another run may share the folder
            if not self.done(shard):
                yield shard

    def work(self, workers: Workers, advance: Callable[[Record], None] = lambda record: None) -> None:
        """Do what is left. A shard that fails is tried again; after that it stays out of the ledger."""
        for _ in range(ATTEMPTS):
            self.failures = []
            for shard, future in workers.unordered(partial(prove_shard, task=self.task), self._still_left()):
                try:
                    record, lines = future.result()
                except InputError:
                    raise
                except Exception as error:
                    self.failures.append(f"k = {shard.k}, shard {shard.name}: {error}")
                    continue
                ledger = self.ledgers[shard.k]
                try:
                    if lines:
                        write(ledger.part(shard.name), lines)
                    ledger.add(record)
                except OSError as error:
                    self.failures.append(f"{error.filename or ledger.path}: {error.strerror}")
                    return
                advance(record)

    def summary(self, plan: Plan) -> dict[str, Any]:
        """The totals of one order, from its ledger alone."""
        known = self.ledgers[plan.k].records
        finished = [(shard, known[shard.name]) for shard in plan.shards if shard.name in known]
        records = [record for _, record in finished]
        by_nodes: Counter[int] = Counter()
        for shard, record in finished:
            by_nodes[shard.n] += record.ancestors
        unproved = sorted((pair for r in records for pair in r.unproved), key=lambda pair: -Fraction(pair[1]))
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
            "shards": len(plan.shards),
            "shards_done": len(records),
            "digest": hashlib.sha256("".join(r.digest for r in records).encode()).hexdigest()[:32],
            "source": plan.source,
            "unproved": [{"vertex": x, "supremum": limit} for x, limit in unproved],
        }

    def _lines(self) -> Iterator[bytes]:
        for shard in self.mine:
            part = self.ledgers[shard.k].part(shard.name)
            try:
                with gzip.open(part) as file:
                    yield from file
            except (gzip.BadGzipFile, EOFError, zlib.error):
                raise InputError(f"{part}: the file is damaged; delete it, and its shard is done again") from None

    def write_certificates(self, path: Path) -> int:
        return certificates.write(path, self.task.bound, self._lines())
