"""The examples in the docs run, the docs name real things, and the wheel works by itself."""

import doctest
import os
import re
import runpy
import shutil
import subprocess
import sys
import tomllib

import pytest
from helpers import HEAD, ROOT, SAMPLES

import gb
import strategies
from gb import read_counterexample as load

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", ROOT / "benchmarks/README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "\n>>>" in page.read_text("utf-8")], ids=lambda page: page.name
)
def test_the_examples_of_a_page(page, tmp_path, monkeypatch):
    if "import pandas" in page.read_text("utf-8"):
        pytest.importorskip("pandas", reason="the dev extra is not installed")
    monkeypatch.chdir(tmp_path)
    shutil.copytree(SAMPLES / "tutorial", "reports/counterexamples")  # what the tutorial's test saves
    example = doctest.DocTestParser().get_doctest(page.read_text("utf-8").replace("```", ""), {}, page.name, None, 0)
    assert doctest.DocTestRunner().run(example) == (0, len(example.examples))


@pytest.mark.system
def test_the_readmes_commands(run):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)
    lines = re.findall(r"^gb (.*?) *(?:#.*)?$", "".join(blocks), re.M)
    statuses = [run(*line.split()).status for line in lines]
    assert statuses == [0] * len(lines) != []


def test_the_docs_name_real_files_and_tests():
    tests = "".join(path.read_text("utf-8") for path in ROOT.glob("tests/**/*.py"))
    for page in PAGES:
        text = page.read_text("utf-8")
        assert [link for link in re.findall(r"\]\((?!http)([^)#]+)", text) if not (page.parent / link).exists()] == []
        assert [name for name in re.findall(r"`(test_\w+)`", text) if f"def {name}(" not in tests] == []


def test_the_reference_has_one_line_for_each_public_name():
    listed = re.findall(r"^- `(?:catalogue\.)?(\w+)`", (ROOT / "docs/api.md").read_text("utf-8"), re.M)
    public = [name for module in (gb, gb.catalogue, strategies) for name in module.__all__]
    assert sorted([*listed, "catalogue", "statements"]) == sorted(public)


def test_tox_tries_each_lower_bound():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    needed = [*project["dependencies"], *project["optional-dependencies"]["test"]]
    assert [
        each for each in needed if ">=" in each and each.replace(">=", "==") not in (ROOT / "tox.ini").read_text()
    ] == []


SOLVER = """
from itertools import permutations
n = int(input())
c = [list(map(float, input().split())) for _ in range(n)]
print(min(sum(c[tour[i - 1]][tour[i]] for i in range(n)) for tour in permutations(range(n)) if tour[0] == 0))
"""
SWEEPS = """
@pytest.mark.parametrize("strict", [False, True])
@sweep(max_order=6, max_moves=2, edge=lambda x: x.one_edges)
def test_moves(x, edge, strict):
    before, after = gb.gap_plus(x), gb.gap_plus(gb.bb_move(x, edge))
    assert before < after if strict else before <= after

@pytest.mark.parametrize("bound", [Fraction(6, 5), Fraction(7, 6)])
@sweep(max_order=7)
def test_two(x, bound):
    assert gb.supremum(x, of=gb.cheapest_two_edge_connected) <= bound
"""


