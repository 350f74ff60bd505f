"""Reading files: a CSV matrix beside TSPLIB's UPPER_ROW, a refusal past the limit, and a late --index.

python benchmarks/reading.py
"""

import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np

import gb

INDEX = 19_000


def seconds(work: Callable[..., object], *arguments: object) -> float:
    """The least processor time of three runs, with that of child processes."""

    def now() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    times = []
    for _ in range(3):
        start = now()
        work(*arguments)
        times.append(now() - start)
    return min(times)


def matrix(n: int, style: str) -> list[list[str]]:
    places = np.random.default_rng(n).random(2 * n).view(complex) * 10_000
    return [[style.format(distance) for distance in row] for row in np.abs(places[:, None] - places)]


def as_csv(path: Path, rows: list[list[str]]) -> Path:
    names = [f"town {i}" for i in range(len(rows))]
    lines = [["", *names], *([name, *row] for name, row in zip(names, rows, strict=True))]
    path.write_text("".join(",".join(line) + "\n" for line in lines))
    return path


def as_tsplib(path: Path, rows: list[list[str]]) -> Path:
    head = f"DIMENSION: {len(rows)}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n"
    path.write_text(head + "".join(" ".join(row[i + 1 :]) + "\n" for i, row in enumerate(rows)))
    return path


def refuse(path: Path) -> None:
    with suppress(gb.LimitError):
        gb.read_instance(path)
        raise AssertionError("the file is past the limit")


def command(*arguments: object) -> None:
    subprocess.run([sys.executable, "-m", "gb", *map(str, arguments)], check=True, capture_output=True)


def main(folder: Path) -> None:
    for name, style in (("whole numbers", "{:.0f}"), ("decimals", "{:.2f}")):
        rows = matrix(500, style)
        table = seconds(gb.read_instance, as_csv(folder / "500.csv", rows))
        tsplib = seconds(gb.read_instance, as_tsplib(folder / "500.tsp", rows))
        print(f"500 nodes, {name}: CSV takes {table / tsplib:.1f} times UPPER_ROW ({table:.2f} s, {tsplib:.2f} s)")
    print(f"1,000 nodes are refused in {seconds(refuse, as_csv(folder / '1000.csv', matrix(1000, '{:.0f}'))):.2f} s")
    for form in ("triangle", "edges"):
        gb.write_vertices(folder / "list.txt", gb.catalogue.each(7), form=form)
        for name in ("export", "draw"):
            first, late = (seconds(command, name, folder / "list.txt", "--index", index) for index in (1, INDEX))
            print(f"gb {name}, {form}: --index {INDEX} takes {late / first:.1f} times --index 1 ({first:.2f} s)")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
