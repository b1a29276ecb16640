"""One profile's prices on one site."""

cimport cython
from libc.math cimport INFINITY, M_PI, atan2, rint

from .site_view cimport Point, segment_at

import numpy as np

cdef object LINK = np.dtype("f8,i4")


cdef object sized(array, dtype, Py_ssize_t size):
    packed = np.require(array, dtype, "CA")
    if packed.size != size:
        raise ValueError(f"an array holds {packed.size} values where {size} are needed")
    return packed


@cython.final
cdef class Links:
    def __init__(self, Model model, bint are_entries):
        cdef SiteView site = model.site
        cdef int dart, node, slot, other, came, goes, count = 0
        cdef double cost
        self.start = np.zeros(2 * site.arc_count + 1, np.intc)
        self.rows = np.empty(np.count_nonzero(np.less(model.move_cost, INFINITY)) + 1, LINK)
        for dart in range(2 * site.arc_count):
            node = site.dart_head[dart ^ are_entries]
            for slot in range(site.out_start[node], site.out_start[node + 1]):
                other = site.out_dart[slot] ^ are_entries
                came, goes = (other, dart) if are_entries else (dart, other)
                cost = model.move_cost[move_between(model, came, goes)]
                if cost < INFINITY:
                    self.rows[count] = Link(cost + model.dart_cost[goes], other)
                    count += 1
            self.start[dart + 1] = count


@cython.final
cdef class Model:
    def __init__(self, SiteView site not None, costs):
        cdef int node, slot, arcs = site.arc_count, moves = site.move_start[2 * arcs]
        self.site = site
        self.dart_usable = sized(costs.dart_usable, "?", 2 * arcs)
        self.arc_rate = sized(costs.arc_rate, "f8", arcs)
        self.arc_pace_s_m = sized(costs.arc_pace_s_m, "f8", arcs)
        self.arc_repeat_rate = sized(costs.arc_repeat_rate, "f8", arcs)
        self.spot_start = sized(costs.spot_start, "i4", arcs + 1)
        self.spot_offset_m = sized(costs.spot_offset_m, "f8", self.spot_start[arcs])
        self.spot_cost = sized(costs.spot_cost, "f8", self.spot_start[arcs])
        self.spot_time_s = sized(costs.spot_time_s, "f8", self.spot_start[arcs])
        self.dart_cost = sized(costs.dart_cost, "f8", 2 * arcs)
        self.dart_time_s = sized(costs.dart_time_s, "f8", 2 * arcs)
        self.move_cost = sized(costs.move_cost, "f8", moves)
        self.move_time_s = sized(costs.move_time_s, "f8", moves)
        self.move_barred = sized(costs.move_barred, "?", moves)
        curve = costs.profile.turn_curve
        self.turn_curve = sized(curve, "f8", 2 * max(len(curve), 2))
        self.turn_round_cost, self.wait_rate = costs.turn_round_cost, costs.wait_rate
        self.least_rate, self.least_pace_s_m = costs.arc_rate.min(), costs.arc_pace_s_m.min()
        if not (self.least_rate > 0 and costs.dart_cost.min() > 0 <= costs.move_cost.min()):
            raise ValueError("every metre must cost something, and no move less than nothing")

        self.branch = np.empty(2 * arcs, np.intc)
        for node in range(site.node_count):
            for slot in range(site.out_start[node], site.out_start[node + 1]):
                self.branch[site.out_dart[slot]] = slot - site.out_start[node]
                self.most_branches = max(self.most_branches, slot - site.out_start[node] + 1)
        self.exits, self.entries = Links(self, False), Links(self, True)

    cdef Price part_price(self, int arc, double low_m, double high_m) noexcept nogil:
        """A spot on the edge between two parts is paid for in the higher."""
        cdef bint to_the_end = high_m == self.site.arc_length_m[arc]
        cdef Price price = Price(
            self.arc_rate[arc] * (high_m - low_m), self.arc_pace_s_m[arc] * (high_m - low_m)
        )
        cdef int spot
        cdef double at_m
        for spot in range(self.spot_start[arc], self.spot_start[arc + 1]):
            at_m = self.spot_offset_m[spot]
            if low_m <= at_m and (at_m < high_m or to_the_end):
                price.cost += self.spot_cost[spot]
                price.time_s += self.spot_time_s[spot]
        return price

    cdef double turn_cost(self, double angle_deg) noexcept nogil:
        cdef int row = 0
        while row < self.turn_curve.shape[0] - 2 and self.turn_curve[row + 1, 0] < angle_deg:
            row += 1
        cdef double from_deg = self.turn_curve[row, 0], to_deg = self.turn_curve[row + 1, 0]
        cdef double from_cost = self.turn_curve[row, 1], to_cost = self.turn_curve[row + 1, 1]
        return from_cost + (to_cost - from_cost) * (angle_deg - from_deg) / (to_deg - from_deg)

    cdef double bearing_ahead_deg(self, int dart, double offset_m) noexcept nogil:
        if offset_m == tail_m(self, dart):
            return self.site.dart_bearing_deg[dart]
        cdef int point = segment_at(self.site, dart >> 1, offset_m)
        if dart & 1 and self.site.point_offset_m[point] == offset_m > 0:
            point -= 1
        cdef Point a = self.site.point_xy[point], b = self.site.point_xy[point + 1]
        # Rounded, so that the last bit of one machine's arctangent cannot change a route.
        return rint(atan2(b.x - a.x, b.y - a.y) * 180e6 / M_PI) / 1e6 + 180.0 * (dart & 1)

    cdef bint has_exit(self, int node) noexcept nogil:
        cdef int slot
        for slot in range(self.site.out_start[node], self.site.out_start[node + 1]):
            if self.dart_usable[self.site.out_dart[slot]]:
                return True
        return False
