"""OPT, Benoit and Boyd's LP (section 4). Its value is 1/Gap(x).

    minimise  Σ x_ij·c_ij
    with      c_ik + c_jk - c_ij ≥ 0                  for each pair ij and each other node k
              Σ t_ij·c_ij ≥ 1                         for each tour t
              c_ij + u_i + u_j - Σ y_S·δ(S)_ij ≥ 0    for each pair ij, with equality where x_ij > 0
              c, u, y ≥ 0

S runs over the tight sets of x, single nodes included. So the last rows say that x is optimal for c in the subtour LP.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gb.arguments import checked
from gb.gaps.packing import Solution
from gb.gaps.tours import cheap_tours, on_all_pairs, route_line, solution_on_all_pairs, triangle_line
from gb.polytope.cuts import crossing
from gb.polytope.tight_sets import tight_cuts
from gb.polytope.vertex import Vertex
from gb.polytope.weights import pairs, unchecked
from gb.routes.costs import Metric, square
from gb.solver.lp import solve_lp
from gb.solver.simplex import Line, equation


@checked
def opt(x: Vertex) -> Solution:
    """Benoit and Boyd's LP: OPT⁺ over the metrics for which x is optimal (section 4).

    The packing leaves out the multipliers of that demand, so it need not fit x. x may have up to 20 nodes.

    Examples
    --------
    >>> value, costs, _ = gb.opt(gb.three_path())
    >>> value, gb.subtour_lp(costs).value, gb.tsp(costs).cost
    (Fraction(9, 10), Fraction(9, 10), Fraction(1, 1))
    """
    objective = on_all_pairs(x)
    edges = pairs(x.n)
    multipliers, rows = _x_is_optimal(x)

    def violated(z: dict[Any, int], unit: int) -> Iterator[Line]:
        c = square(x.n, [z[e] for e in edges])
        detours = c[:, None, :] + c[None, :, :]
        for i, j in np.argwhere(np.triu(c > detours.min(axis=2))).tolist():
            yield triangle_line(i, j, int(detours[i, j].argmin()))
        yield from map(route_line, cheap_tours(c))

    optimum = solve_lp(objective | dict.fromkeys(multipliers, 0), rows, violated, maximise=False)
    return solution_on_all_pairs(optimum, unchecked(Metric, x.n, {e: optimum.z[e] for e in edges}))


def _x_is_optimal(x: Vertex) -> tuple[list[Any], list[Line]]:
    """The names of y and u, and their rows. The bound x_e <= 1 is the cut around both ends of e."""
    edges = pairs(x.n)
    rows = {("cut", side): crossing(edges, side) for side in tight_cuts(x)}
    rows |= {("degree", v): [-entry for entry in crossing(edges, 1 << v)] for v in range(x.n)}
    lines = []
    for i, e in enumerate(edges):
        entries: dict[Any, int] = {e: 1, **{key: -row[i] for key, row in rows.items() if row[i]}}
        lines += equation(e, 0, entries) if x[e] else [Line(f"{e} at least", 0, entries)]
    return list(rows), lines
