"""What the fixes say by themselves, with no map: the walker's motion, and how noisy they are."""

import math

from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.location.tuning import MOTION
from enorasi_nav.positioning.accuracy import EPH_PER_RMS
from enorasi_nav.positioning.fix import Fix

Vector = tuple[float, float]


@frozen
class Motion:
    """One fix, weighed."""

    speed_mps: float
    """Zero for a walker who stands."""
    measured: bool
    """The speed is the receiver's own, not guessed from positions."""
    direction: Vector | None
    """A unit vector of travel, by course or compass."""
    xy: Vector | None
    """None during a jump."""
    miss_m2: float
    """The squared distance from where the last fix and the motion since would put it."""
    stride: complex | None = None
    """The velocity, east and north, where the course and the fixes tell it together."""


class _SpeedGauge:
    """Some receivers understate a walker's speed by a sixth, which the fixes show in time."""

    def __init__(self) -> None:
        self._stated_m = self._missed_m = 0.0

    @property
    def scale(self) -> float:
        return max(1 + self._missed_m / (self._stated_m + MOTION.trusted_speed_m), 0.5)

    def learn(self, stated_mps: float, by_fixes: complex, elapsed_s: float) -> None:
        """`by_fixes` is the velocity along the stated course, and across it."""
        # At a corner the course lags, and the way made along it is no measure of the speed.
        if abs(by_fixes.imag) > MOTION.cornering * stated_mps:
            return
        kept, most_mps = 1 - stated_mps * elapsed_s / MOTION.gauged_m, MOTION.wildest_slide_mps
        missed_mps = min(max(by_fixes.real - stated_mps, -most_mps), most_mps)
        self._stated_m = kept * self._stated_m + stated_mps * elapsed_s
        self._missed_m = kept * self._missed_m + missed_mps * elapsed_s


