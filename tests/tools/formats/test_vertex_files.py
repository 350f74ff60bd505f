import bz2
import gzip
import io
import json
import lzma
from fractions import Fraction as F

import networkx as nx
import numpy as np
import pytest
from helpers import PRISM, SAMPLES, budget, tour
from hypothesis import given, strategies as st

import gb
from gb.formats import instances, text, tsplib, vertex_lists as vertices
from gb.polytope.named import figure_1
from gb.polytope.weights import pairs
from strategies import long_successors, points, successors

X = gb.three_path()
EDGES = "".join(f"{u} {v} {value}\n" for (u, v), value in X.items())
FROM_ONE = "".join(f"{u + 1} {v + 1} {float(value)}\n" for (u, v), value in X.items())
DECIMAL = PRISM.replace("1/2", "0.5")


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("files") / "in.txt"

    def saved(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    return saved


def read(path):
    return [entry.x for entry in vertices.read(path)]


@budget(2)
@given(
    st.lists(successors(max_order=7) | st.integers(3, 6).map(tour), min_size=1, max_size=3),
    st.sampled_from(vertices.FORMS),
)
def test_each_writer_round_trips(saved, listed, form):
    assert read(saved("".join(vertices.written(listed, form)))) == listed


@budget(3)
@given(
    successors(max_order=7),
    st.sampled_from(["{:.3f}", "{:.6f}", "{:.17g}", "{:.5e}"]),
    st.randoms(use_true_random=True),
)
def test_a_solvers_decimals_give_the_exact_vertex(saved, x, style, random):
    noisy = [style.format(float(x[e]) + random.choice([0, 1e-12, -1e-12, -1e-7])) for e in pairs(x.n)]
    (entry,) = vertices.read(saved(" ".join(noisy)))
    assert entry.x == x
    assert entry.recovered == any(F(word) != x[e] for word, e in zip(noisy, pairs(x.n), strict=True))


@budget(0.2)
@given(long_successors())
def test_a_long_edge_list_in_decimals(saved, x):
    assert read(saved("".join(f"{v + 1} {u + 1} {float(value):.6f}\n" for (u, v), value in x.items()))) == [x]


@budget(1)
@given(points())
def test_decimals_of_a_point_that_is_no_vertex_are_refused(saved, x):
    with pytest.raises(gb.InputError, match=r"line 1: .*no vertex"):
        read(saved(" ".join(f"{float(x[e]):.9f}" for e in pairs(x.n))))


def variables(name, tail="", base=0, share=1):
    return "".join(f"{name.format(u + base, v + base)} {float(share * w)}{tail}\n" for (u, v), w in X.items())


SQUARE = nx.to_numpy_array(X.to_networkx())
SAME = {
    "unreduced": PRISM.replace("1/2", "2/4").replace("0", "0/4"),
    "utf-8 mark": b"\xef\xbb\xbf" + PRISM.encode(),
    "utf-16": f"{PRISM}\r\n".encode("utf-16"),
    "utf-16 without a mark": PRISM.encode("utf-16-be"),
    "utf-32": PRISM.encode("utf-32"),
    "code page in a title": f"Sommets de Benoît\n{PRISM}".encode("cp1252"),
    "carriage returns": EDGES.replace("\n", "\r"),
    "tabs": PRISM.replace(" ", "\t"),
    "commas": DECIMAL.replace(" ", ","),
    "a python list": str([float(F(word)) for word in PRISM.split()]),
    "decimal commas": DECIMAL.replace(".", ",").replace(" ", ";"),
    "decimal commas and blanks": DECIMAL.replace(".", ","),
    "comments": f"# one\n\n% two\n;;;\n{PRISM} # three\n",
    "table": f"Ancestors, 2025\nN;XI\n6;{PRISM}\n;\nN;XI\n",
    "quoted table": f'"id","xi","n"\n"7","{PRISM}","6"\n',
    "table without a header": f"6,{PRISM},1.111111,0",
    "edges": EDGES,
    "edges from 1": FROM_ONE,
    "concorde": f"6 9\n{FROM_ONE}",
    "edges with a header": "U,V,X\n" + FROM_ONE.replace(" ", ","),
    "edges with decimal commas": "u;v;x\n" + FROM_ONE.replace(" ", ";").replace(".", ","),
    "edges by the names of their columns": "X;note;to;from\n"
    + "".join(f"{w};a b;{v};{u}\n" for (u, v), w in X.items()),
    "a table in markdown": f"```\n| n | xi |\n| --- | --- |\n| 6 | {PRISM} |\n```\n",
    "full-width digits": PRISM.replace("1", "\uff11"),
    "edges both ways, and zeros": EDGES + "3 0 1\n0 4 0\n",
    **{
        f"solver {name}": "# Objective value = 9\n" + variables(name)
        for name in ("x[{},{}]", "x_{}_{}", "x({},{})", "x#{}#{}", "x_({},_{})", "x[{}][{}]", "edge[{}, {}]")
    },
    "scip": "solution status: optimal solution found\nobjective value:   9\n" + variables("x_{}_{}", " \t(obj:3)", 1),
    "solver, both ways": variables("x[{},{}]") + variables("x[{1},{0}]") + "x[0,0] 0\nx[0,4] -0\n",
    "solver, arcs": variables("x[{},{}]", share=F(1, 4)) + variables("x[{1},{0}]", share=F(3, 4)),
    "solver, other variables": "u[1] 3\nz 9\n" + variables("f[{},{}]", share=7) + variables("x[{},{}]") + "u[2] 4\n",
    "networkx": "\n".join(nx.generate_edgelist(X.to_networkx())),
    "networkx, more attributes": "".join(
        f"{u} {v} {{'cost': 3, 'x': np.float64({float(w)})}}\n" for (u, v), w in X.items()
    ),
    "a matrix": "\n".join(" ".join(map(str, row)) for row in SQUARE),
    "the upper half of a matrix": "\n".join(" ".join(map(str, row)) for row in np.triu(SQUARE)),
    "a matrix from pandas": ",0,1,2,3,4,5\n" + "\n".join(",".join(map(str, [i, *row])) for i, row in enumerate(SQUARE)),
    "a matrix under its size": "6\n" + "\n".join(" ".join(map(str, row)) for row in SQUARE),
    "a matrix in json": json.dumps({"x": SQUARE.tolist()}),
    "edges in json": json.dumps([[u, v, float(w)] for (u, v), w in X.items()]),
    "a list of triangles in json": json.dumps([PRISM.split()]),
    "a command's json": json.dumps({"n": 6, "vertex": str(X)}),
    "own notation": str(X),
    "gzip": gzip.compress(PRISM.encode("utf-16")),
    "xz": lzma.compress(PRISM.encode()),
    "bzip2": bz2.compress(PRISM.encode()),
}


@pytest.mark.parametrize("name", SAME)
def test_however_it_was_saved(saved, name, monkeypatch):
    assert read(saved(SAME[name])) == [X]
    with open(saved(SAME[name]), "rb") as file:
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(file))
        assert read("-") == [X]


