"""A range of vertices, with choices for each: what `each` lists, a sweep tests and a table evaluates."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property, reduce
from inspect import Parameter, signature
from itertools import count, islice
from math import inf
from typing import Any, NamedTuple

from gb import kernels
from gb.arguments import checked
from gb.catalogue import enumeration, geng, stored, supports
from gb.errors import InputError, LimitError
from gb.polytope.bb_move import distinct_moves, distinct_successors
from gb.polytope.vertex import Vertex

MAX_LISTED_NODES = 12
OPTIONS = ("min_order", "max_order", "half_integral", "max_moves", "min_nodes", "max_nodes")


class Block(NamedTuple):
    """The vertices of order k with n nodes that are so many moves from their ancestor. Blocks sort as they come."""

    k: int
    n: int
    moves: int


class Listed(NamedTuple):
    """A vertex and its place, which is its block and the number of its stored line or of its chunk's first graph."""

    x: Vertex
    place: tuple[Block, int]
    is_new_family: bool


def unknown_option(name: str, cause: str, others: Iterable[str] = ()) -> str:
    hint = "".join(f" Did you mean {near}?" for near in get_close_matches(name, [*OPTIONS, *others], 1))
    return f"there is no option {name}, so {name} must be {cause}.{hint}"


def stopped_at(what: str, inputs: Mapping[str, Any]) -> str:
    """The note for an exception that ends a sweep or a table."""
    return f"The {what} stopped at " + ", ".join(f"{name} = {value!r}" for name, value in inputs.items())


def _asked_for(name: str, choices: Mapping[str, Callable[..., Any]]) -> list[str]:
    """The arguments after the vertex that a choice's function needs. One with a default keeps that default."""
    try:
        parameters = list(signature(choices[name]).parameters.values())[1:]
    except ValueError:  # a built-in function that does not tell
        return []
    named = (Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY)
    needed = [p.name for p in parameters if p.kind in named and p.default is p.empty]
    earlier = list(choices)[: list(choices).index(name)]
    strangers = [other for other in needed if other not in earlier]
    if strangers and not hasattr(choices[name], "__wrapped__"):  # a decorator may fill them in
        raise InputError(f"the function for {name} asks for {strangers[0]}, which must be a choice before {name}")
    return [other for other in needed if other in earlier]


