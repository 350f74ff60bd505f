"""bound·x as a convex combination of walks, at any order. docs/limit-lp.md has the method."""

import time
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import partial
from math import ceil
from operator import mul
from typing import Any

import numpy as np

from gb import observers
from gb.arguments import checked
from gb.errors import InputError, LimitError, NoCombination, SolverError
from gb.exact import Number
from gb.gaps.engine import Lines, most_weight
from gb.gaps.gap_bounding import FOUR_THIRDS
from gb.gaps.limit_lp import limit_lp, three_edge_cut
from gb.gaps.opt_ii import AnyWeights, opt_ii, positive, solve_dual_opt_ii
from gb.gaps.oracles import ChainOracle, Of, finder_of, name_of
from gb.gaps.packing import Packing
from gb.gaps.values import supremum
from gb.polytope.vertex import Point, Vertex
from gb.polytope.weights import Weights, unchecked
from gb.routes.cheapest_walk import MAX_WALK_ORDER, ONCE, Pattern, cheapest_walk
from gb.routes.costs import Costs
from gb.routes.local_search import good_even_subgraphs
from gb.routes.walk_ilp import walk_ilp
from gb.solver.ilp import OutOfTime

SECONDS = 60.0
WALKS_PER_GUESS = 4
GUESSES = 20  # rounds of guessing that must all fail before the ILP is asked
CLIMBERS = 4
CLEARLY_CHEAP = 1 - Fraction(1, 10**5)  # a guess must cost less than 1 by more than rounding explains
SMOOTHING = 0.7  # guesses follow a running mean of the costs, which swing widely


