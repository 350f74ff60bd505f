"""Points and vertices of the subtour polytope (section 2)."""

from collections import Counter
from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import cached_property
from importlib import import_module
from typing import NamedTuple

from flint import fmpz_mat

from gb.arguments import checked
from gb.errors import InputError
from gb.exact import Number, integers
from gb.polytope.cuts import Chain, chains, components, crossing, light_cuts
from gb.polytope.weights import Edge, Weights


class CutError(InputError):
    """A subtour row is violated: the edges that leave `side` weigh `weight`, below 2.

    Examples
    --------
    >>> gb.Point("0-1:1 1-2:1 0-2:1 3-4:1 4-5:1 3-5:1")
    Traceback (most recent call last):
    gb.polytope.vertex.CutError: the cut around nodes {0, 1, 2} has weight 0, below 2
    """

    def __init__(self, side: Sequence[int], weight: Number) -> None:
        super().__init__(tuple(side), weight)
        self.side = tuple(side)
        self.weight = weight

    def __str__(self) -> str:
        return f"the cut around nodes {{{', '.join(map(str, self.side))}}} has weight {self.weight}, below 2"


class Contracted(NamedTuple):
    """The support with each 1-path as one edge: each chain's two ends, and its value over the `unit`."""

    ends: tuple[Edge, ...]
    numerators: tuple[int, ...]
    unit: int

    def tight_sides(self) -> list[int]:
        """One side, as a bit set of the ends, of each cut of weight 2."""
        return [side for side, _ in light_cuts(self.ends, self.numerators, 2 * self.unit)]


class Point(Weights):
    """A point of the subtour polytope (section 1). Anything else is refused, with the violated row named.

    It is immutable and hashable. `x[u, v]` is the value of an edge, and `x.n` the number of nodes.

    Parameters
    ----------
    values
        `{(0, 1): "1/2"}`, `"0-1:1/2 0-3:1"`, or the upper triangle by rows. A graph is read as by `from_networkx`.
        Numbers are ints, Fractions or text, never floats.

    Examples
    --------
    >>> x = gb.Point(["1/2"] * 10)
    >>> x.n, x[0, 1], gb.face_dimension(x)
    (5, Fraction(1, 2), 5)
    """

    def _validate(self) -> None:
        super()._validate()
        values, unit = self.scaled
        degree: Counter[int] = Counter()
        for (u, v), value in zip(self.edges, values, strict=True):
            if value > unit:
                raise InputError(f"edge {u}-{v} has the value {self[u, v]}, above 1")
            degree[u] += value
            degree[v] += value
        for v in range(self.n):
            if degree[v] != 2 * unit:
                raise InputError(f"node {v} has degree {Fraction(degree[v], unit)}, not 2")
        if sides := components(self.n, self.edges):
            raise CutError(sorted(sides[0]), 0)
        ancestor = self.contracted
        for side, weight in light_cuts(ancestor.ends, ancestor.numerators, 2 * unit - 1):
            ends = {v for v in range(self.n) if side >> v & 1}
            nodes = ends.union(*(chain for chain in self.chains if chain[0] in ends and chain[-1] in ends))
            smaller = min(nodes, set(range(self.n)) - nodes, key=len)
            raise CutError(sorted(smaller), Fraction(weight, unit))

    @property
    def contracted(self) -> Contracted:
        """In the order of `chains`. It serves gb's own searches and LPs."""
        ends = [(chain[0], chain[-1]) for chain in self.chains]
        numerators, unit = integers(self[chain[0], chain[1]] for chain in self.chains)
        return Contracted(tuple(ends), tuple(numerators), unit)

    @cached_property
    def chains(self) -> tuple[Chain, ...]:
        """The 1-paths and the fractional edges, each as its sequence of nodes."""
        return tuple(chains(self))

    @property
    def order(self) -> int:
        """k, where the support has n + k edges. A tour has order 0."""
        return len(self.edges) - self.n

    @property
    def is_half_integral(self) -> bool:
        """Whether each value is 1/2 or 1."""
        return self.scaled.unit <= 2

    @cached_property
    def one_edges(self) -> tuple[Edge, ...]:
        values, unit = self.scaled
        return tuple([e for e, value in zip(self.edges, values, strict=True) if value == unit])

    @cached_property
    def one_paths(self) -> tuple[Chain, ...]:
        """Definition 2: the maximal paths of 1-edges, each as its sequence of nodes. A tour is one closed path."""
        return tuple(chain for chain in self.chains if self[chain[0], chain[1]] == 1)

    @checked
    def cut(self, nodes: Collection[int]) -> tuple[Edge, ...]:
        """δ(S): the support's edges that leave these nodes."""
        inside = node_set(self, nodes)
        return tuple((u, v) for u, v in self.edges if (u in inside) != (v in inside))

    def _repr_svg_(self) -> str:
        """For notebooks. The core does not otherwise depend on the drawings."""
        return str(import_module("gb.pictures.drawing").svg(self))


class Vertex(Point):
    """An extreme point of the subtour polytope (section 2). That is checked exactly, in polynomial time.

    It is written as a `Point` is.

    Examples
    --------
    >>> x = gb.Vertex("0-1:1/2 0-2:1/2 1-2:1/2 3-4:1/2 3-5:1/2 4-5:1/2 0-3:1 1-4:1 2-5:1")
    >>> x.n, x.order, x.one_edges
    (6, 3, ((0, 3), (1, 4), (2, 5)))
    """

    @classmethod
    def accepts(cls) -> type:
        """What a function that asks for a vertex takes: the LPs are defined at any point."""
        return Point

    def _validate(self) -> None:
        super()._validate()
        if dimension := face_dimension(self):
            raise InputError(f"the point is no vertex: it lies inside a face of dimension {dimension}")


def node_set(x: Weights, nodes: Collection[int]) -> set[int]:
    if strangers := sorted(set(nodes).difference(range(x.n))):
        raise InputError(f"there is no node {strangers[0]}: the nodes are 0 to {x.n - 1}")
    return set(nodes)


@checked
def face_dimension(x: Point) -> int:
    """The dimension of the smallest face that holds x, which is 0 exactly at a vertex (section 2).

    Examples
    --------
    >>> gb.face_dimension(gb.three_path()), gb.face_dimension(gb.Point("1 1/2 1/2 1/2 1/2 1"))
    (0, 1)
    """
    if not x.order:
        return 0
    # A 1-edge cannot change, and a longer 1-path has no more tight cuts through fractional edges than a short one.
    ends, values, unit = ancestor = x.contracted
    fractional = [e for e, value in zip(ends, values, strict=True) if value < unit]
    tight_rows = {tuple(crossing(fractional, side)) for side in ancestor.tight_sides()}
    return len(fractional) - int(fmpz_mat(list(tight_rows)).rank())
