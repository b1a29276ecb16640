"""How well walks went, singly and together."""

import math
import statistics
from collections.abc import Sequence

from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.cues import CueKind
from enorasi_nav.guidance.events import FixEvent, SayEvent
from enorasi_nav.recording.tally import Tally
from enorasi_nav.simulation.encounters import HazardMet
from enorasi_nav.simulation.ground_truth import Notice, off_route_notices, wrong_turns_told_after_m
from enorasi_nav.simulation.walk import Walk

_OF_THE_SIGNAL = (CueKind.SIGNAL_LOST, CueKind.SIGNAL_BACK)


@frozen
class WalkScore:
    seed: int
    arrived: bool
    stopped: bool
    missed_by_m: float
    planned_m: float
    walked_m: float
    duration_s: float
    mistakes: int
    off_route_notices: list[Notice]
    signal_notices: int
    replans: int
    wrong_turns_told_after_m: list[float]
    hazards: list[HazardMet]
    speech_s: float
    longest_silence_s: float
    tracked_fixes: int
    raw_error_m2: float
    """Summed over the fixes at which the tracker had a position, as is the next."""
    tracked_error_m2: float


@frozen
class Scores:
    """A figure is None where nothing happened to measure."""

    walks: int
    arrived_share: float | None
    walked_over_planned: float | None
    """Over the walks that arrived: one that did not has no length but the time allowed."""
    walked_over_planned_all: float | None
    off_route_notices_per_km: float | None
    signal_notices_per_km: float | None
    wrong_turns: int
    wrong_turn_told_median_m: float | None
    hazards: int
    hazards_warned_share: float | None
    speech_share: float | None
    longest_silence_s: float
    raw_error_rms_m: float | None
    tracked_error_rms_m: float | None
    failed_seeds: list[int]


def score_walk(walk: Walk) -> WalkScore:
    tally = Tally()
    for event in walk.events:
        tally.add(event)
    summary = tally.summary()
    errors_m = position_errors_m(walk)
    return WalkScore(
        seed=walk.seed,
        arrived=walk.arrived,
        stopped=walk.stopped,
        missed_by_m=walk.missed_by_m,
        planned_m=walk.planned.length_m,
        walked_m=walk.walked_m,
        duration_s=walk.duration_s,
        mistakes=len(walk.mistakes_s),
        off_route_notices=off_route_notices(walk),
        signal_notices=sum(isinstance(e, SayEvent) and _is_of_signal(e) for e in walk.events),
        replans=summary.replans,
        wrong_turns_told_after_m=wrong_turns_told_after_m(walk),
        hazards=walk.hazards,
        speech_s=summary.speech_s,
        longest_silence_s=summary.longest_silence_s,
        tracked_fixes=len(errors_m),
        raw_error_m2=sum(raw_m**2 for raw_m, _ in errors_m),
        tracked_error_m2=sum(tracked_m**2 for _, tracked_m in errors_m),
    )


def _is_of_signal(say: SayEvent) -> bool:
    """Whatever its kind: "GPS comes and goes" is such news too."""
    has_words = any(sentence.key.startswith("signal.") for sentence in say.cue.sentences)
    return has_words or say.cue.kind in _OF_THE_SIGNAL


def position_errors_m(walk: Walk) -> list[tuple[float, float]]:
    """How far the raw fix and the tracked position were from the truth, at each tracked fix."""
    to_xy = walk.planned.site.projection.to_xy
    true_xy = {true.t: true.xy for true in walk.truth}
    return [
        (
            math.dist(to_xy(event.fix.lat, event.fix.lon), true_xy[event.fix.time_s]),
            math.dist(to_xy(*event.tracked), true_xy[event.fix.time_s]),
        )
        for event in walk.events
        if isinstance(event, FixEvent) and event.fix and event.tracked
    ]


def combine(walks: Sequence[WalkScore]) -> Scores:
    arrived = [walk for walk in walks if walk.arrived]
    told_m = [metres for walk in walks for metres in walk.wrong_turns_told_after_m]
    hazards = [hazard for walk in walks for hazard in walk.hazards]
    walked_km = sum(walk.walked_m for walk in walks) / 1000
    tracked = sum(walk.tracked_fixes for walk in walks)
    raw_m2 = _ratio(sum(walk.raw_error_m2 for walk in walks), tracked)
    tracked_m2 = _ratio(sum(walk.tracked_error_m2 for walk in walks), tracked)
    return Scores(
        walks=len(walks),
        arrived_share=_ratio(len(arrived), len(walks)),
        walked_over_planned=_walked_over_planned(arrived),
        walked_over_planned_all=_walked_over_planned(walks),
        off_route_notices_per_km=_ratio(sum(len(w.off_route_notices) for w in walks), walked_km),
        signal_notices_per_km=_ratio(sum(walk.signal_notices for walk in walks), walked_km),
        wrong_turns=len(told_m),
        wrong_turn_told_median_m=statistics.median(told_m) if told_m else None,
        hazards=len(hazards),
        hazards_warned_share=_ratio(sum(hazard.warned for hazard in hazards), len(hazards)),
        speech_share=_ratio(sum(w.speech_s for w in walks), sum(w.duration_s for w in walks)),
        longest_silence_s=max((walk.longest_silence_s for walk in walks), default=0.0),
        raw_error_rms_m=raw_m2 and math.sqrt(raw_m2),
        tracked_error_rms_m=tracked_m2 and math.sqrt(tracked_m2),
        failed_seeds=[walk.seed for walk in walks if not walk.arrived],
    )


def _walked_over_planned(walks: Sequence[WalkScore]) -> float | None:
    return _ratio(sum(walk.walked_m for walk in walks), sum(walk.planned_m for walk in walks))


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None
