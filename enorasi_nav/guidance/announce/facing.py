"""Gets the walker going the right way: by a turn round, by the compass, or by a few steps."""

from collections.abc import Iterator

from enorasi_nav.geo import bearing_deg, turn_deg
from enorasi_nav.guidance.announce import hazards
from enorasi_nav.guidance.announce.ahead import Ahead
from enorasi_nav.guidance.announce.facts import Facts
from enorasi_nav.guidance.announce.hazard_words import caution
from enorasi_nav.guidance.announce.tuning import FACING, STATUS, WARNINGS
from enorasi_nav.guidance.cues import Cue, CueKind, Direction, Key, Priority, Topic, Turn, phrase
from enorasi_nav.guidance.route.corners import is_open
from enorasi_nav.guidance.route.kerbs import is_underfoot
from enorasi_nav.guidance.route.tuning import MATCHING
from enorasi_nav.guidance.trip.orienting import Turning, is_spinning, turning
from enorasi_nav.guidance.trip.states import Orienting
from enorasi_nav.guidance.trip.trip import Happening
from enorasi_nav.guidance.trip.tuning import ORIENTING
from enorasi_nav.guidance.wording import conveyed_turn_deg


def due(facts: Facts, state: Orienting, ahead: Ahead) -> Iterator[Cue]:
    here = facts.here
    told = turning(state, here, facts.heard)
    if told is Turning.AWAITED:
        yield from hazards.after_turning(facts, ahead)
        just_told = facts.since_s((Topic.TURN_ROUND,)) < ORIENTING.time_to_turn_s / 2
        yield from hazards.off_route(facts, WARNINGS.last_m if just_told else WARNINGS.off_route_m)
    elif here.speed_mps or (state.wrong_way and here.has_just_halted):
        if state.wrong_way and told is Turning.NOT_TOLD:
            yield from _turn_round(facts, ahead)
        elif ahead.match.probability >= MATCHING.doubtful:
            yield from hazards.on_route(facts, ahead)
        yield from hazards.off_route(facts)
    elif is_underfoot(facts.paths, here):
        key: Key = (Topic.FACING, Topic.HAZARD, facts.trip.state_key)
        if state.prompted and not facts.heard.told(key):
            words = (*caution(facts, FACING.few_steps_m), phrase("start.clear_of_it"))
            yield facts.cue(CueKind.HAZARD, *words, key=key, priority=Priority.NORMAL)
    elif state.prompted and (warnings := [*hazards.before_setting_off(facts, ahead)]):
        yield from warnings
    elif state.prompted and here.compass_deg is not None:
        yield from _by_compass(facts, ahead, here.compass_deg)
    elif state.prompted and here.travel_deg is None and not facts.heard.saying:
        key = (Topic.FEW_STEPS, facts.trip.state_key)
        if _may_ask(facts, key) and facts.since_s(key) >= FACING.ask_again_s:
            steps = phrase("start.few_steps").telling((Topic.FEW_STEPS,))
            words = (*caution(facts, FACING.few_steps_m), steps)
            yield facts.cue(CueKind.START, *words, key=key, premises=(ahead.progress.key,))


def _turn_round(facts: Facts, ahead: Ahead) -> Iterator[Cue]:
    """Or towards the route, for one who is in the open."""
    here, section = facts.here, ahead.progress.section
    # Turned again at once, a walker would only spin.
    too_soon = facts.since_s((Topic.TURN_ROUND,)) < ORIENTING.time_to_turn_s - 1
    if _is_naming(facts) or too_soon or here.travel_deg is None or is_spinning(here, facts.heard):
        return
    angle_deg = 180
    if here.dart is None:
        x, y = section.xy(min(ahead.progress.at_m + FACING.aim_m, section.end_m))
        towards_deg = turn_deg(here.travel_deg, bearing_deg(x - here.xy[0], y - here.xy[1]))
        angle_deg = conveyed_turn_deg(towards_deg, facts.directions)
        is_sure = (
            is_open(facts.paths, ahead.progress.dart) or here.off_paths_s > FACING.surely_off_s
        )
        if abs(towards_deg) < FACING.behind_deg and not is_sure:
            yield from _if_astray(facts, towards_deg)
            return
    words = phrase("call.plain", turn=Turn(angle_deg))
    yield facts.cue(CueKind.TURN, words, key=(Topic.TURN_ROUND,), angle_deg=angle_deg)


def _if_astray(facts: Facts, towards_deg: float) -> Iterator[Cue]:
    """Fixes can slide off a pavement, and a turn toward it would then lead into the road."""
    key = (Topic.FACING, Topic.WAY_ON)
    if not facts.heard.saying and facts.since_s(key) > STATUS.astray_moving_s:
        words = phrase("astray.perhaps", way=Direction(towards_deg))
        yield facts.cue(CueKind.STATUS, words, key=key, premises=(facts.trip.state_key,))


def _by_compass(facts: Facts, ahead: Ahead, compass_deg: float) -> Iterator[Cue]:
    """Turns a standing walker until the path is ahead."""
    faced, swing = ((topic, facts.trip.state_key) for topic in (Topic.FACING, Topic.SWING))
    if facts.heard.told(faced):
        return
    section, at_m = ahead.progress.section, ahead.progress.at_m
    path_deg = section.bearing_deg(at_m, max(min(at_m + FACING.aim_m, section.end_m), at_m + 1))
    off_deg, swinging = turn_deg(compass_deg, path_deg), swing in facts.heard.tellings
    if swinging and abs(off_deg) <= FACING.facing_deg:
        words = (phrase("start.stop"), phrase("start.ahead"))
        yield facts.cue(CueKind.TURN, *words, key=faced, angle_deg=0, priority=Priority.CRITICAL)
    elif facts.heard.saying or _is_naming(facts):
        return
    elif not swinging and abs(off_deg) <= FACING.askew_deg:
        premises = (ahead.progress.key,)
        yield facts.cue(
            CueKind.START, phrase("start.ahead"), key=faced, angle_deg=0, premises=premises
        )
    elif _may_ask(facts, swing) and (not swinging or facts.quiet_s >= ORIENTING.time_to_turn_s):
        said_deg = conveyed_turn_deg(off_deg, facts.directions)
        slowly = phrase("start.swing", turn=Turn(said_deg))
        yield facts.cue(CueKind.TURN, slowly, key=swing, angle_deg=said_deg)


def _may_ask(facts: Facts, key: Key) -> bool:
    told = facts.heard.told(key)
    return not told or told.number < FACING.most_askings


def _is_naming(facts: Facts) -> bool:
    """Turning can wait while the goal is named."""
    is_new = facts.here.now_s - facts.trip.state.since_s < STATUS.fresh_s
    return is_new and any(
        news.what in (Happening.SET_OFF, Happening.ARRIVED) for news in facts.trip.news
    )
