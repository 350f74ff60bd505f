"""gb verify and gb check."""

import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from gb.cli import common, running
from gb.cli.common import say
from gb.errors import InputError
from gb.formats import text
from gb.lazy import lazy
from gb.proof import checker
from gb.proof.ledger import settings_in
from gb.proof.plans import plan_graphs
from gb.proof.shards import Task

verification, offered = lazy("gb.proof.verification"), lazy("gb.referee.offered")

_FAULTS = ("missing", "duplicates", "invalid")


def _print(verdicts: list[dict[str, Any]]) -> None:
    keys = ["k", "graphs", "ancestors", "checked", "bound", *_FAULTS]
    common.table([*keys, "complete"], ([*(v[key] for key in keys), "yes" if v["complete"] else "no"] for v in verdicts))
    for verdict in verdicts:
        for fault in verdict["faults"]:
            say(f"k = {verdict['k']}: {fault}")
        if verdict["complete_nodes"] and not verdict["complete"]:
            say(f"k = {verdict['k']} is verified only for n = {', '.join(map(str, verdict['complete_nodes']))}.")
    running.say_progress(verdicts)


@click.command()
@click.option("--certificates", metavar="FILE", help="Check the packings of this file, and not the prover's.")
@running.options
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
    """Have the referee check that no graph, ancestor or packing is missing. Exit 1 on any fault."""
    if certificates and share[1] > 1:
        raise click.UsageError("--certificates compares a file with whole sizes, so it takes no --shard")
    with ExitStack() as stack:
        folder = stack.enter_context(running.folder(run_dir))
        plans = [plan_graphs(k, settings_in(verification.Verification.path(folder, k))) for k in orders or range(3, 7)]
        run = verification.Verification(plans, Task(), folder, share, nodes)
        if certificates:
            scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix=".gb-")))
            sizes = {(shard.k, shard.n) for shard in run.mine}
            try:
                run.offer = offered.Offer(stack.enter_context(click.open_file(certificates, "rb")), sizes, scratch)
            except offered.Unreadable as error:
                raise InputError(f"{text.shown(certificates)}, {error}") from None
        pool = stack.enter_context(running.workers(jobs, scheduler))
        running.work(run, pool, verification.warm_up)
        verdicts = [run.verdict(plan, pool) for plan in plans]
        if as_json:
            for verdict in verdicts:
                common.emit(verdict | {"versions": running.versions()})
        else:
            _print(verdicts)
        left = running.say_left(run, run_dir)
    sys.exit(1 if left or any(verdict[key] for verdict in verdicts for key in _FAULTS) else 0)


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


COMMANDS = (verify, check)
