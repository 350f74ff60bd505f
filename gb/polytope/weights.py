"""Exact, immutable vectors over the edges of K_n: the base of points, costs and walks."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from math import isqrt
from numbers import Integral, Real
from typing import Any, NamedTuple, Self, TypeVar

import networkx as nx

from gb.arguments import checked, is_sequence, shown
from gb.errors import ArgumentError, InputError
from gb.exact import Number, exact, integers

Edge = tuple[int, int]
W = TypeVar("W", bound="Weights")


def edge(u: int, v: int) -> Edge:
    return (u, v) if u < v else (v, u)


def pairs(n: int) -> list[Edge]:
    """The edges of K_n: the upper triangle by rows."""
    return list(combinations(range(n), 2))


def triangle_side(count: int) -> int:
    """The n for which K_n has `count` edges."""
    n = (1 + isqrt(1 + 8 * count)) // 2
    if n * (n - 1) // 2 != count:
        below, above = n * (n - 1) // 2, n * (n + 1) // 2
        raise InputError(f"{count} values are no upper triangle: {n} nodes need {below}, {n + 1} need {above}")
    return n


class Scaled(NamedTuple):
    """Fractions as whole numbers over their least common denominator, which is the `unit`."""

    numerators: list[int]
    unit: int


class Weights:
    """Numbers on edges between the nodes 0 to n - 1. Except in costs, an edge that is not listed reads as 0.

    Give a mapping such as `{(0, 1): "1/2"}`, text such as `"0-1:1/2 0-3:1"`, or the upper triangle
    by rows, as a sequence or as text.
    """

    n: int
    _values: dict[Edge, Number]
    _are_costs = False  # costs keep their edges of value 0, and have a value off their graph too

    def __init__(self, values: "Mapping[Edge, Any] | Sequence[Any] | str | Weights | nx.Graph[Any]") -> None:
        n = len(values) if isinstance(values, nx.Graph) else values.n if isinstance(values, Weights) else 0
        self._read(n, _entries(type(self), values))

    def _read(self, n: int, entries: Iterable[tuple[Any, Any]]) -> None:
        read: dict[Edge, Number] = {}
        for ends, value in entries:
            if not (isinstance(ends, tuple | frozenset) and len(ends) == 2):
                raise InputError(f"{ends!r:.40} is no edge: each key must be a pair of nodes")
            u, v = ends
            if not (isinstance(u, Integral) and isinstance(v, Integral) and min(int(u), int(v)) >= 0 and u != v):
                raise InputError(f"({u!r}, {v!r}) is no edge: its ends must be two nodes, counted from 0")
            u, v = int(u), int(v)
            if edge(u, v) in read:
                raise InputError(f"edge {u}-{v} is given twice")
            read[edge(u, v)] = number = exact(value)
            if number < 0:
                raise InputError(f"edge {u}-{v} has the negative value {number}")
            n = max(n, u + 1, v + 1)
        self._fill(n, read)
        self._validate()

    def _fill(self, n: int, values: Mapping[Edge, Number]) -> None:
        self.__dict__.update(n=n, _values={e: v for e, v in sorted(values.items()) if self._are_costs or v.numerator})

    def _validate(self) -> None:
        if self.n < 3:
            raise InputError(f"at least 3 nodes are needed, not {self.n}")

    @classmethod
    def from_networkx(cls, graph: "nx.Graph[Any]", weight: str = "weight") -> Self:
        """The nodes are numbered from 0 in the sorted order of their labels, so 0 to n - 1 keep their numbers."""
        entries = _weighted_edges(cls, graph, weight)
        vector = object.__new__(cls)
        vector._read(len(graph), entries.items())
        return vector

    def to_networkx(self, weight: str = "weight") -> "nx.Graph[int]":
        graph: nx.Graph[int] = nx.empty_graph(self.n)
        graph.add_edges_from((u, v, {weight: value}) for (u, v), value in self.items())
        return graph

    @cached_property
    def edges(self) -> tuple[Edge, ...]:
        return tuple(self._values)

    @cached_property
    def scaled(self) -> Scaled:
        """The values in integers, in the order of `edges`. It serves gb's own searches and LPs."""
        return Scaled(*integers(self._values.values()))

    @property
    def is_complete(self) -> bool:
        """Whether each pair of nodes is an edge."""
        return 2 * len(self._values) == self.n * (self.n - 1)

    def items(self) -> Iterable[tuple[Edge, Number]]:
        return self._values.items()

    def values(self) -> Iterable[Number]:
        return self._values.values()

    @checked
    def dot(self, other: "Weights") -> Fraction:
        """The inner product. Costs count an edge off their graph at the distance between its ends."""
        if self.n != other.n:
            raise InputError(f"dot: one vector has {self.n} nodes, but the other has {other.n}")
        prices, amounts = (other, self) if other._are_costs and not self._are_costs else (self, other)
        numerators, unit = amounts.scaled
        return Fraction(sum(amount * prices[e] for e, amount in zip(amounts.edges, numerators, strict=True)), unit)

    @checked
    def relabel(self, labels: Sequence[int] | Mapping[int, int]) -> Self:
        """The same vector with node v renamed to `labels[v]`."""
        names = labels if isinstance(labels, Mapping) else dict(enumerate(labels))
        if not sorted(names) == sorted(names.values()) == list(range(self.n)):
            raise InputError(f"the labels must be a permutation of 0 to {self.n - 1}")
        return unchecked(type(self), self.n, {edge(labels[u], labels[v]): value for (u, v), value in self.items()})

    def __getitem__(self, ends: Edge) -> Number:
        try:
            u, v = ends
            value = self._values.get((u, v) if u + 0 < v else (v, u))
        except (TypeError, ValueError):
            raise ArgumentError(f"an edge must be two nodes, as in x[0, 1], not {shown(ends)}") from None
        return self._off_graph(u, v) if value is None else value

    def _off_graph(self, u: int, v: int) -> Number:
        return 0

    def __iter__(self) -> Iterator[Edge]:
        return iter(self._values)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and (self.n, self._values) == (other.n, other._values)

    def __hash__(self) -> int:
        return hash((self.edges, *self.scaled.numerators))

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __str__(self) -> str:
        if self.is_complete:
            return " ".join(map(str, self.values()))
        return " ".join(f"{u}-{v}:{value}" for (u, v), value in self.items())

    def __repr__(self) -> str:
        return f"{type(self).__name__}('{self}')"


