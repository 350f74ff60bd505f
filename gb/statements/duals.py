"""Sections 4 and 5.1 and appendix A.1: Gap⁺ and its LPs."""

from fractions import Fraction

from gb.exact import Number
from gb.gaps.opt import opt
from gb.gaps.opt_ii import dual_opt_ii, opt_ii
from gb.gaps.opt_plus import dual_opt_i, dual_opt_plus, opt_plus
from gb.gaps.packing import Packing, reroute, shortcut
from gb.gaps.values import gap, gap_plus
from gb.polytope.bb_move import bb_move, contract
from gb.polytope.vertex import Vertex
from gb.polytope.weights import Edge
from gb.routes.costs import Costs, Metric, clone_node, violated_triangle
from gb.routes.subtour_lp import subtour_lp
from gb.routes.tsp import tsp, tsp_and_cost
from gb.routes.walks import Walk, drop_passes, walk_fault
from gb.statements.pins import attains
from gb.statements.verdict import Check, Verdict, statement, true, verdict


def ratio_within(x: Vertex, costs: Costs, bound: Number, name: str) -> Verdict:
    """TSP(c) <= bound·(c·x). The witness has their ratio, which is 1 if both are 0."""
    route, relaxed = tsp_and_cost(x, costs)
    check = Check(f"TSP(c) <= {name}·(c·x)", route.cost, "<=", bound * relaxed)
    ratio = route.cost / relaxed if relaxed else Fraction(1)
    return verdict(check, x=x, walk=route.walk, ratio=ratio, bound=bound)


def has_only_walks(n: int, packing: Packing) -> bool:
    return not any(walk_fault(n, dict(walk.items())) for walk, _ in packing.walks)


@statement
def gap_below_gap_plus(x: Vertex) -> Verdict:
    """Equation (1): Gap(x) <= Gap⁺(x).

    x may have up to 20 nodes.

    Examples
    --------
    >>> gb.statements.gap_below_gap_plus(gb.three_path(1, 2, 3))
    <gap_below_gap_plus holds: Gap <= Gap⁺: 23/20 <= 23/20>
    """
    value, costs, _ = opt(x)
    return verdict(
        Check("Gap <= Gap⁺", 1 / value, "<=", gap_plus(x)),
        Check("TSP(c)/SEP(c) = Gap for the optimal c", tsp(costs).cost / subtour_lp(costs).value, "==", 1 / value),
        costs=costs,
    )


@statement
def gap_on_support(x: Vertex) -> Verdict:
    """Gap from the tight cuts on the support equals Gap from Benoit and Boyd's LP.

    Beyond the paper: docs/limit-lp.md. x may have up to 20 nodes.

    Examples
    --------
    >>> gb.statements.gap_on_support(gb.three_path(1, 2, 3))
    <gap_on_support holds: Gap from the tight cuts = 1/OPT: 23/20 == 23/20>
    """
    value, costs, _ = opt(x)
    return verdict(
        Check("Gap from the tight cuts = 1/OPT", gap(x), "==", 1 / value),
        Check("x is optimal for OPT's metric", costs.dot(x), "==", subtour_lp(costs).value),
        costs=costs,
    )


@statement
def gap_plus_attained(x: Vertex, costs: Metric) -> Verdict:
    """Equation (6): 1/OPT⁺(x) = Gap⁺(x): the optimal metric attains it, and no metric exceeds it.

    x may have up to 20 nodes. `costs` is the metric that is tried.

    Examples
    --------
    >>> gb.statements.gap_plus_attained(gb.three_path(), gb.Metric([1] * 15))
    <gap_plus_attained holds: TSP(c) <= 1/OPT⁺·(c·x): 6 <= 20/3>
    """
    value, worst, _ = opt_plus(x)
    drawn = ratio_within(x, costs, 1 / value, "1/OPT⁺")
    return verdict(
        *drawn.checks,
        true("the optimal costs are metric", violated_triangle(worst) is None),
        Check("TSP(c)/(c·x) = 1/OPT⁺ for the optimal c", tsp(worst).cost / worst.dot(x), "==", 1 / value),
        **drawn.witness,
        worst=worst,
    )


