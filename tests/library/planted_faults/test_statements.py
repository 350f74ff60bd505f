"""Each statement fails when the thing that it speaks of is broken, and the checklist is whole."""

import copy
import pickle
import re
from fractions import Fraction as F

import pytest
from helpers import ROOT

import gb
from gb import catalogue, statements
from gb.polytope.weights import pairs, unchecked
from gb.routes.costs import distance_matrix
from gb.statements import bounds, certified, duals, limits, moves, structure
from gb.statements.verdict import STATEMENTS, Check, verdict

pytestmark = pytest.mark.gb_unreported
X, LONG, EDGE = gb.three_path(), gb.three_path(2, 2, 2), (0, 3)
ONES = gb.Metric([1] * 15)
DENSE = gb.Point(dict.fromkeys(pairs(6), F(2, 5)))
CYCLE = gb.Vertex("0-1:1 1-2:1 2-3:1 0-3:1")
A3, A4, A5 = map(catalogue.ancestors, (3, 4, 5))


def constant(value):
    return lambda *_: value


def halved(lp):
    return lambda x: lp(x)._replace(value=lp(x).value / 2)


def doubled(packing):
    return gb.Packing(tuple((walk, 2 * weight) for walk, weight in packing.walks))


def with_a_walk_lost(value, prices, scale, walks, unit):
    return value, prices, scale, walks[1:], unit


OPTIMUM = certified.witnessed_opt_ii
BROKEN = [
    ("max_edges", (DENSE,), None),
    ("three_one_paths", (DENSE,), None),
    ("min_edges", (CYCLE,), None),
    ("ancestor_size", (LONG,), None),
    ("ancestor_size", (DENSE,), None),
    ("small_ancestors", (A3, A4[1:] + A5[:1], A5), None),
    ("small_ancestors", (A4, A4, A5), None),
    ("small_ancestors", (A3, A4, A4), None),
    ("few_edges", ([(A4[0], F(6, 5)), (A4[1], F(1)), (X, F(7, 6))],), None),
    ("metric_bound", (X, gb.completion(gb.dual_opt_ii(X).costs), F(11, 10)), None),
    ("bb_keeps_vertex", (X, EDGE), (structure, "bb_move", constant(DENSE))),
    ("families", (X, EDGE), (structure, "ancestor_of", lambda x: x)),
    ("families", (A4[0], EDGE), (structure, "bb_move", constant(A4[1]))),
    ("gap_below_gap_plus", (X,), (duals, "gap_plus", constant(1))),
    ("gap_plus_attained", (X, ONES), (duals, "opt_plus", halved(gb.opt_plus))),
    ("bb_monotone", (X, EDGE, ONES), (duals, "gap_plus", lambda x: F(1, x.n))),
    ("bb_monotone", (X, EDGE, ONES), (duals, "clone_node", constant(gb.Metric([1] * 21)))),
    ("two_passes", (gb.Walk("3 1 1"),), (duals, "drop_passes", lambda walk: walk)),
    ("two_passes", (gb.Walk("3 1 1"),), (duals, "drop_passes", constant(gb.Walk("2 2 0")))),
    ("walks_to_tours", (X,), (duals, "shortcut", lambda packing: packing)),
    ("walks_to_tours", (X,), (duals, "shortcut", lambda packing: gb.Packing(gb.shortcut(packing).walks))),
    ("tours_to_support", (X,), (duals, "reroute", lambda packing: doubled(gb.reroute(packing)))),
    *(
        ("duals_agree", (X,), (duals, lp, halved(getattr(gb, lp))))
        for lp in ("opt_plus", "dual_opt_plus", "dual_opt_i", "dual_opt_ii", "opt_ii")
    ),
    ("extension", (X, EDGE, 2), (bounds, "extend", lambda *given: doubled(gb.extend(*given)))),
    ("constants_commute", (X, {(1, 4): 2}, EDGE), (bounds, "extend", lambda *given: doubled(gb.extend(*given)))),
    ("gb_bounds_successors", (X, LONG, gb.Metric([1] * 36)), (bounds, "gb_bound", gb.gap_plus)),
    ("gb_bounds_successors", (X, LONG, gb.Metric([1] * 36)), (bounds, "gb_bound", constant(F(3, 2)))),
    ("bb_monotone", (X, EDGE, gb.Costs(X)), (duals, "gap_plus", constant(2))),
    ("gb_algorithm", (X,), (bounds, "gb_bound", gb.gap_plus)),
    ("at_most", (F(4, 3), 1), None),
    ("gb_bounds_family", (X, LONG), (bounds, "gap_plus", constant(F(3, 2)))),
    ("four_thirds", (LONG,), (bounds, "refine", constant([gb.gap_bounding(gb.three_path(1, 2, 2))]))),
    ("supremum_between", (X,), (limits, "supremum", constant(1))),
    ("supremum_between", (X,), (limits, "supremum", constant(2))),
    ("supremum_constant", (X, LONG), (limits, "supremum", gb.gap_plus)),
    ("supremum_constant", (X, LONG), (limits, "limit_lp", gb.dual_opt_ii)),
    ("supremum_approached", (X, {EDGE: 5}), (limits, "guaranteed_ratio", constant(F(4, 3)))),
    ("limit_extension", (X, {EDGE: 5}), (limits, "limit_lp", gb.dual_opt_ii)),
    ("splitting", (A4[0], 6, {1, 2}), (limits, "supremum", lambda x: F(1, x.n))),
    ("splitting", (A4[0], 6, {1, 2}), (limits, "split", constant(X))),
    ("splitting", (X, 0, ()), (limits, "face_dimension", constant(1), "split", constant(X))),
    ("duals_certified", (X,), (certified, "skip_repeats", lambda nodes: (list(dict.fromkeys(nodes)), []))),
    ("duals_certified", (X,), (certified, "best_tours", lambda matrix: [[0, 4, 2, 3, 1, 5]])),
    ("duals_certified", (X,), (certified, "distance_matrix", lambda *given: distance_matrix(*given) ** 3)),
    ("duals_certified", (X,), (certified, "witnessed_opt_ii", lambda x: with_a_walk_lost(*OPTIMUM(x)))),
    ("shrinking", (LONG, {0, 6}), (moves, "gap_plus", lambda x: F(1, x.n))),
    ("shrinking", (LONG, {0, 6}), (moves, "worst_metric", constant(gb.Metric([1] * 28)))),
    ("gap_on_support", (X,), (duals, "gap", constant(F(9, 8)))),
    ("few_edges_bound", (X,), (bounds, "gap", constant(F(10, 9) + F(1, 10**30)))),
    ("tight_iff_three_cut", (X,), (limits, "three_edge_cut", constant(None))),
]


