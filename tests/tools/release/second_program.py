"""A program written against release 1.1.0. `second_answers.json` is what it printed there."""

import json
from fractions import Fraction

import program

import gb


def answers():
    x, four = gb.three_path(2, 1, 1), list(gb.catalogue.each(4))
    packing = gb.decompose(gb.donut(3))
    values = [
        four,
        sorted(map(sorted, gb.tight_sets(x))),
        gb.shrink(x, {0, 6}),
        gb.split(four[0], 6, {1, 2}),
        gb.statements.splitting(four[0], 6, {1, 2}),
        all(load <= Fraction(4, 3) * gb.donut(3)[e] for e, load in packing.loads().items()),
        list(gb.read_vertices("x.txt")),
        gb.tsp(gb.read_instance("x.tsp")).cost,
    ]
    return program.answers() | {"more": list(map(repr, values)), "verify": program.command("verify", "--k", "3-4")}


if __name__ == "__main__":
    print(json.dumps(answers()))
