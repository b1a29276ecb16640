"""Legs that depend on when they set off."""

cimport cython
from libc.math cimport INFINITY

from .model cimport Price
from .problem cimport origin_at
from .search cimport by_cost, prepare, set_off_at
from .walks cimport Step, add_price, is_still, step_s

import numpy as np

# The price of a second at each haste, as a share of the mean cost of a second.
cdef tuple TIME_PRICES = (0.0, 0.7, 3.0, 100.0)
# A way round a barrier is taken to depend on what shuts within this many times its duration.
cdef double REACH = 3.0
# While something is about to shut or open, it stands for this share of its duration.
cdef double BRIEF_SHARE = 0.2
cdef int FIRST_ROOM = 1024
cdef object LEG = np.dtype("f8,f8,i4,i4,i4,i4,i4", align=True)


@cython.final
cdef class TimedLegs:
    def __init__(self, Legs untimed, double second_cost):
        self.untimed, self.search, self.problem = untimed, untimed.search, untimed.search.problem
        self.timetable = self.problem.timetable
        self.time_price = np.array(TIME_PRICES) * second_cost
        cdef int size = self.problem.state_count
        self.newest = np.zeros((HASTES, size, size), np.intc)
        self.legs, self.bans = np.empty(FIRST_ROOM, LEG), np.empty(FIRST_ROOM, "f8,f8")
        self.leg_count, self.steps = 1, Walk()

    cdef int find(self, int haste, int origin, int state, double at_s) except -1 nogil:
        cdef int leg = self.newest[haste, origin, state], first = 0, best = 0, step
        if not leg:
            step = self.steps.count
            self.untimed.add(origin, state, self.time_price[haste], self.steps)
            leg = record(self, haste, origin, state, step)
        while leg:
            if is_usable(self, leg, at_s) and (not best or self.legs[leg].cost < INFINITY):
                best = leg
            first, leg = leg, self.legs[leg].other
        self.met_barrier |= best != first
        return best or go_round(self, haste, origin, state, at_s, self.legs[first].time_s)


cdef inline bint is_usable(TimedLegs self, int leg, double at_s) noexcept nogil:
    cdef int ban
    for ban in range(self.legs[leg].first_ban, self.legs[leg].end_ban):
        if self.bans[ban].from_s < at_s < self.bans[ban].until_s:
            return False
    return True


cdef int go_round(
    TimedLegs self, int haste, int origin, int state, double at_s, double direct_s
) except -1 nogil:
    """Search with the clock running, and keep the answer for as long as it is likely to hold."""
    prepare(self.search, by_cost(self.time_price[haste]))
    set_off_at(self.search, at_s)
    cdef int first = self.steps.count
    self.search.add_leg(origin_at(self.problem, origin), state, state + 1, self.steps)
    cdef int span, leg = record(self, haste, origin, state, first)
    cdef double edge_s, time_s = max(self.legs[leg].time_s, direct_s)
    cdef Period holds = Period(-INFINITY, INFINITY)
    if not is_usable(self, leg, at_s):  # with its loops cut out, it comes too soon to a gate
        self.legs[leg].cost, self.ban_count = INFINITY, self.legs[leg].first_ban
    for span in range(2 * self.timetable.spans.shape[0]):
        edge_s = self.timetable.spans[span >> 1].from_s
        if span & 1:
            edge_s = self.timetable.spans[span >> 1].until_s
        if edge_s <= at_s:
            holds.from_s = max(holds.from_s, edge_s)
        elif edge_s - REACH * time_s > at_s:
            holds.until_s = min(holds.until_s, edge_s - REACH * time_s)
        else:
            holds = Period(at_s, at_s + BRIEF_SHARE * time_s)
            break
    add_ban(self, Period(-INFINITY, holds.from_s))
    add_ban(self, Period(holds.until_s, INFINITY))
    self.legs[leg].end_ban = self.ban_count
    return leg


cdef int record(TimedLegs self, int haste, int origin, int state, int first) except -1 nogil:
    """Make a leg of the steps from `first` on, of which there are none if no way was found."""
    cdef int i, first_ban = self.ban_count
    cdef int came = self.problem.states[origin].dart
    cdef Price price = Price(0.0, 0.0)
    cdef Step step
    if first == self.steps.count:
        price.cost = INFINITY
    for i in range(first, self.steps.count):
        step = self.steps.steps[i]
        if not is_still(step):
            price = add_price(self.problem, price, came, step)
            if self.timetable.has_spans:
                ban_for_step(self, came, step, price.time_s, first_ban)
            came = step.dart
    if self.leg_count == self.legs.shape[0]:
        with gil:
            self.legs = np.resize(self.legs.base, 2 * self.leg_count)
    self.legs[self.leg_count] = Leg(
        price.cost, price.time_s, first, self.steps.count, first_ban, self.ban_count,
        self.newest[haste, origin, state],
    )
    self.newest[haste, origin, state] = self.leg_count
    self.leg_count += 1
    return self.leg_count - 1


cdef int ban_for_step(
    TimedLegs self, int came, Step step, double ends_s, int first_ban
) except -1 nogil:
    """Ban each time of setting off that would bring a step to a barrier while it is shut."""
    cdef int barrier, closure, span, known, arc = step.dart >> 1
    cdef Period there, ban
    cdef double enters_s = ends_s - step_s(self.problem.model, step)
    for barrier in range(self.timetable.barrier_start[arc], self.timetable.barrier_start[arc + 1]):
        there = self.timetable.passing(barrier, came, step.dart, step.from_m, step.to_m)
        if there.from_s == INFINITY:
            continue
        closure = self.timetable.barriers[barrier].closure
        for span in range(
            self.timetable.span_start[closure], self.timetable.span_start[closure + 1]
        ):
            ban.from_s = self.timetable.spans[span].from_s - enters_s - there.until_s
            ban.until_s = self.timetable.spans[span].until_s - enters_s - there.from_s
            for known in range(first_ban, self.ban_count):
                if ban.from_s < self.bans[known].until_s and self.bans[known].from_s < ban.until_s:
                    self.bans[known].from_s = min(self.bans[known].from_s, ban.from_s)
                    self.bans[known].until_s = max(self.bans[known].until_s, ban.until_s)
                    break
            else:
                add_ban(self, ban)
    return 0


cdef int add_ban(TimedLegs self, Period ban) except -1 nogil:
    if self.ban_count == self.bans.shape[0]:
        with gil:
            self.bans = np.resize(self.bans.base, 2 * self.ban_count)
    self.bans[self.ban_count] = ban
    self.ban_count += 1
    return 0
