"""What the packing LP asks of a structure: some cheap ones, under prices on the chains of a point."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import repeat
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from gb.arguments import shown
from gb.errors import InputError, SolverError
from gb.polytope.vertex import Point
from gb.polytope.weights import Edge, Weights, edge, unchecked
from gb.routes.cheapest_walk import SKIPPED, Pattern, WalkFinder, cheapest_walk, passes_of
from gb.routes.costs import Costs, exact_array
from gb.routes.two_edge_connected import BridgelessFinder, cheapest_two_edge_connected
from gb.routes.walks import Multigraph

Of = Callable[[Costs], Any]
PER_ROUND = 32  # structures offered to the LP in each round
COARSE = 10**4  # the largest price in a guess by a user's function, which may go wrong on numbers with many digits
# The structures that treat a 1-path as a whole, and for which docs/limit-lp.md proves a family's supremum.
FINDERS: dict[Any, type[WalkFinder]] = {cheapest_walk: WalkFinder, cheapest_two_edge_connected: BridgelessFinder}


def finder_of(of: Of) -> type[WalkFinder] | None:
    return next((finder for known, finder in FINDERS.items() if known is of), None)


def name_of(of: Of) -> str:
    return str(getattr(of, "__name__", None) or shown(of))


def passes_on(x: Weights, structure: Weights) -> Pattern:
    """A structure's passes over each edge of x."""
    passes = dict(structure.items())
    return tuple(int(passes.get(e, 0)) for e in x.edges)


