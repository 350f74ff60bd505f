"""The exact counterexamples of docs/errata.md."""

from fractions import Fraction as F

import pytest

import gb
from gb import catalogue
from gb.routes.walk_ilp import walk_ilp
from gb.routes.walks import walk_fault

MISSING = (
    "0-4:3/4 0-7:1/2 0-9:3/4 1-5:3/4 1-8:1/2 1-10:3/4 2-6:1 2-7:1/2 2-8:1/2 "
    "3-6:1/2 3-7:1 3-10:1/2 4-8:1 4-9:1/4 5-9:1 5-10:1/4 6-10:1/2"
)
SMALL_CONSTANT = (
    "0-3:1 0-5:1/2 0-6:1/2 1-4:1 1-6:1/2 1-7:1/2 2-5:1 2-7:1/2 2-8:1/2 3-6:1/2 3-7:1/2 4-7:1/2 4-8:1/2 5-8:1/2 6-8:1/2"
)


def test_the_missing_ancestor_is_bounded():
    x = gb.Vertex(MISSING)
    assert (x.n, x.order, catalogue.index_of(x) is not None, len(catalogue.ancestors(6))) == (11, 6, True, 716)
    assert (gb.gap_plus(x), gb.gb_bound(x), gb.supremum(x)) == (F(10, 9), F(4, 3), F(6, 5))


def test_algorithm_1_needs_the_maximum():
    run = gb.gap_bounding(x := gb.Vertex(SMALL_CONSTANT))
    assert (run.packing.value, run.c_star, run.c_star * run.gap_plus) == (F(9, 10), F(9, 10), 1)
    assert gb.gap(x) == run.bound == F(10, 9)


def test_an_optimal_packing_may_leave_room():
    x = gb.Vertex(SMALL_CONSTANT)
    assert {gb.gap_bounding(x).packing.loads()[e] for e in x.one_edges} == {F(9, 10)}


def test_the_printed_ilp_misses_a_node():
    costs = gb.Costs({e: int(0 in e) for e in gb.three_path().edges})
    passes = walk_ilp(costs, as_printed=True)
    assert walk_fault(6, passes) == "it does not connect all nodes"
    assert (sum(costs[e] for e in passes), gb.cheapest_walk_ilp(costs).cost) == (0, 2)


def test_gb_depends_on_the_optimal_packing():
    x = gb.Vertex("0-3:1/2 0-5:1/2 0-7:1 1-3:1 1-5:1/2 1-6:1/2 2-4:1/2 2-6:1/2 2-8:1 3-6:1/2 4-6:1/2 4-7:1 5-8:1")
    weights = {
        8: "1010111011011 1011100110111 0111010111111",
        16: "0111101101012 0111101121010 1121010110021 0112110020112 0022111010121 1012001121012",
        32: "1101011010121 1121011010101 1102001011121 1122001011101",
    }
    other = gb.Packing.of(
        (gb.Walk(dict(zip(x.edges, digits, strict=True))), F(1, q)) for q in weights for digits in weights[q].split()
    )
    assert other.fits(x)
    assert other.value == 1 / gb.gap_plus(x) == F(7, 8)
    assert (gb.gb_bound(x), max(map(other.constant, x.one_edges)) / other.value) == (F(9, 7), F(10, 7))


def test_a_step_there_and_back_needs_no_triangle():
    before = gb.Packing(((gb.Walk.through([0, 1, 2, 3, 1, 3]), F(1)),))
    after = gb.shortcut(before)
    assert [walk.is_tour for walk, _ in after.walks] == [True]
    assert all(len(set(triangle)) == 3 for triangle, _ in after.triangles)
    assert all(load <= before.loads()[e] for e, load in after.loads().items())


def test_rerouting_ends_where_the_papers_step_crawls():
    x, tour, tiny = gb.three_path(), gb.Walk.through([0, 1, 2, 5, 4, 3]), F(1, 10**30)
    packing = gb.Packing(((tour, tiny),), (((0, 1, 2), F(1, 8)), ((0, 2, 1), F(1, 8))))
    assert packing.fits(x)
    assert (gb.reroute(packing).value, gb.reroute(packing).fits(x), gb.reroute(packing).triangles) == (tiny, True, ())


@pytest.mark.parametrize(("far", "printed"), [([0], 4), ([0, 3], 4)])
def test_the_ilp_as_printed_leaves_nodes_out(far, printed):
    c = gb.Costs({(u, v): 9 if (u in far) != (v in far) else 1 - (u in far) for u, v in gb.three_path().edges})
    assert sum(c[e] * passes for e, passes in walk_ilp(c, as_printed=True).items()) == printed
    assert gb.cheapest_walk_ilp(c).cost == gb.cheapest_walk(c).cost > 18
