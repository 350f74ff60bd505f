"""Distances between places. TSPLIB's are computed in doubles, step by step as its specification has them.

The published optima come from that arithmetic. On a tie at .5 it can differ from the exact one. The results are
integers, and all that follows from them is exact.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from operator import add

from gb.errors import InputError
from gb.exact import Number, exact, integers
from gb.polytope.weights import pairs, unchecked
from gb.routes.costs import Costs

Place = Sequence[float]
MUCH = 0.05  # a rounding that changes the short distances by more than this share ruins them
EUCLIDEAN = "EUCLIDEAN"  # the one kind of distance that is not TSPLIB's
DIGITS = 9  # to which it is right


def _nearest(value: float) -> int:
    return int(value + 0.5)  # halves go up, unlike in `round`


def _apart(a: Place, b: Place) -> list[float]:
    return [abs(p - q) for p, q in zip(a, b, strict=True)]


def _squared(a: Place, b: Place) -> float:
    """Terms are added from left to right. `sum` is more accurate than that from Python 3.12 on."""
    return reduce(add, [d * d for d in _apart(a, b)])


def _geographical(a: Place, b: Place) -> int:
    """Coordinates are degrees.minutes; the degrees are truncated, and π is 3.141592."""
    lat_a, long_a, lat_b, long_b = (3.141592 * (int(v) + 5.0 * (v - int(v)) / 3.0) / 180.0 for v in (*a, *b))
    across = math.cos(long_a - long_b)
    near = math.cos(lat_a - lat_b)
    far = math.cos(lat_a + lat_b)
    return int(6378.388 * math.acos(max(-1, min(1, 0.5 * ((1 + across) * near - (1 - across) * far)))) + 1)


def _great_circle(a: Place, b: Place) -> int:
    """Concorde's GEOM: coordinates are decimal degrees, and distances metres on a sphere, plus one and rounded down."""
    lat_a, long_a, lat_b, long_b = (math.pi * v / 180.0 for v in (*a, *b))
    sine = math.sin((long_a - long_b) / 2.0)
    cosine = math.cos((long_a - long_b) / 2.0)
    east = math.cos(lat_b) * math.sin(long_a - long_b)
    north = math.sin(lat_a + lat_b) * sine * sine - math.sin(lat_a - lat_b) * cosine * cosine
    along = math.cos(lat_a - lat_b) * cosine * cosine - math.cos(lat_a + lat_b) * sine * sine
    return int(6378388.0 * math.atan2(math.sqrt(east * east + north * north), along) + 1.0)


def _diffractometer(*speeds: float) -> Callable[[Place, Place], int]:
    """The slowest of three motors, in hundredths. The first turns either way."""

    def distance(a: Place, b: Place) -> int:
        turn, *others = _apart(a, b)
        moves = [min(turn, abs(turn - 360)), *others]
        return _nearest(100 * max(move / speed for move, speed in zip(moves, speeds, strict=True)))

    return distance


# Each type's number of coordinates, and its function.
TYPES: dict[str, tuple[int, Callable[[Place, Place], int]]] = {
    **{f"EUC_{size}D": (size, lambda a, b: _nearest(math.sqrt(_squared(a, b)))) for size in (2, 3)},
    **{f"MAN_{size}D": (size, lambda a, b: _nearest(reduce(add, _apart(a, b)))) for size in (2, 3)},
    **{f"MAX_{size}D": (size, lambda a, b: _nearest(max(_apart(a, b)))) for size in (2, 3)},
    "CEIL_2D": (2, lambda a, b: math.ceil(math.sqrt(_squared(a, b)))),
    "ATT": (2, lambda a, b: math.ceil(math.sqrt(_squared(a, b) / 10.0))),
    "GEO": (2, _geographical),
    "GEOM": (2, _great_circle),
    "XRAY1": (3, _diffractometer(1, 1, 1)),
    "XRAY2": (3, _diffractometer(1.25, 1.5, 1.15)),
}


def euclidean(places: Sequence[Sequence[Number]]) -> Costs:
    """Each distance is rounded up, in the tenth digit of the shortest. Rounding up keeps the triangle inequality."""
    size = len(places[0])
    flat, unit = integers(value for place in places for value in place)
    whole = [flat[i : i + size] for i in range(0, len(flat), size)]
    squares = {(u, v): sum((a - b) ** 2 for a, b in zip(whole[u], whole[v], strict=True)) for u, v in pairs(len(whole))}
    least = min(filter(None, squares.values()), default=1)
    scale = 1
    while least * scale**2 < 10 ** (2 * DIGITS):
        scale *= 10
    roots = {e: math.isqrt(square * scale**2 - 1) + 1 if square else 0 for e, square in squares.items()}
    return unchecked(Costs, len(places), {e: exact(Fraction(root, scale * unit)) for e, root in roots.items()})


def between(places: Sequence[Sequence[Number]], kind: str) -> Costs:
    if kind == EUCLIDEAN:
        return euclidean(places)
    doubles = [[float(value) for value in place] for place in places]
    distance = TYPES[kind][1]
    costs = {(u, v): distance(doubles[u], doubles[v]) for u, v in pairs(len(places))}
    return unchecked(Costs, len(places), costs)


def check_rounding(places: Sequence[Sequence[Number]], costs: Costs, kind: str, advice: str) -> None:
    """Refuse a rounding that ruins the distances. With whole coordinates, it is what the user has asked for."""
    are_whole = all(value.denominator == 1 for place in places for value in place)
    if are_whole or kind.startswith(("GEO", "XRAY", EUCLIDEAN)):
        return
    # The distances from each place to its three nearest decide a tour.
    nodes = set(range(costs.n))
    near = [(u, v) for u in nodes for v in sorted(nodes - {u}, key=lambda v: costs[u, v])[:3]]
    magnified = [[float(value) * 2**30 for value in place] for place in places]
    true = [TYPES[kind][1](magnified[u], magnified[v]) / 2**30 for u, v in near]
    error = sum(abs(float(costs[e]) - length) for e, length in zip(near, true, strict=True))
    if error > MUCH * sum(true) > 0:
        share = error / sum(true)
        cause = f"{kind} rounds each distance to a whole number, which changes the short ones by {share:.0%}"
        raise InputError(f"{cause}: give --distance euclidean for true distances in the plane, or {advice}")
