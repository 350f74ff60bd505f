"""A picture of a vertex."""

from gb.lazy import lazy
from gb.polytope.weights import Weights

painting = lazy("gb.pictures.painting")


def svg(x: Weights, walk: Weights | None = None, title: str = "") -> str:
    return str(painting.draw(x, walk, title))
