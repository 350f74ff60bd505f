"""Speed and memory, as ratios within one run. Run it on an idle machine:

python benchmarks/speed.py [methods] [order8] [jobs] [compiled] [two_edge] [sweeps] [any_order] [lists] [plugin]
"""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import count, islice
from pathlib import Path
from random import Random
from statistics import median
from unittest import mock

import baseline
import hypothesis
import psutil
from timing import processor_time, timed

import gb
import strategies
from gb.formats.vertex_lists import written
from gb.gaps import decomposition
from gb.gaps.compiled import confirmed
from gb.gaps.limit_lp import solve_limit_lp
from gb.gaps.opt_ii import solve_dual_opt_ii
from gb.proof.plans import plan_list, plan_order
from gb.proof.shards import Task, prove_shard, warm_up

GB = [sys.executable, "-m", "gb"]
SAMPLE = 60
ILP_SECONDS = 10


def commands(*lines):
    """Run commands side by side. Returns wall time, processor time, and the peak of their summed memory in MiB."""
    began, spent, peak = time.perf_counter(), processor_time(), 0
    running = [subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) for line in lines]
    while any(process.poll() is None for process in running):
        with suppress(psutil.Error):
            peak = max(peak, sum(child.memory_info().rss for child in psutil.Process().children(recursive=True)))
        time.sleep(0.2)
    if any(process.returncode for process in running):
        sys.exit(f"failed: {lines}")
    return time.perf_counter() - began, processor_time() - spent, peak / 2**20


def methods():
    """Both methods beside the paper's procedure, on one sample of A_6, exact checks included."""
    sample = Random(0).sample(gb.catalogue.ancestors(6), SAMPLE)
    shards = plan_list(6, sample, whole=False).shards
    paper, bounds = timed(lambda: [baseline.prove(x) for x in sample])
    result = {"paper_ms": 1000 * paper / SAMPLE, "paper_largest_bound": max(bounds)}
    for method, repeats in (("gb", 1), ("limit", 500)):
        task = Task(method)
        seconds, records = timed(lambda: [prove_shard(s, task)[0] for s in shards * repeats])  # noqa: B023
        if sum(record.proved for record in records) != SAMPLE * repeats:
            sys.exit(f"--method {method} left a family unproved")
        result |= {f"{method}_ms": 1000 * seconds / repeats / SAMPLE, f"{method}_speedup": paper * repeats / seconds}
    return result | {"gb_mib": commands([*GB, "prove", "--k", "6", "--method", "gb"])[2]}


SWEEP = """
import gb
from strategies import sweep

@sweep(min_order=8, max_order=8, pieces=8)
def test_it(x):
    assert {}
"""


def order8():
    """Processor time and memory, beside `gb prove --k 8`."""
    prove = commands([*GB, "prove", "--k", "8"])[1]
    commands([*GB, "verify", "--k", "3"])  # it compiles the referee
    _, verify, memory = commands([*GB, "verify", "--k", "8"])
    result = {"prove_s": prove, "verify_ratio": verify / prove, "verify_mib": memory}
    confirmed(gb.three_path())
    with tempfile.TemporaryDirectory() as folder:
        for name, claim in (("trivial", "x.n"), ("supremum", "3 * gb.supremum(x) <= 4")):
            (path := Path(folder) / f"test_{name}.py").write_text(SWEEP.format(claim))
            _, spent, memory = commands([sys.executable, "-m", "pytest", "-n", "2", f"--rootdir={folder}", path])
            result |= {f"{name}_ratio": spent / prove, f"{name}_mib": memory}
    return result


def jobs():
    prove = [*GB, "prove", "--k", "8"]
    one, (two, _, memory), apart = commands(prove)[0], commands([*prove, "--jobs", "2"]), commands(prove, prove)[0]
    return {"two_jobs_speedup": one / two, "two_processes_speedup": 2 * one / apart, "two_jobs_mib": memory}


def compiled():
    """`supremum` and `gap_plus` on all of A_7, beside the plain code on every 50th ancestor."""
    every, result = gb.catalogue.ancestors(7), {}
    for function, solve in ((gb.supremum, solve_limit_lp), (gb.gap_plus, solve_dual_opt_ii)):
        plain = timed(lambda: [solve(x, gb.cheapest_walk) for x in every[::50]])[0] / len(every[::50])  # noqa: B023
        result[f"{function.__name__}_speedup"] = plain * len(every) / timed(lambda: list(map(function, every)))[0]  # noqa: B023
    return result


