"""Remembers where the walker failed to follow a route, lest it be offered for ever."""

import math
from typing import NamedTuple

from enorasi_nav.guidance.location.location import Point
from enorasi_nav.guidance.trip.tuning import REPLANNING
from enorasi_nav.site.features import PathKind
from enorasi_nav.site.paths import Paths, dart_of, reverse


class Setbacks(NamedTuple):
    places: tuple[Point, ...] = ()
    """Of the latest replans."""
    times_here: int = 0
    missed_nodes: tuple[int, ...] = ()
    doubtful: frozenset[int] = frozenset()
    """Darts to avoid, if there is a fair way round."""
    avoided: frozenset[int] = frozenset()
    """Darts that a route has been led round: going back to them would waste that walk."""
    refusals: int = 0
    """How often turning back has been declined, or has had its chances."""
    noticed: bool = False
    """The present deviation has had its notice."""

    @property
    def is_stuck(self) -> bool:
        return self.times_here >= REPLANNING.stuck_after

    @property
    def is_baffled(self) -> bool:
        return self.times_here >= REPLANNING.baffled_after

    @property
    def way_round_m(self) -> float:
        """What avoiding the doubtful darts may add."""
        return REPLANNING.ways_round_m[min(self.times_here, len(REPLANNING.ways_round_m) - 1)]

    def after_replan(
        self, paths: Paths, here: Point, missed_dart: int | None, ahead_dart: int
    ) -> "Setbacks":
        places = () if self.is_baffled else self.places[-2 * REPLANNING.baffled_after :]
        times = 1 + sum(math.dist(place, here) <= REPLANNING.same_place_m for place in places)
        doubtful, missed = set(self.doubtful), self.missed_nodes
        if times >= REPLANNING.stuck_after:
            for snap in paths.site.near(*here, REPLANNING.squares_within_m):
                _add_square(paths, dart_of(snap.point.arc), doubtful)
            if times % REPLANNING.stuck_after == 0:
                doubtful.add(ahead_dart)
        if missed_dart is not None:
            if times > REPLANNING.misses_to_avoid:
                _add_square(paths, missed_dart, doubtful)
            missed += (paths.tail(missed_dart),)
            if missed.count(missed[-1]) >= REPLANNING.misses_to_avoid:
                doubtful.add(missed_dart)
        return self._replace(
            places=(*places, here), times_here=times, missed_nodes=missed,
            doubtful=frozenset(doubtful),
        )  # fmt: skip


def _add_square(paths: Paths, dart: int, doubtful: set[int]) -> None:
    """One who cannot hold a line over open ground is better led round the whole of it."""
    darts = [dart]
    while darts:
        dart = darts.pop()
        if paths.kind(dart) is PathKind.SQUARE and dart not in doubtful:
            doubtful.update((dart, reverse(dart)))
            darts += paths.onward(dart) + paths.onward(reverse(dart))
