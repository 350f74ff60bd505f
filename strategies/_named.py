"""Members of the named families."""

from functools import partial

from hypothesis import strategies as st
from hypothesis.strategies import SearchStrategy

import gb
from gb.polytope.bb_move import with_lengths
from strategies._options import within
from strategies._scope import Scope, marked


def _members(ancestor: gb.Vertex, max_length: int) -> SearchStrategy[gb.Vertex]:
    within("max_length", max_length, 1)
    count = len(ancestor.one_paths)
    lengths = st.lists(st.integers(1, max_length), min_size=count, max_size=count)
    return marked(lengths.map(partial(with_lengths, ancestor)), Scope(ancestor, max_length=max_length).has)


def three_paths(*, max_length: int = 30) -> SearchStrategy[gb.Vertex]:
    """Members of the one family of order 3: see `gb.three_path`.

    Parameters
    ----------
    max_length
        The most edges in a 1-path.

    Examples
    --------
    >>> find(three_paths(), lambda x: x.n > 6) == gb.three_path(1, 1, 2)
    True
    """
    return _members(gb.three_path(), max_length)


def tetrahedra(*, max_length: int = 30) -> SearchStrategy[gb.Vertex]:
    """Members of the tetrahedron's family, of order 6: see `gb.tetrahedron`.

    Parameters
    ----------
    max_length
        The most edges in a 1-path.

    Examples
    --------
    >>> find(tetrahedra(), lambda x: x.n > 12).n
    13
    """
    return _members(gb.tetrahedron(), max_length)


def donuts(*, max_squares: int = 5) -> SearchStrategy[gb.Vertex]:
    """Boyd and Sebő's donuts: see `gb.donut`.

    Parameters
    ----------
    max_squares
        At least 3. A donut of q squares has order 2q.

    Examples
    --------
    >>> find(donuts(), lambda x: x.order > 6) == gb.donut(4)
    True
    """
    within("max_squares", max_squares, 3)

    def is_donut(x: object) -> bool:
        if not isinstance(x, gb.Vertex) or not 3 <= (squares := x.order // 2) <= max_squares:
            return False
        return gb.isomorphic(x, gb.donut(squares))

    return marked(st.integers(3, max_squares).map(gb.donut), is_donut)
