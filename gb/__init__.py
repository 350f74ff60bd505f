"""Exact bounds on the integrality gap of the TSP's subtour LP, after arXiv:2507.07003."""

from gb import catalogue, statements
from gb.bounding import Bounding, gap_bounding, gb_bound, refine
from gb.errors import InputError, LimitError, SolverError
from gb.family import ancestor_of, bb_move, contract, expand
from gb.isomorphism import isomorphic
from gb.limit import Refutation, refute, spread
from gb.metric import Costs, Metric, clone_node, completion, violated_triangle
from gb.named import donut, donut_costs, tetrahedron, three_path
from gb.packing import Packing, extend, reroute, shortcut
from gb.tour_lps import dual_opt_i, dual_opt_plus, gap, opt, opt_plus
from gb.tour_search import tsp
from gb.tours import subtour_lp
from gb.verdict import Verdict
from gb.vertex import CutError, Point, Vertex, face_dimension
from gb.walk_lps import Solution, dual_opt_ii, gap_plus, limit_lp, opt_ii, supremum
from gb.walks import Route, Walk, cheapest_walk, cheapest_walk_ilp, drop_passes

__version__ = "1.0.0"
__all__ = [
    "Bounding",
    "Costs",
    "CutError",
    "InputError",
    "LimitError",
    "Metric",
    "Packing",
    "Point",
    "Refutation",
    "Route",
    "Solution",
    "SolverError",
    "Verdict",
    "Vertex",
    "Walk",
    "ancestor_of",
    "bb_move",
    "catalogue",
    "cheapest_walk",
    "cheapest_walk_ilp",
    "clone_node",
    "completion",
    "contract",
    "donut",
    "donut_costs",
    "drop_passes",
    "dual_opt_i",
    "dual_opt_ii",
    "dual_opt_plus",
    "expand",
    "extend",
    "face_dimension",
    "gap",
    "gap_bounding",
    "gap_plus",
    "gb_bound",
    "isomorphic",
    "limit_lp",
    "opt",
    "opt_ii",
    "opt_plus",
    "refine",
    "refute",
    "reroute",
    "shortcut",
    "spread",
    "statements",
    "subtour_lp",
    "supremum",
    "tetrahedron",
    "three_path",
    "tsp",
    "violated_triangle",
]
