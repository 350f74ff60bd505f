"""The hooks where tests run. They attach a test's figures to its reports, as only those reach xdist's controller."""

import json
import os
import platform
from collections import Counter
from collections.abc import Generator
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pytest
from hypothesis import HealthCheck

from gb.errors import InputError
from gb.files import write
from gb.report import internals, outcome, show, timeouts, users
from gb.report.items import BESIDE, SAVED, SavedItems, is_watched, parameters_of, test_of, with_saved_cases
from gb.report.messages import News, Plan
from gb.report.rerun import Misfit, rerun
from gb.report.saved import Counterexample, Store, read, short_hash
from gb.report.search import IS_SPLIT, Search
from gb.report.watch import Watch

Hook = Generator[None, Any, Any]


def _settings_changes(item: Any) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    if users.imports_gb(item.module) and internals.has_no_chosen_deadline(item.obj):
        changes["deadline"] = None  # an exact LP is slow once, and cached after
    if SAVED in item.stash or BESIDE in item.stash or IS_SPLIT in item.stash:
        suppressed = {*internals.settings_of(item.obj).suppress_health_check}
        suppressed.add(HealthCheck.differing_executors)  # each item of a method has another `self`
        if item.config.getoption("gb_minutes"):
            suppressed.add(HealthCheck.too_slow)  # among thousands of starts, a busy machine makes a slow one
        changes["suppress_health_check"] = suppressed
    return changes


