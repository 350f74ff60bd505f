"""TSPLIB's files, for the symmetric TSP."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from gb.errors import InputError
from gb.exact import Number
from gb.formats import numbers, tables, text
from gb.formats.account import MARK_IT, Account
from gb.formats.distances import TYPES, between
from gb.formats.matrices import LAYOUTS, MAX_INSTANCE_NODES, checked_size, checked_value, from_layout
from gb.formats.text import Rows
from gb.routes.costs import Costs

# Those of the specification, and any other word before a colon.
_KNOWN = "NAME|TYPE|COMMENT|DIMENSION|CAPACITY|EOF|[A-Z_]+_(?:TYPE|FORMAT|SECTION)"
_KEYWORD = re.compile(rf"\s*({_KNOWN}|[A-Z]\w*(?=\s*[:=]))\b\s*[:=]?(.*)", re.I)
_USED = ("NAME", "TYPE", "COMMENT", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE")
_FOR_DRAWING = ("DISPLAY_DATA_TYPE", "DISPLAY_DATA_SECTION", "NODE_COORD_SECTION")


def starts(rows: Iterable[str]) -> bool:
    """Whether these first lines are those of a TSPLIB file. A column named `type` is no keyword."""
    keyword = r"\s*((TYPE|COMMENT|DIMENSION|CAPACITY)\s*[:=]|DIMENSION\s+\d+\s*$|EDGE_WEIGHT_|NODE_COORD_)"
    return any(re.match(keyword, row, re.I) for row in rows)


def _from_coordinates(account: Account, n: int, kind: str, start: int, rows: Rows) -> Costs:
    size = TYPES[kind][0]
    words = [(line, word) for line, row in rows for word in row]
    if len(words) != n * (size + 1):
        line = next((line for line, row in rows if len(row) not in (0, size + 1)), rows[-1][0] if rows else start)
        cause = f"DIMENSION is {n}, and each {kind} node has its number and {size} coordinates"
        raise account.error(line, f"{cause}: that is {n * (size + 1)} values, but the file has {len(words)}")
    places: dict[int, list[Number]] = {}
    for first in range(0, len(words), size + 1):
        with text.located(account.path, words[first][0]):
            node = numbers.whole(words[first][1], "a node's number")
            if node in places or node > n or {0, n} <= {node, *places.keys() & {0, n}}:
                raise InputError(f"node {node} is repeated, or not among 1 to {n}")
            places[node] = [checked_value(word) for _, word in words[first + 1 : first + size + 1]]
    return between(account, start, [places[node] for node in sorted(places)], kind, is_stated=True)


def _setting(key: str, value: str) -> str:
    """A keyword's value, if this reader can work with it."""
    word = next(iter(text.words(value.upper())), "")
    if key == "TYPE" and word != "TSP":
        raise InputError(f"the problem type is {word[:20] or 'missing'}: only the symmetric TSP is supported")
    if key in ("FIXED_EDGES_SECTION", "EDGE_DATA_SECTION", "DEMAND_SECTION", "DEPOT_SECTION"):
        raise InputError(f"{key} makes this another problem than the symmetric TSP on all edges")
    known = {"EDGE_WEIGHT_TYPE": ["EXPLICIT", *TYPES], "EDGE_WEIGHT_FORMAT": ["FUNCTION", *LAYOUTS]}.get(key)
    if known and word not in known:
        raise InputError(f"{key} {word[:20]} is not supported: use one of {', '.join(known)}")
    if key == "DIMENSION":
        return str(checked_size(numbers.whole(word, key)))
    return value.strip() if key in ("NAME", "COMMENT") else word


def _after_the_end(account: Account, lines: Iterator[tuple[int, str]]) -> None:
    rest: list[tuple[int, str]] = []
    with suppress(InputError):  # what follows may be no text at all
        rest.extend(islice(lines, tables.MAX_REMARKS))
    account.pass_over([(line, re.split(r"[\s,;]+", row)) for line, row in rest])
    for line, row in rest[:1]:
        account.advice = f"nothing after EOF is read, so move it before that line, or {MARK_IT}"
        may_matter = re.search(r"\d|:", row)
        account.leave(f"all from line {line} on, which follows EOF", warn_at=line if may_matter else 0)


def read(account: Account, lines: Iterator[tuple[int, str]]) -> tuple[str, Costs]:
    """The instance's name, if it has one, and its costs."""
    settings: dict[str, str] = {}
    sections: dict[str, tuple[int, Rows]] = {}
    rows: Rows | None = None
    room, headers, line = MAX_INSTANCE_NODES * (MAX_INSTANCE_NODES + 10), 0, 1
    for line, row in lines:
        with text.located(account.path, line):
            if match := _KEYWORD.fullmatch(row):
                key, row, rows = match[1].upper(), match[2], None
                if key == "EOF":
                    account.pass_over([(line, text.words(row, room))])
                    break
                value = _setting(key, row)
                if key in sections or (settings.setdefault(key, value) != value and key in _USED and key != "COMMENT"):
                    raise InputError(f"{key} is given twice")
                if key.endswith("_SECTION"):
                    sections[key] = line, (rows := [])
                elif key in _USED:
                    account.use([(line, [match[0]])])
                else:
                    account.leave(f"the keyword {key:.40}", [(line, [match[0]])], 0 if key in _FOR_DRAWING else line)
            if rows is not None:
                rows.append((line, text.words(row, room)))
                room -= max(len(rows[-1][1]), 1)
            elif not match:
                if numbers.count(words := text.words(row, room)) == len(words):
                    raise InputError("these numbers belong to no section")
                lacks_its_colon = re.match(r"[A-Z_]{3,}\b", row)
                account.leave(f"line {line}", warn_at=line if lacks_its_colon else 0)
                account.pass_over([(line, words)])
            headers += rows is None
            if headers > tables.MAX_REMARKS or room <= 0:
                raise tables.too_large(MAX_INSTANCE_NODES)
    _after_the_end(account, lines)
    kind = settings.get("EDGE_WEIGHT_TYPE", "EXPLICIT" if "EDGE_WEIGHT_SECTION" in sections else None)
    section = "EDGE_WEIGHT_SECTION" if kind == "EXPLICIT" else "NODE_COORD_SECTION"
    layout = settings.get("EDGE_WEIGHT_FORMAT")
    present = {"DIMENSION": "DIMENSION" in settings, "EDGE_WEIGHT_TYPE": kind, section: section in sections}
    present["EDGE_WEIGHT_FORMAT"] = kind != "EXPLICIT" or layout in LAYOUTS
    if missing := next((key for key, there in present.items() if not there), None):
        raise account.error(line, f"the file ends without its {missing}")
    for key in sorted(sections.keys() - {section}):
        account.leave(key, sections[key][1], 0 if key in _FOR_DRAWING else sections[key][0])
    account.use(sections[section][1])
    build, variant = (from_layout, layout) if kind == "EXPLICIT" else (_from_coordinates, kind)
    costs = build(account, int(settings["DIMENSION"]), str(variant), *sections[section])
    return settings.get("NAME", ""), costs


def written(name: str, costs: Costs, comment: str = "") -> Iterator[str]:
    """The lines of a TSPLIB file, with the costs scaled to integers."""
    matrix, _ = costs.matrix()
    yield f"NAME: {text.printable(name)}\nTYPE: TSP\nCOMMENT: {text.printable(comment)}\n"
    yield f"DIMENSION: {len(matrix)}\n"
    yield "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
    yield from (" ".join(map(str, row)) + "\n" for row in matrix.tolist())
    yield "EOF\n"
