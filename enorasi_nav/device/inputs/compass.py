"""Turns raw compass samples into a true heading, or into None whenever there is any doubt."""

import cmath
import math
from collections import deque
from collections.abc import Iterable
from dataclasses import replace

from enorasi_nav.device.inputs.compass_calibration import Calibration
from enorasi_nav.device.inputs.compass_geometry import (
    Vector,
    angle_deg,
    dot,
    level_axes,
    minus,
    plus,
    unit,
    untilted,
)
from enorasi_nav.geo import median, turn_deg
from enorasi_nav.positioning.fix import Fix
from firmware_bridge import CompassSample

_FRESH_S = 0.5
_GRAVITY_SMOOTHING_S = 0.3
"""Evens out footfalls, yet follows a lean."""
_MAX_JOLT_G = 0.35
"""Beyond a brisk walk's bounce, the accelerometer no longer shows which way is up."""
_MAX_TILT_DEG = 35.0
_MAX_TILT_UNBOWED_DEG = 8.0
"""Keeps the error under 15 degrees with 50 microtesla of the wearable's own field unmeasured."""
_MAX_FIELD_CHANGE = 0.25
"""Of the level field. Swaying stays under this; a railing or a car at arm's length does not."""
_SETTLE_S = 1.5
"""The fringe of a disturbance bends the field before it changes its strength."""

_WALKING_MPS = 0.6
_STRAIGHT_S = 2.5
"""A receiver's course lags a turn by a second or two, so only straight walking is compared."""
_STRAIGHT_AGREEMENT = 0.97
"""The length of the mean unit vector, here for a spread of 14 degrees."""
_COMPARISON_GAP_S = 0.9
"""A fast receiver's courses share their errors, so only one a second counts."""
_COMPARISONS = 60
_MIN_COMPARISONS = 12
_LEARNT_AGREEMENT = 0.92
"""A spread of 23 degrees; a walker's GPS course alone scatters by 15."""
_MIRROR_MARGIN = 0.15
"""Along one straight line mirrored axes fit just as well. A corner sets the two apart."""
_OFFSET_STEP_DEG = 5.0
"""Smaller changes are noise, and not worth a write to the SD card."""
_CHECKS = 5
_MAX_DISAGREEMENT_DEG = 30.0


class Compass:
    """Samples and fixes must be timed by one clock. `calibration` grows as the wearer walks."""

    def __init__(self, calibration: Calibration | None = None) -> None:
        self.calibration = calibration
        self._gravity: Vector = (0.0, 0.0, 0.0)
        self._sampled_s = -math.inf
        self._disturbed_s = -math.inf
        self._compared_s = -math.inf
        self._recent: deque[tuple[float, float]] = deque()
        """Times, and headings from the sensor's own zero, since the last disturbance."""
        self._comparisons: deque[tuple[float, float]] = deque(maxlen=_COMPARISONS)
        """Such headings, each with the GPS course at the time."""
        self._contradicted = False

    def on_sample(self, sample: CompassSample, now_s: float) -> float | None:
        """The way the wearer faces, clockwise from true north."""
        if self.calibration is None:
            return None
        weight = 1.0 - math.exp(min(0.0, self._sampled_s - now_s) / _GRAVITY_SMOOTHING_S)
        self._sampled_s = now_s
        self._gravity = plus(self._gravity, minus(sample.acceleration_g, self._gravity), weight)
        up = unit(self._gravity)
        if math.dist(sample.acceleration_g, up) > _MAX_JOLT_G:
            return None
        raw_deg = _raw_heading_deg(sample.field_ut, up, self.calibration)
        if raw_deg is None:
            self._disturbed_s = now_s
            self._recent.clear()
        elif now_s - self._disturbed_s >= _SETTLE_S:
            self._recent.append((now_s, raw_deg))
            while now_s - self._recent[0][0] > _STRAIGHT_S:
                self._recent.popleft()
        return self._heading_deg(now_s)

    def on_fix(self, fix: Fix) -> Fix:
        """Learns from the fix's course, and returns the fix with its heading."""
        if self.calibration and fix.course_deg is not None:
            raw_deg = self._straight_walk_deg(fix)
            if raw_deg is not None:
                self._compared_s = fix.time_s
                self._comparisons.append((raw_deg, fix.course_deg))
                self.calibration = _aligned(self.calibration, self._comparisons)
                self._contradicted = _contradicts(self.calibration, self._comparisons)
        return replace(fix, heading_deg=self._heading_deg(fix.time_s))

    def _is_fresh(self, now_s: float) -> bool:
        return bool(self._recent) and abs(now_s - self._recent[-1][0]) <= _FRESH_S

    def _heading_deg(self, now_s: float) -> float | None:
        if self.calibration is None or self._contradicted or not self._is_fresh(now_s):
            return None
        return _true_deg(self._recent[-1][1], self.calibration)

    def _straight_walk_deg(self, fix: Fix) -> float | None:
        if (
            (fix.speed_mps or 0.0) < _WALKING_MPS
            or fix.time_s - self._compared_s < _COMPARISON_GAP_S
            or not self._is_fresh(fix.time_s)
            or fix.time_s - self._recent[0][0] < _STRAIGHT_S - _FRESH_S
        ):
            return None
        agreement, raw_deg = _circular_mean(raw_deg for _, raw_deg in self._recent)
        return raw_deg if agreement >= _STRAIGHT_AGREEMENT else None


