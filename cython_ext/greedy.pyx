"""The paper's greedy parts. docs/algorithm.md says how its gaps are filled."""

cimport cython
from libc.math cimport INFINITY, sqrt

from .frontier cimport clear, is_labelled, open_label
from .model cimport NONE, Price, angle_between_deg, stretch_price, tail_m
from .problem cimport AT_START, Stop, is_optional, origin_at, state_on
from .site_view cimport distance_m, point_at
from .walks cimport blank_steps, last_step, list_options, passes, push, visit_in_passing

import numpy as np


@cython.final
cdef class Siblings:
    def __init__(self, int room):
        self.measures = np.empty((room, DISTANCE + 1))

    cdef void add(self, Model model, Step came, Step step, double to_target_m) noexcept nogil:
        """Definitions 1 to 4."""
        cdef int arc = self.count
        cdef Price price = stretch_price(model, step.dart, step.from_m, step.to_m)
        cdef double turn_deg = 0.0
        if came.dart != AT_START:
            turn_deg = angle_between_deg(
                model.bearing_ahead_deg(came.dart ^ 1, came.to_m) + 180.0,
                model.bearing_ahead_deg(step.dart, step.from_m),
            )
        self.measures[arc, RISK] = model.site.arc_risk[step.dart >> 1]
        self.measures[arc, DURATION] = price.time_s
        self.measures[arc, TURN] = turn_deg / 180.0
        self.measures[arc, DULLNESS] = 1.0 - model.site.arc_culture[step.dart >> 1]
        self.measures[arc, DISTANCE] = to_target_m
        self.count += 1

    cdef double normalised(self, int arc, int measure) noexcept nogil:
        """Equation 2: on a scale from the least of the siblings to the greatest."""
        cdef double low = INFINITY, high = -INFINITY
        cdef int other
        for other in range(self.count):
            low = min(low, self.measures[other, measure])
            high = max(high, self.measures[other, measure])
        return (self.measures[arc, measure] - low) / (high - low) if high > low else 0.0

    cdef double nrmse(self, int arc) noexcept nogil:
        """Definition 5, as its worked example computes it."""
        cdef int measure
        cdef double share, squares = 0.0
        for measure in range(DISTANCE):
            share = self.normalised(arc, measure)
            squares += share * share
        return sqrt(squares) / <int>DISTANCE

    cdef double fitness(self, int arc) noexcept nogil:
        """Definition 6."""
        return self.nrmse(arc) + self.normalised(arc, DISTANCE)

    cdef int fittest(self) noexcept nogil:
        """Lines 7 to 10 of Algorithm 2."""
        cdef int arc, best = 0
        cdef double score, least = INFINITY
        if self.count == 1:
            return 0
        for arc in range(self.count):  # line 7
            score = self.fitness(arc)  # line 8
            if score < least:  # line 10
                best, least = arc, score
        return best

    cdef int worst(self) noexcept nogil:
        """Line 11 of Algorithm 3."""
        cdef int arc, worst = 0
        for arc in range(1, self.count):
            if self.nrmse(arc) > self.nrmse(worst):
                worst = arc
        return worst


@cython.final
cdef class Ranking:
    """Algorithm 1, from line 5. `Gpa.select_poi` has the lines before."""

    def __init__(self, int room):
        self.stops = np.empty(room, np.intc)
        self.from_here_m, self.to_end_m = np.empty(room), np.empty(room)

    cdef int rank(self, int poi) noexcept nogil:
        cdef int other, rank_s = 1, rank_e = 1
        for other in range(self.count):
            rank_s += self.from_here_m[other] < self.from_here_m[poi]  # line 5
            rank_e += self.to_end_m[other] > self.to_end_m[poi]  # line 6
        return rank_s + rank_e  # line 8

    cdef int select(self) noexcept nogil:
        """Line 10. Of equal ranks, the nearer place wins."""
        cdef int poi, rank, best = 0, least = self.rank(0)
        for poi in range(1, self.count):  # line 7
            rank = self.rank(poi)
            if rank < least or (rank == least and self.from_here_m[poi] < self.from_here_m[best]):
                best, least = poi, rank
        return best


