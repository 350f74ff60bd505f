"""TSPLIB's files, for the symmetric TSP."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from gb.errors import InputError, LimitError
from gb.exact import Number
from gb.formats import cells, columns, distances, numbers, text
from gb.formats.cells import Row
from gb.formats.distances import EUCLIDEAN, TYPES
from gb.formats.matrices import LAYOUTS, MAX_INSTANCE_NODES, checked_size, checked_value, from_layout
from gb.formats.tables import MAX_REMARKS, Reading
from gb.formats.text import MARK_IT, Line
from gb.routes.costs import Costs

# Those of the specification, any other word before a colon, and one in capitals before a number.
_KNOWN = "NAME|TYPE|COMMENT|DIMENSION|CAPACITY|EOF|[A-Z_]+_(?:TYPE|FORMAT|SECTION)"
_KEYWORD = re.compile(rf"\s*({_KNOWN}|[A-Z]\w*(?=\s*[:=])|(?-i:[A-Z_]{{3,}})(?=\s+[.\d]+$))\b\s*[:=]?(.*)", re.I)
_USED = ("NAME", "TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT")
_SECTIONS = ("EDGE_WEIGHT_SECTION", "NODE_COORD_SECTION", "DISPLAY_DATA_SECTION", "TOUR_SECTION")


def is_tsplib(head: Iterable[str]) -> bool:
    """A section or a type of edge weights marks it. NAME, TYPE and the like may as well be a table's title."""
    return any(re.match(r"(?i)\s*([A-Z_]+_SECTION\s*(:|$|\s\d)|EDGE_WEIGHT_(TYPE|FORMAT)\b)", line) for line in head)


def _places(n: int, kind: str, rows: list[Row]) -> list[list[Number]]:
    size = TYPES[kind][0]
    words = [(line, word) for line, row in rows for word in row]
    if len(words) != n * (size + 1):
        line = next((line for line, row in rows if len(row) not in (0, size + 1)), rows[-1].line)
        cause = f"DIMENSION is {n}, and each {kind} node has its number and {size} coordinates"
        raise text.at(line, f"{cause}: that is {n * (size + 1)} values, but the file has {len(words)}")
    places: dict[int, list[Number]] = {}
    for first in range(0, len(words), size + 1):
        (line, name), *coordinates = words[first : first + size + 1]
        with text.located(line):
            node = numbers.whole(name, "a node's number")
            if node in places or node > n or (node in (0, n) and n - node in places):  # they may count from 0
                raise InputError(f"node {node} is repeated, or not among 1 to {n}")
            places[node] = [checked_value(word) for _, word in coordinates]
    return [places[node] for node in sorted(places)]


def _setting(key: str, value: str) -> str:
    """A keyword's value, if this reader can work with it."""
    word = next(iter(cells.words(value.upper())), "")
    if key == "TYPE" and word != "TSP":
        raise InputError(f"the problem type is {word[:20] or 'missing'}: only the symmetric TSP is supported")
    if key.endswith("_SECTION") and key not in _SECTIONS:
        raise InputError(f"{key:.40} makes this another problem than the symmetric TSP on all edges")
    known = {"EDGE_WEIGHT_TYPE": ["EXPLICIT", *TYPES], "EDGE_WEIGHT_FORMAT": ["FUNCTION", *LAYOUTS]}.get(key)
    if known and word not in known:
        raise InputError(f"{key} {word[:20]} is not supported: use one of {', '.join(known)}")
    if key == "DIMENSION":
        return str(checked_size(numbers.whole(word, key)))
    is_known = key in _USED + _SECTIONS or columns.has_word(key, columns.FACTS)
    if not is_known and numbers.is_number(value.strip()):  # such as LKH's SCALE and SALESMEN
        raise InputError(f"{key:.40} is no keyword of TSPLIB, and may change the problem: remove it, or {MARK_IT}")
    return value.strip() if key == "NAME" else word