class Recorder:
    def __init__(self, config: pytest.Config, plan: Plan, began: float) -> None:
        self.config, self.plan = config, plan
        self.store = Store(Path(plan["folder"], "counterexamples"))
        self.saved = SavedItems(plan["heads"])
        self.search = Search(config, began)
        self.selected: Counter[str] = Counter()  # the items of each test
        self.deselected: set[int] = set()  # the identities of items
        self.watch: Watch | None = None
        self.is_running = False

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_make_collect_report(self, collector: pytest.Collector) -> Hook:
        report = yield
        if report.passed:
            report.result += self.saved.collected(collector, report.result)
        return report

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> Hook:
        """The saved cases come in before other hooks select and mark, and again after --lf has dropped them."""
        items[:] = with_saved_cases(items, set())
        self.deselected = set(map(id, items))
        yield
        items[:] = self.search.split(with_saved_cases(items, self.deselected - set(map(id, items))))

    @pytest.hookimpl(trylast=True, specname="pytest_collection_modifyitems")
    def pytest_collection_modifyitems_before_lf(self, items: list[pytest.Item]) -> None:
        self.deselected -= set(map(id, items))

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        self.selected = Counter(map(test_of, filter(is_watched, session.items)))
        self.plan["gone"] += self.saved.gone
        if hasattr(self.config, "workeroutput"):
            self.config.workeroutput["gb"] = self.plan["gone"]

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        self.watch = None
        if self.search.is_idle(item):
            pytest.skip("the search is over for this test")

    def _watching(self, item: Any, stack: ExitStack) -> Watch:
        blank = Counterexample(test_of(item), parameters=parameters_of(item), env=self.plan["env"])
        blank.python = platform.python_version()
        if SAVED in item.stash:
            try:
                case = read(item.stash[SAVED])
            except (InputError, OSError) as error:
                raise Misfit(str(error)) from None
            blank = replace(blank, inputs=case.inputs, draws=case.draws, inner=case.inner, steps=case.steps)
            patch = stack.enter_context(pytest.MonkeyPatch.context())
            patch.setattr(item, "runtest", partial(rerun, item, case, item.runtest))
        watch = Watch(item, blank, self.store, short_hash(self.plan["token"], item.nodeid))
        with watch.aside():
            watch.listen(stack)
            if SAVED not in item.stash:
                watch.follow(stack)
        if IS_SPLIT in item.stash:
            self.search.prepare(item, stack)
        return watch

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_runtest_call(self, item: Any) -> Hook:
        __tracebackhide__ = True
        try:
            with ExitStack() as stack:
                if hasattr(getattr(item, "obj", None), "hypothesis") and (changes := _settings_changes(item)):
                    stack.enter_context(internals.adjusted(item.obj, **changes))
                if is_watched(item):
                    self.watch = self._watching(item, stack)
                    self.is_running = True
                yield
            if self.watch:
                outcome.raise_for_unread(self.watch)
        except (KeyboardInterrupt, pytest.exit.Exception):
            if self.watch:  # pytest sends no report of a test that never ends
                news = self._about(item) | outcome.result(self.watch, "interrupted", None)
                with suppress(OSError):
                    write(Path(self.plan["folder"], f".{self.plan['token']}-{os.getpid()}.json"), json.dumps(news))
            raise
        finally:
            self.is_running = False

    @pytest.hookimpl(wrapper=True, optionalhook=True)
    def pytest_timeout_set_timer(self, item: pytest.Item, settings: Any) -> Hook:
        returned = yield
        if is_watched(item):
            warn = partial(self._keep_the_slow_case, settings.timeout)
            timeouts.started(item, settings, lambda: self.is_running, warn)
        return returned

    @pytest.hookimpl(optionalhook=True, tryfirst=True)
    def pytest_timeout_cancel_timer(self, item: pytest.Item) -> None:
        if timeouts.WARNER in item.stash:
            item.stash[timeouts.WARNER].cancel()

    def _keep_the_slow_case(self, seconds: float) -> None:
        if (watch := self.watch) and self.is_running and watch.case is not watch.whole:
            watch.keep(replace(watch.case.given(watch.blank), kind="timeout", timeout=float(seconds)))

    def pytest_assertrepr_compare(self, op: str, left: object, right: object) -> None:
        """pytest tells of the comparisons in an assert that fails, also of the parts of `a and b`."""
        if self.watch and self.is_running:
            self.watch.case.sides = left, op, right

    def _about(self, item: Any) -> News:
        first = item.location[1] if item.get_closest_marker("gb_first") else None
        return {"test": test_of(item), "first": first, "saved": str(item.stash.get(SAVED, ""))}

    def _unwatched(self, item: Any, report: Any, status: str) -> News:
        """What a set-up, a teardown or a call that never began adds to the test's row."""
        row: dict[str, Any] = {"items": self.selected[test_of(item)], "done": int(report.when == "teardown")}
        if report.failed:
            row |= {"status": "error", "worth": f"its {report.when} failed, so it shows nothing"}
        elif report.skipped and SAVED in item.stash:
            row["saved"] = {status: 1}
        elif report.skipped and not self.search.is_idle(item):
            row["status"] = status
        return {"row": row, "findings": [], "warnings": []}

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(self, item: Any, call: pytest.CallInfo[None]) -> Hook:
        report = yield
        raised = call.excinfo.value if call.excinfo else None
        error = raised if report.failed else None
        status = "xfailed" if report.skipped and hasattr(report, "wasxfail") else report.outcome
        if self.watch and self.is_running and error:  # the report of a subtest
            self.watch.swallowed = self.watch.swallowed or (error, self.watch.case)
        if self.selected and call.when == "setup":
            report.gb = {}  # by this the controller learns that the run uses gb, also from a test that does not
        if self.is_running or not is_watched(item):
            return report
        if call.when == "call" and self.watch:
            timeouts.cancel(item)  # saving and drawing are no part of the test's time
            report.gb = self._about(item) | outcome.result(self.watch, status, error)
            if timeouts.SETTINGS in item.stash and not item.stash[timeouts.SETTINGS].func_only:
                timeouts.restart(item)
        else:
            report.gb = self._about(item) | self._unwatched(item, report, status)
        if isinstance(raised, Misfit) and item.stash[SAVED].exists():  # or else it was the draft of another run
            report.gb["row"]["status"] = "unchecked"
            report.gb["warnings"].append(f"the saved case {item.stash[SAVED].name} was not tried: {raised}")
        if isinstance(error, outcome.Unread):  # its traceback has no line of the test
            report.longrepr = str(error)
        if error and IS_SPLIT in item.stash:
            self.search.failed.add(test_of(item))
        for finding in report.gb["findings"]:
            title = "gb counterexample" if finding["kind"] == "refuted" else "gb error"
            show.add_section(report, title, finding["lines"])
        return report
