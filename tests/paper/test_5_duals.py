"""Section 5.1 and appendix A.1: the dual LPs."""

from helpers import budget
from hypothesis import example, given

from gb import statements
from gb.polytope.named import figure_1
from strategies import successors


@budget(0.5)
@given(successors(max_nodes=12, max_moves=3))
@example(figure_1())
def test_duals_agree(x):
    assert statements.duals_agree(x)


@budget(0.5)
@given(successors(max_nodes=10))
def test_walks_to_tours(x):
    assert statements.walks_to_tours(x)


@budget(0.5)
@given(successors(max_nodes=10))
def test_tours_to_support(x):
    assert statements.tours_to_support(x)
