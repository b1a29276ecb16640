"""When to warn: in time to stop, and clear of the next turn's call."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import dropwhile

from enorasi_nav.guidance.announce.ahead import Ahead, ends_m, is_warned
from enorasi_nav.guidance.announce.facts import Facts
from enorasi_nav.guidance.announce.hazard_words import (
    described,
    warning,
)
from enorasi_nav.guidance.announce.tuning import REMARKS, WARNINGS
from enorasi_nav.guidance.announce.turns import after_it
from enorasi_nav.guidance.cues import Cue, CueKind, Distance, Priority, Topic, phrase
from enorasi_nav.guidance.route.hazards import Encounter, Footing
from enorasi_nav.guidance.route.outlook import straight_ahead
from enorasi_nav.guidance.route.tuning import KERBS
from enorasi_nav.guidance.trip.progress import Progress
from enorasi_nav.site.features import PathKind
from enorasi_nav.site.records import Edge


def on_route(facts: Facts, ahead: Ahead) -> Iterator[Cue]:
    # What waits for the far kerb must not hold back the warnings behind it.
    pressing = [*dropwhile(lambda met: _waits_for_kerb(ahead, met), ahead.unwarned)]
    if not pressing:
        return
    ahead = ahead._replace(unwarned=pressing)
    first, at_m, pace_mps = pressing[0], ahead.at_m, facts.here.pace_mps
    ahead_m, after_turn_m = first.at_m - at_m, first.at_m - ahead.call_due_m - 2 * pace_mps
    late = ahead_m <= WARNINGS.by_m * ahead.stretch
    kerb = ahead.kerb
    # With no room after the turn, even a walker in mid-road is told before it.
    is_last_chance = after_turn_m < WARNINGS.last_m and ahead.call_due_m < at_m + WARNINGS.by_m
    is_crossing = kerb is not None and kerb is not first and kerb.at_m < at_m + WARNINGS.ends_by_m
    if not late and (facts.heard.saying or (is_crossing and not is_last_chance)):
        return
    # The call of a turn that leads straight to it carries the warning.
    in_call = ahead.call and ahead.call.setting.into is first and facts.here.signal.trusted
    if in_call and ahead.call_due_m < at_m + pace_mps:
        return
    group, further = _group(facts, ahead), _follows_its_like(facts, ahead, first)
    for count in range(len(group), 0, -1):
        cue = _cue(facts, group[:count], at_m, further, late)
        if not late and (foretold := after_it(facts, ahead, group[count - 1])):
            cue = replace(cue, sentences=(*cue.sentences, foretold[0]))
        end_m = ends_m(facts, cue, at_m)
        slack_m = ahead.call_due_m - end_m
        early = ahead_m > WARNINGS.at_m * ahead.stretch and first.at_m - end_m > WARNINGS.ends_by_m
        if early and (after_turn_m >= WARNINGS.by_m or slack_m >= 2 * pace_mps):
            return
        if slack_m >= -WARNINGS.overlap_m:
            yield cue
            return
    if after_turn_m >= WARNINGS.last_m or not (late or ahead.call_due_m > at_m + pace_mps):
        return
    if not in_call:
        yield cue
    elif not facts.heard.saying and facts.since_s((Topic.NEAR, first.key)) > WARNINGS.kept_s:
        # The whole would hold up the call, which will give the rest.
        bare = facts.cue(CueKind.HAZARD, warning(facts, [first], at_m)[0], priority=Priority.NORMAL)
        if ends_m(facts, bare, at_m) < ahead.call_due_m + 2 * WARNINGS.overlap_m:
            yield bare


def _waits_for_kerb(ahead: Ahead, met: Encounter) -> bool:
    kerb = ahead.kerb
    is_nearer = kerb is not None and kerb.at_m < max(met.at_m, ahead.at_m + WARNINGS.ends_by_m)
    return met.is_slight and is_nearer


def last_words(facts: Facts, ahead: Ahead) -> Iterator[Cue]:
    """Whatever else was said, the last words before a kerb or a first step are about it."""
    kerb, heard = ahead.kerb, facts.heard
    if not kerb or heard.saying or kerb in ahead.unwarned:
        return
    if not 0 < kerb.at_m - ahead.at_m <= WARNINGS.remind_m or ahead.call_due_m < kerb.at_m:
        return
    told = heard.told((Topic.NEAR, kerb.key))
    is_last = told and heard.last and told.began_s == heard.last.began_s
    if not told or not is_last or facts.here.walked_m - told.walked_m > WARNINGS.from_m:
        words = warning(facts, [kerb], ahead.at_m)[0]
        yield replace(facts.cue(CueKind.HAZARD, words, priority=Priority.NORMAL), felt=False)


def still_there(facts: Facts, ahead: Ahead) -> Iterator[Cue]:
    """A long flight, or a long edge, in place of reassurance."""
    if facts.quiet_s >= REMARKS.reassure_s[facts.words.wording.verbosity] and facts.here.speed_mps:
        for met in ahead.underfoot:
            if met.what is Footing.STEPS or isinstance(met.what, Edge):
                left = Distance(max(met.end_m - ahead.at_m, 1.0))
                words = phrase("warn.still", what=described(facts.paths, met).what, length=left)
                yield replace(
                    facts.cue(CueKind.HAZARD, words, priority=Priority.NORMAL), felt=False
                )


def off_route(facts: Facts, reach_m: float = WARNINGS.off_route_m) -> Iterator[Cue]:
    """On the path that the walker is really on."""
    here = facts.here
    is_sure = here.travel.seen_s == here.fix_s and here.spread_m <= WARNINGS.off_route_spread_m
    if not here.speed_mps or not is_sure:
        return
    for met in straight_ahead(facts.paths, here, reach_m * max(here.pace_mps, 1.0) + here.unseen_m):
        ahead_m = met.at_m - here.unseen_m
        is_passed = met.end_m < here.unseen_m - WARNINGS.at_hand_m
        if not is_passed and not is_warned(facts, met, ahead_m):
            cue = _cue(facts, [met], here.unseen_m, False, ahead_m <= WARNINGS.by_m)
            yield replace(cue, premises=())
            return


def wrong_flight(facts: Facts, progress: Progress) -> Iterator[Cue]:
    """No turn is called on steps, but a long flight need not be climbed in ignorance."""
    here, key = facts.here, (Topic.NEAR, progress.key)
    is_on_steps = here.dart is not None and facts.paths.kind(here.dart) is PathKind.STEPS
    is_astray = here.walked_m - progress.matched_at_m > WARNINGS.wrong_flight_m
    if is_on_steps and is_astray and facts.since_s(key) > WARNINGS.kept_s:
        yield facts.cue(CueKind.HAZARD, phrase("underfoot.wrong_stairs"), key=key)


def after_turning(facts: Facts, ahead: Ahead) -> Iterator[Cue]:
    """What is too near to wait until the walker is seen to have turned round."""
    if facts.heard.saying:
        return
    if ahead.unwarned and 0 < ahead.unwarned[0].at_m - ahead.at_m <= WARNINGS.by_m * ahead.stretch:
        cue = _cue(facts, ahead.unwarned[:1], ahead.at_m, False, late=True)
        first, *rest = cue.sentences
        yield replace(cue, sentences=(phrase("route.after_turning", next=first), *rest))


def before_setting_off(facts: Facts, ahead: Ahead) -> Iterator[Cue]:
    """What one who stands would come to before being seen to go the route's way."""
    for met in ahead.unwarned:
        if met.at_m - ahead.at_m <= WARNINGS.at_m and not met.is_slight:
            cue = _cue(facts, [met], ahead.at_m, False, late=False)
            first, *rest = cue.sentences
            first = first if met.underfoot else phrase("route.first", next=first)
            yield replace(cue, sentences=(first, *rest))
            return


