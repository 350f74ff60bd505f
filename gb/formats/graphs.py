"""The named formats of graphs: graph6, DIMACS, Matrix Market and networkx's edge list."""

import re
from collections.abc import Iterable
from functools import cache

import networkx as nx

from gb.errors import InputError
from gb.exact import Number
from gb.formats import edge_lists, nested, numbers, text
from gb.formats.cells import Row
from gb.formats.matrices import checked_size, graph_metric
from gb.formats.tables import Reading, Table
from gb.formats.text import Line
from gb.polytope.weights import Edge, edge
from gb.routes.costs import Costs

_WITH_ATTRIBUTES = re.compile(r"([^\s,\[({]+)[\s,]+([^\s,]+)[\s,]+(\{.*\})\s*")


def _metric(n: int, edges: dict[Edge, Number]) -> tuple[Costs, str]:
    return graph_metric(n, edges), f"the shortest-path metric of a graph with {n} nodes and {len(edges)} edges"


def is_graph6(line: str) -> bool:
    """In nauty's notation, the first character tells how long the line must be."""
    code = line.strip().removeprefix(">>graph6<<")
    n = ord(code[:1] or " ") - 63
    return bool(re.fullmatch("[?-~]{2,}", code)) and (n == 63 or len(code) == 1 + (n * (n - 1) // 2 + 5) // 6)


def from_graph6(lines: list[Line]) -> tuple[Costs, str]:
    if len(lines) > 1:
        raise text.at(lines[1][0], f"the file holds {len(lines)} graphs, but an instance is one")
    code = lines[0][1].strip().removeprefix(">>graph6<<").encode()
    size = code[:1] if code[0] < 126 else code[1:4]  # six bits in each byte
    n = checked_size(sum((byte - 63) << 6 * i for i, byte in enumerate(reversed(size))))
    try:
        return _metric(n, {edge(u, v): 1 for u, v in nx.from_graph6_bytes(code).edges})
    except (nx.NetworkXError, IndexError):
        raise InputError(f"the line is cut off or too long for a graph with {n} nodes in graph6") from None


def _from_arcs(reading: Reading, size: Row, rows: list[Row], one_way: set[int]) -> tuple[Costs, str]:
    """Of parallel edges the shortest counts. Each arc on the lines `one_way` needs its reverse."""
    if not rows or len(rows[0].cells) not in (2, 3):
        raise text.at(size.line, "the graph needs edges, each with its two ends and perhaps a length")
    table = Table([], rows)
    names, found = edge_lists.arcs(reading, table, list(range(table.width)))
    arcs: dict[Edge, tuple[Number, int]] = {}
    for line, u, v, length in found:
        for arc in [(u, v)] if line in one_way else [(u, v), (v, u)]:
            arcs[arc] = min(arcs.get(arc, (length, line)), (length, line))
    for (u, v), (length, line) in arcs.items():
        if (back := arcs.get((v, u), ("no arc", 0))[0]) != length:
            way = f"from {names[u]:.40} to {names[v]:.40} has the length {length}, but the way back has {back}"
            raise text.at(line, f"the graph is not symmetric: the arc {way}")
    edges = {(u, v): length for (u, v), (length, _) in arcs.items() if u < v}
    if set(size.cells[:-1]) != {str(len(names))} or size.cells[-1] not in (str(len(rows)), str(len(edges))):
        has = f"{len(names)} nodes and {len(rows)} edges"
        raise text.at(size.line, f"this line announces {' and '.join(size.cells):.60}, but the file has {has}")
    return _metric(len(names), edges)


def is_dimacs(head: list[str]) -> bool:
    has_edges = any(re.match(r"(?i)\s*[ea]\s+\d", line) for line in head)
    return has_edges and any(re.fullmatch(r"(?i)\s*p\s+[a-z]+\s+\d+\s+\d+\s*", line) for line in head)


def from_dimacs(reading: Reading, lines: Iterable[Line]) -> tuple[Costs, str]:
    """A line `p edge 8 9` counts, `e` is an edge, `a` an arc and `c` a comment."""
    size = Row(0, [])
    rows = []
    one_way = set()
    for line, content in lines:
        kind, *cells = content.lower().split()
        if kind in ("e", "a"):
            rows.append(Row(line, cells))
            if kind == "a":
                one_way.add(line)
        elif kind == "p" and not size.line:
            size = Row(line, cells[1:])
        elif kind != "c" and numbers.most_in_a_row(content) > 1:
            raise text.at(line, f"{content!r:.60} is no edge `e u v`, no arc `a u v` and no comment `c …` of DIMACS")
    return _from_arcs(reading, size, rows, one_way)


def from_matrix_market(reading: Reading, banner: str, lines: Iterable[Line]) -> tuple[Costs, str]:
    """After the banner come the size, and then one entry on each line."""
    size, *rows = [Row(line, content.split()) for line, content in lines]
    if "coordinate" not in banner:
        raise text.at(size.line, "this is a dense Matrix Market file, which gb does not read: write it as a square")
    return _from_arcs(reading, size, rows, {row.line for row in rows if "general" in banner})


def has_attributes(head: list[str]) -> bool:
    return any(_WITH_ATTRIBUTES.fullmatch(line[:1000]) for line in head[:10]) and not nested.starts(head[0])


def with_attributes(lines: Iterable[Line]) -> Table:
    """The lines of networkx's write_edgelist, such as 0 1 {'weight': 77}. Only lines of words may stand among them."""
    literal = cache(nested.literal)
    edges = []
    for line, content in lines:
        match = _WITH_ATTRIBUTES.fullmatch(content[:1000])
        if match and isinstance(attributes := literal(match[3]), dict):
            edges.append((line, match[1], match[2], attributes))
        elif "{" in content or numbers.most_in_a_row(content) > 1 or (edges and len(content.split()) == 2):
            raise text.at(line, f"{content!r:.60} is no edge of the form `u v {{'weight': x}}`")
    names = list(dict.fromkeys(name for *_, found in edges for name in found))[:100]
    rows = [Row(line, [u, v, *(str(found.get(name, "")) for name in names)]) for line, u, v, found in edges]
    return Table(["from", "to", *map(str, names)], rows)
