"""The price of the best leg between each two states."""

cimport cython
from libc.math cimport INFINITY

from .estimates cimport Blend, estimate
from .model cimport NONE, head_m, stretch_price
from .problem cimport AT_START, Seed, Stop, coincide, is_optional, origin_at
from .search cimport Search, by_cost, prepare
from .site_view cimport distance_m
from .walks cimport price_steps

import numpy as np

NO_LEG = 1e13
# Where turning round costs less, one search serves both ways of facing at a stop in mid-arc.
cdef double NEGLIGIBLE_TURN = 0.05


cdef inline int row_count(Problem problem) noexcept nogil:
    """No leg leaves the end, whose states come last."""
    return problem.stops[problem.stop_count - 1].first_state


@cython.final
cdef class Table:
    def __init__(self, Problem problem):
        self.size = problem.state_count
        self.states = problem.states.base[:self.size].copy()
        self.has_row = np.zeros(self.size, np.uint8)
        self.cost, self.time_s, self.weight = np.zeros((3, self.size, self.size))

    cdef void copy(self, Table source) noexcept nogil:
        cdef int origin, state
        for origin in range(self.size):
            self.has_row[origin] = source.has_row[origin]
            for state in range(self.size):
                self.cost[origin, state] = source.cost[origin, state]
                self.time_s[origin, state] = source.time_s[origin, state]

    cdef object find_states(self, Problem problem):
        cdef int[::1] found = np.zeros(problem.state_count, np.intc)
        cdef int state, other
        cdef State wanted
        for state in range(1, problem.state_count):
            wanted, found[state] = problem.states[state], NONE
            if wanted.dart == AT_START:
                continue
            for other in range(self.size):
                if (
                    self.states[other].dart == wanted.dart
                    and self.states[other].offset_m == wanted.offset_m
                    and (self.has_row[other] or state >= row_count(problem))
                ):
                    found[state] = other
            if found[state] == NONE:
                return None
        return found.base

    cdef void hope_for_every_facing(self, Problem problem) noexcept nogil:
        cdef int origin, index, state
        cdef double least
        cdef const Stop* stop
        for origin in range(self.size):
            for index in range(1, problem.stop_count):
                stop, least = &problem.stops[index], NO_LEG
                for state in range(stop.first_state, stop.end_state):
                    least = min(least, self.weight[origin, state])
                for state in range(stop.first_state, stop.end_state):
                    if self.weight[origin, state] == NO_LEG and self.states[state].dart != AT_START:
                        self.weight[origin, state] = min(least + stop.facing_worth, NO_LEG)


@cython.final
cdef class RowFinder(Worker):
    def __init__(self, Search search, Table table):
        self.search, self.table, self.leg = search, table, Walk()

    cdef Worker twin(self, Search search):
        return RowFinder(search, self.table)

    cdef int do(self, int item) except -1 nogil:
        cdef int origin = item + 1
        if serves_next(self.search.problem, origin - 1) or self.table.has_row[origin]:
            return 0
        if not self.search.problem.is_overdue():
            fill_row(self.search, self.table, origin, self.leg)
            self.table.has_row[origin] = True
            self.table.has_row[origin + serves_next(self.search.problem, origin)] = True
        return 0

    cdef int fill_start_row(self, double time_share) except -1 nogil:
        cdef int stop
        cdef int64_t first_work = self.search.work
        self.table.time_share = time_share
        fill_row(self.search, self.table, 0, self.leg)
        self.row_work = self.search.work - first_work
        for stop in range(1, self.search.problem.stop_count):
            if self.search.best_goal(stop) == NONE and not is_optional(self.search.problem, stop):
                # Turning round at another stop may yet lead there.
                return self.search.problem.is_steered
        return 1

    cdef void guess_start_row(self) noexcept nogil:
        cdef int state
        self.table.time_share = 0.0
        set_leg(self.table, 0, 0, Price(INFINITY, 0.0))
        for state in range(1, self.table.size):
            set_leg(self.table, 0, state, floor_from_start(self.search, state))

    cdef int fill_stop_rows(self, Crew crew) except -1 nogil:
        cdef int origin, count = row_count(self.search.problem) - 1
        for origin in range(1, count + 1):
            self.table.has_row[origin] = repeat_start_row(self.table, origin)
        crew.share_out(self, count, count * self.row_work >= crew.threading.least_table_work)
        for origin in range(1, count + 1):
            if not self.table.has_row[origin]:
                return 0
        return 1

    cdef void recall_stop_rows(self, Table memo, const int[::1] found) noexcept nogil:
        cdef int origin, state
        for origin in range(1, row_count(self.search.problem)):
            self.table.has_row[origin] = True
            if repeat_start_row(self.table, origin):
                continue
            for state in range(self.table.size):
                if self.table.states[state].dart == AT_START:
                    set_leg(self.table, origin, state, Price(INFINITY, 0.0))
                else:
                    set_leg(self.table, origin, state, leg_price(memo, found[origin], found[state]))


