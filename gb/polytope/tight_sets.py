"""Tight sets, and the two operations that proofs apply to them: shrinking a set and splitting a node."""

from collections import defaultdict
from collections.abc import Collection
from functools import lru_cache
from itertools import accumulate, combinations, product

import numpy as np

from gb.arguments import checked
from gb.errors import InputError
from gb.exact import Number, exact
from gb.polytope.cuts import Chain
from gb.polytope.vertex import Contracted, Point, Vertex, node_set
from gb.polytope.weights import Edge, edge, unchecked

_tight_in_ancestor = lru_cache(maxsize=256)(Contracted.tight_sides)  # a search asks for many successors of one ancestor


def _prefixes(path: Chain) -> list[int]:
    """The first 0, 1, 2, ... inner nodes of a path, as bit sets."""
    return list(accumulate((1 << v for v in path[1:-1]), initial=0))


def _inner_nodes_with(side: int, path: Chain) -> list[int]:
    """The ways for a 1-path's inner nodes to join a side, so that the cut has at most one edge of the path."""
    has_first, has_last = side >> path[0] & 1, side >> path[-1] & 1
    if has_first and has_last:
        return _prefixes(path)[-1:]
    if has_first:
        return _prefixes(path)
    return _prefixes(path[::-1]) if has_last else [0]


def tight_cuts(x: Point) -> list[int]:
    """One side, as a bit set, of each cut of weight 2. Single nodes and 1-edges are among them.

    A side is a stretch of a 1-path's inner nodes, or else it is tight in the ancestor and cuts the 1-paths anywhere.
    """
    paths = [path for path in x.chains if len(path) > 2]
    sides = [longer - shorter for path in paths for shorter, longer in combinations(_prefixes(path), 2)]
    for side in _tight_in_ancestor(x.contracted):
        ways = [_inner_nodes_with(side, path) for path in paths]
        sides += [side + sum(inner) for inner in product(*ways)]
    return sides


def _smaller_side(n: int, side: int) -> list[int]:
    """The nodes of a bit set or of its complement. On a tie, they are those with node 0."""
    packed = np.frombuffer(side.to_bytes(n // 8 + 1, "little"), np.uint8)
    is_inside = np.unpackbits(packed, count=n, bitorder="little")
    size = side.bit_count()
    is_smaller = is_inside[0] if 2 * size == n else 2 * size < n
    return list(np.flatnonzero(is_inside == is_smaller).tolist())


@checked
def tight_sets(x: Point) -> tuple[frozenset[int], ...]:
    """The node sets whose cut has weight exactly 2, in polynomial time (the tight rows of section 2).

    Each is the smaller side of its cut, and on a tie the side with node 0. Single nodes are left out. Small sets come
    first.

    Examples
    --------
    >>> [sorted(side) for side in gb.tight_sets(gb.three_path())]
    [[0, 3], [1, 4], [2, 5]]
    """
    sides = [_smaller_side(x.n, side) for side in tight_cuts(x)]
    sides.sort(key=lambda side: (len(side), side))
    return tuple(frozenset(side) for side in sides if len(side) > 1)


def names_after_shrinking(n: int, inside: Collection[int]) -> dict[int, int]:
    kept = [v for v in range(n) if v not in inside or v == min(inside)]
    return dict.fromkeys(inside, kept.index(min(inside))) | {v: i for i, v in enumerate(kept)}


@checked
def shrink(x: Point, nodes: Collection[int]) -> Point:
    """Make a tight set one node. It undoes `split`, but need not leave a vertex (docs/proof.md).

    The cut around `nodes` must weigh 2, with at least two nodes outside. The set takes the place of its least node,
    and the other nodes keep their order.

    Examples
    --------
    >>> gb.shrink(gb.three_path(2, 1, 1), {0, 6}) == gb.Point(gb.three_path())
    True
    """
    inside = node_set(x, nodes)
    weight = sum(x[e] for e in x.cut(inside))
    if weight != 2:
        raise InputError(f"the set {sorted(inside)} is not tight: its cut has weight {weight}, not 2")
    if x.n - len(inside) < 2:
        raise InputError("shrinking this set would leave only 2 nodes, and a point needs 3")
    name = names_after_shrinking(x.n, inside)
    values: dict[Edge, Number] = defaultdict(int)
    for (u, v), value in x.items():
        if name[u] != name[v]:
            values[edge(name[u], name[v])] += value
    return unchecked(Point, x.n - len(inside) + 1, {e: exact(value) for e, value in values.items()})


@checked
def split(x: Vertex, node: int, neighbours: Collection[int]) -> Vertex:
    """Split a node in two, joined by a 1-edge. The order stays, and the supremum does not fall (docs/proof.md).

    The new node n takes over the edges from `node` to these `neighbours`, which must weigh 1 in all. At least two
    edges must go, and two must stay.

    Examples
    --------
    >>> x = gb.catalogue.ancestors(4)[0]  # node 6 has four edges of 1/2
    >>> y = gb.split(x, 6, {1, 2})
    >>> (x.n, x.order), (y.n, y.order), y[6, 7]
    ((7, 4), (8, 4), 1)
    """
    node_set(x, [node])
    moved = {edge(node, v): v for v in node_set(x, neighbours)}
    if strangers := [v for e, v in moved.items() if not x[e]]:
        raise InputError(f"node {strangers[0]} is no neighbour of node {node}")
    if (weight := sum(x[e] for e in moved)) != 1:
        raise InputError(f"the edges from node {node} to {sorted(moved.values())} weigh {weight}, not 1")
    if min(len(moved), sum(node in e for e in x.edges) - len(moved)) < 2:
        raise InputError("each half of a node must get at least two edges: to lengthen a 1-edge, take bb_move")
    values = {(moved[e], x.n) if e in moved else e: value for e, value in x.items()}
    return unchecked(type(x), x.n + 1, values | {(node, x.n): 1})
