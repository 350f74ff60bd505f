"""gb prove and gb merge."""

import sys
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

import click

import gb
from gb.cli import common, long_runs
from gb.cli.common import say
from gb.cli.refuted_bound import save_refutation
from gb.errors import InputError, LimitError
from gb.formats import numbers, text
from gb.gaps.gap_bounding import FOUR_THIRDS
from gb.proof import ledger
from gb.proof.plans import Plan, is_in_catalogue, plan_order, plans_from
from gb.proof.run import Run
from gb.proof.shards import Task, warm_up
from gb.routes.cheapest_walk import MAX_WALK_ORDER

# Table 1 of the paper, for comparison only: ancestors, their bound, and the most additional iterations.
PAPER = {3: (1, "4/3", 0), 4: (5, "4/3", 2), 5: (44, "4/3", 5), 6: (715, "4/3", 10)}


def _bound(context: click.Context, option: click.Parameter, value: str) -> Fraction:
    try:
        bound = Fraction(numbers.number(value))
    except InputError as error:
        raise click.BadParameter(str(error)) from None
    if bound < 1:
        raise click.BadParameter("no gap is below 1")
    return bound


def _print(summaries: list[dict[str, Any]], method: str, nodes: list[int] | None) -> None:
    headers = ["k", "ancestors", "proved", "bound", "complete", "paper: ancestors", "paper: bound"]
    if method == "gb":
        headers += ["most steps", "paper: steps"]
    rows = []
    for s in summaries:
        count, bound, steps = PAPER.get(s["k"], ("-", "-", "-"))
        ours = [s["k"], s["ancestors"], s["proved"], s["bound"], "yes" if s["complete"] else "no"]
        rows.append([*ours, count, bound, s["steps"], steps][: len(headers)])
    common.table(headers, rows)
    for s in summaries:
        if s["complete"] or s["shards_done"] < s["shards"]:
            continue
        if nodes:
            say(f"k = {s['k']} is incomplete: only n = {', '.join(s['by_nodes'])} was asked for.")
        elif s["k"] in gb.catalogue.ORDERS:
            known = len(gb.catalogue.ancestors(s["k"]))
            say(f"k = {s['k']}: the list is incomplete. It has {s['ancestors']} of the {known} ancestors.")
        else:
            say(f"k = {s['k']}: the list was not compared with all ancestors, so it counts as incomplete.")
    long_runs.say_progress(summaries)
    if unsealed := sum(s["unsealed"] for s in summaries):
        say(f"{unsealed} of the resumed are records of version 1, which have no seal against edits.")
    say("Each proved bound is exact. That a complete order holds all ancestors is what `gb verify` checks.")


def _refute(family: dict[str, Any], bound: Fraction, folder: Path) -> Iterator[str]:
    """Find and save an instance that refutes the bound. Its data go into `family`, and its words are yielded."""
    x = gb.Vertex(family["vertex"])
    found = gb.refute(x, bound)
    lengths = {f"{u}-{v}": found.moves.get((u, v), 0) + 1 for u, v in x.one_edges}
    family |= {"ratio": found.ratio, "path_lengths": lengths, "costs": str(found.costs)}
    if found.instance:
        yield f"Refuted: a successor with {found.instance[0].n} nodes has the ratio {found.ratio} > {bound}."
    else:
        yield f"Refuted: with the path lengths {lengths} the ratio is at least {found.ratio} > {bound},"
        yield f"when these costs are spread evenly along the paths: {found.costs}"
    try:
        family["files"] = [str(path) for path in save_refutation(folder, found, bound)]
        yield f"Saved: {', '.join(family['files'])}"
    except OSError as error:
        yield f"Warning: nothing was saved in {folder}: {error.strerror}"


