"""What every reader takes and gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, time
from typing import Any

from enorasi_nav.errors import InputError
from enorasi_nav.frozen import frozen
from enorasi_nav.importing.survey.entries import Entry
from enorasi_nav.text.decoding import Warn

MAX_ENTRIES = 500_000


@frozen
class Hints:
    """What staff say of their files, where the files do not show it."""

    encoding: str | None = None
    crs: str | None = None
    columns: tuple[tuple[str, str], ...] = ()
    """Each is a column's meaning, and its heading."""
    types: tuple[tuple[str, str], ...] = ()
    """Each is their word for a type or a layer, and ours."""
    is_osm: bool | None = None
    """Whether a map in GeoJSON or the like was exported from OpenStreetMap."""


@frozen
class Source:
    name: str
    """In full, for errors."""
    file: str
    """The name of the file that the user gave, without its folder."""
    hints: Hints
    warn: Warn
    member: str = ""
    """Its name in an archive."""

    def entry(self, where: str, cells: list[tuple[str, str]]) -> Entry:
        return Entry(self.file, f"{self.member}, {where}" if self.member else where, {}, cells)

    def check_count(self, count: int) -> None:
        if count > MAX_ENTRIES:
            raise InputError(f"{self.name} has more than the limit of {MAX_ENTRIES:,} entries.")


@dataclass(slots=True)
class Layer:
    entries: list[Entry]
    titles: tuple[str, ...] = ()
    """The names of its folder, sheet or table, innermost first."""
    members: Mapping[str, str] = field(default_factory=dict)
    """What a GeoJSON file says of itself."""


@frozen
class RawOsm:
    document: str | dict[str, Any]
    """XML, or Overpass JSON."""


class NoTableError(InputError):
    """Beside files that are read, it may be mere notes."""


def text_of(value: object) -> str:
    """A typed value as a cell."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return "".join(f"{text_of(item)}\n" for item in value)
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if isinstance(value, date | time):
        return value.isoformat()
    return "" if value is None or isinstance(value, dict | bytes) else str(value)
