"""Writing certificates. docs/certificates.md has the format; `checker` reads it."""

import gzip
import io
import json
import zlib
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from math import gcd
from pathlib import Path

import numpy as np

from gb.catalogue.enumeration import Batch
from gb.exact import integers
from gb.files import atomic
from gb.gaps.packing import Packing
from gb.polytope.vertex import Vertex
from gb.proof.checker import LIMITS
from gb.proof.plans import as_bytes, digest
from gb.proof.records import Record
from gb.routes.costs import Costs


def _line(n: int, edges: Iterable[tuple[int, int, str]], walks: Iterable[tuple[str, str]], more: str = "") -> bytes:
    """One certificate, from numbers that are text already."""
    support = ", ".join([f'[{u}, {v}, "{value}"]' for u, v, value in edges])
    packing = ", ".join([f'["{weight}", "{passes}"]' for weight, passes in walks])
    return f'{{"n": {n}, "edges": [{support}], "walks": [{packing}]{more}}}\n'.encode()


def line(x: Vertex, packing: Packing, costs: Costs | None = None) -> bytes:
    walks = [(str(weight), "".join(str(walk[e]) for e in x.edges)) for walk, weight in packing.walks]
    more = f', "costs": {json.dumps([str(costs[e]) for e in x.edges])}' if costs else ""
    return _line(x.n, [(u, v, str(value)) for (u, v), value in x.items()], walks, more)


@lru_cache(maxsize=1 << 14)
def _text(numerator: int, denominator: int) -> str:
    divisor = gcd(numerator, denominator)
    return f"{numerator // divisor}/{denominator // divisor}".removesuffix("/1")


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
            used = [(_text(mu, scale), _digits(once, twice, m)) for once, twice, mu in packing.tolist() if mu]
            yield _line(n, [(u, v, _text(value, unit)) for u, v, value in row.tolist()], used)


def belong(part: bytes, record: Record, bound: Fraction) -> bool:
    """Whether a part that no record names holds this shard's ancestors, with walks that weigh enough for the bound."""
    ancestors = bytearray()
    try:
        for certificate in map(json.loads, gzip.GzipFile(fileobj=io.BytesIO(part))):
            us, vs, values = zip(*certificate["edges"], strict=True)
            numerators, _ = integers(map(Fraction, values))
            ancestors += as_bytes(np.column_stack([us, vs, numerators]))
            if sum(Fraction(weight) for weight, _ in certificate["walks"]) * bound < 1:
                return False
    except (OSError, EOFError, zlib.error, ValueError, TypeError, LookupError, ArithmeticError):
        return False
    return digest(bytes(ancestors)) == record.digest


def write(path: Path, bound: Fraction, lines: Iterable[bytes], order: int = 0) -> int:
    """Stream the lines, none above this order, into a file, atomically. Returns their number."""
    version = 1 if order <= LIMITS[1].order else 2
    count = 0
    with atomic(path) as file:
        file.write(json.dumps({"format": "gb-certificate", "version": version, "bound": str(bound)}).encode() + b"\n")
        for certificate in lines:
            file.write(certificate)
            count += 1
        file.write(json.dumps({"count": count}).encode() + b"\n")
    return count
