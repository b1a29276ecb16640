"""A trip: the itinerary, the state, and the news that the walker has yet to hear."""

import math
from enum import Enum, auto
from typing import Any, NamedTuple

from enorasi_nav.guidance.cues import Key, Topic
from enorasi_nav.guidance.heard import Heard
from enorasi_nav.guidance.trip.itinerary import Itinerary
from enorasi_nav.guidance.trip.progress import Progress
from enorasi_nav.guidance.trip.router import Failure
from enorasi_nav.guidance.trip.setbacks import Setbacks
from enorasi_nav.guidance.trip.states import TRANSITIONS, Guided, Idle, Trigger, TripState
from enorasi_nav.guidance.trip.tuning import KEEPING
from enorasi_nav.planning.request import Stop
from enorasi_nav.planning.route import Route


class Happening(Enum):
    RESUMED = auto()
    SET_OFF = auto()
    DANGERS = auto()
    LEFT_OUT = auto()
    FAILED = auto()
    STRAYED = auto()
    BACK_ON_PATH = auto()
    REPLANNED = auto()
    LONGER = auto()
    ARRIVED = auto()
    SIGHT = auto()
    NEXT_LEG = auto()
    FINISHED = auto()
    ENDED = auto()


_HOLDS_FOR: dict[Happening, Topic | None] = {
    Happening.FAILED: Topic.STATE,
    Happening.FINISHED: Topic.STATE,
    Happening.ENDED: Topic.STATE,
    Happening.REPLANNED: Topic.ROUTE,
    Happening.LONGER: Topic.ROUTE,
    Happening.DANGERS: Topic.ROUTE,
    Happening.NEXT_LEG: Topic.ROUTE,
    Happening.ARRIVED: None,
}
"""The rest hold for the tour."""
_FRESH_S = {
    Happening.STRAYED: KEEPING.fresh_s,
    Happening.BACK_ON_PATH: KEEPING.fresh_s,
    Happening.REPLANNED: KEEPING.fresh_s,
    Happening.SIGHT: KEEPING.fresh_s,
    Happening.LONGER: KEEPING.first_steps_s,
    Happening.DANGERS: KEEPING.first_steps_s,
}


class News(NamedTuple):
    what: Happening
    key: Key
    until_s: float
    premises: tuple[Key, ...]
    stops: tuple[Stop, ...]
    failure: Failure | None
    lost_stops: int


class Trip(NamedTuple):
    itinerary: Itinerary = Itinerary()
    state: TripState = Idle(-math.inf)
    setbacks: Setbacks = Setbacks()
    news: tuple[News, ...] = ()
    route: Route | None = None
    """The last that this tour has had."""
    reached: Stop | None = None
    """The last stop, for as long as the walker is near it."""
    tours: int = 0
    changes: int = 0
    """Of state."""
    reports: int = 0

    @property
    def progress(self) -> Progress | None:
        return self.state.progress if isinstance(self.state, Guided) else None

    @property
    def state_key(self) -> Key:
        return Topic.STATE, self.changes

    @property
    def truths(self) -> set[Key]:
        truths = {(Topic.TOUR, self.tours), self.state_key}
        return truths | {self.state.progress.key} if isinstance(self.state, Guided) else truths

    def after(self, trigger: Trigger, now_s: float, **fields: Any) -> "Trip":
        """The only way into another state."""
        sources, target = TRANSITIONS[trigger]
        assert type(self.state) in sources, (self.state, trigger)
        if issubclass(target, Guided):
            fields.setdefault("progress", self.progress)
        return self._replace(state=target(now_s, **fields), changes=self.changes + 1)

    def staying(self, **fields: Any) -> "Trip":
        # Twice a fix, and a third of the cost of `dataclasses.replace`.
        state, kind = self.state, type(self.state)
        kept = [fields.pop(name, getattr(state, name)) for name in kind.__match_args__]
        return Trip(self.itinerary, kind(*kept, **fields), *self[2:])

    def with_plans(self, itinerary: Itinerary, now_s: float, afresh: bool = True) -> "Trip":
        """The route no longer stands; `afresh`, the next is told as a new start."""
        trip = self._replace(itinerary=itinerary)
        if afresh:
            trip = trip._replace(
                setbacks=Setbacks(), route=None, reached=None, tours=self.tours + 1
            )
        if not itinerary.touring:
            return trip.after(Trigger.NO_TOUR, now_s)
        return trip.after(Trigger.PAUSE if itinerary.paused else Trigger.CHANGE, now_s)

    def reporting(
        self, what: Happening, now_s: float, *stops: Stop, failure: Failure | None = None,
        lost_stops: int = 0,
    ) -> "Trip":  # fmt: skip
        premises = tuple(key for key in self.truths if key[0] is _HOLDS_FOR.get(what, Topic.TOUR))
        until_s = now_s + _FRESH_S.get(what, math.inf)
        news = News(what, (Topic.NEWS, self.reports), until_s, premises, stops, failure, lost_stops)
        return self._replace(
            news=(*self.news[-KEEPING.most_news :], news), reports=self.reports + 1
        )

    def without_old_news(self, heard: Heard, now_s: float) -> "Trip":
        if not self.news:
            return self
        truths = self.truths
        true = (it for it in self.news if {*it.premises} <= truths and now_s <= it.until_s)
        return self._replace(news=tuple(it for it in true if not heard.is_over(it.key)))
