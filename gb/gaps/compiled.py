"""The kernels' answers to the LPs of this folder, for `values` alone. Each is None where its kernel does not reach."""

from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from gb import kernels
from gb.gaps.engine import Sums
from gb.gaps.opt_ii import WholeOptimum
from gb.gaps.oracles import FINDERS, Of
from gb.gaps.tight_cut_lp import cut_rows
from gb.polytope.cuts import numbered_ends
from gb.polytope.vertex import Point
from gb.polytope.weights import Weights
from gb.routes.cheapest_walk import ONCE, TWICE, Pattern, WalkFinder, cheapest_walk

MAX_KERNEL_NODES = 32
MAX_KERNEL_TERM = 1 << 10  # bounds the numerators of x, their denominator, and the factors in `sums`
_Chain = tuple[int, int, int, int]  # for the kernel: its two ends, the numerator of its value, and its length


class Confirmed(NamedTuple):
    """An optimum whose witnesses the kernel has confirmed, as numerators: weights over `unit`, prices over `scale`."""

    value: Fraction
    structures: Any  # rows (once, twice, weight), with sets of chains as bits
    unit: int
    prices: Any
    scale: int
    c_star: Fraction  # the least C*, if that was asked for

    def patterns(self, count: int) -> list[tuple[Pattern, int]]:
        once, twice, weights = self.structures[self.structures[:, 2] > 0].T
        chains = np.arange(count)
        uses = ONCE * (once[:, None] >> chains & 1) + TWICE * (twice[:, None] >> chains & 1)
        return list(zip(map(tuple, uses.tolist()), weights.tolist(), strict=True))


def _paths_as_chains(x: Point, full: bool) -> tuple[int, list[_Chain]]:
    number = numbered_ends(x.chains)
    chains = []
    for nodes, value in zip(x.chains, x.contracted.numerators, strict=True):
        length = 1 if full else len(nodes) - 1  # the limit LP does not depend on it
        chains.append((number[nodes[0]], number[nodes[-1]], value, length))
    return len(number), chains


@cache
def _identity(m: int) -> Any:
    return np.eye(m, dtype=np.int64)


def confirmed(
    x: Weights,
    finder: type[WalkFinder] = WalkFinder,
    *,
    full: bool = False,
    sums: Sums | None = None,
    by_edges: bool = False,
    least_constant: bool = False,
) -> Confirmed | None:
    """The packing LP from the kernel. None where it does not reach, or could not confirm both witnesses.

    `sums` is as for `Lines`. With `by_edges`, the witnesses speak of single edges and not of whole 1-paths.
    `least_constant` breaks ties as the Gap-Bounding algorithm does.
    """
    values, unit = x.scaled
    order = len(x.edges) - x.n
    largest_term = max(unit, *values, *map(max, sums or ()))
    if not 0 < order <= finder.max_order or largest_term >= MAX_KERNEL_TERM:
        return None
    is_short = x.n <= min(2 * order + 1, MAX_KERNEL_NODES)  # so that to contract its 1-paths would save no time
    if isinstance(x, Point) and not by_edges and (sums or not is_short):
        n, chains = _paths_as_chains(x, full)
    else:
        n = x.n
        chains = [(u, v, value, 1) for (u, v), value in zip(x.edges, values, strict=True)]
    if n > MAX_KERNEL_NODES:
        return None
    factors = np.array(sums, np.int64) if sums else _identity(len(chains))
    arguments = np.array(chains, np.int64), n, unit, factors, full, not finder.skips_pay, least_constant
    scale, total, d, structures, prices = kernels.load("optimum").optimum(*arguments)
    if not scale:
        return None
    c_star = 2 - Fraction(d, scale * unit) if least_constant else Fraction(2)
    return Confirmed(Fraction(total, scale * unit), structures, scale * unit, prices, scale, c_star)


@lru_cache(maxsize=64)
def packing_value(x: Weights, of: Of, *, full: bool = False) -> Fraction | None:
    """OPT^II, or with `full` the limit LP's value."""
    found = confirmed(x, FINDERS[of], full=full)
    return found.value if found else None


def tight_cut_value(x: Point) -> Fraction | None:
    found = confirmed(x, sums=cut_rows(x))
    return found.value if found else None


def gb_bound(x: Point) -> Fraction | None:
    found = confirmed(x, least_constant=True) if x.one_edges else None  # the kernel's C* needs a 1-edge
    if not found or found.value != packing_value(x, cheapest_walk):  # it may have given up value for a lower C*
        return None
    return max(Fraction(1), found.c_star) / found.value


def whole_optimum(x: Point) -> WholeOptimum | None:
    if not (found := confirmed(x, by_edges=True)):
        return None
    return WholeOptimum(found.value, found.prices.tolist(), found.scale, found.patterns(len(x.edges)), found.unit)
