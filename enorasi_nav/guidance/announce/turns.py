"""The notice of a turn, and of whatever else comes next."""

from collections.abc import Iterator

from enorasi_nav.guidance.announce.ahead import Ahead, Call, fits, qualified, short_of
from enorasi_nav.guidance.announce.facts import Facts
from enorasi_nav.guidance.announce.hazard_words import warning
from enorasi_nav.guidance.announce.places import stop_name
from enorasi_nav.guidance.announce.streets import crossed
from enorasi_nav.guidance.announce.tuning import TURNS, WARNINGS
from enorasi_nav.guidance.cues import (
    Cue,
    CueKind,
    Distance,
    Key,
    Name,
    Phrase,
    Topic,
    Turn,
    Value,
    phrase,
)
from enorasi_nav.guidance.route.aiming import aim_at, openings_before, rivals_deg
from enorasi_nav.guidance.route.hazards import Encounter
from enorasi_nav.guidance.route.kerbs import Obstacle, setting_of
from enorasi_nav.guidance.route.manoeuvres import Junction, Manoeuvre
from enorasi_nav.guidance.route.tuning import AIMING, JUNCTIONS, KERBS
from enorasi_nav.guidance.trip.arrival import turns_round_first
from enorasi_nav.site.records import Hazard, Label


def notice(facts: Facts, ahead: Ahead) -> Iterator[Cue]:
    due, progress, pace_mps = ahead.call, ahead.progress, facts.here.pace_mps
    if due and ahead.turn_m < progress.visits[0].at_m:
        key: Key = (Topic.NOTICE, due.manoeuvre)
        soon = due.due_m - ahead.at_m <= min(TURNS.notice_s * pace_mps, TURNS.farthest_notice_m)
        if (after := due.setting.after) and after.end_m > ahead.at_m:
            # The warning of what comes first carries it, if it can.
            soon = after not in ahead.unwarned and after.at_m - ahead.at_m <= WARNINGS.from_m
        if not soon or facts.heard.told(key) or ahead.at_m < due.manoeuvre.previous_m + 1:
            return
        if _next_kerb(ahead, due):
            return
        whole = _notice_words(facts, ahead, due)
        forms = (whole, whole[:1])
        cues = [facts.cue(CueKind.PREPARE, *it, key=key, angle_deg=due.said_deg) for it in forms]
    elif not due and turns_round_first(progress):
        ahead_m, key = progress.section.end_m - ahead.at_m, (Topic.NOTICE, progress.outlook)
        if (
            facts.heard.told(key)
            or not 2 * AIMING.just_passed_m < ahead_m <= TURNS.notice_s * pace_mps
        ):
            return
        words = phrase("notice.turn", ahead=Distance(ahead_m), turn=Turn(180))
        cues = [facts.cue(CueKind.PREPARE, words, key=key, angle_deg=180)]
    else:
        return
    yield from [cue for cue in cues if fits(facts, ahead, cue)][:1]


def what_next(facts: Facts, ahead: Ahead) -> Phrase:
    """The next kerb, turn or stop. A near turn needs no other notice."""
    progress, due, visit = ahead.progress, ahead.call, ahead.progress.visits[0]
    ahead_m = ahead.turn_m - ahead.at_m
    kerb = _next_kerb(ahead, due if ahead_m <= TURNS.farthest_notice_m else None)
    # "Continue" must never reach over a kerb.
    if kerb and kerb.at_m < min(visit.at_m, ahead.turn_m):
        words = warning(facts, [kerb], ahead.at_m)[0]
    elif due and ahead.turn_m < visit.at_m and ahead_m > TURNS.farthest_notice_m:
        key = "next.far_turn" if due.said_deg else "progress.continue"
        words = phrase(key, ahead=Distance(ahead_m), turn=Turn(due.said_deg))
    elif due and ahead.turn_m < visit.at_m:
        words = _notice_words(facts, ahead, due)[0]
        if ahead_m <= TURNS.stands_as_notice_m:
            words = words.telling((Topic.NOTICE, due.manoeuvre))
    elif turns_round_first(progress):
        left = Distance(max(progress.section.end_m - ahead.at_m, 1.0))
        words = phrase("next.far_turn", ahead=left, turn=Turn(180))
    else:
        left = Distance(max(visit.at_m - ahead.at_m, 1.0))
        words = phrase("next.stop", name=stop_name(facts.paths.site, visit.stop), ahead=left)
    return words.telling((Topic.WAY_ON,))


def after_it(facts: Facts, ahead: Ahead, met: Encounter) -> list[Phrase]:
    """The turn just beyond a crossing or a flight, unless that is fresh in the mind."""
    due = ahead.call
    if not due or due.setting.after is not met or ahead.turn_m > ahead.progress.visits[0].at_m:
        return []
    told = facts.heard.told((Topic.NOTICE, due.manoeuvre))
    if told and facts.here.walked_m - told.walked_m + ahead.turn_m - ahead.at_m < TURNS.kept_m:
        return []
    return _notice_words(facts, ahead, due)


