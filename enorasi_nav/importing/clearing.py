"""What is left of an open area once buildings, water, walls and steps are taken out."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from enorasi_nav.geo import Floats
from enorasi_nav.importing.segments import multiline_of
from enorasi_nav.importing.shapes import Rows, Shapes
from enorasi_nav.importing.terrain import Terrain

_WALL_HALF_WIDTH_M = 0.2
_STEPS_HALF_WIDTH_M = 1.0
_STAIRS_HALF_WIDTH_M = 4.0
"""Broad stairs are drawn as an area with one line of steps, and all beside that is stairs."""
_NARROWEST_WAY_PAST_M = 3.0
_SLOPPY_M = 0.3
_ON_THE_OUTLINE_M = 0.015


class Clearing:
    def __init__(self, terrain: Terrain) -> None:
        ground = terrain.ground
        solids = [*(building.outline for building in ground.buildings), *ground.obstacles]
        self._solids = shapely.STRtree(solids)
        self._waters = shapely.STRtree(shapely.get_parts(terrain.open_water()))
        self._walls = shapely.STRtree([wall.line for wall in ground.walls])
        self._wall_levels = np.array([wall.level for wall in ground.walls], int)

    def free_ground(
        self, area: BaseGeometry, level: int, steps_xy: Floats, step_levels: Rows
    ) -> BaseGeometry:
        """Steps on the area mark a drop, so they are in the way."""
        in_the_way: list[BaseGeometry] = []
        if len(steps_xy):
            in_the_way.append(_beside(steps_xy, _STEPS_HALF_WIDTH_M))
            on_it = shapely.dwithin(area, shapely.points(steps_xy.mean(axis=1)), _SLOPPY_M)
            in_the_way += _stairs(area, steps_xy[on_it & (step_levels == level)])
        if level == 0:
            waters = self._waters.geometries[_within(self._waters, area)]
            solids = self._solids.geometries[_within(self._solids, area)]
            in_the_way += [
                *_walked_round(
                    area, np.concatenate((solids, shapely.intersection(waters, area.envelope)))
                )
            ]
        rows = _within(self._walls, area)
        if len(walls := self._walls.geometries[rows[self._wall_levels[rows] == level]]):
            inner = shapely.intersection(walls, area.buffer(-_ON_THE_OUTLINE_M, join_style="mitre"))
            in_the_way += [
                *shapely.buffer(inner, _WALL_HALF_WIDTH_M, quad_segs=1, cap_style="square")
            ]
        return area.difference(shapely.union_all(in_the_way)) if in_the_way else area


def _beside(steps_xy: Floats, reach_m: float) -> BaseGeometry:
    flights = shapely.line_merge(multiline_of(steps_xy))
    return flights.buffer(reach_m, cap_style="flat", join_style="mitre")


def _stairs(area: BaseGeometry, steps_xy: Floats) -> list[BaseGeometry]:
    """The breadth of the flights on an area, with any mere strip that this would leave."""
    if not len(steps_xy):
        return []
    stairs, half_m = _beside(steps_xy, _STAIRS_HALF_WIDTH_M), _NARROWEST_WAY_PAST_M / 2
    farthest = _beside(steps_xy, _STAIRS_HALF_WIDTH_M + _NARROWEST_WAY_PAST_M)
    rest = (area & farthest.buffer(_NARROWEST_WAY_PAST_M, quad_segs=1)) - stairs
    roomy = rest.buffer(-half_m, quad_segs=1).buffer(half_m + _SLOPPY_M, join_style="mitre")
    return [stairs, farthest - roomy]


def _within(shapes: shapely.STRtree, area: BaseGeometry) -> Rows:
    """Those that reach into the area. Most only border it, and would be slow to take out."""
    rows = shapes.query(area, "intersects")
    return rows[~shapely.touches(area, shapes.geometries[rows])]


def _walked_round(area: BaseGeometry, solids: Shapes) -> Shapes:
    """A hall, or a memorial that is the square itself, is stood in."""
    is_whole = shapely.area(solids) > area.area / 2
    if is_whole.any():
        is_whole &= shapely.covers(solids, area.buffer(-_SLOPPY_M))
    return solids[~is_whole]