def unchecked(kind: type[W], n: int, values: Mapping[Edge, Number]) -> W:
    """Skip validation, for values that are valid by construction."""
    vector = object.__new__(kind)
    vector._fill(n, values)
    return vector


def presorted(kind: type[W], n: int, edges: tuple[Edge, ...], values: Iterable[Number]) -> W:
    """A quicker `unchecked`, for sorted edges with positive values."""
    vector = object.__new__(kind)
    vars(vector).update(n=n, edges=edges, _values=dict(zip(edges, values, strict=True)))
    return vector


def _entries(cls: type[Weights], values: Any) -> Iterable[tuple[Any, Any]]:
    kind = cls.__name__
    if isinstance(values, Weights):
        return values.items()
    if isinstance(values, nx.Graph):
        return _weighted_edges(cls, values, "weight").items()
    if isinstance(values, str) and ":" in values:
        found = [re.fullmatch(r"(\d{1,9})-(\d{1,9}):(\S+)", word) for word in values.split()]
        if not all(found):
            raise InputError("each edge must be written as u-v:value")
        return [((int(match[1]), int(match[2])), match[3]) for match in found if match]
    if isinstance(values, Mapping):
        if any(isinstance(value, Mapping) for value in values.values()):
            raise ArgumentError(
                f"{kind}: a dict of dicts is not read: give {kind}(networkx.Graph(it)) or {{(u, v): value}}"
            )
        return values.items()
    triangle = values.split() if isinstance(values, str) else values
    if getattr(values, "ndim", 1) > 1 or (is_sequence(triangle) and any(map(is_sequence, triangle))):
        raise ArgumentError(
            f"{kind}: a matrix or a nested list is not read ({shown(values)}), as a 0 in it may or may not be an edge: "
            "give its upper triangle, matrix[numpy.triu_indices(n, 1)], or a networkx graph"
        )
    if not is_sequence(triangle):
        forms = "a dict from edges, a networkx graph, an upper triangle as a sequence, or text"
        raise ArgumentError(f"{kind}: values must be {forms}, not {shown(values)}")
    return zip(pairs(triangle_side(len(triangle))), triangle, strict=True)


def _rank(label: Any) -> tuple[Any, ...]:
    """A key by which labels of any types sort in one way: numbers, then text, tuples, sets and all else."""
    if isinstance(label, Real):
        return 0, label
    if isinstance(label, str):
        return 1, label
    if isinstance(label, tuple):
        return 2, list(map(_rank, label))
    if isinstance(label, frozenset):
        return 3, sorted(map(_rank, label))
    return 4, repr(label), hash(label)


def _may_be_a_length(value: Any) -> bool:
    """Anything may, but for nothing and for text without a number, such as a colour."""
    if isinstance(value, str):
        return re.search(r"(?<![\w#])\d", value) is not None
    return value is not None


def _weighted_edges(cls: type[Weights], graph: Any, weight: Any) -> dict[Edge, Any]:
    if not isinstance(graph, nx.Graph):
        raise ArgumentError(f"from_networkx: graph must be a networkx graph, not {shown(graph)}")
    if graph.is_directed() or graph.is_multigraph():
        raise InputError("the graph must be simple and undirected")
    attributes = {(u, v): data for u, v, data in graph.edges(data=True)}
    if bare := [ends for ends, data in attributes.items() if weight not in data]:
        missing = f"edge {bare[0]} of the networkx graph has no attribute {weight!r}"
        if len(bare) < len(attributes):
            raise InputError(missing)
        others = [name for data in attributes.values() for name, value in data.items() if _may_be_a_length(value)]
        if others:
            raise InputError(f"{missing}: if {others[0]!r} is meant, call from_networkx(graph, {others[0]!r})")
        if not cls._are_costs:
            raise InputError(missing)
    index = {node: i for i, node in enumerate(sorted(graph, key=_rank))}
    values = {(index[u], index[v]): data.get(weight, 1) for (u, v), data in attributes.items()}
    decimals = {e: Fraction(value) for e, value in values.items() if isinstance(value, Decimal) and value.is_finite()}
    return values | decimals
