"""gb prove, gb check and gb merge."""

import platform
import re
import shlex
import sys
import tempfile
import time
from contextlib import ExitStack
from fractions import Fraction
from importlib.metadata import version
from pathlib import Path
from typing import Any

import click
from rich.console import Console

import gb
from gb.cli import common
from gb.cli.common import say
from gb.errors import InputError
from gb.formats import text
from gb.gaps.gap_bounding import FOUR_THIRDS
from gb.proof import checker, ledger
from gb.proof.run import Run, plans_from
from gb.proof.shards import Record, Task, plan_order, warm_up
from gb.proof.workers import Workers
from gb.report.refutation_files import save_refutation

# Table 1 of the paper, for comparison only: ancestors, and the most additional iterations.
PAPER = {3: (1, 0), 4: (5, 2), 5: (44, 5), 6: (715, 10)}
LOG_EVERY = 60  # seconds between progress lines when standard error is no terminal


def _bound(context: click.Context, option: click.Parameter, value: str) -> Fraction:
    try:
        bound = Fraction(text.number(value))
    except InputError as error:
        raise click.BadParameter(str(error)) from None
    if bound < 1:
        raise click.BadParameter("no gap is below 1")
    return bound


def _share(context: click.Context, option: click.Parameter, value: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,9})/(\d{1,9})", value)
    if not match or int(match[1]) > int(match[2]) or not int(match[2]):
        raise click.BadParameter("write I/N, with I from 0 to N - 1, or from 1 to N")
    return int(match[1]) % int(match[2]), int(match[2])


def _work(run: Run, workers: Workers, resumable: bool) -> None:
    left, total = len(run.left()), len(run.mine)
    began = logged = time.monotonic()
    shards = ancestors = 0
    with common.bar() as bar:
        task = bar.add_task("shards", total=total, completed=total - left, units=0)

        def advance(record: Record) -> None:
            nonlocal shards, ancestors, logged
            shards, ancestors, now = shards + 1, ancestors + record.ancestors, time.monotonic()
            bar.update(task, advance=1, units=ancestors)
            if bar.disable and now - logged > LOG_EVERY:
                logged, spent = now, now - began
                rest = f"{ancestors / spent:,.0f} ancestors/s, {spent * (left - shards) / shards / 60:.0f} min left"
                say(f"{total - left + shards}/{total} shards, {rest}", err=True)

        try:
            run.work(workers, advance)
        except KeyboardInterrupt:
            how = f"To resume, run it again: gb {shlex.join(sys.argv[1:])}"
            say(how if resumable else "To make a run resumable, give it a --run-dir.", err=True)
            raise


def _print(summaries: list[dict[str, Any]], method: str) -> None:
    steps = ["most steps", "paper: steps"] if method == "gb" else []
    rows = []
    for s in summaries:
        count, iterations = PAPER.get(s["k"], ("-", "-"))
        row = [s["k"], s["ancestors"], s["proved"], s["bound"], "yes" if s["complete"] else "no"]
        rows.append([*row, count, "4/3" if s["k"] in PAPER else "-", *([s["steps"], iterations] if steps else [])])
    common.table(["k", "ancestors", "proved", "bound", "complete", "paper: ancestors", "paper: bound", *steps], rows)
    for s in summaries:
        if s["shards_done"] < s["shards"]:
            say(f"k = {s['k']} is incomplete: {s['shards_done']} of {s['shards']} shards are done.")
        elif not s["complete"] and s["k"] in gb.catalogue.ORDERS:
            known = len(gb.catalogue.ancestors(s["k"]))
            say(f"k = {s['k']}: the list is incomplete. It has {s['ancestors']} of the {known} ancestors.")
        elif not s["complete"]:
            say(f"k = {s['k']}: the list was not compared with all ancestors, so it counts as incomplete.")
    say("Each proved bound is exact. That a complete order holds all ancestors rests on the enumeration.")


