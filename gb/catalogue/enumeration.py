"""Ancestors and vertices, up to isomorphism."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gb import catalogue
from gb.catalogue import double_description, geng
from gb.errors import InputError, LimitError
from gb.exact import integers
from gb.polytope.bb_move import successors_with
from gb.polytope.isomorphism import canonical_form
from gb.polytope.vertex import Vertex
from gb.polytope.weights import unchecked

Batch = NDArray[Any]  # ancestors of one size: see `gb.kernels.batch`
MAX_ORDER = 10
MAX_NODES = 12


def sizes(k: int) -> range:
    """The numbers of nodes that an ancestor of order k can have (lem:k_bound)."""
    if k < 3:
        raise InputError(f"a fractional vertex has order 3 or more, not {k}")
    if k > MAX_ORDER:
        raise LimitError(f"ancestors are listed up to order {MAX_ORDER}, not {k}")
    return range(k + 3, 2 * k + 1)


def to_batch(vertices: Iterable[Vertex], m: int) -> Batch:
    rows = [[(*e, value) for e, value in zip(x.edges, integers(x.values())[0], strict=True)] for x in vertices]
    return np.array(rows, np.int32).reshape(-1, m, 3)


def to_vertex(row: Batch, n: int) -> Vertex:
    unit = int(row[:, 2].sum()) // n
    return unchecked(Vertex, n, {(u, v): 1 if value == unit else Fraction(value, unit) for u, v, value in row.tolist()})


def ancestors_on(graphs: Batch, n: int) -> tuple[Batch, int]:
    """The ancestors on these graphs, in their order, and how many graphs went to the plain code."""
    from gb.kernels import batch as kernels  # loads numba

    batch, counts = kernels.list_ancestors(graphs, n, kernels.MAX_RAYS)
    failed, ends = np.flatnonzero(counts < 0), np.cumsum(counts.clip(0))
    for g in failed[::-1]:
        found = to_batch(double_description.ancestors_on(n, [(u, v) for u, v in graphs[g].tolist()]), graphs.shape[1])
        batch = np.insert(batch, ends[g], found, axis=0)
    return batch, len(failed)


def ancestors(k: int, *, regenerate: bool = False, max_nodes: int = 2 * MAX_ORDER) -> Iterator[Vertex]:
    """A_k by number of nodes: from the catalogue where it reaches, else by enumeration."""
    wanted = [n for n in sizes(k) if n <= max_nodes]
    if k in catalogue.ORDERS and not regenerate:
        return (x for x in catalogue.ancestors(k) if x.n <= max_nodes)
    geng.program()  # refuse now, not halfway
    return (to_vertex(row, n) for n in wanted for graphs in geng.graphs(n, k) for row in ancestors_on(graphs, n)[0])


def _family_members(ancestor: Vertex, n: int) -> Iterable[Vertex]:
    found = list(successors_with(ancestor, n))
    return found if len(found) == 1 else {canonical_form(x): x for x in found}.values()


def vertices(n: int) -> Iterator[Vertex]:
    """The fractional vertices with n nodes, by order."""
    if n > MAX_NODES:
        raise LimitError(f"vertices are listed for up to {MAX_NODES} nodes, not {n}")
    orders = [ancestors(k, max_nodes=n) for k in range(3, n - 2)]
    return (x for order in orders for ancestor in order for x in _family_members(ancestor, n))
