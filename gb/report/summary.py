"""A run's rows as the data of run.json, version 1, and as lines for the terminal."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from textwrap import wrap
from typing import Any

from gb import statements
from gb.report import words
from gb.report.row import Row, merge
from gb.statements.verdict import describe, erratum, printed_name

SCREEN = 20  # rows that the terminal shows one by one without -v
_COPIED = (
    "status", "cases", "successors", "not_half_integral", "metrics", "asserted", "longest_path", "largest_ratio",
    "families", "seconds", "median_approach", "closest_approach", "closest_check", "closest",
)  # fmt: skip


def _data(name: str, group: str, row: Row, worth: str) -> dict[str, Any]:
    if row.status != "passed":  # how near the other cases came says nothing then
        row = replace(row, closest=None, closest_approach=None, closest_check="", approaches=Counter())
    data = {"id": name, "group": group, "worth": worth, "effort": words.effort(row), "nearness": words.nearness(row)}
    data["backend"] = " and ".join(sorted(row.backends))
    data |= {"printed": printed_name(name), "text": describe(name), "erratum": erratum(name)}
    nodes = [min(row.sizes), max(row.sizes)] if row.sizes else None
    return data | {key: getattr(row, key) for key in _COPIED} | {"nodes": nodes}


def _over_tests(rows: list[Row]) -> Row:
    """Sweeps may overlap, so a statement has the most families that any one of them gave it."""
    total, swept = Row(), Counter[str]()
    for row in rows:
        total = merge(total, row)
        swept |= row.swept
    return replace(total, swept=swept)


def _of_statements(called: dict[tuple[str, str, str], Row]) -> Iterator[dict[str, Any]]:
    by_way: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for (name, way, _), row in called.items():
        by_way[name][way].append(row)
    for name in statements.__all__:
        if name in by_way:
            ways = {way: _over_tests(rows) for way, rows in by_way[name].items()}
            total = _over_tests(list(ways.values()))
            yield _data(name, "Statements", total, words.of_statement(total, ways))


def rows(tests: dict[str, Row], first: dict[str, int], called: dict[tuple[str, str, str], Row]) -> list[dict[str, Any]]:
    """The tests marked `gb_first` lead, and the statements follow them. With no such mark, the tests lead."""

    def of_tests(group: str, names: list[str]) -> list[dict[str, Any]]:
        return [_data(name, group, tests[name], words.of_test(tests[name])) for name in names]

    others = sorted(set(tests) - set(first))
    if not first:
        return [*of_tests("Tests", others), *_of_statements(called)]
    main = sorted(first, key=lambda name: (first[name], name))
    return [*of_tests("Main properties", main), *_of_statements(called), *of_tests("Other tests", others)]


def lines(listed: list[dict[str, Any]], verbose: bool) -> Iterator[str]:
    """Each row. Where they would not fit a screen, those that passed are summed up, but for the main ones."""
    has_main = any(row["group"] == "Main properties" for row in listed)
    for group, members in groupby(listed, key=lambda row: row["group"]):
        is_crowded = len(listed) > SCREEN or (group == "Statements" and has_main)
        can_fold = is_crowded and not verbose and group != "Main properties"
        folded = []
        for row in members:
            if can_fold and row["status"] in ("passed", "skipped"):
                folded.append(row)
                continue
            name = f"{row['printed']} ({row['id']})" if row["printed"] else row["id"]
            backend = f"; back end {row['backend']}" if row["backend"] else ""
            yield f"{row['status']:<7} {name}: {row['worth']}{backend}"
            below = row["effort"], row["nearness"], row["erratum"] and "tested as corrected: the page has the erratum"
            yield from (f"{'':<7} {text}" for text in below if text)
        passed = [row for row in folded if row["status"] == "passed"]
        cases = words.counted(sum(row["cases"] for row in passed), "case")
        if passed and group == "Statements":
            names = ", ".join(row["id"] + " as corrected" * bool(row["erratum"]) for row in passed)
            yield from wrap(
                f"passed  {words.counted(len(passed), 'statement')}, in {cases}: {names}",
                118,
                subsequent_indent=" " * 8,
            )
        elif passed:
            yield f"passed  {words.counted(len(passed), 'more test')}, in {cases}: -v lists them"
