"""The paper's statements, and those about the limit LP. Each is a function that returns a `Verdict`.

Unless a statement says otherwise, x may have any number of nodes, and order 16 at most where an LP is solved.
"""

from gb.statements.bounds import (
    constants_commute,
    extension,
    four_thirds,
    gb_algorithm,
    gb_bounds_family,
    gb_bounds_successors,
    rescaled_extension,
)
from gb.statements.certified import duals_certified
from gb.statements.conjectures import donut_below_order_three, few_edges, few_edges_bound, metric_bound
from gb.statements.duals import (
    bb_monotone,
    duals_agree,
    gap_below_gap_plus,
    gap_on_support,
    gap_plus_attained,
    tours_to_support,
    two_passes,
    walks_to_tours,
)
from gb.statements.limits import (
    limit_extension,
    splitting,
    supremum_approached,
    supremum_between,
    supremum_constant,
    tight_iff_three_cut,
)
from gb.statements.moves import shrinking
from gb.statements.structure import (
    ancestor_size,
    bb_keeps_vertex,
    families,
    max_edges,
    min_edges,
    small_ancestors,
    three_one_paths,
)
from gb.statements.verdict import at_most

# The paper's statements in the paper's order, then the others. The report keeps this order.
__all__ = [  # noqa: RUF022
    "metric_bound",
    "few_edges_bound",
    "two_passes",
    "max_edges",
    "three_one_paths",
    "bb_keeps_vertex",
    "min_edges",
    "families",
    "ancestor_size",
    "small_ancestors",
    "gap_below_gap_plus",
    "gap_plus_attained",
    "bb_monotone",
    "duals_agree",
    "duals_certified",
    "rescaled_extension",
    "gb_algorithm",
    "gb_bounds_successors",
    "gb_bounds_family",
    "four_thirds",
    "few_edges",
    "donut_below_order_three",
    "walks_to_tours",
    "tours_to_support",
    "extension",
    "constants_commute",
    "gap_on_support",
    "supremum_between",
    "supremum_constant",
    "supremum_approached",
    "limit_extension",
    "tight_iff_three_cut",
    "splitting",
    "shrinking",
    "at_most",
]
