"""A watched test's end: the status of each of its rows, and its failures, which are saved before they are explained."""

import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from hypothesis.errors import DeadlineExceeded, Flaky

from gb.clock import time_limit_of
from gb.errors import Refuted
from gb.files import relative
from gb.report import internals, show
from gb.report.codec import is_whole
from gb.report.explain import Case, add_worst_costs, explained, in_words, involves_gb, origin, refutes
from gb.report.items import SAVED
from gb.report.messages import Finding, News
from gb.report.row import Row
from gb.report.saved import Counterexample
from gb.report.timeouts import Timeout
from gb.report.watch import Watch
from gb.report.words import doubt

EXTRA_SECONDS = 10  # of the processor, for the worst costs and again for the drawing
Failure = tuple[Counterexample, Case]


class Unread(Refuted):
    """A statement was false, and the test never looked at its verdict."""

    def __init__(self, found: Counterexample, case: Case, verdict: object) -> None:
        super().__init__(f"the test never looked at a false verdict, so assert it: {verdict!r}")
        self.failure = found, case


def raise_for_unread(watch: Watch) -> None:
    """At the end of a test that passed, fail on the smallest case with a false verdict that nobody looked at."""
    __tracebackhide__ = True
    watch.counts.keep_unread(watch.whole)
    if unread := [each for each in watch.counts.unread if not each[1].was_read]:
        case, verdict, arguments = min(unread, key=lambda each: each[0].given(watch.blank).size)
        found = case.given(watch.blank).with_verdict(verdict, arguments)
        found.claim = found.claim or "at_most(left, right)"
        found.remarks.append("the test never looked at this verdict: assert it")
        raise Unread(found, case, verdict)


def _leaves(error: BaseException, is_flaky: bool = False) -> Iterator[tuple[BaseException, bool]]:
    is_flaky |= isinstance(error, Flaky)
    if isinstance(error, BaseExceptionGroup):
        for each in error.exceptions:
            yield from _leaves(each, is_flaky)
    else:
        yield error, is_flaky


def _failures(watch: Watch, error: BaseException, known: Case | None) -> Iterator[Failure]:
    """Each distinct failure that involves gb. One outside all cases, as in listing a sweep's choices, is none."""
    if isinstance(error, Unread):
        yield error.failure
        return
    for leaf, is_flaky in _leaves(error):
        keys = [key for key in (id(leaf), origin(leaf), origin(error)) if key in watch.failed]
        case = known or (watch.failed[keys[0]] if keys else None)
        if isinstance(leaf, DeadlineExceeded):  # it is raised after its case has ended
            case = case or watch.last
        if not case and watch.handle:
            continue
        case = case or watch.whole
        found = explained(case, leaf, watch.blank)
        if is_flaky:
            found.kind = "flaky"
        elif isinstance(leaf, Timeout):
            found.kind = "timeout"
            found.timeout = float(leaf.seconds)
        if involves_gb(case, found, leaf):
            yield found, case


def _cut_short(watch: Watch, failures: list[Failure]) -> list[Failure]:
    """The smallest failure so far, if something else ended the test while Hypothesis was shrinking it."""
    if not watch.smallest:
        return []
    found, kinds = watch.smallest[1], {each.kind for each, _ in failures}
    is_lost = not kinds or (found.kind == "refuted" and not kinds & {"refuted", "flaky"})
    return [(found, Case())] if is_lost else []


def _status(watch: Watch, failures: list[Failure], error: BaseException) -> tuple[str, str]:
    """The status of a test that failed, and what its failure shows."""
    refutations = [found for found, _ in failures if found.kind == "refuted"]
    if any(found.remarks and not isinstance(error, Unread) for found in refutations):
        return "failed", "an assert failed, but it compared a float"
    if refutations:
        x = watch.sweep and refutations[0].inputs.get(watch.sweep.argument)
        return "failed", f"refuted by a vertex of order {x.order} with {x.n} nodes" if x else "refuted"
    if any(is_flaky for _, is_flaky in _leaves(error)):
        return "flaky", "a case failed and then passed, which refutes nothing"
    if refutes(error) and (watch.failed or not watch.handle):
        return "failed", "its own check failed"
    return "error", f"an error, which refutes nothing: {failures[0][0].claim if failures else in_words(error)}"


def _add_extras(watch: Watch, found: Counterexample, case: Case, new_file: Path | None) -> None:
    too_slow = TimeoutError(f"its worst costs or its drawing would take more than {EXTRA_SECONDS} s")
    try:
        if found.kind == "refuted":
            with watch.aside(), time_limit_of(EXTRA_SECONDS, too_slow, of_processor=True):
                add_worst_costs(found, case)
        if new_file:
            with watch.aside(), time_limit_of(EXTRA_SECONDS, too_slow, of_processor=True):
                watch.store.put(new_file, found)
                show.draw(found, new_file.with_suffix(".svg"))
    except KeyboardInterrupt:  # the run ends, once this failure is reported
        watch.item.session.shouldstop = "KeyboardInterrupt"


