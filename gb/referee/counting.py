"""The number of labelled 2-connected graphs of minimum degree 3, from generating functions. It lists no graph.

A series is an array s of Python integers. It stands for the sum of s[n, m]·xⁿ/n!·y^m, with x for nodes and y for edges.
"""

from functools import cache
from math import comb, factorial

import numpy as np

from gb.referee.sets import Array


def _term(a: Array, b: Array, n: int) -> Array:
    """Row n of the product of two series."""
    width = a.shape[1]
    return sum((comb(n, i) * np.convolve(a[i], b[n - i])[:width] for i in range(n + 1)), np.zeros(width, object))


def _product(a: Array, b: Array) -> Array:
    return np.array([_term(a, b, n) for n in range(len(a))])


def _exp(a: Array) -> Array:
    """From (exp a)' = a'·exp a. Row 0 of a must be 0."""
    result = np.zeros_like(a)
    result[0, 0] = 1
    for n in range(len(a) - 1):
        result[n + 1] = _term(a[1:], result, n)
    return result


def _log(a: Array) -> Array:
    """From a' = (log a)'·a. Row 0 of a must be 1."""
    result = np.zeros_like(a)
    for n in range(len(a) - 1):
        result[n + 1] = a[n + 1] - _term(result[1:], a, n)  # the row that is sought is still 0 in this product
    return result


@cache
def labelled_graphs(nodes: int, edges: int) -> int:
    """The count, for more edges than nodes."""
    every = np.array([[comb(comb(n, 2), m) for m in range(edges + 1)] for n in range(nodes + 1)], object)
    connected = _log(every)

    # The 2-connected graphs B satisfy log C' = B'(z), with z = x·C'. Each power of z starts one row later.
    z = np.array([n * connected[n] for n in range(nodes)])
    rest, power, blocks = _log(connected[1:]), z, np.zeros_like(every)
    for j in range(1, nodes):
        blocks[j + 1] = rest[j]
        rest = rest - np.array([np.convolve(row, blocks[j + 1])[: edges + 1] for row in power])
        power = _product(power, z) // (j + 1)  # z^(j + 1)/(j + 1)!

    # Putting y = (1 + r)·exp(-x·r²/(1 + x·r)) - 1 undoes the series-parallel networks on the edges.
    exponent, one_plus_r = np.zeros_like(every), np.zeros_like(every)
    for n in range(1, min(nodes + 1, edges)):
        exponent[n, n + 1] = (-1) ** n * factorial(n)
    one_plus_r[0, :2] = 1
    y = _product(one_plus_r, _exp(exponent))
    y[0, 0] -= 1
    result = np.zeros_like(every)
    for m in reversed(range(edges + 1)):  # Horner's rule
        result = _product(result, y)
        result[:, 0] += blocks[:, m]
    return int(result[nodes, edges])
