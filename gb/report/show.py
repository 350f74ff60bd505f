"""One failing case for the user: its lines and its drawing."""

import re
import shlex
from collections.abc import Iterator
from pathlib import Path
from textwrap import shorten
from typing import Any

from gb.files import relative, write
from gb.polytope.cuts import edges_of
from gb.polytope.vertex import Point
from gb.polytope.weights import Edge, Weights
from gb.report.codec import digits, encode, printed, vectors, without_paths
from gb.report.saved import Counterexample
from gb.routes.costs import Costs
from gb.routes.walks import Multigraph

MAX_MATRIX = 16  # nodes
MAX_PANELS = 4
_NO_REFUTATION = {
    "error": "this is an error, not a counterexample: it refutes nothing",
    "flaky": "it failed once and passed when it was tried again, so it refutes nothing",
    "timeout": "the test ran out of time on this input, which refutes nothing",
    "crashed": "this is no counterexample, but `gb replay` tries it again",
}


def _marks(value: Any, x: Weights, edges: set[Edge], nodes: set[int], depth: int = 4) -> None:
    """Gather what a value names in x. A pair is an edge, a longer tuple along edges a path, and a set has nodes."""
    if isinstance(value, dict):
        value = list(value)
    if not isinstance(value, tuple | list | set | frozenset) or not value or not depth:
        return
    if not all(type(item) is int for item in value):
        for item in value:
            _marks(item, x, edges, nodes, depth - 1)
    elif all(0 <= item < x.n for item in value):
        path = edges_of(value) if isinstance(value, tuple) else []
        if path and set(path) <= set(x.edges):
            edges.update(path)
        else:
            nodes.update(value)


def _panels(case: Counterexample) -> list[tuple[Weights, str, dict[str, Any]]]:
    """Each vertex with its name and marks. The walk, the costs and the marked edges go to the one that they fit."""
    parts = list(case.named_values().values())
    found = vectors([case.walk, parts])
    walks = {name: value for name, value in case.values.items() if isinstance(value, Multigraph)}
    if len(walks) > 1 and not any(isinstance(vector, Point) for vector in found):  # such as a tour and the best one
        panels = [(found[0], name, {"walk": walk}) for name, walk in walks.items() if walk.n == found[0].n]
        return panels[:MAX_PANELS]
    walk = next((vector for vector in found if isinstance(vector, Multigraph)), None)
    costs = next((vector for vector in reversed(found) if isinstance(vector, Costs)), None)
    points: list[Any] = list(dict.fromkeys(vector for vector in found if isinstance(vector, Point)))[:MAX_PANELS]
    drawn = points or found[:1]
    marks: dict[Weights, dict[str, Any]] = {x: {"edges": set(), "nodes": set()} for x in drawn}
    for name, vector in (("walk", walk), ("costs", costs)):
        fitting = [x for x in drawn if vector and vector.n == x.n and vector is not x]
        fitting.sort(key=lambda x: (case.name_of(x) != case.worst_of, vector is None or vector.edges != x.edges))
        for x in fitting[:1]:
            marks[x][name] = vector
    # An edge or a set is an argument of the statement or a choice of the sweep, and so speaks of their first vertex.
    for x in [x for x in vectors(case.arguments) + drawn if x in marks][:1]:
        for part in parts:
            _marks(part, x, marks[x]["edges"], marks[x]["nodes"])
    names = {x: case.name_of(x) for x in drawn}
    names |= {x: f"{name}, with its worst costs" for x, name in names.items() if name == case.worst_of}
    return [(x, names[x], marks[x]) for x in drawn]


def draw(case: Counterexample, path: Path) -> None:
    """The vertices, with the edges, the nodes and the costs that the case names, and a walk if it has one."""
    if not (panels := _panels(case)):
        return
    from gb.pictures.drawing import side_by_side, svg  # matplotlib is slow to import, and most tests pass

    title = case.statement or shorten(without_paths(case.claim), 160)
    if case.kind != "refuted":
        title = f"{case.kind}: {title}"
    if case.relation:
        title += f"\nfails: {case.left:.40} {case.relation} {case.right:.40}"
    x, _, marks = panels[0]
    write(path, side_by_side(panels, title) if len(panels) > 1 else svg(x, title, **marks))


def _matrix(costs: Costs) -> list[str]:
    """Its rows, with the numbers of the nodes along the top and the left."""
    nodes = range(costs.n)
    cells = [["", *map(str, nodes)], *([f"{u}:", *(digits(costs[u, v]) for v in nodes)] for u in nodes)]
    width = max(len(cell) for row in cells for cell in row)
    return [" ".join(cell.rjust(width) for cell in row) for row in cells]


def _shown(value: Any) -> str:
    """Its text, and below that a matrix for each small metric in it."""
    small = [each for each in vectors(value) if isinstance(each, Costs) and each.is_complete and each.n <= MAX_MATRIX]
    return "\n".join([printed(value), *(" " * 9 + row for costs in small for row in _matrix(costs))])


def _assigned(values: dict[str, Any]) -> Iterator[str]:
    return (f"{name} = {_shown(value)}" for name, value in values.items())


def _labelled(case: Counterexample) -> Iterator[tuple[str, str]]:
    claim = f"{case.statement}: {case.claim}" if case.statement else case.claim
    yield "error" if case.kind == "error" else "claim", claim
    if case.relation:
        yield "left", case.left
        yield "right", case.right
    if case.kind in _NO_REFUTATION:
        yield "note", _NO_REFUTATION[case.kind]
    yield from (("note", remark) for remark in case.remarks)
    yield from (("input", text) for text in _assigned(case.inputs))
    yield from (("input", _shown(value)) for value in case.draws or ([] if case.inputs else case.arguments))
    if case.inner and encode([case.inner["inputs"], case.inner["draws"]]) != encode([case.inputs, case.draws]):
        yield from (("drawn", text) for text in _assigned(case.inner["inputs"]))
        yield from (("drawn", _shown(value)) for value in case.inner["draws"])
    for name, arguments in case.steps:
        if arguments is not None:
            yield "step", f"{name}({', '.join(_assigned(arguments))})"
    for text in _assigned(case.values):
        if text.startswith("worst costs") and case.worst_of:
            text = text.replace("worst costs", f"worst costs of {case.worst_of}", 1)
        yield "where", f"{text:.4000}"
    yield "backend", case.backend


def where_it_is(path: Path) -> list[str]:
    """The lines that lead to a case's files."""
    files = [file for file in (path, path.with_suffix(".svg")) if file.exists()]
    return [line("saved", ", ".join(map(relative, files))), line("replay", f"gb replay {shlex.quote(relative(path))}")]


def line(label: str, text: str) -> str:
    return f"{label + ':':<8} {text}"


def lines(case: Counterexample) -> list[str]:
    return [line(label, text) for label, text in _labelled(case)]


def example(case: Counterexample) -> str:
    """The decorator that makes Hypothesis try this case first."""
    inputs = ", ".join(f"{name}={printed(value)}" for name, value in case.inputs.items())
    return "@example(" + re.sub(r"\b(?=(Vertex|Point|Costs|Metric|Walk|Multigraph)\(')", "gb.", inputs) + ")"


def add_section(report: Any, title: str, text: list[str]) -> None:
    """Put lines below the traceback in a report of pytest's."""
    if hasattr(report.longrepr, "addsection"):
        report.longrepr.addsection(title, "\n".join(text))
    else:
        report.sections.append((title, "\n".join(text)))
