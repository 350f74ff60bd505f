"""The square matrix in a table, which labels and other columns may frame."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from gb.formats import columns, numbers, tables, text
from gb.formats.cells import Row
from gb.formats.tables import Table

LABELS = ("none", "top", "left", "both")
_NO_NODES = f"{columns.NAMES} {columns.FACTS} x y lat lon"


class Frame(NamedTuple):
    """One way to see a matrix in a table: its rows are the records, and `chosen` are its columns."""

    table: Table
    chosen: Sequence[int]
    labels: list[str]  # the names along the top, if a column repeats them

    @property
    def rows(self) -> list[Row]:
        return tables.picked(self.table.records, self.chosen)

    @property
    def diagonal(self) -> list[str]:
        return [_entry(row.cells[i]) for row, i in zip(self.table.records, self.chosen, strict=True)]

    @property
    def is_even(self) -> bool:
        """Whether the diagonal holds one thing throughout. That shows where a matrix stands among other numbers."""
        return len(set(self.diagonal)) == 1 or set(self.diagonal) <= {"0", "", "-"}


def _entry(cell: str) -> str:
    """A cell of the diagonal, with 0 for each way to write zero or no value."""
    is_nothing = re.fullmatch(r"[-+]?[.,]?0[0.,]*([eE][-+]?\d+)?", cell) or columns.NO_VALUE.fullmatch(cell)
    return "0" if is_nothing else columns.same(cell)


def _label(cell: str) -> str:
    return columns.same(re.sub(r"^[VvXx](?=\d+$)", "", cell))  # R names the columns V1 or X1, and the rows 1


def _are_labels(cells: list[str]) -> bool:
    labels = set(map(columns.same, cells))
    return len(labels) == len(cells) and all(label.isdigit() or not columns.is_value(label) for label in labels)


def _fit_as_distances(labels: list[str], frame: Frame) -> bool:
    """Whether these could be one more node's distances, by the triangle inequality. It only raises doubts."""
    rows = frame.rows
    triangles = ((labels[i], labels[j], rows[i].cells[j]) for i, j in combinations(range(len(labels)), 2))
    sides = (sorted(map(numbers.number, each)) for each in triangles if all(map(numbers.PLAIN.fullmatch, each)))
    return numbers.count(labels) == len(labels) and all(a + b >= c for a, b, c in sides)


def _may_be_a_node(frame: Frame, i: int) -> bool:
    """Whether a column outside the matrix may hold the distances to a node that has lost its row."""
    cells = frame.table.column(i)
    names = frame.table.names
    if not columns.holds_values(cells) or cells == frame.labels or set(cells) == {"-"}:  # the last are bullets
        return False
    name = names[i] if names else ""
    if columns.has_word(name, _NO_NODES):
        return False
    fit = _fit_as_distances(cells, frame)
    if name.islower() and not any(names[j].islower() for j in frame.chosen) and not fit:  # such as height beside towns
        return False
    are_labels = columns.counts_up(cells) or (not name and _are_labels(cells) and not fit)
    return not (i < min(frame.chosen) and are_labels and frame.is_even)


def _candidates(table: Table) -> list[Frame]:
    """If a column repeats names of the header, they choose the columns, in any order. Else any run of columns may."""
    n = len(table.records)
    if not 3 <= n <= table.width:
        return []
    place = {_label(name): i for i, name in enumerate(table.names) if name}
    for j in range(table.width):
        if all(_label(row.cells[j]) in place for row in table.records):
            chosen = [place[_label(name)] for name in table.column(j)]
            if len(set(chosen) - {j}) == n:
                return [Frame(table, chosen, table.column(j))]
    frames = []
    for start in range(table.width - n + 1):
        sides = table.column(start)[1:], table.column(start + n - 1)[:-1]  # without the diagonal
        if all(columns.holds_values(side) or not any(side) for side in sides):
            frames.append(Frame(table, range(start, start + n), []))
    return frames


def _frames(table: Table, has_left: bool | None = None) -> list[Frame]:
    """The candidates that leave no node out. The user may have stated whether labels stand on the left."""
    frames = []
    for frame in _candidates(table):
        outside = set(range(min(frame.chosen) if has_left else 0, table.width)).difference(frame.chosen)
        if has_left in (None, 0 not in frame.chosen) and not any(_may_be_a_node(frame, i) for i in outside):
            frames.append(frame)
    return frames


def _by_corner(whole: Frame, inner: Frame) -> list[Frame]:
    """A symmetric matrix has the same numbers along its top and its left, as labels do. The corner tells them apart."""
    corner = whole.diagonal[0]
    labels = [inner.table.names[i] for i in inner.chosen]
    are_sorted = labels == sorted(labels, key=columns.in_order)
    are_whole = all(map(str.isdigit, labels))
    values = [cell for row in inner.rows for cell in row.cells if cell[-1:].isdigit()]
    # Among decimals, pandas writes a distance 7 as 7.0 and a label 7 as 7.
    is_by_pandas = are_whole and all("." in cell for cell in values) and any(cell.endswith(".0") for cell in values)
    if corner not in inner.diagonal and not numbers.is_number(corner):  # labels, or a diagonal with a damaged cell
        is_plain = are_sorted or is_by_pandas or columns.has_word(corner, columns.NAMES)
        return [inner] if is_plain or not _fit_as_distances(labels, inner) else [whole, inner]
    if not (inner.labels and _are_labels(labels)) or not (corner or are_whole):
        return [whole]
    if not corner:  # the diagonal is empty too
        is_a_triangle = 2 * len(values) < len(labels) ** 2
        return [inner] if is_by_pandas or is_a_triangle else [whole, inner]
    is_a_count = corner != "0" and inner.is_even and not whole.is_even
    are_ids = are_sorted and len(labels) > 3 and not _fit_as_distances(labels, inner)
    return [whole, inner] if is_a_count or are_ids or columns.counts_up(labels, (0, 1)) else [whole]


