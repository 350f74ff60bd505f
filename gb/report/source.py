"""What a test's source tells: the text of a claim, and the two sides of the comparisons that it asserts."""

import ast
import inspect
import linecache
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from types import CodeType
from typing import Any

from _pytest.assertion.rewrite import rewrite_asserts

_RELATIONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_LISTENER = "@gb_compared"  # a global that no program can name


def claim(error: BaseException) -> str:
    """The `assert` that failed, on one line, or else the error itself."""
    frame = traceback.extract_tb(error.__traceback__)[-1]
    if isinstance(error, AssertionError) and (source := "".join(linecache.getlines(frame.filename))):
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Assert) and node.lineno <= (frame.lineno or 0) <= (node.end_lineno or 0):
                return " ".join((ast.get_source_segment(source, node) or "").split())
    return f"{type(error).__name__}: {error}".split("\n")[0][:300]


def _listen(block: list[ast.stmt]) -> None:
    """pytest turns `assert a <= b` into `t = a <= b` and `if not t: …`, with names for a and b. Tell of both."""
    for first, second in list(pairwise(block)):
        match first, second:
            case (
                ast.Assign([ast.Name(name)], ast.Compare(ast.Name() as left, [relation], [ast.Name() as right])),
                ast.If(ast.UnaryOp(ast.Not(), ast.Name(tested))),
            ) if name == tested and name.startswith("@") and type(relation) in _RELATIONS:
                sides: list[ast.expr] = [left, ast.Constant(_RELATIONS[type(relation)]), right]
                call = ast.Expr(ast.Call(ast.Name(_LISTENER, ast.Load()), sides, []))
                block.insert(block.index(second), ast.fix_missing_locations(ast.copy_location(call, first)))


def _all_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _all_code(constant)


@lru_cache(maxsize=4)
def _twins(path: str, config: Any) -> dict[CodeType, CodeType]:
    """Each function of a file as pytest compiles it, with a twin that also calls the listener."""
    source = Path(path).read_bytes()
    tree = ast.parse(source, path)
    rewrite_asserts(tree, source, path, config)
    before = compile(tree, path, "exec", dont_inherit=True)
    for node in list(ast.walk(tree)):
        for block in (getattr(node, name, None) for name in ("body", "orelse", "finalbody")):
            if isinstance(block, list):
                _listen(block)
    return dict(zip(_all_code(before), _all_code(compile(tree, path, "exec", dont_inherit=True)), strict=True))


@contextmanager
def comparisons(test: Callable[..., Any], config: Any, listener: Callable[[Any, str, Any], None]) -> Iterator[None]:
    """Report each asserted inequality of the test's own body, if that body is exactly what its file compiles to."""
    function = inspect.unwrap(test)
    code = getattr(function, "__code__", None)
    if not (code and Path(code.co_filename).is_file() and (twin := _twins(code.co_filename, config).get(code))):
        yield
        return
    function.__globals__[_LISTENER], function.__code__ = listener, twin
    try:
        yield
    finally:
        function.__code__ = code
