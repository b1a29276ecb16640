"""CSV as spreadsheets and loggers write it: the header is searched for, and columns go by name."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from enorasi_nav.errors import InputError
from enorasi_nav.frozen import frozen
from enorasi_nav.text.decoding import Warn, read_text
from enorasi_nav.text.numbers import parse_number
from enorasi_nav.text.safe import quoted

Columns = Mapping[str, Sequence[str]]
"""Each column's key, and the other headings that mean it, best first."""

LATITUDE_HEADINGS = (
    "latitude", "gps latitude", "gps lat", "γεωγραφικό πλάτος", "γεωγρ. πλάτος", "γεωγ. πλάτος",
    "γ. πλάτος", "πλάτος", "y", "ycoord", "y coordinate",
    "point y", "northing", "φ",
)  # fmt: skip
LONGITUDE_HEADINGS = (
    "longitude", "lng", "long", "gps longitude", "gps lon", "γεωγραφικό μήκος", "γεωγρ. μήκος",
    "γεωγ. μήκος", "γ. μήκος", "μήκος", "x", "xcoord", "x coordinate",
    "point x", "easting", "λ",
)  # fmt: skip
HEMISPHERE_COLUMNS = {
    "north_south": (
        "n/s", "latitude direction", "lat dir", "lat direction", "latitude hemisphere", "lat hem",
        "lat ns", "latitude n/s", "gps latitude ref", "latitude ref", "n/s indicator",
    ),
    "east_west": (
        "e/w", "longitude direction", "lon dir", "lon direction", "long dir", "lon hem", "lon ew",
        "longitude hemisphere", "longitude e/w", "gps longitude ref", "longitude ref",
        "e/w indicator",
    ),
}  # fmt: skip

# Loggers put a few dozen lines of notes above their header.
MAX_LINES_ABOVE_HEADER = 200
_DELIMITERS = (",", ";", "\t", "|", " ")
_BRACKETED_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_PLAIN_ANGLE = re.compile(r"[0-9]+[.,][0-9]+")
"""Its leading zeros may be the degrees of 00012.5."""
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_UNITS = frozenset({
    "deg", "degrees", "dd", "wgs84", "m", "metres", "meters", "ft", "s", "sec", "seconds", "ms",
    "us", "ns", "min", "mins", "minutes", "h", "hours", "mps", "kmh", "kph", "mph", "knots", "utc",
})  # fmt: skip


@frozen
class Row:
    line: int
    cells: dict[str, str]
    """Trimmed text by column key. Empty cells are left out."""
    problem: str | None = None
    """Why the cells cannot be trusted to lie under their headings, if so."""
    guess: str | None = None
    """What was assumed to make them fit."""


@frozen
class Table:
    headings: dict[str, str]
    """The heading as written, by column key. A column that was not asked for is keyed by
    `fold(heading)`."""
    units: dict[str, str]
    """The folded unit that a heading states, such as "min" or "km_h", by column key."""
    rows: Iterator[Row]


def fold(heading: str) -> str:
    """Lower case without accents, words joined by underscores: `Name:EL` gives `name_el`."""
    letters = unicodedata.normalize("NFKD", heading).casefold()
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return "_".join(re.findall(r"[^\W_]+", bare))


def position_cells(cells: Mapping[str, str]) -> tuple[str, str]:
    """Latitude and longitude, each with its hemisphere where that has a column of its own."""

    def with_side(angle: str, side: str, sides: str) -> str:
        letter = side[:1].upper()
        is_needed = angle[-1:].isdigit() and angle[:1].isdigit() and letter and letter in sides
        if is_needed and not _PLAIN_ANGLE.fullmatch(angle):
            with suppress(ValueError):
                angle = f"{parse_number(angle):.9f}"
        return angle + letter if is_needed else angle

    return (
        with_side(cells.get("lat", ""), cells.get("north_south", ""), "NS"),
        with_side(cells.get("lon", ""), cells.get("east_west", ""), "EW"),
    )


def read_table(
    path: Path, warn: Warn, columns: Columns, required: Sequence[Sequence[str]]
) -> Table:
    lines = read_text(path, warn).split("\n")
    return parse_table(lines, str(path), columns, required)


def parse_table(
    lines: Iterable[str],
    name: str,
    columns: Columns,
    required: Sequence[Sequence[str]],
    *,
    multiline_cells: bool = True,
) -> Table:
    """Find the first line that has all the keys of any one group in `required`.

    `lines` have no line ends, and are read only as rows are asked for. Without `multiline_cells`
    a stray quote costs one row rather than all that follow it.
    """
    numbered = enumerate(lines, start=1)
    names = _names(columns)
    for _, line in islice(numbered, MAX_LINES_ABOVE_HEADER):
        for delimiter in _DELIMITERS:
            headings = _split(line.strip(" ") if delimiter == " " else line, delimiter)
            keys, units = _identify(headings, names)
            # A title such as "Lat and lon of the sights" is not a header split at spaces.
            if delimiter == " " and not set(keys) <= set(columns):
                continue
            if any(set(group) <= set(keys) for group in required):
                written = {key: text for key, text in zip(keys, headings, strict=True) if key}
                rows = _rows(numbered, headings, keys, delimiter, multiline_cells)
                return Table(written, units, rows)
    raise _no_header(name, required)


