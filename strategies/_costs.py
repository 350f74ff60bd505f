"""Costs and metrics: plain ones, and those that attack a given vertex."""

from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from itertools import combinations
from math import ceil, isqrt
from random import Random

from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument
from hypothesis.strategies import DrawFn, SearchStrategy

import gb
from gb.polytope.bb_move import ancestor_edges
from gb.polytope.weights import unchecked
from strategies._lottery import some_bytes
from strategies._options import graph_edges, instance, within

# The shares of the hard cases that are the worst itself, at most slightly changed, and not mixed with another metric.
EXACT, SLIGHT, PERTURBED = 0.65, 0.8, 0.92
FEW, MANY = 48, 192  # how many numbers one draw holds: a test case has room for about 8 kB
MAX_WIDTH = 12  # bytes for one number


def numbers(draw: DrawFn, count: int, largest: int) -> list[int]:
    """Any count of numbers from 0 to `largest`, spread evenly, which shrink to zeros.

    They are one draw, whose size seldom depends on the count. So it survives when Hypothesis swaps one graph for
    another. If more are needed than it holds, each further number is a sum of two that were drawn.
    """
    width = min((largest.bit_length() + 10) // 8, MAX_WIDTH)
    size = width * (FEW if count <= FEW else MANY)
    data = some_bytes(draw, size)
    shares = [int.from_bytes(data[at : at + width]) for at in range(0, size, width)]
    drawn = [(share * (largest + 1)) >> (8 * width) for share in shares]
    if count <= len(drawn):
        return drawn[len(drawn) - count :]
    sums = [(a + b) % (largest + 1) for a, b in combinations(drawn, 2)]
    return drawn + Random(0).choices(sums, k=count - len(drawn))


def costs(graph: gb.Point | int, *, max_cost: int = 20) -> SearchStrategy[gb.Costs]:
    """Any integer costs, metric or not.

    Parameters
    ----------
    graph
        The support of a point, or K_n for a number n.

    Examples
    --------
    >>> find(costs(3), lambda c: gb.violated_triangle(c) is not None)
    Costs('0 0 1')
    """
    within("max_cost", max_cost, 0)
    edges = graph_edges(graph)
    n = graph if isinstance(graph, int) else graph.n

    @st.composite
    def costs(draw: DrawFn) -> gb.Costs:
        values = numbers(draw, len(edges), max_cost)
        return unchecked(gb.Costs, n, dict(zip(edges, values, strict=True)))

    return costs()


def _metric(n: int, distances: Iterable[int]) -> gb.Metric:
    return unchecked(gb.Metric, n, dict(zip(graph_edges(n), distances, strict=True)))


def _some_pairs(draw: DrawFn, n: int, most: int) -> list[tuple[int, int]]:
    count = ceil(_share(draw) * most)
    edges = graph_edges(n)
    return [edges[i] for i in numbers(draw, count, len(edges) - 1)]


def _tree(draw: DrawFn, n: int, largest: int, chords: Sequence[tuple[int, int]] = ()) -> gb.Metric:
    parents = numbers(draw, n, n)
    edges = [(parents[v] % v, v) for v in range(1, n)] + list(chords)
    lengths = numbers(draw, len(edges), largest)
    return gb.completion(gb.Costs(dict(zip(edges, lengths, strict=True))))


def _shortest_path(draw: DrawFn, n: int, largest: int) -> gb.Metric:
    return _tree(draw, n, largest, chords=_some_pairs(draw, n, 3 * n))


def _l1(draw: DrawFn, n: int, largest: int) -> gb.Metric:
    axes = [numbers(draw, n, largest) for _ in range(draw(st.integers(1, 3)))]
    along_each = [[abs(a - b) for a, b in combinations(axis, 2)] for axis in axes]
    return _metric(n, map(sum, zip(*along_each, strict=True)))


def _one_two(draw: DrawFn, n: int, largest: int) -> gb.Metric:
    listed = set(_some_pairs(draw, n, 3 * n))
    usual = draw(st.integers(1, 2))
    return _metric(n, [3 - usual if e in listed else usual for e in graph_edges(n)])


def _cut(draw: DrawFn, n: int, largest: int) -> gb.Metric:
    weights = draw(st.lists(st.integers(0, largest), max_size=6))
    sides = numbers(draw, n, 63)  # bit i of a node's number says on which side of cut i it lies
    crossed = [sum(weight for i, weight in enumerate(weights) if cuts >> i & 1) for cuts in range(64)]
    return _metric(n, [crossed[a ^ b] for a, b in combinations(sides, 2)])


def _euclidean(xs: list[int], ys: list[int]) -> gb.Metric:
    """The distances are rounded up, which keeps the triangle inequality."""
    squares = [(x - a) ** 2 + (y - b) ** 2 for (x, y), (a, b) in combinations(zip(xs, ys, strict=True), 2)]
    return _metric(len(xs), [isqrt(square - 1) + 1 if square else 0 for square in squares])


def _plane(draw: DrawFn, n: int, largest: int) -> gb.Metric:
    return _euclidean(numbers(draw, n, largest), numbers(draw, n, largest))


def _clusters(draw: DrawFn, n: int, largest: int) -> gb.Metric:
    """Three points in each, so that the subtour LP needs many cuts."""
    count = ceil(n / 3)
    radius = largest // draw(st.integers(3, 20))

    def axis() -> list[int]:
        centres = numbers(draw, count, largest - radius)
        return [centres[v % count] + offset for v, offset in enumerate(numbers(draw, n, radius))]

    return _euclidean(axis(), axis())


def _narrow(draw: DrawFn, n: int, largest: int) -> gb.Metric:
    """Any costs between t and 2t are metric, and local search does badly on them."""
    (t,) = numbers(draw, 1, largest // 2)
    return _metric(n, [t + extra for extra in numbers(draw, n * (n - 1) // 2, t)])


def _nearly_tied(draw: DrawFn, n: int, largest: int) -> gb.Metric:
    """A constant on all costs keeps the best tour, and shrinks its lead below a solver's relative gap."""
    (constant,) = numbers(draw, 1, largest // 2)
    extras = numbers(draw, n * (n - 1) // 2, min(constant, 100))
    return _metric(n, [constant + extra for extra in extras])


def _hidden_tour(draw: DrawFn, n: int, largest: int) -> gb.Metric:
    """One cheap tour, and a few slightly cheaper pairs that lead local search astray. All others cost double."""
    (t,) = numbers(draw, 1, largest // 2)
    ranks = numbers(draw, n, 255)
    tour = gb.Walk.through(sorted(range(n), key=ranks.__getitem__))
    edges = graph_edges(n)
    decoys = [edges[i] for i in numbers(draw, 2 * n // 3, len(edges) - 1)]
    cheap = dict(zip(decoys, numbers(draw, len(decoys), t // 10), strict=True)) | dict.fromkeys(tour, t // 10)
    return _metric(n, [t + cheap.get(e, t) for e in edges])


_KINDS = {
    "shortest_path": _shortest_path,
    "l1": _l1,
    "one_two": _one_two,
    "tree": _tree,
    "cut": _cut,
    "plane": _plane,
    "clusters": _clusters,
    "narrow": _narrow,
    "nearly_tied": _nearly_tied,
    "hidden_tour": _hidden_tour,
}


def metrics(n: int, *, kinds: Sequence[str] = tuple(_KINDS), max_cost: int = 20) -> SearchStrategy[gb.Metric]:
    """Integer metrics on n nodes, with ties and zero distances. Most lie far below any bound: see `hard_metrics`.

    Parameters
    ----------
    n
        At least 3.
    kinds
        Some of 'shortest_path', 'l1', 'one_two', 'tree' and 'cut', which have many ties; 'plane' and 'clusters', which
        are points with their distances rounded up; 'narrow', with any costs between some t and 2t; 'nearly_tied', with
        costs that differ by at most 100; and 'hidden_tour', whose one cheap tour local search often misses.
    max_cost
        It bounds the parts that they are made of: an edge, a coordinate, the weight of a cut, 2t.

    Examples
    --------
    >>> c = find(metrics(4), lambda c: min(c.values()) > 0)
    >>> c.n, c.is_complete, gb.violated_triangle(c)
    (4, True, None)
    """
    within("n", n, 3)
    within("max_cost", max_cost, 0)
    if not isinstance(kinds, Collection) or not kinds or any(kind not in tuple(_KINDS) for kind in kinds):
        raise InvalidArgument(f"kinds={kinds!r} must be some of {tuple(_KINDS)}")

    @st.composite
    def metrics(draw: DrawFn) -> gb.Metric:
        return _KINDS[draw(st.sampled_from(list(kinds)))](draw, n, max_cost)

    return metrics()


def _share(draw: DrawFn) -> float:
    """A number from 0 to 1 that comes evenly, and shrinks to 0."""
    return some_bytes(draw, 1)[0] / 256


def _toward_the_limit(x: gb.Vertex, size: int) -> dict[tuple[int, int], int]:
    """The limit LP's costs, with about `size` for the largest, spread along the 1-paths in whole numbers."""
    limit = gb.limit_lp(gb.ancestor_of(x)).costs.integral()
    factor = size // max(limit.values()) + 1
    spread = {}
    for e, path in ancestor_edges(x).items():
        for i, part in enumerate(path):
            spread[part] = (factor * limit[e] + i) // len(path)
    return spread


def _near(draw: DrawFn, x: gb.Vertex, worst: gb.Costs, distance: float) -> gb.Costs:
    """A multiple of the worst costs. With the distance, a few edges change by a unit, and then by a lot."""
    weight = draw(st.integers(1, 30))
    values = {e: weight * cost for e, cost in worst.items()}
    if distance < EXACT:
        return gb.Costs(values)
    changes = draw(st.lists(st.tuples(st.integers(0, len(x.edges) - 1), st.integers(-100, 100)), max_size=6))
    if distance < SLIGHT:  # a change of a thousandth breaks ties, and leaves the ratio almost as it is
        values = {e: 1000 * cost for e, cost in values.items()}
        step = Fraction(weight * min(filter(None, worst.values())), 100)
    else:
        if x.order and (size := draw(st.integers(0, 3)) * int(max(worst.values()))):
            values = {e: values[e] + cost for e, cost in _toward_the_limit(x, size).items()}
        step = Fraction(max(values.values()), 100)
    for i, steps in changes:
        values[x.edges[i]] = max(values[x.edges[i]] + ceil(steps * step), 0)
    return gb.Costs(values)


def hard_costs(x: gb.Vertex) -> SearchStrategy[gb.Costs]:
    """Integer costs on the support, at or near the worst case for x. They stand for their shortest-path metric.

    Most are multiples of the costs that attain Gap⁺, with all their ties and zeros. Some differ from those very
    slightly. The rest are mixed with the limit LP's costs, spread along the 1-paths, and perturbed.

    x may have any number of nodes, and order 16 at most.

    Examples
    --------
    >>> x = gb.three_path()
    >>> c = find(hard_costs(x), lambda c: True)
    >>> gb.cheapest_walk(c).cost / c.dot(x) == gb.gap_plus(x)
    True
    """
    instance("x", x, gb.Vertex)
    worst = gb.dual_opt_ii(x).costs.integral()

    @st.composite
    def hard_costs(draw: DrawFn) -> gb.Costs:
        return _near(draw, x, worst, _share(draw))

    return hard_costs()


def hard_metrics(x: gb.Vertex) -> SearchStrategy[gb.Metric]:
    """Metrics on all nodes, at or near the worst case for x: `hard_costs` completed, and seldom some of another metric.

    x may have any number of nodes, and order 16 at most.

    Examples
    --------
    >>> x = gb.three_path()
    >>> c = find(hard_metrics(x), lambda c: gb.tsp(c).cost > c.dot(x))
    >>> gb.tsp(c).cost / c.dot(x)
    Fraction(10, 9)
    """
    instance("x", x, gb.Vertex)
    worst = gb.dual_opt_ii(x).costs.integral()

    @st.composite
    def hard_metrics(draw: DrawFn) -> gb.Metric:
        distance = _share(draw)
        metric = gb.completion(_near(draw, x, worst, distance))
        if distance < PERTURBED:
            return metric
        other, weight = draw(metrics(x.n)), draw(st.integers(1, 100))
        return _metric(x.n, [weight * int(cost) + int(other[e]) for e, cost in metric.items()])

    return hard_metrics()