def _unproved(summary: dict[str, Any], bound: Fraction, folder: Path) -> Iterator[str]:
    """Lines on the worst unproved family of an order, and on each one above 4/3."""
    lacking = summary["ancestors"] - summary["proved"]
    for rank, family in enumerate(summary["unproved"]):
        x = gb.Vertex(family["vertex"])
        best = Fraction(family["bound"])
        is_supremum = family["supremum"] is not None
        if best > FOUR_THIRDS:
            common.alarm(x, best, is_supremum, folder)
        elif rank > 0:
            break
        known = "the supremum" if is_supremum else "the proved bound"
        yield f"k = {summary['k']}: {lacking} unproved. The family of {x!r} has {known} {best}."
        if not is_supremum:
            yield f"No packing for {bound} was found in time. That does not show that there is none."
        elif best <= bound:
            yield "The refinement ran out of steps; --method limit proves it."
        else:
            yield from _refute(family, bound, folder)


def _plans_from(source: str, orders: list[int] | None, method: str, errors: list[InputError]) -> list[Plan]:
    entries = common.until_bad(common.entries(source, is_known=is_in_catalogue), errors)
    plans = plans_from(entry.x for entry in entries if not orders or entry.x.order in orders)
    if orders and not plans and not errors:
        raise InputError(f"{text.shown(source)}: it has no vertex of the orders asked for")
    if method == "gb" and (high := [plan.k for plan in plans if plan.k > MAX_WALK_ORDER]):
        raise LimitError(f"{text.shown(source)}: --method gb takes orders up to {MAX_WALK_ORDER}, not {high[0]}")
    return plans


@click.command()
@click.option("--from", "source", metavar="FILE", help="Bound the families of this list's vertices.")
@click.option("--method", type=click.Choice(["limit", "gb"]), default="limit", help="The limit LP, or the paper's.")
@click.option("--bound", callback=_bound, default="4/3", help="The bound to prove.")
@click.option("--certificates", type=common.FILE, help="Write certificates; .gz and .xz are compressed.")
@click.option("--counterexamples", type=common.FOLDER, default=common.COUNTEREXAMPLES, help="Save refutations here.")
@long_runs.options
def prove(
    orders: list[int] | None,
    nodes: list[int] | None,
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
    task = Task(method, bound, certificates is not None)
    errors: list[InputError] = []
    if certificates:
        if run_dir and ledger.NAME.fullmatch(certificates.name) and certificates.resolve().parent == run_dir.resolve():
            raise InputError(f"{certificates}: this name is that of a ledger in --run-dir; write to another")
        certificates.parent.mkdir(parents=True, exist_ok=True)  # if it cannot be made, say so before a long run
    if source:
        plans = _plans_from(source, orders, method, errors)
        if not plans and not errors:
            say("The list holds only tours, which have gap 1.", err=as_json)
    with long_runs.folder(run_dir, certificates and certificates.parent) as folder:
        if not source:
            plans = [plan_order(k, ledger.settings_in(Run.path(folder, k))) for k in orders or PAPER]
        run = Run(plans, task, folder, share, nodes)
        with long_runs.workers(jobs, scheduler) as pool:
            long_runs.work(run, pool, lambda: warm_up(plans, task))
        summaries = [run.summary(plan) for plan in plans]
        if not as_json:
            _print(summaries, method, nodes)
        for summary in summaries:
            for line in list(_unproved(summary, bound, counterexamples)):  # all is saved before anything is printed
                say(line, err=as_json)
            if as_json:
                common.emit(summary | {"versions": long_runs.versions()})
        left = long_runs.say_left(run, run_dir)
        if certificates and not left:
            if count := run.write_certificates(certificates):
                say(f"{count} certificates are in {certificates}.", err=as_json)
            else:
                say(f"There is no certificate, so {certificates} was not written.", err=as_json)
    if errors:
        raise errors[0]
    sys.exit(1 if left or any(summary["unproved"] for summary in summaries) else 0)


@click.command()
@click.argument("folders", nargs=-1, required=True, type=common.FOLDER)
@click.option("--into", type=common.FOLDER, required=True, help="The run folder that receives them.")
def merge(folders: tuple[Path, ...], into: Path) -> None:
    """Merge run folders. Shards that are in several must agree."""
    for each in ledger.merge(list(folders), into):
        shards = [name for name in each.records if not name.endswith(":all")]
        say(f"{each.path}: {len(shards)} of {each.settings['shards']} shards")
