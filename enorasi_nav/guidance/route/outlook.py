"""What lies ahead on a section, worked out as the walker nears it, so a replan stays cheap."""

from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from enorasi_nav.frozen import frozen
from enorasi_nav.geo import Floats
from enorasi_nav.guidance.location.location import Location
from enorasi_nav.guidance.route.hazards import Encounter, encounters
from enorasi_nav.guidance.route.manoeuvres import Manoeuvre, bends, manoeuvres
from enorasi_nav.guidance.route.sections import Section, straight_on
from enorasi_nav.guidance.route.tuning import AIMING
from enorasi_nav.planning.route import Piece
from enorasi_nav.site.paths import Paths, reverse


class _Placed(Protocol):
    @property
    def at_m(self) -> float: ...


Found = TypeVar("Found", bound=_Placed)


class Upcoming(Generic[Found]):
    """A list in walking order that never changes, though it is made only as far as it is read."""

    def __init__(self, items: Iterator[Found]) -> None:
        self._unread = items
        self._items: list[Found] = []
        self._farthest_m: list[float] = []

    def get(self, index: int) -> Found | None:
        while len(self._items) <= index:
            if (item := next(self._unread, None)) is None:
                return None
            self._items.append(item)
            self._farthest_m.append(max([_end_m(item), *self._farthest_m[-1:]]))
        return self._items[index] if index >= 0 else None

    def overlapping(self, low_m: float, high_m: float) -> list[Found]:
        found, index = [], bisect_left(self._farthest_m, low_m)
        while (item := self.get(index)) and item.at_m <= high_m:
            if _end_m(item) >= low_m:
                found.append(item)
            index += 1
        # A crossing is found at its middle, so its kerb may lie before what was found earlier.
        return sorted(found, key=lambda item: item.at_m) if len(found) > 1 else found

    def between(self, low_m: float, high_m: float) -> list[Found]:
        """Those that begin there."""
        found = self.overlapping(low_m, high_m)
        return found and [item for item in found if item.at_m >= low_m]

    def __iter__(self) -> Iterator[Found]:
        index = 0
        while item := self.get(index):
            yield item
            index += 1


def _end_m(item: _Placed) -> float:
    return item.end_m if isinstance(item, Encounter) else item.at_m


@frozen
class Passing:
    at_m: float
    place: int


class Lane(NamedTuple):
    """Where one who does as told may be."""

    darts: frozenset[int]
    stretches: Floats


class Outlook:
    def __init__(self, section: Section) -> None:
        self.section = section
        self.turns = Upcoming(manoeuvres(section))
        self.hazards = Upcoming(encounters(section))
        self.exposures = Upcoming(met for met in self.hazards if met.is_exposed)
        self.bends = Upcoming(bends(section))
        self.places = Upcoming(_places(section))
        self._lane_before: tuple[Manoeuvre, Lane] | None = None

    @cached_property
    def lane(self) -> Lane:
        return Lane(frozenset(it.dart for it in self.section.pieces), self.section.stretches())

    def lane_before(self, turn: Manoeuvre | None) -> Lane:
        """Until a turn is called the walker has no reason to take it, and may go straight past."""
        if turn is None or not turn.junction.others_deg:
            return self.lane
        if not self._lane_before or self._lane_before[0] is not turn:
            paths, lane = self.section.paths, self.lane
            straight = paths.straightest(turn.from_dart)
            if straight is not None and straight not in lane.darts:
                rows = straight_on(paths, straight, 0.0, turn.at_m, AIMING.just_passed_m)
                darts = lane.darts - {turn.onto_dart} | {straight}
                lane = Lane(darts, np.vstack((lane.stretches, rows)))
            self._lane_before = turn, lane
        return self._lane_before[1]


def straight_ahead(
    paths: Paths, here: Location, reach_m: float, backwards: bool = False
) -> list[Encounter]:
    """What one who goes straight on would meet, whatever the route; `at_m` is from the walker."""
    dart, along_m = here.dart, here.along_m
    if dart is None:
        return []
    if backwards:
        dart, along_m = reverse(dart), paths.length_m(dart) - along_m
    return [
        met for met in met_from(paths, dart, along_m, reach_m) if met.at_m > 0 or met.is_exposed
    ]


def met_from(paths: Paths, dart: int, along_m: float, reach_m: float) -> list[Encounter]:
    pieces = [Piece(*row[:3]) for row in straight_on(paths, dart, along_m, 0.0, reach_m)]
    return [*encounters(Section(paths, pieces, 0.0))]


def _places(section: Section) -> Iterator[Passing]:
    """Those tied to the section's own paths, so that nothing under a bridge is named from above."""
    for piece, tail_m in section:
        for along_m, place in section.paths.places_along(piece.dart):
            if piece.from_m <= along_m <= piece.to_m:
                yield Passing(tail_m + along_m, place)
