"""The conditions of a simulated walk, and the receiver that the listener wears."""

import math
import random
from collections import deque
from dataclasses import field

from enorasi_nav.errors import InputError
from enorasi_nav.frozen import frozen
from enorasi_nav.geo import Projection
from enorasi_nav.positioning.fix import Fix
from enorasi_nav.simulation.habits import ALL_HABITS, Habit
from enorasi_nav.simulation.skies import ErrorSeries, Sky
from enorasi_nav.simulation.tapes import Tape, modelled_tape

COMPASS_BIAS_DEG, COMPASS_SWAY_DEG = 5.0, 8.0
"""Standard deviations."""
COURSE_LAG_S = 1.0
_LEAST_WITH_COURSE_MPS = 0.2


@frozen
class Conditions:
    sky: Tape | Sky | ErrorSeries = field(default_factory=lambda: modelled_tape("phone"))
    mistake_rate: float = 0.0
    """The share of turns that the listener gets wrong."""
    dropouts_per_minute: float = 0.0
    dropout_s: float = 15.0
    compass: bool = False
    fix_rate_hz: float = 1.0
    habits: frozenset[Habit] = ALL_HABITS
    beacon: bool = False

    def __post_init__(self) -> None:
        for name, value, least, most in (
            ("rate of mistakes", self.mistake_rate, 0, 1),
            ("number of dropouts a minute", self.dropouts_per_minute, 0, 60),
            ("length of a dropout in seconds", self.dropout_s, 0, 3600),
            ("number of fixes a second", self.fix_rate_hz, 0.1, 20),
        ):
            if not least <= value <= most:
                raise InputError(f"The {name} must be from {least} to {most}, not {value:g}.")


class Receiver:
    def __init__(self, projection: Projection, conditions: Conditions, seed: int) -> None:
        self._projection, self._conditions = projection, conditions
        # A stream apiece, so that one seed has the same sky with or without the other faults.
        sky, self._noise, self._dropouts, self._compass = (
            random.Random(f"{name} {seed}") for name in ("sky", "noise", "faults", "compass")
        )
        self._faults = conditions.sky.faults(sky, 1 / conditions.fix_rate_hz)
        self._compass_bias_deg = self._compass.gauss(0, COMPASS_BIAS_DEG)
        self._dropout_from_s = self._next_dropout_s(0.0)
        self._courses: deque[tuple[float, float]] = deque()

    def read(
        self,
        time_s: float,
        x: float,
        y: float,
        course_deg: float,
        speed_mps: float = 1.0,
        facing_deg: float | None = None,
    ) -> Fix | None:
        """The next report, of a walker who is truly so; None in a gap."""
        fault, lagging_deg = next(self._faults), self._lagging_deg(time_s, course_deg)
        if time_s >= self._dropout_from_s + self._conditions.dropout_s:
            self._dropout_from_s = self._next_dropout_s(time_s)
        if fault.lost or time_s > self._dropout_from_s:
            return None
        stated_mps, stated_deg = fault.resting_mps, None
        if speed_mps:
            stated_mps = max(0.0, speed_mps * (1 + fault.speed_share))
            if fault.course_deg is not None and stated_mps >= _LEAST_WITH_COURSE_MPS:
                stated_deg = (lagging_deg + fault.course_deg) % 360
        elif fault.resting_course:
            stated_deg = self._noise.uniform(0, 360)
        lat, lon = self._projection.to_lat_lon(x + fault.east_m, y + fault.north_m)
        heading_deg = self.heading_deg(course_deg if facing_deg is None else facing_deg)
        return Fix(time_s, lat, lon, fault.stated_m, stated_mps, stated_deg, heading_deg)

    def heading_deg(self, facing_deg: float) -> float | None:
        """What the compass reads, if there is one."""
        if not self._conditions.compass:
            return None
        return self._compass.gauss(facing_deg + self._compass_bias_deg, COMPASS_SWAY_DEG) % 360

    def _lagging_deg(self, time_s: float, course_deg: float) -> float:
        courses, then_s = self._courses, time_s - COURSE_LAG_S
        courses.append((time_s, course_deg))
        while len(courses) > 1 and abs(courses[1][0] - then_s) <= abs(courses[0][0] - then_s):
            courses.popleft()
        return courses[0][1]

    def _next_dropout_s(self, after_s: float) -> float:
        per_second = self._conditions.dropouts_per_minute / 60
        return after_s + self._dropouts.expovariate(per_second) if per_second else math.inf
