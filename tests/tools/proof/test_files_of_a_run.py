"""The commands of the proof replace only their own files and those that the user named, and never by nothing."""

import lzma
import shutil
from pathlib import Path

import pytest
from helpers import SAMPLES, tour

import gb

pytestmark = pytest.mark.gb_unreported
PROVE = ["prove", "--k", "3", "--method", "gb"]


@pytest.mark.parametrize(
    ("options", "status"),
    [([*PROVE, "--bound", "1"], 1), ([*PROVE, "--shard", "1/2"], 0), (["prove", "--from", "tours.txt"], 0)],
    ids=["refuted", "no shard", "only tours"],
)
def test_a_run_that_proves_nothing_keeps_the_certificates(run, options, status):
    gb.write_vertices("tours.txt", [tour(5)])
    good = Path(shutil.copy(SAMPLES / "certificate-v1.jsonl", "c")).read_bytes()
    result = run(*options, "--certificates", "c")
    assert (result.status, "not written" in result.out, Path("c").read_bytes()) == (status, True, good)


def test_certificates_do_not_replace_the_runs_ledger(run):
    run(*PROVE, "--run-dir", "r")
    ledger = Path("r/k3.jsonl").read_bytes()
    assert run(*PROVE, "--run-dir", "r", "--certificates", "r/k3.jsonl").status == 2
    assert Path("r/k3.jsonl").read_bytes() == ledger


@pytest.mark.parametrize("content", [b"mine", b'{"mine": 1}\n', lzma.compress(b"1 1 1")], ids=["text", "json", "xz"])
@pytest.mark.parametrize(
    ("command", "name"),
    [
        ([*PROVE, "--run-dir"], "k3.jsonl"),
        ([*PROVE, "--run-dir"], "k3.lock"),
        (["merge", SAMPLES / "run-v2", "--into"], "k5.jsonl"),
        (["merge", SAMPLES / "run-v2", "--into"], "k5.lock"),
        (["catalogue"], "a7.txt.xz"),
        (["catalogue"], "g3.xz"),
    ],
)
def test_a_users_file_under_one_of_gbs_names_stays(run, command, name, content):
    Path(name).write_bytes(content)
    result = run(*command, ".")
    assert (result.status, name in result.err, Path(name).read_bytes()) == (2, True, content)


def test_the_catalogue_replaces_its_own_files(run, monkeypatch, geng):
    monkeypatch.setattr("gb.catalogue.supports.PARTS", {3: 1})
    monkeypatch.setattr("gb.catalogue.stored.ORDERS", [3])
    monkeypatch.setattr("gb.catalogue.ranges.regenerated", gb.catalogue.ancestors)
    assert [run("catalogue", ".").status for _ in range(2)] == [0, 0]


def test_a_merge_passes_over_other_files_and_keeps_the_targets_certificates(run):
    for folder in ("ours", "theirs"):
        shutil.copytree(SAMPLES / "run-v1-with-parts", folder)
    good = Path("ours/k4.parts/8-0-1").read_bytes()
    Path("theirs/k4.parts/8-0-1").write_bytes(b"")
    Path("theirs/keys.jsonl").write_text("{}\n")
    assert run("merge", "theirs", "--into", "ours").status == 0
    assert Path("ours/k4.parts/8-0-1").read_bytes() == good
