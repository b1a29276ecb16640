"""What lies in the way of a walker who may be on no mapped line, or on another than it seems."""

from collections.abc import Iterator
from typing import NamedTuple

from enorasi_nav.guidance.location.location import Location, Point
from enorasi_nav.guidance.location.motion import unit
from enorasi_nav.guidance.route.hazards import Encounter
from enorasi_nav.guidance.route.outlook import met_from
from enorasi_nav.guidance.route.tuning import KERBS
from enorasi_nav.site.features import PathFlag, PathKind
from enorasi_nav.site.paths import Paths, dart_of, reverse

_EXPOSED = (PathKind.STEPS, PathKind.ESCALATOR, PathKind.CROSSING)
_LEVELS = (PathFlag.BRIDGE, PathFlag.TUNNEL, PathFlag.INDOOR)


class Strip(NamedTuple):
    """Ground that a walker may be about to cover."""

    start: complex
    way: complex
    reach_m: float
    half_width_m: float
    dart: int | None
    """Of its level."""

    @staticmethod
    def ahead_of(here: Location, xy: Point, reach_m: float) -> "Strip | None":
        """None unless the course is steady."""
        if abs(here.course) < KERBS.steady:
            return None
        way = here.course / abs(here.course)
        half_width_m = KERBS.at_kerb_m + min(here.spread_m, KERBS.most_doubt_m)
        return Strip(complex(*xy) + way * here.unseen_m, way, reach_m, half_width_m, here.dart)


def exposures_in(paths: Paths, strip: Strip) -> Iterator[tuple[int, Encounter]]:
    """The flights and crossings that begin there."""
    start, way, reach_m, half_width_m, own = strip
    middle = start + way * reach_m / 2
    for snap in paths.site.near(middle.real, middle.imag, reach_m / 2 + half_width_m):
        dart = dart_of(snap.point.arc)
        if paths.kind(dart) not in _EXPOSED or not _is_on_level(paths, own, dart):
            continue
        ends = {it: (complex(*paths.xy(it, 0.0)) - start) / way for it in (dart, reverse(dart))}
        dart = min(ends, key=lambda it: abs(ends[it]))
        start_at, onward = ends[dart], ends[reverse(dart)] - ends[dart]
        # A crossing that leads off to one side lies over a road that is walked along.
        is_passed = paths.kind(dart) is PathKind.CROSSING and onward.real < KERBS.squarely * abs(
            onward
        )
        if 0 < start_at.real < reach_m and abs(start_at.imag) < half_width_m and not is_passed:
            met = met_from(paths, dart, 0.0, paths.length_m(dart))
            yield from [(dart, it) for it in met if it.is_exposed][:1]


def _is_on_level(paths: Paths, own: int | None, dart: int) -> bool:
    """A flight may lead to any level."""
    return paths.kind(dart) is not PathKind.CROSSING or not any(
        own is not None and paths.has(own, flag) != paths.has(dart, flag) for flag in _LEVELS
    )


def road_in(paths: Paths, strip: Strip) -> tuple[float, int] | None:
    """The way to a street that it leads into, and the side met first."""
    start, way, reach_m = strip[:3]
    middle = start + way * reach_m / 2
    for snap in paths.site.near(middle.real, middle.imag, reach_m / 2):
        dart, along_m = dart_of(snap.point.arc), snap.point.offset_m
        if paths.is_roadside(dart):
            to_road = _to_road(paths, dart, along_m)
            squarely = (way / to_road).real
            beside_m = ((complex(*paths.xy(dart, along_m)) - start) / to_road).real
            if squarely > KERBS.squarely and 0 < beside_m < reach_m * squarely:
                return beside_m / squarely, dart
    return None


def is_in_street(paths: Paths, here: Location) -> bool:
    """Whether a walker on no line is on the way from one side of a street to the other."""
    if abs(here.course) < KERBS.steady:
        return False
    way, where = here.course / abs(here.course), complex(*here.xy)
    for snap in paths.site.near(*here.xy, KERBS.widest_m / 2):
        dart, along_m = dart_of(snap.point.arc), snap.point.offset_m
        if roadside := paths.is_roadside(dart) and paths.site.roadside(dart):
            to_road = _to_road(paths, dart, along_m)
            inside = (where - complex(*paths.xy(dart, along_m))) / to_road
            is_between = abs(inside.imag) < inside.real < 2 * roadside.centre_m - KERBS.at_kerb_m
            if is_between and abs((way / to_road).real) > KERBS.squarely:
                return True
    return False


def _to_road(paths: Paths, dart: int, along_m: float) -> complex:
    along = complex(*unit(paths.bearing_at_deg(dart, along_m)))
    return along * (1j if paths.street_side(dart)[1] else -1j)
