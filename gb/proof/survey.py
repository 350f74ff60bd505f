"""Exact values over whole lists: the data of `gb plot`, version 1."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from gb import statements
from gb.catalogue import ranges
from gb.errors import InputError
from gb.exact import exact
from gb.files import write
from gb.gaps.values import gap, gap_plus, supremum
from gb.parallel.workers import Workers
from gb.polytope.vertex import Vertex

# A panel has the order or the number of nodes as `size`, and `values` as rows [edges, value, count].
Panel = dict[str, Any]
MAX_GAP_NODES = 11  # past this, Gap⁺ stands in for the ten times slower Gap
_MEASURES = {"supremum": supremum, "Gap": gap, "Gap+": gap_plus}


def population(figure: str, size: int) -> Iterator[Vertex]:
    if figure == "edges" and size < 6:
        raise InputError(f"there is no fractional vertex with {size} nodes")
    return ranges.each(size) if figure == "spectrum" else ranges.with_nodes(size)


def _measure(chunk: list[Vertex], measure: str) -> list[tuple[Vertex, Fraction, bool]]:
    """Each vertex with its value, and whether it agrees with the conjecture on cuts of three 1-edges."""
    if measure != "supremum":
        return [(x, _MEASURES[measure](x), True) for x in chunk]
    verdicts = zip(chunk, map(statements.tight_iff_three_cut, chunk), strict=True)
    return [(x, verdict.witness["supremum"], verdict.holds) for x, verdict in verdicts]


def tally(figure: str, size: int, vertices: Iterable[Vertex], workers: Workers) -> Panel:
    gap_measure = "Gap" if size <= MAX_GAP_NODES else "Gap+"
    measure = "supremum" if figure == "spectrum" else gap_measure
    counts: Counter[tuple[int, Fraction]] = Counter()
    best: dict[int, tuple[Vertex, Fraction]] = {}
    exceptions, waiting = 0, iter(vertices)
    chunks = iter(lambda: list(islice(waiting, 32)), [])
    for results in workers.ordered(partial(_measure, measure=measure), chunks):
        for x, value, agrees in results:
            counts[len(x.edges), value] += 1
            if x.order not in best or value > best[x.order][1]:
                best[x.order] = x, value
            exceptions += not agrees
    if figure == "edges":
        # Gap⁺ only bounds the rivals from above. The gap at order 3 must be the true one.
        leaders = [(x, gap(x) if x.order == 3 else value) for x, value in best.values()]
        lead = statements.few_edges(leaders).right
        exceptions = sum(count for (edges, value), count in counts.items() if edges > size + 3 and value > lead)
    rows = [[edges, str(value), count] for (edges, value), count in sorted(counts.items())]
    return {"size": size, "measure": measure, "exceptions": exceptions, "values": rows}


def save(path: Path, figure: str, panels: dict[int, Panel]) -> None:
    head = json.dumps({"format": f"gb-{figure}", "version": 1})[:-1]
    write(path, head + ', "panels": [\n' + ",\n".join(json.dumps(panels[size]) for size in sorted(panels)) + "\n]}\n")


def _panel(stored: Any) -> Panel:
    if stored["measure"] not in _MEASURES:
        raise KeyError(stored["measure"])
    size, exceptions = int(stored["size"]), int(stored["exceptions"])
    rows = [[int(edges), str(exact(value)), int(count)] for edges, value, count in stored["values"]]
    return {"size": size, "measure": stored["measure"], "exceptions": exceptions, "values": rows}


def load(path: Path, figure: str) -> dict[int, Panel]:
    try:
        data = json.loads(path.read_bytes())
        if (data["format"], data["version"]) != (f"gb-{figure}", 1):
            raise ValueError(f"its format is {data['format']!r}, version {data['version']!r}")
        return {panel["size"]: panel for panel in map(_panel, data["panels"])}
    except (ValueError, TypeError, KeyError, RecursionError, OverflowError) as error:
        line = getattr(error, "lineno", 1)
        raise InputError(f"{path}, line {line}: this is no data of `gb plot {figure}`: {error!r:.100}") from None
