"""The costs that a program claims to take: how `checks` draws them, and how it makes a failing metric small."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import TypeVar

from hypothesis import strategies as st
from hypothesis.strategies import DrawFn

import gb
from strategies._costs import costs, hard_costs, hard_metrics, metrics, numbers
from strategies._families import successors

C = TypeVar("C", bound=gb.Costs)
MAX_TRIES = 300  # calls that one failure's shrinking may take
MAX_HALVINGS = 10  # a finer unit of cost would sink below the tolerances of a right solver
# How a vertex's worst costs may be changed: their largest, the most noise, and a constant, which is at least the noise.
BLURS = [None, (1000, 30, 30), (1000, 100, 100), (100, 10, 999_000)]


def _scaled(c: C, factor: Fraction | int) -> C:
    return type(c)({e: cost * factor for e, cost in c.items()})


def _with_largest(c: C, largest: int) -> C:
    """In proportion, as whole numbers. They are rounded up, which keeps the triangle inequality."""
    old = max(c.values()) or 1
    return type(c)({e: -(-cost * largest // old) for e, cost in c.items()})


@dataclass(frozen=True)
class Claimed:
    min_nodes: int
    max_nodes: int
    max_cost: int
    integral: bool
    max_order: int  # of the vertices that costs are drawn for

    def __contains__(self, c: gb.Costs) -> bool:
        is_whole_enough = not self.integral or c == c.integral()
        return self.min_nodes <= c.n <= self.max_nodes and max(c.values()) <= self.max_cost and is_whole_enough

    @property
    def largest(self) -> int:
        """With whole costs up to this, the length of each tour or walk is exact in a double."""
        return min(self.max_cost, 2**53 // (4 * self.max_nodes))

    def _size(self, draw: DrawFn) -> int:
        """Small costs have ties and zeros, and large ones have many digits."""
        return min(draw(st.sampled_from([20, 1000, self.largest, self.largest])), self.largest)

    def _fitted(self, draw: DrawFn, c: C) -> C:
        """Within the claim, and at times multiplied by a power of two, which keeps all sums exact."""
        if max(c.values()) > self.largest:
            c = _with_largest(c, self.largest)
        most = (self.max_cost // max(*c.values(), 1)).bit_length() - 1
        least = 0 if self.integral else -MAX_HALVINGS
        return _scaled(c, Fraction(2) ** draw(st.just(0) | st.integers(least, most)))

    def _vertex(self, draw: DrawFn) -> gb.Vertex:
        x = draw(successors(max_order=self.max_order, max_nodes=self.max_nodes))
        return gb.expand(x, {x.one_edges[0]: max(self.min_nodes - x.n, 0)})

    def random_metric(self, draw: DrawFn) -> gb.Metric:
        """A good share has the most nodes and a hidden tour, as little else misleads a local search with restarts."""
        n = min(draw(st.integers(self.min_nodes, 2 * self.max_nodes)), self.max_nodes)
        any_kind = metrics(n, max_cost=self._size(draw))
        misleading = metrics(self.max_nodes, kinds=["hidden_tour"], max_cost=self.largest)
        chosen = draw(st.sampled_from([any_kind, any_kind, misleading]))
        return self._fitted(draw, draw(chosen))

    def hard_metric(self, draw: DrawFn) -> gb.Metric:
        """A vertex's worst costs. Noise may break their ties, and a constant may make all tours nearly tied."""
        c = draw(hard_metrics(self._vertex(draw)))
        if blur := draw(st.sampled_from(BLURS)):
            largest, noise, constant = blur
            resized = _with_largest(c, largest).values()
            extras = numbers(draw, len(c.edges), noise)
            c = gb.Metric([cost + constant + extra for cost, extra in zip(resized, extras, strict=True)])
        return self._fitted(draw, c)

    def random_costs(self, draw: DrawFn) -> gb.Costs:
        return self._fitted(draw, draw(costs(self._vertex(draw), max_cost=self._size(draw))))

    def hard_costs(self, draw: DrawFn) -> gb.Costs:
        return self._fitted(draw, draw(hard_costs(self._vertex(draw))))


def _round_numbers(below: Fraction | int) -> list[int]:
    leading = [digit * 10**power for power in range(1, len(str(int(below)))) for digit in (2, 3, 5, 7, 10)]
    return [number for number in (*range(20), *leading) if number < below]


def _fewer_nodes(c: gb.Metric) -> Iterator[gb.Metric]:
    first_ones = [range(n) for n in range(3, c.n)]
    all_but_one = combinations(range(c.n), c.n - 1) if c.n > 3 else ()
    for nodes in (*first_ones, *all_but_one):
        yield gb.Metric([c[pair] for pair in combinations(nodes, 2)])


def _fewer_digits(c: gb.Metric) -> Iterator[gb.Metric]:
    """Smaller numerators, in proportion or less a constant. Then a smaller denominator."""
    whole = c.integral()
    unit = Fraction(1, c.scaled.unit)
    for largest in _round_numbers(max(whole.values())):
        yield _scaled(_with_largest(whole, largest), unit)
    least = min(whole.values())
    for lowered in _round_numbers(least)[::3]:
        yield _scaled(gb.completion(gb.Costs([cost - least + lowered for cost in whole.values()])), unit)
    if unit < 1:
        yield _scaled(c, 2)


def _more_zeros(c: gb.Metric) -> Iterator[gb.Metric]:
    for e in c.edges:
        if c[e]:
            yield gb.completion(gb.Costs(dict(c.items()) | {e: 0}))


def smallest(c: gb.Metric, fails: Callable[[gb.Metric], bool]) -> gb.Metric:
    """A failing metric with few nodes and digits. Hypothesis would take thousands of calls to shrink its draws.

    The smallest candidates come first. So few calls fail, which matters when each failure is a hang.
    """
    tried = {c}
    before = None
    while c != before:
        before = c
        for smaller in (_fewer_nodes, _fewer_digits, _more_zeros):
            candidates = smaller(c)
            while len(tried) < MAX_TRIES and (candidate := next(candidates, None)):
                if candidate not in tried and fails(candidate):
                    c = candidate
                    candidates = smaller(candidate)
                tried.add(candidate)
    return c
