"""A receiver's faults, second by second: of position, course and speed together, and its gaps."""

import math
import random
from collections.abc import Iterator
from functools import cache, cached_property
from itertools import count, islice
from typing import NamedTuple

from enorasi_nav.frozen import frozen
from enorasi_nav.simulation.skies import Fault, Sky

RECEIVERS = ("calm", "phone", "module")


@frozen
class Tape:
    """Played from a random moment, forwards and then backwards, and turned by a random angle."""

    about: str
    walking: list[Fault]
    standing: list[tuple[float, bool]]
    """The speed that was stated at rest, and whether a course was."""
    gaps: list[bool]

    @cached_property
    def rms_m(self) -> float:
        return math.sqrt(sum(f.east_m**2 + f.north_m**2 for f in self.walking) / len(self.walking))

    def faults(self, chance: random.Random, interval_s: float) -> Iterator[Fault]:
        angle = chance.uniform(0, math.tau)
        sin, cos, last = math.sin(angle), math.cos(angle), len(self.walking) - 1
        for played_s in count(chance.randrange(1_000_000), interval_s):
            at = last - abs(played_s % (2 * last) - last)
            share, fault, after = at % 1, self.walking[int(at)], self.walking[math.ceil(at)]
            east_m = fault.east_m + share * (after.east_m - fault.east_m)
            north_m = fault.north_m + share * (after.north_m - fault.north_m)
            resting_mps, has_course = self.standing[int(played_s) % len(self.standing)]
            yield fault._replace(
                east_m=east_m * cos - north_m * sin,
                north_m=east_m * sin + north_m * cos,
                resting_mps=resting_mps,
                resting_course=has_course,
                lost=self.gaps[int(played_s) % len(self.gaps)],
            )


class _Fit(NamedTuple):
    position: Sky
    stated_m: float | None
    course_deg: float
    """The standard deviation of its ordinary error."""
    wild_share: float
    no_course_share: float
    speed_bias: float
    speed_share: float
    resting_mps: float
    lost_share: float


# Fitted to the recordings that `recorded.py` reads; benchmarks/guidance.py prints both.
_FITS = {
    "calm": _Fit(Sky(1.8, 30.0), 7.2, 6.0, 0.0, 0.0, 0.0, 0.15, 0.0, 0.0),
    "phone": _Fit(Sky(4.2, 38.0), 7.2, 7.0, 0.03, 0.0, -0.1, 0.25, 0.0, 0.18),
    "module": _Fit(Sky(7.5, 24.0), None, 7.0, 0.02, 0.14, -0.15, 0.29, 0.15, 0.0),
}
_MODELLED_S = 3600
_COURSE_KEPT, _SPEED_KEPT = 0.7, 0.5
_WILD_DEG, _WILD_S, _NO_COURSE_S, _GAP_S = 70.0, 3.0, 2.0, 3.0


@cache
def modelled_tape(name: str) -> Tape:
    fit, chance = _FITS[name], random.Random(name)
    seconds = zip(
        fit.position.errors(chance, 1.0),
        _wandering(chance, fit.course_deg, _COURSE_KEPT),
        _wandering(chance, _WILD_DEG, _COURSE_KEPT),
        _spells(chance, fit.wild_share, _WILD_S),
        _spells(chance, fit.no_course_share, _NO_COURSE_S),
        _wandering(chance, fit.speed_share, _SPEED_KEPT),
        strict=True,
    )
    walking = [
        Fault(x, y, None if none else usual + wild * is_wild, fit.speed_bias + off, fit.stated_m)
        for (x, y), usual, wild, is_wild, none, off in islice(seconds, _MODELLED_S)
    ]
    standing = [(abs(chance.gauss(0, fit.resting_mps)), False) for _ in range(_MODELLED_S)]
    gaps = list(islice(_spells(chance, fit.lost_share, _GAP_S), _MODELLED_S))
    return Tape(f"{name}, a model fitted to a real receiver", walking, standing, gaps)


def _wandering(chance: random.Random, deviation: float, kept: float) -> Iterator[float]:
    value = chance.gauss(0, deviation)
    while True:
        yield value
        value = kept * value + chance.gauss(0, deviation * math.sqrt(1 - kept**2))


def _spells(chance: random.Random, share: float, mean_s: float) -> Iterator[bool]:
    is_on = False
    while True:
        is_on = chance.random() < (1 - 1 / mean_s if is_on else share / (1 - share) / mean_s)
        yield is_on
