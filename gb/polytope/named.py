"""Named families, and the vertices that the paper draws."""

from fractions import Fraction

from gb.arguments import checked
from gb.errors import InputError
from gb.polytope.bb_move import with_lengths
from gb.polytope.cuts import edges_of
from gb.polytope.vertex import Vertex
from gb.polytope.weights import Edge


def _drawn(paths: dict[str, str]) -> Vertex:
    """A vertex from each value's paths, with the nodes a, b, c, ..."""
    values: dict[Edge, str] = {}
    for value, text in paths.items():
        for path in text.split():
            nodes = [ord(letter) - ord("a") for letter in path]
            values |= dict.fromkeys(edges_of(nodes), value)
    return Vertex(values)


def even_lengths(n: int) -> list[int]:
    """Among the vertices of order 3 with n nodes, the one whose three paths have these lengths has the largest Gap."""
    return [(n - 3 + i) // 3 for i in range(3)]


@checked
def three_path(*lengths: int) -> Vertex:
    """Two 1/2-triangles joined by three 1-paths: the one family of order 3 (section 3).

    `lengths` are the numbers of edges of the three paths. Without them, each has 1.

    Examples
    --------
    >>> gb.three_path(1, 2, 3).n
    9
    """
    return with_lengths(_drawn({"1/2": "abca defd", "1": "ad be cf"}), lengths or (1,) * 3)


@checked
def tetrahedron(*lengths: int) -> Vertex:
    """Four 1/2-triangles, each two joined by a 1-path: a family of order 6, beyond the paper.

    `lengths` are the numbers of edges of the six paths. Without them, each has 1.

    Examples
    --------
    >>> gb.tetrahedron().n, gb.supremum(gb.tetrahedron())
    (12, Fraction(4, 3))
    """
    return with_lengths(_drawn({"1/2": "abca defd ghig jklj", "1": "ad bg cj eh fk il"}), lengths or (1,) * 6)


@checked
def donut(q: int) -> Vertex:
    """Boyd and Sebő's ring of 1/2-squares, with two 1-paths of q edges between neighbours.

    It has q squares, which must be at least 3, and the order 2q.

    Examples
    --------
    >>> x = gb.donut(3)
    >>> x.n, x.order, len(x.one_paths)
    (24, 6, 6)
    """
    if q < 3:
        raise InputError("a donut has at least 3 squares")
    values: dict[Edge, Fraction | int] = {}
    for a in range(0, 4 * q, 4):
        values |= dict.fromkeys(edges_of([a, a + 1, a + 3, a + 2, a]), Fraction(1, 2))
        values |= {(a + 2, (a + 4) % (4 * q)): 1, (a + 3, (a + 5) % (4 * q)): 1}
    return with_lengths(Vertex(values), (q,) * (2 * q))


def figure_1() -> Vertex:
    """The ancestor of the paper's introductory example."""
    return _drawn({"1": "ab cd eh fg", "2/3": "ad ef cg", "1/3": "ahd ebf bc gh"})


def figure_2() -> list[Vertex]:
    """The five ancestors of order 4 that the paper draws."""
    return [
        _drawn({"1/2": "agebdfgca", "1": "ab cd ef"}),
        _drawn({"1/2": "aefbcghda", "1": "ab cd eh fg"}),
        _drawn({"1/2": "aeda fbcghf", "1": "ab cd eh fg"}),
        _drawn({"1/2": "aegcdhfba", "1": "ad bc eh fg"}),
        _drawn({"1/2": "aegcbfhda", "1": "ab cd eh fg"}),
    ]
