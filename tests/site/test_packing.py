import pytest

from enorasi_nav.site.draft import NodeHazard
from enorasi_nav.site.features import HazardKind
from enorasi_nav.site.packing import pack
from enorasi_nav.site.records import Hazard, PathPoint
from tests.support.sites import draft_of, site_of

NORTH, EAST, SOUTH, WEST = ([(0, 0), end] for end in [(0, 50), (50, 0), (0, -50), (-50, 0)])


def test_a_branch_bearing_ignores_a_stray_first_segment():
    site = site_of([(0, 0), (1, 0), (1, 40)])
    assert site.arrays.dart_bearing_deg.tolist() == pytest.approx([8.13, 180], abs=0.01)


def test_only_the_given_moves_meet_a_hazard_at_a_node():
    draft = draft_of(NORTH, EAST, SOUTH, WEST)
    draft.node_hazards.append(NodeHazard(0, Hazard(HazardKind.ROAD_CROSSING), (0, 4), [(0, 1)]))
    site = pack(draft)
    assert site.hazards_between(1, 4) == [0]
    assert site.hazards_between(3, 6) == []


def test_the_nearest_point_is_found_from_far_outside():
    snap = site_of(NORTH, EAST).nearest(20, -900)
    assert snap.point == PathPoint(1, pytest.approx(20))
    assert snap.distance_m == pytest.approx(900)