cdef Price floor_from_start(Search search, int state) noexcept nogil:
    cdef State goal = search.problem.states[state]
    cdef const Stop* stop = &search.problem.stops[goal.stop]
    cdef double rest, least = INFINITY
    cdef Seed seed
    cdef int i
    if coincide(stop, &search.problem.stops[0]):
        return Price(0.0 if goal.dart == AT_START else INFINITY, 0.0)
    # As for a search that pays for repeats, landmarks that came late are not used.
    search.aim.take(search.problem, Blend(1.0, 0.0, 0.0, True), state, state + 1)
    search.aim.add_goal(goal)
    for i in range(search.problem.seed_count):
        seed, rest = search.problem.seeds[i], 0.0
        if seed.dart != goal.dart:
            rest = max(estimate(search.aim, seed.dart), 0.0) + stretch_price(
                search.model, seed.dart, seed.offset_m, head_m(search.model, seed.dart)
            ).cost
        least = min(least, seed.cost + rest)
    cdef double apart_m = distance_m(stop.xy, search.problem.stops[0].xy)
    return Price(least, search.model.least_pace_s_m * apart_m)


cdef bint repeat_start_row(Table table, int origin) noexcept nogil:
    """Fill the row of a state, if it is one in which the walker has not set off."""
    cdef int state
    if table.states[origin].dart != AT_START:
        return False
    for state in range(table.size):
        set_leg(table, origin, state, leg_price(table, 0, state))
    return True


cdef bint serves_next(Problem problem, int state) noexcept nogil:
    """Whether the next state is this one turned round, at next to no cost."""
    cdef State here = problem.states[state], turned = problem.states[state + 1]
    return (
        problem.model.turn_round_cost < NEGLIGIBLE_TURN
        and turned.stop == here.stop and problem.stops[here.stop].node == NONE
        and turned.dart == here.dart ^ 1 and origin_at(problem, state).seed_count == 2
    )


cdef int fill_row(Search search, Table table, int origin, Walk leg) except -1 nogil:
    cdef int state, row, rows_end = origin + 1 + serves_next(search.problem, origin)
    cdef double weight
    cdef bint has_leg
    cdef Price price
    prepare(search, by_cost(table.time_share))
    search.explore(origin_at(search.problem, origin), 1, table.size, True)
    for state in range(table.size):
        weight, leg.count = search.goals[state].weight if state else INFINITY, 0
        has_leg = (
            weight < INFINITY and weight <= search.horizon(table.states[state].stop)
            and search.trace(state, leg)
        )
        for row in range(origin, rows_end):
            price = Price(INFINITY, 0.0)
            if has_leg:
                price = price_steps(search.problem, leg, 0, leg.count, table.states[row].dart)
            set_leg(table, row, state, price)
    return 0
