"""The relabellings that leave an ancestor as it is."""

from collections.abc import Iterator

from gb.polytope.weights import Weights


def _colours(n: int, arcs: list[tuple[int, int, int]]) -> list[int]:
    """Numbers that every automorphism keeps: each node takes in its neighbours' until no more are told apart."""
    colours, count = [1] * n, 0
    while count < (count := len(set(colours))) < n:
        summed = colours.copy()
        for u, v, value in arcs:
            summed[u] += colours[v] * value
            summed[v] += colours[u] * value
        colours = [total * total % 32749 for total in summed]
    return colours


def automorphisms(x: Weights) -> Iterator[dict[int, int]]:
    """Each of them, by backtracking. It is meant for connected supports with few nodes and few symmetries."""
    arcs = [(u, v, value * value) for (u, v), value in zip(x.edges, x.scaled.numerators, strict=True)]
    colours = _colours(x.n, arcs)
    if len(set(colours)) == x.n:
        yield {v: v for v in range(x.n)}
        return
    around: list[dict[int, int]] = [{} for _ in range(x.n)]
    for u, v, value in arcs:
        around[u][v] = around[v][u] = value
    order, parent = [0], {0: -1}
    for u in order:
        for v in around[u]:
            if parent.setdefault(v, u) == u:
                order.append(v)

    def extended(to: dict[int, int]) -> Iterator[dict[int, int]]:
        if len(to) == x.n:
            yield to
            return
        node = order[len(to)]
        placed = {to[v]: value for v, value in around[node].items() if v in to}.items()
        for image in around[to[parent[node]]] if to else order:
            if colours[image] == colours[node] and image not in to.values() and placed <= around[image].items():
                yield from extended(to | {node: image})

    yield from extended({})
