"""Checks on the strategies' options."""

from math import inf

from hypothesis.errors import InvalidArgument

from gb.polytope.weights import Weights


def within(name: str, value: object, low: int, high: float = inf) -> None:
    if type(value) is not int or not low <= value <= high:
        allowed = f"of at least {low}" if high == inf else f"from {low} to {high}"
        raise InvalidArgument(f"{name}={value!r} must be an integer {allowed}")


def instance(name: str, value: object, kind: type[Weights]) -> None:
    if not isinstance(value, kind):
        raise InvalidArgument(f"{name}={value!r} must be a gb.{kind.__name__}")
