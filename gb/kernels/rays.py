"""Double description in integers: the vertices of the subtour polytope on one graph.

A point x is a ray (t·x, t), with t in the last lane. A row says x(edges) <= limit. The counterpart is
`gb.catalogue.double_description`.
"""

from math import gcd
from typing import NamedTuple

import numpy as np

from gb.kernels.bits import ALL, LANES, Array, copy, kernel, members, mix, popcount

T = LANES - 1
# With entries up to 2^12 a slack stays below 2^18, and a sum of two products below 2^31.
LARGEST = 1 << 12
GAVE_UP = -1  # in the place of a count, where a number or the list of rays grew too large


class Cone(NamedTuple):
    """Each array has room for the most rays that are allowed."""

    rays: Array
    tight: Array  # for each ray, a bit for each row that has cut the cone and that the ray meets with equality
    slack: Array  # each ray's, in the row that is being added
    near: Array  # the rays that may be adjacent to one that is cut off
    shared: Array  # the tight rows that each of those shares with it


@kernel
def slack_of(ray: Array, edges: int, limit: int) -> int:
    """limit·t - x(edges)."""
    slack: int = limit * ray[T]
    for e in members(edges):
        slack -= ray[e]
    return slack


@kernel
def edges_inside(nodes: int, incident: Array) -> int:
    """The edges with both ends in a set of nodes."""
    touched = inside = 0
    for node in members(nodes):
        inside |= touched & incident[node]
        touched |= incident[node]
    return inside


@kernel
def combine(ray: Array, a: int, first: Array, b: int, second: Array) -> bool:
    """Set the ray to a·first + b·second, in lowest terms. False if an entry grows past the guard."""
    mix(ray, a, first, b, second)
    size = np.int32(0)  # no entry is larger
    for e in range(len(ray)):
        size = np.int32(size | abs(ray[e]))
    if size == 1:
        return True
    divisor: int = abs(ray[T])
    for e in range(T):
        if divisor == 1:
            break
        divisor = gcd(divisor, ray[e])
    if divisor > 1:
        for e in range(LANES):
            if ray[e]:
                ray[e] //= divisor
    return bool(size < LARGEST * divisor)


@kernel
def eliminate(rays: Array, first: int, count: int, edges: int, limit: int) -> int:
    """A step of Gauss's method: move to `first` a later vector with positive slack, and give all others slack 0.

    Returns the number of vectors that it moved, which is 1 or 0, or else GAVE_UP.
    """
    for r in range(first, count):
        slack = slack_of(rays[r], edges, limit)
        if slack:
            sign = 1 if slack > 0 else -1
            for e in range(LANES):
                rays[r, e], rays[first, e] = rays[first, e], sign * rays[r, e]
            for other in range(count):
                excess = slack_of(rays[other], edges, limit) if other != first else 0
                if excess and not combine(rays[other], abs(slack), rays[other], -excess, rays[first]):
                    return GAVE_UP
            return 1
    return 0


@kernel
def first_cone(incident: Array, m: int, rays: Array, tight: Array) -> int:
    """The simplicial cone of the degree equations and as many rows x_e <= 1 as it has dimensions. Returns how many."""
    count = m + 1
    for r in range(count):  # the unit vectors
        rays[r, :] = 0
        rays[r, r if r < m else T] = 1
    for node in range(len(incident)):
        moved = eliminate(rays, 0, count, incident[node], 2)
        if moved == GAVE_UP:
            return GAVE_UP
        if moved:  # that vector breaks the equation, so the last takes its place
            count -= 1
            copy(rays[0], rays[count])
    placed = 0
    for e in range(m):
        moved = eliminate(rays, placed, count, 1 << e, 1)
        if moved == GAVE_UP:
            return GAVE_UP
        placed += moved
    for r in range(count):
        tight[r] = ((1 << count) - 1) ^ (1 << r)  # all rows but its own
    return count if placed == count else GAVE_UP


@kernel
def intersect(cone: Cone, count: int, dimension: int, bit: int) -> int:
    """Cut the cone with the row whose slacks it holds. Returns the new number of rays."""
    rays, tight, slack, near, shared = cone
    total = count
    for outer in range(count):
        if slack[outer] >= 0:
            continue
        own, candidates = tight[outer], np.uint64(0)
        for r in range(count):  # each is written down, and kept by counting it: that needs no branch
            near[candidates] = r
            candidates += np.uint64(popcount(own & tight[r]) >= dimension - 2)
        for i in range(candidates):
            shared[i] = own & tight[np.uint64(near[i])]
        for i in range(candidates):
            inner, common = near[i], shared[i]
            if slack[inner] <= 0:
                continue
            # Two rays are adjacent when no third lies on their smallest common face.
            on_face = 0
            for j in range(candidates):
                on_face += (shared[j] & common) == common
            if on_face == 2:
                if total == len(rays):
                    return GAVE_UP
                if not combine(rays[total], slack[inner], rays[outer], -slack[outer], rays[inner]):
                    return GAVE_UP
                tight[total], slack[total] = common, 0
                total += 1
    for r in range(total - 1, -1, -1):
        if slack[r] == 0:
            tight[r] |= bit
        elif slack[r] < 0:  # it is cut off, and the last takes its place
            total -= 1
            tight[r] = tight[total]
            copy(rays[r], rays[total])
    return total


@kernel
def spare_bit(tight: Array, count: int) -> int:
    """Clear and return the bit of a row that has become redundant; 0 if all 64 rows are needed.

    A row is redundant when its face lies in the proper face of another.
    """
    tight_at_all = ALL
    for r in range(count):
        tight_at_all &= tight[r]
    for row in range(64):
        bit, tight_on_face = 1 << row, ALL
        for r in range(count):
            tight_on_face &= tight[r] if tight[r] & bit else ALL
        if tight_on_face & ~tight_at_all & ~bit:
            for r in range(count):
                tight[r] &= ~bit
            return bit
    return 0


@kernel
def cuts_off(cone: Cone, count: int, edges: int, limit: int, sign: int) -> bool:
    """Fill in each ray's slack in a row, or with the sign -1 in its opposite. Returns whether any is negative."""
    rays, slack = cone.rays, cone.slack
    for r in range(count):
        slack[r] = sign * limit * rays[r, T]
    for e in members(edges):
        for r in range(count):
            slack[r] -= sign * rays[r, np.uint64(e)]
    sign_bits = np.int32(0)
    for r in range(count):
        sign_bits = np.int32(sign_bits | slack[r])
    return bool(sign_bits < 0)


@kernel
def extreme_rays(incident: Array, m: int, sets: Array, cone: Cone) -> int:
    """List the vertices under the degree equations, 0 <= x <= 1 and the subtour rows of `sets`. Returns how many."""
    count = dimension = used_bits = first_cone(incident, m, cone.rays, cone.tight)
    for row in range(2 * m + len(sets)):
        if count <= 0:
            break
        if row < m:  # x_e <= 1
            edges, limit, sign = 1 << row, 1, 1
        elif row < 2 * m:  # x_e >= 0
            edges, limit, sign = 1 << (row - m), 0, -1
        else:  # x(E(S)) <= |S| - 1
            nodes = sets[row - 2 * m]
            edges, limit, sign = edges_inside(nodes, incident), popcount(nodes) - 1, 1
        if cuts_off(cone, count, edges, limit, sign):
            bit = 1 << used_bits if used_bits < 64 else spare_bit(cone.tight, count)
            used_bits += 1
            count = intersect(cone, count, dimension, bit) if bit else GAVE_UP
    return count
