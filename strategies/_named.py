"""Members of the named families."""

from hypothesis import strategies as st
from hypothesis.strategies import DrawFn, SearchStrategy

import gb
from strategies._options import Scope, marked, within


def _members(ancestor: gb.Vertex, max_length: int) -> SearchStrategy[gb.Vertex]:
    within("max_length", max_length, 1, 10**6 // len(ancestor.one_edges))  # a million nodes in all

    @st.composite
    def members(draw: DrawFn) -> gb.Vertex:
        lengths = {e: draw(st.integers(1, max_length)) for e in ancestor.one_edges}
        return gb.expand(ancestor, {e: length - 1 for e, length in lengths.items()})

    return marked(members(), Scope(ancestor, max_length=max_length).has)


def three_paths(*, max_length: int = 30) -> SearchStrategy[gb.Vertex]:
    """Members of the one family of order 3: see `gb.three_path`. No 1-path has more than `max_length` edges.

    Examples
    --------
    >>> find(three_paths(), lambda x: x.n > 6) == gb.three_path(1, 1, 2)
    True
    """
    return _members(gb.three_path(), max_length)


def tetrahedra(*, max_length: int = 30) -> SearchStrategy[gb.Vertex]:
    """Members of the tetrahedron's family, of order 6: see `gb.tetrahedron`. `max_length` is as for `three_paths`.

    Examples
    --------
    >>> find(tetrahedra(), lambda x: x.n > 12).n
    13
    """
    return _members(gb.tetrahedron(), max_length)


def donuts(*, max_squares: int = 5) -> SearchStrategy[gb.Vertex]:
    """Boyd and Sebő's donuts: see `gb.donut`. `max_squares` is from 3 to 700, and q squares give the order 2q.

    Examples
    --------
    >>> find(donuts(), lambda x: x.order > 6) == gb.donut(4)
    True
    """
    within("max_squares", max_squares, 3, 700)

    def is_donut(x: object) -> bool:
        if not isinstance(x, gb.Vertex) or not 3 <= (squares := x.order // 2) <= max_squares:
            return False
        return gb.isomorphic(x, gb.donut(squares))

    @st.composite
    def donuts(draw: DrawFn) -> gb.Vertex:
        return gb.donut(draw(st.integers(3, max_squares)))

    return marked(donuts(), is_donut)
