"""Instances that come edge by edge: a list of edges with or without distances, or a graph in DIMACS or graph6."""

import re
from itertools import combinations

import networkx as nx

from gb.errors import InputError
from gb.exact import Number
from gb.formats import columns, tables, text
from gb.formats.matrices import checked_distance, checked_size
from gb.formats.tables import Table
from gb.formats.text import Account, Lines
from gb.polytope.weights import Edge, edge, pairs, unchecked
from gb.routes.costs import Costs, distances


def completed(n: int, listed: dict[Edge, Number]) -> Costs:
    """Shortest paths give the pairs that are not listed."""
    return unchecked(Costs, n, distances(unchecked(Costs, n, listed), pairs(n)) | listed)


def is_graph6(lines: Lines) -> bool:
    """Whether each line is a graph in nauty's notation: its first character tells how long it must be."""

    def fits(code: str) -> bool:
        n = ord(code[0]) - 63
        return n == 63 or len(code) == 1 + (n * (n - 1) // 2 + 5) // 6

    codes = (row.removeprefix(">>graph6<<") for _, row in lines)
    return all(re.fullmatch("[?-~]{2,}", code) and fits(code) for code in codes)


def from_graph6(account: Account, lines: Lines) -> tuple[Costs, str]:
    if len(lines) > 1:
        raise account.error(lines[1][0], f"the file holds {len(lines)} graphs, but an instance is one")
    with text.located(account.path, lines[0][0]):
        code = lines[0][1].removeprefix(">>graph6<<").encode()
        n = checked_size(code[0] - 63 if code[0] < 126 else sum(c - 63 << 6 * i for i, c in enumerate(code[3:0:-1])))
        try:
            listed: dict[Edge, Number] = {edge(u, v): 1 for u, v in nx.from_graph6_bytes(code).edges}
        except (nx.NetworkXError, IndexError):
            raise InputError(f"the line is cut off or too long for a graph with {n} nodes in graph6") from None
        return completed(n, listed), f"the shortest-path metric of a graph with {n} nodes and {len(listed)} edges"


def dimacs(account: Account, lines: Lines) -> Table | None:
    """The edges of a file with a line such as `p edge 8 9`, or None if it has none."""
    if not any(re.fullmatch(r"p\s+[a-z]+\s+\d+\s+\d+", row) for _, row in lines):
        return None
    rows, above = text.Rows(), text.Rows()
    for line, (kind, *cells) in ((line, row.split()) for line, row in lines):
        if kind in ("e", "a"):
            rows.append((line, cells))
        elif kind == "p":
            above.append((line, cells[1:]))
        elif kind != "c":
            account.leave(f"line {line}", line)
    if not rows or len(rows[0][1]) < 2:
        raise account.error(above[0][0], "a DIMACS graph needs edges, each written as `e u v` or `e u v length`")
    return Table(["from", "to", "length"][: len(rows[0][1])], rows, above, ",")


def _counts_itself(table: Table) -> bool:
    """Whether the first of these pairs is the line `n m` for the others."""
    (_, first), *rest = table.rows
    return not table.names and first == [str(len({c for _, cells in rest for c in cells})), str(len(rest))]


def is_list(table: Table, closure: bool) -> bool:
    """A header may say so. Else the first of three columns repeats, or two columns join the nodes 1 to n."""
    firsts, seconds = set(table.column(0)), set(table.column(1))
    if (ends := columns.ends(table.names)) and (table.width < 4 or min(len(table.names[i]) for i in ends) > 1):
        return table.width != 3 or len(table.rows) != 3 or table.column(0) != table.rows[0][1]
    if ends and not table.width - 2 < len(table.rows) <= table.width:  # such as i, j, but no square
        return True
    if table.width == 3:
        rows = [cells for _, cells in table.rows]
        if len(rows) == 3 and (len(firsts | seconds) != 3 or rows == list(map(table.column, range(3)))):
            return False
        return len(firsts) < len(rows) or len(firsts - seconds) < 2
    edges = [cells for _, cells in table.rows[_counts_itself(table) :]]
    nodes = sorted({cell for cells in edges for cell in cells}, key=lambda name: (len(name), name))
    are_nodes = closure or columns.counts_up(nodes) or not any(map(columns.is_value, nodes))
    if not (are_nodes and len(edges) > 1 and all(len(cells) == len(set(cells)) == 2 for cells in edges)):
        return False
    graph: nx.Graph[str] = nx.from_edgelist((a, b) for a, b in edges)
    return all(map(str.isdigit, filter(columns.is_value, nodes))) and nx.is_connected(graph)


def _chosen(table: Table) -> list[int]:
    """The columns of both ends, and of the length if there is one."""
    if not (ends := columns.ends(table.names)):
        return list(range(table.width))
    named = [i for i, name in enumerate(table.names) if name and i not in ends]
    others = [i for i in named if columns.holds_values(table.column(i))]
    lengths = others if len(others) == 1 else [i for i in columns.called(table.names, columns.LENGTHS) if i in named]
    if named and len(lengths) != 1:
        raise InputError(f"{columns.named(table.names, others or named)} may be the distance: name one column distance")
    return ends + lengths


def from_list(account: Account, table: Table) -> tuple[Costs, str]:
    """With distances, all pairs must be listed, unless a line `n m` or `closure` says that this is a graph."""
    table.check(account)
    if table.width == 2 and _counts_itself(table):
        table = table._replace(rows=table.rows[1:], above=[*table.above, table.rows[0]])
    first, last = table.rows[0][0], table.rows[-1][0]
    with text.located(account.path, first):
        chosen = _chosen(table)
    names = list(dict.fromkeys(cells[i] for _, cells in table.rows for i in chosen[:2]))
    names = sorted(names, key=lambda name: (len(name), name)) if all(map(str.isdigit, names)) else names
    with text.located(account.path, last):
        n, index, listed = checked_size(len(names)), {name: i for i, name in enumerate(names)}, dict[Edge, Number]()
    for (line, cells), (_, length) in zip(table.rows, table.values(account, chosen[2:]), strict=True):
        a, b, word = cells[chosen[0]], cells[chosen[1]], length[0] if length else "1"
        with text.located(account.path, line):
            if not (a and b):
                raise InputError("the name of a node is missing")
            if a == b:
                account.leave("the distances from a node to itself")
            elif (before := listed.setdefault(edge(index[a], index[b]), value := checked_distance(word))) != value:
                raise InputError(f"the distance between {a:.40} and {b:.40} is {word} here, but {before} above")
    m = len(table.rows)
    is_graph = tables.check_above(account, table.above, f"{n} nodes and {m} edges", [n], [m], [n, m], [n, len(listed)])
    table.leave(account, chosen)
    kind = "distances" if chosen[2:] else "edges of length 1"
    words = f"{len(listed)} {kind} between {n} nodes, from the columns {columns.named(table.names, chosen)}"
    if not (lacking := next((e for e in combinations(range(n), 2) if e not in listed), None)):
        return unchecked(Costs, n, listed), words
    with text.located(account.path, last):
        if chosen[2:] and not (is_graph or account.closure):
            gap = f"the list has no distance between {names[lacking[0]]:.40} and {names[lacking[1]]:.40}"
            raise InputError(f"{gap}: if it is a graph, --closure takes shortest paths")
        return completed(n, listed), f"{words}; shortest paths give the other pairs"
