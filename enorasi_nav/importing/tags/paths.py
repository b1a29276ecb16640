"""From a way's tags to the facts of a path."""

import math
from dataclasses import dataclass, field
from functools import cache, lru_cache

from enorasi_nav._native.columns import copied
from enorasi_nav.importing.tags.hazards import crossing_flags
from enorasi_nav.importing.tags.hours import hours_of, opens_at_times
from enorasi_nav.importing.tags.risk import risk_of
from enorasi_nav.importing.tags.storeys import Storey, storey_of
from enorasi_nav.importing.tags.traffic import (
    MAJOR_ROADS,
    MINOR_ROADS,
    Traffic,
    is_bridge,
    level_of,
    road_name,
    traffic_of,
)
from enorasi_nav.importing.tags.values import (
    YES,
    Tags,
    bars_walkers,
    label,
    metres,
    number,
    quantity,
)
from enorasi_nav.site.features import ROADS, HazardFlag, PathFlag, PathKind, RoadsideFlag
from enorasi_nav.site.limits import MAX_STEP_COUNT
from enorasi_nav.site.records import Label

HIGHWAYS = (
    dict.fromkeys(MAJOR_ROADS, PathKind.MAJOR_ROAD)
    | dict.fromkeys(MINOR_ROADS, PathKind.MINOR_ROAD)
    | dict.fromkeys(("footway", "corridor", "construction"), PathKind.FOOTWAY)
    | dict.fromkeys(("path", "trail", "bridleway", "ladder", "via_ferrata"), PathKind.PATH)
    | {
        "pedestrian": PathKind.PEDESTRIAN_STREET,
        "track": PathKind.TRACK,
        "cycleway": PathKind.CYCLEWAY,
        "steps": PathKind.STEPS,
        "elevator": PathKind.LIFT,
        "platform": PathKind.PLATFORM,
        "crossing": PathKind.CROSSING,
        "living_street": PathKind.LIVING_STREET,
        "service": PathKind.SERVICE_ROAD,
    }
)
_VEHICLES_ONLY = frozenset({"motorway", "motorway_link", "busway", "bus_guideway", "raceway"})
_ALLOWED = frozenset({"yes", "designated", "permissive", "official"})
_STEEP_PERCENT = 8.4
"""Just over 1 in 12, the steepest ramp that building codes allow."""
SIDEWALK_FLAGS = PathFlag.SIDEWALK | PathFlag.NO_SIDEWALK | PathFlag.SEPARATE_SIDEWALK
_NO_FLAGS = PathFlag(0)
_NO_MARKS = HazardFlag(0)
_NARROW_M = 0.9
"""A wheelchair, or a walker beside a guide dog, needs this much."""


def _each(flag: PathFlag, values: str) -> dict[str, PathFlag]:
    return dict.fromkeys(values.split(), flag)


