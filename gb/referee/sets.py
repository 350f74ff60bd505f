"""Sets as the bits of an integer, and the decorator that compiles a function."""

from collections.abc import Callable
from typing import Any, TypeVar

from numba import njit
from numpy.typing import NDArray

Array = NDArray[Any]
F = TypeVar("F", bound=Callable[..., Any])

# Compiled integers have 64 bits and wrap around, so each function that multiplies states its bounds.
compiled: Callable[[F], F] = njit(error_model="numpy")
# The same for a function that makes no array. It is faster to call.
in_place: Callable[[F], F] = njit(error_model="numpy", _nrt=False)
MAX_NODES, MAX_EDGES = 30, 45


@in_place
def size(members: int) -> int:
    count = 0
    while members:
        members &= members - 1
        count += 1
    return count


@in_place
def first(members: int) -> int:
    """The least member of a set that is not empty."""
    return size((members & -members) - 1)


@in_place
def connects(edges: Array, chosen: int, nodes: int) -> bool:
    """Whether the chosen edges that lie within a set of nodes connect it."""
    reached, before = nodes & -nodes, 0
    while reached != before and reached != nodes:
        before = reached
        for e in range(len(edges)):
            ends = 1 << edges[e, 0] | 1 << edges[e, 1]
            usable = (chosen >> e & 1) & (ends & nodes == ends) & (ends & reached != 0)
            reached |= ends * usable
    return reached == nodes
