"""A scene, or any figure, by matplotlib: as SVG, PNG or PDF."""

import io
import warnings
from textwrap import fill
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from gb.arguments import shown
from gb.errors import ArgumentError
from gb.pictures.layout import box
from gb.pictures.scene import (
    BLUE,
    COST,
    FRACTIONAL,
    GREEN,
    INK,
    LENGTH,
    MARKED,
    ONE,
    ORANGE,
    RED,
    WALK_ONCE,
    WALK_TWICE,
    Scene,
)

_STYLES: dict[str, dict[str, Any]] = {
    ONE: {"color": INK, "linewidth": 2.6},
    FRACTIONAL: {"color": BLUE, "linewidth": 1.3, "linestyle": "--"},
    LENGTH: {"color": BLUE, "linewidth": 1.3},
    WALK_ONCE: {"color": ORANGE, "linewidth": 7, "alpha": 0.45, "solid_capstyle": "butt"},
    WALK_TWICE: {"color": RED, "linewidth": 14, "alpha": 0.55, "solid_capstyle": "butt"},
    MARKED: {"color": GREEN, "linewidth": 10, "alpha": 0.5, "solid_capstyle": "butt"},
}
PLAIN_TEXT: Any = {"text.usetex": False}  # under a user's LaTeX setting, titles would be run and not shown
_UNDATED = {
    "svg": dict.fromkeys(["Date", "Creator", "Format", "Type"]),
    "png": {"Software": None},
    "pdf": dict.fromkeys(["CreationDate", "Creator", "Producer"]),
}


class Picture(Figure):
    """A figure that shows itself in a notebook."""

    def _repr_svg_(self) -> str:
        return render(self).decode()


def _own_axes(scene: Scene) -> Axes:
    size = 5.5 if scene.x.n <= 16 else 7 if scene.x.n <= 30 else 9
    _, wide, high = box(scene.place)
    scale = size / (max(wide, high) or 1)
    extra = 0.25 * len(scene.title.splitlines()) + (0.4 if scene.legend else 0)
    return Picture((max(wide * scale, 4.5) + 0.3, high * scale + 0.4 + extra), layout="constrained").add_subplot()


def _filled(title: str) -> str:
    return "\n".join(fill(line, 70) for line in title.splitlines())


@mpl.rc_context(PLAIN_TEXT)
def row_of_axes(count: int, title: str) -> Any:
    figure = Picture((5.5 * count, 6.5), layout="constrained")
    figure.subplots(1, count)
    figure.suptitle(_filled(title), size=11, parse_math=False)
    return figure


def _scatter(axes: Any, scene: Scene, nodes: list[int], marker: str, area: int, colours: list[str]) -> Any:
    """A node with a number is larger than `area`, to hold it."""
    xs, ys = [scene.place[v].real for v in nodes], [scene.place[v].imag for v in nodes]
    areas = [230 if v in scene.numbered else area for v in nodes]
    return axes.scatter(xs, ys, areas, colours, marker=marker, edgecolors=INK, zorder=4, clip_on=False)


@mpl.rc_context(PLAIN_TEXT)
def paint(scene: Scene, given: Any = None) -> Any:
    """Paint into the given axes, or into a new figure. Returns the figure."""
    if given is not None and not isinstance(given, Axes):
        raise ArgumentError(f"draw: ax must be matplotlib axes, not {shown(given)}")
    axes: Any = _own_axes(scene) if given is None else given
    axes.set_aspect("equal")
    axes.axis("off")
    place = scene.place
    named = {}
    for (u, v), kind in scene.lines():
        (named[kind],) = axes.plot([place[u].real, place[v].real], [place[u].imag, place[v].imag], **_STYLES[kind])
    backing = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none"}
    for (u, v), label, share in scene.values():
        spot = place[u] + (place[v] - place[u]) * share
        colour = INK if scene.kind((u, v)) == ONE else BLUE
        axes.text(spot.real, spot.imag, label, color=colour, size=9, ha="center", va="center", bbox=backing)
    if plain := [v for v in place if v not in scene.marked]:
        colours = ["white" if v in scene.numbered else INK for v in plain]
        _scatter(axes, scene, plain, "o", 36 if scene.x.n <= 60 else 10, colours)
    if marked := [v for v in place if v in scene.marked]:
        named["marked node"] = _scatter(axes, scene, marked, "s", 70, ["#c8cdd2"] * len(marked))
    for v in sorted(scene.numbered):
        axes.text(place[v].real, place[v].imag, str(v), size=8, ha="center", va="center_baseline", zorder=5)
    if scene.title:
        axes.set_title(_filled(scene.title), size=10, parse_math=False)
    if scene.legend:
        if scene.costs:
            named[COST] = Line2D([], [], linestyle="none")
        below = {"loc": "upper center", "bbox_to_anchor": (0.5, 0)} if given else {"loc": "outside lower center"}
        (given or axes.figure).legend(named.values(), named, ncols=4, frameon=False, fontsize=8, **below)
    return axes.figure


def render(picture: Any, kind: str = "svg") -> bytes:
    """The same bytes for the same figure, with text kept as text."""
    buffer = io.BytesIO()
    settings = {"svg.fonttype": "none", "svg.hashsalt": "gb", "pdf.fonttype": 42} | PLAIN_TEXT
    with mpl.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        picture.figure.savefig(buffer, format=kind, dpi=130, metadata=_UNDATED[kind], facecolor="white")
    return buffer.getvalue()
