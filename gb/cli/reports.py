"""gb replay and gb report."""

import json
import sys
from collections.abc import Iterable
from pathlib import Path

import click

from gb.cli import common
from gb.cli.common import say
from gb.errors import InputError
from gb.files import write
from gb.formats.text import printable
from gb.report import environments
from gb.report.matrix import Comparison
from gb.report.replay import ENDINGS, replay as replay_files


@click.command()
@click.argument("paths", nargs=-1, required=True, type=click.Path(path_type=Path))
def replay(paths: tuple[Path, ...]) -> None:
    """Try saved cases again: these files, and all in these folders.

    Exit 1 if any case fails, else 2 if a file is damaged or no case was tried, and else 0.
    """
    files = [file for path in paths for file in (_cases_in(path) if path.is_dir() else [path])]
    if not files:
        raise InputError(f"{paths[0]}: there is no saved case in this folder")
    statuses = set()
    for path, (status, text) in replay_files(list(dict.fromkeys(files))):
        statuses.add(status)
        if status in ENDINGS:
            say("\n".join(filter(None, [f"{path}:", text, ENDINGS[status]])))
        else:
            say(f"gb: {text}" if status == "damaged" else f"gb: {path} was not tried: {text}", err=True)
    if statuses & {"failed", "crashed", "error"}:
        sys.exit(1)
    sys.exit(0 if "passed" in statuses and "damaged" not in statuses else 2)


def _cases_in(folder: Path) -> list[Path]:
    """A folder of reports stands for its counterexamples."""
    inner = folder / "counterexamples"
    return sorted((inner if inner.is_dir() else folder).glob("*.json"))


@click.command()
@click.argument("folders", nargs=-1, type=common.FOLDER)
@common.as_json
@click.option("--markdown", is_flag=True, help="Print the table as Markdown, as for a CI job's summary.")
@click.option("--all", "is_whole", is_flag=True, help="List each test, and not only what fits a screen.")
@click.option("--output", "-o", type=common.FILE, help="Also write the table and its drawings as this HTML page.")
def report(folders: tuple[Path, ...], as_json: bool, markdown: bool, is_whole: bool, output: Path | None) -> None:
    """Show the last run of each environment in FOLDERS (by default reports), as a table of tests by environments.

    Exit 1 if a test failed or a run is unfinished, and 2 if there is nothing to show.
    """
    if as_json and markdown:
        raise click.UsageError("give --json or --markdown, not both")
    found, faults = environments.read(folders or [Path("reports")])
    for fault in faults:
        say(f"gb: {fault}", err=True)
    matrix = Comparison(found)
    if not matrix.statuses:
        raise InputError("there is nothing to show")
    if output:
        from gb.report.pages import matrix_page  # jinja2 is slow to import

        write(output, matrix_page(matrix, faults))
    if as_json:
        lines: Iterable[str] = map(json.dumps, matrix.records())
    else:
        lines = matrix.markdown() if markdown else map(printable, matrix.text(is_whole))
    common.deliver((f"{line}\n" for line in lines), None)
    sys.exit(1 if matrix.is_bad else 0)
