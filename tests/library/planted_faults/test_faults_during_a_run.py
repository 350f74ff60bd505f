"""Faults in the middle of a long run."""

import signal
from pathlib import Path

import pytest
from helpers import wait_for
from places import planted, replaced_by

pytestmark = [pytest.mark.slow, pytest.mark.gb_unreported]


@planted("the output of gb prove", replaced_by(lambda *_: Path("r/k4.parts/8-0-1").write_bytes(b"")))
def test_a_part_that_changes_during_a_run_is_not_written_out(run):
    result = run("prove", "--k", "4", "--run-dir", "r", "--certificates", "c")
    assert (result.status, "changed during the run" in result.err, Path("c").exists()) == (2, True, False)


def wrapped(*_, **__):
    raise SystemError("returned a result with an exception set") from KeyboardInterrupt()


def dropped(*_, **__):
    type("Callback", (), {"__del__": lambda self: signal.raise_signal(signal.SIGTERM)})()
    wait_for(lambda: False)


@pytest.mark.parametrize("shard", [wrapped, dropped])
def test_an_interrupt_that_compiled_code_wraps_or_drops_still_stops_the_run(run, shard):
    with planted("the proof of a shard", replaced_by(shard)):
        result = run("prove", "--k", "3", "--method", "gb", "--run-dir", "r")
    assert (result.status, "To resume" in result.err) == (130, True)
