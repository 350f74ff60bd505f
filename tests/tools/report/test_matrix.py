"""Each environment keeps its rows, and `gb report` and the pages show them."""

import json
import os
import shutil
import signal
import subprocess
import sys
from html.parser import HTMLParser

import pytest
from helpers import HEAD, SAMPLES, started, wait_for

import gb

pytestmark = pytest.mark.gb_unreported
SAMPLE = (SAMPLES / "environment-v1.jsonl").read_text()
NAMED = """
@pytest.mark.parametrize("name", ["<marquee>|name"])
@given(x=ancestors(max_order=4))
def test_named(name, x):
    assert x.order < 4 or "FINE" in os.environ

@settings(max_examples=20)
@given(ancestors(max_order=4).flatmap(lambda x: st.tuples(st.just(x), hard_metrics(x))))
def test_ratios(case):
    assert gb.statements.metric_bound(*case)
"""


def environment(folder, name, statuses, *others, ended=True):
    """Write an environment's file as docs/stored-files.md gives it."""
    lines = [json.loads(SAMPLE.splitlines()[0]) | {"env": name}]
    lines += [{"id": test, "status": status, "cases": 5, "worth": ""} for test, status in statuses.items()]
    lines += [*others, *[{"ended": "later", "interrupted": False}] * ended]
    (folder / "environments").mkdir(parents=True, exist_ok=True)
    (path := folder / "environments" / f"{name}.jsonl").write_text("".join(json.dumps(line) + "\n" for line in lines))
    return path


def cells(result):
    return {(cell["id"].rpartition("::")[2], cell["env"]): cell["status"] for cell in result.records}


def test_a_file_of_version_1_opens(run, tmp_path):
    (tmp_path / "reports/environments").mkdir(parents=True)
    (tmp_path / "reports/environments/any.jsonl").write_text(SAMPLE)
    result = run("report", "--json")
    assert (result.status, cells(result)) == (1, {("test_false", "py311"): "failed", ("test_true", "py311"): "passed"})
    assert {key for cell in result.records for key in cell} == {"id", "env", "status", "cases", "python"}


@pytest.mark.parametrize(
    ("status", "ended", "exit_status"),
    [("passed", True, 0), ("xfailed", True, 0), ("passed", False, 1), ("flaky", True, 1), ("crashed", True, 1)],
)
def test_the_exit_status(run, tmp_path, status, ended, exit_status):
    assert run("report").status == 2
    environment(tmp_path / "reports", "a", {"t": status}, ended=ended)
    assert run("report").status == exit_status


def test_folders_merge_and_a_damaged_file_is_named(run, tmp_path):
    environment(tmp_path / "one", "local", {"t": "passed"})
    environment(tmp_path / "two", "local", {"t": "failed"})
    cut = environment(tmp_path / "two", "cut", {"t": "passed", "u": "passed"})
    cut.write_text(cut.read_text().rpartition('"u"')[0])
    (tmp_path / "two/environments/noise.jsonl").write_bytes(b"\xff\x00[")
    result = run("report", "one", "two", "one", "--json")
    assert cells(result) == {
        ("t", "local (1)"): "passed",
        ("t", "local (2)"): "failed",
        ("t", "cut"): "passed",
        ("(the rest of the run)", "cut"): "unfinished",
    }
    assert ("cut.jsonl, line 3" in result.err, "noise.jsonl, line 1" in result.err) == (True, True)
    assert cells(run("report", ".", "--json")) == cells(result)


def test_a_large_table_fits_a_screen_and_has_its_failures_first(run, tmp_path):
    tests = {f"tests/test_many.py::test_{i:04}": "passed" for i in range(2000)}
    for i in range(8):
        own = {"z_skipped": "skipped" if i else "passed", "zz_failed": "passed" if i else "failed"}
        environment(tmp_path / "reports", f"py3{i}-a-long-name", tests | own)
    lines = run("report").out.splitlines()
    assert (len(lines) <= 24, max(map(len, lines[10:])) <= 120) == (True, True)
    assert [line.split()[1] for line in lines if line.startswith("* z")] == ["zz_failed", "z_skipped"]
    assert next(line for line in lines if " passed " in line).startswith("* zz_failed")
    assert len(run("report", "--all").out.splitlines()) > 2002


