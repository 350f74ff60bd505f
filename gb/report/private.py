"""The private names of Hypothesis that the plugin uses. Any release may drop one.

Each function here then does without, and leaves a line in `lost`, which the run prints once.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import pytest

lost: set[str] = set()


def _get(owner: Any, name: str, loss: str) -> Any:
    try:
        return getattr(import_module(owner) if isinstance(owner, str) else owner, name)
    except (ImportError, AttributeError):
        lost.add(f"this version of Hypothesis has no {name}, so {loss}")
        return None


@contextmanager
def deadline_lifted(item: Any) -> Iterator[None]:
    """Exact LPs are slow the first time and cached after, which Hypothesis's default deadline calls flaky.

    A test that chose no deadline has inherited the very object of the default profile. One that chose 200 ms has not.
    """
    test, name, chosen = getattr(item.obj, "__func__", item.obj), "_hypothesis_internal_use_settings", None
    if hasattr(test, "hypothesis"):
        chosen = _get(test, name, "the default deadline stays: give slow tests @settings(deadline=None)")
    with pytest.MonkeyPatch.context() as patch:
        if chosen and chosen.deadline is chosen.get_profile("default").deadline:
            patch.setattr(test, name, type(chosen)(chosen, deadline=None))
        yield


def strategies_of(handle: Any) -> dict[str, Any]:
    """The strategies of a Hypothesis test, by argument."""
    return dict(_get(handle, "_given_kwargs", "no sweep is suggested") or {})


@contextmanager
def wrapping_tests(wrap: Callable[[Any], Any]) -> Iterator[None]:
    """For `gb replay` alone: give each Hypothesis test that starts meanwhile the body `wrap(body)`."""
    body = property(lambda own: wrap(vars(own)["inner_test"]), lambda own, new: vars(own).update(inner_test=new))
    with pytest.MonkeyPatch.context() as patch:
        if kind := _get("hypothesis.core", "HypothesisHandle", "draws inside a sweep are not replayed"):
            patch.setattr(kind, "inner_test", body, raising=False)
        yield


def steps_of(machine: type) -> dict[str, tuple[Any, bool]]:
    """A state machine's rules and invariants by name, each with `function` and `preconditions`, and which are rules."""
    found = {}
    for marker in ("RULE_MARKER", "INITIALIZE_RULE_MARKER", "INVARIANT_MARKER"):
        attribute = _get("hypothesis.stateful", marker, "the steps of a state machine are not saved") or ""
        for name in dir(machine):
            if name != "TestCase" and (step := getattr(getattr(machine, name, None), attribute, None)):
                found[name] = step, marker != "INVARIANT_MARKER"
    return found
