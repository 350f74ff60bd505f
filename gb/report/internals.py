"""The private names of Hypothesis and pytest that the plugin uses.

Any release may drop one. The patches then do without, and leave a line in `lost`, which the run prints once.
"""

import inspect
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from importlib import import_module
from pathlib import Path
from random import Random
from typing import Any

import pytest
from hypothesis import HealthCheck, __version__, control, core, given, reproduce_failure, settings, strategies as st
from hypothesis.control import currently_in_test_context
from hypothesis.errors import DidNotReproduce, InvalidArgument

__hypothesistracebackhide__ = True  # or its trimming of a failure's traceback would stop at the wrappers below
lost: set[str] = set()
_untimed = 0.0  # seconds
_FILES = [f"/gb/report/{path.name}" for path in Path(__file__).parent.glob("*.py")]


@contextmanager
def _patched(module: str, name: str, change: Callable[[Any], Any]) -> Iterator[None]:
    with pytest.MonkeyPatch.context() as patch:
        try:
            patch.setattr(owner := import_module(f"hypothesis.{module}"), name, change(getattr(owner, name)))
        except (ImportError, AttributeError):
            lost.add(f"this version of Hypothesis has no {name}, so gb does without")
        yield


@contextmanager
def unnoticed() -> Iterator[None]:
    """Keep what is `untimed` off a case's clock, and the plugin's lines out of the explanation of a failure."""
    with (
        _patched("core", "gc_cumulative_time", lambda clock: lambda: clock() + _untimed),
        _patched("internal.scrutineer", "UNHELPFUL_LOCATIONS", lambda others: (*others, *_FILES)),
    ):
        yield


@contextmanager
def untimed() -> Iterator[None]:
    global _untimed
    began = time.perf_counter()
    yield
    _untimed += time.perf_counter() - began


def seeded(seed: str) -> AbstractContextManager[None]:
    """Each Hypothesis test that starts meanwhile draws on from this seed, whatever its settings say."""
    source = Random(seed)

    def random_for(body: Any, test: Any) -> Random:
        vars(test)["_hypothesis_internal_use_generated_seed"] = None
        return Random(source.random())

    return _patched("core", "get_random_for_wrapped_test", lambda _: random_for)


@contextmanager
def stopping(is_over: Callable[[], bool]) -> Iterator[None]:
    """A Hypothesis test that has not failed ends as if it had all its cases, once `is_over` says so."""
    engine = import_module("hypothesis.internal.conjecture.engine")
    run = engine.ConjectureRunner.test_function

    def followed(runner: Any, data: Any) -> None:
        run(runner, data)
        vars(runner)["gb_failed"] = vars(runner).get("gb_failed") or data.status.name == "INTERESTING"
        if data.status.name == "VALID" and not runner.gb_failed and is_over():
            runner.exit_with(engine.ExitReason.max_examples)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(engine.ConjectureRunner, "test_function", followed)
        yield


@contextmanager
def wrapping_tests(wrap: Callable[[Any, Any], Any]) -> Iterator[None]:
    """Give each Hypothesis test that starts meanwhile the body `wrap(handle, body)`."""

    def put(handle: Any, body: Any) -> None:
        vars(handle)["inner_test"] = body

    body = property(lambda handle: wrap(handle, vars(handle)["inner_test"]), put)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("hypothesis.core.HypothesisHandle.inner_test", body, raising=False)
        yield


@contextmanager
def adjusted(test: Any, examples: list[dict[str, Any]] | None = None, **changes: Any) -> Iterator[None]:
    """Change some settings of a Hypothesis test for a while, and perhaps its `@example`s."""
    function = inspect.unwrap(getattr(test, "__func__", test))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(function, "_hypothesis_internal_use_settings", settings(settings_of(test), **changes), False)
        if examples is not None:
            patch.setattr(function, "hypothesis_explicit_examples", [core.Example((), e) for e in examples], False)
        yield


def settings_of(test: Any) -> Any:
    function = inspect.unwrap(getattr(test, "__func__", test))
    return getattr(function, "_hypothesis_internal_use_settings", None) or settings()


def has_no_chosen_deadline(test: Any) -> bool:
    """Such a test has inherited the very object of Hypothesis's own settings. One that chose 200 ms has not."""
    built_in = getattr(import_module("hypothesis._settings"), "default", None)
    return built_in is not None and settings_of(test).deadline is built_in.deadline


def strategies_of(handle: Any) -> dict[str, Any]:
    """The strategies of a Hypothesis test, by argument."""
    return dict(vars(handle)["_given_kwargs"])


