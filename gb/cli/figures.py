"""gb draw and gb plot."""

from pathlib import Path

import click

from gb import files
from gb.cli import common
from gb.cli.common import say
from gb.formats import text
from gb.lazy import lazy
from gb.proof import survey
from gb.proof.workers import Workers

painting, plots = lazy("gb.pictures.painting"), lazy("gb.pictures.plots")

MAX_DRAWN_ORDER = 100


def _kind(path: Path | None) -> str:
    if path and path.suffix.lower() not in (".svg", ".png"):
        raise click.BadParameter("the name must end in .svg or .png", param_hint="--output")
    return path.suffix[1:].lower() if path else "svg"


@click.command()
@click.argument("file")
@common.index
@click.option("--output", "-o", type=common.FILE, help="An .svg or .png file.  [default: SVG on standard output]")
def draw(file: str, index: int, output: Path | None) -> None:
    """Draw a vertex of FILE."""
    kind = _kind(output)
    common.spare(file, output)
    line, x, _ = common.one_entry(file, index, max_order=MAX_DRAWN_ORDER)

    picture = painting.render(painting.figure(x, title=f"{Path(text.shown(file)).name}, line {line}"), kind)
    if output:
        files.write(output, picture)
    else:
        click.echo(picture)


@click.command()
@click.argument("figure", type=click.Choice(["spectrum", "edges"]), default="spectrum")
@click.option("--k", "orders", callback=common.numbers, default="3-7", help="Orders, for the spectrum.")
@click.option("--n", "sizes", callback=common.numbers, default="10-11", help="Numbers of nodes, for the edges.")
@click.option("--output", "-o", type=common.FILE, help="An .svg or .png file.  [default: FIGURE.svg]")
@click.option("--reuse", is_flag=True, help="Keep the values that the data file beside the picture has.")
@common.jobs
@common.as_json
def plot(
    figure: str, orders: list[int], sizes: list[int], output: Path | None, reuse: bool, jobs: int, as_json: bool
) -> None:
    """Draw the spectrum of suprema, or the gap against the number of edges.

    The exact values go to a .json file beside the picture. Each figure tests a conjecture on the way,
    and the exit status is 1 if it has an exception.
    """
    output = output or Path(f"{figure}.svg")
    kind, data = _kind(output), output.with_suffix(".json")
    wanted = orders if figure == "spectrum" else sizes
    known = survey.load(data, figure) if reuse and data.exists() else {}
    todo = {size: survey.population(figure, size) for size in wanted if size not in known}
    with Workers(jobs) as workers:
        for size, population in todo.items():
            known[size] = survey.tally(figure, size, common.tracked(population, f"size {size}"), workers)
            survey.save(data, figure, known)

    panels = [known[size] for size in wanted]
    files.write(output, painting.render((plots.spectrum if figure == "spectrum" else plots.edges)(panels), kind))
    claim = "supremum 4/3 iff three 1-edges form a cut" if figure == "spectrum" else "the largest gap is at order 3"
    for panel in panels:
        if as_json:
            common.emit(panel)
        else:
            name = f"{'k' if figure == 'spectrum' else 'n'} = {panel['size']}"
            count = sum(row[2] for row in panel["values"])
            say(f"{name}: {count} values of {panel['measure']}; {panel['exceptions']} exceptions to: {claim}")
    say(f"Wrote {output} and {data}.", err=as_json)
    click.get_current_context().exit(int(any(panel["exceptions"] for panel in panels)))


COMMANDS = (draw, plot)
