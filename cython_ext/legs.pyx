"""The cheapest legs that have been followed."""

cimport cython

from .chance cimport Chance, draw_below
from .problem cimport AT_START, is_closed, origin_at
from .search cimport by_cost, prepare

import numpy as np

cdef enum:
    ANY_REQUEST = 1
    # About half a megabyte at most, before all is forgotten.
    SLOTS = 1024
    MOST_LEGS = SLOTS // 4 * 3
    MOST_STEPS = 20000

cdef object KEPT = np.dtype([
    ("origin", "i4,i4,f8"), ("goal", "i4,i4,f8"), ("time_share", "f8"), ("request", "u8"),
    ("first", "i4"), ("end", "i4"), ("work", "i8"),
])


@cython.final
cdef class Legs:
    def __init__(self, Search search):
        self.search, self.slots, self.steps = search, np.zeros(SLOTS, KEPT), Walk()
        self.request = ANY_REQUEST

    cdef void take_up(self) noexcept nogil:
        self.request += 1

    cdef int add(self, int origin, int state, double time_share, Walk walk) except -1 nogil:
        cdef int i, first = walk.count
        cdef bint has_closures = self.search.problem.has_closures, is_found
        if AT_START not in (
            self.search.problem.states[origin].dart, self.search.problem.states[state].dart
        ):
            self.search.problem.has_closures = False
            is_found = recall(self, origin, state, time_share, ANY_REQUEST, walk)
            self.search.problem.has_closures = has_closures
            for i in range(first, walk.count if has_closures else 0):
                if is_closed(self.search.problem, walk.steps[i].dart >> 1):
                    break
            else:
                return is_found
            walk.count = first
        return recall(self, origin, state, time_share, self.request, walk)


cdef int recall(
    Legs self, int origin, int state, double time_share, uint64_t request, Walk walk
) except -1 nogil:
    cdef Kept leg
    cdef int slot
    cdef int64_t first_work = self.search.work
    leg.origin, leg.goal = self.search.problem.states[origin], self.search.problem.states[state]
    leg.time_share, leg.request = time_share, request
    if request == ANY_REQUEST:
        leg.origin.stop = leg.goal.stop = 0
    if self.count == MOST_LEGS or self.steps.count > MOST_STEPS:
        self.count = self.steps.count = 0
        for slot in range(SLOTS):
            self.slots[slot].request = 0
    slot = slot_of(self, &leg)
    if not self.slots[slot].request:
        leg.first = self.steps.count
        prepare(self.search, by_cost(time_share))
        self.search.add_leg(origin_at(self.search.problem, origin), state, state + 1, self.steps)
        leg.end, leg.work = self.steps.count, self.search.work - first_work
        self.slots[slot] = leg
        self.count += 1
    leg = self.slots[slot]
    self.search.work = first_work + leg.work
    if leg.first == leg.end:
        return 0
    walk.extend(self.steps, leg.first, leg.end)
    walk.steps[walk.count - 1].reaches = state
    return 1


cdef inline bint is_same(State a, State b) noexcept nogil:
    return a.stop == b.stop and a.dart == b.dart and a.offset_m == b.offset_m


cdef int slot_of(Legs self, const Kept* leg) noexcept nogil:
    """Where the same leg is kept, or else a free slot."""
    cdef Chance key = Chance((<uint64_t>leg.origin.dart << 32) + leg.goal.dart + 997 * leg.request)
    cdef int slot = draw_below(&key, SLOTS)
    while self.slots[slot].request and not (
        self.slots[slot].request == leg.request and self.slots[slot].time_share == leg.time_share
        and is_same(self.slots[slot].origin, leg.origin)
        and is_same(self.slots[slot].goal, leg.goal)
    ):
        slot = (slot + 1) % SLOTS
    return slot
