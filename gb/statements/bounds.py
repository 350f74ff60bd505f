"""Sections 5.2 and 6 and appendix A.2: the Gap-Bounding algorithm and what it proves."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import prod

from networkx.algorithms.isomorphism import GraphMatcher

from gb.errors import LimitError
from gb.gaps.gap_bounding import FOUR_THIRDS, gap_bounding, refine
from gb.gaps.opt_ii import dual_opt_ii
from gb.gaps.packing import Packing, extend, lazy_packing
from gb.gaps.values import gap, gap_plus, gb_bound, supremum
from gb.polytope.bb_move import Moves, ancestor_edges, ancestor_of, expand, moves_by_edge, new_paths
from gb.polytope.isomorphism import isomorphic
from gb.polytope.vertex import Vertex
from gb.polytope.weights import Edge, edge
from gb.routes.costs import Costs
from gb.statements.duals import has_only_walks, ratio_within
from gb.statements.pins import pin_gap, pin_gb, pin_supremum
from gb.statements.structure import must_be_vertex
from gb.statements.verdict import Check, Verdict, premise, statement, true, verdict

MAX_WALKS = 20_000
PAPERS_ORDER = 6


def extend_all(x: Vertex, packing: Packing, moves: Moves) -> tuple[Vertex, Packing]:
    """Expand the 1-edges one after another, and carry the packing along."""
    counts = moves_by_edge(x, moves)
    walks = sum(prod(count + 1 for e, count in counts.items() if not walk[e]) for walk, _ in packing.walks)
    if walks > MAX_WALKS:
        raise LimitError(f"these moves would make {walks:,} walks, past the limit of {MAX_WALKS:,}")
    for e, count in counts.items():
        packing = extend(x, packing, e, count)
        x = expand(x, {e: count})
    return x, packing


def same_family(x: Vertex, other: Vertex) -> None:
    premise(
        isomorphic(ancestor_of(x), ancestor_of(other)), "x and x' must be of one family, but their ancestors differ"
    )


def _shortfalls(x: Vertex, relative: Vertex) -> Iterator[dict[tuple[Edge, Edge], int]]:
    """For each isomorphism of the ancestors: by how much each path of x is shorter than its image, by first edges."""
    paths, images = ancestor_edges(x), ancestor_edges(relative)
    matcher = GraphMatcher(ancestor_of(x).to_networkx(), ancestor_of(relative).to_networkx(), edge_match=dict.__eq__)
    for to in matcher.isomorphisms_iter():
        matched = [(path, images[edge(to[u], to[v])]) for (u, v), path in paths.items()]
        yield {(path[0], image[0]): len(image) - len(path) for path, image in matched}


@statement
def extension(x: Vertex, one_edge: Edge, moves: int) -> Verdict:
    """Appendix A.2: Extending μ keeps its value and the other loads, and loads the new path by at most C(x, e).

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
        true("it has only walks", has_only_walks(x.n + moves, after)),
        packing=after,
    )


@statement
def constants_commute(x: Vertex, earlier: Mapping[Edge, int], one_edge: Edge) -> Verdict:
    """Appendix A.2: C(x, e) does not depend on which other 1-edges were expanded before.

    `earlier` has the moves on other 1-edges.

    Examples
    --------
    >>> gb.statements.constants_commute(gb.three_path(), {(1, 4): 2}, (0, 3))
    <constants_commute holds: C after = C before: 6/5 == 6/5>
    """
    is_free = x[one_edge] == 1 and edge(*one_edge) not in moves_by_edge(x, earlier)
    premise(is_free, f"{one_edge} must be a 1-edge that is not expanded")
    before = gap_bounding(x).packing
    _, after = extend_all(x, before, earlier)
    return verdict(
        Check("C after = C before", after.constant(one_edge), "==", before.constant(one_edge)), packing=after
    )


@statement
def rescaled_extension(x: Vertex, moves: Moves) -> Verdict:
    """Section 5.2: μ, extended along all the moves and divided by max(1, C*), fits the successor, with value 1/GB(x).

    `moves` is as for `expand`, and may make up to 20,000 walks.

    Erratum: The paper divides by C*, which overloads the fractional edges of two ancestors of order 6, where C* < 1.
    gb divides by max(1, C*).

    Examples
    --------
    >>> gb.statements.rescaled_extension(gb.three_path(), 4)
    <rescaled_extension holds: largest load over x'_e <= 1: 29/30 <= 1>
    """
    run = gap_bounding(x)
    successor, extended = extend_all(x, run.packing, moves)
    divisor = max(Fraction(1), run.c_star)
    rescaled = Packing([(walk, weight / divisor) for walk, weight in extended.walks])
    loads = rescaled.loads()
    return verdict(
        Check("largest load over x'_e <= 1", max(loads[e] / value for e, value in successor.items()), "<=", 1),
        true("it has only walks, and fits", has_only_walks(successor.n, rescaled) and rescaled.fits(successor)),
        Check("its value = 1/GB(x)", rescaled.value, "==", 1 / gb_bound(x)),
        successor=successor,
        packing=rescaled,
    )


