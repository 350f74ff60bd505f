"""The ancestors on given graphs, up to isomorphism."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gb import kernels
from gb.catalogue import double_description
from gb.errors import InputError, LimitError, interruptible
from gb.exact import Number, exact
from gb.polytope.vertex import Vertex
from gb.polytope.weights import presorted

Batch = NDArray[Any]  # ancestors of one size: see `gb.kernels.batch`
MAX_LISTED_ORDER = 10


def sizes(k: int) -> range:
    """Lemma 2: The numbers of nodes that an ancestor of order k can have."""
    if k < 3:
        raise InputError(f"a fractional vertex has order 3 or more, not {k}")
    if k > MAX_LISTED_ORDER:
        raise LimitError(f"ancestors are listed up to order {MAX_LISTED_ORDER}, not {k}")
    return range(k + 3, 2 * k + 1)


def to_batch(vertices: Iterable[Vertex], m: int) -> Batch:
    rows = [[(*e, value) for e, value in zip(x.edges, x.scaled.numerators, strict=True)] for x in vertices]
    if any(sum(value for _, _, value in row) >= 1 << 31 for row in rows):
        raise LimitError("a vertex's common denominator is too large: times n, it must be below 2^31")
    return np.array(rows, np.int32).reshape(-1, m, 3)


@cache
def _value(numerator: int, unit: int) -> Number:
    return exact(Fraction(numerator, unit))


def to_vertex(row: Batch, n: int) -> Vertex:
    u, v, numerators = row.T.tolist()
    edges = tuple(zip(u, v, strict=True))
    unit = sum(numerators) // n  # the values sum to n
    values = map(_value, numerators, repeat(unit))
    return presorted(Vertex, n, edges, values)


def ancestors_on(graphs: Batch, n: int) -> tuple[Batch, int]:
    """The ancestors on these graphs, in their order, and how many graphs went to the plain code."""
    m = graphs.shape[1]
    batch = np.zeros((0, m, 3), np.int32)
    counts = np.full(len(graphs), -1)  # of the ancestors on each graph, or -1 where the kernel has not listed them
    if not kernels.obstacle():
        with interruptible():
            kernel = kernels.load("batch")
            batch, counts = kernel.list_ancestors(graphs, n, kernel.MAX_RAYS)
    left = np.flatnonzero(counts < 0)
    places = np.cumsum(counts.clip(0))
    for i in left[::-1]:
        found = double_description.ancestors_on(n, [(u, v) for u, v in graphs[i].tolist()])
        batch = np.insert(batch, places[i], to_batch(found, m), axis=0)
    return batch, len(left)
