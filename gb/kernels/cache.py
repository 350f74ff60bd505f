"""numba's cache of compiled code, kept so that a stale, damaged or unwritable cache costs only time.

numba looks only at a function's own source file, has no checksum, and writes its index apart from its code. So it
caches in a scratch folder, which is kept as one zip file: that has checksums, appears whole, and is named for all the
sources of the function's package.
"""

import hashlib
import sys
from contextlib import ExitStack, suppress
from functools import cache
from importlib.machinery import SourceFileLoader
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import ZipFile

import numba
from numba.core.compiler_lock import global_compiler_lock

from gb.files import atomic, locked
from gb.kernels import sources

MAX_WAIT = 180  # seconds for another process that compiles the same function


@cache
def _announce() -> None:
    if sys.stderr:
        print("gb: compiling the kernels, which takes up to a minute.", file=sys.stderr)


def _runs_its_sources(package: str) -> bool:
    """Python trusts a .pyc file if the source has the same size and second, so it may run older code."""
    modules = [module for name, module in list(sys.modules.items()) if name.startswith(f"{package}.")]
    loaders = [module.__loader__ for module in modules if type(module.__loader__) is SourceFileLoader]
    return all(own.get_code(own.name) == own.source_to_code(own.get_data(own.path), own.path) for own in loaders)


def _caching_copy(function: Any, folder: str) -> Any:
    """The same function with numba's own cache in that folder. Given "", numba finds a folder that it can write."""
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        return numba.jit(cache=True, **function.targetoptions)(function.py_func)
    finally:
        numba.config.CACHE_DIR = usual


def _load_or_compile(function: Any, signature: Any, stack: ExitStack) -> None:
    """Give the function its code for this signature: from the archive, or else compiled and then archived."""
    package = sys.modules[function.__module__.rpartition(".")[0]]
    scratch = stack.enter_context(TemporaryDirectory())
    copy = _caching_copy(function, scratch)
    unpacked = Path(copy.stats.cache_path)
    if not unpacked.is_relative_to(scratch) or sources(Path(package.__path__[0])) != package.SOURCES:
        return  # numba has chosen another folder, or the files have changed since the package noted its SOURCES
    key = repr((package.SOURCES, str(signature), sys.version, numba.__version__, numba.config.BOUNDSCHECK))
    home = numba.config.CACHE_DIR or _caching_copy(function, "").stats.cache_path
    archive = Path(home, f"{function.__name__}-{hashlib.sha256(key.encode()).hexdigest()[:16]}.zip")
    if not archive.exists():
        with suppress(OSError):
            archive.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(locked(archive.with_suffix(".lock"), MAX_WAIT))
    with suppress(Exception), ZipFile(archive) as packed:  # it may be missing or damaged
        if packed.testzip() is None and packed.comment == archive.name.encode():
            packed.extractall(unpacked)
    if not any(unpacked.iterdir()):
        _announce()
    try:
        copy.compile(signature)
    finally:  # numba may have compiled it, and then failed to write
        for compiled in copy.overloads.values():
            function.add_overload(compiled)
    if copy.stats.cache_misses and _runs_its_sources(package.__name__):
        with atomic(archive) as file, ZipFile(file, "w") as packed:
            packed.comment = archive.name.encode()
            for path in unpacked.iterdir():
                packed.write(path, path.name)


def cached(function: Any) -> Any:
    """Give a numba function this cache. Its package must have `SOURCES`, a hash of its files before their import."""
    if numba.config.DISABLE_JIT:
        return function
    compile_in_memory = function.compile

    def compile_once(signature: Any) -> Any:
        with global_compiler_lock:
            with suppress(Exception), ExitStack() as stack:
                _load_or_compile(function, signature, stack)
            if signature not in function.overloads:
                _announce()
            return compile_in_memory(signature)

    function.compile = compile_once
    return function


def entry(function: Any) -> Any:
    """A kernel that Python calls."""
    return cached(numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function))
