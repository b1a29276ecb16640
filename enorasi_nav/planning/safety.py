"""The rule that no saving in turns buys a danger, and nor does a timetable.

No prices alone can hold it: enough saved turns outweigh any finite price, and an infinite one
would allow any detour. So the rule is a limit on the objective. The *plain* route is the one that
weighs only metres and dangers, and a route may hold no more danger than that one does. The plain
route keeps a timetable by its order of stops, or by leaving some out, and never by hurrying.
"""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from enorasi_nav._native.sigpa import SCORE_OUTSIDE_WINDOW, Router
from enorasi_nav._native.site_view import view_of
from enorasi_nav.geo import Floats
from enorasi_nav.planning.costs import Costs
from enorasi_nav.planning.landmarks import Landmarks
from enorasi_nav.planning.refusal import MissedError
from enorasi_nav.planning.request import Request, Stop
from enorasi_nav.planning.route import Piece, Route
from enorasi_nav.planning.routing import Found, rows_of, run
from enorasi_nav.planning.swarm import SwarmSettings

SLACK_M = 5.0
"""Routes whose dangers differ by less are as safe: they may part a metre sooner beside water."""


class Weighing(NamedTuple):
    """Prices made of the profile's, of length and of danger."""

    cost: float
    length: float
    danger: float


_OWN = Weighing(cost=1.0, length=0.0, danger=0.0)
_PLAIN = Weighing(cost=2**-22, length=1.0, danger=1.0)
"""The profile's own prices only settle ties."""
_WARIER = (Weighing(1.0, 0.0, danger=3.0), Weighing(1.0, 0.0, danger=63.0))
"""Each gives the smoothest of the routes that are as safe as it is."""


