"""The extreme rays of a cone, kept up to date as rows are added (the double description method).

A point x is the ray (t·x, t). A row (F, a, b) says a·x(F) + b >= 0 for a set of edges F, with |a| = 1 and |b| <= 2.
`tight[w, r]` is word w of the set of rows that ray r meets with equality.
"""

from math import gcd

import numpy as np

from gb.referee.sets import Array, first, in_place, size

# With entries below 2^24 and at most 45 edges, a slack is below 2^30, and a sum of two products below 2^55.
LARGEST = 1 << 24


@in_place
def slack(ray: Array, edges: int, a: int, b: int) -> int:
    total = 0
    while edges:
        total += ray[first(edges)]
        edges &= edges - 1
    return a * total + b * int(ray[len(ray) - 1])


@in_place
def reduce(ray: Array) -> None:
    """Bring it to lowest terms."""
    divisor = 0
    for e in range(len(ray) - 1, -1, -1):
        divisor = gcd(divisor, ray[e])
        if divisor == 1:
            return
    for e in range(len(ray) if divisor else 0):
        ray[e] //= divisor


@in_place
def combine(into: Array, p: int, one: Array, q: int, other: Array) -> None:
    """into = p·one + q·other, up to a positive factor."""
    bits = 0
    for e in range(len(into)):
        bits |= abs(p * one[e] + q * other[e])
    for e in range(len(into)):
        into[e] = p * one[e] + q * other[e]
    if bits >= 1 << 8:
        reduce(into)
        for e in range(len(into)):
            if abs(into[e]) >= LARGEST:
                raise OverflowError("a ray's entries are too large for the referee")


@in_place
def eliminate(vectors: Array, lines: int, count: int, edges: int, a: int, b: int) -> bool:
    """Use a row to pin down one of the first `lines` vectors, which span what the rows so far leave free.

    That vector moves to place `lines - 1` with a positive slack, and all other vectors get slack 0.
    False if the row is 0 on all those lines.
    """
    for i in range(lines):
        if slack(vectors[i], edges, a, b):
            pivot, sign = vectors[lines - 1], 1 if slack(vectors[i], edges, a, b) > 0 else -1
            for e in range(len(pivot)):
                vectors[i, e], pivot[e] = pivot[e], sign * vectors[i, e]
            for j in range(count):
                if j != lines - 1 and slack(vectors[j], edges, a, b):
                    combine(vectors[j], slack(pivot, edges, a, b), vectors[j], -slack(vectors[j], edges, a, b), pivot)
            return True
    return False


@in_place
def _near(tight: Array, words: int, count: int, i: int, enough: int, shared: Array, near: Array) -> int:
    """List the rays that meet at least `enough` of the rows that ray i meets. Returns their number."""
    for w in range(words):
        rows, own = tight[w], tight[w, i]
        for j in range(count):
            shared[j] = size(own & rows[j]) + (shared[j] if w else 0)
    close = np.uint64(0)
    for j in range(count):
        near[close] = j
        close += np.uint64(shared[j] >= enough)
    return int(close)


@in_place
def _are_adjacent(tight: Array, words: int, i: int, j: int, near: Array, first_words: Array) -> bool:
    """Two rays are adjacent when no third meets all the rows that both meet. Such a third would be near."""
    both, meeting = tight[0, i] & tight[0, j], 0
    for place in range(len(near)):
        meeting += first_words[place] & both == both
    if meeting > 2 and words > 1:  # the first 64 rows did not settle it
        for place in range(len(near)):
            if first_words[place] & both == both:
                missed = 0
                for w in range(1, words):
                    missed |= tight[w, i] & tight[w, j] & ~tight[w, near[place]]
                meeting -= missed != 0
    return meeting == 2


@in_place
def cut(rays: Array, tight: Array, work: Array, count: int, dimension: int, row: int) -> int:
    """Add row number `row`, in which ray r has the slack work[0, r]. Returns the new number of rays.

    The rays with a negative slack go. Each gives a new ray with each adjacent ray of positive slack.
    The rays before the first that goes keep their places.
    """
    slacks, spare, near = work[0], work[1], work[2]
    total, words = count, row // 64 + 1
    if words > len(tight):
        raise OverflowError("the polytope has too many rows for the referee")
    for i in range(count):
        if slacks[i] >= 0:
            continue
        close = _near(tight, words, count, i, dimension - 2, spare, near)  # a face of dimension 2 lies on so many rows
        for place in range(close):
            spare[place] = tight[0, near[place]]
        for j in near[:close]:
            if slacks[j] > 0 and _are_adjacent(tight, words, i, j, near[:close], spare):
                if total == len(rays):
                    raise OverflowError("the polytope has too many vertices for the referee")
                combine(rays[total], slacks[j], rays[i], -slacks[i], rays[j])
                for w in range(len(tight)):
                    tight[w, total] = tight[w, i] & tight[w, j]
                slacks[total] = 0
                total += 1
    for r in range(total - 1, -1, -1):
        if slacks[r] == 0:
            tight[row // 64, r] |= 1 << row % 64
        elif slacks[r] < 0:  # the last ray takes its place
            total -= 1
            for w in range(len(tight)):
                tight[w, r] = tight[w, total]
            for e in range(rays.shape[1]):
                rays[r, e] = rays[total, e]
    return total
