"""With no edge to follow: a veer, the way out, and the last metres to a place off the path."""

import math
from collections.abc import Iterator

from enorasi_nav.geo import turn_deg, vector_bearing_deg
from enorasi_nav.guidance.announce import hazards
from enorasi_nav.guidance.announce.ahead import Ahead
from enorasi_nav.guidance.announce.facts import Facts
from enorasi_nav.guidance.announce.nearby import road_words
from enorasi_nav.guidance.announce.places import stop_name, whereabouts
from enorasi_nav.guidance.announce.tuning import OPEN, WARNINGS
from enorasi_nav.guidance.cues import Cue, CueKind, Distance, Priority, Topic, Turn, phrase
from enorasi_nav.guidance.route.corners import open_until_m
from enorasi_nav.guidance.route.hazards import Encounter, Footing
from enorasi_nav.guidance.route.outlook import straight_ahead
from enorasi_nav.guidance.route.sections import Section
from enorasi_nav.guidance.route.surroundings import Strip
from enorasi_nav.guidance.route.tuning import AIMING, MATCHING
from enorasi_nav.guidance.trip.arrival import is_visiting
from enorasi_nav.guidance.wording import conveyed_turn_deg


def crossing(facts: Facts, ahead: Ahead) -> Iterator[Cue]:
    progress, here, at_m = ahead.progress, facts.here, ahead.at_m
    if progress.anchor is None or here.unseen_s > 1 or abs(here.course) < OPEN.steady:
        return
    if min(facts.since_s((Topic.STEERED,)), facts.since_s((Topic.TURN_ROUND,))) < OPEN.settle_s:
        return
    section, where = progress.section, progress.anchor + here.reckoned
    end_m = open_until_m(section, at_m, at_m + OPEN.aim_m)
    target_m = min(end_m, ahead.turn_m, progress.visits[0].at_m)
    acts = where + here.course * AIMING.reaction_s * here.pace_mps
    to_target = complex(*section.xy(target_m)) - acts
    off_deg = turn_deg(vector_bearing_deg(here.course), vector_bearing_deg(to_target))
    miss_m = abs(to_target) * math.sin(math.radians(max(-90.0, min(off_deg, 90.0))))
    soon = where + here.course * OPEN.nearest_aim_m
    off_line_m, _ = section.nearest(soon.real, soon.imag, at_m, at_m + OPEN.aim_m)
    # Beside an edge, a small error is the position's. A given route has its own trace's too.
    slack_m = OPEN.veer_m if facts.paths.border_side(progress.dart) is not None else OPEN.miss_m
    slack_m = MATCHING.corridor_m if progress.loose else max(slack_m, here.error_m / 2)
    if (
        abs(to_target) >= OPEN.nearest_aim_m
        and abs(off_deg) >= OPEN.veer_deg
        and abs(miss_m) >= OPEN.veer_m
        and off_line_m > slack_m
        and not (ahead.kerb and ahead.kerb.at_m < at_m + WARNINGS.ends_by_m)
    ):
        said_deg = conveyed_turn_deg(
            180 if abs(off_deg) > OPEN.about_deg else off_deg, facts.directions
        )
        last = facts.heard.told((Topic.STEERED,))
        if last and last.cue.angle_deg == said_deg and facts.since_s((Topic.STEERED,)) < OPEN.nag_s:
            return
        words = phrase("call.drifting" if abs(said_deg) < 90 else "call.now", turn=Turn(said_deg))
        # With the fixes out, the correction itself may lead to a street.
        strip = Strip(where, to_target / abs(to_target), WARNINGS.off_route_m, 0.0, here.dart)
        road = road_words(facts, strip, WARNINGS.off_route_m)
        sentences = (words, road) if road else (words,)
        yield facts.cue(CueKind.TURN, *sentences, key=(Topic.STEERED,), angle_deg=said_deg)
    elif target_m == end_m < at_m + OPEN.way_out_m and _is_straight(section, at_m, target_m):
        for area in (it for it in ahead.underfoot if it.what is Footing.OPEN_AREA):
            yield from _way_out(facts, area, end_m - at_m, miss_m)


def along_the_rim(facts: Facts, ahead: Ahead) -> Iterator[Cue]:
    if (side := facts.paths.border_side(ahead.progress.dart)) is not None:
        key = (Topic.ROADSIDE, side)
        is_settled = facts.since_s((Topic.STEERED,)) > OPEN.settle_s / 2
        if (
            is_settled
            and facts.since_s(key) > OPEN.rim_again_s
            and ahead.turn_m > ahead.at_m + OPEN.nearest_aim_m
        ):
            words = phrase("edge.follow", hand=phrase(f"hand.{side.name.lower()}"))
            yield facts.cue(CueKind.PROGRESS, words, key=key, priority=Priority.NORMAL)


def last_metres(facts: Facts) -> Iterator[Cue]:
    """For one who leaves the path for the place just reached."""
    here, stop, key = facts.here, facts.trip.reached, (Topic.LAST_METRES, facts.trip.reports)
    if not stop or not here.speed_mps:
        return
    site, found = facts.paths.site, (Topic.LAST_METRES,)
    if not is_visiting(site, stop, here) or facts.since_s(found) < OPEN.found_s:
        return
    # No pointing on over a mapped road or flight: its warning comes instead.
    if any(met.is_exposed for met in straight_ahead(facts.paths, here, WARNINGS.off_route_m)):
        yield from hazards.off_route(facts)
        return
    to_place = complex(*stop.xy) - complex(*here.fix_xy)
    if facts.quiet_s < OPEN.last_metres_s:
        return
    error_m = max(here.error_m * math.sqrt(2), OPEN.at_hand_m)
    course_deg = (
        vector_bearing_deg(here.course) if abs(here.course) >= OPEN.steady else here.facing_deg
    )
    words = whereabouts(stop_name(site, stop), here.fix_xy, stop.xy, course_deg, error_m)
    words = words.telling(found) if abs(to_place) <= error_m else words
    yield facts.cue(CueKind.PROGRESS, words, key=key, priority=Priority.NORMAL)


def _way_out(facts: Facts, area: Encounter, left_m: float, miss_m: float) -> Iterator[Cue]:
    key = (Topic.WAY_OUT, area.key)
    if OPEN.nearest_aim_m / 2 < left_m <= OPEN.way_out_m and area.end_m - area.at_m > OPEN.aim_m:
        way = (
            "way_out.ahead"
            if abs(miss_m) < OPEN.miss_m
            else f"exit.{'right' if miss_m > 0 else 'left'}"
        )
        if not facts.heard.told(key):
            words = phrase(way, ahead=Distance(left_m))
            yield facts.cue(CueKind.PROGRESS, words, key=key, priority=Priority.NORMAL)


def _is_straight(section: Section, from_m: float, to_m: float) -> bool:
    first_deg, last_deg = (
        section.bearing_deg(from_m, from_m + 1),
        section.bearing_deg(to_m - 1, to_m),
    )
    return abs(turn_deg(first_deg, last_deg)) < OPEN.veer_deg / 3
