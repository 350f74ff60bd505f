"""Which code is the user's, and whether it uses gb. This loads nothing of the library."""

import re
import sys
import sysconfig
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType

_ROOT = Path(__file__).parents[2]
_LIBRARIES = [_ROOT / "gb", _ROOT / "strategies", *map(Path, map(sysconfig.get_path, ("stdlib", "purelib", "platlib")))]


@cache
def is_users(path: str) -> bool:
    """A test counts as the user's also where it is installed, as the three properties are in a wheel."""
    file = Path(path)
    installed = "site-packages" in file.parts or any(map(file.is_relative_to, _LIBRARIES))
    return file.suffix == ".py" and (file.name.startswith("test_") or not installed) and file.is_file()


def _origin(value: object) -> str:
    """The name of the module that a value comes from. It runs none of the value's code."""
    if issubclass(type(value), ModuleType):
        return str(object.__getattribute__(value, "__dict__").get("__name__"))
    return str((value if issubclass(type(value), FunctionType | type) else type(value)).__module__)


def is_gbs(value: object) -> bool:
    package = _origin(value).partition(".")[0]
    return package == "gb" or (package == "strategies" and "strategies._sweep" in sys.modules)


def names_gb(file: Path) -> bool:
    """Whether a module has an import of gb in its text. That may be inside a function, or may have failed."""
    has_ours = "strategies" not in sys.modules or "strategies._sweep" in sys.modules  # or the user has such a package
    pattern = rb"(?m)^\s*(from|import) (%s)\b" % (b"gb|strategies" if has_ours else b"gb")
    return file.is_file() and bool(re.search(pattern, file.read_bytes()))


@cache
def imports_gb(module: ModuleType) -> bool:
    has_a_value = any(map(is_gbs, list(vars(module).values())))
    return has_a_value or names_gb(Path(module.__file__ or ""))


@cache
def reaches_gb(module: ModuleType) -> bool:
    """Whether it imports gb, itself or through the user's own modules."""
    found = [module]
    for each in found:
        for other in {sys.modules.get(_origin(value)) for value in list(vars(each).values())}:
            if type(other) is ModuleType and other not in found and is_users(vars(other).get("__file__") or ""):
                found.append(other)
    return any(map(imports_gb, found))
