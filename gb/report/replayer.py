"""The side of `gb replay` inside pytest."""

import json
from pathlib import Path
from typing import Any

import pytest

from gb.report.items import SAVED
from gb.report.messages import Plan


class Replayer:
    """It notes each case as it starts and ends, as one may end the process."""

    def __init__(self, config: pytest.Config, plan: Plan, began: float) -> None:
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
        if not (news := getattr(report, "gb", None)):
            return
        if report.skipped:
            self._note(news["saved"], "skipped", report.longrepr[2].removeprefix("Skipped: "))
        elif report.failed or news["row"].get("status"):
            self._note(news["saved"], news["row"]["status"], f"{report.longreprtext}\n{report.capstdout}".strip())
        elif report.when == "call" and news["doubt"]:
            self._note(news["saved"], "skipped", f"it ran without showing that it holds: {news['doubt']}")
        elif report.when == "call":
            self._note(news["saved"], "passed")
        if report.when == "teardown":
            self._note(news["saved"], "ended")

    def close(self, *_: object) -> None:
        """All is noted by now."""
