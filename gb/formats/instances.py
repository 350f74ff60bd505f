"""Symmetric TSP instances: TSPLIB files and plain distance matrices."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from math import lcm
from pathlib import Path
from typing import NamedTuple

from gb.errors import InputError, LimitError
from gb.formats import text
from gb.formats.distances import TYPES
from gb.metric import Costs
from gb.weights import Edge, Number, edge, pairs

MAX_NODES = 500
MAX_VALUE = 10**30
MAX_HEADER = 1000  # lines that are no data

# Which cells (i, j) a layout lists, by rows. One triangle by columns is the other by rows.
_LAYOUTS: dict[str, Callable[[int, int], bool]] = {
    "FULL_MATRIX": lambda i, j: True,
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda i, j: i < j),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda i, j: i > j),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda i, j: i <= j),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda i, j: i >= j),
}
_KEYWORD = re.compile(
    r"\s*(NAME|TYPE|COMMENT|DIMENSION|CAPACITY|EOF|[A-Z_]+_(?:TYPE|FORMAT|SECTION))\b\s*[:=]?(.*)", re.I
)
_Rows = list[tuple[int, list[str]]]


class Instance(NamedTuple):
    name: str
    costs: Costs


def _size(n: int) -> int:
    if n > MAX_NODES:
        raise LimitError(f"{n} nodes are past the limit of {MAX_NODES}")
    if n < 3:
        raise InputError(f"an instance has at least 3 nodes, not {n}")
    return n


def _value(word: str) -> Number:
    value = text.number(word)
    if not -MAX_VALUE <= value <= MAX_VALUE or value.denominator > MAX_VALUE:
        raise LimitError(f"{word[:40]} has more than 30 digits before or after the point, which is the limit")
    return value


def _explicit(path: str, n: int, layout: str, start: int, rows: _Rows) -> Costs:
    listed = [(i, j) for i in range(n) for j in range(n) if _LAYOUTS[layout](i, j)]
    words = [(line, word) for line, row in rows for word in row]
    if len(words) != len(listed):
        line = words[min(len(words) - 1, len(listed))][0] if words else start
        raise text.at(path, line, f"{layout} for {n} nodes has {len(listed)} values, but the file has {len(words)}")
    costs: dict[Edge, Number] = {}
    unit = 1
    for (i, j), (line, word) in zip(listed, words, strict=True):
        if i != j:
            with text.located(path, line):
                value = _value(word)
                if value < 0:
                    raise InputError(f"the distance {word} is negative")
                if (back := costs.setdefault(edge(i, j), value)) != value:
                    raise InputError(
                        f"the matrix is asymmetric: row {i + 1}, column {j + 1} has {word}, its mirror {back}"
                    )
                if (unit := lcm(unit, value.denominator)) > MAX_VALUE**2:
                    raise LimitError("the distances' common denominator has more than 60 digits, which is the limit")
    return Costs._trusted(n, costs)


def _from_coordinates(path: str, n: int, kind: str, start: int, rows: _Rows) -> Costs:
    size, distance = TYPES[kind]
    words = [(line, word) for line, row in rows for word in row]
    if len(words) != n * (size + 1):
        line = next((line for line, row in rows if len(row) not in (0, size + 1)), rows[-1][0] if rows else start)
        cause = f"DIMENSION is {n}, and each {kind} node has its number and {size} coordinates"
        raise text.at(path, line, f"{cause}: that is {n * (size + 1)} values, but the file has {len(words)}")
    places: dict[int, list[Number]] = {}
    for first in range(0, len(words), size + 1):
        with text.located(path, words[first][0]):
            node = text.whole(words[first][1], "a node's number")
            if node in places or node > n or {0, n} <= {node, *places.keys() & {0, n}}:
                raise InputError(f"node {node} is repeated, or not among 1 to {n}")
            places[node] = [_value(word) for _, word in words[first + 1 : first + size + 1]]
    ordered = [places[node] for node in sorted(places)]
    return Costs._trusted(n, {(u, v): distance(ordered[u], ordered[v]) for u, v in pairs(n)})


def _setting(key: str, value: str) -> str:
    """A keyword's value, if this reader can work with it."""
    word = next(iter(text.words(value.upper())), "")
    if key == "TYPE" and word != "TSP":
        raise InputError(f"the problem type is {word[:20] or 'missing'}: only the symmetric TSP is supported")
    if key in ("FIXED_EDGES_SECTION", "EDGE_DATA_SECTION", "DEMAND_SECTION", "DEPOT_SECTION"):
        raise InputError(f"{key} makes this another problem than the symmetric TSP on all edges")
    known = {"EDGE_WEIGHT_TYPE": ["EXPLICIT", *TYPES], "EDGE_WEIGHT_FORMAT": ["FUNCTION", *_LAYOUTS]}.get(key)
    if known and word not in known:
        raise InputError(f"{key} {word[:20]} is not supported: use one of {', '.join(known)}")
    if key == "DIMENSION":
        return str(_size(text.whole(word, key)))
    return value.strip() if key in ("NAME", "COMMENT") else word


