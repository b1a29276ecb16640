"""A planned route."""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from typing import Literal, NamedTuple

import numpy as np

from enorasi_nav._native.site_view import view_of
from enorasi_nav.frozen import frozen
from enorasi_nav.geo import Floats
from enorasi_nav.planning.request import Request, Stop
from enorasi_nav.site.site import Site


class Piece(NamedTuple):
    """A stretch of one dart, measured along the dart.

    The next piece goes on along the same dart (after a stop), turns round onto its reverse, or
    leaves the node that this one reaches.
    """

    dart: int
    from_m: float
    to_m: float


@frozen
class Visit:
    stop: Stop
    at_m: float
    """The distance along the route."""
    at_s: float = 0.0
    """When it is reached, from setting off; 0 on a route that was not planned."""
    wait_s: float = 0.0
    """From then until it opens."""


class LeftOut(NamedTuple):
    """A stop that was asked for, and that the timetable does not allow."""

    stop: Stop
    reason: Literal["shut", "too_late", "way_shut", "no_time"]
    """It is not open during the walk; it closes before it can be reached safely; the way to it or
    on from it is shut; or it could be visited, but not with the other stops."""


def missed_stops(request: Request, visits: Sequence[Visit]) -> list[Stop]:
    """The `via` stops that are not visited."""
    missed = list(request.via)
    for visit in visits[:-1]:
        if visit.stop in missed:
            missed.remove(visit.stop)
    return missed


@frozen
class Route:
    site: Site
    pieces: tuple[Piece, ...]
    """Never empty; a route that goes nowhere has one piece of no length."""
    visits: tuple[Visit, ...]
    """In visiting order; the last is the route's end."""
    length_m: float
    duration_s: float
    cost: float
    plan_ms: float
    gap: float | None = None
    """From `exact` alone: how far the cost may lie above the optimum, as a share of the cost."""
    left_out: tuple[LeftOut, ...] = ()

    __eq__, __hash__ = object.__eq__, object.__hash__

    @cached_property
    def piece_starts_m(self) -> list[float]:
        """The distance along the route to each piece, and then to the end."""
        return list(accumulate((piece.to_m - piece.from_m for piece in self.pieces), initial=0.0))

    @cached_property
    def line_xy(self) -> Floats:
        """The whole shape: at least two points."""
        return np.array(view_of(self.site).line(self.pieces))

    @property
    def coordinates(self) -> list[list[float]]:
        """The whole shape as [lon, lat] pairs."""
        return view_of(self.site).line(self.pieces, self.site.projection)

    @cached_property
    def hazards(self) -> list[tuple[float, int]]:
        """The distance along the route and the index of each hazard that it passes."""
        found = []
        for index, (dart, from_m, to_m) in enumerate(self.pieces):
            start_m = self.piece_starts_m[index]
            came = self.pieces[index - 1].dart
            if index and from_m == 0 and dart != came ^ 1:
                found += [(start_m, hazard) for hazard in self.site.hazards_between(came, dart)]
            # A hazard right at a stop belongs to the piece on the side of its arc's end.
            length_m = self.site.arrays.arc_length_m[dart >> 1]
            shared_m = from_m if dart & 1 else to_m
            found += [
                (start_m + at_m - from_m, hazard)
                for at_m, hazard in self.site.hazards_along(dart)
                if from_m <= at_m <= to_m > from_m and not 0 < at_m == shared_m < length_m
            ]
        return found
