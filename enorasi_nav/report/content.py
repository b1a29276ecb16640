"""What a report holds, as plain values. No text here is markup: it is escaped when written."""

from collections.abc import Sequence
from dataclasses import field
from typing import Any, Literal, NamedTuple

from enorasi_nav.frozen import frozen
from enorasi_nav.geo import Floats
from enorasi_nav.site.site import Site

Point = tuple[float, float]
Tone = Literal["plain", "good", "bad"]


class Mark(NamedTuple):
    """A point on the map."""

    xy: Point
    label: str = ""
    """Written beside it, where there is room."""
    note: str = ""
    """Shown under the label when it is picked."""
    badge: str = ""
    """A letter or number inside its symbol."""
    time_s: float | None = None


@frozen
class MapLayer:
    """One entry of the legend, and what it draws."""

    style: str
    """A key of assets/styles.js, which decides its look and what it lies above."""
    title: str
    """Without one, it is left out of the legend."""
    lines: Sequence[Floats] = ()
    notes: Sequence[str] = ()
    """What each line is, shown when it is picked."""
    marks: Sequence[Mark] = ()
    times_s: Sequence[float] = ()
    """When each line comes into force, in place of the one before."""
    shown: bool = True


class ReportRow(NamedTuple):
    cells: Sequence[str]
    xy: Point | None = None
    time_s: float | None = None
    url: str = ""
    """Where its last cell leads."""


class Column(NamedTuple):
    title: str
    numeric: bool = False
    language: str = ""
    """Of its cells, where that may differ from the page's."""


@frozen
class ReportTable:
    title: str
    columns: Sequence[Column]
    rows: Sequence[ReportRow]
    about: str = ""
    unfolded: bool = False
    counted: bool = True
    """Whether the number of rows says something, and so stands beside the title."""
    key_column: int = 0
    """The column that names a row."""


class Figure(NamedTuple):
    """A headline number."""

    title: str
    value: str
    tone: Tone = "plain"


@frozen
class ReportPage:
    site: Site
    kind: str
    title: str
    verdict: str
    map_sentence: str
    figures: Sequence[Figure]
    layers: Sequence[MapLayer]
    tables: Sequence[ReportTable]
    focus_xy: Floats
    """The points that the map shows at first."""
    timeline: dict[str, Any] = field(default_factory=dict)
    """What the time slider plays; empty where there is no walk."""
