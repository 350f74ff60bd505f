"""`@checked` converts each kind of annotation, and words each refusal."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from fractions import Fraction as F
from os import PathLike
from pathlib import Path

import numpy as np
import pytest

import gb
from gb import arguments
from gb.polytope.weights import Weights

pytestmark = pytest.mark.gb_unreported
X = gb.three_path()


@pytest.mark.parametrize(
    ("annotation", "good", "read", "bad", "words"),
    [
        (int, np.int8(3), 3, 3.5, "an integer, not the float 3.5"),
        (bool, 1, True, 2, "True or False, not the int 2"),
        (float, F(1, 2), 0.5, float("nan"), "a number, not the float nan"),
        (str | None, None, None, b"a", "text or None, not the bytes b'a'"),
        (PathLike, Path("a"), Path("a"), None, "a path, not None"),
        (Callable[[int], int], len, len, [10**5000], "a function, not a very long list"),
        (
            F | int | str,
            "1/2",
            F(1, 2),
            "a",
            "an exact number (an int, a Fraction or text such as '4/3'), not the str 'a'",
        ),
        (gb.Vertex, X, X, 1, "a gb.Vertex, not the int 1"),
        (Weights, X, X, 1, "a gb.Costs, gb.Point or gb.Walk, not the int 1"),
        (tuple[int, str], [1, "a"], (1, "a"), [1], "a tuple (an integer, text), not the list [1]"),
        (tuple[int, ...], np.arange(2), (0, 1), b"a", "a sequence, each item an integer, not the bytes b'a'"),
        (Sequence[int], range(2), (0, 1), {1}, "a sequence, each item an integer, not the set {1}"),
        (Collection[str], {"a"}, ("a",), "a", "a collection, each item text, not the str 'a'"),
        (Iterable[float], {1}, [1.0], ["a"], "a collection, each item a number, not the list ['a']"),
        (Mapping[int, bool], {0: 1}, {0: True}, [], "a dict from an integer to True or False, not the list []"),
    ],
    ids=range(15),
)
def test_an_argument_is_converted_or_refused_by_name(annotation, good, read, bad, words):
    def f(plain, value: annotation, *more: annotation) -> int:
        return plain, *(list(each) if annotation == Iterable[float] else each for each in (value, *more))

    arguments._rule.cache_clear()
    f.__qualname__ = "Thing.__init__"
    safe = arguments.checked(f)
    assert repr(safe("any", good, good, good)) == repr(("any", read, read, read))
    assert repr(safe(value=good, plain="any")) == repr(("any", read))
    for name, call in (("value", lambda: safe(0, value=bad)), ("more", lambda: safe(0, good, good, bad))):
        with pytest.raises(gb.InputError) as error:
            call()
        assert str(error.value) == f"Thing: {name} must be {words}"
