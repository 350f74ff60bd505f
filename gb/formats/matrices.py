"""Distance matrices: TSPLIB's explicit layouts, and plain squares of numbers."""

import re
from collections.abc import Callable, Iterable
from math import lcm

from gb.errors import InputError, LimitError
from gb.exact import Number
from gb.formats import text
from gb.polytope.weights import Edge, edge, unchecked
from gb.routes.costs import Costs

MAX_NODES = 500
MAX_VALUE = 10**30
MAX_HEADER = 1000  # lines that are no data
TOO_LARGE = f"the file holds more than an instance of {MAX_NODES} nodes, which is the limit"

# Which cells (i, j) a layout lists, by rows. One triangle by columns is the other by rows.
LAYOUTS: dict[str, Callable[[int, int], bool]] = {
    "FULL_MATRIX": lambda i, j: True,
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda i, j: i < j),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda i, j: i > j),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda i, j: i <= j),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda i, j: i >= j),
}
Rows = list[tuple[int, list[str]]]


def checked_size(n: int) -> int:
    if n > MAX_NODES:
        raise LimitError(f"{n} nodes are past the limit of {MAX_NODES}")
    if n < 3:
        raise InputError(f"an instance has at least 3 nodes, not {n}")
    return n


def checked_value(word: str) -> Number:
    value = text.number(word)
    if not -MAX_VALUE <= value <= MAX_VALUE or value.denominator > MAX_VALUE:
        raise LimitError(f"{word[:40]} has more than 30 digits before or after the point, which is the limit")
    return value


def from_layout(path: str, n: int, layout: str, start: int, rows: Rows) -> Costs:
    listed = [(i, j) for i in range(n) for j in range(n) if LAYOUTS[layout](i, j)]
    words = [(line, word) for line, row in rows for word in row]
    if len(words) != len(listed):
        line = words[min(len(words) - 1, len(listed))][0] if words else start
        raise text.at(path, line, f"{layout} for {n} nodes has {len(listed)} values, but the file has {len(words)}")
    costs: dict[Edge, Number] = {}
    unit = 1
    for (i, j), (line, word) in zip(listed, words, strict=True):
        if i != j:
            with text.located(path, line):
                value = checked_value(word)
                if value < 0:
                    raise InputError(f"the distance {word} is negative")
                if (back := costs.setdefault(edge(i, j), value)) != value:
                    raise InputError(
                        f"the matrix is asymmetric: row {i + 1}, column {j + 1} has {word}, its mirror {back}"
                    )
                if (unit := lcm(unit, value.denominator)) > MAX_VALUE**2:
                    raise LimitError("the distances' common denominator has more than 60 digits, which is the limit")
    return unchecked(Costs, n, costs)


def _by_names(path: str, titles: list[str], lines: list[tuple[int, str]]) -> Rows | None:
    """If one column repeats names of the header, the distances between those names, whatever else there is."""
    for delimiter, names in text.headed(lines[0][1], titles):
        table = []
        for line, row in lines:
            with text.located(path, line):
                table.append([*text.cells(row, delimiter), *[""] * len(names)][: len(names)])
        for labels in zip(*table, strict=True):
            columns = [names.index(label.lower()) for label in labels if label and label.lower() in names]
            if len(set(columns)) == len(table):
                return [(line, [row[i] for i in columns]) for (line, _), row in zip(lines, table, strict=True)]
    return None


def _by_position(path: str, lines: list[tuple[int, str]]) -> Rows:
    """Each row's last values: as many as there are rows, after any names."""
    rows: Rows = []
    for line, row in lines:
        with text.located(path, line):
            words = text.words(row, MAX_NODES + 20)
        names = next((i for i, word in enumerate(words) if text.is_number(word)), len(words))
        rows.append((line, words[min(names, max(len(words) - len(lines), 0)) :]))
    size = len(rows) - 1
    if rows[0][1] in ([str(i + base) for i in range(size)] for base in (0, 1)):  # numbers as names, as pandas writes
        rows = [(line, words[1:] if len(words) == size + 1 else words) for line, words in rows[1:]]
    for line, words in rows:
        if len(words) != len(rows):
            raise text.at(path, line, f"the matrix has {len(rows)} rows, but this one has {len(words)} values")
    return rows


def read_square(path: str, lines: Iterable[tuple[int, str]]) -> Costs:
    """A square of numbers. Titles, a line with n, and names along the top and the left may frame it."""
    titles: list[str] = []
    body: list[tuple[int, str]] = []
    line = 1
    for line, row in lines:
        with text.located(path, line):
            words = text.words(row, 20 * MAX_NODES)
            numbers = "".join("1" if text.is_number(word) else "0" for word in words[:100])
            if body or "111" in numbers:  # a row has three numbers side by side
                body.append((line, row))
            else:
                titles.append(row)
            if len(body) > MAX_NODES + 1 or len(titles) > MAX_HEADER or (body and len(row) > 50 * MAX_NODES):
                raise LimitError(TOO_LARGE)
    if not body:
        raise text.at(path, line, "this is neither a TSPLIB file nor a distance matrix")
    rows = _by_names(path, titles[-3:], body) or _by_position(path, body)
    commas = [(at, word) for at, words in rows for word in words if "," in word]
    if commas and all(re.fullmatch(r"[1-9]\d{0,2},\d{3}", word) for _, word in commas):
        raise text.at(path, commas[0][0], f"{commas[0][1]} may be thousands or a decimal: write it without the comma")
    with text.located(path, line):
        n = checked_size(len(rows))
    return from_layout(path, n, "FULL_MATRIX", line, rows)
