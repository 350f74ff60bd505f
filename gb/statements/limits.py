"""Beyond the paper: the limit LP. The proofs are in docs/limit-lp.md."""

from collections.abc import Mapping

from gb.gaps.gap_bounding import FOUR_THIRDS, gb_bound
from gb.gaps.limit_lp import guaranteed_ratio, limit_lp, spread, supremum, three_edge_cut
from gb.gaps.opt_ii import gap_plus
from gb.polytope.bb_move import ancestor_of
from gb.polytope.vertex import Vertex
from gb.polytope.weights import Edge
from gb.statements.bounds import extend_all, same_family
from gb.statements.duals import ratio_within
from gb.statements.verdict import Check, Verdict, statement, true, verdict


@statement
def supremum_between(x: Vertex) -> Verdict:
    """Gap⁺(x) <= the supremum of its family <= GB(x)."""
    limit = supremum(ancestor_of(x))
    return verdict(
        Check("Gap⁺ <= supremum", gap_plus(x), "<=", limit),
        Check("supremum <= GB", limit, "<=", gb_bound(x)),
        packing=limit_lp(ancestor_of(x)).packing,
    )


@statement
def supremum_constant(x: Vertex, relative: Vertex) -> Verdict:
    """The limit LP has one value on all members of a family."""
    same_family(x, relative)
    return verdict(Check("supremum(x) = supremum(x')", supremum(x), "==", supremum(relative)), costs=limit_lp(x).costs)


@statement
def supremum_approached(x: Vertex, moves: Mapping[Edge, int]) -> Verdict:
    """The limit LP's costs, spread over long paths, come within the stated error of the supremum."""
    successor, costs = spread(x, limit_lp(x).costs, moves)
    drawn = ratio_within(successor, costs, supremum(x), "supremum")
    reached = Check("TSP(c)/(c·x') >= supremum - error", drawn.witness["ratio"], ">=", guaranteed_ratio(x, moves))
    return verdict(reached, *drawn.checks, **drawn.witness)


@statement
def limit_extension(x: Vertex, moves: Mapping[Edge, int]) -> Verdict:
    """The limit LP's packing extends to any successor with no rescaling."""
    value, _, packing = limit_lp(x)
    successor, extended = extend_all(x, packing, moves)
    return verdict(
        Check("value after extending", extended.value, "==", value),
        true("it fits the successor", extended.fits(successor)),
        packing=extended,
    )


@statement
def tight_iff_three_cut(x: Vertex) -> Verdict:
    """Conjecture: the supremum is 4/3 exactly when three 1-edges form a cut."""
    cut = three_edge_cut(x)
    check = Check("supremum is 4/3 = there is such a cut", int(supremum(x) == FOUR_THIRDS), "==", int(cut is not None))
    return verdict(check, cut=cut, supremum=supremum(x))
