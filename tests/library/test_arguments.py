"""`@checked` converts each kind of annotation, and names the argument that it refuses."""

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
    ("annotation", "good", "read", "bad"),
    [
        (int, np.int8(3), 3, 3.5),
        (bool, 1, True, 2),
        (float, F(1, 2), 0.5, float("nan")),
        (str | None, None, None, b"a"),
        (PathLike, Path("a"), Path("a"), None),
        (Callable[[int], int], len, len, [10**5000]),
        (F | int | str, "1/2", F(1, 2), "a"),
        (gb.Vertex, X, X, 1),
        (Weights, X, X, 1),
        (tuple[int, str], [1, "a"], (1, "a"), [1]),
        (tuple[int, ...], np.arange(2), (0, 1), b"a"),
        (Sequence[int], range(2), (0, 1), {1}),
        (Collection[str], {"a"}, ("a",), "a"),
        (Iterable[float], {1}, [1.0], ["a"]),
        (Mapping[int, bool], {0: 1}, {0: True}, []),
    ],
    ids=range(15),
)
def test_an_argument_is_converted_or_refused_by_name(annotation, good, read, bad):
    def f(plain, value: annotation, *more: annotation) -> int:
        return plain, *(list(each) if annotation == Iterable[float] else each for each in (value, *more))

    safe = arguments.checked(f)
    assert repr(safe("any", good, good, good)) == repr(("any", read, read, read))
    assert repr(safe(value=good, plain="any")) == repr(("any", read))
    for name, call in (("value", lambda: safe(0, value=bad)), ("more", lambda: safe(0, good, good, bad))):
        with pytest.raises(gb.InputError, match=rf"\b{name}\b.*{type(bad).__name__ if bad is not None else None}"):
            call()
