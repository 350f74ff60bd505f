"""The largest supremum for 2-edge-connected multigraphs at each order, with its families.

python benchmarks/six_fifths.py (cubic | all) ORDER...      `cubic` takes only the cubic half-integral ancestors
"""

import json
import os
import sys
from collections import Counter
from functools import partial

import gb

supremum = partial(gb.supremum, of=gb.cheapest_two_edge_connected)


def largest(k, rows):
    counts, best = Counter(), {}
    for row in rows:
        counts[row["value"]] += 1
        best.setdefault(row["value"], str(row["x"]))
    top = max(counts)
    return {"k": k, "tried": counts.total(), "supremum": str(top), "families": counts[top], "vertex": best[top]}


if __name__ == "__main__":
    cubic = {"cubic": True, "all": False}[sys.argv[1]]
    for k in map(int, sys.argv[2:]):
        rows = gb.tabulate(supremum, k, k, half_integral=cubic, min_nodes=2 * k * cubic, jobs=os.cpu_count())
        print(json.dumps(largest(k, rows)), flush=True)
