"""A solver's solution: CPLEX's XML, Gurobi's JSON, or text by one rule for all solvers.

A line of text counts if it names a variable with two indices. Its value is the first number after the name, unless a
header has put it in another column. Sections of dual values or of a basis are passed over.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import zip_longest
from typing import Any
from xml.etree import ElementTree

from gb.formats import points, text
from gb.formats.cells import Row
from gb.formats.points import Found
from gb.formats.text import Line

# x[0,1], x_0_1, x0_1, x( 1, 2), x#1#2, x[0][1], x_e_1-2 and PuLP's x_(0,_1), with GLPK's .val; or Pyomo's bare (0, 1).
_VARIABLE = re.compile(
    r"""(?: (?<![\w.])([^\W\d_]+(?:_[^\W\d_]+)*\d*) [\[(_#.$]+ (?:(?<=[\[(])[ ]+)?  # a name
          | (?<![\w.])([A-Za-z])(?=\d+_\d)                                        # or a letter
          | ^\s*\((?=[^:]*\)\s*:) )                                                # or none
    '?(\d+)'?
    (?: [ ]*, | [_#.$\])] | -(?=\d+(?:$|[\s=,;]+[-+.\d])) ) [ '_\[(]*               # a dash only before a value
    (\d+)
    (?: '?[ ]*[)\]]+ | \b(?![,_.]\w*[_)\]]|_) ) (?![\[(])                          # and no third index
    (\.[a-z]+)?""",
    re.VERBOSE,
)
_NUMBER = re.compile(r"(?<![\w.])(?:[-+]?(?:[.\d][-+.\d/eE]*(?:,\d+$)?|[iI]nf\w*)|None|[nN]a[nN])(?![\w.])")
_VALUE = ("value", "primal", "activity")
_NUMERIC = ("index", "no", "lower", "upper")
MAX_WIDTH = 300  # no longer line is a variable's
MAX_PREAMBLE = 100_000  # lines before the first variable with two indices
_NAMED_INDICES = re.compile(r"""(?<!\w)[xX][\[(][^,\])]+,[^,\])]+[\])]""")
_Value = tuple[str, Row]  # a variable's name, and its two indices with its value


def names_a_variable(line: str) -> bool:
    if len(line) > MAX_WIDTH or text.is_comment(line) or re.search(r"^\*|Size=|\{|\bxi\b", line):
        return False
    return bool(_VARIABLE.search(line) or _NAMED_INDICES.search(line)) and len(_NUMBER.findall(line)) < 15


def opening(lines: Iterator[Line]) -> tuple[list[Line], Iterator[Line]]:
    """The lines up to the first variable, and all lines again. The search ends where data of another kind begins."""
    without_words = 0  # lines in a row; GLPK has one after each long name

    def is_last(line: Line) -> bool:
        nonlocal without_words
        content = line[1]
        if "Size=" in content[:MAX_WIDTH] or text.is_comment(content) or content.startswith("*"):
            return False
        without_words = 0 if re.search(r"[^\W\d_eE]", content[:MAX_WIDTH]) else without_words + 1
        is_other_data = len(content) > MAX_WIDTH or re.search(r"\{|\bxi\b|^begin$", content) or without_words > 2
        return bool(is_other_data) or names_a_variable(content)

    return text.ahead(lines, MAX_PREAMBLE, is_last)


def _value(match: re.Match[str], line: int, value: str, name: str = "x") -> _Value:
    return match[1] or match[2] or name, Row(line, [match[3], match[4], value])


def from_text(lines: Iterable[Line]) -> Iterator[_Value]:
    name = "x"
    waiting = ""
    column = None
    is_primal = True
    for line, whole in lines:
        row = f"{waiting} {whole}"[:MAX_WIDTH]
        waiting = ""
        if text.is_comment(row) or not (match := _VARIABLE.search(row)):
            words = re.findall(r"[a-z]+", row.lower())
            value = next((i for i, word in enumerate(words) if word in _VALUE), None)
            if not text.is_comment(row) and (named := _NAMED_INDICES.search(row)):
                raise text.at(line, f"the indices of {named[0]:.40} are names, but gb needs the nodes as numbers")
            if re.match(r"\s*[xX][\[(_]", row):
                raise text.at(line, "a value of x is written as `x[u,v] value`, with two nodes")
            if named := re.match(r"\s*(\w+) : .*Size=", row):
                name = named[1]
                column = None
            elif value is not None and not _NUMBER.search(row):  # a header, or the title of the primal values
                column = sum(word in _NUMERIC for word in words[:value]) or None
                is_primal = "dual" not in words[:value]
            elif {"dual", "duals", "basis", "reduced", "ray"} & set(words[:2]) and not _NUMBER.search(row):
                is_primal = False
        elif is_primal and match[5] in (None, ".val", ".value"):
            rest = row[match.end() :].partition("(obj:")[0]
            numbers = _NUMBER.findall(f"{row[: match.start()]} {rest}" if column else rest)[column or 0 :]
            if numbers:
                yield _value(match, line, numbers[0], name)
            elif rest.strip(' :"'):
                raise text.at(line, f"{match[0].strip()} has no number as its value")
            else:
                waiting = row  # GLPK and Pyomo may put the value on the next line


def by_name(line: int, values: Iterable[tuple[Any, Any]]) -> list[_Value]:
    """Those of these names and values that are of a variable with two indices."""
    matches = ((_VARIABLE.match(str(name)[:MAX_WIDTH]), value) for name, value in values if isinstance(name, str))
    return [_value(match, line, str(value)) for match, value in matches if match]


def from_gurobi(line: int, variables: Any) -> Iterator[Found]:
    """Each solution of the pool, or else the one solution. A variable has a name, or tags."""
    if not (isinstance(variables, list) and all(isinstance(each, dict) for each in variables)):
        raise text.at(line, "this is Gurobi's JSON, but it has no solution: the list Vars is missing or damaged")
    names, pools = [], []
    for each in variables:
        tags = each.get("VTag")
        pool = each.get("PoolNX", each.get("Xn"))
        names.append(tags[0] if tags and isinstance(tags, list) and "VarName" not in each else each.get("VarName"))
        pools.append(pool if pool and isinstance(pool, list) else [each.get("X", "")])
    for solution in list(zip_longest(*pools, fillvalue="")) or [()]:
        yield point(by_name(line, zip(names, solution, strict=True)))


def from_cplex(lines: list[Line]) -> Iterator[Found]:
    """Each solution in the file. Only a document type can declare entities, and none is allowed."""
    source = "\n".join(content for _, content in lines)
    first = lines[0][0]
    if "<!DOCTYPE" in source:
        raise text.at(first, "the XML has a document type, which no solution of CPLEX has")
    if "<CPLEXSolution" not in source:
        raise text.at(first, "this XML is no solution of CPLEX, which is the only XML that gb reads")
    try:
        root = ElementTree.fromstring(source.encode(errors="replace").decode())
    except ElementTree.ParseError as error:
        line, _ = lines[min(error.position[0], len(lines)) - 1]
        raise text.at(line, f"the XML is damaged or cut off: {error.msg.partition(':')[0]}") from None
    for solution in list(root.iter("CPLEXSolution")) or [root]:
        yield point(by_name(first, ((each.get("name"), each.get("value", "")) for each in solution.iter("variable"))))


def point(values: Iterable[_Value]) -> Found:
    """The variable with two indices. If there are several, the one named x."""
    found = defaultdict(list)
    for name, row in values:
        found[name.lower()].append(row)
    if not found:
        raise text.at(1, "this is a solver's solution, but it has no values for variables with two indices")
    rows = found.get("x") or next(iter(found.values()))
    if "x" not in found and len(found) > 1:
        raise text.at(rows[0].line, f"{' and '.join(list(found)[:4])} could each be the edges: name the right one x")
    return rows[0].line, partial(points.from_edges, rows)
