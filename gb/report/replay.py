"""`gb replay`: try saved cases of any kind again. pytest does that in a process of its own, which a case may end."""

import json
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from gb import kernels
from gb.errors import InputError
from gb.report.codec import is_whole
from gb.report.saved import Counterexample, read
from gb.statements.verdict import STATEMENTS

ENDINGS = {  # a case with several outcomes has the first of these
    "failed": "It still fails.",
    "crashed": "It still ends the process.",
    "error": "It ends in an error, which refutes nothing.",
    "passed": "It passes when run alone.",
}


class Outcome(NamedTuple):
    status: str  # one of the ENDINGS, or "skipped" or "damaged"
    text: str


def _project(case: Counterexample, path: Path) -> Path | None:
    """The folder that holds the case's test: this one, or one above the file. Never anything outside it."""
    module = PurePosixPath(case.test.partition("::")[0])
    if module.is_absolute() or ".." in module.parts or "\\" in str(module) or module.suffix != ".py":
        return None
    return next((root for root in (Path.cwd(), *path.resolve().parents) if os.path.isfile(root / module)), None)


def _pytest(cases: dict[str, Counterexample], root: Path, timeout: float) -> tuple[list[list[str]], str]:
    """What the plugin has noted, and pytest's output if it did not get through."""
    if not find_spec("pytest"):
        raise InputError("replaying a test needs pytest: install this package with its `test` extra")
    # Only pytest's own collection decides what is a test: a file's text names one, and runs nothing.
    folders = sorted({str((root / case.test.partition("::")[0]).parent) for case in cases.values()})
    options = ["-q", "--tb=short", "--runxfail", "--maxfail=0", "--continue-on-collection-errors", f"--rootdir={root}"]
    if timeout and find_spec("pytest_timeout"):
        options.append(f"--timeout={timeout}")
    with tempfile.TemporaryDirectory() as scratch:
        listing, outcomes = Path(scratch, "cases.json"), Path(scratch, "cases.outcomes")
        listing.write_text(json.dumps(list(cases)))
        outcomes.touch()
        command = [sys.executable, "-m", "pytest", *options, f"--gb-replay={listing}", *folders]
        done = subprocess.run(command, cwd=root, capture_output=True, text=True, errors="replace", check=False)
        noted = list(map(json.loads, outcomes.read_text().splitlines()))
    is_through = done.returncode in (0, 5) or (done.returncode == 1 and "ERROR collecting" not in done.stdout and noted)
    return noted, "" if is_through else (done.stdout + done.stderr).strip()[-1000:]


def _run_tests(cases: dict[str, Counterexample], root: Path, timeout: float) -> dict[str, Outcome]:
    """A case whose test is gone gets no outcome. After a case has ended the process, a new one tries the others."""
    noted, trouble = _pytest(cases, root, timeout)
    has_died = bool(noted) and noted[-1][1] != "ended"
    if has_died:
        noted.append([noted[-1][0], "crashed", ""])
    found: dict[str, Outcome] = {}
    for wanted in (*ENDINGS, "skipped"):
        found = {path: Outcome(status, text) for path, status, text in noted if status == wanted} | found
    if not (others := {path: case for path, case in cases.items() if path not in found}):
        return found
    if has_died:
        return found | _run_tests(others, root, timeout)
    return found | {path: Outcome("skipped", f"pytest could not run it:\n{trouble}") for path in others if trouble}


def _run_statement(case: Counterexample, root: Path | None) -> Outcome:
    if not is_whole([case.inputs, case.arguments]) and not root:
        return Outcome("skipped", "one of its inputs is of a type that cannot be saved")
    if case.statement not in STATEMENTS:
        hint = "it may have been renamed or have other parameters now, so pytest could not run it"
        return Outcome(
            "skipped", f"its test {case.test!r:.200} is not here: {hint if root else 'run this in the project'}"
        )
    try:
        with kernels.using(case.backend or None):
            verdict = STATEMENTS[case.statement](*case.arguments)
    except (InputError, TypeError, AttributeError, LookupError) as error:
        return Outcome("skipped", f"the saved arguments do not fit {case.statement}: {error}")
    alone = f"{case.test:.200} was not run, only the statement that failed in it.\n" if case.test else ""
    return Outcome("passed" if verdict else "failed", f"{alone}{verdict!r}")


def replay(paths: list[Path]) -> Iterator[tuple[Path, Outcome]]:
    """Each case's outcome. Without the saved test, it runs the statement that failed in it."""
    groups: dict[tuple[Path | None, float], dict[Path, Counterexample]] = defaultdict(dict)
    for path in paths:
        try:
            case = read(path)
        except (InputError, OSError) as error:
            yield path, Outcome("damaged", f"{path}: {error.strerror}" if isinstance(error, OSError) else str(error))
            continue
        if case.backend not in ("", "scip") and kernels.obstacle():
            yield path, Outcome("skipped", f"it failed under the back end {case.backend!r}, but {kernels.obstacle()}")
            continue
        needs_its_test = any(case.given) or not case.statement
        groups[_project(case, path) if needs_its_test else None, case.timeout][path] = case
    for (root, timeout), cases in groups.items():
        listed = {str(path.resolve()): case for path, case in cases.items()}
        found = _run_tests(listed, root, timeout) if root else {}
        for path, case in cases.items():
            yield path, found.get(str(path.resolve())) or _run_statement(case, root)
