"""gb replaces only a file that the user named, or its own, and a replaced file keeps its permissions."""

import os
from pathlib import Path

import pytest
from helpers import PRISM

from gb.files import atomic

pytestmark = pytest.mark.gb_unreported


@pytest.mark.parametrize(("mine", "options"), [("results.json", ["-o", "results.svg"]), ("spectrum.svg", [])])
def test_a_plot_leaves_a_file_that_nobody_named(run, mine, options):
    Path(mine).write_text('{"mine": 1}')
    result = run("plot", "spectrum", "--k", "3", *options)
    assert (result.status, mine in result.err) == (2, True)
    assert Path(mine).read_text() == '{"mine": 1}'


@pytest.mark.slow
def test_a_plot_replaces_its_own_files(run):
    assert [run("plot", "spectrum", "--k", "3").status for _ in range(2)] == [0, 0]


@pytest.mark.skipif(os.name == "nt", reason="Windows has other permissions")
@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
def test_a_replaced_file_keeps_its_permissions_and_the_link_to_it(run, mode):
    Path("private.txt").touch()
    Path("private.txt").chmod(mode)
    Path("link.txt").symlink_to("private.txt")
    run("ancestors", "--k", "3", "-o", "link.txt")
    assert Path("link.txt").is_symlink()
    assert Path("private.txt").stat().st_mode & 0o777 == mode
    assert len(Path("private.txt").read_text().split()) == len(PRISM.split())


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "a.gz").write_text("old")

    def interrupted():
        with atomic(tmp_path / "a.gz") as file:
            file.write(b"new")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
