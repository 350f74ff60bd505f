"""Speed beside an earlier release, which is installed for another Python:

python benchmarks/beside_release.py OTHER_PYTHON [NAME...]

The two take turns on the same inputs, so that a busy machine slows both alike. The first turn is not counted, as it
loads the code.
"""

import json
import os
import subprocess
import sys
import tempfile
from statistics import median

PROGRAM = """
import math, random, sys, time, gb

def twelve_nodes(turn):
    x = turn.choice(gb.catalogue.ancestors(turn.choice((5, 6))))
    for _ in range(12 - x.n):
        x = gb.bb_move(x, turn.choice(x.one_edges))
    return x

def order_seven(turn):
    return turn.choice(gb.catalogue.ancestors(7))

def points(turn):
    places = [(turn.randrange(10**4), turn.randrange(10**4)) for _ in range(300)]
    return gb.Costs([round(math.dist(a, b)) for i, a in enumerate(places) for b in places[i + 1 :]])

name, make, count = sys.argv[1:]
function = getattr(gb, name, None) or getattr(gb.statements, name)
for line in sys.stdin:
    turn = random.Random(line)
    inputs = [globals()[make](turn) for _ in range(int(count))]
    began = time.process_time()
    assert all([function(each) for each in inputs])
    print((time.process_time() - began) / int(count), flush=True)
"""
# The inputs, how many of them make a turn, the number of turns, and whether anything may be compiled.
WORK = {
    "duals_agree": ("twelve_nodes", 2, 60, False),
    "subtour_lp": ("points", 1, 4, False),
    **dict.fromkeys(("gap", "gap_plus", "supremum", "duals_certified"), ("order_seven", 250, 8, True)),
}


def seconds(process, turn):
    print(turn, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def compared(other, name):
    make, count, turns, compiled = WORK[name]
    environment = os.environ | {"NUMBA_DISABLE_JIT": str(int(not compiled))}
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": tempfile.gettempdir()}
    commands = [[python, "-c", PROGRAM, name, make, str(count)] for python in (sys.executable, other)]
    both = [subprocess.Popen(command, env=environment, **options) for command in commands]
    _, *times = [[seconds(process, turn) for process in both] for turn in range(turns + 1)]
    for process in both:
        process.communicate()
    ours, theirs = zip(*times, strict=True)
    return {"ms": round(1000 * median(ours), 2), "speedup": round(sum(theirs) / sum(ours), 2)}


if __name__ == "__main__":
    for name in sys.argv[2:] or WORK:
        print(json.dumps({name: compared(sys.argv[1], name)}), flush=True)
