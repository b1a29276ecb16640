"""What is said when there is room: bends, the way on, places passed, and reassurance."""

import math
from collections.abc import Iterator

from enorasi_nav.guidance.announce import open_ground, streets
from enorasi_nav.guidance.announce.ahead import Ahead, fits
from enorasi_nav.guidance.announce.facts import Facts
from enorasi_nav.guidance.announce.places import stop_name, way_to
from enorasi_nav.guidance.announce.tuning import REMARKS, STATUS, TURNS
from enorasi_nav.guidance.announce.turns import what_next
from enorasi_nav.guidance.cues import Cue, CueKind, Direction, Distance, Priority, Topic, phrase
from enorasi_nav.guidance.route.hazards import ROADWAYS, footing
from enorasi_nav.guidance.route.manoeuvres import Manoeuvre
from enorasi_nav.guidance.route.tuning import MATCHING
from enorasi_nav.guidance.wording import Directions
from enorasi_nav.planning.request import Stop
from enorasi_nav.site.features import PlaceKind


def due(facts: Facts, ahead: Ahead) -> Iterator[Cue]:
    """For a walker on the move, while the voice is free."""
    progress, at_m, turn = ahead.progress, ahead.match.at_m, ahead.last_turn
    if facts.here.now_s - facts.trip.state.since_s < STATUS.fresh_s:
        yield from _right_way(facts, ahead)
    if ahead.kerb:
        return
    clear_m = min(ahead.turn_m, progress.visits[0].at_m, progress.section.end_m) - at_m
    just_turned = turn is not None and 0 < at_m - turn.at_m < REMARKS.long_stretch_m / 2
    cues: list[Cue] = []
    if REMARKS.turn_done_m < at_m - progress.section.start_m < REMARKS.long_stretch_m / 2:
        cues += _road_underfoot(facts, ahead)
    if turn and 0 < at_m - turn.at_m < 2 * REMARKS.turn_done_m:
        cues += _turn_made(facts, ahead, turn)
    cues += streets.side(facts, ahead)
    cues += open_ground.along_the_rim(facts, ahead)
    if not facts.brief:
        cues += _bend(facts, ahead)
        if turn and just_turned:
            cues += _way_on(facts, ahead, at_m - turn.at_m, clear_m)
        cues += _place(facts, ahead)
    for cue in cues:
        if fits(facts, ahead, cue):
            yield cue
    patience_s = REMARKS.patience_s * (clear_m < REMARKS.soon_s * facts.here.pace_mps)
    if facts.quiet_s >= REMARKS.reassure_s[facts.words.wording.verbosity] + patience_s:
        noticed_soon = ahead.turn_m - at_m < REMARKS.notice_soon_m
        words = [] if noticed_soon else [what_next(facts, ahead)]
        # Fixes that keep well to one side may be right, and the tracker wrong.
        fix_off_m = math.dist(facts.here.fix_xy, progress.section.xy(at_m))
        is_sure = ahead.match.probability >= MATCHING.anchored and fix_off_m <= REMARKS.on_route_m
        first = phrase("progress.on_route" if is_sure else "progress.likely_on_route")
        yield facts.cue(CueKind.PROGRESS, first, *words)


def _right_way(facts: Facts, ahead: Ahead) -> Iterator[Cue]:
    asked_s, key = facts.heard.began_s((Topic.FEW_STEPS,)), (Topic.FACING,)
    is_sure = ahead.match.probability > MATCHING.by_geometry
    if is_sure and asked_s >= ahead.progress.planned_s and asked_s > facts.heard.began_s(key):
        yield facts.cue(
            CueKind.PROGRESS, phrase("start.right_way"), what_next(facts, ahead), key=key
        )


def _road_underfoot(facts: Facts, ahead: Ahead) -> Iterator[Cue]:
    """For a section that begins on a road that may have no pavement."""
    section = ahead.progress.section
    ground = footing(facts.paths, section.pieces[0].dart)
    is_on_it = ground in ROADWAYS and footing(facts.paths, ahead.progress.dart) is ground
    if is_on_it and facts.since_s(key := (Topic.NEAR, ground)) > REMARKS.road_again_s:
        words = phrase(f"underfoot.{ground}").telling(key, (Topic.HAZARD, str(ground)))
        yield facts.cue(CueKind.HAZARD, words, priority=Priority.NORMAL)


