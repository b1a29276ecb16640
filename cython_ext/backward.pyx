"""A search from the goals."""

cimport cython
from libc.math cimport INFINITY, fabs

from .estimates cimport blended, take_next
from .frontier cimport add_label, improve, is_settled
from .model cimport Link, Price, head_m, move_between, stretch_price, tail_m
from .problem cimport State, is_closed
from .site_view cimport distance_m


@cython.final
cdef class Backward:
    def __init__(self, Problem problem, Aim aim, Frontier frontier, Frontier ahead, reached_s):
        self.problem, self.model, self.aim, self.frontier = problem, problem.model, aim, frontier
        self.ahead, self.reached_s = ahead, reached_s

    cdef void add_goal(self, int state) noexcept nogil:
        cdef State goal = self.problem.states[state]
        cdef int row, came, move, dart = goal.dart
        cdef double from_m = tail_m(self.model, dart)
        cdef Price last = stretch_price(self.model, dart, from_m, goal.offset_m)
        if last.cost == INFINITY or is_barred(self, dart):
            return
        for row in range(self.model.entries.start[dart], self.model.entries.start[dart + 1]):
            came = self.model.entries.rows[row].dart
            move = move_between(self.model, came, dart)
            if not is_shut(self, came, dart, goal.offset_m):
                offer(
                    self, came,
                    self.blend.cost * (self.model.move_cost[move] + last.cost)
                    + self.blend.time * (self.model.move_time_s[move] + last.time_s)
                    + self.blend.length * fabs(goal.offset_m - from_m),
                )

    cdef int step(self) noexcept nogil:
        cdef int row, goes = take_next(self.aim, self.frontier, self.model.entries)
        cdef double here = self.frontier.labels[goes].weight, weight
        cdef Link link
        if is_barred(self, goes):
            return goes
        for row in range(self.model.entries.start[goes], self.model.entries.start[goes + 1]):
            link = self.model.entries.rows[row]
            if self.sets_off_s < 0 or not is_shut(self, link.dart, goes, head_m(self.model, goes)):
                weight = blended(self.model, self.blend, link.dart, goes, link.cost)
                offer(self, link.dart, here + weight)
        return goes


cdef inline void offer(Backward self, int dart, double weight) noexcept nogil:
    # Nothing is traced, so any parent will do.
    if not is_labelled(self.frontier, dart):
        add_label(self.frontier, dart, 0, weight, -balance(self.aim, dart))
    elif weight < self.frontier.labels[dart].weight:
        improve(self.frontier, dart, 0, weight)


cdef inline bint is_barred(Backward self, int dart) noexcept nogil:
    return is_closed(self.problem, dart >> 1) or dart >> 1 == self.banned_arc


cdef inline bint is_shut(Backward self, int came, int goes, double to_m) noexcept nogil:
    """Whether the other search has found a dart shut, or not even a crow could be in time."""
    if self.sets_off_s < 0 or (
        self.problem.timetable.barrier_start[goes >> 1]
        == self.problem.timetable.barrier_start[(goes >> 1) + 1]
    ):
        return False
    cdef bint is_known = is_settled(self.ahead, came)
    cdef double at_s = self.sets_off_s + ESTIMATE_SHARE * self.model.least_pace_s_m * distance_m(
        self.aim.origin_xy, self.model.site.node_xy[self.model.site.dart_head[came]]
    )
    if is_known:
        at_s = self.reached_s[came] + self.model.move_time_s[move_between(self.model, came, goes)]
    return self.problem.timetable.is_shut(
        came, goes, tail_m(self.model, goes), to_m, at_s, not is_known
    )
