"""The first route where the table's best misses the timetable."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from .chance cimport draw_below, draw_share
from .legs cimport Legs
from .ordering cimport ruin
from .problem cimport is_optional
from .site_view cimport distance_m
from .table cimport NO_LEG, Table
from .timed_legs cimport TimedLegs
from .walks cimport evaluate

import numpy as np

cdef enum:
    ROUNDS_PER_STOP = 40
    ROUNDS_PER_STOP_IN_REPLAN = 1
    MOST_ROUNDS = 600
    # Darts searched, after which no round begins.
    MOST_WORK = 600000
    MOST_WORK_IN_REPLAN = 4000
    MOST_SLOTS_TRIED = 3

# At first a round may make the tour worse by up to this share of its mean leg.
cdef double FIRST_TOLERANCE = 0.6
# In guessing at a slot, a second that must be made up counts as this many of walking.
cdef double HURRY_PRICE = 4.0
# A slot's promise is blurred by up to this share of a mean leg, so that rounds differ.
cdef double WHIM = 0.3


@cython.final
cdef class TimedRoute:
    def __init__(self, Legs legs, Table table, Walk walk):
        cdef Search search = legs.search
        cdef Problem problem = search.problem
        self.problem, self.timetable, self.search = problem, problem.timetable, search
        self.second_cost = 2 * problem.model.least_rate / problem.model.least_pace_s_m
        self.pricer = TimedPricer(TimedLegs(legs, self.second_cost), table)
        self.rough = np.empty((problem.stop_count, problem.stop_count), "f8,f8,f8")
        self.current, self.trial, self.best = Order(problem), Order(problem), Order(problem)
        self.is_in = np.zeros(problem.stop_count, np.uint8)
        self.waiting = np.zeros(problem.stop_count, np.intc)
        self.promise = np.zeros(problem.stop_count)
        self.walk, self.trial_walk, self.walk_score = walk, Walk(), INFINITY
        weigh_roughly(self, table)

    cdef double find(self, Order untimed) except -1 nogil:
        cdef bint replanning = self.problem.replanning
        cdef int done, rounds = (self.problem.stop_count - 2) * (
            ROUNDS_PER_STOP_IN_REPLAN if replanning else ROUNDS_PER_STOP
        )
        self.trial.list_required(self.problem)
        try_order(self, 0.0, False)
        # A wearer has heard the old order, so it stands if it can keep every stop.
        if replanning and self.best.count == self.problem.stop_count:
            return self.best.score
        self.trial.copy(untimed)
        try_order(self, 0.0, False)
        cdef int64_t last_work = self.search.work + (
            MOST_WORK_IN_REPLAN if replanning else MOST_WORK
        )
        rounds = min(rounds, <int>MOST_ROUNDS)
        for done in range(rounds):
            if self.search.work > last_work or self.problem.is_overdue():
                break
            self.trial.copy(self.current)
            ruin(self.problem, self.trial, &self.problem.chance)
            try_order(self, FIRST_TOLERANCE * (rounds - done) / rounds, False)
        if self.best.count and not replanning:
            self.trial.copy(self.best)
            try_order(self, 0.0, True)
        return self.best.score - forgone(self, self.best, False)


cdef void weigh_roughly(TimedRoute self, Table table) noexcept:
    cdef int origin, state, left, reached
    cdef Rough* leg
    for left in range(self.problem.stop_count):
        for reached in range(self.problem.stop_count):
            self.rough[left, reached] = Rough(
                NO_LEG, 0.0,
                self.problem.model.least_pace_s_m
                * distance_m(self.problem.stops[left].xy, self.problem.stops[reached].xy),
            )
    for origin in range(table.size):
        for state in range(table.size):
            leg = &self.rough[table.states[origin].stop, table.states[state].stop]
            if table.cost[origin, state] < leg.cost:
                leg.cost, leg.time_s = table.cost[origin, state], table.time_s[origin, state]


cdef double forgone(TimedRoute self, Order order, bint with_optional) noexcept nogil:
    """The forfeits of the stops that an order lacks, and perhaps the rewards. It sets `is_in`."""
    cdef int slot, stop
    cdef double total = 0.0
    for stop in range(self.problem.stop_count):
        self.is_in[stop] = False
    for slot in range(order.count):
        self.is_in[order.stops[slot]] = True
    for stop in range(1, self.problem.stop_count - 1):
        if not self.is_in[stop] and (with_optional or not is_optional(self.problem, stop)):
            total += worth(self, stop)
    return total


cdef inline double worth(TimedRoute self, int stop) noexcept nogil:
    return min(self.problem.stops[stop].reward, self.timetable.forfeit[stop])


cdef int try_order(TimedRoute self, double tolerance, bint tries_every_slot) except -1 nogil:
    """Make `trial` fit, fill it up, and keep it for whatever it is the best at."""
    cdef double cost = recreate(self, self.trial, make_fit(self, self.trial), tries_every_slot)
    self.trial.score = cost + forgone(self, self.trial, True)
    tolerance *= draw_share(&self.problem.chance) * min(cost, NO_LEG) / self.trial.count
    if self.trial.score <= self.current.score + tolerance:
        self.current.copy(self.trial)
    if self.trial.score < self.walk_score and not self.trial.equals(self.best):
        # Only the whole walk shows its repeats.
        self.pricer.price(self.trial)
        self.pricer.follow(self.trial_walk)
        evaluate(self.problem, self.search.covers, self.trial_walk)
        cost = self.trial_walk.cost + forgone(self, self.trial, False)
        if cost < self.walk_score and not self.trial_walk.late_s:
            self.walk.copy(self.trial_walk)
            self.walk_score = cost
    if self.trial.score < self.best.score:
        self.best.copy(self.trial)
    return 0


cdef double make_fit(TimedRoute self, Order order) except -1 nogil:
    """Drop stops until the order can be walked in time, and return its cost."""
    cdef double cost = self.pricer.price(order)
    while cost == INFINITY and order.count > 2:
        order.remove(min(self.pricer.failed_slot, order.count - 2))
        cost = self.pricer.price(order)
    return cost


cdef double recreate(
    TimedRoute self, Order order, double cost, bint tries_every_slot
) except -1 nogil:
    """Insert each missing stop that fits and pays, those that were asked for first."""
    cdef int i, stop, count = 0, optional
    forgone(self, order, False)
    for stop in range(1, self.problem.stop_count - 1):
        if not self.is_in[stop] and self.timetable.begin_s(stop, 0.0) < INFINITY:
            i = draw_below(&self.problem.chance, count + 1)
            self.waiting[count], self.waiting[i] = self.waiting[i], stop
            count += 1
    for optional in range(2):
        for i in range(count):
            if is_optional(self.problem, self.waiting[i]) == optional:
                cost = insert(self, order, self.waiting[i], cost, tries_every_slot and not optional)
    return cost


cdef double insert(
    TimedRoute self, Order order, int stop, double cost, bint tries_every_slot
) except -1 nogil:
    """Price the most promising slots truly, take the best if it pays, and return the new cost."""
    cdef int slot, next_slot, best_slot = 0
    cdef double found, best = cost + worth(self, stop), before = guess(self, order, 0, 0)
    cdef double blur = WHIM * min(cost, NO_LEG) / order.count
    for slot in range(1, order.count):
        self.promise[slot] = guess(self, order, stop, slot)
        if cost < INFINITY and before < INFINITY:
            self.promise[slot] += cost - before + blur * (draw_share(&self.problem.chance) - 0.5)
    for _ in range(order.count if tries_every_slot else MOST_SLOTS_TRIED):
        next_slot = 1
        for slot in range(2, order.count):
            if self.promise[slot] < self.promise[next_slot]:
                next_slot = slot
        if self.promise[next_slot] >= (INFINITY if tries_every_slot else best):
            break
        self.promise[next_slot] = INFINITY
        order.insert(next_slot, stop)
        found = self.pricer.price(order)
        order.remove(next_slot)
        if found < best:
            best, best_slot = found, next_slot
    if not best_slot:
        return cost
    order.insert(best_slot, stop)
    return best


cdef double guess(TimedRoute self, Order order, int added, int added_slot) noexcept nogil:
    """The rough cost of an order with one more stop; infinite if not even a crow could keep it."""
    cdef int i, stop, left = 0
    cdef double cost = 0.0, time_s = 0.0, least_s = 0.0, begin_s, visit_s
    for i in range(1, order.count + (added != 0)):
        stop = added if i == added_slot else order.stops[i - (0 < added_slot < i)]
        least_s = self.timetable.begin_s(stop, least_s + self.rough[left, stop].least_s)
        if least_s == INFINITY or least_s > self.problem.max_s:
            return INFINITY
        cost += self.rough[left, stop].cost
        time_s += self.rough[left, stop].time_s
        begin_s = self.timetable.begin_s(stop, time_s)
        if begin_s == INFINITY:
            begin_s = time_s - self.timetable.lateness_s(stop, time_s)
            cost += HURRY_PRICE * self.second_cost * (time_s - begin_s)
        else:
            cost += self.problem.model.wait_rate * (begin_s - time_s)
        visit_s = self.problem.stops[stop].visit_s
        left, time_s, least_s = stop, begin_s + visit_s, least_s + visit_s
    return cost + HURRY_PRICE * self.second_cost * max(time_s - self.problem.max_s, 0.0)
