"""Runs that are killed, starved, split and merged keep their totals right."""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import GB, PRISM, ROOT, SAMPLES, recorded, started, wait_for
from places import planted, replaced_by

import gb
from gb.proof.ledger import Ledger
from gb.proof.plans import plan_graphs, plan_list

pytestmark = pytest.mark.slow
POSIX = pytest.mark.skipif(os.name != "posix", reason="it needs signals and shell scripts")
SMALL = ["prove", "--k", "9", "--shard", "0/112", "--json"]  # 8 shards with 12 nodes
TOTALS = ("ancestors", "proved", "by_nodes", "graphs", "digest", "shards_done", "complete")


def totals(record):
    return {key: record[key] for key in TOTALS}


@pytest.fixture
def clean(run, geng):
    return totals(run(*SMALL).records[0])


@pytest.fixture
def faulty(geng, tmp_path, monkeypatch):
    """Put a geng on the PATH that misbehaves in its sixth part, for as long as the file `armed` exists."""

    def install(action):
        (folder := tmp_path / "bin").mkdir()
        (armed := tmp_path / "armed").touch()
        (folder / "geng").write_text(
            f"#!/bin/sh\nreal={geng}; armed={armed}\n"
            f'case "$*" in *" 80/128") if [ -e $armed ]; then {action}; fi;; esac\n'
            'exec $real "$@"\n'
        )
        (folder / "geng").chmod(0o755)
        monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")
        return armed

    return install


def test_a_second_run_does_only_what_is_left(run, tmp_path):
    whole = run("prove", "--k", "6", "--json").records[0]
    part = run("prove", "--k", "6", "--shard", "1/3", "--run-dir", "r", "--json")
    assert (part.status, part.records[0]["complete"], part.records[0]["shards_done"]) == (0, False, 3)
    assert totals(run("prove", "--k", "6", "--run-dir", "r", "--json").records[0]) == totals(whole)
    with planted("the proof of a shard", replaced_by(None)):
        assert run("prove", "--k", "6", "--run-dir", "r", "--json").records == [whole | {"computed": 0, "resumed": 8}]
    assert recorded(tmp_path / "r", 6) == whole["shards"]


@pytest.mark.parametrize("numbers", [(0, 1, 2), (1, 2, 3)])
def test_a_job_array_merges(run, numbers):
    for i in numbers:
        run("prove", "--k", "5-6", "--shard", f"{i}/3", "--run-dir", f"r{i}", "--certificates", f"c{i}")
    assert "k6.jsonl: 8 of 8 shards" in run("merge", *(f"r{i}" for i in numbers), "r1", "--into", "all").out
    merged = run("prove", "--k", "5-6", "--run-dir", "all", "--certificates", "c.gz", "--json").records
    assert [totals(record) for record in merged] == [totals(r) for r in run("prove", "--k", "5-6", "--json").records]
    assert run("check", "c.gz", "--json").records == [{"checked": 760, "bound": "4/3"}]


def test_certificates_asked_for_later_cover_the_shards_done_before(run):
    run("prove", "--k", "5", "--run-dir", "r")
    run("prove", "--k", "5", "--run-dir", "r", "--certificates", "c")
    assert run("check", "c", "--json").records[0]["checked"] == 44


@pytest.mark.parametrize(
    ("option", "cause"), [(["--bound", "3/2"], "its bound is '4/3'"), (["--method", "gb"], "its method")]
)
def test_a_folder_from_other_settings_is_refused(run, option, cause):
    run("prove", "--k", "4", "--run-dir", "r")
    result = run("prove", "--k", "4", "--run-dir", "r", *option)
    assert result.status == 2
    assert f"k4.jsonl, line 1: {cause}" in result.err


