"""What passes between xdist's controller and its workers. Only plain data can."""

from typing import Any, TypedDict


class Head(TypedDict):
    """What collecting must know of a saved case."""

    path: str
    test: str
    kind: str
    parameters: dict[str, str]
    is_due: bool  # whether this run tries it


class Plan(TypedDict):
    """What all workers must agree on."""

    folder: str  # of the reports
    env: str
    token: str  # it marks this run's temporary files
    heads: list[Head]
    faults: list[str]  # of damaged cases
    gone: list[str]  # the paths of the cases whose tests were not collected


class Finding(TypedDict, total=False):
    """One failure of a test."""

    test: str
    kind: str
    size: list[int]
    file: str  # its name, which is empty if it could not be saved
    lines: list[str]  # for the terminal
    is_earlier: bool  # whether the item tried an earlier run's case
    is_new: bool  # whether this run made its file
    item: str  # the node id of the item that had it
    place: list[int]  # in its sweep


class News(TypedDict, total=False):
    """What one phase of one item has shown."""

    test: str
    first: int | None  # the test's line, if it is marked gb_first
    saved: str  # the path of the case that the item tries
    doubt: str  # why a pass of that case may show nothing
    way: str  # "drawn", "swept", "listed" or "saved"
    row: dict[str, Any]  # what it adds to the test's `Row`
    statements: dict[str, dict[str, Any]]  # and to that of each statement
    findings: list[Finding]
    warnings: list[str]
