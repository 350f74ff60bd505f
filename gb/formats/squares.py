"""The square matrix in a table, which names or numbers may frame along the top and the left."""

import re
from itertools import combinations, pairwise

from gb.errors import InputError
from gb.exact import Number, magnitude
from gb.formats import numbers, tables, text
from gb.formats.tables import Table
from gb.formats.text import Account, Rows

LABELS = ("none", "top", "left", "both")
_NO_VALUE = "na|n/a|nan|null|none|inf|infinity"
_ZERO = re.compile(rf"(?i)|-|x|{_NO_VALUE}|[-+]?[0.,]+(e[-+]?\d+)?")  # or what else people put on a diagonal


def _same(name: str) -> str:
    """A label without what R and pandas add to it: V1, X1 and 1.0 are all 1."""
    name = re.sub(r"^[vx](?=\d+$)", "", name.lower().replace(" ", "_"))
    return str(float(name)) if re.fullmatch(r"\d{1,15}(\.\d{0,15})?(e[-+]?\d+)?", name) else name


def _named_columns(rows: Rows) -> tuple[list[str], int, list[int]] | None:
    """The header, the column that repeats its names, and the place of each of them in the header."""
    (_, head), body = rows[0], [cells for _, cells in rows[1:]]
    width = max(map(len, body), default=0)
    names = [""] * (width - len(head) == 1) + head  # R leaves out the corner
    for j in range(min(len(names), width)) if len(body) >= 3 else ():
        place = {_same(name): i for i, name in enumerate(names) if name and i != j}
        own = [place.get(_same(cells[j]), -1) if j < len(cells) else -1 for cells in body]
        if len(set(own) - {-1}) < len(body):
            continue
        is_whole = all(len(cells) + (i == max(own)) > max(own) for i, cells in zip(own, body, strict=True))
        # A number that no row repeats shows that the first row is data, or that a row is lost.
        if is_whole and not any(numbers.is_number(name) for i, name in enumerate(names) if i > j and i not in own):
            return names, j, own
    return None


def _by_names(account: Account, rows: Rows) -> Rows | None:
    """If a column repeats names of the header: the distances between those names, in whatever order they stand."""
    if not (found := _named_columns(rows)):
        return None
    names, labels, own = found
    padded = Table(names, [(line, [*cells, *[""] * len(names)]) for line, cells in rows[1:]], [], None)
    padded.leave(account, [*own, *(i for i in range(len(names)) if padded.column(i) == padded.column(labels))])
    return [(line, [cells[i] for i in own]) for line, cells in padded.rows]


def _by_position(rows: Rows, top: bool, left: bool) -> Rows | None:
    """The last cells of each row, as many as there are rows. Before them stands one number, or else words."""
    body = rows[top:]
    if len(body) < 3 or any(len(cells) < len(body) for _, cells in body):
        return None
    before = [cells[: -len(body)] for _, cells in body]
    numbered = {bool(cells) and numbers.is_number(cells[0]) for cells in before}
    is_ragged = len(numbered) > 1 and set(map(len, before)) != {1}
    if any(before) != left or is_ragged or any(numbers.count(cells[1:]) for cells in before):
        return None
    return [(line, cells[-len(body) :]) for line, cells in body]


def _has_zero_diagonal(square: Rows) -> bool:
    return all(_ZERO.fullmatch(cells[i]) for i, (_, cells) in enumerate(square))


def _is_no_node(labels: list[Number], inner: Rows) -> bool:
    """Whether these numbers, read as one more node's distances, would break the triangle inequality."""
    sides = ((a, b, inner[i][1][j]) for (i, a), (j, b) in combinations(enumerate(labels), 2))
    return any(numbers.is_plain(cell) and not magnitude(a - b) <= numbers.number(cell) <= a + b for a, b, cell in sides)


def _labels_or_node(account: Account, whole: Rows, inner: Rows) -> Rows:
    """The same numbers stand along the top and the left. They are labels, or the distances from one more node."""
    corner, *top = whole[0][1]
    diagonal = {cells[i] for i, (_, cells) in enumerate(inner)}
    is_name = not (numbers.is_number(corner) or corner in diagonal or re.fullmatch(_NO_VALUE, corner.lower()))
    if is_name and (len(diagonal) == 1 or _has_zero_diagonal(inner)):
        return inner
    labels = [numbers.number(cell) for cell in top if numbers.is_plain(cell)]
    if not is_name and (len(labels) < len(top) or any(label.denominator > 1 for label in labels)):
        return whole
    both = f"{len(inner)} nodes with labels along the top and the left, or {len(whole)} nodes with none"
    if corner in diagonal or (numbers.is_number(corner) and _ZERO.fullmatch(corner) and _has_zero_diagonal(inner)):
        # Each symmetric matrix looks like this. Only numbers that look like labels raise a doubt.
        counted = labels[0] in (0, 1) and all(b == a + 1 for a, b in pairwise(labels))
        if labels != sorted(labels) or not (counted or _is_no_node(labels, inner)):
            return whole
        if (labels[0] or not counted) and (len(inner) == 3 or not _is_no_node(labels, inner)):
            account.warn(whole[0][0], f"this may be {both}: it is read as the latter, unless you give --labels both")
            return whole
    raise InputError(f"this may be {both}: say which, with --labels both or --labels none")


