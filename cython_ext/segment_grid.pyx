"""Straight segments in a grid: which a line crosses or passes, and which points see which."""

import numpy as np

cimport cython
from libc.math cimport fabs, sqrt
from libc.stdint cimport int32_t

# So that rounding never lets a line slip between two segments that share an end.
SLACK = 1e-9
cdef double SMALLEST_CELL_M = 2.0


cdef inline double squared_length(Line line) noexcept nogil:
    return line.east * line.east + line.north * line.north


cdef inline double squared_gap(Line line, double x, double y) noexcept nogil:
    cdef double share = (x - line.x) * line.east + (y - line.y) * line.north
    share = min(max(share / (squared_length(line) + SLACK), 0.0), 1.0)
    x, y = line.x + share * line.east - x, line.y + share * line.north - y
    return x * x + y * y


cdef inline double gap_m(Line line, Line other) noexcept nogil:
    if crossing_share(line, other) >= 0:
        return 0.0
    return sqrt(min(
        squared_gap(line, other.x, other.y),
        squared_gap(line, other.x + other.east, other.y + other.north),
        squared_gap(other, line.x, line.y),
        squared_gap(other, line.x + line.east, line.y + line.north),
    ))


cdef inline bint is_left(const double* point, const double* a, const double* b) noexcept nogil:
    """Of the line from a to b, or on it."""
    return (b[0] - a[0]) * (point[1] - a[1]) >= (b[1] - a[1]) * (point[0] - a[0])


cdef inline bint straddles(const double* one, const double* other) noexcept nogil:
    return is_left(one, other, other + 2) != is_left(one + 2, other, other + 2)


cdef inline bint lies_in(const double* point, const double* corners) noexcept nogil:
    """Whether a ray to the east leaves a quadrilateral an odd number of times."""
    cdef bint inside = False
    cdef int corner
    cdef const double* a
    cdef const double* b = corners + 6
    for corner in range(4):
        a, b = b, corners + 2 * corner
        if (a[1] > point[1]) != (b[1] > point[1]):
            inside ^= is_left(point, a, b) if b[1] > a[1] else is_left(point, b, a)
    return inside


cdef object checked(ends_xy):
    ends_xy = np.ascontiguousarray(ends_xy, np.float64).reshape(-1, 2, 2)
    if not np.isfinite(ends_xy).all():
        raise ValueError("a segment has an end that is no position")
    return ends_xy


@cython.final
cdef class Found:
    """Rows of a line, a segment and a number, in arrays that grow."""
    cdef Py_ssize_t count
    cdef Py_ssize_t[:, ::1] pairs
    cdef double[::1] values

    def __cinit__(self):
        self.pairs, self.values = np.empty((256, 2), np.intp), np.empty(256)

    cdef inline int add(self, Py_ssize_t line, Py_ssize_t segment, double value) except -1:
        if self.count == self.values.shape[0]:
            self.pairs = np.concatenate((self.pairs, self.pairs))
            self.values = np.concatenate((self.values, self.values))
        self.pairs[self.count, 0], self.pairs[self.count, 1] = line, segment
        self.values[self.count] = value
        self.count += 1
        return 0

    cdef inline int add_once(self, Py_ssize_t line, Py_ssize_t segment) except -1:
        """Keeps a line's segments in order, whatever cells they were found in."""
        cdef Py_ssize_t later, at = self.count
        while at and self.pairs[at - 1, 0] == line and self.pairs[at - 1, 1] >= segment:
            at -= 1
        if at == self.count or self.pairs[at, 1] != segment:
            self.add(line, segment, 0.0)
            for later in range(self.count - 1, at, -1):
                self.pairs[later, 1] = self.pairs[later - 1, 1]
            self.pairs[at, 1] = segment
        return 0

    cdef tuple columns(self):
        pairs = np.asarray(self.pairs)[:self.count]
        return pairs[:, 0], pairs[:, 1], np.asarray(self.values)[:self.count]


