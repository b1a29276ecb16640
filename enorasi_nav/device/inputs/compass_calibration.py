"""Finds the wearable's own magnetism while the wearer turns on the spot and then bows.

A turn sweeps the Earth's field round a level circle, whose centre is the level part of that
magnetism. Its upright part looks just like the Earth's until the sensor tilts: hence the bow.
"""

import math
from dataclasses import asdict, replace
from enum import StrEnum
from typing import Any, NamedTuple, Self

import numpy as np

from enorasi_nav.device.inputs.compass_geometry import (
    Vector,
    angle_deg,
    dot,
    level_axes,
    mean,
    minus,
    plus,
    unit,
    untilted,
)
from enorasi_nav.frozen import frozen
from firmware_bridge import CompassSample

_FORMAT = 1
_SILENCE_S = 3.0
_TURN_TIMEOUT_S = 60.0
"""Time to hear the instruction and then shuffle round with a cane."""
_BOW_TIMEOUT_S = 15.0
_POINT_SPACING_UT = 1.5
"""Five times the sensor's noise, so that standing still adds no points to the circle."""
_MIN_POINTS = 8
_LEVEL_FIELD_UT = (8.0, 50.0)
"""The Earth's level field is at most 42; below 8, near the poles, a compass is of no use."""
_MAX_SCATTER = 0.15
"""Of the circle's radius. Swaying gives about half of this."""
_MIN_BOW_DEG = 15.0
_MAX_BOW_DEG = 70.0
_POSE_SAMPLES = 5
_POSE_STEADY_UT = 1.5
_UPRIGHT_DEG = 5.0
_MAX_BOW_TWIST = 0.15
"""Of the level field: what a bow leaves unexplained when the wearer also turns by 9 degrees."""


@frozen
class Calibration:
    """All that is known of one compass, as it is worn. Vectors are on the sensor's axes."""

    iron_ut: Vector
    upright: Vector
    level_field_ut: float
    upward_field_ut: float
    bowed: bool
    """Whether the upright part of `iron_ut` was measured."""
    offset_deg: float | None = None
    """Declination and mounting together, once the GPS course has shown them."""
    mirrored: bool = False
    """Whether the sensor's axes are left-handed, which the GPS course shows too."""

    def to_dict(self) -> dict[str, Any]:
        vectors = {"iron_ut": list(self.iron_ut), "upright": list(self.upright)}
        return {"format": _FORMAT, **asdict(self), **vectors}

    @classmethod
    def from_dict(cls, stored: Any) -> Self:
        """Raises ValueError for anything that `to_dict` could not have made."""
        try:
            if stored["format"] != _FORMAT:
                raise ValueError(f"its format is {stored['format']!r}, not {_FORMAT}")
            calibration = cls(
                _vector(stored["iron_ut"]),
                _vector(stored["upright"]),
                _number(stored["level_field_ut"]),
                _number(stored["upward_field_ut"]),
                stored["bowed"] is True,
                None if stored["offset_deg"] is None else _number(stored["offset_deg"]),
                stored["mirrored"] is True,
            )
            if abs(math.hypot(*calibration.upright) - 1) > 1e-3 or calibration.level_field_ut <= 0:
                raise ValueError("its values are impossible")
        except (KeyError, TypeError, ValueError, OverflowError) as error:
            raise ValueError(f"the compass calibration is damaged: {error}") from error
        return calibration


def _number(stored: Any) -> float:
    if not math.isfinite(stored):
        raise ValueError(f"{stored} is not a number")
    return float(stored)


def _vector(stored: Any) -> Vector:
    x, y, z = map(_number, stored)
    return x, y, z


class CalibrationStep(StrEnum):
    """What to tell the wearer next."""

    HALF_WAY = "half_way"
    BOW = "bow"
    DONE = "done"
    NO_COMPASS = "no_compass"
    TIMED_OUT = "timed_out"
    DISTURBED = "disturbed"

    @property
    def is_final(self) -> bool:
        return self not in (CalibrationStep.HALF_WAY, CalibrationStep.BOW)


class _Pose(NamedTuple):
    field_ut: Vector
    up: Vector


