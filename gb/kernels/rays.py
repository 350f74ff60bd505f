"""Double description in integers: the vertices of the subtour polytope on one graph.

A point x is a ray (t·x, t), with t in the last lane. `tight[r]` has one bit for each row that has
cut the cone and that ray r meets with equality. A negative count means that a guard has tripped.
"""

import numpy as np

from gb.kernels.bits import LANES, Array, kernel, lowest, mix, popcount
from gb.kernels.dense_sets import edges_inside

T = LANES - 1
# With entries up to 2^12 a slack stays below 2^18, and a sum of two products below 2^31.
LARGEST = 1 << 12


@kernel
def slack_of(rays: Array, r: int, edges: int, limit: int) -> int:
    """limit·t - x(edges)."""
    slack: int = limit * rays[r, T]
    while edges:
        slack -= rays[r, lowest(edges)]
        edges &= edges - 1
    return slack


@kernel
def combine(rays: Array, into: int, a: int, i: int, b: int, j: int) -> bool:
    """Write a·ray i + b·ray j in lowest terms. False if an entry grows past the guard."""
    size, ray = np.int32(0), rays[into]
    mix(ray, a, rays[i], b, rays[j])
    for e in range(len(ray)):
        size = np.int32(size | abs(ray[e]))
    if size == 1:
        return True
    divisor: int = abs(rays[into, T])
    for e in range(T):
        if divisor == 1:
            break
        value = abs(rays[into, e])
        while value and value != divisor:
            divisor, value = value, divisor % value
    if divisor > 1:
        for e in range(LANES):
            if rays[into, e]:
                rays[into, e] //= divisor
    return bool(size < LARGEST * divisor)


@kernel
def pivot(rays: Array, first: int, count: int, edges: int, limit: int) -> int:
    """Move to `first` a later vector with positive slack, and give all others slack 0.

    Returns 1 if that was done, 0 if there is no such vector, and -1 on overflow.
    """
    for r in range(first, count):
        slack = slack_of(rays, r, edges, limit)
        if slack:
            sign = 1 if slack > 0 else -1
            for e in range(LANES):
                rays[r, e], rays[first, e] = rays[first, e], sign * rays[r, e]
            for other in range(count):
                excess = slack_of(rays, other, edges, limit) if other != first else 0
                if excess and not combine(rays, other, abs(slack), other, -excess, first):
                    return -1
            return 1
    return 0


@kernel
def first_cone(incident: Array, m: int, rays: Array, tight: Array) -> int:
    """The simplicial cone of the degree equations and as many rows x_e <= 1 as it has dimensions."""
    count = m + 1
    for r in range(count):
        mix(rays[r], 0, rays[r], 0, rays[r])
        rays[r, r if r < m else T] = 1
    for node in range(len(incident)):
        done = pivot(rays, 0, count, incident[node], 2)
        if done < 0:
            return -1
        count -= done
        for e in range(LANES * done):
            rays[0, e] = rays[count, e]
    first = 0
    for e in range(m):
        done = pivot(rays, first, count, 1 << e, 1)
        if done < 0:
            return -1
        first += done
    for r in range(count):
        tight[r] = ((1 << count) - 1) ^ (1 << r)
    return count if first == count else -1


@kernel
def intersect(rays: Array, tight: Array, slack: Array, near: Array, count: int, dimension: int, bit: int) -> int:
    """Cut the cone with a row, given each ray's slack in it. Returns the new number of rays."""
    total, listed, shared = count, near[0], near[1]
    for i in range(count):
        if slack[i] >= 0:
            continue
        mine, close = tight[i], np.uint64(0)
        for j in range(count):  # only these rays can lie on an edge with ray i
            listed[close] = j
            close += np.uint64(popcount(mine & tight[j]) >= dimension - 2)
        for place in range(close):
            shared[place] = mine & tight[np.uint64(listed[place])]
        for place in range(close):
            j, common = listed[place], shared[place]
            if slack[j] <= 0:
                continue
            # Two rays are adjacent when no third lies on their smallest common face.
            on_face = 0
            for r in range(close):
                on_face += (shared[r] & common) == common
            if on_face == 2:
                if total == len(rays) or not combine(rays, total, slack[j], i, -slack[i], j):
                    return -1
                tight[total], slack[total] = common, 0
                total += 1
    for r in range(total - 1, -1, -1):
        if slack[r] == 0:
            tight[r] |= bit
        elif slack[r] < 0:
            total -= 1
            tight[r] = tight[total]
            mix(rays[r], 1, rays[total], 0, rays[total])
    return total


@kernel
def spare_bit(tight: Array, count: int) -> int:
    """Clear and return the bit of a row that has become redundant; 0 if all 64 rows are needed.

    A row is redundant when its face lies in the proper face of another.
    """
    everywhere = -1
    for r in range(count):
        everywhere &= tight[r]
    for index in range(64):
        bit, implied = 1 << index, -1
        for r in range(count):
            implied &= tight[r] if tight[r] & bit else -1
        if implied & ~everywhere & ~bit:
            for r in range(count):
                tight[r] &= ~bit
            return bit
    return 0


@kernel
def extreme_rays(incident: Array, m: int, sets: Array, rays: Array, tight: Array, slack: Array, near: Array) -> int:
    """The vertices under the degree equations, 0 <= x <= 1 and the subtour rows of `sets`."""
    count = dimension = used = first_cone(incident, m, rays, tight)
    for row in range(2 * m + len(sets)):
        if count <= 0:
            break
        if row < m:
            edges, limit, sign = 1 << row, 1, 1
        elif row < 2 * m:
            edges, limit, sign = 1 << (row - m), 0, -1
        else:
            nodes = sets[row - 2 * m]
            edges, limit, sign = edges_inside(nodes, incident), popcount(nodes) - 1, 1
        for r in range(count):
            slack[r] = sign * limit * rays[r, T]
        while edges:
            e = np.uint64(lowest(edges))
            edges &= edges - 1
            for r in range(count):
                slack[r] -= sign * rays[r, e]
        signs = np.int32(0)
        for r in range(count):
            signs = np.int32(signs | slack[r])
        if signs < 0:
            bit = 1 << used if used < 64 else spare_bit(tight, count)
            used += 1
            count = intersect(rays, tight, slack, near, count, dimension, bit) if bit else -1
    return count
