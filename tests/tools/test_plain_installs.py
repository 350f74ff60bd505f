"""Scripts and commands end cleanly, and leave the process as it was, where only gb's own dependencies exist."""

import os
import subprocess
import sys

import pytest

pytestmark = [pytest.mark.system, pytest.mark.gb_unreported]


@pytest.fixture
def python(tmp_path):
    """Run Python with no program on the path."""

    def python(*arguments, **variables):
        bare = os.environ | {"PATH": "/nonexistent"} | variables
        command = [sys.executable, *arguments]
        return subprocess.run(command, cwd=tmp_path, env=bare, capture_output=True, encoding="latin-1", timeout=200)

    return python


def test_a_proof_with_workers(python):
    done = python("-m", "gb", "prove", "--k", "3-5", "--method", "gb", "--jobs", "2")
    assert (done.returncode, "Traceback" in done.stderr) == (0, False)


@pytest.mark.parametrize(
    "script",
    [
        "assert len(list(gb.tabulate(lambda x: x.n, max_order=5, jobs=2))) == 50",
        "rows = gb.tabulate(lambda x: time.sleep(0 if x.n == 6 else 3600) or 1, max_order=5, jobs=2); next(rows)",
    ],
    ids=["whole", "left early"],
)
def test_a_table_with_workers_ends(python, script):
    done = python("-c", f"import gb, time; {script}")
    assert (done.returncode, done.stderr) == (0, "")


def test_a_worker_that_dies_is_an_error_and_no_hang(python):
    done = python("-c", "import gb, os; list(gb.tabulate(lambda x: os._exit(1), max_order=5, jobs=2))")
    assert (done.returncode, "TerminatedWorkerError" in done.stderr, "pgrep" in done.stderr) == (1, True, False)


@pytest.mark.parametrize("options", ["progress=False", "progress=True", "jobs=2"])
def test_a_table_leaves_the_start_method_open(python, options):
    table = f"list(gb.tabulate(lambda x: x.n, max_order=4, {options}))"
    assert python("-c", f"import gb, multiprocessing as mp; {table}; mp.set_start_method('spawn')").returncode == 0


@pytest.mark.parametrize("arguments", [["instance", "Łódź.txt"], ["instance", "Łódź.txt", "--json"], ["gap", "--help"]])
def test_a_name_outside_the_code_page(python, tmp_path, arguments):
    (tmp_path / "Łódź.txt").write_text("0 1 1\n1 0 1\n1 1 0\n")
    done = python("-m", "gb", *arguments, PYTHONIOENCODING="cp1252")
    assert (done.returncode, done.stderr, bool(done.stdout)) == (0, "", True)


def test_compiling_is_announced_once_and_loading_is_not(python, tmp_path):
    script = "import gb\nwith gb.backend('compiled'): [gb.tsp(gb.Costs(range(m, m + 45))) for m in (0, 10**9)]"
    told = [python("-c", script, NUMBA_CACHE_DIR=str(tmp_path / "cache")).stderr.count("compiling") for _ in range(2)]
    assert told == [1, 0]
