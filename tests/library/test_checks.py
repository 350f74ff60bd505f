"""`strategies.checks` passes right programs, and finds wrong ones with a small case."""

import multiprocessing
import os
import re
import time
from decimal import Decimal
from fractions import Fraction as F
from itertools import combinations
from random import Random, sample

import numpy as np
import pytest
import second_opinion as second
from helpers import budget
from hypothesis import Phase, settings
from hypothesis.database import InMemoryExampleDatabase
from hypothesis.errors import Flaky, InvalidArgument
from worst_metrics import christofides, double_tree

import gb
from strategies import checks

SMALL = {"max_order": 5, "max_nodes": 8, "tolerance": 1e-7}
A_HUNDRED = 100 / settings().max_examples  # the share for a search that needs its full length under any profile
OWN = ("gap", "gap_plus", "supremum", "gb_bound", "bb_move", "tsp", "subtour_lp", "cheapest_walk")


def suite(share=0.15, database=None, **options):
    """`checks` takes its number of cases from the profile that is in force."""
    with pytest.MonkeyPatch.context() as patch:
        fewer = settings(budget(share), database=database, phases=[Phase.reuse, Phase.generate, Phase.shrink])
        patch.setattr("strategies._checks.settings", lambda **chosen: settings(fewer, **chosen))
        return checks(**options)


TestSecondOpinion = suite(
    gap_plus=lambda x: 1 / second.opt_ii(x)[0], gb_bound=second.gb_bound, bb_move=second.bb_move, **SMALL
)
TestSecondOpinionOnTours = suite(gap_plus=lambda x: 1 / second.opt_plus(x), **SMALL)
TestOurOwn = suite(0.05, max_order=4, max_nodes=9, **{name: getattr(gb, name) for name in OWN})


def failure(keyword, function, only="", share=1, **options):
    """The message of the first test that fails, and the inputs of the last call. None if all pass."""
    calls = []
    tests = suite(share, **{keyword: lambda *inputs: calls.append(inputs) or function(*inputs)}, **options)()
    for name in vars(type(tests)):
        if name.startswith(f"test_{keyword}") and only in name:
            try:
                getattr(tests, name)()
            except AssertionError as error:
                return str(error), calls[-1]
    return None


@pytest.mark.gb_unreported
@pytest.mark.parametrize(
    ("keyword", "function", "part", "fault", "nodes"),
    [
        ("gb_bound", second.gb_bound, "counts", lambda passes: np.maximum(passes, 1), 6),
        ("gb_bound", second.gb_bound, "counts", np.ones_like, 6),
        ("gap_plus", lambda x: 1 / second.opt_ii(x)[0], "sides", lambda n: list(combinations(range(n), 1)), 6),
        ("gap_plus", lambda x: 1 / second.opt_plus(x), "triangles", lambda n: list(combinations(range(n), 3)), 6),
        ("bb_move", lambda x, edge: second.bb_move(x, x.one_edges[0]), "counts", None, 7),
    ],
    ids=["a skip counts once", "a double counts once", "walks in pieces", "a third of the triangles", "another edge"],
)
def test_a_broken_second_opinion_is_found_with_a_small_case(monkeypatch, keyword, function, part, fault, nodes):
    monkeypatch.setattr(second, part, fault)
    message, (x, *_) = failure(keyword, function, **SMALL)
    assert (message.startswith(keyword), repr(x) in message) == (True, True)
    assert x.n <= nodes + 1


