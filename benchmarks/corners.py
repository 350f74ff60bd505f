"""Seven calls that could easily be slow, each beside a yardstick and with the most that it may take:

python benchmarks/corners.py [NAME...]

The status is 1 if a call is above its limit.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random

import networkx as nx
from timing import timed

import gb
from gb.polytope.steps import start


def relabelled(x, random):
    return x.relabel(random.sample(range(x.n), x.n))


def seconds(call):
    return timed(call)[0]


def command(*arguments):
    line = [sys.executable, "-m", "gb", *map(str, arguments)]
    return seconds(lambda: subprocess.run(line, check=True, capture_output=True))


def order_seven(folder):
    """A file with all ancestors of order 7, under other labels than the catalogue's."""
    path, random = folder / "a7.txt", Random(0)
    gb.write_vertices(path, (relabelled(x, random) for x in gb.catalogue.each(7)))
    return path


def face_dimension(folder):
    """On 600 nodes, beside `Vertex()`."""
    x = gb.three_path(199, 199, 199)
    values = dict(x.items())
    return seconds(lambda: gb.face_dimension(x)) / seconds(lambda: gb.Vertex(values))


def oracle(folder):
    """`gap_plus` with a user's oracle for spanning trees on 50 nodes of order 25, beside the oracle's own time."""
    spent = []

    def tree(costs):
        time, found = timed(lambda: nx.minimum_spanning_tree(costs.to_networkx()))
        spent.append(time)
        return found

    gb.gap_plus(gb.three_path(), of=tree)  # it loads the code
    spent.clear()
    return seconds(lambda: gb.gap_plus(start(25, Random(0)), of=tree)) / sum(spent)


def index(folder):
    """`gb export` and `gb draw` with `--index 19000`, beside `--index 1`. The worse of the two counts."""
    path, ratios = order_seven(folder), []
    for name, output in (("export", "x.tsp"), ("draw", "x.svg")):
        first, late = (command(name, path, "--index", i, "-o", folder / f"{i}{output}") for i in (1, 19000))
        ratios.append(late / first)
    return max(ratios)


def prove_from(folder):
    """`gb prove --from` on all of order 7, beside `--k 7`."""
    command("prove", "--k", 7)  # it compiles the kernels, if they are not cached
    return command("prove", "--from", order_seven(folder)) / command("prove", "--k", 7)


def isomorphic(folder):
    """Three relabelled cubic vertices of order 100, beside networkx's VF2++. The worst counts."""
    random, ratios = Random(1), []
    for _ in range(3):
        x = start(100, random)
        y = relabelled(x, random)
        graphs = x.to_networkx(), y.to_networkx()
        ratios.append(seconds(lambda: gb.isomorphic(x, y)) / seconds(lambda: nx.vf2pp_is_isomorphic(*graphs)))  # noqa: B023
    return max(ratios)


def reroute(folder):
    """On 300 nodes, beside the `shortcut` whose packing it takes."""
    walks = gb.opt_ii(gb.three_path(99, 99, 99)).packing
    yardstick, tours = timed(lambda: gb.shortcut(walks))
    return seconds(lambda: gb.reroute(tours)) / yardstick


FIRST_CALL = """
import time, gb
index_of, x = gb.catalogue.index_of, gb.triangle(gb.tetrahedron(), 0)
began = time.process_time()
index_of(x)
print(time.process_time() - began)
"""


def index_of(folder):
    """The seconds of the first call in a process, on a cubic vertex of order 7."""
    return float(subprocess.check_output([sys.executable, "-c", FIRST_CALL]))


LIMITS = {face_dimension: 10, oracle: 4, index: 2, prove_from: 5, isomorphic: 2, reroute: 3, index_of: 0.25}

if __name__ == "__main__":
    is_too_slow = False
    for corner, limit in LIMITS.items():
        if corner.__name__ in sys.argv[1:] or not sys.argv[1:]:
            with tempfile.TemporaryDirectory() as folder:
                ratio = corner(Path(folder))
            print(json.dumps({corner.__name__: round(ratio, 3), "limit": limit}), flush=True)
            is_too_slow |= ratio > limit
    sys.exit(is_too_slow)
