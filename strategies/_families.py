"""Ancestors from the catalogue and their successors."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable
from functools import cache
from math import inf, sqrt
from random import Random
from typing import TypeVar

from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument
from hypothesis.strategies import DrawFn, SearchStrategy

import gb
from gb import observers
from strategies._lottery import lottery
from strategies._options import instance, span, within
from strategies._scope import Scope, marked

T = TypeVar("T")


@cache
def _fitting(orders: range, max_nodes: int, half_integral: bool) -> tuple[list[gb.Vertex], list[range]]:
    """The ancestors, smallest first, and where those of each order stand."""
    listed: list[gb.Vertex] = []
    places = []
    for known in map(gb.catalogue.ancestors, orders):
        small = known[: bisect_right(known, max_nodes, key=lambda x: x.n)]
        fit = [x for x in small if not half_integral or x.is_half_integral]
        places.append(range(len(listed), len(listed) + len(fit)))
        listed += fit
    return listed, places


def _ancestor(
    draw: DrawFn, min_order: int, max_order: int, max_nodes: int, half_integral: bool
) -> tuple[gb.Vertex, int | None]:
    """An ancestor, and the lottery's spare number if a gate chose it."""
    for observe in observers.orders:
        observe(range(min_order, max_order + 1))
    listed, places = _fitting(range(min_order, max_order + 1), min(max_nodes, 2 * max_order), half_integral)

    def pick(random: Random) -> int:
        return random.choice(random.choices(places, [sqrt(len(place)) for place in places])[0])

    index, _, spare = lottery(draw, len(listed), pick)
    return listed[index], spare


def ancestors(
    *, min_order: int = 3, max_order: int = 6, max_nodes: int = 14, half_integral: bool = False
) -> SearchStrategy[gb.Vertex]:
    """Ancestors from the catalogue (section 3). They shrink toward the lowest order and the fewest nodes.

    An order's share of the cases grows as the square root of its number of families, so few cases are repeats.

    Parameters
    ----------
    min_order, max_order
        From 3 to 7.
    max_nodes
        At least `min_order + 3`.
    half_integral
        Draw only ancestors whose values are 1/2 and 1.

    Examples
    --------
    >>> find(ancestors(), lambda x: not x.is_half_integral).order
    5
    """
    span("order", min_order, max_order, gb.catalogue.ORDERS[0], gb.catalogue.ORDERS[-1])
    within("max_nodes", max_nodes, min_order + 3)
    instance("half_integral", half_integral, bool)

    @st.composite
    def ancestors(draw: DrawFn) -> gb.Vertex:
        return _ancestor(draw, min_order, max_order, max_nodes, half_integral)[0]

    orders = range(min_order, max_order + 1)
    return marked(ancestors(), Scope(None, orders, half_integral, max_moves=0, max_nodes=max_nodes).has)


def moves(x: gb.Point, *, min_moves: int = 0, max_moves: int = 12) -> SearchStrategy[dict[tuple[int, int], int]]:
    """How many BB-moves to make on which 1-edges of x (section 3).

    Parameters
    ----------
    x
        It needs a 1-edge, as each vertex has.
    min_moves, max_moves
        Bounds on the total.

    Returns
    -------
    strategy of dict
        Counts by edge, for `gb.expand`.

    Examples
    --------
    >>> find(moves(gb.three_path(), min_moves=2), lambda counts: True)
    {(0, 3): 2}
    """
    instance("x", x, gb.Point)
    span("moves", min_moves, max_moves, 0)
    within("the number of 1-edges of x", len(x.one_edges), 1)
    return _moves(x, min_moves, max_moves, max_moves)


def _moves(x: gb.Point, least: int, most: int, room: int, more: int = 0) -> SearchStrategy[dict[tuple[int, int], int]]:
    """What is drawn depends neither on x nor on the `room`, so it survives when the shrinker swaps x for another.

    After those come `more` moves, on the 1-edges in turn.
    """

    def counted(numbers: list[int]) -> dict[tuple[int, int], int]:
        return dict(Counter(x.one_edges[i % len(x.one_edges)] for i in [*numbers, *range(more)][: min(room, most)]))

    return st.lists(st.integers(0, max(59, len(x.one_edges))), min_size=least, max_size=most).map(counted)


def shuffled(draw: DrawFn, items: Iterable[T]) -> list[T]:
    """One draw, and not one for each item, which would take Hypothesis's copying away from the lottery."""
    listed, seed = list(items), draw(st.binary(min_size=3, max_size=3))
    if any(seed):
        Random(seed).shuffle(listed)
    return listed


