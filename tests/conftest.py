"""Profiles, and fixtures that several folders share."""

import gc
import json
import os
import pkgutil
import shutil
import time
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import pytest
from helpers import HEAD, SAMPLES, forget
from hypothesis import HealthCheck, Phase, settings

import gb
from gb.cli import main

pytest_plugins = ["pytester"]
collect_ignore = ["samples"]

# The parent is named: with CI set, Hypothesis's active profile would otherwise pass on its own choices.
BASE = settings(settings.get_profile("default"), deadline=None, suppress_health_check=[HealthCheck.too_slow])
settings.register_profile("dev", BASE, max_examples=4)
settings.register_profile("default", BASE, max_examples=100)
settings.register_profile("ci", BASE, max_examples=100, derandomize=True, database=None)
settings.register_profile("deep", BASE, max_examples=1000)
settings.register_profile(
    "mutation", settings.get_profile("ci"), max_examples=10, phases=[Phase.explicit, Phase.generate]
)
HERE = Path(__file__).parent
LAYOUT = ["test_three_properties.py", "paper", "beyond", "library", "tools"]  # in the order in which they run
LEFT_OUT = {
    "dev": ("slow", "long", "system"),
    "default": ("long", "system"),
    "deep": ("system",),
    "mutation": ("system",),
}


def profile(config):
    return config.getoption("hypothesis_profile") or ("ci" if os.environ.get("CI") else "default")


def pytest_configure(config):
    gc.set_threshold(50_000)  # Hypothesis makes many small objects, and few of them are garbage in cycles
    settings.load_profile(profile(config))
    os.environ["GB_TEST_PROFILE"] = profile(config)


def load_all_modules():
    """Hypothesis draws constants from the loaded modules. With all loaded, a seed's cases depend on no earlier test."""
    for module in pkgutil.walk_packages(gb.__path__, "gb."):
        with suppress(ImportError):  # numba may be missing
            import_module(module.name)
    if find_spec("ppl"):
        import_module("crosscheck")


def turn(item):
    """A test that is in none of the known places is a user's own. It runs right after the three properties."""
    return next((i for i, name in enumerate(LAYOUT) if item.path.is_relative_to(HERE / name)), 0.5)


@pytest.hookimpl(tryfirst=True)  # so that -m sees the marks
def pytest_collection_modifyitems(config, items):
    items.sort(key=turn)
    if profile(config) in ("ci", "default", "deep") and any(map(turn, items)):  # the three properties set no seed
        load_all_modules()
    for item in items:
        if item.path.is_relative_to(HERE / "tools") and hasattr(getattr(item, "obj", None), "hypothesis"):
            item.add_marker(pytest.mark.long)  # a default run spends its drawn cases on the mathematics
    for item in items if profile(config) == "deep" else ():
        item.add_marker(pytest.mark.timeout(24 * 3600))  # its sweeps take hours
    if not config.getoption("markexpr"):
        out = [item for item in items if any(map(item.get_closest_marker, LEFT_OUT.get(profile(config), ())))]
        config.hook.pytest_deselected(items=out)
        items[:] = [item for item in items if item not in out]


@pytest.fixture(autouse=True)
def under_mutation(request):
    """A value that an earlier test cached would hide a mutant. And each test gets it 30 processor seconds."""
    if profile(request.config) == "mutation":
        forget()
    if "__mutmut_" in os.environ.get("MUTANT_UNDER_TEST", ""):
        resource = import_module("resource")
        hard = resource.getrlimit(resource.RLIMIT_CPU)[1]
        resource.setrlimit(resource.RLIMIT_CPU, (min(int(time.process_time()) + 30, hard), hard))


@pytest.fixture
def public():
    if not os.environ.get("GB_PUBLIC_DATA"):
        pytest.skip("GB_PUBLIC_DATA is not set, so other people's files are not at hand")
    return Path(os.environ["GB_PUBLIC_DATA"])


@pytest.fixture
def geng():
    return shutil.which("geng") or shutil.which("nauty-geng") or pytest.skip("nauty's geng is not installed")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run a command in this process, in a scratch folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as ended:
            main(list(map(str, arguments)), prog_name="gb")
        out, err = capsys.readouterr()
        records = [json.loads(line) for line in out.splitlines()] if "--json" in arguments else None
        return SimpleNamespace(status=ended.value.code, out=out, err=err, records=records)

    return run


@pytest.fixture
def project(pytester, monkeypatch):
    """Run pytest on these tests, in a project of their own."""

    def project(body, *options):
        monkeypatch.chdir(pytester.path)
        monkeypatch.delenv("TOX_ENV_NAME", raising=False)
        if body:
            pytester.makepyfile(test_mine=HEAD + body)
        result = pytester.runpytest_subprocess(*options, timeout=300)
        result.reports = pytester.path / "reports"
        result.saved = sorted(result.reports.glob("counterexamples/*.json"))
        rows = [row for path in result.reports.glob("run.json") for row in json.loads(path.read_text())["rows"]]
        result.rows = {row["id"].rpartition("::")[2]: row for row in rows}
        return result

    return project


@pytest.fixture
def reported(project, pytester):
    """Run pytest in a copy of a folder that a user reported."""

    def reported(name, *options):
        shutil.copytree(SAMPLES / "plugin" / name, pytester.path, dirs_exist_ok=True)
        return project("", *options)

    return reported
