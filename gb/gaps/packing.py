"""Dual solutions (λ, μ), and the constructions that the proofs apply to them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from operator import mul
from typing import Any, NamedTuple, Self

from gb.arguments import checked
from gb.errors import InputError
from gb.exact import Number, integers
from gb.polytope.bb_move import new_paths
from gb.polytope.vertex import Point
from gb.polytope.weights import Edge, edge, unchecked
from gb.routes.costs import Costs
from gb.routes.walks import Multigraph, Walk, drop_passes

Triangle = tuple[int, int, int]  # (i, j, k): the edge ij gives way to ik and kj


@dataclass(frozen=True, init=False)
class Packing:
    """A dual solution: weights μ on walks and λ on triangles (section 5.1).

    The triangle (i, j, k) says that the edge ij gives way to ik and kj.

    Examples
    --------
    >>> packing = gb.Packing([(gb.Walk("1 1 1"), Fraction(1, 2))])
    >>> packing.value, packing.fits(gb.Vertex("1 1 1"))
    (Fraction(1, 2), True)
    """

    walks: tuple[tuple[Any, Fraction], ...]  # each a Walk, or the Multigraph of another structure
    triangles: tuple[tuple[Triangle, Fraction], ...]

    @checked
    def __init__(
        self, walks: Sequence[tuple[Multigraph, Fraction]], triangles: Sequence[tuple[Triangle, Fraction]] = ()
    ) -> None:
        vars(self).update(walks=walks, triangles=triangles)

    def __getattr__(self, name: str) -> Any:
        """Only a `lazy_packing` lacks its walks and triangles."""
        if name not in ("walks", "triangles"):
            raise AttributeError(f"a Packing has no attribute {name!r}")
        made = self._make()
        vars(self).update(walks=made.walks, triangles=made.triangles)
        return vars(self)[name]

    def __reduce__(self) -> tuple[Any, ...]:
        return Packing, (self.walks, self.triangles)

    @classmethod
    @checked
    def of(
        cls, walks: Iterable[tuple[Multigraph, Fraction]], triangles: Iterable[tuple[Triangle, Fraction]] = ()
    ) -> Self:
        """Add up the weights of equal walks, and of equal triangles."""
        mu: dict[Multigraph, Fraction] = defaultdict(Fraction)
        lam: dict[Triangle, Fraction] = defaultdict(Fraction)
        for walk, weight in walks:
            mu[walk] += weight
        for triangle, weight in triangles:
            lam[triangle] += weight
        return cls(tuple(mu.items()), tuple(lam.items()))

    @property
    def value(self) -> Fraction:
        weights, unit = integers(weight for _, weight in self.walks)
        return Fraction(sum(weights), unit)

    def loads(self) -> dict[Edge, Fraction]:
        """The left side of each edge's row; 0 for an edge that nothing touches."""
        weights, unit = integers(weight for _, weight in self.walks)
        summed: dict[Edge, Number] = defaultdict(int)
        for (walk, _), share in zip(self.walks, weights, strict=True):
            for e, passes in walk.items():
                summed[e] += passes * share
        load = defaultdict(Fraction, {e: Fraction(total, unit) for e, total in summed.items()})
        for (i, j, k), weight in self.triangles:
            load[edge(i, j)] -= weight
            load[edge(i, k)] += weight
            load[edge(j, k)] += weight
        return load

    @checked
    def fits(self, x: Point) -> bool:
        """Whether it is feasible for x: no weight is negative, and no edge is loaded above its value."""
        weights = [weight for _, weight in (*self.walks, *self.triangles)]
        is_overloaded = any(load > x[e] for e, load in self.loads().items())
        return min(weights, default=0) >= 0 and not is_overloaded

    @checked
    def constant(self, e: Edge) -> Fraction:
        """C(x, e). To skip the edge counts 2, as to double it does."""
        weights, unit = integers(weight for _, weight in self.walks)
        counts = [1 if walk[e] == 1 else 2 for walk, _ in self.walks]
        return Fraction(sum(map(mul, counts, weights)), unit)


def lazy_packing(make: Callable[[], Packing]) -> Packing:
    """A packing whose walks are made on first use: along long 1-paths there are thousands."""
    packing = object.__new__(Packing)
    vars(packing)["_make"] = make
    return packing


class Solution(NamedTuple):
    """An LP's value with both witnesses (section 5.1).

    Attributes
    ----------
    costs : Costs
        Feasible, with c·x equal to the value.
    packing : Packing
        Feasible, and of that value.

    Examples
    --------
    >>> value, costs, packing = gb.dual_opt_ii(gb.three_path())
    >>> value == costs.dot(gb.three_path()) == packing.value
    True
    """

    value: Fraction
    costs: Costs
    packing: Packing


