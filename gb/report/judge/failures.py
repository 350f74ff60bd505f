"""A failure, explained: whether it refutes the claim, which assert failed, and the values of its names."""

import ast
import inspect
import operator
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from math import isclose, isfinite
from types import FrameType, ModuleType
from typing import Any

import pytest

from gb import kernels
from gb.errors import Refuted
from gb.exact import Ratio
from gb.report import private
from gb.report.codec import digits, printed, vectors
from gb.report.counterexample import Counterexample
from gb.report.watch.asserts import source_of, statements_in
from gb.report.watch.users import is_gbs, is_users
from gb.statements.verdict import Verdict

EXACT = (int, Fraction, Ratio)
HOLDS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "==": operator.eq, "!=": operator.ne}


@dataclass(eq=False)
class Case:
    """What one call of a test's body was given, and what it met."""

    inputs: dict[str, Any] = field(default_factory=dict)
    draws: list[Any] = field(default_factory=list)
    machine: str = ""
    steps: list[Any] = field(default_factory=list)
    backend: str = field(default_factory=lambda: kernels.default(is_large=False))  # in force when it began
    backends: set[str] = field(default_factory=set)  # those that it used
    has_ended: bool = False  # and is still to be counted
    error: BaseException | None = None
    reached: set[int] = field(default_factory=set)  # the lines of asserts
    false: list[tuple[Verdict, tuple[Any, ...]]] = field(default_factory=list)
    sides: tuple[Any, str, Any] = (None, "", None)  # of the last assert that failed
    ratios: tuple[tuple[Any, Fraction, Callable[[Any], Any]], ...] = ()  # the last gaps, and the LPs behind them


def frames_of(error: BaseException) -> list[tuple[FrameType, int]]:
    return list(traceback.walk_tb(error.__traceback__))


def users_frames(error: BaseException) -> list[tuple[FrameType, int]]:
    return [(frame, line) for frame, line in frames_of(error) if is_users(frame.f_code.co_filename)]


def origin(error: BaseException) -> tuple[Any, ...]:
    """Two failures are the same if they have one type and come from one line."""
    return type(error), *((frame.f_code, line) for frame, line in frames_of(error)[-1:])


def _package(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]


def refutes(error: BaseException) -> bool:
    """The user's own check has failed, or gb has shown the claim false. A library's assert is its own fault."""
    if isinstance(error, BaseExceptionGroup):
        return any(map(refutes, error.exceptions))
    if isinstance(error, Refuted) or not (own := users_frames(error)):
        return isinstance(error, Refuted)
    frames = frames_of(error)
    called = [frame for frame, _ in frames[frames.index(own[-1]) + 1 :]]
    if type(error) is pytest.fail.Exception:  # a timeout raises it too, but from another package
        return all(_package(frame) == "_pytest" for frame in called)
    return isinstance(error, AssertionError) and (
        not called or called[0].f_code.co_name.lstrip("_").startswith("assert")
    )


def _names(node: ast.AST) -> list[ast.Name]:
    return [part for part in ast.walk(node) if isinstance(part, ast.Name)]


def _named(node: ast.AST, frame: FrameType) -> Iterator[tuple[str, Any]]:
    """The values of the names in an expression, and of their stored attributes such as self.x. It runs no code."""
    scope = {**frame.f_globals, **frame.f_locals}
    own = {n.id for part in ast.walk(node) if isinstance(part, ast.comprehension) for n in _names(part.target)}
    for name in _names(node):
        value = scope.get(name.id, ast)
        if not (name.id in own or name.id == "self" or isinstance(value, ModuleType) or callable(value)):
            yield name.id, value
    for part in ast.walk(node):
        match part:
            case ast.Attribute(ast.Name("self"), attribute) if attribute in getattr(scope.get("self"), "__dict__", {}):
                yield f"self.{attribute}", vars(scope["self"])[attribute]


def _read_source(error: BaseException, found: Counterexample) -> ast.AST:
    """Take the variables of the loops that were running, then the failing check with the values of its names."""
    failing: ast.AST = ast.Pass()
    for frame, line in (frames := users_frames(error)):
        source, first = source_of(frame.f_code), frame.f_code.co_firstlineno
        around = [node for node in statements_in(source) if first <= node.lineno <= line <= (node.end_lineno or 0)]
        for node in around:
            if isinstance(node, ast.For):
                found.values |= _named(node.target, frame)
        if frame is frames[-1][0] and found.kind == "refuted" and around:
            failing = around[-1].test if isinstance(around[-1], ast.Assert) else around[-1]
            found.values |= _named(failing, frame)
            found.claim = found.claim or " ".join((ast.get_source_segment(source, around[-1]) or "").split())
    return failing


