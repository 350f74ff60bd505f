"""Writing certificates, version 1. docs/certificates.md has the format; `checker` reads it."""

import json
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from math import gcd
from pathlib import Path

from gb.catalogue.enumeration import Batch
from gb.files import atomic
from gb.gaps.packing import Packing
from gb.polytope.vertex import Vertex
from gb.routes.costs import Costs


def line(x: Vertex, packing: Packing, costs: Costs | None = None) -> bytes:
    record = {
        "n": x.n,
        "edges": [[u, v, str(value)] for (u, v), value in x.items()],
        "walks": [[str(weight), "".join(str(walk[e]) for e in x.edges)] for walk, weight in packing.walks],
    }
    proof = {"costs": [str(costs[e]) for e in x.edges]} if costs else {}
    return json.dumps(record | proof).encode() + b"\n"


@lru_cache(maxsize=1 << 14)
def _text(numerator: int, denominator: int) -> str:
    divisor = gcd(numerator, denominator)
    return f'"{numerator // divisor}/{denominator // divisor}"'.replace('/1"', '"')


@lru_cache(maxsize=1 << 14)
def _digits(once: int, twice: int, m: int) -> str:
    # Bits read as decimal digits add up without carries.
    return str(int(f"{once:b}") + 2 * int(f"{twice:b}")).zfill(m)[::-1]


def kernel_lines(batch: Batch, n: int, walks: Batch, scales: Batch) -> Iterator[bytes]:
    """The same lines, straight from the packing kernel's arrays. Its failures are left out."""
    m = batch.shape[1]
    for row, packing, scale in zip(batch, walks, scales.tolist(), strict=True):
        if scale:
            unit = int(row[:, 2].sum()) // n
            edges = ", ".join([f"[{u}, {v}, {_text(value, unit)}]" for u, v, value in row.tolist()])
            listed = ", ".join(
                f'[{_text(weight, scale)}, "{_digits(once, twice, m)}"]'
                for once, twice, weight in packing.tolist()
                if weight
            )
            yield f'{{"n": {n}, "edges": [{edges}], "walks": [{listed}]}}\n'.encode()


def write(path: Path, bound: Fraction, lines: Iterable[bytes]) -> int:
    """Stream the lines into a file, atomically. Returns their number."""
    count = 0
    with atomic(path) as file:
        file.write(json.dumps({"format": "gb-certificate", "version": 1, "bound": str(bound)}).encode() + b"\n")
        for each in lines:
            file.write(each)
            count += 1
        file.write(json.dumps({"count": count}).encode() + b"\n")
    return count
