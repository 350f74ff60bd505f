"""What the pytest plugin costs and gains: saved cases, a search by the clock, and the table of a large matrix.

python benchmarks/plugin.py [saved] [workers] [memory] [report]

Run it on an idle machine with two cores or more. `workers` and `memory` take a few minutes.
"""

import json
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from itertools import islice
from pathlib import Path

import gb
from gb.report import environments
from gb.report.saved import Counterexample, Store

THREE = Path(__file__).parent.parent / "tests/test_three_properties.py"
GUARDED = """
from hypothesis import given
from strategies import ancestors, sweep

{decorator}
def test_claim(x):
    assert x.n > 5
"""
MEASURED = """
import psutil, pytest
from gb import observers

@pytest.fixture(autouse=True, scope="session")
def memory():
    cases = []

    def note(verdict, arguments):
        cases.append(None)
        if len(cases) % 1000 == 0:
            with open("memory.txt", "a") as file:
                print(len(cases), psutil.Process().memory_info().rss >> 20, file=file)
        if len(cases) == 10000:
            pytest.exit("enough")

    observers.verdicts.append(note)
"""


def processor_seconds(folder: Path, *arguments: str) -> float:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run([sys.executable, "-m", *arguments], cwd=folder, capture_output=True, check=False)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def last_run(folder: Path) -> dict:
    return json.loads((folder / "reports/run.json").read_text())


def saved(folder: Path) -> None:
    """The bodies take no time, so all of the difference is the plugin's and pytest's."""
    for decorator in ("@given(ancestors())", "@sweep()"):
        (folder / "test_mine.py").write_text(GUARDED.format(decorator=decorator))
        shutil.rmtree(folder / "reports", ignore_errors=True)
        without = min(processor_seconds(folder, "pytest") for _ in range(3))
        for x in islice(gb.catalogue.each(6), 200):
            case = Counterexample("test_mine.py::test_claim", {"x": x}, backend="scip")
            Store(folder / "reports/counterexamples").add(case)
        with_them = min(processor_seconds(folder, "pytest") for _ in range(3))
        assert "200 saved cases passed" in last_run(folder)["rows"][0]["worth"]
        print(f"200 saved cases of {decorator}: {with_them - without:.2f} s more than the run's {without:.2f} s")


def workers(folder: Path) -> None:
    shutil.copy(THREE, folder)
    rates = []
    for count in ("1", "2"):
        began = time.monotonic()
        processor_seconds(folder, "pytest", "-n", count, "--gb-minutes=1", THREE.name)
        seconds = time.monotonic() - began
        rates.append(last_run(folder)["generated"] / seconds)
        print(f"-n {count}: {rates[-1]:.0f} cases a second, in {seconds:.0f} s")
    print(f"two workers try {rates[1] / rates[0]:.2f} times as many")


def memory(folder: Path) -> None:
    shutil.copy(THREE, folder)
    (folder / "conftest.py").write_text(MEASURED)
    processor_seconds(folder, "pytest", "--gb-minutes=60", "-k", "never_lowers", THREE.name)
    for line in (folder / "memory.txt").read_text().splitlines():
        print("after {} cases: {} MiB".format(*line.split()))


def report(folder: Path) -> None:
    about = environments.FORMAT | dict.fromkeys(environments.ABOUT, "any")
    row = {"status": "passed", "cases": 100, "worth": "100 cases, 85 of 20,152 families, orders 3 to 7"}
    rows = [row | {"id": f"tests/test_many.py::test_{i}"} for i in range(2000)]
    (folder / "reports/environments").mkdir(parents=True)
    for env in "abcdefgh":
        lines = [about | {"env": env}, *rows, {"ended": "any", "interrupted": False}]
        environments.path_of(folder / "reports", env).write_text(environments.written(lines))
    start = processor_seconds(folder, "gb", "--version")
    for options in ([], ["--json"], ["--markdown"], ["-o", "page.html"]):
        seconds = processor_seconds(folder, "gb", "report", *options)
        print(f"gb report {' '.join(options)}: {seconds:.2f} s, which is {seconds / start:.1f} times gb --version")


if __name__ == "__main__":
    for name in sys.argv[1:] or ["saved", "workers", "memory", "report"]:
        with tempfile.TemporaryDirectory() as scratch:
            {"saved": saved, "workers": workers, "memory": memory, "report": report}[name](Path(scratch))
