"""Plane geometry. x is metres east, y metres north; bearings run clockwise from north."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Coordinate = TypeVar("Coordinate", float, Floats)

_WGS84_RADIUS_M = 6_378_137.0
_WGS84_ECCENTRICITY_SQUARED = 6.69437999014e-3


@dataclass(frozen=True, slots=True)
class Projection:
    """A flat frame about an origin. Ten kilometres out, its scale is off by 0.3% at most to 60°."""

    lat: float
    lon: float
    east_m_per_deg: float = field(init=False)
    north_m_per_deg: float = field(init=False)

    def __post_init__(self) -> None:
        lat_rad = math.radians(self.lat)
        flattening = 1.0 - _WGS84_ECCENTRICITY_SQUARED * math.sin(lat_rad) ** 2
        normal_m = _WGS84_RADIUS_M / math.sqrt(flattening)
        meridian_m = normal_m * (1.0 - _WGS84_ECCENTRICITY_SQUARED) / flattening
        object.__setattr__(self, "east_m_per_deg", math.radians(normal_m * math.cos(lat_rad)))
        object.__setattr__(self, "north_m_per_deg", math.radians(meridian_m))

    def to_xy(self, lat: Coordinate, lon: Coordinate) -> tuple[Coordinate, Coordinate]:
        east_deg = wrap_deg(lon - self.lon)
        return east_deg * self.east_m_per_deg, (lat - self.lat) * self.north_m_per_deg

    def to_lat_lon(self, x: Coordinate, y: Coordinate) -> tuple[Coordinate, Coordinate]:
        return self.lat + y / self.north_m_per_deg, wrap_deg(self.lon + x / self.east_m_per_deg)


def wrap_deg(angle_deg: Coordinate) -> Coordinate:
    """The same angle in [-180, 180)."""
    return (angle_deg + 180.0) % 360.0 - 180.0


def bearing_deg(east_m: float, north_m: float) -> float:
    return math.degrees(math.atan2(east_m, north_m)) % 360.0


def turn_deg(from_bearing_deg: float, to_bearing_deg: float) -> float:
    """The turn between two bearings; right is positive."""
    return wrap_deg(to_bearing_deg - from_bearing_deg)


def distance_m(lat_a: float, lon_a: float, lat_b: float, lon_b: float) -> float:
    """Great-circle distance, for points that may be too far apart to share a projection."""
    half_chord = (
        math.sin(math.radians(lat_b - lat_a) / 2) ** 2
        + math.cos(math.radians(lat_a))
        * math.cos(math.radians(lat_b))
        * math.sin(math.radians(lon_b - lon_a) / 2) ** 2
    )
    return 2 * _WGS84_RADIUS_M * math.asin(min(1.0, math.sqrt(half_chord)))


def median(values: Iterable[float]) -> float:
    """Those of `statistics` and numpy load modules that the wearable has no other use for."""
    ordered = sorted(values)
    return (ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 2


def offsets_m(line_xy: Floats) -> Floats:
    """The distance along a line to each of its points."""
    return np.concatenate(([0.0], np.cumsum(np.hypot(*np.diff(line_xy, axis=0).T))))


def vector_bearing_deg(vector: complex) -> float:
    """Its real part is east."""
    return bearing_deg(vector.real, vector.imag)
