"""A section is the part of a route between two turnings-round.

The walker is matched to one section at a time, so the way back from a stop is never taken for the
way out to it.
"""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from enorasi_nav.geo import Floats, bearing_deg
from enorasi_nav.guidance.route.tuning import JUNCTIONS, MATCHING
from enorasi_nav.planning.route import Piece, Route
from enorasi_nav.site.paths import Paths, reverse

Stretch = tuple[int, float, float, float]
"""A dart, the first and last metre of it, and the route's distance at its tail."""

_SAME_POINT_M = 1e-3


class Section:
    def __init__(self, paths: Paths, pieces: list[Piece], start_m: float) -> None:
        self.paths, self.pieces, self.start_m = paths, pieces, start_m
        self.starts_m = []
        for piece in pieces:
            self.starts_m.append(start_m)
            start_m += piece.to_m - piece.from_m
        self.end_m = start_m

    def __iter__(self) -> Iterator[tuple[Piece, float]]:
        """Each piece, and the route's distance at its dart's tail."""
        for piece, start_m in zip(self.pieces, self.starts_m, strict=True):
            yield piece, start_m - piece.from_m

    def stretches(self) -> Floats:
        rows: list[Stretch] = [(*piece, tail_m) for piece, tail_m in self]
        first, last = self.pieces[0], self.pieces[-1]
        rows += straight_on(self.paths, last.dart, last.to_m, self.end_m, MATCHING.overrun_m)
        length_m = self.paths.length_m
        behind = straight_on(
            self.paths,
            reverse(first.dart),
            length_m(first.dart) - first.from_m,
            0.0,
            MATCHING.overrun_m,
        )
        for index, (dart, from_m, to_m, tail_m) in enumerate(behind):
            # One who has yet to turn onto the route is not on it.
            turn_deg = self.paths.branches(behind[index - 1][0])[dart] if index else 0.0
            if abs(turn_deg) > JUNCTIONS.obvious_turn_deg:
                break
            whole_m = length_m(dart)
            rows.append(
                (reverse(dart), whole_m - to_m, whole_m - from_m, self.start_m - tail_m - whole_m)
            )
        return np.array(rows, np.float64)

    def locate(self, at_m: float) -> tuple[int, float]:
        """The dart at a distance along the route, and the distance along that dart."""
        i = max(bisect_right(self.starts_m, at_m) - 1, 0)
        return self.pieces[i].dart, self.pieces[i].from_m + at_m - self.starts_m[i]

    def xy(self, at_m: float) -> tuple[float, float]:
        return self.paths.xy(*self.locate(at_m))

    def bearing_deg(self, from_m: float, to_m: float) -> float:
        (x, y), (next_x, next_y) = self.xy(from_m), self.xy(to_m)
        return bearing_deg(next_x - x, next_y - y)

    def nearest(self, x: float, y: float, low_m: float, high_m: float) -> tuple[float, float]:
        """The distance from a position to a window of the section, and where along the route."""
        low_m = min(max(low_m, self.start_m), self.end_m)
        high_m = max(min(high_m, self.end_m), low_m)
        places_m = [low_m, *self._corners_m(low_m, high_m), high_m]
        here, points = complex(x, y), [complex(*self.xy(at_m)) for at_m in places_m]
        best = abs(here - points[0]), low_m
        for (from_m, start), (to_m, end) in pairwise(zip(places_m, points, strict=True)):
            if start != end:
                share = min(max(((here - start) / (end - start)).real, 0.0), 1.0)
                off_m = abs(here - start - share * (end - start))
                best = min(best, (off_m, from_m + share * (to_m - from_m)))
        return best

    def _corners_m(self, low_m: float, high_m: float) -> Iterator[float]:
        first = max(bisect_right(self.starts_m, low_m) - 1, 0)
        for index in range(first, bisect_right(self.starts_m, high_m)):
            dart, from_m, to_m = self.pieces[index]
            tail_m = self.starts_m[index] - from_m
            for along_m in self.paths.corners_m(dart):
                if from_m < along_m <= to_m + _SAME_POINT_M and low_m < tail_m + along_m < high_m:
                    yield tail_m + along_m


def straight_on(
    paths: Paths, dart: int, from_m: float, at_m: float, reach_m: float
) -> list[Stretch]:
    """Where a walker who is told nothing goes from a point that is `at_m` along the route."""
    rows: list[Stretch] = []
    onward: int | None = dart
    while onward is not None and reach_m > 0 and len(rows) < 8:
        to_m = min(from_m + reach_m, paths.length_m(onward))
        rows.append((onward, from_m, to_m, at_m - from_m))
        at_m, reach_m = at_m + to_m - from_m, reach_m - (to_m - from_m)
        onward, from_m = paths.straightest(onward) if to_m == paths.length_m(onward) else None, 0.0
    return rows


def sections_of(paths: Paths, route: Route) -> list[Section]:
    groups: list[list[Piece]] = []
    for piece in route.pieces:
        last = groups[-1][-1] if groups else None
        if last is None or piece.dart == reverse(last.dart):
            groups.append([piece])
        elif piece.dart == last.dart and abs(piece.from_m - last.to_m) < _SAME_POINT_M:
            groups[-1][-1] = last._replace(to_m=piece.to_m)
        else:
            groups[-1].append(piece)
    sections: list[Section] = []
    for pieces in groups:
        sections.append(Section(paths, pieces, sections[-1].end_m if sections else 0.0))
    return [
        section for section in sections if section.end_m - section.start_m > _SAME_POINT_M
    ] or sections[:1]
