"""A_3 to A_7, from the project's own enumeration. `gb catalogue gb/catalogue` writes them again."""

import json
import lzma
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.resources import files
from pathlib import Path

from gb.arguments import checked
from gb.errors import InputError
from gb.exact import Number, exact
from gb.files import write
from gb.polytope.bb_move import ancestor_of
from gb.polytope.isomorphism import invariant, invariants, isomorphic, value_code
from gb.polytope.vertex import Vertex
from gb.polytope.weights import Edge, unchecked

ORDERS = range(3, 8)
"""The orders whose ancestors are stored, and that `ancestors` and `index_of` take."""


@cache
def _entry(word: str) -> tuple[Edge, Number]:
    ends, value = word.split(":")
    u, v = ends.split("-")
    return (int(u), int(v)), exact(value)


def lines(k: int) -> Iterator[str]:
    with files(__package__).joinpath(f"a{k}.txt.xz").open("rb") as packed, lzma.open(packed) as file:
        yield from map(bytes.decode, file)


def nodes_of(line: str, k: int) -> int:
    return line.count(":") - k


def parsed(line: str, k: int) -> Vertex:
    words = line.split()
    return unchecked(Vertex, len(words) - k, dict(map(_entry, words)))


@cache
def _ancestors(k: int) -> tuple[Vertex, ...]:
    return tuple(parsed(line, k) for line in lines(k))


@checked
def ancestors(k: int) -> tuple[Vertex, ...]:
    """A_k: one ancestor of order k from each isomorphism class, fewest nodes first (section 3).

    Parameters
    ----------
    k
        An order from 3 to 7. `each` goes further.

    Returns
    -------
    tuple of Vertex
        Read on first use, and then kept.

    Examples
    --------
    >>> [len(gb.catalogue.ancestors(k)) for k in (3, 4, 5, 6)]
    [1, 5, 44, 716]
    """
    if k not in ORDERS:
        hint = ": gb.catalogue.each lists higher orders" if k > ORDERS[-1] else ""
        raise InputError(f"the catalogue holds the orders {ORDERS[0]} to {ORDERS[-1]}, not {k}{hint}")
    return _ancestors(k)


@cache
def _coded(word: str) -> tuple[int, int, int]:
    (u, v), value = _entry(word)
    return u, v, value_code(value)


@cache
def _by_invariant(k: int, n: int) -> dict[int, list[tuple[int, str]]]:
    """The lines with n nodes and their indices, under their invariants. No vertex is built for this."""
    sized = [(i, line) for i, line in enumerate(lines(k)) if nodes_of(line, k) == n]
    coded = [list(map(_coded, line.split())) for _, line in sized]
    table = defaultdict(list)
    for key, entry in zip(invariants(n, coded), sized, strict=True):
        table[key].append(entry)
    return dict(table)


@checked
def index_of(x: Vertex) -> int | None:
    """Find the family of a vertex in the catalogue.

    Parameters
    ----------
    x
        Any member of the family, with any labels.

    Returns
    -------
    int or None
        Where its ancestor stands in `ancestors(x.order)`. None if that order is not stored.

    Examples
    --------
    >>> gb.catalogue.index_of(gb.triangle(gb.three_path(), 0)), gb.catalogue.index_of(gb.donut(4))
    (4, None)
    """
    k = x.order
    ancestor = x if len(x.chains) == len(x.edges) else ancestor_of(x)
    if k not in ORDERS or ancestor.n not in counts(k):
        return None
    candidates = _by_invariant(k, ancestor.n).get(invariant(ancestor), [])
    return next((i for i, line in candidates if isomorphic(ancestor, parsed(line, k))), None)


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
    write(folder / f"a{k}.txt.xz", "".join(f"{x}\n" for x in vertices), effort=6)
