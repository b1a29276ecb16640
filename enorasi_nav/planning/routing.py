"""Calls on a router of the Cython core."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from enorasi_nav._native.sigpa import Outcome, Router
from enorasi_nav.errors import InputError
from enorasi_nav.planning.costs import Costs
from enorasi_nav.planning.request import Request, Stop
from enorasi_nav.planning.route import Route, Visit
from enorasi_nav.planning.schedule import for_router
from enorasi_nav.planning.swarm import SwarmSettings
from enorasi_nav.site.records import PathPoint
from enorasi_nav.site.site import Site


class Found(NamedTuple):
    """A route in the making. Most are only weighed and dropped, so it is kept cheap."""

    outcome: Outcome
    stops: Sequence[Stop]
    """That the outcome's visits refer to."""
    cost: float
    """At the profile's own prices."""

    def visited(self) -> tuple[Stop, ...]:
        """In order, without the end."""
        return tuple([self.stops[visit[0]] for visit in self.outcome.visits[:-1]])

    def route(self, site: Site, plan_ms: float) -> Route:
        outcome, stops, cost = self
        visits = tuple(
            [Visit(stops[i], at_m, at_s, wait) for i, at_m, at_s, wait in outcome.visits]
        )
        return Route(
            site, outcome.pieces, visits, outcome.length_m, outcome.duration_s, cost, plan_ms
        )


def rows_of(
    costs: Costs, request: Request, optional: Sequence[Stop] = ()
) -> list[tuple[PathPoint, float, float]]:
    rows = [(stop.point, stop.visit_s, math.inf) for stop in request.via] if request.via else []
    if optional:
        rows += [(stop.point, stop.visit_s, costs.reward(stop)) for stop in optional]
    rows.append((request.end.point, 0.0, math.inf))
    return rows


def run(
    router: Router,
    costs: Costs,
    request: Request,
    optional: Sequence[Stop],
    swarm: SwarmSettings,
    may_hurry: bool,
    with_history: bool = False,
    floors: object = None,
) -> Found:
    """It is a route only if the outcome's score says so."""
    stops, rows = (*request.via, *optional, request.end), rows_of(costs, request, optional)
    timetable = None
    if request.timetable:
        timetable = for_router(costs.site, router.model, request.timetable, stops, may_hurry)
    try:
        outcome = router.plan(request, rows, swarm, with_history, timetable, floors)
    except ValueError as error:
        raise InputError(f"The route cannot be planned: {error}.") from None
    return Found(outcome, stops, outcome.cost)
