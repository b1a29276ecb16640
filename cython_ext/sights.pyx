"""What lies between a point of a path and a position off it. site/between.py gives the rules."""

cimport cython
from libc.math cimport INFINITY, hypot, sqrt
from libc.stdint cimport uint8_t

from .segment_grid cimport Line, SegmentGrid, crossing_share, line_at
from .site_view cimport (
    Cells,
    Foot,
    Point,
    SiteView,
    arc_of_point,
    cells_near,
    first_slot,
    foot_on,
    offset_of,
    point_at,
)

import numpy as np


cdef struct Stand:
    # A point of a path from which a position may be reached.
    int arc
    double offset_m
    double away_m
    int between
    double weight_m  # with the detour for what lies between


@cython.final
cdef class Looker:
    cdef SiteView site
    cdef SegmentGrid grid  # of the outlines
    cdef const int[::1] network  # by arc
    cdef const uint8_t[::1] means  # by segment of an outline; 0 for a building
    cdef const uint8_t[::1] deck_means  # by arc: what parts a bridge or a tunnel from its sides
    cdef const double[::1] detours_m  # by set of meanings
    cdef int traffic, falls, wall
    cdef double clearance_m, thickness_m, deck_m

    def __init__(
        self, SiteView site not None, network, SegmentGrid grid not None, means, deck_means,
        detours_m, rules,
    ):
        self.site, self.grid = site, grid
        self.means, self.deck_means, self.detours_m = means, deck_means, detours_m
        self.traffic, self.falls, self.wall = rules.traffic, rules.falls, rules.wall
        self.clearance_m, self.thickness_m = rules.clearance_m, rules.thickness_m
        self.deck_m, self.network = rules.deck_m, np.ascontiguousarray(network, np.intc)
        if (len(means), len(deck_means), len(network)) != (len(grid.ends), *[site.arc_count] * 2):
            raise ValueError("the outlines are not those of the site")

    def across(self, arcs, sights_xy):
        """For straight lines, each from a point of its arc, by row, end and axis."""
        cdef const double[:, ::1] ends = np.ascontiguousarray(sights_xy, float).reshape(-1, 4)
        cdef const Py_ssize_t[::1] arc = np.ascontiguousarray(arcs, np.intp).reshape(len(ends))
        cdef uint8_t[::1] found = np.zeros(len(ends), np.uint8)
        cdef Py_ssize_t row
        for row in range(ends.shape[0]):
            found[row] = self.between(
                self.arc_number(arc[row]),
                Point(ends[row, 0], ends[row, 1]),
                Point(ends[row, 2], ends[row, 3]),
            )
        return found.base

    def best(self, points, double x, double y):
        """Of (arc, offset, ...) points, the first that is nearest, counting what lies between.

        It gives the point's index, its distance with the detour, and what lies between.
        """
        cdef int index = 0, best = 0, found, best_found = 0, arc
        cdef double away_m, least_m = INFINITY
        cdef Point stand
        for point in points:
            arc = self.arc_number(point[0])
            stand = point_at(self.site, arc, point[1])
            away_m = hypot(stand.x - x, stand.y - y)
            if away_m < least_m:
                found = self.between(arc, stand, Point(x, y))
                if away_m + self.detours_m[found] < least_m:
                    best, least_m, best_found = index, away_m + self.detours_m[found], found
            index += 1
        return best, least_m, best_found

    def stand_for(self, double x, double y, tuple widening_m):
        """Arc, offset and what lies between, for the best point of the main network.

        The very nearest arc may be on any network. Each widening is tried only if it could gain.
        """
        own_arc, offset_m, nearest_m = self.site.nearest(x, y)
        cdef Stand best = self.weighed(Stand(own_arc, offset_m, nearest_m, 0, 0.0), Point(x, y))
        cdef double from_m = 0.0
        for farther_m in widening_m if best.between else ():
            best = self.best_in_ring(best, own_arc, Point(x, y), from_m, nearest_m + farther_m)
            from_m = nearest_m + farther_m
            if best.weight_m <= from_m:
                break
        return best.arc, best.offset_m, best.between

    cdef Stand best_in_ring(
        self, Stand best, int own_arc, Point thing, double from_m, double to_m
    ) noexcept:
        cdef Cells cells = cells_near(self.site, thing.x, thing.y, to_m)
        cdef int row, slot, arc
        cdef double away_m
        cdef Foot foot
        cdef Stand stand
        for row in range(cells.south, cells.north + 1):
            for slot in range(
                first_slot(self.site, row, cells.west), first_slot(self.site, row, cells.east + 1)
            ):
                foot = foot_on(self.site, self.site.grid_point[slot], thing.x, thing.y)
                away_m = sqrt(foot.squared_m)
                if not from_m <= away_m <= min(to_m, best.weight_m):
                    continue
                arc = arc_of_point(self.site, foot.point)
                if arc == own_arc or not self.network[arc]:
                    stand = Stand(arc, offset_of(self.site, foot), away_m, 0, 0.0)
                    stand = self.weighed(stand, thing)
                    if stand.weight_m < best.weight_m:
                        best = stand
        return best

    cdef Stand weighed(self, Stand stand, Point thing) noexcept:
        stand.between = self.between(
            stand.arc, point_at(self.site, stand.arc, stand.offset_m), thing
        )
        stand.weight_m = stand.away_m + self.detours_m[stand.between]
        return stand

    cdef int arc_number(self, Py_ssize_t arc) except -1:
        if not 0 <= arc < self.site.arc_count:
            raise ValueError(f"the site has no path {arc}")
        return arc

    cdef int between(self, int arc, Point stand, Point thing) noexcept:
        cdef double east = thing.x - stand.x, north = thing.y - stand.y, share, at_m
        cdef double length_m = hypot(east, north), first_m = INFINITY, last_m = 0.0
        cdef double more = self.clearance_m / max(length_m, 1e-9)
        cdef int slot, means, found = self.deck_means[arc] if length_m > self.deck_m else 0
        cdef Line outline, sight = Line(stand.x - more * east, stand.y - more * north, 0.0, 0.0)
        sight.east, sight.north = thing.x + more * east - sight.x, thing.y + more * north - sight.y
        for slot in range(self.grid.gather(sight, 0.0)):
            outline = line_at(self.grid.ends, self.grid.found[slot])
            share = crossing_share(sight, outline)
            if not share >= 0:
                continue
            means = self.means[self.grid.found[slot]]
            at_m = share * (length_m + 2 * self.clearance_m) - self.clearance_m
            if means == 0 and at_m > 0:
                first_m, last_m = min(first_m, at_m), max(last_m, at_m)
            # What is mapped on a road's centre line or on rails cannot be walked up to.
            elif at_m < length_m - self.clearance_m or means & self.traffic:
                if at_m > self.clearance_m or (
                    means & self.falls and is_over(outline, east, north)
                ):
                    found |= means
        return found | (self.wall if last_m - first_m > self.thickness_m else 0)


cdef inline bint is_over(Line brink, double east, double north) noexcept:
    """A path may be drawn on the very brink, whose fall is on its right."""
    return brink.east * north < brink.north * east
