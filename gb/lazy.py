"""The one way in which gb puts off an import."""

from importlib import import_module
from typing import Any


class _Module:
    def __init__(self, name: str) -> None:
        self._name = name

    def load(self) -> Any:
        return import_module(self._name)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") and name != "__all__":  # pytest and others probe for such names
            raise AttributeError(name)
        return getattr(self.load(), name)


def lazy(name: str) -> Any:
    """A stand-in for a module, which imports it when one of its names is first used."""
    return _Module(name)