@statement
def bb_monotone(x: Vertex, edge: Edge, costs: Costs | None = None) -> Verdict:
    """Lemma 3: The BB-move never decreases Gap⁺. A cloned node keeps c metric, c·x and TSP(c).

    `edge` must be a 1-edge, and `costs` is the metric in which one of its ends is cloned: by default the worst one
    for x, as in the paper's proof. Costs on a graph stand for its shortest-path metric.

    Examples
    --------
    >>> gb.statements.bb_monotone(gb.three_path(), (0, 3))
    <bb_monotone holds: Gap⁺(x) <= Gap⁺(bb(x)): 10/9 <= 9/8>
    """
    moved = bb_move(x, edge)
    before, after = gap_plus(x), gap_plus(moved)
    if costs is None:
        costs = dual_opt_ii(x).costs
    if costs.is_complete:
        costs = Metric(costs)
        cloned: Costs = clone_node(costs, edge[1])
        is_metric = [true("the cloned costs are metric", violated_triangle(cloned) is None)]
    else:
        cloned = Costs({**dict(costs.items()), (edge[1], x.n): 0})
        is_metric = []
    route, relaxed = tsp_and_cost(x, costs)
    cloned_route, cloned_relaxed = tsp_and_cost(moved, cloned)
    return verdict(
        Check("Gap⁺(x) <= Gap⁺(bb(x))", before, "<=", after),
        *is_metric,
        Check("c·x after cloning", cloned_relaxed, "==", relaxed),
        Check("TSP after cloning", cloned_route.cost, "==", route.cost),
        Check("TSP(c) <= Gap⁺(x)·(c·x)", route.cost, "<=", before * relaxed),
        attains(moved, dual_opt_ii(moved).costs, after, "Gap⁺(bb(x))"),
        true("contracting the new node gives x back", contract(moved, x.n) == x),
        moved=moved,
        cloned=cloned,
    )


@statement
def two_passes(walk: Walk) -> Verdict:
    """Remark 1: Dropping two of three or more passes over an edge leaves a walk.

    No edge gains a pass, so the walk costs no more. Remark 2 uses the same to keep a packing feasible.

    Examples
    --------
    >>> gb.statements.two_passes(gb.Walk("3 1 1"))
    <two_passes holds: most passes over an edge: 1 <= 2>
    """
    dropped = drop_passes(walk)
    return verdict(
        Check("most passes over an edge", max(dropped.values()), "<=", 2),
        true("what is left is a walk", walk_fault(walk.n, dict(dropped.items())) is None),
        true("passes were only dropped, in pairs", all(dropped[e] in range(int(walk[e]), 0, -2) for e in walk)),
        walk=dropped,
    )


@statement
def walks_to_tours(x: Vertex) -> Verdict:
    """Lemma 6: D OPT^I = D OPT⁺. Shortcutting turns a solution on walks into one on tours, of equal value.

    x may have up to 20 nodes.

    Examples
    --------
    >>> gb.statements.walks_to_tours(gb.three_path())
    <walks_to_tours holds: D OPT^I = D OPT⁺: 9/10 == 9/10>
    """
    value, _, packing = dual_opt_i(x)
    checks = [Check("D OPT^I = D OPT⁺", value, "==", dual_opt_plus(x).value)]
    for before in (dual_opt_ii(x).packing, packing):
        tours = shortcut(before)
        checks += [
            Check("value after shortcutting", tours.value, "==", before.value),
            true("the shortcut solution is feasible", tours.fits(x)),
            true("it has only tours", all(walk.is_tour for walk, _ in tours.walks)),
        ]
    return verdict(*checks, packing=tours)


@statement
def tours_to_support(x: Vertex) -> Verdict:
    """Lemma 7: D OPT^I = D OPT^II. Rerouting removes λ and leaves walks on the support, of equal value.

    x may have up to 20 nodes.

    Examples
    --------
    >>> gb.statements.tours_to_support(gb.three_path())
    <tours_to_support holds: D OPT^I = D OPT^II: 9/10 == 9/10>
    """
    value, _, packing = dual_opt_i(x)
    rerouted = reroute(packing)
    return verdict(
        Check("D OPT^I = D OPT^II", value, "==", dual_opt_ii(x).value),
        Check("value after rerouting", rerouted.value, "==", value),
        true("it is feasible without λ, so on the support", rerouted.fits(x) and not rerouted.triangles),
        true("it has only walks", has_only_walks(x.n, rerouted)),
        packing=rerouted,
    )


@statement
def duals_agree(x: Vertex) -> Verdict:
    """Lemma 4: OPT⁺ = D OPT⁺ = D OPT^I = D OPT^II = OPT^II.

    x may have up to 20 nodes.

    Examples
    --------
    >>> gb.statements.duals_agree(gb.three_path(1, 2, 3))
    <duals_agree holds: OPT⁺ = D OPT^II: 20/23 == 20/23>
    """
    value, costs, _ = opt_plus(x)
    others = {"D OPT^II": dual_opt_ii, "OPT^II": opt_ii, "D OPT⁺": dual_opt_plus, "D OPT^I": dual_opt_i}
    checks = [Check(f"OPT⁺ = {name}", value, "==", lp(x).value) for name, lp in others.items()]
    return verdict(*checks, costs=costs)
