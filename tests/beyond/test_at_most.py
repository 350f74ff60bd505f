"""A user's own inequality."""

from fractions import Fraction as F

import pytest

import gb
from gb import statements

pytestmark = pytest.mark.gb_unreported


@pytest.mark.parametrize(("left", "holds"), [(1, True), ("4/3", True), (F(4, 3) + F(1, 10**30), False)])
def test_at_most(left, holds):
    verdict = statements.at_most(left, F(4, 3))
    assert (bool(verdict), verdict.left, verdict.right) == (holds, F(left), F(4, 3))


@pytest.mark.parametrize(("bound", "meant"), [(4 / 3, "4, 3"), (1.3, "13, 10"), (1e-9, "1, 1000000000"), (0.0, "0, 1")])
def test_a_float_is_refused_with_the_fraction_to_write(bound, meant):
    with pytest.raises(gb.InputError, match=rf"right must be an exact number.*Fraction\({meant}\)"):
        statements.at_most(1, bound)
