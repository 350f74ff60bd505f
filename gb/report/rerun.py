"""Try a saved case again: run its test with the saved inputs in place of drawn or swept ones."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial, wraps
from typing import Any

import pytest
from hypothesis import Phase, find, settings, strategies as st
from hypothesis.errors import HypothesisException, UnsatisfiedAssumption

from gb import kernels
from gb.report import internals
from gb.report.codec import encode, is_whole, snapshot
from gb.report.saved import Counterexample
from gb.report.users import is_users
from gb.report.watch import around, handle_of


class Misfit(pytest.skip.Exception):  # type: ignore[name-defined,misc]
    """A saved case cannot be tried, though the test may still claim it. That is a skip with a warning."""


def _the_one(saved: Any, candidates: Iterable[Any]) -> Any:
    """A value that no file can hold, such as a function, is known again by its text."""
    found = [each for each in candidates if encode(each) == encode(saved)]
    if len(found) != 1:
        raise Misfit("one of its inputs is of a type that cannot be saved")
    return found[0]


def _in_range(strategy: Any, value: Any) -> Any:
    """Our strategies for vertices know what they cannot draw. Of any other, gb cannot tell."""
    has = vars(strategy).get("gb_has")
    if has and not has(value):
        pytest.skip("it lies outside the range of the test's strategy")
    if is_whole(value):
        return value
    return _the_one(value, getattr(getattr(strategy, "wrapped_strategy", strategy), "elements", ()))


class Draws(st.DataObject):
    """Stands in for the object of `st.data()`, and repeats saved draws."""

    def __init__(self, values: list[Any]) -> None:
        self.values = snapshot(values)

    def draw(self, strategy: Any, label: Any = None) -> Any:
        if not self.values:
            raise Misfit("the test draws more values than the file has")
        return _in_range(strategy, self.values.pop(0))

    __call__ = draw


def _is_data(strategy: Any) -> bool:
    return repr(strategy) == "data()"


def _arguments(strategies: dict[str, Any], inputs: dict[str, Any], draws: Draws) -> dict[str, Any]:
    """What these strategies must give to repeat the case."""
    found = {}
    for name, strategy in strategies.items():
        if name in inputs:
            found[name] = _in_range(strategy, snapshot(inputs[name]))
        elif _is_data(strategy):
            found[name] = draws
        else:
            raise Misfit(f"the test takes {list(strategies)}, but the file has {list(inputs)}")
    return found


@contextmanager
def _unless_assumed_away(*args: Any, **kwargs: Any) -> Iterator[None]:
    try:
        yield
    except UnsatisfiedAssumption:
        pytest.skip("an `assume` now leaves it out")


def _run_machine(factory: Any, case: Counterexample, *_: Any, **__: Any) -> None:
    __tracebackhide__ = True
    machine = factory()
    draws = Draws(case.draws)
    known = internals.steps_of(type(machine))
    try:
        for name, arguments in case.steps:
            if name not in known:
                raise Misfit(f"the step {name} is gone")
            step, is_rule = known[name]
            if all(holds(machine) for holds in step.preconditions):
                inputs = _arguments(step.arguments, arguments or {}, draws) if is_rule else {}
                step.function(machine, **inputs)
            elif is_rule:
                pytest.skip(f"a precondition now leaves out the step {name}")
    finally:
        machine.teardown()


def _call(body: Any, args: Any, kwargs: Any, inputs: dict[str, Any]) -> None:
    """Call a test's body with these inputs in the place of those that Hypothesis gave it."""
    __tracebackhide__ = True
    by_name = {name: inputs.get(name, value) for name, value in kwargs.items()}  # the body may take them as **kwargs
    call = inspect.signature(body).bind(*args, **by_name)
    call.arguments.update(inputs)
    body(*call.args, **call.kwargs)


def _run_inner(handle: Any, body: Any, case: Counterexample, *args: Any, **kwargs: Any) -> None:
    __tracebackhide__ = True
    inputs = _arguments(internals.strategies_of(handle), case.inner["inputs"], Draws(case.inner["draws"]))
    _call(body, args, kwargs, inputs)


def _in_saved_order(strategies: dict[str, Any], saved: dict[str, Any]) -> dict[str, Any]:
    """The strategies in the order in which they made the saved choices. A new argument must take none of those."""
    if not saved.keys() <= strategies.keys():  # some are renamed
        return strategies
    new = {name: each for name, each in strategies.items() if name not in saved}
    without_choices = {name: each if _is_data(each) else st.just(_simplest(each)) for name, each in new.items()}
    return {name: strategies[name] for name in saved} | without_choices


@contextmanager
def _or_drawn_again(handle: Any, body: Any, case: Counterexample, /, *args: Any, **kwargs: Any) -> Iterator[None]:
    """If the saved inputs do not fit, the body gets what its strategies now make of Hypothesis's saved choices.

    A failure then refutes the claim. A pass shows no mend, as an edited strategy may have made another input of them.
    """
    __tracebackhide__ = True
    try:
        yield
        return
    except Misfit as raised:
        if not case.choices or inspect.iscoroutinefunction(body):  # no coroutine can be run from here
            raise
        misfit = raised
    saved = {} if case.machine else case.inner.get("inputs", case.inputs)
    strategies = _in_saved_order(internals.strategies_of(handle), saved)
    internals.draw_again(strategies, case.choices, partial(_call, body, args, kwargs))
    raise Misfit(f"{misfit}. Its saved choices gave no failure, which proves nothing: delete it once mended")


