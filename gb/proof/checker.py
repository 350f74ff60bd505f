"""Check a file of gb certificates:  python checker.py FILE

This file stands alone: the standard library, integers and fractions, one line in memory at a time.
Exit status: 0 valid, 1 invalid, 2 unreadable.

A valid line shows that the family of its ancestor has an integrality gap of at most the file's bound. The file does
not show that its ancestors are distinct, or that none is missing: `gb verify` checks that.

The five functions `condition_1` to `condition_5` are the numbered conditions of docs/certificates.md. What they call
comes after them, and the reading of the file comes last.
"""

import gzip
import json
import lzma
import re
import sys
import zlib
from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import gcd, lcm
from typing import IO, Any, NamedTuple

RESULT = (
    "{} certificates are valid: their families are bounded by {}. Whether any is missing or repeated is not checked."
)


class Invalid(Exception):
    """The certificate does not prove its claim."""

    status = 1


class Malformed(Invalid):
    """The file is no certificate that this checker can read."""

    status = 2


class Certificate(NamedTuple):
    """One line. Each list of numbers is kept as integers over one denominator."""

    n: int  # the nodes are 0 to n - 1
    edges: list[tuple[int, int]]
    x: list[int]  # edge i has the value x[i] / x_unit
    x_unit: int
    walks: list[list[int]]  # walk j passes edge i walks[j][i] times
    weights: list[int]  # walk j has the weight weights[j] / weight_unit
    weight_unit: int
    costs: list[int] | None  # edge i has the cost costs[i] / cost_unit
    cost_unit: int


# The conditions


def condition_1(line: Certificate) -> None:
    """The edges are a vertex of the subtour polytope with no node of degree 2."""
    around: list[dict[int, int]] = [{} for _ in range(line.n)]  # around[u][v] is x on the edge uv
    for (u, v), value in zip(line.edges, line.x, strict=True):
        if u == v or v in around[u]:
            raise Invalid("an edge is a loop or a repeat")
        if not 0 < value <= line.x_unit:
            raise Invalid("an edge's value is not in (0, 1]")
        around[u][v] = around[v][u] = value
    for node in range(line.n):
        if sum(around[node].values()) != 2 * line.x_unit:
            raise Invalid(f"the values at node {node} do not sum to 2")
        if len(around[node]) == 2:
            raise Invalid(f"node {node} has degree 2, so this is no ancestor")

    tight_sets = [{node} for node in range(line.n)] + cuts_of_weight_two(around, 2 * line.x_unit)

    # The 1-edges are fixed by their bounds. At a vertex, the tight cuts fix all the other edges.
    fractional = [edge for edge, value in zip(line.edges, line.x, strict=True) if value < line.x_unit]
    rows = ({i: 1 for i, (u, v) in enumerate(fractional) if (u in side) != (v in side)} for side in tight_sets)
    if not has_rank(rows, len(fractional)):
        raise Invalid("the point is no vertex: its tight rows do not determine it")


def condition_2(line: Certificate) -> None:
    """Each walk connects all nodes, has even degree at each, and uses each 1-edge."""
    for number, walk in enumerate(line.walks, 1):
        degree, parent, joins = [0] * line.n, list(range(line.n)), 0
        for (u, v), value, passes in zip(line.edges, line.x, walk, strict=True):
            if passes > 0:
                degree[u] += passes
                degree[v] += passes
                joins += join(parent, u, v)
            elif value == line.x_unit:
                raise Invalid(f"walk {number} skips a 1-edge")
        for node in range(line.n):
            if degree[node] % 2 == 1:
                raise Invalid(f"walk {number} has odd degree at node {node}")
        if joins != line.n - 1:
            raise Invalid(f"walk {number} does not connect all nodes")


def condition_3(line: Certificate) -> None:
    """No weight is negative, and no edge is loaded above its value."""
    for number, weight in enumerate(line.weights, 1):
        if weight < 0:
            raise Invalid(f"walk {number} has a negative weight")
    for i, (u, v) in enumerate(line.edges):
        load = 0
        for weight, walk in zip(line.weights, line.walks, strict=True):
            load += weight * walk[i]
        if load * line.x_unit > line.x[i] * line.weight_unit:
            raise Invalid(f"edge {u}-{v} is loaded above its value")


def condition_4(line: Certificate, bound: Fraction) -> None:
    """The weights sum to at least 1/bound."""
    if Fraction(sum(line.weights), line.weight_unit) * bound < 1:
        raise Invalid("the weights sum to less than 1/bound")