cdef class Gpa:
    def __init__(self, Search search):
        self.problem, self.model, self.search = search.problem, search.model, search
        self.pending = np.zeros(self.problem.stop_count, np.uint8)
        self.ranking = Ranking(self.problem.stop_count)
        self.options = blank_steps(self.model.most_branches + 2)
        self.siblings, self.spare = Siblings(self.model.most_branches + 2), Walk()

    cdef int finish(self, Walk route) except -1 nogil:
        """Algorithm 2. The current node, c, is wherever the route ends."""
        cdef int first, target = 0, end = self.problem.stop_count - 1
        list_pending(self, route)  # lines 1 and 2
        while target != end:  # lines 14 to 17
            target = next_target(self, route)  # lines 3 and 16
            self.pending[target], first = False, route.count  # line 4
            if not self.construct(route, target):  # lines 5 to 12
                return 0
            visit_in_passing(self.problem, route, first, self.pending, self.spare)  # line 13
        return 1  # line 18

    cdef int select_poi(self, Point here) noexcept nogil:
        """Algorithm 1: the place that is at once nearest to here and farthest from the end."""
        cdef int stop, count = 0, end = self.problem.stop_count - 1
        cdef Point xy
        for stop in range(1, end):  # line 1
            if self.pending[stop]:
                self.ranking.stops[count], xy = stop, self.problem.stops[stop].xy
                self.ranking.from_here_m[count] = distance_m(here, xy)  # line 2
                self.ranking.to_end_m[count] = distance_m(xy, self.problem.stops[end].xy)  # line 3
                count += 1
        self.ranking.count = count
        return self.ranking.stops[self.ranking.select()] if count else end  # lines 5 to 10

    cdef int construct(self, Walk route, int target) except -1 nogil:
        """Lines 5 to 12 of Algorithm 2; 0 if the target cannot be reached.

        As published it can circle for ever. So no dart is tried twice, and a route with nowhere
        new to go takes back its last step.
        """
        cdef int first = route.count, tried_from_mid_arc = 0
        cdef Step step = last_step(route)
        cdef int state = state_on(self.problem, target, step.dart)
        if state != NONE and self.problem.states[state].offset_m == step.to_m:
            push(route, Step(step.dart, state, step.to_m, step.to_m))
        clear(self.search.frontier)
        while route.count == first or last_step(route).reaches == NONE:  # line 5
            self.search.work += 1
            if list_neighbours(self, last_step(route), target, tried_from_mid_arc):  # line 6
                step = self.options[self.siblings.fittest()]  # lines 7 to 10
                push(route, step)  # line 11
                if step.from_m == tail_m(self.model, step.dart):
                    open_label(self.search.frontier, step.dart, 0.0)
                else:
                    tried_from_mid_arc |= 1 << (step.dart & 1)
            elif route.count > first:
                route.count -= 1
            else:
                return 0
        return 1


@cython.final
cdef class NearestFirst(Gpa):
    cdef int select_poi(self, Point here) noexcept nogil:
        cdef int stop, nearest = self.problem.stop_count - 1
        cdef double least_m = INFINITY
        for stop in range(1, self.problem.stop_count - 1):
            if self.pending[stop] and distance_m(here, self.problem.stops[stop].xy) < least_m:
                nearest, least_m = stop, distance_m(here, self.problem.stops[stop].xy)
        return nearest

    cdef int construct(self, Walk route, int target) except -1 nogil:
        cdef const Stop* stop = &self.problem.stops[target]
        self.search.limit = INFINITY
        return self.search.add_leg(
            origin_at(self.problem, last_step(route).reaches), stop.first_state, stop.end_state,
            route,
        )


cdef void list_pending(Gpa gpa, Walk route) noexcept nogil:
    cdef int i
    for i in range(gpa.problem.stop_count):
        gpa.pending[i] = not is_optional(gpa.problem, i)
    for i in range(route.count):
        if route.steps[i].reaches != NONE:
            gpa.pending[gpa.problem.states[route.steps[i].reaches].stop] = False


cdef int next_target(Gpa gpa, Walk route) noexcept nogil:
    cdef Step came = last_step(route)
    cdef int slot
    for slot in range(1, 0 if gpa.order is None else gpa.order.count):
        if gpa.pending[gpa.order.stops[slot]]:
            return gpa.order.stops[slot]
    if came.dart == AT_START:
        return gpa.select_poi(gpa.problem.stops[0].xy)
    return gpa.select_poi(point_at(gpa.model.site, came.dart >> 1, came.to_m))


cdef int list_neighbours(Gpa gpa, Step came, int target, int tried_from_mid_arc) noexcept nogil:
    """Keep and measure the options that were not tried. One that holds the target ends there."""
    cdef const Stop* stop = &gpa.problem.stops[target]
    cdef Step step
    cdef Point xy
    cdef int i
    gpa.siblings.count = 0
    for i in range(list_options(gpa.problem, came, gpa.search.banned_arc, gpa.options)):
        step = gpa.options[i]
        if step.from_m == tail_m(gpa.model, step.dart):
            if is_labelled(gpa.search.frontier, step.dart):
                continue
        elif tried_from_mid_arc >> (step.dart & 1) & 1:
            continue
        if passes(gpa.model, step, stop):
            step.reaches = state_on(gpa.problem, target, step.dart)
        if step.reaches != NONE:
            step.to_m = gpa.problem.states[step.reaches].offset_m
        if stretch_price(gpa.model, step.dart, step.from_m, step.to_m).cost < INFINITY:
            gpa.options[gpa.siblings.count] = step
            xy = point_at(gpa.model.site, step.dart >> 1, step.to_m)
            gpa.siblings.add(gpa.model, came, step, distance_m(xy, stop.xy))
    return gpa.siblings.count


def arc_fitness(measures, distances_m):
    """Definitions 5 and 6 for sibling arcs: each NRMSE, each fitness, and the best arc."""
    cdef Siblings arcs = Siblings(0)
    cdef int arc
    arcs.measures, arcs.count = np.column_stack([measures, distances_m]), len(distances_m)
    if arcs.count == 0 or arcs.measures.shape[1] != DISTANCE + 1:
        raise ValueError("each arc needs four measures and a distance")
    errors = [arcs.nrmse(arc) for arc in range(arcs.count)]
    return errors, [arcs.fitness(arc) for arc in range(arcs.count)], arcs.fittest()


def poi_ranks(double[::1] from_start_m, double[::1] to_end_m):
    """Algorithm 1: each place's rank, and the place that POI-SRS selects."""
    cdef Ranking pois = Ranking(0)
    cdef int poi
    pois.from_here_m, pois.to_end_m, pois.count = from_start_m, to_end_m, len(from_start_m)
    if pois.count == 0 or len(to_end_m) != pois.count:
        raise ValueError("each place needs two distances")
    return [pois.rank(poi) for poi in range(pois.count)], pois.select()
