"""Where the beacon sounds from: a point ahead on the route, if it is safe to walk straight at it.

Silence costs only the beacon, since the words go on, so every doubt ends in silence.
"""

import cmath
import math
from weakref import WeakKeyDictionary

import numpy as np

from enorasi_nav._native.segment_grid import SegmentGrid
from enorasi_nav.frozen import frozen
from enorasi_nav.geo import turn_deg, vector_bearing_deg
from enorasi_nav.guidance.announce.facts import Facts
from enorasi_nav.guidance.location.location import Location
from enorasi_nav.guidance.route.hazards import ROADWAYS, Encounter, Footing, footing
from enorasi_nav.guidance.route.sections import Section
from enorasi_nav.guidance.route.tuning import MATCHING
from enorasi_nav.guidance.trip.progress import Progress
from enorasi_nav.guidance.trip.states import OnRoute, Orienting
from enorasi_nav.site.connectivity import owners
from enorasi_nav.site.features import ROADS, HazardKind, OutlineKind, PathKind, Side
from enorasi_nav.site.paths import Paths, dart_of
from enorasi_nav.site.records import Edge, Hazard
from enorasi_nav.site.site import Site


@frozen
class BeaconTuning:
    lead_m: int = 10  # Nearer, a metre's error would swing it; farther, a veer would hardly show.
    nearest_m: float = 2.0  # A point this near has no direction.
    cut_m: float = 1.0  # The line to it keeps this near the route's, and so to the path.
    clear_m: float = 12.0  # So far ahead nothing may lie: the last strides to a kerb are quiet.
    askew_deg: float = 20.0  # A compass and an ear together may be this far out...
    astray_m: float = 6.0  # ...for this long a way, before the next fixes show it.
    beside_m: float = 2.5  # Steps or a crossing this near the line may be walked into.
    deviations: float = 2.0  # Of the place along the route: the walker is within so many...
    least_doubt_m: float = 4.0  # ...or this: a map may be out by so much all along.
    most_doubt_m: float = 14.0  # Beyond it, the walker may be on another leg.
    unseen_s: float = 2.5  # One missed fix.
    compass_s: float = 1.5  # A trace has a heading only with each fix.
    steady: float = 0.8  # A less steady course is still catching up with a turn.
    step_deg: int = 3  # Finer than the ear tells.


BEACON = BeaconTuning()

# Anything else silences it, and so will any kind that is added.
_HARMLESS = {Footing.OPEN_AREA, Footing.CYCLEWAY, Footing.STEEP, Footing.TUNNEL}
_HARMLESS_HAZARDS = {HazardKind.GATE, HazardKind.BOLLARD}
_EXPOSED = {PathKind.STEPS, PathKind.ESCALATOR, PathKind.CROSSING, PathKind.PLATFORM}
_BRINKS: WeakKeyDictionary[Site, SegmentGrid] = WeakKeyDictionary()


def bearing_to_point_deg(facts: Facts) -> float | None:
    """From the walker, clockwise from north."""
    progress, here = facts.trip.progress, facts.here
    if not progress or not _is_placed(facts, progress):
        return None
    section, at_m = progress.section, progress.at_m
    doubt_m = max(BEACON.deviations * progress.match.deviation_m, BEACON.least_doubt_m)
    near = progress.outlook.hazards.overlapping(at_m - doubt_m, at_m + doubt_m + BEACON.clear_m)
    if doubt_m > BEACON.most_doubt_m or not all(map(_is_harmless, near)):
        return None
    # On a path it points along the line: the edge keeps the walker on it better than a fix could.
    on_line, aside = _at(section, at_m), 0j
    if progress.anchor is not None and facts.paths.kind(section.locate(at_m)[0]) is PathKind.SQUARE:
        aside = progress.anchor + here.reckoned - on_line
    line = _point(section, at_m, min(section.end_m, progress.visits[0].at_m)) - on_line - aside
    # A place on the route may rest on reckoning alone, which the tracker must bear out.
    tracked = complex(*here.xy)
    off_m = max(abs(aside), abs(tracked - on_line))
    if abs(line) < BEACON.nearest_m or off_m > MATCHING.corridor_m:
        return None
    # The walker will take that bearing from wherever they truly are.
    places_m = [at_m + doubt_m * share for share in (-1, -0.5, 0, 0.5, 1)]
    places_m = [min(max(it, section.start_m), section.end_m) for it in places_m]
    starts = [tracked, *(_at(section, place_m) + aside for place_m in places_m)]
    is_safe = (
        all(_keeps_off_road(facts.paths, *section.locate(it), line) for it in places_m)
        and not _nears_exposure(facts.paths, starts, line)
        and not _meets_brink(facts.paths.site, starts, line)
    )
    return vector_bearing_deg(line) if is_safe else None


