"""Beyond the paper: the lemma behind all moves that do not lower Gap⁺. The proof is in docs/moves.md."""

from collections.abc import Collection
from typing import cast

from gb.gaps.opt_ii import worst_metric
from gb.gaps.values import gap_plus
from gb.polytope.tight_sets import names_after_shrinking, shrink
from gb.polytope.vertex import Vertex
from gb.polytope.weights import pairs, unchecked
from gb.routes.costs import Metric, violated_triangle
from gb.statements.duals import ratio_within
from gb.statements.verdict import Check, Verdict, statement, true, verdict


@statement
def shrinking(x: Vertex, nodes: Collection[int]) -> Verdict:
    """Shrinking a tight set S never raises Gap⁺. The worst metric of x/S, lifted with S at one place, keeps its ratio.

    Beyond the paper: docs/moves.md. The arguments are those of `shrink`.
    The witness has x/S as `shrunk`, and the lifted metric as `costs`.

    Examples
    --------
    >>> gb.statements.shrinking(gb.triangle(gb.three_path(), 0), {0, 6, 7})
    <shrinking holds: Gap⁺(x/S) <= Gap⁺(x): 10/9 <= 9/8>
    """
    shrunk = cast(Vertex, shrink(x, nodes))  # it may be no vertex, but the LPs are defined at any point
    smaller, larger = gap_plus(shrunk), gap_plus(x)
    worst = worst_metric(shrunk)
    name = names_after_shrinking(x.n, nodes)
    lifted = unchecked(Metric, x.n, {(u, v): worst[name[u], name[v]] for u, v in pairs(x.n)})
    on_x = ratio_within(x, lifted, larger, "Gap⁺(x)")
    return verdict(
        Check("Gap⁺(x/S) <= Gap⁺(x)", smaller, "<=", larger),
        true("the lifted costs are metric", violated_triangle(lifted) is None),
        Check("TSP(c)/(c·x) = Gap⁺(x/S) for the lifted c", on_x.witness["ratio"], "==", smaller),
        **on_x.witness,
        shrunk=shrunk,
        costs=lifted,
    )