def two_edge():
    """The supremum for 2-edge-connected multigraphs on A_7: compiled, plain, and with each multigraph from an ILP."""
    every, of = gb.catalogue.ancestors(7), gb.cheapest_two_edge_connected
    confirmed(every[0])
    ours, walks = (timed(lambda: [gb.supremum(x, of=f) for x in every])[0] / len(every) for f in (of, gb.cheapest_walk))  # noqa: B023
    plain = timed(lambda: [solve_limit_lp(x, of) for x in every[::100]])[0] / len(every[::100])
    members = [gb.expand(x, dict.fromkeys(x.one_edges, 1)) for x in every[::2000]]  # these attain the supremum
    ilp, values = timed(lambda: [gb.gap_plus(x, of=baseline.two_edge_connected) for x in members])
    if values != [gb.supremum(x, of=of) for x in members]:
        sys.exit("the ILP gives another supremum")
    ilp /= len(members)
    return {"ms": 1000 * ours, "beside_walks": ours / walks, "plain_speedup": plain / ours, "ilp_speedup": ilp / ours}


def sweeps():
    """Whole runs of pytest, less that of a sweep of one ancestor. Each trivial sweep is divided by its cases."""
    kinds = {
        "start": ("max_order=3", "x", "x.n", 1),
        "ancestors": ("max_order=7", "x", "x.n", 20152),
        "successors": ("max_order=6, max_moves=2", "x", "x.n", 13860),
        "edges": ("max_order=7, edge=lambda x: x.one_edges", "x, edge", "x.n", 110977),
        "walks": ("max_order=7", "x", "3 * gb.supremum(x) <= 4", 1),
        "six_fifths": ("max_order=7", "x", "5 * gb.supremum(x, of=gb.cheapest_two_edge_connected) <= 6", 1),
    }
    each = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, (options, arguments, claim, cases) in kinds.items():
            source = SWEEP.replace("min_order=8, max_order=8, pieces=8", options).replace("(x):", f"({arguments}):")
            (path := Path(folder) / f"test_{name}.py").write_text(source.format(claim))
            _, spent, memory = commands([sys.executable, "-m", "pytest", f"--rootdir={folder}", path])
            each[name] = (spent - each.get("start", 0)) / cases
    result = {f"{name}_ratio": each[name] / each["ancestors"] for name in ("successors", "edges")}
    return result | {"six_fifths_ratio": each["six_fifths"] / each["walks"], "six_fifths_mib": memory}


def _by_ilp(x):
    """The same column generation, from the walk that doubles every edge, with each further walk from the ILP."""
    doubled = [(2,) * len(x.edges)]
    with (
        mock.patch.object(decomposition, "GUESSES", 0),
        mock.patch("gb.gaps.decomposition._Guesses.start", return_value=doubled),
    ):
        return decomposition.best_packing(x, Fraction(4, 3), ILP_SECONDS)


def any_order():
    """`decompose` on five vertices of each order, and the time to draw vertices. The ILP's time is capped."""
    result = {}
    for k in (35, 50):
        sample = [_wandered(k, seed) for seed in range(5)]
        ours, theirs = (median(timed(partial(each, x))[0] for x in sample) for each in (gb.decompose, _by_ilp))
        result |= {f"order_{k}_s": ours, f"order_{k}_ilp_s": theirs, f"order_{k}_speedup": theirs / ours}
    gb.catalogue.ancestors(7)
    ours, theirs = (
        median(timed(partial(_hundred_cases, each, number))[0] for number in range(3))
        for each in (strategies.vertices(9, 14), strategies.successors(max_order=7))
    )
    return result | {"vertices_ratio": ours / theirs}


def _wandered(k, seed):
    """A vertex of order k, ten accepted steps from a start."""
    turns = count()
    found = gb.search(lambda x: next(turns) if x.order == k else None, max_order=k, seconds=600, seed=seed)
    return next(islice(found, 10, None))[0]


def _hundred_cases(strategy, number):
    hypothesis.seed(number)(
        hypothesis.settings(database=None, deadline=None)(hypothesis.given(strategy)(lambda x: None))
    )()


def plugin():
    """What the plugin adds to the start of pytest, in a project that does not use gb."""
    program = "import time, pytest; t = time.process_time(); import gb.report.plugin; print(time.process_time() - t)"
    return {
        "import_ms": 1000 * median(float(subprocess.check_output([sys.executable, "-c", program])) for _ in range(5))
    }


def lists():
    """`gb convert` on a list, and on one ten times as long."""
    text, figures = "".join(written(gb.catalogue.ancestors(6))), []
    with tempfile.TemporaryDirectory() as folder:
        for copies in (5, 50):
            (path := Path(folder) / f"{copies}.txt").write_text(text * copies)
            figures.append(commands([*GB, "convert", path]))
    return {"time_ratio": figures[1][1] / figures[0][1], "memory_ratio": figures[1][2] / figures[0][2]}


if __name__ == "__main__":
    print(json.dumps({"compile_or_load_s": round(timed(lambda: warm_up([plan_order(8)], Task()))[0], 1)}), flush=True)
    parts = {
        part.__name__: part for part in (methods, order8, jobs, compiled, two_edge, sweeps, any_order, lists, plugin)
    }
    for name in sys.argv[1:] or parts:
        print(json.dumps({name: {key: round(value, 4) for key, value in parts[name]().items()}}), flush=True)
