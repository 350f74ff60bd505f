"""Each statement fails when the thing that it speaks of is broken, and refuses an input outside its premise."""

import copy
import pickle
from contextlib import nullcontext
from fractions import Fraction as F

import pytest
from helpers import tour
from places import constant, planted, replaced_by

import gb
from gb import catalogue, statements
from gb.polytope.weights import pairs, unchecked
from gb.statements.verdict import STATEMENTS, Check, verdict

pytestmark = pytest.mark.gb_unreported
X, LONG, EDGE = gb.three_path(), gb.three_path(2, 2, 2), (0, 3)
ONES = gb.Metric([1] * 15)
DENSE = gb.Point(dict.fromkeys(pairs(6), F(2, 5)))
HALFWAY = gb.Point({e: F(X[e] + gb.Walk.through([0, 1, 2, 5, 4, 3])[e], 2) for e in X.edges})
A3, A4, A5, A6 = map(catalogue.ancestors, (3, 4, 5, 6))
SEVEN, EIGHT = gb.three_path(1, 1, 2), gb.three_path(1, 2, 2)
SMALL_C_STAR = A6[10]


def halved(lp):
    return lambda x: lp(x)._replace(value=lp(x).value / 2)


def doubled(make):
    return lambda *given: gb.Packing([(walk, 2 * weight) for walk, weight in make(*given).walks])


def with_a_walk_lost(real):
    return lambda x: real(x)._replace(walks=real(x).walks[1:])


def attribute(of):
    return replaced_by(property(of))


def without_the_maximum(real):
    return property(lambda run: run.c_star * run.gap_plus)


