"""The fewest straight lines across an open area that still give good routes between its entrances.

Every extra line is one more near-parallel branch that speech must tell apart. So pairs of entrances
are taken nearest first, and a pair gets its own shortest line only if the lines so far make a real
detour: a greedy spanner over the visibility graph.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from enorasi_nav._native.importer import distances_m
from enorasi_nav._native.segment_grid import SegmentGrid, clear_pairs, shortest_trees
from enorasi_nav.geo import Floats
from enorasi_nav.importing.furniture import Furnishing
from enorasi_nav.importing.segments import cross
from enorasi_nav.importing.shapes import Rows, dots, rings_of, sides_of_strokes, units

Graph = defaultdict[int, dict[int, float]]
"""The length in metres from each point to each of its neighbours."""

_DETOUR = 1.2
_DETOUR_M = 5.0
"""A route longer than the straight one by this factor and these metres earns a new line."""
_FORESIGHT = 2.0
"""A search looks this much farther than its pair needs, and so serves the next pairs too."""
_LONGEST_LINE_M = 400.0
_CLEARANCES_M = (4.0, 2.0, 1.0, 0.4, 0.1)
"""How far to keep from a corner, where there is room."""
_DRY_CLEARANCE_M = 1.0
"""No more is needed where the corner is of no water or drop."""
_SLIGHTEST_CORNER_SINE = 1e-3
_BEND_M = 1.0
_COLLISION_M = 40.0
"""The detour that it is worth to miss a tree or a bench. It never shuts the only way."""


class Sight(NamedTuple):
    """The points that see each other, and what the line between each pair costs in metres."""

    pairs: Rows
    costs_m: Floats
    points: int


def corners_of(
    area: BaseGeometry, tolerance_m: float, walls: SegmentGrid, drops: SegmentGrid
) -> tuple[Floats, Floats]:
    """Waypoints off the corners that jut into the area, and the two sides that leave each."""
    rings = rings_of(shapely.orient_polygons(area))
    ends_xy, ring = sides_of_strokes(shapely.simplify(rings, tolerance_m, preserve_topology=False))
    before = np.arange(len(ring)) - 1
    is_first = np.diff(ring, prepend=-1) != 0
    before[is_first] = np.flatnonzero(np.roll(is_first, -1))
    along = units(ends_xy[:, 1] - ends_xy[:, 0])
    juts = cross(-along[before], along) > _SLIGHTEST_CORNER_SINE
    corners_xy, sides = ends_xy[juts, 0], np.stack((-along[before], along), axis=1)[juts]
    outward = units(-sides.sum(axis=1))
    longest_m = 2 * _CLEARANCES_M[0]
    corner, _, share = walls.crossings(np.stack((corners_xy, corners_xy + longest_m * outward), 1))
    room_m = np.full(len(corners_xy), longest_m)
    np.minimum.at(room_m, corner, share * longest_m)
    is_dry = np.ones(len(corners_xy), np.bool_)
    is_dry[drops.near(dots(corners_xy), _DRY_CLEARANCE_M)[0]] = False
    room_m[is_dry] = np.minimum(room_m[is_dry], 2 * _DRY_CLEARANCE_M)
    clearance_m = np.select([room_m >= 2 * each for each in _CLEARANCES_M], _CLEARANCES_M, 0.0)
    # Shorter sides prune fewer lines, as suits a waypoint that stands well off its corner.
    sides /= np.maximum(clearance_m / _DRY_CLEARANCE_M, 1.0)[:, None, None]
    return corners_xy + clearance_m[:, None] * outward, sides


def sightlines(walls: SegmentGrid, points_xy: Floats, sides: Floats, things: Furnishing) -> Sight:
    """The last points are corners, one for each pair of sides."""
    sides = np.concatenate((np.zeros((len(points_xy) - len(sides), 2, 2)), sides))
    pairs = clear_pairs(walls, points_xy, sides, 2 * _DRY_CLEARANCE_M, _LONGEST_LINE_M)
    return Sight(pairs, costs_m(points_xy[pairs], things), len(points_xy))


def costs_m(lines_xy: Floats, things: Furnishing) -> Floats:
    collisions = np.bincount(things.met(lines_xy)[0], minlength=len(lines_xy))
    lengths_m: Floats = np.hypot(*(lines_xy[:, 1] - lines_xy[:, 0]).T)
    return lengths_m + _BEND_M + _COLLISION_M * collisions


def needed_lines(sight: Sight, paths: Graph, entrances: int) -> Iterator[tuple[int, int]]:
    """The sightlines to add to the paths, which gain them too. Entrances are the first points."""
    totals_m, befores = shortest_trees(sight.pairs, sight.costs_m, sight.points, entrances)
    firsts, seconds = np.nonzero(np.triu(np.isfinite(totals_m[:, :entrances]), 1))
    directs_m = totals_m[firsts, seconds] - _BEND_M
    known_m: dict[int, dict[int, float]] = {}
    for direct_m, a, b in sorted(
        zip(directs_m.tolist(), firsts.tolist(), seconds.tolist(), strict=True)
    ):
        allowed_m = _DETOUR * direct_m + _DETOUR_M
        if known_m.get(a, {}).get(b, math.inf) <= allowed_m:
            continue
        known_m[a] = distances_m(paths, a, _FORESIGHT * allowed_m)
        if known_m[a].get(b, math.inf) > allowed_m:
            while b != a:
                before = befores.item(a, b)
                if before not in paths[b]:
                    step_m = totals_m.item(a, b) - totals_m.item(a, before) - _BEND_M
                    paths[b][before] = paths[before][b] = max(step_m, 0.0)
                    yield before, b
                b = before
