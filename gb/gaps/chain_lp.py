"""The engine of the LPs over walks: one row for each 1-path and each fractional edge."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import pairwise, takewhile
from typing import Any

from gb.exact import Number
from gb.gaps.packing import Packing
from gb.gaps.solution import Solution
from gb.polytope.vertex import Vertex
from gb.polytope.weights import unchecked
from gb.routes.cheapest_walk import Pattern, WalkFinder
from gb.routes.costs import Costs
from gb.routes.walks import Walk
from gb.solver.scip import solve_lp
from gb.solver.simplex import Line

BATCH = 32  # walks offered to the LP in each round


def while_violated(cheapest_first: Iterable[Line], z: Mapping[Any, int], unit: int) -> Iterator[Line]:
    return takewhile(lambda line: line.at(z) < line.constant * unit, cheapest_first)


class ChainLP:
    """D OPT^II with one row for each chain, the sum of its edges' rows.

    A gap may lie on any edge of a 1-path. Spread evenly, it loads them all alike, so nothing is lost.
    """

    def __init__(self, x: Vertex, *, use_all: bool = False, seeds: Iterable[Pattern] = ()) -> None:
        self.x, self.finder = x, WalkFinder(x)
        paths = self.finder.paths
        self.lengths = [len(path) for path in paths]
        self.ones = [i for i, path in enumerate(paths) if x[path[0]] == 1]
        self.base: dict[Any, Number] = {i: len(path) * x[path[0]] for i, path in enumerate(paths)}

        def columns(patterns: Iterable[Pattern]) -> Iterator[Line]:
            return (Line(pattern, 1, self.loads(pattern)) for pattern in patterns)

        def cheapest(z: Mapping[int, int]) -> Iterator[Line]:
            return columns(self.finder.patterns(*self.prices(z), BATCH, self.ones if use_all else ()))

        # With no seeds, start from walks that spare the edges of small value.
        start = list(columns(seeds)) or cheapest({i: 4 // x[path[0]] for i, path in enumerate(paths)})
        self.optimum = solve_lp(self.base, start, lambda z, unit: while_violated(cheapest(z), z, unit), maximise=True)

    def prices(self, z: Mapping[Any, int]) -> tuple[list[int], list[int]]:
        """`WalkFinder.patterns`' prices, when each edge of chain i costs z[i]."""
        return [-length * z[i] for i, length in enumerate(self.lengths)], [2 * z[i] for i in self.base]

    def loads(self, pattern: Pattern) -> dict[Any, int]:
        chosen = enumerate(zip(pattern, self.lengths, strict=True))
        return {i: use * length or 2 * length - 2 for i, (use, length) in chosen if use or length > 1}

    def unfold(self, weights: Mapping[Pattern, Fraction]) -> Packing:
        """Walks on x. As a clock runs from 0 to 1, each gap moves once along its path."""
        walks = []
        for pattern, weight in weights.items():
            sizes = {length for use, length in zip(pattern, self.lengths, strict=True) if not use} | {1}
            for start, end in pairwise(sorted({Fraction(i, size) for size in sizes for i in range(size + 1)})):
                gaps = [path[start.numerator * len(path) // start.denominator] for path in self.finder.paths]
                walks.append((unchecked(Walk, self.x.n, self.finder.passes(pattern, gaps)), weight * (end - start)))
        return Packing(tuple(walks))

    @cached_property
    def costs(self) -> Costs:
        return unchecked(
            Costs, self.x.n, {e: self.optimum.z[i] for i, path in enumerate(self.finder.paths) for e in path}
        )

    def solution(self) -> Solution:
        return Solution(self.optimum.value, self.costs, Packing._later(lambda: self.unfold(self.optimum.y)))


@lru_cache(maxsize=256)
def solved(x: Vertex, use_all: bool) -> ChainLP:
    return ChainLP(x, use_all=use_all)
