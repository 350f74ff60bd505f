"""Whether walks with weights bound a family: docs/limit-lp.md, "The upper bound"."""

from gb.referee.sets import Array, connects, in_place

# With numerators and the bound's terms below 2^22, and weights and their denominator below 2^32, no sum of at most
# 64 products passes 2^62. Larger numbers go to the same function uncompiled, in Python's integers.
MAX_TERM, MAX_WEIGHT, MAX_WALKS = 1 << 22, 1 << 32, 64


@in_place
def is_full_walk(edges: Array, n: int, ones: int, once: int, twice: int) -> bool:
    """Whether the edges used once and those used twice have even degrees, connect all nodes and hold each 1-edge."""
    odd = 0
    for e in range(len(edges)):
        odd ^= (once >> e & 1) * (1 << edges[e, 0] | 1 << edges[e, 1])
    used = once | twice
    return not (odd or once & twice or ones & ~used) and connects(edges, used, (1 << n) - 1)


@in_place
def is_packing(edges: Array, n: int, x: Array, walks: Array, scale: int, p: int, q: int) -> bool:
    """Whether the rows (once, twice, weight), with weights over `scale`, fit under x and weigh at least q/p."""
    total = ones = 0
    for e in range(len(x)):
        total += x[e]
    t = total // n
    for e in range(len(x)):
        ones |= (x[e] == t) << e
    value = count = 0
    for i in range(len(walks)):
        if walks[i, 2]:
            if walks[i, 2] < 0 or not is_full_walk(edges, n, ones, walks[i, 0], walks[i, 1]):
                return False
            value, count = value + walks[i, 2], i + 1
    for e in range(len(x)):
        load = 0
        for i in range(count):
            load += ((walks[i, 0] >> e & 1) + 2 * (walks[i, 1] >> e & 1)) * walks[i, 2]
        if load * t > x[e] * scale:
            return False
    return t * n == total and scale > 0 and value * p >= scale * q


@in_place
def is_small(x: Array, walks: Array, scale: int, p: int, q: int) -> bool:
    """Whether the compiled `is_packing` can take these numbers."""
    small = len(walks) <= MAX_WALKS and 0 <= scale < MAX_WEIGHT and 0 < p < MAX_TERM and 0 < q < MAX_TERM
    for e in range(len(x)):
        small &= 0 < x[e] < MAX_TERM
    for i in range(len(walks)):
        small &= 0 <= walks[i, 2] < MAX_WEIGHT
    return small
