"""The examples in the docs run, the docs name real things, and the wheel works by itself."""

import doctest
import os
import re
import subprocess
import sys
import tomllib
import zipfile

import pytest
from helpers import GB, ROOT

from gb.statements.verdict import STATEMENTS

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if ">>>" in page.read_text("utf-8")], ids=lambda page: page.name
)
def test_the_examples_of_a_page(page):
    example = doctest.DocTestParser().get_doctest(page.read_text("utf-8").replace("```", ""), {}, page.name, None, 0)
    assert doctest.DocTestRunner().run(example) == (0, len(example.examples))


@pytest.mark.system
def test_the_readmes_commands(run):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)
    lines = re.findall(r"^gb (.*?) *(?:#.*)?$", "".join(blocks), re.M)
    statuses = [run(*line.split()).status for line in lines]
    assert statuses == [0] * len(lines) != []


def test_the_docs_name_real_files_tests_and_all_statements():
    tests = "".join(path.read_text("utf-8") for path in ROOT.glob("tests/**/*.py"))
    for page in PAGES:
        text = page.read_text("utf-8")
        assert [link for link in re.findall(r"\]\((?!http)([^)#]+)", text) if not (page.parent / link).exists()] == []
        assert [name for name in re.findall(r"`(test_\w+)`", text) if f"def {name}(" not in tests] == []
    assert [name for name in STATEMENTS if f"`{name}`" not in (ROOT / "docs/statements.md").read_text("utf-8")] == []


def test_tox_tries_each_lower_bound():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    needed = [*project["dependencies"], *project["optional-dependencies"]["test"]]
    assert [each for each in needed if each.replace(">=", "==") not in (ROOT / "tox.ini").read_text()] == []


@pytest.mark.system
def test_the_wheel_works_outside_the_checkout(tmp_path):
    pytest.importorskip("hatchling", reason="the dev extra is not installed")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    (wheel,) = tmp_path.glob("*.whl")
    assert wheel.stat().st_size < 1 << 20
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
        assert "gb/report/page.html" in archive.namelist()
    away = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}, "text": True}
    found = subprocess.check_output([sys.executable, "-c", "import strategies as s; print(s.__file__)"], **away)
    assert found.startswith(str(tmp_path))
    subprocess.run([*GB, "prove", "--k", "3-7", "--certificates", "c.jsonl.gz"], check=True, **away)
    assert "20152 ancestors are bounded by 4/3" in subprocess.check_output([*GB, "check", "c.jsonl.gz"], **away)
