"""Glues the worst families of low orders, to see whether a higher order passes its conjectured record.

python benchmarks/gluing.py (walks | multigraphs) FOLDER

Each order keeps its best families as leaders. Those of orders 3 to 8 come from the full lists. A higher order takes the
known record, and a seeded sample of the gluings and triangles of lower leaders. A line has the best of that sample.
FOLDER holds the finished orders, so a run that was stopped goes on from there.
"""

import json
import sys
from collections import Counter
from fractions import Fraction
from functools import partial
from heapq import nlargest
from itertools import chain
from pathlib import Path
from random import Random

import networkx as nx
from scipy.optimize import Bounds, LinearConstraint, milp

import gb
from gb.files import write
from gb.polytope.isomorphism import canonical_form

REPORTS = Path(__file__).parent.parent / "reports"
LEADERS = 40
DRAWS = 10  # for each family that is wanted, as many draws give nothing or a repeat


def below_four_thirds(x):
    limit = gb.supremum(x)
    return limit if limit < Fraction(4, 3) else None


def cheapest_full_multigraph(x, sides, costs):
    """An ILP for the 2-edge-connected multigraphs that use each 1-edge. `sides` keeps its cuts between calls."""
    bounds = Bounds([int(x[e] == 1) for e in x.edges], 2)
    while True:
        cuts = LinearConstraint([[(u in side) != (v in side) for u, v in x.edges] for side in sides], lb=2)
        prices = [costs[e] for e in x.edges]
        found = milp(prices, constraints=cuts, bounds=bounds, integrality=1, options={"mip_rel_gap": 0})
        passes = {e: round(count) for e, count in zip(x.edges, found.x, strict=True)}
        graph = nx.MultiGraph(e for e, count in passes.items() for _ in range(count))
        graph.remove_edges_from(list(nx.bridges(graph)))
        parts = list(nx.connected_components(graph))
        if len(parts) == 1:
            return passes
        sides += parts


def for_multigraphs(x):
    """Past order 12, where gb's exact oracle ends, the ILP takes over. Its value is still a proved upper bound."""
    if x.order <= 12:
        return gb.supremum(x, of=gb.cheapest_two_edge_connected)
    return gb.gap_plus(x, of=partial(cheapest_full_multigraph, x, [{v} for v in range(x.n)]))


# The score, the file of known records, the conjecture, and how many families are tried at an order.
SEARCHES = {
    "walks": (
        below_four_thirds,
        "records.jsonl",
        lambda k: Fraction(4 * k - 10, 3 * k - 7),
        lambda k: 50_000 if k <= 12 else 15_000 if k <= 14 else 4_000,
    ),
    "multigraphs": (
        for_multigraphs,
        "six_fifths.jsonl",
        lambda k: Fraction(6 * (k // 3) + 1, 5 * (k // 3) + 1),
        lambda k: {13: 30, 14: 20, 15: 12, 16: 2}.get(k, 3_000),
    ),
}


def glued(k, leaders, random):
    """One draw: a triangle on a leader, or two leaders glued along two, three or four edges. It may give nothing."""

    def leader(order):
        best_first = leaders.get(order)
        return best_first and best_first[int(random.random() ** 2 * len(best_first))]

    def at_a_node(x, degree):
        if degree == 2:
            return gb.bb_move(x, random.choice(x.one_edges)), x.n
        nodes = [v for v, edges in Counter(chain(*x.edges)).items() if edges == degree]
        return nodes and (x, random.choice(nodes))

    if random.random() < 0.1:
        place = at_a_node(leader(k - 1), 3)
        return place and gb.triangle(*place)
    degree, order = random.choice((2, 3, 3, 4)), random.randrange(3, k)
    pair = leader(order), leader(k - order - 2 + degree)
    places = all(pair) and [at_a_node(x, degree) for x in pair]
    if not (places and all(places)):
        return None
    (x, u), (y, v) = places
    return random.choice(list(gb.gluings(x, y, at=(u, v))) or [None])


def sample(k, leaders, count):
    """Ancestors of order k of different families."""
    random, seen = Random(k), set()
    for _ in range(DRAWS * count):
        if len(seen) == count:
            break
        z = glued(k, leaders, random)
        if z and (name := hash(canonical_form(z := gb.ancestor_of(z)))) not in seen:
            seen.add(name)
            yield z


def searched(name, k, leaders):
    score, file, conjecture, count = SEARCHES[name]
    vertices = gb.catalogue.each(k, half_integral=name == "multigraphs") if k <= 8 else sample(k, leaders, count(k))
    tried, best = 0, []
    for x in vertices:
        tried += 1
        if (value := score(x)) and (len(best) < LEADERS or value > best[-1][0]):
            best = nlargest(LEADERS, [*best, (value, str(x))], key=lambda pair: pair[0])
    line = {"of": name, "k": k, "tried": tried, "conjectured": str(conjecture(k))}
    if best:
        line |= {"supremum": str(best[0][0]), "vertex": best[0][1]}
    records = [json.loads(text) for text in (REPORTS / file).read_text().splitlines()]
    known = [record["vertex"] for record in records if record["k"] == k > 8]
    return {"line": line, "leaders": known + [x for _, x in best]}


def main(name, folder):
    leaders = {}
    for k in range(3, 17):
        path = Path(folder, f"{name}-{k}.json")
        if not path.exists():
            write(path, json.dumps(searched(name, k, leaders)))
        done = json.loads(path.read_text())
        leaders[k] = list(map(gb.Vertex, done["leaders"]))
        if k > 8:
            print(json.dumps(done["line"]), flush=True)


if __name__ == "__main__":
    with gb.backend("compiled"):
        main(*sys.argv[1:])
