"""Trees, benches and the like on open areas: a line across keeps clear of them where it can."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from shapely.geometry.base import BaseGeometry

from enorasi_nav._native.segment_grid import SegmentGrid
from enorasi_nav.geo import Floats
from enorasi_nav.importing.ground import Furniture
from enorasi_nav.importing.segments import is_among
from enorasi_nav.importing.shapes import Rows, are_inside, dots, units

CLEARANCE_M = 0.8
"""Beyond a thing's own radius: the sweep of a cane, or a guide dog."""
_WIDEST_M = 3.0
"""No thing reaches farther than this, with its clearance."""
_SLACK_M = 0.1
_CORNERS = np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])


class Furnishing:
    """Each thing is one or more segments, perhaps of no length, with a radius."""

    def __init__(self, ends_xy: Floats, radii_m: Floats, levels: Rows) -> None:
        self._grid, self._radii_m, self._levels = SegmentGrid(ends_xy), radii_m, levels

    @classmethod
    def of(cls, things: Sequence[Furniture]) -> "Furnishing":
        rows = [
            (ends, t) for t in things for ends in [*pairwise(t.points)] or pairwise(t.points * 2)
        ]
        return cls(
            np.array([ends for ends, _ in rows], np.float64).reshape(-1, 2, 2),
            np.array([thing.radius_m for _, thing in rows]),
            np.array([thing.level for _, thing in rows], np.intp),
        )

    def on(
        self, area: BaseGeometry, outline: SegmentGrid, level: int, entrances_xy: Floats
    ) -> "Furnishing":
        """Without what stands in an entrance, since no line can miss that."""
        west, south, east, north = area.bounds
        middle = np.array([[(west + east) / 2, (south + north) / 2]])
        reach_m = np.hypot(east - west, north - south) / 2 + _WIDEST_M
        rows = self._grid.near(dots(middle), reach_m)[1]
        rows = np.sort(rows[self._levels[rows] == level])
        rows = rows[~is_among(rows, self.met(dots(entrances_xy), 0.0)[1])]
        ends_xy = self._grid.ends_xy[rows]
        is_on = are_inside(area, ends_xy[:, 0])
        is_on[outline.near(ends_xy, _WIDEST_M)[0]] = True
        rows = rows[is_on]
        return Furnishing(self._grid.ends_xy[rows], self._radii_m[rows], self._levels[rows])

    def met(self, lines_xy: Floats, clearance_m: float = CLEARANCE_M) -> tuple[Rows, Rows]:
        """Each line that comes too near a thing, and that thing."""
        line, thing, gaps_m = self._grid.near(lines_xy, self._radii_m.max(initial=0) + clearance_m)
        too_near = gaps_m < self._radii_m[thing] + clearance_m
        return line[too_near], thing[too_near]

    def berth_m(self, xy: tuple[float, float]) -> float:
        """How far short of a point a line must stop, if something stands there."""
        radii_m = self._radii_m[self.met(dots([xy]), 0.0)[1]]
        return float(radii_m.max()) + CLEARANCE_M + _SLACK_M if len(radii_m) else 0.0

    def ends_xy(self, thing: int) -> Floats:
        ends_xy: Floats = self._grid.ends_xy[thing]
        return ends_xy

    def waypoints(self) -> tuple[Floats, Floats]:
        """The corners of a box round each thing, and the two sides that leave each."""
        ends_xy = self._grid.ends_xy
        along = units(ends_xy[:, 1] - ends_xy[:, 0])
        along[~along.any(axis=1)] = 1.0, 0.0
        axes = np.stack((along, along[:, ::-1] * (1, -1)), axis=1)
        outward = axes[:, None] * _CORNERS[None, :, :, None]
        reach_m = self._radii_m + CLEARANCE_M + _SLACK_M
        points_xy = ends_xy[:, [1, 1, 0, 0]] + outward.sum(axis=2) * reach_m[:, None, None]
        points_xy, sides = points_xy.reshape(-1, 2), -outward.reshape(-1, 2, 2)
        is_free = np.ones(len(points_xy), np.bool_)
        is_free[self.met(dots(points_xy))[0]] = False
        return points_xy[is_free], sides[is_free]
