"""Looks out from points of the paths, and finds what a walker who went that way would fall into."""

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from enorasi_nav._native.segment_grid import SegmentGrid
from enorasi_nav.geo import Floats
from enorasi_nav.importing.ground import Brink
from enorasi_nav.importing.shapes import Rows, are_inside, counted, once_each, rightwards, sides_of
from enorasi_nav.importing.terrain import Terrain
from enorasi_nav.site.features import EdgeKind

NOTHING = -1

_BEHIND_M = 0.3
"""A path may be drawn on the very brink, or a little over it."""
_ON_THE_LINE_M = 0.05
_RAILING_BEYOND_M = 1.0
"""A railing is often drawn a little past the brink that it stands on."""
_AFLOAT_M = 1.0
"""How far off the water is taken to be, from a path that is drawn through it."""
_FARTHER_M = {EdgeKind.DROP: -1.0, EdgeKind.PLATFORM: 0.0}
"""A retaining wall is often low or has a parapet. The deadlier are told from a metre farther."""
_FARTHER_BY_KIND_M = np.array([_FARTHER_M.get(kind, 1.0) for kind in EdgeKind])
_WEIGHTIEST_FIRST = np.argsort(
    [EdgeKind.QUAY, EdgeKind.WATER, EdgeKind.PLATFORM, EdgeKind.CLIFF, EdgeKind.DROP]
)


class Looks(NamedTuple):
    origins_xy: Floats
    headings: Floats
    """Unit vectors."""
    reach_m: Floats
    level: Rows
    is_open_air: NDArray[np.bool_]


class _Hits(NamedTuple):
    look: Rows
    at_m: Floats
    rank: Rows


