"""The planner's edge with Python. docs/algorithm.md lists the modules below it."""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t

from .crew cimport Threading
from .danger cimport DangerMeter, Zones
from .estimates cimport LANDMARKS, Landmarks
from .model cimport NONE, Model, Price, tail_m
from .problem cimport AT_START, Problem, origin_at
from .search cimport Search, by_cost, prepare
from .site_view cimport SiteView
from .table cimport Table
from .timetable cimport Timetable
from .tours cimport Solver
from .walks cimport OUTSIDE_WINDOW, Clock, Step, Walk, advance, is_still, price_steps, set_clock

from threading import Lock

from numpy import empty

LANDMARK_COUNT = 2 * LANDMARKS
THREAD_LIMIT = 16
SCORE_OUTSIDE_WINDOW = OUTSIDE_WINDOW

# Keeps a table of legs, which grows with the square of this, within a wearable's memory.
cdef int MOST_STATES = 1200
cdef object new_tuple = tuple.__new__


@cython.final
cdef class Outcome:
    """What came of a request. `score` is infinite where no route was found."""

    cdef double[:, ::1] rows  # a dart, from_m and to_m for each piece
    cdef int piece_count
    cdef object piece_type
    cdef readonly list visits
    cdef readonly list history
    cdef readonly double length_m, duration_s, cost, score, first_score, shortest_s
    cdef readonly double waited_s, late_s, danger
    cdef readonly Table legs
    cdef readonly int64_t work

    @property
    def pieces(self):
        """Made on demand, since the rule of safety weighs several routes and keeps one."""
        cdef Py_ssize_t row
        return tuple([
            new_tuple(
                self.piece_type, (<int>self.rows[row, 0], self.rows[row, 1], self.rows[row, 2])
            )
            for row in range(self.piece_count)
        ])


@cython.final
cdef class Router:
    """Plans on one site at one profile's prices. Threads take turns."""

    cdef readonly Model model
    cdef readonly DangerMeter meter
    cdef Zones zones  # made when first needed
    cdef Problem problem
    cdef Search search
    cdef Solver solver
    cdef object lock, piece_type

    def __cinit__(self, SiteView view not None, costs, piece_type, Router sibling=None):
        """A sibling has other prices on the same site. They share memory, and so take turns."""
        if sibling is not None and sibling.model.site is not view:
            raise ValueError("the routers are not on the same site")
        self.model = Model(view, costs)
        self.meter = DangerMeter(self.model, costs)
        self.problem = Problem(self.model)
        self.search = Search(self.problem, Landmarks(), None if sibling is None else sibling.search)
        self.lock = Lock() if sibling is None else sibling.lock
        self.solver, self.piece_type = Solver(self.search), piece_type

    def set_landmarks(self, darts, bint is_late=False):
        """Measure costs from half of these outlying darts and to the rest, to steer later searches.

        Late ones change no route, and other threads may plan while they are measured.
        """
        self.search.aim.landmarks.measure(self.model, darts, is_late)

    def plan(
        self, request, list stops, settings, bint with_history, Timetable timetable=None,
        Table floors=None,
    ):
        """`stops` holds (point, visit_s, reward): must-visit stops, optional ones, then the end.

        `floors` are the legs of another outcome, in which nothing costs more; with them a replan
        keeps its order.
        """
        if not stops or settings.particles < 1 or settings.iterations < 0:
            raise ValueError("a request needs an end, and a swarm a particle")
        count, least_table_work, least_iteration_work = settings.threading
        with self.lock:
            self.pose(request, stops, timetable)
            self.search.work = 0
            if self.problem.state_count > MOST_STATES:
                raise ValueError("its stops lie at junctions with too many paths in all")
            self.solver.crew.threading = Threading(count, least_table_work, least_iteration_work)
            self.solver.solve(request.algorithm, settings, with_history, floors)
            return self.outcome()

    def least_danger(self, request, list stops, double enough):
        """A floor under the danger of every route, of which no more than `enough` is sought."""
        with self.lock:
            self.pose(request, stops, None)
            if self.zones is None:
                self.zones = Zones(self.meter)
            return self.zones.floor(self.problem, enough)

    def prices(self, request, list stops, bint nearest_only):
        """Cost and seconds from the start to each stop; `nearest_only` leaves the rest infinite."""
        cdef Problem problem = self.problem
        cdef Search search = self.search
        cdef Walk leg = Walk()
        cdef int stop, state
        cdef Price price
        found = []
        with self.lock:
            self.pose(request, stops, None)
            prepare(search, by_cost(0.0))
            with nogil:
                search.explore(origin_at(problem, 0), 1, problem.state_count, not nearest_only)
            for stop in range(1, problem.stop_count):
                state, leg.count, price = search.best_goal(stop), 0, Price(INFINITY, INFINITY)
                if state != NONE and search.goals[state].weight <= max(search.limit, 0.0):
                    if search.trace(state, leg):
                        price = price_steps(problem, leg, 0, leg.count, AT_START)
                found.append((price.cost, price.time_s))
            return found

    cdef int pose(self, request, list stops, Timetable timetable) except -1:
        self.problem.pose(request, stops, timetable)
        return self.search.take_up()

    cdef Outcome outcome(self):
        cdef Walk walk = self.solver.best
        cdef Outcome outcome = Outcome.__new__(Outcome)
        outcome.score, outcome.cost, outcome.duration_s = walk.score, walk.cost, walk.time_s
        outcome.first_score, outcome.shortest_s = self.solver.first_score, self.solver.shortest_s
        outcome.visits, outcome.history = [], self.solver.history
        outcome.piece_type = self.piece_type
        outcome.work, outcome.legs = self.search.work, self.solver.memo
        outcome.waited_s, outcome.late_s = walk.waited_s, walk.late_s
        if walk.score < INFINITY:
            self.measure(walk, outcome)
        return outcome

    cdef int measure(self, Walk walk, Outcome outcome) except -1:
        cdef Step step
        cdef double waited_s
        cdef Clock clock = set_clock()
        cdef int i, timed = 0, came = NONE
        outcome.rows = empty((walk.count + 1, 3))
        for i in range(walk.count):
            step = along_dart(self.model, walk.steps[i])
            if not is_still(walk.steps[i]):
                outcome.length_m += step.to_m - step.from_m
                outcome.danger += self.meter.on(came, step.dart, step.from_m, step.to_m)
                came = step.dart
                add_piece(outcome, step)
            if step.reaches != NONE:
                stop, waited_s = self.problem.states[step.reaches].stop, clock.waited_s
                advance(self.problem, &clock, walk, timed, i + 1)
                timed, waited_s = i + 1, clock.waited_s - waited_s
                outcome.visits.append((stop - 1, outcome.length_m, clock.arrival_s, waited_s))
        cdef double at_m = self.problem.stops[0].offset_m
        if not outcome.piece_count:
            add_piece(outcome, Step(2 * self.problem.stops[0].arc, NONE, at_m, at_m))
        return 0


cdef inline void add_piece(Outcome outcome, Step step) noexcept:
    cdef int row = outcome.piece_count
    outcome.rows[row, 0] = step.dart
    outcome.rows[row, 1], outcome.rows[row, 2] = step.from_m, step.to_m
    outcome.piece_count += 1


cdef inline Step along_dart(Model model, Step step) noexcept:
    """The step measured as a piece is: along its dart, and not its arc."""
    cdef double origin_m = 0.0 if step.dart == AT_START else tail_m(model, step.dart)
    return Step(step.dart, step.reaches, fabs(step.from_m - origin_m), fabs(step.to_m - origin_m))
