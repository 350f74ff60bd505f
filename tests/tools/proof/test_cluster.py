"""The Dask workers' guards, on a cluster of threads in this process."""

import logging
import re
import sys
from concurrent.futures import BrokenExecutor
from operator import neg

import pytest

import gb
from gb.parallel.cluster import Cluster

distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")
pytestmark = [pytest.mark.slow, pytest.mark.gb_unreported]


@pytest.fixture
def empty():
    options = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, threads_per_worker=3, **options) as made:
        yield made


@pytest.fixture
def address(empty):
    empty.scale(1)
    empty.wait_for_workers(1)
    return empty.scheduler_address


def test_it_says_once_that_there_are_no_workers_and_takes_one_that_joins(empty):
    told = []
    with Cluster(empty.scheduler_address, told.append) as workers:
        assert [workers.width(), workers.width()] == [2, 2]
        empty.scale(1)
        assert list(workers.ordered(neg, [1])) == [-1]
    assert [f"dask worker {empty.scheduler_address}" in line for line in told] == [True]


def test_results_and_errors_come_back_and_another_gb_is_refused(address, monkeypatch):
    with Cluster(address, pytest.fail) as workers:
        assert (workers.width(), list(workers.ordered(neg, [1, 2, 2]))) == (6, [-1, -2, -2])
        with pytest.raises(TypeError):
            list(workers.ordered(neg, ["text"]))
        refusal = f"gb 0.9.*gb {re.escape(gb.__version__)}"
        monkeypatch.setattr(gb, "__version__", "0.9")
        with pytest.raises(gb.InputError, match=refusal):
            list(workers.ordered(neg, [1]))
    with pytest.raises(BrokenExecutor, match=r"scheduler at tcp://"):
        list(workers.ordered(neg, [1]))
    names = [name for name in list(logging.root.manager.loggerDict) if name.startswith(("distributed", "tornado"))]
    assert "distributed.client" in names
    assert [name for name in names if logging.getLogger(name).isEnabledFor(logging.ERROR)] == []


def test_a_gb_is_known_by_its_sources_whatever_their_line_ends(address, tmp_path, monkeypatch):
    (source := tmp_path / "deep/other.py").parent.mkdir()
    source.write_bytes(b"b\rc")
    monkeypatch.setattr(gb, "__path__", [str(tmp_path)])
    with Cluster(address, pytest.fail) as workers:
        source.write_bytes(b"bc")
        assert list(workers.ordered(neg, [1])) == [-1]
        source.write_bytes(b"bd")
        with pytest.raises(gb.InputError, match="same gb"):
            list(workers.ordered(neg, [1]))


def test_without_dask_or_a_scheduler_it_says_so(monkeypatch):
    with pytest.raises(gb.InputError, match=r"odd://x"):
        Cluster("odd://x", print)
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(gb.InputError, match=r"cluster.* extra"):
        Cluster("odd://x", print)


def test_a_worker_with_another_python_is_named(address, monkeypatch):
    monkeypatch.setattr("platform.python_version", lambda: "2.7.18")
    with pytest.raises(gb.InputError, match=r"Python 3.*2\.7"), Cluster(address, print) as workers:
        list(workers.ordered(neg, [1]))
