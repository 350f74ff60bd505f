"""Held and Karp's dynamic program. The counterpart is `gb.routes.held_karp`."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from gb.kernels.bits import Array, kernel, members, repeated, vector_at
from gb.kernels.cache import entry

STEP = 8  # entries that `lower` takes at once


def _lower(_: Any, into: Any, at: Any, offset: Any, row: Any, start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        target = vector_at(context, builder, into, args[0], args[1], STEP)
        source = vector_at(context, builder, row, args[3], args[4], STEP)
        old = builder.load(target, align=2)
        new = builder.add(repeated(builder, args[2], STEP), builder.load(source, align=2))
        builder.store(builder.select(builder.icmp_signed("<", new, old), new, old), target, align=2)

    return types.void(into, types.int64, into.dtype, row, types.int64), generate


# into[at:] = min(into[at:], offset + row[start:]) on STEP entries, as SIMD instructions.
lower: Callable[[Array, int, int, Array, int], None] = intrinsic(_lower)


@kernel
def _node_before(node: int, subset: int, steps: Array, reach: Array, width: int) -> int:
    """The least node of the subset from which a cheapest way through it can step to `node`."""
    cheapest = reach[subset * width + node]
    for last in members(subset):
        so_far = reach[(subset ^ 1 << last) * width + last]
        if so_far + steps[last * width + node] == cheapest:
            break
    return last


@entry
def best_tours(steps: Array, m: int, far: int, reach: Array, tours: Array) -> None:
    """Write the cheapest tour for each last node: its cost, and its nodes backwards from that one.

    `steps` has the m + 1 rows of the costs one after the other, each padded to a multiple of STEP. Node m is home.
    Row S of `reach` gets, for each node, the cheapest way to it from home through exactly the set S.
    """
    width = len(steps) // (m + 1)
    home = m * width  # where its row starts
    for j in range(width):
        reach[j] = steps[home + j]
    for subset in range(1, 1 << m):
        row = subset * width
        for j in range(width):
            reach[np.uint64(row + j)] = far
        for last in members(subset):
            so_far = reach[np.uint64(row - (width << last) + last)]  # through the subset without `last`
            for j in range(0, width, STEP):
                lower(reach, row + j, so_far, steps, last * width + j)
    for end in range(m):
        others = ((1 << m) - 1) ^ (1 << end)
        tours[end, 0] = np.int64(reach[others * width + end]) + steps[home + end]
        tours[end, 1] = end
        for place in range(2, m + 1):
            tours[end, place] = _node_before(tours[end, place - 1], others, steps, reach, width)
            others ^= 1 << tours[end, place]
