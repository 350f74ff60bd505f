"""The referee agrees with other methods, and catches each fault that is planted for it."""

import json
import re
import shutil
from collections import Counter
from fractions import Fraction as F
from functools import partial
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from click.testing import CliRunner
from helpers import ROOT, SAMPLES, budget
from hypothesis import given, strategies as st
from places import constant, planted, replaced_by

import gb
from gb.catalogue import double_description, enumeration, supports
from gb.catalogue.stored import counts
from gb.cli import main
from gb.proof import certificates, shards, verification
from gb.proof.ledger import Ledger
from gb.referee import cones, findings, packings, totals
from gb.referee.counting import labelled_graphs
from gb.referee.findings import Findings
from strategies import ancestors, successors

pytestmark = [pytest.mark.long, pytest.mark.gb_unreported]
COUNTS = ("ancestors", "checked", "missing", "duplicates", "invalid")


def verified(run, *options):
    result = run("verify", "--k", "5", "--json", *options)
    (found,) = result.records
    return result.status, found["complete"], *(found[key] for key in COUNTS)


def test_the_counts_of_labelled_graphs():
    known = {3: [70], 4: [5670, 19320], 5: [515760, 3787560, 11052720]}
    known[6] = [59121720, 681515100, 4252386600, 11408720400]
    assert {k: [labelled_graphs(n, n + k) for n in totals.sizes(k)] for k in known} == known


def test_the_count_by_brute_force():
    graphs = (nx.Graph(edges) for edges in combinations(combinations(range(6), 2), 10))
    assert labelled_graphs(6, 10) == sum(
        len(g) == 6 and min(d for _, d in g.degree) > 2 and nx.is_biconnected(g) for g in graphs
    )


def examined(graph, n=None):
    symmetries, fingerprints, classes = findings.examine(np.array([list(graph.edges())]), n or len(graph), True)
    return symmetries[0], fingerprints[0], set(findings.as_bytes(classes))


@budget(0.5)
@given(ancestors(max_order=7).flatmap(lambda x: st.tuples(st.just(x), successors(x, max_moves=0))))
def test_symmetries_agree_with_networkx_and_names_do_not_matter(case):
    one, other = (x.to_networkx() for x in case)
    assert examined(one) == examined(other)
    assert examined(one)[0] == len(list(nx.vf2pp_all_isomorphisms(one, one)))


def test_graphs_that_are_no_candidates():
    two_k4 = nx.Graph([*combinations(range(4), 2), *combinations(range(3, 7), 2)])
    repeated = nx.MultiGraph([*nx.complete_graph(4).edges, (0, 1)])
    for graph in (two_k4, nx.complete_bipartite_graph(2, 4), repeated, nx.Graph([*nx.complete_graph(4).edges, (0, 0)])):
        assert examined(graph)[0] == 0
    assert (examined(nx.complete_graph(5), 4)[0], examined(nx.petersen_graph())[0]) == (0, 120)


def test_orders_three_to_six_are_verified_without_geng(run, monkeypatch):
    monkeypatch.setenv("PATH", "")
    result = run("verify", "--json")
    assert [(r["graphs"], r["ancestors"], r["checked"], r["complete"], r["bound"]) for r in result.records] == [
        (graphs, found, found, True, "4/3") for graphs, found in ((2, 1), (9, 5), (76, 44), (893, 716))
    ]
    assert (result.status, "yes" in run("verify", "--k", "3").out) == (0, True)


def test_a_part_of_an_order_is_not_called_complete(run):
    assert verified(run, "--nodes", "10") == (0, False, 26, 26, 0, 0, 0)
    assert verified(run, "--shard", "0/3", "--run-dir", "a") == (0, False, 4, 4, 0, 0, 0)
    assert "verified only for n = 8" in run("verify", "--k", "5", "--shard", "0/3", "--run-dir", "a").out
    verified(run, "--shard", "1/3", "--run-dir", "b")
    run("merge", "a", "b", "--into", "c")
    (found,) = run("verify", "--k", "5", "--run-dir", "c", "--json").records
    assert (found["complete"], found["computed"], found["resumed"]) == (True, 1, 2)


def test_a_ledger_resumes_without_its_parts(run):
    run("verify", "--k", "8", "--nodes", "11", "--shard", "0/2", "--run-dir", "r")
    shutil.rmtree("r/verify-k8.parts")
    (found,) = run("verify", "--k", "8", "--nodes", "11", "--run-dir", "r", "--json").records
    assert (found["complete_nodes"], found["checked"], found["resumed"]) == ([11], 1792, 8)
    (proof,) = run("prove", "--k", "8", "--nodes", "11", "--run-dir", "r", "--json").records
    assert (proof["proved"], proof["computed"], proof["complete"]) == (1792, 0, False)


