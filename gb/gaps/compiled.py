"""The value of a walk LP, from the compiled kernel once that pays."""

import sys
from fractions import Fraction
from itertools import count

import numpy as np

from gb.exact import integers
from gb.gaps.chain_lp import solved
from gb.lazy import lazy
from gb.polytope.cuts import numbered_ends
from gb.polytope.vertex import Vertex
from gb.routes.cheapest_walk import MAX_ORDER

kernel = lazy("gb.kernels.optimum")

# Loading the kernel takes as long as this many plain solves. A few calls should not wait for it.
PLAIN_CALLS = 200
_calls = count()


def compiled_value(x: Vertex, use_all: bool) -> Fraction | None:
    """None where the kernel does not reach, or could not confirm both witnesses."""
    if not 0 < x.order <= MAX_ORDER:
        return None
    if x.n <= 2 * x.order:  # as small as an ancestor, so each edge may be a chain of its own
        n, (values, unit) = x.n, integers(x.values())
        rows = [(u, v, value, 1) for (u, v), value in zip(x.edges, values, strict=True)]
    else:
        index = numbered_ends(x.chains)
        n, (values, unit) = len(index), integers(x[chain[0], chain[1]] for chain in x.chains)
        lengths = [1 if use_all else len(chain) - 1 for chain in x.chains]
        rows = [(index[c[0]], index[c[-1]], v, size) for c, v, size in zip(x.chains, values, lengths, strict=True)]
    if unit >= kernel.MAX_TERM:
        return None
    keep = sum(1 << i for i, value in enumerate(values) if value == unit) if use_all else 0
    numerator, denominator = kernel.optimum(np.array(rows, np.int64), n, unit, keep)
    return Fraction(numerator, denominator) if denominator else None


def _may_wait() -> bool:
    """A Hypothesis test with a deadline would fail on the one call that loads the kernel."""
    hypothesis = sys.modules.get("hypothesis")
    return not (hypothesis and hypothesis.currently_in_test_context() and hypothesis.settings.default.deadline)


def lp_value(x: Vertex, use_all: bool) -> Fraction:
    """`solved(x, use_all).optimum.value`. Both ways are exact, so only the time differs."""
    pays = next(_calls) >= PLAIN_CALLS and _may_wait()
    return (pays and compiled_value(x, use_all)) or solved(x, use_all).optimum.value
