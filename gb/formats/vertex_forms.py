"""The points in a file of vertices. A named format is known by its own marks, and any other file is a table."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from gb.errors import InputError
from gb.formats import cells, graphs, nested, points, polyhedra, solver_output, tables, text, tsplib, vertex_tables
from gb.formats.cells import Row
from gb.formats.points import MAX_VERTEX_NODES, Found, Raw
from gb.formats.saved_cases import SavedCase, is_case
from gb.formats.text import Line


def _from_case(case: SavedCase) -> Iterator[Found]:
    def parse(line: int, written: str) -> Raw:
        return replace(points.from_words(line, written.split()), costs=case.costs_of(written))

    if not case.vertices:
        raise InputError("this saved case holds no vertex")
    for written in case.vertices:
        line = case.line_of(written)
        yield line, partial(parse, line, written)


def _from_json_line(line: int, content: str) -> Raw:
    try:
        record = json.loads(content)
        written = record.get("vertex") or " ".join(f"{u}-{v}:{x}" for u, v, x in record["edges"])
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        raise InputError("the line is no JSON object with a vertex or with edges") from None
    return points.from_words(line, cells.words(str(written)))


def _json_lines(lines: Iterator[Line]) -> Iterator[Found]:
    """Certificates, which stand between a line with their format and one with their count, or a command's --json."""
    is_open = False
    line = 1
    for line, content in lines:
        if re.match(r'\{.*"format":', content[:200]):
            is_open = True
        elif re.fullmatch(r'\{\s*"count":\s*\d+\s*\}\s*', content):
            is_open = False
        else:
            yield line, partial(_from_json_line, line, content)
    if is_open:
        raise text.at(line, "the certificates are cut off: the count is missing")


def _from_nested(lines: Iterator[Line]) -> Iterator[Found]:
    """Gurobi's solution, values by their variables or edges, or lists: upper triangles, edges or the rows of x."""
    line, data = nested.loaded(lines, MAX_VERTEX_NODES)
    if isinstance(data, dict) and data.keys() & {"SolutionInfo", "Vars"}:
        yield from solver_output.from_gurobi(line, data.get("Vars"))
    elif isinstance(data, dict) and (values := solver_output.by_name(line, data.items())):
        yield solver_output.point(values)
    else:
        is_several = isinstance(data, list) and data and all(map(nested.is_by_edges, data))
        for each in data if is_several else [data]:
            names, rows, _ = nested.rows_in(line, each)
            yield from vertex_tables.from_rows((row for row in [Row(line, names), *rows] if row.text), None)


def _from_networkx(lines: Iterator[Line]) -> Found:
    table = graphs.with_attributes(text.uncommented(lines))
    if not (chosen := vertex_tables.edge_columns(table.names)):
        has = ", ".join(table.names[2:]) or "none"
        raise text.at(table.line, f"the edge needs one attribute for its value, but it has {has}")
    return table.line, partial(points.from_edges, tables.picked(table.records, chosen))


def found_in(lines: Iterator[Line]) -> Iterator[Found]:
    head, lines = text.ahead(lines, cells.SAMPLE, lambda line: len(line[1]) > 100_000)
    marks = [content for _, content in text.uncommented(head)]
    if is_case(marks):
        return _from_case(SavedCase(text.uncommented(lines)))
    if head[0][1].startswith("<"):
        return solver_output.from_cplex(list(lines))
    if tsplib.is_tsplib(marks) or any(content.endswith(":=") for content in marks):  # an instance or a tour, or AMPL
        raise InputError(vertex_tables.UNKNOWN)
    opening, lines = solver_output.opening(lines)
    if any(content == "begin" for _, content in head + opening):
        return polyhedra.read(text.uncommented(lines))
    if solver_output.names_a_variable(opening[-1][1]):
        return iter([solver_output.point(solver_output.from_text(lines))])
    first = next((content for _, content in text.uncommented(head + opening)), "")
    if re.match(r'\{.*"(format|vertex|edges)":.*\}\s*$', first) and not re.search(r'"(nodes|links|directed)":', first):
        return _json_lines(text.uncommented(lines))
    if nested.starts(first):
        return _from_nested(lines)
    if graphs.has_attributes(marks):
        return iter([_from_networkx(lines)])
    return vertex_tables.read(lines)
