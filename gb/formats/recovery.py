"""From a solver's decimals to the exact vertex that they round."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from flint import fmpz_mat

from gb.errors import InputError
from gb.exact import Number, integers
from gb.formats.numbers import number
from gb.polytope.cuts import chains, components, crossing, light_cuts
from gb.polytope.vertex import CutError, Vertex
from gb.polytope.weights import Edge, Weights, unchecked

SOLVER_NOISE = Fraction(5, 10**6)


def tolerance(words: Iterable[str]) -> Fraction:
    """How far a printed value may lie from the true one: 0 for fractions, else most of the last place."""
    decimals = [word.lower().replace(",", ".") for word in set(words) if not word.replace("/", "").isdigit()]
    places = [
        len(mantissa.partition(".")[2]) - int(exponent or 0)
        for mantissa, _, exponent in (word.partition("e") for word in decimals if 1 <= 1000 * number(word) <= 999)
    ]
    if max(places, default=0) < 2:  # one place tells too little to round from
        return SOLVER_NOISE if decimals else Fraction(0)
    return max(SOLVER_NOISE, Fraction(9, 10 ** (max(places) + 1)))


def support(values: Mapping[Edge, Number], error: Fraction) -> dict[Edge, Number]:
    return {e: value for e, value in values.items() if not -error <= value <= error}


def recover(n: int, values: Mapping[Edge, Number], error: Fraction) -> Vertex:
    """The vertex within `error` of each value, from the support and the nearly tight rows. Confirmed exactly."""
    near = unchecked(Weights, n, {e: 1 if -error <= v - 1 <= error else v for e, v in support(values, error).items()})
    stars: list[list[Number]] = [[] for _ in range(n)]
    for (u, v), value in near.items():
        if not 0 < value <= 1:
            raise InputError(f"edge {u}-{v} has the value {float(value) if -9 < value < 9 else value}, outside 0 to 1")
        stars[u].append(value)
        stars[v].append(value)
    for v, star in enumerate(stars):
        if abs(Fraction(sum(star) - 2)) > error * len(star) or (len(star) == 2 and sum(star) != 2):
            raise InputError(f"node {v} has degree {float(sum(star)):.7g}, not 2")
    if sides := components(n, near.edges):
        raise CutError(sorted(sides[0]), 0)
    solved = _solve_tight_rows(near, error)
    if any(abs(solved[e] - values[e]) > error for e in solved):
        raise InputError("no exact vertex fits these decimals: the tight rows lead to a point too far away")
    return Vertex(dict(near.items()) | solved)


def _solve_tight_rows(near: Weights, error: Fraction) -> dict[Edge, Fraction]:
    """Values that the rows leave open stay as printed, so that the exact check can name what is wrong."""
    free = [e for e, value in near.items() if value < 1]
    paths = chains(near)
    ends = [(path[0], path[-1]) for path in paths]
    (*weights, slack), unit = integers([*(near[path[0], path[1]] for path in paths), error])
    rows = []
    for side, weight in light_cuts(ends, weights, 2 * unit + slack * min(len(free), 16)) if free else ():
        row = crossing(free, side)
        if abs(weight - 2 * unit) <= slack * sum(row):
            rows.append([*row, 2 - sum(crossing(ends, side)) + sum(row)])
    solved = {e: Fraction(near[e]) for e in free}
    echelon, scale, rank = fmpz_mat(rows).rref()
    for *row, right in ([int(entry) for entry in row] for row in echelon.tolist()[:rank]):
        if not any(row):
            raise InputError("no exact vertex fits these decimals: the nearly tight rows contradict each other")
        first = next(i for i, entry in enumerate(row) if entry)
        rest = sum(entry * near[e] for entry, e in zip(row[first + 1 :], free[first + 1 :], strict=True))
        solved[free[first]] = Fraction(right - rest, int(scale))
    return solved
