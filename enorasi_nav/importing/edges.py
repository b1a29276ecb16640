"""Finds the stretches of path with water or a drop beside them, and the points with one ahead."""

import math
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter

import numpy as np

from enorasi_nav.geo import Floats, wrap_deg
from enorasi_nav.importing.falls import NOTHING, Falls, Looks
from enorasi_nav.importing.shapes import Rows, counted, once_each, rightwards, units
from enorasi_nav.importing.terrain import Terrain
from enorasi_nav.site.connectivity import owners, segment_firsts
from enorasi_nav.site.features import EdgeKind, PathFlag, PathKind, RoadsideFlag, Side
from enorasi_nav.site.limits import MAX_ASIDE_M
from enorasi_nav.site.records import Edge, PathPoint
from enorasi_nav.site.site import Site

_BESIDE_M = 4.0
"""Half a path's width, and what a walker veers before a cane or a fix shows it."""
_BESIDE_WIDE_M = 6.0
"""Where there is no border to follow, or it lies farther from the line."""
_WIDE = (
    PathKind.SQUARE, PathKind.PEDESTRIAN_STREET, PathKind.LIVING_STREET, PathKind.SERVICE_ROAD,
    PathKind.PLATFORM,
)  # fmt: skip
_STREET_SIDES = (PathKind.MINOR_ROAD, PathKind.MAJOR_ROAD)
_AHEAD_M = 6.0
"""How far a walker overshoots a turn that is called late."""
_ALONGSIDE_COSINE = math.cos(math.radians(42))
"""A brink that runs more across the path, as a stream does at its culvert, is not beside it."""
_HEAD_ON_COSINE = math.cos(math.radians(60))
_STEP_M = 1.0
_SHORTEST_M = 3.0
"""A corner that is seen for less than this is not worth a warning."""
_LONGEST_GAP_M = 6.0
_BEND_DEG = 35.0
_CHORD_M = 3.0
"""A heading is taken over this length."""
_ONWARD_M = 1.5
"""If a path lies this far past a brink, it is a bridge or steps, and the walker goes on by it."""
_ON_A_PATH_M = 1.2


def find_edges(site: Site, terrain: Terrain, arc_levels: Rows) -> list[tuple[int, Edge]]:
    finder = _Finder(site, terrain, arc_levels)
    return [*finder.beside(), *finder.ahead()]


class _Finder:
    def __init__(self, site: Site, terrain: Terrain, levels: Rows) -> None:
        self._site, self._levels, arrays = site, levels, site.arrays
        firsts = segment_firsts(arrays.shape_start)
        ends_xy = arrays.point_xy.take(firsts[:, None] + (0, 1), axis=0)
        arcs = owners(arrays.shape_start)[firsts].astype(np.intp)
        self._falls = Falls(terrain)
        reach_m = np.maximum(max(_BESIDE_WIDE_M, _AHEAD_M), arrays.arc_centre_m[arcs])
        near = self._falls.may_lie_near(ends_xy, reach_m)
        self._ends_xy, self._arcs = ends_xy[near], arcs[near]
        self._spans_m = arrays.point_offset_m[firsts[near, None] + (0, 1)]

    def beside(self) -> Iterator[tuple[int, Edge]]:
        arrays = self._site.arrays
        lengths_m = self._spans_m[:, 1] - self._spans_m[:, 0]
        counts = np.ceil(lengths_m / _STEP_M).astype(int)
        segment, nth = counted(counts)
        arcs, steps_m = self._arcs[segment], (lengths_m / counts)[segment]
        from_m = self._spans_m[segment, 0] + nth * steps_m
        starts_xy, ends_xy = self._ends_xy[segment].transpose(1, 0, 2)
        origins_xy = starts_xy + (ends_xy - starts_xy) * ((nth + 0.5) / counts[segment])[:, None]
        reach_m = np.where(np.isin(arrays.arc_kind[arcs], _WIDE), _BESIDE_WIDE_M, _BESIDE_M)
        is_street = np.isin(arrays.arc_kind[arcs], _STREET_SIDES)
        # A street's side is set off by a guess, perhaps past the brink, so its middle looks out.
        back_m = arrays.arc_centre_m[arcs] * is_street
        for side, sign, road in (
            (Side.LEFT, -1, RoadsideFlag.ROAD_ON_LEFT),
            (Side.RIGHT, 1, RoadsideFlag.ROAD_ON_RIGHT),
        ):
            headings = sign * rightwards(self._ends_xy)[segment]
            middles_xy = origins_xy - headings * back_m[:, None]
            looks = self._looks(arcs, middles_xy, headings, reach_m + back_m)
            kinds, away_m = self._falls.seen(looks, _ALONGSIDE_COSINE)
            kinds[is_street & (arrays.arc_roadside[arcs] & int(road) != 0)] = NOTHING
            away_m = np.clip(away_m - back_m, 0.0, MAX_ASIDE_M)
            table = np.column_stack((arcs, kinds, from_m, from_m + steps_m, away_m))
            for arc, rows in groupby(table[kinds != NOTHING].tolist(), itemgetter(0)):
                found = _stretches(rows, side, arrays.arc_length_m.item(int(arc)))
                yield from ((int(arc), edge) for edge in found)

    def ahead(self) -> Iterator[tuple[int, Edge]]:
        site = self._site
        if not len(self._arcs):
            return
        dart, at_m, origins_xy, headings = _turns(site, once_each(self._arcs))
        looks = self._looks(dart >> 1, origins_xy, headings, np.full(len(dart), _AHEAD_M))
        kinds, away_m = self._falls.seen(looks, _HEAD_ON_COSINE)
        told = (-1, 0.0)
        for row in np.flatnonzero(kinds != NOTHING).tolist():
            here, length_m = int(dart[row]), site.arrays.arc_length_m.item(dart[row] >> 1)
            onward_m = float(away_m[row]) + _ONWARD_M
            x, y = origins_xy[row] + onward_m * headings[row]
            is_end = at_m[row] > length_m - 1e-6
            if is_end and _runs_on(site, here, headings[row], onward_m):
                continue
            is_told = here == told[0] and at_m[row] - told[1] < _LONGEST_GAP_M
            if not (is_told or self._leads_over(here >> 1, x, y)):
                told = here, float(at_m[row])
                side, offset_m = (
                    (Side.BEHIND, length_m - told[1]) if here & 1 else (Side.AHEAD, told[1])
                )
                kind = EdgeKind(int(kinds[row]))
                yield here >> 1, Edge(kind, side, offset_m, offset_m, float(away_m[row]))

    def _leads_over(self, arc: int, x: float, y: float) -> bool:
        """Whether a bridge or steps that are joined close by lie at a point past a brink."""
        site = self._site
        nearby = {arc}
        for _ in range(2):
            heads = site.arrays.dart_head.reshape(-1, 2)[list(nearby)].ravel().tolist()
            nearby |= {dart >> 1 for node in heads for dart in site.darts_from(node)}
        points: list[PathPoint] = [snap.point for snap in site.near(x, y, _ON_A_PATH_M)]
        return any(point.arc in nearby for point in points)

    def _looks(self, arcs: Rows, origins_xy: Floats, headings: Floats, reach_m: Floats) -> Looks:
        is_open_air = (
            self._site.arrays.arc_flags[arcs] & int(PathFlag.TUNNEL | PathFlag.INDOOR) == 0
        )
        return Looks(origins_xy, headings, reach_m, self._levels[arcs], is_open_air)


