"""Rerun a saved counterexample from its inputs."""

import os
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path, PurePosixPath

from gb.errors import InputError
from gb.report.counterexample import Counterexample, load
from gb.statements.verdict import STATEMENTS


def _project(case: Counterexample, path: Path) -> Path | None:
    """The folder that holds the case's test: this one, or one above the file. Never anything outside it."""
    module = PurePosixPath(case.test.partition("::")[0])
    if module.is_absolute() or ".." in module.parts or "\\" in str(module) or module.suffix != ".py":
        return None
    return next((root for root in (Path.cwd(), *path.resolve().parents) if os.path.isfile(root / module)), None)


def _run_test(case: Counterexample, path: Path, root: Path) -> tuple[bool, str]:
    if not find_spec("pytest"):
        raise InputError("replaying a test needs pytest: install this package with its `test` extra")
    with tempfile.TemporaryDirectory() as scratch:
        outcome = Path(scratch) / "outcome"
        options = ["-q", "--tb=short", "--no-header", f"--rootdir={root}", f"--gb-replay={path.resolve()}"]
        # Only pytest's own collection decides what is a test: the file's text names one, and runs nothing.
        command = [
            sys.executable,
            "-m",
            "pytest",
            *options,
            f"--gb-outcome={outcome}",
            str((root / case.test.partition("::")[0]).parent),
        ]
        done = subprocess.run(command, cwd=root, capture_output=True, text=True, errors="replace", check=False)
        result = outcome.read_text() if outcome.exists() else ""
    if result not in ("passed", "failed"):
        cause = result or f"pytest could not run {case.test}:\n{(done.stdout + done.stderr).strip()[-1000:]}"
        raise InputError(f"{path}: {cause}")
    return result == "passed", done.stdout.strip()


def replay(path: Path) -> tuple[bool, str]:
    """Whether the case holds now, and a report. It runs the saved test if that is at hand, else the statement."""
    case = load(path)
    if (case.inputs or case.draws) and (root := _project(case, path)):
        return _run_test(case, path, root)
    if case.statement not in STATEMENTS:
        raise InputError(f"{path}: its test {case.test!r:.200} is not here: run this in the project's folder")
    try:
        verdict = STATEMENTS[case.statement](*case.arguments)
    except (InputError, TypeError, AttributeError, LookupError) as error:
        raise InputError(f"{path}: the saved arguments do not fit {case.statement}: {error}") from None
    return verdict.holds, repr(verdict)
