"""The one reader of tables, for matrices, coordinates and lists. Each line is a record, the header or a remark."""

import json
import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from itertools import groupby, pairwise
from statistics import mode
from typing import Any, NamedTuple

from gb.errors import InputError, LimitError
from gb.formats import columns, numbers, text
from gb.formats.columns import is_value
from gb.formats.text import Account, Lines, Rows

MAX_REMARKS = 1000  # lines that are no data
MARK_IT = "if it is a remark, start it with # and a blank"
_REMARK = re.compile(r"(?i)\W*(eof|end)\W*$|\W*(notes?|sources?|exported|generated|created|updated)\b|\*|[^,;|]*(: |=)")
_MATRIX_KEYS = ("distance_matrix", "distances", "matrix", "dist", "costs", "weights", "data", "x")
_NOUNS = "(?:n|nodes|cities|towns|places|points|locations|vertices|size|count|dimension)"
_COUNT = re.compile(
    rf"(?i)(?:(?:(?:number|no\.?|num)[ _]?(?:of )?)?{_NOUNS}[\s:=,;]*)?(\d{{1,9}})(?:\s+{_NOUNS})?[\s,;:]*"
)


class Table(NamedTuple):
    """`names` is empty if there is no header. `above` has the lines before it, which may announce a count."""

    names: list[str]
    rows: Rows
    above: Rows
    delimiter: str | None  # None stands for blanks
    doubts: Sequence[tuple[int, str]] = ()  # lines that may be damaged records

    def column(self, i: int) -> list[str]:
        return [cells[i] for _, cells in self.rows if i < len(cells)]

    @property
    def width(self) -> int:
        return len(self.names) or mode(len(cells) for _, cells in reversed(self.rows))

    def check(self, account: Account) -> None:
        """Records must be of one width. A matrix has its own check, as its header may be numbers."""
        for line, doubt in self.doubts:
            raise account.error(line, f"{doubt} {MARK_IT}")
        for line, cells in (row for row in self.rows if len(row[1]) != self.width):
            expected = f"the {'header has' if self.names else 'others have'} {self.width}"
            hint = f"; {MARK_IT}" * (not numbers.count(cells))
            raise account.error(line, f"this row has {len(cells)} values, but {expected}{hint}")

    def values(self, account: Account, chosen: list[int]) -> Rows:
        """These columns of each record, in the file's style of numbers."""
        picked = [(line, [cells[i] for i in chosen]) for line, cells in self.rows]
        return numbers.in_one_style(account, picked, self.rows, self.delimiter)

    def leave(self, account: Account, used: Collection[int]) -> None:
        """Name the other columns. Any but labels and known facts may hold signs, units or a third axis."""
        for i in sorted(set(range(self.width)).difference(used)):
            if cells := list(filter(None, self.column(i))):
                is_label = columns.counts_up(cells) or not (columns.holds_values(cells) or len(set(cells)) < len(cells))
                is_harmless = is_label or (self.names and columns.has_word(self.names[i], columns.HARMLESS))
                account.leave(f"the column {columns.named(self.names, [i])}", self.rows[0][0] * (not is_harmless))


def too_large(most: int) -> LimitError:
    return LimitError(f"the file holds more than {most} nodes, which is the limit")


def held(path: str, lines: Iterable[tuple[int, str]], most_lines: int, most: int) -> Lines:
    """All lines of a file with `most` nodes at most. A larger one is refused before it is read whole."""
    listed, size = [], 0
    for line, row in lines:
        listed.append((line, row))
        if len(listed) > most_lines + MAX_REMARKS or (size := size + len(row)) > 100 * most**2:
            raise text.at(path, line, too_large(most))
    return listed


def announced(row: str) -> int | None:
    """The number of nodes, if that is all that a line says: `4`, `n = 4` or `4 cities`."""
    return int(match[1]) if (match := _COUNT.fullmatch(row.strip())) else None


def check_above(account: Account, above: Rows, found: str, *counts: list[int]) -> bool:
    """A line above the records must be words, or announce one of these counts. Returns whether one has two numbers."""
    has_pair = False
    for line, words in ((line, " ".join(cells).split()) for line, cells in above):
        said = words if (count := announced(" ".join(words))) is None else [str(count)]
        if numbers.count(said) < len(said):
            account.leave(f"line {line}")
        elif said not in [list(map(str, each)) for each in counts]:
            raise account.error(line, f"this line announces {' and '.join(said):.60}, but the file has {found}")
        has_pair |= numbers.count(said) == len(said) == 2
    return has_pair


def is_total(cell: str) -> bool:
    return re.fullmatch(r"(grand |sub)?(totals?|sum|all|mean|average)\W*", cell.lower()) is not None


def is_json(row: str) -> bool:
    """Whether a file that starts with this line is one JSON value with lists in it."""
    return row.lstrip().startswith("{") or re.match(r"\s*\[\s*($|[\[{])", row) is not None