@pytest.mark.parametrize(("name", "arguments", "fault"), BROKEN, ids=[case[0] for case in BROKEN])
def test_a_statement_can_fail(name, arguments, fault, monkeypatch):
    if fault:
        for attribute, value in zip(fault[1::2], fault[2::2], strict=True):
            monkeypatch.setattr(fault[0], attribute, value)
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


def test_each_statement_is_public_has_a_test_and_can_fail():
    tests = re.findall(r"def test_(\w+)", "".join(path.read_text("utf-8") for path in ROOT.glob("tests/[pb]*/*.py")))
    assert set(STATEMENTS) == set(statements.__all__) == {case[0] for case in BROKEN}
    assert set(STATEMENTS) <= set(tests)


def test_a_verdict_shows_the_sides_of_its_first_failing_check():
    result = verdict(Check("a", 1, "<=", 1), Check("b", F(1, 2), ">=", 1), Check("c", 3, "==", 4), x=X)
    assert (result.holds, result.left, result.right, result.witness) == (False, F(1, 2), 1, {"x": X})
    assert "1/2 >= 1" in repr(result)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: statements.gb_bounds_family(X, A4[0]), "ancestors"),
        (lambda: statements.constants_commute(X, {(3, 0): 1}, EDGE), r"1-edge"),
        (lambda: statements.metric_bound(LONG, ONES), "9.*6"),
    ],
)
def test_a_statement_refuses_input_outside_its_premise(call, cause):
    with pytest.raises(gb.InputError, match=cause):
        call()


def test_splitting_counts_the_cuts_that_are_too_light(monkeypatch):
    apart = unchecked(
        gb.Vertex, 6, dict.fromkeys([(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5)], 1) | {(0, 3): F(1, 2)}
    )
    for name, value in (("split", apart), ("supremum", 1), ("face_dimension", 0)):
        monkeypatch.setattr(limits, name, constant(value))
    result = statements.splitting(X, 0, ())
    assert (result.holds, result.left, result.right) == (False, 1, 0)
