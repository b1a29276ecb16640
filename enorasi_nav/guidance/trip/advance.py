"""One step of a trip: what a new location makes of each state."""

import math

from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.heard import Heard
from enorasi_nav.guidance.location.location import Location
from enorasi_nav.guidance.route.corners import is_open
from enorasi_nav.guidance.route.kerbs import is_underfoot, past_kerb_m
from enorasi_nav.guidance.route.tuning import MATCHING
from enorasi_nav.guidance.trip import arrival, deviation
from enorasi_nav.guidance.trip.deviation import Departure
from enorasi_nav.guidance.trip.orienting import Turning, is_spinning, turning
from enorasi_nav.guidance.trip.progress import Progress
from enorasi_nav.guidance.trip.router import Cause, Failure, Planned, Router
from enorasi_nav.guidance.trip.states import (
    AwaitingFix,
    Crossing,
    Guided,
    NoRoute,
    OffPaths,
    OnRoute,
    Orienting,
    Trigger,
    Unsure,
    Visiting,
)
from enorasi_nav.guidance.trip.trip import Happening, Trip
from enorasi_nav.guidance.trip.tuning import ARRIVAL, DEVIATION, KEEPING, ORIENTING, REPLANNING
from enorasi_nav.site.paths import arc_of


@frozen
class Step:
    here: Location
    heard: Heard
    router: Router

    def advance(self, trip: Trip) -> Trip:
        here = self.here
        if not here.signal.trusted:
            progress = trip.progress
            return trip.staying(progress=progress.placed(here, self.heard)) if progress else trip
        if here.spread_m <= KEEPING.crumb_within_m:
            itinerary = trip.itinerary.with_crumb(here.xy)
            trip = trip if itinerary is trip.itinerary else trip._replace(itinerary=itinerary)
        if (stop := trip.reached) and math.dist(
            here.xy, stop.xy
        ) > ARRIVAL.left_behind_m + math.dist(self.router.paths.site.xy(stop.point), stop.xy):
            trip = trip._replace(reached=None)
        match trip.state:
            case Visiting() if self._is_visiting(trip):
                return trip
            case Visiting():
                return self._set_off(trip.after(Trigger.LEFT, here.now_s))
            case Guided(_, progress):
                return self._follow(trip, progress)
            case OffPaths():
                return self._lead_back(trip)
            case AwaitingFix():
                return self._set_off(trip)
            case NoRoute(retry_at_m=retry_at_m) if here.walked_m > retry_at_m:
                return self._set_off(trip)
        return trip

    def _set_off(self, trip: Trip) -> Trip:
        now_s, started = self.here.now_s, trip.route is not None
        if self._from_paths_m() > DEVIATION.outside_m:
            return trip.after(Trigger.FAR, now_s, outside=True, strayed=True)
        trip = self._plan(trip)
        if not trip.progress:
            return trip
        trip = trip.reporting(Happening.REPLANNED if started else Happening.SET_OFF, now_s)
        return trip.reporting(Happening.DANGERS, now_s)

    def _plan(self, trip: Trip) -> Trip:
        here, itinerary, setbacks = self.here, trip.itinerary, trip.setbacks
        planned = self.router.plan(itinerary, here, setbacks, replanning=trip.route is not None)
        if not isinstance(planned, Planned):
            return self._fail(trip, planned, REPLANNING.retry_m)
        if not itinerary.errand:
            stops = tuple(visit.stop for visit in planned.route.visits)
            given = itinerary.given and itinerary.given._replace(joined=True)
            itinerary = itinerary.changed(stops=stops, minutes=None)._replace(given=given)
        avoided = setbacks.avoided | {
            dart for dart in setbacks.doubtful if arc_of(dart) in planned.closed_arcs
        }
        progress = Progress.at_start(
            self.router.paths, planned, trip.changes, trip.route is not None, here
        )
        trip = trip._replace(
            itinerary=itinerary, route=planned.route, setbacks=setbacks._replace(avoided=avoided)
        ).after(Trigger.ROUTE, here.now_s, progress=progress)
        if planned.dropped:
            trip = trip.reporting(Happening.LEFT_OUT, here.now_s, *planned.dropped)
        return self._follow(trip, progress)

    def _fail(self, trip: Trip, failure: Failure, retry_m: float) -> Trip:
        now_s, retry_at_m = self.here.now_s, self.here.walked_m + retry_m
        if isinstance(trip.state, NoRoute) and trip.state.failure == failure:
            return trip.staying(retry_at_m=retry_at_m)
        if failure.cause is Cause.TIME:
            trip = trip.with_plans(trip.itinerary.begun(), now_s)
        else:
            trip = trip.after(Trigger.NO_WAY, now_s, failure=failure, retry_at_m=retry_at_m)
        return trip.reporting(Happening.FAILED, now_s, failure=failure)

    def _follow(self, trip: Trip, progress: Progress) -> Trip:
        here, heard = self.here, self.heard
        progress = progress.placed(here, heard)
        trip = _noting(trip, progress)
        crossing_to_m = self._crossing_to_m(progress)
        if crossing_to_m is not None and not isinstance(trip.state, Orienting):
            # A stop on the steps themselves is still told.
            if progress.visits[0].at_m > crossing_to_m or not arrival.has_arrived(
                progress, here, heard
            ):
                trip = trip.staying(progress=deviation.doubted(progress, here))
                return (
                    trip
                    if isinstance(trip.state, Crossing)
                    else trip.after(Trigger.KERB, here.now_s)
                )
        elif isinstance(trip.state, Crossing):
            trip = trip.after(Trigger.FAR_KERB, here.now_s)
        if arrival.has_arrived(progress, here, heard):
            stop = progress.visits[0].stop
            return arrival.arrive(trip.staying(progress=progress), stop, here.now_s)
        if arrival.section_is_over(progress, here):
            progress = progress.on_next_section(here).placed(here, heard)
            trip = trip.after(Trigger.HALT, here.now_s)
        elif here.stood_s > ORIENTING.stood_s and not isinstance(trip.state, Orienting):
            trip = trip.after(Trigger.HALT, here.now_s, prompted=False)
        if isinstance(trip.state, Orienting):
            return self._orient(trip, trip.state, progress)
        return self._walk(trip, progress)

    def _orient(self, trip: Trip, state: Orienting, progress: Progress) -> Trip:
        here, probability = self.here, progress.match.probability
        told, window = turning(state, here, self.heard), progress.window(here)
        trip = trip.staying(progress=progress, wrong_way=False)
        if here.travel_deg is None:
            stands = not here.speed_mps and told is not Turning.AWAITED
            return trip.staying(stood_s=here.now_s) if stands else trip
        backwards = window.backwards(progress.outlook.lane.stretches)
        if probability >= MATCHING.doubtful and probability > backwards:
            moving = here.speed_mps > 0
            return (
                self._walk(trip.after(Trigger.RIGHT_WAY, here.now_s), progress) if moving else trip
            )
        if is_underfoot(self.router.paths, here):
            return trip
        if self._is_visiting(trip) and here.speed_mps:
            return trip.after(Trigger.VISIT, here.now_s)
        if told is Turning.IGNORED and here.speed_mps:
            return self._replan(trip, progress, Departure(refused=True))
        being_found = here.dart is None and here.off_paths_s < ORIENTING.find_again_s
        just_set_off = here.now_s - state.stood_s < ORIENTING.first_strides_s
        if told in (Turning.AWAITED, Turning.IGNORED) or being_found or just_set_off:
            return trip
        if told is Turning.NOT_TOLD and (backwards >= MATCHING.doubtful or window.roams_near()):
            return trip.staying(wrong_way=True)
        progress = deviation.doubted(progress, here)
        trip = trip.staying(progress=progress)
        if progress.doubt <= 1:
            return trip
        return self._replan(trip, progress, Departure(missed_dart=deviation.dart_ahead(progress)))

    def _walk(self, trip: Trip, progress: Progress) -> Trip:
        here, in_doubt = self.here, progress.match.probability < MATCHING.doubtful
        may_be_adrift = here.dart is None and not is_open(self.router.paths, progress.dart)
        patient = in_doubt and (
            progress.loose or may_be_adrift or progress.window(here).is_alongside()
        )
        progress = deviation.doubted(progress, here, patient)
        trip = trip.staying(progress=progress)
        if isinstance(trip.state, OnRoute if in_doubt else Unsure):
            trip = trip.after(Trigger.DOUBT if in_doubt else Trigger.FOUND, here.now_s)
        if in_doubt and self._is_visiting(trip):
            return trip.after(Trigger.VISIT, here.now_s)
        if in_doubt and (departure := deviation.departure(progress, here, self.heard)):
            return self._replan(trip, progress, departure)
        return trip

    def _replan(self, trip: Trip, old: Progress, departure: Departure) -> Trip:
        here, now_s, paths = self.here, self.here.now_s, self.router.paths
        trip, setbacks = trip.after(Trigger.LEFT, now_s), trip.setbacks
        if deviation.is_off_paths(paths.site, here):
            outside = self._from_paths_m() > DEVIATION.outside_m
            trip = trip._replace(setbacks=setbacks._replace(noticed=True))
            trip = trip.after(Trigger.FAR, now_s, outside=outside, strayed=not setbacks.noticed)
            return self._lead_back(trip)
        refusals = max(setbacks.refusals + departure.refused, is_spinning(here, self.heard))
        setbacks = setbacks._replace(refusals=refusals).after_replan(
            paths, here.xy, departure.missed_dart, deviation.dart_ahead(old)
        )
        # Failing again and again at one place is one episode, which has had its notices.
        if departure.strayed and not setbacks.is_stuck:
            trip, setbacks = (
                trip.reporting(Happening.STRAYED, now_s),
                setbacks._replace(noticed=True),
            )
        trip = trip._replace(setbacks=setbacks)
        if setbacks.is_baffled:
            return self._fail(trip, Failure(Cause.BAFFLED), REPLANNING.retry_when_baffled_m)
        trip = self._plan(trip)
        if not (new := trip.progress):
            return trip
        old_m = old.route.length_m - old.at_m
        longer = new.route.length_m - old_m > max(
            REPLANNING.longer_share * old_m, REPLANNING.longer_m
        )
        # A walker who was told nothing of the old route need hear nothing of a slight change.
        if departure.strayed or longer or old.established or self.heard.told(old.key):
            trip = trip.reporting(Happening.REPLANNED, now_s)
        trip = trip.reporting(Happening.LONGER, now_s) if longer else trip
        return trip.reporting(Happening.DANGERS, now_s)

    def _lead_back(self, trip: Trip) -> Trip:
        now_s, stop, from_paths_m = self.here.now_s, trip.itinerary.next_stop, self._from_paths_m()
        if stop and math.dist(self.here.xy, stop.xy) <= ARRIVAL.off_paths_m:
            return arrival.arrive(trip, stop, now_s)
        if from_paths_m > DEVIATION.back_on_m:
            return trip.staying(outside=from_paths_m > DEVIATION.outside_m)
        return self._set_off(
            trip.after(Trigger.BACK, now_s).reporting(Happening.BACK_ON_PATH, now_s)
        )

    def _crossing_to_m(self, progress: Progress) -> float | None:
        """Where the carriageway, rails or steps that the walker may be on come to an end."""
        match = progress.match
        if match.probability < MATCHING.doubtful:
            return -math.inf if is_underfoot(self.router.paths, self.here) else None
        behind_m = past_kerb_m(match.deviation_m)
        under = progress.outlook.exposures.overlapping(match.at_m - behind_m, match.at_m)
        return max((met.end_m for met in under), default=None)

    def _is_visiting(self, trip: Trip) -> bool:
        site, stop = self.router.paths.site, trip.reached
        return stop is not None and arrival.is_visiting(site, stop, self.here)

    def _from_paths_m(self) -> float:
        return deviation.distance_to_paths_m(self.router.paths.site, self.here)


def _noting(trip: Trip, progress: Progress) -> Trip:
    """Keeps what must outlast this route: how much of a given one is done, and a clean slate."""
    itinerary, setbacks = trip.itinerary, trip.setbacks
    if (given := itinerary.given) and not itinerary.errand:
        done_m = given.route.length_m - (progress.route.length_m - progress.at_m)
        given = given._replace(done_m=max(given.done_m, done_m))
        trip = trip._replace(itinerary=itinerary._replace(given=given))
    if progress.established and (setbacks.refusals or setbacks.noticed):
        trip = trip._replace(setbacks=setbacks._replace(refusals=0, noticed=False))
    return trip