@pytest.mark.parametrize("sample", ["run-v2", "run-v3"])
def test_the_sample_of_a_verifying_ledger_resumes(run, sample):
    shutil.copytree(SAMPLES / sample, "r")
    assert verified(run, "--run-dir", "r") == (0, True, 44, 44, 0, 0, 0)
    assert Path("r/verify-k5.jsonl").read_bytes() == (SAMPLES / sample / "verify-k5.jsonl").read_bytes()


def test_a_ledger_says_which_referee_made_it(run):
    shutil.copytree(SAMPLES / "run-v2", "r")
    (old,), (new,) = (run("verify", "--k", "5", "--run-dir", folder, "--json").records for folder in "rs")
    assert (old["complete"], list(old["referees"].values()), list(new["referees"].values())) == (True, [3], [3])
    assert old["referees"].keys().isdisjoint(new["referees"])
    assert "referee" not in run("verify", "--k", "5", "--run-dir", "s").err
    with planted("the referee's hash", replaced_by("mended")):
        later = run("verify", "--k", "5", "--run-dir", "s")
    assert (later.status, next(iter(new["referees"])) in later.out + later.err) == (0, True)


@planted("the sizes of an order", lambda real: lambda k: real(k)[:-1])
def test_a_size_that_the_prover_skips_is_missing(run):
    status, complete, ancestors, checked, missing, *_ = verified(run)
    assert (status, complete, ancestors, checked, missing > 0) == (1, False, 18, 18, True)


def test_the_bound_is_the_one_that_the_referee_checked(run):
    with planted("the prover's task", lambda real: partial(real, bound=F(3, 2))):
        result = run("verify", "--k", "5", "--json")
    assert (result.status, result.records[0]["bound"], result.records[0]["complete"]) == (1, "4/3", False)


def renamed(rows):
    """The same graph or ancestor with nodes 0 and 1 swapped."""
    copy = rows.copy()
    copy[..., :2] = np.where(rows[..., :2] < 2, 1 - rows[..., :2], rows[..., :2])
    return copy


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda graphs: graphs[1:], "missing"),
        (lambda graphs: np.concatenate([graphs, renamed(graphs[:1])]), "duplicates"),
        (lambda graphs: np.concatenate([graphs[1:], renamed(graphs[1:2])]), "duplicates"),
    ],
    ids=["dropped", "repeated", "replaced"],
)
def test_a_fault_among_the_graphs_is_caught(run, change, fault):
    def changed(real):
        return lambda n, *rest: map(change if n == 8 else np.copy, real(n, *rest))

    with planted("the stored graphs", changed):
        result = run("verify", "--k", "5", "--json")
    assert (result.status, result.records[0]["complete_nodes"], result.records[0][fault] > 0) == (1, [9, 10], True)


def prism_and_k33(**change):
    """The verdict on order 3 from one shard with these findings."""
    record = {"graphs": 2, "labelled": 70, "ancestors": 1, "checked": 1} | change
    return [totals.Shard(6, record, totals.digest(b""), bytes)]


NO_REPEATS = totals.compare_graphs([b""])


def test_a_graph_that_two_shards_share_is_caught():
    graph = next(supports.graphs(6, 3))[:1]
    assert totals.compare_graphs([findings.fingerprints_of(g, 3, 6) for g in (graph, renamed(graph))])["repeats"] == 1
    compared = ({6: NO_REPEATS}, {6: NO_REPEATS | {"repeats": 1}}, {6: totals.compare_graphs([b"", b""])}, {})
    assert [totals.verdict(3, prism_and_k33(), each)["complete"] for each in compared] == [True, False, False, False]


@pytest.mark.parametrize(
    "change",
    [{"labelled": 69}, {"labelled": 71}, {"checked": 0}, {"unfit_graphs": 1}, *({f: 1} for f in totals.FAULTS)],
)
def test_each_count_can_spoil_the_verdict(change):
    assert totals.verdict(3, prism_and_k33(**change), {6: NO_REPEATS})["complete_nodes"] == []


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda batch: batch[1:], (43, 1, 0, 0)),
        (lambda batch: np.concatenate([batch[1:], renamed(batch[1:2])]), (43, 1, 1, 0)),
    ],
    ids=["dropped", "replaced"],
)
def test_a_fault_among_the_vertices_is_caught(run, change, expected):
    def changed(real):
        return lambda graphs, n: ((change if n == 9 else np.copy)(real(graphs, n)[0]), 0)

    with planted("the ancestors on a graph", changed):
        assert verified(run) == (1, False, 44, *expected)


def test_a_weakened_packing_is_caught(run):
    def weakened(real, batch, n, task):
        walks, scales = real(batch, n, task)
        scales[0] *= 1 + (n == 9)
        return walks, scales

    with planted("the prover's packings", lambda real: partial(weakened, real)):
        assert verified(run) == (1, False, 44, 43, 0, 0, 1)
        assert "k = 5: no valid packing: " in run("verify", "--k", "5").out


