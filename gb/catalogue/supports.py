"""The candidate supports of orders 3 to 8, as geng listed them, so that those orders need no geng.

A file is one line of text, the geng that made it, and then a table by columns. The table has a row of 17 bytes for each
graph, in geng's order: n, the part of geng's split that holds the graph, and its edges as bits.
"""

import lzma
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gb.catalogue import geng
from gb.files import write

PARTS = {3: 1, 4: 1, 5: 1, 6: 1, 7: 1, 8: 16}
WIDTH = 17


@cache
def _table(k: int) -> tuple[str, NDArray[Any]]:
    source, _, rest = lzma.decompress(files(__package__).joinpath(f"g{k}.xz").read_bytes()).partition(b"\n")
    return source.decode(), np.frombuffer(rest, np.uint8).reshape(WIDTH, -1).T


def source(k: int) -> str:
    """The version and flags of the geng whose parts these are."""
    return _table(k)[0]


def graphs(n: int, k: int, part: int | None = None, first: int = 0, step: int = 1) -> Iterator[NDArray[Any]]:
    """What `geng.graphs` gives for all graphs with n nodes, or for one part of them: each step-th chunk of it."""
    rows = _table(k)[1]
    chosen = np.flatnonzero((rows[:, 0] == n) & (part is None or rows[:, 1] == part))
    for at in range(0, len(chosen), geng.CHUNK)[first::step]:
        yield geng.edges(np.unpackbits(rows[chosen[at : at + geng.CHUNK], 2:], axis=1), n, n + k)


def save(folder: Path, k: int, sizes: range) -> None:
    tables = []
    for n in sizes:
        listed = np.concatenate(list(geng.graphs(n, k)))
        parts = range(PARTS[k])
        part = {graph.tobytes(): i for i in parts for chunk in geng.graphs(n, k, i, len(parts)) for graph in chunk}
        bits = np.zeros((len(listed), 8 * (WIDTH - 2)), bool)
        np.put_along_axis(bits, geng.position(listed[..., 0], listed[..., 1]), True, axis=1)
        heads = np.array([(n, part[graph.tobytes()]) for graph in listed], np.uint8)
        tables.append(np.hstack([heads, np.packbits(bits, axis=1)]))
    first_line = f"{geng.identity(PARTS[k])}\n".encode()
    columns = np.concatenate(tables).T.tobytes()
    write(folder / f"g{k}.xz", first_line + columns, effort=6 | lzma.PRESET_EXTREME)
