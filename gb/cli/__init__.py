"""The commands. They parse, call and print."""

import io
import os
import signal
import sys
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from inspect import getmembers
from threading import Timer, current_thread, main_thread
from typing import Any

import click

from gb import InputError, SolverError, __version__
from gb.catalogue.geng import GengError
from gb.cli import analysis, figures, instance, lists, proving, reports, verifying
from gb.cli.common import say
from gb.errors import interruptible


@contextmanager
def _terminated_like_ctrl_c() -> Iterator[None]:
    """A batch system ends a job with SIGTERM. That, too, should remove partial files and say how to resume."""
    if current_thread() is not main_thread():
        yield
        return
    before, report = signal.signal(signal.SIGTERM, signal.default_int_handler), sys.unraisablehook

    def repeat(lost: Any) -> None:
        """An interrupt that falls into one of the compiler's callbacks is dropped there, so it is sent again."""
        if lost.exc_type is KeyboardInterrupt:
            Timer(0.05, signal.raise_signal, [signal.SIGTERM]).start()
        else:
            report(lost)

    sys.unraisablehook = repeat
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
        sys.unraisablehook = report


class _Commands(click.Group):
    def main(self, *args: Any, **options: Any) -> Any:
        """A letter that the output's code page lacks is written as its escape, as on standard error."""
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        return super().main(*args, **options)

    def invoke(self, ctx: click.Context) -> Any:
        """One message and an exit status, in place of a traceback."""
        try:
            with _terminated_like_ctrl_c(), interruptible():
                return super().invoke(ctx)
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(141)
        except KeyboardInterrupt:
            message, status = "interrupted", 130
        except InputError as error:
            message, status = str(error), 2
        except OSError as error:
            message, status = f"{error.filename or 'output'}: {error.strerror}" if error.strerror else repr(error), 2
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


for _module in (proving, verifying, analysis, instance, lists, figures, reports):
    for _, _command in getmembers(_module, lambda member: isinstance(member, click.Command)):
        main.add_command(_command)
