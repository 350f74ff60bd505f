"""The wrapper around a test's body. It counts each case, and keeps the smallest failure so far on disk."""

import inspect
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import partial, wraps
from pathlib import Path
from typing import Any

from gb import observers
from gb.report import internals
from gb.report.asserts import monitored
from gb.report.codec import snapshot
from gb.report.counting import Counts
from gb.report.explain import Case, explained, involves_gb, origin, refutes
from gb.report.saved import Counterexample, Store
from gb.report.users import is_users

# A case that ends in one of these was not tried to its end.
_LEAVING = ("UnsatisfiedAssumption", "StopTest", "KeyboardInterrupt", "Skipped", "XFailed")


def handle_of(item: Any) -> Any:
    """The test's attribute `sweep` or `hypothesis`, which offers its body as `inner_test` for plugins to wrap."""
    handles = (getattr(item.obj, kind, None) for kind in ("sweep", "hypothesis"))
    return next((handle for handle in handles if hasattr(handle, "inner_test")), None)


def around(body: Any, context: Callable[..., AbstractContextManager[object]]) -> Any:
    """The body, with each call inside the context that its arguments give."""

    def called(*args: Any, **kwargs: Any) -> Any:
        __tracebackhide__ = True
        with context(*args, **kwargs):
            return body(*args, **kwargs)

    async def awaited(*args: Any, **kwargs: Any) -> Any:
        __tracebackhide__ = True
        with context(*args, **kwargs):
            return await body(*args, **kwargs)

    return wraps(body)(awaited if inspect.iscoroutinefunction(body) else called)


def _noted(given: dict[str, Any], draws: list[Any]) -> dict[str, Any]:
    """Copies of a case's inputs, which the test may change. What `st.data()` draws from now on goes to `draws`."""
    for data in filter(internals.is_data, given.values()):
        internals.record_draws(data, lambda value: draws.append(snapshot(value)))
    return {name: snapshot(value) for name, value in given.items() if not internals.is_data(value)}


