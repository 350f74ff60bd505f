"""Costs, the triangle inequality and shortest paths."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from gb.arguments import checked
from gb.errors import InputError
from gb.exact import Number, exact
from gb.polytope.cuts import connects
from gb.polytope.named import donut
from gb.polytope.weights import Edge, Weights, pairs, unchecked

Matrix = NDArray[Any]
MAX_FLOYD_NODES = 40  # up to here, work on all triples of nodes at once is fastest


def exact_array(values: Sequence[int], terms: int) -> Matrix:
    """Integers in an array that can add `terms` of them without overflow."""
    return np.array(values, np.int64 if max(map(abs, values)) * terms < 1 << 62 else object)


def square(n: int, triangle: Sequence[int]) -> Matrix:
    """The symmetric matrix with this upper triangle."""
    values = exact_array(triangle, 4 * n)
    matrix = np.zeros((n, n), values.dtype)
    matrix[np.triu_indices(n, 1)] = values
    return matrix + matrix.T


class Costs(Weights):
    """Non-negative costs on the edges of a graph (section 1). An edge of cost 0 is still an edge.

    They stand for their graph's shortest-path metric: where u and v are not joined, `c[u, v]` is their distance. A
    networkx graph with no weights at all has the cost 1 on each edge. They are written as a `Point` is.

    Examples
    --------
    >>> gb.Costs({(0, 1): 2, (1, 2): "1/2"}).integral()
    Costs('0-1:4 1-2:1')
    >>> gb.Costs("0-1:2 1-2:3")[0, 2]
    5
    """

    _are_costs = True

    @cached_property
    def _distances(self) -> dict[int, dict[int, Number]]:
        return {}

    def _off_graph(self, u: int, v: int) -> Number:
        if not (u in range(self.n) and v in range(self.n)):
            raise InputError(f"there is no pair {u}-{v}: the nodes are 0 to {self.n - 1}")
        if u == v:
            return 0
        if u not in self._distances:
            self._distances[u] = nx.single_source_dijkstra_path_length(self.to_networkx(), u)  # type: ignore[assignment]
        if v not in self._distances[u]:
            raise InputError(f"the costs do not connect the nodes {u} and {v}, so they have no distance")
        return exact(self._distances[u][v])

    def matrix(self) -> tuple[Matrix, int]:
        """Costs on all of K_n as a matrix of numerators, and their denominator."""
        if not self.is_complete:
            raise InputError("every pair of nodes needs a cost: take gb.completion() of costs on a graph")
        values, unit = self.scaled
        return square(self.n, values), unit

    def integral(self) -> Self:
        """The costs times their least common denominator."""
        return unchecked(type(self), self.n, dict(zip(self.edges, self.scaled.numerators, strict=True)))


class Metric(Costs):
    """Costs on K_n that obey the triangle inequality (section 1). Distances of 0 are allowed.

    Examples
    --------
    >>> gb.Metric([1, 1, 3])
    Traceback (most recent call last):
    gb.errors.InputError: no metric: 1-2 costs 3, but only 2 by way of node 0
    """

    def _validate(self) -> None:
        super()._validate()
        if found := violated_triangle(self):
            i, j, k = found
            detour = self[i, k] + self[k, j]
            raise InputError(f"no metric: {i}-{j} costs {self[i, j]}, but only {detour} by way of node {k}")


@checked
def violated_triangle(costs: Costs) -> tuple[int, int, int] | None:
    """Find where costs break the triangle inequality, which is constraint (3) of OPT⁺.

    The costs must lie on all pairs. Returns nodes (i, j, k) with c_ij > c_ik + c_kj, or None if the costs are metric.

    Examples
    --------
    >>> gb.violated_triangle(gb.Costs([1, 1, 3]))
    (1, 2, 0)
    """
    return broken_triangle(costs.matrix()[0])


def broken_triangle(matrix: Matrix) -> tuple[int, int, int] | None:
    if len(matrix) <= MAX_FLOYD_NODES and (matrix[:, :, None] + matrix >= matrix[:, None]).all():
        return None
    for k in range(len(matrix)):
        for i, j in np.argwhere(matrix > matrix[:, k, None] + matrix[k]):
            return int(i), int(j), k
    return None


def _floyd(n: int, edges: Sequence[Edge], lengths: Sequence[int]) -> tuple[Matrix, Matrix]:
    """Floyd and Warshall's method: the distances, and the lengths as a matrix, with more than their sum for no edge."""
    no_edge = sum(lengths) + 1
    direct = np.full((n, n), no_edge, exact_array([no_edge], 4 * n).dtype)
    for (u, v), length in zip(edges, lengths, strict=True):
        direct[u, v] = direct[v, u] = length
    matrix = direct.copy()
    np.fill_diagonal(matrix, 0)
    shorten(matrix)
    if matrix.max() == no_edge:
        raise InputError("the costs do not connect all nodes")
    return matrix, direct