def _finding(watch: Watch, found: Counterexample, case: Case, path: Path | None) -> Finding:
    """Save a failure, unless it comes from this path, and put it in words."""
    finding = Finding(test=found.test, kind=found.kind, size=found.size, is_earlier=bool(path), is_new=False)
    try:
        if not path:
            path, finding["is_new"] = watch.store.add(found)
    except OSError as error:
        watch.warnings.add(f"the counterexample of {found.test} was not saved: {error.strerror}")
    _add_extras(watch, found, case, path if finding["is_new"] else None)
    lines = show.lines(found)
    fits_an_example = found.inputs and is_whole(found.inputs) and not (found.draws or found.inner)
    if watch.handle and not watch.sweep and fits_an_example:
        lines.append(show.line("paste", show.example(found)))
    if path:
        lines += show.where_it_is(path)
    if path and finding["is_earlier"] and not watch.sweep:
        lines.append(show.line("note", f"if the test no longer draws this case, delete {relative(path)}"))
    return finding | {"lines": lines, "file": path.name if path else ""}


def _place(at: Any) -> list[int]:
    block, index = at.place
    return [*block, index]


def _describe_sweep(row: Row, sweep: Any, failures: list[Failure]) -> None:
    over = sweep.over
    row.scope = {key: vars(over)[key] for key in ("half_integral", "max_moves", "min_nodes", "max_nodes")}
    row.scope["orders"] = [over.orders[0], over.orders[-1]]
    row.scope["choices"] = " and ".join(over.choices)
    row.scope["pieces"] = sweep.pieces
    row.tally.update(sweep.tally, pieces=1)
    row.drawn_from.update(over.orders)
    if sweep.tally["finished"] and row.status == "skipped":  # a piece with no case: the row speaks of all pieces
        row.status = "passed"
    if sweep.at and not sweep.tally["finished"]:
        row.stop = _place(sweep.at)
    failing = [_place(case.at) for _, case in failures if case.at]  # a sweep goes on after a subtest has failed
    row.place = min(failing, default=row.stop)


def _fill_rows(watch: Watch, failures: list[Failure]) -> None:
    own, statements = watch.counts.own, watch.counts.statements
    if SAVED in watch.item.stash:
        own.cases = 1
        own.reached.update(map(str, watch.whole.reached))
    elif watch.sweep:
        _describe_sweep(own, watch.sweep, failures)
    elif not (watch.last or watch.handle):  # the test is its own one case
        watch.counts.case(watch.whole)
    own.seconds = time.monotonic() - watch.began
    own.backends |= watch.whole.backends
    refuted = {found.statement for found, _ in failures if found.kind == "refuted"}
    wavered = {found.statement for found, _ in failures} - refuted
    for name, row in statements.items():
        row.drawn_from |= own.drawn_from
        row.seconds = own.seconds / len(statements)
        if name in refuted or name in wavered:
            row.status = "failed" if name in refuted else "flaky"
        else:
            row.status = "xfailed" if row.false else "passed"


def _as_saved(news: News, row: Row) -> News:
    """A saved case adds no counts to its test's row. It only makes the rows fail."""
    own = {"status": row.status if row.status in ("failed", "error") else "", "saved": {row.status: 1}}
    refuted = {name: each for name, each in news["statements"].items() if each["status"] == "failed"}
    return news | {"row": own, "statements": refuted, "way": "saved", "doubt": doubt(row)}


def result(watch: Watch, status: str, error: BaseException | None) -> News:
    """The test's figures as plain data, with its failures saved."""
    own = watch.counts.own
    failures = list[Failure]()
    findings = []
    path = watch.item.stash.get(SAVED, None)
    own.status = status
    known = watch.whole if path else None
    if watch.swallowed and status in ("passed", "failed"):
        error, known = watch.swallowed
    with watch.aside():
        if error:
            failures += _failures(watch, error, known)
        if error or status in ("interrupted", "skipped"):
            failures += _cut_short(watch, failures)
        if error:
            own.status, own.worth = _status(watch, failures, error)
        elif failures:
            own.worth = "a case failed, and was still shrinking"
        findings = [_finding(watch, found, case, path) for found, case in failures]
        _fill_rows(watch, failures)
    if len(findings) == len(failures) and all(each["file"] for each in findings):
        for draft in watch.drafts:
            with suppress(OSError):
                draft.unlink()
    way = "swept" if watch.sweep else "drawn" if watch.last else "listed"
    statements = {name: row.plain() for name, row in watch.counts.statements.items()}
    warnings = sorted(watch.warnings | internals.lost)
    news = News(row=own.plain(), statements=statements, way=way, findings=findings, warnings=warnings)
    return _as_saved(news, own) if path else news
