"""A search for vertices with a high score, by steps along the polytope's edges."""

import time
from bisect import insort
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational
from random import Random

from gb.arguments import checked, shown
from gb.errors import InputError, LimitError
from gb.exact import Number
from gb.polytope.isomorphism import canonical_form
from gb.polytope.steps import start, step
from gb.polytope.vertex import Vertex

MAX_SEARCH_ORDER = 100
LEADERS = 40  # the best vertices that are kept to step from
TRIES = 30  # paths from one leader
RETURNS = 0.2  # the share of steps that start from a leader
PATIENCE = 300  # steps without a new family, after which the search starts afresh


@dataclass
class _Leader:
    x: Vertex
    value: Number
    tries: int = 0


def _scored(x: Vertex, score: Callable[[Vertex], Number | None]) -> _Leader | None:
    value = score(x)
    if value is not None and not isinstance(value, Rational):
        raise InputError(f"search: score must return an exact number or None, not {shown(value)}")
    return None if value is None else _Leader(x, value)


def _visits(score: Callable[[Vertex], Number | None], max_order: int, random: Random) -> Iterator[_Leader | None]:
    """Each step's vertex, if it is of a new family and counts. It ends when the steps find nothing new.

    Short random paths start from the best vertices so far. Only ranks matter, so any scale of score will do.
    """
    leaders: list[_Leader] = []
    seen: set[int] = set()
    here = start(max_order, random)
    x: Vertex | None = here
    idle = 0
    while idle < PATIENCE:
        found, idle = None, idle + 1
        if x and x.order <= max_order:
            family = hash(canonical_form(x))
            if family not in seen:
                seen.add(family)
                found, idle = _scored(x, score), 0
            if x.order >= min(here.order, max_order - 1):
                here = x
        yield found
        if found:
            insort(leaders, found, key=lambda leader: leader.value)
            del leaders[:-LEADERS]
        if leaders and random.random() < RETURNS:
            rank = int(random.expovariate(0.3)) % len(leaders)  # mostly one of the best
            leader = leaders[-1 - rank]
            leader.tries += 1
            here = leader.x
            leaders = [each for each in leaders if each.tries < TRIES]
        x = step(here, random)


def _records(
    score: Callable[[Vertex], Number | None], max_order: int, seconds: float, random: Random
) -> Iterator[tuple[Vertex, Number]]:
    deadline = time.monotonic() + seconds
    best = None
    while True:
        for found in _visits(score, max_order, random):
            if found and (best is None or found.value > best):
                best = found.value
                yield found.x, best
            if time.monotonic() >= deadline:
                return


@checked
def search(
    score: Callable[[Vertex], int | Fraction | None], *, max_order: int, seconds: float, seed: int = 0
) -> Iterator[tuple[Vertex, Number]]:
    """Step from ancestor to ancestor, and yield each new best. It needs no catalogue, and proves no optimum.

    Parameters
    ----------
    score
        From a vertex to an exact number, or to None for one that does not count. Isomorphic vertices should get one
        score.
    max_order
        From 3 to 100. The search starts at this order, and stays near it unless the score leads down.
    seconds
        When to stop, from the first value that is asked for. It may be `math.inf`.
    seed
        The same seed takes the same steps, however long it is given.

    Returns
    -------
    iterator of (Vertex, number)
        Each with a higher score than the one before.

    Examples
    --------
    >>> def largest_denominator(x):
    ...     return max(value.denominator for value in x.values())
    >>> next(value for x, value in gb.search(largest_denominator, max_order=5, seconds=60) if value > 2)
    3
    """
    if not 3 <= max_order <= MAX_SEARCH_ORDER:
        kind = LimitError if max_order > MAX_SEARCH_ORDER else InputError
        raise kind(f"search: max_order must be from 3 to {MAX_SEARCH_ORDER}, not {max_order}")
    if seconds < 0:
        raise InputError(f"search: seconds must be 0 or more, not {seconds}")
    return _records(score, max_order, seconds, Random(seed))