def sheet_table(
    rows: Iterable[tuple[int, list[str]]],
    name: str,
    columns: Columns,
    required: Sequence[Sequence[str]],
) -> Table:
    """As `parse_table`, for numbered rows that are cells already."""
    numbered, names = iter(rows), _names(columns)
    for _, headings in islice(numbered, MAX_LINES_ABOVE_HEADER):
        keys, units = _identify(headings, names)
        if any(set(group) <= set(keys) for group in required):
            written = {key: text for key, text in zip(keys, headings, strict=True) if key}
            below = (Row(n, _keyed(keys, cells)) for n, cells in numbered if cells != headings)
            return Table(written, units, (row for row in below if row.cells))
    raise _no_header(name, required)


def _no_header(name: str, required: Sequence[Sequence[str]]) -> InputError:
    wanted = ", or ".join(" and ".join(group) for group in required)
    return InputError(f"{name} has no header row that names the columns {wanted}.")


def _keyed(keys: list[str], cells: list[str]) -> dict[str, str]:
    return {key: cell for key, cell in zip(keys, cells, strict=False) if key and cell}


def _names(columns: Columns) -> dict[str, tuple[str, int]]:
    """The key and rank of each accepted heading."""
    return {
        fold(heading).replace("_", ""): (key, rank)
        for key, others in columns.items()
        for rank, heading in enumerate((key, *others))
    }


def _identify(
    headings: Sequence[str], names: Mapping[str, tuple[str, int]]
) -> tuple[list[str], dict[str, str]]:
    """A key for each heading ("" for one that is blank or repeated), and the stated units."""
    best: dict[str, tuple[int, int, str]] = {}
    for index, heading in enumerate(headings):
        for stem, unit in _readings(heading):
            if known := names.get(stem.replace("_", "")):
                key, rank = known
                best[key] = min(best.get(key, (rank, index, unit)), (rank, index, unit))
                break
    chosen = {index: key for key, (_, index, _) in best.items()}
    keys, taken = [], set(best)
    for index, heading in enumerate(headings):
        own = fold(heading)
        keys.append(chosen.get(index) or ("" if own in taken else own))
        taken.add(keys[-1])
    return keys, {key: unit for key, (_, _, unit) in best.items() if unit}


def _readings(heading: str) -> Iterator[tuple[str, str]]:
    """The ways to take a heading as a name and a unit."""
    whole = fold(heading)
    bracketed = _BRACKETED_UNIT.search(heading)
    unit = fold(bracketed[1]) if bracketed else ""
    yield whole, unit
    if bracketed:
        yield fold(_BRACKETED_UNIT.sub(" ", heading)), unit
    words = fold(_CAMEL_HUMP.sub(" ", heading)).split("_")
    if words[-2:] in (["km", "h"], ["m", "s"]):
        yield "_".join(words[:-2]), "_".join(words[-2:])
    if words[-1] in _UNITS:
        yield "_".join(words[:-1]), words[-1]


def _split(line: str, delimiter: str) -> list[str]:
    if '"' not in line and delimiter != " ":
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        # A long line in WKT is one cell.
        csv.field_size_limit(max(csv.field_size_limit(), len(line)))
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def _rows(
    numbered: Iterator[tuple[int, str]],
    headings: list[str],
    keys: list[str],
    delimiter: str,
    multiline_cells: bool,
) -> Iterator[Row]:
    # Matches a line whose last cell opens a quote and does not close it.
    mark = re.escape(delimiter)
    inside = r'(?:[^"]|"")*+'
    open_quote = re.compile(rf'(?: *+(?:"{inside}"|(?!"))[^{mark}]*+{mark})*+ *+"{inside}')
    for number, line in numbered:
        if delimiter == " ":
            line = line.strip(" ")
        if multiline_cells and open_quote.fullmatch(line):
            parts = [line]
            for _, following in numbered:
                parts.append(following)
                if not open_quote.fullmatch(f'"{following}'):
                    break
            else:
                yield Row(number, {}, "a quote is opened and never closed")
                return
            line = "\n".join(parts)
        cells = _split(line, delimiter)
        if not any(cells) or cells == headings:
            continue
        if not any(cells[len(keys) :]):
            yield Row(number, _keyed(keys, cells))
        elif delimiter == "," and len(mended := _split_at_bare_commas(line)) == len(keys):
            guess = "a comma with a space after it was taken as part of its cell"
            yield Row(number, _keyed(keys, mended), guess=guess)
        else:
            problem = f"it has {len(cells)} cells under {len(keys)} headings"
            if delimiter == ",":
                problem += f"; a comma inside a cell needs quotes, as in {quoted('37,97')}"
            yield Row(number, _keyed(keys, cells), problem)


def _split_at_bare_commas(line: str) -> list[str]:
    """Google My Maps quotes no text, but a writer's comma has a space after it."""
    kept = "\x1f"
    return [cell.replace(kept, ", ").strip() for cell in _split(line.replace(", ", kept), ",")]


def word_set(text: str) -> frozenset[str]:
    return frozenset(fold(text).split("_"))
