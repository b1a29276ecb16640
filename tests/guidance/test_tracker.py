import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from enorasi_nav.guidance.location.tracker import Tracker
from enorasi_nav.positioning.fix import Fix
from enorasi_nav.site.features import HazardKind, PathKind
from enorasi_nav.site.records import Hazard
from tests.support.sites import site_of
from tests.support.walking import site_with

pytestmark = pytest.mark.core

# A path north with a corner to the east, and 6 m to its west a second path that goes straight on.
SITE = site_of([(0, 0), (0, 60)], [(0, 60), (200, 60)], [(-6, 0), (-6, 200)])


def round_the_corner(metres):
    return (0, metres, 0) if metres <= 60 else (metres - 60, 60, 90)


def fix_at(time_s, x, y, **facts):
    return Fix(time_s, *SITE.projection.to_lat_lon(float(x), float(y)), **facts)


def track(pose, times, error=lambda _: (0, 0), bare=False):
    """The tracker after the walk, and its distance from the truth at each time."""
    tracker, noise, misses = Tracker(SITE), random.Random(2), {}
    for time_s in times:
        x, y, course_deg = pose(time_s)
        facts = {
            "accuracy_m": 9.0,
            "speed_mps": noise.gauss(1, 0.15),
            "course_deg": noise.gauss(course_deg, 15),
        }
        east, north = error(time_s)
        position = tracker.on_fix(fix_at(time_s, x + east, y + north, **({} if bare else facts)))
        misses[time_s] = math.dist(position.xy, (x, y))
    return tracker, misses


def test_a_corner_reveals_the_offset_and_the_path():
    _, misses = track(round_the_corner, range(90), error=lambda _: (-5, 5))
    assert misses[30] > 4
    assert max(misses[time_s] for time_s in range(66, 90)) < 2


def test_it_admits_doubt_between_parallel_paths_and_loses_it_at_the_corner():
    between, _ = track(round_the_corner, range(30), error=lambda _: (-3, 0))
    after, _ = track(round_the_corner, range(68), error=lambda _: (-3, 0))
    assert between.location.spread_m > 3.5
    assert after.location.spread_m < 1.5


@pytest.mark.parametrize("metres_a_second", [9, 75])
def test_it_rides_out_a_jump_of_75_metres(metres_a_second):
    def jump(time_s):
        return (0, min((time_s - 80) * metres_a_second, 75) if 80 < time_s < 90 else 0)

    _, misses = track(round_the_corner, range(120), error=jump)
    assert max(misses[time_s] for time_s in range(70, 120)) < 3


def test_a_jump_that_lasts_is_believed():
    tracker, _ = track(lambda t: (-6, t if t < 30 else t + 75, 0), range(70))
    assert tracker.location.xy[1] == pytest.approx(69 + 75, abs=4)


def test_it_rides_out_a_gap_of_15_seconds_with_a_corner_in_it():
    _, misses = track(round_the_corner, [*range(53), *range(68, 80)])
    assert misses[70] < 3


def test_it_notices_a_turn_round_within_three_seconds():
    tracker, _ = track(lambda t: (t + 20, 60, 90) if t <= 30 else (80 - t, 60, 270), range(34))
    assert tracker.location.travel_deg == pytest.approx(270)


def test_a_standing_walker_does_not_drift_with_the_fixes():
    tracker, _ = track(round_the_corner, range(81))
    for second in range(1, 120):
        drift_m = 5 * math.sin(second / 12)
        tracker.on_fix(fix_at(80 + second, 20 + drift_m, 60, speed_mps=0.1, course_deg=second * 77))
    assert tracker.location.xy[0] == pytest.approx(20, abs=2.5)
    assert tracker.location.facing_deg is None


def test_bare_positions_are_enough():
    tracker, misses = track(round_the_corner, range(100), error=lambda _: (1, -1), bare=True)
    assert max(misses[time_s] for time_s in range(70, 100)) < 3
    assert tracker.location.travel_deg == pytest.approx(90)
    assert tracker.location.speed_mps == pytest.approx(1, abs=0.2)


