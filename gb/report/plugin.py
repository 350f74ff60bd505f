"""The pytest plugin's options. It loads nothing and says nothing unless a test uses gb."""

import json
import math
import os
import secrets
import time
from pathlib import Path
from typing import Any

import pytest

from gb import kernels
from gb.errors import InputError
from gb.report import users
from gb.report.messages import Plan

MAX_SEEDS = 10_000
_NO_TESTS_RUN = ("collectonly", "showfixtures", "show_fixtures_per_test", "setuponly", "setupplan")  # pytest's options


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("gb").addoption
    add("--gb-backend", choices=kernels.BACKENDS, help="who solves the LPs (default: scip)")
    add("--gb-reports", metavar="DIR", help="where gb's reports go (default: reports/ in the root folder)")
    add("--gb-env", metavar="NAME", help="the name for this run's rows (default: tox's environment, or else local)")
    add("--gb-seeds", metavar="N", type=int, help="split each drawn test that uses gb into N items, each with a seed")
    add("--gb-minutes", metavar="M", type=float, help="let all workers draw new cases, for M minutes in all")
    add("--gb-replay", metavar="FILE", help="used by `gb replay`: try only the saved cases that this file lists")


@pytest.hookimpl(tryfirst=True)
def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "gb_unreported: leave this test out of gb's report")
    config.addinivalue_line("markers", "gb_first: put this test at the top of gb's report")
    seeds, minutes = config.getoption("gb_seeds"), config.getoption("gb_minutes")
    if seeds is not None and not 1 <= seeds <= MAX_SEEDS:
        raise pytest.UsageError(f"--gb-seeds must be from 1 to {MAX_SEEDS:,}, not {seeds}")
    if minutes is not None and not 0 < minutes < math.inf:
        raise pytest.UsageError(f"--gb-minutes must be a positive number, not {minutes}")
    before = kernels.option
    backend = config.getoption("gb_backend")
    config.add_cleanup(lambda: setattr(kernels, "option", before))
    try:
        kernels.option = backend and kernels.valid(backend)
    except InputError as error:
        raise pytest.UsageError(f"--gb-backend: {error}") from None
    config.pluginmanager.register(_Door(config))


def _plan(config: pytest.Config) -> Plan:
    """xdist stops if the workers collect different items, so the cases are listed once."""
    chosen, replay = config.getoption("gb_reports"), config.getoption("gb_replay")
    folder = config.invocation_params.dir / chosen if chosen else config.rootpath / "reports"
    env = config.getoption("gb_env") or os.environ.get("TOX_ENV_NAME") or "local"
    plan = Plan(folder=str(folder), env=env, token=secrets.token_hex(8), heads=[], faults=[], gone=[])
    paths = json.loads(Path(replay).read_bytes()) if replay else sorted(folder.glob("counterexamples/*.json"))
    if paths:
        from gb.report.items import heads

        plan["heads"], plan["faults"] = heads(map(Path, paths), all_are_due=bool(replay))
    return plan


class _Door:
    """It lets the two halves of the plugin in: the recorder where tests run, and the reporter where reports arrive."""

    def __init__(self, config: pytest.Config) -> None:
        self.config = config
        self.began = time.monotonic()
        self.is_worker = hasattr(config, "workerinput")
        self.is_reporting = not (self.is_worker or any(config.getoption(name, False) for name in _NO_TESTS_RUN))
        self.reporter: Any = None
        self.plan: Plan = vars(config)["workerinput"]["gb"] if self.is_worker else _plan(config)
        if config.getoption("gb_replay"):  # a project's own -n would hide the outcome
            vars(config.option).update(dist="no", tx=[], numprocesses=0)

    def pytest_sessionstart(self) -> None:
        """The recorder comes in after pytest's own plugins, so that its hooks wrap theirs."""
        if self.plan["heads"] or self.plan["faults"]:
            self._open()

    def _open(self) -> None:
        if not self.config.pluginmanager.has_plugin("gb-recorder"):
            from gb.report.recorder import Recorder

            self.config.pluginmanager.register(Recorder(self.config, self.plan, self.began), "gb-recorder")
            if self.is_reporting:
                self._open_reporter()

    def _open_reporter(self) -> Any:
        if not self.reporter:
            from gb.report.replayer import Replayer
            from gb.report.reporter import Reporter

            kind = Replayer if self.config.getoption("gb_replay") else Reporter
            self.reporter = kind(self.config, self.plan, self.began)
            self.config.pluginmanager.register(self.reporter)
        return self.reporter

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput["gb"] = self.plan

    def pytest_itemcollected(self, item: pytest.Item) -> None:
        if isinstance(item, pytest.Function) and users.reaches_gb(item.module):
            self._open()

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed and self.is_reporting and users.names_gb(self.config.rootpath / report.fspath):
            self._open_reporter().hear(report)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if self.is_reporting and (hasattr(report, "gb") or self.reporter):
            self._open_reporter().hear(report)

    @pytest.hookimpl(trylast=True)  # after xdist has waited for its workers
    def pytest_sessionfinish(self, exitstatus: int) -> None:
        left_behind = list(Path(self.plan["folder"]).glob(f".{self.plan['token']}-*.json"))  # by interrupted tests
        if self.is_reporting and (left_behind or self.reporter):
            self._open_reporter().close(exitstatus, left_behind)