def _parts(reading: Reading, lines: Iterator[Line]) -> tuple[dict[str, str], dict[str, list[Row]]]:
    """The settings and the sections, up to EOF."""
    settings: dict[str, str] = {}
    sections: dict[str, list[Row]] = {}
    section: list[Row] | None = None
    room = MAX_INSTANCE_NODES * (MAX_INSTANCE_NODES + 10)
    for line, content in lines:
        with text.located(line):
            if match := _KEYWORD.fullmatch(content):
                key = match[1].upper()
                content = match[2]
                if key == "EOF":
                    break
                value = _setting(key, content)
                if key in sections or (key in _USED and settings.setdefault(key, value) != value):
                    raise InputError(f"{key} is given twice")
                section = sections.setdefault(key, []) if key in _SECTIONS else None
                if key not in (*_USED, *_SECTIONS, "COMMENT"):
                    reading.unused.append(f"the keyword {key:.40}")
            words = cells.words(content)
            if section is not None:
                section.append(Row(line, words))
            elif not match and (numbers.count(words) == len(words) or numbers.most_in_a_row(content) > 1):
                raise InputError(f"these numbers belong to no section: {MARK_IT}")
            room -= len(words) + (section is None) * 250
            if room < 0:
                raise LimitError(f"the file holds more than {MAX_INSTANCE_NODES} nodes, which is the limit")
    return settings, sections


def read(reading: Reading, lines: Iterator[Line]) -> tuple[Costs, str]:
    """The costs, and in words what was read."""
    settings, sections = _parts(reading, lines)
    rest: list[Line] = []
    with suppress(InputError):  # what follows EOF may be no text at all
        rest.extend(islice(lines, MAX_REMARKS))
    for line, content in rest:
        if numbers.most_in_a_row(content.replace(",", ", ")) > 1:
            raise text.at(line, f"these numbers follow EOF: move them before that line, or {MARK_IT}")
    kind = settings.get("EDGE_WEIGHT_TYPE", "EXPLICIT" if "EDGE_WEIGHT_SECTION" in sections else "")
    section = "EDGE_WEIGHT_SECTION" if kind == "EXPLICIT" else "NODE_COORD_SECTION"
    layout = settings.get("EDGE_WEIGHT_FORMAT", "")
    present = {"DIMENSION": "DIMENSION" in settings, "EDGE_WEIGHT_TYPE": kind, section: section in sections}
    present["EDGE_WEIGHT_FORMAT"] = kind != "EXPLICIT" or layout in LAYOUTS
    if missing := next((key for key, there in present.items() if not there), None):
        raise InputError(f"this TSPLIB file ends without its {missing}")
    is_unrounded = reading.distance == EUCLIDEAN and kind in ("EUC_2D", "EUC_3D", "CEIL_2D")
    if reading.labels or reading.decimal or reading.zero or not (reading.distance in (None, kind) or is_unrounded):
        raise InputError(f"a TSPLIB file itself says how it is to be read, here as {kind}: drop the option")
    reading.name = settings.get("NAME") or reading.name
    reading.unused += sorted(sections.keys() - {section})
    n = int(settings["DIMENSION"])
    what = f"a TSPLIB instance of {n} nodes"
    if kind == "EXPLICIT":
        return from_layout(reading, n, layout, sections[section]), what
    places = _places(n, kind, sections[section])
    reading.has_places = True
    costs = distances.between(places, reading.distance or kind)
    # The file asks for its rounding, so that is questioned only where distinct places fall together.
    if not reading.distance and any(not cost and places[u] != places[v] for (u, v), cost in costs.items()):
        distances.check_rounding(places, costs, kind, f"--distance {kind} to round them all the same")
    return costs, what


def written(name: str, costs: Costs, comment: str = "") -> Iterator[str]:
    """The lines of a TSPLIB file, with the costs scaled to integers."""
    matrix, _ = costs.matrix()
    yield f"NAME: {text.printable(name)}\nTYPE: TSP\nCOMMENT: {text.printable(comment)}\n"
    yield f"DIMENSION: {len(matrix)}\n"
    yield "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
    yield from (" ".join(map(str, row)) + "\n" for row in matrix.tolist())
    yield "EOF\n"
