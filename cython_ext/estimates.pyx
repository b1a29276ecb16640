"""Lower bounds that steer a search towards its goals."""

cimport cython
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY, ceil

from .frontier cimport SEEDED, Frontier, aligned_zeros, clear, dequeue, is_labelled, reach
from .model cimport move_between, stretch_price, tail_m
from .problem cimport AT_START, seed_of
from .site_view cimport point_at

import numpy as np

ESTIMATE_SHARE = 0.9999
ESTIMATE_MARGIN = 0.05

cdef enum:
    FARTHEST = 32767

# The table reaches this many times as far as nine darts in ten lie from the first landmark.
cdef double REACH = 2.0


@cython.final
cdef class Landmarks:
    cdef int measure(self, Model model, darts, bint is_late) except -1:
        cdef int column, count = 2 * model.site.arc_count
        if len(darts) != 2 * LANDMARKS or not 0 <= min(darts) <= max(darts) < count:
            raise ValueError("the landmarks are not on the site")
        cdef Frontier frontier = Frontier(count)
        cdef int16_t[:, ::1] table = aligned_zeros((count, 2 * LANDMARKS), np.int16)
        cdef int landmark = darts[0]
        with nogil:
            count = spread(frontier, model, model.exits, landmark, INT_MAX)
            spread(frontier, model, model.exits, landmark, count - 1 - count // 10)
        cdef double unit = REACH * max(frontier.heap[0].key, 1.0) / FARTHEST
        for column in range(2 * LANDMARKS):
            landmark, links = darts[column], model.entries if column >= LANDMARKS else model.exits
            with nogil:
                spread(frontier, model, links, landmark, INT_MAX)
                fill_column(table, column, frontier, unit)
        if not self.unit:
            self.table, self.unit, self.is_late = table, unit, is_late
        return 0


cdef int spread(Frontier frontier, Model model, Links links, int landmark, int most) noexcept nogil:
    """Label the nearest darts with their cost from a landmark, or by entries to it; count them.

    Here one may turn round at any node. Else a goal that faces away from a landmark would be a
    walk round the block farther from it, and every estimate weaker by as much.
    """
    cdef int dart, row, turned, count = 0
    cdef bint towards = links is model.entries
    cdef double here
    clear(frontier)
    reach(frontier, landmark, SEEDED, 0.0)
    while frontier.heap_size and count < most:
        count += 1
        dart = dequeue(frontier)
        here, turned = frontier.labels[dart].weight, dart if towards else dart ^ 1
        for row in range(links.start[dart], links.start[dart + 1]):
            reach(frontier, links.rows[row].dart, dart, here + links.rows[row].cost)
        if model.dart_usable[turned]:
            reach(frontier, dart ^ 1, dart, here + model.turn_round_cost + model.dart_cost[turned])
    return count


cdef void fill_column(
    int16_t[:, ::1] table, int column, Frontier frontier, double unit
) noexcept nogil:
    cdef int dart, units
    for dart in range(table.shape[0]):
        units = FARTHEST
        if is_labelled(frontier, dart):
            units = <int>min(frontier.labels[dart].weight / unit, <double>FARTHEST)
        table[dart, column] = units if column >= LANDMARKS else FARTHEST - units


@cython.final
cdef class Aim:
    def __init__(self, Model model, Landmarks landmarks):
        self.model, self.landmarks = model, landmarks
        self.goals, self.origin = np.empty((2, 2 * LANDMARKS), np.int16)

    cdef void take(self, Problem problem, Blend blend, int first, int end) noexcept nogil:
        cdef int column, stop
        self.centre, self.radius_m = problem.stops[problem.states[first].stop].xy, 0.0
        for stop in range(problem.states[first].stop + 1, problem.states[end - 1].stop + 1):
            self.radius_m = max(self.radius_m, distance_m(self.centre, problem.stops[stop].xy))
        self.rate, self.unit = blend.time * self.model.least_pace_s_m + blend.length, 0.0
        if not (self.is_measured and blend.cost) or (blend.repeats and self.landmarks.is_late):
            self.rate += blend.cost * self.model.least_rate
            return
        self.unit = self.landmarks.unit
        for column in range(2 * LANDMARKS):
            self.goals[column] = 0

    cdef void add_goal(self, State state) noexcept nogil:
        if self.unit and state.dart != AT_START:
            allow_for(self, self.model, state)

    cdef void take_origin(self, Problem problem, Origin origin) noexcept nogil:
        cdef int column, seed, dart
        self.origin_xy = problem.stops[0].xy
        if origin.dart != AT_START:
            self.origin_xy = point_at(self.model.site, origin.dart >> 1, origin.offset_m)
        for column in range(2 * LANDMARKS):
            self.origin[column] = FARTHEST
        for seed in range(origin.seed_count if self.unit else 0):
            dart = seed_of(problem, origin, seed).dart
            for column in range(2 * LANDMARKS):
                self.origin[column] = min(self.origin[column], self.landmarks.table[dart, column])


cdef void allow_for(Aim aim, Model model, State state) noexcept nogil:
    """Raise the goals' row until it holds for one more state, which may lie in mid-arc."""
    cdef int slot, came, dart = state.dart, node = model.site.dart_head[dart ^ 1]
    cdef double last = stretch_price(model, dart, tail_m(model, dart), state.offset_m).cost, cost
    if last == INFINITY:
        return
    raise_to(aim, dart, LANDMARKS, model.dart_cost[dart] - last)
    for slot in range(model.site.out_start[node], model.site.out_start[node + 1]):
        came = model.site.out_dart[slot] ^ 1
        cost = model.move_cost[move_between(model, came, dart)]
        if cost < INFINITY:
            raise_to(aim, came, 0, -cost - last)


cdef inline void raise_to(Aim aim, int dart, int first, double cost) noexcept nogil:
    """To half of a dart's row, plus a cost, plus the unit that rounding down may have lost."""
    cdef int column, units = 1 + <int>ceil(min(max(cost / aim.unit, -FARTHEST), FARTHEST))
    for column in range(first, first + LANDMARKS):
        aim.goals[column] = max(
            aim.goals[column], min(aim.landmarks.table[dart, column] + units, <int>FARTHEST)
        )
