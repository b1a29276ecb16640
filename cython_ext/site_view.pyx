"""A site's arrays as typed views, with nearest-point queries and the shapes of routes."""

cimport cython
from libc.math cimport INFINITY, fabs, floor, isfinite, rint, sqrt

from weakref import WeakKeyDictionary

import numpy as np

cdef double SAME_POINT_M = 1e-6
# Coordinates keep seven decimals, which is about a centimetre.
cdef double STEPS_PER_DEGREE = 1e7
# Farther than any place on Earth, and near enough that squares do not overflow.
cdef double FARTHEST_M = 1e9
cdef object views = WeakKeyDictionary()


cdef object packed(array, dtype):
    return np.require(array, dtype, "CA")


cdef object points(xy):
    return packed(xy, "f8").reshape(-1).view([("x", "f8"), ("y", "f8")])


cdef Foot nearest_foot(SiteView site, double x, double y) noexcept nogil:
    cdef int row, slot
    cdef double radius_m = site.cell_m / 2
    cdef Foot foot, best = Foot(-1, 0.0, INFINITY)
    cdef Cells cells
    while radius_m < 16 * FARTHEST_M:
        cells = cells_near(site, x, y, radius_m)
        for row in range(cells.south, cells.north + 1):
            for slot in range(
                first_slot(site, row, cells.west), first_slot(site, row, cells.east + 1)
            ):
                foot = foot_on(site, site.grid_point[slot], x, y)
                if foot.squared_m < best.squared_m:
                    best = foot
        if sqrt(best.squared_m) <= radius_m:
            break
        radius_m = sqrt(best.squared_m) if best.point >= 0 else 2 * radius_m
    return best


cdef int check_position(double x, double y) except -1:
    if not (fabs(x) <= FARTHEST_M and fabs(y) <= FARTHEST_M):
        raise ValueError(f"({x}, {y}) is not a position")
    return 0


cdef inline (int, double, double) fields_of(piece) except *:
    """Cython unpacks a named tuple as slowly as any other sequence."""
    if not isinstance(piece, tuple) or len(piece) != 3:
        dart, from_m, to_m = piece
        return dart, from_m, to_m
    return (<tuple>piece)[0], (<tuple>piece)[1], (<tuple>piece)[2]


@cython.final
cdef class Line:
    """Collects a route's points as lists of two numbers, in metres or in degrees."""

    cdef list points
    cdef Point last
    cdef bint in_degrees
    cdef double lat, lon, east_m_per_deg, north_m_per_deg

    def __init__(self, projection):
        self.points = []
        self.in_degrees = projection is not None
        if self.in_degrees:
            self.lat, self.lon = projection.lat, projection.lon
            self.east_m_per_deg = projection.east_m_per_deg
            self.north_m_per_deg = projection.north_m_per_deg

    cdef int add(self, Point point) except -1:
        if self.points and fabs(point.x - self.last.x) + fabs(point.y - self.last.y) < SAME_POINT_M:
            return 0
        self.last = point
        if self.in_degrees:
            point.x = self.lon + point.x / self.east_m_per_deg
            if not -180 <= point.x < 180:
                point.x -= 360 * floor((point.x + 180) / 360)
            point.y = self.lat + point.y / self.north_m_per_deg
            point.x = rint(point.x * STEPS_PER_DEGREE) / STEPS_PER_DEGREE
            point.y = rint(point.y * STEPS_PER_DEGREE) / STEPS_PER_DEGREE
        self.points.append([point.x, point.y])
        return 0


