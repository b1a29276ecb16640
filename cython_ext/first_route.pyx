"""From the table of legs to the route with which the default swarm begins."""

cimport cython
from libc.math cimport INFINITY, sqrt

from .model cimport NONE, Price
from .problem cimport Stop, origin_at
from .search cimport by_cost, prepare
from .table cimport NO_LEG, set_leg
from .walks cimport LEAST_GAIN, TIME_TOLERANCE_S, evaluate, price_steps

cdef enum:
    MOST_CORRECTIONS = 12
    MOST_REORDERINGS = 3
    TIME_PRICE_TRIALS = 5

# A replan changes the order of stops only to save this share of the cost and this much more.
cdef double RESHUFFLE_SHARE = 0.08
cdef double RESHUFFLE_LEAST_M = 30.0
# The range searched for the price of a second, as a share of the mean cost of a second.
cdef double LEAST_TIME_PRICE = 1.0 / 16
cdef double MOST_TIME_PRICE = 64.0
# At this price of a second, nothing but time counts.
cdef double TIME_ALONE = 1e5


@cython.final
cdef class FirstRoute:
    def __init__(self, Legs legs, Crew crew, Table memo, Walk best, Table floors=None):
        """With `floors`, a cheaper router's legs, a replan keeps its order and fills no table."""
        cdef Search search = legs.search
        cdef Problem problem = search.problem
        self.problem, self.search, self.crew, self.best = problem, search, crew, best
        self.table = Table(problem)
        self.rows, self.pricer = RowFinder(search, self.table), Pricer(problem, self.table)
        self.orderer, self.order, self.old = Orderer(self.pricer), Order(problem), Order(problem)
        self.rival = Order(problem)
        self.legs, self.trial, self.shortest_s = legs, Walk(), INFINITY
        found = None if memo is None else memo.find_states(problem)
        if found is None and floors is not None:
            memo, found = floors, floors.find_states(problem)
        self.keeps_order = floors is not None and found is not None
        if found is not None:
            self.memo, self.memo_states, self.is_memo_filled = memo, found, True
        elif problem.stop_count > 2:
            self.memo = Table(problem)

    cdef int find(self) except -1 nogil:
        self.old.list_required(self.problem)
        cdef bint is_resumed = (
            self.problem.replanning and 2 < self.old.count == self.problem.stop_count
        )
        self.best.score = INFINITY
        # Closing a path only makes legs dearer, so a replan starts from the remembered ones.
        if is_resumed:
            self.rows.guess_start_row()
            if not recall_legs(self):
                return 0
            if resume(self, True):
                return 1
            if self.best.score == INFINITY and is_cut_off(self, self.unreached):
                return 1
            self.best.score = INFINITY
        if not self.rows.fill_start_row(0.0):
            return 1
        if is_resumed or not self.problem.has_closures:
            if not recall_legs(self):
                return 0
            if is_resumed and self.problem.has_closures:
                resume(self, False)
            else:
                arrange(self)
                keep_if_better(self)
            if self.best.score < INFINITY or not self.problem.has_closures:
                return 1
        if not self.rows.fill_stop_rows(self.crew):
            return 0
        arrange(self)
        keep_if_better(self)
        return 1

    cdef int find_whatever_the_time(self) except -1 nogil:
        cdef double deadline_s = self.problem.deadline_s
        self.problem.deadline_s = INFINITY
        self.find()
        self.problem.deadline_s = deadline_s
        return 0

    cdef double fit_maximum(self) except -1 nogil:
        cdef double mean = self.best.cost / max(self.best.time_s, 1.0), price
        cdef double low = LEAST_TIME_PRICE * mean, high = MOST_TIME_PRICE * mean
        cdef double deadline_s = self.problem.deadline_s
        self.problem.deadline_s = INFINITY
        try_time_price(self, TIME_ALONE)
        self.problem.deadline_s = deadline_s
        self.shortest_s = self.trial.time_s - self.trial.waited_s
        if self.shortest_s > self.problem.max_s + TIME_TOLERANCE_S:
            return INFINITY
        for _ in range(TIME_PRICE_TRIALS):
            price = sqrt(low * high)
            if not try_time_price(self, price):
                break
            if self.trial.time_s <= self.problem.max_s:
                high = price
            else:
                low = price
        return high


cdef bint is_cut_off(FirstRoute self, int stop) noexcept nogil:
    """What the start's row would show, without a search to every other stop."""
    if not stop or self.problem.is_steered:
        return False
    cdef const Stop* at = &self.problem.stops[stop]
    prepare(self.search, by_cost(0.0))
    self.search.explore(origin_at(self.problem, 0), at.first_state, at.end_state, False)
    return self.search.best_goal(stop) == NONE


cdef int try_time_price(FirstRoute self, double time_share) except -1 nogil:
    """0 if the deadline passes first."""
    self.rows.fill_start_row(time_share)
    if not self.rows.fill_stop_rows(self.crew):
        return 0
    arrange(self)
    keep_if_better(self)
    return 1