def test_packings_from_the_plain_code_are_checked_too(run):
    def no_packings(batch, *_):
        return np.zeros(batch.shape, int), np.zeros(len(batch), int)

    with planted("the prover's packings", replaced_by(no_packings)):
        assert verified(run) == (0, True, 44, 44, 0, 0, 0)


@planted("gb.catalogue.ancestors", lambda real: lambda k: real(k)[1:])
def test_a_catalogue_that_is_not_the_verified_list_is_caught(run):
    assert "the stored catalogue of order 5 is not the verified list" in run("verify", "--k", "5").err


def both_sides(real, n, edges):
    graph = nx.Graph(edges)
    return (side for side in real(n, edges) if nx.is_biconnected(graph.subgraph(set(graph) - set(side))))


@planted("the sides of the cuts", lambda real: partial(both_sides, real))
@planted("the check of a vertex", constant(None))
def test_asking_both_sides_of_a_cut_to_be_2_connected_is_caught():
    """The mistake admits points that violate a cut, from order 7 on."""
    found = Findings()
    for graph in (graph for chunk in supports.graphs(14, 7) for graph in chunk):
        edges = list(map(tuple, graph.tolist()))
        if not found.invalid and nx.edge_connectivity(nx.Graph(edges)) == 2:
            batch = enumeration.to_batch(double_description.ancestors_on(14, edges), 21)
            findings.referee(found, 7, 14, graph[None], batch, *shards._pack(batch, 14, shards.Task()))
    assert found.invalid > 0
    assert any(example.startswith("no vertex on these graphs") for example in found.examples)


@pytest.fixture(scope="module")
def lines():
    return [json.loads(certificates.line(x, gb.limit_lp(x).packing)) for x in gb.catalogue.ancestors(5)]


def relabelled(line):
    return line | {"edges": [[(u + 1) % line["n"], (v + 1) % line["n"], value] for u, v, value in line["edges"]]}


def scaled(line, factor, key="walks"):
    at = {"walks": 0, "edges": 2}[key]
    return line | {key: [[*row[:at], str(F(row[at]) * factor), *row[at + 1 :]] for row in line[key]]}


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda lines: [relabelled(line) for line in reversed(lines)], (44, 0, 0, 0)),
        (lambda lines: [scaled(lines[0], 1 - F(1, 10**30)), *lines[1:]], (44, 0, 0, 0)),
        (lambda lines: lines[1:], (43, 1, 0, 0)),
        (lambda lines: [*lines, relabelled(lines[3])], (44, 0, 1, 0)),
        (lambda lines: [relabelled(lines[1]), *lines[1:]], (43, 1, 1, 0)),
        (lambda lines: lines[:1] * 44, (1, 43, 43, 0)),
        (lambda lines: [scaled(lines[0], F(1, 2)), *lines[1:]], (43, 0, 0, 1)),
        (lambda lines: [scaled(lines[0], 1 + F(1, 10**30)), *lines[1:]], (43, 0, 0, 1)),
        (lambda lines: [scaled(lines[0], 2, "edges"), *lines[1:]], (43, 1, 0, 1)),
        (lambda lines: [lines[0] | {"walks": []}, *lines[1:]], (43, 0, 0, 1)),
        (lambda lines: [lines[0] | {"walks": [[1, 2]]}, *lines[1:]], (43, 1, 0, 1)),
        (lambda lines: [*lines, json.loads(certificates.line(gb.three_path(2, 1, 1), gb.Packing(())))], (44, 0, 0, 1)),
        (lambda lines: [*lines, json.loads(certificates.line(gb.three_path(), gb.Packing(())))], (44, 0, 0, 0)),
    ],
)
def test_a_file_of_certificates(run, lines, change, expected):
    certificates.write(Path("c.gz"), F(4, 3), (json.dumps(line).encode() + b"\n" for line in change(lines)))
    sound = expected == (44, 0, 0, 0)
    assert verified(run, "--certificates", "c.gz") == (int(not sound), sound, 44, *expected)


