"""A second program that checks the theorem, and believes nothing that the prover gives it.

It imports nothing from the rest of gb. docs/referee.md says what it still trusts. Read the files in this order:

1. `graphs` and `counting`: all the graphs are there.
2. `cones`, `separation` and `vertices`: all the vertices on each graph are there.
3. `packings`: each vertex has a valid packing.
4. `findings`, `offered` and `totals`: the comparison with what is claimed, and the verdict.

A graph is an array of its edges (u, v). A point on it is an array of integers, one for each edge, which stand for
fractions over a common denominator t. The degrees are 2, so the integers sum to n·t. A set of nodes or of edges is
an integer whose bit i says whether it holds member i.
"""
