"""A point as GPX and CSV loggers record it: named fields, any of which may be missing."""

from collections.abc import Mapping

from enorasi_nav.frozen import frozen
from enorasi_nav.positioning import accuracy
from enorasi_nav.positioning.damage import FULL_CIRCLE_DEG, MAX_ERROR_M, MAX_SPEED_MPS, Damage
from enorasi_nav.positioning.fix import Fix
from enorasi_nav.text.numbers import is_unknown, parse_lat_lon
from enorasi_nav.text.times import TimeReader

FIELD_NAMES = {
    "time": (
        "timestamp", "datetime", "utc time", "time utc", "utc", "gps time", "unix time millis",
        "utc time millis", "time in ms", "unix time", "epoch", "location timestamp since 1970",
        "seconds elapsed", "elapsed time", "elapsed", "seconds", "t", "χρόνος", "ώρα",
    ),
    "eph": (),
    "accuracy": (
        "horizontal accuracy", "location horizontal accuracy", "h accuracy", "hacc", "acc",
        "ακρίβεια",
    ),
    "hdop": (),
    "speed": ("velocity", "location speed", "ground speed", "ταχύτητα"),
    "course": ("bearing", "direction", "location course", "heading", "cog", "κατεύθυνση"),
    "course_error": ("bearing accuracy", "bearing accuracy degrees", "course accuracy"),
    "compass": (),
}  # fmt: skip
# A course that may be out by a right angle says nothing.
_USELESS_COURSE_ERROR_DEG = 90.0
# What loggers write for latitude and longitude while they have no fix.
_PLACEHOLDERS = ((0, 0), (-1, -1))


@frozen
class LoggedPoint:
    fix: Fix
    """Its time means nothing unless `timed`."""
    timed: bool
    starts_segment: bool = False


@frozen
class PointReader:
    damage: Damage
    times: TimeReader
    speed_unit_mps: float = 1.0
    length_unit_m: float = 1.0

    def read(self, fields: Mapping[str, str], starts_segment: bool = False) -> LoggedPoint | None:
        lat, lon = fields.get("lat", ""), fields.get("lon", "")
        try:
            position = parse_lat_lon(lat, lon)
        except ValueError as error:
            self.damage.skip("it has no position" if is_unknown(lat) or is_unknown(lon) else error)
            return None
        if position in _PLACEHOLDERS:
            self.damage.skip("it has no position")
            return None
        time_s = self._time_s(fields.get("time", ""))
        speed = self.damage.amount(fields.get("speed", ""), MAX_SPEED_MPS / self.speed_unit_mps)
        fix = Fix(
            time_s or 0.0,
            *position,
            accuracy_m=self._accuracy_m(fields),
            speed_mps=None if speed is None else speed * self.speed_unit_mps,
            course_deg=self._course_deg(fields, speed),
            heading_deg=self.damage.direction(fields.get("compass", "")),
        )
        return LoggedPoint(fix, time_s is not None, starts_segment)

    def _time_s(self, text: str) -> float | None:
        try:
            return None if is_unknown(text) or text in ("-1", "-1.0") else self.times.read(text)
        except ValueError as error:
            self.damage.ignore_field(error)
            return None

    def _accuracy_m(self, fields: Mapping[str, str]) -> float | None:
        eph_m, radius, hdop = (
            self.damage.amount(fields.get(key, ""), MAX_ERROR_M)
            for key in ("eph", "accuracy", "hdop")
        )
        radius_m = radius and radius * self.length_unit_m
        return eph_m or accuracy.from_phone(radius_m) or accuracy.from_hdop(hdop)

    def _course_deg(self, fields: Mapping[str, str], speed: float | None) -> float | None:
        course_deg = self.damage.direction(fields.get("course", ""))
        error_deg = self.damage.amount(fields.get("course_error", ""), FULL_CIRCLE_DEG)
        # Android gives 0 for both where it has no course.
        unstated = course_deg == 0 and speed == 0
        return None if unstated or (error_deg or 0) >= _USELESS_COURSE_ERROR_DEG else course_deg
