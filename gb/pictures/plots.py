"""Figures of exact values. Floats only place the marks."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import ceil, log10
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

from gb.pictures.painting import PLAIN_TEXT
from gb.pictures.scene import BLUE

AXIS = {
    "spectrum": "supremum of Gap+ over the family",
    "edges": "edges in the support (larger marks stand for more vertices)",
}


def _panels(count: int, columns: int, size: tuple[float, float], **shared: Any) -> tuple[Figure, list[Any]]:
    rows = ceil(count / columns)
    picture = Figure(figsize=(size[0] * columns, size[1] * rows + 0.7), layout="constrained")
    grid = list(picture.subplots(rows, columns, squeeze=False, **shared).flat)
    for axes in grid:
        axes.spines[["top", "right"]].set_visible(False)
    for axes in grid[count:]:
        axes.remove()
    return picture, grid[:count]


@rc_context(PLAIN_TEXT)
def spectrum(panels: Sequence[dict[str, Any]]) -> Figure:
    """For each order, how many families have each supremum."""
    picture, grid = _panels(len(panels), 1, (8, 1.5), sharex=True)
    for axes, panel in zip(grid, panels, strict=True):
        counts: Counter[Fraction] = Counter()
        for _, value, count in panel["values"]:
            counts[Fraction(value)] += count
        values = [float(value) for value in counts]
        heights = list(counts.values())
        axes.vlines(values, 0.5, heights, color=BLUE, linewidth=1)
        axes.plot(values, heights, ".", color=BLUE)
        axes.set(yscale="log", ylim=(0.5, max(heights) * 30))
        axes.minorticks_off()
        axes.set_title(f"order {panel['size']}: {counts.total():,} in all, {len(counts)} distinct", size=9, loc="left")
        for value, count in sorted({*counts.most_common(4), max(counts.items())}):
            axes.annotate(str(value), (float(value), count), (0, 4), textcoords="offset points", ha="center", size=8)
    picture.supxlabel(AXIS["spectrum"], size=10)
    picture.supylabel("families", size=10)
    return picture


@rc_context(PLAIN_TEXT)
def edges(panels: Sequence[dict[str, Any]]) -> Figure:
    """For each n, the gaps of the vertices against the size of their support."""
    picture, grid = _panels(len(panels), min(len(panels), 4), (3.2, 2.8), sharey=True)
    for axes, panel in zip(grid, panels, strict=True):
        sizes, values, counts = zip(*((m, Fraction(value), count) for m, value, count in panel["values"]), strict=True)
        axes.scatter(sizes, list(map(float, values)), [10 + 14 * log10(c) for c in counts], BLUE, alpha=0.45, lw=0)
        top, at = max(zip(values, sizes, strict=True))
        axes.annotate(str(top), (at, float(top)), (6, -2), textcoords="offset points", size=9)
        axes.set(xticks=sorted(set(sizes)), xlim=(min(sizes) - 0.6, max(sizes) + 0.6))
        axes.set_title(f"n = {panel['size']}: {panel['measure']}, {sum(counts):,} in all", size=10)
    picture.supxlabel(AXIS["edges"], size=10)
    picture.supylabel("gap", size=10)
    return picture
