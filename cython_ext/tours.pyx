"""The three planners. Each takes its memory first, and then works without the GIL."""

cimport cython
from libc.math cimport INFINITY

from .estimates cimport Blend
from .greedy cimport Gpa, NearestFirst
from .particles cimport SearchingParticle
from .problem cimport Stop, origin_at
from .search cimport by_cost, prepare
from .swarm cimport Parent, Population, PublishedParticle
from .timed_route cimport TimedRoute
from .walks cimport (
    LEAST_GAIN,
    OUTSIDE_WINDOW,
    TIME_TOLERANCE_S,
    evaluate,
    visit_when_first_passed,
)
from .windows cimport fit_window

cdef enum:
    MOST_EFFORT = 20

# The swarm's settings suit a first route that is this share above its lower bound.
cdef double USUAL_SLACK = 0.1
cdef Blend BY_LENGTH = Blend(0.0, 0.0, 1.0, False)


@cython.final
cdef class Solver:
    def __init__(self, Search search):
        self.problem, self.search, self.crew, self.best = search.problem, search, Crew(), Walk()
        self.legs = Legs(search)

    cdef int solve(self, str algorithm, settings, bint with_history, Table floors) except -1:
        cdef int stop
        self.best.score = self.first_score = self.shortest_s = INFINITY
        self.history, self.floors = [], floors
        self.legs.take_up()
        for stop in range(self.problem.stop_count):
            if self.problem.stops[stop].first_state == self.problem.stops[stop].end_state:
                return 0
        try:
            if algorithm == "sigpa":
                plan_sigpa(self, settings, with_history)
            elif algorithm == "sigpa-paper":
                plan_as_published(self, settings, with_history)
            elif algorithm == "astar":
                plan_greedily(self, NearestFirst(self.search))
            else:
                raise ValueError(f"there is no algorithm {algorithm}")
            keep_results(self, with_history)
        finally:
            self.crew.dismiss()
            self.first = self.swarm = self.floors = None
        return 0


cdef int keep_results(Solver self, bint with_history) except -1:
    if self.first_score == INFINITY:
        self.first_score = self.best.score
    if self.best.score < INFINITY and self.problem.stop_count > 2:
        visit_when_first_passed(self.problem, self.search.covers, self.best)
    if self.first is not None:
        self.shortest_s = self.first.shortest_s
        if self.first.is_memo_filled and self.first.memo is not self.floors:
            self.memo = self.first.memo
    if self.swarm is not None and with_history:
        self.history = self.swarm.history.base[:self.swarm.iterations_done].tolist()
    return 0


cdef int plan_as_published(Solver self, settings, bint with_history) except -1:
    cdef Population population = Population(self.problem, settings.particles)
    if plan_greedily(self, Gpa(self.search)):  # line 3 of Algorithm 3
        self.first_score = self.best.score
        particle = PublishedParticle(self.search, population)
        self.swarm = Swarm(particle, self.crew, settings, with_history)
        with nogil:
            self.swarm.run(self.best)  # lines 4 to 36
    return 0


cdef int plan_greedily(Solver self, Gpa gpa) except -1:
    """Where one-way paths trap the greedy order, the table of legs gives one that they allow."""
    if walk_greedily(self, gpa, BY_LENGTH):
        return 1
    self.first = FirstRoute(self.legs, self.crew, self.memo, self.best)
    with nogil:
        self.first.find_whatever_the_time()
    if self.best.score == INFINITY:
        return 0
    cdef Parent by_table = Parent(self.problem)
    by_table.become(self.best)
    gpa.order = by_table.order
    if not walk_greedily(self, gpa, BY_LENGTH):
        # Even the side from which a stop is reached can be a trap.
        self.best.copy(by_table.walk)
    return 1


cdef int walk_greedily(Solver self, Gpa gpa, Blend blend) except -1:
    with nogil:
        prepare(self.search, blend)
        self.best.count = 0
        if not gpa.finish(self.best):
            return 0
        evaluate(self.problem, self.search.covers, self.best)
    return 1


