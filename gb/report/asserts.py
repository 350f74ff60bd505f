"""Which of its own asserts a case reaches. From Python 3.12 on, `sys.monitoring` tells, and changes nothing."""

import ast
import inspect
import linecache
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from types import CodeType
from typing import Any

TOOL = 4  # debuggers, coverage, profilers and Hypothesis have the numbers below


@lru_cache(maxsize=16)
def statements_in(source: str) -> list[ast.stmt]:
    """All statements, the outer ones first."""
    return [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.stmt)]


def source_of(code: CodeType) -> str:
    return "".join(linecache.getlines(code.co_filename))


def _with_nested(code: CodeType) -> list[CodeType]:
    return [code, *(each for part in code.co_consts if isinstance(part, CodeType) for each in _with_nested(part))]


@lru_cache(maxsize=16)
def _lines(code: CodeType) -> dict[int, int]:
    """Each line of an assert, with the assert's first. None if one shares its line, as in `if c: assert d`."""
    source = source_of(code)  # the code itself lacks an assert that can never be reached
    functions = [node for node in statements_in(source) if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)]
    own = [node for node in functions if [*node.decorator_list, node][0].lineno == code.co_firstlineno]
    asserts = [node for function in own for node in ast.walk(function) if isinstance(node, ast.Assert)]
    if any(source.split("\n")[node.lineno - 1][: node.col_offset].strip() for node in asserts):
        return {}
    return {line: node.lineno for node in asserts for line in range(node.lineno, (node.end_lineno or 0) + 1)}


@contextmanager
def monitored(test: Any, reached: Callable[[int], None]) -> Iterator[set[int]]:
    """Call `reached` with the line of each assert that starts. It yields the lines that it watches, if any."""
    monitoring: Any = getattr(sys, "monitoring", None)
    code = getattr(inspect.unwrap(test), "__code__", None)
    if not (monitoring and code and monitoring.get_tool(TOOL) is None and (lines := _lines(code))):
        yield set()
        return
    monitoring.use_tool_id(TOOL, "gb")
    event = monitoring.events.LINE
    codes = _with_nested(code)
    monitoring.register_callback(TOOL, event, lambda _, line: reached(lines[line]) if line in lines else None)
    try:
        for each in codes:
            monitoring.set_local_events(TOOL, each, event)
        yield set(lines.values())
    finally:
        for each in codes:
            monitoring.set_local_events(TOOL, each, 0)
        monitoring.free_tool_id(TOOL)
