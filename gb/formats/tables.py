"""The one reader of tables. Each row is the header, a record or a remark, and no remark may look like a record."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from statistics import mode

from gb.errors import InputError, LimitError
from gb.formats import cells, columns, numbers, text
from gb.formats.cells import BLANKS, Row
from gb.formats.columns import is_value
from gb.formats.text import MARK_IT, Line

MAX_REMARKS = 1000  # lines that are no records
MAX_OTHERS = 30  # columns beside a matrix
_NOUNS = "(?:n|nodes|cities|towns|places|points|locations|vertices|size|count|dimension)"
_COUNT = re.compile(rf"(?i)(?:(?:(?:number|no\.?|num)[ _]?(?:of )?)?{_NOUNS}[\s:=]*)?(\d+)(?:\s+{_NOUNS})?[\s:]*")
# An end mark, a note, a footnote or a setting.
REMARK = re.compile(r"(?i)\W*(eof|end)\W*$|\W*(notes?|sources?|exported|generated|created|updated)\b|\*|.*(: |=)")


@dataclass
class Reading:
    """What the user has stated about a file (see `read_instance`), and what its reader has to tell."""

    name: str
    distance: str | None = None
    labels: str | None = None
    closure: bool = False
    decimal: str | None = None
    zero: str | None = None
    has_places: bool = False
    unused: list[str] = field(default_factory=list)  # the parts of the file that cannot change the result
    warning: str = ""


@dataclass
class Table:
    """`names` is empty if there is no header. A table that a program has printed as a value has no `separator`."""

    names: list[str]
    records: list[Row]
    remarks: list[Row] = field(default_factory=list)
    separator: str | None = None
    names_line: int = 0

    def __post_init__(self) -> None:
        self.line = self.records[0].line
        self.width = len(self.names) or mode(len(row.cells) for row in self.records)
        for line, found in self.records:
            if len(found) != self.width:
                others = "the header has" if self.names else "the other rows have"
                raise text.at(
                    line, f"this row has {len(found)} cells, but {others} {self.width}: mend it, or {MARK_IT}"
                )

    def column(self, i: int) -> list[str]:
        return [row.cells[i] for row in self.records]

    def values(self, rows: list[Row], decimal: str | None) -> list[Row]:
        """Some of its cells, without thousands separators."""
        return cells.in_one_style(rows, self.records, self.separator, numbers.MARKS.get(decimal or ""))

    def leave_columns(self, reading: Reading, used: Collection[int]) -> None:
        """Name the other columns as unused, unless one says how to read the numbers beside it."""
        for i in sorted(set(range(self.width)).difference(used)):
            title = f"the column {columns.named(self.names, [i])}"
            if what := columns.qualifier(self.names[i] if self.names else "", self.column(i)):
                advice = "write all numbers in one unit and with their signs, and remove it"
                raise text.at(self.line, f"{title} gives {what}, which gb does not apply: {advice}")
            if any(self.column(i)):
                reading.unused.append(title)

    def leave_remarks(self, reading: Reading, size: int, found: str, *counts: list[int]) -> None:
        """Name the remarks as unused, unless one looks like a record of `size` numbers or announces a wrong count."""
        true = [list(map(str, count)) for count in counts]
        for row in self.remarks:
            said = announced(row) if row.line < self.line else []
            wholes = list(filter(str.isdigit, row.text.split()))
            has_words = " " in row.text and numbers.most_in_a_row(row.text) == 1  # as in `Nodos 5`
            if said in true or (row.line < self.line and has_words and wholes in true and wholes != [str(size)]):
                continue
            if 0 < len(said) < 3:
                raise text.at(row.line, f"this line has only {' and '.join(said):.60}, but the table has {found}")
            if self._looks_like_a_record(row, size):
                both = f"{row.text!r:.60} may be a remark, or a row unlike the one in line {self.line}"
                raise text.at(row.line, f"{both}: write it in that form, or {MARK_IT}")
            reading.unused.append(f"line {row.line}")

    def _looks_like_a_record(self, row: Row, size: int) -> bool:
        """It has most of a record's numbers side by side, or the shape of a record that has lost some."""
        if 2 * numbers.most_in_a_row(row.text) > max(size, 2):
            return True
        is_above = row.line < self.line
        if size > 3 or row.line < self.names_line or REMARK.match(row.text):  # a matrix that lost a row is no square
            return False
        has_names = not all(map(is_value, self.records[0].cells))
        values = [cell for cell in row.cells if cell and is_value(cell)]
        if not values:
            return has_names and len(row.text.split()) <= 3 and (len(row.cells) == self.width or not is_above)
        is_a_title = len(row.cells) < self.width and not (has_names or is_value(row.cells[0]))
        return len(row.cells) <= self.width + 1 and not is_a_title


