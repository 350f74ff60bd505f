"""Small things that several test files need."""

import sys
from itertools import permutations, product
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st

import gb
from gb.routes.walks import walk_fault

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "tests" / "samples"
GB = [sys.executable, "-m", "gb"]
PRISM = "1/2 1/2 1 0 0 1/2 0 1 0 0 0 1 1/2 1/2 1/2"
PAPER_ORDERS = range(3, 7)


def budget(factor):
    """A multiple of the profile's number of cases."""
    return settings(max_examples=max(round(settings().max_examples * factor), 3))


def with_(first, *others):
    """Tuples of a drawn value, and of values from strategies that depend on it."""
    return first.flatmap(lambda x: st.tuples(st.just(x), *(other(x) for other in others)))


def one_edges(x):
    return st.sampled_from(x.one_edges)


def tour(n):
    return gb.Vertex({(v, (v + 1) % n): 1 for v in range(n)})


def all_tours(n):
    return (gb.Walk.through([0, *rest]) for rest in permutations(range(1, n)) if rest[0] < rest[-1])


def all_walks(x):
    """Every walk on the support with at most two passes an edge, by brute force."""
    options = (dict(zip(x.edges, passes, strict=True)) for passes in product(range(3), repeat=len(x.edges)))
    even = (w for w in options if all(sum(p for e, p in w.items() if v in e) % 2 == 0 for v in range(x.n)))
    return [gb.Walk(w) for w in even if not walk_fault(x.n, w)]
