"""A row in words: what was tried, and what was not."""

import sys
from collections.abc import Iterator
from fractions import Fraction
from math import floor

from gb.catalogue.stored import family_count
from gb.report.row import Row

_SAVED = {
    "failed": "still failed",
    "error": "ended in an error",
    "passed": "passed",
    "skipped": "could not be tried",
    "xfailed": "failed as expected",
}


def counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def _span(first: int, last: int) -> str:
    return f"order {first}" if first == last else f"orders {first} to {last}"


def _percent(quotient: str) -> str:
    """Rounded down, so that only equality is 100%."""
    return f"{floor(Fraction(quotient) * 1000) / 10:.1f}%"


def of_counts(row: Row) -> str:
    words = [counted(row.cases, "case")]
    if row.families:
        met = [int(name.partition(":")[0]) for name in (*row.drawn, *row.swept)]
        orders = [*row.drawn_from, *met]
        total = family_count(range(min(orders), max(orders) + 1))
        words.append(f"{row.families:,} of {total:,} families" if total else f"{row.families:,} families")
        words.append(_span(min(orders), max(orders)))
    if row.successors:
        words.append(counted(row.successors, "successor"))
    if row.metrics:
        words.append(counted(row.metrics, "metric"))
    return ", ".join(words)


def _range(row: Row) -> str:
    """The vertices that a sweep has had."""
    scope, count = row.scope, row.tally["vertices"]
    one, many = ("ancestor", "ancestors") if scope["max_moves"] == 0 else ("vertex", "vertices")
    kind = "half-integral " if scope["half_integral"] else ""
    words = f"{count:,} {kind}{one if count == 1 else many} of {_span(*scope['orders'])}"
    if scope["max_moves"]:
        words += f" within {counted(scope['max_moves'], 'move')} of their ancestor"
    sizes = [f"at {side} {scope[key]}" for side, key in (("least", "min_nodes"), ("most", "max_nodes")) if scope[key]]
    if sizes:
        words += f" with {' and '.join(sizes)} nodes"
    if scope["choices"]:
        words += f", with each {scope['choices']} ({counted(row.tally['cases'], 'case')})"
    return words


def _of_sweep(row: Row) -> Iterator[str]:
    """What pytest knows: on which cases the test passed."""
    tally = row.tally
    if row.status not in ("passed", "unchecked") or tally["pieces"] < row.scope["pieces"]:
        yield f"{'passed on only' if row.status == 'passed' else 'stopped after'} {_range(row)}"
    elif tally["passed"] < tally["cases"] or tally["bare"]:
        yield f"passed on {counted(tally['passed'], 'case')} among the {_range(row)}"
        if left_out := tally["cases"] - tally["passed"]:
            yield f"assume left out {left_out:,}"
        if tally["bare"]:
            yield f"{tally['bare']:,} of the vertices had no {row.scope['choices']} to try"
    else:
        yield f"passed on {'all' if tally['vertices'] > 1 else 'the'} {_range(row)}"


def _of_failure(row: Row) -> str:
    """A sweep's counterexample is its first only if all cases before it ran."""
    has_no_earlier_stop = not row.stop or row.stop >= row.place
    if row.scope and row.tally["pieces"] == row.scope["pieces"] and has_no_earlier_stop:
        return row.worth.replace("refuted by", "refuted, first by")
    return row.worth


def _of_asserts(row: Row) -> Iterator[str]:
    if row.asserted is not None and row.asserted < row.cases:
        line = min(row.reached, key=lambda line: (row.reached[line], int(line)))
        yield f"the assert on line {line} was reached in {row.asserted:,} of {counted(row.cases, 'case')}"
    if row.status == "passed" and row.cases > 1 and not row.reached:
        yield "asserts were not counted"


def of_test(row: Row) -> str:
    if row.worth:
        words = [_of_failure(row)]
    elif row.scope:
        words = list(_of_sweep(row))
    elif row.saved["failed"]:
        words = [f"refuted by a saved case, beside {of_counts(row)}"]
    else:
        words = [of_counts(row)]
    if (pieces := row.scope.get("pieces", 1)) > 1:
        ran = row.tally["pieces"]
        words.append(f"split into {pieces} pieces" + (f", of which {ran} ran" if ran < pieces else ""))
    if not row.worth:
        words += _of_asserts(row)
    words += [f"{counted(row.saved[key], 'saved case')} {text}" for key, text in _SAVED.items() if row.saved[key]]
    return "; ".join(words)


def of_statement(row: Row, ways: dict[str, Row]) -> str:
    """How far it was drawn, and how far it was swept."""
    words = [f"{way}: {of_counts(ways[way])}" for way in sorted(ways)]
    if row.false:
        words.append(f"the verdict was false in {counted(row.false, 'case')}")
    return "; ".join(words)


def effort(row: Row) -> str:
    """How hard the cases were."""
    words = []
    if row.sizes:
        fewest, most = min(row.sizes), max(row.sizes)
        words.append(f"{most} nodes" if fewest == most else f"{fewest} to {most} nodes")
        words.append(f"1-paths of up to {counted(row.longest_path, 'edge')}")
        words.append(f"{row.points['not half-integral'] / row.points['all']:.0%} not half-integral")
    if row.largest_ratio:
        words.append(f"largest ratio {float(Fraction(row.largest_ratio)):.4f}")
    return ", ".join(words)


def nearness(row: Row) -> str:
    if not (row.closest_approach and row.median_approach):
        return ""
    return f"closest approach {_percent(row.closest_approach)}, median {_percent(row.median_approach)}"


def doubt(row: Row) -> str:
    """Why a test's pass may show nothing. Empty if there is no reason."""
    if row.cases and sys.flags.optimize:
        return "Python runs with -O, which switches off each assert that pytest does not rewrite"
    if row.cases and row.reached and not any(row.reached.values()):
        return f"none of its {counted(row.cases, 'case')} reached an assert of its own"
    if row.scope and not row.tally["passed"]:
        return "it had no case, or assumed every case away"
    return ""
