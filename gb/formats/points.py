"""A point as a file has it: as an upper triangle, or edge by edge."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

from gb.errors import InputError, LimitError
from gb.exact import magnitude
from gb.formats import numbers, text
from gb.formats.cells import Row
from gb.formats.recovery import SOLVER_NOISE
from gb.polytope.weights import Edge, edge, triangle_side
from gb.routes.costs import Costs

MAX_VERTEX_NODES = 2000


@dataclass
class Raw:
    """A point as written. `base` is the number of its first node, and only a saved case has `costs`."""

    n: int = 0
    words: dict[Edge, str] = field(default_factory=dict)
    base: int = 0
    costs: Costs | None = None

    def put(self, e: Edge, word: str) -> None:
        """Keep a value, unless it is one of a solver's many zeros. Far too many others are refused at once."""
        most = 2 * MAX_VERTEX_NODES
        if len(self.words) < most or magnitude(numbers.number(word)) > SOLVER_NOISE:
            self.words[e] = word
        if len(self.words) > 2 * most:
            raise LimitError(f"the point has more than {most} edges, so it is no vertex within the limits")


# The line where a point starts, and the function that reads it. So a point that is passed over costs little.
Found = tuple[int, Callable[[], Raw]]


def _added(one: str, other: str) -> str:
    """The sum of two numbers, as a decimal if both are: its places tell how it was rounded."""
    if "/" in one + other:
        return str(numbers.number(one) + numbers.number(other))
    return str(Decimal(one.replace(",", ".")) + Decimal(other.replace(",", ".")))


def _arc(words: list[str]) -> tuple[int, int, str]:
    if len(words) != 3:
        raise InputError(f"an edge is written as `u v x`, but this has {len(words)} values")
    u, v = (numbers.whole(word, "a node") for word in words[:2])
    if max(u, v) > MAX_VERTEX_NODES:
        raise LimitError(f"node {max(u, v)} is past the limit of {MAX_VERTEX_NODES} nodes")
    if magnitude(numbers.number(words[2])) > SOLVER_NOISE and u == v:
        raise InputError(f"{u}-{v} is a loop")
    return u, v, words[2]


def from_edges(rows: Iterable[Row], announced: int | None = None) -> Raw:
    """Both directions of an edge repeat its value, or are two arcs that add up to it. The degrees tell which."""
    forward, back = Raw(), Raw()  # the values that were written from the smaller end, and from the larger
    conflict = None
    end = 0
    for line, words in rows:
        with text.located(line):
            u, v, word = _arc(words)
        same, other = (forward, back) if u < v else (back, forward)
        e = edge(u, v)
        value = numbers.number(word)
        twice = f"edge {u}-{v} is given twice, with different values"
        if numbers.number(same.words.get(e, word)) != value:
            raise text.at(line, twice)
        if magnitude(numbers.number(other.words.get(e, word)) - value) > SOLVER_NOISE:
            conflict = conflict or text.at(line, twice)
        if u != v:
            same.put(e, word)
            end = max(end, u + 1, v + 1)
    values = back.words | forward.words
    base = int(all(u for u, _ in values))
    n = end - base
    both = forward.words.keys() & back.words.keys()
    total = sum(map(numbers.number, [*forward.words.values(), *back.words.values()]))
    if both and magnitude(total - n) < Fraction(1, 4):
        values |= {e: _added(forward.words[e], back.words[e]) for e in both}
    elif conflict:
        raise conflict
    if announced not in (None, n):
        raise InputError(f"the header announces {announced} nodes, but the edges have {n}")
    return Raw(n, {(u - base, v - base): word for (u, v), word in values.items()}, base)


def from_words(line: int, words: list[str], n: int | None = None) -> Raw:
    """An upper triangle, or gb's own notation u-v:value."""
    if any(":" in word for word in words[:2]):
        return from_edges((Row(line, re.split("[-:]", word, maxsplit=2)) for word in words), n)
    for word in words[:100]:  # a stray word explains a wrong length better than the length does
        numbers.number(word)
    if n is not None and len(words) != n * (n - 1) // 2:
        raise InputError(f"the line has {len(words)} values, but {n} nodes need {n * (n - 1) // 2}")
    raw = Raw(triangle_side(len(words)))
    for e, word in zip(combinations(range(raw.n), 2), words, strict=True):
        if word != "0" and numbers.number(word):
            raw.put(e, word)
    return raw