def _compare(found: Counterexample, sides: tuple[Any, str, Any], failing: ast.AST) -> None:
    """Note the two sides, and remark on each float that may have decided. A clear miss under `approx` needs none."""
    relation, is_approximate = sides[1], any(type(side).__name__.startswith("Approx") for side in sides)
    left, right = (side.expected if type(side).__name__.startswith("Approx") else side for side in sides[::2])
    are_numbers = isinstance(left, (*EXACT, float)) and isinstance(right, (*EXACT, float)) and relation in HOLDS
    if are_numbers and not HOLDS[relation](left, right) and any(isinstance(n, ast.Compare) for n in ast.walk(failing)):
        found.left, found.right = (digits(side) if type(side) in EXACT else str(side) for side in (left, right))
        found.relation = relation
    if is_approximate and not (found.relation and isclose(left, right)):
        return
    floats = {side for side in (left, right) if found.relation and isinstance(side, float) and isfinite(side)}
    for node in ast.walk(failing) if floats or not found.relation else ():
        match node:
            case ast.BinOp(ast.Constant(int(p)), ast.Div(), ast.Constant(int(q))) if q:
                floats.add(p / q)
    for value in sorted(floats):
        meant = Fraction(value).limit_denominator(10**6)
        doubt = (
            ": gb's numbers are exact, so"
            if meant == value
            else f", and not exactly {meant}, so this may refute nothing:"
        )
        found.remarks.append(f"{value} is a float{doubt} write Fraction({meant.numerator}, {meant.denominator})")


def _inner_test(error: BaseException) -> dict[str, Any]:
    """The name and the arguments of a Hypothesis test that failed inside the test's body, which the plugin calls."""
    for (caller, _), (frame, _) in pairwise(frames_of(error)):
        if _package(caller) == "hypothesis" and is_users(frame.f_code.co_filename):
            inputs = {name: frame.f_locals.get(name) for name in inspect.getargs(frame.f_code).args}
            if not any(map(private.is_data, inputs.values())):
                return {"test": frame.f_code.co_name, "inputs": inputs, "draws": []}
    return {}


def names_gb(error: BaseException) -> bool:
    """Whether the user's code that was running has a name for something of gb's."""
    frames = [frame for frame, _ in users_frames(error)]
    return any(is_gbs(frame.f_globals.get(name)) for frame in frames for name in frame.f_code.co_names)


def involves_gb(case: Case, found: Counterexample, error: BaseException) -> bool:
    has_values = vectors([found.inputs, found.draws, found.steps, found.values])
    return bool(found.statement or case.backends or has_values or ((found.inputs or found.draws) and names_gb(error)))


def explained(test: str, case: Case, error: BaseException, parameters: dict[str, str]) -> Counterexample:
    found = Counterexample(test, case.inputs, case.draws, parameters=parameters, machine=case.machine, steps=case.steps)
    found.backend = min(case.backends) if len(case.backends) == 1 else case.backend
    found.inner = _inner_test(error) if case.inputs and not case.machine else {}
    found.notes = [str(note)[:2000] for note in getattr(error, "__notes__", [])]
    told = f"{type(error).__name__}: {error}".split("\n")[0][:300]
    if not refutes(error):
        found.kind, found.claim = "error", told
    elif isinstance(error, Refuted):
        found.left, found.relation, found.right = error.sides
        found.values |= error.evidence
    elif read := [pair for pair in case.false if pair[0].was_read]:
        found = Counterexample.of(*read[-1], found)
    failing = _read_source(error, found)
    if not found.claim:
        found.claim = str(error).split("\n")[0][:1000]
    elif found.kind == "refuted" and not isinstance(error, AssertionError):
        found.claim += f" ({told})"
    elif found.kind == "refuted" and not found.statement:
        _compare(found, case.sides, failing)
    given = {**found.inputs, **found.inner.get("inputs", {})}
    found.values = {
        name: value
        for name, value in found.values.items()
        if not (inspect.isgenerator(value) or private.is_data(value) or isinstance(value, Verdict))
        and printed(given.get(name.removeprefix("self."), found)) != printed(value)
    }
    return found
