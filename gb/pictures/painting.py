"""A picture of a point's support, with a walk marked on it."""

import io
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import networkx as nx
import numpy as np
from matplotlib.figure import Figure

from gb.formats.text import printable
from gb.polytope.cuts import chains, connects
from gb.polytope.weights import Weights

INK, BLUE, ORANGE = "#1f2933", "#1f6fb2", "#f2a541"
MAX_NUMBERED = 60  # with more nodes, those inside paths are dots, and a path has one label


def _segments(place: dict[int, Any], ends: Sequence[tuple[int, int]]) -> tuple[Any, Any]:
    return tuple(np.array([complex(*place[e[i]]) for e in ends]) for i in (0, 1))  # type: ignore[return-value]


def _distances(points: Any, a: Any, b: Any) -> Any:
    """From each point to each segment, all as complex numbers."""
    along = (points[:, None] - a) / (b - a + 1e-12)
    return np.abs(along - along.real.clip(0, 1)) * np.abs(b - a)


def _clutter(place: dict[int, Any], ends: Sequence[tuple[int, int]]) -> float:
    """Crossings, plus a penalty for nodes that come near other edges."""
    a, b = _segments(place, ends)
    first, second = (((end[:, None] - a) / (b - a + 1e-12)).imag for end in (a, b))
    straddles = first * second < -1e-9
    room = _distances(np.array([complex(*p) for p in place.values()]), a, b) * len(place) ** 0.5
    return float((straddles & straddles.T).sum() / 2 + 6 * (0.7 - room).clip(0).sum())


def _label_spot(place: dict[int, Any], e: tuple[int, int], edges: Sequence[tuple[int, int]]) -> Any:
    """The place near the middle of an edge that is farthest from the other edges."""
    (a,), (b,) = _segments(place, [e])
    spots = a + (b - a) * np.array([0.5, 0.4, 0.6, 0.3, 0.7])
    room = _distances(spots, *_segments(place, [other for other in edges if other != e])).min(axis=1)
    spot = spots[room.clip(0, 0.1).argmax()]
    return spot.real, spot.imag


def layout(x: Weights) -> dict[int, Any]:
    """The least cluttered of some layouts of the ancestor, with each path's inner nodes in a row."""
    paths = chains(x) if connects(x.n, x.edges) else []
    graph: nx.Graph[int] = nx.Graph()
    for path in paths:
        graph.add_edge(path[0], path[-1], weight=min(1 + (len(path) - 2) / 3, 3))
    if len(graph) < 4 or graph.number_of_edges() < len(paths) or nx.number_of_selfloops(graph):
        return dict(nx.kamada_kawai_layout(x.to_networkx("value"))) if len(paths) > 1 else _ring(x, paths)
    starts = (nx.random_layout(graph, seed=seed) for seed in range(12 if len(graph) <= 24 else 3))
    options = [dict(nx.kamada_kawai_layout(graph, pos=start)) for start in starts]
    place = min(options, key=lambda option: _clutter(option, list(graph.edges)))
    ends, random = list(graph.edges), np.random.default_rng(0)
    score = _clutter(place, ends)
    for node in list(graph) * (300 // len(graph)):  # nudge nodes off the edges that they sit on
        nudged = place | {node: (place[node] + random.normal(0, 0.12, 2)).clip(-1.1, 1.1)}
        if (new := _clutter(nudged, ends)) < score - 0.02:
            place, score = nudged, new
    for path in paths:
        place |= dict(zip(path, np.linspace(place[path[0]], place[path[-1]], len(path)), strict=True))
    return place


def _ring(x: Weights, paths: Sequence[Sequence[int]]) -> dict[int, Any]:
    return dict(nx.circular_layout(nx.empty_graph(dict.fromkeys(paths[0]) if paths else x.n)))


def figure(x: Weights, walk: Weights | None = None, title: str = "") -> Figure:
    """1-edges are thick and dark, other edges thin, dashed and blue. A walk lies under them, in orange."""
    place, few = layout(x), x.n <= MAX_NUMBERED
    points = np.array(list(place.values()))
    turn = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)[2].T  # lay it on its long side
    place, (wide, high) = {v: point @ turn for v, point in place.items()}, np.ptp(points @ turn, axis=0)
    size = 6.4 if x.n <= 24 else 9
    picture = Figure(figsize=(size, size * high / wide + 1.2), layout="constrained")
    axes: Any = picture.add_subplot(aspect="equal")
    axes.axis("off")
    named = set()

    def line(e: tuple[int, int], name: str, **style: Any) -> None:
        label = "_" if name in named else name
        named.add(name)
        axes.plot(*np.array([place[e[0]], place[e[1]]]).T, label=label, **style)

    for e, passes in walk.items() if walk else ():
        name, colour = ("walk", ORANGE) if passes == 1 else ("walk, twice", "#e4572e")
        line(e, name, color=colour, linewidth=9 if passes == 1 else 13, alpha=0.5, zorder=1, solid_capstyle="butt")
    middles = {(*sorted(path[len(path) // 2 - 1 : len(path) // 2 + 1]),) for path in chains(x)} if not few else x.edges
    for (u, v), value in x.items():
        style = ("1-edge", INK, 2.6, "-") if value == 1 else ("fractional edge", BLUE, 1.3, "--")
        line((u, v), style[0], color=style[1], linewidth=style[2], linestyle=style[3], zorder=2)
        if (u, v) in middles:
            backing = {"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none"}
            axes.text(
                *_label_spot(place, (u, v), x.edges),
                str(value),
                color=style[1],
                size=9,
                ha="center",
                va="center",
                bbox=backing,
            )
    numbered = range(x.n) if few else sorted({path[end] for path in chains(x) for end in (0, -1)})
    axes.scatter(*np.array(list(place.values())).T, s=14, color=INK, zorder=3)
    axes.scatter(*np.array([place[v] for v in numbered]).T, s=230, color="white", edgecolors=INK, zorder=4)
    for v in numbered:
        axes.text(*place[v], str(v), size=8, ha="center", va="center_baseline", zorder=5)
    heading = [printable(title)[:80], f"{x.n} nodes, order {len(x.edges) - x.n}"]
    axes.set_title("\n".join(filter(None, heading)), size=10, parse_math=False)
    picture.legend(loc="outside lower center", ncols=4, frameon=False, fontsize=9)
    return picture


def render(picture: Figure, kind: str = "svg") -> bytes:
    """The same bytes for the same figure, with text kept as text."""
    buffer = io.BytesIO()
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "gb"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        metadata = dict.fromkeys(["Date", "Creator", "Format", "Type"]) if kind == "svg" else {"Software": None}
        picture.savefig(buffer, format=kind, dpi=130, metadata=metadata, facecolor="white")
    return buffer.getvalue()


def draw(x: Weights, walk: Weights | None = None, title: str = "") -> str:
    return render(figure(x, walk, title)).decode()