def at_the_kerb(facts: Facts, ahead: Ahead) -> Iterator[Cue]:
    """For one who waits to cross: the call on the far side may come a stride or two late."""
    kerb, here = ahead.kerb, facts.here
    if not (kerb and here.has_just_halted and ahead.call) or facts.heard.saying:
        return
    after = ahead.call.setting.after
    is_waiting = after and abs(_chain_start_m(ahead, after) - ahead.at_m) < KERBS.most_doubt_m
    if after and is_waiting and (words := after_it(facts, ahead, after)):
        key = (Topic.NOTICE, ahead.call.manoeuvre, kerb.key)
        if not facts.heard.told(key):
            first = words[0].telling((Topic.NEAR, kerb.key))
            yield facts.cue(CueKind.PREPARE, first, key=key, angle_deg=ahead.call.said_deg)


def _foretold(ahead: Ahead, turn: Manoeuvre, met: Encounter, said: Value) -> Phrase:
    beyond_m = turn.at_m - met.end_m
    key = "notice.further" if beyond_m > AIMING.just_passed_m else "notice.after"
    words = phrase(key, length=Distance(beyond_m), crossed=crossed(ahead, met), turn=said)
    return words.telling((Topic.NOTICE, turn))


def _chain_start_m(ahead: Ahead, last: Encounter) -> float:
    """Of the crossings that end with this one, and have no room between them."""
    start_m = last.at_m
    for met in reversed(ahead.progress.outlook.exposures.between(ahead.at_m, last.at_m)):
        start_m = min(start_m, met.at_m) if met.end_m + KERBS.chain_m >= start_m else start_m
    return start_m


def _next_kerb(ahead: Ahead, due: Call | None) -> Encounter | None:
    """The first before the turn, but for those that the turn's own words speak of."""
    until_m = min(ahead.turn_m, ahead.progress.section.end_m) - KERBS.at_kerb_m
    if due and due.setting.after:
        until_m = _chain_start_m(ahead, due.setting.after) - 0.1
    return next(iter(ahead.progress.outlook.exposures.between(ahead.at_m, until_m)), None)


def _notice_words(facts: Facts, ahead: Ahead, due: Call) -> list[Phrase]:
    turn, said_deg, match = due.manoeuvre, due.said_deg, ahead.match
    said: Value = Turn(said_deg)
    onto = facts.paths.name(turn.onto_dart)
    after, into, obstacle = due.setting
    if into and into.is_crossing and into.at_m < turn.at_m + AIMING.just_passed_m:
        said = phrase("notice.to_kerb", turn=said)
    elif onto and not facts.brief and onto not in (facts.paths.name(turn.from_dart), _label(after)):
        said = phrase("notice.onto" if said_deg else "notice.along", turn=said, street=Name(onto))
    ahead_m = turn.at_m - match.at_m
    key = "notice.turn" if ahead_m > AIMING.just_passed_m else "notice.at_once"
    after = after if after and after.end_m > match.at_m else None
    first = (
        _foretold(ahead, turn, after, said)
        if after
        else phrase(key, ahead=Distance(ahead_m), turn=said)
    )
    words = [qualified(first, short_of(obstacle)).telling(ahead.progress.key)]
    words += which_branch(turn.junction, said_deg)
    if turn.beside_steps and obstacle is not Obstacle.STEPS:
        words.append(phrase("notice.not_steps"))
    doubt_m = 2 * match.deviation_m + 1
    openings = openings_before(turn, said_deg, match.at_m - doubt_m)
    # Openings can be counted only if the walker is surely short of the first, words and all.
    countable = openings and openings[0] > match.at_m + doubt_m + AIMING.just_passed_m
    if countable and len(openings) < 3 and len(words) == 1 and not (facts.brief or after):
        words.append(phrase("notice.second" if len(openings) == 1 else "notice.third"))
    return [*words, *_then(facts, ahead, turn)]


def _label(met: Encounter | None) -> Label:
    return met.what.label if met and isinstance(met.what, Hazard) else {}


def _then(facts: Facts, ahead: Ahead, turn: Manoeuvre) -> list[Phrase]:
    """The next turn, if it is close, or just beyond the crossing that this one leads to."""
    progress, outlook = ahead.progress, ahead.progress.outlook
    second = outlook.turns.get(progress.turns_behind(facts.heard) + 1)
    if not second or second.at_m > progress.visits[0].at_m:
        return []
    said, after = Turn(aim_at(second, facts.directions).said_deg), setting_of(outlook, second).after
    is_foretold = setting_of(outlook, turn).after is not None
    if after and not is_foretold and _chain_start_m(ahead, after) < turn.at_m + KERBS.just_beyond_m:
        return [_foretold(ahead, second, after, said)]
    if second.at_m - turn.at_m > TURNS.together_s * facts.here.pace_mps or any(
        outlook.hazards.between(turn.at_m, second.at_m - 1)
    ):
        return []
    return [phrase("notice.then", turn=said).telling((Topic.NOTICE, second))]


def which_branch(junction: Junction, said_deg: int) -> list[Phrase]:
    rivals = rivals_deg(junction, said_deg)
    if not rivals:
        return []
    # An outer branch that the angle rules out would still be taken for "the left one".
    near = [it for it in junction.others_deg if abs(it - junction.angle_deg) < JUNCTIONS.fork_deg]
    if min([*rivals, *near]) < junction.angle_deg < max([*rivals, *near]):
        return [phrase("branch.middle")]
    is_left = junction.angle_deg <= min(rivals)
    if said_deg == 0:
        return [phrase("branch.clear_of_right" if is_left else "branch.clear_of_left")]
    # "Bear left, take the right branch" would sound like a contradiction.
    if is_left == (said_deg > 0):
        return [phrase("branch.gentler")]
    return [phrase("branch.left" if is_left else "branch.right")]
