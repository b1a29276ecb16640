# Finds legs, by a best-first search over darts, so that every turn is paid for exactly.

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t

from .backward cimport Backward
from .estimates cimport Aim, Blend
from .frontier cimport Frontier
from .model cimport NONE, Model, Price, stretch_price
from .problem cimport Origin, Problem
from .walks cimport Covers, Walk, covered_m


cdef enum Stage:
    # A long search takes turns with one from its goals until they meet, and is then led by it.
    ALONE, PAIRED, LED


cdef struct Goal:
    # The best way yet to a state that is sought.
    double weight
    int parent
    int next_goal  # on the same dart, or 0


@cython.final
cdef class Search:
    # One thread's memory of the map, which lasts from request to request.
    cdef Problem problem
    cdef Model model
    cdef Frontier frontier  # by dart: the weight from the origin to its head
    cdef Aim aim
    cdef Backward backward
    cdef Covers covers  # what a blend with `repeats` pays for again
    cdef int[::1] step_at_node
    cdef int64_t work  # darts expanded: a measure of effort that no clock affects
    cdef int64_t last_work  # at which a search gives up
    # Set by `prepare`, and open to change before a search.
    cdef Blend blend
    cdef int banned_arc
    cdef double limit  # the weight at which to give up; a search lowers it as it finds its goals
    cdef bint is_timed  # whether it keeps off what will be shut, as `set_off_at` asks
    cdef double sets_off_s
    cdef double[::1] reached_s  # by dart, in a timed search: when the walker is at its head
    # Set by `explore`.
    cdef Origin origin
    cdef Goal[::1] goals  # by state
    cdef bint wants_all
    cdef Stage stage
    cdef int64_t patience, pairs_at  # the work after and at which one from the goals begins
    cdef int[::1] turn  # the darts that one of the two has just settled
    cdef double least_left  # no way to a goal that is still to be found weighs less

    # Makes room for the problem as it is now posed.
    cdef int take_up(self) except -1
    # Finds the cheapest of a run of states, or with `wants_all` each useful state of each stop.
    cdef void explore(self, Origin origin, int first, int end, bint wants_all) noexcept nogil
    # The cheapest state in which `explore` reached a stop, or NONE.
    cdef int best_goal(self, int stop) noexcept nogil
    # The weight above which another way of facing at a stop is of no use.
    cdef double horizon(self, int stop) noexcept nogil
    # Adds the leg that `explore` found to a state; 0, adding nothing, if it passes its stop early.
    cdef int trace(self, int state, Walk walk) except -1 nogil
    # Adds the best leg to any of a run of states; 0 if there is none.
    cdef int add_leg(self, Origin origin, int first, int end, Walk walk) except -1 nogil
    # Drops each loop after step `first` wherever the turn that it avoids is allowed.
    cdef void cut_loops(self, Walk walk, int first) noexcept nogil


cdef inline Blend by_cost(double time_share) noexcept nogil:
    return Blend(1.0, time_share, 0.0, False)


cdef inline void prepare(Search search, Blend blend) noexcept nogil:
    search.blend, search.limit, search.banned_arc = blend, INFINITY, NONE
    search.is_timed = False


cdef inline void set_off_at(Search search, double time_s) noexcept nogil:
    search.is_timed, search.sets_off_s = search.problem.timetable.has_spans, time_s


cdef inline double weigh(Search search, int dart, double from_m, double to_m) noexcept nogil:
    cdef Price price = stretch_price(search.model, dart, from_m, to_m)
    if price.cost == INFINITY:
        return INFINITY
    if search.blend.repeats:
        price.cost += search.model.arc_repeat_rate[dart >> 1] * covered_m(
            search.covers, dart >> 1, from_m, to_m
        )
    return (
        search.blend.cost * price.cost
        + search.blend.time * price.time_s
        + search.blend.length * fabs(to_m - from_m)
    )
