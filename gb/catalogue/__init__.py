"""A_3 to A_7, from the project's own enumeration. `gb catalogue gb/catalogue` writes them again."""

import lzma
from collections.abc import Hashable, Iterable
from functools import cache
from importlib.resources import files
from pathlib import Path

from gb.errors import InputError
from gb.exact import Number, exact
from gb.files import write
from gb.polytope.bb_move import ancestor_of
from gb.polytope.isomorphism import canonical_form
from gb.polytope.vertex import Vertex
from gb.polytope.weights import Edge, unchecked

__all__ = ["ORDERS", "ancestors", "index_of"]
ORDERS = range(3, 8)


@cache
def _entry(word: str) -> tuple[Edge, Number]:
    ends, value = word.split(":")
    u, v = ends.split("-")
    return (int(u), int(v)), exact(value)


@cache
def ancestors(k: int) -> tuple[Vertex, ...]:
    """One ancestor of order k from each isomorphism class, by number of nodes. Read on first use."""
    if k not in ORDERS:
        raise InputError(f"the catalogue holds the orders {ORDERS[0]} to {ORDERS[-1]}, not {k}")
    lines = lzma.decompress(files(__name__).joinpath(f"a{k}.txt.xz").read_bytes()).decode().splitlines()
    return tuple(unchecked(Vertex, len(words) - k, dict(map(_entry, words))) for words in map(str.split, lines))


@cache
def _indices(k: int, n: int) -> dict[Hashable, int]:
    return {canonical_form(x): i for i, x in enumerate(ancestors(k)) if x.n == n}


def index_of(x: Vertex) -> int | None:
    """Where the ancestor of x stands in `ancestors(x.order)`, up to isomorphism; None if it is not there."""
    x = ancestor_of(x)
    return _indices(x.order, x.n).get(canonical_form(x)) if x.order in ORDERS else None


def save(folder: Path, k: int, vertices: Iterable[Vertex]) -> None:
    write(folder / f"a{k}.txt.xz", "".join(f"{x}\n" for x in vertices))