@dataclass(frozen=True)
class Range:
    """One vertex of each isomorphism class, lowest order and fewest nodes first. `each` explains the options."""

    orders: range
    half_integral: bool = False
    max_moves: int | None = 0
    min_nodes: int | None = None
    max_nodes: int | None = None
    choices: Mapping[str, Callable[..., Iterable[Any]]] = field(default_factory=dict)
    regenerate: bool = False  # with geng, also where the catalogue reaches

    def __post_init__(self) -> None:
        if self.max_moves is None and self.max_nodes is None:
            raise InputError("max_moves=None allows any number of moves, so it needs max_nodes")
        for name in ("max_moves", "min_nodes", "max_nodes"):
            if (getattr(self, name) or 0) < 0:
                raise InputError(f"{name} cannot be negative, but it is {getattr(self, name)}")
        if self.max_nodes is not None and (self.min_nodes or 0) > self.max_nodes:
            raise InputError(f"min_nodes={self.min_nodes} must be at most max_nodes, which is {self.max_nodes}")
        for name, lister in self.choices.items():
            if not callable(lister):
                raise InputError(unknown_option(name, f"a function that lists values for a vertex, not {lister!r:.60}"))
            _asked_for(name, self.choices)
        for k in self.orders:
            enumeration.sizes(k)

    def blocks(self) -> Iterator[Block]:
        max_moves = inf if self.max_moves is None else self.max_moves
        max_nodes = inf if self.max_nodes is None else self.max_nodes
        for k in self.orders:
            sizes = enumeration.sizes(k)
            fewest, most = max(sizes[0], self.min_nodes or 0), min(sizes[-1] + max_moves, max_nodes)
            for n in range(fewest, int(most) + 1):
                yield from (Block(k, n, n - size) for size in reversed(sizes) if 0 <= n - size <= max_moves)

    def __contains__(self, x: object) -> bool:
        if not isinstance(x, Vertex) or (self.half_integral and not x.is_half_integral):
            return False
        return Block(x.order, x.n, len(x.edges) - len(x.chains)) in self.blocks()

    def _needs_geng(self, k: int) -> bool:
        return self.regenerate or k not in supports.PARTS

    def _ancestors(self, block: Block, piece: int = 0, pieces: int = 1) -> Iterator[tuple[int, Vertex]]:
        """One share of the block's ancestors. The stored lines are dealt out in turn, and so are chunks of graphs."""
        k, n = block.k, block.n - block.moves
        if self._needs_geng(k):
            chunks = geng.graphs(n, k, piece, pieces)
        elif k in stored.ORDERS:
            for i, line in islice(enumerate(stored.lines(k, n)), piece, None, pieces):
                x = stored.parsed(line, k)
                if not self.half_integral or x.is_half_integral:
                    yield i, x
            return
        else:
            chunks = supports.graphs(n, k, None, piece, pieces)
        for i, graphs in zip(count(piece * geng.CHUNK, pieces * geng.CHUNK), chunks):
            batch, _ = enumeration.ancestors_on(graphs, n)
            if self.half_integral:  # the numerators sum to n times their denominator
                batch = batch[batch[:, :, 2].sum(axis=1) == 2 * n]
            yield from ((i, enumeration.to_vertex(row, n)) for row in batch)

    def listed(self, piece: int = 0, pieces: int = 1) -> Iterator[Listed]:
        """The vertices of one piece. It lists no other piece's."""
        if any(self._needs_geng(k) and k + 3 <= (self.max_nodes or inf) for k in self.orders):
            geng.program()  # refuse now, not halfway
        return self._listed(piece, pieces)

    def _listed(self, piece: int, pieces: int) -> Iterator[Listed]:
        for turn, block in enumerate(self.blocks()):
            starts_families = not block.moves or block.n == self.min_nodes  # no smaller member is in the range
            for i, ancestor in self._ancestors(block, (piece - turn) % pieces, pieces):
                for nth, x in enumerate(distinct_successors(ancestor, block.moves)):
                    yield Listed(x, (block, i), starts_families and nth == 0)

    def vertices(self) -> Iterator[Vertex]:
        return (each.x for each in self.listed())

    @cached_property
    def _needs(self) -> dict[str, list[str]]:
        """For each choice, the earlier ones that its function asks for."""
        return {name: _asked_for(name, self.choices) for name in self.choices}

    def _values(self, name: str, x: Vertex, chosen: dict[str, Any]) -> list[Any]:
        earlier = {other: chosen[other] for other in self._needs[name]}
        try:
            if not isinstance(values := self.choices[name](x, **earlier), Iterable):
                raise InputError(f"{name}= must list values, but it returned {values!r:.80}")
            return list(values)
        except Exception as error:
            if earlier and type(error).__name__ == "UnsatisfiedAssumption":  # `assume` leaves out only these choices
                return []
            given = "".join(f", {other} = {value!r}" for other, value in earlier.items())
            error.add_note(f"The values of {name} could not be listed for {x!r}{given}")
            raise

    def cases(self, x: Vertex) -> Iterator[dict[str, Any]]:
        """Each combination of the values that the choices list for x. One that needs no other is listed once."""
        fixed = {name: self._values(name, x, {}) for name, needs in self._needs.items() if not needs}

        def extended(before: Iterable[dict[str, Any]], name: str) -> Iterator[dict[str, Any]]:
            for chosen in before:
                for value in fixed[name] if name in fixed else self._values(name, x, chosen):
                    yield chosen | {name: value}

        return reduce(extended, self.choices, iter([{}]))

    def backend(self) -> str:
        """The user's choice. Without one, the size of the whole range decides, so that it is one for all pieces."""
        if any(block.k not in stored.ORDERS for block in islice(self.blocks(), kernels.PLAIN_CALLS)):
            return kernels.default(is_large=True)
        return kernels.default(is_large=any(islice(self.vertices(), kernels.PLAIN_CALLS, None)))

    def total(self) -> int | None:
        """The number of vertices, where it is known or quickly counted."""
        total = 0
        for block in self.blocks():
            if (known := stored.counts(block.k)) and not (block.moves or self.half_integral):
                total += known[block.n][1]
            elif block.k in stored.ORDERS:
                total += sum(1 for _, x in self._ancestors(block) for _ in distinct_moves(x, block.moves))
            else:
                return None
        return total

    def graphs(self, before: Block | None = None) -> int | None:
        """On how many graphs the blocks stand, which is known through order 9 and measures the work."""
        if not all(map(stored.counts, self.orders)):
            return None
        return sum(stored.counts(b.k)[b.n - b.moves][0] for b in self.blocks() if before is None or b < before)


@checked
def each(
    k: int,
    *,
    half_integral: bool = False,
    max_moves: int | None = 0,
    max_nodes: int | None = None,
    min_nodes: int | None = None,
) -> Iterator[Vertex]:
    """Section 3: the ancestors of order k, and if asked their successors, one at a time and in constant memory.

    It gives one vertex of each isomorphism class, fewest nodes first.

    Parameters
    ----------
    k
        An order from 3 to 10. Orders 9 and 10 need nauty's `geng`.
    half_integral
        Keep only the vertices whose values are 1/2 and 1.
    max_moves
        Add the successors within so many BB-moves. None allows any number, and needs `max_nodes`.
    max_nodes, min_nodes
        Leave out the vertices with more nodes or with fewer, without listing them. The ancestors with 2k nodes are the
        cubic ones.

    Examples
    --------
    >>> [x.n for x in gb.catalogue.each(4)]
    [7, 8, 8, 8, 8]
    >>> [x.n for x in gb.catalogue.each(3, max_moves=None, min_nodes=8, max_nodes=9)]
    [8, 8, 9, 9, 9]
    """
    return Range(range(k, k + 1), half_integral, max_moves, min_nodes, max_nodes).vertices()


def regenerated(k: int) -> Iterator[Vertex]:
    return Range(range(k, k + 1), regenerate=True).vertices()


def with_nodes(n: int) -> Iterator[Vertex]:
    """The fractional vertices with n nodes, by order and then by their ancestors."""
    if n > MAX_LISTED_NODES:
        raise LimitError(f"vertices are listed for up to {MAX_LISTED_NODES} nodes, not {n}")
    ancestors = Range(range(3, n - 2), max_nodes=n).vertices()
    return (x for ancestor in ancestors for x in distinct_successors(ancestor, n - ancestor.n))
