"""The lines that a site keeps of what is no path: to draw, and to know what lies in the way."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from enorasi_nav.importing.shapes import Shapes, strokes_of
from enorasi_nav.importing.terrain import Terrain
from enorasi_nav.site.features import EdgeKind, OutlineKind
from enorasi_nav.site.records import Outline

_TOLERANCE_M = 0.2
"""Less than what a gate or a door may lie off its wall."""
_WET = (EdgeKind.WATER, EdgeKind.QUAY)


def outlines_of(terrain: Terrain) -> list[Outline]:
    ground = terrain.ground
    waters = shapely.get_parts(terrain.open_water())
    brinks = [brink for brink in terrain.lines if brink.kind is not None and not brink.level]
    piers = [brink.line for brink in terrain.deck_sides if not brink.level]
    walls = [wall for wall in ground.walls if not wall.level]
    shores = np.array([*terrain.coasts, *(b.line for b in brinks if b.kind in _WET)], np.object_)
    kinds: dict[OutlineKind, Sequence[BaseGeometry] | Shapes] = {
        OutlineKind.WATER: shapely.get_exterior_ring(waters),
        OutlineKind.ISLAND: [ring for area in waters for ring in shapely.get_rings(area)[1:]],
        OutlineKind.BUILDING: [building.outline for building in ground.buildings],
        OutlineKind.SHORE: [
            *shapely.difference(shores, terrain.water | terrain.decks),
            *shapely.difference(np.array(piers, np.object_), terrain.water),
        ],
        OutlineKind.WALL: [wall.line for wall in walls if not wall.is_drop],
        OutlineKind.DROP: [brink.line for brink in brinks if brink.kind not in _WET],
    }
    cut = {kind: terrain.within(shapes) for kind, shapes in kinds.items()}
    for kind in (OutlineKind.RAILS, OutlineKind.ROAD, OutlineKind.MAIN_ROAD):
        cut[kind] = terrain.lines_through(ground.traffic[kind])
    return [outline for kind, shapes in cut.items() for outline in _simplified(kind, shapes)]


def _simplified(kind: OutlineKind, shapes: Shapes) -> Iterator[Outline]:
    strokes = strokes_of(shapes[~shapely.is_missing(shapes)])[0]
    simple = shapely.simplify(strokes, _TOLERANCE_M, preserve_topology=False)
    xy, ends = shapely.get_coordinates(simple), np.cumsum(shapely.get_num_coordinates(simple))
    for start, end in pairwise([0, *ends.tolist()]):
        if end - start > 1:
            yield Outline(kind, xy[start:end])
