"""gb gap, gb instance, gb export and gb replay."""

import csv
import io
import re
import sys
from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import inf, isnan
from pathlib import Path
from typing import Any

import click

import gb
from gb.cli import common
from gb.cli.common import decimal, say
from gb.errors import InputError, LimitError
from gb.formats import instances, matrices, text, vertices
from gb.formats.vertices import Entry
from gb.gaps.opt_ii import worst_metric
from gb.polytope.bb_move import with_lengths
from gb.proof.workers import Workers
from gb.report.replay import replay as replay_file
from gb.routes.cheapest_walk import MAX_ORDER
from gb.routes.held_karp import MAX_DYNAMIC
from gb.routes.tsp import search_tour

_VALUES = {"gap": "Gap", "gap_plus": "Gap+", "gb": "GB", "supremum": "supremum"}


def _analyse(entry: Entry) -> dict[str, Any]:
    x = entry.x
    gap = gb.gap(x) if x.n <= MAX_DYNAMIC or not x.order else None
    values = {"gap": gap, "gap_plus": gb.gap_plus(x), "gb": gb.gb_bound(x), "supremum": gb.supremum(x)}
    return {"line": entry.line, "n": x.n, "k": x.order} | values | {"recovered": entry.recovered, "vertex": str(x)}


def _printed(results: Iterable[dict[str, Any]], as_json: bool) -> Iterator[dict[str, Any]]:
    for i, result in enumerate(results):
        if as_json:
            common.emit(result)
        else:
            if not i:
                say(f"{'line':>6} {'n':>4} {'k':>3}" + "".join(f" {name:>18}" for name in _VALUES.values()))
            row = "".join(f" {decimal(result[key]):>18}" for key in _VALUES) + "  recovered" * result["recovered"]
            say(f"{result['line']:>6} {result['n']:>4} {result['k']:>3}{row}")
        yield result


def _spreadsheet(name: str, results: Iterable[dict[str, Any]]) -> Iterator[str]:
    keys = ["line", "n", "k", *_VALUES]
    yield ",".join(["file", *keys, "xi"]) + "\n"
    for result in results:
        row = [text.as_text(text.printable(name)), *(result[key] for key in keys)]
        csv.writer(line := io.StringIO(), lineterminator="\n").writerow(
            [*row, vertices.triangle(gb.Vertex(result["vertex"]))]
        )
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
        common.deliver(_spreadsheet(file, results) if sheet else ("" for _ in results), sheet)
    if errors:
        raise errors[0]


def _solve(costs: gb.Costs, seconds: float) -> dict[str, Any]:
    triangle = gb.violated_triangle(costs)
    lower, upper, tour, exact, relaxed = search_tour(costs, seconds)
    sep, x = relaxed or (None, None)
    optimum = upper if lower == upper else None
    return {
        "n": costs.n,
        "tsp": optimum,
        "sep": sep,
        "ratio": None if optimum is None or sep is None else optimum / sep if sep else None if optimum else Fraction(1),
        "metric": triangle is None,
        "violated_triangle": triangle and [node + 1 for node in triangle],
        "k": x and x.order,
        "ancestor": str(gb.ancestor_of(x)) if x and x.order else None,
        "bound": gb.supremum(x) if x and triangle is None and x.order <= MAX_ORDER else None,
        "lower": lower,
        "upper": upper,
        "lower_rests_on": "exact arithmetic" if exact else "SCIP's branch and bound",
        "tour": [node + 1 for node in tour.nodes()],
        "vertex": x and str(x),
    }


def _describe(result: dict[str, Any], costs: gb.Costs) -> Iterator[str]:
    found = (
        result["tsp"] if result["tsp"] is not None else f"no optimum: between {result['lower']} and {result['upper']}"
    )
    yield f"{result['name']}: {result['n']} nodes" + ", metric closure" * result["closure"]
    yield f"TSP       {found}  (the tour is checked exactly; the lower bound rests on {result['lower_rests_on']})"
    yield f"SEP       {decimal(result['sep'])}  " + ("(time ran out)" if result["sep"] is None else "(exact)")
    yield f"ratio     {decimal(result['ratio'])}"
    if result["metric"]:
        yield "metric    yes"
    else:
        i, j, k = result["violated_triangle"]
        direct, first, second = costs[i - 1, j - 1], costs[i - 1, k - 1], costs[k - 1, j - 1]
        yield f"metric    no: d({i},{j}) = {direct} > d({i},{k}) + d({k},{j}) = {first} + {second}"
    if result["k"] is not None:
        yield f"LP vertex order {result['k']}, " + (f"ancestor {result['ancestor']}" if result["k"] else "a tour")
    if result["bound"]:
        yield f"bound     {decimal(result['bound'])}  (exact: the supremum of the LP vertex's family)"
    elif not result["metric"]:
        yield "bound     none: the costs are not metric. --closure takes their metric closure."
    else:
        yield f"bound     none: it needs an LP vertex of order {MAX_ORDER} at most"


@click.command()
@click.argument("file")
@click.option("--closure", is_flag=True, help="Replace the costs by their shortest-path distances.")
@click.option("--time-limit", type=click.FloatRange(0), default=inf, metavar="SECONDS", help="Then report bounds.")
@common.as_json
def instance(file: str, closure: bool, time_limit: float, as_json: bool) -> None:
    """Solve a TSPLIB instance or a distance matrix, and its subtour LP. Exit 1 if no optimum is reached."""
    if isnan(time_limit):
        raise click.BadParameter("it must be a number", param_hint="--time-limit")
    name, costs = instances.read(file)
    costs = gb.completion(costs) if closure else costs
    result = {"name": name, "closure": closure} | _solve(costs, time_limit)
    if as_json:
        common.emit(result)
    else:
        say("\n".join(_describe(result, costs)))
    sys.exit(1 if result["tsp"] is None or result["sep"] is None else 0)


@click.command()
@click.argument("file")
@common.index
@click.option("--lengths", metavar="L1,L2,...", help="Edges in each 1-path, by their end nodes; or one number for all.")
@common.output
def export(file: str, index: int, lengths: str | None, output: Path | None) -> None:
    """Write a vertex's worst-case metric as an integer TSPLIB file."""
    common.spare(file, output)
    x = common.one_entry(file, index).x
    if lengths is not None:
        if not re.fullmatch(r"\d{1,9}(,\d{1,9})*", lengths):
            raise click.BadParameter("write numbers with commas between them", param_hint="--lengths")
        wanted = [int(length) for length in lengths.split(",")]
        x = with_lengths(x, wanted * len(x.one_paths) if len(wanted) == 1 else wanted, matrices.MAX_NODES)
    if x.n > matrices.MAX_NODES:
        raise LimitError(f"{x.n} nodes are past the limit of {matrices.MAX_NODES} for an instance")
    comment = f"TSP(c)/(c x) = {gb.gap_plus(x)} at a vertex x of order {x.order}"
    common.deliver(instances.written(instances.Instance(f"gb{x.n}", worst_metric(x)), comment), output)


@click.command()
@click.argument("file", type=common.FILE)
def replay(file: Path) -> None:
    """Rerun a saved counterexample. Exit 1 while it fails, 0 once it holds."""
    holds, report = replay_file(file)
    say(f"{report}\n{'It holds now.' if holds else 'It still fails.'}")
    sys.exit(0 if holds else 1)


COMMANDS = (gap, instance, export, replay)
