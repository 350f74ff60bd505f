"""The exact subtour LP beside a plain loop in floats on SciPy's HiGHS, on the same random points.

python benchmarks/subtour.py [POINTS] [SEEDS]

The loop has all edges. It adds the cuts around the components of each solution, or else one minimum cut.
"""

import json
import math
import sys
import time
from itertools import combinations
from random import Random

import networkx as nx
import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csr_array, vstack

import gb


def in_floats(n, costs):
    u, v = np.triu_indices(n, 1)
    stars = vstack([csr_array([(u == node) | (v == node)], dtype=float) for node in range(n)])
    rows, limits = [], []
    while True:
        found = linprog(costs, vstack(rows) if rows else None, limits or None, stars, [2] * n, bounds=(0, 1))
        used = np.flatnonzero(found.x > 1e-9)
        graph = nx.Graph((u[e], v[e], {"weight": found.x[e]}) for e in used)
        if len(sides := list(nx.connected_components(graph))) == 1:
            weight, sides = nx.stoer_wagner(graph)
            if weight > 2 - 1e-6:
                return found.fun
        for side in sorted(sides, key=len)[:-1]:
            rows.append(csr_array([np.isin(u, list(side)) & np.isin(v, list(side))], dtype=float))
            limits.append(len(side) - 1)


def timed(function, *arguments):
    began = time.process_time()
    return function(*arguments), time.process_time() - began


def main(n=500, seeds=3):
    for random in map(Random, range(seeds)):
        places = [(random.randrange(10**4), random.randrange(10**4)) for _ in range(n)]
        costs = [round(math.dist(a, b)) for a, b in combinations(places, 2)]
        (exact, ours), (rough, theirs) = timed(gb.subtour_lp, gb.Costs(costs)), timed(in_floats, n, costs)
        figures = {"seconds": round(ours, 2), "speedup": round(theirs / ours, 2)}
        print(json.dumps(figures | {"difference": float(exact.value) - rough}), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
