"""Section 5.1 and appendix A.1: the dual LPs."""

from fractions import Fraction

import pytest
from helpers import budget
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
