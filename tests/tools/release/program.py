"""A program written against release 1.0.0. `answers.json` is what it printed there; run it to see today's answers."""

import contextlib
import inspect
import io
import json
from fractions import Fraction

import gb
import strategies
from gb.cli import main


def command(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        main([*arguments, "--json"])
    lines = [json.loads(line) for line in out.getvalue().splitlines()]
    return [{key: value for key, value in line.items() if key != "versions"} for line in lines]


def parameters(thing):
    if not inspect.isfunction(inspect.unwrap(thing)):
        return {}
    listed = inspect.signature(thing).parameters.values()
    return {p.name: [i, p.kind.name, repr(p.default)] for i, p in enumerate(listed)}


def answers():
    x, ones = gb.three_path(1, 2, 3), gb.Metric([1] * 36)
    y, costs = gb.catalogue.ancestors(5)[20], gb.donut_costs(3)
    lps = (gb.opt, gb.opt_plus, gb.dual_opt_plus, gb.dual_opt_i, gb.dual_opt_ii, gb.opt_ii, gb.limit_lp)
    modules = (gb, gb.catalogue, gb.statements, strategies)
    values = [
        *(value(z) for value in (gb.gap, gb.gap_plus, gb.gb_bound, gb.supremum, gb.face_dimension) for z in (x, y)),
        *(lp(y).value for lp in lps),
        gb.limit_lp(x).costs,
        gb.limit_lp(gb.three_path()).packing,
        gb.gap_plus(gb.Point(str(x))),
        gb.cheapest_walk(x).cost,
        gb.contract(gb.bb_move(y, y.one_edges[0]), y.n),
        gb.expand(x, {(0, 3): 2}).relabel(dict(enumerate(reversed(range(11))))),
        gb.catalogue.index_of(gb.tetrahedron(1, 2, 3, 1, 2, 3)),
        gb.catalogue.ORDERS,
        [run.bound for run in gb.refine(gb.catalogue.ancestors(4)[4], "4/3")],
        gb.refute(x, Fraction(6, 5)),
        gb.cheapest_walk_ilp(costs).cost,
        gb.subtour_lp(gb.completion(costs)).value,
        gb.tsp(gb.clone_node(ones, 0)).cost,
        gb.statements.metric_bound(x, ones),
        gb.statements.bb_monotone(x, (0, 3), ones),
    ]
    return {
        "names": {f"{m.__name__}.{name}": parameters(getattr(m, name)) for m in modules for name in m.__all__},
        "flags": {name: {flag: True for p in each.params for flag in p.opts} for name, each in main.commands.items()},
        "values": list(map(repr, values)),
        "prove": command("prove", "--k", "3-5", "--method", "gb"),
        "ancestors": command("ancestors", "--k", "4"),
        "gap": command("gap", "x.txt"),
        "audit": command("audit", "x.txt", "--k", "4"),
        "instance": command("instance", "x.tsp"),
        "check": command("check", "c.jsonl"),
    }


if __name__ == "__main__":
    print(json.dumps(answers(), indent=0))