class MotionFilter:
    def __init__(self, x: float, y: float, fix: Fix) -> None:
        self.xy = (x, y)
        """The last believed fix, carried on by the motion since."""
        self.velocity = (0.0, 0.0)
        """Smoothed from positions alone."""
        self._speed_mps = _stated_speed(fix) or 0.0
        self._stated_m2 = _stated_m2(fix)
        self._drift_m2_per_s = 2 * self._stated_m2 / MOTION.correlation_s
        self._offset_m2 = 0.0
        self._heard_s = 0.0
        self._jumping_s = 0.0
        self._stride = self._slid = 0j
        self._is_moving = True
        self._gauge = _SpeedGauge()

    @property
    def error_m2(self) -> float:
        """The variance of the offset along one axis, by whichever sign of it is worst."""
        return MOTION.map_error_m2 + max(
            self._stated_m2,
            MOTION.drift_to_error_s * self._drift_m2_per_s,
            MOTION.slid_share * abs(self._slid) ** 2,
            self._offset_m2,
        )

    @property
    def usual_m2(self) -> float:
        """The same, by the receiver's own word."""
        return MOTION.map_error_m2 + self._stated_m2

    @property
    def drift_m2_per_s(self) -> float:
        # Smoothed fixes seem steady from second to second, however far they wander.
        by_stated = 1.2 * self._stated_m2 / MOTION.correlation_s
        return MOTION.least_drift_m2_per_s + max(self._drift_m2_per_s, by_stated)

    def learn_offset(self, offset_m2: float, elapsed_s: float) -> None:
        """Take in how far a fix lay to one side of a path that the walker is on, squared."""
        share = min(elapsed_s / MOTION.correlation_s, 0.2)
        self._offset_m2 += share * (
            min(offset_m2 / 2, 2 * self._stated_m2 + MOTION.map_error_m2) - self._offset_m2
        )

    def read(self, x: float, y: float, fix: Fix, elapsed_s: float) -> Motion:
        self._stated_m2 = _stated_m2(fix)
        stated_mps = _stated_speed(fix)
        speed_mps = self._speed(stated_mps, elapsed_s)
        speed_mps *= 1.0 if stated_mps is None else self._gauge.scale
        direction = _direction(fix) if speed_mps else None
        east, north = (
            (direction[0] * speed_mps, direction[1] * speed_mps)
            if direction
            else (self.velocity if speed_mps else (0.0, 0.0))
        )
        expected = (self.xy[0] + east * elapsed_s, self.xy[1] + north * elapsed_s)
        miss_m2 = (x - expected[0]) ** 2 + (y - expected[1]) ** 2
        if self._is_jump(miss_m2, speed_mps, elapsed_s):
            self.xy = expected
            return Motion(speed_mps, stated_mps is not None, direction, None, 0.0)
        step = complex(x - self.xy[0], y - self.xy[1])
        is_fresh = 0 < elapsed_s <= MOTION.speed_smoothing_s and not self._jumping_s
        if elapsed_s > 0 and not self._jumping_s:
            self._learn_motion(x, y, miss_m2, elapsed_s)
        self.xy, self._jumping_s = (x, y), 0.0
        if not is_fresh or stated_mps is None:
            return Motion(speed_mps, stated_mps is not None, direction, (x, y), miss_m2)
        if direction:
            self._gauge.learn(self._speed_mps, step / complex(*direction) / elapsed_s, elapsed_s)
        speed_mps, stride = self._blended(speed_mps, direction, step / elapsed_s)
        if not (speed_mps and direction):
            return Motion(speed_mps, True, None, (x, y), miss_m2)
        return Motion(speed_mps, True, direction, (x, y), miss_m2, stride)

    def _blended(
        self, speed_mps: float, direction: Vector | None, by_fixes: complex
    ) -> tuple[float, complex]:
        """A smoothed receiver's fixes tell a stride better than its speed, until they slide."""
        way = complex(*direction) if direction else by_fixes / (abs(by_fixes) or 1.0)
        slide = by_fixes - speed_mps * way
        self._slid += slide - self._slid / MOTION.correlation_s
        noise_m2 = max(self._drift_m2_per_s, MOTION.slide_share * abs(slide) ** 2)
        share = MOTION.stride_m2_per_s / (MOTION.stride_m2_per_s + noise_m2)
        stride = speed_mps * way + share * slide
        self._stride += (stride - self._stride) / 2
        self._is_moving = speed_mps > 0 and (
            self._is_moving
            or speed_mps >= MOTION.brisk_mps
            or abs(self._stride) >= MOTION.set_off_mps
        )
        length_mps = abs(stride) if (stride * way.conjugate()).real > 0 else 0.0
        return max(length_mps, MOTION.moving_mps) * self._is_moving, stride

    def _speed(self, stated_mps: float | None, elapsed_s: float) -> float:
        if stated_mps is None:
            noise_m2 = self._drift_m2_per_s / MOTION.velocity_smoothing_s
            squared = self.velocity[0] ** 2 + self.velocity[1] ** 2 - noise_m2
            # Smoothed again, or a turn round would look like a halt.
            share = min(elapsed_s / min(self._heard_s + 0.1, MOTION.velocity_smoothing_s), 1.0)
            self._speed_mps += share * (math.sqrt(max(squared, 0.0)) - self._speed_mps)
        elif abs(stated_mps - self._speed_mps) > MOTION.speed_change_mps:
            self._speed_mps = stated_mps
        else:
            share = min(elapsed_s / MOTION.speed_smoothing_s, 1.0)
            self._speed_mps += share * (stated_mps - self._speed_mps)
        return self._speed_mps if self._speed_mps >= MOTION.moving_mps else 0.0

    def _is_jump(self, miss_m2: float, speed_mps: float, elapsed_s: float) -> bool:
        drift_m = math.sqrt(self.drift_m2_per_s * (self._jumping_s + elapsed_s))
        # In a gap the walker may have turned round.
        reach_m = (
            MOTION.jump_m
            + MOTION.jump_deviations * drift_m
            + 2 * max(speed_mps, 1.0) * (elapsed_s - 1)
        )
        if elapsed_s <= 0 or miss_m2 <= reach_m**2 or self._jumping_s >= MOTION.longest_jump_s:
            return False
        self._jumping_s += elapsed_s
        return True

    def _learn_motion(self, x: float, y: float, miss_m2: float, elapsed_s: float) -> None:
        self._heard_s += elapsed_s
        share = min(elapsed_s / min(self._heard_s + 1, MOTION.velocity_smoothing_s), 1.0)
        east, north = self.velocity
        self.velocity = (
            east + share * ((x - self.xy[0]) / elapsed_s - east),
            north + share * ((y - self.xy[1]) / elapsed_s - north),
        )
        if elapsed_s <= MOTION.speed_smoothing_s:
            seen = min(miss_m2 / (2 * elapsed_s), 6 * self.drift_m2_per_s)
            share = elapsed_s / min(self._heard_s + 3, MOTION.noise_smoothing_s)
            self._drift_m2_per_s += share * (seen - self._drift_m2_per_s)


def unit(bearing_deg: float) -> Vector:
    return math.sin(math.radians(bearing_deg)), math.cos(math.radians(bearing_deg))


def stated(value: float | None) -> float | None:
    """None for a number that a receiver garbled."""
    return value if value is not None and math.isfinite(value) else None


def _stated_speed(fix: Fix) -> float | None:
    speed_mps = stated(fix.speed_mps)
    return speed_mps if speed_mps is not None and 0 <= speed_mps <= MOTION.fastest_mps else None


def _stated_m2(fix: Fix) -> float:
    accuracy_m = min(abs(stated(fix.accuracy_m) or MOTION.unstated_accuracy_m), 1000.0)
    return (accuracy_m / EPH_PER_RMS) ** 2 / 2


def _direction(fix: Fix) -> Vector | None:
    course_deg, heading_deg = stated(fix.course_deg), stated(fix.heading_deg)
    if course_deg is None or heading_deg is None:
        either_deg = heading_deg if course_deg is None else course_deg
        return None if either_deg is None else unit(either_deg)
    course, heading = unit(course_deg), unit(heading_deg)
    east, north = course[0] + heading[0], course[1] + heading[1]
    length = math.hypot(east, north)
    # Over a right angle apart, the wearer is looking round or the compass is disturbed.
    return (east / length, north / length) if length > math.sqrt(2) else course
