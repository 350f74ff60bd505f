"""The places in a table of coordinates."""

from dataclasses import replace

from gb.errors import InputError
from gb.exact import Number, magnitude
from gb.formats import columns, distances, numbers, tables, text
from gb.formats.matrices import checked_size, checked_value
from gb.formats.tables import Reading, Table
from gb.routes.costs import Costs

_OTHERS = f"{columns.NAMES} {columns.FACTS}"


def _without_numeric_head(reading: Reading, table: Table) -> Table:
    """A first row of numbers may be no place: pandas names its columns 0, 1, …, and Concorde starts with `n m`."""
    first, *rest = table.records
    if table.names or not (rest and table.separator) or columns.counts_up(table.column(0), (0, 1)):
        return table
    if reading.name.lower().endswith(".qs") and table.width == 2:
        return replace(table, records=rest, remarks=[*table.remarks, first])
    numbered = list(filter(numbers.is_number, first.cells))
    words = [word for word in first.cells if word not in numbered]
    are_names = all(word not in rest[0].cells and (not word or columns.has_word(word, _OTHERS)) for word in words)
    is_header = are_names and numbered[:1] == ["0"] and numbered[1:] and columns.counts_up(numbered)
    # pandas leaves the corner above its index empty, and it writes all numbers of a column alike.
    are_decimals = all("." in cell for row in rest for cell in row.cells if numbers.is_number(cell))
    if is_header and (not first.cells[0] or are_decimals):
        return replace(table, names=[first.cells[0] or "index", *first.cells[1:]], records=rest)
    is_count = all(map(str.isdigit, first.cells)) and first.cells[0] == str(len(rest))
    if (is_header or is_count) and [str(len(table.records))] not in map(tables.announced, table.remarks):
        other = "the header that pandas writes" if is_header else f"a line that counts the {len(rest)} places"
        raise InputError(f"this may be a place, or {other}: put a header such as x,y above the places")
    return table


def _coordinates(table: Table, size: int, on_globe: bool) -> list[int]:
    """The columns that the header names, or else the only ones that can be coordinates."""
    names = table.names
    if axes := columns.axes(names, on_globe):
        if many := next((options for options in axes if len(options) > 1), None):
            raise InputError(
                f"the columns {columns.named(names, many)} could each be one coordinate: rename the others"
            )
        chosen = [options[0] for options in axes]
    else:
        chosen = [i for i in range(table.width) if columns.holds_values(table.column(i))]
        chosen = [i for i in chosen if not (names and columns.has_word(names[i], _OTHERS))]
        while len(chosen) > size and columns.counts_up(table.column(chosen[0])):
            del chosen[0]
        if len(chosen) > size:
            both = f"{columns.named(names, chosen[:size])}, or {columns.named(names, chosen[-size:])}"
            raise InputError(f"the coordinates may be the columns {both}: name them x and y in a header")
    if len(chosen) != size:
        raise InputError(f"a place needs {size} coordinates here, but the table has {len(chosen)}")
    return chosen


def _latitude_first(table: Table, chosen: list[int]) -> list[int]:
    """The header must name the latitude, unless the other coordinate is too large to be one."""
    if chosen[0] in columns.called(table.names, columns.GLOBE[0]):
        return chosen
    possible = [i for i in chosen if all(magnitude(checked_value(cell)) <= 90 for cell in table.column(i))]
    if len(possible) == 2:
        both = f"the columns {columns.named(table.names, chosen)} may be latitude and longitude, or the reverse"
        raise InputError(f"{both}: name the columns lat and lon in a header")
    return chosen[::-1] if possible == chosen[1:] else chosen


def _check_degrees(words: list[str], kind: str) -> None:
    for word, name, most in zip(words, ("latitude", "longitude"), (90, 360), strict=True):
        degrees = magnitude(checked_value(word))
        if degrees > most:
            raise InputError(f"{word} is no {name}")
        if kind == "GEO" and (minutes := degrees % 1 * 100) >= 60:
            cause = f"GEO reads {word} as degrees and minutes, but {int(minutes)} is no number of minutes"
            raise InputError(f"{cause}: for decimal degrees, take the distance GEOM")


def read(reading: Reading, table: Table, kind: str) -> tuple[list[list[Number]], str]:
    """Each place's coordinates for that kind of distance, and in words what was read."""
    table = _without_numeric_head(reading, table)
    size = 2 if kind == distances.EUCLIDEAN else distances.TYPES[kind][0]
    on_globe = kind.startswith("GEO")
    chosen = _coordinates(table, size, on_globe)
    if on_globe:  # degrees have no thousands
        chosen = _latitude_first(table, chosen)
        rows = tables.picked(table.records, chosen)
    else:
        rows = table.values(tables.picked(table.records, chosen), reading.decimal)
    places: list[list[Number]] = []
    for line, words in rows:
        with text.located(line):
            if len(places) == len(rows) - 1 and any(map(columns.TOTAL.fullmatch, table.records[-1].cells)):
                if any(words) and list(map(checked_value, words)) != list(map(sum, zip(*places, strict=True))):
                    raise InputError(f"this may be a place, or a row of totals: rename it, or {text.MARK_IT}")
                break
            places.append(list(map(checked_value, words)))
            if on_globe:
                _check_degrees(words, kind)
    n = len(places)
    # Concorde's `n m` counts the edges too, and a second number may count the coordinates.
    table.leave_remarks(reading, size, f"{n} places", [n], [n, 0], [n, size], [size])
    table.leave_columns(reading, chosen)
    said = f"{n} places, from the columns {columns.named(table.names, chosen)}"
    units = "degrees and minutes" if kind == "GEO" else "decimal degrees"
    return places, f"{said}, as latitude and longitude in {units}" if on_globe else said


def from_table(reading: Reading, table: Table, kind: str) -> tuple[Costs, str]:
    places, what = read(reading, table, kind)
    checked_size(len(places))
    reading.has_places = True
    costs = distances.between(places, kind)
    distances.check_rounding(places, costs, kind, "multiply the coordinates by 1000")
    return costs, what