class _Guesses(ChainOracle):
    """Walks for the limit LP: guessed while that works, then from all even subgraphs or from the ILP."""

    def __init__(self, x: Point, seconds: float) -> None:
        super().__init__(x, full=True)
        self.lengths = [1] * len(self.paths)  # the limit LP does not depend on them
        self.deadline = time.monotonic() + seconds
        self.exact = x.order <= MAX_WALK_ORDER
        self.random = np.random.default_rng(0)
        self.best = np.zeros((0, len(self.paths)), bool)  # the even subgraphs of the last guess
        self.centre = np.array([float(1 / (x[path[0]] * len(self.paths))) for path in self.paths])

    def _patterns(self, prices: list[int], subgraphs: Any = None) -> list[Pattern]:
        among = None if subgraphs is None else np.ascontiguousarray(np.array(subgraphs).T)
        return self.finder.patterns(*self.savings(prices), WALKS_PER_GUESS, set(self.ones), among)

    def start(self, climbs: int = 0) -> list[Pattern]:
        """Walks on even subgraphs that look cheap. Each climb flips cycles in the best, by their true cost."""
        prices = self.centre.copy()
        prices[self.ones] *= -1
        subgraphs, cycles = good_even_subgraphs(self.finder.ends, prices, self.random)
        z = (self.centre * 2**30).astype(int).tolist()
        for _ in range(climbs + 1):
            distinct = {row.tobytes(): row for row in (*subgraphs, *self.best)}
            found = self._patterns(z, list(distinct.values()))
            self.best = np.array(found) == ONCE
            subgraphs = (self.best[:CLIMBERS, None] ^ cycles).reshape(-1, len(z))
        return found

    def _by_ilp(self, prices: list[int]) -> Iterator[Pattern]:
        ends = [(min(e), max(e)) for e in self.finder.ends]
        costs = {e: cost * 10**6 // max(max(prices), 1) for e, cost in zip(ends, prices, strict=True)}
        graph = unchecked(Costs, 1 + max(map(max, ends)), costs)
        seconds = self.deadline - time.monotonic()
        if seconds <= 0:
            return
        try:
            passes = walk_ilp(graph, used=[ends[i] for i in self.ones], seconds=seconds)
        except OutOfTime as stop:  # any walk may help, as nothing is claimed of the best one
            passes = stop.best or {}
        if passes:
            yield tuple(passes.get(e, 0) for e in ends)

    def cheapest(self, prices: list[int], unit: int) -> Iterable[Pattern]:
        costs = np.array([cost / unit for cost in prices])
        for attempt in range(5 if self.exact else GUESSES):
            if not self.exact and time.monotonic() > self.deadline:
                return []
            self.centre += (costs - self.centre) * (1 if attempt else 1 - SMOOTHING)
            guessed = self.start(climbs=min(attempt // 3, 3))
            if cheap := [each for each in guessed if sum(map(mul, each, prices)) < unit * CLEARLY_CHEAP]:
                return cheap
        return self._patterns(prices) if self.exact else self._by_ilp(prices)


def best_packing(x: Weights, bound: Number, seconds: float = SECONDS, of: Of = cheapest_walk) -> Packing:
    """A packing with the value 1/bound or more if one is found. It is checked.

    For walks through order 16, and for all other structures, there is no time limit, and a lower value is the optimum.
    """
    if isinstance(x, Point) and finder_of(of):
        full_walks = _Guesses(x, seconds) if of is cheapest_walk else ChainOracle(x, of, full=True)
        solved = most_weight(Lines(full_walks), enough=1 / Fraction(bound))
    else:
        solved = solve_dual_opt_ii(x, of)
    packing = solved.solution().packing
    is_overloaded = any(load > x[e] for e, load in packing.loads().items())
    if is_overloaded or min(weight for _, weight in packing.walks) < 0:
        raise SolverError("the packing that was found does not pass the exact check")
    return packing


@checked
def decompose(
    x: AnyWeights, bound: Number = FOUR_THIRDS, *, seconds: float = SECONDS, of: Of = cheapest_walk
) -> Packing:
    """A convex combination of walks that bound·x dominates: the form in which papers state the conjecture.

    For a point x, each walk uses every 1-edge, so it proves the bound for the whole family of x (docs/limit-lp.md).

    Parameters
    ----------
    x
        A point of any order. Or any weights, as for `gap_plus`: the bound is then proved for these weights alone.
    seconds
        The time limit for walks above order 16.
    of
        Another structure, as for `gap_plus`. 2-edge-connected multigraphs bound the family too, and others only x.

    Returns
    -------
    Packing
        Its value is 1, and its loads are at most bound·x. Both are confirmed in fractions.

    Raises
    ------
    InputError
        Through order 16, if there is none. The message gives the least bound that has one.
    LimitError
        Above order 16, if none was found. That proves nothing. The message gives the best bound that was reached.

    Examples
    --------
    >>> x = gb.donut(9)  # of order 18
    >>> packing = gb.decompose(x)
    >>> packing.value, all(load <= Fraction(4, 3) * x[e] for e, load in packing.loads().items())
    (Fraction(1, 1), True)
    """
    if bound <= 0 or seconds < 0:
        raise InputError(f"decompose: bound must be positive and seconds 0 or more, not {bound} and {seconds}")
    weights = positive(x)
    packing = best_packing(weights, bound, seconds, of)
    reached = 1 / packing.value
    if reached <= bound:
        return Packing(tuple((walk, weight * reached) for walk, weight in packing.walks))
    is_point = isinstance(x, Point)
    may_be_news = is_point and bound >= FOUR_THIRDS  # then the vertex must not get lost
    shown = f"\nThe vertex is {x!r}" if may_be_news else ""
    if len(weights.edges) - weights.n <= MAX_WALK_ORDER or of is not cheapest_walk:
        is_family = is_point and finder_of(of)
        lp = partial(limit_lp if is_family else opt_ii, of=of)
        observers.ratio(weights, packing.value, lp, is_attained=not is_family)
        least = "the family's supremum" if is_family else "the ratio of x"
        proviso = "" if finder_of(of) else f", provided that the oracle {name_of(of)} is exact"
        message = f"there is no such combination: {least} is {reached}, above {bound}{proviso}{shown}"
        raise NoCombination(message, (str(reached), "<=", str(bound)))
    raise LimitError(
        f"no combination within {bound} was found in the time limit of {seconds:g} s, which does not show that there "
        f"is none: the best bound reached is {rounded_up(reached)}{shown}"
    )


def rounded_up(bound: Fraction) -> Fraction:
    """A bound that is as true, and short enough to read."""
    return bound if bound.denominator <= 10**4 else Fraction(ceil(bound * 10**4), 10**4)


def family_bound(x: Vertex, seconds: float = SECONDS) -> tuple[Fraction, bool]:
    """A proved bound for the family of x, at any order, and whether it is the supremum."""
    if x.order <= MAX_WALK_ORDER:
        return supremum(x), True
    reached = rounded_up(max(1 / best_packing(x, FOUR_THIRDS, seconds).value, FOUR_THIRDS))
    return reached, reached == FOUR_THIRDS and three_edge_cut(x) is not None
