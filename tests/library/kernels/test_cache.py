"""Compiled code on disk is never stale, and gb works where it cannot compile."""

import os
import subprocess
import sys

import pytest
from helpers import GB

pytestmark = pytest.mark.system
MODULES = {
    "__init__.py": "from pathlib import Path\nfrom gb.kernels import sources\nSOURCES = sources(Path(__file__).parent)",
    "inner.py": "import numba\n@numba.njit\ndef value():\n    return {}\n",
    "outer.py": "from gb.kernels.cache import entry\nfrom .inner import value\n@entry\ndef answer(): return value()\n",
}
FAULTS = {
    "none": "",
    "a quota": "import resource, signal\nsignal.signal(signal.SIGXFSZ, signal.SIG_IGN)\n"
    "resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))",
    "no folder": "import numba\nnumba.config.CACHE_DIR = 'mine/inner.py/cache'",
    "killed": "import os\nos.fsync = lambda *_: os._exit(1)",
}


def run_in(folder, number, program="print(answer())", keeps_bytecode=False):
    """What the program prints where the kernel's source returns that number, and whether it compiled."""
    (folder / "mine").mkdir(exist_ok=True)
    for name, text in MODULES.items():
        (folder / "mine" / name).write_text(text.format(number))
        os.utime(folder / "mine" / name, (10**9, 10**9))  # the same size and time do not mean the same source
    program = f"import sys\nsys.dont_write_bytecode = {not keeps_bytecode}\nfrom mine.outer import *\n{program}"
    options = {"cwd": folder, "env": os.environ | {"NUMBA_CACHE_DIR": ""}, "capture_output": True, "text": True}
    done = subprocess.run([sys.executable, "-c", program], timeout=100, **options)
    return done.stdout.strip(), "compiling" in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="it limits the size of files")
@pytest.mark.parametrize("fault", FAULTS)
def test_old_code_never_runs_for_new_source(tmp_path, fault):
    assert run_in(tmp_path, 1) == ("1", True)
    assert run_in(tmp_path, 2, f"{FAULTS[fault]}\nprint(answer())") == ("" if fault == "killed" else "2", True)
    assert run_in(tmp_path, 2) == ("2", fault != "none")


def test_old_bytecode_does_not_get_into_the_cache(tmp_path):
    run_in(tmp_path, 1, "", keeps_bytecode=True)
    assert run_in(tmp_path, 2) == ("1", True)  # Python itself runs the old .pyc file
    for path in tmp_path.rglob("*.pyc"):
        path.unlink()
    assert run_in(tmp_path, 2) == ("2", True)


def test_damaged_code_is_compiled_again(tmp_path):
    number = 0x1122334455667788  # it stands in the machine code, where a changed byte would change the answer
    run_in(tmp_path, number)
    (path,) = tmp_path.rglob("*.zip")
    sound = path.read_bytes()
    for damaged in (sound[:40], sound.replace(number.to_bytes(8, "little"), bytes(8))):
        path.write_bytes(damaged)
        assert run_in(tmp_path, number) == (str(number), damaged != sound)
    assert run_in(tmp_path, number) == (str(number), False)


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
    assert run_in(tmp_path, 3, program) == ("3", True)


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
