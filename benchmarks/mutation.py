"""Mutation testing of the core, the statements and proof/: faults by name, then a new sample of mutmut's.

python benchmarks/mutation.py [SAMPLE]      (0 takes all of them)
python benchmarks/mutation.py --check       (only whether each named fault still finds its place in the source)

It fails if a named fault survives. The sample's score is only reported: read its survivors for gaps in the tests.
"""

import ast
import os
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from random import Random

ROOT = Path(__file__).parent.parent
PYTEST = [sys.executable, "-m", "pytest", "-xq", "-p", "no:gb", "--tb=no"]
TESTS = ["tests/test_three_properties.py", "tests/paper", "tests/beyond", "tests/library"]
MUTMUT = [sys.executable, "-m", "mutmut"]
NAMED = {
    "C* dropped": ("gaps/gap_bounding.py", "max(Fraction(1), self.c_star) * self.gap_plus", "self.gap_plus"),
    "max(1, ·) dropped": ("gaps/gap_bounding.py", "max(Fraction(1), self.c_star)", "self.c_star"),
    "a skipped 1-edge counted 0": ("gaps/gap_bounding.py", "1 if pattern[i] == ONCE else 2", "pattern[i]"),
    "a skipped 1-edge counted 0 in C(x, e)": ("gaps/packing.py", "1 if walk[e] == 1 else 2", "walk[e]"),
    "a cut left out": ("polytope/cuts.py", "if slack < 0:", "if slack < 0 or len(sources) == 3:"),
    "a load one unit above x_e": ("kernels/early_simplex.py", "> x[e, 2] * scale:", "> x[e, 2] * scale + 1:"),
    "no triangles above 12 nodes": (
        "gaps/tours.py",
        "if each not in known]",
        "if self.x.n < 13 and each not in known]",
    ),
    "path lengths clipped at 32": ("gaps/tight_cut_lp.py", "[len(chain) - 1 for", "[min(len(chain) - 1, 32) for"),
    "a path of nine edges not listed": (
        "polytope/bb_move.py",
        "            yield chosen",
        "            yield from [chosen] * (8 not in Counter(chosen).values())",
    ),
    "a long path spread wrongly": ("gaps/limit_lp.py", "costs[e], len(path))", "costs[e], min(len(path), 64))"),
    "connectivity of a walk unchecked": ("routes/walks.py", "if not connects(n, [e", "if False and not connects(n, [e"),
    "C* 3% too low": ("gaps/gap_bounding.py", "Fraction(1), self.c_star)", "Fraction(1), self.c_star * 97 / 100)"),
    "GB 5% too high": ("gaps/gap_bounding.py", "c_star) * self.gap_plus", "c_star) * self.gap_plus * 105 / 100"),
    "no cuts inside paths": ("gaps/tight_cut_lp.py", "in across + inside:", "in across:"),
    "an eighth cycle lost": ("routes/cheapest_walk.py", "range(len(ends)))[0]:", "range(len(ends)))[0][:7]:"),
    "a skipped path's load clipped at 8": ("gaps/engine.py", "2 * (length - 1)", "2 * (min(length, 8) - 1)"),
    "only half-integral draws": ("../strategies/_families.py", "if not half_integral or x.is_half", "if x.is_half"),
    "any walk in the limit LP at order 7": ("gaps/limit_lp.py", "x, of, full=True)", "x, of, full=x.order < 7)"),
    "slack on OPT's fractional edges": ("gaps/opt.py", "if x[e] else", "if x[e] == 1 else"),
    "Gap⁺ for Gap": ("gaps/values.py", "x: solve_tight_cut_lp(x).value", "x: solve_dual_opt_ii(x).value"),
    "two new nodes above 100": ("polytope/bb_move.py", "{edge: 1})", "{edge: 1 if x.n <= 100 else 2})"),
    "a clone one unit away": ("routes/costs.py", "costs[v, node] for v", "costs[v, node] + (v == node) for v"),
    "tours ranked without the way home": ("routes/held_karp.py", "paths[-1][:, 0] + home", "paths[-1][:, 0]"),
}
# Faults that change a value, and that the three properties alone must catch.
IN_VALUES = {
    "no cuts inside paths past 20 edges": ("gaps/tight_cut_lp.py", "if length > 1]", "if 1 < length <= 20]"),
    "cuts that are not tight": (
        "gaps/tight_cut_lp.py",
        "ancestor.tight_sides()",
        "ancestor._replace(unit=3 * ancestor.unit // 2).tight_sides()",
    ),
    "a tight cut lost past 14 nodes": ("gaps/tight_cut_lp.py", "in across +", "in across[x.n > 14 :] +"),
    "a skipped path's load clipped at 40": ("gaps/engine.py", "2 * (length - 1)", "2 * (min(length, 40) - 1)"),
    "no path past 25 edges skipped": (
        "gaps/oracles.py",
        "PER_ROUND, self.keep)",
        "PER_ROUND, self.keep or [i for i in self.ones if self.lengths[i] > 25])",
    ),
    "C* least among the first walks only": ("gaps/gap_bounding.py", "], better_walks,", "], lambda *_: (),"),
    "C* of a μ that is almost optimal": ("gaps/gap_bounding.py", ": -first.value}", ": -first.value * 999 / 1000}"),
    "C* raised to 1": ("gaps/gap_bounding.py", "Ratio(-optimum.value)", "Ratio(max(-optimum.value, 1))"),
    "any walk in the limit LP past 30 nodes": ("gaps/limit_lp.py", "of, full=True)", "of, full=x.n <= 30)"),
    "the limit LP stopped at 4/5": ("gaps/limit_lp.py", "full=True)))", "full=True)), enough=Fraction(4, 5))"),
}
ROUNDS = [(NAMED, [*TESTS, "--hypothesis-profile=mutation"]), (IN_VALUES, [TESTS[0], "--hypothesis-profile=ci"])]


