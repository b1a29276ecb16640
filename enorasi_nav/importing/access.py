"""Ties each place to the point of a path from which it is visited."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from enorasi_nav._native.segment_grid import SegmentGrid
from enorasi_nav.geo import Floats
from enorasi_nav.importing.ground import Ground, Spot
from enorasi_nav.importing.network import XY
from enorasi_nav.importing.segments import nearest_points, points_of
from enorasi_nav.importing.shapes import Rows, Shapes, dots
from enorasi_nav.site.between import DEADLY, DEADLY_M, Sights, detours_m
from enorasi_nav.site.connectivity import NO_NETWORK, owners, segment_firsts
from enorasi_nav.site.features import Between, PathFlag, PathKind
from enorasi_nav.site.records import PathPoint
from enorasi_nav.site.site import Site

FARTHEST_PLACE_M = 200.0
"""A place farther than this from every path is not on the site."""
_SEARCH_M = 45.0
"""Paths this much farther than the nearest are weighed too, and more if something lies between."""
_ROUNDS_M = (12.0, 40.0, 110.0, FARTHEST_PLACE_M + DEADLY_M)
"""Most places are settled by the paths close to them."""
_OWN_DOOR_M = 25.0
"""A point in a building is reached by the building's entrance, if that is this near."""
_CENTRE_WEIGHT = 0.25
"""Of paths that touch a wide place, the one nearest to its middle is best."""
_BATCH = 2000

# What counts against a path, in metres of extra distance.
_CLOSED_M = 150.0
_ISLAND_M = 60.0
_OTHER_LEVEL_M = 25.0
_RIM_M = 10.0
_KIND_M = {
    PathKind.STEPS: 20.0,
    PathKind.ESCALATOR: 40.0,
    PathKind.LIFT: 40.0,
    PathKind.CROSSING: 20.0,
    PathKind.PLATFORM: 15.0,
    PathKind.SERVICE_ROAD: 3.0,
    PathKind.MINOR_ROAD: 5.0,
    PathKind.MAJOR_ROAD: 10.0,
}


class Access(NamedTuple):
    point: PathPoint
    between: Between


def find_access(site: Site, ground: Ground, arc_levels: Rows) -> dict[Spot, Access]:
    """Places that lie too far from every path are left out."""
    _borrow_entrances(ground)
    finder = _Finder(site, arc_levels)
    aims = [(spot, xy) for spot in ground.spots for xy in spot.entrances or [spot.xy]]
    best: dict[Spot, tuple[float, Access]] = {}
    for at in range(0, len(aims), _BATCH):
        for spot, cost_m, access in finder.best_stands(_Aims(aims[at : at + _BATCH])):
            if spot not in best or cost_m < best[spot][0]:
                best[spot] = cost_m, access
    return {spot: access for spot, (_, access) in best.items()}


class _Aims:
    """Entrances, or else whole places, and the best stand for each so far."""

    def __init__(self, aims: list[tuple[Spot, XY]]) -> None:
        self.spots = [spot for spot, _ in aims]
        self.xy = np.array([xy for _, xy in aims])
        self.levels = np.array([spot.level for spot in self.spots])
        self.outlines: Shapes = np.array([None if s.entrances else s.outline for s in self.spots])
        corners_xy, aim = shapely.get_coordinates(self.outlines, return_index=True)
        self.radii_m = np.zeros(len(aims))
        np.maximum.at(self.radii_m, aim, np.hypot(*(corners_xy - self.xy[aim]).T))
        self.nearest_m, self.costs_m = np.full((2, len(aims)), np.inf)
        self.segments, self.between = np.zeros(len(aims), np.intp), np.zeros(len(aims), np.uint8)

    def limits_m(self) -> Floats:
        """How far from each a path may lie."""
        search_m = np.where(self.between & int(DEADLY), DEADLY_M, _SEARCH_M)
        limits_m: Floats = self.nearest_m + search_m
        return limits_m

    def nearest_parts(self, aim: Rows, stands_xy: Floats) -> Floats:
        parts_xy, wide = self.xy[aim], self.radii_m[aim] > 0
        lines = shapely.shortest_line(points_of(stands_xy[wide]), self.outlines[aim[wide]])
        parts_xy[wide] = shapely.get_coordinates(lines)[1::2]
        return parts_xy


