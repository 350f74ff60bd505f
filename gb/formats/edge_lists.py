"""A table with an edge in each row: a list of distances, or a graph."""

from dataclasses import replace
from itertools import combinations

import networkx as nx

from gb.errors import InputError
from gb.exact import Number
from gb.formats import columns, tables, text
from gb.formats.matrices import checked_distance, checked_size, graph_metric
from gb.formats.tables import Reading, Table
from gb.polytope.weights import Edge, edge, unchecked
from gb.routes.costs import Costs

Arc = tuple[int, int, int, Number]  # its line, its tail, its head and its length


def _without_count(table: Table) -> Table:
    """In a list of pairs, the first may be the line `n m` for the others."""
    first, *rest = table.records
    nodes = {cell for row in rest for cell in row.cells}
    if table.names or table.remarks or first.cells != [str(len(nodes)), str(len(rest))]:
        return table
    ends = set(first.cells)
    if len(ends & nodes) == 2 and all(ends != set(row.cells) for row in rest):
        both = "this may be an edge, or count the nodes and the edges"
        raise text.at(first.line, f"{both}: put the header from,to above the edges")
    return replace(table, records=rest, remarks=[first])


def is_list(table: Table, closure: bool) -> bool:
    """A header may say so. Else the first of three columns repeats, or two columns join the nodes 1 to n."""
    if columns.ends(table.names) and (table.width < 4 or len(table.records) > table.width):
        return True
    if table.width == 3:
        firsts, seconds = set(table.column(0)), set(table.column(1))
        is_square = len(table.records) == 3 and len(firsts | seconds) != 3
        return not is_square and (closure or len(firsts) < len(table.records) or len(firsts - seconds) < 2)
    if table.width != 2 or len(table.records) < 2:
        return False
    graph: nx.Graph[str] = nx.from_edgelist(row.cells for row in _without_count(table).records)
    numbered = sorted(filter(columns.is_value, graph), key=columns.in_order)
    are_nodes = not numbered or columns.counts_up(numbered, (0, 1)) or (closure and all(map(str.isdigit, numbered)))
    return are_nodes and not nx.number_of_selfloops(graph) and nx.is_connected(graph)


def _chosen(table: Table) -> list[int]:
    """The columns of both ends, and of the length if there is one."""
    names = table.names
    if not (ends := columns.ends(names)):
        return list(range(table.width))
    others = [i for i in range(table.width) if i not in ends and (names[i] or any(table.column(i)))]
    ids = [i for i in others if columns.has_word(names[i], columns.IDS) or (not names[i] and i < min(ends))]
    others = [i for i in others if i not in ids or columns.has_word(names[i], columns.LENGTHS)]
    numeric = [i for i in others if columns.holds_values(table.column(i))]
    lengths = numeric if len(numeric) == 1 else [i for i in columns.called(names, columns.LENGTHS) if i in others]
    if others and len(lengths) != 1:
        raise InputError(f"{columns.named(names, numeric or others)} may be the distance: name one column distance")
    return ends + lengths


def arcs(reading: Reading, table: Table, chosen: list[int]) -> tuple[list[str], list[Arc]]:
    """The names of the nodes, and each row as an arc. A row from a node to itself is left out."""
    ends = tables.picked(table.records, chosen[:2])
    names = list(dict.fromkeys(name for row in ends for name in row.cells))
    if all(map(str.isdigit, names)):
        names.sort(key=columns.in_order)
    checked_size(len(names))
    index = {name: i for i, name in enumerate(names)}
    lengths = table.values(tables.picked(table.records, chosen[2:]), reading.decimal)
    found = []
    for (line, (a, b)), (_, length) in zip(ends, lengths, strict=True):
        try:
            if not (a and b):
                raise InputError("the name of a node is missing")
            if a != b:
                found.append((line, index[a], index[b], checked_distance(length[0]) if length else 1))
        except InputError as error:
            raise text.at(line, error) from None
    return names, found


def _check_spelling(names: list[str], found: list[Arc], edges: dict[Edge, Number]) -> None:
    """Names such as A and a may be one node, unless the list has an edge between them."""
    first: dict[str, int] = {}
    for v, name in enumerate(names):
        u = first.setdefault(columns.same(name), v)
        if u != v and (u, v) not in edges:
            line = next((line for line, tail, head, _ in found if v in (tail, head)), 1)
            both = f"{names[u]!r:.40} and {name!r:.40} may be one node or two, as they differ only in case or spelling"
            raise text.at(line, f"{both}: write them alike, or rename one")


def read(reading: Reading, table: Table, is_graph: bool = False) -> tuple[Costs, str]:
    """A graph stands for its shortest paths. A list of distances must have all pairs, or else a first line `n m`."""
    table = _without_count(table) if table.width == 2 else table
    last = table.records[-1]
    if table.records[1:] and "" in last.cells and columns.TOTAL.fullmatch(last.text.split()[0]):
        table = replace(table, records=table.records[:-1])
    chosen = _chosen(table)
    names, found = arcs(reading, table, chosen)
    if table.names and table.separator and set(table.names[:2]) <= set(names):
        raise InputError("the line above may be the header, or an edge without a length: call its columns from and to")
    edges: dict[Edge, Number] = {}
    for line, u, v, length in found:
        if (before := edges.setdefault(edge(u, v), length)) != length:
            pair = f"{names[u]:.40} and {names[v]:.40}"
            raise text.at(line, f"the distance between {pair} is {length} here, but {before} above")
    _check_spelling(names, found, edges)
    n, m = len(names), len(table.records)
    table.leave_remarks(reading, len(chosen), f"{n} nodes and {m} edges", [n], [m], [n, m], [n, len(edges)])
    table.leave_columns(reading, chosen)
    kind = "distances" if chosen[2:] else "edges of length 1"
    what = f"{len(edges)} {kind} between {n} nodes, from the columns {columns.named(table.names, chosen)}"
    lacking = next((e for e in combinations(range(n), 2) if e not in edges), None)
    is_counted = any(len(tables.announced(row)) == 2 for row in table.remarks)
    if is_graph or (lacking and (is_counted or reading.closure or len(chosen) == 2)):
        return graph_metric(n, edges), f"the shortest-path metric of a graph with {what}"
    if lacking:
        lack = f"the list has no distance between {names[lacking[0]]:.40} and {names[lacking[1]]:.40}"
        raise InputError(f"{lack}: if it is a graph, --closure takes shortest paths")
    return unchecked(Costs, n, edges), what
