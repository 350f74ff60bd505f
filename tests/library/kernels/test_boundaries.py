"""Each exact comparison that a proof rests on, at its boundary and from both sides."""

import io
import json
from fractions import Fraction as F
from functools import cache
from itertools import product

import numpy as np
import pytest
from helpers import two_edge_connected

import gb
from gb.catalogue.enumeration import to_batch
from gb.proof import checker
from gb.proof.plans import plan_list
from gb.proof.shards import Task, prove_shard

X = gb.three_path()
# With weight 1/4 each, these walks load every edge of X to exactly its value, and weigh exactly 3/4.
WALKS = ["112011110", "101121101", "011112011"]
INCIDENT = np.array([sum(1 << i for i, e in enumerate(X.edges) if v in e) for v in range(6)])
SLOW = pytest.mark.slow


def rows(walks, weights):
    masks = [[sum(1 << i for i, c in enumerate(text) if c == digit) for digit in "12"] for text in walks]
    return np.array([[*mask, weight] for mask, weight in zip(masks, weights, strict=True)])


@cache
def callable_from_python(kernel):
    import numba

    return numba.njit(kernel.py_func)


def by_the_kernel(walks, weights, scale, bound):
    from gb.kernels.early_simplex import confirmed

    check = callable_from_python(confirmed)
    return check(to_batch([X], 9)[0], INCIDENT, rows(walks, weights), scale, *bound.as_integer_ratio())


def by_the_referee(walks, weights, scale, bound):
    from gb.referee.packings import is_packing

    batch = to_batch([X], 9)[0].astype(np.int64)
    return is_packing(
        batch[:, :2].copy(), 6, batch[:, 2].copy(), rows(walks, weights), scale, *bound.as_integer_ratio()
    )


def by_the_checker(walks, weights, scale, bound):
    line = {"n": 6, "edges": [[*e, str(value)] for e, value in X.items()]}
    line["walks"] = [[str(F(weight, scale)), walk] for walk, weight in zip(walks, weights, strict=True)]
    records = [{"format": "gb-certificate", "version": 1, "bound": str(bound)}, line, {"count": 1}]
    try:
        return checker.check(io.BufferedReader(io.BytesIO("\n".join(map(json.dumps, records)).encode()))) == (1, bound)
    except checker.Invalid:
        return False


@pytest.mark.parametrize(
    "check", [pytest.param(by_the_kernel, marks=SLOW), pytest.param(by_the_referee, marks=SLOW), by_the_checker]
)
@pytest.mark.parametrize(
    ("walks", "weights", "scale", "bound", "holds"),
    [
        (WALKS, [1, 1, 1], 4, F(4, 3), True),
        # The load of a 1/2-edge is weight/scale: 2·500 against 1000, then against one unit less.
        (["112011110"], [500], 1000, F(9), True),
        (["112011110"], [500], 999, F(9), False),
        (["101121101"], [500], 1000, F(9), True),
        (["101121101"], [500], 999, F(9), False),
        (WALKS, [1000, 1000, 1001], 4000, F(4, 3), False),
        (["222022220"], [250], 1000, F(9), True),
        (["222022220"], [250], 999, F(9), False),
        # The value times the bound is 1, then one unit short of it.
        (["112011110"], [143], 1000, F(1000, 143), True),
        (["112011110"], [143], 1002, F(7), False),
        (["112011110"], [143], 1001, F(7), True),
        (WALKS, [1000, 1000, 999], 4000, F(4, 3), False),
        ([*WALKS, WALKS[0]], [1, 1, 1, 0], 4, F(4, 3), True),
        ([*WALKS, WALKS[0]], [2, 1, 1, -1], 4, F(4, 3), False),
        (["110121111"], [1], 8, F(8), False),  # odd
        (["110120111"], [1], 8, F(8), False),  # it skips a 1-edge
        (["002022000"], [1], 8, F(8), False),  # it is not connected
        (["202022000"], [1], 8, F(8), False),  # nor is this, by one edge
        (["222022000"], [1], 8, F(8), True),
    ],
)
def test_a_packing_at_the_boundary(check, walks, weights, scale, bound, holds):
    assert check(walks, weights, scale, bound) == holds


@SLOW
@pytest.mark.parametrize(("scale", "holds"), [((1 << 32) - 4, True), (1 << 32, False), (0, False)])
def test_the_packing_kernels_guard(scale, holds):
    assert by_the_kernel(WALKS, [scale // 4] * 3, scale, F(4, 3)) == holds


@SLOW
@pytest.mark.parametrize(
    ("change", "holds"),
    [
        ({}, True),
        ({"weights": [201, 200, 199]}, False),  # the same value, one unit above a load
        ({"weights": [200, 200, 199]}, False),
        ({"weights": [401, 200, -1]}, False),
        ({"z": [0, 0, 101, 0, 100, 100, 0, 0, 0]}, False),
        ({"z": [1, -1, 100, 0, 100, 100, 0, 0, 0]}, False),
    ],
)
def test_an_optimum_at_the_boundary(change, holds):
    from gb.kernels.optimum import Rows, is_optimal

    case = {"weights": [200] * 3, "z": [100 * (value == 1) for value in X.values()]} | change
    entries, room = np.array([[e, e, 0, 1, 2] for e in range(9)]), np.array([int(2 * v) for v in X.values()])
    found, z = rows(WALKS, case["weights"]), np.array(case["z"])
    assert callable_from_python(is_optimal)(Rows(entries, room, 0), found, 0, z, 400, np.zeros(9, int)) == holds


@SLOW
def test_the_kernels_check_of_a_multigraph_is_the_definition():
    from gb.kernels.optimum import is_two_edge_connected

    check = callable_from_python(is_two_edge_connected)
    accepted = {
        text for text in map("".join, product("012", repeat=9)) if check(*rows([text], [0])[0, :2], 0, INCIDENT)
    }
    assert accepted == {"".join(map(str, passes)) for passes in two_edge_connected(X)}


@pytest.mark.parametrize("method", ["gb", pytest.param("limit", marks=SLOW)])
@pytest.mark.parametrize(("bound", "proved"), [(F(4, 3), 1), (F(4, 3) - F(1, 10**5), 0), (F(4, 3) - F(1, 10**30), 0)])
def test_a_shard_at_the_bound(method, bound, proved):
    (shard,) = plan_list(3, [X], whole=True).shards
    assert prove_shard(shard, Task(method, bound))[0].proved == proved
