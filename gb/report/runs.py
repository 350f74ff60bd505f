"""One run: it adds up what its items report, and keeps its environment's file and the pages up to date."""

import json
import platform
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import IO, Any

import gb
from gb import kernels
from gb.files import has_locks, is_foreign, locked, relative, write
from gb.report import environments, pages, summary, words
from gb.report.codec import without_paths
from gb.report.matrix import Comparison
from gb.report.messages import Finding, News
from gb.report.row import BAD, Row, merge

# By these, gb knows its own files. It replaces no others.
MARKS = {
    "run.json": '"format": "gb-run"',
    "run.html": "<title>gb test run</title>",
    "matrix.html": "<title>gb test matrix</title>",
}


def _now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC")


def _about(env: str) -> dict[str, str]:
    from pyscipopt import Model

    scip = Model()
    about = {"env": without_paths(env), "python": platform.python_version(), "gb": gb.__version__}
    about["hypothesis"] = version("hypothesis")
    about["scip"] = f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"
    return about | {"backend": kernels.option or "default", "started": _now()}


def superfluous(findings: list[Finding]) -> Iterator[tuple[Finding, Finding]]:
    """Of one test's failures, each that another item's failure makes needless, with that other.

    An earlier run's case that still fails comes before any that is no smaller. Of a sweep's pieces the earliest counts,
    and of seeds the smallest. An error never makes a refutation needless.
    """
    earlier = [each for each in findings if each["is_earlier"] and each["kind"] == "refuted"]
    fresh = [each for each in findings if not each["is_earlier"]]
    kept: list[Finding] = []
    for finding in sorted(fresh, key=lambda each: (each["place"], each["size"])):
        of_other_items = [other for other in kept if other["item"] != finding["item"]]
        better = [other for other in of_other_items if other["kind"] in ("refuted", finding["kind"])]
        if finding["kind"] == "refuted" and finding["is_new"]:
            better += [other for other in earlier if other["size"] <= finding["size"]]
        if better:
            yield finding, better[0]
        else:
            kept.append(finding)


def _shareable(findings: list[Finding]) -> Iterator[dict[str, Any]]:
    """Each finding once, with no path of this machine."""
    for each in {(each["test"], each["file"]): each for each in findings}.values():
        lines = list(map(without_paths, each["lines"]))
        yield {"file": each["file"], "test": each["test"], "kind": each["kind"], "lines": lines}


class SuiteRun:
    def __init__(self, folder: Path, env: str) -> None:
        self.folder = folder
        self.about = _about(env)
        self.path = environments.path_of(folder, env)
        self.journal: IO[str] | None = None
        self.tests: dict[str, Row] = defaultdict(Row)
        self.first: dict[str, int] = {}  # the tests marked gb_first, with their lines
        self.called: dict[tuple[str, str, str], Row] = defaultdict(Row)  # by statement, way and test
        self.findings: list[Finding] = []
        self.warnings: set[str] = set()
        self.has_ended = self.is_interrupted = False
        with self._writing():
            write(self.path, environments.written([environments.FORMAT | self.about]))
            self.journal = self.path.open("a", buffering=1)
            for name in ("run.json", "run.html"):
                old, previous = folder / name, folder / f"previous-{name}"
                if old.exists() and not is_foreign(old, MARKS[name]) and not is_foreign(previous, MARKS[name]):
                    old.replace(previous)
            self._write_matrix()

    @contextmanager
    def _writing(self) -> Iterator[None]:
        """Other environments may write the same pages just now. A fault here is only a warning."""
        lock: Any = nullcontext()
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            if has_locks(self.path.parent):
                lock = locked(self.path.with_name(".pages.lock"), 60)
        except OSError:
            pass  # the first write will say why
        try:
            with lock:
                yield
        except Exception as error:
            self.warnings.add(f"the page was not written: {error}")

    def _put(self, name: str, text: str) -> None:
        if is_foreign(self.folder / name, MARKS[name]):
            self.warnings.add(
                f"{relative(self.folder / name)} is not gb's, so it stays: --gb-reports=DIR chooses a folder"
            )
        else:
            write(self.folder / name, text)

    def _write_matrix(self) -> None:
        found, faults = environments.read([self.folder])
        self.warnings.update(faults)
        self._put("matrix.html", pages.matrix_page(Comparison(found), list(map(without_paths, faults))))

    def standing(self, test: str) -> Row:
        """A test's row as it stands. It has passed only when all its items have, and nothing casts doubt on that."""
        row = self.tests[test]
        if row.status in BAD:
            return row
        if row.done < row.items:
            return replace(row, status="interrupted" if self.has_ended else "unfinished")
        if row.status == "passed" and (doubt := words.doubt(row)):
            self.warnings.add(f"{test}: {doubt}")
            return replace(row, status="unchecked")
        return replace(row, status=row.status or "skipped")

    def _line(self, test: str) -> dict[str, Any]:
        row = self.standing(test)
        line = {"id": test, "status": row.status, "cases": row.cases, "worth": without_paths(words.of_test(row))}
        return line | {
            "backend": " and ".join(sorted(row.backends)),
            "seconds": round(row.seconds, 3),
            "first": test in self.first,
        }

    def add(self, news: News) -> None:
        test = news["test"]
        findings = news.get("findings", [])
        is_known = test in self.tests
        self.tests[test] = row = merge(self.tests[test], Row.of(news["row"]))
        if (line := news.get("first")) is not None:
            self.first[test] = line
        for name, plain in news.get("statements", {}).items():
            key = name, news["way"], test
            self.called[key] = merge(self.called[key], Row.of(plain))
        self.findings += findings
        self.warnings.update(news.get("warnings", ()))
        has_changed = not is_known or row.done >= row.items or news["row"].get("status")
        if self.journal and has_changed:
            try:
                self.journal.write(environments.written([self._line(test), *_shareable(findings)]))
            except OSError:  # the disk is full, which the end of the run will say
                self.journal = None

    def data(self) -> dict[str, Any]:
        rows = summary.rows({test: self.standing(test) for test in self.tests}, self.first, self.called)
        for row in rows:
            row["worth"] = without_paths(row["worth"])
        data: dict[str, Any] = {"format": "gb-run", "version": 1, **self.about}
        data |= {"interrupted": self.is_interrupted, "unfinished": not self.has_ended}
        data["generated"] = sum(row.cases for row in self.tests.values())
        data["crashed"] = [test for test, row in self.tests.items() if row.status == "crashed"]
        data["warnings"] = sorted(map(without_paths, self.warnings))
        data["counterexamples"] = list(_shareable(self.findings))
        for case in data["counterexamples"]:
            case["files"] = list(filter(None, [case.pop("file")]))
        return data | {"rows": rows}

    def write_pages(self) -> list[dict[str, Any]]:
        """Returns the rows of run.json."""
        data = self.data()
        with self._writing():
            self._put("run.json", json.dumps(data, indent=1) + "\n")
            self._write_matrix()
            self._put("run.html", pages.run_page(data, self.folder))
        return list(data["rows"])

    def end(self, is_interrupted: bool) -> None:
        """Replace the environment's file by one that has each test once."""
        self.has_ended, self.is_interrupted = True, is_interrupted
        records = [environments.FORMAT | self.about, *map(self._line, self.tests), *_shareable(self.findings)]
        with self._writing():
            if self.journal:
                self.journal.close()
            write(self.path, environments.written([*records, {"ended": _now(), "interrupted": is_interrupted}]))
