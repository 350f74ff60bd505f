"""The pytest plugin. It loads nothing and says nothing unless a test uses gb, and it changes no test's outcome."""

import shutil
import sys
import tempfile
from collections.abc import Generator
from contextlib import ExitStack
from datetime import timedelta
from pathlib import Path
from typing import Any

import pytest

from gb.lazy import lazy
from gb.observers import observers

recording, summary = lazy("gb.report.recording"), lazy("gb.report.summary")
replayer, sweeps = lazy("gb.report.replayer"), lazy("gb.report.sweeps")


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("gb")
    group.addoption("--gb-reports", metavar="DIR", help="where gb's reports go (default: reports/ in the root folder)")
    group.addoption("--gb-replay", metavar="FILE", help="used by `gb replay`: run only this saved case")
    group.addoption("--gb-outcome", metavar="FILE", help="used by `gb replay`: write the outcome here")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "gb_unreported: leave this test out of gb's report")
    if saved := config.getoption("gb_replay"):
        config.pluginmanager.register(replayer.Replayer(Path(saved), Path(config.getoption("gb_outcome"))))
        return
    chosen = config.getoption("gb_reports")
    folder = config.invocation_params.dir / chosen if chosen else config.rootpath / "reports"
    config.pluginmanager.register(_Recorder(folder, getattr(config, "workerinput", {}).get("gb_sweeps")))
    if not hasattr(config, "workerinput"):
        config.pluginmanager.register(_Reporter(folder))


def _handle(item: pytest.Item, kind: str) -> Any:
    """The test's attribute `hypothesis` or `sweep`, which holds its body as `inner_test`."""
    handle = getattr(getattr(item, "obj", None), kind, None)
    return handle if hasattr(handle, "inner_test") else None


def _imports_gb(item: Any) -> bool:
    for value in list(vars(item.module).values()) if hasattr(item, "module") else ():
        if type(value) in (type(sys), type(_handle)):
            origin = value.__name__ if type(value) is type(sys) else str(value.__module__)
            if origin.partition(".")[0] == "gb" or (origin.startswith("strategies") and "gb.api" in sys.modules):
                return True
    return False


def _lift_deadline(item: Any) -> None:
    """Exact LPs are slow the first time and cached after, which Hypothesis's default deadline calls flaky."""
    from hypothesis import HealthCheck, settings

    lazy("gb.api").load()  # now, and not inside the first case
    test = getattr(item.obj, "__func__", item.obj)
    chosen = getattr(test, "_hypothesis_internal_use_settings", None)
    if chosen and chosen.deadline == timedelta(milliseconds=200):
        checks = [*chosen.suppress_health_check, HealthCheck.too_slow]
        test._hypothesis_internal_use_settings = settings(chosen, deadline=None, suppress_health_check=checks)


class _Recorder:
    """Runs beside each test. It saves a counterexample at once, so that no later crash can lose it."""

    def __init__(self, folder: Path, shared: str | None) -> None:
        self.folder, self.shared = folder, shared and Path(shared)
        self.current: Any = None
        self.helping = False

    def _recording(self, item: pytest.Item) -> Any:
        self.current = self.current or recording.Recording(item.nodeid)
        return self.current

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_runtest_call(self, item: pytest.Item) -> Generator[None]:
        __tracebackhide__ = True
        self.current = None
        drawn, swept = _handle(item, "hypothesis"), _handle(item, "sweep")
        reported = not item.get_closest_marker("gb_unreported")
        with ExitStack() as stack:
            if drawn and _imports_gb(item):
                _lift_deadline(item)
            if reported:
                observers.append(lambda verdict, arguments: self._recording(item).observe(verdict, arguments))
                stack.callback(observers.pop)
                if swept or (drawn and "gb.polytope.weights" in sys.modules):
                    stack.enter_context(self._recording(item).following(item, swept or drawn))
            if swept:
                stack.callback(setattr, swept, "drive", swept.drive)
                swept.drive = sweeps.Driver(item, self.shared, self.helping, self.current)
            return (yield)

    def pytest_assertrepr_compare(self, op: str, left: object, right: object) -> None:
        if self.current:
            self.current.failed_to_compare(left, op, right)

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(self, call: pytest.CallInfo[None]) -> Generator[None, Any, Any]:
        report = yield
        if call.when == "call":
            finished, self.current = self.current, None
            if finished and not self.helping:
                report.gb = finished.finish(report, call.excinfo and call.excinfo.value, self.folder)
        return report

    @pytest.hookimpl(wrapper=True)
    def pytest_runtestloop(self, session: pytest.Session) -> Generator[None, Any, Any]:
        """A worker that has run out of tests helps with the sweeps of the others."""
        result = yield
        self.helping = True
        for item in session.items if self.shared else ():
            if _handle(item, "sweep") and sweeps.is_open(self.shared, item):
                item.ihook.pytest_runtest_protocol(item=item, nextitem=None)
        return result

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> bool | None:
        if not self.helping:
            return None
        lazy("_pytest.runner").runtestprotocol(item, log=False)  # with its fixtures, but only its owner reports it
        return True


class _Reporter:
    """Runs in the controller only. It writes the run's page, and keeps the folder in which workers share sweeps."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.reports: list[dict[str, Any]] = []
        self.crashed: list[str] = []
        self.lines: list[str] = []
        self.shared: str | None = None

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        if node.gateway.spec.popen and node.config.getoption("dist") != "each":
            self.shared = node.workerinput["gb_sweeps"] = self.shared or tempfile.mkdtemp(prefix="gb-sweeps-")
            self.allowed_failures = node.config.getoption("maxfail")

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if data := getattr(report, "gb", None):
            self.reports.append(data)
        elif report.when not in ("setup", "call", "teardown"):  # xdist's word that a worker died
            self.crashed.append(report.nodeid)
        if report.failed and self.shared and self.allowed_failures:
            self.allowed_failures -= 1
            if not self.allowed_failures:
                Path(self.shared, "stopped").touch()

    def pytest_sessionfinish(self, exitstatus: int) -> None:
        if self.reports:
            run = summary.Summary(self.reports, self.crashed, exitstatus == pytest.ExitCode.INTERRUPTED)
            self.lines = run.close(self.folder)

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if self.lines:
            terminalreporter.section("gb")
            for line in self.lines:
                terminalreporter.line(line)

    def pytest_unconfigure(self) -> None:
        if self.shared:
            shutil.rmtree(self.shared, ignore_errors=True)
