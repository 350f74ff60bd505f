"""The parts that only guess. No claim rests on how they guess, so only what they promise is tested."""

from collections import Counter
from fractions import Fraction as F
from random import Random

import numpy as np
import pytest

import gb
from gb.polytope.steps import start
from gb.routes.local_search import good_even_subgraphs
from gb.routes.tsp import degree_lines
from gb.solver.ilp import solve_ilp

pytestmark = pytest.mark.gb_unreported


@pytest.mark.parametrize("k", [3, 5, 8, 20])
def test_a_start_is_a_vertex_of_its_order_and_repeats_with_its_seed(k):
    x = start(k, Random(k))
    assert (gb.Vertex(str(x)).order, start(k, Random(k))) == (k, x)


@pytest.mark.parametrize("seed", range(3))
def test_guessed_subgraphs_have_even_degrees(seed):
    edges, random = gb.ancestor_of(gb.donut(9)).edges, np.random.default_rng(seed)
    for row in np.concatenate(good_even_subgraphs(edges, random.normal(size=len(edges)), random)):
        degrees = Counter(v for e, inside in zip(edges, row, strict=True) if inside for v in e)
        assert all(degree % 2 == 0 for degree in degrees.values())


def test_a_lazy_row_is_asked_for_only_at_points_that_keep_the_other_rows():
    prism, seen = gb.completion(gb.Costs({e: 1 / F(value) for e, value in gb.three_path(2, 2, 2).items()})), []
    lines = degree_lines(prism)
    solve_ilp(dict(prism.items()), dict.fromkeys(prism.edges, 1), lines, lambda z, _: seen.append(z) or ())
    assert seen
    assert all(line.at(z) >= line.constant for z in seen for line in lines)
