"""TSPLIB's distance functions. All but GEO, which the specification defines in floats, are exact."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from gb.exact import Number

Place = Sequence[Number]


def _nearest(value: Number) -> int:
    return math.floor(value + Fraction(1, 2))  # halves go up, unlike in `round`


def _squared(a: Place, b: Place) -> Number:
    return sum((p - q) ** 2 for p, q in zip(a, b, strict=True))


def _apart(a: Place, b: Place) -> list[Fraction]:
    return [abs(Fraction(p - q)) for p, q in zip(a, b, strict=True)]


def _root_up(square: Number) -> int:
    return math.isqrt(math.ceil(square) - 1) + 1 if square else 0


def _euclidean(a: Place, b: Place) -> int:
    return (math.isqrt(math.floor(4 * _squared(a, b))) + 1) // 2


def _manhattan(a: Place, b: Place) -> int:
    return _nearest(sum(_apart(a, b)))


def _maximum(a: Place, b: Place) -> int:
    return _nearest(max(_apart(a, b)))


def _geographical(a: Place, b: Place) -> int:
    """Coordinates are degrees.minutes; the degrees are truncated, and π is 3.141592."""
    lat_a, long_a, lat_b, long_b = (3.141592 * (int(v) + 5 * float(v - int(v)) / 3) / 180 for v in (*a, *b))
    across, near, far = math.cos(long_a - long_b), math.cos(lat_a - lat_b), math.cos(lat_a + lat_b)
    return int(6378.388 * math.acos(max(-1, min(1, ((1 + across) * near - (1 - across) * far) / 2))) + 1)


def _diffractometer(*speeds: Number) -> Callable[[Place, Place], int]:
    """The slowest of three motors, in hundredths. The first turns either way."""

    def distance(a: Place, b: Place) -> int:
        turn, *others = _apart(a, b)
        moves = [min(turn, abs(turn - 360)), *others]
        return _nearest(100 * max(move / speed for move, speed in zip(moves, speeds, strict=True)))

    return distance


# Each type's number of coordinates, and its function.
TYPES: dict[str, tuple[int, Callable[[Place, Place], int]]] = {
    "EUC_2D": (2, _euclidean),
    "EUC_3D": (3, _euclidean),
    "MAN_2D": (2, _manhattan),
    "MAN_3D": (3, _manhattan),
    "MAX_2D": (2, _maximum),
    "MAX_3D": (3, _maximum),
    "CEIL_2D": (2, lambda a, b: _root_up(_squared(a, b))),
    "ATT": (2, lambda a, b: _root_up(Fraction(_squared(a, b), 10))),
    "GEO": (2, _geographical),
    "XRAY1": (3, _diffractometer(1, 1, 1)),
    "XRAY2": (3, _diffractometer(Fraction(5, 4), Fraction(3, 2), Fraction(23, 20))),
}
