"""The facts of lines that the map does not draw."""

from functools import cache

from enorasi_nav.importing.streets.centres import Road
from enorasi_nav.importing.streets.verges import Verge
from enorasi_nav.importing.tags.paths import SIDEWALK_FLAGS, PathFacts, sidewalk_on_right
from enorasi_nav.importing.tags.risk import risk_of
from enorasi_nav.importing.tags.traffic import Traffic
from enorasi_nav.site.features import HazardFlag, PathFlag, PathKind, RoadsideFlag

_OF_THE_PLACE = PathFlag.BRIDGE | PathFlag.TUNNEL | PathFlag.SMOOTH | PathFlag.UNPAVED
_OF_THE_PLACE |= PathFlag.ROUGH | PathFlag.TIDAL
"""What holds for a way over a street as it does for the street."""

_MIDDLES = (Verge.MEDIAN, Verge.RING)


def side_facts(road: Road, verge: Verge, centre_m: float) -> PathFacts:
    """Of the side on its right."""
    assert road.facts
    if verge is Verge.END:
        return crossing_facts(road)
    facts, street = road.facts, road.traffic.crossing
    is_middle = verge in _MIDDLES
    known = _side(facts.kind, facts.flags, facts.risk, facts.sidewalks, street.flags, is_middle)
    return facts.but(**known, street=facts.name, centre_m=centre_m)


def carriageway_facts(street: PathFacts) -> PathFacts:
    """Of a centre line that is kept, since nothing else joins its ends."""
    changes = _with_sidewalk(street.kind, street.flags, street.risk, PathFlag.SEPARATE_SIDEWALK)
    return street.but(**changes, roadside=RoadsideFlag(0), street={}, centre_m=0.0)


def crossing_facts(road: Road) -> PathFacts:
    flags, way = (road.facts.flags, road.facts.way) if road.facts else (PathFlag(0), 0)
    return _crossing_facts(road.traffic.level, flags).but(way=way)


def beside(traffic: Traffic, *, on_left: bool) -> RoadsideFlag:
    return _beside(traffic.crossing.flags, on_left)


@cache
def _beside(flags: HazardFlag, on_left: bool) -> RoadsideFlag:
    return (
        (RoadsideFlag.ROAD_ON_LEFT if on_left else RoadsideFlag.ROAD_ON_RIGHT)
        | RoadsideFlag.MAIN_ROAD * (HazardFlag.MAJOR_ROAD in flags)
        | RoadsideFlag.ROUNDABOUT * (HazardFlag.ROUNDABOUT in flags)
    )


@cache
def _crossing_facts(level: int, street_flags: PathFlag) -> PathFacts:
    flags = street_flags & _OF_THE_PLACE
    risk = risk_of(PathKind.CROSSING, flags)
    return PathFacts(PathKind.CROSSING, flags, risk, {}, level=level, made=True)


@cache
def _side(
    kind: PathKind,
    flags: PathFlag,
    risk: float,
    sidewalks: tuple[PathFlag, PathFlag],
    street: HazardFlag,
    is_middle: bool,
) -> dict[str, object]:
    sidewalk = sidewalk_on_right(flags, *sidewalks)
    if is_middle and sidewalk is not PathFlag.SIDEWALK:
        sidewalk = PathFlag.NO_SIDEWALK
    return _with_sidewalk(kind, flags, risk, sidewalk) | {"roadside": _beside(street, True)}


def _with_sidewalk(
    kind: PathKind, flags: PathFlag, risk: float, sidewalk: PathFlag
) -> dict[str, object]:
    flags = flags & ~SIDEWALK_FLAGS | sidewalk
    risk = risk if PathFlag.SURVEYED_RISK in flags else risk_of(kind, flags)
    return {"flags": flags, "risk": risk, "traffic": None, "made": True}
