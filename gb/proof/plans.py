"""How an order is divided into shards."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from functools import lru_cache
from itertools import chain, groupby
from typing import Any, NamedTuple

from gb import catalogue
from gb.catalogue import enumeration, geng, stored, supports
from gb.catalogue.enumeration import Batch
from gb.errors import InputError
from gb.polytope.bb_move import ancestor_of
from gb.polytope.isomorphism import canonical_form
from gb.polytope.vertex import Vertex

# geng's split of each size. Each part repeats the top of geng's search, so more parts cost more in all.
PARTS = supports.PARTS | {9: 128, 10: 256}
PARTS_OF_VERSION_1 = PARTS | {10: 16384}
SHARD_SIZE = 128  # ancestors in a shard of the catalogue or of a user's list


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

    @property
    def is_stored(self) -> bool:
        """Whether its graphs come with gb."""
        return self.k in supports.PARTS and self.source == supports.source(self.k)

    def graphs(self) -> Iterator[Batch]:
        if self.is_stored:
            return supports.graphs(self.n, self.k, self.part)
        if (here := geng.identity(self.parts)) != self.source:
            raise InputError(f"this worker has {here}, but the run has {self.source}")
        return geng.graphs(self.n, self.k, self.part, self.parts)


class Plan(NamedTuple):
    """The shards of one order. `whole` says that together they are all of A_k."""

    k: int
    source: str
    shards: list[Shard]
    whole: bool


def as_bytes(batch: Batch) -> bytes:
    """Ancestors as a digest covers them."""
    return batch.astype("<i4", copy=False).tobytes()


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def plan_list(k: int, vertices: Iterable[Vertex], whole: bool) -> Plan:
    """Shards of given ancestors, which must be distinct and of order k."""
    by_size = groupby(sorted(vertices, key=lambda x: x.n), key=lambda x: x.n)
    batches = {n: enumeration.to_batch(group, n + k) for n, group in by_size}
    source = "list " + digest(b"".join(map(as_bytes, batches.values())))
    shards = []
    for n, batch in batches.items():
        starts = range(0, len(batch), SHARD_SIZE)
        shards += [Shard(k, n, i, len(starts), source, batch[at : at + SHARD_SIZE]) for i, at in enumerate(starts)]
    return Plan(k, source, shards, whole)


def plan_graphs(k: int, begun: dict[str, Any] | None = None) -> Plan:
    """Shards of all the candidate graphs. A run that was `begun` with these settings keeps its split."""
    sizes = enumeration.sizes(k)
    begun = begun or {}
    parts = PARTS[k]
    if begun.get("shards") == PARTS_OF_VERSION_1[k] * len(sizes):
        parts = PARTS_OF_VERSION_1[k]
    source = supports.source(k) if k in supports.PARTS else None
    began_with_geng = begun.get("source", source) != source
    if source is None or (began_with_geng and geng.installed()):
        source = geng.identity(parts)
    # Sizes take turns, so that the rate so far predicts the time left.
    return Plan(k, source, [Shard(k, n, i, parts, source) for i in range(parts) for n in sizes], whole=True)


def plan_order(k: int, begun: dict[str, Any] | None = None) -> Plan:
    return plan_list(k, catalogue.ancestors(k), whole=True) if k in catalogue.ORDERS else plan_graphs(k, begun)


_index_of = lru_cache(maxsize=1)(catalogue.index_of)  # `is_in_catalogue` and `plans_from` ask for each vertex in turn


def _is_ancestor(x: Vertex) -> bool:
    degrees = Counter(chain.from_iterable(x.edges))
    return len(degrees) == x.n and min(degrees.values()) >= 3


def is_in_catalogue(x: Vertex) -> bool:
    """Whether a point that nobody has checked is a stored ancestor. That shows it to be a vertex, and is quicker."""
    return _is_ancestor(x) and _index_of(x) is not None


def plans_from(vertices: Iterable[Vertex]) -> list[Plan]:
    """A plan for each order in a user's list, with each family once. Tours have gap 1 and need none."""
    families: dict[int, dict[Hashable, Vertex]] = defaultdict(dict)  # by order, and then by index or canonical form
    for vertex in vertices:
        if vertex.order:
            x = vertex if _is_ancestor(vertex) else ancestor_of(vertex)
            index = _index_of(x)
            families[x.order].setdefault(canonical_form(x) if index is None else index, x)

    def is_whole(k: int) -> bool:
        return k in catalogue.ORDERS and all(index in families[k] for index, _ in enumerate(stored.lines(k)))

    return [plan_list(k, families[k].values(), is_whole(k)) for k in sorted(families)]
