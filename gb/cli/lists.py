"""gb ancestors, gb vertices, gb audit, gb convert and gb catalogue."""

import json
import lzma
import re
import sys
from collections.abc import Iterable
from pathlib import Path

import click

import gb
from gb.catalogue import enumeration, ranges, stored, supports
from gb.catalogue.audit import Audit
from gb.cli import common
from gb.cli.common import say
from gb.errors import InputError
from gb.formats import text, vertex_lists as lists


def _write(found: Iterable[gb.Vertex], form: str, output: Path | None, as_json: bool) -> None:
    found = common.tracked(found, "vertices")
    records = ({"n": x.n, "k": x.order, "x": lists.triangle(x), "vertex": str(x)} for x in found)
    common.deliver((json.dumps(record) + "\n" for record in records) if as_json else lists.written(found, form), output)


@click.command()
@click.option("--k", type=int, required=True, help="The order.")
@click.option("--regenerate", is_flag=True, help="Enumerate with geng, also where the catalogue reaches.")
@common.form
@common.output
@common.as_json
def ancestors(k: int, regenerate: bool, form: str, output: Path | None, as_json: bool) -> None:
    """List the ancestors of one order, up to isomorphism."""
    _write(ranges.regenerated(k) if regenerate else ranges.each(k), form, output, as_json)


@click.command()
@click.option("--n", type=click.IntRange(3), required=True, help="The number of nodes, at most 12.")
@common.form
@common.output
@common.as_json
def vertices(n: int, form: str, output: Path | None, as_json: bool) -> None:
    """List the fractional vertices with N nodes, up to isomorphism."""
    _write(ranges.with_nodes(n), form, output, as_json)


@click.command()
@click.argument("file")
@common.form
@common.output
@common.as_json
def convert(file: str, form: str, output: Path | None, as_json: bool) -> None:
    """Write the vertices of FILE as exact fractions."""
    common.spare(file, output)
    errors: list[InputError] = []
    _write((entry.x for entry in common.until_bad(common.entries(file), errors)), form, output, as_json)
    if errors:
        raise errors[0]


@click.command()
@click.argument("file")
@click.option("--k", type=int, help="Compare with the ancestors of this order, at most 8.")
@click.option("--n", type=click.IntRange(3), help="Compare with the fractional vertices with this many nodes.")
@common.as_json
def audit(file: str, k: int | None, n: int | None, as_json: bool) -> None:
    """What a list lacks, repeats, or holds that does not belong. Exit 1 if there is any."""
    if (k is None) == (n is None):
        raise click.UsageError("give either --k or --n")
    found = Audit(k, n)
    for entry in common.tracked(common.entries(file, on_invalid=found.reject), "reading"):
        found.add(entry.line, entry.x)
    missing = [lists.triangle(x) for x in common.tracked(found.missing(), "comparing")]
    if as_json:
        common.emit(
            {"classes": found.classes, "missing": missing, "duplicates": found.duplicates, "invalid": found.invalid}
        )
    else:
        counts = f"{len(missing)} missing, {len(found.duplicates)} duplicates, {len(found.invalid)} invalid"
        say(f"{text.shown(file)}: {found.classes} classes; {counts}")
        for line in missing:
            say(f"missing: {line}")
        for each in found.duplicates:
            say(f"line {each['line']}: isomorphic to line {each['first']}")
        for each in found.invalid:
            say(f"line {each['line']}: {each['cause']}")
    sys.exit(1 if missing or found.duplicates or found.invalid else 0)


def _packed_head(path: Path) -> bytes:
    try:
        with lzma.open(path) as file:
            return file.read(16)
    except (lzma.LZMAError, EOFError):
        return b""


@click.command()
@click.argument("folder", type=common.FOLDER)
def catalogue(folder: Path) -> None:
    """Regenerate the catalogue's files in FOLDER, with geng."""
    heads = {f"g{k}.xz": rb"geng -C" for k in supports.PARTS} | {f"a{k}.txt.xz": rb"0-\d+:" for k in stored.ORDERS}
    for name, head in heads.items():
        if (folder / name).exists() and not re.match(head, _packed_head(folder / name)):
            raise InputError(f"{folder / name}: this is no file of gb's catalogue: move it, or use another folder")
    for k in supports.PARTS:
        supports.save(folder, k, enumeration.sizes(k))
    for k in stored.ORDERS:
        stored.save(folder, k, common.tracked(ranges.regenerated(k), f"k = {k}"))
