"""The vertices and the costs in a counterexample that gb has saved. docs/stored-files.md has the format."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from gb.errors import InputError
from gb.formats import text
from gb.formats.matrices import checked_size, graph_metric
from gb.routes.costs import Costs

# What the test was given comes before what it passed to a statement, and that before what it computed.
_PARTS = ("inputs", "draws", "inner", "steps"), ("arguments",), ("values",)


def is_case(head: list[str]) -> bool:
    return re.match(r'\s*\{.*"format"\s*:\s*"gb-counterexample"', "".join(head)) is not None


def _texts(value: Any, *kinds: str) -> Iterator[str]:
    """The text of each value of these types, however it is nested."""
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        if isinstance(item, dict | list):
            yield from _texts(item, *kinds)
        elif key in kinds and len(value) == 1:
            yield str(item)


class SavedCase:
    """A saved case. Only its points and its costs are decoded, so any other input may be of any type."""

    def __init__(self, lines: Iterable[text.Line]) -> None:
        self.lines = list(lines)
        try:
            data = json.loads("\n".join(content for _, content in self.lines))
        except (ValueError, RecursionError) as error:
            line, _ = self.lines[getattr(error, "lineno", 1) - 1]
            raise text.at(line, "the saved case is damaged or cut off: it is no valid JSON") from None
        if (version := data.get("version")) != 1:
            raise text.at(self.line_of('"version"'), f"the saved case has the unknown version {version!r:.20}")
        worst = data["values"].pop("worst costs", None) if isinstance(data.get("values"), dict) else None
        parts = [[data.get(key) for key in keys] for keys in _PARTS]
        # Each vertex once, in gb's own notation. A case with none may have a point that is a vertex.
        self.vertices = list(dict.fromkeys(_texts(parts, "Vertex")) or dict.fromkeys(_texts(parts, "Point")))
        self.costs = [list(dict.fromkeys(_texts(part, "Costs", "Metric"))) for part in [*parts, [worst]]]

    def line_of(self, written: str) -> int:
        return next((line for line, content in self.lines if written in content), 1)

    def metric(self) -> Costs:
        """On all pairs: the costs that the test was given or else computed, or else the worst costs that gb added."""
        if not any(self.costs):
            raise InputError("this saved case holds no costs. For the worst metric of its vertex, use gb export")
        written, *others = next(filter(None, self.costs))
        with text.located(self.line_of(written)):
            if others:
                cause = f"this saved case holds {len(others) + 1} different costs, but an instance is one"
                raise InputError(f"{cause}: choose with gb.read_counterexample and gb.write_instance")
            costs = Costs(written)
            n = checked_size(costs.n)
            return costs if costs.is_complete else graph_metric(n, dict(costs.items()))

    def costs_of(self, vertex: str) -> Costs | None:
        """The first costs that belong to a vertex: they lie on its support, or on all pairs of its nodes."""
        x = Costs(vertex)  # only its edges matter
        has_rivals = sum(Costs(other).n == x.n for other in self.vertices) > 1  # the worst costs may be theirs
        parts = self.costs[:-1] if has_rivals else self.costs
        held = (Costs(written) for part in parts for written in part)
        return next((c for c in held if c.edges == x.edges or (c.n == x.n and c.is_complete)), None)