cdef int plan_sigpa(Solver self, settings, bint with_history) except -1:
    cdef bint is_in_time
    if self.problem.stop_count == 2 and go_straight_there(self):
        return 0
    self.first = FirstRoute(self.legs, self.crew, self.memo, self.best, self.floors)
    with nogil:
        is_in_time = self.first.find()  # line 3 of Algorithm 3
    if is_in_time and not (settings.iterations or self.best.waited_s):
        if self.best.score < OUTSIDE_WINDOW:
            return 0
    population = Population(self.problem, settings.particles)
    particle = SearchingParticle(self.search, population, self.first.table)
    self.swarm = Swarm(particle, self.crew, settings, with_history)
    with nogil:
        if is_in_time:
            return improve(self, self.first, self.swarm)
    if walk_greedily(self, NearestFirst(self.search), by_cost(0.0)):
        if self.best.score < OUTSIDE_WINDOW:
            return 0
    with nogil:
        self.first.find_whatever_the_time()
        return improve(self, self.first, self.swarm)


cdef int go_straight_there(Solver self) except -1:
    """With no stops, the best leg is the best route, if it lies in the window."""
    cdef const Stop* end = &self.problem.stops[1]
    with nogil:
        prepare(self.search, by_cost(0.0))
        self.best.count = 0
        if self.search.add_leg(
            origin_at(self.problem, 0), end.first_state, end.end_state, self.best
        ):
            evaluate(self.problem, self.search.covers, self.best)
    return self.best.score < OUTSIDE_WINDOW


cdef int improve(Solver self, FirstRoute first, Swarm swarm) except -1 nogil:
    """Bring the first route into the window, and let the swarm lower what a table cannot see."""
    if self.best.score == INFINITY:
        return 0
    swarm.parent.lower_bound = first.order.score
    if self.best.time_s - self.best.waited_s > self.problem.max_s + TIME_TOLERANCE_S:
        swarm.parent.time_share = first.fit_maximum()
        if swarm.parent.time_share == INFINITY:
            return 0
    elif first.order.count < self.problem.stop_count and self.problem.max_s < INFINITY:
        # A quicker leg may make room for one more place.
        swarm.parent.time_share = self.problem.model.least_rate / self.problem.model.least_pace_s_m
        swarm.parent.lower_bound *= 1 - USUAL_SLACK
    if self.best.late_s or (
        self.best.waited_s and (self.best.score >= OUTSIDE_WINDOW or not self.problem.replanning)
    ):
        if not keep_timetable(self, first, swarm.parent):
            return 0
    swarm.parent.is_padded = self.best.time_s < self.problem.min_s
    share_effort(swarm, self.best)
    first.table.hope_for_every_facing(self.problem)
    self.first_score = self.best.score
    swarm.run(self.best)  # lines 4 to 36
    if self.best.score >= OUTSIDE_WINDOW:
        swarm.parent.become(self.best)
        if fit_window(self.search, swarm.parent.order, self.best):
            swarm.parent.is_padded = True
            swarm.run(self.best)
    return 0


cdef int keep_timetable(Solver self, FirstRoute first, Parent parent) except -1 with gil:
    """0 if not even the end can be reached in time."""
    cdef TimedRoute timed = TimedRoute(self.legs, first.table, self.best)
    with nogil:
        parent.lower_bound = timed.find(first.order)
    if self.problem.timetable.may_hurry and not self.problem.replanning:
        # Between the few degrees of haste that were tried, there may be a cheaper leg in time.
        parent.time_share = parent.time_share or timed.second_cost
        parent.lower_bound *= 1 - USUAL_SLACK
    return timed.walk_score < INFINITY


cdef void share_effort(Swarm swarm, Walk first) noexcept nogil:
    """Work the longer, the more of the cost lies in what only the swarm can lower."""
    cdef double slack = (first.cost - swarm.parent.lower_bound) / max(first.cost, LEAST_GAIN)
    cdef int effort = <int>min(max((slack / USUAL_SLACK) * (slack / USUAL_SLACK), 1.0), MOST_EFFORT)
    if swarm.parent.is_padded:
        effort = MOST_EFFORT
    elif swarm.problem.replanning:
        effort = 1
    swarm.settings.patience *= effort
    swarm.settings.most_work *= effort