class _Finder:
    """Weighs segments and not arcs, since one arc may pass a place on both sides of its wall."""

    def __init__(self, site: Site, arc_levels: Rows) -> None:
        arrays = site.arrays
        firsts = segment_firsts(arrays.shape_start)
        self._arcs = owners(arrays.shape_start)[firsts]
        self._offsets_m = arrays.point_offset_m[firsts]
        self._paths = SegmentGrid(arrays.point_xy.take(firsts[:, None] + (0, 1), axis=0))
        self._levels = arc_levels[self._arcs]
        self._handicaps_m = _handicaps_m(site)[self._arcs]
        self._sights = Sights(site)

    def best_stands(self, aims: _Aims) -> Iterator[tuple[Spot, float, Access]]:
        waiting = np.arange(len(aims.spots))
        for reach_m in _ROUNDS_M:
            self._weigh(aims, waiting, reach_m)
            least_unseen_m = reach_m + _CENTRE_WEIGHT * aims.radii_m
            waiting = np.flatnonzero((aims.costs_m > least_unseen_m) & (aims.limits_m() > reach_m))
        arcs, ends_xy = self._arcs[aims.segments], self._paths.ends_xy[aims.segments]
        stands_xy = nearest_points(ends_xy, aims.xy)
        # A walker is pointed at a place's middle, which may lie beyond a pond or a road within it.
        middles_xy = np.array([spot.xy for spot in aims.spots])
        to_middle = self._sights.across(arcs, np.stack((stands_xy, middles_xy), axis=1))
        between = aims.between | to_middle & int(DEADLY | Between.ROAD)
        for row in np.flatnonzero(aims.nearest_m <= FARTHEST_PLACE_M).tolist():
            along_m = math.dist(ends_xy[row, 0], stands_xy[row])
            point = PathPoint(int(arcs[row]), self._offsets_m.item(aims.segments[row]) + along_m)
            yield aims.spots[row], aims.costs_m[row], Access(point, Between(int(between[row])))

    def _weigh(self, aims: _Aims, waiting: Rows, reach_m: float) -> None:
        """Takes any better stand that lies within reach."""
        centres = dots(aims.xy[waiting])
        row, segment, to_centre_m = self._paths.near(centres, aims.radii_m[waiting] + reach_m)
        aim = waiting[row]
        costs_m = _CENTRE_WEIGHT * to_centre_m + self._handicaps_m[segment]
        costs_m += _OTHER_LEVEL_M * (self._levels[segment] != aims.levels[aim])
        least_gaps_m = np.maximum(to_centre_m - aims.radii_m[aim], 0.0)
        may_win = costs_m + (1 - _CENTRE_WEIGHT) * least_gaps_m < aims.costs_m[aim]
        aim, segment, costs_m = aim[may_win], segment[may_win], costs_m[may_win]

        stands_xy = nearest_points(self._paths.ends_xy[segment], aims.xy[aim])
        parts_xy = aims.nearest_parts(aim, stands_xy)
        gaps_m = np.hypot(*(parts_xy - stands_xy).T)
        np.minimum.at(aims.nearest_m, aim, gaps_m)
        costs_m += (1 - _CENTRE_WEIGHT) * gaps_m
        allowed = np.flatnonzero(gaps_m <= aims.limits_m()[aim])
        # What lies between is slow to look for, and the nearest path mostly has nothing.
        for tried in (_cheapest(allowed, aim, costs_m), allowed):
            rows = tried[costs_m[tried] < aims.costs_m[aim[tried]]]
            sights_xy = np.stack((stands_xy[rows], parts_xy[rows]), axis=1)
            between = self._sights.across(self._arcs[segment[rows]], sights_xy)
            totals_m = costs_m[rows] + detours_m(between)
            better = np.flatnonzero(totals_m < aims.costs_m[aim[rows]])
            best = _cheapest(better, aim[rows], totals_m)
            won = aim[rows[best]]
            aims.costs_m[won], aims.between[won] = totals_m[best], between[best]
            aims.segments[won] = segment[rows[best]]


def _cheapest(rows: Rows, aim: Rows, costs_m: Floats) -> Rows:
    """Of the rows, one for each aim."""
    rows = rows[np.argsort(costs_m[rows], kind="stable")]
    return rows[np.unique(aim[rows], return_index=True)[1]]


def _borrow_entrances(ground: Ground) -> None:
    points = [spot for spot in ground.spots if spot.outline is None and not spot.entrances]
    with_doors = [building for building in ground.buildings if building.entrances]
    buildings = shapely.STRtree([building.outline for building in with_doors])
    inside = buildings.query(points_of([spot.xy for spot in points]), "within")
    for index, building in inside.T.tolist():
        spot, doors = points[index], with_doors[building].entrances
        # A museum fills its building; a shop in a long block has a door of its own.
        reach_m = np.inf if spot.cultural_value else _OWN_DOOR_M
        near = [xy for xy in doors if math.dist(xy, spot.xy) <= reach_m]
        spot.entrances = near or spot.entrances


def _handicaps_m(site: Site) -> Floats:
    arrays = site.arrays
    by_kind_m = np.array([_KIND_M.get(kind, 0.0) for kind in PathKind])
    shut = arrays.arc_flags & int(PathFlag.CLOSED | PathFlag.CLIMB) != 0
    cut_off_m = np.where(arrays.arc_network == NO_NETWORK, _ISLAND_M / 2, _ISLAND_M)
    handicaps_m: Floats = by_kind_m[arrays.arc_kind] + cut_off_m * (arrays.arc_network != 0)
    handicaps_m += _CLOSED_M * shut + _RIM_M * (arrays.arc_flags & int(PathFlag.RIM) != 0)
    return handicaps_m
