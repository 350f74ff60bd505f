"""The square matrix in a table, which names or numbers may frame along the top and the left."""

import re
from itertools import combinations, pairwise

from gb.errors import InputError
from gb.exact import Number, magnitude
from gb.formats import text
from gb.formats.matrices import Remark, Rows

LABELS = ("none", "top", "left", "both")
_BLANK = {"", "-", "x", "na", "nan", "null", "none", "inf", "infinity"}  # what people put on a diagonal
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([,' ]\d{3})+(\.\d+)?|[1-9]\d{0,2}(\.\d{3})+,\d+|[1-9]\d{0,2}(\.\d{3}){2,}")


def _same(name: str) -> str:
    """A label without what R and pandas add to it: V1, X1 and 1.0 are all 1."""
    return re.sub(r"^[vx](?=\d+$)|(?<=\d)\.0$", "", name.lower().replace(" ", "_"))


def _is_zero(cell: str) -> bool:
    return cell.lower() in _BLANK or (
        text.is_number(cell) and len(cell) < 100 and not cell.lower().split("e")[0].strip("+-0.,")
    )


def by_names(rows: Rows) -> Rows | None:
    """If a column repeats names of the header: the distances between those names, in whatever order they stand."""
    (_, head), body = rows[0], rows[1:]
    width = max((len(cells) for _, cells in body), default=0)
    names = [""] * (width - len(head) == 1) + [_same(name) for name in head]  # R leaves out the corner
    table = [[*cells, *[""] * len(names)] for _, cells in body]
    for j in range(min(len(names), width)):
        place = {name: i for i, name in enumerate(names) if name and i != j}
        columns = [place.get(_same(cells[j]), -1) for cells in table]
        is_whole = all(
            len(cells) > i or i == own for own, (_, cells) in zip(columns, body, strict=True) for i in columns
        )
        if len(set(columns) - {-1}) == len(body) >= 3 and is_whole:
            return [(line, [cells[i] for i in columns]) for (line, _), cells in zip(body, table, strict=True)]
    return None


def _by_position(rows: Rows, top: bool, left: bool) -> Rows | None:
    """The last cells of each row, as many as there are rows. Only a name may have several words."""
    body = rows[top:]
    for _, cells in body:
        before = cells[: len(cells) - len(body)]
        if (
            len(cells) < len(body)
            or bool(before) != left
            or sum(map(text.is_number, before[1:])) > (len(before) > 1 and not text.is_number(before[0]))
        ):
            return None
    return [(line, cells[-len(body) :]) for line, cells in body] if len(body) >= 3 else None


def _has_zero_diagonal(square: Rows) -> bool:
    return all(_is_zero(cells[i]) for i, (_, cells) in enumerate(square))


def _is_numeric(square: Rows) -> bool:
    return all(
        text.is_number(cell) for i, (_, cells) in enumerate(square[:2]) for j, cell in enumerate(cells) if i != j
    )


def _is_no_node(labels: list[Number], inner: Rows) -> bool:
    """Whether these numbers, read as one more node's distances, would break the triangle inequality."""
    for (i, a), (j, b) in combinations(enumerate(labels), 2):
        if text.is_number(cell := inner[i][1][j]) and not magnitude(a - b) <= text.number(cell) <= a + b:
            return True
    return False


def _labels_or_node(whole: Rows, inner: Rows, remark: Remark) -> Rows:
    """The same numbers stand along the top and the left. They are labels, or the distances from one more node."""
    corner, *top = whole[0][1]
    labels = [text.number(cell) for cell in top if text.is_number(cell)]
    if len(labels) < len(top) or any(label.denominator > 1 for label in labels):
        return whole
    diagonal = {cells[i] for i, (_, cells) in enumerate(inner)}
    both = f"{len(inner)} nodes with labels along the top and the left, or {len(whole)} nodes with none"
    if corner in diagonal or (text.is_number(corner) and _is_zero(corner) and _has_zero_diagonal(inner)):
        # Each symmetric matrix looks like this. Only numbers that look like labels raise a doubt.
        counted = labels[0] in (0, 1) and all(b == a + 1 for a, b in pairwise(labels))
        if labels != sorted(labels) or not (counted or _is_no_node(labels, inner)):
            return whole
        if labels[0] and (len(inner) == 3 or not _is_no_node(labels, inner)):
            remark(f"this may be {both}: it is read as {len(whole)} nodes, and --labels both reads the other")
            return whole
    elif not text.is_number(corner) and (_has_zero_diagonal(inner) or len(diagonal) == 1):
        return inner
    raise InputError(f"this may be {both}: say which, with --labels both or --labels none")


def _choose(rows: Rows, remark: Remark) -> Rows | None:
    """The one reading that the data allows."""
    named, whole = by_names(rows), _by_position(rows, top=False, left=False)
    whole = whole if whole and _is_numeric(whole[:1]) and text.is_number(whole[1][1][0]) else None
    if named and whole:
        return _labels_or_node(whole, named, remark)
    if (
        whole
        and not _has_zero_diagonal(whole[:1])
        and _has_zero_diagonal(inner := _by_position(rows, True, True) or whole)
    ):
        return inner if not text.is_number(whole[0][1][0]) else whole  # a name in the corner, and other labels
    if named or whole:
        return named or whole
    fitting = (_by_position(rows, top, left) for top, left in ((True, True), (True, False), (False, True)))
    numbers_only = all(text.is_number(cells[0]) for _, cells in rows if cells) and _is_numeric(rows[:1])
    # Numbers on one side only count as labels if a zero diagonal says so.
    return next((found for found in fitting if found and (not numbers_only or _has_zero_diagonal(found))), None)


def _fault(rows: Rows) -> tuple[int, str]:
    """Why a table is no square matrix, as nearly as can be told."""
    for line, cells in rows:
        if found := next((cell for cell in cells if _THOUSANDS.fullmatch(cell) and not text.is_number(cell)), None):
            return line, f"{found} has a thousands separator: write it without"
    body = rows if _is_numeric([(0, ["", *rows[0][1][1:]])]) else rows[1:]
    widths = [len(cells) - next((j for j, cell in enumerate(cells) if text.is_number(cell)), 0) for _, cells in body]
    usual = max(set(widths), key=lambda width: (widths.count(width), width == len(body)), default=0)
    if widths in (list(range(i, len(body) + i))[::step] for i in (0, 1) for step in (1, -1)):
        return rows[0][0], "this is a triangle, not a square: give all of it, or a TSPLIB file with its layout"
    for (line, _), width in zip(body, widths, strict=True):
        if width != usual:
            return line, f"the matrix has {len(body)} rows, but this one has {width} values"
    return rows[-1][0], f"the matrix is not square: it has {len(body)} rows of {usual} values"


def _without_totals(rows: Rows) -> Rows:
    def is_total(cells: list[str]) -> bool:
        return bool(cells) and re.fullmatch(r"(grand |sub)?(totals?|sum|all)\W*", cells[0].lower()) is not None

    rows = rows[:-1] if is_total(rows[-1][1]) else rows
    return [(line, cells[:-1]) for line, cells in rows] if rows and is_total(rows[0][1][-1:]) else rows


def square(path: str, rows: Rows, remark: Remark, labels: str | None = None, *, is_point: bool = False) -> Rows:
    """The cells of the matrix. `labels` says where names stand, and otherwise the data must tell.

    If it `is_point`, its values are at most 1, so distinct numbers along its edge can only be labels.
    """
    rows = _without_totals(rows) or rows
    if labels:
        found = _by_position(rows, labels in ("top", "both"), labels in ("left", "both"))
        found = (labels == "both" and by_names(rows)) or found
    else:
        with text.located(path, rows[0][0]):
            found = (is_point and by_names(rows)) or _choose(
                rows, lambda why: remark(str(text.at(path, rows[0][0], why)))
            )
    if not found:
        line, cause = _fault(rows)
        raise text.at(path, line, cause + f", with --labels {labels}" * bool(labels))
    for line, cells in found:
        if odd := next((cell for cell in cells if not text.is_number(cell) and _THOUSANDS.fullmatch(cell)), None):
            raise text.at(path, line, f"{odd} has a thousands separator: write it without")
    commas = [(line, cell) for line, cells in found for cell in cells if "," in cell]
    if commas and all(_THOUSANDS.fullmatch(cell) for _, cell in commas):
        raise text.at(path, commas[0][0], f"{commas[0][1]} may be thousands or a decimal: write it without the comma")
    return found
