"""What one test did: its cases, its verdicts and its failures. It runs where the test runs."""

import inspect
import time
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import wraps
from typing import Any

from gb.gaps.opt_ii import gap_plus
from gb.polytope.vertex import Point
from gb.report.codec import vectors
from gb.report.counterexample import Counterexample
from gb.statements.verdict import Verdict

MAX_POINTS = 1500


@dataclass
class Row:
    """The figures of one statement, or of one test that calls none. Plain data, to cross between processes."""

    cases: int = 0
    seconds: float = 0
    orders: list[int] = field(default_factory=list)
    sizes: list[int] = field(default_factory=list)
    closest: list[str] = field(default_factory=list)  # the smaller side over the larger, and the check
    metric_cases: int = 0
    near_worst: int = 0
    points: list[list[str]] = field(default_factory=list)  # bound and ratio
    largest_ratio: str = "0"
    failed: bool = False

    def add(self, other: "Row") -> None:
        self.cases += other.cases
        self.seconds += other.seconds
        self.metric_cases += other.metric_cases
        self.near_worst += other.near_worst
        self.orders, self.sizes = sorted({*self.orders, *other.orders}), sorted({*self.sizes, *other.sizes})
        self.closest = max(self.closest, other.closest, key=lambda pair: Fraction(pair[0]) if pair else -1)
        self.points += other.points[: MAX_POINTS - len(self.points)]
        self.largest_ratio = max(self.largest_ratio, other.largest_ratio, key=Fraction)
        self.failed |= other.failed


def _row(values: Any, verdict: Verdict | None = None) -> Row:
    found = list(vectors(values))
    row = Row(1, orders=[v.order for v in found if isinstance(v, Point)], sizes=[v.n for v in found])
    for check in verdict.checks if verdict is not None else ():
        low, high = (check.right, check.left) if check.relation == ">=" else (check.left, check.right)
        if check.relation != "==" and high > 0:
            row.add(Row(closest=[str(Fraction(low, high)), str(check)]))
    if verdict is not None and "ratio" in verdict.witness:
        x, ratio, bound = (verdict.witness[key] for key in ("x", "ratio", "bound"))
        row.metric_cases, row.near_worst = 1, int(x.order <= 10 and 100 * ratio >= 99 * gap_plus(x))
        row.points, row.largest_ratio = [[str(bound), str(ratio)]], str(ratio)
        row.sizes.append(x.n)
    return row


class Draws:
    """Stands in for the object of `st.data()`. It notes the draws of a real one, or repeats saved draws."""

    def __init__(self, data: Any, values: list[Any]) -> None:
        self._data, self._values = data, values

    def draw(self, strategy: Any, label: Any = None) -> Any:
        __tracebackhide__ = True
        if self._data is None:
            if not self._values:
                raise StaleError("the test draws more values than the file has")
            return self._values.pop(0)
        self._values.append(self._data.draw(strategy, label))
        return self._values[-1]

    def __getattr__(self, name: str) -> Any:
        return getattr(self._data, name)


class StaleError(Exception):
    """A saved case does not fit its test any more."""


class Recording:
    def __init__(self, test: str) -> None:
        self.test, self.began = test, time.perf_counter()
        self.rows: dict[str, Row] = {}
        self.generated = Row()
        self.case = Counterexample(test)

    def observe(self, verdict: Verdict, arguments: tuple[Any, ...]) -> None:
        self.rows.setdefault(verdict.statement, Row()).add(_row(arguments, verdict))
        if not verdict:
            self.case = Counterexample.of(verdict, arguments, self.case)

    def compared(self, relation: str, left: Any, right: Any) -> None:
        """The two sides of a plain `assert` that failed."""
        if not self.case.statement and all(isinstance(side, int | Fraction) for side in (left, right)):
            self.case.left, self.case.relation, self.case.right = str(left), relation, str(right)

    def wrap(self, inner: Callable[..., Any], fixtures: set[str]) -> Callable[..., Any]:
        """The body of a Hypothesis test, with each call counted and each failure tagged with its inputs."""
        signature = inspect.signature(inner)

        @wraps(inner)
        def body(*args: Any, **kwargs: Any) -> Any:
            __tracebackhide__ = True
            bound = signature.bind(*args, **kwargs)
            self.case = Counterexample(self.test)
            for name, value in bound.arguments.items():
                if type(value).__name__ == "DataObject":
                    bound.arguments[name] = Draws(value, self.case.draws)
                elif name not in fixtures:
                    self.case.inputs[name] = _snapshot(value)
            try:
                return inner(*bound.args, **bound.kwargs)
            except BaseException as error:
                vars(error)["gb_case"] = self.case
                raise
            finally:
                if any(vectors(values := [self.case.inputs, self.case.draws])) or self.rows:
                    self.generated.add(_row(values))

        return body

    def failures(self, error: BaseException) -> Iterator[Counterexample]:
        """The shrunk case of each distinct failure that involves gb's values."""
        if isinstance(error, BaseExceptionGroup) and "gb_case" not in vars(error):
            for each in error.exceptions:
                yield from self.failures(each)
            return
        case: Counterexample = vars(error).get("gb_case", self.case)
        if case.statement or any(vectors([case.inputs, case.draws])):
            source = traceback.extract_tb(error.__traceback__)[-1].line if case.relation else None
            case.claim = case.claim or source or f"{type(error).__name__}: {error}".split("\n")[0][:300]
            case.notes = [str(note)[:2000] for note in getattr(error, "__notes__", [])]
            yield case

    def result(self, failed: bool) -> dict[str, Row]:
        """Its rows: one for each statement that it called, or else one for the test itself."""
        rows = self.rows or ({self.test: self.generated} if self.generated.cases else {})
        for name, row in rows.items():
            row.seconds = (time.perf_counter() - self.began) / len(rows)
            row.failed = failed and self.case.statement in (name, "")
        return rows


def _snapshot(value: Any) -> Any:
    """A copy of the containers, which the test may change."""
    if type(value) is dict:
        return {key: _snapshot(item) for key, item in value.items()}
    return type(value)(map(_snapshot, value)) if type(value) in (list, tuple, set) else value
