"""A user's own inequality, with `at_most` or against a float."""

import copy
import operator
import pickle
from fractions import Fraction as F

import pytest

import gb
from gb import statements
from gb.exact import Ratio

pytestmark = pytest.mark.gb_unreported


@pytest.mark.parametrize(("left", "holds"), [(1, True), ("4/3", True), (F(4, 3) + F(1, 10**30), False)])
def test_at_most(left, holds):
    verdict = statements.at_most(left, F(4, 3))
    assert (bool(verdict), verdict.left, verdict.right) == (holds, F(left), F(4, 3))


@pytest.mark.parametrize(("bound", "meant"), [(4 / 3, "4, 3"), (1.3, "13, 10"), (1e-9, "1, 1000000000"), (0.0, "0, 1")])
def test_a_float_is_refused_with_the_fraction_to_write(bound, meant):
    with pytest.raises(gb.InputError, match=rf"right must be an exact number.*Fraction\({meant}\)"):
        statements.at_most(1, bound)


X = gb.three_path()
RELATIONS = [operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt]
VALUES = {
    "gap": (gb.gap, F(10, 9)),
    "gap_plus": (gb.gap_plus, F(10, 9)),
    "gb_bound": (gb.gb_bound, F(4, 3)),
    "supremum": (gb.supremum, F(4, 3)),
    "a run's GB": (lambda x: gb.gap_bounding(x).bound, F(4, 3)),
    "a run's Gap+": (lambda x: gb.gap_bounding(x).gap_plus, F(10, 9)),
    "a refutation": (lambda x: gb.refute(x, "6/5").ratio, F(11, 9)),
}


@pytest.mark.parametrize(("function", "exact"), VALUES.values(), ids=VALUES)
def test_a_value_compares_with_its_rounding_as_with_the_fraction(function, exact):
    for value in (function(X), pickle.loads(pickle.dumps(function(X))), copy.deepcopy(function(X))):
        for relation in RELATIONS:
            assert relation(value, float(exact)) == relation(float(exact), value) == relation(exact, exact)
            assert relation(value, 1.25) == relation(exact, F(5, 4))
        assert isinstance(value, F)
        assert (repr(value), str(value), hash(value)) == (repr(exact), str(exact), hash(exact))
        assert value == pytest.approx(float(exact) + 1e-9)


@pytest.mark.parametrize("relation", RELATIONS)
@pytest.mark.parametrize("offset", [F(1, 10**30), F(-1, 10**30)])
def test_a_value_that_only_rounds_to_four_thirds_is_not_four_thirds(relation, offset):
    assert relation(Ratio(F(4, 3) + offset), 4 / 3) == relation(offset, 0)


def test_no_supremum_in_a_data_frame_exceeds_the_float():
    pandas = pytest.importorskip("pandas", reason="the dev extra is not installed")
    suprema = pandas.DataFrame(gb.tabulate(gb.supremum, max_order=4))["value"]
    assert ((suprema > 4 / 3).sum(), (suprema == 4 / 3).sum(), suprema.max()) == (0, 2, F(4, 3))
