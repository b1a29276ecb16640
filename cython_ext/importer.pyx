"""The importer's innermost loops: junctions, short ways, and OPL text."""

from heapq import heappop, heappush

import numpy as np

cimport cython
from libc.math cimport M_PI, atan2, fabs
from libc.stdlib cimport strtoll
from libc.string cimport memchr

cdef enum:
    # Twice the limit on branches: paths, and rails.
    MOST_BRANCHES = 128
    NO_BRANCH = -1

# A road that bends less than this at a junction runs on through it.
cdef double RUNS_ON_RAD = 40 * M_PI / 180
# And so much more may it bend, if its name runs on too.
cdef double SAME_NAME_RAD = 35 * M_PI / 180


def junction_layout(xy, int vertex, dict paths, dict roads, dict rails):
    cdef double[MOST_BRANCHES] bearings
    cdef int[MOST_BRANCHES] partners
    cdef list around = [], names = [], layout = []
    cdef double x, y, to_x, to_y, bearing
    cdef int branch
    x, y = <tuple>xy[vertex]
    for neighbour in paths | rails | roads:
        branch = len(around)
        if branch == MOST_BRANCHES:
            raise ValueError("too many lines meet at one node")
        to_x, to_y = <tuple>xy[neighbour]
        bearing = atan2(to_x - x, to_y - y)
        while branch and bearings[branch - 1] > bearing:
            bearings[branch] = bearings[branch - 1]
            branch -= 1
        bearings[branch] = bearing
        around.insert(branch, neighbour)
    for neighbour in around:
        road = roads.get(neighbour)
        names.append(None if road is None else road.crossing.label)
    pair_roads(names, bearings, partners, len(roads) == 2)
    for branch, neighbour in enumerate(around):
        road, track = roads.get(neighbour), rails.get(neighbour)
        layout.append((
            neighbour in paths,
            0 if road is None else road.rank,
            None if track is None else track.crossing.kind,
            partners[branch],
            road is not None
            and (road.is_drive or (road.one_way and splits(branch, names, partners))),
        ))
    return around, tuple(layout)


cdef int pair_roads(list names, const double* bearings, int* partners, bint is_bend) except -1:
    """For each road's branch, the one that it runs on as; the straightest pair goes first."""
    cdef int a, b, best_a, best_b = 0, count = len(names)
    cdef double bend, least
    for a in range(count):
        partners[a] = NO_BRANCH
    while True:
        best_a, least = NO_BRANCH, 2 * M_PI if is_bend else RUNS_ON_RAD
        for a in range(count):
            for b in range(a + 1, count):
                if names[a] is None or names[b] is None or max(partners[a], partners[b]) >= 0:
                    continue
                bend = fabs(fabs(bearings[a] - bearings[b]) - M_PI)
                if bend < least + SAME_NAME_RAD and names[a] and names[a] == names[b]:
                    bend -= SAME_NAME_RAD
                if bend < least:
                    best_a, best_b, least = a, b, bend
        if best_a == NO_BRANCH:
            return 0
        partners[best_a], partners[best_b] = best_b, best_a


cdef bint splits(int branch, list names, const int* partners) except -1:
    """Whether a one-way branch is the other carriageway of the street that runs through."""
    cdef int other
    if partners[branch] == NO_BRANCH and names[branch]:
        for other in range(len(names)):
            if partners[other] != NO_BRANCH and names[other] == names[branch]:
                return True
    return False


@cython.boundscheck(True)
def ways_m(
    const Py_ssize_t[:] first_line, const Py_ssize_t[:] head, const double[:] length_m,
    const Py_ssize_t[:, :] starts, const double[:, :] to_start_m,
    const Py_ssize_t[:, :] goals, const double[:, :] from_goal_m, double most_m,
):
    cdef double[::1] walked_m = np.full(first_line.shape[0], most_m)
    cdef double[::1] found_m = np.full(starts.shape[0], most_m)
    cdef Py_ssize_t row, end, vertex, line
    cdef list reached
    for row in range(starts.shape[0]):
        reached = []
        for end in range(starts.shape[1]):
            reached.append(starts[row, end])
            walked_m[starts[row, end]] = min(walked_m[starts[row, end]], to_start_m[row, end])
        # So few are within reach that a heap would not repay itself.
        for vertex in reached:
            for line in range(first_line[vertex], first_line[vertex + 1]):
                if walked_m[vertex] + length_m[line] < walked_m[head[line]]:
                    walked_m[head[line]] = walked_m[vertex] + length_m[line]
                    reached.append(head[line])
        for end in range(goals.shape[1]):
            if walked_m[goals[row, end]] < most_m:
                found_m[row] = min(found_m[row], walked_m[goals[row, end]] + from_goal_m[row, end])
        for vertex in reached:
            walked_m[vertex] = most_m
    return np.asarray(found_m)


def distances_m(graph, start, double within_m):
    cdef dict onward, lengths_m = {start: 0.0}
    cdef list waiting = [(0.0, start)]
    cdef double length_m, step_m
    while waiting:
        length_m, point = <tuple>heappop(waiting)
        if length_m == <double>lengths_m[point]:
            onward = graph[point]
            for ahead, step_m in onward.items():
                known_m = lengths_m.get(ahead)
                if length_m + step_m < (within_m if known_m is None else <double>known_m):
                    lengths_m[ahead] = length_m + step_m
                    heappush(waiting, (length_m + step_m, ahead))
    return lengths_m


def split_opl(bytes text):
    cdef list ids = [], lats = [], lons = [], details = [], node_ids
    cdef const char* line = text
    cdef const char* end = line + len(text)
    cdef const char* stop
    cdef const char* state
    cdef const char* tags
    cdef const char* rest
    cdef char* after
    while line < end:
        stop = find(line, end, b"\n")
        state = next_field(next_field(line, stop), stop)
        tags = next_field(state, stop)
        rest = next_field(tags, stop)
        if tags + 1 < rest < stop and state[1] == b"V":
            identity = strtoll(line + 1, NULL, 10)
            if line[0] == b"n" and rest[1] != b" ":
                ids.append(identity)
                lons.append(degrees(rest, stop))
                lats.append(degrees(next_field(rest, stop), stop))
            if line[0] != b"n" or tags[1] != b" ":
                members = rest[:stop - rest]
                if line[0] == b"w" and find(rest, stop, b"x") == stop:
                    members = node_ids = []
                    after = <char*>rest
                    while after + 2 < stop and after[1] == b"n":
                        node_ids.append(strtoll(after + 2, &after, 10))
                details.append((line[:1], identity, tags[1:rest - tags - 1], members))
        line = stop + 1
    return ids, lats, lons, details


cdef inline const char* find(const char* start, const char* stop, char letter) noexcept nogil:
    """`stop` where there is none."""
    cdef const char* found = <const char*>memchr(start, letter, stop - start)
    return found if found else stop


cdef inline const char* next_field(const char* start, const char* stop) noexcept nogil:
    return min(find(start, stop, b" ") + 1, stop)


cdef double degrees(const char* field, const char* stop) noexcept nogil:
    """The number after a field's letter. C's own parsers would heed the locale's decimal mark."""
    cdef double digits = 0, scale = 0, sign = 1
    field += 1
    while field < stop and field[0] != b" ":
        if field[0] == b"-":
            sign = -1
        elif field[0] == b".":
            scale = 1
        else:
            digits, scale = 10 * digits + (field[0] - <char>b"0"), 10 * scale
        field += 1
    return sign * digits / max(scale, 1.0)
