"""The checker accepts what the solver writes, and refuses each corruption with its line and cause."""

import ast
import gzip
import io
import json
import lzma
import shutil
import subprocess
import sys
from fractions import Fraction as F
from pathlib import Path

import pytest
from helpers import SAMPLES, budget
from hypothesis import given, strategies as st

import gb
from gb.proof import certificates, checker
from strategies import ancestors, points


def records_for(x):
    """A file in which x, on line 3, meets its supremum exactly."""
    value, costs, packing = gb.limit_lp(x)
    easy = min(gb.catalogue.ancestors(5), key=gb.supremum)
    bound = max(1 / value, gb.supremum(easy))
    lines = [certificates.line(easy, gb.limit_lp(easy).packing), certificates.line(x, packing, costs)]
    return [{"format": "gb-certificate", "version": 1, "bound": str(bound)}, *map(json.loads, lines), {"count": 2}]


def text(records):
    return "".join(json.dumps(record) + "\n" for record in records).encode()


def check(content):
    return checker.check(io.BufferedReader(io.BytesIO(content if isinstance(content, bytes) else text(content))))


def refused(content, line, cause, status=1):
    with pytest.raises(checker.Invalid, match=f"^line {line}: .*({cause})") as error:
        check(content)
    return error.value.status == status


FILES = ancestors(max_order=5).map(records_for)


@budget(1)
@given(ancestors(), st.sampled_from([bytes, gzip.compress, lzma.compress]))
def test_what_the_solver_writes_is_accepted(x, pack):
    records = records_for(x)
    assert check(pack(text(records))) == (2, F(records[0]["bound"]))


@budget(1)
@given(FILES, st.data(), st.sampled_from([F(1, 10**30), F(1, 7)]))
def test_a_changed_weight(records, data, change):
    number, walk = data.draw(st.sampled_from(list(enumerate(records[2]["walks"], 1))))
    weight = F(walk[0])
    for new, cause in (
        (weight + change, r"loaded"),
        (weight * (1 - change), "1/bound"),
        (-weight, f"walk {number}.*negative"),
    ):
        walk[0] = str(new)
        assert refused(records, 3, cause)


@budget(2)
@given(FILES, st.data())
def test_a_changed_digit(records, data):
    number, walk = data.draw(st.sampled_from(list(enumerate(records[2]["walks"], 1))))
    i = data.draw(st.integers(0, len(walk[1]) - 1))
    new = data.draw(st.sampled_from("02" if walk[1][i] == "1" else "1"))
    walk[1] = walk[1][:i] + new + walk[1][i + 1 :]
    assert refused(records, 3, rf"walk {number}.*(odd|1-edge)")


@budget(2)
@given(FILES, st.data())
def test_a_changed_edge(records, data):
    edge = data.draw(st.sampled_from(records[2]["edges"]))
    if data.draw(st.booleans()):
        edge[2] = str(F(edge[2]) - F(1, 10**30))
    else:
        edge[0] = (edge[0] + data.draw(st.integers(1, records[2]["n"] - 1))) % records[2]["n"]
    assert refused(records, 3, r"sum to 2|loop")


@budget(1)
@given(FILES)
def test_a_lowered_bound(records):
    records[0]["bound"] = str(F(records[0]["bound"]) - F(1, 10**30))
    assert refused([records[0], *records[2:]], 2, "1/bound")


@budget(1)
@given(FILES, st.data())
def test_changed_costs(records, data):
    costs, values = records[2]["costs"], [F(edge[2]) for edge in records[2]["edges"]]
    total = sum(F(cost) * value for cost, value in zip(costs, values, strict=True))
    i = data.draw(st.integers(0, len(costs) - 1))
    costs[i] = str(F(costs[i]) + F(1, 10**30))
    assert refused(records, 3, "c·x")
    i = data.draw(st.sampled_from([i for i, value in enumerate(values) if value == 1]))
    costs[:] = [str(total * (j == i)) for j in range(len(costs))]
    assert refused(records, 3, "less than 1")


@budget(2)
@given(FILES, st.data(), st.sampled_from([bytes, gzip.compress, lzma.compress]))
def test_a_file_that_is_cut_off(records, data, pack):
    whole = pack(text(records).rstrip())
    cut = whole[: data.draw(st.integers(0, len(whole) - 1))]
    assert refused(cut, r"\d", "cut off|empty", status=2)


@budget(1)
@given(points(max_nodes=9))
def test_a_point_that_is_no_vertex(x):
    records = records_for(gb.three_path())
    records[2] = json.loads(certificates.line(gb.ancestor_of(x), gb.Packing(())))
    assert refused(records, 3, "no vertex")


def prism(**changes):
    records = records_for(gb.three_path())
    return [*records[:2], records[2] | changes, records[3]]


def edges_of(text):
    return [[u, v, str(value)] for (u, v), value in gb.Costs(text).items()]


TWO_K4 = " ".join(f"{u + s}-{v + s}:2/3" for s in (0, 4) for u in range(4) for v in range(u + 1, 4))

HEAD, _, PRISM, _ = prism()
NO_NUMBER = "number"
NO_COSTS = "cost"


