"""Warns of what lies off the route, for a walker who may not be where it seems."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache

from enorasi_nav.guidance.announce.ahead import Ahead, fits
from enorasi_nav.guidance.announce.facts import Facts
from enorasi_nav.guidance.announce.hazard_words import ROAD_KEY, kind_key, mention
from enorasi_nav.guidance.announce.tuning import WARNINGS
from enorasi_nav.guidance.cues import Cue, CueKind, Distance, Key, Phrase, Priority, Topic, phrase
from enorasi_nav.guidance.location.motion import unit
from enorasi_nav.guidance.route.corners import is_open
from enorasi_nav.guidance.route.hazards import Encounter
from enorasi_nav.guidance.route.outlook import Outlook
from enorasi_nav.guidance.route.sections import straight_on
from enorasi_nav.guidance.route.surroundings import Strip, exposures_in, road_in
from enorasi_nav.guidance.route.tuning import JUNCTIONS, MATCHING
from enorasi_nav.guidance.trip.states import Crossing
from enorasi_nav.site.features import HazardKind

_KERB_KEY = (Topic.HAZARD, HazardKind.ROAD_CROSSING.name.lower())


def around(facts: Facts, ahead: Ahead | None) -> Iterator[Cue]:
    """For one whom no edge holds to a line, or whose path is in doubt."""
    here = facts.here
    if not here.speed_mps or facts.heard.saying or isinstance(facts.trip.state, Crossing):
        return
    chance = ahead.match.probability if ahead else 0.0
    roams = here.dart is None or is_open(facts.paths, here.dart)
    places = [here.xy] if roams or chance < MATCHING.surely else []
    # Fixes that keep well to one side may be right, and the tracker wrong.
    if math.dist(here.xy, here.fix_xy) > WARNINGS.fix_apart_m:
        places.append(here.fix_xy)
    led = ahead if chance >= MATCHING.doubtful else None
    for xy in places:
        strip = Strip.ahead_of(here, xy, WARNINGS.off_route_m * max(here.pace_mps, 1.0))
        if not strip:
            return
        # What lies straight along the walker's own path is told more fully.
        known = [] if led else _straight_on(facts)
        found = (met for dart, met in exposures_in(facts.paths, strip) if dart not in known)
        if met := _untold(facts, led, found):
            yield replace(
                facts.cue(CueKind.HAZARD, mention(facts, met), key=met.key[:2]), premises=()
            )
            return
        # A route may rightly lead toward a street, and turn short of it.
        short_m = min(WARNINGS.by_m, led.turn_m - led.at_m) if led else math.inf
        if roams and (words := road_words(facts, strip, short_m)):
            yield replace(facts.cue(CueKind.HAZARD, words, key=_KERB_KEY), premises=())
            return


def beside_the_turn(facts: Facts, ahead: Ahead) -> Iterator[Cue]:
    """What one who turns a few strides too soon, or too late, would walk into."""
    due, outlook = ahead.call, ahead.progress.outlook
    if not due or not due.said_deg or due.due_m - ahead.at_m > WARNINGS.off_route_m:
        return
    doubt_m = round(WARNINGS.mistimed_m + 2 * min(ahead.match.deviation_m, WARNINGS.mistimed_m))
    if met := _untold(facts, ahead, _beside(outlook, due.manoeuvre.at_m, doubt_m)):
        words = mention(facts, met)
        cue = facts.cue(CueKind.HAZARD, words, key=met.key[:2], priority=Priority.NORMAL)
        if fits(facts, ahead._replace(kerb=None), cue):
            yield cue


@lru_cache(4)
def _beside(outlook: Outlook, turn_m: float, doubt_m: float) -> list[Encounter]:
    section = outlook.section
    way = complex(*unit(section.bearing_deg(turn_m, turn_m + JUNCTIONS.bend_span_m)))
    start, dart = complex(*section.xy(turn_m)) - way * JUNCTIONS.jog_m, section.locate(turn_m)[0]
    strip = Strip(start, way, WARNINGS.by_m, doubt_m, dart)
    return [met for _, met in exposures_in(section.paths, strip)]


def road_words(facts: Facts, strip: Strip, within_m: float) -> Phrase | None:
    """Of a street that a walker on no line would walk into."""
    found = None if _has_heard_of(facts, ROAD_KEY) else road_in(facts.paths, strip)
    if not found or found[0] >= within_m:
        return None
    ahead_m, dart = found
    is_main = (roadside := facts.paths.site.roadside(dart)) and roadside.main
    what = phrase("street.main", name="") if is_main else phrase("street.nameless")
    key = "warn.kerb" if ahead_m >= WARNINGS.at_hand_m else "warn.kerb_here"
    return phrase(key, what=what, ahead=Distance(ahead_m)).telling(ROAD_KEY)


def _untold(facts: Facts, led: Ahead | None, found: Iterable[Encounter]) -> Encounter | None:
    for met in found:
        kind = kind_key(met)
        if not (_has_heard_of(facts, kind) or (led and kind in _kinds_about(led))):
            return met
    return None


def _kinds_about(ahead: Ahead) -> set[Key]:
    """Of the route's own exposures, whose warnings would be confused with another."""
    exposures, reach_m = ahead.progress.outlook.exposures, WARNINGS.at_m * ahead.stretch
    turn_m = ahead.turn_m if ahead.turn_m < ahead.at_m + WARNINGS.from_m else ahead.at_m
    until_m = max(ahead.at_m + reach_m, turn_m + WARNINGS.by_m)
    return {kind_key(it) for it in exposures.overlapping(ahead.at_m - reach_m, until_m)}


def _straight_on(facts: Facts) -> list[int]:
    here = facts.here
    if (
        here.dart is None
        or here.travel.seen_s < here.fix_s
        or here.spread_m > WARNINGS.off_route_spread_m
    ):
        return []
    return [
        row[0] for row in straight_on(facts.paths, here.dart, here.along_m, 0.0, WARNINGS.from_m)
    ]


def _has_heard_of(facts: Facts, kind: Key) -> bool:
    """Any word of its kind has put the walker on guard."""
    told = facts.heard.told(kind)
    return told is not None and facts.here.walked_m - told.walked_m < WARNINGS.from_m