@cython.final
cdef class SegmentGrid:
    def __cinit__(self, ends_xy):
        cdef Py_ssize_t segment, count
        cdef int slot, cell
        self.ends = self.ends_xy = checked(ends_xy)
        count = self.ends.shape[0]
        xs, ys = self.ends_xy.reshape(-1, 2).T if count else np.zeros((2, 1))
        self.west, self.south = xs.min(), ys.min()
        width_m, height_m = xs.max() - self.west, ys.max() - self.south
        self.cell_m = max(sqrt(width_m * height_m / (count + 1)), SMALLEST_CELL_M)
        self.cell_m = max(self.cell_m, (width_m + height_m) / (count + 1))
        self.columns, self.rows = int(width_m / self.cell_m) + 1, int(height_m / self.cell_m) + 1
        self.cells_per_m, self.runs = 1 / self.cell_m, np.empty((self.columns, 2), np.int32)
        self.found, self.is_found = np.empty(count, np.int32), np.zeros(count, np.uint8)
        self.start = np.zeros(self.columns * self.rows + 1, np.intp)
        for segment in range(count):
            for slot in range(self.cover(line_at(self.ends, segment), 0.0)):
                for cell in range(self.runs[slot, 0], self.runs[slot, 1]):
                    self.start[cell] += 1
        self.start = np.cumsum(self.start)
        self.member = np.empty(self.start[self.columns * self.rows], np.int32)
        for segment in range(count):
            for slot in range(self.cover(line_at(self.ends, segment), 0.0)):
                for cell in range(self.runs[slot, 0], self.runs[slot, 1]):
                    self.start[cell] -= 1
                    self.member[self.start[cell]] = segment

    def crossings(self, lines_xy):
        cdef Ends lines = checked(lines_xy)
        cdef Found met = Found()
        cdef Py_ssize_t row
        cdef int slot
        for row in range(lines.shape[0]):
            line = line_at(lines, row)
            for slot in range(self.gather(line, 0.0)):
                share = crossing_share(line, line_at(self.ends, self.found[slot]))
                if share >= 0:
                    met.add(row, self.found[slot], share)
        return met.columns()

    def hits(self, lines_xy):
        cdef Ends lines = checked(lines_xy)
        cdef Found met = Found()
        cdef Py_ssize_t row, at, count
        cdef int slot
        cdef double[4] own
        cdef int32_t[::1] spanning = np.empty(self.member.shape[0], np.int32)
        cdef const double* other
        cdef double area, x, y
        cdef Line mine, theirs
        for row in range(lines.shape[0]):
            mine = line_at(lines, row)
            own[0], own[1], own[2], own[3] = mine.x, mine.y, lines[row, 1, 0], lines[row, 1, 1]
            # First those that span the endless line, with no branch to be guessed wrong.
            count = 0
            for slot in range(self.cover(mine, 0.0)):
                for at in range(self.start[self.runs[slot, 0]], self.start[self.runs[slot, 1]]):
                    spanning[count] = self.member[at]
                    count += straddles(&self.ends[self.member[at], 0, 0], own)
            for at in range(count):
                other = &self.ends[spanning[at], 0, 0]
                if straddles(own, other):
                    # Rounding may find that two lines cross which lie along each other.
                    if mine.east * (other[3] - other[1]) != mine.north * (other[2] - other[0]):
                        met.add_once(row, spanning[at])
        cdef double[:, ::1] measures = np.empty((3, met.count))
        for row in range(met.count):
            mine, theirs = line_at(lines, met.pairs[row, 0]), line_at(self.ends, met.pairs[row, 1])
            area = mine.east * theirs.north - mine.north * theirs.east
            x, y = theirs.x - mine.x, theirs.y - mine.y
            measures[0, row] = min(max((x * theirs.north - y * theirs.east) / area, 0.0), 1.0)
            measures[1, row] = min(max((x * mine.north - y * mine.east) / area, 0.0), 1.0)
            measures[2, row] = area / sqrt(squared_length(mine) * squared_length(theirs))
        return (*met.columns()[:2], *np.asarray(measures))

    def within(self, corners_xy):
        cdef const double[:, ::1] corners = checked(corners_xy).reshape(-1, 8)
        cdef Found met = Found()
        cdef Py_ssize_t row, at
        cdef int column, first, last
        cdef const double* xy
        cdef const double* point
        cdef double west, south, east, north
        for row in range(corners.shape[0]):
            xy = &corners[row, 0]
            west, south = min(xy[0], xy[2], xy[4], xy[6]), min(xy[1], xy[3], xy[5], xy[7])
            east, north = max(xy[0], xy[2], xy[4], xy[6]), max(xy[1], xy[3], xy[5], xy[7])
            first = self.index(south - self.south, self.rows)
            last = self.index(north - self.south, self.rows)
            for column in range(
                self.index(west - self.west, self.columns),
                self.index(east - self.west, self.columns) + 1,
            ):
                for at in range(
                    self.start[column * self.rows + first],
                    self.start[column * self.rows + last + 1],
                ):
                    point = &self.ends[self.member[at], 0, 0]
                    if (
                        (west <= point[0]) & (point[0] <= east)
                        & (south <= point[1]) & (point[1] <= north)
                    ) and lies_in(point, xy):
                        met.add_once(row, self.member[at])
        return met.columns()[:2]

    def near(self, lines_xy, reach_m):
        cdef Ends lines = checked(lines_xy)
        cdef const double[::1] reaches_m = np.full(lines.shape[0], reach_m, np.float64)
        cdef Found met = Found()
        cdef Py_ssize_t row
        cdef int slot
        for row in range(lines.shape[0]):
            line = line_at(lines, row)
            for slot in range(self.gather(line, reaches_m[row])):
                away_m = gap_m(line, line_at(self.ends, self.found[slot]))
                if away_m <= reaches_m[row]:
                    met.add(row, self.found[slot], away_m)
        return met.columns()

    cdef inline int index(self, double from_edge_m, int count) noexcept nogil:
        cdef double cell = from_edge_m * self.cells_per_m
        cell = cell if cell > 0 else 0
        return <int>(cell if cell < count - 1 else count - 1)

    cdef inline int cover(self, Line line, double margin_m) noexcept nogil:
        """Puts the cells that may lie within the margin of a line into `runs`, and counts those.

        A run is a column's first such cell, and the one after its last.
        """
        cdef int column, west, east
        cdef double x = line.x - self.west, y = line.y - self.south, low, high, first, last
        cdef double per_m = 0
        margin_m += 1e-6
        west = self.index(min(x, x + line.east) - margin_m, self.columns)
        east = self.index(max(x, x + line.east) + margin_m, self.columns)
        if west < east and fabs(line.east) > SLACK:
            per_m = 1 / line.east
        for column in range(west, east + 1):
            first, last = 0.0, 1.0
            if per_m:
                first = min(max((column * self.cell_m - margin_m - x) * per_m, 0.0), 1.0)
                last = min(max(((column + 1) * self.cell_m + margin_m - x) * per_m, 0.0), 1.0)
            low, high = y + first * line.north, y + last * line.north
            low, high = min(low, high) - margin_m, max(low, high) + margin_m
            self.runs[column - west, 0] = column * self.rows + self.index(low, self.rows)
            self.runs[column - west, 1] = column * self.rows + self.index(high, self.rows) + 1
        return east + 1 - west

    cdef int gather(self, Line line, double margin_m) noexcept nogil:
        cdef int slot, count = 0
        cdef Py_ssize_t at
        for slot in range(self.cover(line, margin_m)):
            for at in range(self.start[self.runs[slot, 0]], self.start[self.runs[slot, 1]]):
                if not self.is_found[self.member[at]]:
                    self.is_found[self.member[at]] = True
                    self.found[count] = self.member[at]
                    count += 1
        for slot in range(count):
            self.is_found[self.found[slot]] = False
        return count

    cdef bint is_crossed(self, Line line) noexcept nogil:
        cdef int slot
        cdef Py_ssize_t at
        for slot in range(self.cover(line, 0.0)):
            for at in range(self.start[self.runs[slot, 0]], self.start[self.runs[slot, 1]]):
                if crossing_share(line, line_at(self.ends, self.member[at])) >= 0:
                    return True
        return False