@budget(0.4)
@given(data=st.data(), left_out=st.sets(st.integers(0, 43), max_size=2) | st.just(set(range(44))))
def test_no_loss_or_swap_of_parts_at_any_moment_gives_a_false_verdict(tmp_path_factory, lines, data, left_out):
    folder = tmp_path_factory.mktemp("parts")
    kept = (json.dumps(line).encode() + b"\n" for i, line in enumerate(lines) if i not in left_out)
    certificates.write(folder / "c", F(4, 3), kept)

    def disturbed(method):
        def call(*arguments):
            parts = sorted(folder.glob("r/*.parts/*"))
            event = data.draw(st.sampled_from(["none"] * 5 + ["lose", "swap", "cut", "lose all"])) if parts else "none"
            one, other = (data.draw(st.sampled_from(parts)) if event != "none" else None for _ in "ab")
            if event == "swap":
                first, second = one.read_bytes(), other.read_bytes()
                one.write_bytes(second), other.write_bytes(first)
            elif event == "cut":
                one.write_bytes(one.read_bytes()[:-8])
            elif event != "none":
                one.unlink() if event == "lose" else shutil.rmtree(one.parent)
            return method(*arguments)

        return call

    command = [
        "verify",
        "--k",
        "4,5",
        "--json",
        "--jobs",
        "1",
        "--run-dir",
        folder / "r",
        "--certificates",
        folder / "c",
    ]
    with pytest.MonkeyPatch.context() as patch:
        for name in ("read_part", "add"):
            patch.setattr(Ledger, name, disturbed(getattr(Ledger, name)))
        result = CliRunner().invoke(main, list(map(str, command)))
    four, five = map(json.loads, result.stdout.splitlines())
    assert (result.exit_code, four["complete"]) == (1, False)  # the file has no certificate of order 4
    assert not five["complete"] or (five["checked"], left_out) == (44, set())
    five = json.loads(CliRunner().invoke(main, list(map(str, command))).stdout.splitlines()[1])
    assert (five["complete"], five["checked"]) == (not left_out, 44 - len(left_out))


def test_a_file_is_held_to_its_own_bound(run, lines):
    certificates.write(Path("c"), F(5, 4), (json.dumps(line).encode() + b"\n" for line in lines))
    (found,) = run("verify", "--k", "5", "--certificates", "c", "--json").records
    assert (found["bound"], found["invalid"], found["complete"]) == ("5/4", 9, False)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: text[: text.rindex("{")], "line 8: the file is cut off"),
        (lambda text: text[:100], "line 2: it is cut off"),
        (lambda text: text + text, "line 9: there is more after the count"),
        (lambda text: text.replace('"version": 1', '"version": 3'), "line 1: this is no gb certificate"),
        (lambda text: text.replace('"n": 6', '"n": null'), "line 2: a certificate needs n"),
    ],
)
def test_a_file_that_cannot_be_read(run, change, cause):
    Path("c").write_text(change((SAMPLES / "certificate-v1.jsonl").read_text()))
    result = run("verify", "--k", "3", "--certificates", "c")
    assert (result.status, f"gb: c, {cause}" in result.err) == (2, True)


def test_large_numbers_are_refused_and_never_wrap():
    into, big = np.zeros(2, np.int64), np.array([cones.LARGEST - 1, 1])
    cones.combine(into, 1, big, 0, big)
    with pytest.raises(OverflowError, match="too large"):
        cones.combine(into, 1, big, 1, np.array([1, 0]))
    edge = {"x": packings.MAX_TERM, "weight": packings.MAX_WEIGHT, "scale": packings.MAX_WEIGHT}
    edge |= dict.fromkeys("pq", packings.MAX_TERM)
    for name in [None, *edge]:
        x, weight, *rest = (limit - (key != name) for key, limit in edge.items())
        assert packings.is_small(np.array([x]), np.array([[0, 0, weight]]), *rest) == (name is None)
    with pytest.raises(ValueError, match="needs integers of the shape"):
        findings.fingerprints_of(np.zeros((1, 8, 2), int), 3, 6)
    with pytest.raises(ValueError, match="up to 30 nodes"):
        findings.fingerprints_of(np.zeros((1, 48, 2), int), 16, 32)


def test_the_committed_ledgers_give_the_committed_verdicts():
    committed = [json.loads(line) for line in (ROOT / "reports/verified.json").read_text().splitlines()]
    assert [(line["k"], line["complete"]) for line in committed] == [(k, k < 10) for k in range(3, 11)]
    assert [committed[-1][key] for key in ("complete_nodes", "graphs", "checked")] == [[20], 497818, 107850131]
    for line in committed:
        records = Ledger(verification.Verification.path(ROOT / "reports/ledger", line["k"])).records
        found, repeats, sums = [], {}, Counter()
        for name, record in sorted(records.items(), key=lambda pair: list(map(int, re.findall(r"\d+", pair[0])))):
            n = int(name.partition(":")[0])
            if name.endswith("all"):
                repeats[n] = record.referee
            else:
                found.append(totals.Shard(n, record.referee, record.parts["graphs"], bytes))
                sums += Counter({(n, 0): record.referee["graphs"], (n, 1): record.referee["checked"]})
        verdict = totals.verdict(line["k"], found, repeats, nodes=line["complete_nodes"])
        assert verdict.items() <= line.items()
        assert {n: (sums[n, 0], sums[n, 1]) for n in counts(line["k"])} == counts(line["k"])