def test_it_knows_when_the_walker_leaves_the_paths_and_comes_back():
    def across_the_grass(t):
        return (t + 50, 60, 90) if t < 20 else (70, 40 + t, 0) if t < 45 else (70, 130 - t, 180)

    away, _ = track(across_the_grass, range(40))
    assert away.location.dart is None
    back, _ = track(lambda t: across_the_grass(t) if t < 70 else (t, 60, 90), range(78))
    assert back.location.dart == 2


def test_a_bridge_is_not_a_junction():
    site = site_of([(0, -50), (0, 50)], [(-50, 1), (50, 1)])
    tracker = Tracker(site)
    for t in range(60):
        lat, lon = site.projection.to_lat_lon(3.0, t - 30.0)
        assert tracker.on_fix(Fix(t, lat, lon, 8.0, 1.0, 0.0)).dart == 0


wild = st.none() | st.floats()


@given(st.lists(st.tuples(st.floats(0, 40), st.floats(-3e4, 3e4), wild, wild, wild), max_size=8))
def test_garbled_fixes_leave_the_position_finite(readings):
    tracker, time_s = Tracker(SITE), 0.0
    for gap_s, y, accuracy_m, speed_mps, course_deg in readings:
        time_s += gap_s
        facts = {"accuracy_m": accuracy_m, "speed_mps": speed_mps, "course_deg": course_deg}
        position = tracker.on_fix(fix_at(time_s, 0, y, **facts))
        assert all(map(math.isfinite, (*position.xy, position.spread_m)))


@pytest.mark.parametrize("stated_share", [0.75, 1.25])
def test_a_misstated_speed_is_learnt(stated_share):
    tracker, misses = Tracker(SITE), []
    for t in range(125):
        fix = fix_at(t, 1.5 * t + 10, 60, accuracy_m=7, speed_mps=1.5 * stated_share, course_deg=90)
        misses.append(abs(tracker.on_fix(fix).xy[0] - 1.5 * t - 10))
    assert max(misses) < 6.5
    assert tracker.location.speed_mps == pytest.approx(1.5, abs=0.07)


def test_fixes_that_slide_aside_while_the_course_holds_are_drift():
    def burst(time_s):
        return (0, -min(max(time_s - 90, 0) * 2, 14))

    _, misses = track(round_the_corner, range(115), error=burst)
    assert max(misses[time_s] for time_s in range(90, 115)) < 4


def test_a_walker_on_a_square_is_not_held_to_its_line():
    site = site_of(([(0, 0), (0, 100)], {"kind": PathKind.SQUARE}))
    tracker = Tracker(site)
    for t in range(40):
        x, course_deg = (0.0, 0) if t < 15 else (0.5 * (t - 15), 30)
        lat, lon = site.projection.to_lat_lon(x, min(t, 15) + 0.866 * max(t - 15, 0))
        here = tracker.on_fix(Fix(t, lat, lon, 7.0, 1.0, course_deg))
    assert here.xy[0] == pytest.approx(12, abs=1.5)


def test_an_offset_does_not_explain_away_a_walk_across_the_path():
    tracker = Tracker(SITE)
    for t in range(48):
        x, y, course_deg = (80 + t, 60, 90) if t <= 40 else (120, 60 + t - 40, 0)
        here = tracker.on_fix(fix_at(t, x, y, accuracy_m=7, speed_mps=1, course_deg=course_deg))
    assert here.dart is None
    assert here.xy == pytest.approx((120, 67), abs=2)


def test_one_who_waits_on_a_long_crossing_is_placed_at_its_kerb():
    road = Hazard(HazardKind.ROAD_CROSSING, reach_m=4.0)
    crossing = ([(0, 40), (0, 60)], {"kind": PathKind.CROSSING})
    site = site_with([[(0, 0), (0, 40)], crossing, [(0, 60), (0, 99)]], hazards=[((0, 50), road)])
    tracker = Tracker(site)
    for t in range(60):
        lat, lon = site.projection.to_lat_lon(0.0, min(t, 46) - 3.0)
        here = tracker.on_fix(Fix(t, lat, lon, 9.0, float(t <= 46), 0.0))
    assert here.xy[1] == pytest.approx(46, abs=1.3)