class Oracle:
    """A structure is a `Pattern`: its use of each of `paths`."""

    kind: type[Multigraph] = Multigraph
    finder: WalkFinder
    keep: Sequence[int] = ()  # the paths that may not be skipped

    def __init__(self, x: Weights, paths: list[list[Edge]]) -> None:
        self.x = x
        self.paths = paths
        self.lengths = [len(path) for path in paths]

    def check(self, patterns: Iterable[Pattern]) -> None:
        """Each structure of a solution is checked apart from the search. Which edge a path loses does not matter."""
        for pattern in patterns:
            self.finder.check(self.x.n, passes_of(self.paths, pattern, [path[0] for path in self.paths]))
            if any(pattern[i] == SKIPPED for i in self.keep):
                raise SolverError(f"a structure that was found for {self.x!r} leaves out a 1-edge")

    def cheapest(self, prices: list[int], unit: int) -> Iterable[Pattern]:
        """Cheap structures, best first, when each edge of path i costs prices[i]/unit."""
        raise NotImplementedError

    def guess(self, prices: list[int], unit: int) -> Iterable[Pattern]:
        """The same for the prices of a float solution, which come rounded to large integers. It may miss the best."""
        return self.cheapest(prices, unit)

    def start(self) -> Iterable[Pattern]:
        """Structures that spare the edges of small value."""
        return self.cheapest([4 // self.x[path[0]] for path in self.paths], 1)


class ChainOracle(Oracle):
    """Walks or 2-edge-connected multigraphs, on whole 1-paths. If they are `full`, they use every 1-edge."""

    def __init__(self, x: Point, of: Of = cheapest_walk, *, full: bool = False) -> None:
        self.finder = FINDERS[of](x)
        self.kind = FINDERS[of].kind
        super().__init__(x, self.finder.paths)
        self.ones = [i for i, path in enumerate(self.paths) if x[path[0]] == 1]
        if full:
            self.keep = self.ones
        elif not self.finder.skips_pay:
            self.keep = [i for i in self.ones if self.lengths[i] > 1]

    def savings(self, prices: Sequence[int]) -> tuple[list[int], list[int]]:
        """Against walking each path twice: what walking it once costs more, and what skipping it saves."""
        extra = [-length * price for length, price in zip(self.lengths, prices, strict=True)]
        saved = [2 * price for price in prices]
        return extra, saved

    def cheapest(self, prices: list[int], unit: int) -> Iterable[Pattern]:
        return self.finder.patterns(*self.savings(prices), PER_ROUND, self.keep)


class EdgeOracle(Oracle):
    """The same two structures, edge by edge. The weights may be any."""

    def __init__(self, x: Weights, of: Of) -> None:
        super().__init__(x, [[e] for e in x.edges])
        self.finder = FINDERS[of](x)
        self.kind = FINDERS[of].kind

    def cheapest(self, prices: list[int], unit: int) -> Iterable[Pattern]:
        found = self.finder.cheapest(dict(zip(self.x.edges, prices, strict=True)), PER_ROUND)
        return (tuple(map(passes.get, self.x.edges, repeat(0))) for passes in found)


class FunctionOracle(Oracle):
    """Any function from costs to a cheapest multigraph. Its answers are checked as far as they can be."""

    def __init__(self, x: Weights, of: Of) -> None:
        super().__init__(x, [[e] for e in x.edges])
        self.of = of
        self.answers = list[tuple[Costs, Multigraph]]()
        self._prices = self._passes = np.zeros((0, len(x.edges)), np.int64)  # a row for each of the answers
        self._paid = np.zeros(0, np.int64)
        self._edges = {frozenset(e): e for e in x.edges}

    def _fault(self, cause: str, costs: Costs) -> InputError:
        return InputError(f"the oracle {name_of(self.of)} {cause}. It was given {costs!r}")

    def check(self, patterns: Iterable[Pattern]) -> None:
        """The function itself says what a structure is."""

    def _counted(self, answer: Any, costs: Costs) -> Iterable[tuple[Any, Any]]:
        """Edges with their passes, from a mapping, a networkx graph or a collection of edges."""
        if not isinstance(answer, Iterable) or isinstance(answer, str | bytes):
            raise self._fault(f"must return a mapping from edges to whole numbers, not {shown(answer)}", costs)
        if not isinstance(answer, nx.Graph):
            is_mapping = hasattr(answer, "items") and not isinstance(answer, nx.classes.reportviews.OutEdgeView)
            return answer.items() if is_mapping else ((ends, 1) for ends in answer)  # type: ignore[attr-defined]
        name = answer.graph.get("passes")  # see `Multigraph.to_networkx`
        if not (name or answer.is_multigraph()):
            self._refuse_weights_that_may_be_passes(answer, costs)
        return (((u, v), data.get(name, 1)) for u, v, data in answer.edges(data=True))

    def _refuse_weights_that_may_be_passes(self, graph: "nx.Graph[Any]", costs: Costs) -> None:
        prices = dict(costs.items())
        for u, v, weight in graph.edges(data="weight", default=1):
            if weight != prices.get(edge(u, v)) and isinstance(weight, Real) and weight > 1 and not weight % 1:
                raise self._fault(
                    f"returned a graph whose edge {u}-{v} has the weight {weight}, which is not its cost. If weights "
                    "count passes, return gb.Multigraph(graph), and if each edge is one pass, return graph.edges",
                    costs,
                )

    def _read(self, answer: Any, costs: Costs) -> Multigraph:
        passes: Counter[Edge] = Counter()
        for ends, count in self._counted(answer, costs):
            is_pair = isinstance(ends, tuple | list | frozenset) and len(ends) == 2
            e = self._edges.get(frozenset(ends)) if is_pair else None
            if not isinstance(count, int | Real) or count % 1:
                raise self._fault(f"gave {shown(count)} for the edge {ends}, which is no whole number", costs)
            if count < 0:
                raise self._fault(f"gave the negative number {count} for the edge {ends}", costs)
            if count and not e:
                raise self._fault(f"used {ends!r:.40}, which is no edge of the support", costs)
            if count and e:
                passes[e] += int(count)  # type: ignore[arg-type]
        if not passes:
            raise self._fault("returned no edges, which cost nothing under any costs, so there is no ratio", costs)
        return unchecked(Multigraph, costs.n, passes)

    def cheapest(self, prices: list[int], unit: int) -> Iterable[Pattern]:
        costs = unchecked(Costs, self.x.n, dict(zip(self.x.edges, prices, strict=True)))
        answer = self.of(costs)
        has_cost = isinstance(answer, tuple) and len(answer) == 2 and isinstance(answer[0], Real)
        found = self._read(answer[1] if has_cost else answer, costs)
        if has_cost and answer[0] != costs.dot(found):
            raise self._fault(f"gave the cost {answer[0]} for edges that cost {costs.dot(found)}", costs)
        pattern = passes_on(self.x, found)
        self.answers.append((costs, found))
        self._compare_with_earlier_answers(prices, pattern)
        return [pattern]

    def guess(self, prices: list[int], unit: int) -> Iterable[Pattern]:
        largest = max(prices) or 1
        return self.cheapest([round(price * COARSE / largest) for price in prices], unit * COARSE // largest)

    def _compare_with_earlier_answers(self, prices: list[int], pattern: Pattern) -> None:
        """No answer may be dearer than another under the costs that it was given for."""
        # The matrices turn to Python's integers before a product of two of their rows could overflow.
        self._prices = np.vstack([self._prices, exact_array(prices, 1 << 20)])
        self._passes = np.vstack([self._passes, exact_array(pattern, len(pattern) << 42)])
        under_new_costs = self._passes @ self._prices[-1]
        of_new_answer = self._prices @ self._passes[-1]
        self._paid = np.append(self._paid, under_new_costs[-1:])
        for i in np.flatnonzero(under_new_costs < self._paid[-1]):
            raise self._dearer(*self.answers[-1], self.answers[i][1])
        for i in np.flatnonzero(of_new_answer < self._paid):
            raise self._dearer(*self.answers[i], self.answers[-1][1])

    def _dearer(self, costs: Costs, given: Multigraph, other: Multigraph) -> InputError:
        cause = f"gave {given}, which costs {costs.dot(given)}, but that is dearer than another of its answers"
        return self._fault(f"{cause}, {other}, which costs {costs.dot(other)}: it must return a cheapest one", costs)


def edge_by_edge(x: Weights, of: Of) -> Oracle:
    return EdgeOracle(x, of) if finder_of(of) else FunctionOracle(x, of)
