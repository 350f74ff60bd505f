from itertools import combinations

import pytest
from helpers import budget, splits, tour
from hypothesis import example, given, strategies as st

import gb
from strategies import ancestors, points, successors

X, Y = gb.three_path(), gb.catalogue.ancestors(4)[0]


@budget(0.5)
@given(successors(max_order=7, max_nodes=11) | points(max_nodes=8))
@example(tour(6))
def test_tight_sets_are_those_found_by_brute_force(x):
    sides = (s for size in range(2, x.n // 2 + 1) for s in combinations(range(x.n), size) if 2 * size < x.n or 0 in s)
    tight = [s for s in sides if sum(w for (u, v), w in x.items() if (u in s) != (v in s)) == 2]
    assert gb.tight_sets(x) == tuple(map(frozenset, tight))


def test_a_large_vertex_is_checked_without_a_search_through_subsets():
    x = gb.ancestor_of(gb.donut(40))
    assert gb.Vertex(x).order == 80
    assert set(map(frozenset, x.one_edges)) <= set(gb.tight_sets(x))


@budget(0.5)
@given(successors().flatmap(lambda x: st.tuples(st.just(x), st.sampled_from(gb.tight_sets(x)))))
def test_shrinking_either_side_gives_a_point(case):
    x, side = case
    for nodes in (side, set(range(x.n)) - side):
        small = gb.shrink(x, nodes)
        assert (small, small.n) == (gb.Point(small), x.n - len(nodes) + 1)


@budget(0.5)
@given(ancestors(min_order=4).filter(splits).flatmap(lambda x: st.sampled_from(splits(x))))
def test_shrinking_undoes_a_split(case):
    x, node, neighbours = case
    after = gb.split(*case)
    assert (after, set(after.to_networkx()[x.n])) == (gb.Vertex(after), {node, *neighbours})
    assert gb.shrink(after, {node, x.n}) == gb.Point(x)


def test_the_numbers_of_ancestors_that_do_not_split():
    assert [sum(not splits(x) for x in gb.catalogue.each(k)) for k in (4, 5, 6)] == [4, 29, 402]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: gb.shrink(X, {0, 1, 2}), "not tight"),
        (lambda: gb.shrink(X, {0, 6}), "no node 6"),
        (lambda: gb.shrink(tour(4), {0, 1, 2}), "2 nodes"),
        (lambda: gb.split(Y, 7, {1, 2}), "no node 7"),
        (lambda: gb.split(Y, 6, {0, 1}), "no neighbour"),
        (lambda: gb.split(Y, 6, {1, 2, 3}), "3/2"),
        (lambda: gb.split(X, 0, {3}), "two edges"),
        (lambda: gb.split(X, 0, {1, 2}), "two edges"),
    ],
)
def test_impossible_operations_are_refused(call, cause):
    with pytest.raises(gb.InputError, match=cause):
        call()
