"""Whether the walker goes the right way: at the start, after a replan, and on leaving a stop."""

from enum import Enum, auto

from enorasi_nav.geo import turn_deg
from enorasi_nav.guidance.cues import Topic
from enorasi_nav.guidance.heard import Heard, Telling
from enorasi_nav.guidance.location.location import Location
from enorasi_nav.guidance.location.tracker import Expectation
from enorasi_nav.guidance.location.tuning import TRACKING
from enorasi_nav.guidance.trip.states import Orienting
from enorasi_nav.guidance.trip.trip import Trip
from enorasi_nav.guidance.trip.tuning import DEVIATION, ORIENTING


class Turning(Enum):
    NOT_TOLD = auto()
    AWAITED = auto()
    DONE = auto()
    IGNORED = auto()


def turning(state: Orienting, here: Location, heard: Heard) -> Turning:
    told = heard.told((Topic.TURN_ROUND,))
    if not told or told.began_s < max(state.since_s, state.stood_s):
        return Turning.NOT_TOLD
    if _has_turned(told, here):
        return Turning.DONE
    waiting = here.now_s < told.began_s + ORIENTING.time_to_turn_s
    return Turning.AWAITED if waiting else Turning.IGNORED


def is_spinning(here: Location, heard: Heard) -> bool:
    told = heard.told((Topic.TURN_ROUND,))
    if not told or here.now_s - told.began_s >= ORIENTING.settle_s:
        return False
    return told.began_s - told.previous_s < ORIENTING.spin_s


def expectation(trip: Trip, here: Location, heard: Heard) -> Expectation:
    """What the tracker may expect of the next fix."""
    turns_round = _is_to_come(heard.told((Topic.TURN_ROUND,)), ORIENTING.time_to_turn_s, here)
    turns_round |= _is_to_come(heard.told((Topic.LATE_TURN,)), DEVIATION.step_back_s / 2, here)
    progress = trip.progress
    return Expectation(progress.lane(heard).darts if progress else frozenset(), turns_round)


def _is_to_come(told: Telling | None, within_s: float, here: Location) -> bool:
    return bool(told and here.now_s <= told.began_s + within_s and not _has_turned(told, here))


def _has_turned(told: Telling, here: Location) -> bool:
    if told.travel_deg is None or here.travel_deg is None:
        return False
    return abs(turn_deg(told.travel_deg, here.travel_deg)) > TRACKING.turned_deg
