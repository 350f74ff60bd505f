"""Sections 1 and 7: the 4/3 conjecture, and the Few Edges Hypothesis."""

from collections.abc import Iterable
from fractions import Fraction
from operator import itemgetter

from gb.exact import Number
from gb.gaps.gap_bounding import FOUR_THIRDS
from gb.gaps.values import gap
from gb.polytope.named import donut, even_lengths, three_path
from gb.polytope.vertex import Vertex
from gb.routes.cheapest_walk import cheapest_walk
from gb.routes.costs import Costs, donut_costs
from gb.statements.duals import ratio_within
from gb.statements.structure import must_be_vertex
from gb.statements.verdict import Check, Verdict, premise, statement, true, verdict


@statement
def few_edges(gaps: Iterable[tuple[Vertex, Fraction]]) -> Verdict:
    """Section 7: Among the vertices with n nodes, the largest gap is at order 3, by hypothesis.

    Examples
    --------
    >>> seven = [gb.three_path(1, 1, 2), gb.catalogue.ancestors(4)[0]]  # all vertices with 7 nodes
    >>> gb.statements.few_edges((x, gb.gap(x)) for x in seven)
    <few_edges holds: largest gap at higher orders <= that at order 3: 10/9 <= 9/8>
    """
    listed = list(gaps)
    premise(listed, "the list of vertices must not be empty")
    sizes = sorted({x.n for x, _ in listed})
    premise(len(sizes) == 1, f"the vertices must have the same number of nodes, but they have {sizes}")
    for x, _ in listed:
        must_be_vertex(x)
    best, largest = max((pair for pair in listed if pair[0].order == 3), key=itemgetter(1), default=(None, 1))
    rival, other = max((pair for pair in listed if pair[0].order != 3), key=itemgetter(1), default=(None, 1))
    if other > largest and sizes[0] >= 6:
        lengths = [sorted(len(path) - 1 for path in x.one_paths) for x, _ in listed if x.order == 3]
        even = even_lengths(sizes[0])
        premise(even in lengths, f"the list must hold the best vertex of order 3, which is three_path{tuple(even)}")
    return verdict(
        Check("largest gap at higher orders <= that at order 3", other, "<=", largest), best=best, rival=rival
    )


def best_of_order_three(n: int) -> Fraction:
    """The largest Gap of order 3 with n nodes, by Benoit and Boyd's formula."""
    if n < 6:
        return Fraction(1)
    return 1 + Fraction(1, 3 + 2 * sum(Fraction(1, length) for length in even_lengths(n)))


@statement
def donut_below_order_three(q: int) -> Verdict:
    """Section 7: Boyd and Sebő's lower bound for a donut is below the Gap of a vertex of order 3 with as many nodes.

    q is that of `donut`, from 3 to 8.

    Examples
    --------
    >>> gb.statements.donut_below_order_three(3)
    <donut_below_order_three holds: the donut's ratio <= Gap at order 3: 16/15 <= 34/27>
    """
    x = donut(q)
    rival = three_path(*even_lengths(x.n))
    ratio = cheapest_walk(donut_costs(q)).cost / donut_costs(q).dot(x)
    above = gap(rival)
    check = Check("the donut's ratio <= Gap at order 3", ratio, "<=", above)
    return verdict(check, true("the two differ", ratio != above), x=x, rival=rival)


@statement
def few_edges_bound(x: Vertex) -> Verdict:
    """Section 1: By the Few Edges Hypothesis, Gap(x) is at most the largest Gap of order 3 with as many nodes.

    Examples
    --------
    >>> gb.statements.few_edges_bound(gb.tetrahedron())
    <few_edges_bound holds: Gap <= the largest Gap of order 3: 10/9 <= 6/5>
    """
    must_be_vertex(x)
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
