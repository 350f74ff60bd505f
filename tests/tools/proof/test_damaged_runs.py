"""A run folder that was damaged or edited gives the clean result, or is refused with the cause."""

import contextlib
import io
import json
import re
import shutil
from pathlib import Path

import pytest
from helpers import ROOT, SAMPLES, budget
from hypothesis import given, seed, strategies as st

import gb
from gb.cli import main

pytestmark = [pytest.mark.slow, pytest.mark.gb_unreported]
TOTALS = ("ancestors", "proved", "bound", "complete", "digest", "by_nodes")
RELEASED = SAMPLES / "run-v1-with-parts"


def prove(folder):
    """The exit status, then the totals and the certificates, or else the message."""
    options = ["--k", "3-4", "--run-dir", str(folder / "r"), "--certificates", str(folder / "c"), "--json"]
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err), pytest.raises(SystemExit) as ended:
        main(["prove", *options])
    if ended.value.code:
        return ended.value.code, err.getvalue()
    totals = [[json.loads(line)[key] for key in TOTALS] for line in out.getvalue().splitlines()]
    with contextlib.redirect_stdout(checked := io.StringIO()), contextlib.suppress(SystemExit):
        main(["check", str(folder / "c")])
    checked = checked.getvalue()
    return 0, (totals, checked, [json.loads(line).get("edges") for line in (folder / "c").read_text().splitlines()])


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    return folder / "r", prove(folder)[1]


def damage(random, folder):
    files = sorted(path for path in folder.rglob("*") if path.is_file() and path.suffix != ".lock")
    path = random.choice(random.choice([files, [each for each in files if each.suffix == ".jsonl"] or files]))
    content, at = path.read_bytes(), random.randint(0, path.stat().st_size)
    lines, numbers = content.splitlines(keepends=True), list(re.finditer(rb"\d+", content))
    number = random.choice(numbers).span() if numbers else (0, 0)
    changed = random.choice(
        [
            None,
            b"",
            content[:at],
            content[:at] + random.randbytes(1) + content[at + 1 :],
            content[: number[0]] + random.choice([b"0", b"1", b"2", b"5", b"44"]) + content[number[1] :],
            b"".join(random.sample(lines, random.randint(0, len(lines)))),
            b"".join(lines[:1] + random.choices(lines, k=len(lines))),
            content + random.choice(files).read_bytes(),
            random.choice(files).read_bytes(),
        ]
    )
    path.unlink() if changed is None else path.write_bytes(changed)


@seed(0)
@budget(2)
@given(st.randoms(use_true_random=True), st.integers(1, 3), st.booleans())
def test_any_damage_gives_the_clean_result_or_a_refusal(finished, tmp_path_factory, random, blows, released):
    folder = tmp_path_factory.mktemp("damaged")
    shutil.copytree(RELEASED if released else finished[0], folder / "r")
    for _ in range(blows):
        damage(random, folder / "r")
    status, result = prove(folder)
    assert result == finished[1] if status == 0 else (status, bool(re.match(r"gb: .*k\d.jsonl", result))) == (2, True)


@pytest.mark.parametrize("version", ["run-v1", "run-v2"])
@pytest.mark.parametrize(
    ("pattern", "new", "options"),
    [
        ('"4/3"', '"1"', ["--bound", "1"]),
        (r'("ancestors"|"proved"):\d+', r"\1:0", []),
        (r'("ancestors"|"proved"):14', r"\1:13", []),
        (r'"graphs":0', '"graphs":1', []),
        ('"shard":"9:0/1"', '"shard":"7:0/1"', []),
        (r'"digest":"\w{4}', '"digest":"0000', []),
    ],
)
def test_an_edited_ledger_is_refused(run, version, pattern, new, options):
    Path("k5.jsonl").write_text(re.sub(pattern, new, (SAMPLES / version / "k5.jsonl").read_text()))
    result = run("prove", "--k", "5", "--run-dir", ".", *options)
    assert (result.status, result.out, bool(re.match(r"gb: k5.jsonl.*line \d", result.err))) == (2, "", True)


@pytest.mark.parametrize(
    ("k", "key", "cause"),
    [(8, "graphs", "but the shard has"), (8, "ancestors", "add up to"), (9, "graphs", "add up to")],
)
@pytest.mark.parametrize("step", [-1, 1])
def test_a_released_ledger_is_held_to_the_known_counts(run, geng, k, key, cause, step):
    head, first, *rest = (ROOT / f"reports/ledger/k{k}.jsonl").read_text().splitlines(keepends=True)
    record = json.loads(first)
    record |= {name: record[name] + step for name in ([key, "proved"] if key == "ancestors" else [key])}
    Path(f"k{k}.jsonl").write_text("".join([head, json.dumps(record) + "\n", *rest]))
    result = run("prove", "--k", k, "--run-dir", ".")
    assert (result.status, cause in result.err or "its source is" in result.err) == (2, True)


def test_the_sample_of_version_2_resumes_and_names_its_gb(run):
    shutil.copytree(SAMPLES / "run-v2", "r")
    result = run("prove", "--k", "5", "--run-dir", "r")
    assert (result.status, "0 computed now, 3 resumed" in result.out) == (0, True)
    run("prove", "--k", "4", "--run-dir", "r")
    assert {json.loads(line)["gb"] for line in Path("r/k4.jsonl").read_text().splitlines()} == {gb.__version__}
