"""gb draw and gb plot."""

from pathlib import Path
from typing import Any

import click

import gb
from gb import files
from gb.cli import common
from gb.cli.common import say
from gb.errors import InputError
from gb.formats import nested, places, text
from gb.formats.distances import EUCLIDEAN
from gb.formats.points import MAX_VERTEX_NODES
from gb.formats.tables import Reading
from gb.parallel.workers import Workers
from gb.proof import survey


def _positions(path: str) -> list[tuple[float, float]]:
    reading = Reading(path, distance=EUCLIDEAN)
    with text.naming(path):
        table = nested.or_text(reading, text.lines(path), MAX_VERTEX_NODES)
        found, _ = places.read(reading, table, EUCLIDEAN)
    return [(float(a), float(b)) for a, b in found]


@click.command()
@click.argument("file")
@common.index
@click.option(
    "--output", "-o", type=common.FILE, help="An .svg, .png, .pdf or .tex file.  [default: SVG on standard output]"
)
@click.option("--title", help="The title.  [default: the file and the line]")
@click.option("--no-title", is_flag=True, help="Leave out the title.")
@click.option("--legend/--no-legend", default=True, help="Show the legend.")
@click.option("--labels/--no-labels", default=True, help="Show the nodes' numbers and the edges' values.")
@click.option("--costs", is_flag=True, help="Write the costs of a saved case on the edges, or else the worst costs.")
@click.option("--positions", metavar="FILE", help="A table with x and y for each node, in order.")
@click.option("--walk", callback=common.listed, metavar="U,V,...", help="Mark the closed walk through these nodes.")
@click.option("--nodes", callback=common.listed, metavar="U,V,...", help="Mark these nodes, counted from 0.")
def draw(
    file: str,
    index: int,
    output: Path | None,
    title: str | None,
    no_title: bool,
    costs: bool,
    positions: str | None,
    walk: list[int],
    **options: Any,
) -> None:
    """Draw a vertex of FILE."""
    from gb.pictures import drawing, painting  # matplotlib is slow to import

    common.spare(file, output)
    common.spare(positions, output)
    line, x, _, saved_costs = common.one_entry(file, index)
    title = drawing.caption(x, f"{Path(text.shown(file)).name}, line {line}") if title is None else title
    options |= {
        "positions": _positions(positions) if positions else None,
        "walk": gb.Walk.through(walk) if walk else None,
    }
    if costs:
        options["costs"] = saved_costs or gb.opt_ii(x).costs.integral()
    figure = gb.draw(x, output, title="" if no_title else title, **options)
    if not output:
        click.echo(painting.render(figure))


@click.command()
@click.argument("figure", type=click.Choice(["spectrum", "edges"]), default="spectrum")
@click.option("--k", "orders", callback=common.numbers, default="3-7", help="Orders, for the spectrum.")
@click.option("--n", "sizes", callback=common.numbers, default="10-11", help="Numbers of nodes, for the edges.")
@click.option("--output", "-o", type=common.FILE, help="An .svg, .png or .pdf file.  [default: FIGURE.svg]")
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
    from gb.pictures import painting, plots

    if not output:
        output = Path(f"{figure}.svg")
        if files.is_foreign(output, plots.AXIS[figure]):
            raise InputError(f"{output}: gb did not draw this file, so it stays: name the picture with --output")
    kind = output.suffix[1:].lower()
    data = output.with_suffix(".json")
    if kind not in ("svg", "png", "pdf"):
        raise click.BadParameter("the name must end in .svg, .png or .pdf", param_hint="--output")
    if files.is_foreign(data, '"format": "gb-spectrum"') and files.is_foreign(data, '"format": "gb-edges"'):
        raise InputError(f"{data}: gb plot did not write this file, but its values would go there: change --output")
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
