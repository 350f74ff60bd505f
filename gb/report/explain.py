"""From an exception to a `Counterexample`: whether it refutes the claim, which assert failed, and with what values."""

import ast
import operator
import re
import traceback
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import isclose, isfinite
from types import FrameType, ModuleType
from typing import Any, NamedTuple

import pytest

from gb import kernels
from gb.errors import InputError, LimitError, Refuted
from gb.exact import Number
from gb.polytope.vertex import Point
from gb.report.asserts import source_of, statements_in
from gb.report.codec import digits, is_harmless, printed, vectors
from gb.report.saved import Counterexample
from gb.report.users import is_gbs, is_users
from gb.routes.costs import Costs
from gb.statements.verdict import Verdict

HOLDS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "==": operator.eq, "!=": operator.ne}
MAX_WORST_NODES = 300  # on more, the LP for the worst costs is not worth its time


class Asked(NamedTuple):
    """A gap or a supremum that a test has asked for, and the LP that has its worst costs."""

    x: Point
    ratio: Fraction
    solve: Callable[[Any], Any]


@dataclass(eq=False)
class Case:
    """What one call of a test's body was given, and what it met."""

    inputs: dict[str, Any] = field(default_factory=dict)
    draws: list[Any] = field(default_factory=list)
    choices: str = ""  # Hypothesis's, once the case has failed
    outer: "Case | None" = None  # the case or the plain test inside which it runs
    inner_test: str = ""  # the name of its Hypothesis test, unless that is the pytest test itself
    machine: Any = None
    steps: list[Any] = field(default_factory=list)
    at: Any = None  # a sweep's place
    backend: str = field(default_factory=lambda: kernels.default(is_large=False))  # in force when it began
    backends: set[str] = field(default_factory=set)  # those that it used
    reached: set[int] = field(default_factory=set)  # the lines of asserts
    false: list[tuple[Verdict, tuple[Any, ...]]] = field(default_factory=list)
    sides: tuple[Any, str, Any] = (None, "", None)  # of the last assert that failed
    asked: deque[Asked] = field(default_factory=lambda: deque(maxlen=8))

    def given(self, blank: Counterexample) -> Counterexample:
        """What the test must be given to repeat the case. A machine's attributes stand as its inputs."""
        backend = min(self.backends) if len(self.backends) == 1 else self.backend
        found = replace(blank, inputs=self.inputs, draws=self.draws, backend=backend, values={}, remarks=[])
        found.choices = self.choices
        if self.machine is not None:
            found.machine, found.steps = type(self.machine).__name__, self.steps
            found.inputs = {key: value for key, value in vars(self.machine).items() if vectors(value)}
            found.inputs = {key: value for key, value in found.inputs.items() if is_harmless(value)}
        elif self.inner_test and self.outer:
            found.inner = {"test": self.inner_test, "inputs": self.inputs, "draws": self.draws}
            if self.outer.inputs or self.outer.draws:
                found.inputs, found.draws = self.outer.inputs, self.outer.draws
        return found


def _frames(error: BaseException) -> list[tuple[FrameType, int]]:
    return list(traceback.walk_tb(error.__traceback__))


def users_frames(error: BaseException) -> list[tuple[FrameType, int]]:
    return [(frame, line) for frame, line in _frames(error) if is_users(frame.f_code.co_filename)]


def origin(error: BaseException) -> tuple[Any, ...]:
    """Two failures are the same if they have one type and come from one line."""
    return type(error), *((frame.f_code, line) for frame, line in _frames(error)[-1:])


def refutes(error: BaseException) -> bool:
    """The user's own check has failed, or gb has shown the claim false. A library's assert is its own fault."""
    if isinstance(error, BaseExceptionGroup):
        return any(map(refutes, error.exceptions))
    if isinstance(error, Refuted) or not (own := users_frames(error)):
        return isinstance(error, Refuted)
    frames = _frames(error)
    called = [frame for frame, _ in frames[frames.index(own[-1]) + 1 :]]
    if type(error) is pytest.fail.Exception:
        return all(str(frame.f_globals.get("__name__")).startswith("_pytest") for frame in called)
    is_unittests = all("__unittest" in frame.f_globals for frame in called)
    is_a_check = is_unittests or called[0].f_code.co_name.lstrip("_").startswith("assert")
    return isinstance(error, AssertionError) and is_a_check


def _names(node: ast.AST) -> list[ast.Name]:
    return [part for part in ast.walk(node) if isinstance(part, ast.Name)]


def _named(node: ast.AST, frame: FrameType) -> Iterator[tuple[str, Any]]:
    """The values of the names in an expression, and of their stored attributes such as self.x. It runs no code."""
    scope = {**frame.f_globals, **frame.f_locals}
    own = {n.id for part in ast.walk(node) if isinstance(part, ast.comprehension) for n in _names(part.target)}
    for name in _names(node):
        value = scope.get(name.id, ast)
        if not (name.id in own or name.id == "self" or isinstance(value, ModuleType | Verdict) or callable(value)):
            yield name.id, value
    for part in ast.walk(node):
        match part:
            case ast.Attribute(ast.Name("self"), attribute) if attribute in getattr(scope.get("self"), "__dict__", {}):
                yield f"self.{attribute}", vars(scope["self"])[attribute]


