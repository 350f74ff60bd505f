"""What a table's columns are: by their names, and by what they hold."""

import re
from collections.abc import Sequence
from itertools import groupby, pairwise

from gb.formats import text

PLANE = "x xcoord xpos east easting", "y ycoord ypos north northing", "z zcoord zpos"
GLOBE = "lat latitude latitud latitudine", "lon lng long longitude longitud longitudine"
ENDS = "from source origin start tail u i a node1 city1", "to target destination dest end head v j b node2 city2"
LENGTHS = "distance dist length weight cost km miles value d"
IDS = "id no nr num number index idx unnamed label code zip"
NAMES = f"{IDS} i node name city town place customer stop"
# What is known of a place or of a whole instance, and cannot change a distance.
FACTS = (
    "demand weight population pop load capacity capacities service time window prize profit cost score count type "
    "year date note comment description title total sum mean average size shape bbox bound range min max "
    "tour route solution optimal optimum best seed version"
)
FACTORS = "unit scale factor multiplier sign hemisphere"
NO_VALUE = re.compile(r"(?i)na|n/a|null|none|[-+]?(np\.|numpy\.|math\.)?(nan|inf(inity)?)|∞|#[a-z/0]+[!?]?")
TOTAL = re.compile(r"(?i)(grand |sub)?(totals?|sum|all|mean|average)\W*")
_VALUE = re.compile(r"|-+|\?|[-+.,\d][-+.,\d/eE' ]*")
# Words that say how to read the number beside them.
_QUALIFIERS = {
    "a hemisphere": "n s e w o north south east west",
    "a sign": "+ - plus minus",
    "a unit": "km m cm mm mi mile miles ft feet yd in nm nmi meter meters metre metres kilometer kilometers kilometre "
    "kilometres h hr hour hours min minute minutes s sec second seconds deg rad degrees radians",
}


def is_value(cell: str) -> bool:
    """Whether a cell stands for a number, even if it is damaged or missing."""
    return bool(_VALUE.fullmatch(cell) or NO_VALUE.fullmatch(cell))


def holds_values(cells: Sequence[str]) -> bool:
    sample = list(filter(None, cells))[:20]
    return 2 * sum(map(is_value, sample)) >= len(sample) > 0


def joined(words: list[str]) -> list[str]:
    """Each run of words as one name."""
    runs = [list(run) for _, run in groupby(words, is_value)]
    return [cell for run in runs for cell in (run if is_value(run[0]) else [" ".join(run)])]


def in_order(label: str) -> tuple[int, str]:
    """A key by which whole numbers sort."""
    return len(label), label


def same(label: str) -> str:
    """A label without its letter case, its spacing, and the zeros that programs add: 01 and 1.0 are both 1."""
    if re.fullmatch(r"\d{1,15}(\.\d{0,20})?([eE][-+]?\d\d?)?", label):
        return f"{float(label):.15g}"
    return " ".join(label.casefold().replace("_", " ").split())


def counts_up(cells: Sequence[str], starts: Sequence[int] = ()) -> bool:
    """Whether these are whole numbers in a row, such as 101, 102, 103. They may have to start at one of `starts`."""
    labels = list(map(same, cells))
    if not (labels and all(label.isdecimal() and len(label) < 16 for label in labels)):
        return False
    return (not starts or int(labels[0]) in starts) and all(int(b) == int(a) + 1 for a, b in pairwise(labels))


def qualifier(name: str, cells: Sequence[str]) -> str | None:
    """What a column gives for the numbers beside it, if that plainly changes them: N and S, say, or km and m."""
    distinct = {cell.lower().rstrip(".") for cell in cells if cell}
    if len(distinct) < 2:
        return None
    is_harmless = has_word(name, f"{NAMES} {FACTS} region")
    if has_word(name, FACTORS) and not is_harmless:
        return "a unit, a sign or a factor"
    kind = next((kind for kind, words in _QUALIFIERS.items() if distinct <= set(words.split())), None)
    return None if kind == "a hemisphere" and is_harmless else kind


def _words(name: str) -> list[str]:
    """A column's name in pieces: `startLat (deg)` has start, lat and deg."""
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+", name)]


def has_word(name: str, known: str) -> bool:
    """Whether a name has one of the known words, in the singular or the plural."""
    vocabulary = known.split()
    return any(word in vocabulary or (len(word) > 2 and word.removesuffix("s") in vocabulary) for word in _words(name))


def names_a_fact(key: str) -> bool:
    """Whether a key has only such words, beside words that alone may name a place: `vehicle_capacities` or `max_x`."""
    words = set(_words(key)) - {"x", "y", "z", "vehicle", "vehicles", "service"}
    return bool(words) and all(has_word(word, f"{FACTS} {IDS} column name") for word in words)


def called(names: Sequence[str], known: str) -> list[int]:
    """The columns with one of the known names, or if there are none, those that have one as a word."""
    without_units = ["".join(_words(re.sub(r"[(\[].*", "", name))) for name in names]
    exact = [i for i, name in enumerate(without_units) if name in known.split()]
    return exact or [i for i, name in enumerate(names) if has_word(name, known)]


def axes(names: Sequence[str], on_globe: bool = False) -> list[list[int]]:
    """For each axis that a header names, the columns that may be meant."""
    for system in (GLOBE, PLANE) if on_globe else (PLANE, GLOBE):
        found = [called(names, known) for known in system]
        if found[0] and found[1] and found[0] != found[1]:
            return list(filter(None, found))
    return []


def ends(names: Sequence[str]) -> list[int]:
    """The two columns that a header names as the ends of an edge, or none."""
    first, second = (called(names, known) for known in ENDS)
    return first + second if len(first) == len(second) == 1 and first != second else []


def is_header(names: Sequence[str]) -> bool:
    return bool(axes(names) or ends(names))


def named(names: Sequence[str], chosen: Sequence[int]) -> str:
    """Columns as a message names them."""
    *rest, last = (text.printable(names[i])[:40] if names and names[i] else str(i + 1) for i in chosen)
    return f"{', '.join(rest)} and {last}" if rest else last
