"""Orders of stops, priced by the table of legs."""

cimport cython
from libc.math cimport INFINITY

from .model cimport NONE
from .problem cimport Stop, is_optional
from .table cimport Table
from .walks cimport window_penalty

import numpy as np

cdef object PRICE = np.dtype("f8,f8")


@cython.final
cdef class Order:
    def __init__(self, Problem problem):
        self.stops = np.zeros(problem.stop_count, np.intc)
        self.states = np.zeros(problem.stop_count, np.intc)
        self.score = INFINITY

    cdef void copy(self, Order source) noexcept nogil:
        cdef int slot
        for slot in range(source.count):
            self.stops[slot], self.states[slot] = source.stops[slot], source.states[slot]
        self.count, self.score = source.count, source.score

    cdef bint equals(self, Order other) noexcept nogil:
        cdef int slot
        for slot in range(min(self.count, other.count)):
            if self.stops[slot] != other.stops[slot]:
                return False
        return self.count == other.count

    cdef void insert(self, int slot, int stop) noexcept nogil:
        cdef int later
        for later in range(self.count, slot, -1):
            self.stops[later] = self.stops[later - 1]
        self.stops[slot] = stop
        self.count += 1

    cdef void remove(self, int slot) noexcept nogil:
        cdef int later
        self.count -= 1
        for later in range(slot, self.count):
            self.stops[later] = self.stops[later + 1]

    cdef void reverse(self, int first, int last) noexcept nogil:
        while first < last:
            self.stops[first], self.stops[last] = self.stops[last], self.stops[first]
            first += 1
            last -= 1

    cdef void list_required(self, Problem problem) noexcept nogil:
        cdef int stop
        self.count = 0
        for stop in range(problem.stop_count):
            if not is_optional(problem, stop):
                self.insert(self.count, stop)


@cython.final
cdef class Pricer:
    def __init__(self, Problem problem, Table table):
        self.problem, self.weight, self.time_s = problem, table.weight, table.time_s
        self.before, self.after = np.zeros(table.size, PRICE), np.zeros(table.size, PRICE)
        self.came_from = np.zeros(table.size, np.intc)
        self.is_in = np.zeros(problem.stop_count, np.uint8)
        self.fixed = np.zeros(problem.stop_count, np.intc)

    cdef void sweep(self, Order order) noexcept nogil:
        sweep_forward(self, order, 1, False)
        sweep_backward(self, order, order.count - 2)

    cdef Price price_of_legs(self, Order order) noexcept nogil:
        return self.before[best_last_state(self, order)]

    cdef Price price_of_choice(self, Order order) noexcept nogil:
        cdef Price price = Price(0.0, 0.0)
        cdef int slot, stop
        for stop in range(self.problem.stop_count):
            self.is_in[stop] = False
        for slot in range(order.count):
            self.is_in[order.stops[slot]] = True
            price.time_s += self.problem.stops[order.stops[slot]].visit_s
        for stop in range(self.problem.stop_count if order.count < self.problem.stop_count else 0):
            if not self.is_in[stop] and is_optional(self.problem, stop):
                price.cost += self.problem.stops[stop].reward
        return price

    cdef Price choose_states(self, Order order, bint heeds_fixed) noexcept nogil:
        sweep_forward(self, order, 1, heeds_fixed)
        cdef int slot, state = best_last_state(self, order)
        cdef Price price = self.before[state]
        for slot in range(order.count - 1, -1, -1):
            order.states[slot], state = state, self.came_from[state]
        return price

    cdef double price_of_waits(self, Order order) noexcept nogil:
        cdef double begin_s, time_s = 0.0, waited_s = 0.0
        cdef int slot
        for slot in range(1, order.count):
            time_s += self.time_s[order.states[slot - 1], order.states[slot]]
            begin_s = self.problem.timetable.begin_s(order.stops[slot], time_s)
            if begin_s == INFINITY:
                return INFINITY
            waited_s += begin_s - time_s
            time_s = begin_s + self.problem.stops[order.stops[slot]].visit_s
        return self.problem.model.wait_rate * waited_s

    cdef void score(self, Order order, double max_s) noexcept nogil:
        if max_s == INFINITY:
            sweep_weights(self, order)
        else:
            sweep_forward(self, order, 1, False)
        self.score_swept(order, max_s)

    cdef void score_swept(self, Order order, double max_s) noexcept nogil:
        cdef Price legs = self.price_of_legs(order), choice = self.price_of_choice(order)
        order.score = (
            legs.cost + choice.cost + window_penalty(legs.time_s + choice.time_s, 0.0, max_s)
        )

    cdef bint insert_best(
        self, Order order, int stop, double most_weight, double most_s
    ) noexcept nogil:
        cdef const Stop* at = &self.problem.stops[stop]
        cdef int slot, state, best_slot = NONE
        cdef Way into, out
        for slot in range(1, order.count):
            for state in range(at.first_state, at.end_state):
                into = best_into(self, order.stops[slot - 1], state)
                out = best_out_of(self, state, order.stops[slot])
                if into.weight + out.weight < most_weight and (
                    time_into(self, into, state) + time_out_of(self, state, out) <= most_s
                ):
                    most_weight, best_slot = into.weight + out.weight, slot
        if best_slot == NONE:
            return False
        order.insert(best_slot, stop)
        sweep_forward(self, order, best_slot, False)
        sweep_backward(self, order, best_slot)
        return True


