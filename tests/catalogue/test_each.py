from itertools import islice

import numpy as np
import pytest
from helpers import denominator

import gb
from gb.catalogue import geng as live
from gb.catalogue import supports
from gb.catalogue.stored import counts, family_count


@pytest.mark.parametrize("k", [3, 4, 5, 6])
def test_each_is_the_stored_list(k):
    assert tuple(gb.catalogue.each(k)) == gb.catalogue.ancestors(k)
    assert list(gb.catalogue.each(k, half_integral=True)) == [x for x in gb.catalogue.each(k) if denominator(x) == 2]


@pytest.mark.long
def test_order_eight_comes_without_geng(monkeypatch):
    monkeypatch.setenv("PATH", "")
    first = list(islice(gb.catalogue.each(8), 1793))
    assert ([x.n for x in first[-2:]], gb.Vertex(first[-1]).order) == ([11, 12], 8)
    halves = [x for x in first if denominator(x) == 2]
    assert list(islice(gb.catalogue.each(8, half_integral=True), len(halves))) == halves != []
    with pytest.raises(gb.InputError, match="apt install nauty"):
        gb.catalogue.each(9)


@pytest.mark.parametrize("k", supports.PARTS)
def test_the_stored_supports_have_the_known_counts(k):
    assert {n: sum(map(len, supports.graphs(n, k))) for n in counts(k)} == {
        n: found for n, (found, _) in counts(k).items()
    }
    assert (family_count(range(3, 8)), family_count([9, 11])) == (20152, None)


@pytest.mark.parametrize(("k", "n", "part"), [(6, 12, 0), (8, 12, 3)])
def test_the_stored_supports_are_gengs(geng, k, n, part):
    if live.identity(supports.PARTS[k]) != supports.source(k):
        pytest.skip("this geng is not the one that made the stored supports")
    ours, theirs = supports.graphs(n, k, part), live.graphs(n, k, part, supports.PARTS[k])
    assert np.array_equal(np.concatenate(list(ours)), np.concatenate(list(theirs)))


@pytest.mark.system
def test_order_eight_has_the_released_digest(run, monkeypatch):
    monkeypatch.setenv("PATH", "")
    (found,) = run("prove", "--k", "8", "--json").records
    assert (found["proved"], found["complete"], found["digest"]) == (701749, True, "a9e7e61c6dc91b02edf3e615028204b1")
