"""The states of a trip, and every way from one to another."""

import math
from enum import StrEnum

from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.trip.progress import Progress
from enorasi_nav.guidance.trip.router import Failure


@frozen
class TripState:
    since_s: float


@frozen
class Idle(TripState):
    pass


@frozen
class Finished(TripState):
    pass


@frozen
class Paused(TripState):
    pass


@frozen
class AwaitingFix(TripState):
    """A route is to be planned at the next good fix, which may be this one."""


@frozen
class NoRoute(TripState):
    failure: Failure
    retry_at_m: float
    """Of the distance walked."""


@frozen
class OffPaths(TripState):
    outside: bool
    strayed: bool
    """This is the first that the walker hears of a deviation."""


@frozen
class Guided(TripState):
    """Any state that has a route."""

    progress: Progress


@frozen
class Orienting(Guided):
    """The walker is not yet seen to go the route's way."""

    prompted: bool = True
    """Otherwise the walker has merely stood a while, and is left in peace."""
    stood_s: float = -math.inf
    """A turn round that was told before this says nothing of the way now faced."""
    wrong_way: bool = False


@frozen
class OnRoute(Guided):
    pass


@frozen
class Unsure(Guided):
    pass


@frozen
class Crossing(Guided):
    """The walker may be on a carriageway, rails or steps. Even a replan waits for the far side."""


@frozen
class Visiting(Guided):
    """The walker has left the path for the place just reached."""


class Trigger(StrEnum):
    CHANGE = "A tour is begun, changed or resumed"
    PAUSE = "A pause, or the end of an errand"
    END = "The last stop, or the tour is ended"
    NO_TOUR = "There is no tour to take"
    ROUTE = "A route is found"
    NO_WAY = "No route is found"
    FAR = "Far from the paths"
    RIGHT_WAY = "Going the route's way"
    HALT = "A long stand, or the route turns round"
    DOUBT = "Doubt"
    FOUND = "Found on the route"
    KERB = "A kerb, or a first step"
    FAR_KERB = "The far kerb"
    VISIT = "Leaving the path for the stop just reached"
    LEFT = "Sure to have left the route"
    BACK = "Back at a path, or at a stop"


_PLANNING = (AwaitingFix, NoRoute)
_GUIDED = (Orienting, OnRoute, Unsure, Crossing, Visiting)
_TOURING = (*_PLANNING, *_GUIDED, OffPaths, Paused)
ANY = (Idle, Finished, *_TOURING)

TRANSITIONS: dict[Trigger, tuple[tuple[type[TripState], ...], type[TripState]]] = {
    Trigger.CHANGE: (ANY, AwaitingFix),
    Trigger.PAUSE: (ANY, Paused),
    Trigger.END: (ANY, Finished),
    Trigger.NO_TOUR: (ANY, Idle),
    Trigger.ROUTE: (_PLANNING, Orienting),
    Trigger.NO_WAY: (_PLANNING, NoRoute),
    Trigger.FAR: (_PLANNING, OffPaths),
    Trigger.RIGHT_WAY: ((Orienting,), OnRoute),
    Trigger.HALT: (_GUIDED, Orienting),
    Trigger.DOUBT: ((OnRoute,), Unsure),
    Trigger.FOUND: ((Unsure,), OnRoute),
    Trigger.KERB: ((OnRoute, Unsure), Crossing),
    Trigger.FAR_KERB: ((Crossing,), OnRoute),
    Trigger.VISIT: ((Orienting, Unsure), Visiting),
    Trigger.LEFT: ((Orienting, Unsure, Visiting), AwaitingFix),
    Trigger.BACK: ((OffPaths,), AwaitingFix),
}
"""For each trigger, the states that it leaves and the one that it enters. The docs show this."""
