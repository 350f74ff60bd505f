"""The count and the cost of a whole order, from small parts of geng's split that are chosen at random.

python benchmarks/estimate.py K PARTS SAMPLE...      (one sample size for each number of nodes)

Each size is a stratum. The errors are one standard error. geng's time for the top of its search, which each part
repeats, is counted as often as a run's own split would repeat it.
"""

import json
import statistics
import sys
from collections import defaultdict
from random import Random

from timing import timed

from gb.catalogue import enumeration, geng
from gb.kernels import batch as kernels
from gb.proof.plans import PARTS, plan_graphs
from gb.proof.shards import Task, warm_up

MOST = 1500  # graphs of a part that the prover takes; they stand for all of it


def part(k, n, index, parts, random):
    listing, chunks = timed(lambda: list(geng.graphs(n, k, index, parts)))
    count = sum(map(len, chunks))
    chosen = random.sample(chunks, min(len(chunks), MOST // geng.CHUNK + 1))
    scale = count / max(sum(map(len, chosen)), 1)
    enumerating, batches = timed(lambda: [enumeration.ancestors_on(graphs, n)[0] for graphs in chosen])
    packing, _ = timed(lambda: [kernels.pack(batch, n, 4, 3) for batch in batches])
    hours = {"geng": listing, "enumeration": enumerating * scale, "packing": packing * scale}
    return {"graphs": count, "ancestors": sum(map(len, batches)) * scale} | {key: s / 3600 for key, s in hours.items()}


def main(k, parts, *samples):
    warm_up([plan_graphs(k)], Task())
    random, totals = Random(0), defaultdict(lambda: [0, 0])
    for n, size in zip(enumeration.sizes(k), samples, strict=True):
        # A part of a very fine split is nearly empty, so its time is that of the top of the search.
        top = timed(lambda n=n: list(geng.graphs(n, k, 10**7 - 1, 10**7)))[0] / 3600
        found = [part(k, n, index, parts, random) for index in random.sample(range(parts), size)]
        for each in found:
            each["geng"] += top * (PARTS[k] / parts - 1)
        estimates = {key: parts * statistics.mean(each[key] for each in found) for key in found[0]}
        print(
            json.dumps(
                {"n": n, "top_seconds": round(3600 * top, 2)} | {key: round(v, 2) for key, v in estimates.items()}
            ),
            flush=True,
        )
        for key, value in estimates.items():
            totals[key][0] += value
            totals[key][1] += parts**2 * statistics.variance(each[key] for each in found) / size
    print(json.dumps({key: [round(mean, 1), round(variance**0.5, 1)] for key, (mean, variance) in totals.items()}))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
