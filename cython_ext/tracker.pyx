"""A multiple-hypothesis filter for a walker's place on the graph and the receiver's offset.

Each guess is a point on a dart, with a Kalman filter for the offset that it implies. Guesses lie
about a metre apart on a lattice that moves with the walker, so plain walking does not blur them.
They split at junctions and merge when they meet. One more weight stands for "on no path".
An offset can explain any fix, so a guess must also have gone where the strides lead.
Nothing is sampled and every likelihood is rational, so results are the same on any machine.
"""

cimport cython
from libc.math cimport fabs, floor, sqrt
from libc.string cimport memset

from enorasi_nav._native.belief cimport KEPT, Belief, Placed
from enorasi_nav._native.site_view cimport (
    Cells,
    Point,
    SiteView,
    arc_of_point,
    cells_near,
    column_at,
    first_slot,
    row_at,
    segment_at,
)

import numpy as np

cdef enum:
    ROOM = 4096  # guesses alive within a step
    SLOTS = 8192  # of the hash table that merges them; a power of two
    DEEPEST = 6  # junctions passed in one step

cpdef enum Ground:
    CROSSING = 1
    OPEN = 2  # the line is one way among many over a square
    UNLIKELY = 4  # no sky, or no right of way

cdef double CELL_M = 1.0
# Low enough that a turn round or an unlikely branch is still there when evidence for it comes.
cdef double NEGLIGIBLE = 1e-7
# What is left of a guess that the wearer has denied.
cdef double RULED_OUT = 1e-4
cdef double MOST_STRAY = 10.0
cdef double MOST_SLACK = 50.0


cdef struct Odds:
    # The fields of `GuessTuning`, which gives the reason for each.
    double straight_on
    double on_route
    double unlikely
    double side_step
    double at_kerb
    double in_road
    double by_kerb_m
    int standing_fixes
    double open_mind
    double lagging_share
    double stray_variances
    double burst_loss
    double burst_variances
    double known_floor_m2
    double open_leave
    double open_variances
    double slack_kept
    double slack_m2
    double width_share
    double slack_shown


cdef struct Guess:
    int dart
    int cell
    double weight
    double along_m
    double offset_x
    double offset_y
    double offset_m2
    double slack_x  # how far the strides have lately led from where the path has
    double slack_y
    double x
    double y
    double east
    double north


cdef struct Evidence:
    bint placed
    double x
    double y
    double white_m2
    double error_m2
    double usual_m2
    double east
    double north
    double sharpness
    bint stands
    bint strode
    double stride_x
    double stride_y


cdef inline double bell(double squared) noexcept nogil:
    """Like exp(-squared / 2), with the heavy tails of real receivers (Student's t)."""
    cdef double root = 1.0 / (1.0 + squared / 8.0)
    return root * root * root * root


cdef inline double course_fit(const Evidence* seen, double east, double north) noexcept nogil:
    return bell(2.0 * (1.0 - east * seen.east - north * seen.north) * seen.sharpness)


