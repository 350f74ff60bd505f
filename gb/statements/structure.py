"""Sections 2 and 3: vertices and their families."""

from collections.abc import Iterable, Sequence

import networkx as nx

from gb.polytope.bb_move import ancestor_of, bb_move
from gb.polytope.isomorphism import canonical_form, isomorphic
from gb.polytope.named import figure_1, figure_2, three_path
from gb.polytope.vertex import Point, Vertex, face_dimension
from gb.polytope.weights import Edge
from gb.statements.verdict import Check, Verdict, premise, statement, true, verdict


def must_be_vertex(x: Point) -> None:
    premise(isinstance(x, Vertex) or not face_dimension(x), "x must be a vertex, but it lies inside a face")


def must_be_fractional_vertex(x: Point) -> None:
    must_be_vertex(x)
    premise(min(x.values()) < 1, "x must be a fractional vertex, but it is a tour")


@statement
def max_edges(x: Vertex) -> Verdict:
    """Theorem 1: A vertex has at most 2n - 3 support edges.

    Examples
    --------
    >>> gb.statements.max_edges(gb.three_path())
    <max_edges holds: edges <= 2n - 3: 9 <= 9>
    """
    must_be_vertex(x)
    return verdict(Check("edges <= 2n - 3", len(x.edges), "<=", 2 * x.n - 3), edges=x.edges)


@statement
def three_one_paths(x: Vertex) -> Verdict:
    """Theorem 2: A fractional vertex has at least three 1-paths.

    Examples
    --------
    >>> gb.statements.three_one_paths(gb.tetrahedron())
    <three_one_paths holds: 1-paths >= 3: 6 >= 3>
    """
    must_be_fractional_vertex(x)
    return verdict(Check("1-paths >= 3", len(x.one_paths), ">=", 3), paths=x.one_paths)


@statement
def bb_keeps_vertex(x: Point, edge: Edge) -> Verdict:
    """Theorem 3: bb(x) is a vertex if and only if x is.

    `edge` must be a 1-edge.

    Examples
    --------
    >>> gb.statements.bb_keeps_vertex(gb.three_path(), (0, 3))
    <bb_keeps_vertex holds: face dimension of bb(x) = that of x: 0 == 0>
    """
    moved = Point(dict(bb_move(x, edge).items()))
    return verdict(
        Check("face dimension of bb(x) = that of x", face_dimension(moved), "==", face_dimension(x)), moved=moved
    )


@statement
def min_edges(x: Vertex) -> Verdict:
    """Lemma 1: A fractional vertex has at least n + 3 support edges.

    Examples
    --------
    >>> gb.statements.min_edges(gb.three_path())
    <min_edges holds: edges >= n + 3: 9 >= 9>
    """
    must_be_fractional_vertex(x)
    return verdict(Check("edges >= n + 3", len(x.edges), ">=", x.n + 3), edges=x.edges)


@statement
def families(x: Vertex, edge: Edge) -> Verdict:
    """Section 3: The BB-move keeps the order, and contracting the 1-paths gives the one ancestor.

    x must be a fractional vertex, and `edge` a 1-edge.

    Examples
    --------
    >>> gb.statements.families(gb.three_path(1, 2, 3), (0, 3))
    <families holds: order of bb(x) = order of x: 3 == 3>
    """
    must_be_fractional_vertex(x)
    moved = bb_move(x, edge)
    ancestor = Vertex(dict(ancestor_of(moved).items()))
    return verdict(
        Check("order of bb(x) = order of x", moved.order, "==", x.order),
        Check("order of the ancestor = order of x", ancestor.order, "==", x.order),
        Check("nodes of degree 2 in the ancestor", nx.degree_histogram(ancestor.to_networkx())[2], "==", 0),
        true("x and bb(x) have one ancestor", isomorphic(ancestor, ancestor_of(x))),
        ancestor=ancestor,
    )


@statement
def ancestor_size(x: Vertex) -> Verdict:
    """Lemma 2: An ancestor has k + 3 <= n <= 2k.

    Examples
    --------
    >>> gb.statements.ancestor_size(gb.tetrahedron())
    <ancestor_size holds: n <= 2k: 12 <= 12>
    """
    must_be_fractional_vertex(x)
    premise(len(x.one_paths) == len(x.one_edges), "x must be an ancestor, but it has a node of degree 2")
    return verdict(Check("n <= 2k", x.n, "<=", 2 * x.order), Check("n >= k + 3", x.n, ">=", x.order + 3), ancestor=x)


@statement
def small_ancestors(a3: Sequence[Vertex], a4: Sequence[Vertex], a5: Sequence[Vertex]) -> Verdict:
    """Figure 2: A_4 is the five vertices drawn, A_3 is the three-path vertex, and that of Figure 1 is in A_5.

    The arguments are the lists to compare with the drawings.

    Examples
    --------
    >>> gb.statements.small_ancestors(*map(gb.catalogue.ancestors, (3, 4, 5)))
    <small_ancestors holds: |A_4| = classes drawn: 5 == 5>
    """

    def forms(vertices: Iterable[Vertex]) -> set[object]:
        return set(map(canonical_form, vertices))

    return verdict(
        Check("|A_4| = classes drawn", len(a4), "==", len(forms(figure_2()))),
        Check("classes in only one of A_4 and the drawing", len(forms(a4) ^ forms(figure_2())), "==", 0),
        Check("classes in only one of A_3 and the three-path", len(forms(a3) ^ forms([three_path()])), "==", 0),
        true("Figure 1 is in A_5", canonical_form(figure_1()) in forms(a5)),
        drawn=tuple(figure_2()),
    )
