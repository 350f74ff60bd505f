"""The examples of the public names run, and each says what it expected when it gets something else."""

import doctest
import inspect
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from random import Random

import hypothesis
import networkx as nx
import numpy as np
import pytest
from hypothesis.errors import InvalidArgument

import gb
import strategies

pytestmark = pytest.mark.gb_unreported
MODULES = (gb, gb.catalogue, gb.statements, strategies)
PUBLIC = {f"{m.__name__}.{name}": getattr(m, name) for m in MODULES for name in m.__all__}
CALLABLE = {name: thing for name, thing in PUBLIC.items() if callable(thing)}
FUNCTIONS = {name: thing for name, thing in CALLABLE.items() if not inspect.isclass(thing)}
X = gb.three_path()
VARIADIC = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
VECTORS = (gb.Point, gb.Vertex, gb.Costs, gb.Metric, gb.Walk)
METHODS = {
    **{f"Vertex.{name}": getattr(X, name) for name in ("dot", "relabel")},
    **{f"Packing.{name}": getattr(gb.Packing(()), name) for name in ("fits", "constant", "of")},
    "Walk.through": gb.Walk.through,
    "Packing": gb.Packing,
}
# A good value for each parameter, by its name.
GOOD = dict.fromkeys(["x", "y", "other", "relative", "successor", "graph"], X) | dict.fromkeys(["k", "q", "n"], 4)
GOOD |= dict.fromkeys(["edge", "one_edge", "e"], (0, 3)) | dict.fromkeys(["a3", "a4", "a5", "vertices"], (X,))
GOOD |= {"costs": gb.Metric([1] * 15), "walk": gb.Walk("1 1 1"), "packing": gb.Packing(()), "node": 0, "bound": 1}
GOOD |= {"moves": {}, "earlier": {}, "nodes": [0, 3], "neighbours": [1, 2], "gaps": [], "path": "x.svg", "walks": ()}
GOOD |= {"score": len, "max_order": 4, "seconds": 0, "labels": range(6), "function": len, "name": "scip"}
GOOD |= {"algorithm": len, "left": 1, "right": 1}


def find(strategy, condition):
    phases = [hypothesis.Phase.generate, hypothesis.Phase.shrink]
    options = hypothesis.settings(max_examples=1000, database=None, phases=phases, deadline=None)
    return hypothesis.find(strategy, condition, settings=options, random=Random(0))


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.__name__)
def test_the_examples_in_the_docstrings_run(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    results = []
    for name in module.__all__:
        known = {"gb": gb, "Fraction": Fraction, "Path": Path, "find": find} | vars(strategies)
        text = inspect.cleandoc(getattr(module, name).__doc__)
        results.append(doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, known, name, None, 0)))
    failed, tried = map(sum, zip(*results, strict=True))
    assert tried > failed == 0


def test_each_public_name_has_an_example():
    assert [name for name, thing in CALLABLE.items() if ">>>" not in thing.__doc__] == []


@pytest.mark.parametrize("wrong", [object(), 2j, nx.DiGraph([("a", "b")]), [[None]]], ids=lambda v: type(v).__name__)
def test_each_wrong_argument_is_named(wrong, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for function in (FUNCTIONS | METHODS).values():
        parameters = inspect.signature(function).parameters.values()
        good = {p.name: GOOD[p.name] for p in parameters if p.default is p.empty and p.kind not in VARIADIC}
        good |= {"moves": 1} if "one_edge" in good and "moves" in good else {}
        for p in parameters:
            given = ([wrong], {}) if p.kind == p.VAR_POSITIONAL else ([], good | {p.name: wrong})
            with pytest.raises((gb.InputError, InvalidArgument), match=rf"\b{p.name}(=.*)? must be "):
                function(*given[0], **given[1])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gb.gap("x"), "Vertex.*str 'x'"),
        (lambda: gb.tsp(X), "Costs.*Vertex"),
        (lambda: gb.expand(X, [(0, 3)]), r"moves.*dict"),
        (lambda: gb.catalogue.ancestors("5"), "integer.*'5'"),
        (lambda: gb.refute(X, 1.3), "exact.*float 1.3"),
        (lambda: gb.Packing([(gb.Walk("1 1 1"), 0.5)]), "walks.*sequence"),
        (lambda: gb.supremum(10**5000), "Vertex.*int"),
        (lambda: gb.supremum(None), "not None"),
        (lambda: X[3], "an edge must be two nodes"),
        (lambda: gb.Costs.from_networkx(X), "graph must be a networkx graph"),
        (lambda: gb.clone_node(gb.Costs([1, 1, 3]), 0), "no metric"),
    ],
)
def test_the_message_says_what_was_expected_and_what_came(call, message):
    with pytest.raises(gb.InputError, match=message):
        call()


def test_a_conflict_with_a_default_blames_the_option_that_was_given():
    with pytest.raises(InvalidArgument, match=r"min_order=7.*max_order"):
        strategies.successors(min_order=7)


def test_arguments_of_the_right_meaning_are_converted():
    assert gb.refute(X, "13/10") == gb.refute(X, Fraction(13, 10))
    assert gb.Vertex(gb.Point(X)) == gb.Vertex(X.to_networkx()) == X
    assert gb.bb_move(X, [np.int64(0), 3]) == gb.three_path(np.int8(2), 1, 1)
    assert X.relabel(np.arange(6)) == X


@pytest.mark.parametrize(
    ("value", "name"),
    [
        (nx.Graph([(0, 1, {"weight": 1}), (1, 2), (0, 2)]), "weight"),
        (np.ones((3, 3), int), "a matrix"),
        ([[0, 1, 1], [1, 0, 1], [1, 1, 0]], "a matrix or a nested list"),
        ({1, 2, 3}, "not the set"),
        (b"111", "not the bytes"),
        (iter([1, 1, 1]), "not the list_iterator"),
        (nx.to_dict_of_dicts(X.to_networkx()), "a dict of dicts"),
        (nx.petersen_graph().nodes, "a dict of dicts"),
        ({0: 1, 1: 1, 2: 1}, "each key must be a pair"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_constructor_refuses_by_name_what_it_does_not_read(value, name):
    for kind in VECTORS:
        with pytest.raises(gb.InputError, match=name):
            kind(value)


@pytest.mark.slow
def test_the_plugin_loads_none_of_gbs_dependencies(tmp_path):
    heavy = "numpy networkx flint pyscipopt scipy numba matplotlib filelock jinja2 click loky tqdm"
    (tmp_path / "test_other.py").write_text(
        f"from sys import modules\ndef test(): assert 'gb' in modules and not set({heavy.split()}) & set(modules)"
    )
    assert subprocess.run([sys.executable, "-m", "pytest", "-q"], cwd=tmp_path, capture_output=True).returncode == 0


def test_the_package_lists_its_names_and_no_others():
    assert set(gb.__all__) <= set(dir(gb))
    assert not hasattr(gb, "Fraction")