def test_names_stay_text_and_lead_nowhere(run, tmp_path):
    (tmp_path / "secret.svg").write_text("<svg>secret</svg>")
    name = "a|b<img src=x>[c](d)*e*`f`\n# g\x1b[0m"
    case = {"file": "../../secret.json", "test": name, "kind": "refuted", "lines": [name]}
    environment(tmp_path / "reports", "env", {name: "failed"}, case)
    markdown = run("report", "--markdown", "-o", "page.html").out
    assert r"| a\|b&lt;img src=x&gt;\[c\](d)\*e\*\`f\`" in markdown
    assert ("\n# g" in markdown, "\x1b" in markdown + run("report").out) == (False, False)
    assert "img" not in Page((tmp_path / "page.html").read_text()).tags


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.sources, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.sources += [value for name, value in attrs if name == "src"]

    def handle_data(self, data):
        self.text += data


def in_a_browser(path):
    browser = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("Chromium is not installed")
    quiet = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    quiet += " --disable-component-update --disable-sync"
    command = [browser, *quiet.split(), f"--user-data-dir={path.parent / 'browser'}", "--dump-dom"]
    command += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    return Page(subprocess.check_output([*command, path.as_uri()], text=True, timeout=120))


@pytest.mark.system
def test_environments_that_run_side_by_side_keep_their_rows(project, pytester, monkeypatch, run):
    pytester.makepyfile(test_mine=HEAD + NAMED)
    command = [sys.executable, "-m", "pytest"]
    with (
        started(*command, cwd=pytester.path, env=os.environ | {"TOX_ENV_NAME": "py311"}) as first,
        started(*command, "--gb-env=../other", cwd=pytester.path) as second,
    ):
        assert [first.wait(300), second.wait(300)] == [1, 1]
    monkeypatch.setenv("FINE", "1")
    result = project("")
    named = "test_named[<marquee>|name]"
    assert {env: status for (test, env), status in cells(run("report", "--json")).items() if test == named} == {
        "py311": "failed",
        "../other": "failed",
        "local": "passed",
    }
    assert (result.rows[named]["status"], len(list(pytester.path.rglob("*.jsonl")))) == ("passed", 3)
    assert {gb.read_counterexample(path).env for path in result.saved} <= {"py311", "../other"}
    matrix, last = in_a_browser(result.reports / "matrix.html"), in_a_browser(result.reports / "run.html")
    for page in (matrix, last):
        assert not {"script", "marquee"} & set(page.tags)
        assert all(words in page.text for words in ("<marquee>|name", f"gb {gb.__version__}, Hypothesis", " UTC"))
        assert page.tags[page.tags.index("body") + 1] == "h1"
    assert ("2 failed, 4 passed" in matrix.text, len(matrix.sources)) == (True, len(result.saved))
    assert [source[:18] for source in last.sources] == ["data:image/svg+xml"] * 2  # the closest cases


@pytest.mark.system
@pytest.mark.skipif(sys.platform == "win32", reason="it sends signals")
@pytest.mark.parametrize("workers", ["0", "1"])
def test_a_killed_run_has_its_finished_rows_and_no_older_ones(project, pytester, run, workers):
    source = "".join(f"@sweep(max_order=3)\ndef test_{name}(x):\n    {{}}\n" for name in "abc")
    project(source.format("pass", "pass", "pass"))
    pytester.makepyfile(test_mine=HEAD + source.format("assert x.n", "open('running', 'w'); time.sleep(600)", "pass"))
    with started(sys.executable, "-m", "pytest", "-n", workers, start_new_session=True) as process:
        wait_for(lambda: ("test_b", "local") in cells(run("report", "--json")) and os.path.exists("running"))
        os.killpg(process.pid, signal.SIGTERM)
        process.wait(60)
    result = run("report", "--json")
    assert (result.status, cells(result)) == (1, {("test_a", "local"): "passed", ("test_b", "local"): "unfinished"})
    assert "unfinished" in Page((pytester.path / "reports/matrix.html").read_text()).text.rpartition("}")[2]


@pytest.mark.system
def test_a_module_that_cannot_be_imported_fails_its_environment(project, run):
    project("import a_module_that_is_missing")
    assert cells(run("report", "--json"))["test_mine.py", "local"] == "error"
