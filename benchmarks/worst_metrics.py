"""The ratios to the TSP that `gb.worst_metrics` reaches in 30 processor seconds, beside the worst possible.

python benchmarks/worst_metrics.py [SEEDS] [SECONDS]

Nearest neighbour's worst ratio comes from LPs in floats, over all ties. The double tree's is its guarantee 2 - 2/n, and
Christofides's is (3m - 1)/(2m) with m = n // 2, which is ascribed to Cornuéjols and Nemhauser.
"""

import json
import sys
import time
from math import inf

import networkx as nx

import gb


def nearest_neighbour(c):
    tour, left = [0], set(range(1, c.n))
    while left:
        tour.append(min(left, key=lambda v: c[tour[-1], v]))
        left.remove(tour[-1])
    return tour


def double_tree(c):
    return list(nx.dfs_preorder_nodes(nx.minimum_spanning_tree(c.to_networkx()), 0))


def christofides(c):
    return nx.approximation.christofides(c.to_networkx())


CASES = [(nearest_neighbour, 7, "7/4"), (double_tree, 12, "11/6"), (christofides, 11, "7/5")]


def reached(algorithm, n, seed, seconds):
    end = time.process_time() + seconds

    def until_the_end(c):
        if time.process_time() > end:
            raise TimeoutError
        return algorithm(c)

    best = 0
    try:
        for _, ratio in gb.worst_metrics(until_the_end, n, against="tsp", seconds=inf, seed=seed):
            best = ratio
    except TimeoutError:
        return round(float(best), 3)


if __name__ == "__main__":
    seeds = int(sys.argv[1]) if sys.argv[1:] else 3
    seconds = float(sys.argv[2]) if sys.argv[2:] else 30
    for algorithm, n, worst in CASES:
        ratios = [reached(algorithm, n, seed, seconds) for seed in range(seeds)]
        print(json.dumps({"algorithm": algorithm.__name__, "n": n, "worst": worst, "reached": ratios}), flush=True)