def _refute(summary: dict[str, Any], bound: Fraction, folder: Path, as_json: bool) -> None:
    """Name the worst unproved family of an order, and each one above 4/3."""
    for i, family in enumerate(summary["unproved"]):
        x, limit = gb.Vertex(family["vertex"]), Fraction(family["supremum"])
        if i and limit <= FOUR_THIRDS:
            break
        lacking = summary["ancestors"] - summary["proved"]
        lines = [f"k = {summary['k']}: {lacking} unproved. The family of {x!r} has the supremum {limit}."]
        if limit <= bound:
            lines.append("The refinement ran out of steps; --method limit proves it.")
        else:
            found = gb.refute(x, bound)
            lengths = {f"{u}-{v}": found.moves.get((u, v), 0) + 1 for u, v in x.one_edges}
            family |= {"ratio": found.ratio, "path_lengths": lengths, "costs": str(found.costs)}
            if found.instance:
                lines.append(
                    f"Refuted: a successor with {found.instance[0].n} nodes has the ratio {found.ratio} > {bound}."
                )
            else:
                lines.append(f"Refuted: with the path lengths {lengths} the ratio is at least {found.ratio} > {bound},")
                lines.append(f"when these costs are spread evenly along the paths: {found.costs}")
            try:
                family["files"] = [str(path) for path in save_refutation(folder, found, bound)]
                lines.append(f"Saved: {', '.join(family['files'])}")
            except OSError as error:
                lines.append(f"Warning: nothing was saved in {folder}: {error.strerror}")
        say("\n".join(lines), err=as_json)


@click.command()
@click.option("--k", "orders", callback=common.numbers, help="Orders, such as 7 or 3-6.  [default: 3-6]")
@click.option("--from", "source", metavar="FILE", help="Bound the families of this list's vertices.")
@click.option("--method", type=click.Choice(["limit", "gb"]), default="limit", help="The limit LP, or the paper's.")
@click.option("--bound", callback=_bound, default="4/3", help="The bound to prove.")
@click.option("--certificates", type=common.FILE, help="Write certificates; .gz and .xz are compressed.")
@common.jobs
@click.option("--run-dir", type=common.FOLDER, help="Keep a ledger here, and resume from it.")
@click.option("--shard", "share", callback=_share, default="0/1", metavar="I/N", help="Do every N-th shard only.")
@click.option("--scheduler", metavar="ADDRESS", help="Run the shards on this Dask scheduler.")
@click.option("--counterexamples", type=common.FOLDER, default="reports/counterexamples", help="Save refutations here.")
@common.as_json
def prove(
    orders: list[int] | None,
    source: str | None,
    method: str,
    bound: Fraction,
    certificates: Path | None,
    jobs: int,
    run_dir: Path | None,
    share: tuple[int, int],
    scheduler: str | None,
    counterexamples: Path,
    as_json: bool,
) -> None:
    """Bound the gap of whole families."""
    common.spare(source, certificates)
    task, errors = Task(method, bound, certificates is not None), list[InputError]()
    if source:
        listed = common.until_bad((entry.x for entry in common.entries(source)), errors)
        plans = plans_from(x for x in listed if not orders or x.order in orders)
        if not plans and not errors:
            if orders:
                raise InputError(f"{text.shown(source)}: it has no vertex of the orders asked for")
            say("The list holds only tours, which have gap 1.", err=as_json)
    else:
        plans = [plan_order(k) for k in orders or PAPER]
    with ExitStack() as stack:
        if certificates:  # a folder that cannot be written should not wait for the end of a long run
            certificates.parent.mkdir(parents=True, exist_ok=True)
        beside = certificates.parent if certificates else None
        folder = run_dir or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix=".gb-", dir=beside)))
        run = Run(plans, task, folder, share)
        if run.left():
            with Workers(jobs, scheduler) as workers:
                if not scheduler:
                    with Console(stderr=True).status("loading the kernels, which compile on first use"):
                        warm_up(plans, task)
                _work(run, workers, run_dir is not None)
        summaries = [run.summary(plan) for plan in plans]
        if not as_json:
            _print(summaries, method)
        versions = {name: version(name) for name in ("numba", "numpy", "pyscipopt", "python-flint")}
        versions = {"gb": gb.__version__, "python": platform.python_version()} | versions
        for summary in summaries:
            _refute(summary, bound, counterexamples, as_json)
            if as_json:
                common.emit(summary | {"versions": versions})
        if run.left():
            say("\n".join([*run.failures[:5], f"The run is incomplete: {len(run.left())} shards are left."]), err=True)
        elif certificates:
            say(f"{run.write_certificates(certificates)} certificates are in {certificates}.", err=as_json)
        unproved = run.left() or any(summary["unproved"] for summary in summaries)
    if errors:
        raise errors[0]
    sys.exit(1 if unproved else 0)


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


@click.command()
@click.argument("folders", nargs=-1, required=True, type=common.FOLDER)
@click.option("--into", type=common.FOLDER, required=True, help="The run folder that receives them.")
def merge(folders: tuple[Path, ...], into: Path) -> None:
    """Merge run folders. Shards that are in several must agree."""
    for each in ledger.merge(list(folders), into):
        say(f"{each.path}: {len(each.records)} of {each.settings.get('shards')} shards")


COMMANDS = (prove, check, merge)
