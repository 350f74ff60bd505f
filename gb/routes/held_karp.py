"""Optimal tours on few nodes, by Held and Karp's dynamic program. The last node, m, is home."""

import threading
from functools import lru_cache
from itertools import pairwise
from math import ceil

import numpy as np

from gb import kernels
from gb.routes.costs import Matrix

MAX_TOUR_NODES = 20  # the dynamic program has 2^(n-1) states for each last node
MAX_PLAIN = 16  # above, the kernel is taken unless the user chose otherwise
_scratch = threading.local()  # the kernel's table: a new one each time would cost more than filling it


@lru_cache(maxsize=8)
def _layers(m: int) -> list[Matrix]:
    """A table for each size from 1 on, with a row for each node and a column for each subset of that size.

    An entry is the place of that node and the rest of the subset in the table of the size before, read row by row.
    Where the subset does not hold the node, it is the place after that table's last.
    """
    subsets = np.arange(1 << m)
    nodes = np.arange(m)[:, None]
    by_size = [subsets[np.bitwise_count(subsets) == size] for size in range(m + 1)]
    tables = []
    for smaller, own in pairwise(by_size):
        holds_node = own >> nodes & 1
        place_of_rest = smaller.searchsorted(own ^ 1 << nodes)
        tables.append(np.where(holds_node, nodes * len(smaller) + place_of_rest, m * len(smaller)))
    return tables


def plain_tours(matrix: Matrix) -> list[list[int]]:
    m = len(matrix) - 1
    largest = int(matrix.max())
    far = largest * (m + 1) + 1  # more than any tour costs
    matrix = matrix.astype(np.min_scalar_type(-far - largest - 1))  # narrow integers are several times as fast
    step, home = matrix[:m, :m], matrix[m, :m]
    nowhere = np.array([far], matrix.dtype)
    paths = []  # for each size, the cheapest way from home through a subset that ends at a node
    reach = home  # the cheapest way through a subset that then steps to a node
    for rest in _layers(m):
        paths.append(np.concatenate((reach.ravel(), nowhere)).take(rest))
        reach = np.minimum.reduce(paths[-1][:, None] + step[:, :, None])
    last_nodes = np.argsort(paths[-1][:, 0] + home, kind="stable")
    tours = [np.full(m, m), last_nodes]
    subset = np.zeros(m, int)
    for rest, shorter in zip(_layers(m)[:0:-1], paths[-2::-1], strict=True):  # all tours at once, backwards
        subset = rest[tours[-1], subset] % shorter.shape[1]
        by_each_node = shorter.take(subset, 1) + step.take(tours[-1], 1)
        tours.append(by_each_node.argmin(0))
    return np.array(tours).T.tolist()  # type: ignore[no-any-return]


def compiled_tours(matrix: Matrix) -> list[list[int]] | None:
    """For costs whose sums fit 63 bits. Small ones take 16 bits, which is four times as fast."""
    if matrix.dtype != np.int64:
        return None
    kernel = kernels.load("tours")
    m = len(matrix) - 1
    width = ceil(m / kernel.STEP) * kernel.STEP
    far = int(matrix.max()) * (m + 1) + 1
    steps = np.zeros((m + 1, width), np.int16 if far < 1 << 15 else np.int64)
    steps[:, :m] = matrix[:, :m]
    if len(getattr(_scratch, "table", ())) < width << m:
        _scratch.table = np.empty(width << m, np.int64)
    tours = np.empty((m, m + 1), np.int64)
    kernel.best_tours(steps.ravel(), m, far, _scratch.table.view(steps.dtype), tours)
    return [[m, *tour] for _, *tour in sorted(tours.tolist())]


def best_tours(matrix: Matrix) -> list[list[int]]:
    """For each last node the cheapest tour, best first, in integers. Both back ends give the same tours."""
    n = len(matrix)
    backend = kernels.current(1 << max(n - 12, 0), n > MAX_PLAIN) if n > 8 else "scip"
    found = None if backend == "scip" else compiled_tours(matrix)
    if found and backend == "compiled":
        return found
    return kernels.agreed(matrix, plain_tours(matrix), found)