class Falls:
    def __init__(self, terrain: Terrain) -> None:
        self._terrain, ground = terrain, terrain.ground
        brinks = [*terrain.lines, *terrain.shores(), *terrain.deck_sides]
        brinks += [*terrain.platform_sides(), *ground.surveyed_brinks]
        if any(brink.kind is not None for brink in brinks):
            brinks += [Brink(None, w.line, w.level) for w in ground.walls if not w.is_drop]
            brinks += [Brink(None, building.outline) for building in ground.buildings]
        ends_xy, owner = sides_of(terrain.within([brink.line for brink in brinks]))
        self._grid = SegmentGrid(ends_xy)
        self._rightwards = rightwards(ends_xy)
        self._kind = np.array([NOTHING if b.kind is None else b.kind for b in brinks], int)[owner]
        self._level = np.array([brink.level for brink in brinks], int)[owner]
        self._rank = np.array([brink.rank for brink in brinks], int)[owner]
        self._has_sides = np.array([b.half_width_m is None for b in brinks], bool)[owner]
        self._half_width_m = np.array([brink.half_width_m or 0.0 for brink in brinks])[owner]
        farther_m = self._half_width_m + _FARTHER_BY_KIND_M[self._kind]
        self._farther_m = farther_m[self._kind != NOTHING]
        self._widest_m = float(self._farther_m.max(initial=0.0))
        self._brinks = SegmentGrid(ends_xy[self._kind != NOTHING])

    def may_lie_near(self, ends_xy: Floats, reach_m: Floats) -> Rows:
        """The segments that it is worth looking out from."""
        segment, brink, gaps_m = self._brinks.near(ends_xy, reach_m + self._widest_m)
        by_a_brink = segment[gaps_m <= reach_m[segment] + self._farther_m[brink]]
        afloat = shapely.intersects_xy(self._terrain.water, *ends_xy[:, 0].T)
        return once_each(np.concatenate((by_a_brink, np.flatnonzero(afloat))))

    def seen(self, looks: Looks, least_cosine: float) -> tuple[Rows, Floats]:
        """The kind of edge that each look finds, or NOTHING, and how far off it is.

        A brink counts if it is met more squarely than the cosine says, with no guard before it.
        """
        look, line, at_m = self._crossings(looks)
        kind, rank, half_width_m = self._kind[line], self._rank[line], self._half_width_m[line]
        facing = (looks.headings[look] * self._rightwards[line]).sum(axis=1)
        is_above = np.where(self._has_sides[line], facing > 0, at_m > _ON_THE_LINE_M)
        is_foot = np.isin(kind, (EdgeKind.CLIFF, EdgeKind.DROP)) & self._has_sides[line] & ~is_above
        is_guard = (kind == NOTHING) | is_foot
        guards = _Hits(
            look[is_guard], (at_m + _RAILING_BEYOND_M * is_foot)[is_guard], rank[is_guard]
        )

        beyond_xy = looks.origins_xy[look] + looks.headings[look] * (at_m + _BEHIND_M)[:, None]
        falls = (kind != NOTHING) & is_above & (np.abs(facing) >= least_cosine)
        falls &= at_m - half_width_m <= looks.reach_m[look] + _FARTHER_BY_KIND_M[kind]
        rows = np.flatnonzero(falls & (rank <= 0))
        falls[rows] = ~are_inside(self._terrain.decks, beyond_xy[rows])
        # A river's centre line says nothing where its banks are mapped.
        rows = np.flatnonzero(falls & (half_width_m != 0))
        falls[rows] = ~are_inside(self._terrain.water, beyond_xy[rows])
        afloat = self._afloat(looks)
        brinks = _Hits(
            np.concatenate((look[falls], afloat)),
            np.concatenate((at_m[falls], np.full(len(afloat), _AFLOAT_M))),
            np.concatenate((rank[falls], np.zeros_like(afloat))),
        )
        kind = np.concatenate((kind[falls], np.full(len(afloat), EdgeKind.WATER)))
        away_m = brinks.at_m - np.concatenate((half_width_m[falls], np.zeros(len(afloat))))

        rows = np.flatnonzero(~_are_guarded(brinks, guards))
        rows = rows[np.lexsort((_WEIGHTIEST_FIRST[kind[rows]], -brinks.rank[rows]))]
        found, first = np.unique(brinks.look[rows], return_index=True)
        kinds, nearest_m = np.full(len(looks.level), NOTHING), np.full(len(looks.level), np.inf)
        kinds[found] = kind[rows[first]]
        np.minimum.at(nearest_m, brinks.look[rows], np.maximum(away_m[rows], 0.0))
        return kinds, nearest_m

    def _crossings(self, looks: Looks) -> tuple[Rows, Rows, Floats]:
        """By look, in order: the lines on its own level that it meets, and how far off."""
        lengths_m = _BEHIND_M + looks.reach_m + self._widest_m + _RAILING_BEYOND_M
        starts_xy = looks.origins_xy - _BEHIND_M * looks.headings
        rays = np.stack((starts_xy, starts_xy + looks.headings * lengths_m[:, None]), axis=1)
        look, line, share = self._grid.crossings(rays)
        is_platform = self._kind[line] == EdgeKind.PLATFORM
        is_outside = looks.is_open_air[look] | is_platform | (self._kind[line] == NOTHING)
        met = (self._level[line] == looks.level[look]) & (is_outside | (self._rank[line] > 0))
        met |= _is_on_the_ground(looks)[look] & (self._level[line] == 0) & ~is_platform
        return look[met], line[met], (share * lengths_m[look] - _BEHIND_M)[met]

    def _afloat(self, looks: Looks) -> Rows:
        """Looks that begin and end in water, with no deck or bridge mapped: a causeway, say."""
        terrain = self._terrain
        tips_xy = looks.origins_xy + looks.headings * looks.reach_m[:, None]
        wet = np.flatnonzero(_is_on_the_ground(looks))
        for xy in (looks.origins_xy, tips_xy):
            wet = wet[shapely.contains_xy(terrain.water, *xy[wet].T)]
        return wet[~are_inside(terrain.decks, looks.origins_xy[wet])]


def _is_on_the_ground(looks: Looks) -> NDArray[np.bool_]:
    """A towpath is often put on a lower layer, where it passes under a bridge."""
    return looks.is_open_air & (looks.level <= 0)


def _are_guarded(brinks: _Hits, guards: _Hits) -> NDArray[np.bool_]:
    firsts = np.searchsorted(guards.look, brinks.look)
    brink, nth = counted(np.searchsorted(guards.look, brinks.look, "right") - firsts)
    guard_m, brink_m = guards.at_m[firsts[brink] + nth], brinks.at_m[brink]
    stops = guards.rank[firsts[brink] + nth] >= brinks.rank[brink]
    stops &= guard_m <= brink_m + _RAILING_BEYOND_M
    # A fence along the path's own line may stand on either hand.
    stops &= (guard_m > _ON_THE_LINE_M) | (brink_m < _BEHIND_M)
    return np.bincount(brink[stops], minlength=len(brinks.look)) > 0
