import re
import shutil
import subprocess
from itertools import combinations
from pathlib import Path

import matplotlib
import networkx as nx
import numpy as np
import pytest
from helpers import PRISM, budget
from hypothesis import example, given
from matplotlib.figure import Figure

import gb
from gb.pictures.drawing import side_by_side
from gb.pictures.layout import layout
from strategies import successors, vertices

pytestmark = [pytest.mark.slow, pytest.mark.gb_unreported]
X = gb.three_path()


def crossings(x, place):
    def side(a, b, c):
        return np.sign(((place[c] - place[a]) / (place[b] - place[a])).imag.round(9))

    pairs = (pair for pair in combinations(x.edges, 2) if not set(pair[0]) & set(pair[1]))
    return sum(side(*e, f[0]) * side(*e, f[1]) < 0 and side(*f, e[0]) * side(*f, e[1]) < 0 for e, f in pairs)


@budget(0.15)
@given((successors(max_order=7) | vertices(8, 12)).filter(lambda x: nx.is_planar(x.to_networkx())))
@example(gb.tetrahedron(1, 2, 3, 4, 5, 6))
@example(gb.donut(4))
@example(gb.expand(gb.ancestor_of(gb.donut(3)), {(3, 5): 9}))
def test_a_planar_support_has_no_crossing(x):
    place = {v: np.complex128(spot) for v, spot in layout(x).items()}
    assert crossings(x, place) == 0
    assert min(abs(a - b) for a, b in combinations(place.values(), 2)) > 0.01


@pytest.mark.parametrize(("x", "turns"), [(gb.three_path(2, 2, 2), 2), (gb.tetrahedron(), 3), (gb.donut(5), 5)])
def test_a_named_family_is_symmetric_whatever_its_labels(x, turns):
    points = np.array(list(layout(x.relabel([*range(1, x.n), 0])).values()))
    assert np.abs(points[:, None] * np.exp(2j * np.pi / turns) - points).min(axis=1).max() < 1e-9


def test_the_suffix_chooses_the_format_and_the_bytes_repeat(tmp_path):
    for name, start in (("a.svg", b"<?xml"), ("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.tex", b"% It needs")):
        first, second = (gb.draw(X, tmp_path / name) and (tmp_path / name).read_bytes() for _ in range(2))
        assert (first.startswith(start), first) == (True, second)


def test_the_options():
    axes, places = Figure().add_subplot(), nx.circular_layout(X.to_networkx())
    assert gb.draw(X, ax=axes, positions=places, title=False, legend=False, labels=False) is axes.figure
    assert (axes.get_title(), axes.get_legend(), list(axes.texts)) == ("", None, [])
    assert axes.lines[0].get_xydata().tolist() == [places[0].tolist(), places[1].tolist()]
    figure = gb.draw(X, walk=gb.Walk.through([0, 1, 2, 5, 4, 5, 3]), nodes={0, 3}, title="$a")
    assert [text.get_text() for text in figure.legends[0].texts] == [
        "walk",
        "walk, twice",
        "fractional edge",
        "1-edge",
        "marked node",
    ]
    assert len({(line.get_linewidth(), line.get_linestyle()) for line in figure.axes[0].lines}) == 4
    with pytest.raises(gb.InputError, match="a finite place to each of the nodes 0 to 5"):
        gb.draw(X, positions={0: (0, 0)})


def test_the_command_takes_them_too(run):
    Path("x.txt").write_text(PRISM)
    Path("at.csv").write_text("x,y\n0,0\n1,1\n0,2\n6,0\n5,1\n6,2\n")
    options = [
        "--positions",
        "at.csv",
        "--nodes",
        "0,3",
        "--walk",
        "0,1,2,5,4,3",
        "--no-title",
        "--no-legend",
        "--no-labels",
    ]
    assert run("draw", "x.txt", "-o", "x.tex", *options).status == 0
    text = Path("x.tex").read_text()
    assert [
        text.count(word) for word in ("(v4) at (5.00, 1.00)", ", marked]", "[walk once]", "[caption", "[value")
    ] == [1, 2, 6, 0, 0]


@pytest.mark.system
def test_latex_compiles_the_tikz(tmp_path):
    latex = shutil.which("pdflatex") or pytest.skip("LaTeX is not installed")
    walk = gb.cheapest_walk(gb.limit_lp(X).costs).walk
    gb.draw(X, tmp_path / "a.tex", title="50% of $x_1^2 & {#~}\n[é μ] \\input{nothing} <|>", walk=walk, nodes=[0])
    gb.draw(gb.donut(6), tmp_path / "b.tex", title="".join(map(chr, range(32, 600))))
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{tikz}\begin{document}\input{a}\input{b}\end{document}"
    )
    done = subprocess.run(
        [latex, "-halt-on-error", "-no-shell-escape", "paper"],
        cwd=tmp_path,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        errors="replace",
    )
    assert done.returncode == 0, done.stdout


def test_edges_and_costs_are_drawn_whatever_the_users_settings(tmp_path):
    costs = gb.Costs({e: 101 + i for i, e in enumerate(X.edges)})
    with matplotlib.rc_context({"text.usetex": True}):
        for name, options in (("plain", {}), ("edges", {"edges": [(0, 3)]}), ("costs", {"costs": costs})):
            gb.draw(X, tmp_path / f"{name}.svg", **options)
    plain, edges, priced = ((tmp_path / f"{name}.svg").read_text() for name in ("plain", "edges", "costs"))
    assert edges.count("<path") > plain.count("<path")
    written = " ".join(re.findall(r">([^<>]+)</text>", priced))
    assert {str(cost) for cost in range(101, 110)} <= set(re.findall(r"\d+", written))
    with pytest.raises(gb.InputError, match="0, 9"):
        gb.draw(X, edges=[(0, 9)])


def test_metrics_side_by_side_each_have_their_own_walk():
    c = gb.Metric("0 3 5 4 3 5 4 4 5 3")
    panels = [
        (c, "theirs", {"walk": gb.Walk.through([0, 2, 1, 3, 4])}),
        (c, "best", {"walk": gb.Walk.through(range(5))}),
    ]
    picture = side_by_side(panels, "two tours")
    assert [picture.count(f">{words}<") for words in ("theirs", "best", "walk")] == [1, 1, 2]
