"""Vertices of any order."""

from functools import lru_cache
from itertools import accumulate
from random import Random

from hypothesis import strategies as st
from hypothesis.strategies import DrawFn, SearchStrategy

import gb
from gb import observers
from gb.polytope.steps import start, step
from strategies._families import moves
from strategies._lottery import lottery, shuffled, some_bytes
from strategies._options import Scope, marked, span

MAX_DRAWN_ORDER = 40
CLIMBS = 0.3  # the share of long paths, which the rare high denominators need; the others have at most four steps


@lru_cache(maxsize=1024)  # so the shrinker gets each shorter path for nothing
def _after(steps: int, orders: range, half_integral: bool, climbs: bool, seed: bytes) -> gb.Vertex:
    """The ancestor after so many steps from a start of the highest order. A step that does not fit is not taken.

    On a path that `climbs`, the common denominator never falls.
    """
    random = Random(seed + bytes([steps]))
    if not steps:
        return start(orders[-1], random)
    here = _after(steps - 1, orders, half_integral, climbs, seed)
    there = step(here, random, effort=3 if climbs else 1)
    if there is None or there.order not in orders or (half_integral and not there.is_half_integral):
        return here
    return here if climbs and there.scaled.unit < here.scaled.unit else there


def vertices(min_order: int = 3, max_order: int = 12, half_integral: bool = False) -> SearchStrategy[gb.Vertex]:
    """Vertices past the catalogue: a few steps as in `gb.search`, a few BB-moves, and a relabelling.

    They shrink toward a low order and few steps. Unlike with `ancestors`, the families of an order are not equally
    likely: those with small denominators come more often.

    The orders may be from 3 to 40. With `half_integral`, each value is 1/2 or 1.

    Examples
    --------
    >>> find(vertices(min_order=8), lambda x: True).order
    8
    """
    span("order", min_order, max_order, 3, MAX_DRAWN_ORDER)
    orders = range(min_order, max_order + 1)
    scope = Scope(None, orders, half_integral, max_moves=3)
    running_totals = list(accumulate(min(k - 2, 6) ** 2 for k in orders))  # the lowest orders have few families

    @st.composite
    def vertices(draw: DrawFn) -> gb.Vertex:
        for observe in observers.orders:
            observe(orders)
        index, _ = lottery(draw, running_totals)
        k = orders[index]
        near = range(max(min_order, k - 2), k + 1)
        seed = some_bytes(draw, 3)
        length = some_bytes(draw, 1)[0]
        climbs = Random(seed).random() < CLIMBS
        if climbs:  # nearly always as far as the order repays: low ones have little to find, and high ones slow steps
            steps = min(length, k - 2, 280 // k)
        else:
            steps = length * 5 // 256
        x = _after(steps, near, half_integral, climbs, seed)
        grown = gb.expand(x, draw(moves(x, max_moves=3)))
        return grown.relabel(shuffled(draw, range(grown.n)))

    return marked(vertices(), scope.has)
