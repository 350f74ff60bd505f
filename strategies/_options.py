"""The strategies' options: checks on them, and which vertices they allow."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from math import inf
from operator import ge

from hypothesis.errors import InvalidArgument
from hypothesis.strategies import SearchStrategy

import gb


def within(name: str, value: object, low: int, high: float = inf) -> None:
    if type(value) is not int or not low <= value <= high:
        allowed = f"of at least {low}" if high == inf else f"from {low} to {high}"
        raise InvalidArgument(f"{name}={value!r:.80} must be an integer {allowed}")


def span(what: str, least: int, most: int, low: int, high: float = inf) -> None:
    """The options min_`what` and max_`what`. Either may be a default, so a conflict names both."""
    within(f"min_{what}", least, low, high)
    within(f"max_{what}", most, low, high)
    if least > most:
        raise InvalidArgument(
            f"min_{what}={least} must be at most max_{what}, which is {most}: give both, in that order of size"
        )


def instance(name: str, value: object, kind: type) -> None:
    if not isinstance(value, kind):
        wanted = "True or False" if kind is bool else f"a gb.{kind.__name__}"
        raise InvalidArgument(f"{name}={value!r:.80} must be {wanted}")


def graph_edges(graph: gb.Point | int) -> tuple[tuple[int, int], ...]:
    """The support of a point, or the edges of K_n for a number n."""
    if isinstance(graph, gb.Point):
        return graph.edges
    if type(graph) is not int or graph < 3:
        raise InvalidArgument(f"graph={graph!r:.80} must be a gb.Point, or a number of nodes of at least 3")
    return tuple(combinations(range(graph), 2))


def _lengths(x: gb.Vertex) -> list[int]:
    return sorted(len(path) - 1 for path in x.one_paths)


@dataclass(frozen=True)
class Scope:
    """Bounds on vertices, whatever their labels. Moves count from `of`, and without it from the vertex's ancestor."""

    of: gb.Vertex | None = None
    orders: range = range(0)  # they count only without `of`
    half_integral: bool = False
    min_moves: int = 0
    max_moves: float = inf
    min_nodes: int = 0
    max_nodes: float = inf
    max_length: float = inf

    def __post_init__(self) -> None:
        instance("half_integral", self.half_integral, bool)
        if self.of is not None:
            instance("of", self.of, gb.Vertex)
            if self.half_integral and not self.of.is_half_integral:
                raise InvalidArgument(f"of={self.of!r:.80} must be half-integral, as half_integral=True")

    @property
    def fewest_nodes(self) -> int:
        """Before any move. By Lemma 2, an ancestor of order k has k + 3 or more."""
        return self.of.n if self.of else self.orders[0] + 3

    def has(self, x: object) -> bool:
        """False only if x certainly lies outside."""
        if not isinstance(x, gb.Vertex) or (self.half_integral and not x.is_half_integral):
            return False
        moves = len(x.edges) - len(self.of.edges if self.of else x.chains)
        return (
            self.min_nodes <= x.n <= self.max_nodes
            and self.min_moves <= moves <= self.max_moves
            and max(_lengths(x)) <= self.max_length
            and self._has_family(x)
        )

    def _has_family(self, x: gb.Vertex) -> bool:
        if self.of is None:
            return x.order in self.orders
        is_long_enough = all(map(ge, _lengths(x), _lengths(self.of)))
        return is_long_enough and gb.isomorphic(gb.ancestor_of(x), gb.ancestor_of(self.of))


def marked(strategy: SearchStrategy[gb.Vertex], has: Callable[[object], bool]) -> SearchStrategy[gb.Vertex]:
    """Tell the plugin what a new strategy can draw, so that it skips a saved case that a test no longer meets."""
    vars(strategy)["gb_has"] = has
    return strategy