def _stretches(steps: Iterable[list[float]], side: Side, length_m: float) -> Iterator[Edge]:
    """Steps along one side of an arc, joined over short gaps and short changes of kind."""
    runs: list[tuple[float, float, float, float]] = []
    for _, kind, from_m, to_m, away_m in steps:
        if runs:
            last_kind, began_m, ended_m, last_away_m = runs[-1]
            is_alike = last_kind == kind or ended_m - began_m < _LONGEST_GAP_M
            if is_alike and from_m - ended_m <= _LONGEST_GAP_M:
                runs[-1] = min(last_kind, kind), began_m, to_m, min(last_away_m, away_m)
                continue
        runs.append((kind, from_m, to_m, away_m))
    for kind, from_m, to_m, away_m in runs:
        if to_m - from_m >= min(_SHORTEST_M, length_m / 2):
            yield Edge(EdgeKind(int(kind)), side, from_m, to_m, away_m)


def _turns(site: Site, arcs: Rows) -> tuple[Rows, Floats, Floats, Floats]:
    """The bends and ends of the arcs, both ways: the dart, how far along, where, the heading."""
    arrays = site.arrays
    row, nth = counted(np.diff(arrays.shape_start)[arcs])
    points = arrays.shape_start[arcs[row]] + nth
    points_xy, at_m = arrays.point_xy[points], arrays.point_offset_m[points]
    lengths_m = arrays.arc_length_m[arcs[row]]
    starts_m = (np.cumsum(arrays.arc_length_m[arcs] + 1) - arrays.arc_length_m[arcs])[row]

    def heading_from(chord_m: float) -> Floats:
        along_m = starts_m + np.clip(at_m + chord_m, 0.0, lengths_m)
        others_xy = [np.interp(along_m, starts_m + at_m, axis) for axis in points_xy.T]
        return units(points_xy - np.column_stack(others_xy))

    forwards, backwards = heading_from(-_CHORD_M), heading_from(_CHORD_M)
    turns = -(forwards * backwards).sum(axis=1) < math.cos(math.radians(_BEND_DEG))
    ahead = np.flatnonzero(turns & (nth > 0))
    back = np.flatnonzero(turns & (at_m < lengths_m))[::-1]
    return (
        np.concatenate((2 * arcs[row[ahead]], 2 * arcs[row[back]] + 1)),
        np.concatenate((at_m[ahead], (lengths_m - at_m)[back])),
        points_xy[np.concatenate((ahead, back))],
        np.concatenate((forwards[ahead], backwards[back])),
    )


def _runs_on(site: Site, dart: int, heading: Floats, least_m: float) -> bool:
    arrays, bearing_deg = site.arrays, math.degrees(math.atan2(*heading))
    return any(
        abs(wrap_deg(arrays.dart_bearing_deg.item(onward) - bearing_deg)) < _BEND_DEG
        and arrays.arc_length_m[onward >> 1] >= least_m
        for onward in site.darts_from(arrays.dart_head[dart])
    )
