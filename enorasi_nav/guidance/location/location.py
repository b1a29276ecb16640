"""All that is known of where the walker is, at one moment."""

import math
from typing import NamedTuple

from enorasi_nav._native.belief import Belief
from enorasi_nav.geo import Floats
from enorasi_nav.guidance.location.signal import Signal
from enorasi_nav.guidance.location.tuning import SIGNAL, TRACKING

Point = tuple[float, float]


class Bearing(NamedTuple):
    seen_s: float = -math.inf
    degrees: float = 0.0


class Match(NamedTuple):
    """Whether the walker is on a stretch of a route, and if so where."""

    probability: float
    at_m: float
    deviation_m: float


class Location(NamedTuple):
    belief: Belief
    now_s: float = -math.inf
    fix_s: float = -math.inf
    """Of the fix that all below rests on."""
    signal: Signal = Signal()
    xy: Point = (math.inf, math.inf)
    spread_m: float = math.inf
    """The root mean square distance to where else the walker may be."""
    dart: int | None = None
    """None for a walker who is more likely on no mapped path."""
    along_m: float = 0.0
    fix_xy: Point = (math.inf, math.inf)
    """The last fix that was believed, with no regard to the paths."""
    free: complex = 0j
    """The same, less the offset that the paths have shown it to have."""
    error_m: float = math.inf
    """The standard deviation of a raw fix along one axis."""
    off_paths_s: float = 0.0
    stood_s: float = 0.0
    speed_mps: float = 0.0
    """Zero for a walker who stands."""
    pace_mps: float = TRACKING.usual_pace_mps
    """The speed when last walking."""
    walked_m: float = 0.0
    reckoned: complex = 0j
    """East and north, by course and speed alone: true over a few strides, where a fix is not."""
    course: complex = 0j
    """Over the last few strides, with no regard to the paths. Its length is its steadiness."""
    travel: Bearing = Bearing()
    compass: Bearing = Bearing()

    @property
    def known(self) -> bool:
        return self.fix_s > -math.inf

    @property
    def unseen_s(self) -> float:
        return self.now_s - self.fix_s

    @property
    def unseen_m(self) -> float:
        """The way walked since the fix, by dead reckoning."""
        return self.speed_mps and self.speed_mps * self.unseen_s

    @property
    def has_just_halted(self) -> bool:
        """Too lately to have turned on the spot."""
        return 0 < self.stood_s <= TRACKING.halting_s and self.travel_deg is not None

    @property
    def doubt_m(self) -> float:
        """How far out the position may be."""
        untrusted_m = 0.0 if self.signal.trusted else max(self.signal.accuracy_m, self.unseen_m)
        return max(2 * self.spread_m, min(untrusted_m, SIGNAL.most_doubt_m))

    @property
    def travel_deg(self) -> float | None:
        """The way the walker is going, if that is sure."""
        fresh = self.now_s - self.travel.seen_s <= TRACKING.facing_kept_s
        return self.travel.degrees if fresh else None

    @property
    def compass_deg(self) -> float | None:
        fresh = self.now_s - self.compass.seen_s <= TRACKING.compass_kept_s
        return self.compass.degrees if fresh else None

    @property
    def facing_deg(self) -> float | None:
        travel_deg, compass_deg = self.travel_deg, self.compass_deg
        by_compass = travel_deg is None or (compass_deg is not None and not self.speed_mps)
        return compass_deg if by_compass else travel_deg

    def match(self, stretches: Floats, low_m: float, high_m: float, back: bool = False) -> Match:
        return Match(*self.belief.match(stretches, low_m, high_m, back))

    def probability_near(self, xy: Point, radius_m: float) -> float:
        near = self.belief.weight_near(*xy, radius_m)
        by_fix = math.dist(self.fix_xy, xy) <= radius_m - self.error_m
        return near + by_fix * self.belief.off_paths
