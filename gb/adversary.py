"""A search for the metric on which a tour algorithm does worst.

Any point x of the polytope has SEP(c) <= c·x, and a tour x has TSP(c) <= c·x. So the search holds x, as the paper does
for Gap⁺, and raises A(c)/(c·x) by simulated annealing. A step costs one call of the algorithm A, and only a new record
costs an exact solve. Floats steer the steps, and decide nothing.
"""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import count, pairwise
from math import inf
from numbers import Integral
from random import Random
from typing import Any, NamedTuple

import numpy as np

from gb.arguments import checked
from gb.errors import InputError
from gb.gaps.opt_ii import dual_opt_ii
from gb.parallel.bars import Bar
from gb.polytope.named import even_lengths, three_path
from gb.polytope.weights import Weights, pairs, unchecked
from gb.routes.costs import Matrix, Metric, completion, shorten
from gb.routes.subtour_lp import subtour_lp
from gb.routes.tsp import tsp
from gb.routes.walks import Walk

YARDSTICKS: dict[str, Callable[[Metric], tuple[Fraction, Weights]]] = {"lp": subtour_lp, "tsp": tsp}
LARGEST_COST = 10**6
HOT, COLD = 0.15, 0.005  # the usual loss of ratio that a step may bring, times n, as a round begins and as it ends
ROUND = 200  # the steps of the first round, for each node


class RatedTour(NamedTuple):
    c: Metric
    tour: list[int]
    ratio: Fraction


class _Place(NamedTuple):
    """The metric is the shortest-path metric of `lengths`. So when an edge grows, all paths through it grow too."""

    lengths: Matrix
    metric: Matrix
    x: Matrix


def tour_nodes(answer: Any, n: int) -> list[int]:
    """The nodes of a tour that comes as a `Walk`, or in order with or without the first again. Or an `InputError`."""
    nodes = answer.nodes() if isinstance(answer, Walk) else answer
    if not isinstance(nodes, Iterable) or isinstance(nodes, Mapping | Weights | set | frozenset | str):
        raise InputError("it is no sequence of nodes, and no gb.Walk")
    nodes = list(nodes)
    if not all(isinstance(v, Integral) and 0 <= int(v) < n for v in nodes):
        raise InputError(f"its nodes must be integers from 0 to {n - 1}")
    if len(nodes) > 1 and nodes[0] == nodes[-1]:
        nodes.pop()
    for v in range(n):
        if nodes.count(v) != 1:
            raise InputError(f"it visits node {v} {nodes.count(v)} times")
    return list(map(int, nodes))


def _as_matrix(vector: Weights) -> Matrix:
    return np.array([[vector[u, v] for v in range(vector.n)] for u in range(vector.n)], float)


def _shortest_paths(lengths: Matrix, largest: int) -> Matrix:
    metric = np.ceil(lengths).clip(1, largest).astype(np.int64)
    np.fill_diagonal(metric, 0)
    shorten(metric)
    return metric


def _as_metric(matrix: Matrix) -> Metric:
    rows = matrix.tolist()
    return unchecked(Metric, len(rows), {(u, v): rows[u][v] for u, v in pairs(len(rows))})


def _start(n: int, with_gap: bool, largest: int, random: Random) -> Matrix:
    """Random costs between t and 2t, or the worst costs of three equal paths, where the LP lies far below the TSP."""
    if with_gap:
        x = three_path(*even_lengths(n)).relabel(random.sample(range(n), n))
        lengths = _as_matrix(completion(dual_opt_ii(x).costs))
    else:
        lengths = _as_matrix(Weights([random.randint(1000, 2000) for _ in pairs(n)]))
    return lengths * (largest / float(lengths.max()))


def _across_a_cut(x: Matrix, random: Random) -> Matrix:
    """The pairs that leave a stretch of a path along x. For a tour x, that cut is tight."""
    outside = np.ones(len(x), bool)
    node = random.randrange(len(x))
    for _ in range(random.randrange(1, len(x))):
        outside[node] = False
        node = int((x[node] * outside).argmax())
    return np.not_equal.outer(outside, outside)


def _neighbour(place: _Place, largest: int, random: Random) -> _Place:
    lengths, metric, x = place
    n = len(x)
    mean_edge = np.vdot(metric, x) / (2 * n)
    change = random.choice([-1, 1]) * mean_edge * 3 / 150 ** random.random()  # from 2% of an edge to three edges
    u, v = random.sample(range(n), 2)
    lengths = lengths.copy()
    match random.choices(["cut", "pair", "edge of x", "pairs off x", "labels"], [6, 1.5, 1, 1, 0.7])[0]:
        case "cut":
            lengths += change * _across_a_cut(x, random)
        case "pair":
            lengths[u, v] = lengths[v, u] = metric[u, v] + change
        case "edge of x":
            v = random.choice(np.flatnonzero(x[u]).tolist())
            lengths[u, v] = lengths[v, u] = metric[u, v] + change
        case "pairs off x":
            lengths += abs(change) * (x == 0)
        case "labels":
            labels = np.arange(n)
            labels[[u, v]] = v, u
            lengths, x = lengths[labels][:, labels], x[labels][:, labels]
    lengths *= 0.6 * largest / metric.max()  # so the metric keeps its digits, and has room to grow
    lengths = lengths.clip(0, 100 * largest)
    return _Place(lengths, _shortest_paths(lengths, largest), x)


