"""What the LPs on the support share: a line for each structure, and the way back from an optimum to its witnesses.

A line is a row "this structure costs at least 1" in an LP on costs, and the structure's column in one on packings.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, takewhile
from operator import mul
from typing import Any

from gb.exact import Number, integers
from gb.gaps.oracles import Oracle
from gb.gaps.packing import Packing, Solution, lazy_packing
from gb.polytope.weights import unchecked
from gb.routes.cheapest_walk import SKIPPED, Pattern, passes_of
from gb.routes.costs import Costs
from gb.solver.lp import solve_lp
from gb.solver.simplex import Line, Optimum

Sums = Sequence[Sequence[int]]


def while_violated(cheapest_first: Iterable[Line], z: Mapping[Any, int], unit: int) -> Iterator[Line]:
    return takewhile(lambda line: line.at(z) < line.constant * unit, cheapest_first)


def skipped_load(length: int) -> int:
    """A walk that skips a 1-path passes all but one of its edges twice (section 5.2)."""
    return 2 * (length - 1)


class Lines:
    """A structure loads each of the oracle's paths by its passes over all the path's edges, and so does x.

    A skipped path may lose any of its edges. If each takes its turn, all have one load, so one limit serves the path.
    With `sums`, the LP limits each of these weighted sums of the paths' loads, and not each path.
    """

    def __init__(self, oracle: Oracle, sums: Sums = ()) -> None:
        self.oracle, self._sums = oracle, sums
        self._skipped_loads = [skipped_load(length) for length in oracle.lengths]

    def _by_limit(self, path_loads: list[int]) -> dict[Any, int]:
        if self._sums:
            return {r: sum(map(mul, factors, path_loads)) for r, factors in enumerate(self._sums)}
        return {i: load for i, load in enumerate(path_loads) if load}

    def loads_of_x(self) -> dict[Any, Any]:
        values, unit = integers(self.oracle.x[path[0]] for path in self.oracle.paths)
        loads = self._by_limit(list(map(mul, values, self.oracle.lengths)))
        return {key: Fraction(load, unit) for key, load in loads.items()}

    def loads(self, pattern: Pattern) -> dict[Any, int]:
        paths = zip(pattern, self.oracle.lengths, self._skipped_loads, strict=True)
        return self._by_limit([if_skipped if use == SKIPPED else use * length for use, length, if_skipped in paths])

    def prices(self, z: Mapping[int, Any]) -> list[Any]:
        """What each edge of each path costs, given the price z of each limit."""
        paths = range(len(self.oracle.paths))
        if not self._sums:
            return [z[i] for i in paths]
        paid = [(factors, z[r]) for r, factors in enumerate(self._sums) if z[r]]
        return [sum(factors[i] * price for factors, price in paid if factors[i]) for i in paths]

    def of(self, patterns: Iterable[Pattern]) -> Iterator[Line]:
        return (Line(pattern, 1, self.loads(pattern)) for pattern in patterns)

    def to_start_with(self) -> Iterator[Line]:
        return self.of(self.oracle.start())

    def too_cheap(self, z: Mapping[int, int], unit: int) -> Iterator[Line]:
        """Structures that cost less than 1 under z/unit, and one at least if there is any."""
        return while_violated(self.of(self.oracle.cheapest(self.prices(z), unit)), z, unit)

    def guess(self, z: Mapping[int, int], unit: int) -> Iterable[Line]:
        """The same for a float solution that was rounded, where it does no harm to miss one."""
        return while_violated(self.of(self.oracle.guess(self.prices(z), unit)), z, unit)


class Solved:
    """An optimum over such lines. Its structures are checked at once, and its witnesses are built when asked for."""

    def __init__(self, lines: Lines, optimum: Optimum) -> None:
        self.lines, self.oracle, self.optimum, self.value = lines, lines.oracle, optimum, optimum.value
        self.oracle.check(optimum.y)

    def _multigraph(self, pattern: Pattern, time: Fraction) -> Any:
        """As the time runs from 0 to 1, the edge that a skipped path loses moves from its first to its last."""
        paths = self.oracle.paths
        elapsed, whole = time.as_integer_ratio()
        left_out = [path[len(path) * elapsed // whole] for path in paths]
        return unchecked(self.oracle.kind, self.oracle.x.n, passes_of(paths, pattern, left_out))

    def unfold(self, weights: Mapping[Pattern, Fraction]) -> Packing:
        """Multigraphs on x, among which each edge of a skipped path is left out equally often."""
        found = []
        for pattern, weight in weights.items():
            lengths = {len(path) for use, path in zip(pattern, self.oracle.paths, strict=True) if use == SKIPPED}
            changes = sorted({Fraction(i, length) for length in {1, *lengths} for i in range(length + 1)})
            found += [(self._multigraph(pattern, start), weight * (end - start)) for start, end in pairwise(changes)]
        return Packing(tuple(found))

    def folded(self, weights: Mapping[Pattern, Fraction]) -> Packing:
        """One multigraph for each pattern. The mean load along a path is the load that `unfold` gives each edge."""
        return Packing([(self._multigraph(pattern, Fraction(0)), weight) for pattern, weight in weights.items()])

    @cached_property
    def costs(self) -> Costs:
        priced = zip(self.oracle.paths, self.lines.prices(self.optimum.z), strict=True)
        return unchecked(Costs, self.oracle.x.n, {e: price for path, price in priced for e in path})

    def solution(self) -> Solution:
        return Solution(self.value, self.costs, lazy_packing(lambda: self.unfold(self.optimum.y)))


def most_weight(walks: Lines, *, seeds: Collection[Pattern] = (), enough: Number | None = None) -> Solved:
    """The most weight on structures within the loads of x. It starts from any `seeds`, and may stop at `enough`."""
    limits = walks.loads_of_x()
    columns = walks.of(seeds) if seeds else walks.to_start_with()
    optimum = solve_lp(limits, columns, walks.too_cheap, maximise=True, guess=walks.guess, enough=enough)
    return Solved(walks, optimum)
