"""gb verify and gb check."""

import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from gb import kernels
from gb.cli import common, long_runs
from gb.cli.common import say
from gb.errors import InputError
from gb.formats import text
from gb.proof import checker
from gb.proof.ledger import settings_in
from gb.proof.plans import plan_graphs
from gb.proof.shards import Task


def _print(verdicts: list[dict[str, Any]]) -> None:
    keys = ["k", "graphs", "ancestors", "checked", "bound", "missing", "duplicates", "invalid"]
    rows = ([*map(verdict.get, keys), "yes" if verdict["complete"] else "no"] for verdict in verdicts)
    common.table([*keys, "complete"], rows)
    for verdict in verdicts:
        for fault in verdict["faults"]:
            say(f"k = {verdict['k']}: {fault}")
        if verdict["complete_nodes"] and not verdict["complete"]:
            say(f"k = {verdict['k']} is verified only for n = {', '.join(map(str, verdict['complete_nodes']))}.")
    long_runs.say_progress(verdicts)


def _say_referees(verdicts: list[dict[str, Any]], as_json: bool) -> None:
    for verdict in verdicts:
        if others := verdict["other_referees"]:
            count = sum(verdict["referees"][source] for source in others)
            words = f"{count} of its shards were checked by another referee than this one ({', '.join(others)})"
            say(f"k = {verdict['k']}: {words}. They count. To check them again, use an empty --run-dir.", err=as_json)


@click.command()
@click.option("--certificates", metavar="FILE", help="Check the packings of this file, and not the prover's.")
@long_runs.options
def verify(
    orders: list[int] | None,
    nodes: list[int] | None,
    certificates: str | None,
    jobs: int,
    run_dir: Path | None,
    share: tuple[int, int],
    scheduler: str | None,
    as_json: bool,
) -> None:
    """Have the referee check that no graph, ancestor or packing is missing. Exit 1 unless none is."""
    if certificates and share[1] > 1:
        raise click.UsageError("--certificates compares a file with whole sizes, so it takes no --shard")
    if kernels.obstacle():
        raise InputError(f"the referee needs compiled code, but {kernels.obstacle()}")
    from gb.proof.verification import Verification, warm_up  # these load numba
    from gb.referee import offered, totals

    with ExitStack() as stack:
        folder = stack.enter_context(long_runs.folder(run_dir))
        plans = [plan_graphs(k, settings_in(Verification.path(folder, k))) for k in orders or range(3, 7)]
        run = Verification(plans, Task(), folder, share, nodes)
        if certificates:
            scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix=".gb-")))
            sizes = {(plan.k, n) for plan in plans for n in totals.asked_sizes(plan.k, nodes)}
            try:
                run.offer = offered.Offer(stack.enter_context(click.open_file(certificates, "rb")), sizes, scratch)
            except offered.Unreadable as error:
                raise InputError(f"{text.shown(certificates)}, {error}") from None
        pool = stack.enter_context(long_runs.workers(jobs, scheduler))
        long_runs.work(run, pool, warm_up)
        verdicts = [run.verdict(plan, pool, nodes, share[1] > 1) for plan in plans]
        if as_json:
            for verdict in verdicts:
                common.emit(verdict | {"versions": long_runs.versions()})
        else:
            _print(verdicts)
        _say_referees(verdicts, as_json)
        left = long_runs.say_left(run, run_dir)
    sys.exit(0 if all(verdict["passed"] for verdict in verdicts) and not left else 1)


@click.command()
@click.argument("file")
@common.as_json
def check(file: str, as_json: bool) -> None:
    """Check certificates, with the stand-alone checker."""
    try:
        with click.open_file(file, "rb") as stream:
            count, bound = checker.check(stream)
    except checker.Invalid as error:
        say(f"gb: {text.shown(file)}, {error}", err=True)
        sys.exit(error.status)
    if as_json:
        common.emit({"checked": count, "bound": bound})
    else:
        say(checker.RESULT.format(count, bound))
