"""Check the enumeration against the Parma Polyhedra Library, which is given every cut.

    python benchmarks/crosscheck.py K [--sample COUNT] [--seed SEED]

K is at most 8. Without a sample it takes every graph.
"""

import argparse
import json
import sys
from collections import Counter
from fractions import Fraction
from itertools import combinations
from random import Random

import networkx as nx
import numpy as np
import ppl

from gb.catalogue import enumeration, supports


def their_vertices(n, edges):
    """The vertices of the subtour polytope that are positive on exactly these edges."""
    polytope = ppl.C_Polyhedron(len(edges))
    for i in range(len(edges)):
        polytope.add_constraint(ppl.Variable(i) >= 0)
        polytope.add_constraint(ppl.Variable(i) <= 1)
    for size in range(1, n // 2 + 1):
        for side in map(frozenset, combinations(range(n), size)):
            weight = ppl.Linear_Expression([int((u in side) != (v in side)) for u, v in edges], 0)
            row = weight == 2 if size == 1 else weight >= 2
            # The library judges each cut. Storing those that it finds redundant would only slow it down.
            if size == 1 or not polytope.relation_with(row).implies(ppl.Poly_Con_Relation.is_included()):
                polytope.add_constraint(row)
    points = [[Fraction(int(c), int(g.divisor())) for c in g.coefficients()] for g in polytope.minimized_generators()]
    return {tuple(point) for point in points if all(point)}


def compare(n, graph):
    """Our number of ancestors on a graph, and whether their orbits partition the library's vertices."""
    edges = [(u, v) for u, v in graph.tolist()]
    ours = [enumeration.to_vertex(row, n) for row in enumeration.ancestors_on(np.array([graph]), n)[0]]
    symmetries = list(nx.vf2pp_all_isomorphisms(nx.Graph(edges), nx.Graph(edges)))
    orbits = [{tuple(x[to[u], to[v]] for u, v in edges) for to in symmetries} for x in ours]
    return len(ours), Counter(point for orbit in orbits for point in orbit) == Counter(their_vertices(n, edges))


def candidates(k, sample=None, seed=0):
    """Pairs of n and a graph: all of them, or a uniform sample."""
    every = [(n, graph) for n in enumeration.sizes(k) for chunk in supports.graphs(n, k) for graph in chunk]
    return Random(seed).sample(every, sample) if sample else every


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("k", type=int)
    parser.add_argument("--sample", type=int)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    results = [(graph.tolist(), *compare(n, graph)) for n, graph in candidates(**vars(options))]
    differ = [graph for graph, _, agrees in results if not agrees]
    print(
        json.dumps({"k": options.k, "graphs": len(results), "ancestors": sum(r[1] for r in results), "differ": differ})
    )
    sys.exit(bool(differ))


if __name__ == "__main__":
    main()
