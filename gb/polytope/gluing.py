"""Two ways to put more in the place of a node. Each undoes a shrink, so neither lowers Gap⁺ (docs/moves.md)."""

from collections.abc import Iterator
from itertools import chain, groupby, permutations, product

from gb.arguments import checked
from gb.errors import InputError
from gb.exact import Number
from gb.polytope.vertex import Point, Vertex, node_set
from gb.polytope.weights import Edge, edge, unchecked


def _loose_ends(x: Point, node: int) -> list[tuple[Number, int]]:
    """The value and the other end of each edge at a node, least value first."""
    return sorted((value, u + v - node) for (u, v), value in x.items() if node in (u, v))


def _without(x: Point, node: int, first: int) -> tuple[dict[int, int], dict[Edge, Number]]:
    """New names for the other nodes, counted from `first`, and the edges among them under those names."""
    name = {v: first + v - (v > node) for v in range(x.n) if v != node}
    return name, {(name[u], name[v]): value for (u, v), value in x.items() if node not in (u, v)}


def _glued_at(x: Vertex, y: Vertex, u: int, v: int) -> Iterator[Vertex]:
    ends_of_x, ends_of_y = _loose_ends(x, u), _loose_ends(y, v)
    if [value for value, _ in ends_of_x] != [value for value, _ in ends_of_y]:
        return
    name_in_x, edges_of_x = _without(x, u, first=0)
    name_in_y, edges_of_y = _without(y, v, first=x.n - 1)
    kind = type(x) if isinstance(y, Vertex) else type(y)
    by_value = [[end for _, end in group] for _, group in groupby(ends_of_y, key=lambda pair: pair[0])]
    for orders in product(*map(permutations, by_value)):
        matching = zip(ends_of_x, chain(*orders), strict=True)
        joins = {(name_in_x[a], name_in_y[b]): value for (value, a), b in matching}
        yield unchecked(kind, x.n + y.n - 2, edges_of_x | edges_of_y | joins)


@checked
def gluings(x: Vertex, y: Vertex, *, at: tuple[int, int] | None = None) -> Iterator[Vertex]:
    """Take a node out of x and one out of y, and join the loose edges of equal value (docs/moves.md).

    Parameters
    ----------
    at
        The node of x and the node of y. Without it, all pairs are taken in turn.

    Returns
    -------
    iterator of Vertex
        One for each pair of nodes and each matching of their edges that keeps the values. The other nodes of x come
        first, in their order, and then those of y. Along d edges, the order is x.order + y.order + 2 - d.

    Examples
    --------
    >>> prism = gb.three_path()
    >>> len(list(gb.gluings(prism, prism)))
    72
    >>> [(z.n, z.order, str(gb.gap_plus(z))) for z in gb.gluings(prism, prism, at=(0, 0))]
    [(10, 5, '9/8'), (10, 5, '9/8')]
    """
    if at is None:
        return (z for u in range(x.n) for v in range(y.n) for z in _glued_at(x, y, u, v))
    for name, point, node in zip("xy", (x, y), at, strict=True):
        if node not in range(point.n):
            raise InputError(f"gluings: {name} has no node {node}: its nodes are 0 to {point.n - 1}")
    return _glued_at(x, y, *at)


@checked
def triangle(x: Vertex, node: int) -> Vertex:
    """Put a triangle in the place of a node with three edges. The order grows by one (docs/moves.md).

    The triangle has the nodes `node`, n and n + 1. Each takes over one of the three edges, and the side opposite it
    has that edge's value.

    Examples
    --------
    >>> y = gb.triangle(gb.three_path(), 0)
    >>> y.n, y.order, gb.gap_plus(y)
    (8, 4, Fraction(9, 8))
    """
    node_set(x, [node])
    ends = _loose_ends(x, node)
    if len(ends) != 3:
        raise InputError(f"triangle: node {node} has {len(ends)} edges, but only a node with three becomes a triangle")
    corners = [node, x.n, x.n + 1]
    values = {e: value for e, value in x.items() if node not in e}
    for corner, (value, neighbour) in zip(corners, ends, strict=True):
        opposite = edge(*(other for other in corners if other != corner))
        values[edge(corner, neighbour)] = values[opposite] = value
    return unchecked(type(x), x.n + 2, values)
