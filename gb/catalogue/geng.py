"""The candidate supports, from nauty's geng: 2-connected graphs of minimum degree 3."""

import re
import shutil
import subprocess
from collections.abc import Iterator
from math import ceil, comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gb.errors import InputError

CHUNK = 128  # graphs at a time; this bounds a worker's memory


class GengError(RuntimeError):
    """geng did not deliver all its graphs."""


def installed() -> str | None:
    return shutil.which("geng") or shutil.which("nauty-geng")


def program() -> str:
    if not (found := installed()):
        raise InputError(
            "this needs geng from nauty on the PATH: `apt install nauty`, `brew install nauty` "
            "or `conda install -c conda-forge nauty`"
        )
    return found


def flags(parts: int) -> list[str]:
    # The parts of a split partition the graphs only under equal -X and -x, so both are spelled out.
    return ["-C", "-d3", "-X0", f"-x{50 * parts}"] if parts > 1 else ["-C", "-d3"]


def identity(parts: int) -> str:
    """The version and flags, which together fix what each part holds."""
    done = subprocess.run([program(), "--version"], capture_output=True, text=True, errors="replace", check=False)
    version = " ".join(done.stdout.split()) if done.returncode == 0 else ""
    if not version:
        raise InputError(f"{program()} does not tell its version: nauty 2.7 or later is needed")
    return f"geng {' '.join(flags(parts))}; {version}"


def position(u: NDArray[Any], v: NDArray[Any]) -> Any:
    """Where graph6 keeps the bit of the edge uv, with u < v."""
    return v * (v - 1) // 2 + u


def edges(bits: NDArray[Any], n: int, m: int) -> NDArray[Any]:
    """Rows of graph6's bits as an array (graph, edge, end), with each graph's edges sorted."""
    u, v = np.triu_indices(n, 1)
    bits = bits[:, position(u, v)]
    if (bits.sum(axis=1) != m).any():
        raise GengError(f"geng printed something other than a graph with {n} nodes and {m} edges")
    chosen = np.nonzero(bits)[1].reshape(-1, m)
    return np.ascontiguousarray(np.stack([u[chosen], v[chosen]], axis=2), np.int32)


def _decode(lines: bytes, width: int, n: int, m: int) -> NDArray[Any]:
    if len(lines) % width:
        raise GengError("geng's output ends inside a graph")
    text = np.frombuffer(lines, np.uint8).reshape(-1, width) - np.uint8(63)
    if (text[:, 0] != n).any():
        raise GengError(f"geng printed something other than a graph with {n} nodes")
    bits = np.unpackbits(text[:, 1:, None], axis=2)[:, :, 2:]  # each character after the first has six
    return edges(bits.reshape(len(text), -1), n, m)


def graphs(n: int, k: int, part: int = 0, parts: int = 1) -> Iterator[NDArray[Any]]:
    """The graphs with n nodes and n + k edges, in chunks. Raises at the end unless geng's own count agrees."""
    share = [f"{part}/{parts}"] if parts > 1 else []
    command = [program(), *flags(parts), str(n), f"{n + k}:{n + k}", *share]
    width = 2 + ceil(comb(n, 2) / 6)  # of a line: n, six pairs to a character, and the line's end
    count = 0
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout
        assert process.stderr
        try:
            while lines := process.stdout.read(CHUNK * width):
                count += len(lines) // width
                yield _decode(lines, width, n, n + k)
            told = re.search(rb">Z (\d+) graphs", process.stderr.read())
            if process.wait() or not told or int(told[1]) != count:
                raise GengError(f"geng stopped early, after {count} graphs, with the status {process.returncode}")
        finally:
            process.kill()
