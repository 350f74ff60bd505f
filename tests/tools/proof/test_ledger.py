"""What a ledger reads, appends and refuses."""

import errno
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from helpers import SAMPLES, recorded

import gb
from gb.proof.ledger import Ledger

pytestmark = pytest.mark.slow


def test_a_shard_is_written_once_and_a_different_result_is_refused(run, tmp_path):
    run("prove", "--k", "5", "--shard", "0/3", "--run-dir", "r")
    first, second = Ledger(tmp_path / "r/k5.jsonl"), Ledger(tmp_path / "r/k5.jsonl")
    record = replace(next(iter(first.records.values())), shard="9:0/1")
    first.add(record)
    second.add(record)
    with pytest.raises(gb.InputError, match="shard 9:0/1 has two different results"):
        second.add(replace(record, digest="0" * 32))
    assert recorded(tmp_path / "r", 5) == 2


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"proved":14', '"proved":15', "line 3: .*counts"),
        ('"proved":14', '"proved":-1', "line 3: .*counts"),
        *((f'"{key}":0', f'"{key}":-1', "line 2: .*counts") for key in ("graphs", "plain", "steps")),
        ('"proved":14', '"proved":13', "line 3: .*unproved"),
        (':14,"proved":14', ':0,"proved":0', "line 3: .*digest"),
        ('"proved":14', '"proved":', "line 3: .*damaged"),
        ('"proved":14', '"proved":"14"', "line 3: .*fields"),
        ('"9:0/1"', '"9"', "line 3: .*damaged"),
        ('"9:0/1"', '"7:0/1"', "line 3: shard 7:0/1"),
        (':14,"proved":14', ':13,"proved":13', "line 3: shard 9:0/1.*13.*14"),
        ('"graphs":0', '"graphs":1', "line 2: shard 8:0/1.*graphs"),
        ("gb-ledger", "other", "line 1: .*ledger"),
        ("\n", "", "line 1: .*settings"),
        ('"limit"', '"gb"', "line 1: .*method"),
        ('"version": 1', '"version": 2', "line 1: .*seal"),
        ('"version": 1', '"version": 1, "seal": ""', "line 1: .*seal"),
        ('"k": 5', '"k": null', "line 1: .*setting k"),
        ('"version": 1', '"version": 99', "line 1: .*version 99"),
    ],
)
def test_a_damaged_ledger_is_refused(run, tmp_path, old, new, cause):
    (tmp_path / "k5.jsonl").write_text((SAMPLES / "run-v1/k5.jsonl").read_text().replace(old, new))
    result = run("prove", "--k", "5", "--run-dir", ".")
    assert (result.status, bool(re.search(f"k5.jsonl, {cause}", result.err))) == (2, True)


def test_a_line_at_the_limit_is_read_and_a_longer_one_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("gb.proof.ledger.MAX_LINE", 1000)
    head, record, _ = (SAMPLES / "run-v1/k5.jsonl").read_text().splitlines()
    (path := tmp_path / "k5.jsonl").write_text(f"{head}\n\n{record.rjust(999)}\n")
    assert Ledger(path).lines == {"8:0/1": 3}
    path.write_text(f"{head}\n{record.rjust(1001)}\n")
    with pytest.raises(gb.InputError, match="line 2: the line is damaged"):
        Ledger(path)


@pytest.mark.parametrize(
    ("first", "then"), [("run-v2/k5.jsonl", "run-v1/k5.jsonl"), ("run-v1/k5.jsonl", "run-v1-with-parts/k4.jsonl")]
)
def test_later_settings_must_be_the_same_and_of_no_older_version(tmp_path, first, then):
    heads = [(SAMPLES / name).read_text().splitlines(keepends=True)[0] for name in (first, then)]
    (path := tmp_path / "k5.jsonl").write_text("".join(heads))
    with pytest.raises(gb.InputError, match=r"line 2: .*settings"):
        Ledger(path)


def test_a_sealed_record_replaces_one_of_version_1_and_not_the_reverse(tmp_path):
    ledger = Ledger(Path(shutil.copy(SAMPLES / "run-v1/k5.jsonl", tmp_path)))
    old = ledger.records["8:0/1"]
    new = replace(old, gb=gb.__version__)
    for record, kept, lines in ((old, old, 2), (new, new, 4), (old, new, 4), (new, new, 4)):
        ledger.add(record)
        assert (ledger.records["8:0/1"], recorded(tmp_path, 5)) == (kept, lines)


def test_opening_a_ledger_that_is_not_there_makes_none(tmp_path):
    with pytest.raises(FileNotFoundError):
        Ledger(tmp_path / "r/k5.jsonl")
    assert list(tmp_path.iterdir()) == []


def test_a_folder_without_locks_is_refused_at_once(run, monkeypatch, tmp_path):
    def refuse(*_):
        raise OSError(errno.ENOSYS, "not implemented")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    result = run("prove", "--k", "3", "--method", "gb", "--run-dir", tmp_path / "shared")
    assert (result.status, "no locks" in result.err) == (2, True)