@pytest.mark.gb_unreported
class TestAnswers:
    @pytest.mark.parametrize("kind", [F, float, np.float32, np.longdouble, lambda v: np.array(float(v))])
    def test_any_kind_of_number_will_do(self, kind):
        assert failure("gap", lambda x: kind(gb.gap(x)), "ancestor", max_order=4, tolerance=1e-6) is None

    @pytest.mark.parametrize("kind", [int, np.int64, np.uint32, float, Decimal])
    def test_whole_numbers_need_no_tolerance(self, kind):
        assert failure("tsp", lambda c: kind(int(gb.tsp(c).cost)), "random", 0.1, max_nodes=6) is None

    @pytest.mark.parametrize("answer", [None, float("nan"), np.inf, "10/9", True, [F(10, 9)], 1j])
    def test_what_is_no_number_fails(self, answer):
        message, (x,) = failure("gap", lambda x: answer, max_order=3, tolerance=10)
        assert (repr(answer) in message, "10/9" in message, x.n) == (True, True, 6)

    @pytest.mark.parametrize("error", [KeyError(7), SystemExit(1), gb.LimitError("too large")])
    def test_an_exception_fails(self, error):
        def raises(x):
            raise error

        assert re.match(f"supremum raised {type(error).__name__}.*4/3", failure("supremum", raises, max_order=3)[0])

    @pytest.mark.parametrize(("factor", "is_rounding"), [(1.0, True), (1.001, False), (1 + F(1, 10**30), False)])
    def test_only_a_miss_by_rounding_names_the_tolerance(self, factor, is_rounding):
        assert ("tolerance" in failure("gap_plus", lambda x: gb.gap_plus(x) * factor, max_order=3)[0]) == is_rounding

    @pytest.mark.parametrize(
        ("off", "fails"), [(F(1, 100), False), (-F(1, 100), False), (F(1, 100) + F(1, 10**30), True)]
    )
    def test_the_tolerance_is_relative_and_exact(self, off, fails):
        found = failure("gap", lambda x: gb.gap(x) * (1 + off), "ancestor", max_order=4, tolerance=F(1, 100))
        assert bool(found) == fails

    @pytest.mark.parametrize(
        ("bound", "is_valid"),
        [(gb.supremum, True), (lambda x: 2, True), (gb.gap_bounding, True), (lambda x: 2.5, False)],
    )
    def test_any_valid_gb_passes(self, bound, is_valid):
        assert (failure("gb_bound", bound, "ancestor", max_order=4) is None) == is_valid

    @pytest.mark.parametrize("bound", [F(10, 9), F(132, 100)])
    def test_a_gb_that_is_too_low_is_shown_costs_that_pass_it(self, bound):
        with pytest.raises(AssertionError, match="successor") as raised:
            checks(gb_bound=lambda x: bound)().test_gb_bound_on_each_ancestor()
        x, c = (raised.value.evidence[name] for name in ("successor", "costs"))
        assert gb.Vertex(x).order == 3
        assert gb.cheapest_walk(c).cost > bound * gb.completion(c).dot(x)

    @pytest.mark.parametrize(
        "move",
        [
            lambda x, edge: x,
            lambda x, edge: None,
            lambda x, edge: dict(x.items()) | {(edge[0], x.n): 1, (edge[1], x.n): 1},
            lambda x, edge: {e: value * 1.01 for e, value in gb.bb_move(x, edge).items()},
            lambda x, edge: dict.fromkeys(range(9), 1),
        ],
    )
    def test_a_wrong_move_fails(self, move):
        assert failure("bb_move", move, max_order=3, tolerance=1e-6)[0].startswith("bb_move gave")

    def test_a_fault_on_long_paths_is_drawn_and_shrunk(self):
        _, (x,) = failure("gap_plus", lambda x: gb.gap_plus(gb.ancestor_of(x)), max_order=4)
        assert (x.n, x.order) == (7, 3)

    def test_a_solver_that_takes_a_zero_for_no_edge_is_found(self):
        _, (c,) = failure("tsp", lambda c: gb.tsp(gb.Costs([cost or 10**6 for cost in c.values()])), max_nodes=7)
        assert (c.n, max(c.values())) == (3, 0)

    def test_a_subtour_lp_that_gives_the_tsp_is_found_by_hard_metrics(self):
        _, (c,) = failure("subtour_lp", gb.tsp, "hard", max_nodes=8)
        assert c.n == 6


def best_nodes(c):
    return gb.tsp(c).walk.nodes()


def in_floats(c):
    value, x = gb.subtour_lp(c)
    return float(value), np.array([[float(x[u, v]) for v in range(c.n)] for u in range(c.n)])


