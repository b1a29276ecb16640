"""Errors of position alone, modelled or recorded, with plain noise on the course and speed."""

import math
import random
from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import NamedTuple

from enorasi_nav.errors import InputError
from enorasi_nav.frozen import frozen
from enorasi_nav.text.counting import counted
from enorasi_nav.text.decoding import Warn
from enorasi_nav.text.numbers import parse_number
from enorasi_nav.text.tables import read_table

Errors = Iterator[tuple[float, float]]
"""Metres east and north, measured minus true, for each fix in turn."""

# Beyond this a series holds coordinates, not errors.
_LARGEST_ERROR_M = 10_000.0
_COLUMNS = {"t": ("time", "seconds"), "east": ("x",), "north": ("y",)}
# Standard deviations, and the stated error as a multiple of the true RMS.
COURSE_ERROR_DEG = 15.0
SPEED_ERROR_SHARE = 0.15
STATED_PER_RMS = 1.7


class Fault(NamedTuple):
    """What is wrong with one report of a receiver: measured minus true."""

    east_m: float
    north_m: float
    course_deg: float | None
    """None where it gave no course."""
    speed_share: float
    """Of the true speed."""
    stated_m: float | None
    """Its own idea of its error."""
    resting_mps: float = 0.0
    resting_course: bool = False
    """With the last, what it states of a walker who stands."""
    lost: bool = False


def _with_noise(errors: Errors, rms_m: float, chance: random.Random) -> Iterator[Fault]:
    for east_m, north_m in errors:
        course_deg, share = chance.gauss(0, COURSE_ERROR_DEG), chance.gauss(0, SPEED_ERROR_SHARE)
        stated_m = STATED_PER_RMS * rms_m or None
        yield Fault(east_m, north_m, course_deg, share, stated_m, abs(share))


@frozen
class Sky:
    """Error that drifts as a first-order Gauss-Markov process."""

    rms_m: float
    """Of the horizontal error, both axes together."""
    correlation_s: float

    @property
    def about(self) -> str:
        return f"a modelled error of {self.rms_m:.1f} m RMS"

    def faults(self, chance: random.Random, interval_s: float) -> Iterator[Fault]:
        return _with_noise(self.errors(chance, interval_s), self.rms_m, chance)

    def errors(self, chance: random.Random, interval_s: float) -> Errors:
        axis_m = self.rms_m / math.sqrt(2)
        kept = math.exp(-interval_s / self.correlation_s)
        fresh_m = axis_m * math.sqrt(1 - kept * kept)
        east_m, north_m = chance.gauss(0, axis_m), chance.gauss(0, axis_m)
        while True:
            yield east_m, north_m
            east_m = kept * east_m + chance.gauss(0, fresh_m)
            north_m = kept * north_m + chance.gauss(0, fresh_m)


SKIES = {"open": Sky(2.0, 40.0), "shaded": Sky(4.0, 20.0), "built-up": Sky(7.5, 35.0)}


@frozen
class ErrorSeries:
    """Recorded error, played from a random moment, forwards and then backwards without end."""

    rows: tuple[tuple[float, float, float], ...]
    """Time, east and north: at least two rows, with time rising."""

    @cached_property
    def rms_m(self) -> float:
        return math.sqrt(sum(east**2 + north**2 for _, east, north in self.rows) / len(self.rows))

    @property
    def about(self) -> str:
        return f"a recorded error of {self.rms_m:.1f} m RMS"

    def faults(self, chance: random.Random, interval_s: float) -> Iterator[Fault]:
        return _with_noise(self.errors(chance, interval_s), self.rms_m, chance)

    def errors(self, chance: random.Random, interval_s: float) -> Errors:
        times_s = [row[0] for row in self.rows]
        span_s = times_s[-1] - times_s[0]
        for played_s in count(chance.choice(times_s) - times_s[0], interval_s):
            time_s = times_s[-1] - abs(played_s % (2 * span_s) - span_s)
            after = min(max(bisect_right(times_s, time_s), 1), len(times_s) - 1)
            (t0, east0, north0), (t1, east1, north1) = self.rows[after - 1 : after + 1]
            share = (time_s - t0) / (t1 - t0)
            yield east0 + share * (east1 - east0), north0 + share * (north1 - north0)


def read_error_series(path: Path, warn: Warn) -> ErrorSeries:
    """A CSV file with the columns `t_s`, `east_m` and `north_m`."""
    table = read_table(path, warn, _COLUMNS, [list(_COLUMNS)])
    by_time: dict[float, tuple[float, float, float]] = {}
    faults = []
    for row in table.rows:
        try:
            time_s, east_m, north_m = (parse_number(row.cells.get(key, "")) for key in _COLUMNS)
        except ValueError as error:
            faults.append(f"line {row.line}: {error}")
            continue
        if row.problem:
            faults.append(f"line {row.line}: {row.problem}")
        elif max(abs(east_m), abs(north_m)) > _LARGEST_ERROR_M:
            raise InputError(f"{path}, line {row.line}: that is too large for an error in metres.")
        else:
            by_time.setdefault(time_s, (time_s, east_m, north_m))
    if len(by_time) < 2:
        cause = f" ({faults[0]})" if faults else ""
        raise InputError(f"{path} needs at least two rows of numbers at different times{cause}.")
    if faults:
        warn(f"{path}: {counted(len(faults), 'unreadable row')} skipped ({faults[0]}).")
    return ErrorSeries(tuple(sorted(by_time.values())))
