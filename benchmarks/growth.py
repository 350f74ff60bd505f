"""Each public function, strategy and command at a usual size and at ten times that, worst growth first:

python benchmarks/growth.py [NAME...]

The size is that of the input: the nodes of a vertex with long 1-paths, the order, the entries of a metric, or the lines
of a list. So linear work grows 10 times. Times below a millisecond count as one, and a call is stopped
after five seconds. The LPs on all pairs of nodes refuse the larger size.
"""

import inspect
import io
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout
from fractions import Fraction
from functools import partial
from itertools import count, islice
from math import inf, isqrt
from multiprocessing import get_context
from pathlib import Path
from random import Random

import click
import hypothesis
from timing import timed

import gb
import strategies
from gb.cli import main
from gb.polytope.steps import start

PATIENCE = 5  # processor seconds
NODES, FEW_NODES, ORDER, LINES = 30, 10, 10, 50  # the usual sizes; FEW_NODES is for the LPs on all pairs
ANCESTOR = gb.catalogue.ancestors(4)[0]  # its node 6 can be split
NO_SIZE = {"backend", "at_most", "small_ancestors", "gb catalogue"}
BY_ORDER = "Vertex face_dimension tight_sets isomorphic ancestor_of triangle shrink draw decompose".split()  # noqa: SIM905


