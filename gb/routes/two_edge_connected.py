"""The cheapest 2-edge-connected spanning multigraph, from a graph's bridgeless subgraphs."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

import networkx as nx
import numpy as np

from gb.arguments import checked
from gb.polytope.cuts import connects
from gb.polytope.weights import Edge, Weights
from gb.routes.cheapest_walk import WalkFinder, components_of, signatures_of
from gb.routes.costs import Matrix
from gb.routes.walks import Multigraph, Route

CHUNK = 1 << 14  # subgraphs that are handled at once, which bounds the memory


def _deleting(signatures: Matrix, free: list[int], place: int) -> Iterator[Matrix]:
    """Each way to go on by deleting some of the free edges from that place on. Columns are subgraphs.

    An edge's signature is the set of basis cycles through it, and 0 for a bridge or a deleted edge. Deleting an edge
    is one step of elimination, and makes bridges of those with its signature. Only the first of them is tried.
    """
    for at in range(place, len(free)):
        if signatures.shape[1] > CHUNK:
            for half in np.array_split(signatures, 2, axis=1):
                yield from _deleting(half, free, at)
            return
        own = signatures[free[at]]
        is_first = (signatures[free[:at]] != own).all(axis=0)
        chosen = signatures[:, (own != 0) & is_first]
        own = chosen[free[at]]
        has_pivot = chosen & (own & -own) != 0  # the pivot is the lowest bit
        signatures = np.hstack([signatures, chosen ^ has_pivot * own])
    # An edge whose signature no other has could be deleted without making a bridge, which costs no more.
    for e in free:
        is_shared = (signatures == signatures[e]).sum(axis=0, dtype=np.int8) > 1
        signatures = signatures[:, (signatures[e] == 0) | is_shared]
    yield signatures != 0


@lru_cache(maxsize=8)
def _bridgeless_subgraphs(ends: tuple[Edge, ...], keep: tuple[int, ...]) -> tuple[Matrix, Matrix]:
    signatures = np.array(signatures_of(ends), np.int16)[:, None]
    free = [e for e in range(len(ends)) if e not in keep and signatures[e]]
    member = np.hstack(list(_deleting(signatures, free, 0)))
    return member, components_of(ends, member)


class BridgelessFinder(WalkFinder):
    """As for walks, but the edges that are used once form any subgraph without a bridge, and not only an even one."""

    kind = Multigraph
    max_order = 12
    skips_pay = False

    def cores(self, keep: tuple[int, ...]) -> tuple[Matrix, Matrix]:
        return _bridgeless_subgraphs(self.ends, keep)

    @staticmethod
    def fault(n: int, passes: Mapping[Edge, Any]) -> str | None:
        copies = [e for e, count in passes.items() for _ in range(count)]
        if connects(n, copies) and not nx.has_bridges(nx.MultiGraph(copies)):
            return None
        return "it is not 2-edge-connected"


@checked
def cheapest_two_edge_connected(costs: Weights) -> Route:
    """The cheapest spanning multigraph that stays connected without any one edge, exactly. An edge may be doubled.

    The costs must lie on a connected graph with at most n + 12 edges.

    Examples
    --------
    >>> gb.cheapest_two_edge_connected(gb.Costs("0-1:1 0-2:1 1-2:1 2-3:5"))
    Route(cost=Fraction(13, 1), walk=Multigraph('0-1:1 0-2:1 1-2:1 2-3:2'))
    """
    return BridgelessFinder(costs).route(costs)
