"""The cheapest 2-matching of a graph's shortest-path metric, by a dynamic program over the graph's edges."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import count, product
from typing import Any

from gb.arguments import checked
from gb.errors import InputError, LimitError
from gb.polytope.cuts import neighbours
from gb.polytope.weights import Edge, Weights, unchecked
from gb.routes.walks import Multigraph, Route

MAX_MATCHING_ORDER = 12
MAX_OPEN = 10  # nodes that have some of their edges behind them and some ahead; each has four states

# A node has no edge yet, has an odd degree, may stay as it is, or needs another edge to leave a component of two.
NEW, ODD, DONE, NEEDY = range(4)
Changes = dict[int, list[tuple[int, int]]]  # by the states of an edge's ends: its passes, and what they add to a state


def _moves(a: int, b: int) -> Iterator[tuple[int, int, int]]:
    """The passes that an edge may get, with the new states of its ends."""
    yield 0, a, b
    yield 1, DONE if a == ODD else ODD, DONE if b == ODD else ODD
    if a == b == NEW:
        yield from ((2, DONE, NEEDY), (2, NEEDY, DONE))
    else:
        yield 2, ODD if a == ODD else DONE, ODD if b == ODD else DONE


def _order_from(start: int, around: list[set[int]]) -> tuple[int, list[int]]:
    """Take in turn the node that leaves the fewest open. Returns the work that this order makes, and the order."""
    ahead = [set(near) for near in around]  # each node's neighbours that are not taken yet
    waiting = {start: 0}  # the neighbours of taken nodes, with the last time at which each was met
    left = set(range(len(around)))
    opened = set[int]()
    work, order = 0, []

    def rank(v: int) -> tuple[int, int, int]:
        opens = bool(ahead[v])
        closes = sum(ahead[u] == {v} for u in around[v] & opened)  # the nodes whose last neighbour it is
        return opens - closes, len(ahead[v]), -waiting.get(v, 0)

    while left:
        node = min(waiting or [min(left)], key=rank)
        order.append(node)
        left.remove(node)
        waiting.pop(node, None)
        for v in around[node]:
            ahead[v].remove(node)
        waiting |= dict.fromkeys(around[node] & left, len(order))
        work += 4 ** (len(opened) + 1)
        opened = {v for v in (*opened, node) if ahead[v]}
    return work, order


def _changes(i: int, j: int, first_stays: bool, second_stays: bool) -> Changes:
    """For an edge whose ends have their states at the bits i and j. An end that does not stay open must be DONE."""
    changes: Changes = {}
    for a, b in product(range(4), repeat=2):
        before = a << i | b << j
        changes[before] = []
        for passes, c, d in _moves(a, b):
            if (first_stays or c == DONE) and (second_stays or d == DONE):
                after = (c << i) * first_stays + (d << j) * second_stays  # an end that closes frees its bits
                changes[before].append((passes, after - before))
    return changes


@lru_cache(maxsize=8)
def _schedule(n: int, edges: tuple[Edge, ...]) -> list[tuple[Edge, Changes, int]]:
    """The edges in a good order, each with its changes and the bits of its ends. An open node has two bits."""
    ahead = list(map(set, neighbours(unchecked(Weights, n, dict.fromkeys(edges, 1)))))
    _, order = min(_order_from(start, ahead) for start in range(0, n, 1 + n // 24))
    place = {v: i for i, v in enumerate(order)}
    bit_of: dict[int, int] = {}
    steps = []
    later_end = {(u, v): max(place[u], place[v]) for u, v in edges}
    least_degree = {(u, v): min(len(ahead[u]), len(ahead[v])) for u, v in edges}
    for u, v in sorted(edges, key=lambda e: (later_end[e], least_degree[e])):
        for end, other in ((u, v), (v, u)):
            free_bit = next(bit for bit in count(0, 2) if bit not in bit_of.values())
            bit_of.setdefault(end, free_bit)
            ahead[end].remove(other)
        if len(bit_of) > MAX_OPEN:
            raise LimitError(f"the graph is too wide for a 2-matching: the limit is {MAX_OPEN} open nodes")
        i, j = bit_of[u], bit_of[v]
        steps.append(((u, v), _changes(i, j, bool(ahead[u]), bool(ahead[v])), 3 << i | 3 << j))
        bit_of = {end: bit for end, bit in bit_of.items() if ahead[end]}
    return steps


@checked
def cheapest_two_matching(costs: Weights) -> Route:
    """The cheapest cover of the nodes by cycles of three nodes or more, in the shortest-path metric, exactly.

    It comes as a multigraph on the costs' graph, with even degrees and at least three nodes in each component. The
    graph may have n + 12 edges at most.

    Examples
    --------
    >>> gb.cheapest_two_matching(gb.Costs("0-1:1 1-2:1 2-3:9 3-4:1 4-5:1 3-5:1"))
    Route(cost=Fraction(7, 1), walk=Multigraph('0-1:2 1-2:2 3-4:1 3-5:1 4-5:1'))
    """
    if (order := len(costs.edges) - costs.n) > MAX_MATCHING_ORDER:
        raise LimitError(f"order {order} is past the limit of {MAX_MATCHING_ORDER} for 2-matchings")
    prices = dict(zip(costs.edges, costs.scaled.numerators, strict=True))
    best: dict[int, tuple[int, Any]] = {0: (0, None)}  # each state's cost, and its edges as a linked list
    for e, table, mask in _schedule(costs.n, costs.edges):
        before, best = best, {}
        price = prices[e]
        for state, (cost, chosen) in before.items():
            for passes, change in table[state & mask]:
                known = best.get(state + change)
                if known is None or cost + passes * price < known[0]:
                    best[state + change] = cost + passes * price, (e, passes, chosen)
    if not best or len({v for e in costs.edges for v in e}) < costs.n:
        raise InputError("there is no 2-matching: a component of the costs' graph has fewer than 3 nodes")
    found, chosen = {}, best[0][1]
    while chosen:
        e, passes, chosen = chosen
        found[e] = passes
    multigraph = unchecked(Multigraph, costs.n, found)
    return Route(costs.dot(multigraph), multigraph)