def _read_source(error: BaseException, found: Counterexample) -> tuple[ast.AST, str]:
    """The check that failed, and its text. The case gets the values of its names, and of the loops around it."""
    failing: ast.AST = ast.Pass()
    text = ""
    for frame, line in (frames := users_frames(error)):
        source = source_of(frame.f_code)
        first = frame.f_code.co_firstlineno
        around = [node for node in statements_in(source) if first <= node.lineno <= line <= (node.end_lineno or 0)]
        for node in around:
            if isinstance(node, ast.For):
                found.values |= _named(node.target, frame)
        if frame is frames[-1][0] and around:
            failing = around[-1].test if isinstance(around[-1], ast.Assert) else around[-1]
            text = " ".join((ast.get_source_segment(source, around[-1]) or "").split())
            if found.kind == "refuted":
                found.values |= _named(failing, frame)
    return failing, text


def _remark(value: float) -> str:
    meant = Fraction(value).limit_denominator(10**6)
    advice = f"write Fraction({meant.numerator}, {meant.denominator})"
    if meant == value:
        return f"{value} is a float: gb's numbers are exact, so {advice}"
    return f"{value} is a float, and not exactly {meant}, so this may refute nothing: {advice}"


def _is_approx(side: Any) -> bool:
    return type(side).__name__.startswith("Approx")


def _quotients(failing: ast.AST) -> Iterator[float]:
    """The floats that are written as in `4 / 3`."""
    for node in ast.walk(failing):
        match node:
            case ast.BinOp(ast.Constant(int(p)), ast.Div(), ast.Constant(int(q))) if q:
                yield p / q


def _compare(found: Counterexample, sides: tuple[Any, str, Any], failing: ast.AST) -> None:
    """Note the two sides, and remark on each float that may have decided. A clear miss under `approx` needs none."""
    left, relation, right = sides
    is_approximate = _is_approx(left) or _is_approx(right)
    left, right = (side.expected if _is_approx(side) else side for side in (left, right))
    are_numbers = isinstance(left, Number | float) and isinstance(right, Number | float)
    is_false = are_numbers and relation in HOLDS and not HOLDS[relation](left, right)
    if is_false and any(isinstance(node, ast.Compare) for node in ast.walk(failing)):
        found.left, found.right = (str(side) if isinstance(side, float) else digits(side) for side in (left, right))
        found.relation = relation
    if is_approximate and not (found.relation and isclose(left, right)):
        return
    floats = {side for side in (left, right) if found.relation and isinstance(side, float) and isfinite(side)}
    if floats or not found.relation:
        found.remarks += map(_remark, sorted({*floats, *_quotients(failing)}))


def in_words(error: BaseException) -> str:
    """A message might hold a secret, also one of gb's that quotes a bad argument."""
    if is_gbs(error) and (isinstance(error, Refuted | LimitError) or not isinstance(error, InputError)):
        return f"{type(error).__name__}: {error}".split("\n")[0][:300]
    return type(error).__name__


def explained(case: Case, error: BaseException, blank: Counterexample) -> Counterexample:
    found = case.given(blank)
    read = [(verdict, arguments) for verdict, arguments in case.false if verdict.was_read]
    if not refutes(error):
        found.kind = "error"
    elif isinstance(error, Refuted):
        found.left, found.relation, found.right = error.sides
        found.values |= error.evidence
    elif read:
        found = found.with_verdict(*read[-1])
    failing, text = _read_source(error, found)
    if found.kind == "error":
        found.claim = f"{in_words(error)}, in `{text:.300}`" if text else in_words(error)
    elif isinstance(error, Refuted) and (isinstance(error, AssertionError) or not text):
        first_line = str(error).split("\n")[0]
        found.claim = re.sub(r"(raised \w+): .*(, but )", r"\1\2", first_line)[:1000]  # without a program's message
    elif isinstance(error, Refuted):
        found.claim = f"{text} ({in_words(error)})"
    elif not found.statement:
        found.claim = text
        _compare(found, case.sides, failing)
    given = {**found.inputs, **found.inner.get("inputs", {})}
    found.values = {
        name: value
        for name, value in found.values.items()
        if is_harmless(value) and printed(given.get(name.removeprefix("self."), found)) != printed(value)
    }
    return found


def involves_gb(case: Case, found: Counterexample, error: BaseException) -> bool:
    """A plain test that fails without any of gb's values has no case to save."""
    has_values = any(found.given) or vectors(found.values)
    return bool(has_values or found.statement or case.backends or isinstance(error, Refuted))


def add_worst_costs(found: Counterexample, case: Case) -> None:
    """A claim on gaps or suprema, with no costs of its own, is about those that attain the largest of them.

    A ratio is a side of the comparison only if it is that very object, as another vertex may have an equal ratio.
    """
    own = vectors(found.named_values())
    left, _, right = case.false[-1][0].decisive[1:] if case.false else case.sides
    sides = {id(left): "the left side's vertex", id(right): "the right side's vertex"}
    compared = {*sides, *map(id, found.values.values())}
    meant = [asked for asked in case.asked if id(asked.ratio) in compared]
    meant = meant or [asked for asked in case.asked if asked.x in own and re.search("gap|supr|decomp", found.claim)]
    if not meant or any(isinstance(vector, Costs) for vector in own):
        return
    for asked in meant:
        if not found.name_of(asked.x):
            found.values[sides.get(id(asked.ratio), f"a vertex with the ratio {asked.ratio}")] = asked.x
    worst = max(reversed(meant), key=lambda asked: asked.ratio)
    if worst.x.n > MAX_WORST_NODES:
        return
    costs = worst.solve(worst.x).costs.integral()
    if len({vector for vector in vectors(found.named_values()) if isinstance(vector, Point)}) > 1:
        found.worst_of = found.name_of(worst.x)
    found.values["worst costs"] = costs
