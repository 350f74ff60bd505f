"""What gb prove and gb verify share: their options, their folder, and the display of their progress."""

import platform
import re
import shlex
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

import click

import gb
from gb.cli import common
from gb.cli.common import say
from gb.parallel.bars import Bar
from gb.parallel.cluster import Cluster
from gb.parallel.workers import Workers
from gb.proof.run import Run

F = TypeVar("F", bound=Callable[..., Any])
LOG_EVERY = 60  # seconds between progress lines when standard error is no terminal


def _share(context: click.Context, option: click.Parameter, value: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,9})/(\d{1,9})", value)
    if not match or int(match[1]) > int(match[2]) or not int(match[2]):
        raise click.BadParameter("write I/N, with I from 0 to N - 1, or from 1 to N")
    return int(match[1]) % int(match[2]), int(match[2])


def options(command: F) -> F:
    for option in (
        common.as_json,
        click.option("--scheduler", metavar="ADDRESS", help="Run the shards on this Dask scheduler."),
        click.option(
            "--shard", "share", callback=_share, default="0/1", metavar="I/N", help="Do every N-th shard only."
        ),
        click.option("--run-dir", type=common.FOLDER, help="Keep a ledger here, and resume from it."),
        common.jobs,
        click.option("--nodes", callback=common.numbers, help="Only the ancestors with these numbers of nodes."),
        click.option("--k", "orders", callback=common.numbers, help="Orders, such as 7 or 3-6.  [default: 3-6]"),
    ):
        command = option(command)
    return command


def how_to_resume(run_dir: Path | None) -> str:
    if run_dir:
        return f"The finished shards are in {run_dir}. To resume, run it again: gb {shlex.join(sys.argv[1:])}"
    return "To make a run resumable, give it a --run-dir."


@contextmanager
def folder(run_dir: Path | None, beside: Path | None = None) -> Iterator[Path]:
    """The run's folder, or a scratch one. If the run is cut short, it says how to go on."""
    try:
        if run_dir:
            yield run_dir
        else:
            with tempfile.TemporaryDirectory(prefix=".gb-", dir=beside) as scratch:
                yield Path(scratch)
    except (KeyboardInterrupt, BrokenExecutor):
        say(how_to_resume(run_dir), err=True)
        raise


def workers(jobs: int, scheduler: str | None) -> Workers:
    return Cluster(scheduler, lambda message: say(message, err=True)) if scheduler else Workers(jobs)


def work(run: Run, pool: Workers, warm_up: Callable[[], None]) -> None:
    """Do what is left, with a bar on a terminal and a line each minute elsewhere."""
    left, total = len(run.left()), len(run.mine)
    if not left:
        return
    if not isinstance(pool, Cluster):
        warm_up()
    began = logged = time.monotonic()
    ancestors = 0
    bar = Bar(total=total, initial=total - left, miniters=1, unit=" shards", smoothing=0, leave=False, disable=None)
    with bar:
        for done, record in enumerate(run.work(pool), 1):
            ancestors += record.ancestors
            bar.update()
            if bar.disable and time.monotonic() - logged > LOG_EVERY:
                logged = time.monotonic()
                rate = ancestors / (logged - began)
                minutes = (logged - began) * (left - done) / done / 60
                say(f"{total - left + done}/{total} shards, {rate:,.0f} ancestors/s, {minutes:.0f} min left", err=True)


def versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("numba", "numpy", "pyscipopt", "python-flint")}
    return {"gb": gb.__version__, "python": platform.python_version()} | libraries


def say_progress(results: list[dict[str, Any]]) -> None:
    for result in results:
        if result["shards_done"] < result["shards"]:
            say(f"k = {result['k']} is incomplete: {result['shards_done']} of {result['shards']} shards are done.")
    computed, resumed = (sum(result[key] for result in results) for key in ("computed", "resumed"))
    say(f"Shards: {computed} computed now, {resumed} resumed from the ledger.")


def say_left(run: Run, run_dir: Path | None) -> bool:
    """Whether some of the run's own shards are not done. If so, it says why."""
    if left := run.left():
        lines = [*run.failures[:5], f"The run is incomplete: {len(left)} shards are left.", how_to_resume(run_dir)]
        say("\n".join(lines), err=True)
    return bool(left)