@pytest.mark.parametrize("change", [("Traces version", "Traces release"), ("-x6400", "-x900")])
def test_a_folder_from_another_geng_is_refused(run, geng, tmp_path, change):
    head = (ROOT / "reports/ledger/k9.jsonl").read_text().splitlines(keepends=True)[0]
    (tmp_path / "k9.jsonl").write_text(head.replace(*change))
    assert "its source is" in run(*SMALL, "--run-dir", ".").err


@pytest.mark.parametrize("lost", [1, 40])
def test_a_torn_last_record_is_done_again(run, tmp_path, lost):
    whole = run("prove", "--k", "5", "--run-dir", "r", "--json").records
    content = (tmp_path / "r/k5.jsonl").read_bytes()
    (tmp_path / "r/k5.jsonl").write_bytes(content[:-lost])
    assert run("prove", "--k", "5", "--run-dir", "r", "--json").records == [whole[0] | {"computed": 1, "resumed": 2}]
    assert (tmp_path / "r/k5.jsonl").read_bytes() == content


def test_a_run_keeps_the_source_and_the_split_that_it_began_with(geng, monkeypatch):
    monkeypatch.setattr("gb.catalogue.geng.identity", lambda parts: f"geng in {parts} parts")
    stored, live = plan_graphs(8), plan_graphs(8, {"source": "an older geng"})
    assert plan_graphs(8, {"source": stored.source}) == stored
    assert (stored.shards[0].is_stored, live.shards[0].is_stored, live.source[:5]) == (True, False, "geng ")
    assert [plan_graphs(10, begun).shards[0].parts for begun in (None, {"shards": 8 * 16384})] == [256, 16384]
    with pytest.raises(gb.InputError, match=r"an older geng"):
        live.shards[0]._replace(source="an older geng").graphs()


@pytest.mark.long
def test_a_verified_shard_serves_the_proof_and_may_be_proved_again(run, tmp_path):
    options = ["--k", "8", "--shard", "0/1000", "--run-dir", "r", "--json"]
    assert run("verify", *options).status == 0
    assert run("prove", *options).records[0]["resumed"] == 1
    assert run("prove", *options, "--certificates", "c").records[0]["computed"] == 1


def test_the_committed_ledger_makes_order_8_complete(run, tmp_path):
    shutil.copy(ROOT / "reports/ledger/k8.jsonl", tmp_path)
    (found,) = run("prove", "--k", "8", "--run-dir", ".", "--json").records
    committed = json.loads((ROOT / "reports/proof.json").read_text().splitlines()[5])
    assert (found["complete"], found["computed"]) == (True, 0)
    of_the_run = {"versions", "computed", "resumed"}
    assert {key: value for key, value in committed.items() if key not in of_the_run}.items() <= found.items()


def test_a_version_1_run_folder_resumes(run, tmp_path):
    shutil.copytree(SAMPLES / "run-v1", tmp_path / "r")
    (resumed,), (whole,) = (run("prove", "--k", "5", "--json", *more).records for more in (["--run-dir", "r"], []))
    assert resumed == whole | {"computed": 1, "resumed": 2, "unsealed": 2}
    assert run("prove", "--k", "5", "--run-dir", "r", "--json").records[0]["resumed"] == 3
    assert (tmp_path / "r/k5.jsonl").read_text().startswith((SAMPLES / "run-v1/k5.jsonl").read_text())


@POSIX
@pytest.mark.parametrize("action", ['$real "$@" 2>/dev/null | head -n 100; exit 0', '$real "$@" | head -c 999; exit 1'])
@pytest.mark.long
def test_a_geng_that_dies_halfway(run, clean, faulty, action):
    armed = faulty(action)
    result = run(*SMALL, "--run-dir", "r")
    assert (result.status, result.records[0]["shards_done"]) == (1, 7)
    assert "shard 12:80/128: geng" in result.err
    assert "incomplete" in result.err
    armed.unlink()
    assert totals(run(*SMALL, "--run-dir", "r").records[0]) == clean


