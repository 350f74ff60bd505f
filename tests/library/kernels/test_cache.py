"""Compiled code on disk is never stale, and gb works where it cannot compile."""

import os
import subprocess
import sys

import pytest
from helpers import GB

pytestmark = pytest.mark.system
MODULES = {
    "__init__.py": "",
    "inner.py": "import numba\n@numba.njit\ndef value():\n    return {}\n",
    "outer.py": "from gb.kernels.cache import entry\nfrom .inner import value\n@entry\ndef answer(): return value()\n",
}
FAULTS = {
    "none": "",
    "a quota": "import resource, signal\nsignal.signal(signal.SIGXFSZ, signal.SIG_IGN)\n"
    "resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))",
    "killed before a rename": "import os\nos.replace = lambda *_: os._exit(1)",
    "killed after a rename": "import os\nos.replace = lambda *given, real=os.replace: (real(*given), os._exit(1))",
}


def run_in(folder, number, program, keeps_bytecode=True):
    (folder / "mine").mkdir(exist_ok=True)
    for name, text in MODULES.items():
        (folder / "mine" / name).write_text(text.format(number))
        os.utime(folder / "mine" / name, (10**9, 10**9))  # the same size and time do not mean the same source
    program = f"import sys\nsys.dont_write_bytecode = {not keeps_bytecode}\nfrom mine.outer import *\n{program}"
    return subprocess.run([sys.executable, "-c", program], cwd=folder, capture_output=True, timeout=100).stdout.strip()


@pytest.mark.skipif(sys.platform == "win32", reason="it limits the size of files")
@pytest.mark.parametrize("fault", FAULTS)
def test_old_code_never_runs_for_new_source(tmp_path, fault):
    def answer(number, before=""):
        return run_in(tmp_path, number, f"{before}\nprint(answer(), len(answer.stats.cache_hits))", False)

    assert answer(1).split() == [b"1", b"0"]
    assert answer(2, FAULTS[fault])[:1] in (b"2", b"")
    is_kept = fault in ("none", "killed after a rename")
    assert answer(2).split() == [b"2", b"1" if is_kept else b"0"]


def test_old_bytecode_does_not_get_into_the_cache(tmp_path):
    assert run_in(tmp_path, 1, "print(value())") == b"1"
    assert run_in(tmp_path, 2, "print(answer())") == b"1"  # Python itself runs the old .pyc file
    for path in tmp_path.rglob("*.pyc"):
        path.unlink()
    assert run_in(tmp_path, 2, "print(answer())") == b"2"


def test_after_ctrl_c_in_the_compiler_the_next_call_does_not_wait(tmp_path):
    program = """
from numba.core import event
class CtrlC(event.Listener):
    def on_start(self, _): raise KeyboardInterrupt
    def on_end(self, _): pass
try:
    with event.install_listener("numba:run_pass", CtrlC()):
        answer()
except KeyboardInterrupt:
    print(answer())
"""
    assert run_in(tmp_path, 3, program) == b"3"


def test_with_compiling_switched_off(tmp_path):
    options = {"env": os.environ | {"NUMBA_DISABLE_JIT": "1"}, "cwd": tmp_path, "capture_output": True, "text": True}
    program = "import gb; print(max(map(gb.supremum, gb.catalogue.ancestors(6)[-220:])))"
    assert subprocess.run([sys.executable, "-c", program], check=True, **options).stdout == "4/3\n"
    assert subprocess.run([*GB, "prove", "--k", "4"], check=False, **options).returncode == 0
    refused = subprocess.run([*GB, "verify", "--k", "4"], check=False, **options)
    assert (refused.returncode, "NUMBA_DISABLE_JIT" in refused.stderr, "Traceback" in refused.stderr) == (
        2,
        True,
        False,
    )


@pytest.mark.parametrize("keep", [0, 40])
def test_a_damaged_kernel_cache_is_compiled_again(tmp_path, monkeypatch, keep):
    from gb.kernels.cache import entry

    (source := tmp_path / "kernel.py").write_text("def double(a):\n    return 2 * a\n")
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))

    def loaded():
        exec(compile(source.read_text(), str(source), "exec"), names := {"__name__": "builtins"})
        function = entry(names["double"])
        return function(21), sum(function.stats.cache_hits.values())

    assert [loaded(), loaded()] == [(42, 0), (42, 1)]
    (path,) = tmp_path.rglob("*.nbc")
    path.write_bytes(path.read_bytes()[:keep])
    assert [loaded(), loaded()] == [(42, 0), (42, 1)]