def successor(n):
    return gb.expand(ANCESTOR, [(n - ANCESTOR.n + i) // 3 for i in range(3)])


def of_order(k):
    return start(k, Random(k))


def listed(lines):
    return gb.catalogue.ancestors(6)[:lines]


def sparse_costs(x):
    random = Random(0)
    return gb.Costs({e: random.randint(1, 100) for e in x.edges})


def metric(size):
    """Points in the plane under the L1 norm, with about 10·size distances."""
    random = Random(0)
    places = [(random.randrange(1000), random.randrange(1000)) for _ in range(isqrt(20 * size))]
    return gb.Metric([abs(a - c) + abs(b - d) for i, (a, b) in enumerate(places) for c, d in places[i + 1 :]])


def written(write, value, name="input.txt"):
    write(name, value)
    return name


# A function's arguments, by their names, for a vertex x.
ARGUMENTS = {
    "x": lambda x: x,
    "y": lambda x: x.relabel(Random(0).sample(range(x.n), x.n)),
    "values": lambda x: dict(x.items()),
    "costs": sparse_costs,
    "graph": lambda x: x,
    "n": lambda x: x.n,
    "edge": lambda x: x.one_edges[0],
    "one_edge": lambda x: x.one_edges[0],
    "earlier": lambda x: {x.one_edges[-1]: 2},
    "moves": lambda x: 1,
    "node": lambda x: 6,
    "neighbours": lambda x: {1, 2},
    "nodes": lambda x: x.one_edges[0],
    "successor": lambda x: gb.expand(x, 1),
    "relative": lambda x: gb.expand(x, 1),
    "bound": lambda x: Fraction(9, 8),
    "packing": lambda x: gb.opt_ii(x).packing,
    "walk": lambda x: gb.Walk(dict.fromkeys(x.edges, 4)),
    "q": lambda x: isqrt(x.n),
}


def on_vertex(function, make):
    def prepare(size):
        x, parameters = make(size), inspect.signature(function).parameters.values()
        needed = [p.name for p in parameters if p.default is p.empty]
        return partial(function, *(ARGUMENTS[name](x) for name in needed))

    return prepare


def first_results(results):
    return lambda: list(islice(results, 3))


def searching(k):
    turns = count()
    return first_results(gb.search(lambda x: next(turns), max_order=k, seconds=inf))


def order_for(lines):
    """Each order has over ten times as many ancestors as the one below it: 44 at order 5, and 716 at order 6."""
    return 4 if lines < LINES else 5 if lines < 5 * LINES else 6


def checking(n):
    tests = strategies.checks(bb_move=gb.bb_move, max_order=3, max_nodes=n)()
    return lambda: [getattr(tests, name)() for name in dir(tests) if name.startswith("test_")]


FAILING = """
import gb, pytest
from hypothesis import given, strategies as st

@pytest.mark.parametrize("i", range({tests}))
@given(x=st.just(gb.three_path(1, 1, {nodes})))
def test_it(i, x):
    assert x.order > 3
"""


def failed_run(tests, nodes=1):
    Path("test_it.py").write_text(FAILING.format(tests=max(tests, 1), nodes=nodes))
    subprocess.run([sys.executable, "-m", "pytest", "--rootdir=."], capture_output=True, check=False)
    return Path("reports")


# The calls whose arguments do not follow from their names. Each takes a size, and gives the call that is timed.
SPECIAL = {
    "Metric": lambda n: partial(gb.Metric, dict(metric(n).items())),
    "Walk": lambda n: partial(gb.Walk, dict.fromkeys(successor(n).edges, 2)),
    "Multigraph": lambda n: partial(gb.Multigraph, dict.fromkeys(successor(n).edges, 2)),
    "three_path": lambda n: partial(gb.three_path, *[n // 3] * 3),
    "tetrahedron": lambda n: partial(gb.tetrahedron, *[n // 6] * 6),
    "contract": lambda n: partial(gb.contract, successor(n), n - 1),
    "triangle": lambda n: partial(gb.triangle, successor(n), 0),
    "gluings": lambda n: partial(gb.gluings, successor(n), successor(n), at=(0, 0)),
    "clone_node": lambda n: partial(gb.clone_node, metric(n), 0),
    "ancestor_size": lambda n: partial(gb.statements.ancestor_size, of_order(n // 3)),
    "reroute": lambda n: partial(gb.reroute, gb.shortcut(gb.opt_ii(successor(n)).packing)),
    "spread": lambda n: partial(gb.spread, ANCESTOR, gb.limit_lp(ANCESTOR).costs, n // 3),
    **{
        name: lambda n, name=name: partial(getattr(gb, name), metric(n))
        for name in ("tsp", "subtour_lp", "violated_triangle", "completion")
    },
    "search": lambda n: searching(n // 3 - 1),
    "worst_metrics": lambda n: first_results(gb.worst_metrics(lambda c: range(c.n), metric(n // 3).n)),
    "write_instance": lambda n: partial(gb.write_instance, "x.tsp", metric(n)),
    "read_instance": lambda n: partial(gb.read_instance, written(gb.write_instance, metric(n), "x.tsp")),
    "write_vertices": lambda n: partial(gb.write_vertices, "x.txt", listed(n)),
    "read_vertices": lambda n: partial(gb.read_vertices, written(gb.write_vertices, listed(n))),
    "tabulate": lambda n: partial(gb.tabulate, lambda x: x.n, max_order=order_for(2 * n)),
    "catalogue.each": lambda n: partial(gb.catalogue.each, order_for(2 * n)),
    "catalogue.ancestors": lambda n: partial(gb.catalogue.ancestors, order_for(2 * n) + 1),
    "few_edges": lambda n: partial(gb.statements.few_edges, [(gb.three_path(1, 1, 2), Fraction(9, 8))] * n),
    "sweep": lambda n: strategies.sweep(max_order=order_for(2 * n))(lambda x: None),
    "successors": lambda n: partial(strategies.successors, min_moves=n, max_moves=n),
    "long_successors": lambda n: partial(strategies.long_successors, min_nodes=10 * n, max_nodes=10 * n),
    "ancestors": lambda n: partial(strategies.ancestors, max_order=order_for(2 * n)),
    "vertices": lambda n: partial(strategies.vertices, min(n // 8 + 1, 40), min(n // 8 + 1, 40)),
    "points": lambda n: partial(strategies.points, max_nodes=n),
    "metrics": lambda n: partial(strategies.metrics, metric(n).n),
    "three_paths": lambda n: partial(strategies.three_paths, max_length=n),
    "tetrahedra": lambda n: partial(strategies.tetrahedra, max_length=n),
    "donuts": lambda n: partial(strategies.donuts, max_squares=isqrt(n)),
    "checks": checking,
    "gap_plus_attained": lambda n: partial(
        gb.statements.gap_plus_attained, successor(n), gb.completion(sparse_costs(successor(n)))
    ),
    "read_counterexample": lambda n: partial(
        gb.read_counterexample, next(failed_run(1, n).glob("counterexamples/*.json"))
    ),
}


def proved(lines, option):
    run("prove", "--k", order_for(lines), option, f"proved{lines}")
    return f"proved{lines}"


def list_file(lines):
    return written(gb.write_vertices, listed(lines))


def vertex_file(n):
    return written(gb.write_vertices, [successor(n)])


COMMANDS = {
    "ancestors": lambda n: ["--k", order_for(n)],
    "audit": lambda n: [list_file(n), "--k", 6],
    "check": lambda n: [proved(n, "--certificates")],
    "convert": lambda n: [list_file(n)],
    "draw": lambda n: [vertex_file(n), "-o", f"{n}.svg"],
    "export": lambda n: [vertex_file(n), "-o", f"{n}.tsp"],
    "gap": lambda n: [list_file(n)],
    "instance": lambda n: [written(gb.write_instance, metric(n), f"{n}.tsp")],
    "merge": lambda n: [proved(n, "--run-dir"), "--into", f"merged{n}"],
    "plot": lambda n: ["spectrum", "--k", order_for(n), "-o", f"{n}.svg"],
    "prove": lambda n: ["--from", list_file(n)],
    "replay": lambda n: [failed_run(n // LINES) / "counterexamples"],
    "report": lambda n: [failed_run(n // LINES)],
    "verify": lambda n: ["--k", order_for(n)],
    "vertices": lambda n: ["--n", order_for(n) + 4],
}


def run(*arguments):
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        try:
            main(list(map(str, arguments)))
        except SystemExit as end:
            if end.code not in (0, 1):
                raise RuntimeError(f"the status is {end.code}") from None


def finish(call):
    """Make the call, and use up its result if that is lazy."""
    result = call()
    if isinstance(result, hypothesis.strategies.SearchStrategy):
        hypothesis.given(result)(lambda value: None)()
    elif isinstance(result, Iterator):
        list(result)


def public():
    """The functions, and the classes that check their values. The others only hold results."""
    for module, prefix in ((gb, ""), (gb.catalogue, "catalogue."), (gb.statements, ""), (strategies, "")):
        for name in module.__all__:
            value = getattr(module, name)
            if inspect.isfunction(value) or hasattr(value, "from_networkx"):
                yield prefix + name, value


def rows():
    """Each row's name, its usual size, and the function from a size to the call. A new public name gets a row."""
    for name, function in public():
        usual = FEW_NODES if "up to 20 nodes" in (function.__doc__ or "").split("Examples")[0] else NODES
        yield name, usual, SPECIAL.get(name) or on_vertex(function, successor)
        if name in BY_ORDER:
            yield f"{name}, by order", ORDER, on_vertex(function, of_order)
    for name in main.list_commands(click.Context(main)):
        yield f"gb {name}", LINES, lambda size, name=name: partial(run, name, *COMMANDS[name](size))


def child(prepare, usual, times):
    """The first size only loads the code. All three differ, so no cache of results helps."""
    for size in (usual * 4 // 5, usual, 10 * usual):
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            try:
                call = prepare(size)
                signal.setitimer(signal.ITIMER_PROF, PATIENCE * (size == 10 * usual))
                times.send(timed(partial(finish, call))[0])
                signal.setitimer(signal.ITIMER_PROF, 0)
            except gb.LimitError:
                times.send("refused")


def measure(prepare, usual):
    """The times at both sizes. Each row has a process of its own, which the timer may end."""
    context = get_context("fork")
    received, times = context.Pipe(duplex=False)
    process = context.Process(target=child, args=(prepare, usual, times))
    process.start()
    process.join()
    if process.exitcode == -signal.SIGPROF:
        times.send(float(PATIENCE))
    elif process.exitcode:
        return "failed", "failed"
    _, small, large = (received.recv() for _ in range(3))
    return small, large


def growth(row):
    _, small, large = row
    return 0 if isinstance(large, str) else large / max(small, 0.001)


def load_the_libraries():
    """Once, for all rows."""
    finish(strategies.donuts)
    gb.draw(ANCESTOR)
    gb.completion(sparse_costs(successor(300)))
    with gb.backend("compiled"):
        gb.gap(ANCESTOR)
        gb.tsp(metric(15))


if __name__ == "__main__":
    hypothesis.settings.register_profile("growth", hypothesis.settings.get_profile("ci"), max_examples=10)
    hypothesis.settings.load_profile("growth")
    load_the_libraries()
    chosen = [row for row in rows() if row[0] not in NO_SIZE and (row[0] in sys.argv[1:] or not sys.argv[1:])]
    results = [(name, *measure(prepare, usual)) for name, usual, prepare in chosen]
    for name, small, large in sorted(results, key=growth, reverse=True):
        if isinstance(large, str):
            print(f"{'':8} {name}: {large}")
        else:
            sign = ">" if large == PATIENCE else " "
            print(
                f"{sign}{growth((name, small, large)):7.1f} {name}: {1000 * small:.1f} ms, then {1000 * large:.0f} ms"
            )
    sys.exit(any(large == "failed" for _, _, large in results))