@cython.final
cdef class SiteView:
    """Trusts the arrays, as `pack` made them or `validate` checked them."""

    def __init__(self, arrays):
        self.node_count, self.arc_count = len(arrays.node_xy), len(arrays.arc_length_m)
        self.node_xy, self.point_xy = points(arrays.node_xy), points(arrays.point_xy)
        self.out_start = packed(arrays.out_start, "i4")
        self.out_dart = packed(arrays.out_dart, "i4")
        self.dart_head = packed(arrays.dart_head, "i4")
        self.move_start = packed(arrays.move_start, "i4")
        self.shape_start = packed(arrays.shape_start, "i4")
        self.arc_length_m = packed(arrays.arc_length_m, "f8")
        self.point_offset_m = packed(arrays.point_offset_m, "f8")
        self.dart_bearing_deg = packed(arrays.dart_bearing_deg, "f4")
        self.arc_risk = packed(arrays.arc_risk, "f4")
        self.arc_culture = packed(arrays.arc_culture, "f4")
        self.grid_start = packed(arrays.grid_start, "i4")
        self.grid_point = packed(arrays.grid_point, "i4")
        west_m, south_m, self.cell_m, columns, rows = arrays.grid_frame
        self.grid_corner, self.columns, self.rows = Point(west_m, south_m), int(columns), int(rows)

    def nearest(self, double x, double y):
        """Arc, offset and distance of the nearest point of any arc."""
        check_position(x, y)
        cdef Foot foot = nearest_foot(self, x, y)
        if foot.point < 0:
            raise ValueError("the site has no paths")
        arc = arc_of_point(self, foot.point)
        return arc, offset_of(self, foot), sqrt(foot.squared_m)

    def xy(self, int arc, double offset_m):
        if not (0 <= arc < self.arc_count and isfinite(offset_m)):
            raise ValueError(f"the site has no point {offset_m} m along path {arc}")
        cdef Point point = point_at(self, arc, max(offset_m, 0.0))
        return point.x, point.y

    def near(self, double x, double y, double radius_m):
        """Arc, offset and distance for each arc within the radius, nearest first."""
        check_position(x, y)
        if not radius_m >= 0:
            return []
        cdef int row, slot
        cdef Cells cells = cells_near(self, x, y, radius_m)
        cdef Foot foot
        cdef list found = []
        for row in range(cells.south, cells.north + 1):
            for slot in range(
                first_slot(self, row, cells.west), first_slot(self, row, cells.east + 1)
            ):
                foot = foot_on(self, self.grid_point[slot], x, y)
                if sqrt(foot.squared_m) <= radius_m:
                    arc = arc_of_point(self, foot.point)
                    found.append((sqrt(foot.squared_m), arc, offset_of(self, foot)))
        found.sort()
        cdef dict by_arc = {}
        for away_m, arc, offset_m in found:
            by_arc.setdefault(arc, (arc, offset_m, away_m))
        return list(by_arc.values())

    def line(self, pieces, projection=None):
        """The shape of (dart, from_m, to_m) pieces: [x, y], or [lon, lat] given a projection."""
        cdef Line line = Line(projection)
        cdef int dart, arc, first, last, rank, point
        cdef double from_m, to_m
        for piece in pieces:
            dart, from_m, to_m = fields_of(piece)
            arc = dart >> 1
            if not (0 <= arc < self.arc_count and isfinite(from_m) and isfinite(to_m)):
                raise ValueError(f"{piece} is not on the site")
            if dart & 1:
                from_m, to_m = self.arc_length_m[arc] - from_m, self.arc_length_m[arc] - to_m
            if min(from_m, to_m) == 0 and max(from_m, to_m) == self.arc_length_m[arc]:
                first, last = self.shape_start[arc], self.shape_start[arc + 1] - 1
                for rank in range(last + 1 - first):
                    line.add(self.point_xy[last - rank if dart & 1 else first + rank])
                continue
            line.add(point_at(self, arc, from_m))
            first = segment_at(self, arc, min(from_m, to_m)) + 1
            last = segment_at(self, arc, max(from_m, to_m))
            for rank in range(last + 1 - first):
                point = last - rank if dart & 1 else first + rank
                line.add(self.point_xy[point])
            line.add(point_at(self, arc, to_m))
        if len(line.points) == 1:
            line.points.append(list(line.points[0]))
        return line.points


def view_of(site):
    """The one view of a site, which lives as long as the site does."""
    view = views.get(site)
    if view is None:
        view = views[site] = SiteView(site.arrays)
    return view