def _group(facts: Facts, ahead: Ahead) -> list[Encounter]:
    """The first hazard, and those so close behind it that there would be no room to tell them."""
    group = ahead.unwarned[:1]
    for met in ahead.progress.outlook.hazards.between(
        group[0].at_m - KERBS.chain_m, group[0].at_m + 2 * WARNINGS.from_m
    ):
        if len(group) == WARNINGS.most_in_one or met.at_m > _reach_m(group, ahead.at_m):
            break
        if (
            met not in group
            and met.at_m > ahead.at_m - 1
            and not is_warned(facts, met, met.at_m - ahead.at_m)
        ):
            group.append(met)
    return group


def _reach_m(group: Sequence[Encounter], at_m: float) -> float:
    ends_m = (met.end_m if met.is_crossing else met.at_m for met in group)
    chain_m = min(max(ends_m) + KERBS.chain_m, group[0].at_m + WARNINGS.from_m)
    return max(at_m + WARNINGS.from_m, chain_m)


def _cue(facts: Facts, group: Sequence[Encounter], at_m: float, further: bool, late: bool) -> Cue:
    first, *rest = warning(facts, group, at_m, further)
    footings = ((Topic.NEAR, met.what) for met in group if isinstance(met.what, Footing))
    first = first.telling(*(met.key for met in group[1:]), *footings)
    cue = facts.cue(CueKind.HAZARD, first, *rest, key=group[0].key)
    speech_m = ends_m(facts, cue, at_m) - at_m
    if group[0].at_m - at_m < 2 * speech_m + WARNINGS.at_hand_m and not group[0].is_slight:
        return replace(cue, priority=Priority.CRITICAL if late else Priority.NORMAL, firm=True)
    return cue if late else replace(cue, priority=Priority.NORMAL)


def _follows_its_like(facts: Facts, ahead: Ahead, met: Encounter) -> bool:
    near = ahead.progress.outlook.hazards.between(met.at_m - WARNINGS.pair_m, met.at_m - 1e-3)
    if not met.is_crossing or not (before := [it for it in near if facts.heard.told(it.key)]):
        return False
    return described(facts.paths, before[-1]).what == described(facts.paths, met).what
