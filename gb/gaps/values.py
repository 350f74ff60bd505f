"""Gap, Gap⁺, the supremum and GB, from the least to the largest.

Each checks its input, chooses the back end and tells the report. Nothing below this module knows of two back ends.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import TypeVar

from gb import kernels, observers
from gb.arguments import checked
from gb.exact import Ratio
from gb.gaps import compiled
from gb.gaps.gap_bounding import least_bounding
from gb.gaps.limit_lp import limit_lp, must_have_supremum, solve_limit_lp
from gb.gaps.opt_ii import AnyWeights, WholeOptimum, opt_ii, positive, solve_dual_opt_ii, whole_optimum
from gb.gaps.oracles import Of, finder_of
from gb.gaps.tight_cut_lp import solve_tight_cut_lp, tight_cut_lp
from gb.polytope.vertex import Vertex
from gb.polytope.weights import Weights
from gb.routes.cheapest_walk import WalkFinder, cheapest_walk

W = TypeVar("W", bound=Weights)


def _backend(x: Weights) -> str:
    """From order 11 on, a solve counts as many calls of a plain script."""
    return kernels.current(work=1 << max(len(x.edges) - x.n - 10, 0))


def _either(x: W, by_scip: Callable[[W], Fraction], by_kernel: Callable[[W], Fraction | None]) -> Fraction:
    """A value from the back end in force. A kernel gives None where it does not reach, and SCIP then takes over."""
    backend = _backend(x)
    found = None if backend == "scip" else by_kernel(x)
    if found is not None and backend == "compiled":
        return found
    return kernels.agreed(x, by_scip(x), found)


@checked
def gap(x: Vertex) -> Fraction:
    """Gap(x): the largest TSP(c)/SEP(c) over the metrics for which x is optimal (section 1).

    x may have any number of nodes, and order 16 at most. Up to 20 nodes, `opt(x)` has such a metric.

    Examples
    --------
    >>> gb.gap(gb.three_path()), gb.gap(gb.three_path(100, 100, 100))
    (Fraction(10, 9), Fraction(203, 153))
    """
    if not x.order:
        return Ratio(1)  # an optimal tour leaves no gap
    WalkFinder.check_order(x.order)
    value = _either(x, lambda x: solve_tight_cut_lp(x).value, compiled.tight_cut_value)
    return observers.ratio(x, value, tight_cut_lp)


@checked
def gap_plus(x: AnyWeights, *, of: Of = cheapest_walk) -> Fraction:
    """Definition 6: Gap⁺(x) is the largest TSP(c)/(c·x) over all metrics. `opt_ii` has both witnesses.

    Parameters
    ----------
    x
        A point of the polytope, or a mapping from the edges of any connected graph to positive exact numbers. It may
        have any number of nodes. For walks, its order may be 16 at most.
    of
        The structure whose cheapest cost takes the place of the TSP. It is a function that takes `Costs` in whole
        numbers on the support, and returns a cheapest one: as `cheapest_walk` does, or as a mapping from edges to
        whole numbers. See docs/recipes.md.

    Examples
    --------
    >>> gb.gap_plus(gb.three_path())
    Fraction(10, 9)
    >>> import networkx as nx
    >>> gb.gap_plus(gb.three_path(), of=lambda c: dict.fromkeys(nx.minimum_spanning_tree(c.to_networkx()).edges, 1))
    Fraction(5, 6)
    """
    weights = positive(x)
    if finder_of(of):
        value = _either(weights, lambda x: solve_dual_opt_ii(x, of).value, lambda x: compiled.packing_value(x, of))
    else:  # no kernel knows a user's own structure
        value = solve_dual_opt_ii(weights, of).value
    return observers.ratio(weights, value, partial(opt_ii, of=of))


@checked
def supremum(x: Vertex, *, of: Of = cheapest_walk) -> Fraction:
    """The supremum of Gap⁺ over the family of x (docs/limit-lp.md).

    x may have any number of nodes, and order 16 at most. With `of=cheapest_two_edge_connected` it is the same for
    those multigraphs, through order 12. Other structures are refused. `limit_lp` has both witnesses.

    Examples
    --------
    >>> gb.supremum(gb.three_path())
    Fraction(4, 3)
    >>> gb.supremum(gb.three_path(), of=gb.cheapest_two_edge_connected)
    Fraction(7, 6)
    """
    must_have_supremum("supremum", of)
    value = _either(x, lambda x: solve_limit_lp(x, of).value, lambda x: compiled.packing_value(x, of, full=True))
    return observers.ratio(x, value, partial(limit_lp, of=of), is_attained=False)


@checked
def gb_bound(x: Vertex) -> Fraction:
    """Theorem 4 and Lemma 5: GB(x) = max(1, C*)·Gap⁺(x) bounds Gap⁺ on the whole family of x.

    x may have any number of nodes, and order 16 at most. C* depends on which optimal packing a solver returns, and gb
    takes one with the least C*. So another program may rightly give another GB, from this value up to 2.

    Examples
    --------
    >>> x = gb.catalogue.ancestors(4)[0]
    >>> gb.gap_plus(x), gb.supremum(x), gb.gb_bound(x)
    (Fraction(10, 9), Fraction(6, 5), Fraction(4, 3))
    """
    return Ratio(_either(x, lambda x: least_bounding(x).bound, compiled.gb_bound))


def witnessed_opt_ii(x: Vertex) -> WholeOptimum:
    """OPT^II with both witnesses, from the back end in force."""
    backend = _backend(x)
    found = None if backend == "scip" else compiled.whole_optimum(x)
    if found and backend == "both":
        kernels.agreed(x, solve_dual_opt_ii(x).value, found.value)
    return found or whole_optimum(x)
