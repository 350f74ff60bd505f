"""A_3 to A_7, from the project's own enumeration. `gb catalogue gb/catalogue` writes them again."""

import json
import lzma
import zlib
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from importlib.resources import files
from itertools import groupby
from pathlib import Path

import numpy as np

from gb.arguments import checked
from gb.errors import InputError
from gb.exact import Number, exact
from gb.files import write
from gb.polytope.bb_move import ancestor_of
from gb.polytope.isomorphism import isomorphic
from gb.polytope.vertex import Vertex
from gb.polytope.weights import Edge, unchecked

ORDERS = range(3, 8)
"""The orders whose ancestors are stored, and that `ancestors` and `index_of` take."""


@lru_cache(maxsize=4096)
def _entry(word: str) -> tuple[Edge, Number]:
    ends, value = word.split(":")
    u, v = ends.split("-")
    return (int(u), int(v)), exact(value)


def lines(k: int, n: int | None = None) -> Iterator[str]:
    """The stored text of each ancestor of order k, or of those with n nodes. A line has a colon for each edge."""
    with files(__package__).joinpath(f"a{k}.txt.xz").open("rb") as packed, lzma.open(packed) as file:
        for size, group in groupby(map(bytes.decode, file), key=lambda line: line.count(":") - k):
            if n in (None, size):
                yield from group
            if n == size:
                return


def parsed(line: str, k: int) -> Vertex:
    words = line.split()
    return unchecked(Vertex, len(words) - k, dict(map(_entry, words)))


@cache
def _ancestors(k: int) -> tuple[Vertex, ...]:
    return tuple(parsed(line, k) for line in lines(k))


@checked
def ancestors(k: int) -> tuple[Vertex, ...]:
    """Section 3: A_k, with one ancestor of order k from each isomorphism class, fewest nodes first.

    k may be from 3 to 7, and `each` goes further. The list is read on first use, and then kept.

    Examples
    --------
    >>> [len(gb.catalogue.ancestors(k)) for k in (3, 4, 5, 6)]
    [1, 5, 44, 716]
    """
    if k not in ORDERS:
        hint = ": gb.catalogue.each lists higher orders" if k > ORDERS[-1] else ""
        raise InputError(f"the catalogue holds the orders {ORDERS[0]} to {ORDERS[-1]}, not {k}{hint}")
    return _ancestors(k)


@lru_cache(maxsize=4096)
def _coded(word: str) -> tuple[int, int, int]:
    """The ends of an edge, and a number for its value."""
    (u, v), value = _entry(word)
    return u, v, hash(value.as_integer_ratio()) % 2**63


def _invariants(n: int, texts: list[str]) -> list[int]:
    """For each line, a number that isomorphic points share and others seldom do: a hash of the weights of walks."""
    u, v, codes = np.array([list(map(_coded, text.split())) for text in texts], np.uint64).T
    matrices = np.tile(np.eye(n, dtype=np.uint64), (len(texts), 1, 1))
    each = np.arange(len(texts))
    matrices[each, u, v] = matrices[each, v, u] = codes
    walks = np.linalg.matrix_power(matrices, 8).reshape(len(texts), -1)
    return [zlib.crc32(row) for row in np.sort(walks)]


@cache
def _by_invariant(k: int, n: int) -> dict[int, dict[int, str]]:
    """The lines with n nodes, under their invariants and then their indices. No vertex is built for this."""
    smaller = sum(found for size, (_, found) in counts(k).items() if size < n)
    sized = dict(enumerate(lines(k, n), smaller))
    table: dict[int, dict[int, str]] = {}
    for i, invariant in zip(sized, _invariants(n, list(sized.values())), strict=True):
        table.setdefault(invariant, {})[i] = sized[i]
    return table


@checked
def index_of(x: Vertex) -> int | None:
    """Find the family of a vertex in the catalogue.

    x may be any member of the family, with any labels. Returns where its ancestor stands in `ancestors(x.order)`, or
    None if that order is not stored.

    Examples
    --------
    >>> gb.catalogue.index_of(gb.triangle(gb.three_path(), 0)), gb.catalogue.index_of(gb.donut(4))
    (4, None)
    """
    k = x.order
    ancestor = x if len(x.chains) == len(x.edges) else ancestor_of(x)
    if k not in ORDERS or ancestor.n not in counts(k):
        return None
    (invariant,) = _invariants(ancestor.n, [str(ancestor)])
    candidates = _by_invariant(k, ancestor.n).get(invariant, {})
    return next((i for i, line in candidates.items() if isomorphic(ancestor, parsed(line, k))), None)


@cache
def counts(k: int) -> dict[int, tuple[int, int]]:
    """The known numbers of supports and of ancestors, by n. They guard ledgers and size reports, and prove nothing."""
    known = json.loads(files(__package__).joinpath("counts.json").read_bytes())
    return {int(n): (graphs, found) for n, (graphs, found) in known.get(str(k), {}).items()}


def family_count(orders: Iterable[int]) -> int | None:
    """How many families these orders have in all, if that is known."""
    known = [counts(k) for k in orders]
    return sum(found for order in known for _, found in order.values()) if all(known) else None


def save(folder: Path, k: int, vertices: Iterable[Vertex]) -> None:
    write(folder / f"a{k}.txt.xz", "".join(f"{x}\n" for x in vertices), effort=6 | lzma.PRESET_EXTREME)