def _trimmed(table: Table) -> Table:
    """Without rows of totals, and with the row above the records, which may lack the corner.

    If that row holds numbers, it becomes the first record, since only `readings` can tell labels from distances.
    """
    records = table.records
    remarks = table.remarks
    while len(records) > 3 and columns.TOTAL.fullmatch(records[-1].cells[0]) and _entry(records[-1].cells[-1]) != "0":
        records = records[:-1]
    above = max((row for row in remarks if row.line < table.line), default=Row(0, []))
    if table.names or table.width - len(above.cells) not in (0, 1) or sum(map(bool, above.cells)) < 3:
        return replace(table, records=records)
    others = [row for row in remarks if row is not above]
    top = tables.with_corner(above.cells, table.width)
    if 2 * numbers.count(top) > len(top):
        return Table([], [Row(above.line, top), *records], others, table.separator)
    return Table(top, records, others, table.separator)


def readings(table: Table, labels: str | None = None) -> list[Frame]:
    """The sensible ways to read a table as a matrix, given where the user says that its labels stand."""
    if not 3 <= len(table.records) <= table.width + tables.MAX_OTHERS:
        return []
    table = _trimmed(table)
    headed = replace(table, names=table.records[0].cells, records=table.records[1:])
    if labels:
        has_top, has_left = labels in ("top", "both"), labels in ("left", "both")
        return _frames(headed if has_top and not table.names else table, has_left)[:1]
    frames = _frames(table)
    even = [frame for frame in frames if frame.is_even]
    if table.names and (even or any(frame.labels for frame in frames)):
        return even or frames
    for inner in _frames(headed):
        top = [headed.names[i] for i in inner.chosen]
        are_labels = inner.labels or (inner.is_even and _are_labels(top))
        # The row and the column that frame it may be the first ones of a larger matrix.
        wholes = [frame for frame in frames if sorted(inner.chosen) == list(frame.chosen[1:])]
        if are_labels and (wholes or (inner.labels and not even)):
            left = next((i for i in range(table.width) if headed.column(i) == inner.labels), inner.chosen[0] - 1)
            return _by_corner(Frame(table, [left, *sorted(inner.chosen)], []), inner)
        is_no_node = 0 in inner.chosen or columns.counts_up(top) or not _fit_as_distances(top, inner)
        if are_labels and not inner.labels and is_no_node:
            even.append(inner)
    return even or frames[:1]


def is_matrix(table: Table) -> bool:
    """Whether it is plainly one. A few rows of edges or places may have an even diagonal too, but no symmetry."""
    return any(
        frame.is_even and (frame.labels or len(frame.chosen) > 4 or is_symmetric(frame.rows))
        for frame in readings(table)
    )


def is_symmetric(rows: list[Row]) -> bool:
    words = [tuple(row.cells) for row in rows]
    return words == list(zip(*words, strict=True))


def _doubt(table: Table) -> str:
    """Both readings of a column that stands beside a square, or nothing if there is no such column."""
    for frame in _candidates(table):
        for i in range(table.width) if frame.is_even else ():
            if i not in frame.chosen and _may_be_a_node(frame, i):
                is_left = i < min(frame.chosen)
                other, remedy = ("labels", "give --labels left") if is_left else ("other data", "remove the column")
                both = f"may hold {other}, or the distances to a node that has lost its row"
                return f". The column {columns.named(table.names, [i])} {both}: {remedy}, or add that row"
    return ""


def found_in(table: Table, labels: str | None = None, is_point: bool = False) -> Frame:
    """The one reading of the table. A point's values are at most 1, so numbers that may be labels are labels."""
    frames = readings(table, labels)
    if len(frames) > 1 and not is_point:
        n = len(frames[-1].chosen)
        both = f"this may be {n} nodes with labels along the top and the left, or {n + 1} nodes with none"
        raise text.at(table.line, f"{both}: say which, with --labels both or --labels none")
    if frames:
        return frames[-1]
    for line, cells in table.remarks:
        if 2 * numbers.count(cells) > table.width:
            raise text.at(line, f"this row has {len(cells)} cells, but the other rows have {table.width}")
    size = sum(columns.holds_values(table.column(i)) for i in range(table.width))
    cause = f"the table is not square: it has {len(table.records)} rows of {size} values"
    advice = f", with --labels {labels}" if labels else _doubt(_trimmed(table))
    raise text.at(table.records[-1].line, cause + advice)
