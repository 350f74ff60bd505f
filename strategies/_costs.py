"""Costs and metrics: plain ones, and those that attack a given vertex."""

from collections.abc import Collection, Sequence
from itertools import pairwise

from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument
from hypothesis.strategies import DrawFn, SearchStrategy

import gb
from strategies._options import edges_of, instance, within


def _numbers(draw: DrawFn, count: int, largest: int) -> list[int]:
    return draw(st.lists(st.integers(0, largest), min_size=count, max_size=count))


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
    edges = edges_of(graph)
    width = (max_cost.bit_length() + 10) // 8
    # One draw, whose size seldom depends on the graph: so it survives when Hypothesis swaps the graph for another.
    size = width * -(-len(edges) // 48) * 48

    def read(data: bytes) -> gb.Costs:
        numbers = [int.from_bytes(data[at : at + width]) for at in range(size - width * len(edges), size, width)]
        return gb.Costs({e: number * (max_cost + 1) >> 8 * width for e, number in zip(edges, numbers, strict=True)})

    return st.binary(min_size=size, max_size=size).map(read)


def _tree(draw: DrawFn, n: int, largest: int, chords: int = 0) -> gb.Metric:
    lengths = {(draw(st.integers(0, v - 1)), v): draw(st.integers(0, largest)) for v in range(1, n)}
    extra = st.lists(st.tuples(st.sampled_from(edges_of(n)), st.integers(0, largest)), max_size=chords)
    return gb.completion(gb.Costs(lengths | dict(draw(extra))))


def _shortest_path(draw: DrawFn, n: int, largest: int) -> gb.Metric:
    return _tree(draw, n, largest, chords=3 * n)


def _l1(draw: DrawFn, n: int, largest: int) -> gb.Metric:
    axes = [_numbers(draw, n, largest) for _ in range(draw(st.integers(1, 3)))]
    return gb.Metric([sum(abs(axis[u] - axis[v]) for axis in axes) for u, v in edges_of(n)])


def _one_two(draw: DrawFn, n: int, largest: int) -> gb.Metric:
    listed, usual = draw(st.sets(st.sampled_from(edges_of(n)), max_size=3 * n)), draw(st.integers(1, 2))
    return gb.Metric([3 - usual if e in listed else usual for e in edges_of(n)])


def _cut(draw: DrawFn, n: int, largest: int) -> gb.Metric:
    cuts = draw(st.lists(st.tuples(st.sets(st.integers(0, n - 1)), st.integers(0, largest)), max_size=6))
    return gb.Metric([sum(weight for side, weight in cuts if (u in side) != (v in side)) for u, v in edges_of(n)])


_KINDS = {"shortest_path": _shortest_path, "l1": _l1, "one_two": _one_two, "tree": _tree, "cut": _cut}


def metrics(n: int, *, kinds: Sequence[str] = tuple(_KINDS), max_cost: int = 20) -> SearchStrategy[gb.Metric]:
    """Integer metrics on n nodes, with ties and zero distances. Most lie far below any bound: see `hard_metrics`.

    Parameters
    ----------
    n
        At least 3.
    kinds
        Some of 'shortest_path', 'l1', 'one_two', 'tree' and 'cut'.
    max_cost
        It bounds the parts that they are made of: an edge, a coordinate, the weight of a cut.
    """
    within("n", n, 3)
    within("max_cost", max_cost, 0)
    if not isinstance(kinds, Collection) or not kinds or any(kind not in tuple(_KINDS) for kind in kinds):
        raise InvalidArgument(f"kinds={kinds!r} must be some of {tuple(_KINDS)}")

    @st.composite
    def metrics(draw: DrawFn) -> gb.Metric:
        return _KINDS[draw(st.sampled_from(list(kinds)))](draw, n, max_cost)

    return metrics()


def hard_costs(x: gb.Vertex) -> SearchStrategy[gb.Costs]:
    """Integer costs on the support, near the worst case for x. They stand for their shortest-path metric.

    The optimal costs for Gap⁺ are mixed with the limit LP's, spread along the 1-paths, and perturbed.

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
        weight = draw(st.integers(1, 30))
        values = {e: weight * cost for e, cost in worst.items()}
        if share := draw(st.integers(0, 3)):
            limit = gb.limit_lp(gb.ancestor_of(x)).costs.integral() if x.order else worst
            size = max(worst.values()) * share // max(limit.values()) + 1
            ends = sorted({chain[end] for chain in x.chains for end in (0, -1)})  # the ancestor's nodes, in order
            for chain in x.chains:
                cost = limit[ends.index(chain[0]), ends.index(chain[-1])]
                for i, (u, v) in enumerate(pairwise(chain)):
                    values[min(u, v), max(u, v)] += (size * cost + i) // (len(chain) - 1)
        changes = st.tuples(st.integers(0, len(x.edges) - 1), st.integers(-100, 100))
        for i, percent in draw(st.lists(changes, max_size=6)):
            values[x.edges[i]] = max(values[x.edges[i]] + max(values.values()) * percent // 100, 0)
        return gb.Costs(values)

    return hard_costs()


def hard_metrics(x: gb.Vertex) -> SearchStrategy[gb.Metric]:
    """Metrics on all nodes, near the worst case for x: `hard_costs` completed, plus some of another metric.

    x may have any number of nodes, and order 16 at most.
    """
    near = hard_costs(x)

    @st.composite
    def hard_metrics(draw: DrawFn) -> gb.Metric:
        metric = gb.completion(draw(near))
        if not (other := draw(st.none() | metrics(x.n))):
            return metric
        weight = draw(st.integers(1, 100))
        return gb.Metric([weight * cost + other[e] for e, cost in metric.items()])

    return hard_metrics()
