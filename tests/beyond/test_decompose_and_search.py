"""Decompositions and searches, and the commands at orders past 16."""

import json
from fractions import Fraction as F
from itertools import islice, pairwise
from math import inf
from pathlib import Path

import pytest
from helpers import SAMPLES, budget, denominator, dominated, tight, tour
from hypothesis import given

import gb
from strategies import successors, vertices

pytestmark = pytest.mark.gb_unreported
HIGH = gb.ancestor_of(gb.donut(9))


@budget(0.15)
@given(vertices(10, 25))
def test_a_decomposition_within_four_thirds(x):
    assert dominated(gb.decompose(x), x, F(4, 3))


@budget(0.3)
@given(successors(max_order=7))
def test_through_order_16_it_reaches_the_supremum_and_no_further(x):
    limit = gb.supremum(x)
    assert dominated(gb.decompose(x, limit), x, limit)
    with pytest.raises(gb.InputError, match=f"supremum is {limit}") as error:
        gb.decompose(x, limit - F(1, 10**30))
    assert not isinstance(error.value, gb.LimitError)


def test_a_tour_and_impossible_options():
    assert dominated(gb.decompose(tour(5), 1), tour(5), 1)
    assert dominated(gb.decompose(tour(5), 1, seconds=0), tour(5), 1)
    for name, value in (("bound", 0), ("seconds", -1)):
        with pytest.raises(gb.InputError, match=name):
            gb.decompose(HIGH, **{name: value})


def test_above_order_16_it_never_says_that_there_is_none():
    with pytest.raises(gb.LimitError, match=r"best bound.* \d"):
        gb.decompose(HIGH, 1, seconds=0.2)


def test_without_time_nothing_is_proved_above_order_16():
    with pytest.raises(gb.LimitError, match=r"time limit"):
        gb.decompose(HIGH, seconds=0)


@pytest.mark.long
def test_the_commands_at_a_high_order(run):
    gb.write_vertices("x.txt", [HIGH, tight(), gb.three_path()])
    found = run("gap", "x.txt", "--json").records
    assert [(r["gap_plus"], r["supremum"], r["bound"]) for r in found] == [
        (None, None, "4/3"),
        (None, "4/3", "4/3"),
        ("10/9", "4/3", "4/3"),
    ]
    result = run("prove", "--from", "x.txt", "--certificates", "c", "--json")
    assert (result.status, [r["proved"] for r in result.records]) == (0, [1, 2])
    assert json.loads(Path("c").read_text().partition("\n")[0])["version"] == 2
    assert [run("check", path, "--json").records[0]["checked"] for path in ("c", SAMPLES / "certificate-v2.jsonl")] == [
        3,
        1,
    ]
    Path("c").write_text(Path("c").read_text().replace('"version": 2', '"version": 1'))
    assert run("check", "c").status == run("prove", "--from", "x.txt", "--method", "gb").status == 2


def test_a_search_improves_and_repeats_itself():
    one, other, third = (
        list(islice(gb.search(denominator, max_order=9, seconds=inf, seed=seed), 3)) for seed in (1, 1, 2)
    )
    assert one == other != third
    assert all(a < b for (_, a), (_, b) in pairwise(one))
    assert all(gb.Vertex(x).order <= 9 and denominator(x) == value for x, value in one)


def test_a_search_ends_in_time_and_takes_no_float():
    assert list(gb.search(lambda x: None, max_order=3, seconds=0.05)) == []
    with pytest.raises(gb.InputError, match=r"score.*float"):
        next(gb.search(lambda x: 0.5, max_order=5, seconds=1))
    for order, seconds, kind in ((2, 1, gb.InputError), (101, 1, gb.LimitError), (100, -1, gb.InputError)):
        with pytest.raises(gb.InputError, match="max_order" if seconds > 0 else "seconds") as error:
            gb.search(denominator, max_order=order, seconds=seconds)
        assert error.type is kind


def below_four_thirds(x):
    return limit if (limit := gb.supremum(x)) < F(4, 3) else None


@pytest.mark.slow
@pytest.mark.parametrize("score", [below_four_thirds, denominator, lambda x: -gb.gap_plus(x)])
def test_a_search_finds_the_optimum_that_a_sweep_gives(score):
    best = max(filter(None, (score(x) for k in (3, 4, 5, 6) for x in gb.catalogue.each(k))))
    assert best in (value for _, value in gb.search(score, max_order=6, seconds=300))
