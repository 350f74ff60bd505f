"""The figures of one test, or of one statement: plain counts, and how two rows add up."""

from bisect import bisect_right
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate
from typing import Any

from gb.exact import Number, magnitude

LONG = 1 << 200  # numbers past this are rounded for the report
MAX_APPROACHES = 1000  # further ones are rounded down to thousandths, so that a row stays small
BAD = ("unfinished", "interrupted", "flaky", "error", "crashed", "failed")
STATUSES = ("", "passed", "skipped", "xfailed", "unchecked", *BAD)  # from the best to the worst


def brief(value: Number) -> str:
    """The number as text, or a number near it if it is very long."""
    if max(abs(value.numerator), value.denominator) < LONG:
        return str(value)
    return str(Fraction(value).limit_denominator(10**18)) if magnitude(value) < LONG else "(very large)"


@dataclass
class Row:
    status: str = ""
    worth: str = ""  # what a failure shows
    items: int = 0  # the pytest items that share the row: pieces, seeds and saved cases
    done: int = 0  # those that have ended
    seconds: float = 0
    backends: set[str] = field(default_factory=set)
    cases: int = 0
    successors: int = 0  # the cases with a vertex that is no ancestor
    not_half_integral: int = 0  # the cases with such a vertex
    metrics: int = 0  # the cases with costs
    points: Counter[str] = field(default_factory=Counter)  # "all", and those that are "not half-integral"
    sizes: set[int] = field(default_factory=set)  # their numbers of nodes
    longest_path: int = 0
    false: int = 0  # verdicts
    saved: Counter[str] = field(default_factory=Counter)  # the saved cases, by their status
    reached: Counter[str] = field(default_factory=Counter)  # the cases, by the line of an assert, if that can be seen
    largest_ratio: str | None = None
    approaches: Counter[str] = field(default_factory=Counter)  # an inequality's smaller side over its larger
    closest_approach: str | None = None
    closest_check: str = ""
    closest: dict[str, Any] | None = None  # the case that had it, encoded
    drawn: set[str] = field(default_factory=set)  # the names of families
    drawn_from: set[int] = field(default_factory=set)  # the orders that could have come
    swept: Counter[str] = field(default_factory=Counter)  # by order: families that need no names, as none came twice
    scope: dict[str, Any] = field(default_factory=dict)  # a sweep's options
    tally: Counter[str] = field(default_factory=Counter)  # and its counts
    place: list[int] = field(default_factory=list)  # where in the sweep the status arose
    stop: list[int] = field(default_factory=list)  # the earliest place at which a piece ended before its time

    def meet(self, ratio: Fraction) -> None:
        """Note a TSP(c)/(c·x), a gap, or the ratio of a user's tour."""
        if self.largest_ratio is None or ratio > Fraction(self.largest_ratio):
            self.largest_ratio = brief(min(ratio, Fraction(LONG - 1)))

    def approach(self, left: Number, relation: str, right: Number, what: str) -> bool:
        """Note an inequality that holds, and say whether it is the closest. Both sides must be positive to count."""
        low, high = (right, left) if relation[0] == ">" else (left, right)
        if relation in ("==", "!=") or not 0 < low <= high:
            return False
        quotient = Fraction(low, high)
        self.count_approach(brief(quotient), 1)
        if quotient <= Fraction(self.closest_approach or 0):
            return False
        self.closest_approach = brief(quotient)
        self.closest_check = f"{what}: {brief(left)} {relation} {brief(right)}"
        return True

    def count_approach(self, quotient: str, times: int) -> None:
        if quotient not in self.approaches and len(self.approaches) >= MAX_APPROACHES:
            quotient = str(Fraction(int(Fraction(quotient) * 1000), 1000))
        self.approaches[quotient] += times

    @property
    def median_approach(self) -> str | None:
        if not self.approaches:
            return None
        quotients = sorted(self.approaches, key=Fraction)
        ranks = list(accumulate(self.approaches[quotient] for quotient in quotients))
        low = quotients[bisect_right(ranks, (ranks[-1] - 1) // 2)]
        high = quotients[bisect_right(ranks, ranks[-1] // 2)]
        return brief((Fraction(low) + Fraction(high)) / 2)

    @property
    def families(self) -> int:
        named = Counter(name.partition(":")[0] for name in self.drawn)
        return (named | self.swept).total()

    @property
    def asserted(self) -> int | None:
        """The cases that reached the least reached of the test's asserts."""
        return min(self.reached.values(), default=None)

    def plain(self) -> dict[str, Any]:
        """Data that can cross between processes."""
        kinds: dict[type, Any] = {set: sorted, Counter: dict}
        return {key: kinds[type(value)](value) if type(value) in kinds else value for key, value in vars(self).items()}

    @classmethod
    def of(cls, plain: dict[str, Any]) -> "Row":
        kinds: dict[str, Any] = {
            key: type(value) for key, value in vars(cls()).items() if isinstance(value, set | Counter)
        }
        return cls(**{key: kinds[key](value) if key in kinds else value for key, value in plain.items()})


def merge(a: Row, b: Row) -> Row:
    """Counts add up. The worst status stands, with the words of the earliest failure that has it."""
    worst = min(a, b, key=lambda row: (-STATUSES.index(row.status), not row.worth, row.place))
    both = Row(worst.status, worst.worth, place=worst.place, scope=a.scope or b.scope)
    for key in ("done", "seconds", "cases", "successors", "not_half_integral", "metrics", "false"):
        vars(both)[key] = vars(a)[key] + vars(b)[key]
    for row in (a, b):
        for key in ("backends", "points", "sizes", "saved", "reached", "drawn", "drawn_from", "swept", "tally"):
            vars(both)[key].update(vars(row)[key])
        for quotient, times in row.approaches.items():
            both.count_approach(quotient, times)
        if row.largest_ratio:
            both.meet(Fraction(row.largest_ratio))
    both.items = max(a.items, b.items)
    both.longest_path = max(a.longest_path, b.longest_path)
    both.stop = min(filter(None, (a.stop, b.stop)), default=[])
    nearest = max(a, b, key=lambda row: Fraction(row.closest_approach or 0))
    both.closest_approach = nearest.closest_approach
    both.closest_check, both.closest = nearest.closest_check, nearest.closest
    return both
