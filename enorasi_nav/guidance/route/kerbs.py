"""How turns and the walker stand to carriageways, rails and steps, where no turn may be called."""

from enum import StrEnum, auto
from functools import lru_cache
from typing import NamedTuple

from enorasi_nav.guidance.location.location import Location
from enorasi_nav.guidance.route.hazards import Encounter, Footing
from enorasi_nav.guidance.route.manoeuvres import Manoeuvre, turns_from_road
from enorasi_nav.guidance.route.outlook import Outlook, met_from
from enorasi_nav.guidance.route.surroundings import is_in_street
from enorasi_nav.guidance.route.tuning import JUNCTIONS, KERBS
from enorasi_nav.site.features import HazardKind, PathKind, Side
from enorasi_nav.site.paths import Paths
from enorasi_nav.site.records import Edge, Hazard


class Obstacle(StrEnum):
    ROAD = auto()
    CROSSING = auto()
    RAILS = auto()
    STEPS = auto()
    EDGE = auto()


class Setting(NamedTuple):
    """Of a turn."""

    after: Encounter | None
    """What is crossed shortly before it."""
    into: Encounter | None
    """What it leads straight to."""
    short_of: Obstacle | None
    """What one who misses it walks into."""


def obstacle(met: Encounter) -> Obstacle | None:
    match met.what:
        case Hazard(HazardKind.ROAD_CROSSING):
            return Obstacle.ROAD
        case Hazard(HazardKind.RAIL_CROSSING | HazardKind.TRAM_CROSSING):
            return Obstacle.RAILS
        case Footing.STEPS | Footing.ESCALATOR:
            return Obstacle.STEPS
        case Edge(_, Side.AHEAD):
            return Obstacle.EDGE
    return None


def past_kerb_m(deviation_m: float) -> float:
    """How far beyond it a walker must seem to be, to be taken as clear of the road."""
    return min(deviation_m, KERBS.most_doubt_m) / 2


def lies_before(met: Encounter, turn_m: float) -> bool:
    """The turn comes at its far kerb, or later."""
    return turn_m > max((met.at_m + met.end_m) / 2, met.end_m - KERBS.at_kerb_m)


@lru_cache(8)
def setting_of(outlook: Outlook, turn: Manoeuvre) -> Setting:
    near = [
        *outlook.exposures.overlapping(
            turn.at_m - KERBS.just_beyond_m, turn.at_m + KERBS.straight_to_m
        )
    ]
    before = [met for met in near if lies_before(met, turn.at_m) and met.end_m > turn.previous_m]
    into = next(
        (met for met in near if not lies_before(met, turn.at_m) and not met.underfoot), None
    )
    following = outlook.turns.between(turn.at_m + 0.1, into.at_m + KERBS.at_kerb_m) if into else []
    # The last turn before a kerb is the one that speaks of it.
    into = None if following else into
    # "Before the road" would contradict a turn that leads into one.
    short_of = None if into and into.is_crossing else _short_of(outlook.section.paths, turn)
    return Setting(before[-1] if before else None, into, short_of)


def is_underfoot(paths: Paths, here: Location) -> bool:
    """Whether a walker who follows no route may be on one, or be on it before a word could act."""
    if here.dart is None:
        return is_in_street(paths, here)
    from_m = max(here.along_m - KERBS.widest_m, 0.0)
    at_m = here.along_m - from_m
    for met in met_from(paths, here.dart, from_m, at_m + KERBS.straight_to_m):
        before_m, beyond_m = KERBS.at_kerb_m, past_kerb_m(here.spread_m)
        if not here.speed_mps:
            # One who stands this near the end of a crossing is waiting at its kerb.
            inside_m = min(KERBS.most_doubt_m, (met.end_m - met.at_m) / 4)
            before_m, beyond_m = (-inside_m,) * 2 if met.is_crossing else (-before_m, beyond_m)
        if met.is_exposed and met.at_m - before_m <= at_m <= met.end_m + beyond_m:
            return True
    return False


def _short_of(paths: Paths, turn: Manoeuvre) -> Obstacle | None:
    if abs(turn.junction.angle_deg) < JUNCTIONS.obvious_turn_deg:
        return None
    branches = paths.branches(turn.from_dart) if turn.junction.others_deg else {}
    straight = min(branches, key=lambda dart: abs(branches[dart]), default=turn.onto_dart)
    if straight != turn.onto_dart and abs(branches[straight]) < JUNCTIONS.obvious_turn_deg:
        beyond = map(obstacle, met_from(paths, straight, 0.0, KERBS.straight_to_m))
        first = next(filter(None, beyond), None)
        return Obstacle.CROSSING if first is Obstacle.ROAD else first
    has_crossed = paths.kind(turn.from_dart) is PathKind.CROSSING
    is_short = not has_crossed and turns_from_road(paths, turn.onto_dart, turn.junction.angle_deg)
    return Obstacle.ROAD if is_short else None