@POSIX
@pytest.mark.system
def test_a_killed_worker(run, clean, faulty):
    armed = faulty("rm $armed; kill -9 $PPID")
    assert totals(run(*SMALL, "--jobs", "2").records[0]) == clean
    assert not armed.exists()


@POSIX
@pytest.mark.system
@pytest.mark.parametrize(("name", "jobs"), [("SIGKILL", "2"), ("SIGINT", "1"), ("SIGINT", "2"), ("SIGTERM", "2")])
def test_a_stopped_run_resumes(run, clean, faulty, tmp_path, name, jobs):
    armed = faulty("while [ -e $armed ]; do sleep 0.1; done")
    default = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with started(*GB, *SMALL, "--run-dir", "r", "--jobs", jobs, **default) as process:
        wait_for(lambda: recorded(tmp_path / "r") >= 5)
        process.send_signal(getattr(signal, name))
        status = process.wait(30)
        armed.unlink()
        assert name == "SIGKILL" or (status == 130 and "To resume, run it again: gb prove" in process.stderr.read())
    assert recorded(tmp_path / "r") < 8
    assert totals(run(*SMALL, "--run-dir", "r").records[0]) == clean


@POSIX
@pytest.mark.system
def test_a_full_disk(run, clean):
    import resource

    limit = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))}
    done = subprocess.run([*GB, *SMALL, "--run-dir", "r"], capture_output=True, text=True, **limit)
    assert (done.returncode, "incomplete" in done.stderr, "Traceback" in done.stderr) == (1, True, False)
    assert 0 < json.loads(done.stdout)["shards_done"] < 8
    assert totals(run(*SMALL, "--run-dir", "r").records[0]) == clean


@pytest.mark.system
def test_two_runs_share_a_folder(clean, tmp_path):
    with started(*GB, *SMALL, "--run-dir", "r") as one, started(*GB, *SMALL, "--run-dir", "r") as two:
        assert [totals(json.loads(process.communicate()[0])) for process in (one, two)] == [clean, clean]
    assert recorded(tmp_path / "r") == 8


@pytest.mark.system
def test_sigterm_leaves_no_partial_file(tmp_path):
    with started(*GB, "ancestors", "--k", "8", "-o", "a.txt", cwd=tmp_path) as process:
        wait_for(lambda: any(path.stat().st_size for path in tmp_path.iterdir()))
        process.send_signal(signal.SIGTERM)
        assert (process.wait(60), process.stderr.read(), list(tmp_path.iterdir())) == (130, "gb: interrupted\n", [])


@contextlib.contextmanager
def cluster(folder):
    """A scheduler on this machine, its address, and the command for a worker."""
    pytest.importorskip("distributed", reason="the cluster extra is not installed")
    dask, file = [sys.executable, "-m", "dask"], folder / "s.json"
    local = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0", f"--scheduler-file={file}"]
    with started(*dask, "scheduler", *local, "--port", "0") as scheduler:
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        yield (
            scheduler,
            json.loads(file.read_text())["address"],
            [*dask, "worker", *local, "--nthreads", "1", "--no-nanny"],
        )


@pytest.mark.system
def test_a_cluster_without_workers_says_so_and_so_does_one_that_dies(tmp_path):
    with cluster(tmp_path) as (scheduler, address, _):
        with started(*GB, "prove", "--scheduler", address, "--run-dir", "r", cwd=tmp_path) as process:
            assert "The scheduler has no workers" in process.stderr.readline()
            scheduler.kill()
            out, err = process.communicate(timeout=90)
        assert (process.returncode, out, "Traceback" in err) == (1, "", False)
        assert "To resume, run it again" in err
        assert address in err.splitlines()[-1]


