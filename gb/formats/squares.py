"""The square matrix in a table, which names or numbers may frame along the top and the left."""

import re
from itertools import combinations, pairwise

from gb.errors import InputError
from gb.exact import Number, magnitude
from gb.formats import text
from gb.formats.matrices import Remark, Rows

LABELS = ("none", "top", "left", "both")
_NO_VALUE = {"na", "n/a", "nan", "null", "none", "inf", "infinity"}
_BLANK = {"", "-", "x", *_NO_VALUE}  # what people put on a diagonal
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([,' ]\d{3})+(\.\d+)?|[1-9]\d{0,2}(\.\d{3})+,\d+|[1-9]\d{0,2}(\.\d{3}){2,}")


def _same(name: str) -> str:
    """A label without what R and pandas add to it: V1, X1 and 1.0 are all 1."""
    return re.sub(r"^[vx](?=\d+$)|(?<=\d)\.0$", "", name.lower().replace(" ", "_"))


def _is_zero(cell: str) -> bool:
    return cell.lower() in _BLANK or (
        text.is_number(cell) and len(cell) < 100 and not cell.lower().split("e")[0].strip("+-0.,")
    )


def _named_columns(rows: Rows) -> tuple[list[str], int, list[int]] | None:
    """The header, the column that repeats its names, and the place of each of them in the header."""
    (_, head), body = rows[0], [cells for _, cells in rows[1:]]
    width = max(map(len, body), default=0)
    names = [""] * (width - len(head) == 1) + head  # R leaves out the corner
    for j in range(min(len(names), width)) if len(body) >= 3 else ():
        place = {_same(name): i for i, name in enumerate(names) if name and i != j}
        columns = [place.get(_same(cells[j]), -1) if j < len(cells) else -1 for cells in body]
        if len(set(columns) - {-1}) < len(body):
            continue
        is_whole = all(
            len(cells) + (own == max(columns)) > max(columns) for own, cells in zip(columns, body, strict=True)
        )
        # A number that no row repeats shows that the first row is data, or that a row is lost.
        if is_whole and not any(text.is_number(name) for i, name in enumerate(names) if i > j and i not in columns):
            return names, j, columns
    return None


def by_names(rows: Rows, remark: Remark = lambda why: None) -> Rows | None:
    """If a column repeats names of the header: the distances between those names, in whatever order they stand."""
    if not (found := _named_columns(rows)):
        return None
    names, labels, columns = found
    table = [(line, [*cells, *[""] * len(names)]) for line, cells in rows[1:]]
    for i in sorted(set(range(labels + 1, len(names))) - set(columns)):
        if all(text.is_number(cells[i]) for _, cells in table) and any(c[i] != c[labels] for _, c in table):
            remark(f"the column {names[i]!r:.40} has no row of that name, and is left out")
    return [(line, [cells[i] for i in columns]) for line, cells in table]


def _by_position(rows: Rows, top: bool, left: bool) -> Rows | None:
    """The last cells of each row, as many as there are rows. Before them stands one number, or else words."""
    body = rows[top:]
    if len(body) < 3 or any(len(cells) < len(body) for _, cells in body):
        return None
    before = [cells[: -len(body)] for _, cells in body]
    numbered = {bool(cells) and text.is_number(cells[0]) for cells in before}
    if (
        any(before) != left
        or (len(numbered) > 1 and set(map(len, before)) != {1})
        or any(text.is_number(cell) for cells in before for cell in cells[1:])
    ):
        return None
    return [(line, cells[-len(body) :]) for line, cells in body]


def _has_zero_diagonal(square: Rows) -> bool:
    return all(_is_zero(cells[i]) for i, (_, cells) in enumerate(square))


def _is_numeric(cells: list[str]) -> bool:
    """Whether a row is numbers, but for its first cell and perhaps a slip."""
    return 2 * sum(map(text.is_number, cells[1:])) >= len(cells)


def _is_no_node(labels: list[Number], inner: Rows) -> bool:
    """Whether these numbers, read as one more node's distances, would break the triangle inequality."""
    for (i, a), (j, b) in combinations(enumerate(labels), 2):
        if text.is_number(cell := inner[i][1][j]) and not magnitude(a - b) <= text.number(cell) <= a + b:
            return True
    return False


def _labels_or_node(whole: Rows, inner: Rows, remark: Remark) -> Rows:
    """The same numbers stand along the top and the left. They are labels, or the distances from one more node."""
    corner, *top = whole[0][1]
    diagonal = {cells[i] for i, (_, cells) in enumerate(inner)}
    is_name = not (text.is_number(corner) or corner in diagonal or corner.lower() in _NO_VALUE)
    if is_name and (len(diagonal) == 1 or _has_zero_diagonal(inner)):
        return inner
    labels = [text.number(cell) for cell in top if text.is_number(cell)]
    if not is_name and (len(labels) < len(top) or any(label.denominator > 1 for label in labels)):
        return whole
    both = f"{len(inner)} nodes with labels along the top and the left, or {len(whole)} nodes with none"
    if corner in diagonal or (text.is_number(corner) and _is_zero(corner) and _has_zero_diagonal(inner)):
        # Each symmetric matrix looks like this. Only numbers that look like labels raise a doubt.
        counted = labels[0] in (0, 1) and all(b == a + 1 for a, b in pairwise(labels))
        if labels != sorted(labels) or not (counted or _is_no_node(labels, inner)):
            return whole
        if (labels[0] or not counted) and (len(inner) == 3 or not _is_no_node(labels, inner)):
            remark(f"this may be {both}: it is read as {len(whole)} nodes, and --labels both reads the other")
            return whole
    raise InputError(f"this may be {both}: say which, with --labels both or --labels none")


def _choose(rows: Rows, remark: Remark) -> Rows | None:
    """The one reading that the data allows."""
    named, whole = by_names(rows, remark), _by_position(rows, False, False) or _by_position(rows, False, True)
    if whole and not (_is_numeric(whole[0][1]) and _is_numeric([cells[0] for _, cells in whole])):
        whole = None
    if named and whole:
        return _labels_or_node(whole, named, remark)
    if named:
        return named
    inner = _by_position(rows, True, True)
    if whole and not _has_zero_diagonal(whole[:1]) and inner and _has_zero_diagonal(inner):  # other labels on each side
        return whole if text.is_number(whole[0][1][0]) else inner
    # Numbers on one side only count as labels if a zero diagonal says so.
    for found, rest in ((whole, rows), (inner, rows[1:]), (_by_position(rows, True, False), rows[1:])):
        if found:
            labels = [cells[0] for _, cells in rest if len(cells) > len(found)] + rows[0][1][-1:] * (rest is not rows)
            if not labels or not all(map(text.is_number, labels)) or _has_zero_diagonal(found):
                return found
    return None


def _separator_fault(rows: Rows) -> tuple[int, str] | None:
    for line, cells in rows:
        if found := next((cell for cell in cells if not text.is_number(cell) and _THOUSANDS.fullmatch(cell)), None):
            return line, f"{found} has a thousands separator: write it without"
    return None


def _shape_fault(rows: Rows) -> tuple[int, str]:
    """Why a table is no square matrix, as nearly as can be told."""
    body = rows if _is_numeric(rows[0][1]) else rows[1:]
    widths = [len(cells) - next((j for j, cell in enumerate(cells) if text.is_number(cell)), 0) for _, cells in body]
    usual = max(set(widths), key=lambda width: (widths.count(width), width == len(body)), default=0)
    if {b - a for a, b in pairwise(widths)} in ({1}, {-1}):
        return rows[0][0], "this is a triangle, not a square: give all of it, or a TSPLIB file with its layout"
    for (line, _), width in zip(body, widths, strict=True):
        if width != usual:
            return line, f"the matrix has {len(body)} rows, but this one has {width} values"
    return rows[-1][0], f"the matrix is not square: it has {len(body)} rows of {usual} values"


def square(path: str, rows: Rows, remark: Remark, labels: str | None = None, *, is_point: bool = False) -> Rows:
    """The cells of the matrix. `labels` says where names stand, and otherwise the data must tell.

    If it `is_point`, its values are at most 1, so distinct numbers along its edge can only be labels.
    """
    if labels:
        found = _by_position(rows, labels in ("top", "both"), labels in ("left", "both"))
        found = (labels == "both" and by_names(rows)) or found
    else:
        with text.located(path, rows[0][0]):
            found = (is_point and by_names(rows)) or _choose(
                rows, lambda why: remark(str(text.at(path, rows[0][0], why)))
            )
    if not found:
        line, cause = _separator_fault(rows) or _shape_fault(rows)
        raise text.at(path, line, cause + f", with --labels {labels}" * bool(labels))
    if fault := _separator_fault(found):
        raise text.at(path, *fault)
    commas = [(line, cell) for line, cells in found for cell in cells if "," in cell]
    if commas and all(_THOUSANDS.fullmatch(cell) for _, cell in commas):
        raise text.at(path, commas[0][0], f"{commas[0][1]} may be thousands or a decimal: write it without the comma")
    return found
