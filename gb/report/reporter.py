"""The controller's side: it hears the reports of all workers, and tells the user or `gb replay` what they showed."""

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
from gb.report.items import SAVED, is_watched
from gb.report.runs import SuiteRun, superfluous
from gb.report.saved import Store, read, short_hash
from gb.report.words import counted

REFRESH = 30  # seconds between two writings of the pages, which a killed run leaves behind
TICKS = 100  # lines of progress in one search, at most


class Reporter:
    def __init__(self, config: pytest.Config, plan: dict[str, Any], began: float) -> None:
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
        self.plan.setdefault("gb_gone", []).extend(getattr(node, "workeroutput", {}).get("gb_gone", ()))

    def _add(self, item: str, told: dict[str, Any]) -> None:
        for case in told.get("cases", ()):
            case |= {"item": item, "place": told["row"].get("place", [])}
        self.begin().add(told)

    def _crashed(self, item: str) -> None:
        """A worker has died. What it had on disk for this item becomes a case like any other."""
        test = self.running.pop(item, without_paths(item))
        cases = []
        for draft in self.store.drafts(short_hash(self.plan["token"], item)):
            with suppress(OSError, InputError):
                case = read(draft)
                path, is_new = self.store.add(case)
                draft.unlink()
                told = {"test": test, "kind": case.kind, "size": case.size, "is_earlier": False, "is_new": is_new}
                cases.append(told | {"file": path.name, "lines": show.lines(case) + show.where_it_is(path)})
                self.notes.append(f"{test} had saved a case when its worker died: gb replay {relative(path)}")
        row = {"status": "crashed", "worth": "its worker died", "done": 1}
        self._add(item, {"test": test, "row": row, "cases": cases})

    def hear(self, report: Any) -> None:
        if hasattr(report, "gb"):
            self.begin()
        if told := vars(report).pop("gb", None):  # pytest keeps each report to the end
            self._add(report.nodeid, told)
            self.running[report.nodeid] = told["test"]
            if told.get("cases"):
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
        for case in run.cases:
            by_test[case["test"]].append(case)
        dropped = [pair for cases in by_test.values() for pair in superfluous(cases)]
        run.cases = [case for case in run.cases if all(case is not other for other, _ in dropped)]
        for case, better in dropped:
            if case["is_new"] and all(case["file"] != other["file"] for other in run.cases):
                path = self.store.folder / case["file"]
                for file in (path, path.with_suffix(".svg")):
                    with suppress(OSError):
                        file.unlink()
            if report := self.reports.get(case["item"]):
                sections = getattr(report.longrepr, "sections", report.sections)
                sections[:] = [section for section in sections if section[1] != "\n".join(case["lines"])]
                path = self.store.folder / better["file"]
                show.add_section(report, "gb", [f"This case was not kept, as {relative(path)} fails and is no larger."])

    def _waiting(self) -> list[str]:
        """One line on the saved cases that no run tries by itself."""
        gone = set(self.plan.get("gb_gone", ()))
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
            told = json.loads(path.read_bytes())
            path.unlink()
            self._add(path.name, told)
            self.notes += [line for case in told["cases"] for line in case["lines"]]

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


class Replayer:
    """The side of `gb replay` inside pytest. It notes each case as it starts and ends, as one may end the process."""

    def __init__(self, config: pytest.Config, plan: dict[str, Any], began: float) -> None:
        self.modules = [config.rootpath / head["test"].partition("::")[0] for head in plan["heads"]]
        self.outcomes = Path(config.getoption("gb_replay")).with_suffix(".outcomes")

    def _note(self, path: object, status: str, text: str = "") -> None:
        with self.outcomes.open("a") as file:
            print(json.dumps([str(path), status, text]), file=file)

    def pytest_ignore_collect(self, collection_path: Path) -> bool | None:
        return None if any(module.is_relative_to(collection_path) for module in self.modules) else True

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> Any:
        """The user has named these cases, so no option of the project deselects them."""
        saved = [item for item in items if SAVED in item.stash]
        yield
        items[:] = saved

    def pytest_runtest_protocol(self, item: pytest.Item) -> None:
        self._note(item.stash[SAVED], "started")

    def hear(self, report: Any) -> None:
        if not (told := getattr(report, "gb", None)):
            return
        if report.skipped:
            self._note(told["saved"], "skipped", report.longrepr[2].removeprefix("Skipped: "))
        elif report.failed or told["row"].get("status"):
            self._note(told["saved"], told["row"]["status"], f"{report.longreprtext}\n{report.capstdout}".strip())
        elif report.when == "call" and told["doubt"]:
            self._note(told["saved"], "skipped", f"it ran without showing that it holds: {told['doubt']}")
        elif report.when == "call":
            self._note(told["saved"], "passed")
        if report.when == "teardown":
            self._note(told["saved"], "ended")

    def close(self, *_: object) -> None:
        """All is noted by now."""
