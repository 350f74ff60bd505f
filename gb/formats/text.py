"""From a file's bytes to its lines, and errors that name the file and the line."""

import io
import json
import os
import re
import sys
import tempfile
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import chain, islice
from typing import Any, TypeVar

from gb.errors import InputError, LimitError

T = TypeVar("T")
Line = tuple[int, str]  # its number, from 1, and its text
MAX_BYTES = 256 << 20
MAX_LINE = 16 << 20
MAX_IDLE = 10_000  # lines in a row without data
_TOO_LARGE = f"the file holds more than {MAX_BYTES >> 20} MiB, which is the limit"
MARK_IT = "if it is a remark, start it with # and a blank"

_TYPOGRAPHY = str.maketrans("\u2212\u2044\u201c\u201d\xa0\u3000\u202f\u2009\u2019", '-/""    \'', "\ufeff\u200b")
_TYPOGRAPHY |= {code + 0xFEE0: code for code in range(0x21, 0x7F)}  # full-width forms
# A spreadsheet's #N/A or #REF! starts no comment, and nor does a name such as #4 after an empty cell.
_COMMENT = re.compile(r"(?!\t+#\d+\t)\s*(?:%|//|```|#(?![A-Z/0]{3,}[!?]?[,;\t]))")
_FILLED = re.compile(r"[^\s\x1a,;|+:=-]")  # a line of separators, or a rule, holds nothing
_MORE_CELLS = re.compile(r"[,;\t|]\s*[-+.]?\d[-+.\deE]*\s*([,;\t|]|$)")


def shown(path: str) -> str:
    return "standard input" if path == "-" else path


def printable(text: str) -> str:
    return "".join(c if c.isprintable() else "\ufffd" for c in text)


def at(line: int, error: InputError | str) -> InputError:
    """The error with a line in front, unless it has one."""
    message = str(error) if str(error).startswith("line ") else f"line {line}: {error}"
    return LimitError(message) if isinstance(error, LimitError) else InputError(message)


@contextmanager
def located(line: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise at(line, error) from None


@contextmanager
def naming(path: str) -> Iterator[None]:
    """Readers name only the line. Here the file is put in front."""
    try:
        yield
    except (InputError, RecursionError) as error:
        placed = at(1, error if isinstance(error, InputError) else "the data is nested too deeply")
        raise type(placed)(f"{shown(path)}, {placed}") from None


def _unpacked(path: str, stack: ExitStack) -> Any:
    """The file's bytes. A compressed file is unpacked at once, so that one past the limit costs no other work."""
    from xopen import xopen  # slow to import

    file: Any = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))  # noqa: SIM115
    if path != "-":
        file.raw.name = ""  # so that the content decides, and not a suffix
    file = file if hasattr(file, "peek") else io.BufferedReader(file)
    if (packed := xopen(file, "rb", threads=0)) is not file:
        file = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        try:
            while file.tell() <= MAX_BYTES and (block := packed.read(1 << 20)):
                file.write(block)
        except Exception as error:  # each method of compression has errors of its own
            raise InputError(f"the file is damaged or cut off ({error or 'it needs too much memory'})") from None
        file.seek(0)
    if (path != "-" or packed is not file) and os.fstat(file.fileno()).st_size > MAX_BYTES:
        raise LimitError(_TOO_LARGE)
    return file


def _decoded(path: str) -> Iterator[str]:
    """UTF-8, UTF-16 or UTF-32. Each byte of another code page stands for itself, so different names stay different."""
    with ExitStack() as stack:
        file = _unpacked(path, stack)
        if (start := file.peek(4)[:4]) == b"PK\x03\x04":
            raise InputError("this is a zip archive or a workbook: unpack it, or save it as CSV")
        text = io.TextIOWrapper(file, json.detect_encoding(start), "surrogateescape")
        stack.callback(lambda: text.closed or text.detach())  # standard input stays open
        try:
            yield from iter(partial(text.readline, MAX_LINE + 1), "")
        except UnicodeError as error:
            raise InputError(f"the file is damaged or cut off ({error})") from None


def is_comment(text: str) -> bool:
    return _COMMENT.match(text) is not None


def uncommented(listed: Iterable[Line]) -> Iterator[Line]:
    return (line for line in listed if not is_comment(line[1]))


def _before_comment(line: str) -> str:
    """A # after a blank starts a comment, unless it is in a name: in quotes, as in Shop #4, or before more cells."""
    before, *after = re.split(r"(?<=\s)#(?!\d|[A-Z/]{3})", line, maxsplit=1)
    if not after or before.count('"') % 2 or re.match(r"(?i)\s*(NAME|COMMENT)\s*:", line):
        return line
    follows_a_number = re.search(r"(^|[\s,;|])[-+.\d/eE]*\d[\s)\]},]*$", before[-200:]) and after[0][:1].isspace()
    return before if follows_a_number or not _MORE_CELLS.search(after[0][:1000]) else line


def lines(path: str) -> Iterator[Line]:
    """The lines that hold something, without the comments at their ends. `-` is standard input."""
    number = last = size = 0
    for number, line in enumerate(_decoded(path), 1):
        size += len(line)
        if size > MAX_BYTES:
            raise LimitError(_TOO_LARGE)
        if len(line) > MAX_LINE:
            raise at(number, LimitError(f"the line is longer than {MAX_LINE >> 20} MiB, the limit"))
        if "\0" in line:
            raise at(number, "this is no text file: it holds a zero byte")
        if not line.isascii():
            line = unicodedata.normalize("NFC", line).translate(_TYPOGRAPHY)
        if not line[:1].isdigit() and is_comment(line):
            yield number, line.strip()
        elif _FILLED.search(line):
            line = _before_comment(line) if "#" in line else line
            last = number
            yield number, line.strip(" \r\n\x1a")
        if number - last > MAX_IDLE:
            raise at(number, LimitError(f"more than {MAX_IDLE:,} lines in a row hold no data"))
    if not last:
        raise at(max(number, 1), "the file is empty, or holds only comments")


def ahead(listed: Iterator[T], count: int, is_last: Callable[[T], object] = lambda _: 0) -> tuple[list[T], Iterator[T]]:
    """The first lines or rows, and all of them again."""
    head = []
    for line in islice(listed, count):
        head.append(line)
        if is_last(line):
            break
    return head, chain(head, listed)
