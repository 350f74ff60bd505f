"""The controller's side: it hears the reports of all workers, and tells the user what they showed."""

import json
import time
from collections import Counter, defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any

import pytest

from gb.errors import InputError
from gb.files import relative
from gb.report import show, summary
from gb.report.codec import without_paths
from gb.report.items import is_watched
from gb.report.messages import Finding, News, Plan
from gb.report.runs import SuiteRun, superfluous
from gb.report.saved import Store, read, short_hash
from gb.report.words import counted

REFRESH = 30  # seconds between two writings of the pages, which a killed run leaves behind
TICKS = 100  # lines of progress in one search, at most


class Reporter:
    def __init__(self, config: pytest.Config, plan: Plan, began: float) -> None:
        self.config, self.plan, self.began = config, plan, began
        self.folder = Path(plan["folder"])
        self.store = Store(self.folder / "counterexamples")
        self.run: SuiteRun | None = None
        self.running: dict[str, str] = {}  # the test of each item that has started and not ended
        self.reports: dict[str, Any] = {}  # of the items that have saved a case
        self.notes: list[str] = []  # for the terminal
        self.refreshed = self.ticked = began

    def begin(self) -> SuiteRun:
        self.run = self.run or SuiteRun(self.folder, self.plan["env"])
        return self.run

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        """The last run's rows step aside now, as this run may never get to write its own."""
        if any(map(is_watched, session.items)):
            self.begin()

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        self.plan["gone"] += getattr(node, "workeroutput", {}).get("gb", ())

    def _add(self, item: str, news: News) -> None:
        for finding in news.get("findings", ()):
            finding.update({"item": item, "place": news["row"].get("place", [])})
        self.begin().add(news)

    def _crashed(self, item: str) -> None:
        """A worker has died. What it had on disk for this item becomes a case like any other."""
        test = self.running.pop(item, without_paths(item))
        findings = []
        for draft in self.store.drafts(short_hash(self.plan["token"], item)):
            with suppress(OSError, InputError):
                case = read(draft)
                path, is_new = self.store.add(case)
                draft.unlink()
                finding = Finding(test=test, kind=case.kind, size=case.size, is_earlier=False, is_new=is_new)
                findings.append(finding | {"file": path.name, "lines": show.lines(case) + show.where_it_is(path)})
                self.notes.append(f"{test} had saved a case when its worker died: gb replay {relative(path)}")
        row = {"status": "crashed", "worth": "its worker died", "done": 1}
        self._add(item, {"test": test, "row": row, "findings": findings})

    def hear(self, report: Any) -> None:
        if hasattr(report, "gb"):
            self.begin()
        if news := vars(report).pop("gb", None):  # pytest keeps each report to the end
            self._add(report.nodeid, news)
            self.running[report.nodeid] = news["test"]
            if news.get("findings"):
                self.reports[report.nodeid] = report
        if report.when == "collect":
            row = {"status": "error", "worth": "pytest could not collect it, so none of its tests ran"}
            self._add(report.nodeid, {"test": without_paths(report.nodeid), "row": row})
        elif report.when == "teardown":
            self.running.pop(report.nodeid, None)
            self._show_progress()
        elif report.when not in ("setup", "call") and self.run:  # xdist's word that a worker died
            self._crashed(report.nodeid)

    def _show_progress(self) -> None:
        now = time.monotonic()
        minutes = self.config.getoption("gb_minutes")
        terminal: Any = self.config.pluginmanager.getplugin("terminalreporter")
        if self.run and minutes and terminal and now > self.ticked + max(60 * minutes / TICKS, 2):
            self.ticked = now
            cases = counted(sum(row.cases for row in self.run.tests.values()), "case")
            failed = counted(sum(row.status == "failed" for row in self.run.tests.values()), "test")
            spent = min((now - self.began) / 60, minutes)
            clock = f"{spent:.2f} of {minutes:g} minutes ({spent / minutes:.0%})"
            terminal.write_line(f" gb: {clock}, {cases}, {failed} failed")
        if self.run and now > self.refreshed + REFRESH:
            self.run.write_pages()
            self.refreshed = time.monotonic()

    def _drop_superfluous(self, run: SuiteRun) -> None:
        """Only now is it known which failure of a test is its smallest. Only files that this run made are deleted."""
        by_test = defaultdict(list)
        for finding in run.findings:
            by_test[finding["test"]].append(finding)
        dropped = [pair for findings in by_test.values() for pair in superfluous(findings)]
        run.findings = [finding for finding in run.findings if all(finding is not other for other, _ in dropped)]
        kept_files = {finding["file"] for finding in run.findings}
        for finding, better in dropped:
            if finding["is_new"] and finding["file"] not in kept_files:
                path = self.store.folder / finding["file"]
                for file in (path, path.with_suffix(".svg")):
                    with suppress(OSError):
                        file.unlink()
            if report := self.reports.get(finding["item"]):
                sections = getattr(report.longrepr, "sections", report.sections)
                sections[:] = [section for section in sections if section[1] != "\n".join(finding["lines"])]
                path = self.store.folder / better["file"]
                show.add_section(report, "gb", [f"This case was not kept, as {relative(path)} fails and is no larger."])

    def _waiting(self) -> list[str]:
        """One line on the saved cases that no run tries by itself."""
        gone = set(self.plan["gone"])
        kinds = Counter[str]()
        for head in self.plan["heads"]:
            if head["path"] in gone or not (self.config.rootpath / head["test"].partition("::")[0]).exists():
                kinds["whose test is gone"] += 1
            elif head["kind"] != "refuted":
                kinds[f"of the kind {head['kind']}"] += 1
        if not kinds:
            return []
        each = ", ".join(f"{number:,} {kind}" for kind, number in sorted(kinds.items()))
        return [
            f"not tried: {counted(kinds.total(), 'saved case')} ({each}), for gb replay {relative(self.store.folder)}"
        ]

    def _hear_the_interrupted(self, path: Path) -> None:
        with suppress(OSError, ValueError):
            news = json.loads(path.read_bytes())
            path.unlink()
            self._add(path.name, news)
            self.notes += [line for finding in news["findings"] for line in finding["lines"]]

    def _end(self, run: SuiteRun, is_interrupted: bool) -> None:
        self._drop_superfluous(run)
        run.end(is_interrupted)
        rows = summary.lines(run.write_pages(), self.config.getoption("verbose", 0) > 0)
        self.notes += [*rows, f"page: {relative(self.folder / 'run.html')}"]

    def close(self, exitstatus: int, left_behind: list[Path]) -> None:
        for path in left_behind:
            self._hear_the_interrupted(path)
        if self.run:
            self._end(self.run, exitstatus == pytest.ExitCode.INTERRUPTED)
        warnings = {*self.plan["faults"], *(self.run.warnings if self.run else ())}
        self.notes += [*self._waiting(), *(f"warning: {warning}" for warning in sorted(warnings))]

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if self.notes:
            terminalreporter.section("gb")
        for line in self.notes:
            terminalreporter.line(line)
