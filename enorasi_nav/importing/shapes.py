"""From lines and areas to the straight segments that they are made of."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from enorasi_nav.geo import Floats

Shapes = NDArray[np.object_]
Rows = NDArray[np.intp]


def strokes_of(
    shapes: Sequence[BaseGeometry] | Shapes, *, bare: bool = True
) -> tuple[Shapes, Rows]:
    """The single lines and rings of some shapes, and the shape that each belongs to.

    A ring is a copy, so unless they must be `bare`, an area with no holes stands for its own.
    """
    parts, owner = np.array(shapes, np.object_), np.arange(len(shapes))
    while ((kinds := shapely.get_type_id(parts)) > shapely.GeometryType.POLYGON).any():
        parts, index = shapely.get_parts(parts, return_index=True)
        owner = owner[index]
    is_area = kinds == shapely.GeometryType.POLYGON
    areas = np.flatnonzero(is_area & ~shapely.is_empty(parts))
    counts = 1 + shapely.get_num_interior_rings(parts[areas])
    lines = np.flatnonzero((kinds > shapely.GeometryType.POINT) & ~is_area)
    rows, is_opened = np.concatenate((lines, areas.repeat(counts))), (counts > 1) | bare
    strokes = parts[rows]
    if is_opened.any():
        strokes[len(lines) :][is_opened.repeat(counts)] = shapely.get_rings(parts[areas[is_opened]])
    return strokes, owner[rows]


def sides_of(shapes: Sequence[BaseGeometry] | Shapes) -> tuple[Floats, Rows]:
    """Their segments by row, end and axis, and the shape that each belongs to. None is empty."""
    strokes, owner = strokes_of(shapes, bare=False)
    ends_xy, stroke = sides_of_strokes(strokes)
    return ends_xy, owner[stroke]


def sides_of_strokes(strokes: Shapes) -> tuple[Floats, Rows]:
    xy, stroke = shapely.get_coordinates(strokes, return_index=True)
    points = xy.view(np.complex128)[:, 0]
    firsts = np.flatnonzero((stroke[:-1] == stroke[1:]) & (points[:-1] != points[1:]))
    return xy.take(firsts[:, None] + (0, 1), axis=0), stroke[firsts]


def rings_of(area: BaseGeometry) -> Shapes:
    return shapely.get_rings(area if isinstance(area, shapely.Polygon) else shapely.get_parts(area))


def once_each(rows: NDArray[np.integer]) -> Rows:
    """In order. `np.unique` would first load all of `np.ma`."""
    return np.flatnonzero(np.bincount(rows))


def dots(points_xy: Sequence[tuple[float, float]] | Floats) -> Floats:
    """Points as segments of no length."""
    return np.asarray(points_xy, np.float64).reshape(-1, 1, 2).repeat(2, axis=1)


def are_inside(area: BaseGeometry, points_xy: Floats) -> NDArray[np.bool_]:
    return np.asarray(shapely.intersects_xy(area, *points_xy.T))


def units(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.hypot(vectors[..., :1], vectors[..., 1:]), 1e-9)


def rightwards(ends_xy: Floats) -> Floats:
    """For each segment, the unit vector to its right."""
    return units(ends_xy[:, 1] - ends_xy[:, 0])[:, ::-1] * (1.0, -1.0)


def counted(counts: NDArray[np.integer]) -> tuple[Rows, Rows]:
    """Each row as often as its count, and which of those times it is."""
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]