def first_edge(*edge):
    return prism(edges=[list(edge), *PRISM["edges"][1:]])


@pytest.mark.parametrize(
    ("content", "line", "cause", "status"),
    [
        (b"", 1, "empty", 2),
        (prism()[1:], 1, "certificate", 2),
        ([HEAD, *prism()[2:]], 3, "count", 1),
        ([HEAD, PRISM, {"count": True}], 3, "count", 1),
        ([HEAD, {"count": 0}], 2, "no certificate", 1),
        ([HEAD], 2, "cut off", 2),
        (prism()[:3], 4, "cut off", 2),
        (prism() * 2, 5, "after the count", 2),
        ([HEAD, [1]], 2, "JSON", 2),
        ([HEAD | {"version": 3}], 1, "unknown version 3", 2),
        ([HEAD | {"version": True}], 1, "unknown version True", 2),
        ([HEAD | {"bound": "-4/3"}], 1, "bound", 2),
        ([HEAD | {"bound": "0"}], 1, "bound", 2),
        ([HEAD | {"bound": "1/2"}, PRISM], 2, "1/bound", 1),
        ([HEAD | {"bound": 1.34}], 1, NO_NUMBER, 2),
        ([HEAD | {"bound": "1e999999999"}], 1, NO_NUMBER, 2),
        (prism(walks=[["1/8", "002022000"]]), 3, "walk 1.*connect", 1),
        *((prism(walks=[["1/8", digits]]), 3, "walk 1.*digit", 2) for digits in ("003020200", "0020202", 111111111)),
        (prism(n=8, edges=edges_of(TWO_K4), walks=[]), 3, r"cut.*4, 5, 6, 7", 1),
        (
            prism(n=7, edges=edges_of(str(gb.three_path(2, 1, 1))), walks=[]),
            3,
            "node 6",
            1,
        ),
        *((prism(n=n), 3, "32", 2) for n in (2, 33, 10**9, "6")),
        *((prism(n=n, edges=[], walks=[]), 3, "node 0", 1) for n in (3, 32)),
        (prism(edges=[[0, 1, "1"]] * 23), 3, "order.*16", 2),
        (prism(edges=[[0, 1, "1"]] * 22, walks=[]), 3, "loop", 1),
        (first_edge(1, 1, "1/2"), 3, "loop", 1),
        *((first_edge(u, v, "1"), 3, "node", 2) for u, v in [(0, 6), (6, 0), (-1, 0), (0, -1)]),
        *((first_edge(u, v, "1"), 3, "node", 2) for u, v in [(0, True), (True, 0)]),
        *((first_edge(0, 1, value), 3, "value", 1) for value in ("0", "3/2")),
        *((prism(**{key: 1}), 3, key, 2) for key in ("edges", "walks", "costs")),
        *((prism(**{key: [bad]}), 3, key, 2) for key in ("edges", "walks") for bad in (1, [1])),
        (prism(costs=["1"]), 3, NO_COSTS, 1),
        (prism(costs=["-1"] + ["1"] * 8), 3, NO_COSTS, 1),
        pytest.param(text([HEAD]) + b"[" * 50000, 2, "JSON", 2, id="deep"),
        pytest.param(gzip.compress(b" " * 10**7), 1, "65536", 2, id="long"),
    ],
)
def test_other_refusals(content, line, cause, status):
    assert refused(content, line, cause, status)


def test_a_line_at_the_limit_a_mark_of_utf_8_and_blank_lines_are_read():
    head = b"\xef\xbb\xbf" + json.dumps(HEAD).encode()
    rest = b"\n\n" + text(prism()[1:]) + b"\n"
    assert check(head.ljust(65535) + rest) == (2, F(4, 3))
    assert refused(head.ljust(65536) + rest, 1, "65536", status=2)


JSON = st.recursive(
    st.none() | st.integers(-1, 9) | st.text("012/", max_size=3), lambda inner: st.lists(inner, max_size=3)
)


@budget(3)
@given(st.sampled_from(["n", "edges", "walks", "costs"]), JSON)
def test_any_json_in_a_field_gives_a_refusal_and_no_crash(key, value):
    records = records_for(gb.catalogue.ancestors(5)[-1])
    records[2][key] = value
    with pytest.raises(checker.Invalid, match=r"^line 3: "):
        check(records)


def test_the_checker_stands_alone(tmp_path):
    source = Path(shutil.copy(checker.__file__, tmp_path / "check.py")).read_text("utf-8")
    nodes = list(ast.walk(ast.parse(source)))
    imported = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    imported += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    assert {name.split(".")[0] for name in imported} <= sys.stdlib_module_names
    assert not any(isinstance(node, ast.Div) or isinstance(getattr(node, "value", 0), float) for node in nodes)
    (tmp_path / "bad").write_bytes(text(prism(walks=[])))
    for file, status, words in (
        (SAMPLES / "certificate-v1.jsonl", 0, "bounded by 4/3"),
        ("bad", 1, "line 3"),
        ("no", 2, "no"),
    ):
        done = subprocess.run(
            [sys.executable, "-I", "-S", "check.py", file], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == status
        assert words in done.stdout + done.stderr