def check_places():
    for file, old, _ in (NAMED | IN_VALUES).values():
        if Path(ROOT, "gb", file).read_text("utf-8").count(old) != 1:
            sys.exit(f"gb/{file} does not hold {old!r} exactly once")


def first_failure(folder, tests):
    """The first test, or file of tests, that fails in a copy of the project, or None."""
    done = subprocess.run([*PYTEST, *tests], cwd=folder, capture_output=True, text=True)
    return next((line.split()[1] for line in done.stdout.splitlines() if line.startswith(("FAILED ", "ERROR "))), None)


def survivors(folder, faults, tests):
    """The faults that none of the tests catches."""
    for name in ("gb", "strategies", "tests", "docs", "benchmarks", "reports"):
        shutil.copytree(ROOT / name, Path(folder, name), ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", folder)
    if test := first_failure(folder, tests):
        sys.exit(f"{test} fails without any fault")
    for name, (file, old, new) in faults.items():
        source = (path := Path(folder, "gb", file)).read_text("utf-8")
        path.write_text(source.replace(old, new), "utf-8")
        test = first_failure(folder, tests)
        path.write_text(source, "utf-8")
        print(f"{name}: {f'killed by {test}' if test else 'SURVIVED'}", flush=True)
        if not test:
            yield name


def undecorated(source):
    """mutmut passes over decorated functions. So `@checked` and `@statement` become calls after the definition."""
    body = []
    for node in ast.parse(source).body:
        body.append(node)
        names = [ast.unparse(each) for each in getattr(node, "decorator_list", ())]
        if names in (["checked"], ["statement"]):
            node.decorator_list = []
            body += ast.parse(f"{node.name} = {names[0]}({node.name})").body
    return ast.unparse(ast.Module(body, []))


def run(*mutants):
    done = subprocess.run([*MUTMUT, "run", *mutants], stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(f"mutmut failed:\n{done.stdout[-2000:]}")


def results():
    lines = subprocess.check_output([*MUTMUT, "results", "--all", "true"], text=True).splitlines()
    return dict(line.strip().split(": ") for line in lines if "__mutmut_" in line)


def main(sample=400):
    survived = []
    for faults, tests in ROUNDS:
        with tempfile.TemporaryDirectory() as folder:
            survived += survivors(folder, faults, tests)
    copy = ROOT / "mutants"
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "mutants", "site"))
    os.chdir(copy)
    for path in set(copy.glob("gb/**/*.py")) - set(copy.glob("gb/referee/*.py")):  # the ledgers record its hash
        path.write_text(undecorated(path.read_text("utf-8")), "utf-8")
    # mutmut writes its list of mutants only as part of a run, so a tiny one comes first.
    run("gb.polytope.tight_sets.x_shrink__mutmut_1")
    every = sorted(results())
    chosen = Random().sample(every, sample) if sample else every
    run(*chosen)
    found = results()
    counts = Counter(found[name] for name in chosen)
    alive = sorted(name for name in chosen if found[name] not in ("killed", "timeout", "segfault"))
    print(*alive, f"{len(chosen)} of {len(every)} mutants: {dict(counts)}", sep="\n")
    sys.exit(bool(survived))


if __name__ == "__main__":
    check_places()
    if sys.argv[1:] != ["--check"]:
        main(*map(int, sys.argv[1:]))
