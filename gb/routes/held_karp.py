"""Optimal tours on few nodes, by Held and Karp's dynamic program."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from gb.routes.costs import Matrix

MAX_DYNAMIC = 16  # the dynamic program has 2^(n-1) states for each last node


@cache
def _layers(m: int) -> list[tuple[Matrix, Matrix]]:
    """For each size from 2 on, all pairs of a subset of range(m) and one of its members."""
    subsets, members = np.nonzero(np.arange(1 << m)[:, None] >> np.arange(m) & 1)
    sizes = np.bincount(subsets)[subsets]
    return [(subsets[sizes == size], members[sizes == size]) for size in range(2, m + 1)]


def best_tours(matrix: Matrix) -> Iterator[list[int]]:
    """For each last node the cheapest tour, best first: Held and Karp's dynamic program, in integers."""
    m = len(matrix) - 1
    step, home = matrix[:m, :m], matrix[m, :m]
    best = np.full((m, 1 << m), matrix.max() * (m + 1) + 1, matrix.dtype)
    best[np.arange(m), 1 << np.arange(m)] = home
    for subsets, last in _layers(m):
        best[last, subsets] = (best.take(subsets ^ 1 << last, axis=1) + step.take(last, axis=1)).min(axis=0)
    for end in np.argsort(best[:, -1] + home, kind="stable"):
        tour, left = [m, int(end)], (1 << m) - 1
        while left := left ^ 1 << tour[-1]:
            tour.append(int((best[:, left] + step[tour[-1]]).argmin()))
        yield tour
