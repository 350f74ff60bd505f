"""Options and output that the commands share."""

import json
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import click

from gb.errors import InputError
from gb.files import atomic, write
from gb.formats import text, vertex_lists
from gb.formats.vertex_lists import Entry
from gb.parallel.bars import Bar
from gb.polytope.vertex import Vertex
from gb.proof.plans import digest

T = TypeVar("T")
FILE = click.Path(dir_okay=False, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)
COUNTEREXAMPLES = Path("reports/counterexamples")

as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line, and nothing else.")
jobs = click.option("--jobs", type=click.IntRange(1, 256), default=1, help="Worker processes.")
output = click.option("--output", "-o", type=FILE, help="Write to this file, compressed if it ends in .gz or .xz.")
index = click.option("--index", type=click.IntRange(1), default=1, help="Which vertex of the file, from 1.")
form = click.option("--format", "form", type=click.Choice(vertex_lists.FORMS), default="triangle", help="How to write.")


def numbers(context: click.Context, option: click.Parameter, value: str | None) -> list[int] | None:
    """3, 3-6 or 3,5-7."""
    if value is None:
        return None
    found: set[int] = set()
    for part in value.split(","):
        match = re.fullmatch(r"(\d{1,3})(?:-(\d{1,3}))?", part.strip())
        span = match and range(int(match[1]), int(match[2] or match[1]) + 1)
        if not span:
            raise click.BadParameter("write a number, or a range such as 3-6")
        found.update(span)
    return sorted(found)


def listed(context: click.Context, option: click.Parameter, value: str | None) -> list[int]:
    if value and not re.fullmatch(r"\d{1,9}(,\d{1,9})*", value):
        raise click.BadParameter("write numbers with commas between them")
    return [int(number) for number in value.split(",")] if value else []


def say(message: str, *, err: bool = False) -> None:
    """Print text that may come from a user's file: control characters do not reach the terminal."""
    with Bar.external_write_mode():
        print("\n".join(map(text.printable, message.split("\n"))), file=sys.stderr if err else sys.stdout, flush=True)


def emit(record: dict[str, Any]) -> None:
    """A JSON line. Fractions become text such as "4/3"."""
    say(json.dumps(record, default=str))


def decimal(value: Fraction | None) -> str:
    if value is None:
        return "-"
    return str(value) if value.denominator == 1 else f"{value} ({float(value):.4f})"


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    cells = [list(headers), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    head, *body = ("   ".join(map(str.rjust, row, widths)) for row in cells)
    say("\n".join([head, "-" * len(head), *body]))


def tracked(items: Iterable[T], description: str) -> Iterator[T]:
    """Count them on standard error, if that is a terminal."""
    yield from Bar(items, description, miniters=1, unit="", leave=False, disable=None)


def deliver(lines: Iterable[str], path: Path | None) -> None:
    """Write to a file, atomically, or to standard output."""
    if path is None:
        put: Any = partial(Bar.write, end="") if sys.stdout.isatty() else sys.stdout.write
        for line in lines:
            put(line)
        sys.stdout.flush()
        return
    with atomic(path) as file:
        file.writelines(line.encode(errors="backslashreplace") for line in lines)


def until_bad(items: Iterable[T], errors: list[InputError]) -> Iterator[T]:
    """Stop at bad input and note it, so that the results before it can be delivered. With none, raise."""
    started = False
    try:
        for item in items:
            started = True
            yield item
    except InputError as error:
        if not started:
            raise
        errors.append(error)


def entries(path: str, **options: Any) -> Iterator[Entry]:
    """The vertices of a file, with a word on standard error if some had to be recovered."""
    told = False
    for entry in vertex_lists.read(path, **options):
        if entry.recovered and not told:
            told = True
            say(f"{text.shown(path)}, line {entry.line}: the exact vertex was recovered from decimals", err=True)
        yield entry


def one_entry(path: str, position: int) -> Entry:
    entry = next(entries(path, skip=min(position, sys.maxsize) - 1), None)
    if not entry:
        raise InputError(f"{text.shown(path)}: it has fewer than {position} vertices")
    return entry


def spare(source: str | None, *targets: Path | None) -> None:
    """Refuse to write over the input."""
    for target in targets:
        if source and target and target.exists() and Path(source).exists() and target.samefile(source):
            raise InputError(f"{target}: this is the input file; write to another")


def alarm(x: Vertex, bound: Fraction, is_supremum: bool, folder: Path = COUNTEREXAMPLES) -> None:
    """A family that was not brought within 4/3 may be news. Its vertex is saved before anything else is tried."""
    path = folder / f"above-four-thirds-{digest(str(x).encode())[:10]}.txt"
    try:
        write(path, f"{x}\n")
        say(f"The vertex is saved in {path}.", err=True)
    except OSError as error:
        say(f"Warning: nothing was saved in {folder}: {error.strerror}. The vertex is {x}", err=True)
    if is_supremum:
        say(f"Its family has the supremum {bound}, exactly. That is above 4/3: check it, then report it.", err=True)
    else:
        say(f"Proved for its family: the bound {bound}. Not proved: the bound 4/3, or that 4/3 fails.", err=True)
