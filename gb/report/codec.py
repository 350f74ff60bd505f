"""A test's inputs as exact JSON, and back. Decoding builds only the types named here and evaluates nothing."""

import json
import os
import re
from contextlib import suppress
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

import numpy as np

from gb.errors import InputError, LimitError
from gb.exact import Number, exact
from gb.polytope.vertex import Point, Vertex
from gb.polytope.weights import Weights
from gb.report.users import is_gbs
from gb.routes.costs import Costs, Metric
from gb.routes.walks import Multigraph, Walk

_VECTORS: dict[str, type[Weights]] = {kind.__name__: kind for kind in (Vertex, Point, Metric, Costs, Walk, Multigraph)}
_COLLECTIONS: dict[str, Any] = {kind.__name__: kind for kind in (list, tuple, set, frozenset)}
_NUMPY_INTEGERS = {name: getattr(np, name) for bits in (8, 16, 32, 64) for name in (f"int{bits}", f"uint{bits}")}
_NESTING = (dict, *_COLLECTIONS.values())
MAX_SAVED_NODES = 20_000
MAX_DEPTH = 50  # a value that nests deeper, or holds itself, is not saved


class Unsaved(str):
    """The text of a value that a file cannot hold."""

    __repr__ = str.__str__


def digits(value: Number) -> str:
    """`str`, without Python's limit on the length of an integer."""
    return str(Decimal(value.numerator)) + (f"/{Decimal(value.denominator)}" if value.denominator > 1 else "")


def _number(text: str) -> Number:
    if not (match := re.fullmatch(r"(-?\d{1,100000})(?:/([1-9]\d{0,99999}))?", text)):
        raise InputError(f"{text!r:.40} is not exact, or has more than 100,000 digits")
    return exact(Fraction(int(Decimal(match[1])), int(Decimal(match[2] or 1))))


def _whole(text: str) -> int:
    if not isinstance(value := _number(text), int):
        raise InputError(f"{text!r:.40} is no integer")
    return value


def encode(value: Any, within: tuple[int, ...] = ()) -> Any:
    """Text, booleans and None stand for themselves. All else is an object with one key, its type."""
    kind = type(value).__name__
    if value is None or type(value) is bool or (type(value) is str and value == without_paths(value)):
        return value
    if isinstance(value, Fraction):
        return {"Fraction": digits(value)}
    if type(value) in _NUMPY_INTEGERS.values():  # they overflow, so an int is not the same input
        return {kind: str(value)}
    if isinstance(value, Integral) and not isinstance(value, Enum):
        return {"int": digits(int(value))}
    if type(value) in _VECTORS.values():
        with suppress(ValueError):  # it has more digits than Python prints
            return {kind: str(value)}
    if type(value) in (float, bytes):
        return {kind: value.hex()}
    if type(value) in _NESTING and id(value) not in within and len(within) < MAX_DEPTH:
        within = (*within, id(value))
        if type(value) is dict:
            return {kind: [[encode(key, within), encode(item, within)] for key, item in value.items()]}
        items = [encode(item, within) for item in value]
        is_ordered = type(value) in (list, tuple)  # a set's order differs between processes
        return {kind: items if is_ordered else sorted(items, key=json.dumps)}
    text = re.sub(r" at 0x\w+", "", value if type(value) is Unsaved else printed(value))  # addresses differ
    return {"unsaved": without_paths(text)[:200]}


def is_whole(value: Any) -> bool:
    """Whether it comes back from a file as it is."""
    return '{"unsaved": ' not in json.dumps(encode(value))


def is_harmless(value: Any, depth: int = MAX_DEPTH) -> bool:
    """Whether it has only numbers and gb's own values. Any text or other object might be a secret."""
    if type(value) not in _NESTING:
        return value is None or isinstance(value, Real) or is_gbs(value)
    parts = value.items() if type(value) is dict else value
    return depth > 0 and all(is_harmless(part, depth - 1) for part in parts)


def printed(value: Any) -> str:
    try:
        return repr(value)
    except Exception:  # too many digits, or a fault in the user's class
        return f"<{type(value).__name__}>"


def without_paths(text: str) -> str:
    """Each absolute path of this machine is cut down to its last part."""

    def cut(match: re.Match[str]) -> str:
        return "" if os.path.isdir(match[1]) else match[0]

    for folder in (os.getcwd(), os.path.expanduser("~")):  # their names may hold blanks
        if len(folder) > 3:
            text = re.sub(rf"(?<![\w.]){re.escape(folder + os.sep)}", "", text)
    return re.sub(r"""(?<![\w.)\]])((?:[A-Za-z]:\\+|/)[^\s/\\'"]+[/\\]+)(?:[^\s/\\'"]+[/\\]+)*(?=\w)""", cut, text)


def decode(data: Any) -> Any:
    if data is None or type(data) in (bool, str):
        return data
    ((kind, content),) = data.items()
    if kind in _VECTORS and isinstance(content, str):
        vector = _VECTORS[kind](content)
        if vector.n > MAX_SAVED_NODES:
            raise LimitError(f"{vector.n} nodes are past the limit of {MAX_SAVED_NODES}")
        return vector
    if kind in _COLLECTIONS and isinstance(content, list):
        return _COLLECTIONS[kind](map(decode, content))
    if kind in _NUMPY_INTEGERS:
        return _NUMPY_INTEGERS[kind](_whole(content))
    if kind == "dict":
        return {decode(key): decode(item) for key, item in content}
    if kind == "unsaved":
        return Unsaved(content)
    readers: dict[str, Any] = {"float": float.fromhex, "bytes": bytes.fromhex}
    readers |= {"int": _whole, "Fraction": lambda text: Fraction(_number(text))}
    if kind not in readers or not isinstance(content, str):
        raise InputError(f"{kind!r:.40} is no known type, or its value is no text")
    return readers[kind](content)


def snapshot(value: Any, within: tuple[int, ...] = ()) -> Any:
    """A copy of the plain containers in a value, which a test may change."""
    if type(value) not in (dict, list, tuple, set) or id(value) in within or len(within) > MAX_DEPTH:
        return value
    within = (*within, id(value))
    if type(value) is dict:
        return {key: snapshot(item, within) for key, item in value.items()}
    if type(value) is set:
        return value.copy()
    return type(value)(snapshot(item, within) for item in value)


def vectors(value: Any) -> list[Weights]:
    """The points, costs and walks in a value, however nested. It runs none of the user's code."""
    found = []
    waiting = [value]
    seen = set()
    while waiting:
        item = waiting.pop()
        if issubclass(type(item), Weights):
            found.append(item)
        elif issubclass(type(item), _NESTING) and id(item) not in seen:
            seen.add(id(item))
            plain: Any = next(base for base in _NESTING if issubclass(type(item), base))
            parts = dict.values(item) if plain is dict else plain.__iter__(item)
            waiting += reversed(list(parts))
    return found