cdef int keep_if_better(FirstRoute self) except -1 nogil:
    if self.trial.score < self.best.score:
        self.best.copy(self.trial)
    return 0


cdef int recall_legs(FirstRoute self) except -1 nogil:
    """Fill the stops' rows as if no path were closed, which is how they are remembered."""
    if self.is_memo_filled:
        self.rows.recall_stop_rows(self.memo, self.memo_states)
        return 1
    cdef bint has_closures = self.problem.has_closures
    self.problem.has_closures = False
    cdef bint is_whole = self.rows.fill_stop_rows(self.crew)
    self.problem.has_closures = has_closures
    if is_whole and self.memo is not None:
        self.memo.copy(self.table)
        self.is_memo_filled = True
        with gil:
            self.memo_states = self.memo.find_states(self.problem)
    return is_whole


cdef int resume(FirstRoute self, bint is_start_guessed) except -1 nogil:
    """Follow the old order, and then any that floors make look much better. 0 if still in doubt."""
    self.order.list_required(self.problem)
    cdef double hoped = self.pricer.choose_states(self.order, False).cost
    follow_until_true(self, self.order)
    keep_if_better(self)
    self.pricer.score(self.order, INFINITY)
    if self.keeps_order or self.best.score == INFINITY:
        return self.keeps_order
    cdef double least = least_saving(self, self.order)
    for _ in range(MOST_REORDERINGS):
        self.orderer.order_required(self.rival)
        if self.order.score - self.rival.score <= least:
            return 1
        # Floors that a closed path has made so wrong would tempt with one order after another.
        if is_start_guessed and self.problem.has_closures and self.order.score - hoped > least:
            return 0
        follow_until_true(self, self.rival)
        self.pricer.score(self.rival, INFINITY)
        if self.order.score - self.rival.score > least:
            # Whole routes are compared too, since the old order may be there for its few repeats.
            if self.trial.score < self.best.score - least:
                self.order.copy(self.rival)
                self.best.copy(self.trial)
            return 1
    return 0


cdef inline double least_saving(FirstRoute self, Order old) noexcept nogil:
    return RESHUFFLE_SHARE * old.score + RESHUFFLE_LEAST_M * self.problem.model.least_rate


cdef int arrange(FirstRoute self) except -1 nogil:
    """Build `trial` through the best order of the table, or the old one if it is as good."""
    self.orderer.order_required(self.order)
    if self.problem.replanning:
        self.old.list_required(self.problem)
        self.pricer.score(self.old, INFINITY)
        if self.order.score >= self.old.score or old_order_stands(self):
            self.order.copy(self.old)
    follow(self, self.order)
    if self.order.count < self.problem.stop_count and self.table.time_share == 0:
        if self.trial.time_s <= self.problem.max_s:
            self.orderer.improve(self.order, True)
            follow(self, self.order)
    return 0


cdef int old_order_stands(FirstRoute self) except -1 nogil:
    cdef double old_weight, new_weight = INFINITY
    if not follow(self, self.old) or self.trial.time_s > self.problem.max_s:
        return False
    # Whole routes are compared, since the swarm may have chosen the old order for its few repeats.
    old_weight = self.trial.cost + self.table.time_share * self.trial.time_s
    if follow(self, self.order) and not self.trial.late_s:
        new_weight = self.trial.cost + self.table.time_share * self.trial.time_s
    return old_weight - new_weight <= least_saving(self, self.old)


cdef int follow_until_true(FirstRoute self, Order order) except -1 nogil:
    """Each correction may change which way it is best to face, and so bring in other legs."""
    self.is_hopeful = True
    for _ in range(MOST_CORRECTIONS):
        self.was_corrected = False
        follow(self, order)
        if not self.was_corrected:
            break
    self.is_hopeful = False
    return 0


cdef int follow(FirstRoute self, Order order) except -1 nogil:
    """Build `trial` through an order of stops, by the legs of the table; 0 if one is missing."""
    cdef int leg, origin, state, first
    cdef bint is_found, is_whole = True
    self.trial.count, self.trial.score, self.trial.time_s = 0, INFINITY, INFINITY
    if self.pricer.choose_states(order, False).cost >= NO_LEG:
        return 0
    for leg in range(1, order.count):
        origin, state, first = order.states[leg - 1], order.states[leg], self.trial.count
        is_found = self.legs.add(origin, state, self.table.time_share, self.trial)
        is_whole &= is_found
        if not is_found:
            self.unreached = order.stops[leg]
        if self.is_hopeful:
            correct(self, origin, state, first if is_found else NONE)
    if is_whole:
        evaluate(self.problem, self.search.covers, self.trial)
    return is_whole


cdef void correct(FirstRoute self, int origin, int state, int first) noexcept nogil:
    """Put into the table the true price of the trial's last leg, which begins at step `first`."""
    cdef Price price = Price(INFINITY, 0.0)
    if first != NONE:
        price = price_steps(
            self.problem, self.trial, first, self.trial.count, self.problem.states[origin].dart
        )
    if price.cost > self.table.cost[origin, state] + LEAST_GAIN:
        set_leg(self.table, origin, state, price)
        self.was_corrected = True