def steps(
    tour_of: Callable[[Metric], list[int]], n: int, against: str, random: Random, largest: int = LARGEST_COST
) -> Iterator[RatedTour | None]:
    """For each call of the algorithm, a new record or None. The costs are whole, from 1 to `largest`."""
    yardstick = YARDSTICKS[against]
    best = Fraction(0)
    for turn in count():
        with_gap = against == "lp" and n >= 6 and turn % 3 == 1
        lengths = _start(n, with_gap, largest, random)
        metric = _shortest_paths(lengths, largest)
        _, x = yardstick(_as_metric(metric))
        here = _Place(lengths, metric, _as_matrix(x))
        score = -inf
        for step, heat in enumerate(np.geomspace(HOT, COLD, ROUND * n + ROUND * turn).tolist()):
            there = _neighbour(here, largest, random) if step else here
            c = _as_metric(there.metric)
            tour = tour_of(c)
            length = sum(c[pair] for pair in pairwise([*tour, tour[0]]))
            ratio = 2 * length / float(np.vdot(there.metric, there.x))
            if ratio < 1:  # the tour is cheaper than x, so it is the better point to hold
                there = there._replace(x=_as_matrix(Walk.through(tour)))
                ratio = 1
            record = None
            if ratio > best + 1e-9:
                optimum, x = yardstick(c)
                best = length / optimum
                there = there._replace(x=_as_matrix(x))
                ratio = float(best)
                record = RatedTour(c, tour, best)
            if ratio >= score - random.expovariate(n / heat):
                here, score = there, ratio
            yield record


def _records(
    algorithm: Callable[[Metric], Any], n: int, against: str, seconds: float, seed: int
) -> Iterator[tuple[Metric, Fraction]]:
    def tour_of(c: Metric) -> list[int]:
        try:
            answer = algorithm(c)
        except Exception as error:
            error.add_note(f"input: {c!r}")
            raise
        try:
            return tour_nodes(answer, n)
        except InputError as fault:
            raise InputError(f"the algorithm gave {answer!r:.200}, which is no tour: {fault}\ninput: {c!r}") from None

    began = time.monotonic()
    layout = "{l_bar}{bar}| {elapsed}{postfix}"
    with Bar(total=seconds, desc="searching", bar_format=layout, miniters=0, leave=False, disable=None) as bar:
        for record in steps(tour_of, n, against, Random(seed)):
            if record:
                bar.set_postfix_str(f"ratio {float(record.ratio):.4f}", refresh=False)
                bar.clear()  # the caller may print
                yield record.c, record.ratio
            if (spent := time.monotonic() - began) >= seconds:
                return
            bar.update(spent - bar.n)


@checked
def worst_metrics(
    algorithm: Callable[[Metric], Any], n: int, *, against: str = "lp", seconds: float = 60, seed: int = 0
) -> Iterator[tuple[Metric, Fraction]]:
    """Search for the metric on which an algorithm does worst, and yield each new record. It proves no maximum.

    Parameters
    ----------
    algorithm
        From a `Metric` to its nodes in a tour's order, with or without the first one again at the end, or to a `Walk`.
    n
        The number of nodes, at least 3. Each record takes an exact solve, so the search is quickest up to about 16.
    against
        "lp" divides the tour's cost by the subtour LP's value, and "tsp" by the cost of an optimal tour.
    seconds
        When to stop, from the first value that is asked for. It may be `math.inf`.
    seed
        The same seed searches the same way, however long it is given.

    Returns
    -------
    iterator of (Metric, Fraction)
        Metrics with whole costs from 1 to 10⁶, each with its exact ratio, which is higher than the one before.

    Examples
    --------
    >>> def by_label(c):
    ...     return range(c.n)
    >>> any(ratio > Fraction(19, 10) for c, ratio in gb.worst_metrics(by_label, 4, against="tsp"))
    True
    """
    if n < 3:
        raise InputError(f"worst_metrics: n must be at least 3, not {n}")
    if against not in YARDSTICKS:
        raise InputError(f"worst_metrics: against must be 'lp' or 'tsp', not {against!r:.40}")
    if seconds < 0:
        raise InputError(f"worst_metrics: seconds must be 0 or more, not {seconds}")
    return _records(algorithm, n, against, seconds, seed)
