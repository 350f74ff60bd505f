"""Speed and memory, as ratios within one run. Run it on an idle machine:

python benchmarks/speed.py [methods] [order8] [lists]
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from random import Random

import baseline
import psutil

import gb
from gb.catalogue import enumeration, geng
from gb.formats.vertex_lists import written
from gb.proof.plans import plan_list, plan_order
from gb.proof.shards import Task, prove_shard, warm_up

GB = [sys.executable, "-m", "gb"]
SAMPLE = 60


def processor_time():
    usages = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def timed(call):
    began = processor_time()
    result = call()
    return processor_time() - began, result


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


def order8():
    prove = [*GB, "prove", "--k", "8"]
    listing = sum(
        commands([geng.program(), *geng.flags(1), str(n), f"{n + 8}:{n + 8}"])[1] for n in enumeration.sizes(8)
    )
    one, spent, _ = commands(prove)
    two, _, memory = commands([*prove, "--jobs", "2"])
    apart = commands(prove, prove)[0]
    return {
        "geng_s": listing,
        "prove_s": spent,
        "times_geng": spent / listing,
        "two_jobs_speedup": one / two,
        "two_processes_speedup": 2 * one / apart,
        "two_jobs_mib": memory,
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
    parts = {part.__name__: part for part in (methods, order8, lists)}
    for name in sys.argv[1:] or parts:
        print(json.dumps({name: {key: round(value, 4) for key, value in parts[name]().items()}}), flush=True)
