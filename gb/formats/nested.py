"""Nested data as a table: JSON, and what Python prints or a person types in it. Each number stays text."""

import ast
import json
import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from gb.errors import InputError, LimitError
from gb.formats import cells, columns, numbers, tables, text
from gb.formats.cells import Row
from gb.formats.tables import Reading, Table
from gb.formats.text import Line

MAX_LITERAL = 300_000  # values; Python's parser needs a kilobyte for each
_TABLE_KEYS = ("distance_matrix", "distances", "matrix", "dist", "costs", "weights", "data", "x")
_Parts = tuple[list[Any], Iterable[Sequence[Any]], dict[Any, Any]]  # the names, the rows, and the other keys
# What stands before the value, as in `d = [`, `int d[4][4] = {`, `Distances: [[` or `np.array([`.
_TITLE = re.compile(
    r"(?:\s*[A-Za-z_][\w. \[\]]*(?:=|<-)|[^\d\[\](){}]*(?=\[\[)|[^\d\[\](){}]*:(?=\s*\[\())?\s*"
    r"(?:(?:\w+\.)?(?i:array|matrix|tensor)(?=\())?"
)
_STARTS = re.compile(r"\{(?![-.\d ]+,)|[\[(]\s*(?:$|[\[({])|[\[({][-.\d\s,]+(?:;|$)")
_ROW = r"[\[({]((?:[-+./\deE\s,;]|(?i:inf|nan))++|[^\[\](){},:]++)[\])}]"  # NumPy prints any values without commas
_ROWS = re.compile(rf"(?P<opening>(?:[\[({{]\s*+)*)(?:{_ROW}[\s,;]*+)++(?P<closing>(?:[\])}}]\s*+)*+);?")


def starts(line: str) -> bool:
    """Whether a file that starts with this line is one value with lists or dicts in it, as in `d = np.array([[`."""
    return _STARTS.match(_TITLE.sub("", line, count=1)) is not None


def _once_each(pairs: list[tuple[Any, Any]]) -> dict[Any, Any]:
    """A dict would keep only the last value of a key."""
    if len(found := dict(pairs)) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {key!r:.40} is given twice")
    return found


def _plain(node: ast.AST | None) -> Any:
    """A Python literal as lists, dicts and text. Nothing is evaluated."""
    match node:
        case ast.List(items) | ast.Tuple(items) | ast.Set(items):
            return list(map(_plain, items))
        case ast.Dict(keys, values):
            names = [tuple(name) if isinstance(name, list) else name for name in map(_plain, keys)]
            return _once_each(list(zip(names, map(_plain, values), strict=True)))
        case ast.Constant(word) | ast.Name(word) | ast.Attribute(_, word):  # such as 0.5, inf or np.inf
            return str(word)
        case ast.UnaryOp(ast.USub(), operand):
            return "-" + _plain(operand)
        case ast.Call(ast.Name("Fraction"), [top, bottom]) | ast.BinOp(top, ast.Div(), bottom):
            return f"{_plain(top)}/{_plain(bottom)}"
        case ast.Call(name, [value]) if re.fullmatch(r"array|str_|(float|u?int)\d*|Decimal|Fraction", _plain(name)):
            return _plain(value)
        case ast.Module([ast.Expr(value)]):
            return _plain(value)
    raise SyntaxError("only lists, dicts, numbers and names are read")


