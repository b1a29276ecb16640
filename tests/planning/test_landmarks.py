import math
import random
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from enorasi_nav._native.sigpa import LANDMARK_COUNT, Router
from enorasi_nav._native.site_view import view_of
from enorasi_nav.planning import landmarks
from enorasi_nav.planning.costs import prepare_costs
from enorasi_nav.planning.planner import Planner
from enorasi_nav.planning.route import Piece
from enorasi_nav.planning.swarm import SwarmSettings
from tests.support import random_requests
from tests.support.planning import grid, joined, request_for, scattered_request
from tests.support.sites import site_of

pytestmark = pytest.mark.core

SITE = site_of(*grid(9), *joined((0, 0), (-50, -50), (900, -50), (900, 400), (450, 400)))
"""A lattice, and a long way from its south-west corner round to a dead end near the north-east."""
ACROSS = request_for(SITE, (0, 10), (900, 300))


def single_route(router, request):
    return router.plan(request, [(request.end.point, 0.0, math.inf)], SwarmSettings(), False)


@settings(max_examples=60 * random_requests.EFFORT)
@given(random_requests.sites(9, 8), random_requests.profiles, st.data())
def test_any_landmarks_leave_a_route_and_the_nearest_stop_as_they_were(site, profile, data):
    costs = prepare_costs(site, profile)
    plain, steered = (Router(view_of(site), costs, Piece) for _ in range(2))
    chance = random.Random(data.draw(st.integers(0, 9)))
    steered.set_landmarks(chance.choices(range(2 * site.arc_count), k=LANDMARK_COUNT))
    request = data.draw(random_requests.requests(site, 3, 0))
    assert single_route(steered, request).pieces == single_route(plain, request).pieces
    rows = [(stop.point, 0.0, math.inf) for stop in (*request.via, request.end)]
    least = min(cost for cost, _ in plain.prices(request, rows, False))
    for router in (plain, steered):
        assert min(cost for cost, _ in router.prices(request, rows, True)) == pytest.approx(least)


def test_a_large_map_gets_landmarks_only_after_many_long_routes_and_no_route_changes(monkeypatch):
    monkeypatch.setattr(landmarks, "MOST_ARCS_AT_ONCE", 0)
    planner, tour = Planner(SITE), scattered_request(SITE, random.Random(3), 9)
    before, (route, history) = single_route(planner._router, ACROSS), planner.study(tour)
    for _ in range(20):
        planner.plan(replace(ACROSS, replanning=True))
    assert not planner.landmarks._threads
    for _ in range(20):
        assert planner.plan(ACROSS).pieces == before.pieces
    (thread,) = planner.landmarks._threads
    thread.join()
    after, (route_after, history_after) = single_route(planner._router, ACROSS), planner.study(tour)
    assert after.pieces == before.pieces
    assert after.work < before.work / 2
    assert history.generations
    assert (route_after.pieces, history_after) == (route.pieces, history)