def _starts(
    of: gb.Vertex | None, min_order: int, max_order: int, max_nodes: int, half_integral: bool
) -> SearchStrategy[tuple[gb.Vertex, int | None]]:
    if of is None:
        return st.composite(_ancestor)(min_order, max_order, max_nodes, half_integral)
    if half_integral and not of.is_half_integral:
        raise InvalidArgument(f"of={of!r:.80} must be half-integral, as half_integral=True")
    return st.just((of, None))


def _fewest_nodes(of: gb.Vertex | None, min_order: int, max_order: int, half_integral: bool) -> int:
    span("order", min_order, max_order, gb.catalogue.ORDERS[0], gb.catalogue.ORDERS[-1])
    instance("half_integral", half_integral, bool)
    if of is None:
        return min_order + 3
    instance("of", of, gb.Vertex)
    return of.n


def successors(
    of: gb.Vertex | None = None,
    *,
    min_order: int = 3,
    max_order: int = 6,
    min_moves: int = 0,
    max_moves: int = 12,
    max_nodes: int | None = None,
    half_integral: bool = False,
) -> SearchStrategy[gb.Vertex]:
    """An ancestor after BB-moves on any 1-edges and a relabelling (section 3).

    Parameters
    ----------
    of
        Start from this vertex, and not from the catalogue.
    min_order, max_order
        From 3 to 7.
    min_moves, max_moves
        Bounds on the number of moves.
    max_nodes
        A bound on the nodes after the moves.
    half_integral
        Draw only vertices whose values are 1/2 and 1.

    Examples
    --------
    >>> x = find(successors(), lambda x: x != gb.ancestor_of(x))
    >>> x.order, x.n
    (3, 7)
    """
    span("moves", min_moves, max_moves, 0)
    fewest = _fewest_nodes(of, min_order, max_order, half_integral)
    if max_nodes is not None:
        within("max_nodes", max_nodes, fewest + min_moves)
    starts = _starts(of, min_order, max_order, 14 if max_nodes is None else max_nodes - min_moves, half_integral)
    most = max_moves if max_nodes is None else min(max_moves, max_nodes - fewest)
    max_size = min(max_nodes or 0, 2 * max_order + most)

    @st.composite
    def successors(draw: DrawFn) -> gb.Vertex:
        x, spare = draw(starts)
        room = most if max_nodes is None else max_nodes - x.n
        by_gate = spare is not None
        grown = gb.expand(x, draw(_moves(x, min_moves, most, room, min(spare or 0, 2 * max_order) - x.n)))
        # The gates' entries take fewer draws, so the shrinker prefers them. The others all take as many: a case that
        # Hypothesis makes from an earlier one is dropped if it needs more.
        padded = 2 * max_order + grown.n - x.n if max_nodes is None else max_size
        size = grown.n if by_gate or of is not None else padded
        return grown.relabel([v for v in draw(st.permutations(range(size))) if v < grown.n])

    orders = range(min_order, max_order + 1)
    return marked(successors(), Scope(of, orders, half_integral, min_moves, max_moves, max_nodes=max_nodes or inf).has)


def long_successors(
    of: gb.Vertex | None = None,
    *,
    min_order: int = 3,
    max_order: int = 6,
    min_nodes: int = 200,
    max_nodes: int = 400,
    half_integral: bool = False,
) -> SearchStrategy[gb.Vertex]:
    """Successors with many nodes, shared among the 1-paths evenly or not. Use them with `hard_costs`.

    Parameters
    ----------
    of
        Start from this vertex, and not from the catalogue.
    min_order, max_order
        From 3 to 7.
    min_nodes, max_nodes
        Bounds on the nodes after the moves.
    half_integral
        Draw only vertices whose values are 1/2 and 1.

    Examples
    --------
    >>> [len(path) - 1 for path in find(long_successors(min_nodes=30), lambda x: True).one_paths]
    [9, 9, 9]
    """
    span("nodes", min_nodes, max_nodes, 0)
    within("max_nodes", max_nodes, _fewest_nodes(of, min_order, max_order, half_integral))
    starts = _starts(of, min_order, max_order, max_nodes, half_integral)

    @st.composite
    def long_successors(draw: DrawFn) -> gb.Vertex:
        x, _ = draw(starts)
        total = max(draw(st.integers(min_nodes, max_nodes)) - x.n, 0)
        paths = [(path[0], path[1]) for path in x.one_paths]
        favoured = draw(st.lists(st.integers(0, 59), max_size=20))
        turns = paths + [paths[i % len(paths)] for i in favoured]
        return gb.expand(x, Counter(turns[i % len(turns)] for i in range(total)))

    orders = range(min_order, max_order + 1)
    return marked(long_successors(), Scope(of, orders, half_integral, min_nodes=min_nodes, max_nodes=max_nodes).has)