def skip_repeats(circuit: list[int]) -> tuple[list[int], list[Triangle]]:
    """The tour of a closed walk's first visits, and the triangle of each visit that it skips."""
    tour, visited, triangles = circuit[:1], {circuit[0]}, []
    for node, following in pairwise([*circuit[1:], circuit[0]]):
        if node not in visited:
            tour.append(node)
            visited.add(node)
        elif node != tour[-1] != following:  # a step there and back needs no triangle
            triangles.append((*edge(tour[-1], following), node))
    return tour, triangles


@checked
def shortcut(packing: Packing) -> Packing:
    """Lemma 6: Turn each walk into a tour, and pay for each shortcut with λ.

    The value stays, and no load rises.

    Examples
    --------
    >>> x = gb.three_path()
    >>> tours = gb.shortcut(gb.dual_opt_ii(x).packing)
    >>> tours.fits(x), all(walk.is_tour for walk, _ in tours.walks)
    (True, True)
    """
    tours = []
    triangles = list(packing.triangles)
    for walk, weight in packing.walks:
        tour, paid = skip_repeats((walk if isinstance(walk, Walk) else Walk(walk)).nodes())
        triangles += [(triangle, weight) for triangle in paid]
        tours.append((Walk.through(tour), weight))
    return Packing.of(tours, triangles)


@checked
def reroute(packing: Packing) -> Packing:
    """Lemma 7: Remove λ, and keep the value. The walks of a packing that fits x then lie on its support.

    Each λ is a detour for an edge. One edge at a time, its detours are spent on its passes, in the walks and in the
    detours of later edges alike. No edge gets a detour back, so this ends.

    Examples
    --------
    >>> x = gb.three_path()
    >>> walks = gb.reroute(gb.dual_opt_plus(x).packing)
    >>> walks.fits(x), walks.triangles
    (True, ())
    """
    parts: dict[Edge | None, list[_Part]] = defaultdict(list)  # by the edge that they replace
    users: dict[Edge, list[_Part]] = defaultdict(list)  # by the edges that they pass, or have passed

    def add(part: _Part) -> None:
        parts[part.replaces].append(part)
        for e in part.passes:
            users[e].append(part)

    for walk, weight in packing.walks:
        add(_Part(None, Counter(dict(walk.items())), weight))
    for (i, j, k), weight in packing.triangles:
        add(_Part(edge(i, j), Counter([edge(i, k), edge(j, k)]), weight))
    for e in sorted(filter(None, parts)):
        detours = [part for part in parts.pop(e) if e not in part.passes]
        while detours and users[e]:
            user, detour = users[e][-1], detours[-1]
            if e not in user.passes or user.replaces not in parts:
                users[e].pop()
            elif user.weight > detour.weight > 0:  # the detour serves only a share of it
                user.weight -= detour.weight
                add(_Part(user.replaces, user.passes.copy(), detour.weight))
            elif detour.weight <= 0:
                detours.pop()
            else:
                user.take(detour, e)
                for other in detour.passes:
                    users[other].append(user)
    n = packing.walks[0][0].n if packing.walks else 0
    return Packing.of((drop_passes(unchecked(Walk, n, part.passes)), part.weight) for part in parts[None])


@dataclass
class _Part:
    """A walk, or a detour that `replaces` an edge, while a packing is rerouted."""

    replaces: Edge | None
    passes: Counter[Edge]
    weight: Fraction

    def take(self, detour: "_Part", e: Edge) -> None:
        """Go by the detour in place of one pass over e."""
        detour.weight -= self.weight
        self.passes.update(detour.passes)
        self.passes[e] -= 1
        if not self.passes[e]:
            del self.passes[e]


@checked
def extend(x: Point, packing: Packing, one_edge: Edge, moves: int) -> Packing:
    """Carry μ over to `expand(x, {one_edge: moves})`, with no rescaling (section 5.2).

    The packing must have no triangles. Its value stays.

    Examples
    --------
    >>> x = gb.three_path()
    >>> gb.extend(x, gb.limit_lp(x).packing, (0, 3), 5).fits(gb.three_path(6, 1, 1))
    True
    """
    if packing.triangles:
        raise InputError("only a packing without triangles extends: reroute it first")
    ((old, path),) = new_paths(x, {one_edge: moves}).items()
    walks = []
    kind = Walk if all(isinstance(walk, Walk) for walk, _ in packing.walks) else Multigraph
    for walk, weight in packing.walks:
        rest = {e: passes for e, passes in walk.items() if e != old}
        if walk[old]:
            walks.append((rest | dict.fromkeys(path, walk[old]), weight))
        else:
            walks += [(rest | {e: 2 for e in path if e != left_out}, weight / len(path)) for left_out in path]
    return Packing.of((unchecked(kind, x.n + moves, passes), weight) for passes, weight in walks)
