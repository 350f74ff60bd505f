"""OPT⁺ and its two duals. They live on all of K_n, and have the value 1/Gap⁺(x).

OPT⁺ (section 4)

    minimise  Σ x_ij·c_ij
    with      c_ik + c_jk - c_ij ≥ 0   for each pair ij and each other node k
              Σ t_ij·c_ij ≥ 1          for each tour t
              c ≥ 0

D OPT⁺ (section 5.1)

    maximise  Σ μ_t
    with      Σ_k (λ_ikj + λ_jki - λ_ijk) + Σ t_ij·μ_t ≤ x_ij   for each pair ij
              λ, μ ≥ 0

D OPT^I (appendix A.1) is D OPT⁺ with the walks on K_n in the place of the tours.

Each starts with no triangle and no tour, and adds those that its solution violates.
"""

from gb.arguments import checked
from gb.gaps.packing import Solution
from gb.gaps.tours import TourSearch, WalkSearch
from gb.polytope.vertex import Vertex


@checked
def opt_plus(x: Vertex) -> Solution:
    """OPT⁺: the least c·x over metrics in which each tour costs at least 1 (section 4).

    x may have up to 20 nodes.

    Examples
    --------
    >>> gb.opt_plus(gb.three_path()).value
    Fraction(9, 10)
    """
    return TourSearch(x).solve(maximise=False)


@checked
def dual_opt_plus(x: Vertex) -> Solution:
    """D OPT⁺: the most weight on tours, with triangles to correct the loads (section 5.1).

    x may have up to 20 nodes.

    Examples
    --------
    >>> value, _, packing = gb.dual_opt_plus(x := gb.three_path())
    >>> value, packing.fits(x), all(walk.is_tour for walk, _ in packing.walks)
    (Fraction(9, 10), True, True)
    """
    return TourSearch(x).solve(maximise=True)


@checked
def dual_opt_i(x: Vertex) -> Solution:
    """D OPT^I: the most weight on walks of K_n, with triangles to correct the loads (appendix A.1).

    x may have up to 20 nodes.

    Examples
    --------
    >>> value, _, packing = gb.dual_opt_i(x := gb.three_path())
    >>> value, packing.fits(x)
    (Fraction(9, 10), True)
    """
    return WalkSearch(x).solve(maximise=True)