def loaded(path: str, lines: Lines, most: int) -> Any:
    """The JSON, with its numbers as they are written. None for lists as Python or NumPy prints them."""
    if sum(row.count(",") + 1 for _, row in lines) > 2 * (most + 10) ** 2:
        raise text.at(path, lines[-1][0], too_large(most))
    try:
        return json.loads("\n".join(row for _, row in lines), parse_int=str, parse_float=str, parse_constant=str)
    except (json.JSONDecodeError, RecursionError) as error:
        if re.fullmatch(r"\s*\[[^{}]*\][\s,]*\]\s*", "".join(row for _, row in lines)):
            return None
        cause = f"the JSON is damaged or cut off: {getattr(error, 'msg', 'it is too deep')}"
        raise text.at(path, lines[getattr(error, "lineno", 1) - 1][0], cause) from None


def _cell(value: Any) -> str:
    if isinstance(value, list | dict):
        raise InputError("the JSON is nested too deeply for a table")
    return "null" if value is None else unicodedata.normalize("NFC", str(value))


def _json_rows(account: Account, line: int, data: Any) -> list[list[Any]]:
    """The names of the columns, which may be none, and then the rows."""
    if isinstance(data, dict) and data and all(isinstance(row, dict) for row in data.values()):
        return [["", *data], *([name, *(row.get(other) for other in data)] for name, row in data.items())]
    if isinstance(data, dict):
        lists = [key for key, v in data.items() if isinstance(v, list) and v and isinstance(v[0], list | dict)]
        named = [key for key in lists if key.lower() in _MATRIX_KEYS] or lists
        if len(named) != 1:
            raise InputError(f"the JSON must hold one list of lists, but it has {', '.join(named[:5]) or 'none'}")
        for key in (key for key in data if key != named[0] and key != "type"):
            may_matter = numbers.is_number(str(data[key])[:99]) and not columns.has_word(key, columns.HARMLESS)
            account.leave(f"the key {key!r:.40}", line * may_matter)
        names, *rows = _json_rows(account, line, data[named[0]])
        is_geojson = data.get("type") in ("MultiPoint", "LineString")
        return [["longitude", "latitude", "altitude"][: len(rows[0])] if is_geojson else names, *rows]
    if isinstance(data, list) and data and all(isinstance(row, dict) for row in data):
        names = list(dict.fromkeys(name for row in data for name in row))[: len(data[0]) + MAX_REMARKS]
        return [names, *([row.get(name) for name in names] for row in data)]
    if not (isinstance(data, list) and data and all(isinstance(row, list) for row in data)):
        raise InputError("the JSON must be a list of lists, or an object that holds one")
    return [[], *data]


def from_json(account: Account, line: int, data: Any) -> Table:
    with text.located(account.path, line):
        names, *rows = (list(map(_cell, row)) for row in _json_rows(account, line, data))
    if not names and len(rows) > 1 and rows[0][1:] and not any(map(is_value, rows[0][1:])):
        names, *rows = rows
    return Table(names, [(line, cells) for cells in rows], [], ",")


def _delimiter(lines: Lines) -> str | None:
    """The one that the last lines of data have. None for blanks, also where commas are decimal ones or mixed in."""
    rows = [re.sub(r'"[^"]*"', "0", row[:9999]) for _, row in lines[-200:]]
    data = [row for row in rows if numbers.count(re.split(r"[\s,;|]+", row, maxsplit=100)) > 1][-50:] or rows[-50:]
    delimiter = next((mark for mark in text.DELIMITERS if 2 * sum(mark in row for row in data) > len(data)), None)
    is_spaced = any(re.search(r"\d,\d\S*\s+[-+.]?\d|[\[(]", row) for row in data[:3])
    return None if delimiter == "," and is_spaced and not re.search("[A-Za-z]{2}", data[-1]) else delimiter


def _cells(row: str, delimiter: str | None, most: int) -> list[str]:
    """Where blanks separate the cells, a quoted name is one word."""
    if delimiter:
        return text.cells(row.strip("|"), delimiter)
    return text.words(re.sub(r'"[^"\d,]*[A-Za-z][^"]*"', lambda name: "_".join(text.words(name[0])), row), 20 * most)


def _split(path: str, lines: Lines, delimiter: str | None, most: int) -> Rows:
    """Each line's cells, without the empty columns that a spreadsheet leaves on either side."""
    rows, room = [], 6 * (most + 10) ** 2
    for line, row in lines:
        with text.located(path, line):
            rows.append((line, _cells(row, delimiter, most)))
            if (room := room - len(rows[-1][1])) < 0:
                raise too_large(most)
    used = {j for _, cells in rows for j, cell in enumerate(cells) if cell} or {0}
    columns_used = slice(min(used), max(used) + 1)
    if not delimiter and len({len(cells) for _, cells in rows if 1 < numbers.count(cells) < len(cells)}) > 1:
        return [(line, _joined(cells) if numbers.count(cells) > 1 else cells) for line, cells in rows]
    return [(line, cells[columns_used]) for line, cells in rows]


