"""The parts that only guess. No claim rests on them, so the other tests do not see when they change."""

import zlib
from fractions import Fraction as F
from itertools import count, islice
from math import inf
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import denominator, tour
from hypothesis import given, settings
from hypothesis import strategies as st

import gb
from gb.gaps import compiled, decomposition
from gb.gaps.search import _visits
from gb.polytope.isomorphism import invariant
from gb.polytope.steps import start
from gb.routes.cheap_walks import good_even_subgraphs
from gb.routes.subtour_lp import degree_lines
from gb.solver.scip import solve_ilp

pytestmark = pytest.mark.gb_unreported
LOW, HIGH = (gb.ancestor_of(gb.donut(q)) for q in (8, 9))  # of the orders 16 and 18


def checksum(values):
    return zlib.crc32(" ".join(map(str, values)).encode())


def test_a_seed_gives_the_same_start():
    """The checksums here are recorded, not derived. While they hold, seeds in the docs and in users' tests do."""
    assert checksum(start(k, Random(seed)) for k in (3, 5, 8, 14, 20) for seed in range(8)) == 2102152881


@pytest.mark.parametrize(("order", "expected"), [(4, 3412304845), (9, 846716926)])
def test_a_seed_gives_the_same_walk(order, expected):
    visits = list(islice(_visits(denominator, order, Random(1)), 360))
    assert checksum(each and each.x for each in visits) == expected


def test_the_default_seed_is_0():
    assert next(gb.search(denominator, max_order=9, seconds=inf))[0] == start(9, Random(0))


def test_the_invariant_tells_the_families_of_order_6_apart():
    assert len(set(map(invariant, gb.catalogue.ancestors(6)))) == 716


def test_the_invariant_sees_denominators_of_any_size():
    one, other = tour(6), gb.Vertex("0-2:1 2-4:1 4-1:1 1-3:1 3-5:1 5-0:1")
    mixed = [
        gb.Point({e: one[e] * (1 - F(1, q)) + other[e] * F(1, q) for e in {*one.edges, *other.edges}})
        for q in (5, 7, 3**50)
    ]
    assert len(set(map(invariant, mixed))) == 3
    assert invariant(gb.catalogue.ancestors(5)[0]) == 3112696450  # recorded


def test_each_spanning_tree_is_drawn_afresh_even_without_noise_on_the_prices():
    ends, random = decomposition.WalkFinder(HIGH).ends, np.random.default_rng(0)
    quiet = SimpleNamespace(normal=lambda mean, spread, size: np.zeros(size), exponential=random.exponential)
    first, second = np.split(good_even_subgraphs(ends, np.ones(len(ends)), quiet)[1], 2)
    assert (first != second).any()


def test_guesses_repeat_and_follow_a_running_mean_of_the_costs():
    pricing = decomposition._Pricing(HIGH, 60)
    assert pricing.centre == pytest.approx([1 / float(54 * value) for value in pricing.values])
    guesses = [pricing.guessed(), pricing.guessed(2)]
    assert [len(lines) for lines in guesses] == [decomposition.BATCH] * 2
    before, z = pricing.centre.copy(), {i: i % 7 for i in range(54)}
    assert pricing(z, 1000)
    assert pricing.centre == pytest.approx(0.7 * before + 0.3 * np.array(list(z.values())) / 1000)
    assert decomposition._Pricing(HIGH, 60).guessed() == guesses[0]


@pytest.mark.parametrize(
    ("x", "climbs", "by_ilp"), [(LOW, [0, 0, 0, 1, 1], 0), (HIGH, [0, 0, 0, 1, 1, 1, 2, 2, 2] + [3] * 11, 1)]
)
def test_when_guesses_fail_it_climbs_more_and_then_prices_exactly(monkeypatch, x, climbs, by_ilp):
    pricing, asked, solved, ilp = decomposition._Pricing(x, 60), [], [], decomposition.walk_ilp
    monkeypatch.setattr(pricing, "guessed", lambda climbs: asked.append(climbs) or [])
    monkeypatch.setattr(decomposition, "walk_ilp", lambda *a, **k: solved.append((*a, k)) or ilp(*a, **k))
    z = {i: int(value < 1) for i, value in enumerate(pricing.values)}
    cheapest = pricing(z, 1000)[0]
    assert (asked, len(solved)) == (climbs, by_ilp)
    assert pricing.centre == pytest.approx(np.array(list(z.values())) / 1000)
    assert cheapest.at(z) == x.order
    assert all(max(costs.values()) == 10**6 and 0 < options["seconds"] <= 60 for costs, options in solved)


def test_the_ilp_is_not_started_at_the_deadline(monkeypatch):
    monkeypatch.setattr(decomposition, "time", SimpleNamespace(monotonic=lambda: 0))
    monkeypatch.setattr(decomposition, "walk_ilp", None)
    assert list(decomposition._Pricing(HIGH, 0)._by_ilp([1] * 54)) == []


def test_a_lazy_row_is_asked_for_only_at_points_that_keep_the_other_rows():
    random, seen = Random(0), []
    costs = gb.Costs([random.randrange(1, 100) for _ in range(28)])
    prism = gb.completion(gb.Costs({e: 1 / F(value) for e, value in gb.three_path(2, 2, 2).items()}))
    for each in (costs, prism):
        lines = degree_lines(each)
        solve_ilp(
            dict(each.items()),
            dict.fromkeys(each.edges, 1),
            lines,
            lambda z, _, lines=lines: seen.append((z, lines)) or (),
        )
    assert seen
    assert all(line.at(z) >= line.constant for z, lines in seen for line in lines)


def test_the_first_calls_are_plain_and_later_ones_compiled(monkeypatch):
    monkeypatch.setattr(compiled, "_calls", count(compiled.PLAIN_CALLS - 2))
    monkeypatch.setattr(compiled, "compiled_value", lambda x, use_all: F(7) if use_all else None)
    values = [compiled.lp_value(gb.three_path(), use_all) for use_all in (False, True, True, False)]
    assert values == [F(9, 10), F(3, 4), 7, F(9, 10)]


@pytest.mark.parametrize(("deadline", "waits"), [(None, True), (10**6, False)])
def test_the_kernel_is_not_loaded_under_a_deadline(deadline, waits):
    @settings(deadline=deadline)
    @given(st.none())
    def inside(_):
        assert compiled._may_wait() is waits

    inside()
    assert compiled._may_wait()
