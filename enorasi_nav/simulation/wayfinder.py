"""Where a walker goes, knowing only the ground within reach and what was said.

Its rules are stated in docs/simulation.md. Making it cleverer than a person would only hide faults
in the guidance.
"""

import math
import random
from collections import deque
from dataclasses import replace

from enorasi_nav.geo import turn_deg
from enorasi_nav.simulation.feet import Feet
from enorasi_nav.simulation.habits import Traits
from enorasi_nav.simulation.intent import REMEMBERED_M, Expectations, Instruction
from enorasi_nav.simulation.landscape import Landscape
from enorasi_nav.simulation.openings import Fork, Openings, Wish
from enorasi_nav.simulation.sketch import BORDERS, Surface
from enorasi_nav.simulation.strokes import ahead, apart_deg, askew_deg
from enorasi_nav.simulation.vocabulary import Sense

TURN_ROUND_FROM_DEG = 170.0
_STRAIGHT_DEG, _PLAIN_TURN_DEG, _BALKS_DEG = 30.0, 45.0, 60.0
_TURN_MADE_SHARE = 0.7
_STRAIGHT_ON = Instruction(0.0)


class Wayfinder:
    def __init__(
        self, ground: Landscape, traits: Traits, feet: Feet, chance: random.Random, errs: float
    ) -> None:
        """`errs` is the share of turns that are got wrong."""
        self.feet = feet
        self.balks = self.mistakes = 0
        """How often the way on has ended, and a turn has been got wrong."""
        self.drawn_deg: float | None = None
        """Where a beacon seems to be, which settles a choice that words have not."""
        self._ground, self._traits, self._chance, self._mistake_rate = ground, traits, chance, errs
        self._openings = Openings(ground, traits)
        self._wish: Wish | None = None
        self._passed: deque[tuple[Fork, int | None]] = deque(maxlen=12)
        self._met_edge: tuple[float, float] | None = None
        """Where, and heading which way, if nothing has been said since."""
        self._stepped_over_m = self._shuns_streets_until_m = -math.inf
        self.expects = Expectations(feet)

    def expect_exit(self, angle_deg: float) -> None:
        self.expects.add(Sense.EXIT_LIES, angle_deg)
        if self._met_edge and self._wish and self._wish.is_exit and self.feet.dart is not None:
            self._feel_for_way_on(self._met_edge[1], None)

    @property
    def has_turn_in_mind(self) -> bool:
        return self._wish is not None and not self._wish.is_exit

    def turn(self, told: Instruction) -> None:
        feet, self._wish = self.feet, None
        self.expects.turn_called()
        until_m = feet.gone_m + self._traits.looks_ahead_m
        wish = Wish(told, feet.heading_deg, until_m)
        self._shuns_streets_until_m = until_m if Surface.CROSSING in told.avoids else -math.inf
        if abs(told.angle_deg) >= TURN_ROUND_FROM_DEG:
            if not self._errs():
                feet.turn_round()
                self._forget()
        elif not (self._steps_into_open(wish) or self._turn_at_last_opening(wish)):
            self._wish = wish
            if feet.surface is None:
                self._turn_in_the_open(wish)
            elif feet.dart is not None and not self._is_coming(wish):
                self._step_off(wish, feet.heading_deg)

    def face(self, heading_deg: float) -> None:
        """Set off the way faced, or as near to that as the ground allows."""
        self._forget()
        if self.feet.dart is None:
            self.feet.set_off(heading_deg)
        else:
            self._feel_for_way_on(heading_deg, Wish(_STRAIGHT_ON, heading_deg, self.feet.gone_m))

    def advance(self, metres: float) -> None:
        feet = self.feet
        while metres > 0:
            dart, heading_deg, crosses = (
                feet.dart,
                feet.heading_deg,
                feet.surface is Surface.CROSSING,
            )
            gone_m, has_reached = feet.go(metres)
            metres -= gone_m
            if has_reached and crosses and self._is_short_of_kerb(dart, heading_deg):
                continue
            if has_reached and dart is None:
                self._feel_for_way_on(heading_deg, self._wish)
            elif has_reached and dart is not None:
                self._go_on(Fork(feet.gone_m, feet.heading_deg, self._ground.onward(dart)))
        if (wish := self._wish) and feet.surface is None and not wish.told.at_path:
            self._turn_in_the_open(wish)
        elif wish and feet.surface is Surface.CROSSING:
            self._wish = replace(wish, until_m=max(wish.until_m, feet.gone_m + 1))
        elif wish and feet.gone_m > wish.until_m:
            self._wish = None
        elif wish and self._path_has_turned(wish):
            self._carry_on()
        elif wish:
            self._steps_into_open(wish)

    def _steps_into_open(self, wish: Wish) -> bool:
        is_told = wish.told.into_open and self.feet.dart is not None and not wish.is_exit
        if has_stepped := is_told and self.feet.step_into_open(wish.wanted_deg(wish.from_deg)):
            self.expects.drop(Sense.FOLLOW_EDGE)
            self._forget()
        return has_stepped

    def _is_short_of_kerb(self, dart: int | None, heading_deg: float) -> bool:
        onward = [] if dart is None else self._ground.onward(dart)
        bearings_deg = (self._ground.darts[branch].bearing_deg for branch in onward)
        if any(apart_deg(it, heading_deg) < _PLAIN_TURN_DEG for it in bearings_deg):
            return False
        return self.feet.keep_crossing(heading_deg)

    def _go_on(self, fork: Fork) -> None:
        wish, heading_deg, branches = self._wish, fork.heading_deg, fork.branches
        if wish and (told := self._openings.meant(fork, wish)) is not None:
            wanted_deg = wish.wanted_deg(heading_deg)
            if self._is_mere_edge(told, wanted_deg) and self.feet.step_into_open(wanted_deg):
                self._forget()
            else:
                self._take(fork, told)
            return
        straightest, bend_deg = None, 180.0
        if branches:
            straightest = self._untold_choice(branches, heading_deg)
            bend_deg = apart_deg(self._openings.bearing_deg(straightest), heading_deg)
        if (
            wish
            and (len(branches) != 1 or bend_deg > _STRAIGHT_DEG)
            and (straightest is None or not self._is_coming(wish, straightest))
            and self._step_off(wish, heading_deg, must=bend_deg > _BALKS_DEG)
        ):
            return
        if bend_deg > _BALKS_DEG and self._finds_way_on(heading_deg, branches):
            return
        goes_off = self._goes_straight_off(heading_deg, straightest, bend_deg)
        is_guess = bend_deg > _BALKS_DEG and len(branches) != 1 and not goes_off
        self._passed.append((fork._replace(is_guess=is_guess), None if goes_off else straightest))
        if goes_off:
            return
        self.balks += is_guess
        if straightest is None:
            self.feet.turn_round()
            self._forget()
        else:
            self.feet.enter(straightest)

    def _finds_way_on(self, heading_deg: float, branches: list[int]) -> bool:
        """Where a line ends, or an edge turns away, the cane may find one within reach."""
        feet = self.feet
        if not self._wish and (jog := self._openings.jog(branches, heading_deg)) is not None:
            feet.enter(jog)
            feet.set_off(heading_deg)
            return True
        if branches:
            wish = Wish(_STRAIGHT_ON, heading_deg, feet.gone_m, is_exit=True)
            is_free = feet.surface is Surface.EDGE or Sense.EXIT_LIES in self.expects
            return is_free and not self._wish and self._take_within_reach(wish, False)
        if feet.step_into_open(heading_deg):
            return True
        if feet.gone_m < self._stepped_over_m + 1 or not feet.step_over_gap(heading_deg):
            return False
        self._stepped_over_m = feet.gone_m
        self._feel_for_way_on(heading_deg, self._wish)
        return True

    def _untold_choice(self, branches: list[int], heading_deg: float) -> int:
        """Straight on; and where the way ends, as the last notice said."""
        darts, openings = self._ground.darts, self._openings
        if (self._wish and self._wish.is_exit) or self.feet.gone_m < self._shuns_streets_until_m:
            branches = [d for d in branches if darts[d].surface is not Surface.CROSSING] or branches
        best = openings.nearest(branches, heading_deg if self.drawn_deg is None else self.drawn_deg)
        if apart_deg(openings.bearing_deg(best), heading_deg) > _BALKS_DEG:
            if Sense.CROSSING not in self.expects or self.feet.surface is Surface.CROSSING:
                branches = [
                    d for d in branches if darts[d].surface is not Surface.CROSSING
                ] or branches
            return openings.nearest(branches, heading_deg + self.expects.turn_deg)
        return best

    def _goes_straight_off(self, heading_deg: float, branch: int | None, bend_deg: float) -> bool:
        """With no way straight on, open ground is one, as is a street that was told of."""
        feet = self.feet
        is_edge = branch is not None and self._ground.darts[branch].surface in BORDERS
        comes_out = is_edge and feet.surface not in BORDERS
        keeps_to_edge = Sense.FOLLOW_EDGE in self.expects or (self._wish and self._wish.is_exit)
        if bend_deg <= (_STRAIGHT_DEG / 2 if comes_out else _STRAIGHT_DEG) or (
            feet.surface is Surface.EDGE and keeps_to_edge
        ):
            return False
        if is_edge and feet.step_into_open(heading_deg):
            return True
        is_expected = bend_deg > _PLAIN_TURN_DEG and Sense.CROSSING in self.expects
        return is_expected and not self._wish and self._cross(heading_deg)

    def _feel_for_way_on(self, heading_deg: float, told: Wish | None) -> None:
        """At an edge: an opening within reach, or else along the edge in search of one."""
        feet = self.feet
        until_m = feet.gone_m + self._traits.looks_ahead_m
        wish = replace(
            told or Wish(_STRAIGHT_ON, 0.0, 0.0),
            from_deg=heading_deg,
            until_m=until_m,
            is_exit=True,
        )
        wanted_deg = wish.wanted_deg(heading_deg)
        off_edge_deg = askew_deg(feet.facing_deg, wanted_deg)
        is_blocked = off_edge_deg > _STRAIGHT_DEG
        self._forget()
        if not self._take_within_reach(wish, is_blocked):
            if is_blocked and feet.step_into_open(wanted_deg):
                return
            if is_blocked and Sense.CROSSING in self.expects and self._cross(wanted_deg):
                return
            if is_blocked and not told and Sense.EXIT_LIES in self.expects:
                wanted_deg = heading_deg + self.expects.angle_deg(Sense.EXIT_LIES)
                wish = replace(wish, until_m=feet.gone_m + REMEMBERED_M)
            else:
                self.balks += off_edge_deg > _BALKS_DEG
                wanted_deg += self.expects.turn_deg * (off_edge_deg > _BALKS_DEG and not told)
            if apart_deg(feet.facing_deg, wanted_deg) > 90:
                feet.reverse()
            feet.set_off(feet.facing_deg)
            self._wish = wish if is_blocked or Sense.EXIT_LIES in self.expects else None
        self._met_edge = None if told else (feet.gone_m, heading_deg)

    def _take_within_reach(self, wish: Wish, is_blocked: bool) -> bool:
        wanted_deg = wish.wanted_deg(wish.from_deg)
        for fork in self._openings.within_reach(self.feet.point, self.feet.level, wish.from_deg):
            if (branch := self._openings.meant(fork, wish)) is None:
                continue
            is_exit = self._ground.darts[branch].surface not in BORDERS
            is_straight = apart_deg(self._openings.bearing_deg(branch), wanted_deg) < _STRAIGHT_DEG
            if is_blocked + is_straight + is_exit >= 2:
                self._take(fork, branch, may_err=False)
                return True
        return False

    def _turn_in_the_open(self, wish: Wish) -> None:
        feet, is_plain = self.feet, abs(wish.angle_deg) >= _PLAIN_TURN_DEG
        if is_plain and self._take_within_reach(replace(wish, is_exit=True), False):
            return
        limit = ahead(feet.point, feet.heading_deg, self._traits.looks_ahead_m)
        if not (
            wish.told.at_path and is_plain and self._ground.first_met(feet.point, limit, feet.level)
        ):
            self._forget()
            if not self._errs():
                feet.turn_in_the_open(wish.angle_deg)

    def _turn_at_last_opening(self, wish: Wish) -> bool:
        """Go back a few steps for it, unless the next that fits is nearer."""
        feet, back_m = self.feet, self._traits.looks_back_m * (1 + wish.told.may_be_behind)
        if self._met_edge and feet.gone_m - self._met_edge[0] <= back_m and feet.dart is not None:
            self._feel_for_way_on(self._met_edge[1], wish)
            return True
        for fork, taken in reversed(self._passed):
            behind_m = feet.gone_m - fork.gone_m
            if behind_m > back_m * (1 + fork.is_guess):
                continue
            if self._is_coming(wish, far_m=min(behind_m, back_m)):
                break
            if (branch := self._openings.meant(fork, wish)) is not None:
                if (
                    self._is_mere_edge(branch, wish.wanted_deg(fork.heading_deg))
                    and feet.surface is None
                ):
                    break
                if branch == taken:
                    self._carry_on()
                else:
                    self._take(fork, branch)
                return True
            if taken is not None and len(fork.branches) == 1:
                turned_deg = turn_deg(fork.heading_deg, self._openings.bearing_deg(taken))
                if _is_made(wish, turned_deg):
                    self._carry_on()
                    return True
        return False

    def _is_coming(self, wish: Wish, dart: int | None = None, far_m: float | None = None) -> bool:
        """Whether an opening that fits lies ahead: a side street is heard from some way off."""
        feet = self.feet
        dart, at_m = (feet.dart, feet.at_m) if dart is None else (dart, 0.0)
        if dart is None:
            return False
        if far_m is None:
            is_open = self._ground.darts[dart].surface is Surface.EDGE
            is_near = is_open or wish.told.to_kerb or wish.told.into_open
            far_m = 2 * self._traits.reach_m if is_near else wish.until_m - feet.gone_m
        coming = self._openings.coming(dart, at_m, feet.heading_deg, far_m)
        return any(self._openings.meant(fork, wish) is not None for fork in coming)

    def _path_has_turned(self, wish: Wish) -> bool:
        is_made = not wish.is_exit and _is_made(
            wish, turn_deg(wish.from_deg, self.feet.heading_deg)
        )
        return is_made and not self._is_coming(wish, far_m=self._traits.reach_m)

    def _step_off(self, wish: Wish, heading_deg: float, must: bool = False) -> bool:
        """Into the open or over the street, here, for want of an opening."""
        wanted_deg, waits = wish.wanted_deg(heading_deg), wish.told.at_path and not must
        if waits and self.feet.surface in BORDERS:
            return False
        if self.feet.step_into_open(wanted_deg) or (
            not (waits or wish.is_exit or Surface.CROSSING in wish.told.avoids)
            and (must or abs(wish.angle_deg) >= _PLAIN_TURN_DEG)
            and self._cross(wanted_deg)
        ):
            self._forget()
            return True
        return False

    def _cross(self, heading_deg: float) -> bool:
        return self.feet.surface is not Surface.CROSSING and self.feet.step_into_street(heading_deg)

    def _is_mere_edge(self, branch: int, wanted_deg: float) -> bool:
        is_edge = self._ground.darts[branch].surface is Surface.EDGE
        off_deg = apart_deg(self._openings.bearing_deg(branch), wanted_deg)
        return is_edge and off_deg > _STRAIGHT_DEG / 2 and Sense.FOLLOW_EDGE not in self.expects

    def _take(self, fork: Fork, branch: int, may_err: bool = True) -> None:
        if may_err and self._errs():
            branch = self._chance.choice([other for other in fork.branches if other != branch])
        if self._ground.darts[branch].surface not in BORDERS:
            self.expects.drop(Sense.EXIT_LIES)
        self.feet.enter(branch)
        self.feet.set_off(self._openings.bearing_deg(branch))
        self._forget()

    def _carry_on(self) -> None:
        """The turn that was called is the one just made."""
        if self.feet.dart is not None:
            self.feet.set_off(self._openings.bearing_deg(self.feet.dart))
        self._forget()

    def _forget(self) -> None:
        """A turn has been made, so no later words are about what lay before it."""
        self._wish = self._met_edge = None
        self._passed.clear()

    def _errs(self) -> bool:
        errs = self._chance.random() < self._mistake_rate
        self.mistakes += errs
        return errs


def _is_made(wish: Wish, turned_deg: float) -> bool:
    is_plain = abs(wish.angle_deg) >= _PLAIN_TURN_DEG
    return is_plain and turned_deg / wish.angle_deg >= _TURN_MADE_SHARE
