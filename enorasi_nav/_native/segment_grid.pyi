import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Rows = NDArray[np.intp]

class SegmentGrid:
    """Segments and lines go by row, end and axis. One whose ends are alike is a point."""

    @property
    def ends_xy(self) -> _Floats: ...
    def __init__(self, ends_xy: _Floats) -> None: ...
    def crossings(self, lines_xy: _Floats) -> tuple[_Rows, _Rows, _Floats]:
        """Each line that meets a segment, that segment, and the share of the line before it."""
    def hits(self, lines_xy: _Floats) -> tuple[_Rows, _Rows, _Floats, _Floats, _Floats]:
        """Each line and segment that cross, in order; the share along each; and the sine.

        An end that lies just on the other counts as left of it, so a chain is crossed but once.
        """
    def within(self, corners_xy: _Floats) -> tuple[_Rows, _Rows]:
        """Each quadrilateral, by row, corner and axis, with each point of the grid inside it."""
    def near(self, lines_xy: _Floats, reach_m: float | _Floats) -> tuple[_Rows, _Rows, _Floats]:
        """Each line with a segment within its reach, that segment, and the gap between them."""

def clear_pairs(
    walls: SegmentGrid, points_xy: _Floats, corner_sides: _Floats, blur_m: float, longest_m: float
) -> _Rows:
    """Points that see each other, by a line that only grazes the corners at its ends.

    Each point has the two unit vectors along its corner's sides, or zeros if it is no corner.
    """

def shortest_trees(
    pairs: _Rows, lengths: _Floats, points: int, sources: int
) -> tuple[_Floats, NDArray[np.int32]]:
    """By source and point: the distance, and the point before. The first points are the sources,
    and no way leads through them."""
