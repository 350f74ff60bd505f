"""The one place where public functions check their arguments: against their own annotations."""

import reprlib
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence, ValuesView
from fractions import Fraction
from functools import cache, partial, wraps
from inspect import Parameter, signature
from numbers import Integral, Real
from os import PathLike
from types import NoneType, UnionType
from typing import Any, NamedTuple, ParamSpec, TypeVar, Union, get_args, get_origin, get_type_hints

from gb.errors import ArgumentError, InputError
from gb.exact import exact, fraction_to_write

P = ParamSpec("P")
R = TypeVar("R")


class _Rule(NamedTuple):
    """What an annotation asks for, in words, and the function that converts a value to it or raises `_Mismatch`."""

    words: str
    read: Callable[[Any], Any]


class _Mismatch(Exception):
    pass


def shown(value: object) -> str:
    """A value and its type, short enough for a message."""
    if value is None:
        return "None"
    try:
        return f"the {type(value).__name__} {' '.join(reprlib.repr(value).split())}"
    except ValueError:  # an integer too long to print
        return f"a very long {type(value).__name__}"


def is_sequence(value: Any) -> bool:
    """Whether it is a row of values in a known order. A set, a graph, a matrix and text are not."""
    if isinstance(value, Sequence | ValuesView):
        return not isinstance(value, str | bytes | bytearray)
    return bool(getattr(value, "ndim", None) == 1)


def _when(words: str, fits: Callable[[Any], object], convert: Callable[[Any], Any] = lambda value: value) -> _Rule:
    def read(value: Any) -> Any:
        if not fits(value):
            raise _Mismatch
        return convert(value)

    return _Rule(words, read)


def _number(value: Any) -> Any:
    try:
        return value if type(value) is Fraction else exact(value)
    except InputError:
        raise _Mismatch from None


def _first_fit(rules: list[_Rule], value: Any) -> Any:
    for rule in rules:
        try:
            return rule.read(value)
        except _Mismatch:
            continue
    raise _Mismatch


def _is_many(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


_PLAIN: dict[Any, _Rule] = {
    Any: _when("anything", lambda value: True),
    NoneType: _when("None", lambda value: value is None),
    bool: _when("True or False", lambda value: isinstance(value, Integral) and value in (0, 1), bool),
    int: _when("an integer", lambda value: isinstance(value, Integral), int),
    float: _when("a number", lambda value: isinstance(value, Real) and value == value, float),
    Fraction: _Rule("an exact number (an int, a Fraction or text such as '4/3')", _number),
    str: _when("text", lambda value: isinstance(value, str)),
    PathLike: _when("a path", lambda value: isinstance(value, PathLike)),
    Callable: _when("a function", callable),
}


@cache
def _rule(annotation: Any) -> _Rule:
    kind = get_origin(annotation) or annotation
    parts = get_args(annotation)
    if isinstance(kind, TypeVar):
        return _rule(kind.__bound__)
    if kind in _PLAIN:
        return _PLAIN[kind]
    if kind in (Union, UnionType):
        covered = (int, str) if Fraction in parts else ()  # an exact number may come as either
        rules = [_rule(part) for part in parts if part not in covered]
        return _Rule(" or ".join(rule.words for rule in rules), partial(_first_fit, rules))
    if not parts:
        accepted = getattr(kind, "accepts", lambda: kind)()
        words = "a gb.Costs, gb.Point or gb.Walk" if kind.__name__ == "Weights" else f"a gb.{kind.__name__}"
        return _when(words, lambda value: isinstance(value, accepted))
    rules = [_rule(part) for part in parts if part is not ...]
    if kind is Mapping:
        keys, items = rules
        return _when(
            f"a dict from {keys.words} to {items.words}",
            lambda value: hasattr(value, "items"),
            lambda value: {keys.read(key): items.read(item) for key, item in value.items()},
        )
    if kind is tuple and ... not in parts:
        return _when(
            f"a tuple ({', '.join(rule.words for rule in rules)})",
            lambda value: is_sequence(value) and len(value) == len(rules),
            lambda value: tuple(rule.read(item) for rule, item in zip(rules, value, strict=True)),
        )
    (each,) = rules
    words = f"a {'collection' if kind in (Iterable, Collection) else 'sequence'}, each item {each.words}"
    if kind is Iterable:  # it may be too long to hold, so its items are checked as they come
        return _when(words, _is_many, partial(map, each.read))
    return _when(words, _is_many if kind is Collection else is_sequence, lambda value: tuple(map(each.read, value)))


def checked(function: Callable[P, R]) -> Callable[P, R]:
    """Convert each argument to its annotated type, or raise an error that says what was expected and what came."""
    parameters = signature(function).parameters
    positional = [name for name, p in parameters.items() if p.kind <= Parameter.POSITIONAL_OR_KEYWORD]
    rest = [name for name, p in parameters.items() if p.kind is Parameter.VAR_POSITIONAL]
    title = function.__qualname__.removesuffix(".__init__")

    @cache
    def rules() -> dict[str, _Rule]:
        return {name: _rule(hint) for name, hint in get_type_hints(function).items() if name != "return"}

    def refusal(name: str, value: Any) -> ArgumentError:
        wanted = rules()[name].words
        advice = fraction_to_write(value) if wanted.startswith(_PLAIN[Fraction].words) else ""
        return ArgumentError(f"{title}: {name} must be {wanted}, not {shown(value)}{advice}")

    def items(name: str, value: Any, lazily: Iterable[Any]) -> Iterable[Any]:
        try:
            yield from lazily
        except _Mismatch:
            raise refusal(name, value) from None

    def read(name: str, value: Any) -> Any:
        try:
            result = rules()[name].read(value) if name in rules() else value
        except _Mismatch:
            raise refusal(name, value) from None
        return items(name, value, result) if type(result) is map and result is not value else result

    @wraps(function)
    def call(*args: Any, **kwargs: Any) -> R:
        __tracebackhide__ = True
        names = positional + (rest or [""]) * (len(args) - len(positional))
        return function(*map(read, names, args), **{name: read(name, value) for name, value in kwargs.items()})

    return call
