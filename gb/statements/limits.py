"""Beyond the paper: the limit LP. The proofs are in docs/limit-lp.md."""

from collections.abc import Collection

from gb.gaps.gap_bounding import FOUR_THIRDS
from gb.gaps.limit_lp import guaranteed_ratio, limit_lp, spread, three_edge_cut
from gb.gaps.packing import lazy_packing
from gb.gaps.values import gap_plus, gb_bound, supremum
from gb.polytope.bb_move import Moves, ancestor_of
from gb.polytope.cuts import light_cuts
from gb.polytope.tight_sets import split
from gb.polytope.vertex import Vertex, face_dimension
from gb.statements.bounds import extend_all, same_family
from gb.statements.duals import ratio_within
from gb.statements.structure import must_be_vertex
from gb.statements.verdict import Check, Verdict, statement, true, verdict


@statement
def supremum_between(x: Vertex) -> Verdict:
    """Gap⁺(x) <= the supremum of its family <= GB(x).

    Beyond the paper: docs/limit-lp.md.

    Examples
    --------
    >>> gb.statements.supremum_between(gb.three_path(1, 2, 3))
    <supremum_between holds: Gap⁺ <= supremum: 23/20 <= 4/3>
    """
    limit = supremum(ancestor_of(x))
    return verdict(
        Check("Gap⁺ <= supremum", gap_plus(x), "<=", limit),
        Check("supremum <= GB", limit, "<=", gb_bound(x)),
        packing=lazy_packing(lambda: limit_lp(ancestor_of(x)).packing),
    )


@statement
def supremum_constant(x: Vertex, relative: Vertex) -> Verdict:
    """The limit LP has one value on all members of a family.

    Beyond the paper: docs/limit-lp.md. The two vertices must be of one family.

    Examples
    --------
    >>> gb.statements.supremum_constant(gb.three_path(), gb.three_path(1, 2, 3))
    <supremum_constant holds: supremum(x) = supremum(x'): 4/3 == 4/3>
    """
    same_family(x, relative)
    value, costs, _ = limit_lp(x)
    return verdict(
        Check("supremum(x) = supremum(x')", supremum(x), "==", supremum(relative)),
        # The kernel behind `supremum` relies on this statement. These two LPs keep the lengths of the paths.
        Check("L(x) = L(x')", value, "==", limit_lp(relative).value),
        costs=costs,
    )


@statement
def supremum_approached(x: Vertex, moves: Moves) -> Verdict:
    """The limit LP's costs, spread over long paths, come within the stated error of the supremum.

    Beyond the paper: docs/limit-lp.md. `moves` is as for `expand`.

    Examples
    --------
    >>> gb.statements.supremum_approached(gb.three_path(), 99)
    <supremum_approached holds: TSP(c)/(c·x') >= supremum - error: 199/150 >= 197/150>
    """
    successor, costs = spread(x, limit_lp(x).costs, moves)
    drawn = ratio_within(successor, costs, supremum(x), "supremum")
    reached = Check("TSP(c)/(c·x') >= supremum - error", drawn.witness["ratio"], ">=", guaranteed_ratio(x, moves))
    return verdict(reached, *drawn.checks, **drawn.witness)


@statement
def limit_extension(x: Vertex, moves: Moves) -> Verdict:
    """The limit LP's packing extends to any successor with no rescaling.

    Beyond the paper: docs/limit-lp.md. `moves` is as for `expand`.

    Examples
    --------
    >>> gb.statements.limit_extension(gb.three_path(), {(0, 3): 5})
    <limit_extension holds: value after extending: 3/4 == 3/4>
    """
    value, _, packing = limit_lp(x)
    successor, extended = extend_all(x, packing, moves)
    return verdict(
        Check("value after extending", extended.value, "==", value),
        true("it fits the successor", extended.fits(successor)),
        packing=extended,
    )


@statement
def tight_iff_three_cut(x: Vertex) -> Verdict:
    """Conjecture: the supremum is 4/3 exactly when three 1-edges form a cut.

    Beyond the paper: docs/limit-lp.md.

    Examples
    --------
    >>> gb.statements.tight_iff_three_cut(gb.three_path())
    <tight_iff_three_cut holds: supremum is 4/3 = there is such a cut: 1 == 1>
    """
    must_be_vertex(x)
    cut = three_edge_cut(x)
    limit = supremum(x)
    check = Check("supremum is 4/3 = there is such a cut", int(limit == FOUR_THIRDS), "==", int(cut is not None))
    return verdict(check, cut=cut, supremum=limit)


@statement
def splitting(x: Vertex, node: int, neighbours: Collection[int]) -> Verdict:
    """Splitting a node gives a vertex of the same order, whose supremum is no smaller.

    Beyond the paper: docs/proof.md. The arguments are those of `split`.

    Examples
    --------
    >>> gb.statements.splitting(gb.catalogue.ancestors(4)[0], 6, {1, 2})
    <splitting holds: supremum(x) <= supremum(x'): 6/5 <= 6/5>
    """
    must_be_vertex(x)
    after = split(x, node, neighbours)
    values, unit = after.scaled
    return verdict(
        Check("supremum(x) <= supremum(x')", supremum(x), "<=", supremum(after)),
        Check("cuts of x' below 2", sum(1 for _ in light_cuts(after.edges, values, 2 * unit - 1)), "==", 0),
        Check("face dimension of x'", face_dimension(after), "==", 0),
        Check("order of x' = order of x", after.order, "==", x.order),
        split=after,
    )
