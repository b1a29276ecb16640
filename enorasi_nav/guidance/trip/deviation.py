"""Decides that the walker has left the route. What to do about it is decided elsewhere."""

from typing import NamedTuple

from enorasi_nav.guidance.cues import Topic
from enorasi_nav.guidance.heard import Heard
from enorasi_nav.guidance.location.location import Location
from enorasi_nav.guidance.route.tuning import MATCHING
from enorasi_nav.guidance.trip.progress import Progress
from enorasi_nav.guidance.trip.tuning import ARRIVAL, DEVIATION
from enorasi_nav.site.site import Site


class Departure(NamedTuple):
    strayed: bool = False
    """A wrong turn, as against a better idea of where the walker was all along."""
    refused: bool = False
    """The walker was told to turn round, and went on."""
    missed_dart: int | None = None
    """The way that the walker failed to find, or to get along."""


def doubted(progress: Progress, here: Location, patient: bool = False) -> Progress:
    """With the last step weighed."""
    probability = progress.match.probability
    if probability >= MATCHING.likely:
        return progress._replace(followed_m=progress.followed_m + progress.step_m, doubt=0.0)
    # One who has halted may be waiting to cross the wrong road.
    if probability >= MATCHING.doubtful or not (progress.step_m > 0 or here.has_just_halted):
        return progress
    hopeless = probability < DEVIATION.hopeless or not progress.established
    dwell_s = DEVIATION.hopeless_dwell_s if hopeless else DEVIATION.doubtful_dwell_s
    noise = min(max(here.error_m / DEVIATION.usual_error_m, 1.0), DEVIATION.alongside_patience)
    dwell_s *= DEVIATION.alongside_patience if patient else noise
    # The dwell is met a little early, since fixes are never quite a second apart.
    return progress._replace(doubt=progress.doubt + min(progress.step_s, 1.2) / (0.85 * dwell_s))


def departure(progress: Progress, here: Location, heard: Heard) -> Departure | None:
    if (
        progress.doubt <= 1
        or here.now_s < heard.began_s((Topic.LATE_TURN,)) + DEVIATION.step_back_s
    ):
        return None
    further_on = here.match(progress.lane(heard).stretches, progress.at_m, progress.section.end_m)
    # One who kept to the route through a long outage needs a new start, but no blame.
    if progress.long_unseen and further_on.probability > MATCHING.likely:
        return Departure()
    strayed = progress.established and not progress.window(here).is_alongside()
    turn, section = progress.last_turn(heard), progress.section
    if progress.window(here).backwards(progress.outlook.lane.stretches) > MATCHING.likely:
        # One who turns back unasked has met something.
        met_m = min(progress.farthest_m + ARRIVAL.ahead_m, section.end_m)
        return Departure(strayed, missed_dart=section.locate(met_m)[0])
    if turn and abs(turn.at_m - progress.at_m) < MATCHING.window_m:
        return Departure(strayed, missed_dart=turn.onto_dart)
    return Departure(strayed, missed_dart=dart_ahead(progress))


def dart_ahead(progress: Progress) -> int:
    section = progress.section
    return section.locate(min(progress.at_m + ARRIVAL.close_enough_m, section.end_m))[0]


def distance_to_paths_m(site: Site, here: Location) -> float:
    return site.nearest(*here.xy).distance_m if here.dart is None else 0.0


def is_off_paths(site: Site, here: Location) -> bool:
    limit_m = max(DEVIATION.off_paths_m, 2.5 * here.error_m)
    # A receiver's first fixes are often its worst.
    limit_m *= 1 if here.off_paths_s > DEVIATION.first_fixes_s else 2
    return (
        here.belief.off_paths > DEVIATION.surely_off and distance_to_paths_m(site, here) > limit_m
    )
