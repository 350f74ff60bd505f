"""A point as a file has it, and the forms that have it edge by edge: plain lists, and networkx's."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import partial

from gb.errors import InputError, LimitError
from gb.exact import magnitude
from gb.formats import numbers, text
from gb.formats.recovery import SOLVER_NOISE
from gb.polytope.weights import Edge, edge
from gb.routes.costs import Costs

MAX_VERTEX_NODES = 2000
Lines = Iterator[tuple[int, str]]
Split = Callable[[str], list[str]]
VALUE_NAMES = ("x", "xe", "x_e", "value", "val", "weight")
_ATTRIBUTES = re.compile(r"(\S+)[\s,]+(\S+?)[\s,]+\{(.*)\}")
_ATTRIBUTE = re.compile(
    r"""['"](\w+)['"]:\s*(?:Fraction\((\d+),\s*(\d+)\)|['"]([^'"]*)['"]|(?:[\w.]+\()?['"]?([^\s,)'"]*))"""
)


@dataclass
class Raw:
    """A point as written. `base` is the number of its first node."""

    line: int
    n: int = 0
    words: dict[Edge, str] = field(default_factory=dict)
    base: int = 0
    costs: Costs | None = None

    def put(self, e: Edge, word: str) -> None:
        """Keep a value, unless it is one of a solver's many zeros. Far too many others are refused at once."""
        if len(self.words) < 2 * MAX_VERTEX_NODES or not -SOLVER_NOISE <= numbers.number(word) <= SOLVER_NOISE:
            self.words[e] = word
        if len(self.words) > 4 * MAX_VERTEX_NODES:
            raise LimitError(
                f"the point has more than {2 * MAX_VERTEX_NODES} edges, so it is no vertex within the limits"
            )


def has_attributes(row: str) -> bool:
    return len(row) < 1000 and _ATTRIBUTES.fullmatch(row) is not None


def attributes(row: str) -> tuple[str, str, dict[str, str]]:
    """The ends and the attributes on a line of networkx's write_edgelist, such as 0 1 {'weight': 0.5}."""
    if not has_attributes(row) or not (match := _ATTRIBUTES.fullmatch(row)):
        raise InputError("an edge is written as `u v {'weight': x}` in this file")
    found = {name: f"{p}/{q}" if q else words or value for name, p, q, words, value in _ATTRIBUTE.findall(match[3])}
    return match[1], match[2], found


def with_attributes(row: str) -> list[str]:
    """The ends and the value on such a line."""
    u, v, found = attributes(row)
    names = [name for name in found if name.lower() in VALUE_NAMES] or list(found)
    if len(names) != 1:
        raise InputError(f"the edge needs one attribute for its value, but it has {', '.join(names) or 'none'}")
    return [u, v, found[names[0]]]


class Arcs:
    """The values of one point, by their two ends in the order in which they were written."""

    def __init__(self, line: int) -> None:
        self.raw, self.count = Raw(line), 0
        self.back = Raw(line)  # those that were written from the larger end
        self.conflict: InputError | None = None

    def add(self, words: list[str], where: Callable[[str], InputError]) -> None:
        if len(words) != 3:
            raise InputError(f"an edge is written as `u v x`, but this has {len(words)} values")
        (u, v), value = (numbers.whole(word, "a node") for word in words[:2]), numbers.number(words[2])
        self.count += 1
        if max(u, v) > MAX_VERTEX_NODES:
            raise LimitError(f"node {max(u, v)} is past the limit of {MAX_VERTEX_NODES} nodes")
        if u == v and magnitude(value) > SOLVER_NOISE:
            raise InputError(f"{u}-{v} is a loop")
        same, other = (self.raw, self.back) if u < v else (self.back, self.raw)
        twice = f"edge {u}-{v} is given twice, with different values"
        if numbers.number(same.words.get(edge(u, v), words[2])) != value:
            raise InputError(twice)
        if magnitude(numbers.number(other.words.get(edge(u, v), words[2])) - value) > SOLVER_NOISE:
            self.conflict = self.conflict or where(twice)
        if u != v:
            same.put(edge(u, v), words[2])
            self.raw.n = max(self.raw.n, u + 1, v + 1)

    def point(self) -> Raw:
        """Both directions of an edge repeat its value, or are two arcs that add up to it. The degrees tell which."""
        forward, back = self.raw.words, self.back.words
        base = int(all(u for u, _ in (*forward, *back)))
        n, words = self.raw.n - base, back | forward
        total = sum(map(numbers.number, [*forward.values(), *back.values()]))
        if forward.keys() & back.keys() and magnitude(total - n) < Fraction(1, 4):
            words |= {e: added(forward[e], back[e]) for e in forward.keys() & back.keys()}
        elif self.conflict:
            raise self.conflict
        return Raw(self.raw.line, n, {(u - base, v - base): word for (u, v), word in words.items()}, base)


def added(one: str, other: str) -> str:
    """The sum of two numbers, as a decimal if both are: its places tell how it was rounded."""
    if "/" in one + other:
        return str(numbers.number(one) + numbers.number(other))
    return str(Decimal(one.replace(",", ".")) + Decimal(other.replace(",", ".")))


def one_line(line: int, row: str, most: int) -> Raw:
    """gb's own notation, u-v:value."""
    arcs = Arcs(line)
    for word in text.words(row, most):
        arcs.add(re.split("[-:]", word, maxsplit=2), InputError)
    return arcs.point()


def lists(path: str, lines: Lines, split: Split) -> Iterator[Raw]:
    """One list without a header, or any number of lists that each start with `n m`."""
    arcs, n, m = None, None, None
    for line, row in lines:
        with text.located(path, line):
            words = split(row)
            if arcs is None and len(words) == 2:
                n, m = numbers.whole(words[0], "n"), numbers.whole(words[1], "m")
                if n > MAX_VERTEX_NODES:
                    raise LimitError(f"{n} nodes are past the limit of {MAX_VERTEX_NODES}")
                arcs = Arcs(line)
                continue
            if arcs is None and m is not None:
                raise InputError(f"there are more edges than the {m} that the header announces")
            if arcs and not arcs.count and len(words) == 2:
                raise InputError("these edges have no values: write each as `u v x`")
            arcs = arcs or Arcs(line)
            arcs.add(words, partial(text.at, path, line))
        if arcs.count == m:
            if (raw := arcs.point()).n != n:
                raise text.at(path, raw.line, f"the header announces {n} nodes, but the edges have {raw.n}")
            yield raw
            arcs = None
    if arcs and m is not None:
        raise text.at(path, arcs.raw.line, f"the header announces {m} edges, but {arcs.count} follow")
    if arcs:
        yield arcs.point()
