"""The verdict on one order, from the findings of its shards."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from gb.referee.counting import labelled_graphs
from gb.referee.findings import EXAMPLES, Findings

FAULTS = ("missing", "duplicates", "invalid")


def sizes(k: int) -> range:
    """Minimum degree 3 gives n <= 2k. A vertex has at most 2n - 3 edges (thm:max_edges), which gives n >= k + 3."""
    return range(k + 3, 2 * k + 1)


def repeats(fingerprints: Iterable[bytes]) -> int:
    """How many graphs share their fingerprint with an earlier one. If none does, no two are isomorphic."""
    every = np.sort(np.frombuffer(b"".join(fingerprints), "<i8"))
    return int((every[1:] == every[:-1]).sum())


def total(parts: Iterable[Findings]) -> Findings:
    result = Findings()
    for part in parts:
        for name, value in asdict(part).items():
            setattr(result, name, getattr(result, name) + value)
    return result


def verdict(k: int, shards: Mapping[int, Sequence[Findings]], repeated: Mapping[int, int]) -> dict[str, Any]:
    """The result for order k. `repeated[n]` is the `repeats` of all graphs with n nodes, for each finished size n."""
    by_size = {n: total(found) for n, found in shards.items()}
    whole = total(by_size.values())
    faults = whole.examples[:EXAMPLES]
    whole.invalid += whole.unfit_graphs
    if whole.unfit_graphs:
        faults.append(f"{whole.unfit_graphs} graphs are not simple and 2-connected with minimum degree 3")
    verified = []
    for n, again in sorted(repeated.items()):
        found, expected = by_size[n], labelled_graphs(n, n + k)
        if again:
            whole.duplicates += again
            faults.append(f"{again} graphs with {n} nodes are isomorphic to others")
        if found.labelled < expected or (found.labelled > expected and not again):
            whole.missing += 1  # at least one graph
            faults.append(f"the graphs with {n} nodes stand for {found.labelled} labelled ones, not {expected}")
        flawed = again or found.unfit_graphs or any(getattr(found, name) for name in FAULTS)
        if not flawed and found.labelled == expected and found.checked == found.ancestors:
            verified.append(n)
    counts = {name: getattr(whole, name) for name in ("graphs", "ancestors", "checked", *FAULTS)}
    complete = verified == list(sizes(k))
    return {"k": k} | counts | {"complete": complete, "complete_nodes": verified, "faults": faults}
