"""The two pages. Each is one file with no script, and all that a user has named stays text in it."""

import base64
import time
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import jinja2

from gb.polytope.vertex import Point
from gb.polytope.weights import Weights
from gb.report import environments
from gb.report.codec import decode, printed, vectors
from gb.report.matrix import Comparison
from gb.report.row import BAD

SKETCH_SECONDS = 5  # for all the sketches of a page


@cache
def _template(name: str) -> jinja2.Template:
    loader = jinja2.PackageLoader("gb.report")
    return jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True).get_template(name)


def _image(svg: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


def _drawing(paths: list[Path]) -> str:
    """The drawing beside the first of a case's files that has one."""
    for path in paths:
        with suppress(OSError):
            if not (svg := path.with_suffix(".svg")).is_symlink():
                return _image(svg.read_bytes())
    return ""


@lru_cache(maxsize=256)
def _sketch(x: Weights) -> str:
    """A small drawing. A page may have hundreds, for which matplotlib would take longer than the tests."""
    from gb.pictures.layout import box, layout

    place = layout(x)
    corner, wide, high = box(place)
    side = max(wide, high) or 1
    spots = {v: (z - corner) / side * 180 + 10 + 10j for v, z in place.items()}
    edges = [(spots[u], spots[v], isinstance(x, Point) and x[u, v] == 1) for u, v in x.edges]
    return _image(_template("sketch.svg").render(spots=spots, edges=edges).encode())


def _closest(written: dict[str, Any], deadline: float) -> dict[str, Any]:
    """A row's closest case as lines, with a sketch of its first vertex, or else of its metric."""
    named = {name: decode(value) for name, value in written["inputs"].items()}
    others = [decode(value) for value in (*written["draws"], *written.get("arguments", ()))]
    lines = [*(f"{name} = {printed(value)}" for name, value in named.items()), *map(printed, others)]
    found = sorted(vectors([others, named]), key=lambda x: (not isinstance(x, Point), -x.n))
    return {"lines": lines, "sketch": _sketch(found[0]) if found and time.monotonic() < deadline else ""}


def run_page(data: dict[str, Any], folder: Path) -> str:
    deadline = time.monotonic() + SKETCH_SECONDS
    closest = {}
    for row in data["rows"]:
        with suppress(ValueError):  # an input past a limit of the decoder or of the layout
            closest[row["id"]] = row["closest"] and _closest(row["closest"], deadline)
    paths = [[folder / "counterexamples" / name for name in case["files"]] for case in data["counterexamples"]]
    statuses = [row["status"] for row in data["rows"] if row["group"] != "Statements"]
    return _template("run.html").render(
        data,
        totals=environments.totals(statuses),
        is_bad=environments.is_bad(statuses) or data["interrupted"] or data["unfinished"],
        versions=environments.versions(data),
        bad=BAD,
        closest=closest,
        drawings=list(map(_drawing, paths)),
    )


def matrix_page(matrix: Comparison, faults: list[str]) -> str:
    drawings = [_drawing(case["paths"]) for case in matrix.cases]
    about = {"totals": matrix.totals, "is_bad": matrix.is_bad, "warnings": faults}
    return _template("matrix.html").render(about, matrix=matrix, drawings=drawings)
