"""The pytest plugin. It says nothing unless a test draws gb's values or calls a statement."""

import inspect
import os
import re
import shlex
import sys
from collections.abc import Generator
from copy import deepcopy
from dataclasses import asdict
from datetime import timedelta
from pathlib import Path
from typing import Any

import pytest

from gb.report.counterexample import Counterexample, load
from gb.report.recording import Draws, Recording, StaleError
from gb.report.summary import Summary
from gb.statements import verdict

_RECORDING = pytest.StashKey[Recording]()


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("gb")
    group.addoption("--gb-reports", metavar="DIR", help="where gb's reports go (default: reports/ in the root folder)")
    group.addoption("--gb-replay", metavar="FILE", help="used by `gb replay`: run only this saved case")
    group.addoption("--gb-outcome", metavar="FILE", help="used by `gb replay`: write the outcome here")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "gb_unreported: leave this test out of gb's report")
    if saved := config.getoption("gb_replay"):
        config.pluginmanager.register(_Replayer(load(Path(saved)), Path(config.getoption("gb_outcome"))))
        return
    chosen = config.getoption("gb_reports")
    folder = config.invocation_params.dir / chosen if chosen else config.rootpath / "reports"
    config.pluginmanager.register(_Recorder(folder))
    if not hasattr(config, "workerinput"):
        config.pluginmanager.register(_Reporter(folder))


def _shown(path: Path) -> str:
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)


def _lift_deadline(item: Any) -> None:
    """Exact LPs are slow the first time and cached after, which Hypothesis's default deadline calls flaky."""
    from hypothesis import HealthCheck, settings

    origins = {(getattr(inspect.getmodule(value), "__name__", "")) for value in vars(item.module).values()}
    test = getattr(item.obj, "__func__", item.obj)
    chosen = getattr(test, "_hypothesis_internal_use_settings", None)
    if chosen and chosen.deadline == timedelta(milliseconds=200) and any(o.startswith("strategies") for o in origins):
        checks = [*chosen.suppress_health_check, HealthCheck.too_slow]
        test._hypothesis_internal_use_settings = settings(chosen, deadline=None, suppress_health_check=checks)


class _Recorder:
    """Runs beside each test. It saves a counterexample at once, so that no later crash can lose it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.current: Recording | None = None

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_runtest_call(self, item: pytest.Item) -> Generator[None]:
        __tracebackhide__ = True
        if item.get_closest_marker("gb_unreported"):
            return (yield)
        recording = self.current = item.stash[_RECORDING] = Recording(item.nodeid)
        handle: Any = getattr(getattr(item, "obj", None), "hypothesis", None)
        inner = getattr(handle, "inner_test", None) if hasattr(sys.modules.get("strategies"), "successors") else None
        if inner:
            _lift_deadline(item)
            handle.inner_test = recording.wrap(inner, {"self", *getattr(item, "fixturenames", ())})
        verdict.observers.append(recording.observe)
        try:
            return (yield)
        finally:
            verdict.observers.remove(recording.observe)
            self.current = None
            if inner:
                handle.inner_test = inner

    def pytest_assertrepr_compare(self, op: str, left: object, right: object) -> None:
        if self.current:
            self.current.compared(op, left, right)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(self, item: pytest.Item, call: pytest.CallInfo[None]) -> Generator[None, Any, Any]:
        report = yield
        if call.when == "call" and (recording := item.stash.get(_RECORDING, None)):
            rows = recording.result(report.failed)
            cases = list(recording.failures(call.excinfo.value)) if report.failed and call.excinfo else []
            saved = [self._save(case, report) for case in cases]
            if rows or saved:
                plain = {name: asdict(row) for name, row in rows.items()}
                report.gb = {"rows": plain, "generated": recording.generated.cases, "counterexamples": saved}
            del item.stash[_RECORDING]
        return report

    def _save(self, case: Counterexample, report: pytest.TestReport) -> dict[str, Any]:
        inputs = ", ".join(f"{name}={value!r}" for name, value in case.inputs.items())
        inputs = re.sub(r"\b(?=(Vertex|Point|Costs|Metric|Walk)\(')", "gb.", inputs)
        lines = [f"claim:   {case.statement}: {case.claim}" if case.statement else f"claim:   {case.claim}"]
        lines += [f"left:    {case.left}", f"right:   {case.right}"] if case.relation else []
        lines += [f"input:   {name} = {value!r}" for name, value in case.inputs.items()]
        lines += [f"input:   {value!r}" for value in case.draws or ([] if inputs else case.arguments)]
        lines += [f"paste:   @example({inputs})"] if inputs and not case.draws else []
        paths, warning = [], ""
        try:
            paths = case.save(self.folder / "counterexamples")
            lines += [
                f"saved:   {', '.join(map(_shown, paths))}",
                f"replay:  gb replay {shlex.quote(_shown(paths[0]))}",
            ]
        except Exception as error:  # whatever goes wrong here must not hide the failure itself
            warning = f"the counterexample of {case.test} was not saved in full: {error}"
            lines.append(f"warning: {warning}")
        if hasattr(report.longrepr, "addsection"):
            report.longrepr.addsection("gb counterexample", "\n".join(lines))  # type: ignore[union-attr]
        else:
            report.sections.append(("gb counterexample", "\n".join(lines)))
        files = list(map(str, paths))
        return {"test": case.test, "lines": lines, "notes": case.notes, "files": files, "warning": warning}


class _Reporter:
    """Runs in the controller only, and writes the run's page."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.summary = folder, Summary()
        self.closing: list[str] = []

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if data := getattr(report, "gb", None):
            self.summary.add(data)
        elif report.when not in ("setup", "call", "teardown"):  # xdist's word that a worker died
            self.summary.crashed.append(report.nodeid)

    def pytest_sessionfinish(self, exitstatus: int) -> None:
        if self.summary.rows:
            self.summary.interrupted = exitstatus == pytest.ExitCode.INTERRUPTED
            self.closing = [f"warning: {each['warning']}" for each in self.summary.counterexamples if each["warning"]]
            try:
                self.closing.append(f"page: {_shown(self.summary.save(self.folder))}")
            except OSError as error:
                self.closing.append(f"warning: the page was not written: {error}")

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if self.summary.rows:
            terminalreporter.section("gb")
            for line in (*self.summary.table(), *self.closing):
                terminalreporter.line(line)


