# The cheapest legs that have been followed, kept from request to request for a tour's replans.

cimport cython
from libc.stdint cimport int64_t, uint64_t

from .problem cimport State
from .search cimport Search
from .walks cimport Walk


cdef struct Kept:
    State origin  # with no stop where it holds for any request, since each numbers its own
    State goal
    double time_share
    uint64_t request  # for which it holds, or ANY_REQUEST; 0 in a free slot
    int first
    int end
    int64_t work  # which is counted again at each use, so that no route depends on what is kept


@cython.final
cdef class Legs:
    cdef Search search
    cdef Kept[::1] slots  # a hash table
    cdef int count
    cdef Walk steps
    cdef uint64_t request

    # Forgets whatever depended on the last request's start and closed paths.
    cdef void take_up(self) noexcept nogil
    # Adds the cheapest leg between two states, at a price for each second; 0 if there is none.
    cdef int add(self, int origin, int state, double time_share, Walk walk) except -1 nogil