def announced(row: Row) -> list[str]:
    """The numbers of a line that holds nothing else, or only a count such as `n = 4` or `4 cities`."""
    words = [match[1]] if (match := _COUNT.fullmatch(row.text)) else row.text.split()
    return words if numbers.count(words) == len(words) else []


def picked(rows: Sequence[Row], chosen: Sequence[int]) -> list[Row]:
    return [Row(line, [found[i] for i in chosen]) for line, found in rows]


def limited(rows: Iterable[Row], most_nodes: int, most_rows: int) -> Iterator[Row]:
    """A table with too many nodes is refused before it is read whole."""
    widest = most_nodes + MAX_OTHERS
    for i, row in enumerate(rows):
        if i > most_rows + MAX_REMARKS or (len(row.cells) > widest and numbers.count(row.cells) > widest):
            raise text.at(row.line, LimitError(f"the file holds more than {most_nodes} nodes, which is the limit"))
        yield row


def _aligned(rows: list[Row], separator: str | None) -> list[Row]:
    """Without the empty columns on either side. Between blanks, words are one name if that evens the rows."""
    if separator != BLANKS:
        spans = [row.filled for row in rows if len(row.cells) > 1]  # a title may lack the separator
        start = min((span.start for span in spans), default=0)
        end = max((span.stop for span in spans), default=1)
        return [Row(line, found[start:end] if len(found) > 1 else found) for line, found in rows]
    named = {i: row for i, row in enumerate(rows) if 1 < numbers.count(row.cells) < len(row.cells)}
    widths = {len(row.cells) for row in named.values()}
    joined = {i: Row(line, columns.joined(found)) for i, (line, found) in named.items() if len(widths) > 1}
    is_evener = len({len(row.cells) for row in joined.values()}) < len(widths)
    return [joined.get(i, row) for i, row in enumerate(rows)] if is_evener else rows


def _refuse_other_shapes(rows: list[Row]) -> None:
    """Rows of numbers in different lengths may be a triangle, or two tables."""
    steps = [len(b.cells) - len(a.cells) for a, b in pairwise(rows)]
    if steps in ([1, 1], [-1, -1]) or (len(steps) > 2 and set(steps[1:]) in ({1}, {-1})):  # a count may come first
        raise text.at(rows[0].line, "this is a triangle, not a square: give empty cells for its other half")
    runs = [(width, list(run)) for width, run in groupby(rows, lambda row: len(row.cells))]
    starts = {width: run[0].line for width, run in runs if len(run) > 2 and numbers.count(run[0].cells) > 1}
    if len(starts) > 1:
        which = " and ".join(f"one with {width} columns from line {line} on" for width, line in starts.items())
        raise text.at(max(starts.values()), f"the file holds two tables, {which:.200}: keep only one")


def _span(rows: list[Row]) -> tuple[int, int]:
    """The first and the last record. A record has the commonest width, and more than half of the usual numbers."""
    counts = [numbers.count(row.cells) for row in rows]
    _refuse_other_shapes([row for row, count in zip(rows, counts, strict=True) if count])
    shapes = [(len(row.cells), count) for row, count in zip(rows, counts, strict=True)]
    numeric = [shape for shape in shapes if shape[1]]
    width, usual = mode(reversed(numeric if len(numeric) > 1 else shapes))
    records = [i for i, (own, count) in enumerate(shapes) if own == width and (2 * count > usual or not usual)]
    if records[1:] and width == 3 and _COUNT.fullmatch(rows[records[0]].text):  # `n = 4` has the shape of `A B 4`
        del records[0]
    sizes = [len(row.cells) - row.cells.count("") for row in rows]

    def tip(end: int, step: int) -> int:
        """In a triangle with empty cells, each further row has one cell less."""
        while len(records) > 1 and 0 <= end + step < len(rows) and len(rows[end + step].cells) == width > 2:
            is_next = sizes[end - step] - 1 == sizes[end] == sizes[end + step] + 1
            if not is_next or REMARK.match(rows[end + step].text):
                break
            end += step
        return end

    return tip(records[0], -1), tip(records[-1], 1)


