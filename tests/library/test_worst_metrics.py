"""`gb.worst_metrics` yields exact records, which come near the known worst ratios."""

from fractions import Fraction as F
from itertools import islice, pairwise
from math import inf

import pytest
from helpers import all_tours
from worst_metrics import double_tree, nearest_neighbour

import gb

pytestmark = pytest.mark.gb_unreported


@pytest.mark.parametrize("against", ["lp", "tsp"])
def test_records_are_metric_exact_rising_and_repeat_with_their_seed(against):
    first, again, other = (
        list(islice(gb.worst_metrics(double_tree, 6, against=against, seconds=inf, seed=seed), 8)) for seed in (1, 1, 2)
    )
    assert first == again != other
    assert all(a[1] < b[1] for a, b in pairwise(first))
    for c, ratio in first:
        yardstick = gb.subtour_lp(c).value if against == "lp" else min(map(c.dot, all_tours(6)))
        assert (gb.Metric(str(c)), ratio) == (c, c.dot(gb.Walk.through(double_tree(c))) / yardstick)


@pytest.mark.parametrize(
    ("algorithm", "n", "against", "worst"),
    [(nearest_neighbour, 5, "tsp", F(3, 2)), (lambda c: gb.tsp(c).walk, 6, "lp", F(10, 9))],
)
def test_a_known_worst_ratio_is_neared_and_not_passed(algorithm, n, against, worst):
    records = gb.worst_metrics(algorithm, n, against=against)
    assert next(ratio for _, ratio in records if ratio > worst - F(1, 100)) <= worst


def test_the_clock_stops_a_search_that_finds_nothing_better():
    assert [ratio for _, ratio in gb.worst_metrics(lambda c: [2, 0, 1, 2], 3, seconds=0.05)] == [1]


@pytest.mark.parametrize("answer", [None, 7, [0, 1, 2], [0, 1, 1, 3], [1, 2, 3, 4], {0, 1, 2, 3}, [0.0, 1.0, 2.0, 3.0]])
def test_what_is_no_tour_is_an_error_with_its_input(answer):
    with pytest.raises(gb.InputError, match=r"no tour: .*\ninput: Metric\("):
        next(gb.worst_metrics(lambda c: answer, 4))


@pytest.mark.parametrize("wrong", [{"n": 2}, {"against": "opt"}, {"seconds": -1}])
def test_a_wrong_option_is_refused_at_once(wrong):
    with pytest.raises(gb.InputError, match=f"{next(iter(wrong))} must be"):
        gb.worst_metrics(double_tree, **{"n": 5} | wrong)
