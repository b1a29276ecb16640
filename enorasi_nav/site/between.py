"""What lies between a point of a path and a position off it, by the site's outlines."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from enorasi_nav._native.segment_grid import SegmentGrid
from enorasi_nav._native.sights import Looker
from enorasi_nav._native.site_view import view_of
from enorasi_nav.geo import Floats
from enorasi_nav.site.connectivity import owners
from enorasi_nav.site.features import Between, OutlineKind, PathFlag
from enorasi_nav.site.records import PathPoint
from enorasi_nav.site.site import Site

Sets = NDArray[np.uint8]
"""Of the flags of Between."""

DEADLY = Between.MAIN_ROAD | Between.RAILS | Between.WATER | Between.DROP
DEADLY_M = 80.0
"""A path this much farther from a place is better, if it lies on the place's own side of these."""
OTHER_M = 50.0
"""Likewise of a wall or a lesser road."""

_WIDENING_M = (DEADLY_M / 16, DEADLY_M / 4, DEADLY_M)
"""A path on a position's own side is seldom far, and each that is looked at takes time."""
_ONE_MORE_M = 2.0
_MEANS = {
    OutlineKind.WATER: Between.WATER,
    OutlineKind.ISLAND: Between.WATER,
    OutlineKind.SHORE: Between.WATER,
    OutlineKind.BUILDING: Between(0),
    OutlineKind.WALL: Between.WALL,
    OutlineKind.DROP: Between.DROP,
    OutlineKind.RAILS: Between.RAILS,
    OutlineKind.ROAD: Between.ROAD,
    OutlineKind.MAIN_ROAD: Between.MAIN_ROAD,
}
_BY_KIND = np.array([_MEANS[kind] for kind in OutlineKind], np.uint8)
_SETS = [Between(bits) for bits in range(1 << len(Between))]
_DETOURS_M = np.array([
    (DEADLY_M if bits & DEADLY else OTHER_M) + _ONE_MORE_M * (bits.bit_count() - 1) if bits else 0.0
    for bits in range(1 << len(Between))
])  # fmt: skip


class _Rules(NamedTuple):
    clearance_m: float = 0.3
    """A gate or a door lies in its wall, not behind it."""
    thickness_m: float = 1.0
    """The walls of buildings that lie nearer together than this are one, such as a place's own."""
    deck_m: float = 8.0
    """What lies farther than this from the line of a bridge or a tunnel is not on it."""
    traffic: Between = Between.ROAD | Between.MAIN_ROAD | Between.RAILS
    falls: Between = Between.WATER | Between.DROP
    wall: Between = Between.WALL


def detours_m(between: Sets) -> Floats:
    """How much farther off a path may lie and still be better, if it has none of that between."""
    return _DETOURS_M[between]


class Sights:
    """Built once for a site. One that has no outlines finds only bridges and tunnels."""

    def __init__(self, site: Site) -> None:
        view, arrays = view_of(site), site.arrays
        firsts = np.delete(np.arange(len(arrays.outline_xy)), arrays.outline_start[1:] - 1)
        grid = SegmentGrid(arrays.outline_xy[np.column_stack((firsts, firsts + 1))].astype(float))
        means = _BY_KIND[arrays.outline_kind[owners(arrays.outline_start)[firsts]]]
        decks = np.zeros(site.arc_count, np.uint8)
        decks[arrays.arc_flags & int(PathFlag.BRIDGE) != 0] |= int(Between.DROP)
        decks[arrays.arc_flags & int(PathFlag.TUNNEL) != 0] |= int(Between.WALL)
        self._looker = Looker(view, arrays.arc_network, grid, means, decks, _DETOURS_M, _Rules())

    def between(self, point: PathPoint, xy: tuple[float, float]) -> Between:
        return self.best([(point.arc, point.offset_m)], xy)[2]

    def best(
        self, points: Sequence[tuple[Any, ...]], xy: tuple[float, float]
    ) -> tuple[int, float, Between]:
        """Which (arc, offset) is nearest with its detour counted, how near, and what parts them."""
        index, away_m, between = self._looker.best(points, *xy)
        return index, away_m, _SETS[between]

    def stand_for(self, xy: tuple[float, float]) -> tuple[PathPoint, Between]:
        """The nearest point of a path on the position's own side, and what still lies between."""
        arc, offset_m, between = self._looker.stand_for(*xy, _WIDENING_M)
        return PathPoint(arc, offset_m), _SETS[between]

    def across(self, arcs: NDArray[np.integer], sights_xy: Floats) -> Sets:
        """For straight lines, each from a point of its arc, by row, end and axis."""
        return self._looker.across(arcs, sights_xy)