cdef struct Way:
    # The least weight between a state and one end of the order, by a state of the next stop there.
    double weight
    int by


cdef inline Way best_into(Pricer pricer, int previous_stop, int state) noexcept nogil:
    cdef const Stop* stop = &pricer.problem.stops[previous_stop]
    cdef int other, best = stop.first_state
    cdef double weight, least = INFINITY
    for other in range(stop.first_state, stop.end_state):
        weight = pricer.before[other].cost + pricer.weight[other, state]
        best = other if weight < least else best
        least = min(weight, least)
    return Way(least, best)


cdef inline Way best_out_of(Pricer pricer, int state, int next_stop) noexcept nogil:
    cdef const Stop* stop = &pricer.problem.stops[next_stop]
    cdef int other, best = stop.first_state
    cdef double weight, least = INFINITY
    for other in range(stop.first_state, stop.end_state):
        weight = pricer.weight[state, other] + pricer.after[other].cost
        best = other if weight < least else best
        least = min(weight, least)
    return Way(least, best)


cdef inline double time_into(Pricer pricer, Way way, int state) noexcept nogil:
    return pricer.before[way.by].time_s + pricer.time_s[way.by, state]


cdef inline double time_out_of(Pricer pricer, int state, Way way) noexcept nogil:
    return pricer.time_s[state, way.by] + pricer.after[way.by].time_s


cdef void sweep_forward(
    Pricer pricer, Order order, int first_slot, bint heeds_fixed
) noexcept nogil:
    cdef int slot, state, stop, fixed
    cdef Way way
    for slot in range(first_slot, order.count):
        stop = order.stops[slot]
        fixed = pricer.fixed[stop] if heeds_fixed else NONE
        for state in range(
            pricer.problem.stops[stop].first_state, pricer.problem.stops[stop].end_state
        ):
            way = best_into(pricer, order.stops[slot - 1], state)
            if fixed != NONE and fixed != state:
                way.weight = INFINITY
            pricer.before[state] = Price(way.weight, time_into(pricer, way, state))
            pricer.came_from[state] = way.by


cdef void sweep_weights(Pricer pricer, Order order) noexcept nogil:
    """As `sweep_forward`, where neither the times nor the states are wanted."""
    cdef const Stop* stop
    cdef int slot, state
    for slot in range(1, order.count):
        stop = &pricer.problem.stops[order.stops[slot]]
        for state in range(stop.first_state, stop.end_state):
            pricer.before[state].cost = best_into(pricer, order.stops[slot - 1], state).weight


cdef void sweep_backward(Pricer pricer, Order order, int last_slot) noexcept nogil:
    cdef const Stop* stop
    cdef int slot, state
    cdef Way way
    for slot in range(last_slot, 0, -1):
        stop = &pricer.problem.stops[order.stops[slot]]
        for state in range(stop.first_state, stop.end_state):
            way = best_out_of(pricer, state, order.stops[slot + 1])
            pricer.after[state] = Price(way.weight, time_out_of(pricer, state, way))


cdef int best_last_state(Pricer pricer, Order order) noexcept nogil:
    cdef const Stop* stop = &pricer.problem.stops[order.stops[order.count - 1]]
    cdef int state, best = stop.first_state
    for state in range(stop.first_state, stop.end_state):
        if pricer.before[state].cost < pricer.before[best].cost:
            best = state
    return best
