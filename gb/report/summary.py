"""A run's figures: as data (version 1), as a page and as lines for the terminal."""

import base64
import json
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2

from gb import statements
from gb.catalogue.stored import family_count
from gb.files import relative, write
from gb.lazy import lazy
from gb.report.rows import Row, span
from gb.statements.verdict import describe

painting, plots = lazy("gb.pictures.painting"), lazy("gb.pictures.plots")


def _range(values: list[int]) -> str:
    return "" if not values else str(values[0]) if len(values) == 1 else f"{values[0]}-{values[-1]}"


def _percent(text: str) -> str:
    return f"{float(Fraction(text)):.1%}"


def _image(svg: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


def _worth(row: Row) -> str:
    """What the cases of a row covered."""
    words = [f"{row.cases:,} case{'s' * (row.cases != 1)}"]
    if row.families:
        orders = [int(name.partition(":")[0]) for name in (*row.drawn, *row.swept)]
        total = family_count(covered := range(min(orders), max(orders) + 1))
        words += [f"{row.families:,}{f' of {total:,}' if total else ''} families", span(covered)]
    return row.worth or ", ".join(words)


class Summary:
    """The sum of what `Recording.finish` returned for each test."""

    def __init__(self, reports: list[dict[str, Any]], crashed: list[str], interrupted: bool) -> None:
        self.reports, self.crashed, self.interrupted = reports, crashed, interrupted
        self.counterexamples = [each for report in reports for each in report["counterexamples"]]

    @cached_property
    def data(self) -> dict[str, Any]:
        known: dict[str, Row] = defaultdict(Row)
        for report in self.reports:
            for name, row in report["rows"].items():
                known[name].add(row)
        tests = sorted(set(known) - set(statements.__all__))
        total, rows = Row(), []
        for name in (*tests, *(statements.__all__ if len(tests) < len(known) else ())):
            row = known[name]
            figures = {key: value for key, value in row.plain().items() if key not in ("drawn", "swept")}
            derived = {"families": row.families, "worth": _worth(row), "failed": row.status == "failed"}
            rows.append({"id": name, "text": describe(name)} | figures | derived)
            if row.metric_cases:
                total.add(row.plain())
        bite = {key: total.plain()[key] for key in ("metric_cases", "near_worst", "largest_ratio", "orders")}
        generated = sum(report["generated"] for report in self.reports)
        run = {"generated": generated, "interrupted": self.interrupted, "crashed": self.crashed}
        found = [each | {"files": [Path(path).name for path in each["files"]]} for each in self.counterexamples]
        return {"format": "gb-run", "version": 1, **run, "bite": bite, "rows": rows, "counterexamples": found}

    def headline(self) -> str:
        bite, words = self.data["bite"], f"{self.data['generated']:,} generated cases."
        if not bite["metric_cases"]:
            return words
        share, largest = bite["near_worst"] / bite["metric_cases"], Fraction(bite["largest_ratio"])
        words += f" Of {bite['metric_cases']:,} metric cases, {share:.0%} lie within 1% of their vertex's Gap+;"
        return f"{words} largest ratio {float(largest):.4f}; orders {', '.join(map(str, bite['orders']))}."

    def lines(self) -> Iterator[str]:
        """The tests, then the statements that they called."""
        for row in self.data["rows"]:
            if row["cases"]:
                closest = f"; closest approach {_percent(row['closest'][0])}" if row["closest"] else ""
                yield f"{row['status']:<7} {row['id']}: {row['worth']}{closest}"
            if row["advice"]:
                yield f"{'':<7} {row['advice']}"
        if missing := [row["id"] for row in self.data["rows"] if row["status"] == "missing"]:
            yield f"missing: {', '.join(missing)}" if len(missing) <= 6 else f"missing: {len(missing)} statements"
        yield self.headline()

    def save(self, folder: Path) -> Path:
        """Write run.json and run.html. Returns the page's path."""
        write(folder / "run.json", json.dumps(self.data, indent=1) + "\n")
        points = [point for row in self.data["rows"] for point in row["points"]]
        drawn = [[Path(path) for path in each["files"][1:]] for each in self.counterexamples]
        template = jinja2.Template(files(__package__).joinpath("page.html").read_text("utf-8"), autoescape=True)
        page = template.render(
            self.data,
            headline=self.headline(),
            span=_range,
            percent=_percent,
            plot=_image(painting.render(plots.ratios(points))) if points else None,
            pictures=[_image(paths[0].read_bytes()) if paths and paths[0].exists() else None for paths in drawn],
        )
        write(folder / "run.html", page)
        return folder / "run.html"

    def close(self, folder: Path) -> list[str]:
        """Save the run, and return the lines for the terminal. A fault here is only a warning."""
        warnings = [warning for report in self.reports for warning in report["warnings"]]
        warnings += [each["warning"] for each in self.counterexamples if each["warning"]]
        lines: list[str] = []
        try:
            lines += self.lines()
            lines.append(f"page: {relative(self.save(folder))}")
        except Exception as error:
            warnings.append(f"the page was not written: {error}")
        return lines + [f"warning: {warning}" for warning in warnings]
