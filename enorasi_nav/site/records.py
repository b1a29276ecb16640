"""Single rows of a site, as plain values."""

from collections.abc import Mapping
from dataclasses import field
from typing import NamedTuple

from enorasi_nav.frozen import frozen
from enorasi_nav.geo import Floats
from enorasi_nav.site.features import (
    Between,
    EdgeKind,
    HazardFlag,
    HazardKind,
    OutlineKind,
    PlaceKind,
    Side,
)

Label = Mapping[str, str]
"""A text by language code; "" holds the map's own wording. Empty where there is none."""


def in_language(label: Label, language: str) -> str:
    return label.get(language) or label.get("") or next(iter(label.values()), "")


@frozen
class PathPoint:
    """A point on an arc, measured from the arc's start."""

    arc: int
    offset_m: float


@frozen
class Snap:
    """The point of an arc that lies nearest to some position."""

    point: PathPoint
    distance_m: float


@frozen
class Hazard:
    kind: HazardKind
    flags: HazardFlag = field(default=HazardFlag(0))
    label: Label = field(default_factory=dict)
    """The street that is crossed, or what the survey wants spoken."""
    reach_m: float = 0.0
    """How far to either side of its point it reaches. A crossing's kerbs lie there."""
    lanes: int = 0
    """Of the road that is crossed; 0 where unknown, as is the speed limit."""
    speed_kmh: int = 0
    hours: str = ""
    """Of a gate that is shut at times."""


@frozen
class Roadside:
    """How a dart lies along a street."""

    hand: Side
    """On which the carriageway lies: left or right."""
    street: Label
    main: bool
    roundabout: bool
    pavement: bool | None
    """On this side; None where the map does not say."""
    centre_m: float
    """How far off the street's centre line lies."""


@frozen
class Edge:
    """A stretch of an arc or a dart with water or a drop by it. One ahead has no length."""

    kind: EdgeKind
    side: Side
    from_m: float
    to_m: float
    away_m: float = 0.0
    """From the path's line, at the nearest."""


@frozen
class Landing:
    """Where a dart leaves a lift."""

    dart: int
    height: float
    level: str = ""


class Outline(NamedTuple):
    """A line on the ground that is no path."""

    kind: OutlineKind
    xy: Floats
    """Two points or more."""


@frozen
class Place:
    id: str
    name: Label
    kind: PlaceKind
    xy: tuple[float, float]
    access: PathPoint
    """Where a walker stands to visit it."""
    description: Label = field(default_factory=dict)
    other_names: tuple[str, ...] = ()
    cultural_value: float = 0.0
    visit_s: float = 0.0
    between: Between = field(default=Between(0))
    hours: str = ""
    """When it is open, and any fixed times. Empty where nothing is known."""
    what: str = ""
    """Such as "museum" or "cafe", where more is known than its kind."""
    aliases: tuple[str, ...] = ()
    """Other ids that mean it."""


@frozen
class Tour:
    """A ready-made tour: indices of places, of which the last is its end."""

    name: Label
    places: tuple[int, ...]
