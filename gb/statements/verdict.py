"""What a statement returns, and the register of statements."""

import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, wraps
from inspect import getdoc, signature
from types import MappingProxyType
from typing import Any, NamedTuple, ParamSpec

from gb import observers
from gb.arguments import checked
from gb.errors import InputError
from gb.exact import Number

P = ParamSpec("P")
_RELATIONS = {"<=": operator.le, "==": operator.eq, ">=": operator.ge}


class Check(NamedTuple):
    """One exact comparison."""

    what: str
    left: Number
    relation: str
    right: Number

    @property
    def holds(self) -> bool:
        return bool(_RELATIONS[self.relation](self.left, self.right))

    def __str__(self) -> str:
        return f"{self.what}: {self.left} {self.relation} {self.right}"


@dataclass(frozen=True, repr=False)
class Verdict:
    """What a statement returns. It is true when all its checks hold.

    `left` and `right` are those of the first check that fails, or of the first.

    Attributes
    ----------
    checks : tuple
        Each has `what`, `left`, `relation` and `right`.
    witness : dict
        What the statement computed on the way, by name.

    Examples
    --------
    >>> verdict = gb.statements.max_edges(gb.three_path())
    >>> bool(verdict), verdict.left, verdict.decisive.relation, verdict.right
    (True, 9, '<=', 9)
    """

    comparisons: tuple[Check, ...]  # the report reads these, which is no look at the verdict
    witness: Mapping[str, Any] = field(hash=False)
    statement: str = ""

    @property
    def holds(self) -> bool:
        return self.decisive.holds

    @property
    def checks(self) -> tuple[Check, ...]:
        vars(self)["_read"] = True
        return self.comparisons

    @property
    def decisive(self) -> Check:
        vars(self)["_read"] = True
        return self._decisive

    @cached_property
    def _decisive(self) -> Check:
        return next((check for check in self.comparisons if not check.holds), self.comparisons[0])

    @property
    def was_read(self) -> bool:
        """Whether its truth or its sides were asked for. A false verdict that nobody read fails its test."""
        return "_read" in vars(self)

    @property
    def left(self) -> Number:
        return self.decisive.left

    @property
    def right(self) -> Number:
        return self.decisive.right

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (self.checks, dict(self.witness), self.statement)

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        return f"<{self.statement or 'the claim'} {'holds' if self._decisive.holds else 'fails'}: {self._decisive}>"


def _rebuilt(checks: tuple[Check, ...], witness: dict[str, Any], statement: str) -> Verdict:
    """A read-only mapping cannot be pickled or copied."""
    return Verdict(checks, MappingProxyType(witness), statement)


def verdict(first: Check, /, *others: Check, **witness: Any) -> Verdict:
    return Verdict((first, *others), MappingProxyType(witness))


def true(what: str, fact: bool) -> Check:
    return Check(what, int(fact), "==", 1)


def premise(fact: object, text: str) -> None:
    """Refuse an input of which the statement says nothing. A false verdict on it would seem to refute the paper."""
    if not fact:
        raise InputError(f"the statement's premise is not met: {text}")


STATEMENTS: dict[str, Callable[..., Verdict]] = {}
_PRINTED_NAME = re.compile(r"((?:Theorem|Lemma|Remark|Algorithm|Equation|Figure|Section|Appendix) \S+): ")


def _docstring(name: str) -> str:
    return (getdoc(STATEMENTS[name]) or name) if name in STATEMENTS else ""


def printed_name(name: str) -> str:
    """What the paper calls a statement, such as "Lemma 5". Its docstring opens with that. Empty for any other name."""
    opening = _PRINTED_NAME.match(_docstring(name))
    return opening[1] if opening else ""


def describe(name: str) -> str:
    """A statement's text: the first line of its docstring, after the printed name. Empty for any other name."""
    first_line = _docstring(name).split("\n")[0]
    return first_line.removeprefix(f"{printed_name(name)}: ")


def erratum(name: str) -> str:
    """What the printed statement gets wrong, and what gb tests in its place. Empty if gb tests it as printed."""
    _, _, rest = _docstring(name).partition("Erratum: ")
    paragraph = rest.split("\n\n")[0]
    return paragraph.replace("\n", " ")


def statement(function: Callable[P, Verdict]) -> Callable[P, Verdict]:
    """Register a statement under its function's name."""
    safe = checked(function)

    @wraps(function)
    def judged(*args: P.args, **kwargs: P.kwargs) -> Verdict:
        found = safe(*args, **kwargs)
        result = Verdict(found.checks, found.witness, function.__name__)
        for observe in observers.verdicts:
            observe(result, signature(function).bind(*args, **kwargs).args if kwargs else args)
        return result

    STATEMENTS[function.__name__] = judged
    return judged


@statement
def at_most(left: Number, right: Number) -> Verdict:
    """One exact number is at most another.

    Assert your own inequality with it, and the report tells how close it came to failing. Floats are refused.

    Examples
    --------
    >>> gb.statements.at_most(gb.gap(gb.three_path()), Fraction(4, 3))
    <at_most holds: left <= right: 10/9 <= 4/3>
    """
    return verdict(Check("left <= right", left, "<=", right))
