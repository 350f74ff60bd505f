"""Ancestors from the catalogue and their successors."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import accumulate, takewhile
from math import inf, sqrt

from hypothesis import strategies as st
from hypothesis.strategies import DrawFn, SearchStrategy

import gb
from gb import observers
from strategies._lottery import lottery, shuffled
from strategies._options import Scope, instance, marked, span, within

MovesByEdge = dict[tuple[int, int], int]

# A fault may show on these families alone, so each gets this share of the cases. The keys are order and index.
# The first two are all through order 6 with C* < 1, and the others are the smallest with Gap < Gap⁺.
RARE = {(6, 10): 0.03, (6, 16): 0.03, (7, 12): 0.01, (7, 57): 0.01}
MAX_DRAWN_MOVES = 256  # a test case has room for about 8 kB


@cache
def _candidates(orders: range, max_nodes: int, half_integral: bool) -> tuple[list[gb.Vertex], list[float]]:
    """The ancestors that fit, smallest first, and the running totals of their shares."""
    fitting = {}
    for k in orders:
        small = takewhile(lambda x: x.n <= max_nodes, gb.catalogue.ancestors(k))
        fitting[k] = {i: x for i, x in enumerate(small) if not half_integral or x.is_half_integral}
    total = sum(sqrt(len(fitting[k])) for k in orders)
    listed = [x for k in orders for x in fitting[k].values()]
    usual_share = {k: 1 / sqrt(len(fitting[k])) for k in orders if fitting[k]}
    shares = [usual_share[k] + RARE.get((k, i), 0) * total for k in orders for i in fitting[k]]
    return listed, list(accumulate(shares))


def _start(draw: DrawFn, scope: Scope, max_nodes: float) -> tuple[gb.Vertex, Sequence[int]]:
    """The vertex to make moves on, and spare moves for it. Those keep a case's size while its family shrinks."""
    if scope.of is not None:
        return scope.of, ()
    for observe in observers.orders:
        observe(scope.orders)
    largest = 2 * scope.orders[-1]
    listed, running_totals = _candidates(scope.orders, min(max_nodes, largest), scope.half_integral)
    index, spare = lottery(draw, running_totals)
    room = largest - listed[index].n
    count, on_one_edge = divmod(spare, 2)  # so the shrinker tries both one long path and even ones
    spare_moves = [0] * count if on_one_edge and count < room else range(min(count, room))
    return listed[index], spare_moves


def _orders(min_order: int, max_order: int) -> range:
    span("order", min_order, max_order, gb.catalogue.ORDERS[0], gb.catalogue.ORDERS[-1])
    return range(min_order, max_order + 1)


def _counted(edges: Sequence[tuple[int, int]], numbers: Sequence[int]) -> MovesByEdge:
    """Each number is one move, on the edge at that place of the cycle."""
    return dict(Counter(edges[number % len(edges)] for number in numbers))


def _moves(
    draw: DrawFn, x: gb.Point, least: int, most: int, room: float = inf, spare: Sequence[int] = ()
) -> MovesByEdge:
    """One byte for each move. The draw depends neither on x nor on the `room`, so it survives a change of x.

    Those that no test case could hold go to the 1-edges in turn.
    """
    least_drawn = min(least, MAX_DRAWN_MOVES)
    most_drawn = least_drawn + min(most - least, MAX_DRAWN_MOVES)
    drawn = draw(st.binary(min_size=least_drawn, max_size=most_drawn))
    numbers = [*drawn, *spare, *range(least - least_drawn)]
    edges = x.one_edges if len(x.one_edges) <= 256 else shuffled(draw, x.one_edges)  # a byte reaches no further
    return _counted(edges, numbers[: int(min(most, room))])


def ancestors(
    *, min_order: int = 3, max_order: int = 6, max_nodes: int = 14, half_integral: bool = False
) -> SearchStrategy[gb.Vertex]:
    """Definition 4: ancestors, from the catalogue. They shrink toward the lowest order and the fewest nodes.

    An order's share of the cases grows as the square root of its number of families, so few cases are repeats.
    Four rare families come more often: two on which C* is below 1, and two on which Gap is below Gap⁺.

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
    scope = Scope(None, _orders(min_order, max_order), half_integral, max_moves=0, max_nodes=max_nodes)
    within("max_nodes", max_nodes, scope.fewest_nodes)

    @st.composite
    def ancestors(draw: DrawFn) -> gb.Vertex:
        x, _ = _start(draw, scope, max_nodes)
        return x

    return marked(ancestors(), scope.has)


def moves(x: gb.Point, *, min_moves: int = 0, max_moves: int = 12) -> SearchStrategy[MovesByEdge]:
    """How many BB-moves (Definition 3) to make on which 1-edges of x.

    The result has counts by edge, for `gb.expand`, and the options bound their total. x needs a 1-edge.

    Examples
    --------
    >>> find(moves(gb.three_path(), min_moves=2), lambda counts: True)
    {(0, 3): 2}
    """
    instance("x", x, gb.Point)
    span("moves", min_moves, max_moves, 0)
    within("the number of 1-edges of x", len(x.one_edges), 1)
    return st.composite(_moves)(x, min_moves, max_moves)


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
    """Definition 5: an ancestor after BB-moves on any 1-edges, and a relabelling.

    Parameters
    ----------
    of
        Start from this vertex, and not from the catalogue.
    min_order, max_order, half_integral
        As for `ancestors`.
    min_moves, max_moves, max_nodes
        Bounds on the number of moves, and on the nodes after them.

    Examples
    --------
    >>> x = find(successors(), lambda x: x != gb.ancestor_of(x))
    >>> x.order, x.n
    (3, 7)
    """
    span("moves", min_moves, max_moves, 0)
    limit = inf if max_nodes is None else max_nodes
    scope = Scope(of, _orders(min_order, max_order), half_integral, min_moves, max_moves, max_nodes=limit)
    if max_nodes is not None:
        within("max_nodes", max_nodes, scope.fewest_nodes + min_moves)
        max_moves = min(max_moves, max_nodes - scope.fewest_nodes)

    @st.composite
    def successors(draw: DrawFn) -> gb.Vertex:
        x, spare = _start(draw, scope, limit - min_moves)
        grown = gb.expand(x, _moves(draw, x, min_moves, max_moves, limit - x.n, spare))
        return grown.relabel(shuffled(draw, range(grown.n)))

    return marked(successors(), scope.has)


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

    `min_nodes` and `max_nodes` bound the nodes after the moves. The other options are as for `successors`.

    Examples
    --------
    >>> [len(path) - 1 for path in find(long_successors(min_nodes=30), lambda x: True).one_paths]
    [9, 9, 9]
    """
    span("nodes", min_nodes, max_nodes, 0)
    scope = Scope(of, _orders(min_order, max_order), half_integral, min_nodes=min_nodes, max_nodes=max_nodes)
    within("max_nodes", max_nodes, scope.fewest_nodes)

    @st.composite
    def long_successors(draw: DrawFn) -> gb.Vertex:
        x, _ = _start(draw, scope, max_nodes)
        n = draw(st.integers(min_nodes, max_nodes))
        # The shrinker prefers fewer draws. These are more than `successors` takes, so it can turn to one of those.
        drawn = [draw(st.integers(0, 59)) for _ in range(8)]
        favoured = drawn[: draw(st.integers(0, len(drawn)))]
        first_edges = [(path[0], path[1]) for path in x.one_paths]
        turns = first_edges + [first_edges[i % len(first_edges)] for i in favoured]
        return gb.expand(x, _counted(turns, range(n - x.n)))

    return marked(long_successors(), scope.has)
