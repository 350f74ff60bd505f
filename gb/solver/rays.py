"""Rays of a cone, as SCIP suggests them."""

import numpy as np
import pyscipopt

from gb.solver.scip import calls_scip

MAX_MULTIPLE = 32  # a ray is sought among this many multiples of its float direction, scaled to a least entry of 1


@calls_scip()
def suggest_rays(equal: list[list[int]], at_least: list[list[int]], objectives: list[list[float]]) -> list[list[int]]:
    """Rays of the pointed cone where the rows `equal` are 0 and those `at_least` are 0 or more.

    For each objective SCIP finds the cheapest ray on which the slacks of `at_least` sum to 1. Those that round to
    integers in the cone are returned. Whether they are extreme is still to be confirmed.
    """
    total_slack = [sum(column) for column in zip(*at_least, strict=True)]
    rows = [*equal, *at_least, total_slack]
    matrix = np.array(rows)
    lp = pyscipopt.LP()
    far = lp.infinity()
    size = len(total_slack)
    lp.addCols([[]] * size, [0] * size, [-far] * size, [far] * size)
    entries = [[(i, entry) for i, entry in enumerate(row) if entry] for row in rows]
    lp.addRows(entries, [0] * (len(rows) - 1) + [1], [0] * len(equal) + [far] * len(at_least) + [1])
    found = []
    for costs in objectives:
        for i, cost in enumerate(costs):
            lp.chgObj(i, cost)
        lp.solve(dual=False)
        if not lp.isOptimal():
            break
        guess = np.array(lp.getPrimal())
        multiples = np.arange(1, MAX_MULTIPLE)[:, None] * guess / np.abs(guess[np.abs(guess) > 1e-7]).min()
        is_whole = np.abs(multiples - multiples.round()).max(axis=1) < 1e-6
        ray = multiples[is_whole.argmax()].round().astype(np.int64)
        values = matrix @ ray
        if values[-1] > 0 and values.min() >= 0 and not values[: len(equal)].any():
            found.append(ray.tolist())
    return found
