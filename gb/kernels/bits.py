"""Sets of nodes and of edges as machine words."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.extending import intrinsic
from numpy.typing import NDArray

Array = NDArray[Any]
F = TypeVar("F", bound=Callable[..., Any])

# Vectors over the edges have this fixed length: see `mix`.
LANES = 32
ALL = -1  # the word with all bits set

# Two habits serve speed. An index is a np.uint64 in hot loops, which spares the test for a negative one. And a sum is
# cast back to its narrow type at each step, so that the loop becomes SIMD instructions.

# Kernels below the entry points borrow their arrays, which spares them all reference counting.
kernel: Callable[[F], F] = njit(_nrt=False, error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)
# The same for one that allocates. Python cannot call either kind, as wrappers for that take time to compile.
allocating: Callable[[F], F] = njit(_nrt=True, error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)


def _popcount(_: Any, word: Any) -> Any:
    return word(word), lambda context, builder, signature, args: builder.ctpop(args[0])


popcount: Callable[[Any], int] = intrinsic(_popcount)


def vector_at(context: Any, builder: Any, kind: Any, array: Any, start: Any, width: int) -> Any:
    """For an intrinsic: the address of array[start : start + width], as one SIMD vector."""
    first = builder.gep(context.make_array(kind)(context, builder, array).data, [start])
    return builder.bitcast(first, ir.VectorType(context.get_value_type(kind.dtype), width).as_pointer())


def repeated(builder: Any, number: Any, width: int) -> Any:
    """For an intrinsic: a SIMD vector with this number in each place."""
    first = builder.insert_element(ir.VectorType(number.type, width)(None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), width)(None))


def _mix(_: Any, into: Any, p: Any, a: Any, q: Any, b: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        add, multiply = (builder.fadd, builder.fmul) if into.dtype == types.float64 else (builder.add, builder.mul)
        zero = ir.IntType(64)(0)
        target, first, second = (
            vector_at(context, builder, signature.args[i], args[i], zero, LANES) for i in (0, 2, 4)
        )
        left = multiply(repeated(builder, args[1], LANES), builder.load(first, align=4))
        right = multiply(repeated(builder, args[3], LANES), builder.load(second, align=4))
        builder.store(add(left, right), target, align=4)

    return types.void(into, into.dtype, a, into.dtype, b), generate


# into = p·a + q·b on rows of LANES entries, as SIMD instructions. numba would unroll so short a loop into single steps.
mix: Callable[[Array, float, Array, float, Array], None] = intrinsic(_mix)


@kernel
def copy(into: Array, row: Array) -> None:
    """For rows of LANES entries."""
    mix(into, 1, row, 0, row)


@kernel
def lowest(word: int) -> int:
    """The index of the lowest set bit."""
    return popcount((word & -word) - 1)


@kernel
def has(word: int, member: int) -> bool:
    return (word >> member & 1) != 0


@kernel
def members(word: int) -> Iterator[int]:
    while word:
        yield lowest(word)
        word &= word - 1


@kernel
def sort_by(order: Array, keys: Array, ignored: int) -> bool:
    """Insertion sort, which is quick on an order that has changed little. Returns whether any two changed places.

    Those in the set `ignored` do not count for that.
    """
    has_changed = False
    for place in range(len(order)):
        e = order[place]
        while place and keys[order[place - 1]] > keys[e]:
            has_changed |= not (has(ignored, e) or has(ignored, order[place - 1]))
            order[place] = order[place - 1]
            place -= 1
        order[place] = e
    return has_changed


@kernel
def index_graph(edges: Array, adjacent: Array, incident: Array) -> None:
    """Fill in each node's set of neighbours and set of edges."""
    adjacent[:] = incident[:] = 0
    for e in range(len(edges)):
        u, v = np.int64(edges[e, 0]), np.int64(edges[e, 1])
        adjacent[u] |= 1 << v
        adjacent[v] |= 1 << u
        incident[u] |= 1 << e
        incident[v] |= 1 << e


@kernel
def unit_of(x: Array, n: int) -> int:
    """The denominator t of the values of x. The degrees are 2, so the numerators sum to n·t."""
    return int(x[:, 2].sum()) // n


@kernel
def one_edges(x: Array, t: int) -> int:
    ones = 0
    for e in range(len(x)):
        ones |= (x[e, 2] == t) << e
    return ones


@kernel
def passes(once: int, twice: int, e: int) -> int:
    return has(once, e) + 2 * has(twice, e)


@kernel
def spans(chosen: int, incident: Array) -> bool:
    """Whether the chosen edges connect all nodes."""
    reached, before = incident[0] & chosen, 0
    while reached != before:
        before, missed = reached, 0
        for node in range(len(incident)):
            here = incident[node] & chosen
            touched = (here & reached) != 0
            reached |= here if touched else 0
            missed += not touched
        if missed == 0:
            return True
    return False


@kernel
def is_walk(once: int, twice: int, ones: int, incident: Array) -> bool:
    """Whether these two sets of edges are a walk that uses each edge of `ones`."""
    odd = 0
    for node in range(len(incident)):
        odd |= popcount(once & incident[node]) & 1
    return not (odd or once & twice or ones & ~(once | twice)) and spans(once | twice, incident)
