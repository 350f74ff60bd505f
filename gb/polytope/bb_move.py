"""The BB-move, successors and ancestors (section 3)."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations_with_replacement
from typing import TypeVar

from gb.arguments import checked
from gb.errors import InputError, LimitError
from gb.polytope.cuts import edges_of, numbered_ends
from gb.polytope.isomorphism import automorphisms
from gb.polytope.vertex import Point
from gb.polytope.weights import Edge, edge, unchecked

P = TypeVar("P", bound=Point)
Moves = Mapping[Edge, int] | Sequence[int] | int


def moves_by_edge(x: Point, moves: Moves) -> dict[Edge, int]:
    """Any form of moves that `expand` takes, as a count for each 1-edge, in the order in which they are made."""
    if not isinstance(moves, Mapping):
        counts = [moves] * len(x.one_paths) if isinstance(moves, int) else moves
        if len(counts) != len(x.one_paths):
            raise InputError(f"x has {len(x.one_paths)} 1-paths, but the list has {len(counts)} numbers of moves")
        moves = {(path[0], path[1]): count for path, count in zip(x.one_paths, counts, strict=True)}
    by_edge: dict[Edge, int] = {}
    for (u, v), count in sorted((edge(*e), count) for e, count in moves.items()):
        if x[u, v] != 1 or (u, v) in by_edge:
            raise InputError(f"{u}-{v} is no 1-edge, or is named twice")
        if count < 0:
            raise InputError(f"the number of moves on {u}-{v} is negative")
        by_edge[u, v] = count
    return by_edge


def new_paths(x: Point, moves: Moves) -> dict[Edge, list[Edge]]:
    """The edges that replace each 1-edge in `expand(x, moves)`, from its smaller end to its larger."""
    paths, n = {}, x.n
    for (u, v), count in moves_by_edge(x, moves).items():
        paths[u, v] = edges_of([u, *range(n, n + count), v])
        n += count
    return paths


@checked
def expand(x: P, moves: Moves) -> P:
    """Definition 5: Make many BB-moves at once, which gives a successor. The result is a Vertex if x is one.

    Parameters
    ----------
    moves
        How many new nodes to put where: a count for each of some 1-edges, or one count for all 1-paths, or a list
        with one for each, in the order of `x.one_paths`. The new nodes are numbered from n on.

    Examples
    --------
    >>> gb.expand(gb.three_path(), {(0, 3): 2}).one_paths
    ((0, 6, 7, 3), (1, 4), (2, 5))
    >>> gb.expand(gb.three_path(), 1).n, gb.expand(gb.three_path(), [0, 1, 4]).n
    (9, 11)
    """
    return _expanded(x, moves)


def _expanded(x: P, moves: Moves) -> P:
    values = dict(x.items())
    for old, path in new_paths(x, moves).items():
        del values[old]
        values.update(dict.fromkeys(path, 1))
    return unchecked(type(x), len(values) - x.order, values)


def with_lengths(x: P, lengths: Sequence[int], max_nodes: int = 10**6) -> P:
    """The successor whose 1-paths have these numbers of edges, in the order of `x.one_paths`."""
    have = [len(path) - 1 for path in x.one_paths]
    if len(lengths) != len(have) or any(map(int.__lt__, lengths, have)):
        raise InputError(f"give {len(have)} path lengths, at least {', '.join(map(str, have))}")
    if x.n + sum(lengths) - sum(have) > max_nodes:
        raise LimitError(f"these lengths make more than {max_nodes} nodes, which is the limit")
    return expand(x, [new - old for new, old in zip(lengths, have, strict=True)])


@checked
def bb_move(x: P, edge: Edge) -> P:
    """Definition 3: Benoit and Boyd's move puts the new node n on a 1-edge of x. The result is a Vertex if x is one.

    Examples
    --------
    >>> gb.bb_move(gb.three_path(), (0, 3)).one_paths
    ((0, 6, 3), (1, 4), (2, 5))
    """
    return _expanded(x, {edge: 1})


@checked
def contract(x: P, node: int) -> P:
    """The inverse of the BB-move: remove a node between two 1-edges (section 3).

    Later nodes move down by one.

    Examples
    --------
    >>> gb.contract(gb.three_path(2, 1, 1), 6) == gb.three_path()
    True
    """
    ends = [u + v - node for u, v in x.one_edges if node in (u, v)]
    if len(ends) != 2 or x.n == 3:
        raise InputError(f"node {node} is no inner node of a 1-path")
    values = {e: value for e, value in x.items() if node not in e} | {edge(*ends): 1}
    name = {v: v if v < node else v - 1 for v in range(x.n)}
    return unchecked(type(x), x.n - 1, {(name[u], name[v]): value for (u, v), value in values.items()})


def ancestor_edges(x: Point) -> dict[Edge, list[Edge]]:
    """Each edge of the ancestor, with the edges of x that it stands for. Nodes keep their order."""
    if not x.order:
        first, second, *rest = edges_of(x.chains[0])
        return {(0, 1): [first], (1, 2): [second], (0, 2): rest}
    index = numbered_ends(x.chains)
    return {edge(index[chain[0]], index[chain[-1]]): edges_of(chain) for chain in x.chains}


@checked
def ancestor_of(x: P) -> P:
    """Definition 4: Contract each 1-path to one edge, which gives the ancestor. A tour contracts to the triangle.

    The nodes that stay keep their order.

    Examples
    --------
    >>> gb.ancestor_of(gb.three_path(2, 3, 4)) == gb.three_path()
    True
    """
    values = {e: x[path[0]] for e, path in ancestor_edges(x).items()}
    return unchecked(type(x), len(values) - x.order, values)


def distinct_moves(x: Point, moves: int) -> Iterator[tuple[Edge, ...]]:
    """The ways to make so many moves on an ancestor, of which none is carried to another by an automorphism."""
    images = {tuple([edge(to[u], to[v]) for u, v in x.one_edges]) for to in automorphisms(x)} - {x.one_edges}
    renamings = [dict(zip(x.one_edges, image, strict=True)).__getitem__ for image in images]
    for chosen in combinations_with_replacement(x.one_edges, moves):
        if not renamings or all(tuple(sorted(map(rename, chosen))) >= chosen for rename in renamings):
            yield chosen


def distinct_successors(x: P, moves: int) -> Iterable[P]:
    """One of each isomorphism class of the successors that an ancestor has after exactly so many moves."""
    return (_expanded(x, Counter(chosen)) for chosen in distinct_moves(x, moves)) if moves else [x]
