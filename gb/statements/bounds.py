"""Sections 5.2, 6 and 7 and appendix A.2: the Gap-Bounding algorithm and what it proves."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache

from gb.errors import InputError
from gb.exact import Number
from gb.gaps.gap_bounding import FOUR_THIRDS, gap_bounding, refine
from gb.gaps.limit_lp import limit_lp
from gb.gaps.opt_ii import dual_opt_ii
from gb.gaps.packing import Packing, extend
from gb.gaps.tight_cut_lp import tight_cut_lp
from gb.gaps.values import gap, gap_plus, gb_bound, supremum
from gb.polytope.bb_move import ancestor_of, expand, new_paths
from gb.polytope.isomorphism import isomorphic
from gb.polytope.vertex import Vertex
from gb.polytope.weights import Edge, edge
from gb.routes.costs import Costs
from gb.routes.walks import walk_fault
from gb.statements.duals import attains, ratio_within
from gb.statements.verdict import Check, Verdict, statement, true, verdict


def extend_all(x: Vertex, packing: Packing, moves: Mapping[Edge, int]) -> tuple[Vertex, Packing]:
    """Expand the 1-edges one after another, and carry the packing along."""
    for e, count in moves.items():
        x, packing = expand(x, {e: count}), extend(x, packing, e, count)
    return x, packing


def same_family(x: Vertex, other: Vertex) -> None:
    if not isomorphic(ancestor_of(x), ancestor_of(other)):
        raise InputError("the two vertices have different ancestors")


@statement
def extension(x: Vertex, one_edge: Edge, moves: int) -> Verdict:
    """Appendix A.2: Extending μ keeps its value and the other loads, and loads the new path by at most C(x, e).

    x may have any number of nodes, and order 16 at most.

    Examples
    --------
    >>> gb.statements.extension(gb.three_path(), (0, 3), 4)
    <extension holds: load on the path <= C(x, e): 29/25 <= 6/5>
    """
    before = gap_bounding(x).packing
    after = extend(x, before, one_edge, moves)
    ((old, path),) = new_paths(x, {one_edge: moves}).items()
    was, now = before.loads(), after.loads()
    return verdict(
        Check("load on the path <= C(x, e)", max(now[e] for e in path), "<=", before.constant(old)),
        Check("value after extending", after.value, "==", before.value),
        Check("other edges whose load changed", sum(now[e] != was[e] for e in x.edges if e != old), "==", 0),
        true("it has only walks", not any(walk_fault(x.n + moves, dict(w.items())) for w, _ in after.walks)),
        packing=after,
    )


@statement
def constants_commute(x: Vertex, earlier: Mapping[Edge, int], one_edge: Edge) -> Verdict:
    """Appendix A.2: C(x, e) does not depend on which other 1-edges were expanded before.

    x may have any number of nodes, and order 16 at most.
    `earlier` has the moves on other 1-edges.

    Examples
    --------
    >>> gb.statements.constants_commute(gb.three_path(), {(1, 4): 2}, (0, 3))
    <constants_commute holds: C after = C before: 6/5 == 6/5>
    """
    if x[one_edge] != 1 or any(edge(*e) == edge(*one_edge) for e in earlier):
        raise InputError(f"{one_edge} must be a 1-edge that is not expanded")
    before = gap_bounding(x).packing
    _, after = extend_all(x, before, earlier)
    return verdict(
        Check("C after = C before", after.constant(one_edge), "==", before.constant(one_edge)), packing=after
    )


def _carried(x: Vertex, packing: Packing, name: str) -> Check:
    are_walks = not any(walk_fault(x.n, dict(walk.items())) for walk, _ in packing.walks)
    return true(f"{name} has only walks, and fits", are_walks and packing.fits(x))


def _witness_of_gb(x: Vertex) -> list[Check]:
    """GB is seldom tight, so no metric pins it. Its μ does, with each C(x, e) counted afresh from the walks."""
    mu = gap_bounding(x).packing
    largest = max([Fraction(1), *map(mu.constant, x.one_edges)])
    return [
        _carried(x, mu, "the μ of GB"),
        Check("value of μ = 1/Gap⁺(x)", mu.value, "==", 1 / gap_plus(x)),
        Check("GB(x) = max(1, C*)/value of μ", gb_bound(x), "==", largest / mu.value),
    ]


def _witness_of_supremum(x: Vertex) -> list[Check]:
    mu = limit_lp(x).packing
    return [
        _carried(x, mu, "the limit LP's μ"),
        true("each of its walks uses every 1-edge", all(walk[e] for walk, _ in mu.walks for e in x.one_edges)),
        Check("supremum = 1/value of that μ", supremum(x), "==", 1 / mu.value),
    ]


@statement
def gb_algorithm(x: Vertex) -> Verdict:
    """Algorithm 1: GB(x) = max(1, C*)·Gap⁺(x), where C* is the largest C(x, e) of an optimal μ.

    x may have any number of nodes, and order 16 at most.

    Erratum: The printed algorithm returns C*·Gap⁺(x), which is below Gap(x) for two ancestors of order 6, where
    C* < 1. gb tests max(1, C*)·Gap⁺(x).

    Examples
    --------
    >>> gb.statements.gb_algorithm(gb.three_path())
    <gb_algorithm holds: GB(x) = max(1, C*)/value of μ: 4/3 == 4/3>
    """
    return verdict(*reversed(_witness_of_gb(x)))


@statement
def gb_bounds_successors(x: Vertex, successor: Vertex, costs: Costs) -> Verdict:
    """Theorem 4: Gap(x') <= Gap⁺(x') <= supremum <= GB(x) for each successor x' of x.

    x may have any number of nodes, and order 16 at most.
    Costs on a graph stand for its shortest-path metric. Each of the four values must also agree with its witness.

    Erratum: With the printed GB = C*·Gap⁺, the theorem fails for two ancestors of order 6, where C* < 1. gb tests it
    with GB = max(1, C*)·Gap⁺.

    Examples
    --------
    >>> gb.statements.gb_bounds_successors(gb.three_path(), gb.three_path(1, 2, 3), gb.Metric([1] * 36))
    <gb_bounds_successors holds: Gap⁺(x') <= GB(x): 23/20 <= 4/3>
    """
    same_family(x, successor)
    least, worst, limit, bound = gap(successor), gap_plus(successor), supremum(x), gb_bound(x)
    drawn = ratio_within(successor, costs, bound, "GB(x)")
    return verdict(
        Check("Gap⁺(x') <= GB(x)", worst, "<=", bound),
        *drawn.checks,
        Check("Gap(x') <= Gap⁺(x')", least, "<=", worst),
        Check("Gap⁺(x') <= supremum", worst, "<=", limit),
        Check("supremum <= GB(x)", limit, "<=", bound),
        Check("TSP(c)/(c·x') <= Gap⁺(x')", drawn.witness["ratio"], "<=", worst),
        attains(successor, dual_opt_ii(successor).costs, worst, "Gap⁺(x')"),
        attains(successor, tight_cut_lp(successor).costs, least, "Gap(x')"),
        *_witness_of_gb(x),
        *_witness_of_supremum(x),
        **drawn.witness,
    )


@statement
def gb_bounds_family(x: Vertex, relative: Vertex) -> Verdict:
    """Lemma 5: GB(x) bounds every successor of the ancestor of x, also those that are no successors of x.

    The two vertices must be of one family, of order 16 at most.

    Erratum: With the printed GB = C*·Gap⁺, the lemma fails for two ancestors of order 6, where C* < 1. gb tests it
    with GB = max(1, C*)·Gap⁺.

    Examples
    --------
    >>> gb.statements.gb_bounds_family(gb.three_path(3, 1, 1), gb.three_path(1, 2, 2))
    <gb_bounds_family holds: Gap⁺(x') <= GB(x): 8/7 <= 32/23>
    """
    same_family(x, relative)
    run = gap_bounding(x)
    return verdict(Check("Gap⁺(x') <= GB(x)", gap_plus(relative), "<=", run.bound), packing=run.packing)


@statement
def four_thirds(x: Vertex) -> Verdict:
    """Theorem 5: Gap <= 4/3 on the family of x, by the paper's refinement.

    x may have any number of nodes, and order 16 at most.

    Erratum: The theorem stands, but its printed proof lists 715 of the 716 ancestors of order 6, and takes
    GB = C*·Gap⁺. gb enumerates the ancestors itself, and takes GB = max(1, C*)·Gap⁺.

    Examples
    --------
    >>> gb.statements.four_thirds(gb.three_path())
    <four_thirds holds: refined GB <= 4/3: 4/3 <= 4/3>
    """
    trace = refine(x)
    return verdict(Check("refined GB <= 4/3", trace[-1].bound, "<=", FOUR_THIRDS), trace=trace)


@statement
def few_edges(gaps: Iterable[tuple[Vertex, Fraction]]) -> Verdict:
    """Section 7: Among the vertices with n nodes, the largest gap is at order 3, by hypothesis.

    Examples
    --------
    >>> seven = [gb.three_path(1, 1, 2), gb.catalogue.ancestors(4)[0]]  # all vertices with 7 nodes
    >>> gb.statements.few_edges((x, gb.gap(x)) for x in seven)
    <few_edges holds: largest gap at higher orders <= that at order 3: 10/9 <= 9/8>
    """
    best: dict[bool, tuple[Fraction, Vertex | None]] = dict.fromkeys((True, False), (Fraction(1), None))
    for x, value in gaps:
        best[x.order == 3] = max(best[x.order == 3], (value, x), key=lambda pair: pair[0])
    check = Check("largest gap at higher orders <= that at order 3", best[False][0], "<=", best[True][0])
    return verdict(check, best=best[True][1], rival=best[False][1])


@cache
def best_of_order_three(n: int) -> Fraction:
    """The largest Gap of order 3 with n nodes: Benoit and Boyd's formula, for three paths as even as they can be."""
    if n < 6:
        return Fraction(1)
    return 1 + Fraction(1, 3 + 2 * sum(Fraction(1, (n - 3 + i) // 3) for i in range(3)))


@statement
def few_edges_bound(x: Vertex) -> Verdict:
    """Section 1: By the Few Edges Hypothesis, Gap(x) is at most the largest Gap of order 3 with as many nodes.

    x may have any number of nodes, and order 16 at most.

    Examples
    --------
    >>> gb.statements.few_edges_bound(gb.tetrahedron())
    <few_edges_bound holds: Gap <= the largest Gap of order 3: 10/9 <= 6/5>
    """
    return verdict(Check("Gap <= the largest Gap of order 3", gap(x), "<=", best_of_order_three(x.n)), x=x)


@statement
def metric_bound(x: Vertex, costs: Costs, bound: Number = FOUR_THIRDS) -> Verdict:
    """Section 1: TSP(c) <= bound·(c·x) for one metric. With 4/3, that is the conjecture.

    Costs on a graph stand for its shortest-path metric.

    Examples
    --------
    >>> gb.statements.metric_bound(x := gb.three_path(), gb.opt_ii(x).costs, 1)
    <metric_bound fails: TSP(c) <= 1·(c·x): 1 <= 9/10>
    """
    return ratio_within(x, costs, bound, str(bound))
