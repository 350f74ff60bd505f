"""The compiled packing LP and the compiled tours, against the plain code."""

from fractions import Fraction as F

import numpy as np
import pytest
from helpers import budget, tour
from hypothesis import given, strategies as st

import gb
from gb.gaps import compiled
from gb.routes.held_karp import compiled_tours, plain_tours
from gb.routes.two_edge_connected import BridgelessFinder
from strategies import long_successors, points, successors, vertices

pytestmark = pytest.mark.slow
TWO = gb.cheapest_two_edge_connected
VALUES = {
    "gap": gb.gap,
    "gap_plus": gb.gap_plus,
    "supremum": gb.supremum,
    "gb_bound": gb.gb_bound,
    "two_gap_plus": lambda x: gb.gap_plus(x, of=TWO),
    "two_supremum": lambda x: gb.supremum(x, of=TWO),
}


@pytest.mark.parametrize("name", VALUES)
@budget(0.15)
@given(x=successors(max_order=7) | long_successors(max_order=5) | vertices(8, 8))
def test_a_value_does_not_depend_on_the_kernel(name, x):
    with gb.backend("compiled"):
        by_kernel = VALUES[name](x)
    with gb.backend("scip"):
        assert VALUES[name](x) == by_kernel


@budget(0.15)
@given(points(max_nodes=7))
def test_nor_on_a_point_that_is_no_vertex(x):
    with gb.backend("both"):
        assert gb.gap_plus(x, of=TWO) <= gb.gap_plus(x)


def test_the_kernel_confirms_the_catalogue_itself():
    """Or else the tests above would compare the plain code with itself."""
    for x in gb.catalogue.each(5):
        assert compiled.confirmed(x, full=True)
        assert compiled.confirmed(x, BridgelessFinder, by_edges=True)


def test_what_the_kernel_cannot_confirm_goes_to_the_plain_code():
    with gb.backend("compiled"):
        assert (gb.gap_plus(gb.three_path(1, 1, 2000)), gb.gap_plus(tour(5))) == (1 + 1 / (7 + F(2, 2000)), 1)


@budget(0.4)
@given(st.integers(3, 13), st.integers(0, 2**32), st.sampled_from([2, 100, 2**12, 2**26, 2**55]))
def test_the_compiled_tours_are_the_plain_ones(n, seed, size):
    half = np.random.default_rng(seed).integers(0, size, (n, n))
    matrix = (half + half.T) * (1 - np.eye(n, dtype=int))
    assert compiled_tours(matrix) == plain_tours(matrix)
    assert sorted(plain_tours(matrix)[0]) == list(range(n))
