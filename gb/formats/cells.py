"""From lines to rows of cells. The separator and the decimal mark are each decided once for a file."""

import csv
import re
from collections.abc import Iterable, Iterator
from statistics import mode
from typing import NamedTuple

from gb.formats import numbers, text
from gb.formats.text import Line

DELIMITERS = ";\t|,"
BLANKS = " "  # the separator of a file without a delimiter: see `words`
SAMPLE = 50  # lines from which the separator is chosen

_NOT_PLAIN = re.compile(r"""[,;|\[\](){}"']""")
_AS_BLANKS = str.maketrans(";|[](){}", "        ")
_QUOTED = re.compile(r"""(?<![^\s,;|\[(])("[^"]*"|'[^']*')(?![^\s,;|\])])""")
_IN_BRACKETS = re.compile(r"[(\[{][^()\[\]{}]*\d, ?[-+.\d]")  # as in (3, 4)
_LIST = re.compile(r"\s*[(\[].*[)\]][,;\s]*|[^,:]+: +[-+.\d]+, .*")  # in brackets, or as in `Mill: 0, 12, 10`
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+([eE][+-]?\d+)?")
_SEVERAL_NUMBERS = re.compile(r"(\S+\s+)?[-+.\d]\S*(\s+[-+.\d]\S*)+")
_WHOLE = {",": r"\d{3}", BLANKS: r"[1-9]\d*"}  # programs write these files, with 0 or 2 beside 1.125


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))

    @property
    def filled(self) -> slice:
        """From its first cell that is not empty to its last."""
        if self.cells[0] and self.cells[-1]:
            return slice(0, len(self.cells))
        places = [i for i, cell in enumerate(self.cells) if cell]
        return slice(places[0], places[-1] + 1)


def words(line: str) -> list[str]:
    """Split at blanks, semicolons, bars and brackets, and at commas unless they can only lie inside numbers."""
    if not _NOT_PLAIN.search(line):
        return line.split()
    if "(" in line:  # as Python prints numbers in a list
        line = re.sub(r"\bFraction\((-?\d+), ?(\d+)\)", r"\1/\2", line)
        line = re.sub(r"\b(?:np\.\w+|float|Decimal)\(", "(", line)
    if ('"' in line or "'" in line) and len(parts := _QUOTED.split(line)) > 1:  # every other part is in quotes
        return [word for i, part in enumerate(parts) for word in ([part[1:-1]] if i % 2 else words(part))]
    found = line.translate(_AS_BLANKS).split()
    are_inside = all(numbers.is_number(word) and word.strip(",") == word for word in found if "," in word)
    if are_inside and len(found) > 1 and not _IN_BRACKETS.search(line):
        return found
    return " ".join(found).replace(",", " ").split()


def _separates(delimiter: str, line: str) -> bool:
    """It does not if it is a decimal comma, stands in a list, or is an ornament such as a bar after a label."""
    if _IN_BRACKETS.match(line.lstrip(" |")):  # SciPy prints a sparse matrix with a tab after each (0, 1)
        return False
    if delimiter == ",":
        are_decimal = " " in line and all(_DECIMAL_COMMA.fullmatch(word) for word in line.split() if "," in word)
        if are_decimal or _IN_BRACKETS.search(line) or _LIST.fullmatch(line):
            return False
    found = [cell.strip() for cell in line.split(delimiter)]
    has_several = any(_SEVERAL_NUMBERS.fullmatch(cell) and not numbers.is_number(cell) for cell in found)
    return not has_several or numbers.count(found) > 1


def separator(sample: Iterable[Line]) -> str:
    """The first delimiter that most of the typical lines have. Those hold the commonest count of numbers."""
    listed = [re.sub(r'"[^"]*"', "0", line) for _, line in text.uncommented(sample)]
    counts = [numbers.count(re.split(r"[\s,;|()\[\]{}]+", line, maxsplit=20)[:20]) for line in listed]
    with_numbers = list(filter(None, counts))
    usual = mode(reversed(with_numbers)) if len(with_numbers) > 1 else max(counts, default=0)
    typical = [line for line, count in zip(listed, counts, strict=True) if count == usual]
    for delimiter in DELIMITERS:
        having = [line for line in typical if delimiter in line]
        if 2 * len(having) > len(typical):
            return delimiter if _separates(delimiter, having[-1]) else BLANKS
    return BLANKS


def split(lines: Iterable[Line], separator: str, comments: list[Line] | None = None) -> Iterator[Row]:
    """The rows that hold something. A quoted cell may go on over several lines. Comments are set aside."""
    taken: list[int] = []  # the lines of the row that is being read

    def data() -> Iterator[str]:
        for line, content in lines:
            if taken or content[:1].isdigit() or not text.is_comment(content):
                taken.append(line)
                yield content + "\n"
            elif comments is not None:
                comments.append((line, content))

    csv.field_size_limit(max(csv.field_size_limit(), text.MAX_LINE))  # a cell may hold a whole vertex
    rows = map(words, data()) if separator == BLANKS else csv.reader(data(), delimiter=separator, skipinitialspace=True)
    try:
        for found in rows:
            if any(stripped := found if separator == BLANKS else list(map(str.strip, found))):
                yield Row(taken[0], stripped)
            taken.clear()
    except csv.Error as error:
        raise text.at(taken[0], f"the quoted cells cannot be read: {error}") from None


def in_one_style(rows: list[Row], table: list[Row], separator: str | None, mark: str | None) -> list[Row]:
    """Rows of values without thousands separators. If 1,250 is among them, the user or the table must give the mark.

    The mark that goes with the separator is taken only if no value is whole, as 980 beside 1.250 would be.
    """
    values = {cell for row in rows for cell in row.cells}
    marked = [cell for cell in values if not cell.isdigit()]
    if not mark and (unsure := set(filter(numbers.EITHER.fullmatch, marked))):
        everything = {cell for row in table for cell in row.cells}
        marks = set(map(numbers.shown_mark, everything)) - {""}
        usual = "," if separator == ";" else "."
        is_beside_whole = any(re.fullmatch(_WHOLE.get(separator or "", r"\d+"), cell) for cell in values)
        if not separator or not (marks or is_beside_whole or any(usual not in cell for cell in unsure)):
            marks = {usual}
        if len(marks) != 1:
            line, cell = next((row.line, cell) for row in rows for cell in row.cells if cell in unsure)
            decimal, other = ("point", "comma") if "." in cell else ("comma", "point")
            as_whole = f"or mean {re.sub('[.,]', '', cell)} with --decimal {other}"
            raise text.at(line, f"{cell} may be a decimal with --decimal {decimal}, {as_whole}: say which")
        (mark,) = marks
    plain = {cell: numbers.without_thousands(cell, mark or ".") for cell in marked if numbers.GROUPS.search(cell)}
    return [Row(line, [plain.get(cell, cell) for cell in found]) for line, found in rows] if plain else rows