@contextmanager
def _inside(case: Counterexample, own: Any) -> Iterator[None]:
    """The state machine or the Hypothesis test inside the test repeats the case. Once that passes, it is idle."""
    started = []
    misfits = []  # they wait, as a later call of the inner test may be the one that fails

    def wrap(handle: Any, body: Any) -> Any:
        name = case.inner.get("test")
        is_named = name == body.__name__ or isinstance(name, int)  # older files have its number
        if case.machine and (factory := internals.factory_of(body)):
            run = partial(_run_machine, factory, case)
        elif is_named and handle is not own and is_users(inspect.unwrap(body).__code__.co_filename):
            run = partial(_run_inner, handle, body, case)
        else:
            return body
        passed: list[bool] = []

        @wraps(body)
        def repeat(*args: Any, **kwargs: Any) -> None:
            __tracebackhide__ = True
            started.append(True)
            try:
                with _unless_assumed_away(), _or_drawn_again(handle, body, case, *args, **kwargs):
                    if not passed:
                        run(*args, **kwargs)
            except Misfit as misfit:
                misfits.append(misfit)
            passed.append(True)

        return repeat

    with internals.wrapping_tests(wrap):
        yield
    if misfits:
        raise misfits[0]
    if not started:
        raise Misfit("the state machine or the Hypothesis test inside it, which had the case, did not run")


def _simplest(strategy: Any) -> Any:
    quickly = settings(database=None, derandomize=True, phases=[Phase.generate], max_examples=1)
    try:
        with internals.nesting():
            return find(strategy, lambda _: True, settings=quickly)
    except HypothesisException:
        raise Misfit("the test has a new argument, for which no value could be drawn") from None


def _after_edits(saved: dict[str, Any], strategies: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The inputs for arguments that may have been renamed or added, and the names of those whose value is a guess.

    A new argument takes a saved value of its type whose name is gone. If there is none, it takes its simplest value.
    """
    inputs = dict(saved)
    guessed = []
    for name in [name for name in strategies if name not in inputs and not _is_data(strategies[name])]:
        simplest = _simplest(strategies[name])
        former = [old for old in inputs if old not in strategies and type(inputs[old]) is type(simplest)]
        inputs[name] = inputs.pop(former[0]) if former else simplest
        if len(former) != 1:
            guessed.append(name)
    return inputs, guessed


def _as_example(handle: Any, case: Counterexample) -> tuple[dict[str, Any], Any]:
    """The one `@example` that repeats the case, and the body that is to run it."""
    strategies = internals.strategies_of(handle)
    inputs, guessed = _after_edits(case.inputs, strategies)
    refusal = None
    try:
        example = _arguments(strategies, inputs, Draws(case.draws))
    except Misfit as misfit:
        example = {name: inputs.get(name) for name in strategies}  # it only starts the test, with its fixtures
        refusal = misfit

    @contextmanager
    def fitting(*_: Any, **__: Any) -> Iterator[None]:
        if refusal:
            raise refusal
        yield
        if guessed:
            raise Misfit(f"the file does not say which value {' and '.join(guessed)} had")

    body = around(handle.inner_test, fitting)
    if case.inner or case.machine:  # the saved choices are not this test's
        return example, body
    return example, around(body, partial(_or_drawn_again, handle, handle.inner_test, case))


def _of_sweep(sweep: Any, inputs: dict[str, Any]) -> dict[str, Any]:
    """The sweep's own case with these saved inputs."""
    if set(sweep.names) != set(inputs):
        raise Misfit(f"the sweep has {sweep.names}, but the file has {list(inputs)}")
    if not is_whole(inputs):
        x = inputs[sweep.argument]
        return dict(_the_one(inputs, ({sweep.argument: x, **chosen} for chosen in sweep.over.cases(x))))
    if not sweep.has(inputs):
        pytest.skip("it lies outside the sweep's range")
    return dict(snapshot(inputs))


def _narrow(item: Any, case: Counterexample, stack: ExitStack) -> None:
    """Until the stack closes, a sweep or a Hypothesis test tries this case alone."""
    patch = stack.enter_context(pytest.MonkeyPatch.context())
    handle = handle_of(item)
    if hasattr(handle, "over"):
        patch.setattr(handle, "only", _of_sweep(handle, case.inputs))
        body = handle.inner_test
    else:
        example, body = _as_example(handle, case)
        stack.enter_context(internals.adjusted(item.obj, [example], phases=[Phase.explicit], deadline=None))
    patch.setattr(handle, "inner_test", around(body, _unless_assumed_away))


def rerun(item: Any, case: Counterexample, run_test: Callable[[], None]) -> None:
    """Pass, raise or skip. The case runs under its saved back end, unless the user has chosen one for this run."""
    __tracebackhide__ = True
    can_use_saved = case.backend == "scip" or (case.backend and not kernels.obstacle())
    with ExitStack() as stack:
        if can_use_saved and not kernels.option:
            stack.enter_context(kernels.using(case.backend))
        if handle_of(item) and any(case.given):
            _narrow(item, case, stack)
        elif (case.inputs or case.draws) and not (case.inner or case.machine):
            raise Misfit("the test is neither a Hypothesis test nor a sweep")
        if case.inner or case.machine:
            stack.enter_context(_inside(case, handle_of(item)))
        run_test()
