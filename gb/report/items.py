"""Which test an item belongs to, and the items that try a test's saved cases beside it."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pytest

from gb.errors import InputError
from gb.report import internals
from gb.report.codec import encode, is_harmless, without_paths
from gb.report.messages import Head
from gb.report.saved import read, short_hash
from gb.report.users import reaches_gb

PIECE = "gb_piece"  # the parameter by which a sweep has its pieces
TEST = pytest.StashKey[str]()  # the id that a test shares with its pieces, seeds and saved cases
SAVED = pytest.StashKey[Path]()  # the file that an item tries
BESIDE = pytest.StashKey[list[Any]]()  # the items for the saved cases of this item's test


def is_watched(item: Any) -> bool:
    if not isinstance(item, pytest.Function):
        return False
    return SAVED in item.stash or (reaches_gb(item.module) and not item.get_closest_marker("gb_unreported"))


def _parameters(item: Any) -> dict[str, Any]:
    return dict(item.callspec.params) if hasattr(item, "callspec") else {}


def _described(item: Any) -> dict[str, str]:
    """Text that tells each parameter's value from others, and is the same in every process and release."""
    values = {name: int(value) if isinstance(value, np.integer) else value for name, value in _parameters(item).items()}
    return {name: json.dumps(encode(value)) for name, value in values.items() if name != PIECE}


def parameters_of(item: Any) -> dict[str, str]:
    """The parameters as a saved case has them. Of one that might be a secret, it has only a hash."""
    values = _parameters(item)
    return {name: text if is_harmless(values[name]) else short_hash(text) for name, text in _described(item).items()}


def _name(item: Any) -> str:
    """The item's name without its piece."""
    if PIECE not in _parameters(item):
        return str(item.name)
    ids = item.callspec.id.split("-")
    ids.remove(item.obj.sweep.label(item.callspec.params[PIECE]))
    return f"{item.originalname}[{'-'.join(ids)}]" if ids else str(item.originalname)


def test_of(item: Any) -> str:
    if TEST not in item.stash:
        item.stash[TEST] = without_paths(f"{item.parent.nodeid}::{_name(item)}")
    return str(item.stash[TEST])


def variant(item: Any, label: str) -> Any:
    """One more item of the same test."""
    other = internals.twin(item, f"{_name(item)}[{label}]")
    other.stash[TEST] = test_of(item)
    return other


def heads(paths: Iterable[Path], all_are_due: bool) -> tuple[list[Head], list[str]]:
    """The head of each saved case of a test, and what is wrong with each damaged file."""
    found, faults = [], []
    for path in paths:
        try:
            case = read(path, decodes=False)
        except FileNotFoundError:  # another run's draft
            continue
        except (InputError, OSError) as error:
            faults.append(f"a saved case was not tried: {error}")
            continue
        if case.test:
            is_due = all_are_due or (case.kind == "refuted" and any(case.given))  # a plain test tries its case itself
            head = Head(path=str(path), test=case.test, kind=case.kind, parameters=case.parameters, is_due=is_due)
            found.append(head)
    return found, faults


def _is_named(item: Any) -> bool:
    """Whether the item's id says which parameters it has. One such as `graph0` is only a position."""
    ids = item.callspec.id.split("-") if _parameters(item) else []
    return not any(re.fullmatch(rf"({name}|<lambda>)\d*", each) for name in _parameters(item) for each in ids)


def _fits(head: Head, item: Any) -> bool:
    """Whether the item may have the case's parameters. Some objects, such as graphs, all have one text."""
    own = _described(item)
    shared = own.keys() & head["parameters"].keys()
    return all(head["parameters"][name] in (own[name], short_hash(own[name])) for name in shared)


class SavedItems:
    """It makes an item for each saved case as pytest collects the tests, and notes the cases whose tests are gone."""

    def __init__(self, cases: list[Head]) -> None:
        self.gone: set[str] = set()
        self.below: dict[str, list[tuple[str, Head]]] = defaultdict(list)  # by collector, with the next name down
        for head in cases:
            file, _, rest = head["test"].partition("::")
            names = rest.partition("[")[0].split("::")
            for depth, name in enumerate(names):
                self.below["::".join([file, *names[:depth]])].append((name, head))

    def _add(self, head: Head, candidates: list[Any]) -> list[Any]:
        fitting = [item for item in candidates if _fits(head, item)]
        chosen = [item for item in fitting if test_of(item) == head["test"] and _is_named(item)] or fitting
        if not chosen:
            self.gone.add(head["path"])
        path = Path(head["path"])
        made = dict[str, Any]()
        for item in chosen if head["is_due"] else ():
            if test_of(item) not in made:
                made[test_of(item)] = variant(item, f"saved-{path.stem.removeprefix(item.originalname + '-')}")
                made[test_of(item)].stash[SAVED] = path
            item.stash.setdefault(BESIDE, []).append(made[test_of(item)])
        return list(made.values())

    def collected(self, collector: Any, children: list[Any]) -> list[Any]:
        """The items to add to these children."""
        by_name = defaultdict(list)
        for child in children:
            by_name[getattr(child, "originalname", child.name)].append(child)
        added = []
        for name, head in self.below.get(collector.nodeid, ()):
            if not any(isinstance(child, pytest.Collector) for child in by_name[name]):
                added += self._add(head, [child for child in by_name[name] if isinstance(child, pytest.Function)])
        return added


def with_saved_cases(items: list[Any], left_out: set[int]) -> list[Any]:
    """Each test's saved cases come right before it, but for those whose identities are left out."""
    placed = {}
    for item in items:
        for each in (*item.stash.get(BESIDE, ()), item):
            if id(each) not in left_out:
                placed[id(each)] = each
    return list(placed.values())