def _tsplib(path: str, lines: Iterable[tuple[int, str]]) -> Instance:
    settings: dict[str, str] = {}
    sections: dict[str, tuple[int, _Rows]] = {}
    rows: _Rows | None = None
    room, headers, line = MAX_NODES * (MAX_NODES + 10), 0, 1
    for line, row in lines:
        with text.located(path, line):
            if match := _KEYWORD.fullmatch(row):
                key, row, rows = match[1].upper(), match[2], None
                if key == "EOF":
                    break
                value = _setting(key, row)
                if key in sections or (settings.setdefault(key, value) != value and key != "COMMENT"):
                    raise InputError(f"{key} is given twice")
                if key.endswith("_SECTION"):
                    sections[key] = line, (rows := [])
            if rows is not None:
                rows.append((line, text.words(row, room)))
                room -= max(len(rows[-1][1]), 1)
            if (headers := headers + (rows is None)) > MAX_HEADER or room <= 0:
                raise LimitError(f"the file holds more than an instance of {MAX_NODES} nodes, which is the limit")
    kind = settings.get("EDGE_WEIGHT_TYPE", "EXPLICIT" if "EDGE_WEIGHT_SECTION" in sections else None)
    section = "EDGE_WEIGHT_SECTION" if kind == "EXPLICIT" else "NODE_COORD_SECTION"
    layout = settings.get("EDGE_WEIGHT_FORMAT")
    present = {"DIMENSION": "DIMENSION" in settings, "EDGE_WEIGHT_TYPE": kind, section: section in sections}
    present["EDGE_WEIGHT_FORMAT"] = kind != "EXPLICIT" or layout in _LAYOUTS
    if missing := next((key for key, there in present.items() if not there), None):
        raise text.at(path, line, f"the file ends without its {missing}")
    build, variant = (_explicit, layout) if kind == "EXPLICIT" else (_from_coordinates, kind)
    costs = build(path, int(settings["DIMENSION"]), str(variant), *sections[section])
    return Instance(settings.get("NAME") or Path(path).name, costs)


def _matrix(path: str, lines: Iterable[tuple[int, str]]) -> Instance:
    """A square of numbers. Titles, a line with n, and names along the top and the left may frame it."""
    rows: _Rows = []
    line = 1
    for line, row in lines:
        with text.located(path, line):
            words = text.words(row, MAX_NODES + 20) if rows else text.words(row, 100 * MAX_NODES)
            names = next((i for i, word in enumerate(words) if text.is_number(word)), len(words))
            if rows or (len(words) - names >= 3 and not text.is_title(words[max(names - 1, 0) :])):
                _size(max(len(words) - names - 1, len(rows), 3))
                rows.append((line, words[names:]))
    if not rows:
        raise text.at(path, line, "this is neither a TSPLIB file nor a distance matrix")
    size = len(rows) - 1
    if rows[0][1] in ([str(i + base) for i in range(size)] for base in (0, 1)):  # numbers as names, as pandas writes
        rows = [(line, words[1:] if len(words) == size + 1 else words) for line, words in rows[1:]]
    for line, words in rows:
        if len(words) != len(rows):
            raise text.at(path, line, f"the matrix has {len(rows)} rows, but this one has {len(words)} values")
    with text.located(path, line):
        n = _size(len(rows))
    return Instance(Path(path).name, _explicit(path, n, "FULL_MATRIX", line, rows))


def read(path: str) -> Instance:
    lines = text.lines(path)
    head = list(islice(lines, 8))
    keys = {match[1].upper() for _, row in head if (match := _KEYWORD.fullmatch(row))}
    return (_tsplib if keys - {"NAME", "EOF"} else _matrix)(path, chain(head, lines))


def written(instance: Instance, comment: str = "") -> Iterator[str]:
    """The lines of a TSPLIB file, with the costs scaled to integers."""
    matrix, _ = instance.costs.matrix()
    yield f"NAME: {text.printable(instance.name)}\nTYPE: TSP\nCOMMENT: {text.printable(comment)}\n"
    yield f"DIMENSION: {len(matrix)}\n"
    yield "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
    yield from (" ".join(map(str, row)) + "\n" for row in matrix.tolist())
    yield "EOF\n"
