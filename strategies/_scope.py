"""Which vertices a strategy can draw. The pytest plugin asks, to skip a saved case that a test no longer meets."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from operator import ge

from hypothesis.strategies import SearchStrategy

import gb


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
    """Tell the plugin. The strategy must be a new object, and none that Hypothesis keeps in its cache."""
    vars(strategy)["gb_has"] = has
    return strategy
