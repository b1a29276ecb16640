"""What is asked of the planner."""

import math
from dataclasses import field
from typing import Literal, get_args

from enorasi_nav.errors import InputError
from enorasi_nav.frozen import frozen
from enorasi_nav.planning.timetable import Timetable
from enorasi_nav.site.features import Between
from enorasi_nav.site.records import Label, PathPoint
from enorasi_nav.site.site import Site

Algorithm = Literal["sigpa", "sigpa-paper", "astar", "exact"]
TurnRound = Literal["costed", "free", "forbidden", "forced"]

ALGORITHMS: tuple[str, ...] = get_args(Algorithm)
MOST_STOPS = 250
LONGEST_TOUR_S = 7 * 24 * 3600.0
_TURN_ROUND_RULES = get_args(TurnRound)


@frozen
class Stop:
    """Somewhere to go: one of the site's places, or any position."""

    point: PathPoint
    """Where the route touches it."""
    xy: tuple[float, float]
    """Where the thing itself lies."""
    name: Label = field(default_factory=dict)
    place: int | None = None
    visit_s: float = 0.0
    between: Between = field(default=Between(0))
    """What parts the thing from the route."""

    @staticmethod
    def at_place(site: Site, index: int) -> "Stop":
        place = site.place(index)
        return Stop(place.access, place.xy, place.name, index, place.visit_s, place.between)


@frozen
class Request:
    start: PathPoint
    end: Stop
    via: tuple[Stop, ...] = ()
    """Stops that must be visited, in the best order."""
    optional: tuple[Stop, ...] = ()
    """Places that the planner may add, for the best tour within `max_duration_s`."""
    heading_deg: float | None = None
    """The way the walker faces, where known; the first turn is costed from it."""
    turn_round: TurnRound = "costed"
    """Setting off more than a right angle from `heading_deg`: at the profile's price, at none,
    never, or always."""
    closed_arcs: frozenset[int] = frozenset()
    """A walker who stands on one may leave it only backwards, by `heading_deg`."""
    replanning: bool = False
    """`via` is in the order of the old plan, which stands unless another is clearly better."""
    min_duration_s: float | None = None
    max_duration_s: float | None = None
    algorithm: Algorithm = "sigpa"
    seed: int = 0
    deadline_s: float | None = None
    """Planning time after which the best route so far is returned."""
    timetable: Timetable | None = None


def check_request(request: Request) -> None:
    """Raise an InputError for anything amiss that can be told without the site."""
    if request.algorithm not in ALGORITHMS:
        raise InputError(f"The algorithm must be one of {', '.join(ALGORITHMS)}.")
    if request.turn_round not in _TURN_ROUND_RULES:
        raise InputError(f"turn_round must be one of {', '.join(_TURN_ROUND_RULES)}.")
    if not isinstance(request.seed, int):
        raise InputError("The seed must be a whole number.")
    if len(request.via) > MOST_STOPS:
        raise InputError(f"A tour may have {MOST_STOPS} stops at most, not {len(request.via):,}.")
    if request.optional and request.algorithm in ("sigpa-paper", "astar"):
        raise InputError(f"{request.algorithm} cannot choose places. Use sigpa or exact.")
    if request.timetable and request.algorithm in ("sigpa-paper", "astar"):
        raise InputError(f"{request.algorithm} cannot keep to opening hours. Use sigpa or exact.")
    if request.heading_deg is not None and not math.isfinite(request.heading_deg):
        raise InputError("The heading must be a number of degrees.")
    least_s, most_s = request.min_duration_s, request.max_duration_s
    if least_s is not None and not 0 <= least_s <= LONGEST_TOUR_S:
        raise InputError("The minimum duration must be from 0 to a week.")
    for name, limit_s in (("maximum duration", most_s), ("time limit", request.deadline_s)):
        if limit_s is not None and not 0 <= limit_s < math.inf:
            raise InputError(f"The {name} must be a finite number, 0 or more.")
    if least_s is not None and most_s is not None and least_s > most_s:
        raise InputError("The minimum duration is longer than the maximum.")
