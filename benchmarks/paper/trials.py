"""One timed run of one algorithm."""

import time
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from enorasi_nav.errors import NoRouteError
from enorasi_nav.planning.planner import Planner
from enorasi_nav.planning.request import Algorithm, Request
from enorasi_nav.planning.route import Route
from enorasi_nav.planning.swarm import SwarmHistory

SWARMS: tuple[Algorithm, ...] = ("sigpa", "sigpa-paper")


class Trial(NamedTuple):
    route: Route
    history: SwarmHistory
    time_ms: float
    """Processor time, on one thread."""


def attempt(planner: Planner, request: Request, algorithm: Algorithm) -> Trial | None:
    planner.swarm = replace(planner.swarm, threads=1)
    # A planner measures its landmarks at its first route, which is no algorithm's cost.
    with suppress(NoRouteError):
        planner.plan(Request(request.start, (*request.via, *request.optional, request.end)[0]))
    began_s = time.process_time()
    try:
        route, history = planner.study(replace(request, algorithm=algorithm))
    except NoRouteError:
        return None
    return Trial(route, history, 1000 * (time.process_time() - began_s))