BAD = {
    "line 1: the file is empty": "",
    "line 1: the file is empty but for text": "n,xi\n",
    "line 2: 14 values are no upper triangle": f"{PRISM}\n{PRISM[4:]}",
    "line 2: the line has 15 values, but 7 nodes need 21": f"n,xi\n7,{PRISM}",
    "line 3: the line has 1 fields": f"n,xi\n6,{PRISM}\n6",
    "line 1: node 0 has degree 5/2": "1" + PRISM[3:],
    "line 1: node 0 has degree 2.1, not 2": "0.6" + DECIMAL[3:],
    "line 1: node 1 has degree 5/2": "".join(f"{u + 1} {v + 1} {1 if v == 1 else w}\n" for (u, v), w in X.items()),
    "line 1: 'x' is no number": "x" + PRISM[3:],
    "line 2: 'oops' is no number": f"{PRISM}\noops",
    "line 2: a value is missing": "u,v,x\n0,1,\n",
    "line 2: '#N/A' is no number": "u,v,x\n0,1,#N/A\n",
    "line 1: 1/0 divides by zero": "1/0" + PRISM[3:],
    "line 1: the cut around nodes {1, 2, 3} has weight 0": "1 2 1\n2 3 1\n1 3 1\n4 5 1\n5 6 1\n4 6 1",
    "line 1: the point is no vertex": "1 1/2 1/2 1/2 1/2 1",
    "line 1: the header announces 10 edges, but 9 follow": f"6 10\n{EDGES}",
    "line 1: the header announces 7 nodes": f"7 9\n{EDGES}",
    "line 10: edge 1-0 is given twice": f"{EDGES}1 0 1",
    "line 10: 2-2 is a loop": f"{EDGES}2 2 1",
    "line 1: the exponent of 1e999999999 is past the limit": "1e999999999" + PRISM[3:],
    "the limit is 100 digits": "0." + "3" * 5000 + PRISM[3:],
    "line 1: node 1000000000 is past the limit": "0 1000000000 1",
    "line 1: 1000000000 nodes are past the limit": "1000000000 3",
    "line 1: the point has more than 4000 edges": "2/199 " * 19900,
    "past the limit of order 200": " ".join(
        f"{v}-{(v + 1) % 201}:1/2 {201 + v}-{201 + (v + 1) % 201}:1/2 {v}-{201 + v}:1" for v in range(201)
    ),
    "the file is damaged or cut off": gzip.compress(PRISM.encode())[:-9],
    "more than 10,000 lines in a row": "\n" * 20000,
    "y and z could each be the edges": variables("y[{},{}]") + variables("z[{},{}]"),
    "line 10: a value of x is written as": variables("x[{},{}]") + "x[1,2,3] 1",
    "line 2: these edges have no values": "0 1\n0 2\n1 2\n",
    "line 1: the edge needs one attribute": "0 1 {}",
    "the certificates are cut off": (SAMPLES / "certificate-v1.jsonl").read_text().rpartition("{")[0],
    "a zip archive": b"PK\x03\x04",
    "line 1: this is no text file": b"abc\0",
}