class CalibrationRoutine:
    """Feed it samples and ticks until a final step. After DONE, `result` holds the calibration."""

    def __init__(self, now_s: float) -> None:
        self.result: Calibration | None = None
        self._step: CalibrationStep | None = None
        self._deadline_s = now_s + _TURN_TIMEOUT_S
        self._heard_s = now_s
        self._samples: list[CompassSample] = []
        self._turn: Calibration | None = None
        self._before_bow: _Pose | None = None

    def on_tick(self, now_s: float) -> CalibrationStep | None:
        if self._step and self._step.is_final:
            return None
        if now_s - self._heard_s > _SILENCE_S:
            return self._reach(CalibrationStep.NO_COMPASS)
        if now_s > self._deadline_s:
            # Not everyone can bow. The compass then serves only while it is nearly upright.
            self.result = self._turn
            return self._reach(CalibrationStep.DONE if self._turn else CalibrationStep.TIMED_OUT)
        return None

    def on_sample(self, sample: CompassSample, now_s: float) -> CalibrationStep | None:
        if self._step and self._step.is_final:
            return None
        self._heard_s = now_s
        step = self._follow_bow(sample, self._turn) if self._turn else self._follow_turn(sample)
        if step is CalibrationStep.BOW:
            self._deadline_s = now_s + _BOW_TIMEOUT_S
        return self._reach(step) if step and step is not self._step else self.on_tick(now_s)

    def _reach(self, step: CalibrationStep) -> CalibrationStep:
        self._step = step
        return step

    def _follow_turn(self, sample: CompassSample) -> CalibrationStep | None:
        points = self._samples
        if points and math.dist(sample.field_ut, points[-1].field_ut) < _POINT_SPACING_UT:
            return None
        points.append(sample)
        if len(points) < _MIN_POINTS:
            return None
        turn, swept_deg, scatter_ut = _fit_circle(points)
        if turn.level_field_ut < _LEVEL_FIELD_UT[0] or swept_deg < 180:
            return None
        if swept_deg < 360:
            return CalibrationStep.HALF_WAY
        too_strong = turn.level_field_ut > _LEVEL_FIELD_UT[1]
        if too_strong or scatter_ut > _MAX_SCATTER * turn.level_field_ut:
            return CalibrationStep.DISTURBED
        self._turn, self._samples = turn, []
        return CalibrationStep.BOW

    def _follow_bow(self, sample: CompassSample, turn: Calibration) -> CalibrationStep | None:
        self._samples = recent = [*self._samples, sample][-_POSE_SAMPLES:]
        pose = _Pose(
            mean([held.field_ut for held in recent]),
            unit(mean([held.acceleration_g for held in recent])),
        )
        unrest_ut = max(math.dist(held.field_ut, pose.field_ut) for held in recent)
        if len(recent) < _POSE_SAMPLES or unrest_ut > _POSE_STEADY_UT:
            return None
        if angle_deg(pose.up, turn.upright) < _UPRIGHT_DEG:
            self._before_bow = pose
        elif self._before_bow:
            self.result = _with_upright_iron(turn, self._before_bow, pose)
        return CalibrationStep.DONE if self.result else None


def _fit_circle(samples: list[CompassSample]) -> tuple[Calibration, float, float]:
    """The calibration that a level circle gives, the angle swept round it, and the scatter."""
    upright = unit(mean([sample.acceleration_g for sample in samples]))
    first, second = level_axes(upright)
    fields = np.array([sample.field_ut for sample in samples])
    x, y, upward = np.array([first, second, upright]) @ fields.T
    # Kåsa's fit: the equation of a circle is linear in its centre.
    terms = np.column_stack([2 * x, 2 * y, np.ones_like(x)])
    centre_x, centre_y, _ = map(float, np.linalg.lstsq(terms, x * x + y * y)[0])
    radii = np.hypot(x - centre_x, y - centre_y)
    swept_rad = np.ptp(np.unwrap(np.arctan2(y - centre_y, x - centre_x)))
    iron_ut = plus(plus((0.0, 0.0, 0.0), first, centre_x), second, centre_y)
    turn = Calibration(iron_ut, upright, float(radii.mean()), float(upward.mean()), bowed=False)
    return turn, math.degrees(swept_rad), math.hypot(radii.std(), upward.std())


def _with_upright_iron(turn: Calibration, before: _Pose, bowed: _Pose) -> Calibration | None:
    """In a bow the Earth's field swings with gravity, and the wearable's own does not."""
    if not _MIN_BOW_DEG <= angle_deg(before.up, bowed.up) <= _MAX_BOW_DEG:
        return None
    swung_back = untilted(minus(bowed.field_ut, turn.iron_ut), bowed.up, before.up)
    mismatch = minus(swung_back, minus(before.field_ut, turn.iron_ut))
    mismatch_per_ut = minus(untilted(turn.upright, bowed.up, before.up), turn.upright)
    upright_ut = dot(mismatch, mismatch_per_ut) / dot(mismatch_per_ut, mismatch_per_ut)
    unexplained_ut = math.hypot(*plus(mismatch, mismatch_per_ut, -upright_ut))
    if unexplained_ut > _MAX_BOW_TWIST * turn.level_field_ut:
        return None
    return replace(
        turn,
        iron_ut=plus(turn.iron_ut, turn.upright, upright_ut),
        upward_field_ut=turn.upward_field_ut - upright_ut,
        bowed=True,
    )
