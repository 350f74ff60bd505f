"""What one test did: its cases, its verdicts and its failures. It runs where the test runs."""

import inspect
import shlex
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from fractions import Fraction
from functools import wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

from hypothesis.errors import HypothesisException

from gb.catalogue.stored import family_count
from gb.files import relative
from gb.gaps.opt_ii import gap_plus
from gb.polytope.vertex import Vertex
from gb.report import source
from gb.report.codec import digits, vectors
from gb.report.counterexample import Counterexample
from gb.report.rows import MAX_POINTS, Row, brief, family, span
from gb.statements.verdict import Verdict

P = ParamSpec("P")
R = TypeVar("R")
SWEEP_OVERHEAD = 1e-4  # seconds that a sweep adds to each case


def _harmless(method: Callable[Concatenate["Recording", P], R]) -> Callable[Concatenate["Recording", P], R | None]:
    """A fault in reporting becomes a warning, and never reaches the test."""

    def guarded(self: "Recording", /, *args: P.args, **kwargs: P.kwargs) -> R | None:
        try:
            return method(self, *args, **kwargs)
        except Exception as error:
            self.warnings.add(f"the report on {self.test} is incomplete: {type(error).__name__}: {error!s:.200}")
            return None

    return guarded


def _exact(*sides: object) -> bool:
    return all(type(side) in (int, Fraction) for side in sides)


