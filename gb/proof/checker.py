"""Check a gb certificate, version 1:  python checker.py FILE

This file stands alone: the standard library, integers and fractions, one line in memory at a time.
A valid file shows that the listed ancestors' families have an integrality gap of at most its
bound. It does not show that the list is complete. Exit status: 0 valid, 1 invalid, 2 unreadable.
"""

import gzip
import json
import re
import sys
import zlib
from collections.abc import Iterator
from fractions import Fraction
from lzma import LZMAError, LZMAFile
from math import lcm
from typing import IO, Any

MAX_LINE, MAX_ORDER = 1 << 16, 16
FRACTION = re.compile(r"-?[0-9]{1,1000}(/[1-9][0-9]{0,999})?")
RESULT = "The families of {} ancestors are bounded by {}. That no ancestor is missing rests on the enumeration."
UNPACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"\xfd7": LZMAFile}
Edges = list[tuple[int, int]]


class Invalid(Exception):
    status = 1  # the certificate does not prove its claim


class Malformed(Invalid):
    status = 2  # the file is no certificate that this checker can read


def demand(fact: object, cause: str, kind: type[Invalid] = Invalid) -> None:
    if not fact:
        raise kind(cause)


def listed(value: Any, what: str, width: int = 0) -> list[Any]:
    """A JSON list, of lists of the given width if there is one."""
    demand(type(value) is list, f"{what} must be a list", Malformed)
    demand(not width or all(type(v) is list and len(v) == width for v in value), f"bad entry in {what}", Malformed)
    return list(value)


