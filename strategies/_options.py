"""Checks on the strategies' options."""

from itertools import combinations
from math import inf

from hypothesis.errors import InvalidArgument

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


def edges_of(graph: gb.Point | int) -> tuple[tuple[int, int], ...]:
    """The support of a point, or the edges of K_n for a number n."""
    if isinstance(graph, gb.Point):
        return graph.edges
    if type(graph) is not int or graph < 3:
        raise InvalidArgument(f"graph={graph!r:.80} must be a gb.Point, or a number of nodes of at least 3")
    return tuple(combinations(range(graph), 2))
