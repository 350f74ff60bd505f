"""`costs` and `metrics` are valid at any size, shrink to zeros, and are printed as the values that they are."""

from random import Random

import pytest
from helpers import budget
from hypothesis import HealthCheck, Phase, find, given, settings, strategies as st

import gb
from strategies import costs, metrics

pytestmark = pytest.mark.gb_unreported


@budget(1)
@given(st.data(), st.integers(3, 22), st.sampled_from([0, 1, 20, 10**6, 10**40]))
def test_the_constructors_accept_what_is_drawn(data, n, max_cost):
    c, metric = data.draw(costs(n, max_cost=max_cost)), data.draw(metrics(n, max_cost=max_cost))
    assert (gb.Costs(str(c)), gb.Metric(str(metric))) == (c, metric)
    assert (c.n, metric.n, max(c.values()) <= max_cost) == (n, n, True)


@pytest.mark.parametrize(
    "strategy", [costs(128), costs(30, max_cost=10**400), costs(gb.three_path(3000, 3000, 3000)), metrics(128)]
)
def test_large_sizes_fit_a_test_case(strategy):
    seen = set()

    @settings(max_examples=15, database=None, derandomize=True, suppress_health_check=[HealthCheck.too_slow])
    @given(strategy)
    def test(c):
        seen.add(c)

    test()
    assert len(seen) >= 3


@pytest.mark.parametrize("strategy", [costs(gb.tetrahedron()), costs(25), metrics(7)])
def test_a_late_failure_shrinks_to_zeros(strategy):
    calls = []

    def fails_from_the_thirtieth_call_on(c):
        calls.append(c)
        return len(calls) >= 30

    options = settings(max_examples=100, database=None, phases=[Phase.generate, Phase.shrink])
    smallest = find(strategy, fails_from_the_thirtieth_call_on, settings=options, random=Random(0))
    assert set(smallest.values()) == {0}


def test_a_draw_is_printed_as_its_value():
    @settings(database=None, phases=[Phase.generate])
    @given(st.data())
    def test(data):
        assert not data.draw(costs(3))

    with pytest.raises(AssertionError) as raised:
        test()
    assert "Draw 1: Costs('0 0 0')" in raised.value.__notes__
