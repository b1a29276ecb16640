"""The corners of a section as the feet feel them, whatever points the map draws them with."""

from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from enorasi_nav.geo import turn_deg, wrap_deg
from enorasi_nav.guidance.route.sections import Section
from enorasi_nav.guidance.route.tuning import JUNCTIONS
from enorasi_nav.site.features import PathFlag, PathKind
from enorasi_nav.site.paths import Paths


class Point(NamedTuple):
    """A junction, or a point of a line's shape."""

    at_m: float
    came: int
    onto: int
    kink_deg: float
    is_junction: bool


class Corner(NamedTuple):
    at_m: float
    angle_deg: float
    arriving_deg: float
    points: list[Point]


@lru_cache(16)
def is_open(paths: Paths, dart: int) -> bool:
    """Its line is one way among many. Even a square's edge is easily lost."""
    return is_bare(paths, dart) or (paths.has(dart, PathFlag.RIM) and not paths.is_roadside(dart))


def is_bare(paths: Paths, dart: int) -> bool:
    return paths.kind(dart) in (PathKind.SQUARE, PathKind.UNMAPPED)


def open_until_m(section: Section, from_m: float, most_m: float) -> float:
    first = max(bisect_right(section.starts_m, from_m) - 1, 0)
    for index in range(first, bisect_right(section.starts_m, most_m)):
        if not is_open(section.paths, section.pieces[index].dart):
            return section.starts_m[index]
    return min(most_m, section.end_m)


def corners(section: Section) -> Iterator[Corner]:
    run: list[Point] = []
    before_m = section.start_m - JUNCTIONS.bend_span_m
    for point in _points(section):
        if run and not _are_one(section.paths, run[-1], point):
            yield from _of_run(section, run, before_m, point.at_m)
            before_m = run[-1].at_m if abs(run[-1].kink_deg) > JUNCTIONS.open_bend_deg else before_m
            run = []
        run.append(point)
    yield from _of_run(section, run, before_m, section.end_m + JUNCTIONS.bend_span_m)


def _points(section: Section) -> Iterator[Point]:
    paths, first_m, last_m = section.paths, section.start_m + 1, section.end_m - 1
    for index, (piece, tail_m) in enumerate(section):
        dart, last = piece.dart, index + 1 == len(section.pieces)
        for along_m in paths.corners_m(dart)[:-1]:
            if first_m <= (at_m := tail_m + along_m) <= last_m:
                kink_deg = _turn_deg(section, at_m, at_m, 0.5, 0.5)
                if abs(kink_deg) >= JUNCTIONS.kink_deg:
                    yield Point(at_m, dart, dart, kink_deg, False)
        if not last:
            at_m, is_junction = tail_m + piece.to_m, len(paths.onward(dart)) > 1
            kink_deg = _turn_deg(section, at_m, at_m, 0.5, 0.5)
            if is_junction or abs(kink_deg) >= JUNCTIONS.kink_deg:
                yield Point(at_m, dart, section.pieces[index + 1].dart, kink_deg, is_junction)


def _are_one(paths: Paths, first: Point, second: Point) -> bool:
    """Two openings of a path are each found by the cane, however close. Those of a kerb are not."""
    if second.at_m - first.at_m >= JUNCTIONS.one_corner_m:
        return False
    if not (first.is_junction and second.is_junction):
        return True
    kinds = (paths.kind(first.came), paths.kind(first.onto), paths.kind(second.onto))
    return PathKind.CROSSING in kinds or paths.is_roadside(first.onto) or is_open(paths, first.onto)


def _of_run(section: Section, run: list[Point], from_m: float, to_m: float) -> Iterator[Corner]:
    """The sharpest corner takes in the points about it, and those on either side make others."""
    if not run:
        return
    span_m = JUNCTIONS.bend_span_m
    peak = run[0]
    if len(run) > 1:
        peak = max(run, key=lambda it: abs(_turn_deg(section, it.at_m, it.at_m, span_m, span_m)))
    near = [i for i, point in enumerate(run) if _belongs(point, peak)]
    low, high = near[0], near[-1] + 1
    points = run[low:high]
    sharp = [it for it in points if abs(it.kink_deg) >= JUNCTIONS.kink_deg] or [peak]
    first_m, last_m = sharp[0].at_m, sharp[-1].at_m
    before_m = max([from_m, *(it.at_m for it in run[:low] if _is_sharp(it))])
    after_m = min([to_m, *(it.at_m for it in run[high:] if _is_sharp(it))])
    back_m = min(max(first_m - before_m, span_m / 2), span_m)
    on_m = min(max(after_m - last_m, span_m / 2), span_m)
    angle_deg = _turn_deg(section, first_m, last_m, back_m, on_m)
    # On a curve, the feet feel the last strides more than the chord.
    near_deg = _turn_deg(section, first_m, last_m, span_m / 2, span_m / 2)
    angle_deg = wrap_deg(angle_deg + turn_deg(angle_deg, near_deg) / 2)
    junctions_m = [it.at_m for it in points if it.is_junction]
    at_m = min(junctions_m, key=lambda it: abs(it - peak.at_m), default=peak.at_m)
    yield from _of_run(section, run[:low], from_m, first_m)
    yield Corner(at_m, angle_deg, section.bearing_deg(first_m - back_m, first_m), points)
    yield from _of_run(section, run[high:], last_m, to_m)


def _belongs(point: Point, peak: Point) -> bool:
    """A jog too wide for the cane to bridge is two corners."""
    apart_m = abs(point.at_m - peak.at_m)
    is_jog = point.kink_deg * peak.kink_deg < 0 and _is_sharp(point) and _is_sharp(peak)
    return apart_m < (JUNCTIONS.jog_m if is_jog else JUNCTIONS.one_corner_m)


def _is_sharp(point: Point) -> bool:
    return abs(point.kink_deg) > JUNCTIONS.sharp_bend_deg


def _turn_deg(section: Section, from_m: float, to_m: float, back_m: float, on_m: float) -> float:
    return turn_deg(
        section.bearing_deg(from_m - back_m, from_m), section.bearing_deg(to_m, to_m + on_m)
    )