def _joined(cells: list[str]) -> list[str]:
    """Words in a row are one name."""
    return [cell for is_data, run in groupby(cells, is_value) for cell in (run if is_data else [" ".join(run)])]


def _is_record(cells: list[str], model: list[str]) -> bool:
    """It is as wide as the model and has over half its numbers, or it has them all after some more words."""
    own, usual = numbers.count(cells), numbers.count(model)
    if len(cells) == len(model):
        return 2 * own > usual or not usual
    return len(cells) > len(model) and own == usual == numbers.count(cells[-own:]) > 2


def _is_remark(row: str, cells: list[str], model: list[str]) -> bool:
    """Whether a line outside the records is clearly none of them, not even a damaged one."""
    filled = list(filter(None, cells))
    if _REMARK.match(row) and not _is_record(cells, model):
        return True
    if any(map(is_value, filled)):
        return len(cells) > len(model) + 1 and not any(is_value(a) and is_value(b) for a, b in pairwise(filled))
    return all(map(is_value, model)) or (len(cells) != len(model) and len(row.split()) > 3)


def _model(rows: Rows) -> list[str]:
    """A row of the commonest shape among those with numbers. Only a list of named edges has none."""
    last = [cells for _, cells in rows[:-500:-1]]
    if len(numeric := list(filter(numbers.count, last))) > 1:
        last = numeric
    shapes = [(len(cells), numbers.count(cells)) for cells in last]
    return last[shapes.index(mode(shapes))]


def _header(rows: Rows, first: int, width: int) -> int | None:
    """The line with known names, or else the words just above the first record."""
    known = (i for i, (_, cells) in enumerate(rows[:first]) if columns.is_header(cells) and len(cells) <= width + 1)
    cells = rows[first - 1][1] if first else []
    is_named = len(cells) >= max(width - 1, 2) and all(cells[1:]) and not any(map(is_value, cells[1:]))
    return next(known, first - 1 if is_named and len(cells) <= width and not numbers.is_number(cells[0]) else None)


def read(account: Account, lines: Lines, most: int) -> Table:
    """`lines` has the comments too: a header or a count may stand in one, and a name may start with #."""
    data = list(text.uncommented(lines))
    if is_json(data[0][1]):
        if (found := loaded(account.path, data, most)) is not None:
            return from_json(account, data[0][0], found)
        data = [(line, part) for line, row in data for part in row.split("]") if part.strip("[, ")] or data
    hashed = [(line, row) for line, row in lines if text.is_comment(row) and re.match(r"#\w.*\W\d.*\W\d", row[:999])]
    if not any(re.search(r"\d\W+\d", row) for _, row in data):  # each record has a name such as #4
        data, hashed = sorted(data + hashed), []
    rows = _split(account.path, data, delimiter := _delimiter(data), most)
    model, end = _model(rows), len(rows)
    first = next(i for i, (_, cells) in enumerate(rows) if _is_record(cells, model))
    if not numbers.count(model) and columns.is_header(cells := rows[first][1]) and len(cells[0]) > 1:
        first = min(first + 1, end - 1)  # among named edges, the header is words too
    head = _header(rows, first, len(model))
    names, above, start = ([], rows[:first], first) if head is None else (rows[head][1], rows[:head], head + 1)
    while end > start + 1 and _is_remark(data[end - 1][1], rows[end - 1][1], model):
        account.leave(f"line {rows[end := end - 1][0]}")
    doubts = [
        (line, "this may be a row whose name starts with #, or a comment: quote it, or")
        for line, cells in _split(account.path, hashed, delimiter, most)
        if len(cells) == len(model) or delimiter or cells[0][1].isdigit()
    ]
    for (line, row), (_, cells) in zip(data, above if head is None else [], strict=False):
        is_clear = announced(row) is not None or numbers.count(cells) == len(cells) or _is_remark(row, cells, model)
        if not is_clear and (any(map(is_value, cells)) or len(cells) == len(model)):
            doubts.append((line, "this may be a title, or a row that lacks values:"))
    for line, row in ((i, row.lstrip("# ")[:999]) for i, row in lines if i < rows[start][0] and text.is_comment(row)):
        cells = text.words(row)
        if not names and len(model) - len(cells) in (0, 1) and columns.is_header(cells):
            names = cells  # as NumPy writes a header
        elif not row.isdigit() and announced(row) is not None:
            above.append((line, [row]))
    body = [(line, cells) for line, cells in rows[start:end] if cells != names] or rows[-1:]  # joined files repeat it
    return Table([""] * (len(names) == len(model) - 1) + names, body, above, delimiter, doubts)  # R has no corner