def two_triangles(c):
    """It has all degrees right, and on six nodes no cut."""
    return {e: 1 for e in c.edges if e[0] // 3 == e[1] // 3}


@pytest.mark.gb_unreported
class TestSolutions:
    @pytest.mark.parametrize(
        ("keyword", "function"),
        [
            ("tsp", best_nodes),
            ("tsp", lambda c: np.array([*best_nodes(c), 0])),
            ("tsp", lambda c: (best_nodes(c), float(gb.tsp(c).cost))),
            ("tsp", lambda c: gb.tsp(c).cost + 1e-12),
            ("subtour_lp", in_floats),
            ("subtour_lp", lambda c: [gb.subtour_lp(c).x[e] for e in c.edges]),
            ("cheapest_walk", lambda c: gb.cheapest_walk(c).walk.nodes()),
            ("lower_bound", gb.subtour_lp),
        ],
    )
    def test_each_form_of_a_right_answer_passes(self, keyword, function):
        assert failure(keyword, function, "random", 0.1, max_nodes=7, tolerance=1e-9) is None

    @pytest.mark.parametrize(
        ("keyword", "function", "cause"),
        [
            ("tsp", lambda c: gb.Route(gb.tsp(c).cost, None), "None, which is no tour"),
            ("tsp", lambda c: (gb.tsp(c).cost, range(c.n)), "a tour of cost"),
            ("tsp", lambda c: (gb.tsp(c).cost + 1, best_nodes(c)), "the exact value is"),
            ("tour", lambda c: [0, *range(c.n)], "visits node 0 2 times"),
            ("tour", lambda c: range(1, c.n + 1), "from 0 to 5"),
            ("subtour_lp", lambda c: (gb.subtour_lp(c).value, dict.fromkeys(c.edges, 1)), "degree 5"),
            ("subtour_lp", two_triangles, "only 0.0 leaves"),
            ("subtour_lp", lambda c: (gb.subtour_lp(c).value, gb.Walk.through(range(6))), "a point of cost"),
            ("cheapest_walk", gb.tsp, "keep to the edges"),
            ("cheapest_walk", lambda c: (gb.cheapest_walk(c).cost, dict.fromkeys(c.edges, 2)), "a walk of cost"),
            ("lower_bound", gb.tsp, "at most the subtour LP"),
        ],
    )
    def test_a_wrong_solution_fails_with_its_cause(self, keyword, function, cause):
        assert cause in failure(keyword, function, min_nodes=6, max_nodes=6)[0]

    def test_the_optimum_is_a_lower_bound_against_the_tsp(self):
        assert failure("lower_bound", gb.tsp, "hard", 0.1, against="tsp", max_nodes=7) is None


@pytest.mark.gb_unreported
class TestGuarantees:
    @pytest.mark.long
    def test_the_search_refutes_a_false_one_with_a_small_metric_and_both_tours(self):
        with pytest.raises(AssertionError, match="guarantee is 5/3") as raised:
            suite(A_HUNDRED, tour=double_tree, guarantee="5/3")().test_tour_on_worst_metrics()
        c = gb.Metric(re.search(r"Metric\('(.*)'\)", str(raised.value))[1])
        tour, optimal = raised.value.evidence["tour"], raised.value.evidence["optimal tour"]
        assert (tour, c.dot(optimal)) == (gb.Walk.through(double_tree(c)), gb.tsp(c).cost)
        assert c.dot(tour) > F(5, 3) * gb.subtour_lp(c).value
        assert (c.n <= 9, max(c.values()) < 1000) == (True, True)

    @pytest.mark.long
    def test_christofides_is_not_within_four_thirds(self):
        assert "guarantee is 4/3" in failure("tour", christofides, "worst", A_HUNDRED, guarantee=F(4, 3))[0]

    def test_a_true_one_passes_and_its_ratios_are_reported(self, monkeypatch):
        heard = []
        monkeypatch.setattr(gb.observers, "tours", [lambda *told: heard.append(told)])
        assert failure("tour", double_tree, "", 0.1, guarantee=lambda n: 2 - F(2, n), max_nodes=6) is None
        assert max(heard)[0] > F(5, 4)
        assert {guarantee for _, guarantee in heard} <= {F(4, 3), F(3, 2), F(8, 5), F(5, 3)}

    @pytest.mark.filterwarnings("error")
    def test_a_randomised_algorithm_repeats_its_failure(self):
        def shuffled(c):
            return np.random.permutation(sample(range(c.n), c.n))

        assert "guarantee is 1" in failure("tour", shuffled, guarantee=1, against="tsp", max_nodes=6)[0]

    def test_a_fault_that_the_search_meets_only_once_fails(self):
        calls = []

        def algorithm(c):
            calls.append(c)
            return None if len(calls) == 20 else range(c.n)

        with pytest.raises(Flaky):
            suite(tour=algorithm, max_nodes=6)().test_tour_on_worst_metrics()


@pytest.mark.long
@pytest.mark.gb_unreported
class TestClaimedCosts:
    @pytest.mark.parametrize("keyword", ["tour", "cheapest_walk"])
    @pytest.mark.parametrize(("max_cost", "integral"), [(1, True), (50, False), (10**30, False)])
    def test_all_inputs_keep_to_the_claim_and_add_up_in_doubles(self, keyword, max_cost, integral):
        def program(c):
            assert (7 <= c.n <= 8, max(c.values()) <= max_cost, c == c.integral() or not integral) == (True,) * 3
            cheapest = gb.cheapest_walk(c) if keyword == "cheapest_walk" else gb.tsp(gb.Metric(str(c)))
            assert sum(float(c[e]) * passes for e, passes in cheapest.walk.items()) == cheapest.cost
            return cheapest.walk

        options = {"min_nodes": 7, "max_nodes": 8, "max_cost": max_cost, "integral": integral}
        assert failure(keyword, program, "", 0.05, **options) is None

    @pytest.mark.parametrize(
        "add", [lambda v: sum(map(int, v)), lambda v: sum(v) % 2**31, lambda v: np.float32(v).sum()]
    )
    def test_narrow_arithmetic_is_found(self, add):
        assert failure("tsp", lambda c: add([c[e] for e in gb.tsp(c).walk]), max_cost=10**12, integral=False)

    def test_local_search_with_restarts_is_not_exact(self):
        def twenty_times_two_opt(c):
            random = Random(0)
            return min(two_opt(c, random.sample(range(c.n), c.n)) for _ in range(20))

        assert "the exact value is" in failure("tsp", twenty_times_two_opt, share=2)[0]


def two_opt(c, tour):
    for i, j in combinations(range(1, c.n), 2):
        a, b, d, e = tour[i - 1], tour[i], tour[j], tour[(j + 1) % c.n]
        if c[a, d] + c[b, e] < c[a, b] + c[d, e]:
            return two_opt(c, tour[:i] + tour[j : i - 1 : -1] + tour[j + 1 :])
    return c.dot(gb.Walk.through(tour))


@pytest.mark.system
@pytest.mark.gb_unreported
@pytest.mark.parametrize(
    ("misbehave", "cause"),
    [
        (lambda: time.sleep(1000), "no answer within seconds=2"),
        (lambda: os._exit(0), "status 0"),
        (lambda: 1 // 0, "raised ZeroDivisionError"),
    ],
)
def test_with_a_time_limit_a_hang_or_a_death_is_a_small_failure(misbehave, cause):
    tests = suite(tsp=lambda c: misbehave() if c.n >= 5 else gb.tsp(c), max_nodes=7, seconds=2)()
    with pytest.raises(AssertionError, match=cause) as raised:
        tests.test_tsp_on_hard_metrics()
    tests.teardown_method()
    assert f"input: {gb.Metric([0] * 10)!r}" in str(raised.value)
    assert not multiprocessing.active_children()


@pytest.mark.gb_unreported
def test_each_lambda_and_each_test_keeps_its_own_failure_in_the_database():
    database = InMemoryExampleDatabase()
    for _ in range(2):
        wrong = [lambda c: -1, lambda c: -2, *(lambda c, answer=answer: answer for answer in (-3, -4))]
        for tests in (suite(database=database, tsp=function)() for function in wrong):
            for test in (tests.test_tsp_on_random_metrics, tests.test_tsp_on_hard_metrics):
                with pytest.raises(AssertionError):
                    test()
        assert sum(map(bool, database.data.values())) == 8


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "at least one"),
        ({"gapplus": len}, "gapplus"),
        ({"gap": len, "tsp": None}, "tsp=None"),
        ({"gap": len, "tolerance": -1}, "tolerance"),
        ({"gap": len, "tolerance": float("nan")}, "tolerance"),
        ({"gap": len, "max_order": 8}, "max_order"),
        ({"tsp": len, "max_nodes": 5}, "max_nodes"),
        ({"tsp": len, "min_nodes": 13}, "min_nodes"),
        ({"tsp": len, "seconds": 0}, "seconds"),
        ({"tsp": len, "guarantee": 2}, "tour="),
        ({"tour": len, "guarantee": 4 / 3}, "exact"),
        ({"tour": len, "guarantee": lambda n: F(n, 4)}, "for 3 nodes"),
        ({"tour": len, "against": "opt"}, "against"),
    ],
)
def test_a_wrong_call_is_refused_at_once(options, cause):
    with pytest.raises(InvalidArgument, match=cause):
        checks(**options)


