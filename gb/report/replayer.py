"""The side of `gb replay` that runs inside pytest."""

import inspect
from collections.abc import Generator
from copy import deepcopy
from pathlib import Path
from typing import Any

import pytest
from hypothesis import HealthCheck, Phase, Verbosity, errors, given, settings
from hypothesis.strategies import none

from gb.report.counterexample import load


class StaleError(Exception):
    """A saved case does not fit its test any more."""


class Draws:
    """Stands in for the object of `st.data()`, and repeats saved draws."""

    def __init__(self, values: list[Any]) -> None:
        self._values = values

    def draw(self, strategy: Any, label: Any = None) -> Any:
        if not self._values:
            raise StaleError("the test draws more values than the file has")
        return self._values.pop(0)


class Replayer:
    """Calls one test's body with saved inputs, without Hypothesis's engine."""

    def __init__(self, saved: Path, outcome: Path) -> None:
        self.case, self.outcome = load(saved), outcome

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
        result = "failed"
        try:
            if not (handle := getattr(item.obj, "hypothesis", None) or getattr(item.obj, "sweep", None)):
                raise StaleError("it is neither a Hypothesis test nor a sweep")
            inner = handle.inner_test
            parameters = inspect.signature(inner).parameters.values()
            names = [p.name for p in parameters if p.default is p.empty or p.name in self.case.inputs]
            known = {"self": item.instance, **item.funcargs, **self.case.inputs}
            absent = [name for name in names if name not in known]
            if set(self.case.inputs) - set(names) or len(absent) > bool(self.case.draws):
                raise StaleError(f"the test takes {names}, but the file has {list(self.case.inputs)}")

            def call() -> None:  # Hypothesis repeats a failing call, so each gets its own copy of the case
                __tracebackhide__ = True
                case = deepcopy(self.case)
                values = known | case.inputs | dict.fromkeys(absent, Draws(case.draws))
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