FALLING = replaced_by(lambda x: F(1, x.n))
# A statement, its arguments, and the place and the fault that break it. A few need no fault, as they judge their input.
BROKEN = [
    ("max_edges", (X,), "the support", attribute(lambda x: pairs(x.n))),
    ("three_one_paths", (X,), "the 1-paths", attribute(lambda x: x.chains[:2])),
    ("min_edges", (X,), "the support", attribute(lambda x: [e for e, value in x.items() if value < 1])),
    ("ancestor_size", (X,), "the order", attribute(lambda x: len(x.edges) - x.n - 1)),
    ("ancestor_size", (X,), "the order", attribute(lambda x: len(x.edges) - x.n + 1)),
    ("small_ancestors", (A3, A4[1:] + A5[:1], A5), None, None),
    ("small_ancestors", (A4, A4, A5), None, None),
    ("small_ancestors", (A3, A4, A4), None, None),
    ("few_edges", ([(A4[0], F(6, 5)), (SEVEN, F(7, 6))],), None, None),
    ("metric_bound", (X, gb.completion(gb.dual_opt_ii(X).costs), F(11, 10)), None, None),
    ("at_most", (F(4, 3), 1), None, None),
    ("donut_below_order_three", (3,), "gb.gap", constant(F(16, 15))),
    ("bb_keeps_vertex", (X, EDGE), "gb.bb_move", constant(DENSE)),
    ("families", (X, EDGE), "gb.ancestor_of", replaced_by(lambda x: x)),
    ("families", (A4[0], EDGE), "gb.bb_move", constant(A4[1])),
    ("gap_below_gap_plus", (X,), "gb.gap_plus", constant(1)),
    ("gap_plus_attained", (X, ONES), "gb.opt_plus", halved),
    ("bb_monotone", (X, EDGE), "gb.gap_plus", FALLING),
    ("bb_monotone", (X, EDGE, ONES), "gb.clone_node", constant(gb.Metric([1] * 21))),
    ("bb_monotone", (X, EDGE, gb.Costs(X)), "gb.gap_plus", constant(2)),
    ("two_passes", (gb.Walk("3 1 1"),), "gb.drop_passes", replaced_by(lambda walk: walk)),
    ("two_passes", (gb.Walk("3 1 1"),), "gb.drop_passes", constant(gb.Walk("2 2 0"))),
    ("walks_to_tours", (X,), "gb.shortcut", replaced_by(lambda packing: packing)),
    ("walks_to_tours", (X,), "gb.shortcut", lambda real: lambda packing: gb.Packing(real(packing).walks)),
    ("tours_to_support", (X,), "gb.reroute", doubled),
    *(
        ("duals_agree", (X,), f"gb.{lp}", halved)
        for lp in ("opt_plus", "dual_opt_plus", "dual_opt_i", "dual_opt_ii", "opt_ii")
    ),
    ("extension", (X, EDGE, 2), "gb.extend", doubled),
    ("constants_commute", (X, {(1, 4): 2}, EDGE), "gb.extend", doubled),
    ("rescaled_extension", (X, 2), "gb.extend", doubled),
    ("rescaled_extension", (SMALL_C_STAR, 1), "gb.Bounding.bound", without_the_maximum),
    ("gb_algorithm", (X,), "gb.gb_bound", replaced_by(gb.gap_plus)),
    ("gb_algorithm", (SMALL_C_STAR,), "gb.Bounding.bound", without_the_maximum),
    ("gb_bounds_successors", (X, LONG), "gb.gb_bound", replaced_by(gb.gap_plus)),
    ("gb_bounds_successors", (X, LONG, gb.Metric([1] * 36)), "gb.gb_bound", constant(F(3, 2))),
    ("gb_bounds_family", (X, LONG), "gb.gap_plus", constant(F(3, 2))),
    ("gb_bounds_family", (LONG, X), "gb.gap_plus", FALLING),  # the conclusion holds, but not the argument
    ("four_thirds", (LONG,), "gb.refine", constant([gb.gap_bounding(EIGHT)])),
    ("supremum_between", (X,), "gb.supremum", constant(1)),
    ("supremum_between", (X,), "gb.supremum", constant(2)),
    ("supremum_constant", (X, LONG), "gb.supremum", replaced_by(gb.gap_plus)),
    ("supremum_constant", (X, LONG), "gb.limit_lp", replaced_by(gb.dual_opt_ii)),
    ("supremum_approached", (X, {EDGE: 5}), "the guaranteed ratio", constant(F(4, 3))),
    ("limit_extension", (X, {EDGE: 5}), "gb.limit_lp", replaced_by(gb.dual_opt_ii)),
    ("splitting", (A4[0], 6, {1, 2}), "gb.supremum", FALLING),
    ("splitting", (A4[0], 6, {1, 2}), "gb.split", constant(X)),
    ("splitting", (A4[0], 6, {1, 2}), "gb.face_dimension", constant(1)),
    ("duals_certified", (X,), "a shortcut", replaced_by(lambda nodes: (list(dict.fromkeys(nodes)), []))),
    ("duals_certified", (X,), "the dynamic program for tours", constant([[0, 4, 2, 3, 1, 5]])),
    ("duals_certified", (X,), "the distances", lambda real: lambda *given: real(*given) ** 3),
    ("duals_certified", (X,), "OPT^II with its witnesses", with_a_walk_lost),
    ("shrinking", (LONG, {0, 6}), "gb.gap_plus", FALLING),
    ("shrinking", (LONG, {0, 6}), "the worst metric", constant(gb.Metric([1] * 28))),
    ("gap_on_support", (X,), "gb.gap", constant(F(9, 8))),
    ("few_edges_bound", (X,), "gb.gap", constant(F(10, 9) + F(1, 10**30))),
    ("tight_iff_three_cut", (X,), "the cut of three 1-edges", constant(None)),
]


@pytest.mark.parametrize(("name", "arguments", "place", "fault"), BROKEN, ids=[case[0] for case in BROKEN])
def test_a_statement_can_fail(name, arguments, place, fault):
    with planted(place, fault) if place else nullcontext():
        result = getattr(statements, name)(*arguments)
    assert not result
    assert (result.statement, name in repr(result)) == (name, True)


