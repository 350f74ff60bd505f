"""The table of tests by environments: as text, as Markdown and as records."""

import html
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from gb.formats.text import printable
from gb.report.environments import Environment, is_bad, totals
from gb.report.row import STATUSES

SCREEN = 24  # lines
WIDTH = 120
MAX_CASES = 3  # that a screen lists
ABSENT = "-"


class ComparedTest(NamedTuple):
    """One test, with its row in each environment that has one."""

    test: str
    rows: list[dict[str, Any] | None]
    statuses: list[str]
    differs: bool  # between the environments that ran it


def _as_markdown(text: str) -> str:
    """No name becomes markup. An underscore inside a word is none."""
    plain = html.escape(printable(text), quote=False)
    return re.sub(r"[\\`*\[\]|~$!#]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", plain)


class Comparison:
    def __init__(self, environments: list[Environment]) -> None:
        self.environments = environments
        self.statuses = [row["status"] for each in environments for row in each.rows.values()]
        self.is_bad = is_bad(self.statuses)
        self.totals = totals(self.statuses)

    @cached_property
    def lines(self) -> list[ComparedTest]:
        """Failures come first, then the tests on which the environments differ, and then those marked `gb_first`."""
        found = []
        for test in sorted({test for each in self.environments for test in each.rows}):
            rows = [each.rows.get(test) for each in self.environments]
            statuses = [row["status"] if row else ABSENT for row in rows]
            found.append(ComparedTest(test, rows, statuses, len(set(statuses) - {ABSENT}) > 1))

        def rank(line: ComparedTest) -> tuple[int, bool, bool, bool]:
            worst = max(map(STATUSES.index, set(line.statuses) - {ABSENT}))
            is_main = any(row.get("first") is True for row in line.rows if row)
            return worst if is_bad(line.statuses) else 0, line.differs, is_main, worst > STATUSES.index("passed")

        return sorted(found, key=rank, reverse=True)

    @cached_property
    def cases(self) -> list[dict[str, Any]]:
        """Each saved failure once, with the environments that had it and the places where its file may lie."""
        found: dict[tuple[str, str], dict[str, Any]] = {}
        for each in self.environments:
            for case in each.cases:
                name = Path(case["file"]).name  # it cannot lead out of the folder
                known = found.setdefault((case["test"], name), case | {"file": name, "envs": [], "paths": []})
                known["envs"].append(each.name)
                known["paths"].append(each.folder / "counterexamples" / name)
        return sorted(found.values(), key=lambda case: (case["kind"] != "refuted", case["test"]))

    def records(self) -> Iterator[dict[str, Any]]:
        for line in self.lines:
            for each, row in zip(self.environments, line.rows, strict=True):
                if row:
                    cell = {"id": line.test, "env": each.name, "status": row["status"], "cases": row["cases"]}
                    yield cell | {"python": each.about["python"]}

    def _table(self, shown: list[ComparedTest], names: list[str]) -> Iterator[str]:
        """The ends of the ids tell most, so a long one loses its start."""
        cells = [names, *(line.statuses for line in shown)]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        room = max(WIDTH - sum(widths) - 2 * len(widths) - 2, 30)
        tests = [line.test if len(line.test) <= room else "..." + line.test[3 - room :] for line in shown]
        labels = [
            "  test",
            *(f"{'*' if line.differs else ' '} {test}" for line, test in zip(shown, tests, strict=True)),
        ]
        for label, row in zip(labels, cells, strict=True):
            yield "  ".join([label.ljust(max(map(len, labels))), *map(str.ljust, row, widths)]).rstrip()

    def text(self, is_whole: bool) -> Iterator[str]:
        """Unless the whole is asked for, it fits a screen. Environments with long names get numbers."""
        names = [each.name for each in self.environments]
        heads = names if len("  ".join(names)) <= WIDTH - 40 else [f"({i})" for i in range(1, len(names) + 1)]
        cases = self.cases if is_whole else self.cases[:MAX_CASES]
        room = max(SCREEN - len(names) - len(cases) - 5, 3)
        shown = self.lines if is_whole else self.lines[:room]
        yield self.totals
        for head, each in zip(heads, self.environments, strict=True):
            name = head if head == each.name else f"{head} {each.name}"
            yield f"{name}: {each.versions}, {each.about['started']}"
        yield ""
        yield from self._table(shown, heads)
        for case in cases:
            yield f"{case['kind']} in {', '.join(case['envs'])}: {case['paths'][0]}"
        notes = ["* marks a test on which the environments differ."] if any(line.differs for line in shown) else []
        if len(shown) < len(self.lines) or len(cases) < len(self.cases):
            notes.append(f"--all lists all {len(self.lines):,} tests and {len(self.cases):,} saved failures.")
        if notes:
            yield " ".join(notes)

    def markdown(self) -> Iterator[str]:
        names = [_as_markdown(each.name) for each in self.environments]
        yield f"## gb: {self.totals}\n"
        for name, each in zip(names, self.environments, strict=True):
            yield f"- **{name}**: " + _as_markdown(f"{each.totals}; {each.versions}, {each.about['started']}")
        yield f"\n| test | {' | '.join(names)} |"
        yield "| --- " * (len(names) + 1) + "|"
        for line in self.lines:
            cells = [f"**{status}**" if is_bad([status]) else status for status in line.statuses]
            yield f"| {_as_markdown(line.test)}{' **(differs)**' if line.differs else ''} | {' | '.join(cells)} |"
        if self.cases:
            yield "\n### Saved failures\n"
        for case in self.cases:
            yield "- " + _as_markdown(f"{case['test']}: {case['kind']} in {', '.join(case['envs'])}: {case['file']}")
