"""How long a false claim takes to be found, shrunk and explained, with Hypothesis's default phases:

python benchmarks/shrinking.py

Each figure is the mean of some seeds, in processor seconds. The script also runs on earlier releases.
"""

import json
from contextlib import suppress
from fractions import Fraction

from hypothesis import HealthCheck, given, seed, settings, strategies as st
from timing import timed

import gb
from strategies import hard_metrics, successors, vertices


def eight_sevenths(x, data):
    assert gb.statements.metric_bound(x, data.draw(hard_metrics(x)), Fraction(8, 7))


def low_order(x, data):
    assert x.order < 10


def measure(claim, strategy, seeds):
    sizes = {}  # by seed: the last call has the shrunk case
    options = settings(database=None, deadline=None, suppress_health_check=list(HealthCheck))

    def refute(number):
        @seed(number)
        @options
        @given(strategy, st.data())
        def test(x, data):
            sizes[number] = x.n
            claim(x, data)

        with gb.backend("scip"), suppress(AssertionError):
            test()

    seconds, _ = timed(lambda: list(map(refute, range(seeds))))
    return {"seconds": round(seconds / seeds, 2), "nodes": list(sizes.values())}


if __name__ == "__main__":
    print(json.dumps({"8/7": measure(eight_sevenths, successors(), seeds=6)}), flush=True)
    print(json.dumps({"high orders": measure(low_order, vertices(min_order=10, max_order=25), seeds=2)}))