def angle_deg(towards_deg: float | None, here: Location, compass_lost_s: float) -> int | None:
    """From the way faced. The tracker's way of travel is the path's own, and would hide a veer."""
    if towards_deg is None:
        return None
    if here.compass.seen_s > max(here.now_s - BEACON.compass_s, compass_lost_s):
        return round(turn_deg(here.compass.degrees, towards_deg))
    if here.speed_mps and abs(here.course) >= BEACON.steady:
        return round(turn_deg(vector_bearing_deg(here.course), towards_deg))
    return None


def _is_placed(facts: Facts, progress: Progress) -> bool:
    here, state, probability = facts.here, facts.trip.state, progress.match.probability
    if not (facts.guiding and here.signal.trusted) or here.unseen_s >= BEACON.unseen_s:
        return False
    if isinstance(state, Orienting) and here.dart is not None:
        probability += progress.window(here).backwards(progress.outlook.lane.stretches)
    return isinstance(state, OnRoute | Orienting) and probability >= MATCHING.likely


def _is_harmless(met: Encounter) -> bool:
    match met.what:
        case Hazard(kind):
            return kind in _HARMLESS_HAZARDS
        case Edge():
            return False
    return met.what in _HARMLESS


def _point(section: Section, at_m: float, last_m: float) -> complex:
    """The farthest that can be reached without cutting a corner."""
    start = _at(section, at_m)
    passed = [0j]
    for metres in range(1, BEACON.lead_m + 1):
        chord = _at(section, min(at_m + metres, last_m)) - start
        if any(abs((it * chord.conjugate()).imag) > BEACON.cut_m * abs(chord) for it in passed):
            break
        passed.append(chord)
    return start + passed[-1]


def _keeps_off_road(paths: Paths, dart: int, along_m: float, line: complex) -> bool:
    """Where there may be no pavement, the walker needs both ears for the traffic."""
    if footing(paths, dart) in ROADWAYS:
        return False
    if not paths.is_roadside(dart) or not (roadside := paths.site.roadside(dart)):
        return True
    right_deg = turn_deg(paths.bearing_at_deg(dart, along_m), vector_bearing_deg(line))
    return (right_deg if roadside.hand is Side.RIGHT else -right_deg) <= BEACON.askew_deg


def _nears_exposure(paths: Paths, starts: list[complex], line: complex) -> bool:
    """On the route or not. An outdated site knows a road only as a path along its middle."""
    exposed = _EXPOSED | ROADS if paths.site.outdated else _EXPOSED
    count = math.ceil(abs(line) / BEACON.beside_m)
    points = (start + line * step / count for start in starts for step in range(count + 1))
    return any(
        paths.kind(dart_of(snap.point.arc)) in exposed
        for point in points
        for snap in paths.site.near(point.real, point.imag, BEACON.beside_m)
    )


def _meets_brink(site: Site, starts: list[complex], line: complex) -> bool:
    """Whether the line, carried on or taken askew, meets a road, rails, water or a drop."""
    unit, askew = line / abs(line), cmath.rect(1.0, math.radians(BEACON.askew_deg))
    astray = unit * BEACON.astray_m
    rays = (unit * max(abs(line), BEACON.clear_m), astray * askew, astray / askew)
    lines = np.array([(start, start + ray) for start in starts for ray in rays])
    return len(_brinks(site).crossings(lines.view(np.float64).reshape(-1, 2, 2))[0]) > 0


def _brinks(site: Site) -> SegmentGrid:
    if site not in _BRINKS:
        arrays = site.arrays
        is_solid = np.isin(arrays.outline_kind, (OutlineKind.BUILDING, OutlineKind.WALL))
        begins_segment = ~is_solid[owners(arrays.outline_start)]
        begins_segment[arrays.outline_start[1:] - 1] = False
        firsts = np.flatnonzero(begins_segment)
        ends_xy = arrays.outline_xy[np.column_stack((firsts, firsts + 1))]
        _BRINKS[site] = SegmentGrid(ends_xy.astype(np.float64))
    return _BRINKS[site]


def _at(section: Section, at_m: float) -> complex:
    return complex(*section.xy(at_m))