class Watch:
    def __init__(self, item: Any, blank: Counterexample, store: Store, token: str) -> None:
        self.item, self.blank = item, blank  # each of the test's counterexamples starts as a copy of `blank`
        self.store = store
        self.token = token
        self.drafts = set[Path]()
        self.handle = handle_of(item)
        self.sweep: Any = self.handle if hasattr(self.handle, "over") else None
        self.began = time.monotonic()
        self.counts = Counts()
        self.whole = self.case = Case(blank.inputs, blank.draws)  # the test, and the innermost case that runs
        self.last: Case | None = None  # that has ended
        self.failed: dict[Any, Case] = {}  # the last case that failed in each way, and each final one
        self.smallest: tuple[Any, Counterexample] | None = None  # with its rank, in which refutations come first
        self.swallowed: tuple[BaseException, Case] | None = None  # the first failure of a subtest
        self.warnings: set[str] = set()

    @contextmanager
    def aside(self) -> Iterator[None]:
        """The report's own work. It counts toward no deadline, and a fault in it is only a warning."""
        try:
            with internals.untimed():
                yield
        except Exception as error:
            self.warnings.add(f"the report on {self.blank.test} is incomplete: {type(error).__name__}: {error!s:.200}")

    def _hear(self, count: Callable[..., None], *told: Any) -> None:
        with self.aside():
            count(self.case, *told)

    def listen(self, stack: ExitStack) -> None:
        """Hear the library, and which asserts are reached, until the stack closes."""
        heard: list[tuple[list[Any], Any]] = [
            (observers.verdicts, partial(self._hear, self.counts.verdict)),
            (observers.ratios, partial(self._hear, self.counts.ratio)),
            (observers.tours, partial(self._hear, self.counts.tour)),
            (observers.programs, partial(self._hear, self._keep_during_a_call)),
            (observers.backends, lambda name: self.case.backends.add(name)),
            (observers.orders, self.counts.own.drawn_from.update),
        ]
        for listeners, listener in heard:
            listeners.append(listener)
            stack.callback(listeners.remove, listener)
        if self.handle:
            lines = stack.enter_context(monitored(self.handle.inner_test, lambda line: self.case.reached.add(line)))
            self.counts.own.reached.update(dict.fromkeys(map(str, lines), 0))

    def follow(self, stack: ExitStack) -> None:
        """Make a case of each call of the test's body, of a Hypothesis test inside it, and of a state machine's run."""
        if self.handle:
            stack.callback(setattr, self.handle, "inner_test", self.handle.inner_test)
            self.handle.inner_test = self._wrapped(self.handle, self.handle.inner_test)
        stack.enter_context(internals.unnoticed())
        stack.enter_context(internals.wrapping_tests(self._wrapped_inside))
        if "hypothesis.stateful" in sys.modules:
            stack.enter_context(internals.wrapping_steps(self._started, self._wrapped_step))

    def _wrapped(self, handle: Any, body: Any) -> Any:
        parameters = list(inspect.signature(body).parameters)
        names = handle.names if handle is self.sweep else list(internals.strategies_of(handle))

        def one_case(*args: Any, **kwargs: Any) -> AbstractContextManager[None]:
            given = dict(zip(parameters, args, strict=False)) | kwargs
            inputs = {name: given[name] for name in names if name in given}
            return self._running(inputs, "" if handle is self.handle else body.__name__)

        return around(body, one_case)

    def _wrapped_inside(self, handle: Any, body: Any) -> Any:
        code = getattr(inspect.unwrap(body), "__code__", None)
        if internals.factory_of(body):
            return around(body, lambda *_, **__: self._running({}, ""))
        if code and handle is not self.handle and is_users(code.co_filename):
            return self._wrapped(handle, body)
        return body

    def _started(self, machine: Any) -> None:
        if self.case is not self.whole and not self.case.inputs:
            self.case.machine = machine

    def _wrapped_step(self, name: str, function: Any, is_rule: bool) -> Any:
        @contextmanager
        def one_step(machine: Any, /, **kwargs: Any) -> Iterator[None]:
            with self.aside():
                if machine is self.case.machine:
                    self.case.steps.append((name, _noted(kwargs, self.case.draws) if is_rule else None))
            yield

        return around(function, one_step)

    @contextmanager
    def _running(self, inputs: dict[str, Any], inner_test: str) -> Iterator[None]:
        """The body of one case runs inside."""
        __tracebackhide__ = True
        outer, error = self.case, None
        self.case = case = Case(outer=outer, inner_test=inner_test, at=self.sweep and self.sweep.at)
        with self.aside():
            case.inputs = _noted(inputs, case.draws)
        try:
            yield
        except BaseException as raised:
            error = raised
            raise
        finally:
            self.case = outer
            with self.aside():
                self._end(case, error)

    def _end(self, case: Case, error: BaseException | None) -> None:
        if type(error).__name__ in _LEAVING:
            return
        self.last = case
        self.counts.case(case, is_outermost=case.outer is self.whole)
        if error is None:
            self.counts.keep_unread(case)
            return
        known = self.failed.get(origin(error))
        if known and known.outer is case:  # an inner case has raised it
            return
        case.choices = internals.choices_so_far()
        self.failed[origin(error)] = case
        if internals.is_final():
            self.failed[id(error)] = case
        else:
            self._keep_if_smallest(case, error)

    def _keep_if_smallest(self, case: Case, error: BaseException) -> None:
        """Hypothesis will now shrink the case, which may be cut short."""
        rank = not refutes(error), case.given(self.blank).size
        if self.smallest and rank > self.smallest[0]:
            return
        found = explained(case, error, self.blank)
        if involves_gb(case, found, error):
            self.smallest = rank, found
            with suppress(OSError):  # the last attempt to save it will warn
                self.drafts.add(self.store.draft(found, "shrinking", self.token))

    def _keep_during_a_call(self, case: Case, inputs: dict[str, Any]) -> None:
        """A user's program is about to run."""
        self.counts.called = inputs
        self.keep(replace(case.given(self.blank), inputs=inputs, kind="crashed"))

    def keep(self, found: Counterexample) -> None:
        """Put a case on disk, as the process may end while it runs. A saved case has its file already."""
        found.claim = "the process ended while the test had this input"
        with suppress(OSError):
            if not any(self.blank.given):
                self.drafts.add(self.store.draft(found, "running", self.token))