def _choose(account: Account, rows: Rows) -> Rows | None:
    """The one reading that the data allows."""
    named, whole = _by_names(account, rows), _by_position(rows, False, False) or _by_position(rows, False, True)
    if whole and any(2 * numbers.count(side[1:]) < len(side) for side in (whole[0][1], [c[0] for _, c in whole])):
        whole = None  # its first row or column is words
    if named:
        return _labels_or_node(account, whole, named) if whole else named
    inner = _by_position(rows, True, True)
    if whole and not _has_zero_diagonal(whole[:1]) and inner and _has_zero_diagonal(inner):  # other labels on each side
        return whole if numbers.is_number(whole[0][1][0]) else inner
    # Numbers on one side only count as labels if a zero diagonal says so.
    for found, rest in ((whole, rows), (inner, rows[1:]), (_by_position(rows, True, False), rows[1:])):
        if found:
            labels = [cells[0] for _, cells in rest if len(cells) > len(found)] + rows[0][1][-1:] * (rest is not rows)
            if not labels or not all(map(numbers.is_number, labels)) or _has_zero_diagonal(found):
                return found
    return None


def _shape_fault(rows: Rows) -> tuple[int, str]:
    """Why a table is no square matrix, as nearly as can be told."""
    body = rows if numbers.count(rows[0][1]) else rows[1:]
    widths = [len(cells) - next((j for j, cell in enumerate(cells) if numbers.is_number(cell)), 0) for _, cells in body]
    usual = max(set(widths), key=lambda width: (widths.count(width), width == len(body)), default=0)
    if {b - a for a, b in pairwise(widths)} in ({1}, {-1}):
        return rows[0][0], "this is a triangle, not a square: give all of it, or a TSPLIB file with its layout"
    for (line, _), width in zip(body, widths, strict=True):
        if width != usual:
            return line, f"the matrix has {len(body)} rows, but this one has {width} values"
    return rows[-1][0], f"the matrix is not square: it has {len(body)} rows of {usual} values"


def _framed(account: Account, table: Table) -> tuple[Rows, Rows]:
    """The rows under their header, without totals and notes, and the lines above. A header may be numbers here."""
    rows, above = table.rows.copy(), table.above.copy()
    if table.names:
        rows.insert(0, (rows[0][0], table.names))
    elif above and sum(map(bool, above[-1][1])) >= max(min(sum(map(bool, cells)) for _, cells in rows) - 1, 2):
        rows.insert(0, above.pop())
    while len(rows) > 2 and (any(map(tables.is_total, rows[-1][1][:1])) or not numbers.count(rows[-1][1])):
        account.leave(f"line {rows.pop()[0]}")
    if any(map(tables.is_total, rows[0][1][-1:])):
        account.leave("the column of totals")
        rows = [(line, cells[:-1]) for line, cells in rows]
    return rows, above


def is_labelled(table: Table) -> bool:
    """Whether a column repeats the names along the top."""
    return table.width > 3 and _named_columns(_framed(Account(""), table)[0]) is not None


def square(account: Account, table: Table, *, is_point: bool = False) -> Rows:
    """The cells of the matrix. Unless the user has said where its labels stand, the data must tell.

    If it `is_point`, its values are at most 1, so distinct numbers along its edge can only be labels.
    """
    (rows, above), labels = _framed(account, table), account.labels
    found = _by_names(account, rows) if is_point or labels == "both" else None
    if labels:
        found = found or _by_position(rows, labels in ("top", "both"), labels in ("left", "both"))
    else:
        with text.located(account.path, rows[0][0]):
            found = found or _choose(account, rows)
    if not found:
        line, cause = _shape_fault([row for row in above if numbers.count(row[1]) == len(row[1])] + rows)
        raise account.error(line, cause + f", with --labels {labels}" * bool(labels))
    tables.check_above(account, [] if is_point else above, f"{len(found)} nodes", [len(found)])
    return found
