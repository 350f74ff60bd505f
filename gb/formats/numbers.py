"""The one reader of numbers."""

import re
from collections.abc import Collection
from fractions import Fraction
from functools import lru_cache
from itertools import filterfalse

from gb.errors import InputError, LimitError
from gb.exact import Number, exact

MAX_DIGITS = 100
MAX_EXPONENT = 400
MAX_SEARCHED = 20_000  # characters of a remark
MARKS = {"point": ".", "comma": ","}

PLAIN = re.compile(r"[+-]?(?:\d+/\d+|(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE]([+-]?\d+))?)", re.ASCII)
# By the decimal mark: a number whose thousands are set apart, as in 1,200.5 or 1 200,5.
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{other}' ])\d{{3}}(\1\d{{3}})*([{mark}]\d+)?", re.ASCII)
    for mark, other in (".,", ",.")
}
GROUPS = re.compile(r"[.,' ]\d{3}(?!\d)")  # each such number has this in it
EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # a decimal, or a whole number with a thousands separator
_FREE = r"[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?(?![\w:/-]|[.,]\d)"  # not a part of a name, a date or a time
_BETWEEN = r"""[\s,;|"']+(?:(?i:[yz]|lon|lng|long|longitude|lat|latitude)["']?[\s=:]+)?"""
_RUN = re.compile(rf"(?<![\w./-])(?<!\d[:,]){_FREE}(?:{_BETWEEN}{_FREE})*")
_DATE = re.compile(r"(?i)\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.? \d\d?,? +\d{4}\b")


def is_number(word: str) -> bool:
    """In any style."""
    return bool(word and (PLAIN.fullmatch(word) or _GROUPED["."].fullmatch(word) or _GROUPED[","].fullmatch(word)))


def count(cells: Collection[str]) -> int:
    """How many of the cells are numbers."""
    others = [cell for cell in filterfalse(str.isdigit, cells) if not cell.replace(".", "", 1).isdigit()]
    return len(cells) - len(others) + sum(map(is_number, others))


def most_in_a_row(text: str) -> int:
    """The most numbers in a text that have only separators or the name of an axis between them."""
    runs = _RUN.findall(_DATE.sub("date", text[:MAX_SEARCHED]))
    return max((len(re.findall(_FREE, run)) for run in runs), default=0)


@lru_cache(maxsize=4096)
def number(word: str) -> Number:
    """An integer, fraction or decimal without thousands separators, exactly as written."""
    if not (match := PLAIN.fullmatch(word)):
        cause = "has a thousands separator: write it without" if is_number(word) else "is no number"
        raise InputError(f"{word[:40]!r} {cause}" if word else "a value is missing")
    if len(word) > MAX_DIGITS and sum(map(str.isdigit, word)) > MAX_DIGITS:
        raise LimitError(f"{word[:20]!r}... is longer than a number may be: the limit is {MAX_DIGITS} digits")
    if match[1] and abs(int(match[1])) > MAX_EXPONENT:
        raise LimitError(f"the exponent of {word[:40]} is past the limit of {MAX_EXPONENT}")
    try:
        return int(word) if word.isdigit() else exact(Fraction(word.replace(",", ".")))
    except ZeroDivisionError:
        raise InputError(f"{word} divides by zero") from None


def whole(word: str, what: str) -> int:
    value = number(word)
    if not isinstance(value, int) or value < 0:
        raise InputError(f"{what} must be a whole number, not {word}")
    return value


def shown_mark(word: str) -> str:
    """The decimal mark that a number shows by itself, as 0.5, 1,250.5 and 1,250,000 each show the point."""
    marks = [mark for mark in ".," if _GROUPED[mark].fullmatch(word) or (mark in word and PLAIN.fullmatch(word))]
    return marks[0] if len(marks) == 1 else ""


def without_thousands(word: str, mark: str) -> str:
    match = _GROUPED[mark if EITHER.fullmatch(word) else shown_mark(word) or mark].fullmatch(word)
    return word.replace(match[1], "") if match else word