def condition_5(line: Certificate) -> None:
    """If there are costs: c·x is the sum of the weights, and each walk that uses all 1-edges costs at least 1."""
    if line.costs is None:
        return
    if len(line.costs) != len(line.edges) or min(line.costs) < 0:
        raise Invalid("there must be one cost for each edge, none negative")
    product = sum(cost * value for cost, value in zip(line.costs, line.x, strict=True))
    if Fraction(product, line.cost_unit * line.x_unit) != Fraction(sum(line.weights), line.weight_unit):
        raise Invalid("c·x differs from the sum of the weights")

    # The edges that a walk uses once are an even subgraph. The cheapest such walk doubles the other 1-edges, and
    # then the cheapest edges that join what is still apart.
    ones = {i for i, value in enumerate(line.x) if value == line.x_unit}
    by_cost = sorted(range(len(line.edges)), key=line.costs.__getitem__)
    for once in even_subgraphs(line.n, line.edges):
        parent, total = list(range(line.n)), 0
        for i in once | ones:
            join(parent, *line.edges[i])
            total += line.costs[i] if i in once else 2 * line.costs[i]
        for i in by_cost:
            if join(parent, *line.edges[i]):
                total += 2 * line.costs[i]
        if total < line.cost_unit:
            raise Invalid("a walk costs less than 1")


# Graphs and matrices


def join(parent: list[int], u: int, v: int) -> bool:
    """Merge the components of u and v, each a tree of parents. False if they were one already."""
    while parent[u] != u:
        u = parent[u]
    while parent[v] != v:
        v = parent[v]
    parent[u] = v
    return u != v


def search(room: list[dict[int, int]], starts: list[int], stop: int) -> tuple[dict[int, int], int | None]:
    """Breadth-first search along the arcs that have room, until it reaches a node below `stop`.

    Returns each node that it reached with the node before it, and the node at which it stopped, if any.
    """
    before, queue = {start: start for start in starts}, list(starts)
    for u in queue:
        for v, free in room[u].items():
            if free > 0 and v not in before:
                before[v] = u
                if v < stop:
                    return before, v
                queue.append(v)
    return before, None


def cuts_of_weight_two(around: list[dict[int, int]], two: int) -> list[set[int]]:
    """Refuse a cut below 2. Return enough cuts of weight 2 that the rows of all others are combinations of theirs.

    Each cut has a side without node 0. Let s be the least node of that side. Then the cut separates s from the nodes
    below s, so a flow of value 2 from s to those nodes shows that it weighs at least 2. It weighs exactly 2 when no
    arc with room leaves its side. Such a side is a union of the sets that s and one more node can reach.
    """
    room = [dict(arcs) for arcs in around]  # the flow for one s is kept: it only moves among nodes below the next s
    sides = []
    for s in range(1, len(around)):
        sent = 0
        while sent < two:
            before, end = search(room, [s], s)
            if end is None:
                raise Invalid(f"the cut around nodes {sorted(before)} is below 2")
            path = [(before[end], end)]
            while path[-1][0] != s:
                path.append((before[path[-1][0]], path[-1][0]))
            amount = min(room[u][v] for u, v in path)
            for u, v in path:
                room[u][v] -= amount
                room[v][u] += amount
            sent += amount
        for other in range(s + 1, len(around)):
            before, end = search(room, [s, other], s)
            if end is None:
                sides.append(set(before))
    return sides


