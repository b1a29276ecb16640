"""Plans routes on one site for one profile."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from time import perf_counter
from typing import NamedTuple

import numpy as np

from enorasi_nav._native.sigpa import SCORE_OUTSIDE_WINDOW, Outcome, Router
from enorasi_nav._native.site_view import view_of
from enorasi_nav.errors import InputError
from enorasi_nav.planning import refusal
from enorasi_nav.planning.costs import prepare_costs
from enorasi_nav.planning.landmarks import Landmarks
from enorasi_nav.planning.profile import DEFAULT_PROFILE, Profile, load_profile, without_bans
from enorasi_nav.planning.punctual import plan_in_time
from enorasi_nav.planning.request import Request, Stop, check_request
from enorasi_nav.planning.route import Piece, Route
from enorasi_nav.planning.routing import run
from enorasi_nav.planning.safety import Safety
from enorasi_nav.planning.schedule import windows_of, with_margins
from enorasi_nav.planning.snapping import MAIN_NETWORK, Snapper
from enorasi_nav.planning.swarm import SwarmHistory, SwarmSettings, for_replans
from enorasi_nav.site.features import PlaceKind
from enorasi_nav.site.records import PathPoint
from enorasi_nav.site.site import Site

_MOST_OPTIONAL = 60
"""More places than a day's tour holds; the table of legs grows with the square of this."""
_MOST_NEARBY_PLACES = 400
_SETTING_OFF_COST = 100.0
"""Added to the way to each suggested place, so that a dull one next door does not always win."""


class Suggestion(NamedTuple):
    stop: Stop
    cost: float
    duration_s: float