@statement
def gb_algorithm(x: Vertex) -> Verdict:
    """Algorithm 1: GB(x) = max(1, C*)·Gap⁺(x), where C* is the largest C(x, e) of an optimal μ.

    Erratum: The printed algorithm returns C*·Gap⁺(x), which is below Gap(x) for two ancestors of order 6, where
    C* < 1. gb tests max(1, C*)·Gap⁺(x).

    Examples
    --------
    >>> gb.statements.gb_algorithm(gb.three_path())
    <gb_algorithm holds: GB = max(1, C*)·Gap⁺: 4/3 == 4/3>
    """
    return verdict(*pin_gb(x, gap_plus(x), gb_bound(x)))


def _about(name: str, checks: list[Check]) -> list[Check]:
    return [check._replace(what=f"on {name}, {check.what}") for check in checks]


@statement
def gb_bounds_successors(x: Vertex, successor: Vertex, costs: Costs | None = None) -> Verdict:
    """Theorem 4: Gap(x') <= Gap⁺(x') <= supremum <= GB(x) for each successor x' of x.

    Each value, and C*, is pinned from both sides by witnesses.
    `costs` is a metric on x' to try, by default its worst. Costs on a graph stand for its shortest-path metric.

    Erratum: With the printed GB = C*·Gap⁺, the theorem fails for two ancestors of order 6, where C* < 1. gb tests it
    with GB = max(1, C*)·Gap⁺.

    Examples
    --------
    >>> gb.statements.gb_bounds_successors(gb.three_path(), gb.three_path(1, 2, 3))
    <gb_bounds_successors holds: Gap⁺(x') <= GB(x): 23/20 <= 4/3>
    """
    same_family(x, successor)
    least_shortfalls = (min(short.values()) for short in _shortfalls(x, successor))
    is_successor = x == ancestor_of(x) or any(least >= 0 for least in least_shortfalls)
    premise(is_successor, "x' must be a successor of x, but it has a shorter 1-path. See gb_bounds_family")
    least = gap(successor)
    worst = gap_plus(successor)
    limit = supremum(successor)
    bound = gb_bound(x)
    drawn = ratio_within(successor, dual_opt_ii(successor).costs if costs is None else costs, bound, "GB(x)")
    return verdict(
        Check("Gap⁺(x') <= GB(x)", worst, "<=", bound),
        *drawn.checks,
        Check("Gap(x') <= Gap⁺(x')", least, "<=", worst),
        Check("Gap⁺(x') <= supremum", worst, "<=", limit),
        Check("supremum <= GB(x)", limit, "<=", bound),
        Check("supremum(x) = supremum(x')", supremum(x), "==", limit),
        Check("TSP(c)/(c·x') <= Gap⁺(x')", drawn.witness["ratio"], "<=", worst),
        *_about("x", pin_gb(x, gap_plus(x), bound)),
        *_about("x'", pin_gb(successor, worst, gb_bound(successor))),
        *_about("x'", pin_gap(successor, least)),
        *_about("x'", pin_supremum(successor, limit)),
        **drawn.witness,
    )


@statement
def gb_bounds_family(x: Vertex, relative: Vertex) -> Verdict:
    """Lemma 5: GB(x) bounds every successor of the ancestor of x, also those that are no successors of x.

    The two vertices must be of one family. As in the proof, x'' is a successor of both.

    Erratum: With the printed GB = C*·Gap⁺, the lemma fails for two ancestors of order 6, where C* < 1. gb tests it
    with GB = max(1, C*)·Gap⁺.

    Examples
    --------
    >>> gb.statements.gb_bounds_family(gb.three_path(3, 1, 1), gb.three_path(1, 2, 2))
    <gb_bounds_family holds: Gap⁺(x') <= GB(x): 8/7 <= 32/23>
    """
    same_family(x, relative)
    shortfalls = next(_shortfalls(x, relative)).items()
    common = expand(x, {e: short for (e, _), short in shortfalls if short > 0})
    from_relative = expand(relative, {e: -short for (_, e), short in shortfalls if short < 0})
    run = gap_bounding(x)
    own = gap_plus(relative)
    above = gap_plus(common)
    return verdict(
        Check("Gap⁺(x') <= GB(x)", own, "<=", run.bound),
        true("x'' is a successor of x' too", isomorphic(common, from_relative)),
        Check("Gap⁺(x') <= Gap⁺(x''), by Lemma 3", own, "<=", above),
        Check("Gap⁺(x'') <= GB(x), by Theorem 4", above, "<=", run.bound),
        common=common,
        packing=lazy_packing(lambda: run.packing),
    )


@statement
def four_thirds(x: Vertex) -> Verdict:
    """Theorem 5: Gap <= 4/3 on the family of x, by the paper's refinement.

    Erratum: The theorem stands, but its printed proof lists 715 of the 716 ancestors of order 6, and takes
    GB = C*·Gap⁺. gb enumerates the ancestors itself, and takes GB = max(1, C*)·Gap⁺.

    Examples
    --------
    >>> gb.statements.four_thirds(gb.three_path())
    <four_thirds holds: refined GB <= 4/3: 4/3 <= 4/3>
    """
    must_be_vertex(x)
    trace = refine(x)
    if x.order > PAPERS_ORDER and trace[-1].gap_plus <= FOUR_THIRDS < trace[-1].bound:
        raise LimitError(f"the refinement gave up. That decides nothing, as Theorem 5 ends at order {PAPERS_ORDER}")
    return verdict(Check("refined GB <= 4/3", trace[-1].bound, "<=", FOUR_THIRDS), trace=trace)
