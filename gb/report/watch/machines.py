"""Each run of a Hypothesis state machine as a case, with its steps."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import wraps
from typing import Any

from hypothesis.stateful import RuleBasedStateMachine

from gb.report import private
from gb.report.codec import vectors
from gb.report.watch.cases import Watch, is_failure, noted


def _recording(watch: Watch, name: str, function: Any, is_rule: bool) -> Any:
    """The machine's attributes that hold gb's values stand as the case's inputs."""

    @wraps(function)
    def step(machine: Any, /, **kwargs: Any) -> Any:
        __tracebackhide__ = True
        case = watch.case
        case.steps.append((name, noted(kwargs, case.draws) if is_rule else None))
        try:
            try:
                return function(machine, **kwargs)
            finally:
                case.inputs = noted({key: value for key, value in vars(machine).items() if vectors(value)}, [])
        except BaseException as error:
            if is_failure(error):
                watch.fail(error)
            raise

    return step


@contextmanager
def following(watch: Watch) -> Iterator[None]:
    start, known = RuleBasedStateMachine.__init__, set[int]()

    def finish() -> None:
        if watch.case.machine:
            watch.end(passed=watch.case not in watch.failed.values())

    def watched(machine: Any) -> None:
        finish()
        watch.begin({})
        watch.case.machine = type(machine).__name__
        for name, (step, is_rule) in private.steps_of(type(machine)).items():
            if id(step) not in known:
                known.add(id(step))
                stack.callback(object.__setattr__, step, "function", step.function)  # some are frozen
                object.__setattr__(step, "function", _recording(watch, name, step.function, is_rule))
        start(machine)

    with ExitStack() as stack:
        stack.callback(finish)
        stack.callback(setattr, RuleBasedStateMachine, "__init__", start)
        RuleBasedStateMachine.__init__ = watched  # type: ignore[method-assign, assignment]
        yield
