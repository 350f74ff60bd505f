"""Choices that are drawn so that a test's cases differ, and that a failure still shrinks in few steps.

Each is one draw of a few bytes. Bytes come evenly, while Hypothesis favours some integers. And the shrinker tries to
delete each draw, so many small draws make it slow.
"""

from bisect import bisect
from collections.abc import Iterable, Sequence
from math import prod
from random import Random
from typing import TypeVar

from hypothesis import strategies as st
from hypothesis.strategies import DrawFn

T = TypeVar("T")

GATES = 10  # so many of a list's first entries are each tried by the shrinker
TICKET = 3  # bytes


def some_bytes(draw: DrawFn, count: int) -> bytes:
    return draw(st.binary(min_size=count, max_size=count))


def shuffled(draw: DrawFn, items: Iterable[T]) -> list[T]:
    """The items in any order, which shrinks to the given one. Dropping the last item leaves the others' order."""
    seed = some_bytes(draw, 3)
    if not any(seed):
        return list(items)
    random = Random(seed)
    return sorted(items, key=lambda _: random.random())


def _forbid_copies(draw: DrawFn) -> None:
    """Keep Hypothesis from making further cases that start with the draws so far.

    It makes most cases by changing one part of an earlier case, so a hundred would hold under twenty entries. But it
    never builds on draws after which a filter had to try again. This filter does so once, and draws nothing.
    """
    answers = iter([False, True])

    def gb_forbids_copies() -> bool:  # Hypothesis's statistics show this name
        return next(answers)

    draw(st.builds(gb_forbids_copies).filter(bool))


def lottery(draw: DrawFn, running_totals: Sequence[float]) -> tuple[int, int]:
    """An index into a list, given the running totals of the entries' shares, and a spare number. Both shrink to 0.

    The ticket chooses, and a lower ticket chooses an earlier entry. The shrinker tries only a few lower tickets, but it
    tries 0 and 1 for each byte. So some bytes are gates:

    - Gate i at 0 chooses entry i. The ticket's first byte is then the spare, by which the caller may grow that entry.
    - Gate i at 1 lowers the ticket, each gate by a factor of its own.
    """
    drawn = some_bytes(draw, GATES + TICKET)
    _forbid_copies(draw)
    gates, ticket = drawn[:GATES], drawn[GATES:]
    if 0 in gates[: len(running_totals)]:
        return gates.index(0), ticket[0]
    factor = prod(0.75 ** (GATES - i) for i, gate in enumerate(gates) if gate == 1)
    share = factor * int.from_bytes(ticket) / 256**TICKET
    return bisect(running_totals, share * running_totals[-1]), 0