class Planner:
    """Prepares a profile's prices once. It may be shared between threads, which take turns."""

    def __init__(
        self,
        site: Site,
        profile: Profile | str = DEFAULT_PROFILE,
        swarm: SwarmSettings | None = None,
    ) -> None:
        self.site = site
        self.profile = profile if isinstance(profile, Profile) else load_profile(profile)
        self.swarm = swarm or SwarmSettings()
        self.costs = prepare_costs(site, self.profile)
        self._snapper = Snapper(self.costs)
        self._router = Router(view_of(site), self.costs, Piece)
        self.landmarks = Landmarks(self.costs, self._snapper.arc_network)
        self.safety = Safety(self.costs, self._router, self.landmarks)

    def plan(self, request: Request) -> Route:
        """The best route found; a RefusalError says why there is none."""
        check_request(request)
        if request.timetable is None:
            return self._plan_as_posed(request)
        began_s = perf_counter()
        route = plan_in_time(request, self.costs, self._plan_as_posed)
        return replace(route, plan_ms=1000 * (perf_counter() - began_s))

    def study(self, request: Request) -> tuple[Route, SwarmHistory]:
        """The same route as `plan`, with what the swarm did."""
        if request.algorithm == "exact":
            raise InputError("The exact algorithm has no swarm to study.")
        check_request(request)
        route, outcome = self._plan(with_margins(request, self.costs), with_history=True)
        generations = [
            (parent, [score for score in scores if score < SCORE_OUTSIDE_WINDOW])
            for parent, *scores in outcome.history
            if parent < SCORE_OUTSIDE_WINDOW
        ]
        fitted = outcome.first_score < SCORE_OUTSIDE_WINDOW
        return route, SwarmHistory(outcome.first_score if fitted else math.inf, generations)

    def stop_at(self, lat: float, lon: float, reachable_from: PathPoint | None = None) -> Stop:
        """A position as a stop on the nearest path, or on a better-joined one about as near."""
        return self._snapper.settle(self._snapper.find((lat, lon)), self._network(reachable_from))

    def stop_for_place(self, index: int, reachable_from: PathPoint | None = None) -> Stop:
        return self._snapper.settle(self._snapper.find(index), self._network(reachable_from))

    def resolve(self, text: str, reachable_from: PathPoint | None = None) -> Stop:
        """A place's name or id, or `LAT,LON`, as a stop."""
        return self._snapper.settle(self._snapper.find(text), self._network(reachable_from))

    def resolve_together(self, places: Iterable[str | int | tuple[float, float]]) -> list[Stop]:
        """Texts, indices of places or positions, as stops that one route can join if any can."""
        stops = self._snapper.settle_together([self._snapper.find(place) for place in places])
        for index, stop in enumerate(stops if len(stops) > 1 else ()):
            if twin := self._snapper.twin(stop):
                neighbour = stops[index - 1 if index else 1]
                stops[index] = self.nearest(neighbour.point, (stop, twin)) or stop
        return stops

    def arc_at(self, place: str | int | tuple[float, float]) -> int:
        """The very nearest path, usable or not."""
        return self.site.nearest(*self._snapper.find(place).xy).point.arc

    def places_near(
        self, start: PathPoint, kind: PlaceKind = PlaceKind.SIGHT, leave_out: Collection[int] = ()
    ) -> tuple[Stop, ...]:
        """The site's places of one kind as stops: on a large map, the nearest few hundred."""
        self._check_point(start)
        arrays = self.site.arrays
        indices = np.setdiff1d(np.flatnonzero(arrays.place_kind == kind), list(leave_out))
        squares = ((arrays.place_xy[indices] - self.site.xy(start)) ** 2).sum(axis=1)
        nearest = np.sort(indices[np.argsort(squares, kind="stable")[:_MOST_NEARBY_PLACES]])
        return tuple(self.stop_for_place(index, start) for index in nearest.tolist())

    def nearest(
        self,
        start: PathPoint,
        stops: Sequence[Stop],
        heading_deg: float | None = None,
        closed_arcs: frozenset[int] = frozenset(),
    ) -> Stop | None:
        """The stop that costs least to reach, or None if none can be reached."""
        found = self._reachable(start, stops, heading_deg, closed_arcs, nearest_only=True)
        return min(found, key=lambda way: way.cost).stop if found else None

    def suggest_next(
        self,
        start: PathPoint,
        seen: Collection[int] = (),
        heading_deg: float | None = None,
        closed_arcs: frozenset[int] = frozenset(),
        count: int = 3,
    ) -> list[Suggestion]:
        """Sights not yet seen, by their reward for the cost of getting there; best first."""
        sights = self.places_near(start, leave_out=seen)
        found = self._reachable(start, sights, heading_deg, closed_arcs)
        setting_off = _SETTING_OFF_COST * float(self.costs.arc_rate.min())
        found.sort(key=lambda way: -self.costs.reward(way.stop) / (way.cost + setting_off))
        return found[:count]

    def _plan_as_posed(self, request: Request) -> Route:
        if request.algorithm == "exact":
            from enorasi_nav.planning.exact.safely import solve_safely

            return solve_safely(self.costs, request, self._plan_as_posed, self.safety, self.swarm)
        return self._plan(request, with_history=False)[0]

    def _plan(self, request: Request, with_history: bool) -> tuple[Route, Outcome]:
        began_s = perf_counter()
        self.landmarks.give_to(self._router)
        optional = self._shortlist(request)
        swarm = for_replans(self.swarm) if request.replanning else self.swarm
        found = run(
            self._router, self.costs, request, optional, swarm, self.safety.may_hurry, with_history
        )
        outcome = found.outcome
        if outcome.score >= SCORE_OUTSIDE_WINDOW:
            raise self._refusal(request, outcome)
        if len(optional) < len(request.optional):
            cost = found.cost + sum(map(self.costs.reward, request.optional))
            found = found._replace(cost=cost - sum(map(self.costs.reward, optional)))
        if outcome.danger and request.algorithm == "sigpa":
            visited = found.visited()
            found = (
                self.safety.safer(outcome.danger, visited, request, swarm, outcome.legs) or found
            )
        if not (request.via or optional or request.replanning):
            self.landmarks.note_route(outcome.work)
        return found.route(self.site, 1000 * (perf_counter() - began_s)), outcome

    def _refusal(self, request: Request, outcome: Outcome) -> refusal.RefusalError:
        if outcome.score == math.inf:
            return self._explain(request)
        most_s = request.max_duration_s
        is_least = (most_s or 0.0) < outcome.shortest_s < math.inf
        is_too_long = most_s is not None and outcome.duration_s > most_s
        if not is_least and (outcome.late_s or (outcome.waited_s and is_too_long)):
            return refusal.MissedError()
        return refusal.outside_window(request, outcome.duration_s - outcome.waited_s, is_least)

    def _shortlist(self, request: Request) -> Sequence[Stop]:
        """The optional stops that are in reach in time; of many, the most rewarding for it."""
        if not request.optional:
            return ()
        if not all(
            0 <= stop.place < self.site.place_count for stop in request.optional if stop.place
        ):
            raise InputError("An optional stop names a place that the site lacks.")
        most_s = request.max_duration_s or math.inf
        ways = self._reachable(request.start, request.optional, None, request.closed_arcs)
        ways = [way for way in ways if way.stop.visit_s <= most_s]
        if timetable := request.timetable:
            ways = [way for way in ways if windows_of(timetable, way.stop)]
        if len(ways) > _MOST_OPTIONAL:
            anchors = [self.site.xy(request.start), *(s.xy for s in (*request.via, request.end))]
            pace_s_m = float(self.costs.arc_pace_s_m.min())

            def worth(way: Suggestion) -> float:
                aside_m = min(math.dist(way.stop.xy, anchor) for anchor in anchors)
                spent_s = way.stop.visit_s + pace_s_m * (aside_m + _SETTING_OFF_COST)
                return self.costs.reward(way.stop) / spent_s

            ways = sorted(ways, key=worth, reverse=True)[:_MOST_OPTIONAL]
        return [way.stop for way in ways]

    def _reachable(
        self,
        start: PathPoint,
        stops: Sequence[Stop],
        heading_deg: float | None,
        closed_arcs: frozenset[int],
        nearest_only: bool = False,
    ) -> list[Suggestion]:
        if not stops:
            return []
        request = Request(start, stops[0], heading_deg=heading_deg, closed_arcs=closed_arcs)
        rows = [(stop.point, 0.0, math.inf) for stop in stops]
        try:
            prices = self._router.prices(request, rows, nearest_only)
        except ValueError as error:
            raise InputError(f"The route cannot be planned: {error}.") from None
        return [
            Suggestion(stop, *price)
            for stop, price in zip(stops, prices, strict=True)
            if price[0] < math.inf
        ]

    def _explain(self, request: Request) -> refusal.RefusalError:
        start, heading_deg, closed = request.start, request.heading_deg, request.closed_arcs
        for stop in (*request.via, request.end):
            if not self.nearest(start, [stop], heading_deg, closed):
                break
        else:
            is_steered = heading_deg is not None and request.turn_round in ("forbidden", "forced")
            return refusal.out_of_reach(
                self.site, request.end, "turn_round" if is_steered else "one_way"
            )
        if closed and self.nearest(start, [stop], heading_deg):
            return refusal.out_of_reach(self.site, stop, "closed")
        if self._unbanned and self._unbanned.nearest(start, [stop]):
            route = self._unbanned.plan(Request(start, stop))
            return refusal.barred_by_profile(
                self.costs, stop, refusal.forbidden_features(self.costs, route)
            )
        networks = [self._snapper.network_at(point) for point in (start, stop.point)]
        is_start = networks[0] != networks[1] == MAIN_NETWORK
        return refusal.out_of_reach(self.site, stop, "start_cut_off" if is_start else "cut_off")

    @cached_property
    def _unbanned(self) -> "Planner | None":
        profile = without_bans(self.profile)
        return Planner(self.site, profile) if profile else None

    def _network(self, point: PathPoint | None) -> int:
        if point is None:
            return MAIN_NETWORK
        self._check_point(point)
        return max(self._snapper.network_at(point), MAIN_NETWORK)

    def _check_point(self, point: PathPoint) -> None:
        if not (0 <= point.arc < self.site.arc_count and math.isfinite(point.offset_m)):
            raise InputError(f"The site has no point {point.offset_m} m along path {point.arc}.")