@pytest.mark.system
def test_the_tutorial_runs_against_the_installed_wheel(tmp_path):
    pytest.importorskip("hatchling", reason="the dev extra is not installed")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    (wheel,) = tmp_path.glob("*.whl")
    assert wheel.stat().st_size < 1 << 20
    site, work = tmp_path / "site", tmp_path / "work"
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", "--no-index", "--no-deps", "-t", site, wheel], check=True
    )
    work.mkdir()

    def python(*arguments):
        away = os.environ | {"PYTHONPATH": str(site)}
        return subprocess.run([sys.executable, *arguments], cwd=work, env=away, capture_output=True, text=True)

    assert python("-c", "import gb, strategies as s; print(gb.__file__, s.__file__)").stdout.count(str(site)) == 2
    shipped = (site / "strategies/test_three_properties.py").read_bytes()
    assert shipped == (ROOT / "tests/test_three_properties.py").read_bytes()
    out = python("-m", "pytest", "-n", "2", "--pyargs", "strategies").stdout
    assert ("3 passed" in out, out.count(": 200 cases"), "missing" in out) == (True, 3, False)
    text = (ROOT / "docs/tutorial.md").read_text("utf-8")
    (work / "tutorial.txt").write_text(text.replace("```", ""), "utf-8")
    claim, mended = re.findall(r"```python\n(# test_mine.py.*?)```", text, re.S)
    failure, guard = re.findall(r"```text\n(.*?)```", text, re.S)
    test, draw = (line.split() for line in re.findall(r"```sh\n(.*)", text))
    (work / "test_mine.py").write_text(claim, "utf-8")
    assert failure in python("-m", *test).stdout
    (saved,) = work.glob("reports/counterexamples/*.json")
    done = python("-X", "utf8", "-m", "doctest", "tutorial.txt")
    assert (done.returncode, done.stdout, (work / "bad.pdf").exists()) == (0, "", True)
    assert (python("-m", "gb", "replay", saved).returncode, python("-m", *draw).returncode) == (1, 0)
    (work / "test_mine.py").write_text(mended, "utf-8")
    out = python("-m", "pytest", "-v", "test_mine.py").stdout
    assert [line for line in guard.splitlines() if line not in out] == []
    assert (work / "reports/run.html").exists()
    (work / "test_sweeps.py").write_text(HEAD + SWEEPS)
    out = python("-m", "pytest", "-n", "auto", "test_sweeps.py").stdout
    assert ("2 failed, 2 passed" in out, "13,860" in out, "20,152" in out) == (True, True, True)
    cases = {path.name.partition("-")[0]: path for path in work.glob("reports/*/*.json")}
    moved, priced = load(cases["test_moves"]), load(cases["test_two"])
    assert gb.gap_plus(moved.inputs["x"]) == gb.gap_plus(gb.bb_move(moved.inputs["x"], moved.inputs["edge"]))
    assert (priced.inputs["x"].order, priced.left) == (6, "13/11")
    x = priced.inputs["x"]
    member, worst = gb.spread(x, priced.values["worst costs"], dict.fromkeys(x.one_edges, 1))
    assert 11 * gb.cheapest_two_edge_connected(worst).cost == 13 * worst.dot(member)
    assert "cost" in cases["test_two"].with_suffix(".svg").read_text()
    assert python("-m", "gb", "prove", "--k", "3-5", "--method", "gb").returncode == 0


@pytest.mark.system
def test_a_new_file_among_the_tests_just_runs(tmp_path):
    (tests := tmp_path / "tests").mkdir()
    shutil.copytree(ROOT / "benchmarks", tmp_path / "benchmarks")
    for name in ("pyproject.toml", "tests/conftest.py", "tests/helpers.py"):
        shutil.copy(ROOT / name, tmp_path / name)
    (tests / "mine").mkdir()
    for path in (tests / "test_new.py", tests / "mine/test_deeper.py", tmp_path / "test_beside.py"):
        path.write_text("import gb\ndef test_it(): assert gb.three_path().order == 3")
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "tests", "test_beside.py"], cwd=tmp_path, capture_output=True
    )
    assert (done.returncode, b"3 passed" in done.stdout) == (0, True)


@pytest.mark.system
@pytest.mark.skipif(os.name == "nt", reason="the program is a script with a #! line")
def test_the_files_on_the_pages_of_own_code_and_moves(project, pytester):
    for page in ("your-code.md", "moves.md"):
        for text, name in re.findall(r"```python\n(# (\S+).*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S):
            (pytester.path / name).write_text(text, "utf-8")
    (solver := pytester.path / "solver").write_text(f"#!{sys.executable} -S\n{SOLVER}")
    solver.chmod(0o755)
    result = project("")
    result.assert_outcomes(passed=6, failed=1)
    shown = re.search(r"```text\n(.*?)```", (ROOT / "docs/moves.md").read_text("utf-8"), re.S)[1]
    assert shown in result.stdout.str()


CONJECTURES = re.findall(r"```python\n(.*?)```", (ROOT / "docs/recipes.md").read_text("utf-8"), re.S)


@pytest.mark.parametrize(
    "entry",
    [pytest.param(text, marks=[pytest.mark.system] * ("graph6" in text)) for text in CONJECTURES[1:]],
    ids=lambda text: re.search(r"def test_(\w+)", text)[1],
)
def test_each_entry_on_the_page_of_conjectures(entry, tmp_path, geng):
    (tmp_path / "entry.py").write_text(f"{CONJECTURES[0]}\n{entry}", "utf-8")
    (test,) = (value for name, value in runpy.run_path(tmp_path / "entry.py").items() if name.startswith("test_"))
    test()
    assert len(entry.splitlines()) <= 12