_SURFACES = (
    _each(PathFlag.SMOOTH, "asphalt concrete concrete:plates paved paving_stones metal rubber wood")
    | _each(PathFlag.SMOOTH, "tartan chipseal bricks brick tiles marble granite")
    | _each(PathFlag.UNPAVED, "unpaved compacted fine_gravel gravel dirt earth ground grass clay")
    | _each(PathFlag.UNPAVED, "woodchips grass_paver soil")
    | _each(PathFlag.ROUGH, "cobblestone cobblestone:flattened unhewn_cobblestone sett stone")
    | _each(PathFlag.UNPAVED | PathFlag.ROUGH, "rock rocks pebblestone sand mud stepping_stones")
)
_SIDEWALKS = (
    _each(PathFlag.SIDEWALK, "yes both")
    | _each(PathFlag.NO_SIDEWALK, "no none")
    | _each(PathFlag.SEPARATE_SIDEWALK, "separate")
)
_CLIMB = PathFlag.CLIMB | PathFlag.MOUNTAIN_TRAIL | PathFlag.ROUGH | PathFlag.NO_WHEELCHAIR
_CLIMBING_AIDS = ("via_ferrata_scale", "assisted_trail", "safety_rope", "rungs")
_HANDRAIL = _each(PathFlag.HANDRAIL, "yes both left right center")
_FLAG_TAGS = {
    "surface": _SURFACES,
    "smoothness": _each(PathFlag.SMOOTH, "excellent good")
    | _each(PathFlag.ROUGH, "bad very_bad horrible very_horrible impassable"),
    "tracktype": _each(PathFlag.UNPAVED, "grade2 grade3")
    | _each(PathFlag.UNPAVED | PathFlag.ROUGH, "grade4 grade5"),
    "sac_scale": _each(PathFlag.MOUNTAIN_TRAIL | PathFlag.ROUGH, "mountain_hiking T2")
    | _each(_CLIMB, "demanding_mountain_hiking alpine_hiking demanding_alpine_hiking")
    | _each(_CLIMB, "difficult_alpine_hiking T3 T4 T5 T6"),
    "tidal": _each(PathFlag.TIDAL, "yes"),
    "flood_prone": _each(PathFlag.TIDAL, "tidal"),
    "ford": _each(PathFlag.TIDAL, "tidal"),
    "man_made": _each(PathFlag.PIER, "pier"),
    "handrail": _HANDRAIL | _each(PathFlag.NO_HANDRAIL, "no none"),
    "handrail:left": _HANDRAIL,
    "handrail:right": _HANDRAIL,
    "handrail:center": _HANDRAIL,
    "handrail:both": _HANDRAIL,
    # A plain ramp=yes may be a mere groove for bicycles.
    "ramp:wheelchair": _each(PathFlag.RAMP, "yes"),
    "tactile_paving": _each(PathFlag.TACTILE_PAVING, "yes contrasted")
    | _each(PathFlag.WRONG_TACTILE_PAVING, "incorrect"),
    "tunnel": _each(PathFlag.TUNNEL, "yes building_passage passage covered"),
    "indoor": _each(PathFlag.INDOOR, "yes corridor area room"),
    "highway": _each(PathFlag.INDOOR, "corridor")
    | _each(PathFlag.CLOSED, "construction")
    | _each(_CLIMB, "via_ferrata")
    | _each(_CLIMB | PathFlag.LADDER, "ladder"),
    "wheelchair": _each(PathFlag.WHEELCHAIR, "yes designated")
    | _each(PathFlag.NO_WHEELCHAIR, "no"),
    "oneway:foot": _each(PathFlag.FORWARD_ONLY, "yes true 1") | _each(PathFlag.BACKWARD_ONLY, "-1"),
    "foot:backward": _each(PathFlag.FORWARD_ONLY, "no"),
    "foot:forward": _each(PathFlag.BACKWARD_ONLY, "no"),
    "conveying": _each(PathFlag.FORWARD_ONLY, "forward")
    | _each(PathFlag.BACKWARD_ONLY, "backward"),
    "incline": _each(PathFlag.RISES, "up")
    | _each(PathFlag.FALLS, "down")
    | _each(PathFlag.STEEP, "steep"),
}
_OUTRANKS = (
    (PathFlag.ROUGH, PathFlag.SMOOTH),
    (PathFlag.HANDRAIL, PathFlag.NO_HANDRAIL),
)
_MIRRORED = ((PathFlag.FORWARD_ONLY, PathFlag.BACKWARD_ONLY), (PathFlag.RISES, PathFlag.FALLS))
_HANDS = RoadsideFlag.ROAD_ON_LEFT | RoadsideFlag.ROAD_ON_RIGHT
_DIRECTED = sum(flag for pair in _MIRRORED for flag in pair)