class Safety:
    def __init__(self, costs: Costs, router: Router, landmarks: Landmarks) -> None:
        self._costs, self._landmarks = costs, landmarks
        weights = costs.profile.weights
        self._metre = weights["distance"] + weights["time"]
        self._slack = SLACK_M * self._metre
        self._routers = {_OWN: router}
        has_dangers = costs.dart_danger.any() or costs.move_danger.any()
        self.can_bind = bool(costs.turn_round_cost and has_dangers)
        """False where turns cost nothing, or the site has no danger that the profile prices."""
        self.may_hurry = self.can_bind or not has_dangers
        """Whether a leg may be dearer so as to be in time: only where that can buy no danger."""

    def danger(self, route: Route) -> float:
        """What the route pays for dangers."""
        return self._routers[_OWN].meter.of(route.pieces)

    def most_danger(self, request: Request, swarm: SwarmSettings, known: Route | None) -> float:
        """The limit where no stop is optional. `known` is a route that keeps the rule."""
        least = self.danger(known) if known else 0.0
        if request.timetable and not self.may_hurry:
            return least + self._slack
        plain = self._plan(_PLAIN, request, swarm) if self.can_bind else None
        return max(plain.outcome.danger + self._slack, least) if plain else np.inf

    def safer(
        self,
        danger: float,
        visited: tuple[Stop, ...],
        request: Request,
        swarm: SwarmSettings,
        legs: object = None,
    ) -> Found | None:
        """None if a route by these stops keeps the rule, or else the cheapest found that does.

        `legs` are those of the route's outcome.
        """
        # Only a plain route with no more danger than this is of any interest.
        wanted = danger - self._slack
        if wanted <= 0 or not self.can_bind:
            return None
        whole = request
        if request.optional or request.timetable:
            request = replace(request, via=visited, optional=())
        if visited and self._is_unavoidable(wanted, request):
            return None
        plain = self._plan(_PLAIN, request, swarm)
        if request.timetable and (plain is None or len(plain.outcome.visits) <= len(visited)):
            unhurried = self._plan(_PLAIN, replace(request, timetable=None), swarm)
            if unhurried is None or unhurried.outcome.danger >= wanted:
                return None
            return self._with_fewer_stops(whole, visited, swarm)
        if plain is None or plain.outcome.danger >= wanted:
            return None
        if request.replanning and visited:
            # The plain route has weighed a change of order already, and for the better reason.
            request = replace(request, via=plain.visited())
        floors = legs if request.replanning else None
        return self._with_rewards(self._within(plain, request, swarm, _WARIER, floors), whole)

    def _is_unavoidable(self, danger: float, request: Request) -> bool:
        """For a tour this is far quicker to find than the plain route, and often as good."""
        rows = rows_of(self._costs, request)
        return self._routers[_OWN].least_danger(request, rows, danger) >= danger

    def _with_fewer_stops(
        self, request: Request, visited: tuple[Stop, ...], swarm: SwarmSettings
    ) -> Found:
        """In place of a route that keeps the timetable only by taking on danger."""
        plain = self._plan(_PLAIN, replace(request, via=visited, optional=()), swarm)
        kept = plain.visited() if plain else ()
        if any(stop in request.via and stop not in kept for stop in visited):
            plain = self._plan(_PLAIN, replace(request, optional=()), swarm)
        if plain is None:
            raise MissedError
        fewer = replace(request, via=plain.visited(), optional=())
        return self._with_rewards(self._within(plain, fewer, swarm, (_OWN, *_WARIER)), request)

    def _within(
        self,
        plain: Found,
        request: Request,
        swarm: SwarmSettings,
        weighings: tuple[Weighing, ...],
        floors: object = None,
    ) -> Found:
        most, count = plain.outcome.danger + self._slack, len(plain.outcome.visits)
        for weighing in weighings:
            rival = self._plan(weighing, request, swarm, floors)
            if rival and rival.outcome.danger <= most and len(rival.outcome.visits) == count:
                return rival if rival.cost <= plain.cost else plain
        return plain

    def _with_rewards(self, found: Found, request: Request) -> Found:
        if not request.optional:
            return found
        stops = found.visited()
        left_out = sum(self._costs.reward(stop) for stop in request.optional if stop not in stops)
        return found._replace(cost=found.cost + left_out)

    def _plan(
        self, weighing: Weighing, request: Request, swarm: SwarmSettings, floors: object = None
    ) -> Found | None:
        has_window = not (request.min_duration_s is None is request.max_duration_s)
        if request.via and not has_window and weighing is not _OWN:
            swarm = _without_swarming(swarm)
        router, hurries = self._router(weighing), weighing is not _PLAIN
        outcome, stops, cost = run(router, self._costs, request, (), swarm, hurries, False, floors)
        if outcome.score >= SCORE_OUTSIDE_WINDOW:
            return None
        added = self._metre * outcome.length_m + self._costs.wait_rate * outcome.waited_s
        added = weighing.length * added + weighing.danger * outcome.danger
        return Found(outcome, stops, (cost - added) / weighing.cost)

    def _router(self, weighing: Weighing) -> Router:
        if weighing not in self._routers:
            costs = self._weighed(weighing)
            self._routers[weighing] = Router(view_of(costs.site), costs, Piece, self._routers[_OWN])
        self._landmarks.give_to(self._routers[weighing])
        return self._routers[weighing]

    def _weighed(self, weighing: Weighing) -> Costs:
        costs, metre = self._costs, weighing.length * self._metre

        def mixed(cost: Floats, danger: Floats) -> Floats:
            return weighing.cost * cost + weighing.danger * danger

        curve = tuple((angle, weighing.cost * cost) for angle, cost in costs.profile.turn_curve)
        lengths_m = np.repeat(costs.site.arrays.arc_length_m, 2)
        return replace(
            costs,
            profile=replace(costs.profile, turn_curve=curve),
            arc_rate=mixed(costs.arc_rate, costs.arc_danger_rate) + metre,
            arc_repeat_rate=weighing.cost * costs.arc_repeat_rate,
            wait_rate=(weighing.cost + weighing.length) * costs.wait_rate,
            spot_cost=mixed(costs.spot_cost, costs.spot_danger),
            dart_cost=mixed(costs.dart_cost, costs.dart_danger) + metre * lengths_m,
            move_cost=mixed(costs.move_cost, costs.move_danger),
        )


@cache
def _without_swarming(swarm: SwarmSettings) -> SwarmSettings:
    """With no window to meet, the swarm would only trim repeats, which is not worth the wait."""
    return replace(swarm, iterations=0)
