"""gb gap and gb export."""

import csv
import io
from collections import deque
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import click

import gb
from gb.cli import common
from gb.cli.common import decimal, say
from gb.errors import InputError, LimitError
from gb.formats import matrices, text, tsplib, vertex_lists
from gb.formats.vertex_lists import Entry
from gb.gaps.decomposition import family_bound
from gb.gaps.gap_bounding import FOUR_THIRDS
from gb.gaps.opt_ii import worst_metric
from gb.parallel.workers import Workers
from gb.polytope.bb_move import with_lengths
from gb.routes.cheapest_walk import MAX_WALK_ORDER

_VALUES = {"gap": "Gap", "gap_plus": "Gap+", "gb": "GB", "supremum": "supremum"}
_ROW = "{:>6} {:>4} {:>3}" + " {:>18}" * len(_VALUES)
_HEADER = _ROW.format("line", "n", "k", *_VALUES.values())


def _analyse(entry: Entry) -> dict[str, Any]:
    x = entry.x
    result: dict[str, Any] = {"line": entry.line, "n": x.n, "k": x.order} | dict.fromkeys(_VALUES)
    if x.order <= MAX_WALK_ORDER:  # past it, there are too many even subgraphs for an optimum
        bound = gb.supremum(x)
        result |= {"gap": gb.gap(x), "gap_plus": gb.gap_plus(x), "gb": gb.gb_bound(x), "supremum": bound}
    else:
        bound, is_supremum = family_bound(x)
        result["supremum"] = bound if is_supremum else None
    return result | {"bound": bound, "recovered": entry.recovered, "vertex": x}


def _row(result: dict[str, Any]) -> str:
    row = _ROW.format(result["line"], result["n"], result["k"], *(decimal(result[key]) for key in _VALUES))
    if result["recovered"]:
        row += "  recovered"
    if result["supremum"] is None:
        row += f"  (the supremum is at most {result['bound']})"
    return row


def _printed(results: Iterable[dict[str, Any]], as_json: bool) -> Iterator[dict[str, Any]]:
    for i, result in enumerate(results):
        if as_json:
            common.emit(result)
        else:
            say(_row(result) if i else f"{_HEADER}\n{_row(result)}")
        if result["bound"] > FOUR_THIRDS:
            common.alarm(result["vertex"], result["bound"], result["supremum"] is not None)
        yield result


def _spreadsheet(name: str, results: Iterable[dict[str, Any]]) -> Iterator[str]:
    keys = ["line", "n", "k", *_VALUES]
    yield ",".join(["file", *keys, "xi"]) + "\n"
    is_formula = name.lstrip().startswith(("=", "+", "-", "@"))  # which a spreadsheet would run
    name = f"'{text.printable(name)}" if is_formula else text.printable(name)
    for result in results:
        cells = [name, *(result[key] for key in keys), vertex_lists.triangle(result["vertex"])]
        line = io.StringIO()
        csv.writer(line, lineterminator="\n").writerow(cells)
        yield line.getvalue()


@click.command()
@click.argument("file")
@click.option("--csv", "sheet", type=common.FILE, help="Also write the results to this CSV file.")
@common.jobs
@common.as_json
def gap(file: str, sheet: Path | None, jobs: int, as_json: bool) -> None:
    """Gap, Gap+, GB and the family's supremum for each vertex of FILE (- is standard input)."""
    common.spare(file, sheet)
    errors: list[InputError] = []
    with Workers(jobs) as workers:
        solved = workers.ordered(_analyse, common.until_bad(common.entries(file), errors))
        results = _printed(common.tracked(solved, "vertices"), as_json)
        if sheet:
            common.deliver(_spreadsheet(file, results), sheet)
        else:
            deque(results, maxlen=0)  # each is printed, and none is kept
    if errors:
        raise errors[0]


@click.command()
@click.argument("file")
@common.index
@click.option("--lengths", callback=common.listed, metavar="L1,L2,...", help="The edges in each 1-path, or in all.")
@common.output
def export(file: str, index: int, lengths: list[int], output: Path | None) -> None:
    """Write a vertex's worst-case metric as an integer TSPLIB file. Its 1-paths are in the order of their end nodes."""
    common.spare(file, output)
    x = common.one_entry(file, index).x
    if lengths:
        x = with_lengths(x, lengths * len(x.one_paths) if len(lengths) == 1 else lengths, matrices.MAX_INSTANCE_NODES)
    if x.n > matrices.MAX_INSTANCE_NODES:
        raise LimitError(f"{x.n} nodes are past the limit of {matrices.MAX_INSTANCE_NODES} for an instance")
    comment = f"TSP(c)/(c x) = {gb.gap_plus(x)} at a vertex x of order {x.order}"
    common.deliver(tsplib.written(f"gb{x.n}", worst_metric(x), comment), output)
