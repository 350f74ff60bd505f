"""The figures of one test, or of one statement."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from hashlib import blake2b
from typing import Any

from gb.exact import Number, magnitude
from gb.polytope.bb_move import ancestor_of
from gb.polytope.isomorphism import canonical_form
from gb.polytope.vertex import Point, Vertex
from gb.polytope.weights import Weights

MAX_POINTS = 1500
LONG = 1 << 200  # numbers past this are rounded for the report
# From the best to the worst. Where several tests share a row, it shows the worst.
STATUSES = ["missing", "passed", "skipped", "xfailed", "failed"]


def brief(value: Number) -> str:
    """The number as text, or a number near it if it is very long."""
    if max(abs(value.numerator), value.denominator) < LONG:
        return str(value)
    return str(Fraction(value).limit_denominator(10**18)) if magnitude(value) < LONG else "(very large)"


def span(orders: range) -> str:
    return f"order {orders[0]}" if len(orders) == 1 else f"orders {orders[0]} to {orders[-1]}"


def family(x: Weights) -> str | None:
    """A name for the family of a fractional vertex, which starts with its order."""
    if not (isinstance(x, Vertex) and x.order):
        return None
    return f"{x.order}:{blake2b(repr(canonical_form(ancestor_of(x))).encode(), digest_size=8).hexdigest()}"


@dataclass
class Row:
    """Its fields are plain data, to cross between processes."""

    cases: int = 0
    seconds: float = 0
    orders: set[int] = field(default_factory=set)
    sizes: set[int] = field(default_factory=set)
    closest: list[str] = field(default_factory=list)  # the smaller side over the larger, and the check
    metric_cases: int = 0
    near_worst: int = 0
    points: list[list[str]] = field(default_factory=list)  # bound and ratio
    largest_ratio: str = "0"
    status: str = "missing"
    drawn: set[str] = field(default_factory=set)  # the names of families
    swept: dict[str, int] = field(default_factory=dict)  # by order: families that need no names, as none came twice
    worth: str = ""  # what a pass shows, if that is more than the counts say
    advice: str = ""
    _nearest: Fraction = field(default=Fraction(-1), init=False)

    def count(self, vectors: Iterable[Weights]) -> None:
        self.cases += 1
        for vector in vectors:
            self.sizes.add(vector.n)
            if isinstance(vector, Point):
                self.orders.add(vector.order)

    def approach(self, left: Number, relation: str, right: Number, what: str = "") -> None:
        low, high = (right, left) if relation in (">", ">=") else (left, right)
        if relation != "==" and high > 0 <= low and (share := Fraction(low, high)) > self._nearest:
            self._nearest = share
            self.closest = [brief(min(share, Fraction(LONG - 1))), f"{what}{brief(left)} {relation} {brief(right)}"]

    @property
    def families(self) -> int:
        named = [name.partition(":")[0] for name in self.drawn]
        return sum(max(named.count(k), self.swept.get(k, 0)) for k in {*named, *self.swept})

    def add(self, other: dict[str, Any], *, same_sweep: bool = False) -> None:
        """Add a row that came as `plain` data."""
        for key in ("cases", "seconds", "metric_cases", "near_worst"):
            vars(self)[key] += other[key]
        for key in ("orders", "sizes", "drawn"):
            vars(self)[key].update(other[key])
        for k, count in other["swept"].items():
            self.swept[k] = self.swept.get(k, 0) + count if same_sweep else max(self.swept.get(k, 0), count)
        if other["closest"] and Fraction(other["closest"][0]) > self._nearest:
            self.closest, self._nearest = other["closest"], Fraction(other["closest"][0])
        self.points += other["points"][: MAX_POINTS - len(self.points)]
        self.largest_ratio = max(self.largest_ratio, other["largest_ratio"], key=Fraction)
        self.status = max(self.status, other["status"], key=STATUSES.index)
        self.worth, self.advice = self.worth or other["worth"], self.advice or other["advice"]

    def plain(self) -> dict[str, Any]:
        return {key: sorted(v) if isinstance(v, set) else v for key, v in vars(self).items() if key != "_nearest"}
