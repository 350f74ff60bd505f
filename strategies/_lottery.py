"""One choice from a long list, drawn so that a test's cases differ and a failure still shrinks to a small entry.

Hypothesis makes most cases by copying one part of an earlier case over another part of the same kind. A choice that is
one draw survives that, so a hundred cases would hold under twenty choices. Here the choice is a hash of tickets, which
come in pairs, each of a kind of its own. Most copies then fall on a ticket, whatever else the test draws.

The other draws serve the shrinker, which sets each to zero if it can:

- A gate at zero is open, and open gate i chooses entry i. So the shrinker tries each of the first entries.
- The ceiling cuts the list short. So past the gates, the shrinker still finds a smaller entry.
- The spare is a size to grow a gate's entry to, as a small entry often fails only once it is as large as the last.
"""

from collections.abc import Callable
from random import Random
from typing import Any

from hypothesis import strategies as st
from hypothesis.strategies import DrawFn, SearchStrategy


def _own_kind(i: int, strategy: SearchStrategy[Any]) -> SearchStrategy[Any]:
    """Hypothesis tells kinds of part apart by their structure, which these empty alternatives change."""
    return st.one_of(strategy, *[st.nothing()] * (i + 1))


# Booleans, as the shrinker would spend its steps on trading amounts between numbers.
_TICKETS = 2 * [_own_kind(i, st.booleans()) for i in range(32)]
# Hypothesis likes to draw the constants of a program, and few have these sizes.
_SPARE, _GATE, _CEILING = (st.binary(min_size=size, max_size=size) for size in (1, 3, 5))
_GATES = [_own_kind(i, _GATE) for i in range(10)]


@st.composite
def _seed(draw: DrawFn) -> int:
    """One part, which the shrinker can set to zero in one step."""
    return sum(draw(ticket) << i for i, ticket in enumerate(_TICKETS))


def lottery(draw: DrawFn, count: int, pick: Callable[[Random], int]) -> tuple[int, Random, int | None]:
    """An index below `count`, which `pick` chooses unless a gate does; a source of more choices; and the spare."""
    ceiling = int.from_bytes(draw(_CEILING))
    spare = int.from_bytes(draw(_SPARE))
    opened = [i for i, gate in enumerate(_GATES) if not any(draw(gate))]
    random = Random(draw(_seed()))
    if len(opened) == len(_GATES) and not spare:  # Hypothesis's first cases are one new draw and then zeros
        opened = [ceiling % min(count, 6)]
    index, further = pick(random), Random(random.random())
    while index > ceiling:
        index = random.randrange(index)
    by_gate = opened and opened[0] < count
    return (opened[0], further, spare) if by_gate else (index, further, None)