@dataclass(slots=True)
class PathFacts:
    """A stretch of path, as walked one way. Stretches that compare equal merge into one arc.

    Many segments share one, so none is ever changed. It is not frozen only to keep its reverse.
    """

    kind: PathKind
    flags: PathFlag
    risk: float
    name: Label
    step_count: int = 0
    flight: tuple[int, float] | None = None
    """The first vertex and the length in metres of the whole flight that was counted."""
    culture: float | None = None
    """As surveyed; else it comes from the sights nearby."""
    ford: bool = False
    level: int = field(default=0, compare=False)
    traffic: Traffic | None = field(default=None, compare=False)
    crossing: HazardFlag = field(default=_NO_MARKS, compare=False)
    """What a way that is itself a crossing says of it."""
    sidewalks: tuple[PathFlag, PathFlag] = field(default=(_NO_FLAGS, _NO_FLAGS), compare=False)
    """Of a road: on its left, and on its right."""
    roadside: RoadsideFlag = field(default=RoadsideFlag(0))
    street: Label = field(default_factory=dict)
    centre_m: float = field(default=0.0, compare=False)
    way: int = field(default=0, compare=False)
    made: bool = field(default=False, compare=False)
    """The map has no such line: it is a street's side, or a way over a street."""
    hours: str = ""
    storey: Storey | None = None
    _reverse: "PathFacts | None" = field(default=None, init=False, repr=False, compare=False)

    def but(self, **changes: object) -> "PathFacts":
        changes["_reverse"] = None
        return copied(self, changes)

    @property
    def source(self) -> str:
        return f"way/{self.way}" if self.way else ""

    @property
    def is_open_ground(self) -> bool:
        """A line across a square or round its rim, which the map does not draw."""
        return self.kind is PathKind.SQUARE or PathFlag.RIM in self.flags

    @property
    def is_street(self) -> bool:
        """A centre line that no one should walk along."""
        return self.traffic is not None and self.kind in (PathKind.MINOR_ROAD, PathKind.MAJOR_ROAD)

    @property
    def right_sidewalk(self) -> PathFlag:
        """Where a survey has changed what is said of the whole road, that holds for each side."""
        return sidewalk_on_right(self.flags, *self.sidewalks)

    @property
    def reverse(self) -> "PathFacts":
        if self._reverse is None:
            changes = _mirrored(self.flags, self.sidewalks, self.roadside)
            self._reverse = copied(self, changes) if changes else self
            self._reverse._reverse = self
        return self._reverse


@cache
def _mirrored(
    flags: PathFlag, sidewalks: tuple[PathFlag, PathFlag], roadside: RoadsideFlag
) -> dict[str, object]:
    """Empty for what is the same both ways."""
    if not (flags & _DIRECTED or roadside or sidewalks[0] is not sidewalks[1]):
        return {}
    for one, other in _MIRRORED:
        if (one in flags) != (other in flags):
            flags ^= one | other
    return {
        "flags": flags,
        "sidewalks": sidewalks[::-1],
        "roadside": roadside and roadside ^ _HANDS,
    }


def path_facts(tags: Tags) -> PathFacts | None:
    """None for what no one would walk on, even by mistake."""
    # A city has thousands of names, but few different sets of the other tags.
    facts = _nameless_facts(tuple([tag for tag in tags.items() if tag[0][:4] != "name"]))
    if facts is None or not (name := (road_name if facts.traffic else label)(tags)):
        return facts
    return facts.but(name=name, traffic=facts.traffic and facts.traffic.named(name))


def step_count(tags: Tags) -> int:
    """0 where it is not known."""
    counted = number(tags.get("step_count", ""))
    return int(counted) if counted and 0 < counted <= MAX_STEP_COUNT else 0


@lru_cache(maxsize=4096)
def _nameless_facts(nameless: tuple[tuple[str, str], ...]) -> PathFacts | None:
    tags = dict(nameless)
    kind = _kind(tags)
    if kind is None:
        return None
    flags = _flags(tags, kind)
    return PathFacts(
        kind,
        flags,
        risk_of(kind, flags),
        {},
        step_count=step_count(tags) if kind is PathKind.STEPS else 0,
        ford=tags.get("ford", "no") != "no",
        level=level_of(tags),
        traffic=traffic_of(tags, {}),
        crossing=crossing_flags(tags) if kind is PathKind.CROSSING else _NO_MARKS,
        sidewalks=_sidewalks(tags) if kind in ROADS else (_NO_FLAGS, _NO_FLAGS),
        hours=hours_of(tags, is_street=kind in (PathKind.MINOR_ROAD, PathKind.MAJOR_ROAD)),
        storey=storey_of(tags),
    )