@cython.final
cdef class Hypotheses:
    cdef SiteView site
    cdef Odds tuning
    cdef const float[::1] width_m2, kerb_m
    cdef const unsigned char[::1] ground
    cdef unsigned char[::1] expected
    cdef Guess guesses[KEPT]
    cdef Guess born[ROOM]
    cdef short slots[SLOTS]
    cdef int born_count, stood_fixes
    cdef double odometer_m
    cdef Evidence seen
    cdef readonly double known_x, known_y, known_m2, in_open
    cdef readonly int count
    cdef readonly double off_paths

    def __init__(self, arrays, width_m2, ground, kerb_m, Odds tuning):
        self.site = SiteView(arrays)
        self.width_m2, self.ground, self.kerb_m, self.tuning = width_m2, ground, kerb_m, tuning
        self.expected = np.zeros(len(arrays.dart_head), np.uint8)
        self.forget()

    def forget(self):
        self.count = 0
        self.off_paths, self.in_open = 1.0, 0.0
        self.known_x, self.known_y, self.known_m2 = 0.0, 0.0, 1e9

    def expect(self, darts, bint expected):
        cdef int dart
        for dart in darts:
            self.expected[dart] = expected

    def rule_out(self, darts):
        cdef int i
        for i in range(self.count):
            if self.guesses[i].dart in darts:
                self.guesses[i].weight *= RULED_OUT
        self.off_paths *= RULED_OUT

    def see_position(self, double x, double y, double white_m2, double error_m2, double usual_m2):
        self.seen.placed = True
        self.seen.x, self.seen.y = x, y
        self.seen.white_m2, self.seen.error_m2, self.seen.usual_m2 = white_m2, error_m2, usual_m2

    def see_direction(self, double east, double north, double sharpness):
        self.seen.east, self.seen.north, self.seen.sharpness = east, north, sharpness

    def see_stride(self, double east_m, double north_m):
        self.seen.strode, self.seen.stride_x, self.seen.stride_y = True, east_m, north_m

    def step(
        self, double advance_m, double slip, double turn_round, double decay, double drift_m2,
        double leave, double off_paths_fit, double rejoin,
    ):
        cdef int i
        cdef double left, leaving = 0.0
        with nogil:
            memset(self.slots, 0, sizeof(self.slots))
            self.born_count = 0
            self.odometer_m += advance_m
            self.seen.stands = self.seen.placed and advance_m == 0 and drift_m2 > 0
            self.stood_fixes = 0 if advance_m else self.stood_fixes + self.seen.stands
            self.seen.stands = self.seen.stands and self.stood_fixes <= self.tuning.standing_fixes
            self.known_x *= decay
            self.known_y *= decay
            self.known_m2 = self.known_m2 * decay * decay + drift_m2
            for i in range(self.count):
                self.guesses[i].offset_x *= decay
                self.guesses[i].offset_y *= decay
                self.guesses[i].offset_m2 = self.guesses[i].offset_m2 * decay * decay + drift_m2
                if advance_m > 0:
                    self.guesses[i].slack_x *= self.tuning.slack_kept
                    self.guesses[i].slack_y *= self.tuning.slack_kept
                left = leave
                if self.ground[self.guesses[i].dart >> 1] & OPEN and advance_m > 0:
                    left = self.tuning.open_leave
                leaving += left * self.guesses[i].weight
                self.guesses[i].weight *= 1.0 - left
                self.branch_out(&self.guesses[i], advance_m, slip, turn_round)
            self.off_paths = (self.off_paths + leaving) * off_paths_fit
            if rejoin > 0 and self.seen.placed:
                self.sow(self.off_paths * rejoin)
            self.keep_the_best()
            self.learn_offset()
            self.seen.placed = self.seen.strode = False
            self.seen.sharpness = 0.0

    cdef void locate(self, Guess* guess) noexcept nogil:
        cdef int arc = guess.dart >> 1
        cdef double sign = -1.0 if guess.dart & 1 else 1.0
        cdef double at_m = guess.along_m
        if guess.dart & 1:
            at_m = self.site.arc_length_m[arc] - at_m
        cdef int i = segment_at(self.site, arc, at_m)
        cdef Point a = self.site.point_xy[i], b = self.site.point_xy[i + 1]
        cdef double from_m = self.site.point_offset_m[i]
        cdef double per_m = 1.0 / max(self.site.point_offset_m[i + 1] - from_m, 1e-9)
        cdef double east = (b.x - a.x) * per_m, north = (b.y - a.y) * per_m
        guess.x, guess.y = a.x + east * (at_m - from_m), a.y + north * (at_m - from_m)
        guess.east, guess.north = sign * east, sign * north

    cdef void branch_out(
        self, Guess* parent, double advance_m, double slip, double turn_round
    ) noexcept nogil:
        cdef double weight = parent.weight, to_m = parent.along_m + advance_m
        cdef double sharpness = self.seen.sharpness, askew, forward
        if sharpness > 0 and advance_m > 0:
            askew = (1.0 - course_fit(&self.seen, parent.east, parent.north)) ** 16
            forward = parent.east * self.seen.east + parent.north * self.seen.north
            if forward > -0.5:
                self.seen.sharpness = 0.0
                self.walk(
                    parent, parent.dart, parent.along_m + advance_m * max(forward, 0.0),
                    weight * self.tuning.side_step * askew, 0,
                )
                self.seen.sharpness = sharpness
        self.walk(parent, parent.dart, to_m, weight * (1.0 - 2.0 * slip - turn_round), 0)
        self.walk(parent, parent.dart, to_m + CELL_M, weight * slip, 0)
        self.walk(parent, parent.dart, max(to_m - CELL_M, 0.0), weight * slip, 0)
        parent.east, parent.north = -parent.east, -parent.north
        to_m = self.site.arc_length_m[parent.dart >> 1] - parent.along_m + advance_m / 2
        self.walk(parent, parent.dart ^ 1, to_m, weight * turn_round, 0)

    cdef double odds(self, const Guess* parent, int dart) noexcept nogil:
        cdef Guess branch
        branch.dart, branch.along_m = dart, min(2.0, self.site.arc_length_m[dart >> 1])
        self.locate(&branch)
        cdef double ahead = max(branch.east * parent.east + branch.north * parent.north, 0.0)
        cdef double told = self.tuning.on_route * self.expected[dart]
        return 1.0 + self.tuning.straight_on * ahead * ahead + told

    cdef void walk(
        self, const Guess* parent, int dart, double along_m, double weight, int depth
    ) noexcept nogil:
        if weight < NEGLIGIBLE:
            return
        cdef double length_m = self.site.arc_length_m[dart >> 1], total = 0.0
        if along_m <= length_m or depth == DEEPEST:
            self.weigh(parent, dart, min(along_m, length_m), weight)
            return
        cdef int i, node = self.site.dart_head[dart]
        cdef int first = self.site.out_start[node], last = self.site.out_start[node + 1]
        if last - first == 1:
            # The map ends here: the walker turns round, or goes on where it shows no path.
            self.walk(parent, dart ^ 1, along_m - length_m, weight / 2, depth + 1)
            self.weigh(parent, dart, length_m, weight / 4)
            return
        for i in range(first, last):
            if self.site.out_dart[i] != dart ^ 1:
                total += self.odds(parent, self.site.out_dart[i])
        for i in range(first, last):
            if self.site.out_dart[i] != dart ^ 1:
                self.walk(
                    parent, self.site.out_dart[i], along_m - length_m,
                    weight * self.odds(parent, self.site.out_dart[i]) / total, depth + 1,
                )

    cdef void weigh(
        self, const Guess* parent, int dart, double along_m, double weight
    ) noexcept nogil:
        cdef Guess child = parent[0]
        cdef const Evidence* seen = &self.seen
        cdef double miss_x, miss_y, per_m2, gain, stray, burst
        cdef double room_m2 = self.tuning.width_share * self.width_m2[dart >> 1]
        child.dart, child.along_m = dart, along_m
        self.locate(&child)
        if seen.sharpness > 0:
            weight *= (
                (1.0 - self.tuning.lagging_share) * course_fit(seen, child.east, child.north)
                + self.tuning.lagging_share * course_fit(seen, parent.east, parent.north)
            )
        if seen.strode:
            child.slack_x += seen.stride_x - (child.x - parent.x)
            child.slack_y += seen.stride_y - (child.y - parent.y)
            stray = (child.slack_x ** 2 + child.slack_y ** 2) / (self.tuning.slack_m2 + room_m2)
            weight /= 1.0 + min(stray * stray * stray, MOST_SLACK)
        if seen.placed:
            miss_x = seen.x - child.x - child.offset_x
            miss_y = seen.y - child.y - child.offset_y
            per_m2 = 1.0 / (child.offset_m2 + seen.white_m2)
            gain = child.offset_m2 * per_m2
            child.offset_x += gain * miss_x
            child.offset_y += gain * miss_y
            child.offset_m2 *= 1.0 - gain
            stray = child.offset_x ** 2 + child.offset_y ** 2
            burst = (stray / (
                self.tuning.burst_variances * (seen.usual_m2 + room_m2)
            )) ** 2
            weight *= 1.0 - self.tuning.burst_loss * burst * burst / (1.0 + burst * burst)
            stray /= (
                self.tuning.stray_variances * (seen.error_m2 + self.width_m2[dart >> 1])
            )
            weight *= bell((miss_x * miss_x + miss_y * miss_y) * per_m2)
            weight /= 1.0 + min(stray * stray * stray * stray, MOST_STRAY)
            if self.ground[dart >> 1] & OPEN:
                stray = (
                    (child.offset_x - self.known_x) ** 2 + (child.offset_y - self.known_y) ** 2
                ) / (self.tuning.open_variances * min(self.known_m2, seen.error_m2))
                weight /= 1.0 + min(stray * stray, MOST_STRAY)
        if seen.stands and self.ground[dart >> 1] & CROSSING:
            if along_m > self.kerb_m[dart] + self.tuning.by_kerb_m:
                weight *= self.tuning.in_road
            elif along_m > self.kerb_m[dart] - self.tuning.by_kerb_m:
                weight *= self.tuning.at_kerb
        child.weight = weight
        self.merge(&child)

    cdef void merge(self, Guess* guess) noexcept nogil:
        if not guess.weight > 0:
            return
        guess.cell = <int>floor((guess.along_m - self.odometer_m) / CELL_M)
        cdef unsigned int slot = <unsigned int>guess.dart * 2654435761U + <unsigned int>guess.cell
        cdef Guess* twin
        cdef double share
        while self.slots[slot % SLOTS]:
            twin = &self.born[self.slots[slot % SLOTS] - 1]
            if twin.dart == guess.dart and twin.cell == guess.cell:
                twin.weight += guess.weight
                share = guess.weight / twin.weight
                twin.along_m += share * (guess.along_m - twin.along_m)
                twin.offset_x += share * (guess.offset_x - twin.offset_x)
                twin.offset_y += share * (guess.offset_y - twin.offset_y)
                twin.slack_x += share * (guess.slack_x - twin.slack_x)
                twin.slack_y += share * (guess.slack_y - twin.slack_y)
                twin.offset_m2 += share * (guess.offset_m2 - twin.offset_m2)
                return
            slot += 97
        if self.born_count < ROOM:
            self.born[self.born_count] = guess[0]
            self.born_count += 1
            self.slots[slot % SLOTS] = self.born_count

    cdef void sow(self, double weight) noexcept nogil:
        """Start fresh guesses on every path near the fix."""
        cdef double reach_m = min(8.0 + 3.5 * sqrt(self.seen.error_m2), 40.0)
        cdef Cells cells = cells_near(self.site, self.seen.x, self.seen.y, reach_m)
        cdef int row, column, slot
        for row in range(cells.south, cells.north + 1):
            for column in range(cells.west, cells.east + 1):
                for slot in range(
                    first_slot(self.site, row, column), first_slot(self.site, row, column + 1)
                ):
                    self.sow_segment(self.site.grid_point[slot], column, row, reach_m, weight)

    cdef void sow_segment(
        self, int point, int column, int row, double reach_m, double weight
    ) noexcept nogil:
        cdef const Evidence* seen = &self.seen
        cdef double from_m = self.site.point_offset_m[point]
        cdef double length_m = max(self.site.point_offset_m[point + 1] - from_m, 1e-9)
        cdef double x = self.site.point_xy[point].x, y = self.site.point_xy[point].y
        cdef double east = (self.site.point_xy[point + 1].x - x) / length_m
        cdef double north = (self.site.point_xy[point + 1].y - y) / length_m
        if fabs((seen.x - x) * north - (seen.y - y) * east) > reach_m:
            return
        cdef double foot_m = (seen.x - x) * east + (seen.y - y) * north
        cdef int arc = arc_of_point(self.site, point), back
        cdef double error_m2 = seen.error_m2 + self.width_m2[arc], fit
        cdef double first_m = from_m + max(foot_m - reach_m, 0.0)
        cdef double at_m = (floor(first_m / CELL_M + 0.5) + 0.5) * CELL_M
        cdef Guess seed
        cdef double known_m2 = min(self.known_m2 + self.width_m2[arc], error_m2)
        cdef double kept = 1.0 - known_m2 / error_m2, near
        seed.offset_m2, seed.slack_x, seed.slack_y = seen.white_m2, 0.0, 0.0
        if self.ground[arc] & UNLIKELY:
            weight *= self.tuning.unlikely
        while at_m < from_m + min(foot_m + reach_m, length_m):
            seed.x, seed.y = x + east * (at_m - from_m), y + north * (at_m - from_m)
            # A segment is listed in every cell that it may touch; each sows its own stretch.
            if column_at(self.site, seed.x) == column and row_at(self.site, seed.y) == row:
                seed.offset_x, seed.offset_y = seen.x - seed.x, seen.y - seed.y
                fit = bell((seed.offset_x ** 2 + seed.offset_y ** 2) / (2.0 * error_m2))
                near = bell((
                    (seed.offset_x - kept * self.known_x) ** 2
                    + (seed.offset_y - kept * self.known_y) ** 2
                ) / (2.0 * known_m2))
                fit = CELL_M * (
                    self.tuning.open_mind * fit * fit / sqrt(error_m2)
                    + (1.0 - self.tuning.open_mind) * near * near / sqrt(known_m2)
                )
                for back in range(2):
                    seed.dart = 2 * arc + back
                    seed.along_m = self.site.arc_length_m[arc] - at_m if back else at_m
                    seed.weight = weight * fit * course_fit(
                        seen, -east if back else east, -north if back else north
                    )
                    self.merge(&seed)
            at_m += CELL_M

    cdef void keep_the_best(self) noexcept nogil:
        cdef double total = self.off_paths, heaviest = 0.0, lightest
        cdef int i, heavy = ROOM
        for i in range(self.born_count):
            total += self.born[i].weight
            heaviest = max(heaviest, self.born[i].weight)
        lightest = total * NEGLIGIBLE / 1.5
        while heavy > KEPT and lightest * 1.5 < heaviest:
            lightest *= 1.5
            heavy = 0
            for i in range(self.born_count):
                heavy += self.born[i].weight >= lightest
        self.count, total = 0, self.off_paths
        for i in range(self.born_count):
            if self.born[i].weight >= lightest and self.count < KEPT:
                self.guesses[self.count] = self.born[i]
                self.locate(&self.guesses[self.count])
                total += self.born[i].weight
                self.count += 1
        self.off_paths = self.off_paths / total if total > 0 else 1.0
        for i in range(self.count):
            self.guesses[i].weight /= total

    cdef void learn_offset(self) noexcept nogil:
        """From the guesses on narrow paths. It is kept for when the walker is on none."""
        cdef double x = 0.0, y = 0.0, square = 0.0, narrow = 0.0, in_open = 0.0
        cdef const Guess* guess
        cdef int i
        for i in range(self.count):
            guess = &self.guesses[i]
            if self.ground[guess.dart >> 1] & OPEN:
                in_open += guess.weight
                continue
            narrow += guess.weight
            x += guess.weight * guess.offset_x
            y += guess.weight * guess.offset_y
            square += guess.weight * (guess.offset_x ** 2 + guess.offset_y ** 2)
        if in_open + narrow > 0:
            self.in_open = in_open / (in_open + narrow)
        if narrow > 0.95:
            self.known_x, self.known_y = x / narrow, y / narrow
            square = square / narrow - self.known_x ** 2 - self.known_y ** 2
            self.known_m2 = self.tuning.known_floor_m2 + max(square, 0.0) / 2

    def likeliest(self):
        if self.count == 0:
            return None
        cdef int darts[KEPT]
        cdef double weights[KEPT]
        cdef double moments[KEPT]
        cdef int i, k, known = 0, best = 0
        cdef double spread_m2 = 0.0, same_way = 0.0, total = 0.0, slack_x = 0.0, slack_y = 0.0
        cdef Guess centre
        cdef Guess* guess
        darts[0], weights[0], moments[0] = 0, 0.0, 0.0
        for i in range(self.count):
            guess, k = &self.guesses[i], known - 1
            while k >= 0 and darts[k] != guess.dart:
                k -= 1
            if k < 0:
                k, known = known, known + 1
                darts[k], weights[k], moments[k] = guess.dart, 0.0, 0.0
            weights[k] += guess.weight
            moments[k] += guess.weight * guess.along_m
            if weights[k] > weights[best]:
                best = k
        centre.dart, centre.along_m = darts[best], moments[best] / weights[best]
        self.locate(&centre)
        for i in range(self.count):
            guess = &self.guesses[i]
            total += guess.weight
            slack_x += guess.weight * guess.slack_x
            slack_y += guess.weight * guess.slack_y
            spread_m2 += guess.weight * ((guess.x - centre.x) ** 2 + (guess.y - centre.y) ** 2)
            if guess.east * centre.east + guess.north * centre.north > 0:
                same_way += guess.weight
        centre.x += self.tuning.slack_shown * slack_x / total
        centre.y += self.tuning.slack_shown * slack_y / total
        return (
            centre.dart, centre.along_m, centre.x, centre.y, centre.east, centre.north,
            sqrt(spread_m2 / total), same_way / total,
        )

    def belief(self):
        cdef Belief belief = Belief.__new__(Belief)
        cdef Guess* guess
        cdef int i
        belief.count, belief.off_paths = self.count, self.off_paths
        for i in range(self.count):
            guess = &self.guesses[i]
            belief.guesses[i] = Placed(
                guess.dart, guess.weight, guess.along_m,
                self.site.arc_length_m[guess.dart >> 1] - guess.along_m, guess.x, guess.y,
            )
        return belief