class _Replayer:
    """Calls one test's body with saved inputs, without Hypothesis's engine."""

    def __init__(self, case: Counterexample, outcome: Path) -> None:
        self.case, self.outcome = case, outcome

    def pytest_ignore_collect(self, collection_path: Path, config: pytest.Config) -> bool | None:
        wanted = config.rootpath / self.case.test.partition("::")[0]
        return None if wanted.is_relative_to(collection_path) else True

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        items[:] = [item for item in items if item.nodeid == self.case.test]

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_runtest_call(self, item: Any) -> Generator[None]:
        item.runtest = lambda: self._call(item)
        return (yield)

    def _call(self, item: Any) -> None:
        __tracebackhide__ = True
        from hypothesis import errors

        result = "failed"
        try:
            if not hasattr(item.obj, "hypothesis"):
                raise StaleError("it is no Hypothesis test")
            inner = item.obj.hypothesis.inner_test
            names = list(inspect.signature(inner).parameters)
            known = {"self": item.instance, **item.funcargs, **self.case.inputs}
            absent = [name for name in names if name not in known]
            if set(self.case.inputs) - set(names) or len(absent) > bool(self.case.draws):
                raise StaleError(f"the test takes {names}, but the file has {list(self.case.inputs)}")

            def call() -> None:  # Hypothesis repeats a failing call, so each gets its own copy of the case
                __tracebackhide__ = True
                case = deepcopy(self.case)
                values = known | case.inputs | dict.fromkeys(absent, Draws(None, case.draws))
                inner(**{name: values[name] for name in names})

            _in_hypothesis(call)
            result = "passed"
        except StaleError as error:
            result = f"the saved case does not fit {item.nodeid}: {error}"
        except errors.Unsatisfiable:  # the test now assumes this case away
            result = "passed"
        except pytest.skip.Exception:
            result = f"{item.nodeid} was skipped"
        finally:
            self.outcome.write_text(result)


def _in_hypothesis(call: Any) -> None:
    """Run once inside a test, where `note`, `assume` and `target` work."""
    __tracebackhide__ = True
    from hypothesis import HealthCheck, Phase, Verbosity, given, settings
    from hypothesis.strategies import none

    @settings(
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    @given(none())
    def once(_: None) -> None:
        __tracebackhide__ = True
        call()

    once()