def _kind(tags: Tags) -> PathKind | None:
    highway = tags.get("highway", "")
    if not highway:
        if tags.get("railway") == "platform":
            return PathKind.PLATFORM
        return PathKind.FOOTWAY if tags.get("man_made") == "pier" else None
    if highway in _VEHICLES_ONLY or tags.get("motorroad") in YES:
        welcome = tags.get("foot") in _ALLOWED or PathFlag.SIDEWALK in _sidewalks(tags)
        return HIGHWAYS.get(highway) if welcome else None
    kind = HIGHWAYS.get(highway)
    if kind is PathKind.STEPS and tags.get("conveying", "no") != "no":
        return PathKind.ESCALATOR
    if kind in (PathKind.FOOTWAY, PathKind.PATH, PathKind.CYCLEWAY):
        roles = (tags.get("footway"), tags.get("path"), tags.get("cycleway"))
        if step_count(tags) or tags.get("steps") in YES:
            return PathKind.STEPS
        if "crossing" in roles or ("sidewalk" not in roles and tags.get("crossing", "no") != "no"):
            return PathKind.CROSSING
        if "sidewalk" in roles:
            return PathKind.PAVEMENT
    return kind


def _flags(tags: Tags, kind: PathKind) -> PathFlag:
    flags = _slope(tags.get("incline", ""))
    for key in tags.keys() & _FLAG_TAGS.keys():
        for value in tags[key].split(";") if key == "sac_scale" else (tags[key],):
            flags |= _FLAG_TAGS[key].get(value.strip(), 0)
    width_m = metres(tags.get("width") or tags.get("est_width", ""))
    is_street = kind in (PathKind.MINOR_ROAD, PathKind.MAJOR_ROAD)
    for applies, flag in (
        (bars_walkers(tags) and not opens_at_times(tags, is_street=is_street), PathFlag.CLOSED),
        (tags.get("smoothness") == "impassable", PathFlag.CLOSED),
        (is_bridge(tags), PathFlag.BRIDGE),
        (any(tags.get(key, "no") != "no" for key in _CLIMBING_AIDS), _CLIMB),
        (tags.get("ladder", "no") != "no", _CLIMB | PathFlag.LADDER),
        (width_m and width_m < _NARROW_M, PathFlag.NARROW),
        (_shares_with_cycles(tags, kind), PathFlag.SHARED_WITH_CYCLES),
    ):
        if applies:
            flags |= flag
    if kind in ROADS:
        flags |= either_sidewalk(*_sidewalks(tags))
    for stronger, weaker in _OUTRANKS:
        if stronger in flags:
            flags &= ~weaker
    return flags


def _slope(incline: str) -> PathFlag:
    amount, unit = quantity(incline) or (0.0, "")
    if not amount:
        return PathFlag(0)
    percent = 100 * math.tan(math.radians(min(abs(amount), 89))) if unit == "°" else abs(amount)
    direction = PathFlag.RISES if amount > 0 else PathFlag.FALLS
    return direction | PathFlag.STEEP if percent > _STEEP_PERCENT else direction


def _shares_with_cycles(tags: Tags, kind: PathKind) -> bool:
    if kind in ROADS or tags.get("segregated") == "yes":
        return False
    return tags.get("highway") == "cycleway" or tags.get("bicycle") in _ALLOWED


def _sidewalks(tags: Tags) -> tuple[PathFlag, PathFlag]:
    """On the left and on the right."""
    both = tags.get("sidewalk:both") or tags.get("sidewalk", "")
    unsaid = PathFlag.SEPARATE_SIDEWALK if tags.get("foot") == "use_sidepath" else _NO_FLAGS

    def side(this: str, other: str) -> PathFlag:
        value = tags.get(f"sidewalk:{this}") or {this: "yes", other: "no"}.get(both, both)
        return _SIDEWALKS.get(value, unsaid)

    return side("left", "right"), side("right", "left")


@cache
def sidewalk_on_right(flags: PathFlag, left: PathFlag, right: PathFlag) -> PathFlag:
    whole = flags & SIDEWALK_FLAGS
    return right if either_sidewalk(left, right) == whole else whole


def either_sidewalk(left: PathFlag, right: PathFlag) -> PathFlag:
    """What is said of a road as a whole."""
    best = (
        flag for flag in (PathFlag.SIDEWALK, PathFlag.SEPARATE_SIDEWALK) if flag in left | right
    )
    return next(best, left & right)
