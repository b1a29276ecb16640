"""How a walker judges the openings of a junction, and which of them some words mean."""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from enorasi_nav.frozen import frozen
from enorasi_nav.geo import turn_deg
from enorasi_nav.simulation.habits import Traits
from enorasi_nav.simulation.intent import Instruction
from enorasi_nav.simulation.landscape import Landscape
from enorasi_nav.simulation.sketch import BORDERS, Surface
from enorasi_nav.simulation.strokes import Point, ahead, apart_deg, towards_deg

_CARRIES_ON_DEG = 45.0
_FORK_DEG = 70.0
_EXIT_DEG = 80.0
_STRAIGHT_ON_DEG = 30.0
# Of two ways that are as near to the one in mind, nobody picks the steps, the road or the wall.
_RELUCTANCE_DEG = {Surface.STEPS: 8.0, Surface.CROSSING: 8.0, Surface.EDGE: 15.0}


@frozen
class Wish:
    """A turn that is yet to be made."""

    told: Instruction
    from_deg: float
    """The way the walker was going."""
    until_m: float
    is_exit: bool = False
    """It is a way on beyond an edge that was met, so following the edge does not alter it."""

    @property
    def angle_deg(self) -> float:
        return self.told.angle_deg

    def wanted_deg(self, heading_deg: float) -> float:
        return (self.from_deg if self.is_exit else heading_deg) + self.angle_deg


class Fork(NamedTuple):
    gone_m: float
    heading_deg: float
    """On coming to it."""
    branches: list[int]
    is_guess: bool = False
    """There was no way straight on, and nothing had been called."""


class Openings:
    def __init__(self, ground: Landscape, traits: Traits) -> None:
        self._ground, self._traits = ground, traits
        self.bearing_deg = cache(self._bearing_deg)

    def nearest(self, branches: list[int], wanted_deg: float) -> int:
        return min(branches, key=lambda dart: self._misfit_deg(dart, wanted_deg))

    def meant(self, fork: Fork, wish: Wish) -> int | None:
        """The branch that fits, if this is a place that the words could be about."""
        heading_deg, branches = fork.heading_deg, fork.branches
        wanted_deg = wish.wanted_deg(heading_deg)
        branches = [d for d in branches if self._ground.darts[d].surface not in wish.told.avoids]
        if len(fork.branches) < 2 or not branches:
            return None
        best = self.nearest(branches, wanted_deg)
        is_way_out = wish.is_exit and self._ground.darts[best].surface not in BORDERS
        is_last_chance = len(branches) < len(fork.branches)
        tolerance_deg = _EXIT_DEG if is_way_out or is_last_chance else self._traits.tolerance_deg
        if apart_deg(self.bearing_deg(best), wanted_deg) > tolerance_deg:
            return None
        best_deg = self.bearing_deg(best)
        alike = sorted(
            (apart, dart)
            for dart in branches
            if abs(apart := turn_deg(best_deg, self.bearing_deg(dart))) <= _FORK_DEG
            and (dart == best or self._ground.darts[dart].surface is not Surface.EDGE)
        )
        if wish.told.branch_deg is not None and len(alike) > 1:
            if not wish.told.branch_deg:
                return alike[len(alike) // 2][1] if len(alike) > 2 else best
            pair = sorted(alike, key=lambda f: apart_deg(self.bearing_deg(f[1]), wanted_deg))[:2]
            return (min(pair) if wish.told.branch_deg < 0 else max(pair))[1]
        # "Bear left" is not about a side path on the right, where the way goes straight on.
        is_turn = turn_deg(heading_deg, best_deg) / (wish.angle_deg or math.inf) >= 0.5
        is_choice = len(alike) > 1 or best != self.nearest(branches, heading_deg)
        return best if is_turn or is_choice or wish.is_exit or not wish.angle_deg else None

    def coming(self, dart: int, at_m: float, heading_deg: float, far_m: float) -> Iterator[Fork]:
        """The junctions ahead of one who keeps straight on, each with the distance to it."""
        darts = self._ground.darts
        gone_m = darts[dart].length_m - at_m
        while gone_m <= far_m and (branches := self._ground.onward(dart)):
            if darts[dart].length_m > 2:
                heading_deg = darts[dart].bearing_deg
            yield Fork(gone_m, heading_deg, branches)
            dart = self.nearest(branches, heading_deg)
            gone_m += darts[dart].length_m

    def jog(self, branches: list[int], heading_deg: float) -> int | None:
        """A branch that only steps aside, by less than a cane reaches, to a way straight on."""
        darts = self._ground.darts
        for branch in sorted(branches, key=lambda dart: darts[dart].length_m):
            if darts[branch].length_m <= self._traits.reach_m / 2 and any(
                apart_deg(self.bearing_deg(dart), heading_deg) < _STRAIGHT_ON_DEG
                and darts[dart].surface not in _RELUCTANCE_DEG
                for dart in self._ground.onward(branch)
            ):
                return branch
        return None

    def within_reach(self, point: Point, level: int, heading_deg: float) -> Iterator[Fork]:
        """The junctions and corners that a cane finds about a point, nearest first."""
        ground, reach_m = self._ground, self._traits.reach_m
        strokes = (ground.strokes.all[hit.stroke] for hit in ground.strokes.near(point, reach_m))
        ends = {end for stroke in strokes if stroke.level == level for end in stroke[:2]}
        for distance_m, end in sorted((math.dist(point, end), end) for end in ends):
            if distance_m <= reach_m:
                yield Fork(distance_m, heading_deg, ground.leaving[end])

    def _misfit_deg(self, dart: int, wanted_deg: float) -> float:
        reluctance_deg = _RELUCTANCE_DEG.get(self._ground.darts[dart].surface, 0.0)
        return apart_deg(self.bearing_deg(dart), wanted_deg) + reluctance_deg

    def _bearing_deg(self, dart: int) -> float:
        """Over its first stretch, and on through any junction at which it plainly carries on."""
        darts, left_m = self._ground.darts, self._traits.feel_m
        start = darts[dart].start
        while left_m > darts[dart].length_m and (onward := self._ground.onward(dart)):
            so_far_deg = towards_deg(start, darts[dart].end)
            bend_deg, best = min((apart_deg(darts[d].bearing_deg, so_far_deg), d) for d in onward)
            is_felt = math.dist(start, darts[dart].end) > 1
            if (
                is_felt
                and bend_deg > _CARRIES_ON_DEG
                and (len(onward) > 1 or darts[dart].surface in BORDERS)
            ):
                break
            left_m -= darts[dart].length_m
            dart = best
        last = darts[dart]
        return towards_deg(start, ahead(last.start, last.bearing_deg, min(left_m, last.length_m)))
