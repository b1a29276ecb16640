"""The call of a turn, and a second call for one that was not found."""

from collections.abc import Iterator

from enorasi_nav.geo import turn_deg
from enorasi_nav.guidance.announce.ahead import Ahead, Call, qualified
from enorasi_nav.guidance.announce.facts import Facts
from enorasi_nav.guidance.announce.hazard_words import described
from enorasi_nav.guidance.announce.tuning import TURNS
from enorasi_nav.guidance.announce.turns import which_branch
from enorasi_nav.guidance.cues import Cue, CueKind, Topic, Turn, phrase
from enorasi_nav.guidance.route.corners import is_bare, is_open
from enorasi_nav.guidance.route.hazards import Encounter
from enorasi_nav.guidance.route.tuning import AIMING, KERBS, MATCHING
from enorasi_nav.site.features import PathKind


def call(facts: Facts, ahead: Ahead) -> Iterator[Cue]:
    due, here = ahead.call, facts.here
    if not due or not _is_due(facts, ahead, due) or _may_have_turned(facts, ahead, due):
        return
    turn, into = due.manoeuvre, due.setting.into
    first = phrase(_moment(facts, ahead, due), turn=Turn(due.said_deg))
    is_sequel = facts.since_s((Topic.STEERED,)) < TURNS.one_move_s and due.said_deg
    first = phrase("call.then", turn=first) if is_sequel else first
    words = [qualified(first, due.caveats).telling(ahead.progress.key, (Topic.STEERED,))]
    if ahead.at_m + due.speech_s * here.pace_mps > turn.at_m - 1:
        words[0] = words[0].telling((Topic.LATE_TURN,))
    if due.said_deg == 0:
        words += which_branch(turn.junction, 0)
    if into:
        what, details, _ = described(facts.paths, into)
        words.append(phrase("call.into", what=what).telling((Topic.NEAR, into.key)))
        if into in ahead.unwarned:
            words[-1:] = [words[-1].telling(into.key), *details[:1]]
    yield facts.cue(CueKind.TURN, *words, key=(Topic.TURN, turn), angle_deg=due.said_deg)


def _is_due(facts: Facts, ahead: Ahead, due: Call) -> bool:
    here, after = facts.here, due.setting.after
    if not here.speed_mps and here.travel_deg is None:
        return False
    is_there = ahead.at_m >= due.due_m or (after is not None and _is_across(facts, ahead, after))
    return is_there and facts.since_s((Topic.TURN_ROUND,)) >= TURNS.turning_s


def _is_across(facts: Facts, ahead: Ahead, met: Encounter) -> bool:
    """One who halts towards its end has met the far side, as has one who steps aside there."""
    here = facts.here
    far_half_m = max((met.at_m + met.end_m) / 2, met.end_m - KERBS.most_doubt_m)
    if not here.speed_mps and ahead.at_m > far_half_m:
        return True
    is_beside = ahead.match.probability < MATCHING.anchored and ahead.at_m >= met.end_m
    underfoot = None if here.dart is None else facts.paths.kind(here.dart)
    return is_beside and underfoot not in (PathKind.CROSSING, PathKind.STEPS)


def _may_have_turned(facts: Facts, ahead: Ahead, due: Call) -> bool:
    """At a turn that is itself a kerb, one who has made it untold is in the road."""
    turn, into = due.manoeuvre, due.setting.into
    if not (into and turn.at_m - KERBS.at_kerb_m < into.at_m < ahead.at_m):
        return False
    return facts.here.dart in ahead.progress.outlook.lane.darts and not (
        facts.here.dart == turn.from_dart and not facts.here.speed_mps
    )


def _moment(facts: Facts, ahead: Ahead, due: Call) -> str:
    """The words that say when to turn, claiming no more than is known."""
    paths, here, match = facts.paths, facts.here, ahead.match
    turn, after = due.manoeuvre, due.setting.after
    if due.said_deg == 0:
        return "call.plain"
    if after:
        past_m = match.at_m - after.end_m
        if past_m < 0 or past_m < match.deviation_m > TURNS.sure_of_kerb_m:
            return "call.once_across" if after.is_crossing else "call.once_off"
    if match.probability < TURNS.sure_of_path:
        return "call.if_there"
    if is_bare(paths, turn.onto_dart) or (
        is_open(paths, turn.from_dart) and is_open(paths, turn.onto_dart)
    ):
        return "call.now"
    if is_bare(paths, turn.from_dart) and abs(due.said_deg) >= TURNS.plain_turn_deg:
        return "call.at_edge"
    acts_m = match.at_m + max(due.speech_s, AIMING.reaction_s) * here.speed_mps
    late_m = acts_m + AIMING.lag_m - turn.at_m
    if match.deviation_m > TURNS.sure_within_m or here.unseen_m > TURNS.unseen_m:
        return "call.here" if late_m > AIMING.overshoot_m else "call.at_next"
    if late_m > AIMING.overshoot_m + match.deviation_m:
        return "call.behind"
    if late_m > TURNS.late_m:
        return "call.here"
    return "call.now"


def call_again(facts: Facts, ahead: Ahead) -> Iterator[Cue]:
    """With the position in doubt, a turn may have been called too soon to be found."""
    here, turn = facts.here, ahead.last_turn
    if (
        not turn
        or ahead.at_m >= turn.at_m + 0.5
        or is_open(facts.paths, turn.from_dart)
        or not (told := facts.heard.told((Topic.TURN, turn)))
    ):
        return
    said_deg, kerb = told.cue.angle_deg or 0, ahead.kerb
    if kerb and kerb.at_m < ahead.at_m:
        return
    has_turned_round = facts.heard.began_s((Topic.TURN_ROUND,)) > told.began_s
    if has_turned_round or here.walked_m - told.walked_m < TURNS.call_again_m:
        return
    if None not in (told.travel_deg, here.travel_deg) and abs(said_deg) >= TURNS.plain_turn_deg:
        made_deg = turn_deg(told.travel_deg or 0.0, here.travel_deg or 0.0)
        if made_deg / said_deg >= 0.5:
            return
    # Heard at the junction itself, the words would be spent on the next one.
    window_m = (turn.at_m - 2 * TURNS.call_again_m, turn.at_m - AIMING.reaction_s * here.pace_mps)
    if (
        here.match(ahead.progress.outlook.lane.stretches, *window_m).probability
        >= TURNS.still_short
    ):
        words = phrase("call.again", turn=Turn(said_deg)).telling((Topic.STEERED,))
        yield facts.cue(CueKind.TURN, words, key=told.cue.key, angle_deg=said_deg)
