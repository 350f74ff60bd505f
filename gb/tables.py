"""A table of any function over a range of vertices."""

import pickle
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import count, islice
from typing import Any

from loky.backend.reduction import dumps

from gb import kernels
from gb.arguments import checked
from gb.catalogue.ranges import Listed, Range, stopped_at
from gb.catalogue.stored import ORDERS
from gb.errors import InputError
from gb.parallel.bars import Bar
from gb.parallel.workers import Workers
from gb.polytope.vertex import Vertex

TableRow = dict[str, Any]
RowsOf = Callable[[Vertex], Iterator[TableRow]]
Results = Iterator[tuple[Listed, Iterable[TableRow]]]  # each vertex with its rows
MAX_JOBS = 256
MAX_CHUNK = 128  # vertices that go to a worker at once


def _rows(function: Callable[..., Any], over: Range, backend: str, x: Vertex) -> Iterator[TableRow]:
    """The rows of one vertex, without the vertex itself. The caller's own code keeps its back end between them."""
    cases = over.cases(x)
    while True:
        with kernels.using(backend):
            chosen = next(cases, None)
            if chosen is None:
                return
            try:
                value = function(x, **chosen)
            except Exception as error:
                error.add_note(stopped_at("table", {"x": x, **chosen}))
                raise
        if value is not None:
            yield chosen | {"value": value}


def _in_worker(rows_of: RowsOf, chunk: list[Listed]) -> tuple[list[list[TableRow]], Any]:
    """Each vertex's rows, and the error that ended them, if any. The rows before an error must not be lost."""
    found: list[list[TableRow]] = [[] for _ in chunk]
    try:
        for rows, listed in zip(found, chunk, strict=True):
            rows.extend(rows_of(listed.x))
    except Exception as error:
        trace = "".join(traceback.format_exception(error))
        try:
            sent = pickle.loads(dumps(error))
        except Exception:  # it cannot travel between processes
            sent = RuntimeError(f"{type(error).__name__}: {error}")
        sent.__notes__ = [*getattr(error, "__notes__", ()), f"In the worker:\n{trace}"]
        return found, sent
    return found, None


def _from_workers(rows_of: RowsOf, listed: Iterator[Listed], jobs: int) -> Results:
    """The first chunks are small, so that a short table of slow values is shared out too."""
    sizes = (min(1 + turn // (4 * jobs), MAX_CHUNK) for turn in count())
    chunks = iter(lambda: list(islice(listed, next(sizes))), [])
    with Workers(jobs) as workers:
        for chunk, future in workers.finished(partial(_in_worker, rows_of), chunks, in_order=True):
            found, error = future.result()
            yield from zip(chunk, found, strict=True)
            if error:
                raise error


def _table(results: Results, over: Range, is_shown: bool) -> Iterator[TableRow]:
    """Where the number of vertices is not known beforehand, the bar counts the graphs that they stand on."""
    vertices = over.total() if is_shown else None
    graphs = over.graphs() if is_shown and vertices is None else None
    unit = " graphs" if graphs else " vertices"
    with Bar(total=vertices or graphs, unit=unit, miniters=1, disable=not is_shown) as bar:
        last = None
        for (x, place, _), rows in results:
            yield from ({"x": x, **row} for row in rows)
            block, graphs_in_block = place
            if not graphs:
                bar.update()
            elif place != last and block.k not in ORDERS:
                done = (over.graphs(before=block) or 0) + graphs_in_block
                bar.update(done - bar.n)
            last = place
        if bar.total:
            bar.update(bar.total - bar.n)


@checked
def tabulate(
    function: Callable[..., Any],
    min_order: int = 3,
    max_order: int = 6,
    half_integral: bool = False,
    *,
    max_moves: int | None = 0,
    min_nodes: int | None = None,
    max_nodes: int | None = None,
    jobs: int = 1,
    progress: bool | None = None,
    **choices: Any,
) -> Iterator[TableRow]:
    """Evaluate a function on a sweep's range, lazily and in constant memory (docs/testing.md).

    Parameters
    ----------
    function
        It is called with each vertex, and with each choice by name. A case for which it returns None gets no row.
    min_order, max_order, half_integral, max_moves, min_nodes, max_nodes
        Which vertices to take, as in `gb.catalogue.each`.
    jobs
        The number of worker processes. The rows and their order are the same for any number.
    progress
        Whether to show a bar on standard error. By default, only a terminal or a notebook gets one.
    **choices
        Each is a function that lists values for a vertex, and all combinations are tried. After the vertex, it may
        take earlier choices by their names.

    Returns
    -------
    iterator of dict
        Each has the keys `x`, the names of the choices, and `value`.

    Examples
    --------
    >>> [(row["x"].n, str(row["value"])) for row in gb.tabulate(gb.gap_plus, max_order=4, min_nodes=7, max_nodes=7)]
    [(7, '10/9')]
    """
    if min_order > max_order:
        raise InputError(f"tabulate: min_order={min_order} must be at most max_order, which is {max_order}")
    if not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"tabulate: jobs must be from 1 to {MAX_JOBS}, not {jobs}")
    for name in choices.keys() & {"x", "value"}:
        raise InputError(f"tabulate: a choice cannot be named {name}, as each row has that key already")
    over = Range(range(min_order, max_order + 1), half_integral, max_moves, min_nodes, max_nodes, choices)
    rows_of = partial(_rows, function, over, over.backend())
    listed = over.listed()
    results: Results
    if jobs == 1:
        results = ((each, rows_of(each.x)) for each in listed)
    else:
        results = _from_workers(rows_of, listed, jobs)
    is_watched = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    return _table(results, over, is_watched if progress is None else progress)