def over_one_denominator(texts: list[Any]) -> tuple[list[int], int]:
    valid = all(type(text) is str and FRACTION.fullmatch(text) for text in texts)
    demand(valid, 'a number must be a string such as "1/2", with at most 1000 digits a side', Malformed)
    pairs = [(int(p), int(q or 1)) for p, _, q in (text.partition("/") for text in texts)]
    unit = lcm(*(q for _, q in pairs))
    return [p * (unit // q) for p, q in pairs], unit


def join(label: list[int], u: int, v: int) -> bool:
    """Union-find: merge the components of u and v. False if they were one already."""
    while label[u] != u:
        u = label[u]
    while label[v] != v:
        v = label[v]
    label[u] = v
    return u != v


def cuts_up_to(n: int, edges: Edges, x: list[int], limit: int) -> list[tuple[int, int]]:
    """Every cut of weight at most `limit`. Nodes take sides in turn; a cut's weight only grows."""
    around: list[dict[int, int]] = [{} for _ in range(n)]
    for (u, v), value in zip(edges, x, strict=True):
        around[u][v] = around[v][u] = value
    tie, cuts, node = dict.fromkeys(range(1, n), 0), [(0, 0)], 0  # each waiting node's weight to the placed ones
    while tie:
        tie.update({v: tie[v] + value for v, value in around[node].items() if v in tie})
        node = max(tie, key=tie.__getitem__)
        total, grown = tie.pop(node), []
        for side, weight in cuts:
            toward = sum([value for v, value in around[node].items() if side >> v & 1])
            grown += [(side, weight + toward), (side | 1 << node, weight + total - toward)]
        cuts = [cut for cut in grown if cut[1] <= limit]
        demand(len(cuts) <= 1 << 16, "the support has too many light cuts to check", Malformed)
    return [cut for cut in cuts if cut[0]]


def check_vertex(n: int, edges: Edges, x: list[int], one: int) -> None:
    """x/one is a vertex of the subtour polytope, with no node of degree 2."""
    demand(all(0 < value <= one for value in x), "an edge's value is not in (0, 1]")
    for node in range(n):
        star = [value for edge, value in zip(edges, x, strict=True) if node in edge]
        demand(sum(star) == 2 * one, f"the values at node {node} do not sum to 2")
        demand(len(star) > 2, f"node {node} has degree 2, so this is no ancestor")
    free = [edge for edge, value in zip(edges, x, strict=True) if value < one]
    pivots: dict[int, dict[int, int]] = {}  # the tight rows on the fractional edges, in echelon form
    for side, weight in sorted(cuts_up_to(n, edges, x, 2 * one), key=lambda cut: (cut[1], cut[0].bit_count())):
        if weight < 2 * one:
            raise Invalid(f"the cut around nodes {[v for v in range(n) if side >> v & 1]} is below 2")
        row = {i: 1 for i, (u, v) in enumerate(free) if (side >> u ^ side >> v) & 1}
        while row and (first := min(row)) in pivots:
            other = pivots[first]
            row = {i: w for i in {*row, *other} if (w := row.get(i, 0) * other[first] - other.get(i, 0) * row[first])}
        if row:
            pivots[first] = row
        if len(pivots) == len(free):
            return
    raise Invalid("the point is no vertex: its tight rows do not determine it")


def check_walk(n: int, edges: Edges, ones: list[int], digits: Any, name: str) -> None:
    is_text = type(digits) is str and len(digits) == len(edges) and not digits.strip("012")
    demand(is_text, f"{name} needs one digit 0, 1 or 2 for each edge", Malformed)
    demand(all(digits[i] != "0" for i in ones), f"{name} skips a 1-edge")
    label, odd, merges = list(range(n)), 0, 0
    for (u, v), digit in zip(edges, digits, strict=True):
        if digit != "0":
            merges += join(label, u, v)
            odd ^= 1 << u | 1 << v if digit == "1" else 0
    demand(not odd, f"{name} has odd degree at node {odd.bit_length() - 1}")
    demand(merges == n - 1, f"{name} does not connect all nodes")


def cheapest(n: int, edges: Edges, ones: list[int], costs: list[int]) -> int:
    """The least cost of a walk that uses each 1-edge: an even subgraph, and a doubled tree to join it."""
    subsets = {0: [0]}  # sets of edges so far, by their odd nodes
    for i, (u, v) in enumerate(edges):
        alive = sum({1 << w for edge in edges[i + 1 :] for w in edge})
        grown = {odd ^ 1 << u ^ 1 << v: [f | 1 << i for f in found] for odd, found in subsets.items()}
        subsets = {odd: subsets.get(odd, []) + grown.get(odd, []) for odd in {*subsets, *grown} if not odd & ~alive}
        demand(sum(map(len, subsets.values())) <= 1 << 20, "too many subgraphs to check the costs", Malformed)
    totals = []
    for even in subsets[0]:
        label, total = list(range(n)), 0
        for i in sorted(range(len(edges)), key=lambda i: (not (even >> i & 1 or i in ones), costs[i])):
            joins = join(label, *edges[i])
            total += costs[i] * (1 if even >> i & 1 else 2 if joins or i in ones else 0)
        totals.append(total)
    return min(totals)


def check_line(record: dict[str, Any], bound: Fraction) -> None:
    n, rows = record.get("n", 0), listed(record.get("edges"), "edges", 3)
    demand(type(n) is int and 3 <= n <= 2 * MAX_ORDER, f"n must be from 3 to {2 * MAX_ORDER}", Malformed)
    demand(len(rows) <= n + MAX_ORDER, f"the order is past the limit of {MAX_ORDER}", Malformed)
    edges = [(u, v) for u, v, _ in rows]
    demand(all(type(v) is int and 0 <= v < n for edge in edges for v in edge), "an edge has no such node", Malformed)
    demand(len({frozenset(e) for e in edges if e[0] != e[1]}) == len(edges), "an edge is a loop or a repeat")
    x, one = over_one_denominator([value for _, _, value in rows])
    check_vertex(n, edges, x, one)
    ones, walks = [i for i, value in enumerate(x) if value == one], listed(record.get("walks"), "walks", 2)
    weights, unit = over_one_denominator([weight for weight, _ in walks])
    loads = [0] * len(edges)
    for number, (weight, (_, digits)) in enumerate(zip(weights, walks, strict=True), 1):
        demand(weight >= 0, f"walk {number} has a negative weight")
        check_walk(n, edges, ones, digits, f"walk {number}")
        loads = [load + weight * int(digit) for load, digit in zip(loads, digits, strict=True)]
    over = [edge for edge, load, value in zip(edges, loads, x, strict=True) if load * one > value * unit]
    demand(not over, f"an edge is loaded above its value: {over[:1]}")
    demand(Fraction(sum(weights), unit) * bound >= 1, "the weights sum to less than 1/bound")
    if "costs" in record:
        costs, scale = over_one_denominator(listed(record["costs"], "costs"))
        demand(len(costs) == len(edges) and min(costs) >= 0, "there must be one cost for each edge, none negative")
        product = sum(cost * value for cost, value in zip(costs, x, strict=True))
        demand(product * unit == sum(weights) * scale * one, "c·x differs from the sum of the weights")
        demand(cheapest(n, edges, ones, costs) >= scale, "a walk costs less than 1")


def records(file: IO[bytes]) -> Iterator[dict[str, Any]]:
    magic = file.peek(2)[:2]  # type: ignore[attr-defined]
    source: Any = UNPACKERS[magic](file) if magic in UNPACKERS else file
    while line := source.readline(MAX_LINE + 1):
        demand(len(line) <= MAX_LINE, f"the line is longer than {MAX_LINE} bytes", Malformed)
        record = json.loads(line.decode("utf-8-sig")) if line.strip() else {}
        demand(type(record) is dict, "each line must be a JSON object", Malformed)
        yield record


def check(file: IO[bytes]) -> tuple[int, Fraction]:
    """The number of ancestors and their bound. Raises `Invalid`, with the line and the cause."""
    number, count, bound, closed = 1, 0, Fraction(0), False
    try:
        for record in records(file):
            if number == 1:
                demand(record.get("format") == "gb-certificate", "this is no gb certificate", Malformed)
                version = record.get("version")
                demand(type(version) is int and version == 1, f"unknown version {version!r:.20}", Malformed)
                (p,), q = over_one_denominator([record.get("bound")])
                bound = Fraction(p, q)
                demand(bound > 0, "the bound must be positive", Malformed)
            elif record:
                demand(not closed, "there is more after the count", Malformed)
                closed = set(record) == {"count"}
                if closed:
                    demand(repr(record["count"]) == str(count), f"the count is wrong: {count} ancestors came before")
                else:
                    check_line(record, bound)
                    count += 1
            number += 1
        demand(closed, "the file is cut off: the count is missing" if number > 1 else "the file is empty", Malformed)
    except Invalid as error:
        raise type(error)(f"line {number}: {error}") from None
    except (ValueError, RecursionError, OSError, EOFError, MemoryError, LZMAError, zlib.error) as error:
        raise Malformed(f"line {number}: it is cut off, damaged or no UTF-8 JSON: {error}") from None
    return count, bound


if __name__ == "__main__":
    try:
        demand(len(sys.argv) == 2, "give one file to check", Malformed)
        with open(sys.argv[1], "rb") as certificate:
            print(RESULT.format(*check(certificate)))
    except (Invalid, OSError) as refusal:
        print(f"{sys.argv[-1]}: {refusal}", file=sys.stderr)
        sys.exit(getattr(refusal, "status", 2))
