"""The values behind `gb plot`, and their file."""

import json
import re
from fractions import Fraction as F

import pytest
from helpers import SAMPLES
from places import constant, planted, replaced_by

import gb
from gb.parallel.workers import Workers
from gb.proof import survey

pytestmark = pytest.mark.gb_unreported
PANEL = {"size": 7, "measure": "Gap", "exceptions": 0, "values": [[10, "9/8", 1], [11, "10/9", 1]]}


def test_a_panel_is_saved_and_loaded(tmp_path):
    assert survey.tally("edges", 7, survey.population("edges", 7), Workers()) == PANEL
    panels = {7: PANEL, 6: PANEL | {"size": 6, "measure": "Gap+", "exceptions": 2}}
    survey.save(path := tmp_path / "p.json", "edges", panels)
    assert json.loads(path.read_text()) == {"format": "gb-edges", "version": 1, "panels": [panels[6], panels[7]]}
    assert survey.load(path, "edges") == panels


@pytest.mark.parametrize(("rival", "exceptions"), [(F(9, 8), 0), (F(8, 7), 2)])
def test_rivals_above_the_best_true_gap_of_order_3_are_exceptions(rival, exceptions):
    """The measure stands in for Gap⁺, so it may exceed the Gap of 9/8 at order 3 too."""
    best, worse, other = gb.three_path(1, 1, 2), gb.three_path(), gb.catalogue.ancestors(4)[0]
    with planted("the measures of a plot", replaced_by({"Gap": {best: F(2), worse: F(1), other: rival}.get})):
        assert survey.tally("edges", 7, [other, best, worse, other], Workers())["exceptions"] == exceptions


@planted("the cut of three 1-edges", constant([]))
def test_families_against_the_three_cut_conjecture_are_exceptions():
    assert survey.tally("spectrum", 4, survey.population("spectrum", 4), Workers())["exceptions"] == 4


def test_other_measures_have_no_exceptions_of_their_own():
    assert survey._measure([x := gb.three_path()], "Gap+") == [(x, F(10, 9), True)]


def test_the_ends_of_the_sizes():
    assert len(list(survey.population("edges", 6))) == 1
    with pytest.raises(gb.InputError, match=r"5 nodes"):
        survey.population("edges", 5)
    measures = [survey.tally("edges", n, survey.population("edges", 7), Workers()) for n in (11, 12)]
    assert [panel["measure"] for panel in measures] == ["Gap", "Gap+"]


@pytest.mark.parametrize(
    ("old", "new", "figure", "line", "cause"),
    [
        ("", "", "spectrum", 1, "its format is 'gb-edges', version 1"),
        ('"version": 1', '"version": 2', "edges", 1, "its format is 'gb-edges', version 2"),
        ('"Gap"', '"gap"', "edges", 1, "gap"),
        ('"size":', '"size"', "edges", 2, "Expecting ':'"),
    ],
)
def test_other_data_is_refused(tmp_path, old, new, figure, line, cause):
    (path := tmp_path / "p.json").write_text((SAMPLES / "edges-v1.json").read_text().replace(old, new))
    message = f"^{re.escape(str(path))}, line {line}: .*{cause}"
    with pytest.raises(gb.InputError, match=message):
        survey.load(path, figure)
