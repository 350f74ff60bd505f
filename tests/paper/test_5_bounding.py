"""Section 5.2 and appendix A.2: the Gap-Bounding algorithm."""

import pytest
from helpers import budget, one_edges, tour, with_
from hypothesis import example, given, settings, strategies as st, target
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

import gb
from gb import statements
from strategies import ancestors, hard_costs, long_successors, moves, successors


@budget(3)
@given(with_(successors(), one_edges), st.integers(0, 12))
def test_extension(case, count):
    assert statements.extension(*case, count)


@budget(3)
@given(with_(successors(max_moves=4), lambda x: moves(x, max_moves=6), one_edges))
def test_constants_commute(case):
    x, earlier, edge = case
    assert statements.constants_commute(x, {e: count for e, count in earlier.items() if e != edge}, edge)


@budget(0.5)
@given(with_(successors(max_moves=3), moves))
def test_rescaled_extension(case):
    verdict = statements.rescaled_extension(*case)
    assert verdict
    assert verdict.witness["packing"].fits(gb.expand(*case))


@budget(0.3)
@given(successors(max_order=7))
def test_gb_algorithm(x):
    assert statements.gb_algorithm(x)


def test_a_run_shows_its_gb():
    run = gb.gap_bounding(gb.three_path(3, 1, 1))
    assert f"GB = {run.bound}" in repr(run)


def holds_and_steers(x, successor, costs=None):
    verdict = statements.gb_bounds_successors(x, successor, costs)
    target(float(verdict.witness["ratio"]))
    return verdict


@budget(0.5)
@given(st.data(), successors(max_nodes=12, max_moves=2))
def test_gb_bounds_successors(data, x):
    assert holds_and_steers(x, data.draw(successors(x, max_nodes=13)))


@budget(0.2)
@given(st.data(), ancestors(max_order=7))
def test_gb_bounds_successors_with_long_paths(data, x):
    successor = data.draw(long_successors(x))
    assert holds_and_steers(x, successor, data.draw(hard_costs(successor)))


@pytest.mark.parametrize("x", [tour(3), tour(5), gb.Point({(u, v): "1/2" for u in range(5) for v in range(u)})])
def test_gb_bounds_tours_and_other_points_too(x):
    assert statements.gb_bounds_successors(x, x, gb.Costs(x))


@budget(3)
@given(with_(ancestors(), successors, successors))
@example((None, gb.three_path(1, 1, 9), gb.three_path(5, 5, 1)))
def test_gb_bounds_family(case):
    _, x, relative = case
    assert statements.gb_bounds_family(x, relative)


class Family(RuleBasedStateMachine):
    """Moves, contractions and relabellings, which never leave a family."""

    @initialize(x=successors(max_moves=3))
    def start(self, x):
        self.first = self.x = x

    @rule(i=st.integers(0, 59))
    def move(self, i):
        before = self.x
        self.x = gb.bb_move(before, before.one_edges[i % len(before.one_edges)])
        assert gb.gap_plus(before) <= gb.gap_plus(self.x)

    def inner_nodes(self):
        return [node for path in self.x.one_paths for node in path[1:-1]]

    @precondition(inner_nodes)
    @rule(i=st.integers(0, 59))
    def contract(self, i):
        self.x = gb.contract(self.x, self.inner_nodes()[i % len(self.inner_nodes())])

    @rule(data=st.data())
    def relabel(self, data):
        self.x = self.x.relabel(data.draw(st.permutations(range(self.x.n))))

    @invariant()
    def keeps_order_and_ancestor(self):
        assert self.x.order == self.first.order
        assert gb.isomorphic(gb.ancestor_of(self.x), gb.ancestor_of(self.first))

    @invariant()
    def first_gb_bounds_it(self):
        assert statements.gb_bounds_family(self.first, self.x)


TestFamily = Family.TestCase
TestFamily.settings = settings(budget(0.4), stateful_step_count=20)
