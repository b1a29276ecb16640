# Lower bounds that steer a search towards its goals: by landmarks, or else by the straight line.

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int16_t

from .frontier cimport Frontier, dequeue, prefetch
from .model cimport Links, Model, move_between
from .problem cimport Origin, Problem, State
from .site_view cimport Point, distance_m

cdef enum:
    # Of each kind: those that costs are measured from, and those that they are measured to.
    LANDMARKS = 16

# Estimates are shaved so that rounding never lifts one above the truth.
cdef double ESTIMATE_SHARE, ESTIMATE_MARGIN


cdef struct Blend:
    # What a search minimises: a sum of these shares of each measure.
    double cost
    double time
    double length
    bint repeats


@cython.final
cdef class Landmarks:
    # By dart, in whole units up to FARTHEST: FARTHEST less the cost from each of the first
    # landmarks, then the cost to each of the rest. Costs run from head to head. No way from one
    # dart to another costs less than the fall in any column.
    cdef int16_t[:, ::1] table
    cdef double unit  # 0 until the table is whole; it never changes after that
    # Whether it came between requests. The swarm counts its steps, so it must then do without.
    cdef bint is_late

    # Other threads may search meanwhile.
    cdef int measure(self, Model model, darts, bint is_late) except -1


@cython.final
cdef class Aim:
    cdef Model model
    cdef Landmarks landmarks
    cdef bint is_measured  # as the request began
    cdef double unit  # of the landmarks, or 0 where this search has none
    cdef int16_t[::1] goals  # their row of the table, at its most cautious
    cdef Point centre
    cdef double radius_m  # the goals lie within it
    cdef double rate  # the least weight of a metre that the landmarks leave out
    cdef int16_t[::1] origin  # its row of the table
    cdef Point origin_xy

    # Aims at the nearest of a run of states, or rather of those among them that are then added.
    cdef void take(self, Problem problem, Blend blend, int first, int end) noexcept nogil
    cdef void add_goal(self, State state) noexcept nogil
    # Lets `balance` be used.
    cdef void take_origin(self, Problem problem, Origin origin) noexcept nogil


cdef inline double blended(
    Model model, Blend blend, int came, int goes, double cost
) noexcept nogil:
    """The weight of a link that has this cost, if nothing is walked again."""
    if cost == INFINITY or (blend.cost == 1 and blend.time == 0 and blend.length == 0):
        return cost
    cdef double time_s = model.move_time_s[move_between(model, came, goes)]
    return (
        blend.cost * cost
        + blend.time * (time_s + model.dart_time_s[goes])
        + blend.length * model.site.arc_length_m[goes >> 1]
    )


cdef inline float estimate(Aim aim, int dart) noexcept nogil:
    """A lower bound on the weight from the head of a dart to a goal."""
    cdef int16_t fall, steepest = 0
    cdef Py_ssize_t column
    cdef Point head
    if aim.unit:
        for column in range(2 * LANDMARKS):
            fall = aim.landmarks.table[dart, column] - aim.goals[column]
            steepest = fall if fall > steepest else steepest
    cdef double weight = steepest * aim.unit
    if aim.rate:
        head = aim.model.site.node_xy[aim.model.site.dart_head[dart]]
        weight += aim.rate * max(distance_m(head, aim.centre) - aim.radius_m, 0.0)
    return <float>(ESTIMATE_SHARE * weight - ESTIMATE_MARGIN)


cdef inline float balance(Aim aim, int dart) noexcept nogil:
    """Half of `estimate`, less half of the like from the origin.

    With it, a search from the goals can steer by the same measure as the one that it is to meet.
    No link weighs less than the fall in it, but for one unit of the landmarks.
    """
    cdef int16_t fall, steepest = 0
    cdef Py_ssize_t column
    if aim.unit:
        for column in range(2 * LANDMARKS):
            fall = aim.origin[column] - aim.landmarks.table[dart, column]
            steepest = fall if fall > steepest else steepest
    cdef double weight = steepest * aim.unit
    if aim.rate:
        weight += aim.rate * distance_m(
            aim.model.site.node_xy[aim.model.site.dart_head[dart]], aim.origin_xy
        )
    return <float>((estimate(aim, dart) - ESTIMATE_SHARE * weight) / 2)


cdef inline int take_next(Aim aim, Frontier frontier, Links links) noexcept nogil:
    """Dequeue a dart, and ask for the memory that it and the likely next darts will need.

    GCC drops a function that does nothing but ask.
    """
    cdef int row, other, dart = dequeue(frontier), soon = frontier.heap[0].item
    if aim.unit:
        for row in range(links.start[dart], links.start[dart + 1]):
            other = links.rows[row].dart
            prefetch(&frontier.labels[other])
            prefetch(&aim.landmarks.table[other, 0])
            prefetch(&links.rows[links.start[other]])
        for row in range(links.start[soon], links.start[soon + 1]):
            prefetch(&frontier.labels[links.rows[row].dart])
            prefetch(&aim.landmarks.table[links.rows[row].dart, 0])
    return dart
