"""The families that are conjectured to be the worst for 2-edge-connected multigraphs.

python benchmarks/necklaces.py reports/necklaces.svg
"""

import sys
from cmath import pi, rect

from matplotlib.figure import Figure

import gb
from gb.pictures.painting import render

# Where the nodes of one bead go: how far round the ring, as a share of the bead's arc, and how far out.
BEAD = [(-0.36, 0), (-0.15, 0.3), (-0.15, -0.3), (0.36, 0), (0.15, 0.3), (0.15, -0.3)]


def necklace(t):
    """A ring of t copies of the ancestor of order 3, each opened at its 1-edge 0-3."""
    opened = {e: value for e, value in gb.three_path().items() if e != (0, 3)}
    beads = {(u + 6 * i, v + 6 * i): value for i in range(t) for (u, v), value in opened.items()}
    return gb.Vertex(beads | {(6 * i + 3, 6 * (i + 1) % (6 * t)): 1 for i in range(t)})


if __name__ == "__main__":
    figure = Figure((12, 3.4), layout="constrained")
    for t, axes in enumerate(figure.subplots(1, 4), 1):
        x = necklace(t)
        places = [rect(1 + out, pi / 2 + 2 * pi * (i + along) / t) for i in range(t) for along, out in BEAD]
        positions = [(place.real, place.imag) for place in places] if t > 1 else None
        title = f"order {x.order}: {gb.supremum(x, of=gb.cheapest_two_edge_connected)}"
        gb.draw(x, ax=axes, positions=positions, title=title, legend=False, labels=False)
    with open(sys.argv[1], "wb") as file:
        file.write(render(figure, sys.argv[1].rpartition(".")[2]))
