"""A program written against release 1.2.0. `third_answers.json` is what it printed there."""

import json

import program

import gb


def answers():
    x, two = gb.three_path(2, 1, 1), gb.cheapest_two_edge_connected
    costs = gb.Costs("0-1:1 1-2:1 2-3:9 3-4:1 4-5:1 3-5:1")
    values = [
        list(gb.catalogue.each(5, half_integral=True))[::7],
        list(gb.catalogue.each(4, max_moves=2))[::9],
        list(gb.catalogue.each(3, max_moves=None, max_nodes=10)),
        [gb.supremum(x, of=two), gb.gap_plus(x, of=gb.cheapest_two_matching), gb.opt_ii(x, of=two).value],
        [two(costs).cost, gb.cheapest_two_matching(costs).cost, costs[0, 5], gb.Multigraph("0-1:2 1-2:1")],
        [gb.gap(gb.three_path(30, 40, 50)), gb.decompose(x, "6/5", of=two).value, x.cut({0, 1, 2})],
        [gb.statements.duals_certified(x), gb.statements.few_edges_bound(x), gb.statements.gap_on_support(x)],
    ]
    return {"values": list(map(repr, values)), "vertices": program.command("vertices", "--n", "8")}


if __name__ == "__main__":
    print(json.dumps(answers()))
