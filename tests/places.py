"""Where the tests plant their faults. A test names a place in words, so a rename in gb costs one line here."""

import pkgutil
import sys
from contextlib import contextmanager

import pytest
from helpers import forget

# Only internal names stand here. A public one, such as "gb.gap", is its own place.
PLACES = {
    "the support": "gb.Point.edges",
    "the 1-paths": "gb.Point.one_paths",
    "the order": "gb.Point.order",
    "the distances": "gb.routes.costs.distance_matrix",
    "the dynamic program for tours": "gb.routes.held_karp.best_tours",
    "the exact methods for tours": "gb.routes.tsp.exact_tour",
    "branch and bound for tours": "gb.routes.tsp._branch_and_bound",
    "the even subgraphs": "gb.routes.cheapest_walk._even_subgraphs",
    "the bridgeless subgraphs": "gb.routes.two_edge_connected._bridgeless_subgraphs",
    "the search for walks": "gb.routes.cheapest_walk.WalkFinder.patterns",
    "the ILP": "gb.solver.ilp.solve_ilp",
    "the ILP's lazy rows": "gb.solver.ilp._LazyRows.violated",
    "an exact pivot": "gb.solver.simplex._pivot",
    "a shortcut": "gb.gaps.packing.skip_repeats",
    "the tight cuts of the LP": "gb.gaps.tight_cut_lp.cut_rows",
    "the limit LP": "gb.gaps.limit_lp.solve_limit_lp",
    "the LP for the least C*": "gb.gaps.gap_bounding.least_bounding",
    "OPT^II with its witnesses": "gb.gaps.values.witnessed_opt_ii",
    "the worst metric": "gb.gaps.opt_ii.worst_metric",
    "the guaranteed ratio": "gb.gaps.limit_lp.guaranteed_ratio",
    "the cut of three 1-edges": "gb.gaps.limit_lp.three_edge_cut",
    "the number of guesses": "gb.gaps.decomposition.GUESSES",
    "the packing at any order": "gb.gaps.decomposition.best_packing",
    "the reader of instances": "gb.formats.instances.read",
    "the subtour LP of a search": "gb.routes.subtour_lp.relax",
    "a kernel's answer": "gb.gaps.compiled.Confirmed",
    "the proof of a shard": "gb.proof.run.prove_shard",
    "the sizes of an order": "gb.catalogue.enumeration.sizes",
    "the stored graphs": "gb.catalogue.supports.graphs",
    "the ancestors on a graph": "gb.catalogue.enumeration.ancestors_on",
    "the sides of the cuts": "gb.catalogue.double_description.smaller_sides",
    "the check of a vertex": "gb.Vertex._validate",
    "the prover's packings": "gb.proof.shards._pack",
    "the prover's task": "gb.proof.verification.Task",
    "the referee's hash": "gb.referee.totals.SOURCES",
    "the measures of a plot": "gb.proof.survey._MEASURES",
    "the output of gb prove": "gb.cli.proving._print",
}


@contextmanager
def planted(place, fault):
    """Put `fault(real)` in the place of the real thing, in each of gb's modules that has it. No cache outlasts it."""
    home, _, name = PLACES.get(place, place).rpartition(".")
    owner = pkgutil.resolve_name(home)
    real = getattr(owner, name)
    modules = [module for key, module in list(sys.modules.items()) if key.startswith("gb.")]
    holders = [owner, *(module for module in modules if vars(module).get(name) is real)]
    faulty = fault(real)
    forget()
    try:
        with pytest.MonkeyPatch.context() as patch:
            for holder in holders:
                patch.setattr(holder, name, faulty)
            yield
    finally:
        for module in [module for key, module in list(sys.modules.items()) if key.startswith("gb.")]:
            if module not in modules and vars(module).get(name) is faulty:  # it was loaded in the meantime
                setattr(module, name, real)
        forget()


def replaced_by(other):
    """The fault of being something else."""
    return lambda real: other


def constant(value):
    """The fault of giving one answer to everything."""
    return replaced_by(lambda *_, **__: value)
