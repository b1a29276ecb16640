# A site's geometry, and the searches for a segment that the planner and the tracker share.
#
# A segment is named by its first point. Offsets are measured from the start of an arc.

cimport cython
from libc.math cimport floor, sqrt
from libc.stdint cimport int32_t


cdef struct Point:
    double x
    double y


cdef struct Foot:
    # The nearest point of the segment that begins at `point`.
    int point
    double share
    double squared_m


cdef struct Cells:
    # A block of the grid, edges included.
    int west
    int east
    int south
    int north


@cython.final
cdef class SiteView:
    cdef int node_count, arc_count
    # The arrays of `SiteArrays`, by the same names.
    cdef const Point[::1] node_xy, point_xy
    cdef const int32_t[::1] out_start, out_dart, dart_head, move_start, shape_start
    cdef const double[::1] arc_length_m, point_offset_m
    cdef const float[::1] dart_bearing_deg, arc_risk, arc_culture
    cdef const int32_t[::1] grid_start, grid_point
    # `grid_frame`, taken apart.
    cdef Point grid_corner
    cdef double cell_m
    cdef int columns, rows


cdef inline double distance_m(Point a, Point b) noexcept nogil:
    return sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y))


cdef inline int segment_at(SiteView site, int arc, double offset_m) noexcept nogil:
    """The last segment of an arc that begins at or before the offset."""
    cdef int low = site.shape_start[arc], high = site.shape_start[arc + 1] - 2, middle
    while low < high:
        middle = (low + high + 1) // 2
        if site.point_offset_m[middle] <= offset_m:
            low = middle
        else:
            high = middle - 1
    return low


cdef inline Point point_at(SiteView site, int arc, double offset_m) noexcept nogil:
    cdef int point = segment_at(site, arc, offset_m)
    cdef Point a = site.point_xy[point], b = site.point_xy[point + 1]
    cdef double from_m = site.point_offset_m[point]
    cdef double share = (offset_m - from_m) / (site.point_offset_m[point + 1] - from_m)
    if share >= 1:
        return b
    return Point(a.x + share * (b.x - a.x), a.y + share * (b.y - a.y))


cdef inline Foot foot_on(SiteView site, int point, double x, double y) noexcept nogil:
    cdef Point a = site.point_xy[point], b = site.point_xy[point + 1]
    cdef double east = b.x - a.x, north = b.y - a.y
    cdef double share = ((x - a.x) * east + (y - a.y) * north) / (east * east + north * north)
    share = min(max(share, 0.0), 1.0)
    east, north = x - a.x - share * east, y - a.y - share * north
    return Foot(point, share, east * east + north * north)


cdef inline double offset_of(SiteView site, Foot foot) noexcept nogil:
    cdef double from_m = site.point_offset_m[foot.point], to_m = site.point_offset_m[foot.point + 1]
    return to_m if foot.share >= 1 else min(from_m + foot.share * (to_m - from_m), to_m)


cdef inline int arc_of_point(SiteView site, int point) noexcept nogil:
    cdef int low = 0, high = site.arc_count - 1, middle
    while low < high:
        middle = (low + high + 1) // 2
        if site.shape_start[middle] <= point:
            low = middle
        else:
            high = middle - 1
    return low


cdef inline int column_at(SiteView site, double x) noexcept nogil:
    return <int>min(max(floor((x - site.grid_corner.x) / site.cell_m), 0.0), site.columns - 1.0)


cdef inline int row_at(SiteView site, double y) noexcept nogil:
    return <int>min(max(floor((y - site.grid_corner.y) / site.cell_m), 0.0), site.rows - 1.0)


cdef inline Cells cells_near(SiteView site, double x, double y, double radius_m) noexcept nogil:
    """The cells that list every segment within the radius."""
    return Cells(
        column_at(site, x - radius_m), column_at(site, x + radius_m),
        row_at(site, y - radius_m), row_at(site, y + radius_m),
    )


cdef inline int first_slot(SiteView site, int row, int column) noexcept nogil:
    """Where a cell's segments begin in `grid_point`. They end where the next column's begin."""
    return site.grid_start[row * site.columns + column]
