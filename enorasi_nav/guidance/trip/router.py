"""Asks the planner for routes from where the walker is, and finds out why when there is none."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import StrEnum, auto
from typing import NamedTuple

from enorasi_nav.errors import EnorasiError, NoRouteError
from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.location.location import Location, Point
from enorasi_nav.guidance.route.sections import sections_of
from enorasi_nav.guidance.trip import following
from enorasi_nav.guidance.trip.itinerary import START, Itinerary
from enorasi_nav.guidance.trip.setbacks import Setbacks
from enorasi_nav.guidance.trip.tuning import REPLANNING
from enorasi_nav.opening.almanac import Almanac, Moment
from enorasi_nav.opening.keeping import ShutError, nearest_open, plan_in_time
from enorasi_nav.opening.notices import Notice
from enorasi_nav.planning.planner import Planner
from enorasi_nav.planning.refusal import RefusalError
from enorasi_nav.planning.request import Request, Stop
from enorasi_nav.planning.route import Route
from enorasi_nav.planning.safety import SLACK_M
from enorasi_nav.site.features import PlaceKind
from enorasi_nav.site.paths import Paths, arc_of, dart_of, reverse
from enorasi_nav.site.records import PathPoint


class Cause(StrEnum):
    NO_WAY = auto()
    NO_WAY_OUT = auto()
    BLOCKED = auto()
    PROFILE = auto()
    TIME = auto()
    BAFFLED = auto()
    SHUT = auto()


_CAUSES = {"closed": Cause.BLOCKED, "profile": Cause.PROFILE, "start_cut_off": Cause.NO_WAY_OUT}


class Planned(NamedTuple):
    route: Route
    dropped: tuple[Stop, ...] = ()
    """Stops that cannot be reached."""
    loose: bool = False
    """It was not planned from the very path that the walker seems to be on."""
    closed_arcs: frozenset[int] = frozenset()


class Failure(NamedTuple):
    cause: Cause
    stop: Stop | None = None
    minutes: float = 0.0
    notices: tuple[Notice, ...] = ()
    """What is shut."""


@frozen
class Router:
    planner: Planner
    paths: Paths
    seed: int
    almanac: Almanac
    epoch_s: float | None = None
    """Unix time less the time of the inputs, once that is known."""
    waits_until_s: float = -math.inf
    """The Unix time at which one who is early at a stop will go on from it."""

    def moment(self, here: Location) -> Moment:
        return self.almanac.at(None if self.epoch_s is None else self.epoch_s + here.now_s)

    def plan(
        self, itinerary: Itinerary, here: Location, setbacks: Setbacks, replanning: bool
    ) -> Planned | Failure:
        def lead(stop: Stop) -> Route:
            return best(self._request(itinerary, here, stop)).route

        def best(request: Request) -> Planned:
            return self._best(request, here, setbacks)

        try:
            if (given := itinerary.given) and not itinerary.errand:
                route = following.rejoin(self.paths, itinerary, given, here.xy, lead)
                return Planned(route, loose=True)
            request = replace(self._whole_request(itinerary, here), replanning=replanning)
            if request.max_duration_s is None:
                return self._in_time(request, itinerary, here, best)
            if len((planned := self._in_time(request, itinerary, here)).route.visits) < 2:
                raise NoRouteError("no sight is within reach")
        except EnorasiError as error:
            return self._salvage(itinerary, here, error)
        return planned

    def nearest(self, itinerary: Itinerary, here: Location, kind: PlaceKind) -> Stop | None:
        """Of this kind of place, the one with the best route that is open; failing that, any."""
        stops = self.planner.places_near(self.point(here), kind)
        if not stops:
            return None
        asked = self._request(itinerary, here, stops[0])
        return nearest_open(self.planner, asked, stops, self.moment(here)) or stops[0]

    def way_out(self, itinerary: Itinerary, here: Location) -> Route | None:
        """To the exit that the walker would be led to."""
        stop = self.nearest(itinerary, here, PlaceKind.EXIT)
        return self._try(self._request(itinerary, here, stop)) if stop else None

    def through(self, points: Sequence[Point], stops: Sequence[Stop]) -> Route | None:
        def leg(start: PathPoint, stop: Stop) -> Route | None:
            return self._try(Request(start, stop, seed=self.seed))

        return following.route_through(self.paths, points, stops, leg)

    def point(self, here: Location) -> PathPoint:
        if here.dart is None:
            return self.paths.site.nearest(*here.xy).point
        return self.paths.point(here.dart, here.along_m)

    def _whole_request(self, itinerary: Itinerary, here: Location) -> Request:
        if itinerary.errand:
            return self._request(itinerary, here, itinerary.errand)
        if itinerary.minutes is None:
            *via, end = itinerary.stops
            return replace(self._request(itinerary, here, end), via=tuple(via))
        start = self.point(here)
        unseen = self.planner.places_near(start, leave_out=itinerary.visited)
        return replace(
            self._request(itinerary, here, Stop(start, self.paths.site.xy(start), {START: ""})),
            optional=unseen or self.planner.places_near(start),
            max_duration_s=60 * itinerary.minutes,
        )

    def _request(self, itinerary: Itinerary, here: Location, end: Stop) -> Request:
        paths, start, heading_deg = self.paths, self.point(here), None
        for block in itinerary.blocked:
            if block.arc == start.arc:
                # The planner leaves a closed arc backwards, so it is given the way to the block.
                dart = dart_of(start.arc, backwards=block.offset_m < start.offset_m)
                heading_deg = paths.bearing_at_deg(dart, paths.flipped_m(dart, start.offset_m))
        closed = frozenset(block.arc for block in itinerary.blocked)
        return Request(start, end, heading_deg=heading_deg, closed_arcs=closed, seed=self.seed)

    def _in_time(
        self, request: Request, itinerary: Itinerary, here: Location,
        plan: Callable[[Request], Planned] | None = None,
    ) -> Planned:  # fmt: skip
        tried: list[Planned] = []

        def route_for(attempt: Request) -> Route:
            tried.append(plan(attempt) if plan else Planned(self.planner.plan(attempt)))
            return tried[-1].route

        if itinerary.regardless or not self.almanac.has_hours:
            route = route_for(request)
        else:
            moment = self.moment(here)
            if request.replanning and moment.now_s < self.waits_until_s:
                moment = moment._replace(now_s=self.waits_until_s)
            route = plan_in_time(self.planner, request, moment, route_for, leads_out=True)
        return next(it for it in tried if it.route.pieces is route.pieces)._replace(route=route)

    def _try(self, request: Request) -> Route | None:
        try:
            return self.planner.plan(request)
        except EnorasiError:
            return None

    def _wary(self, request: Request, here: Location, setbacks: Setbacks) -> tuple[Request, Route]:
        """The best route that keeps off what the walker could not find, within reason."""

        def without(darts: frozenset[int]) -> tuple[Request, Route | None]:
            arcs, heading_deg = {*map(arc_of, darts)} - {request.start.arc}, request.heading_deg
            if here.dart is not None and here.dart not in darts and reverse(here.dart) in darts:
                # The walker is coming away from the trouble, and the planner leaves it backwards.
                arcs.add(request.start.arc)
                if heading_deg is None:
                    heading_deg = (self.paths.bearing_at_deg(here.dart, here.along_m) + 180) % 360
            wary = replace(request, closed_arcs=request.closed_arcs | arcs, heading_deg=heading_deg)
            return wary, self._try(wary) if arcs else None

        asked, route = without(setbacks.avoided)
        if route is None:
            asked, route = request, self.planner.plan(request)
        if any(piece.dart in setbacks.doubtful for piece in route.pieces):
            wary, other = without(setbacks.avoided | setbacks.doubtful)
            danger = self.planner.safety.danger
            if (
                other
                and len(other.visits) >= len(route.visits)
                and other.length_m <= route.length_m + setbacks.way_round_m
                and (setbacks.is_stuck or danger(other) <= danger(route) + SLACK_M)
            ):
                return wary, other
        return asked, route

    def _best(self, request: Request, here: Location, setbacks: Setbacks) -> Planned:
        """Turning back on the spot is easy, so it is weighed by distance and danger."""
        request, route = self._wary(request, here, setbacks)
        facing = here.dart is not None and here.travel_deg is not None
        if facing and request.heading_deg is None and route.pieces[0].dart != here.dart:
            danger = self.planner.safety.danger
            on = self._try(replace(request, heading_deg=here.travel_deg, turn_round="forbidden"))
            if (
                on
                and on.pieces[0].dart == here.dart
                and len(on.visits) >= len(route.visits)
                and on.length_m <= route.length_m + _detour_m(setbacks.refusals)
                and (setbacks.refusals > 1 or danger(on) <= danger(route) + SLACK_M)
                # Walking on to a dead end and back is no way on.
                and sections_of(self.paths, on)[0].end_m >= on.visits[0].at_m - 1
            ):
                route = on
        return Planned(route, closed_arcs=request.closed_arcs)

    def _salvage(
        self, itinerary: Itinerary, here: Location, error: EnorasiError
    ) -> Planned | Failure:
        if itinerary.minutes is not None and not itinerary.errand:
            return Failure(Cause.TIME, minutes=itinerary.minutes)
        if isinstance(error, ShutError):
            return Failure(Cause.SHUT, error.stop, notices=error.notices)

        def in_time(request: Request) -> Route | None:
            try:
                return self._in_time(request, itinerary, here).route
            except EnorasiError:
                return None

        request = self._whole_request(itinerary, here)
        if not request.closed_arcs:
            reach_m = REPLANNING.other_starts_within_m + here.spread_m
            for snap in self.paths.site.near(*here.xy, reach_m)[: REPLANNING.other_starts]:
                if route := in_time(replace(request, start=snap.point)):
                    return Planned(route, loose=True)
        stops = (*request.via, request.end)
        reachable = [stop for stop in stops if self._try(replace(request, end=stop, via=()))]
        if reachable:
            route = in_time(replace(request, end=reachable[-1], via=tuple(reachable[:-1])))
            if route:
                return Planned(route, tuple(stop for stop in stops if stop not in reachable))
        if isinstance(error, RefusalError):
            return Failure(_CAUSES.get(error.reason, Cause.NO_WAY), error.stop or stops[0])
        return Failure(Cause.NO_WAY, stops[0])


def _detour_m(refusals: int) -> float:
    return REPLANNING.detours_m[min(refusals, len(REPLANNING.detours_m) - 1)]
