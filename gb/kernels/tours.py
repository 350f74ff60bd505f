"""Held and Karp's dynamic program. The counterpart is `gb.routes.held_karp`."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from gb.kernels.bits import Array, lowest, repeated, vector_at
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


@entry
def best_tours(steps: Array, m: int, far: int, reach: Array, tours: Array) -> None:
    """Write the cheapest tour for each last node: its cost, and its nodes backwards from that one.

    `steps` has the m + 1 rows of the costs one after the other, each padded to a multiple of STEP. Node m is home.
    Row S of `reach` gets, for each node, the cheapest way to it from home through exactly the set S.
    """
    width = len(steps) // (m + 1)
    for j in range(width):
        reach[j] = steps[m * width + j]
    for subset in range(1, 1 << m):
        row, rest = subset * width, subset
        for j in range(width):
            reach[np.uint64(row + j)] = far
        while rest:
            last = lowest(rest)
            rest &= rest - 1
            so_far = reach[np.uint64((subset ^ 1 << last) * width + last)]
            for j in range(0, width, STEP):
                lower(reach, row + j, so_far, steps, last * width + j)
    for end in range(m):
        left, node = (1 << m) - 1 - (1 << end), end
        tours[end, 0] = np.int64(reach[left * width + end]) + steps[m * width + end]
        tours[end, 1] = end
        for place in range(2, m + 1):
            last = 0
            while not left >> last & 1 or (
                reach[(left ^ 1 << last) * width + last] + steps[last * width + node] != reach[left * width + node]
            ):
                last += 1
            left ^= 1 << last
            tours[end, place] = node = last
