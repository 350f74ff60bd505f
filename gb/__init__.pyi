# The public names. `lazy_loader` reads this list too, and imports each name when it is first used.
from . import catalogue as catalogue, statements as statements
from .adversary import worst_metrics as worst_metrics
from .errors import InputError as InputError, LimitError as LimitError, SolverError as SolverError
from .formats.instances import read_instance as read_instance, write_instance as write_instance
from .formats.vertex_lists import read_vertices as read_vertices, write_vertices as write_vertices
from .gaps.decomposition import decompose as decompose
from .gaps.gap_bounding import (
    Bounding as Bounding,
    gap_bounding as gap_bounding,
    refine as refine,
)
from .gaps.limit_lp import limit_lp as limit_lp, spread as spread
from .gaps.opt import opt as opt
from .gaps.opt_ii import dual_opt_ii as dual_opt_ii, opt_ii as opt_ii
from .gaps.opt_plus import dual_opt_i as dual_opt_i, dual_opt_plus as dual_opt_plus, opt_plus as opt_plus
from .gaps.packing import (
    Packing as Packing,
    Solution as Solution,
    extend as extend,
    reroute as reroute,
    shortcut as shortcut,
)
from .gaps.refutation import Refutation as Refutation, refute as refute
from .gaps.search import search as search
from .gaps.values import gap as gap, gap_plus as gap_plus, gb_bound as gb_bound, supremum as supremum
from .kernels import backend as backend
from .pictures.drawing import draw as draw
from .polytope.bb_move import ancestor_of as ancestor_of, bb_move as bb_move, contract as contract, expand as expand
from .polytope.gluing import gluings as gluings, triangle as triangle
from .polytope.isomorphism import isomorphic as isomorphic
from .polytope.named import donut as donut, tetrahedron as tetrahedron, three_path as three_path
from .polytope.tight_sets import shrink as shrink, split as split, tight_sets as tight_sets
from .polytope.vertex import CutError as CutError, Point as Point, Vertex as Vertex, face_dimension as face_dimension
from .report.saved import read_counterexample as read_counterexample
from .routes.cheapest_walk import cheapest_walk as cheapest_walk
from .routes.costs import (
    Costs as Costs,
    Metric as Metric,
    clone_node as clone_node,
    completion as completion,
    donut_costs as donut_costs,
    violated_triangle as violated_triangle,
)
from .routes.subtour_lp import subtour_lp as subtour_lp
from .routes.tsp import tsp as tsp
from .routes.two_edge_connected import cheapest_two_edge_connected as cheapest_two_edge_connected
from .routes.two_matching import cheapest_two_matching as cheapest_two_matching
from .routes.walk_ilp import cheapest_walk_ilp as cheapest_walk_ilp
from .routes.walks import Multigraph as Multigraph, Route as Route, Walk as Walk, drop_passes as drop_passes
from .statements.verdict import Verdict as Verdict
from .tables import tabulate as tabulate

__version__: str
