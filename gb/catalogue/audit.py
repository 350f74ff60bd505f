"""A user's list beside the full one."""

import hashlib
from collections.abc import Iterator
from typing import Any

from gb.catalogue import ranges
from gb.errors import InputError, LimitError
from gb.polytope.isomorphism import canonical_form
from gb.polytope.vertex import Vertex

MAX_AUDITED_ORDER = 8  # each class of the list takes about 100 bytes, and order 9 has tens of millions
MAX_INVALID = 10_000


def _key(x: Vertex) -> bytes:
    return hashlib.blake2b(repr(canonical_form(x)).encode(), digest_size=16).digest()


class Audit:
    """Compares with the ancestors of order k, or else with the fractional vertices with n nodes."""

    def __init__(self, k: int | None, n: int | None) -> None:
        if k is not None and k > MAX_AUDITED_ORDER:
            raise LimitError(f"lists are audited up to order {MAX_AUDITED_ORDER}, not {k}")
        self.k, self.n = k, n
        self._full = ranges.with_nodes(n or 0) if k is None else ranges.each(k)
        self._first: dict[bytes, int] = {}
        self._tours: dict[int, int] = {}
        self.duplicates: list[dict[str, Any]] = []
        self.invalid: list[dict[str, Any]] = []

    @property
    def classes(self) -> int:
        return len(self._first)

    def reject(self, line: int, cause: InputError | str) -> None:
        if len(self.invalid) == MAX_INVALID:
            first = "line {line}: {cause}".format_map(self.invalid[0])
            raise LimitError(f"more than {MAX_INVALID:,} lines are invalid, which is the limit. The first is {first}")
        self.invalid.append({"line": line, "cause": str(cause)})

    def add(self, line: int, x: Vertex) -> None:
        if not x.order and self.n in (None, x.n):  # published lists often include the tour, which is no class here
            if self._tours.setdefault(x.n, line) != line:
                self.duplicates.append({"line": line, "first": self._tours[x.n]})
        elif self.k is None and x.n != self.n:
            self.reject(line, f"this vertex has {x.n} nodes, not {self.n}")
        elif self.k is not None and x.order != self.k:
            self.reject(line, f"this vertex has order {x.order}, not {self.k}")
        elif self.k is not None and len(x.chains) < len(x.edges):
            self.reject(line, "this vertex has a node of degree 2, so it is no ancestor")
        elif (first := self._first.setdefault(_key(x), line)) != line:
            self.duplicates.append({"line": line, "first": first})

    def missing(self) -> Iterator[Vertex]:
        return (x for x in self._full if _key(x) not in self._first)
