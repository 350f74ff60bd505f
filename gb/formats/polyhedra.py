"""The vertices that cdd and lrs list: between `begin` and `end`, a size, and then rows that start with 1."""

import re
from collections.abc import Iterator
from functools import partial

from gb.errors import InputError
from gb.formats import cells, numbers, points, text
from gb.formats.points import Found, Raw
from gb.formats.text import Line

_SIZE = re.compile(r"(\d{1,9}|\*+)\s+(\d{1,9})\s+[a-z]")  # lrs does not know the number of rows in advance


def _vertex(line: int, content: str, width: int) -> Raw:
    words = cells.words(content)
    if len(words) != width or numbers.number(words[0]) != 1:
        raise InputError(f"a vertex is a row of {width} numbers that starts with 1")
    return points.from_words(line, words[1:])


def _block(line: int, lines: Iterator[Line]) -> Iterator[Found]:
    start, size = next(lines, (line, ""))
    if not (said := _SIZE.match(size)):
        raise text.at(start, "`begin` must be followed by the numbers of rows and columns, and their type")
    for count, (line, content) in enumerate(lines):
        if content == "end":
            if said[1].isdigit() and int(said[1]) != count:
                raise text.at(start, f"this line announces {said[1]} rows, but {count} follow")
            return
        if "lrslib" in size + content and not count:  # its integers have overflowed, and it starts again
            return
        if "lrslib" in content:
            raise text.at(line, "lrs starts again here, and may repeat vertices: run it with longer integers")
        yield line, partial(_vertex, line, content, int(said[2]))
    raise text.at(line, "the file is cut off: `end` is missing")


def read(lines: Iterator[Line]) -> Iterator[Found]:
    lines = (line for line in lines if not line[1].startswith("*") or _SIZE.match(line[1]) or "lrslib" in line[1])
    for line, content in lines:
        if content == "begin":
            yield from _block(line, lines)
        elif re.match("H-representation|linearity", content):
            raise text.at(line, "this lists inequalities or lines, and not vertices: give the V-representation")
