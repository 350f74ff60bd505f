"""One choice from a long list, drawn so that a test's cases differ and a failure still shrinks to a small entry.

Hypothesis makes most cases by copying one draw of an earlier case over another of the same kind. A choice that is one
draw survives that, so a hundred cases would hold under twenty choices. Here the choice is a hash of many tickets, in
pairs of one kind each. Most copies then fall on a ticket, whatever else the test draws, and give a new choice.

The tickets also serve the shrinker, which tries to set each to zero: ticket i at zero chooses entry i. Past those
entries it lowers the ceiling, which cuts the list short.
"""

from collections.abc import Callable
from random import Random
from typing import Any

from hypothesis import strategies as st
from hypothesis.strategies import DrawFn, SearchStrategy

_TICKET = st.binary(min_size=2, max_size=2)
# Hypothesis tells kinds apart by their structure, and the name of a keyword is part of that.
_TICKETS: list[SearchStrategy[Any]] = 2 * [st.tuples(st.builds(dict, **{f"ticket{i}": _TICKET})) for i in range(16)]
_CEILING = st.binary(min_size=4, max_size=4)


def lottery(draw: DrawFn, count: int, pick: Callable[[Random], int]) -> tuple[int, Random]:
    """An index below `count`, which `pick` chooses unless the case is being shrunk, and a source of more choices."""
    tickets: list[bytes] = [ticket for kind in _TICKETS for ticket in draw(kind)[0].values()]
    ceiling, random = int.from_bytes(draw(_CEILING)), Random(b"".join(tickets))
    index = pick(random)
    further = Random(random.random())
    if bytes(2) in tickets[:count]:
        return tickets.index(bytes(2)), further
    while index > ceiling:
        index = random.randrange(index)
    return index, further
