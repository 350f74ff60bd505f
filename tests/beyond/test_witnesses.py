"""Each value's two witnesses, checked against x itself on large inputs, by code that shares nothing with the solve.

An exact check inside a solver reads the input that was prepared for that solver, so it cannot see a fault in preparing.
"""

from collections import Counter
from fractions import Fraction as F
from itertools import combinations, cycle, pairwise
from math import lcm

import networkx as nx
import pytest
from helpers import budget, denominator, pieces
from hypothesis import example, given, strategies as st

import gb
from gb.gaps.tight_cut_lp import tight_cut_lp
from strategies import ancestors, long_successors, sweep, vertices

pytestmark = pytest.mark.slow
FINE = [x for x in gb.catalogue.each(7, max_nodes=11) if denominator(x) >= 5]
LENGTHS = st.sampled_from([1, 2, 3, 9, 33, 35, 70])


def uneven(starts, lengths=LENGTHS):
    return starts.flatmap(
        lambda x: st.fixed_dictionaries(dict.fromkeys(x.one_edges, lengths)).map(
            lambda chosen: gb.expand(x, {e: length - 1 for e, length in chosen.items()})
        )
    )


def cheapest(costs, used=()):
    """The least cost of a walk that uses these edges: an even subgraph once, and a forest twice."""
    unit = lcm(*(F(cost).denominator for _, cost in costs.items()))
    price = {e: int(cost * unit) for e, cost in costs.items()}
    evens, found = [frozenset()], []
    for ring in nx.cycle_basis(nx.Graph(list(price))):
        evens += [even ^ {tuple(sorted(e)) for e in pairwise([*ring, ring[0]])} for even in evens]
    by_price = [*used, *sorted(price, key=price.get)]
    for even in evens:
        leader, twice = list(range(costs.n)), set(used) - even
        for u, v in [*even, *by_price]:
            a, b = u, v
            while a != leader[a] or b != leader[b]:
                leader[a], leader[b] = leader[leader[a]], leader[leader[b]]
                a, b = leader[a], leader[b]
            if a != b and (u, v) not in even:
                twice.add((u, v))
            leader[a] = b
        found.append(sum(map(price.get, even)) + 2 * sum(map(price.get, twice)))
    return F(min(found), unit)


def loads(packing, n, value):
    """What the packing puts on each edge, once it is seen to be walks of this total weight."""
    unit, load = lcm(*(weight.denominator for _, weight in packing.walks)), Counter()
    for walk, weight in packing.walks:
        degree = Counter(v for e, passes in walk.items() if passes % 2 for v in e)
        assert weight > 0 == sum(count % 2 for count in degree.values())
        assert len(nx.node_connected_component(nx.Graph(walk.edges), 0)) == n
        load.update({e: passes * int(weight * unit) for e, passes in walk.items()})
    assert sum(weight for _, weight in packing.walks) == value
    return Counter({e: F(total, unit) for e, total in load.items()})


def on_both_back_ends(function, x):
    with gb.backend("both"):
        return function(x)


def proves(solution, x, used=()):
    value, costs, packing = solution
    assert all(load <= x[e] for e, load in loads(packing, costs.n, value).items())
    assert sum(costs[e] * weight for e, weight in x.items()) == value
    assert cheapest(costs, used) >= 1
    return value


@budget(0.08)
@given(uneven(ancestors(max_order=5)) | uneven(st.sampled_from(FINE), st.integers(1, 3)) | vertices(9, 10))
@example(gb.three_path(1, 2, 300))
def test_gap_plus_and_the_supremum(x):
    assert on_both_back_ends(gb.gap_plus, x) == 1 / proves(gb.dual_opt_ii(x), x)
    assert on_both_back_ends(gb.supremum, x) == 1 / proves(gb.limit_lp(x), x, x.one_edges)


@budget(0.06)
@given(uneven(ancestors(max_order=5)) | long_successors(max_order=4, min_nodes=150, max_nodes=200))
def test_gb(x):
    packing = gb.gap_bounding(x).packing
    value = 1 / gb.gap_plus(x)
    assert all(load <= x[e] for e, load in loads(packing, x.n, value).items())
    constant = max(sum(weight * (1 if walk[e] == 1 else 2) for walk, weight in packing.walks) for e in x.one_edges)
    assert on_both_back_ends(gb.gb_bound, x) == max(1, constant) / value


def tight_cuts(x):
    """For each tight cut of the ancestor, the paths of x that it crosses. Any edge of each makes a tight cut of x."""
    graph = x.to_networkx()
    ends = {v for v in graph if graph.degree(v) > 2}
    paths = [[e] for e in x.edges if set(e) <= ends]
    paths += [
        sorted(map(tuple, map(sorted, graph.edges(inner))))
        for inner in nx.connected_components(graph.subgraph(set(graph) - ends))
    ]
    for side in (set(side) for size in range(1, len(ends)) for side in combinations(ends, size)):
        crossed = [path for path in paths if len({v for e in path for v in e} & side) == 1]
        if sum(x[path[0]] for path in crossed) == 2:
            yield crossed


def stretched(x, lengths):
    return gb.expand(x, {e: length - 1 for e, length in zip(x.one_edges, cycle(lengths), strict=False)})


def check_gap(x):
    """The costs show that Gap is no smaller. The packing, which fits each tight cut, shows that it is no larger."""
    value, costs, packing = tight_cut_lp(x)
    load = loads(packing, x.n, value)
    assert all(sum(max(map(load.__getitem__, path)) for path in crossed) <= 2 for crossed in tight_cuts(x))
    assert all(sum(sorted(load[tuple(sorted(e))] for e in pairwise(path))[-2:]) <= 2 for path in x.one_paths)
    assert cheapest(costs) >= 1
    assert gb.subtour_lp(gb.completion(costs)).value == value == sum(costs[e] * weight for e, weight in x.items())
    assert on_both_back_ends(gb.gap, x) == 1 / value


# In few families does the length of a path decide Gap through the cuts that cross it. The examples are two of them.
@budget(0.06)
@given(uneven(ancestors(min_order=4, max_order=5), st.sampled_from([1, 2, 33, 40])))
@example(stretched(gb.catalogue.ancestors(5)[10], [1, 1, 1, 100]))
@example(stretched(gb.catalogue.ancestors(5)[14], [40, 33, 33, 2]))
def test_gap(x):
    check_gap(x)


@pytest.mark.long
@sweep(max_order=5, pieces=pieces())
def test_gap_in_each_small_family(x):
    check_gap(stretched(x, [70, 35, 2, 50]))


@budget(0.2)
@given(st.data(), st.integers(3, 8), st.sampled_from([7, 1000, 10**30]))
def test_any_weights_on_any_connected_graph(data, n, finest):
    edges = {(data.draw(st.integers(0, v - 1)), v) for v in range(1, n)}
    edges |= data.draw(st.sets(st.sampled_from(list(combinations(range(n), 2))), max_size=6))
    weights = {e: F(data.draw(st.integers(1, 3 * finest)), finest) for e in sorted(edges)}
    ratio = 1 / proves(gb.opt_ii(weights), weights)
    assert on_both_back_ends(gb.gap_plus, weights) == ratio
    assert all(load <= ratio * weights[e] for e, load in loads(gb.decompose(weights, ratio), n, 1).items())
    assert on_both_back_ends(lambda w: gb.gap_plus(w, of=gb.cheapest_two_edge_connected), weights) <= ratio
