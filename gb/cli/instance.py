"""gb instance."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from math import inf, isnan
from pathlib import Path
from typing import Any

import click

import gb
from gb.cli import common
from gb.cli.common import decimal, say
from gb.cli.long_runs import F
from gb.clock import time_limit_of
from gb.formats import instances
from gb.gaps.decomposition import SECONDS, family_bound
from gb.gaps.gap_bounding import FOUR_THIRDS
from gb.routes.tsp import tour_bounds

GRACE = 0.5  # seconds past the limit in which a stage may end by itself
_KEYS = (
    "n", "tsp", "sep", "ratio", "metric", "violated_triangle", "k", "ancestor", "bound", "bound_is_supremum",
    "lower", "upper", "lower_rests_on", "tour", "vertex", "read",
)  # fmt: skip


class TimeUp(KeyboardInterrupt):
    """It stops the work as Ctrl-C would."""


def _stages(file: str, closure: bool, options: dict[str, Any], seconds: float) -> Iterator[dict[str, Any]]:
    """The result's keys, as they become known. Each stage may better the ones before."""
    deadline = time.monotonic() + seconds
    read: list[str] = []
    options |= {"closure": closure, "tell": read.append}
    name, costs = instances.read(file, lambda remark: say(f"gb: warning: {remark}", err=True), **options)
    if triangle := gb.violated_triangle(costs):
        i, j, k = triangle
        yield {"_detour": [costs[i, j], costs[i, k], costs[k, j]], "violated_triangle": [i + 1, j + 1, k + 1]}
    yield {"name": name, "read": read[0], "n": costs.n, "metric": triangle is None}
    x = None
    for lower, upper, tour, exact, relaxed in tour_bounds(costs, deadline):
        optimum = upper if lower == upper else None
        rests_on = "exact arithmetic" if exact else "SCIP's branch and bound"
        found = {"tsp": optimum, "lower": lower, "upper": upper, "lower_rests_on": rests_on}
        if relaxed and optimum == 0:
            found["ratio"] = Fraction(1)
        elif relaxed and relaxed.value and optimum:
            found["ratio"] = optimum / relaxed.value
        yield found | {"tour": [node + 1 for node in tour.nodes()]}
        if relaxed and not x:
            sep, x = relaxed
            yield {"sep": sep, "k": x.order, "ancestor": str(gb.ancestor_of(x)) if x.order else None, "vertex": str(x)}
            if triangle is None:
                bound, is_supremum = family_bound(x, min(SECONDS, (deadline - time.monotonic()) / 2))
                if bound > FOUR_THIRDS and (is_supremum or time.monotonic() + SECONDS < deadline):
                    common.alarm(x, bound, is_supremum)
                yield {"bound": bound, "bound_is_supremum": is_supremum}


def _describe(result: dict[str, Any]) -> Iterator[str]:
    if result["n"] is None or result["upper"] is None:
        yield f"{result['name']}: time ran out before " + ("a first tour" if result["n"] else "the file was read")
        return
    found = f"no optimum: between {result['lower']} and {result['upper']}" if result["tsp"] is None else result["tsp"]
    yield f"{result['name']}: {result['n']} nodes" + (", metric closure" if result["closure"] else "")
    yield f"read      {result['read']}"
    yield f"TSP       {found}  (the tour is checked exactly; the lower bound rests on {result['lower_rests_on']})"
    yield f"SEP       {decimal(result['sep'])}  " + ("(time ran out)" if result["sep"] is None else "(exact)")
    yield f"ratio     {decimal(result['ratio'])}"
    if result["metric"]:
        yield "metric    yes"
    else:
        i, j, k = result["violated_triangle"]
        direct, first, second = result["_detour"]
        yield f"metric    no: d({i},{j}) = {direct} > d({i},{k}) + d({k},{j}) = {first} + {second}"
    if result["k"] is not None:
        yield f"LP vertex order {result['k']}, " + (f"ancestor {result['ancestor']}" if result["k"] else "a tour")
    if result["bound"]:
        kind = "exact: the supremum of" if result["bound_is_supremum"] else "proved, and at least the supremum of"
        yield f"bound     {decimal(result['bound'])}  ({kind} the LP vertex's family)"
    elif not result["metric"]:
        yield "bound     none: the costs are not metric. --closure takes their metric closure."
    else:
        yield "bound     none: time ran out"


def _choice(name: str, words: str) -> Callable[[F], F]:
    return click.option(f"--{name}", type=click.Choice(list(instances.CHOICES[name]), case_sensitive=False), help=words)


@click.command()
@click.argument("file")
@click.option("--closure", is_flag=True, help="Replace the costs by their shortest-path distances.")
@_choice("distance", "For coordinates. Only euclidean does not round to whole numbers.")
@_choice("labels", "Where a matrix has names, if that is in doubt.")
@_choice("decimal", "The decimal mark, if numbers such as 1,200 leave that in doubt.")
@_choice("zero", "What a 0 off the diagonal of a matrix means.")
@click.option("--time-limit", type=click.FloatRange(0), default=inf, metavar="SECONDS", help="Then report bounds.")
@common.as_json
def instance(file: str, closure: bool, time_limit: float, as_json: bool, **options: Any) -> None:
    """Solve an instance and its subtour LP: TSPLIB, a table of distances or coordinates, a graph, or a saved case.

    Exit 1 if no optimum is reached.
    """
    if isnan(time_limit):
        raise click.BadParameter("it must be a number", param_hint="--time-limit")
    result: dict[str, Any] = {"name": Path(file).name, "closure": closure} | dict.fromkeys(_KEYS)
    result["bound_is_supremum"] = False
    with suppress(TimeUp), time_limit_of(time_limit + GRACE, TimeUp()):
        for found in _stages(file, closure, options, time_limit):
            result |= found
    if as_json:
        common.emit({key: value for key, value in result.items() if not key.startswith("_")})
    else:
        say("\n".join(_describe(result)))
    sys.exit(1 if result["tsp"] is None or result["sep"] is None else 0)