cdef inline bint grazes(Line line, Ends sides, Py_ssize_t point, double blur_m) noexcept nogil:
    """Whether both sides of a corner lie on one hand: a shortest way never heads into it."""
    cdef double one = sides[point, 0, 0] * line.north - sides[point, 0, 1] * line.east
    cdef double other = sides[point, 1, 0] * line.north - sides[point, 1, 1] * line.east
    return one * other >= 0 or min(fabs(one), fabs(other)) <= blur_m


def clear_pairs(
    SegmentGrid walls not None, points_xy, corner_sides, double blur_m, double longest_m
):
    cdef const double[:, ::1] points = np.ascontiguousarray(points_xy).reshape(-1, 2)
    cdef Ends sides = checked(corner_sides)
    cdef Found pairs = Found()
    cdef Py_ssize_t one, other
    cdef Line line
    if sides.shape[0] != points.shape[0]:
        raise ValueError("each point needs two sides")
    for one in range(points.shape[0]):
        line.x, line.y = points[one, 0], points[one, 1]
        for other in range(one + 1, points.shape[0]):
            line.east, line.north = points[other, 0] - line.x, points[other, 1] - line.y
            if (
                grazes(line, sides, one, blur_m)
                and grazes(line, sides, other, blur_m)
                and squared_length(line) <= longest_m * longest_m
                and not walls.is_crossed(line)
            ):
                pairs.add(one, other, 0.0)
    return np.asarray(pairs.pairs)[:pairs.count]


