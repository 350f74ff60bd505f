"""What a hundred cases reach, and how often they refute a rare claim.

python benchmarks/spread.py [families] [repeats] [claims] [denominators]
"""

import json
import sys
import zlib
from pathlib import Path
from statistics import median

from hypothesis import strategies as st

import gb
import strategies as gs
from gb.polytope.isomorphism import canonical_form

sys.path.append(str(Path(__file__).parent.parent / "tests"))
import helpers

X = gb.tetrahedron()
SEEDS = 5


def families():
    """The median number of different families, alone and beside other draws."""
    cases = {each.__name__: (each(max_order=7),) for each in (gs.ancestors, gs.successors, gs.long_successors)}
    others = {"costs": gs.costs, "moves": gs.moves, "metrics": lambda x: gs.metrics(x.n)}
    others["a list of integers"] = lambda x: st.lists(st.integers())
    cases |= {f"successors and {name}": (gs.successors(max_order=7), also) for name, also in others.items()}
    cases["vertices(9, 14)"] = (gs.vertices(9, 14),)
    return {
        name: median(helpers.families(helpers.drawn(strategy, seed, *also)) for seed in range(SEEDS))
        for name, (strategy, *also) in cases.items()
    }


def repeats():
    """The median number of different values of the other strategies."""
    cases = {each.__name__: each(X) for each in (gs.costs, gs.moves, gs.walks, gs.hard_costs, gs.hard_metrics)}
    cases |= {"metrics": gs.metrics(8)} | {each.__name__: each() for each in (gs.points, gs.three_paths, gs.tetrahedra)}
    return {
        name: median(len(set(map(str, helpers.drawn(each, seed)))) for seed in range(3)) for name, each in cases.items()
    }


def claims():
    """For claims that fail on about one family in 40 of order 7: on how many, and under how many of 60 seeds."""
    broken = {
        "a denominator above 4": lambda x: helpers.denominator(x) > 4,
        "12 nodes and 4 1-edges": lambda x: (x.n, len(x.one_edges)) == (12, 4),
        "a hash": lambda x: zlib.crc32(str(canonical_form(x)).encode()) % 40 == 0,
    }
    runs = [[gb.ancestor_of(x) for x in helpers.drawn(gs.successors(max_order=7), seed)] for seed in range(60)]
    return {
        name: [sum(map(fails, gb.catalogue.each(7))), sum(any(x.order == 7 and fails(x) for x in run) for run in runs)]
        for name, fails in broken.items()
    }


def denominators():
    """Under how many of 10 seeds `vertices(max_order=20)` finds a denominator above 8."""
    return helpers.refuting(gs.vertices(max_order=20), lambda x: helpers.denominator(x) <= 8, seeds=10)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (families, repeats, claims, denominators)}
    for name in sys.argv[1:] or parts:
        print(json.dumps({name: parts[name]()}), flush=True)