def _raw_heading_deg(field_ut: Vector, up: Vector, calibration: Calibration) -> float | None:
    """None when the sensor is tilted too far, or the field is not the one it was calibrated in."""
    max_tilt_deg = _MAX_TILT_DEG if calibration.bowed else _MAX_TILT_UNBOWED_DEG
    if angle_deg(up, calibration.upright) > max_tilt_deg:
        return None
    earth_ut = untilted(minus(field_ut, calibration.iron_ut), up, calibration.upright)
    x, y = (dot(earth_ut, axis) for axis in level_axes(calibration.upright))
    change_ut = math.hypot(
        math.hypot(x, y) - calibration.level_field_ut,
        dot(earth_ut, calibration.upright) - calibration.upward_field_ut,
    )
    if change_ut > _MAX_FIELD_CHANGE * calibration.level_field_ut:
        return None
    return math.degrees(math.atan2(y, x))


def _true_deg(raw_deg: float, calibration: Calibration) -> float | None:
    if calibration.offset_deg is None:
        return None
    return (calibration.offset_deg + (-raw_deg if calibration.mirrored else raw_deg)) % 360.0


def _circular_mean(angles_deg: Iterable[float]) -> tuple[float, float]:
    """How well the angles agree, from 0 to 1, and their mean."""
    arrows = [cmath.rect(1.0, math.radians(angle)) for angle in angles_deg]
    agreement, mean_rad = cmath.polar(sum(arrows) / len(arrows))
    return agreement, math.degrees(mean_rad)


def _aligned(calibration: Calibration, comparisons: deque[tuple[float, float]]) -> Calibration:
    """The calibration with the offset that the comparisons show, if they show one clearly."""
    learnt = calibration.offset_deg is not None
    # A known offset yields only to a full minute of walking, not to one odd stretch.
    if len(comparisons) < (_COMPARISONS if learnt else _MIN_COMPARISONS):
        return calibration
    fits = {
        False: _circular_mean(course - raw for raw, course in comparisons),
        True: _circular_mean(course + raw for raw, course in comparisons),
    }
    mirrored = fits[True][0] > fits[False][0]
    if abs(fits[True][0] - fits[False][0]) < _MIRROR_MARGIN:
        if not learnt:
            return calibration
        mirrored = calibration.mirrored
    agreement, offset_deg = fits[mirrored]
    unchanged = (
        calibration.offset_deg is not None
        and mirrored == calibration.mirrored
        and abs(turn_deg(calibration.offset_deg, offset_deg)) < _OFFSET_STEP_DEG
    )
    if agreement < _LEARNT_AGREEMENT or unchanged:
        return calibration
    return replace(calibration, offset_deg=offset_deg, mirrored=mirrored)


def _contradicts(calibration: Calibration, comparisons: deque[tuple[float, float]]) -> bool:
    """Whether most of the last few courses say that the compass is wrong."""
    errors_deg = [
        turn_deg(course_deg, heading_deg)
        for raw_deg, course_deg in list(comparisons)[-_CHECKS:]
        if (heading_deg := _true_deg(raw_deg, calibration)) is not None
    ]
    return bool(errors_deg) and median(map(abs, errors_deg)) > _MAX_DISAGREEMENT_DEG
