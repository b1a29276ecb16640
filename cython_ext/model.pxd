# One profile's prices on one site.
#
# Every offset is measured from the start of its arc, whichever way the dart runs, so that equal
# places compare equal.

cimport cython
from libc.math cimport fabs, fmod
from libc.stdint cimport int32_t, uint8_t

from .site_view cimport SiteView

cdef enum:
    NONE = -1


cdef struct Price:
    double cost
    double time_s


cdef packed struct Link:
    double cost  # of a move, and of the whole dart that it enters
    int dart  # the other of the move's two


@cython.final
cdef class Links:
    # The moves that may be made, laid out so that a search reads one run of memory for a dart.
    cdef int[::1] start  # by dart, into the rows
    cdef Link[::1] rows  # and a spare, so that every start names one


@cython.final
cdef class Model:
    cdef SiteView site
    # The arrays of `Costs`, by the same names.
    cdef const uint8_t[::1] dart_usable, move_barred
    cdef const double[::1] arc_rate, arc_pace_s_m, arc_repeat_rate
    cdef const int32_t[::1] spot_start
    cdef const double[::1] spot_offset_m, spot_cost, spot_time_s
    cdef const double[::1] dart_cost, dart_time_s, move_cost, move_time_s
    cdef const double[:, ::1] turn_curve  # rows of degrees and cost
    cdef double turn_round_cost, wait_rate, least_rate, least_pace_s_m
    cdef int most_branches
    cdef int[::1] branch  # by dart: its rank among those that leave the same node
    cdef Links exits, entries  # out of each dart, and into it

    cdef Price part_price(self, int arc, double low_m, double high_m) noexcept nogil
    cdef double turn_cost(self, double angle_deg) noexcept nogil
    cdef double bearing_ahead_deg(self, int dart, double offset_m) noexcept nogil
    cdef bint has_exit(self, int node) noexcept nogil


# The array in that type, which must hold that many values.
cdef object sized(array, dtype, Py_ssize_t size)


cdef inline double tail_m(Model model, int dart) noexcept nogil:
    return model.site.arc_length_m[dart >> 1] if dart & 1 else 0.0


cdef inline double head_m(Model model, int dart) noexcept nogil:
    return tail_m(model, dart ^ 1)


cdef inline bint is_ahead(int dart, double from_m, double to_m) noexcept nogil:
    return to_m <= from_m if dart & 1 else to_m >= from_m


cdef inline bint is_off_limits(Model model, int dart) noexcept nogil:
    return not (model.dart_usable[dart] or model.dart_usable[dart ^ 1])


cdef inline int move_between(Model model, int came, int goes) noexcept nogil:
    return model.site.move_start[came] + model.branch[goes]


cdef inline Price stretch_price(Model model, int dart, double from_m, double to_m) noexcept nogil:
    cdef double low_m = min(from_m, to_m), high_m = max(from_m, to_m)
    if low_m == high_m:
        return Price(0.0, 0.0)
    if low_m == 0 and high_m == model.site.arc_length_m[dart >> 1]:
        return Price(model.dart_cost[dart], model.dart_time_s[dart])
    return model.part_price(dart >> 1, low_m, high_m)


cdef inline double angle_between_deg(double a_deg, double b_deg) noexcept nogil:
    cdef double apart_deg = fabs(a_deg - b_deg)
    return 180.0 - fabs((apart_deg if apart_deg < 360.0 else fmod(apart_deg, 360.0)) - 180.0)
