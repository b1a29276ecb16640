"""Which rules hold in which state. Among cues of one priority, the earlier here goes first."""

from collections.abc import Iterator
from typing import NamedTuple

from enorasi_nav.guidance.announce import (
    calls,
    facing,
    hazards,
    hours,
    nearby,
    news,
    open_ground,
    remarks,
    replies,
    status,
    turns,
)
from enorasi_nav.guidance.announce.ahead import Ahead, look_ahead
from enorasi_nav.guidance.announce.facts import Facts
from enorasi_nav.guidance.announce.tuning import STATUS
from enorasi_nav.guidance.cues import Cue, CueKind
from enorasi_nav.guidance.heard import Fate, is_reply, outranks_reply
from enorasi_nav.guidance.location.signal import Quality
from enorasi_nav.guidance.route.corners import is_open
from enorasi_nav.guidance.route.tuning import MATCHING
from enorasi_nav.guidance.trip.states import (
    Crossing,
    Finished,
    NoRoute,
    OffPaths,
    OnRoute,
    Orienting,
    Paused,
    Unsure,
    Visiting,
)
from enorasi_nav.guidance.trip.trip import Happening


class Due(NamedTuple):
    cues: list[Cue]
    at_kerb: bool
    """Nothing is to be said that could wait."""


def due(facts: Facts) -> Due:
    progress = facts.trip.progress
    ahead = look_ahead(facts, progress) if progress else None
    cues = [*status.signal_lost(facts, ahead), *news.due(facts, ahead)]
    cues += [*hours.due(facts, ahead), *_of_state(facts, ahead)]
    cues += [cue for cue in _over_reply(facts, ahead) if cue.key not in {it.key for it in cues}]
    if cues:
        truths = facts.truths
        cues = [cue for cue in cues if {*cue.premises} <= truths]
    guides = any(cue.kind is not CueKind.STATUS for cue in cues)
    cues = [*status.signal_back(facts, guides), *cues, *replies.due(facts, ahead)]
    state = facts.trip.state
    nears_kerb = isinstance(state, OnRoute) and ahead is not None and ahead.kerb is not None
    # Not for ever: the battery may be failing one who rests on steps, or has no signal.
    is_passing = facts.here.signal.trusted and facts.here.stood_s < STATUS.kerb_wait_s
    return Due(cues, is_passing and (nears_kerb or isinstance(state, Crossing)))


def _over_reply(facts: Facts, ahead: Ahead | None) -> Iterator[Cue]:
    if (saying := facts.heard.saying) and is_reply(saying.cue):
        silent = facts.heard._replace(last=saying._replace(fate=Fate.CUT_OFF))
        yield from filter(outranks_reply, _of_state(facts._replace(heard=silent), ahead))


def _of_state(facts: Facts, ahead: Ahead | None) -> Iterator[Cue]:
    state, signal = facts.trip.state, facts.here.signal
    may_be_on_route = ahead is not None and ahead.match.probability >= MATCHING.doubtful
    if isinstance(state, Visiting | Finished) and signal.trusted:
        yield from open_ground.last_metres(facts)
    if isinstance(state, Paused):
        yield from status.paused(facts)
    elif not signal.trusted:
        if ahead and may_be_on_route and signal.quality is not Quality.LOST:
            yield from hazards.on_route(facts, ahead)
    elif facts.guiding:
        match state:
            case OnRoute() | Crossing() if ahead and may_be_on_route:
                yield from _on_route(facts, ahead)
            case Orienting() if ahead:
                yield from facing.due(facts, state, ahead)
            case Crossing(_, progress):
                yield from hazards.off_route(facts)
                yield from hazards.wrong_flight(facts, progress)
            case Unsure() | NoRoute() | Visiting():
                yield from hazards.off_route(facts)
            case OffPaths():
                yield from status.off_paths(facts, state)
        yield from nearby.around(facts, ahead)
        yield from status.gaps(facts)
        yield from status.long_silence(facts)


def _on_route(facts: Facts, ahead: Ahead) -> Iterator[Cue]:
    # The goal is named before any turn, and a second fix is a check on the first.
    first_fix = facts.here.fix_s == ahead.progress.planned_s
    if not (first_fix and any(it.what is Happening.SET_OFF for it in facts.trip.news)):
        yield from calls.call_again(facts, ahead)
        yield from calls.call(facts, ahead)
    is_free = not facts.heard.saying and isinstance(facts.trip.state, OnRoute)
    if is_free:
        yield from turns.notice(facts, ahead)
        yield from nearby.beside_the_turn(facts, ahead)
    if ahead.unwarned:
        yield from hazards.on_route(facts, ahead)
    if ahead.match.probability < MATCHING.anchored:
        yield from hazards.off_route(facts)
    if ahead.kerb:
        yield from turns.at_the_kerb(facts, ahead)
        yield from hazards.last_words(facts, ahead)
    if ahead.underfoot:
        yield from hazards.still_there(facts, ahead)
    if is_free and is_open(facts.paths, ahead.progress.dart):
        yield from open_ground.crossing(facts, ahead)
    if is_free and facts.here.speed_mps:
        yield from remarks.due(facts, ahead)