@pytest.mark.parametrize(("name", "arguments"), {case[0]: case[1] for case in reversed(BROKEN)}.items())
def test_a_verdict_can_be_pickled_and_copied(name, arguments):
    result = getattr(statements, name)(*arguments)
    for other in (pickle.loads(pickle.dumps(result)), copy.copy(result), copy.deepcopy(result)):
        assert (other, repr(other), hash(other)) == (result, repr(result), hash(result))
        with pytest.raises(TypeError):
            other.witness["x"] = X


def test_each_statement_is_public_and_can_fail():
    assert set(STATEMENTS) == set(statements.__all__) == {case[0] for case in BROKEN}


def test_a_verdict_shows_the_sides_of_its_first_failing_check():
    result = verdict(Check("a", 1, "<=", 1), Check("b", F(1, 2), ">=", 1), Check("c", 3, "==", 4), x=X)
    assert (result.holds, result.left, result.right, result.witness) == (False, F(1, 2), 1, {"x": X})
    assert "1/2 >= 1" in repr(result)


OF_VERTICES = ["max_edges", "few_edges_bound", "four_thirds", "tight_iff_three_cut"]
OF_FRACTIONAL_VERTICES = ["three_one_paths", "min_edges", "ancestor_size"]


@pytest.mark.parametrize(
    ("name", "arguments", "cause"),
    [
        *((name, (DENSE,), "must be a vertex") for name in OF_VERTICES + OF_FRACTIONAL_VERTICES),
        *((name, (tour(5),), "fractional.*tour") for name in OF_FRACTIONAL_VERTICES),
        ("families", (tour(5), (0, 1)), "fractional.*tour"),
        ("families", (HALFWAY, EDGE), "must be a vertex"),
        ("families", (X, (0, 1)), "1-edge"),
        ("splitting", (DENSE, 0, {1, 2}), "must be a vertex"),
        ("ancestor_size", (LONG,), "must be an ancestor"),
        ("few_edges", ([],), "empty"),
        ("few_edges", ([(X, 1), (A4[0], 2)],), "same number of nodes"),
        ("few_edges", ([(X, 1), (DENSE, 2)],), "must be a vertex"),
        ("few_edges", ([(A4[0], 2)],), "order 3"),
        ("few_edges", ([(gb.three_path(1, 1, 3), 1), (A4[1], 2)],), r"three_path\(1, 2, 2\)"),
        ("gb_bounds_successors", (gb.three_path(1, 1, 3), LONG), "must be a successor"),
        ("gb_bounds_successors", (X, A4[0]), "ancestors"),
        ("gb_bounds_family", (X, A4[0]), "ancestors"),
        ("constants_commute", (X, {(3, 0): 1}, EDGE), "1-edge"),
        ("rescaled_extension", (X, 10**6), "limit of 20,000"),
        ("gap_plus_attained", (X, gb.Costs(X)), "Metric"),
        ("metric_bound", (LONG, ONES), "9.*6"),
    ],
)
def test_a_statement_refuses_input_outside_its_premise(name, arguments, cause):
    with pytest.raises(gb.InputError, match=cause):
        getattr(statements, name)(*arguments)


def test_a_refinement_that_gives_up_past_order_six_refutes_nothing():
    x = next(x for x in catalogue.ancestors(7) if gb.gb_bound(x) > F(4, 3))
    with planted("gb.refine", constant([gb.gap_bounding(x)])), pytest.raises(gb.LimitError, match="order 6"):
        statements.four_thirds(x)


def test_splitting_counts_the_cuts_that_are_too_light():
    triangles = dict.fromkeys([(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5)], 1)
    apart = unchecked(gb.Vertex, 6, triangles | {(0, 3): F(1, 2)})
    with (
        planted("gb.split", constant(apart)),
        planted("gb.supremum", constant(1)),
        planted("gb.face_dimension", constant(0)),
    ):
        result = statements.splitting(X, 0, ())
    assert (result.holds, result.left, result.right) == (False, 1, 0)
