# A search from the goals, which tells a long search from the origin how much is still to come.
#
# It knows what landmarks cannot: that a goal lies behind a closed path or a danger, or is cut off.
# It gives only lower bounds, so it changes no route.

cimport cython
from libc.math cimport INFINITY, fabs

from .estimates cimport ESTIMATE_MARGIN, ESTIMATE_SHARE, Aim, Blend, balance, estimate
from .frontier cimport Frontier, is_labelled
from .model cimport Model
from .problem cimport Problem


@cython.final
cdef class Backward:
    cdef Frontier frontier  # by dart: the weight from its head to a goal
    cdef Problem problem
    cdef Model model
    cdef Aim aim  # which must have its origin
    # Those of the search that it serves.
    cdef Blend blend
    cdef int banned_arc
    cdef Frontier ahead
    cdef double[::1] reached_s
    cdef double sets_off_s  # negative where the timetable is not heeded

    cdef void add_goal(self, int state) noexcept nogil
    # Settles the next dart, and returns it.
    cdef int step(self) noexcept nogil


cdef inline float floor_from(Backward backward, int dart) noexcept nogil:
    """As `estimate`, but knowing that any way it has not found passes a dart that is queued."""
    cdef double rest = INFINITY, lean = balance(backward.aim, dart)
    if backward.frontier.heap_size:
        rest = backward.frontier.heap[0].key + lean
        rest -= 2 * backward.aim.unit + (1 - ESTIMATE_SHARE) * fabs(lean)
    if is_labelled(backward.frontier, dart):
        rest = min(rest, backward.frontier.labels[dart].weight)
    return max(<float>(ESTIMATE_SHARE * rest - ESTIMATE_MARGIN), estimate(backward.aim, dart))