def is_final() -> bool:
    """Whether the case that runs is an `@example`, or the one that Hypothesis has shrunk to its end."""
    return currently_in_test_context() and control.current_build_context().is_final


def choices_so_far() -> str:
    """What Hypothesis has chosen for the case that runs, in the form that `@reproduce_failure` takes."""
    try:
        choices = control.current_build_context().data.choices if currently_in_test_context() else ()
        return str(core.encode_failure(choices).decode()) if choices else ""
    except AttributeError as error:
        lost.add(f"this version of Hypothesis has no {error.name}, so gb does without")
        return ""


def nesting() -> Any:
    """A context in which a Hypothesis test may be made inside another."""
    patient = settings(deadline=None, suppress_health_check=list(HealthCheck))
    return import_module("hypothesis._settings").local_settings(patient)


def draw_again(strategies: dict[str, Any], choices: str, run: Callable[[dict[str, Any]], None]) -> None:
    """Run on the inputs that the strategies, in turn, make of these choices, if they still make any."""
    __tracebackhide__ = True

    def drawn_again(**inputs: Any) -> None:
        __tracebackhide__ = True
        run(inputs)

    with nesting():
        test = given(**strategies)(drawn_again)
    with suppress(DidNotReproduce, InvalidArgument):  # the second is for damaged choices
        reproduce_failure(__version__, choices.encode(errors="replace"))(test)()


def factory_of(body: Any) -> Any:
    """What makes the state machine, if this is the Hypothesis test that runs one."""
    function = inspect.unwrap(body)
    if getattr(function, "__name__", "") == "run_state_machine":
        return inspect.getclosurevars(function).nonlocals["state_machine_factory"]
    return None


def is_data(value: object) -> bool:
    """Whether it is the object of `st.data()`."""
    return issubclass(type(value), st.DataObject)


def record_draws(data: Any, record: Callable[[Any], None]) -> None:
    """Tell of each value that the object of `st.data()` draws. Newer ones draw by being called."""
    method = "__call__" if callable(data) else "draw"
    draw = getattr(st.DataObject, method)

    def recorded(*args: Any, **kwargs: Any) -> Any:
        __tracebackhide__ = True
        value = draw(*args, **kwargs)
        with untimed():
            record(value)
        return value

    data.__class__ = type("DataObject", (type(data),), {method: recorded})


def steps_of(machine: type) -> dict[str, tuple[Any, bool]]:
    """A state machine's rules and invariants by name, each with `function` and `preconditions`, and which are rules."""
    stateful = import_module("hypothesis.stateful")
    found = {}
    for marker in (stateful.RULE_MARKER, stateful.INITIALIZE_RULE_MARKER, stateful.INVARIANT_MARKER):
        for name in dir(machine):
            if name != "TestCase" and (step := getattr(getattr(machine, name, None), marker, None)):
                found[name] = step, marker != stateful.INVARIANT_MARKER
    return found


@contextmanager
def wrapping_steps(started: Callable[[Any], None], wrap: Callable[[str, Any, bool], Any]) -> Iterator[None]:
    """Tell of each state machine that starts meanwhile, and give its steps the function `wrap(name, own, is_rule)`."""
    kind = import_module("hypothesis.stateful").RuleBasedStateMachine
    start = kind.__init__
    known = set[int]()

    def watched(machine: Any) -> None:
        started(machine)
        for name, (step, is_rule) in steps_of(type(machine)).items():
            if id(step) not in known:
                known.add(id(step))
                stack.callback(object.__setattr__, step, "function", step.function)  # some are frozen
                object.__setattr__(step, "function", wrap(name, step.function, is_rule))
        start(machine)

    with ExitStack() as stack:
        stack.enter_context(pytest.MonkeyPatch.context()).setattr(kind, "__init__", watched)
        yield


def twin(item: Any, name: str) -> Any:
    """Another item for the same test, with fixtures of its own. It shares the marks, also those that come later."""
    other = type(item).from_parent(
        item.parent,
        name=item.name,
        originalname=item.originalname,
        callspec=getattr(item, "callspec", None),
        fixtureinfo=vars(item)["_fixtureinfo"],
    )
    other.own_markers = item.own_markers
    other.extra_keyword_matches.add(name)
    if type(item).__name__ != "TestCaseFunction":  # unittest finds the method by the item's name
        other.name = name
    before, _, after = item.nodeid.rpartition(item.name)
    if hasattr(item, "id"):  # from pytest 9.2 on
        setattr(other, "_id", item.id.parse(before + name + after))  # noqa: B010
    else:
        setattr(other, "_nodeid", before + name + after)  # noqa: B010
    return other