@pytest.mark.system
def test_a_worker_with_another_gb_is_refused_and_one_with_ours_verifies(run, tmp_path):
    shutil.copytree(Path(gb.__file__).parent, tmp_path / "other/gb", ignore=shutil.ignore_patterns("__pycache__"))
    (init := tmp_path / "other/gb/__init__.py").write_text(init.read_text().replace(gb.__version__, "0.9"))
    with cluster(tmp_path) as (_, address, worker):
        with started(*worker, cwd=tmp_path / "other", env=os.environ | {"PYTHONPATH": str(tmp_path / "other")}):
            result = run("prove", "--k", "3", "--scheduler", address)
        assert (result.status, result.out, "a Dask worker has gb 0.9" in result.err) == (2, "", True)
        with started(*worker):
            assert run("verify", "--k", "5", "--scheduler", address, "--json").records[0]["complete"]


@POSIX
@pytest.mark.system
def test_dask_with_a_killed_worker(run, clean, faulty, tmp_path):
    armed = faulty("rm $armed; kill -9 $PPID")
    with cluster(tmp_path) as (_, address, worker), started(*worker) as one, started(*worker) as two:
        result = run(*SMALL, "--scheduler", address)
        assert [one.poll(), two.poll()].count(-signal.SIGKILL) == 1
    assert (result.status, totals(result.records[0]), armed.exists()) == (0, clean, False)


def test_the_committed_ledgers_add_up_to_the_committed_proof():
    proof = [json.loads(line) for line in (ROOT / "reports/proof.json").read_text().splitlines()]
    assert [line["ancestors"] for line in proof[:6]] == [1, 5, 44, 716, 19386, 701749]
    assert [(line["k"], line["complete"], line["bound"]) for line in proof] == [
        (k, k < 10, "4/3") for k in range(3, 11)
    ]
    for line in proof[5:]:
        records = Ledger(ROOT / f"reports/ledger/k{line['k']}.jsonl").records.values()
        assert len(records) == line["shards"]
        assert (
            sum(r.ancestors for r in records) == sum(r.proved for r in records) == line["ancestors"] == line["proved"]
        )


@pytest.mark.parametrize("k", [8, 9])
@pytest.mark.long
def test_a_committed_shard_repeats(run, geng, tmp_path, k):
    run("prove", "--k", k, "--shard", "0/1000", "--run-dir", "r")
    ours, theirs = Ledger(tmp_path / f"r/k{k}.jsonl"), Ledger(ROOT / f"reports/ledger/k{k}.jsonl")
    if k > 8 and ours.settings != theirs.settings:
        pytest.skip("this geng is not the one of the committed ledger, so its parts may differ")
    ((name, record),) = ours.records.items()
    assert (record.digest, record.proved) == (theirs.records[name].digest, theirs.records[name].ancestors)


def test_a_list_is_cut_into_shards_that_name_it():
    plan = plan_list(6, gb.catalogue.ancestors(6), whole=True)
    assert [(shard.name, len(shard.batch)) for shard in plan.shards[-3:]] == [
        ("12:0/3", 128),
        ("12:1/3", 128),
        ("12:2/3", 23),
    ]
    assert {(shard.k, shard.source) for shard in plan.shards} == {(6, plan.source)}


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [("1/2", "1/3", "degree"), ("1/2", "-1/2", "outside"), ("1/2", "0", "degree"), (" 1 ", " 0 ", "degree")],
)
def test_a_list_is_checked_though_it_looks_like_the_catalogue(run, old, new, cause):
    Path("list").write_text(f"{PRISM}\n{PRISM.replace(old, new, 1)}\n")
    result = run("prove", "--from", "list")
    assert (result.status, "line 2" in result.err, cause in result.err) == (2, True, True)


def test_a_list_is_complete_under_any_labels_and_with_any_members(run):
    *others, last = (x.relabel(list(reversed(range(x.n)))) for x in gb.catalogue.ancestors(5))
    for more, expected in (([others[0]], [43, False]), ([gb.expand(last, 1)], [44, True])):
        gb.write_vertices("list", others + more)
        (found,) = run("prove", "--from", "list", "--json").records
        assert [found["proved"], found["complete"]] == expected