def shorten(matrix: Matrix) -> None:
    """Lower each entry, in place, to the length of a shortest path."""
    for k in range(len(matrix)):
        np.minimum(matrix, matrix[k, :, None] + matrix[k], out=matrix)


def shortest_paths(n: int, edges: Sequence[Edge], lengths: Sequence[int]) -> tuple[Matrix, Matrix]:
    """On few nodes: distances, and for each pair (i, j) the node before j on a shortest path from i."""
    # Each edge gets 1/n more, so that no path can go round a cycle of length 0.
    matrix, direct = _floyd(n, edges, [n * length + 1 for length in lengths])
    return matrix // n, (matrix[:, None] + direct).argmin(axis=2)


def distance_matrix(n: int, edges: Sequence[Edge], lengths: Sequence[int]) -> Matrix:
    if n <= MAX_FLOYD_NODES:
        return _floyd(n, edges, lengths)[0]
    from scipy.sparse import csgraph, csr_matrix  # slow to import, and most commands never get here

    if not connects(n, edges):
        raise InputError("the costs do not connect all nodes")
    if sum(lengths) < 1 << 52:  # doubles add such integers exactly
        sparse = csr_matrix((np.array(lengths, float), np.array(edges, np.int32).T), shape=(n, n))
        return np.asarray(csgraph.dijkstra(sparse, directed=False), np.int64)
    graph = unchecked(Costs, n, dict(zip(edges, lengths, strict=True))).to_networkx()
    rows = dict(nx.all_pairs_dijkstra_path_length(graph))
    return np.array([[rows[i][j] for j in range(n)] for i in range(n)], object)


def distances(costs: Weights, edges: Iterable[Edge]) -> dict[Edge, Number]:
    """The shortest-path distance between the ends of each of `edges`."""
    lengths, unit = costs.scaled
    rows = distance_matrix(costs.n, costs.edges, lengths).tolist()
    return {(u, v): rows[u][v] if unit == 1 else exact(Fraction(rows[u][v], unit)) for u, v in edges}


@checked
def completion(costs: Weights) -> Metric:
    """The shortest-path metric of a connected graph; on K_n, the metric closure (section 5.1).

    Examples
    --------
    >>> gb.completion(gb.Costs("0-1:2 1-2:0"))
    Metric('2 2 0')
    """
    return unchecked(Metric, costs.n, distances(costs, pairs(costs.n)))


def sparse_graph(costs: Costs, max_edges: int) -> Costs | None:
    """A graph of at most `max_edges` edges whose shortest-path metric is `costs`, or None."""
    matrix, _ = costs.matrix()
    so_far = (matrix.max() + 1) * (1 - np.eye(costs.n, dtype=matrix.dtype))  # the distances in the chosen edges
    chosen: dict[Edge, Number] = {}
    for u, v in sorted(costs.edges, key=matrix.__getitem__):
        if so_far[u, v] == matrix[u, v]:
            continue
        if so_far[u, v] < matrix[u, v] or len(chosen) == max_edges:
            return None
        chosen[u, v] = costs[u, v]
        by_this_edge = so_far[:, u, None] + matrix[u, v] + so_far[v]
        so_far = np.minimum(so_far, np.minimum(by_this_edge, by_this_edge.T))
    return unchecked(Costs, costs.n, chosen)


@checked
def clone_node(costs: Costs, node: int) -> Metric:
    """Lemma 3's step: add node n at distance 0 from `node`. The costs must be metric.

    Examples
    --------
    >>> gb.clone_node(gb.Metric([3, 5, 4]), 0)
    Metric('3 5 0 4 3 5')
    """
    if node not in range(costs.n):
        raise InputError(f"there is no node {node}")
    costs = costs if isinstance(costs, Metric) else Metric(costs)
    to_the_clone = {(v, costs.n): costs[v, node] for v in range(costs.n)}
    return unchecked(Metric, costs.n + 1, dict(costs.items()) | to_the_clone)


@checked
def donut_costs(q: int) -> Costs:
    """Boyd and Sebő's costs on the support of `donut(q)`: q on the square edges that run along the ring, 1 elsewhere.

    Examples
    --------
    >>> gb.cheapest_walk(gb.donut_costs(3)).cost / gb.donut_costs(3).dot(gb.donut(3))
    Fraction(16, 15)
    """
    along_the_ring = [(a + side, a + side + 2) for a in range(0, 4 * q, 4) for side in (0, 1)]
    return Costs(dict.fromkeys(donut(q).edges, 1) | dict.fromkeys(along_the_ring, q))
