"""The cheapest walk on a sparse graph, from its even subgraphs."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from gb.arguments import checked
from gb.errors import InputError, LimitError, SolverError
from gb.polytope.cuts import chains, connects, edges_of, numbered_ends
from gb.polytope.weights import Edge, Weights, unchecked
from gb.routes.costs import Matrix, exact_array
from gb.routes.walks import Multigraph, Route, Walk, walk_fault

MAX_WALK_ORDER = 16  # 2^17 even subgraphs
SKIPPED, ONCE, TWICE = range(3)  # how a walk uses a chain. It walks a skipped one twice, but leaves one edge out.
Pattern = tuple[int, ...]  # a walk, as its use of each chain


def fundamental_cycles(ends: Sequence[Edge], order: Iterable[int]) -> tuple[Matrix, list[int]]:
    """Grow a spanning tree from the edges in this order. Returns the other edges' cycles as rows, and those edges."""
    part = [[v] for v in range(1 + max(map(max, ends)))]
    path = [0] * len(part)  # from each node to the root of its part, as a bit set of edges
    cycles, closers = [], []
    for e in order:
        u, v = ends[e]
        cycle = path[u] ^ path[v] ^ 1 << e
        if part[u] is part[v]:
            cycles.append(cycle.to_bytes(len(ends) // 8 + 1, "little"))
            closers.append(e)
            continue
        for node in part[u]:
            path[node] ^= cycle
            part[node] = part[v]
            part[v].append(node)
    packed = np.frombuffer(b"".join(cycles), np.uint8).reshape(len(cycles), len(ends) // 8 + 1)
    return np.unpackbits(packed, axis=1, count=len(ends), bitorder="little").astype(bool), closers


def signatures_of(ends: Sequence[Edge]) -> list[int]:
    """For each edge, the set of basis cycles through it, as bits. Edges form a cut when these sets cancel out."""
    cycles, _ = fundamental_cycles(ends, range(len(ends)))
    packed = np.packbits(cycles, axis=0, bitorder="little")
    return [int.from_bytes(column.tobytes(), "little") for column in packed.T]


def components_of(ends: Sequence[Edge], member: Matrix) -> Matrix:
    """For each column of edges, a column of its nodes' components."""
    n = 1 + max(map(max, ends))
    nodes = np.arange(n, dtype=np.min_scalar_type(-n))
    labels = np.repeat(nodes[:, None], member.shape[1], axis=1)
    for e, (u, v) in enumerate(ends):  # where e is a member, u's component takes the label of v's
        labels += (labels == labels[u]) * ((labels[v] - labels[u]) * member[e])
    return labels


@lru_cache(maxsize=8)
def _even_subgraphs(ends: tuple[Edge, ...]) -> tuple[Matrix, Matrix]:
    member = np.zeros((len(ends), 1), bool)
    for cycle in fundamental_cycles(ends, range(len(ends)))[0]:
        member = np.hstack([member, member ^ cycle[:, None]])
    return member, components_of(ends, member)


def passes_of(paths: Sequence[Sequence[Edge]], pattern: Pattern, left_out: Sequence[Edge]) -> dict[Edge, int]:
    """The multigraph of a pattern, given the edge to leave out of each path if it is skipped."""
    passes: dict[Edge, int] = {}
    for path, use, skipped_edge in zip(paths, pattern, left_out, strict=True):
        passes |= dict.fromkeys(path, 1 if use == ONCE else 2)
        if use == SKIPPED:
            del passes[skipped_edge]
    return passes


class WalkFinder:
    """The even-subgraph method on one graph.

    The edges that a walk uses once form an even subgraph, and a minimum spanning tree over its
    components is walked twice. It works on whole chains, so long 1-paths cost nothing extra.
    """

    kind: type[Multigraph] = Walk
    max_order = MAX_WALK_ORDER
    skips_pay = True  # whether a skip can be worth it on a path where no edge costs more than all the others together
    fault = staticmethod(walk_fault)

    def __init__(self, graph: Weights) -> None:
        if not connects(graph.n, graph.edges):
            raise InputError("the costs do not connect all nodes")
        found = chains(graph)
        index = numbered_ends(found)
        self.paths = [edges_of(chain) for chain in found]
        self.ends = tuple((index[chain[0]], index[chain[-1]]) for chain in found)

    @classmethod
    def check_order(cls, order: int) -> None:
        if order > cls.max_order:
            raise LimitError(f"order {order} is past the limit of {cls.max_order}: it has too many subgraphs to try")

    def cores(self, keep: tuple[int, ...]) -> tuple[Matrix, Matrix]:
        """The subgraphs that may be used once: for each a column of its chains, and one of its nodes' components."""
        return _even_subgraphs(self.ends)

    def patterns(
        self, extra: list[int], saved: list[int], count: int, keep: Collection[int] = (), among: Matrix | None = None
    ) -> list[Pattern]:
        """The cheapest pattern of each of the `count` best even subgraphs, best first.

        For each chain, `extra` is what walking it once costs above walking it twice, and `saved`
        is what skipping it saves. The chains in `keep` are never skipped. `among` has columns of even subgraphs
        to try in place of all.
        """
        saved = [0 if i in keep else value for i, value in enumerate(saved)]
        if among is None:
            self.check_order(len(self.ends) - 1 - max(map(max, self.ends)))
            member, labels = self.cores(tuple(keep))
        else:
            member = among
            labels = components_of(self.ends, among)
        labels = labels.copy()
        doubled = np.empty_like(member)
        for i in sorted(range(len(saved)), key=lambda i: (i not in keep, saved[i])):  # Kruskal, in all columns at once
            u, v = labels[self.ends[i][0]], labels[self.ends[i][1]]
            doubled[i] = ~member[i] if i in keep else u != v
            labels += (labels == u) * (v - u)
        once = [a + b for a, b in zip(extra, saved, strict=True)]  # like `saved`, it is counted from a skip
        prices = exact_array(once + saved, 2 * len(saved))
        total = prices[: len(once)] @ member + prices[len(once) :] @ doubled
        best = np.argsort(total, kind="stable")[:count]
        uses = ONCE * member[:, best] + TWICE * doubled[:, best]
        return list(map(tuple, uses.T.tolist()))

    def cheapest(self, costs: Mapping[Edge, int], count: int = 1) -> Iterator[dict[Edge, int]]:
        dearest = [max(path, key=costs.__getitem__) for path in self.paths]  # a skip leaves out this edge
        extra = [-sum(costs[e] for e in path) for path in self.paths]
        saved = [2 * costs[e] for e in dearest]
        not_worth_a_skip = (i for i, path in enumerate(self.paths) if len(path) > 1 and extra[i] + saved[i] <= 0)
        patterns = self.patterns(extra, saved, count, () if self.skips_pay else tuple(not_worth_a_skip))
        return (passes_of(self.paths, pattern, dearest) for pattern in patterns)

    @classmethod
    def check(cls, n: int, passes: Mapping[Edge, Any]) -> None:
        """From the structure's definition, and not from the method that found it."""
        if fault := cls.fault(n, passes):
            raise SolverError(f"the structure {unchecked(Multigraph, n, passes)} was found, but {fault}")

    def route(self, costs: Weights) -> Route:
        prices = dict(zip(costs.edges, costs.scaled.numerators, strict=True))
        passes = next(self.cheapest(prices))
        self.check(costs.n, passes)
        found = unchecked(self.kind, costs.n, passes)
        return Route(costs.dot(found), found)


@checked
def cheapest_walk(costs: Weights) -> Route:
    """The cheapest walk (Definition 1) on a sparse graph, exactly, from its even subgraphs.

    The graph must be connected, with at most n + 16 edges. The walk's cost is the TSP of the shortest-path metric.

    Examples
    --------
    >>> gb.cheapest_walk(gb.Costs("0-1:2 1-2:3"))
    Route(cost=Fraction(10, 1), walk=Walk('0-1:2 1-2:2'))
    """
    return WalkFinder(costs).route(costs)
