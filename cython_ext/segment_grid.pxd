# Straight segments in a grid, and where a line crosses one.

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int32_t

ctypedef const double[:, :, ::1] Ends

cdef double SLACK


cdef struct Line:
    double x, y, east, north


@cython.final
cdef class SegmentGrid:
    cdef readonly object ends_xy
    cdef Ends ends
    cdef double west, south, cell_m, cells_per_m
    cdef int columns, rows
    cdef Py_ssize_t[::1] start
    cdef int32_t[::1] member, found
    cdef int32_t[:, ::1] runs
    cdef unsigned char[::1] is_found

    cdef inline int index(self, double from_edge_m, int count) noexcept nogil
    cdef inline int cover(self, Line line, double margin_m) noexcept nogil
    # Puts the segments that may lie within the margin of a line into `found`, and counts them.
    cdef int gather(self, Line line, double margin_m) noexcept nogil
    cdef bint is_crossed(self, Line line) noexcept nogil


cdef inline Line line_at(Ends ends, Py_ssize_t row) noexcept nogil:
    cdef double x = ends[row, 0, 0], y = ends[row, 0, 1]
    return Line(x, y, ends[row, 1, 0] - x, ends[row, 1, 1] - y)


cdef inline double crossing_share(Line line, Line other) noexcept nogil:
    """How far along the first line they meet, from 0 to 1; else negative."""
    cdef double turn = line.east * other.north - line.north * other.east
    cdef double x = other.x - line.x, y = other.y - line.y, share
    if fabs(turn) < SLACK or fabs((x * line.north - y * line.east) / turn - 0.5) > 0.5 + SLACK:
        return -1.0
    share = (x * other.north - y * other.east) / turn
    return share if share <= 1.0 else -1.0
