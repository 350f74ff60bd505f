"""The commands. They parse, call and print."""

import os
import sys
from concurrent.futures import BrokenExecutor
from typing import Any

import click

from gb import InputError, SolverError, __version__
from gb.catalogue.geng import GengError
from gb.cli import analysis, figures, lists, proving
from gb.cli.common import say


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        """One message and an exit status, in place of a traceback."""
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(141)
        except KeyboardInterrupt:
            message, status = "interrupted", 130
        except InputError as error:
            message, status = str(error), 2
        except OSError as error:
            message, status = f"{error.filename or 'output'}: {error.strerror}", 2
        except (SolverError, GengError, BrokenExecutor, MemoryError) as error:
            message, status = str(error) or "out of memory", 1
        say(f"gb: {message}", err=True)
        sys.exit(status)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(__version__, prog_name="gb")
def main() -> None:
    """Exact bounds on the integrality gap of the TSP's subtour LP.

    Exit status: 0 the claim holds, 1 it is refuted or unproved, 2 bad input or usage.
    """


for _module in (proving, analysis, lists, figures):
    for _command in _module.COMMANDS:
        main.add_command(_command)