def has_rank(rows: Iterable[dict[int, int]], rank: int) -> bool:
    """Gaussian elimination in integers. A row holds its entries that are not 0, by their columns."""
    pivots: dict[int, dict[int, int]] = {}  # rows, by their first column
    for row in rows:
        while row and min(row) in pivots:
            first = min(row)
            pivot = pivots[first]
            mixed = {i: row.get(i, 0) * pivot[first] - pivot.get(i, 0) * row[first] for i in row.keys() | pivot.keys()}
            divisor = gcd(*mixed.values())
            row = {i: entry // divisor for i, entry in mixed.items() if entry != 0}
        if row:
            pivots[min(row)] = row
        if len(pivots) == rank:
            return True
    return False


def even_subgraphs(n: int, edges: list[tuple[int, int]]) -> Iterator[set[int]]:
    """Each set of edges with even degree at all nodes: the sums of the cycles that a spanning tree gives."""
    if len(edges) - n > MAX_ORDER_WITH_COSTS:
        raise Malformed(f"costs are checked up to order {MAX_ORDER_WITH_COSTS}")
    way: dict[int, set[int]] = {0: set()}  # the edges of the tree from node 0 to each node
    while len(way) < n:
        for i, (u, v) in enumerate(edges):
            if (u in way) != (v in way):
                old, new = (u, v) if u in way else (v, u)
                way[new] = way[old] | {i}
    cycles = [cycle for i, (u, v) in enumerate(edges) if (cycle := way[u] ^ way[v] ^ {i})]
    for choice in range(2 ** len(cycles)):
        subgraph: set[int] = set()
        for place, cycle in enumerate(cycles):
            if choice >> place & 1:
                subgraph ^= cycle
        yield subgraph


# Reading the file


class Limits(NamedTuple):
    order: int
    line: int  # bytes


LIMITS = {1: Limits(16, 1 << 16), 2: Limits(200, 1 << 22)}  # by version; the versions differ in nothing else
MAX_ORDER_WITH_COSTS = 16
NUMBER = re.compile(r"(-?[0-9]{1,1000})(?:/([1-9][0-9]{0,999}))?")
PASSES = {"0": 0, "1": 1, "2": 2}


def read_list(value: Any, what: str, width: int | None = None) -> list[Any]:
    """A JSON list. With a width, each entry must be a list of that length."""
    if type(value) is not list:
        raise Malformed(f"{what} must be a list")
    for entry in value if width else []:
        if type(entry) is not list or len(entry) != width:
            raise Malformed(f"bad entry in {what}")
    return value


def read_numbers(texts: list[Any]) -> tuple[list[int], int]:
    """The numerators over the least common denominator, and that denominator."""
    pairs = []
    for text in texts:
        match = NUMBER.fullmatch(text) if type(text) is str else None
        if not match:
            raise Malformed('a number must be a string such as "1/2", with at most 1000 digits a side')
        pairs.append((int(match[1]), int(match[2] or 1)))
    unit = lcm(*[denominator for _, denominator in pairs])
    return [numerator * (unit // denominator) for numerator, denominator in pairs], unit


def read_certificate(record: dict[str, Any], limits: Limits) -> Certificate:
    n, listed = record.get("n"), read_list(record.get("edges"), "edges", 3)
    if type(n) is not int or not 3 <= n <= 2 * limits.order:
        raise Malformed(f"n must be from 3 to {2 * limits.order}")
    if len(listed) > n + limits.order:
        raise Malformed(f"the order is past the limit of {limits.order}")
    for u, v, _ in listed:
        if not (type(u) is int and type(v) is int and 0 <= u < n and 0 <= v < n):
            raise Malformed("an edge has no such node")
    weighted = read_list(record.get("walks"), "walks", 2)
    for number, (_, digits) in enumerate(weighted, 1):
        if type(digits) is not str or len(digits) != len(listed) or not set(digits) <= PASSES.keys():
            raise Malformed(f"walk {number} needs one digit 0, 1 or 2 for each edge")
    x, x_unit = read_numbers([value for _, _, value in listed])
    weights, weight_unit = read_numbers([weight for weight, _ in weighted])
    costs, cost_unit = read_numbers(read_list(record["costs"], "costs")) if "costs" in record else (None, 1)
    edges, walks = [(u, v) for u, v, _ in listed], [[PASSES[digit] for digit in digits] for _, digits in weighted]
    return Certificate(n, edges, x, x_unit, walks, weights, weight_unit, costs, cost_unit)


def read_head(record: dict[str, Any]) -> tuple[Fraction, Limits]:
    if record.get("format") != "gb-certificate":
        raise Malformed("this is no gb certificate")
    version = record.get("version")
    if type(version) is not int or version not in LIMITS:
        raise Malformed(f"unknown version {version!r:.20}")
    (numerator,), denominator = read_numbers([record.get("bound")])
    if numerator <= 0:
        raise Malformed("the bound must be positive")
    return Fraction(numerator, denominator), LIMITS[version]


def read_record(text: bytes, limits: Limits) -> dict[str, Any]:
    if len(text) > limits.line:
        raise Malformed(f"the line is longer than {limits.line} bytes")
    record = json.loads(text.decode("utf-8-sig")) if text.strip() else {}
    if type(record) is not dict:
        raise Malformed("each line must be a JSON object")
    return record


def check(file: IO[bytes]) -> tuple[int, Fraction]:
    """The number of certificates and their bound. Raises `Invalid`, with the line and the cause."""
    unpackers: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"\xfd7": lzma.open}
    number, count, closed = 1, 0, False
    bound, limits = Fraction(0), LIMITS[1]
    try:
        magic = file.peek(2)[:2]  # type: ignore[attr-defined]
        source = unpackers[magic](file) if magic in unpackers else file
        while text := source.readline(limits.line + 1):
            record = read_record(text, limits)
            if number == 1:
                bound, limits = read_head(record)
            elif record and closed:
                raise Malformed("there is more after the count")
            elif set(record) == {"count"}:
                if type(record["count"]) is not int or record["count"] != count:
                    raise Invalid(f"the count is wrong: {count} certificates came before")
                if count == 0:
                    raise Invalid("the file holds no certificate, so it proves nothing")
                closed = True
            elif record:
                line = read_certificate(record, limits)
                condition_1(line)
                condition_2(line)
                condition_3(line)
                condition_4(line, bound)
                condition_5(line)
                count += 1
            number += 1
        if not closed:
            raise Malformed("the file is cut off: the count is missing" if number > 1 else "the file is empty")
    except Invalid as error:
        raise type(error)(f"line {number}: {error}") from None
    except (ValueError, RecursionError, OSError, EOFError, MemoryError, lzma.LZMAError, zlib.error) as error:
        raise Malformed(f"line {number}: it is cut off, damaged or no UTF-8 JSON: {error}") from None
    return count, bound


if __name__ == "__main__":
    try:
        if len(sys.argv) != 2:
            raise Malformed("give one file to check")
        with open(sys.argv[1], "rb") as certificates:
            print(RESULT.format(*check(certificates)))
    except (Invalid, OSError) as refusal:
        print(f"{sys.argv[-1]}: {refusal}", file=sys.stderr)
        sys.exit(getattr(refusal, "status", 2))
