"""Geometry on many straight segments at once."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from enorasi_nav._native.segment_grid import SegmentGrid
from enorasi_nav.geo import Floats
from enorasi_nav.site.arrays import Indices

Rows = NDArray[np.integer[Any]]
Points = NDArray[np.complex128]
"""East and north as one number, so that a turn to the left is a multiplication by 1j."""


class Hits(NamedTuple):
    """Where probes cross lines, in order of probe."""

    probe: Rows
    line: Rows
    share: Floats
    """Of the way along the probe."""
    line_share: Floats
    sine: Floats
    """Of the angle between them: positive where the probe comes from the line's left."""

    def only(self, kept: NDArray[Any]) -> "Hits":
        rows = np.flatnonzero(kept) if kept.dtype == np.bool_ else kept
        return Hits._make(column.take(rows) for column in self)

    def first(self) -> "Hits":
        """Of each probe."""
        least = np.ones(self.probe.max(initial=0) + 1) * np.inf
        np.minimum.at(least, self.probe, self.share)
        rows = np.flatnonzero(self.share == least[self.probe])
        return self.only(rows[np.diff(self.probe[rows], prepend=-1) > 0])


class Lines:
    def __init__(self, starts: Points, ends: Points) -> None:
        self.starts, self.ends = starts, ends
        self._grid = SegmentGrid(rows_of(starts, ends))

    def hits(self, starts: Points, ends: Points) -> Hits:
        return Hits(*self._grid.hits(rows_of(starts, ends)))

    def near(self, others: "Lines", reach_m: float) -> Rows:
        """Those within reach of any of the others, some more than once."""
        return self._grid.near(others._grid.ends_xy, reach_m)[1]


def rows_of(*points: Points) -> Floats:
    return np.stack(points, axis=1, dtype=np.complex128).view(np.float64)


def paired(evens: NDArray[Any], odds: NDArray[Any]) -> NDArray[Any]:
    return np.stack((evens, odds), axis=1).ravel()


def is_among(rows: Rows, members: Rows | Iterable[int]) -> NDArray[np.bool_]:
    """`np.isin` for row numbers, which need no sort and no range check."""
    chosen = members if isinstance(members, np.ndarray) else np.fromiter(members, np.intp)
    is_member = np.zeros(max(rows.max(initial=0), chosen.max(initial=0)) + 1, np.bool_)
    is_member[chosen] = True
    return is_member.take(rows)


def as_complex(xy: Floats) -> Points:
    return np.ascontiguousarray(xy, np.float64).view(np.complex128)[..., 0]


def lines_of(ends_xy: Floats) -> NDArray[np.object_]:
    return np.asarray(shapely.linestrings(ends_xy))


def multiline_of(ends_xy: Floats) -> shapely.MultiLineString:
    """Its own constructor would make each line in Python."""
    whole: Any = shapely.multilinestrings(lines_of(ends_xy)) if len(ends_xy) else None
    return whole or shapely.MultiLineString()


def points_of(positions: Sequence[tuple[float, float]] | Floats) -> NDArray[np.object_]:
    return np.asarray(shapely.points(np.reshape(positions, (-1, 2))))


def cross(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def intersections(
    segments: Indices, ends_xy: Floats, some: Rows, others: Rows
) -> list[tuple[int, int, float, float]]:
    """Pairs that cross without sharing a vertex: both rows, the share along the first, the sine.

    A vertex that lies just on the other line counts as left of it, so it is crossed but once.
    """
    hits = Hits(*SegmentGrid(ends_xy.take(others, axis=0)).hits(ends_xy.take(some, axis=0)))
    first, second = some[hits.probe], others[hits.line]
    apart = are_apart(segments.take(first, axis=0), segments.take(second, axis=0))
    columns = first[apart], second[apart], hits.share[apart], hits.sine[apart]
    return sorted(zip(*(column.tolist() for column in columns), strict=True))


def are_apart(segments: Rows, others: Rows) -> NDArray[np.bool_]:
    """Whether each has no vertex in common with its other."""
    (a, b), (c, d) = segments.T, others.T
    apart: NDArray[np.bool_] = (a != c) & (a != d) & (b != c) & (b != d)
    return apart


def nearest_points(ends_xy: Floats, points_xy: Floats) -> Floats:
    """The point of each segment that lies nearest to its point."""
    start, along = ends_xy[:, 0], ends_xy[:, 1] - ends_xy[:, 0]
    squared = np.maximum((along * along).sum(axis=1), 1e-12)
    shares = np.clip(((points_xy - start) * along).sum(axis=1) / squared, 0.0, 1.0)
    nearest: Floats = start + along * shares[:, None]
    return nearest
