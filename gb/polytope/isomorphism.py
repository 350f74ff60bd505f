"""Equality of points up to a relabelling of their nodes."""

from collections.abc import Hashable, Iterator

from gb.polytope.bb_move import ancestor_edges
from gb.polytope.vertex import Point
from gb.polytope.weights import edge

_Label = tuple[int, int, int]


def canonical_form(x: Point) -> Hashable:
    """A key that two points share exactly when they are isomorphic.

    It is the least edge list of the ancestor, with values and path lengths, over the labellings
    that colour refinement leaves open.
    """
    if not x.order:
        return x.n
    labels = {e: (*x[path[0]].as_integer_ratio(), len(path)) for e, path in ancestor_edges(x).items()}
    around: list[list[tuple[_Label, int]]] = [[] for _ in range(len(labels) - x.order)]
    for (u, v), label in labels.items():
        around[u].append((label, v))
        around[v].append((label, u))
    return min(
        tuple(sorted((*edge(name[u], name[v]), *label) for (u, v), label in labels.items()))
        for name in _labellings(around, [0] * len(around))
    )


def _labellings(around: list[list[tuple[_Label, int]]], colours: list[int]) -> Iterator[list[int]]:
    while True:
        views = [(colours[u], *sorted([(label, colours[v]) for label, v in near])) for u, near in enumerate(around)]
        rank = {view: i for i, view in enumerate(sorted(set(views)))}
        stable = len(rank) in (len(set(colours)), len(around))
        colours = [rank[view] for view in views]
        if stable:
            break
    shared = min((colour for colour in colours if colours.count(colour) > 1), default=None)
    if shared is None:
        yield colours
    for node, colour in enumerate(colours):
        if colour == shared:
            yield from _labellings(around, [*colours[:node], -1, *colours[node + 1 :]])


def isomorphic(x: Point, y: Point) -> bool:
    return canonical_form(x) == canonical_form(y)