def literal(source: str) -> Any:
    """The value, or None if this is no literal."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of odd escapes
            return _plain(ast.parse(source.strip()))
    except (SyntaxError, TypeError, UnicodeError, RecursionError, MemoryError):
        return None


def _in_brackets(source: str) -> list[list[str]] | None:
    """Rows of numbers as any language has them: each in its own brackets, or as in `[0 3; 3 0]` all in one pair."""
    match = _ROWS.fullmatch(source)
    if not match or len("".join(match["opening"].split())) != len("".join(match["closing"].split())):
        return None
    rows = re.findall(_ROW, source)
    if len(rows) == 1 and "[" not in match["opening"]:  # a row inside a list may be wrapped
        rows = re.split(r"[;\n]", rows[0])
    return list(filter(None, map(cells.words, rows)))


def loaded(lines: Iterable[Line], most_nodes: int) -> tuple[int, Any]:
    """The first line of the value, and the value."""
    listed = []
    room = 3 * (most_nodes + 30) ** 2  # for values: each arc with its two ends
    for line, content in text.uncommented(lines):
        listed.append((line, content))
        room -= content.count(",") + 1
        if room < 0:
            raise text.at(line, LimitError(f"the file holds more than {most_nodes} nodes, which is the limit"))
    first = listed[0][0]
    source = _TITLE.sub("", "\n".join(content for _, content in listed), count=1)
    if len(listed) > 1 and all(content[0] + content[-1] == "{}" for _, content in listed):  # a record on each line
        source = "[" + source.replace("\n", ",\n") + "]"
    source = re.sub(r",\s*dtype=[\w.]+\)$", ")", source)
    if rows := _in_brackets(source):
        return first, rows
    try:
        return first, json.loads(source, object_pairs_hook=_once_each, parse_int=str, parse_float=str)
    except (json.JSONDecodeError, RecursionError) as error:
        line, _ = listed[getattr(error, "lineno", 1) - 1]
    if source.count(",") > MAX_LITERAL:
        raise text.at(line, LimitError(f"this is no JSON, and a Python literal may have only {MAX_LITERAL:,} values"))
    if (value := literal(source)) is None:
        raise text.at(line, "the JSON is damaged or cut off here, or the file has a form that gb does not know")
    return first, value


def cell(value: Any) -> str:
    if isinstance(value, list | tuple | dict):
        raise InputError("the data is nested too deeply for a table")
    return "null" if value is None else unicodedata.normalize("NFC", str(value))


def _is_flat(value: Any) -> bool:
    return isinstance(value, list) and not any(isinstance(item, list | dict) for item in value)


def is_by_edges(data: Any) -> bool:
    return isinstance(data, dict) and all(isinstance(key, tuple) and len(key) == 2 for key in data)


def _by_rows(rows: dict[Any, dict[Any, Any]]) -> _Parts:
    """Each key has a row: a place, or the distances to the others."""
    names = list(dict.fromkeys(name for row in rows.values() for name in row))[: max(map(len, rows.values())) + 1000]
    return ["", *names], [[key, *(row.get(name, "") for name in names)] for key, row in rows.items()], {}


def _from_dict(data: dict[Any, Any], for_places: bool) -> _Parts:
    if is_by_edges(data):
        return ["from", "to", "value"], [[*ends, value] for ends, value in data.items()], {}
    keys = list(map(cell, data))
    axes = [keys[options[0]] for options in columns.axes(keys)]
    if all(isinstance(value, dict) for value in data.values()):
        inner = dict.fromkeys(key for value in data.values() for key in value)
        if inner.keys() < data.keys() or (axes and inner.keys() != data.keys()):  # each key has a column
            return _by_rows({row: {key: column.get(row, "") for key, column in data.items()} for row in inner})
        return _by_rows(data)
    lists = {key: value for key, value in data.items() if _is_flat(value)}
    if axes and axes[0] in lists:
        lists = {key: value for key, value in lists.items() if len(value) == len(lists[axes[0]])}
        return list(lists), zip(*lists.values(), strict=True), {key: data[key] for key in data if key not in axes}
    if lists == data and for_places:
        return [], [[f"key {key}", *row] for key, row in data.items()], {}
    if lists == data and len(set(map(len, lists.values()))) == 1:
        return keys, zip(*lists.values(), strict=True), {}
    holders = [key for key, value in data.items() if isinstance(value, list) and key not in lists]
    holders = [key for key in holders if cell(key).lower() in _TABLE_KEYS] or holders
    if len(holders) != 1:
        found = ", ".join(map(str, holders[:5])) or "none"
        raise InputError(f"the data must hold one list of lists, but it has {found}")
    names, rows, _ = _parts(data[holders[0]], for_places)
    if data.get("type") in ("MultiPoint", "LineString"):  # GeoJSON
        names = ["longitude", "latitude", "altitude"][: len(data[holders[0]][0])]
    names = names or lists.get("columns", [])  # as pandas splits a frame
    return names, rows, {key: value for key, value in data.items() if key != holders[0]}


def _parts(data: Any, for_places: bool) -> _Parts:
    if isinstance(data, dict) and data:
        return _from_dict(data, for_places)
    if isinstance(data, list) and data and all(isinstance(row, dict) for row in data):
        names, rows, _ = _by_rows(dict(enumerate(data)))
        return names[1:], [row[1:] for row in rows], {}
    if not (isinstance(data, list) and data and all(isinstance(row, list) and row for row in data)):
        raise InputError("the data must be a list of lists, or a dict that holds one")
    if all(len(row) == 3 and isinstance(row[2], dict) for row in data):  # networkx's edges with their attributes
        return _parts([{"from": u, "to": v, **attributes} for u, v, attributes in data], for_places)
    has_header = data[0][1:] and not any(columns.is_value(cell(name)) for name in data[0][1:])
    return (data[0], data[1:], {}) if has_header else ([], data, {})


def rows_in(line: int, data: Any, for_places: bool = False) -> tuple[list[str], list[Row], dict[Any, Any]]:
    """The names of the columns, which may be none, the rows, and the keys beside them."""
    with text.located(line):
        names, rows, beside = _parts(data, for_places)
        records = [Row(line, list(map(cell, row))) for row in rows]
        if not (records and records[0].cells):
            raise InputError("the data holds no rows")
        names = tables.with_corner(list(map(cell, names)), len(records[0].cells))
        return names, records, {str(key): value for key, value in beside.items()}


def _holds_a_record(key: str, value: Any, sizes: set[int]) -> bool:
    """Whether it has, at any depth, as many numbers in one place as a record has. Known facts are none."""
    if isinstance(value, dict):
        items = [(str(name), item) for name, item in value.items()]
        own = [name for name, item in items if numbers.is_number(str(item)) and not columns.names_a_fact(name)]
        stems = Counter(name.partition("_")[0] for name in own if not re.match(r"(?i)(n|num|max|min)_", name))
        if columns.axes(own) or (2 in sizes and max(stems.values(), default=0) > 1):  # such as depot_a and depot_b
            return True
        size = min(len(own), max(sizes)) if key else 0
    elif isinstance(value, list):
        items = [(key, item) for item in value if not numbers.is_number(str(item))]
        size = len(value) if len(value) - len(items) > 1 else 0
    else:
        items = []
        size = numbers.most_in_a_row(str(value).replace(",", ", "))
    return (size in sizes and not columns.names_a_fact(key)) or any(_holds_a_record(*item, sizes) for item in items)


def or_text(reading: Reading, lines: Iterator[Line], most_nodes: int) -> Table:
    """The table in nested data or in a text. Other keys are named as unused, unless one holds a record or a factor."""
    head, lines = text.ahead(lines, text.MAX_IDLE + 1, lambda line: not text.is_comment(line[1]))
    most_rows = most_nodes * (10 if reading.distance else most_nodes + 3)
    if re.fullmatch(r"[^\[]*\d\.?\s*\]", head[-1][1]):
        raise text.at(head[-1][0], "this row ends with ], but has no [: the start of the file is damaged or cut off")
    if not starts(head[-1][1]):
        return tables.read(lines, most_nodes, most_rows)
    line, data = loaded(lines, most_nodes)
    names, rows, beside = rows_in(line, data, bool(reading.distance))
    table = Table(names, list(tables.limited(rows, most_nodes, most_rows)))
    sizes = {2, 3, 2 if names else table.width} if reading.distance else {table.width, table.width + 1}
    numeric = {key: value for key, value in beside.items() if numbers.is_number(str(value))}
    for part in [numeric, *({key: value} for key, value in beside.items())]:
        if _holds_a_record("", part, sizes):
            both = f"the key {' or '.join(map(repr, part)):.80} has numbers that may belong to a node, or to none"
            raise text.at(line, f"{both}: move them into the table, or remove the key")
    for key, value in beside.items():
        if columns.has_word(key, columns.FACTORS) and key in numeric and value != "1":
            raise text.at(line, f"the key {key!r:.40} gives a factor, which gb does not apply: apply it, and remove it")
        if key not in names:
            reading.unused.append(f"the key {key!r:.40}")
    return table
