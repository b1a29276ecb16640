"""What lies on the ground, as loose lines and outlines in a site's frame."""

from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from enorasi_nav.frozen import frozen
from enorasi_nav.geo import Floats
from enorasi_nav.site.features import CROSSINGS, PathFlag, PathKind
from enorasi_nav.site.site import Site

PAVEMENT_FROM_CENTRE_M = 4.0
"""Where the map gives no width."""
TRACK_REACH_M = 2.5

# A site keeps only lines across a square, so its extent is a guess.
_OPEN_BESIDE_LINE_M = 5.0


class Surface(IntEnum):
    PATH = 0
    LANE = 1
    """Wide and without kerbs: a drive, or a pedestrian street."""
    STEPS = 2
    CROSSING = 3
    PAVEMENT = 4
    """Beside a street that the map draws as one line."""
    EDGE = 5
    """Of open ground."""
    SIDEWALK = 6
    """A pavement that the map draws."""
    ROAD = 7
    """The middle of a street."""


BORDERS = (Surface.PAVEMENT, Surface.EDGE)
"""These have a street or open ground on one side."""


@frozen
class Walkway:
    points: Floats
    surface: Surface
    level: int = 0


@frozen
class TrafficLine:
    """The centre line of a street or a railway, at ground level."""

    points: Floats
    reach_m: float
    """From that line to where people walk or wait."""


@dataclass(slots=True)
class Sketch:
    """Lines join where they share a point."""

    ways: list[Walkway] = field(default_factory=list)
    streets: list[TrafficLine] = field(default_factory=list)
    tracks: list[TrafficLine] = field(default_factory=list)
    """Crossed, and never walked along."""
    squares: list[tuple[BaseGeometry, int]] = field(default_factory=list)
    """Each with its level."""
    obstacles: list[BaseGeometry] = field(default_factory=list)
    """Buildings, water and planted beds."""

    def about(self, line_xy: Floats, margin_m: float) -> "Sketch":
        """All that comes into the box round a line."""
        low, high = line_xy.min(0) - margin_m, line_xy.max(0) + margin_m
        box = shapely.box(low[0], low[1], high[0], high[1])

        def is_near(points: Floats) -> bool:
            return bool((points.max(0) >= low).all() and (points.min(0) <= high).all())

        return Sketch(
            [way for way in self.ways if is_near(way.points)],
            [street for street in self.streets if is_near(street.points)],
            [track for track in self.tracks if is_near(track.points)],
            [square for square in self.squares if box.intersects(square[0])],
            [obstacle for obstacle in self.obstacles if box.intersects(obstacle)],
        )


_SURFACES = {
    PathKind.STEPS: Surface.STEPS,
    PathKind.ESCALATOR: Surface.STEPS,
    PathKind.PAVEMENT: Surface.SIDEWALK,
    PathKind.CROSSING: Surface.CROSSING,
    PathKind.PEDESTRIAN_STREET: Surface.LANE,
    PathKind.LIVING_STREET: Surface.LANE,
    PathKind.SERVICE_ROAD: Surface.LANE,
}


def sketch_of_site(site: Site) -> Sketch:
    """For want of the map. Whatever the compiler got wrong is then wrong on the ground too."""
    sketch, has_sides = Sketch(), site.arrays.arc_roadside.any()
    for arc in range(site.arc_count):
        points, kind, flags = site.shape(2 * arc)[0], site.kind(arc), site.flags(arc)
        level = bool(flags & PathFlag.BRIDGE) - bool(flags & PathFlag.TUNNEL)
        if kind is PathKind.SQUARE and not flags & PathFlag.RIM:
            line = shapely.LineString(points)
            sketch.squares.append((line.buffer(_OPEN_BESIDE_LINE_M, 2, cap_style="flat"), level))
        if kind in (PathKind.MINOR_ROAD, PathKind.MAJOR_ROAD) and not (level or has_sides):
            sketch.streets.append(TrafficLine(points, PAVEMENT_FROM_CENTRE_M))
        else:
            sketch.ways.append(Walkway(points, _SURFACES.get(kind, Surface.PATH), level))
        for at_m, index in site.hazards_along(2 * arc):
            if (hazard := site.hazard(index)).kind in CROSSINGS:
                reach_m = max(hazard.reach_m, TRACK_REACH_M)
                sketch.tracks.append(TrafficLine(_line_across(points, at_m), reach_m))
    return sketch


def _line_across(points: Floats, at_m: float) -> Floats:
    line = shapely.LineString(points)
    about = shapely.line_interpolate_point(line, [max(at_m - 0.5, 0.0), at_m, at_m + 0.5])
    before, middle, after = shapely.get_coordinates(about)
    east, north = after - before
    across = np.array([north, -east])
    return np.array([middle + across, middle - across])
