"""gb replay."""

import sys
from pathlib import Path

import click

from gb.cli import common
from gb.cli.common import say
from gb.report.replay import replay as replay_file


@click.command()
@click.argument("file", type=common.FILE)
def replay(file: Path) -> None:
    """Rerun a saved case. Exit 1 while it fails, 0 once it runs and passes, and 2 if it cannot be tried."""
    holds, report = replay_file(file)
    say(report)
    sys.exit(0 if holds else 1)