@pytest.mark.parametrize("cause", BAD)
def test_bad_input_names_the_file_the_line_and_the_cause(saved, cause):
    with pytest.raises(gb.InputError) as error:
        read(path := saved(BAD[cause]))
    assert str(error.value).startswith(path)
    assert cause in str(error.value)


def test_more_edges_than_announced(saved):
    with pytest.raises(gb.InputError, match="line 11: there are more edges than the 9"):
        read(saved(f"6 9\n{EDGES}0 4 0"))


def test_decimals_too_coarse_to_round_from_are_refused(saved):
    x = figure_1()
    assert read(saved(" ".join(f"{float(x[e]):.2f}" for e in pairs(8)))) == [x]
    with pytest.raises(gb.InputError, match=r"no vertex|degree|cut"):
        read(saved(" ".join(f"{float(x[e]):.1f}" for e in pairs(8))))


@pytest.mark.slow
def test_a_file_that_unpacks_without_end_is_refused_before_its_first_line(saved):
    member = gzip.compress(f"{PRISM}\n".encode() * 100_000)
    with pytest.raises(gb.LimitError, match="more than 256 MiB"):
        next(vertices.read(saved(member * 1000)))


def test_a_line_past_the_limit(saved, monkeypatch):
    monkeypatch.setattr(text, "MAX_LINE", 10)
    with pytest.raises(gb.LimitError, match="line 1: the line is longer"):
        read(saved(PRISM))


SEEDS = [content.encode() if isinstance(content, str) else content for content in SAME.values()]
SEEDS += [
    "".join(tsplib.written("a", gb.Metric("1 2 2 2 2 1"))).encode(),
    b"0 1 2\n1 0 1\n2 1 0",
]
SEEDS += [b"TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0 0\n2 1.5 0\n3 0 2\n"]


@st.composite
def damaged(draw):
    content = draw(st.sampled_from(SEEDS))
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(content)))
        new = draw(st.binary(max_size=3) | st.text('0129 .,;/-e\n":', max_size=4).map(str.encode))
        content = content[:at] + new + content[at + draw(st.integers(0, 4)) :]
    return content


@budget(10)
@given(st.binary() | damaged())
def test_any_bytes_give_a_result_or_a_clear_error(saved, content):
    path = saved(content)
    for reader in (read, lambda path: [instances.read(path, len).costs]):
        try:
            outcome = all(type(value)(str(value)) == value for value in reader(path))
        except gb.InputError as error:
            outcome = str(error).startswith(path)
        assert outcome


def test_the_python_functions(tmp_path):
    gb.write_vertices(tmp_path / "a.xz", gb.catalogue.each(4), form="edges")
    assert tuple(gb.read_vertices(tmp_path / "a.xz")) == gb.catalogue.ancestors(4)
    with pytest.raises(gb.InputError, match="vertices must be a collection, each item a gb"):
        gb.write_vertices(tmp_path / "a.xz", [X, "x"])
    with pytest.raises(gb.InputError, match="form must be one of"):
        gb.write_vertices(tmp_path / "a.xz", [], form="xml")
    assert len(list(gb.read_vertices(tmp_path / "a.xz"))) == 5
    with pytest.raises(FileNotFoundError):
        gb.read_vertices(tmp_path / "nothing")
