"""What each statement compares and hands back, on one small case. Reports and counterexamples show these words."""

from fractions import Fraction as F

import pytest
from helpers import SAMPLES

import gb
from gb import catalogue, statements

pytestmark = pytest.mark.gb_unreported
X, LONG, EDGE = gb.three_path(), gb.three_path(1, 2, 2), (0, 3)
A3, A4, A5 = map(catalogue.ancestors, (3, 4, 5))


def worst(x):
    """Costs 2 on the triangles and 1 on the paths."""
    return gb.completion(gb.Costs({e: 1 / F(value) for e, value in x.items()}))


ARGUMENTS = {
    **dict.fromkeys(["max_edges", "three_one_paths", "min_edges", "gap_below_gap_plus"], (LONG,)),
    **dict.fromkeys(["bb_keeps_vertex", "families"], (LONG, EDGE)),
    **dict.fromkeys(["gb_bounds_family", "supremum_constant"], (X, LONG)),
    **dict.fromkeys(["supremum_approached", "limit_extension"], (X, dict.fromkeys(X.one_edges, 9))),
    "small_ancestors": (A3, A4, A5),
    "gap_plus_attained": (X, worst(X)),
    "bb_monotone": (X, EDGE, worst(X)),
    "two_passes": (gb.Walk("3 1 1"),),
    "extension": (X, EDGE, 2),
    "constants_commute": (X, {(1, 4): 2}, EDGE),
    "gb_bounds_successors": (X, LONG, worst(LONG)),
    "few_edges": ([(A4[0], F(10, 9)), (gb.three_path(1, 1, 2), F(9, 8))],),
    "splitting": (A4[0], 6, {1, 2}),
    "metric_bound": (LONG, worst(LONG)),
}


def described(name):
    result = getattr(statements, name)(*ARGUMENTS.get(name, (X,)))
    witness = (f"{key} is a {type(value).__name__}" for key, value in result.witness.items())
    return "\n  ".join([name, *map(str, result.checks), *witness])


@pytest.mark.parametrize("name", statements.__all__)
def test_the_checks_and_the_witness(name):
    expected = {part.split()[0]: part.strip() for part in (SAMPLES / "verdicts.txt").read_text("utf-8").split("\n\n")}
    assert described(name) == expected[name]
