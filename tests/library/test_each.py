from collections import Counter
from itertools import combinations, islice

import networkx as nx
import numpy as np
import pytest
from helpers import denominator

import gb
from gb.catalogue import geng as live, supports
from gb.catalogue.stored import counts, family_count


@pytest.mark.parametrize("k", [3, 4, 5, 6])
def test_each_is_the_stored_list(k):
    assert tuple(gb.catalogue.each(k)) == gb.catalogue.ancestors(k)
    assert list(gb.catalogue.each(k, half_integral=True)) == [x for x in gb.catalogue.each(k) if denominator(x) == 2]


@pytest.mark.parametrize(
    ("n", "count", "half_integral"),
    [
        (6, 1, 2),
        (7, 2, 3),
        (8, 12, 12),
        (9, 55, 42),
        (10, 461, 208),
        pytest.param(11, 4972, 1023, marks=pytest.mark.long),
    ],
)
def test_the_published_numbers_of_vertices(n, count, half_integral):
    """The second count includes the tour."""
    options = {"max_moves": None, "max_nodes": n}
    found = [x for k in range(3, n - 2) for x in gb.catalogue.each(k, **options) if x.n == n]
    halves = [x for k in range(3, n - 2) for x in gb.catalogue.each(k, half_integral=True, **options) if x.n == n]
    assert (len(found), len(halves) + 1) == (count, half_integral)
    assert halves == [x for x in found if denominator(x) == 2]


@pytest.mark.parametrize(("moves", "count"), [(1, 4034), (2, 13860)])
def test_the_numbers_of_successors_and_that_fewer_nodes_come_first(moves, count):
    sizes = [(x.order, x.n) for k in range(3, 7) for x in gb.catalogue.each(k, max_moves=moves)]
    assert (len(sizes), sizes) == (count, sorted(sizes))


def test_successors_come_once_for_each_isomorphism_class():
    listed = list(gb.catalogue.each(4, max_moves=2))
    moved = [gb.bb_move(x, e) for x in gb.catalogue.each(4, max_moves=1) for e in x.one_edges]
    assert not any(gb.isomorphic(*pair) for pair in combinations(listed, 2))
    assert all(any(gb.isomorphic(x, y) for y in listed) for x in moved)


@pytest.mark.system
def test_the_numbers_of_one_edges_and_of_vertices_with_twenty_nodes():
    assert sum(len(x.one_edges) for k in range(3, 8) for x in gb.catalogue.each(k)) == 110977
    assert sum(1 for k in range(3, 7) for _ in gb.catalogue.each(k, max_moves=None, max_nodes=20)) == 1207291


@pytest.mark.long
def test_order_eight_comes_without_geng(monkeypatch):
    monkeypatch.setenv("PATH", "")
    first = list(islice(gb.catalogue.each(8), 1793))
    assert ([x.n for x in first[-2:]], gb.Vertex(first[-1]).order) == ([11, 12], 8)
    halves = [x for x in first if denominator(x) == 2]
    assert list(islice(gb.catalogue.each(8, half_integral=True), len(halves))) == halves != []
    with pytest.raises(gb.InputError, match="apt install nauty"):
        gb.catalogue.each(9)


@pytest.mark.parametrize("k", supports.PARTS)
def test_the_stored_supports_have_the_known_counts(k):
    assert {n: sum(map(len, supports.graphs(n, k))) for n in counts(k)} == {
        n: found for n, (found, _) in counts(k).items()
    }
    assert (family_count(range(3, 8)), family_count([9, 11])) == (20152, None)


@pytest.mark.parametrize(("k", "n", "part"), [(6, 12, 0), (8, 12, 3)])
def test_the_stored_supports_are_gengs(geng, k, n, part):
    if live.identity(supports.PARTS[k]) != supports.source(k):
        pytest.skip("this geng is not the one that made the stored supports")
    ours, theirs = supports.graphs(n, k, part), live.graphs(n, k, part, supports.PARTS[k])
    assert np.array_equal(np.concatenate(list(ours)), np.concatenate(list(theirs)))


@pytest.mark.system
def test_order_eight_has_the_released_digest(run, monkeypatch):
    monkeypatch.setenv("PATH", "")
    (found,) = run("prove", "--k", "8", "--json").records
    assert (found["proved"], found["complete"], found["digest"]) == (701749, True, "a9e7e61c6dc91b02edf3e615028204b1")


def test_order_three_has_one_vertex_for_each_partition_into_three_parts():
    counted = Counter(x.n for x in gb.catalogue.each(3, max_moves=None, max_nodes=45))
    assert counted == {n: round((n - 3) ** 2 / 12) for n in range(6, 46)}


def orbits(x, moves):
    """Burnside's lemma: the mean, over the automorphisms, of the ways to move that each leaves as they are."""
    graph, fixed = x.to_networkx(), []
    for to in nx.isomorphism.GraphMatcher(graph, graph, edge_match=dict.__eq__).isomorphisms_iter():
        ways = [1] + [0] * moves
        images = nx.Graph((e, tuple(sorted(map(to.get, e)))) for e in x.one_edges)
        for length in map(len, nx.connected_components(images)):
            for total in range(length, moves + 1):
                ways[total] += ways[total - length]
        fixed.append(ways[moves])
    return sum(fixed) / len(fixed)


@pytest.mark.parametrize(("k", "n"), [(4, 17), (4, 24), (5, 18), pytest.param(4, 44, marks=pytest.mark.long)])
def test_long_listings_have_burnsides_count(k, n):
    listed = Counter(x.n for x in gb.catalogue.each(k, max_moves=None, min_nodes=n, max_nodes=n))
    assert listed == {n: sum(orbits(x, n - x.n) for x in gb.catalogue.each(k))}


@pytest.mark.parametrize("options", [{}, {"max_moves": 2}, {"half_integral": True, "max_moves": 1, "max_nodes": 10}])
def test_min_nodes_only_leaves_out_the_smaller_vertices(options):
    whole = list(gb.catalogue.each(5, **options))
    for least in (0, 9, 10):
        assert list(gb.catalogue.each(5, min_nodes=least, **options)) == [x for x in whole if x.n >= least]


def test_the_numbers_of_cubic_half_integral_ancestors():
    found = [sum(1 for _ in gb.catalogue.each(k, half_integral=True, min_nodes=2 * k)) for k in range(3, 8)]
    assert found == [1, 4, 22, 171, 1802]
