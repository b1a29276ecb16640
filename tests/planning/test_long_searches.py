"""Searches that last long enough to be joined by one from their goals."""

import heapq
import math
import random
from dataclasses import replace

import pytest

from enorasi_nav.planning.planner import Planner
from enorasi_nav.planning.profile import load_profile
from enorasi_nav.planning.refusal import RefusalError
from enorasi_nav.planning.request import Request, Stop
from enorasi_nav.planning.timetable import Closure
from enorasi_nav.site.features import PathFlag, PathKind
from enorasi_nav.site.records import PathPoint
from tests.support.planning import grid, request_for
from tests.support.random_requests import timetable_of
from tests.support.sites import site_of

pytestmark = pytest.mark.core

SIZE = 20
FACTS = [
    *[{}] * 6,
    *[{"kind": PathKind.STEPS}] * 2,
    {"flags": PathFlag.FORWARD_ONLY},
    {"flags": PathFlag.CLOSED},
]
LATTICE = site_of(*grid(SIZE))


def least_costs(costs, start, closed):
    """Dijkstra's method, from the middle of an arc to the middle of every other."""
    site, arrays = costs.site, costs.site.arrays
    queue = [(costs.dart_cost[dart] / 2, dart) for dart in (2 * start, 2 * start + 1)]
    done, least = set(), {}
    while queue:
        cost, came = heapq.heappop(queue)
        if came in done:
            continue
        done.add(came)
        for rank, goes in enumerate(site.darts_from(arrays.dart_head[came])):
            entered = cost + costs.move_cost[arrays.move_start[came] + rank]
            if entered < math.inf and goes >> 1 not in closed:
                middle = entered + costs.dart_cost[goes] / 2
                least[goes >> 1] = min(least.get(goes >> 1, math.inf), middle)
                heapq.heappush(queue, (entered + costs.dart_cost[goes], goes))
    return least


@pytest.mark.parametrize("has_landmarks", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_each_stop_costs_what_a_plain_search_finds(seed, has_landmarks):
    chance = random.Random(seed)
    lines = [(line, {**chance.choice(FACTS), "risk": chance.random()}) for line, _ in grid(SIZE)]
    site = site_of(*lines)
    # With no price on turns, no loop is ever worth walking, so none is cut out of a route.
    profile = replace(load_profile("blind"), turn_curve=((0.0, 0.0), (180.0, 0.0)))
    planner = Planner(site, profile)
    if has_landmarks:
        planner.landmarks.give_to(planner._router)
    arrays = site.arrays
    plain = [arc for arc in range(site.arc_count) if not arrays.arc_flags[arc]]
    plain = [arc for arc in plain if arrays.arc_kind[arc] != PathKind.STEPS]
    cut_off = 0
    for _ in range(10):
        start, *ends = (PathPoint(arc, 25.0) for arc in chance.sample(plain, 9))
        closed = frozenset(chance.sample(range(site.arc_count), 150)) - {start.arc}
        least = least_costs(planner.costs, start.arc, closed)
        expected = [least.get(end.arc, math.inf) for end in ends]
        cut_off += expected.count(math.inf)
        request = Request(start, Stop(start, site.xy(start)), closed_arcs=closed)
        rows = [(end, 0.0, math.inf) for end in ends]
        together = planner._router.prices(request, rows, False)
        alone = [planner._router.prices(request, [row], True)[0] for row in rows]
        for found in (together, alone):
            assert [cost for cost, _ in found] == pytest.approx(expected)
    assert 0 < cut_off < 60


def far_corner():
    """A walk across the lattice, and the paths that join its last two blocks to the rest."""
    edge_m = 50 * (SIZE - 1)
    request = request_for(LATTICE, (0, 10), (edge_m, edge_m - 10))
    across = [(edge_m - 125, edge_m - 50 * rank) for rank in range(3)]
    return request, tuple(LATTICE.nearest(*xy).point.arc for x in across for xy in (x, x[::-1]))


def work_of(planner, request):
    rows = [(request.end.point, 0.0, math.inf)]
    return planner._router.plan(request, rows, planner.swarm, False).work


def test_a_stop_that_closed_paths_cut_off_is_refused_without_a_search_of_the_whole_map():
    planner, (request, ring) = Planner(LATTICE), far_corner()
    request = replace(request, closed_arcs=frozenset(ring))
    with pytest.raises(RefusalError) as refused:
        planner.plan(request)
    assert refused.value.reason == "closed"
    assert work_of(planner, request) < LATTICE.arc_count


@pytest.mark.parametrize("span_s", [(-math.inf, 3000.0), (1500.0, math.inf)])
def test_the_one_way_that_is_open_in_time_is_found(span_s):
    planner, (request, ring) = Planner(LATTICE), far_corner()
    for way_in in ring:
        shut = tuple(arc for arc in ring if arc != way_in)
        route = planner.plan(
            replace(request, timetable=timetable_of(closures=[Closure([span_s], shut)]))
        )
        assert way_in in [piece.dart >> 1 for piece in route.pieces]
        assert route.cost == pytest.approx(
            planner.plan(replace(request, closed_arcs=frozenset(shut))).cost
        )
