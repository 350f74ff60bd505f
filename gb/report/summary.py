"""A run's figures: as data (version 1), as a page and as a table for the terminal."""

import base64
import json
from collections.abc import Iterator
from dataclasses import asdict
from fractions import Fraction
from importlib.resources import files
from pathlib import Path
from typing import Any

from gb import statements
from gb.files import write
from gb.report.recording import Row
from gb.statements.verdict import describe


def _span(values: list[int]) -> str:
    return "" if not values else str(values[0]) if len(values) == 1 else f"{values[0]}-{values[-1]}"


def _image(svg: bytes) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


class Summary:
    def __init__(self) -> None:
        self.rows: dict[str, Row] = {}
        self.counterexamples: list[dict[str, Any]] = []
        self.crashed: list[str] = []
        self.generated = 0
        self.interrupted = False

    def add(self, data: dict[str, Any]) -> None:
        for name, row in data["rows"].items():
            self.rows.setdefault(name, Row()).add(Row(**row))
        self.generated += data["generated"]
        self.counterexamples += data["counterexamples"]

    def data(self) -> dict[str, Any]:
        total, rows = Row(), []
        for name in (*statements.__all__, *sorted(set(self.rows) - set(statements.__all__))):
            row = self.rows.get(name, Row())
            status = "failed" if row.failed else "passed" if row.cases else "missing"
            rows.append({"id": name, "text": describe(name), "status": status} | asdict(row))
            if row.metric_cases:
                total.add(row)
        bite = {key: getattr(total, key) for key in ("metric_cases", "near_worst", "largest_ratio", "orders")}
        run = {"generated": self.generated, "interrupted": self.interrupted, "crashed": self.crashed}
        found = [each | {"files": [Path(path).name for path in each["files"]]} for each in self.counterexamples]
        return {"format": "gb-run", "version": 1, **run, "bite": bite, "rows": rows, "counterexamples": found}

    def headline(self) -> str:
        bite, words = self.data()["bite"], f"{self.generated:,} generated cases."
        if not bite["metric_cases"]:
            return words
        share, largest = bite["near_worst"] / bite["metric_cases"], Fraction(bite["largest_ratio"])
        words += f" Of {bite['metric_cases']:,} metric cases, {share:.0%} lie within 1% of their vertex's Gap+;"
        return f"{words} largest ratio {float(largest):.4f}; orders {', '.join(map(str, bite['orders']))}."

    def table(self) -> Iterator[str]:
        """Statements and failures. The page has the other tests too."""
        rows = self.data()["rows"]
        ran = [row for row in rows if row["status"] == "failed" or (row["cases"] and row["text"])]
        yield f"{'':<26}{'cases':>7}{'orders':>8}{'nodes':>10}{'closest':>9}{'time':>7}"
        for row in ran or [row for row in rows if row["cases"]][:20]:
            closest = f"{float(Fraction(row['closest'][0])):.1%}" if row["closest"] else ""
            figures = f"{row['cases']:>7}{_span(row['orders']):>8}{_span(row['sizes']):>10}{closest:>9}"
            yield f"{row['id'].split('::', 1)[-1][:25]:<26}{figures}{row['seconds']:>6.1f}s  {row['status']}"
        if missing := [row["id"] for row in rows if row["status"] == "missing"]:
            yield f"missing: {', '.join(missing)}" if len(missing) <= 6 else f"missing: {len(missing)} statements"
        yield self.headline()

    def save(self, folder: Path) -> Path:
        """Write run.json and run.html. Returns the page's path."""
        import jinja2

        from gb.pictures import (
            drawing,  # loads matplotlib
            plots,  # loads matplotlib
        )

        data = self.data()
        write(folder / "run.json", json.dumps(data, indent=1) + "\n")
        points = [point for row in data["rows"] for point in row["points"]]
        drawn = [[Path(path) for path in each["files"][1:]] for each in self.counterexamples]
        template = jinja2.Template(files(__package__).joinpath("page.html").read_text("utf-8"), autoescape=True)
        page = template.render(
            data,
            headline=self.headline(),
            span=_span,
            percent=lambda text: f"{float(Fraction(text)):.2%}",
            plot=_image(drawing.render(plots.ratios(points))) if points else None,
            pictures=[_image(paths[0].read_bytes()) if paths and paths[0].exists() else None for paths in drawn],
        )
        write(folder / "run.html", page)
        return folder / "run.html"
