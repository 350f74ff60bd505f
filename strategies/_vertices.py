"""Vertices of any order."""

from functools import lru_cache
from math import inf

from hypothesis import strategies as st
from hypothesis.strategies import DrawFn, SearchStrategy

import gb
from gb import observers
from strategies._families import moves, shuffled
from strategies._lottery import lottery
from strategies._options import instance, span
from strategies._scope import Scope, marked

MAX_ORDER = 40


def _denominator(x: gb.Vertex) -> int:
    return max(value.denominator for value in x.values())


@lru_cache(maxsize=64)
def _walk(orders: range, half_integral: bool, length: int, climbs: bool, seed: int) -> list[gb.Vertex]:
    """The ancestors of these orders that a search meets among its first `length`. It starts at the highest order.

    Each gets a higher score than the last, so the search moves on. One that `climbs` never lowers the denominator.
    """
    met: list[gb.Vertex] = []
    count = 0

    def score(x: gb.Vertex) -> int | None:
        nonlocal count
        count += 1
        fits = x.order in orders and (x.is_half_integral or not half_integral)
        if fits and not (climbs and met and _denominator(x) < _denominator(met[-1])):
            met.append(x)
        elif count < length:
            return None
        return count

    for _ in gb.search(score, max_order=orders[-1], seconds=inf, seed=seed):
        if count >= length:
            break
    return met


def vertices(min_order: int = 3, max_order: int = 12, half_integral: bool = False) -> SearchStrategy[gb.Vertex]:
    """Vertices past the catalogue: a few steps of `gb.search`, a few BB-moves, and a relabelling.

    They shrink toward a low order and few nodes. Unlike with `ancestors`, the families of an order are not equally
    likely: those with small denominators come more often.

    Parameters
    ----------
    min_order, max_order
        From 3 to 40.
    half_integral
        Draw only vertices whose values are 1/2 and 1.

    Examples
    --------
    >>> find(vertices(min_order=8), lambda x: True).order
    8
    """
    span("order", min_order, max_order, 3, MAX_ORDER)
    instance("half_integral", half_integral, bool)
    orders = range(min_order, max_order + 1)
    shares = [min(k - 2, 6) ** 2 for k in orders]  # the lowest orders have few families

    @st.composite
    def vertices(draw: DrawFn) -> gb.Vertex:
        for observe in observers.orders:
            observe(orders)
        index, random, _ = lottery(draw, len(orders), lambda random: random.choices(range(len(orders)), shares)[0])
        k = orders[index]
        # Most walks are short. Some are long and climb, which the rare high denominators need.
        climbs = random.random() < min(k / 40, 0.55)
        length = random.randint(1, min(k - 2, 5))
        if climbs:
            length += min((k - 3) ** 2 // 12, 400 // k)
        near = range(max(min_order, k - 2), k + 1)
        met = _walk(near, half_integral, length, climbs, random.getrandbits(64))
        smallest = min((x for x in met if x.order == k), key=lambda x: x.n)
        x = met[-1] if any(draw(st.binary(min_size=1, max_size=1))) else smallest
        x = gb.expand(x, draw(moves(x, max_moves=3)))
        return gb.Vertex(x.relabel(shuffled(draw, range(x.n))))

    return marked(vertices(), Scope(None, orders, half_integral, max_moves=3).has)
