# Legs that depend on when they set off, since gates shut. Each is searched for when first wanted.

cimport cython

from .legs cimport Legs
from .problem cimport Problem
from .search cimport Search
from .timetable cimport Period, Timetable
from .walks cimport Walk

cdef enum:
    # Degrees of hurry, from the cheapest leg to the quickest.
    HASTES = 4


cdef struct Leg:
    double cost  # infinite where it records that there is no way
    double time_s
    int first_step
    int end_step
    int first_ban  # into `bans`: the times at which it may not set off
    int end_ban
    int other  # between the same states at the same haste, or 0


@cython.final
cdef class TimedLegs:
    cdef Problem problem
    cdef Timetable timetable
    cdef Search search
    cdef Legs untimed
    cdef double[::1] time_price  # by haste
    cdef int[:, :, ::1] newest  # by haste, the state left and the state reached: a leg, or 0
    cdef Leg[::1] legs
    cdef Period[::1] bans
    cdef int leg_count, ban_count
    cdef Walk steps
    cdef bint met_barrier  # set when the best leg was found shut

    # The number of the best leg that sets off at this time.
    cdef int find(self, int haste, int origin, int state, double at_s) except -1 nogil