def with_corner(names: list[str], width: int) -> list[str]:
    """R and pandas may leave out the name of the first column."""
    return ["", *names] if names and len(names) == width - 1 else names


def _is_index(column: list[str], separator: str | None) -> bool:
    """Whether a first column is the one that a short header leaves out. Otherwise that may as well be the last."""
    is_printed_index = separator == BLANKS and len(set(column)) == len(column)
    return is_printed_index or columns.counts_up(column) or not columns.holds_values(column)


def _header(rows: list[Row], first: int) -> int | None:
    """Where the header stands. It has known names, or it is the row of words just above the records."""
    record = rows[first].cells
    if not numbers.count(record) and columns.is_header(record) and len(record[0]) > 1:
        return first  # above a list of named edges
    known = [i for i in range(first) if len(rows[i].cells) <= len(record) + 1 and columns.is_header(rows[i].cells)]
    if known:  # the last, but A,B below another header is a damaged edge
        return max(known, key=lambda i: (rows[i].text.upper().split()[:2] != ["A", "B"], i))
    above = rows[first - 1].cells if first else []
    names = list(filter(None, above))
    are_words = len(names) > 1 and not numbers.is_number(names[0]) and not any(map(is_value, names[1:]))
    is_a_setting = bool(re.search(": |=", " ".join(names[:2])))
    return first - 1 if are_words and not is_a_setting and len(record) - len(above) in (0, 1) else None


def classified(rows: list[Row], separator: str | None) -> Table:
    if not rows:
        raise InputError("the table has no cells with anything in them")
    rows = _aligned(rows, separator)
    first, last = _span(rows)
    if (head := _header(rows, first)) is None:
        return Table([], rows[first : last + 1], rows[:first] + rows[last + 1 :], separator)
    names = rows[head].cells
    records = [row for row in rows[head + 1 : last + 1] if row.cells != names]  # joined files repeat their header
    if not records:
        raise text.at(rows[head].line, "the table has a header, but no rows")
    remarks = rows[:head] + rows[last + 1 :]
    if not columns.is_header(names) or _is_index([row.cells[0] for row in records], separator):
        names = with_corner(names, len(rows[first].cells))
    return Table(names, records, remarks, separator, rows[head].line)


def read(lines: Iterator[Line], most_nodes: int, most_rows: int) -> Table:
    """The table in a text. NumPy writes its header in a comment, and a comment may be a row with a name such as #4."""
    comments, lines = text.ahead(lines, text.MAX_IDLE + 1, lambda line: not text.is_comment(line[1]))
    sample, lines = text.ahead(lines, len(comments) + cells.SAMPLE)
    if not any(re.search(r"\d\W+\d", line) for _, line in text.uncommented(sample)):  # each record has such a name
        renamed = ((i, re.sub(r"^#(?=\d+\W+\d)", "no", line)) for i, line in lines)
        sample, lines = text.ahead(renamed, len(sample))
    separator = cells.separator(sample)
    comments = []
    table = classified(list(limited(cells.split(lines, separator, comments), most_nodes, most_rows)), separator)
    usual = min(numbers.count(table.records[-1].cells), 2)
    header_widths = [table.width, table.width - 1] if comments and _is_index(table.column(0), None) else [table.width]
    for line, comment in comments[:MAX_REMARKS]:
        words = cells.words(comment.lstrip("#% ").replace(separator, " "))
        if not table.names and line < table.line and len(words) in header_widths and columns.is_header(words):
            table.names = with_corner(words, table.width)
        elif re.match(r"[#%]\w", comment) and len(words) >= table.width - 1 and numbers.count(words[1:]) >= usual > 0:
            both = f"this may be a comment, or a row whose name starts with {comment[0]}"
            raise text.at(line, f"{both}: quote it, or {MARK_IT}")
    return table
