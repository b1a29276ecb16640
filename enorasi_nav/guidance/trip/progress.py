"""How far along one route the walker is, and how sure that is."""

from typing import NamedTuple

from enorasi_nav.guidance.cues import Key, Topic
from enorasi_nav.guidance.heard import Heard
from enorasi_nav.guidance.location.location import Location, Match
from enorasi_nav.guidance.location.tuning import TRACKING
from enorasi_nav.guidance.route.corners import is_open
from enorasi_nav.guidance.route.manoeuvres import Manoeuvre
from enorasi_nav.guidance.route.matching import Window
from enorasi_nav.guidance.route.outlook import Lane, Outlook
from enorasi_nav.guidance.route.sections import Section, sections_of
from enorasi_nav.guidance.route.tuning import AIMING, MATCHING
from enorasi_nav.guidance.trip.router import Planned
from enorasi_nav.guidance.trip.tuning import DEVIATION
from enorasi_nav.planning.route import Route, Visit
from enorasi_nav.site.paths import Paths


class Progress(NamedTuple):
    route: Route
    key: Key
    """Of this route, among all that the trip has had."""
    loose: bool
    replanned: bool
    planned_s: float
    visits: tuple[Visit, ...]
    """Those to come."""
    outlook: Outlook
    later: tuple[Section, ...]
    match: Match
    """While the walker is not found, it keeps the last place."""
    matched_at_m: float
    """Of the distance walked, as is the next."""
    placed_at_m: float
    placed_s: float
    dart: int
    """At the match."""
    step_m: float = 0.0
    step_s: float = 0.0
    turns_made: int = 0
    followed_m: float = 0.0
    doubt: float = 0.0
    """At 1, the route has been left."""
    long_unseen: bool = False
    anchor: complex | None = None
    """Added to the dead reckoning, it gives where the walker is against the route's line."""
    farthest_m: float = 0.0
    in_vain_m: float = 0.0
    """Walked since any way was made along the route."""

    @staticmethod
    def at_start(
        paths: Paths, planned: Planned, number: int, replanned: bool, here: Location
    ) -> "Progress":
        route = planned.route
        first, *later = sections_of(paths, route)
        return Progress(
            route, (Topic.ROUTE, number), planned.loose, replanned, here.fix_s, route.visits,
            Outlook(first), tuple(later), Match(0.0, first.start_m, 0.0), here.walked_m,
            here.walked_m, here.fix_s, first.pieces[0].dart,
        )  # fmt: skip

    @property
    def section(self) -> Section:
        return self.outlook.section

    @property
    def at_m(self) -> float:
        return min(max(self.match.at_m, self.section.start_m), self.section.end_m)

    @property
    def established(self) -> bool:
        return self.followed_m >= DEVIATION.followed_m

    def turns_behind(self, heard: Heard) -> int:
        """How many have been made or called."""
        count = self.turns_made
        while (turn := self.outlook.turns.get(count)) and heard.told((Topic.TURN, turn)):
            count += 1
        return count

    def next_turn(self, heard: Heard) -> Manoeuvre | None:
        return self.outlook.turns.get(self.turns_behind(heard))

    def last_turn(self, heard: Heard) -> Manoeuvre | None:
        return self.outlook.turns.get(self.turns_behind(heard) - 1)

    def lane(self, heard: Heard) -> Lane:
        return self.outlook.lane_before(self.next_turn(heard))

    def window(self, here: Location) -> Window:
        unmatched_m = here.walked_m - self.matched_at_m
        return Window(self.section, here, self.match.at_m, unmatched_m, self.loose)

    def on_next_section(self, here: Location) -> "Progress":
        first, *later = self.later
        return self._replace(
            outlook=Outlook(first), later=tuple(later), match=Match(0.0, first.start_m, 0.0),
            matched_at_m=here.walked_m, turns_made=0, farthest_m=0.0,
        )  # fmt: skip

    def placed(self, here: Location, heard: Heard) -> "Progress":
        match, matched_at_m = self.window(here).match(self.lane(heard).stretches), here.walked_m
        in_open = self._is_in_open(match)
        anchor = self._anchor(match, here, in_open)
        if in_open and anchor is not None:
            match = self._in_open(anchor + here.reckoned, here) or match
        elif match.probability < MATCHING.likely and anchor is not None:
            match = self._by_reckoning(anchor + here.reckoned, here) or match
        if match.probability < MATCHING.doubtful:
            match = self.match._replace(probability=match.probability)
            matched_at_m = self.matched_at_m
        step_s = here.fix_s - self.placed_s
        long_unseen = self.long_unseen or step_s > TRACKING.longest_gap_s
        return self._replace(
            match=match,
            dart=self.section.locate(match.at_m)[0],
            anchor=anchor,
            farthest_m=max(self.farthest_m, match.at_m)
            if in_open or match.probability < MATCHING.anchored
            else match.at_m,
            in_vain_m=(self.in_vain_m + here.walked_m - self.placed_at_m)
            * (in_open and match.at_m <= self.farthest_m),
            matched_at_m=matched_at_m,
            placed_at_m=here.walked_m,
            placed_s=here.fix_s,
            step_m=here.walked_m - self.placed_at_m,
            step_s=step_s,
            turns_made=self._turns_made(match, here),
            long_unseen=long_unseen and match.probability < MATCHING.likely,
        )

    def _is_in_open(self, match: Match) -> bool:
        at_m = match.at_m if match.probability >= MATCHING.likely else self.match.at_m
        return is_open(self.section.paths, self.section.locate(at_m)[0])

    def _anchor(self, match: Match, here: Location, in_open: bool) -> complex | None:
        kept = self.anchor if here.fix_s - self.placed_s <= TRACKING.longest_gap_s else None
        if in_open:
            seen, share = here.free, MATCHING.open_anchor_share
        elif match.probability >= MATCHING.anchored:
            seen, share = complex(*self.section.xy(match.at_m)), MATCHING.anchor_share
        else:
            return kept
        seen -= here.reckoned
        return seen if kept is None else kept + share * (seen - kept)

    def _in_open(self, where: complex, here: Location) -> Match | None:
        """Whichever way the walker heads: that is for steering to put right."""
        is_on_path = here.dart is not None and not is_open(self.section.paths, here.dart)
        has_left = is_on_path and here.belief.off_paths < MATCHING.surely_on_path
        reach_m = MATCHING.side_step_m + 1 if has_left else MATCHING.corridor_m
        at_m = self._abreast_m(where, here, reach_m)
        if at_m is None or self.in_vain_m > MATCHING.in_vain_m:
            return None
        return Match(MATCHING.in_the_open, at_m, min(here.spread_m, here.error_m) / 2)

    def _by_reckoning(self, where: complex, here: Location) -> Match | None:
        """A walker who only heads elsewhere, round a bench say, is still on the route."""
        reach_m = min(max(MATCHING.side_step_m, here.error_m), MATCHING.corridor_m)
        at_m = self._abreast_m(where, here, reach_m)
        if (
            at_m is None
            or abs(complex(*here.xy) - where) > MATCHING.loose_corridor_m + here.error_m
        ):
            return None
        return Match(MATCHING.by_geometry, at_m, max(self.match.deviation_m, reach_m / 2))

    def _abreast_m(self, where: complex, here: Location, reach_m: float) -> float | None:
        """Where along the route a walker is who has gone no further aside, or back, than this."""
        section, last_m = self.section, self.match.at_m
        low_m = max(last_m, self.farthest_m) - 2 * reach_m
        high_m = last_m + here.walked_m - self.matched_at_m + reach_m
        off_m, at_m = section.nearest(where.real, where.imag, low_m, high_m)
        if off_m > reach_m or at_m < self.farthest_m - reach_m:
            return None
        # One who sets off the wrong way is not yet on the route.
        along = complex(*section.xy(at_m + 1)) - complex(*section.xy(at_m))
        goes_back = (here.course * along.conjugate()).real < MATCHING.backwards
        return None if goes_back and not self.established else at_m

    def _turns_made(self, match: Match, here: Location) -> int:
        count = self.turns_made
        while match.probability >= MATCHING.doubtful and (turn := self.outlook.turns.get(count)):
            past_m = match.at_m - turn.at_m
            if past_m < -AIMING.just_passed_m:
                break
            beyond = here.match(self.outlook.lane.stretches, turn.at_m + 1.5, turn.at_m + 20)
            is_beyond = beyond.probability >= DEVIATION.made_share * match.probability
            if past_m <= AIMING.just_passed_m and not is_beyond:
                break
            count += 1
        return count
