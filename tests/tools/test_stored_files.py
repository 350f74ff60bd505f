"""Run folders, certificates and counterexamples that earlier releases wrote still open, whole."""

import shutil
from pathlib import Path

import pytest
from helpers import SAMPLES

pytestmark = pytest.mark.gb_unreported
RUN = SAMPLES / "run-v1-with-parts"
CERTIFICATES = SAMPLES / "run-v1-certificates.jsonl"  # those of that run


def test_stored_certificates_pass_the_check(run):
    assert run("check", CERTIFICATES, "--json").records == [{"checked": 6, "bound": "4/3"}]


@pytest.mark.slow
def test_a_run_folder_opens_whole_with_its_certificates(run):
    shutil.copytree(RUN, "r")
    found = run("prove", "--k", "3-4", "--run-dir", "r", "--certificates", "c", "--json").records
    assert [(r["proved"], r["complete"], r["computed"], r["resumed"]) for r in found] == [
        (1, True, 0, 1),
        (5, True, 0, 2),
    ]
    assert Path("c").read_bytes() == CERTIFICATES.read_bytes()
    assert Path("r/k4.jsonl").read_bytes() == (RUN / "k4.jsonl").read_bytes()
    assert run("merge", "r", "--into", "m").status == 0
    assert run("prove", "--k", "3-4", "--run-dir", "m", "--certificates", "d", "--json").records == found


@pytest.mark.slow
@pytest.mark.parametrize("stale", [b"", (RUN / "k4.parts/7-0-1").read_bytes()], ids=["empty", "another"])
def test_a_wrong_part_of_version_1_is_made_again(run, stale):
    shutil.copytree(RUN, "r")
    Path("r/k4.parts/8-0-1").write_bytes(stale)
    (found,) = run("prove", "--k", "4", "--run-dir", "r", "--certificates", "c", "--json").records
    assert (found["computed"], run("check", "c", "--json").records[0]["checked"]) == (1, 5)


@pytest.mark.slow
def test_order_ten_keeps_the_split_of_version_1(run, geng):
    shutil.copytree(SAMPLES / "run-v1-order-10", "r")
    result = run("prove", "--k", "10", "--shard", "3/100000000", "--run-dir", "r", "--json")
    if "its source is" in result.err:
        pytest.skip("this geng is not the one of the stored ledger")
    assert [result.records[0][key] for key in ("shards", "resumed", "computed")] == [131072, 1, 0]


@pytest.mark.system
def test_a_stored_case_of_a_sweep_replays(run):
    source = "import gb, strategies\n@strategies.sweep(max_order=4)\ndef test_old(x): assert 30 * gb.supremum(x) >= {}"
    case = shutil.copy(SAMPLES / "counterexample-v1-supremum.json", ".")
    for bound, status in ((36, 1), (35, 0)):  # its vertex has the supremum 7/6
        Path("test_old.py").write_text(source.format(bound))
        assert run("replay", case).status == status


@pytest.mark.system
def test_a_stored_case_with_a_choice_replays(run):
    source = (
        "import gb, strategies\n@strategies.sweep(max_order=4, max_moves=1, edge=lambda x: x.one_edges)\n"
        "def test_old(x, edge): assert gb.gap_plus(x) {} gb.gap_plus(gb.bb_move(x, edge))"
    )
    case = shutil.copy(SAMPLES / "counterexample-v1-choice.json", ".")
    for relation, status in (("<=", 0), ("<", 1)):
        Path("test_old.py").write_text(source.format(relation))
        assert run("replay", case).status == status
