"""Section 5.1 and appendix A.1: the dual LPs."""

from fractions import Fraction
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from helpers import budget, tour
from hypothesis import example, given

import gb
from gb import statements
from gb.polytope.named import figure_1
from strategies import successors


@budget(0.1)
@given(successors(max_order=7, max_nodes=12, max_moves=3))
@example(figure_1())
def test_duals_agree(x):
    assert statements.duals_agree(x)


@budget(0.03)
@given(
    successors(max_order=4, max_moves=0).flatmap(lambda x: successors(x, min_moves=14 - x.n, max_nodes=15, max_moves=9))
)
def test_the_duals_agree_on_many_nodes(x):
    assert statements.duals_agree(x)


@budget(1)
@given(successors(max_order=7, max_nodes=20))
@example(gb.three_path(5, 6, 6))
def test_duals_certified(x):
    assert statements.duals_certified(x)


@pytest.mark.long
def test_opt_plus_at_its_limit_of_twenty_nodes():
    """Benoit and Boyd's formula gives 61/76."""
    assert gb.opt_plus(gb.three_path(5, 6, 6)).value == Fraction(61, 76)


@budget(0.5)
@given(successors(max_nodes=10))
def test_walks_to_tours(x):
    assert statements.walks_to_tours(x)


@budget(0.5)
@given(successors(max_nodes=10))
def test_tours_to_support(x):
    assert statements.tours_to_support(x)


@cache
def every_walk(n):
    """Each walk on K_n with at most two passes over an edge: all degrees are even, and each cut is crossed."""
    edges = list(combinations(range(n), 2))
    passes = np.zeros((1, 0), np.int8)
    for i, (u, v) in enumerate(edges):
        passes = np.vstack([np.insert(passes, i, count, axis=1) for count in range(3)])
        if v == n - 1:  # all edges at u are chosen
            passes = passes[passes[:, [u in e for e in edges[: i + 1]]].sum(axis=1) % 2 == 0]
    for side in range(1, 2 ** (n - 1)):
        passes = passes[passes[:, [(side >> u ^ side >> v) & 1 == 1 for u, v in edges]].any(axis=1)]
    return passes


@pytest.mark.slow
@pytest.mark.parametrize("x", [*map(tour, range(3, 7)), gb.three_path()], ids=lambda x: f"{x.n}-{x.order}")
def test_dual_opt_i_against_a_plain_list_of_all_walks(x):
    """`dual_opt_i` makes its walks from tours, which presumes Lemma 6. Here both its witnesses meet all walks."""
    value, costs, packing = gb.dual_opt_i(x)
    listed, (prices, unit) = every_walk(x.n), costs.scaled
    assert (gb.violated_triangle(costs), Fraction(int((listed @ prices).min()), unit)) == (None, 1)
    assert all((listed == [walk[e] for e in costs.edges]).all(axis=1).any() for walk, _ in packing.walks)
    assert packing.fits(x)
    assert costs.dot(x) == value == packing.value


def test_opt_ii_on_a_long_path_is_benoit_and_boyds_formula():
    assert 1 / gb.opt_ii(gb.three_path(1, 2, 40)).value == 1 + 1 / (3 + 2 * (1 + Fraction(1, 2) + Fraction(1, 40)))
