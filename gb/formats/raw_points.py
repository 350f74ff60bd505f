"""A point as a file has it, and the exact vertex that it stands for."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from gb.errors import InputError, LimitError
from gb.formats import text
from gb.formats.recovery import SOLVER_NOISE, recover, support, tolerance
from gb.polytope.vertex import Vertex
from gb.polytope.weights import Edge

MAX_NODES = 2000


class Entry(NamedTuple):
    """A vertex, the line where it starts, and whether it was recovered from rounded decimals."""

    line: int
    x: Vertex
    recovered: bool


@dataclass
class Raw:
    """A point as written. `base` is the number of its first node."""

    line: int
    n: int = 0
    words: dict[Edge, str] = field(default_factory=dict)
    base: int = 0

    def put(self, e: Edge, word: str) -> None:
        """Keep a value, unless it is one of a solver's many zeros. Far too many others are refused at once."""
        if len(self.words) < 2 * MAX_NODES or not -SOLVER_NOISE <= text.number(word) <= SOLVER_NOISE:
            self.words[e] = word
        if len(self.words) > 4 * MAX_NODES:
            raise LimitError(f"the point has more than {2 * MAX_NODES} edges, so it is no vertex within the limits")


def entry(raw: Raw, max_order: int) -> Entry:
    error = tolerance(raw.words.values())
    values = {e: value for e, word in raw.words.items() if (value := text.number(word))}
    m = len(support(values, error))
    if raw.n < 3:
        raise InputError("a vertex has at least 3 nodes")
    if m - raw.n > max_order:
        cause = "so it is no vertex" if m > 2 * raw.n - 3 else f"past the limit of order {max_order}"
        raise LimitError(f"the point has {raw.n} nodes and {m} edges, {cause}")
    if error:
        x = recover(raw.n, values, error)
        return Entry(raw.line, x, dict(x.items()) != values)
    return Entry(raw.line, Vertex({(0, raw.n - 1): 0} | values), False)


def renumbered(error: InputError, base: int) -> InputError:
    """The message with the file's own numbers for nodes."""

    def shift(match: re.Match[str]) -> str:
        return re.sub(r"\d+", lambda digits: str(int(digits[0]) + base), match[0])

    return InputError(re.sub(r"node \d+|edge \d+-\d+|nodes \{.*\}", shift, str(error))) if base else error
