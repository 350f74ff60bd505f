"""The statements have the paper's printed names, and the manual lists them as they are."""

import re

import pytest
from helpers import ROOT

from gb import statements
from gb.statements.verdict import erratum, printed_name

pytestmark = pytest.mark.gb_unreported
LINE = re.compile(r"^- (?:\*\*(.+?)\*\*, )?`(\w+)`: .*?( †)? \[`(\w+)`\]\(\.\./(\S+)\)$", re.M)
PRINTED = (
    "Remark 1, Theorem 1, Theorem 2, Theorem 3, Lemma 1, Lemma 2, Lemma 3, Lemma 4, Algorithm 1, Theorem 4, Lemma 5, "
    "Theorem 5, Lemma 6, Lemma 7"
)


def test_each_numbered_statement_is_there_in_the_papers_order():
    names = dict.fromkeys(map(printed_name, statements.__all__))
    assert ", ".join(name for name in names if name.startswith(("Remark", "Theorem", "Lemma", "Algorithm"))) == PRINTED


def test_the_page_lists_each_statement_with_its_name_erratum_and_test():
    lines = LINE.findall((ROOT / "docs/statements.md").read_text("utf-8"))
    assert [name for _, name, *_ in lines] == statements.__all__
    for printed, name, dagger, test, file in lines:
        assert (printed, bool(dagger), test) == (printed_name(name), bool(erratum(name)), f"test_{name}")
        assert f"def {test}(" in (ROOT / file).read_text("utf-8")
        assert file.startswith("tests/paper/") or not printed