class Recording:
    def __init__(self, test: str) -> None:
        self.test, self.began = test, time.perf_counter()
        self.rows: dict[str, Row] = defaultdict(Row)  # by statement, and the test's own under its node id
        self.case = Counterexample(test)
        self.warnings: set[str] = set()
        self.is_sweep = False
        self.names: dict[int, tuple[object, str | None]] = {}  # this case's families, by the identity of their vertex
        self.counted: set[str] = set()  # the rows that have counted this case of a sweep
        self.spent, self.sweepable, self.half_integral = 0.0, True, True

    def _count(self, name: str, values: Any) -> Row:
        row, found = self.rows[name], list(vectors(values))
        row.count(found)
        if self.is_sweep:
            if name not in self.counted:
                self.counted.add(name)
                order = str(next(iter(self.case.inputs.values())).order)
                row.swept[order] = row.swept.get(order, 0) + 1
            return row
        for x in found:
            if id(x) not in self.names:
                self.names[id(x)] = x, family(x)
            row.drawn.update(filter(None, self.names[id(x)][1:]))
        return row

    @_harmless
    def observe(self, verdict: Verdict, arguments: tuple[Any, ...]) -> None:
        if not verdict:
            self.case = Counterexample.of(verdict, arguments, self.case)
        row = self._count(verdict.statement, arguments)
        for what, left, relation, right in verdict.checks:
            row.approach(left, relation, right, f"{what}: ")
            self.rows[self.test].approach(left, relation, right, f"{what}: ")
        if "ratio" in verdict.witness:
            x, ratio, bound = (verdict.witness[key] for key in ("x", "ratio", "bound"))
            row.metric_cases += 1
            row.near_worst += x.order <= 10 and 100 * ratio >= 99 * gap_plus(x)
            row.points += [[brief(min(bound, 10)), brief(ratio)]][: MAX_POINTS - len(row.points)]
            row.largest_ratio = max(row.largest_ratio, brief(ratio), key=Fraction)
            row.sizes.add(x.n)

    @_harmless
    def compared(self, left: Any, relation: str, right: Any) -> None:
        if _exact(left, right):
            self.rows[self.test].approach(left, relation, right)

    @_harmless
    def failed_to_compare(self, left: Any, relation: str, right: Any) -> None:
        if not self.case.statement and _exact(left, right):
            self.case.left, self.case.relation, self.case.right = digits(left), relation, digits(right)

    @contextmanager
    def following(self, item: Any, handle: Any) -> Iterator[None]:
        """Count each call of the body of a Hypothesis test or a sweep, and tag each failure with its inputs."""
        inner, given = handle.inner_test, {"self", *getattr(item, "fixturenames", ())}
        signature, self.is_sweep = inspect.signature(inner), hasattr(handle, "drive")

        def inputs(args: tuple[Any, ...], kwargs: dict[str, Any]) -> dict[str, Any]:
            if self.is_sweep:
                return {handle.argument: kwargs[handle.argument]}
            return {name: v for name, v in signature.bind(*args, **kwargs).arguments.items() if name not in given}

        @wraps(inner)
        def body(*args: Any, **kwargs: Any) -> Any:
            __tracebackhide__ = True
            self._begin(lambda: inputs(args, kwargs))
            began = time.perf_counter()
            try:
                result = inner(*args, **kwargs)
            except BaseException as error:
                vars(error)["gb_case"] = self.case
                if isinstance(error, Exception) and not isinstance(error, HypothesisException):  # not assumed away
                    self._end(began)
                raise
            self._end(began)
            return result

        with ExitStack() as stack:
            self._watch(stack, inner, item.config)
            handle.inner_test = body
            stack.callback(setattr, handle, "inner_test", inner)
            yield

    @_harmless
    def _watch(self, stack: ExitStack, inner: Callable[..., Any], config: Any) -> None:
        stack.enter_context(source.comparisons(inner, config, self.compared))

    @_harmless
    def _begin(self, inputs: Callable[[], dict[str, Any]]) -> None:
        self.case, self.names, self.counted = Counterexample(self.test), {}, set()
        for name, value in inputs().items():
            if type(value).__name__ == "DataObject":
                value.draw = _noting(value.draw, self.case.draws)
            else:
                self.case.inputs[name] = _snapshot(value)

    @_harmless
    def _end(self, began: float) -> None:
        self.spent += time.perf_counter() - began
        values = [*self.case.inputs.values(), *self.case.draws]
        if self.is_sweep or self.names or any(vectors(values)):
            self._count(self.test, values)
        self.sweepable &= not self.is_sweep and len(values) == 1 and isinstance(values[0], Vertex)
        self.half_integral &= self.sweepable and values[0].is_half_integral

    def swept(self, orders: range, half_integral: bool, total: int, held: int) -> None:
        """A sweep came to its end."""
        kind = f"{'half-integral ' * half_integral}ancestors of {span(orders)}"
        some = f"all {total:,}" if held == total else f"the {held:,} that it assumes among all {total:,}"
        self.rows[self.test].worth = f"a theorem: it holds for {some} {kind}"

    def plain(self) -> dict[str, dict[str, Any]]:
        return {name: row.plain() for name, row in self.rows.items() if row.cases}

    @_harmless
    def merge(self, rows: dict[str, dict[str, Any]]) -> None:
        for name, row in rows.items():
            self.rows[name].add(row, same_sweep=True)

    def _advice(self, row: Row) -> str:
        orders = range(min(row.orders), max(row.orders) + 1) if self.sweepable and row.orders else range(0)
        total = family_count(orders) or 0
        if row.families >= total or (seconds := total * (self.spent / row.cases + SWEEP_OVERHEAD)) >= 60:
            return ""
        options = [f"min_order={orders[0]}"] * (orders[0] > 3) + [f"max_order={orders[-1]}"]
        options += ["half_integral=True"] * (self.half_integral and orders[-1] > 4 and row.families > 20)
        return f"@sweep({', '.join(options)}) in place of @given tries every ancestor, in about {seconds + 1:.0f} s"

    def _failures(self, error: BaseException) -> Iterator[Counterexample]:
        """The shrunk case of each distinct failure that involves gb's values."""
        if isinstance(error, BaseExceptionGroup) and "gb_case" not in vars(error):
            for each in error.exceptions:
                yield from self._failures(each)
            return
        case: Counterexample | None = vars(error).get("gb_case", None if self.is_sweep else self.case)
        if case and (case.statement or any(vectors([case.inputs, case.draws]))):
            case.claim = case.claim or source.claim(error)
            case.notes = [str(note)[:2000] for note in getattr(error, "__notes__", [])]
            yield case

    def _save(self, case: Counterexample, report: Any, folder: Path) -> dict[str, Any]:
        lines, paths, warning = case.lines(), [], ""
        lines += [f"paste:   {case.example()}"] if case.inputs and not case.draws and not self.is_sweep else []
        try:
            paths = case.save(folder / "counterexamples")
            lines.append(f"saved:   {', '.join(map(relative, paths))}")
            lines.append(f"replay:  gb replay {shlex.quote(relative(paths[0]))}")
        except Exception as error:  # whatever goes wrong here must not hide the failure itself
            warning = f"the counterexample of {case.test} was not saved in full: {error}"
            lines.append(f"warning: {warning}")
        if hasattr(report.longrepr, "addsection"):
            report.longrepr.addsection("gb counterexample", "\n".join(lines))
        else:
            report.sections.append(("gb counterexample", "\n".join(lines)))
        files = list(map(str, paths))
        return {"test": case.test, "lines": lines, "notes": case.notes, "files": files, "warning": warning}

    @_harmless
    def _results(self, report: Any, error: BaseException | None, folder: Path) -> dict[str, Any]:
        status = "xfailed" if report.skipped and hasattr(report, "wasxfail") else report.outcome
        cases = list(self._failures(error)) if error and status != "skipped" else []
        saved = [self._save(case, report, folder) for case in cases if report.failed]
        own, seconds = self.rows[self.test], time.perf_counter() - self.began
        generated, called = own.cases, [name for name in self.rows if name != self.test]
        refuted = {case.statement for case in cases}
        for name in called:
            self.rows[name].seconds = seconds / len(called)
            self.rows[name].status = "passed" if refuted and not refuted & {name, ""} else status
        own.seconds, own.status = seconds, status
        if status != "passed":
            own.worth = ""
        elif generated:
            own.advice = self._advice(own)
        return {"rows": self.plain(), "generated": generated, "counterexamples": saved}

    def finish(self, report: Any, error: BaseException | None, folder: Path) -> dict[str, Any] | None:
        """Save the counterexamples, and return the test's figures as plain data. None if it did not involve gb."""
        results = self._results(report, error, folder) or {"rows": {}, "generated": 0, "counterexamples": []}
        results["warnings"] = sorted(self.warnings)
        return results if any(results.values()) else None


def _noting(draw: Callable[..., Any], values: list[Any]) -> Callable[..., Any]:
    def noted(*args: Any, **kwargs: Any) -> Any:
        __tracebackhide__ = True
        values.append(draw(*args, **kwargs))
        return values[-1]

    return noted


def _snapshot(value: Any) -> Any:
    """A copy of the containers, which the test may change."""
    if type(value) is dict:
        return {key: _snapshot(item) for key, item in value.items()}
    return type(value)(map(_snapshot, value)) if type(value) in (list, tuple, set) else value
