"""The vertices and the costs in a counterexample that gb has saved. docs/stored-files.md has the format."""

import json
import re
from collections.abc import Iterator
from typing import Any

from gb.formats import text
from gb.routes.costs import Costs

WORST = "worst costs"
# What the test was given comes before what it passed to a statement, and that before what it computed.
_PARTS = (("inputs", "draws", "inner", "steps"), ("arguments",), ("values",))


def is_case(start: str) -> bool:
    return re.match(r'(?s)\s*\{.*"format"\s*:\s*"gb-counterexample"', start) is not None


def _texts(value: Any, kinds: tuple[str, ...]) -> Iterator[str]:
    """The text of each value of these types, however it is nested."""
    if isinstance(value, list):
        for item in value:
            yield from _texts(item, kinds)
    elif isinstance(value, dict) and len(value) == 1:
        ((kind, content),) = value.items()
        if kind in kinds and isinstance(content, str):
            yield content
        else:
            yield from _texts(content, kinds)


class Case:
    """A saved case. Only its points and its costs are decoded, so any other input may be of any type."""

    def __init__(self, path: str, source: str) -> None:
        self.path, self.source = path, source
        try:
            self.data = json.loads(source)
        except (ValueError, RecursionError) as error:
            cause = f"the saved case is damaged or cut off: {getattr(error, 'msg', 'it cannot be read as JSON')}"
            raise text.at(path, getattr(error, "lineno", 1), cause) from None
        if (version := self.data.get("version")) != 1:
            raise text.at(path, self.line_of('"version"'), f"the saved case has the unknown version {version!r:.20}")
        values = self.data.get("values")
        self.worst = list(_texts(values.pop(WORST, None), ("Costs", "Metric"))) if isinstance(values, dict) else []

    def line_of(self, written: str) -> int:
        before, found, _ = self.source.partition(written)
        return before.count("\n") + 1 if found else 1

    def _held(self, *kinds: str) -> Iterator[list[str]]:
        """For each of `_PARTS`, its values of these types."""
        for keys in _PARTS:
            parts = [self.data.get(key) for key in keys]
            values = [list(part.values()) if isinstance(part, dict) else part for part in parts]
            yield list(_texts(values, kinds))

    def _costs(self, written: str) -> Costs:
        with text.located(self.path, self.line_of(written)):
            return Costs(written)

    def vertices(self) -> list[str]:
        """Each vertex once, in gb's own notation. A case with none may have a point that is a vertex."""
        for kind in ("Vertex", "Point"):
            if found := [written for part in self._held(kind) for written in part]:
                return list(dict.fromkeys(found))
        raise text.at(self.path, 1, "this saved case holds no vertex")

    def costs(self) -> list[Costs]:
        """The costs that the test was given or else computed, or else the worst costs that gb has added."""
        own = next(filter(None, self._held("Costs", "Metric")), [])
        return list(map(self._costs, dict.fromkeys(own or self.worst)))

    def costs_of(self, vertex: str) -> Costs | None:
        """The costs that belong to one of its vertices: they lie on its support, or on all pairs of its nodes."""
        x = Costs(vertex)  # only its edges matter
        own = [written for part in self._held("Costs", "Metric") for written in part]
        for costs in map(self._costs, own):
            if costs.edges == x.edges or (costs.n == x.n and costs.is_complete):
                return costs
        is_only_one = sum(Costs(other).edges == x.edges for other in self.vertices()) == 1
        worst = (costs for costs in map(self._costs, self.worst) if costs.edges == x.edges and is_only_one)
        return next(worst, None)
