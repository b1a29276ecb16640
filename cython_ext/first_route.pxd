# From the table of legs to the route with which the default swarm begins: line 3 of Algorithm 3.

cimport cython

from .crew cimport Crew
from .legs cimport Legs
from .ordering cimport Orderer
from .orders cimport Order, Pricer
from .problem cimport Problem
from .search cimport Search
from .table cimport RowFinder, Table
from .walks cimport Walk


@cython.final
cdef class FirstRoute:
    cdef Problem problem
    cdef Search search
    cdef Crew crew
    cdef Legs legs
    cdef Table table
    cdef RowFinder rows
    cdef Pricer pricer
    cdef Orderer orderer
    cdef Order order  # the best by the table
    cdef Order old  # in a replan, that of the plan before
    cdef Order rival
    cdef Walk best, trial
    # Legs as if no path were closed: an earlier request's, or room for this one's, or None.
    cdef Table memo
    cdef bint is_memo_filled
    cdef bint keeps_order  # in a replan, whatever another would save
    cdef const int[::1] memo_states  # by state: where an earlier request's memo has it
    # Whether the table holds floors in place of some legs, and is corrected as it is followed.
    cdef bint is_hopeful, was_corrected
    cdef int unreached  # the last stop to which a leg was sought in vain, or 0
    cdef double shortest_s  # the least duration, where it was sought

    # Leaves the table's best route, if any, in `best`. 0 if the deadline passes first.
    cdef int find(self) except -1 nogil
    cdef int find_whatever_the_time(self) except -1 nogil
    # Puts a price on time. Returns about the lowest at which the tour is short enough, or infinity
    # if there is none.
    cdef double fit_maximum(self) except -1 nogil