def shortest_trees(pairs, lengths, int points, int sources):
    if not (0 <= sources <= points and len(pairs) == len(lengths)):
        raise ValueError("each pair needs a length, and each source a point")
    if pairs.size and not (pairs.min() >= 0 and pairs.max() < points and lengths.min() > 0):
        raise ValueError("a pair names no point, or has no length")
    order = np.argsort(pairs.ravel(), kind="stable")
    cdef const Py_ssize_t[::1] start = np.searchsorted(pairs.ravel()[order], np.arange(points + 1))
    cdef const Py_ssize_t[::1] ahead = pairs.ravel()[order ^ 1]
    cdef const double[::1] step = lengths[order >> 1]
    totals, befores = np.full((sources, points), np.inf), np.zeros((sources, points), np.int32)
    cdef double[:, ::1] total = totals
    cdef int32_t[:, ::1] before = befores
    cdef Py_ssize_t[::1] waiting = np.empty(points + 1, np.intp)
    cdef unsigned char[::1] is_waiting = np.zeros(points, np.uint8)
    cdef Py_ssize_t source, point, other, slot, first, last
    cdef double so_far, rival
    for source in range(sources):
        total[source, source], waiting[0], first, last = 0.0, source, 0, 1
        # A way has few bends, so a plain queue seldom comes back to a point, and beats a heap.
        while first != last:
            point, first = waiting[first], (first + 1) % waiting.shape[0]
            so_far, is_waiting[point] = total[source, point], False
            for slot in range(start[point], start[point + 1]):
                other = ahead[slot]
                if so_far + step[slot] < total[source, other]:
                    total[source, other], before[source, other] = so_far + step[slot], point
                    if other >= sources and not is_waiting[other]:
                        waiting[last], is_waiting[other] = other, True
                        last = (last + 1) % waiting.shape[0]
                elif so_far + step[slot] == total[source, other]:
                    rival = total[source, before[source, other]]
                    if so_far < rival or (so_far == rival and point < before[source, other]):
                        before[source, other] = point
    return totals, befores