@pytest.mark.system
@pytest.mark.gb_unreported
@pytest.mark.parametrize("workers", ["0", "2"])
def test_two_suites_get_their_own_rows_cases_and_replays(project, pytester, run, workers):
    source = """
from strategies import checks
TestRight = checks(gap_plus=gb.gap_plus, max_order=4)
TestWrong = checks(
    gap_plus=lambda x: gb.gap_plus(x) if x.n < 7 else None, tsp=lambda c: 1 // 0, max_order=4, max_nodes=7
)
"""
    result = project(source, "-n", workers)
    result.assert_outcomes(passed=2, failed=4)
    result.stdout.fnmatch_lines(["passed  *TestRight::test_gap_plus_on_each_ancestor: passed on all 6 ancestors*"])
    assert result.stdout.str().count("gb counterexample") == len(result.saved) == 4
    assert "claim:   tsp raised ZeroDivisionError" in result.stdout.str()
    assert all(path.with_suffix(".svg").exists() for path in result.saved)
    if workers == "0":
        assert [run("replay", path).status for path in result.saved] == [1] * 4
        test = pytester.path / "test_mine.py"
        test.write_text(test.read_text().replace("x.n < 7", "x.n").replace("1 // 0", "gb.tsp(c)"))
        assert [run("replay", path).status for path in result.saved] == [0] * 4