def _turn_made(facts: Facts, ahead: Ahead, turn: Manoeuvre) -> Iterator[Cue]:
    """That a turn which was never called was the right one."""
    told = facts.heard.told
    # Soon after a call, it would be taken for news of that one.
    just_called = facts.since_s((Topic.STEERED,)) < TURNS.together_s
    if just_called or told((Topic.TURN, turn)) or told(key := (Topic.TURN_MADE, turn)):
        return
    # After word of the next turn, news of the last would be taken for news of it.
    is_overtaken = ahead.call and told((Topic.NOTICE, ahead.call.manoeuvre))
    if not is_overtaken and abs(turn.junction.angle_deg) >= TURNS.felt_turn_deg:
        words = phrase("progress.turn_made")
        yield facts.cue(CueKind.PROGRESS, words, key=key, priority=Priority.NORMAL)


def _way_on(facts: Facts, ahead: Ahead, past_m: float, clear_m: float) -> Iterator[Cue]:
    """After a turn onto a long stretch: how far it goes."""
    if clear_m < REMARKS.long_stretch_m or past_m < REMARKS.turn_done_m:
        return
    key = (Topic.WAY_ON, ahead.last_turn)
    if not facts.heard.told(key) and facts.since_s((Topic.WAY_ON,)) > REMARKS.way_on_again_s:
        kerbs = ahead.progress.outlook.exposures.between(ahead.at_m, ahead.at_m + clear_m)
        clear_m = kerbs[0].at_m - ahead.at_m if kerbs else clear_m
        if clear_m >= REMARKS.long_stretch_m:
            words = phrase("progress.continue", ahead=Distance(clear_m))
            yield facts.cue(CueKind.PROGRESS, words.telling((Topic.WAY_ON,)), key=key)


def _bend(facts: Facts, ahead: Ahead) -> Iterator[Cue]:
    outlook, until_m = ahead.progress.outlook, min(ahead.at_m + REMARKS.bend_m, ahead.turn_m - 1)
    last = ahead.last_turn
    for bend in outlook.bends.between(max(ahead.at_m, last.at_m if last else 0.0) + 1, until_m):
        # Of a zigzag, the first bend's word would be heard at the second.
        if len(outlook.bends.between(bend.at_m - REMARKS.bend_m, bend.at_m + REMARKS.bend_m)) > 1:
            continue
        words = phrase("bend.right" if bend.angle_deg > 0 else "bend.left")
        if facts.directions is Directions.CLOCK:
            words = phrase("bend.clock", way=Direction(bend.angle_deg))
        if not facts.heard.told(key := (Topic.BEND, outlook, bend.at_m)):
            yield facts.cue(CueKind.PROGRESS, words, key=key)


def _place(facts: Facts, ahead: Ahead) -> Iterator[Cue]:
    progress, site, at_m = ahead.progress, facts.paths.site, ahead.at_m
    for passing in progress.outlook.places.between(at_m - 1, at_m + REMARKS.abreast_m):
        key = (Topic.PLACE, passing.place)
        if facts.since_s((Topic.PLACE,)) < REMARKS.between_places_s[facts.words.wording.verbosity]:
            return
        is_stop = any(visit.stop.place == passing.place for visit in progress.route.visits)
        if is_stop or facts.since_s(key) < REMARKS.place_again_s:
            continue
        place, beside = site.place(passing.place), progress.section.xy(passing.at_m)
        worth_it = bool(place.name) and place.kind is PlaceKind.SIGHT
        if facts.full:
            worth_it = bool(place.name) or place.kind not in (PlaceKind.SIGHT, PlaceKind.OTHER)
        if (
            not worth_it
            or place.between
            or (away_m := math.dist(beside, place.xy)) > REMARKS.farthest_sight_m
        ):
            continue
        name = stop_name(site, Stop.at_place(site, passing.place))
        words = phrase("progress.passing", name=name)
        if away_m > max(facts.here.spread_m, REMARKS.abreast_m / 2):
            way = way_to(beside, place.xy, progress.section.bearing_deg(at_m - 2, at_m + 2))
            words = phrase("progress.passing_on", name=name, way=way)
        yield facts.cue(CueKind.PROGRESS, words.telling((Topic.PLACE,), key))
