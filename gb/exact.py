"""Exact numbers: integers and fractions, never floats."""

import re
from collections.abc import Iterable
from fractions import Fraction
from math import isfinite, lcm
from numbers import Rational
from typing import Any

from gb.errors import InputError

Number = int | Fraction


def _small_fraction(value: float) -> Fraction | None:
    """The fraction of which a float is the rounding, such as 4/3. At most one has so small a denominator."""
    nearest = Fraction(value).limit_denominator(10**7)
    return nearest if float(nearest) == value else None


def fraction_to_write(value: object) -> str:
    """The end of a message that refuses a float. It is empty for any other value."""
    if not (isinstance(value, float) and isfinite(value)):
        return ""
    meant = _small_fraction(value) or Fraction(str(value))
    return f". Write {meant!r}"


class Ratio(Fraction):
    """A Gap, Gap⁺, GB or supremum. It compares with its own rounding as with the fraction that was meant.

    The float 4 / 3 lies just below 4/3, so a plain Fraction(4, 3) would exceed it, and refute the conjecture.
    """

    __slots__ = ()
    __hash__ = Fraction.__hash__

    def _meant(self, other: Any) -> Any:
        if isinstance(other, float) and other == float(self):
            return _small_fraction(other) or self
        return other

    def __eq__(self, other: object) -> bool:
        return super().__eq__(self._meant(other))

    def __lt__(self, other: Any) -> bool:
        return super().__lt__(self._meant(other))

    def __le__(self, other: Any) -> bool:
        return super().__le__(self._meant(other))

    def __gt__(self, other: Any) -> bool:
        return super().__gt__(self._meant(other))

    def __ge__(self, other: Any) -> bool:
        return super().__ge__(self._meant(other))

    def __repr__(self) -> str:
        return repr(Fraction(self))


def exact(value: object) -> Number:
    """An integer or fraction, or the text of one. Floats are refused."""
    if isinstance(value, str) and re.fullmatch(r"-?\d{1,4000}(/(?=\d*[1-9])\d{1,4000})?", value):
        value = Fraction(value)
    if not isinstance(value, Rational):
        forms = "an int, a Fraction or text such as '1/2'"
        raise InputError(f"{value!r:.40} is not exact: give {forms}{fraction_to_write(value)}")
    return int(value.numerator) if value.denominator == 1 else Fraction(value)


def magnitude(value: Number) -> Number:
    return value if value >= 0 else -value


def integers(values: Iterable[Number]) -> tuple[list[int], int]:
    """The numerators over the least common denominator, and that denominator."""
    ratios = [value.as_integer_ratio() for value in values]
    unit = lcm(*[q for _, q in ratios])
    return [p * (unit // q) for p, q in ratios], unit
