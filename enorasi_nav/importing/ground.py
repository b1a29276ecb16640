"""All that a map and its surveys put on the ground, before it becomes a site."""

from collections import defaultdict
from dataclasses import dataclass, field

from shapely.geometry.base import BaseGeometry

from enorasi_nav.frozen import frozen
from enorasi_nav.geo import Projection
from enorasi_nav.importing.network import XY, Network
from enorasi_nav.importing.tags.paths import PathFacts
from enorasi_nav.site.features import EdgeKind, OutlineKind, PlaceKind
from enorasi_nav.site.records import Hazard, Label


@dataclass(slots=True, eq=False)
class Spot:
    """A place that is not yet tied to the paths."""

    id: str
    name: Label
    kind: PlaceKind
    xy: XY
    outline: BaseGeometry | None = None
    entrances: list[XY] = field(default_factory=list)
    """Equally good ways in."""
    description: Label = field(default_factory=dict)
    other_names: tuple[str, ...] = ()
    cultural_value: float = 0.0
    visit_s: float = 0.0
    level: int = 0
    surveyed_in: str = ""
    """The file and line that give it, if a survey does."""
    hours: str = ""
    what: str = ""
    aliases: tuple[str, ...] = ()
    is_halt: bool = False
    """The point of a road or a track at which a bus or a tram stops."""


@frozen
class Square:
    outline: BaseGeometry
    facts: PathFacts


@frozen
class Building:
    outline: BaseGeometry
    entrances: list[XY]


@frozen
class Wall:
    """A line that cannot be walked through: a fence, a hedge, a cliff."""

    line: BaseGeometry
    level: int
    what: str
    source: str
    """The map's object, or the survey's file and line."""
    is_drop: bool
    """It parts two heights, and keeps no one from falling."""


@frozen
class Brink:
    """A line that one can fall over."""

    kind: EdgeKind | None
    """None where a survey says that one cannot, whatever lies beyond."""
    line: BaseGeometry
    level: int = 0
    half_width_m: float | None = None
    """For one that is met from both sides. Else the fall is on the line's right."""
    rank: int = 0
    """Only what has at least this rank guards it, so a survey overrides the map."""


@frozen
class Deck:
    """Ground that is built out over water, or beside rails."""

    outline: BaseGeometry
    level: int
    is_pier: bool = False
    """It has water round it, even if none is mapped."""


@frozen
class Furniture:
    """A tree, a bench or the like, as a point or a line."""

    points: list[XY]
    radius_m: float
    level: int


@frozen
class TaggedHazard:
    """What the map's `hazard` tag marks: a point, a path or an area."""

    shape: BaseGeometry
    hazard: Hazard


@dataclass(slots=True)
class Ground:
    projection: Projection
    network: Network = field(default_factory=Network)
    squares: list[Square] = field(default_factory=list)
    clearings: list[tuple[int, BaseGeometry]] = field(default_factory=list)
    """Each level, and what is left of a square on it once all that is in the way is taken out."""
    buildings: list[Building] = field(default_factory=list)
    walls: list[Wall] = field(default_factory=list)
    waters: list[BaseGeometry] = field(default_factory=list)
    coasts: list[BaseGeometry] = field(default_factory=list)
    """Lines with the sea on their right."""
    brinks: list[Brink] = field(default_factory=list)
    """Apart from those of waters, coasts, decks and platforms."""
    surveyed_brinks: list[Brink] = field(default_factory=list)
    """Laid close along the paths that a survey means, and not where the brinks truly lie."""
    decks: list[Deck] = field(default_factory=list)
    platforms: list[Deck] = field(default_factory=list)
    rails: list[list[int]] = field(default_factory=list)
    """The vertices of trains' tracks, on any level."""
    traffic: dict[OutlineKind, list[list[int]]] = field(default_factory=lambda: defaultdict(list))
    """Likewise, the centre lines of streets and rails that lie in a walker's way."""
    obstacles: list[BaseGeometry] = field(default_factory=list)
    """Fountains, flower beds and the like, which a line across a square must go round."""
    furniture: list[Furniture] = field(default_factory=list)
    dangers: list[TaggedHazard] = field(default_factory=list)
    shunned: list[BaseGeometry] = field(default_factory=list)
    """Embankments and surveyed dangers: as by water and drops, no rim is followed there."""
    spots: list[Spot] = field(default_factory=list)
