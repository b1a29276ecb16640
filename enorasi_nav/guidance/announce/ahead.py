"""The next turn and the next hazards, worked out once for all the rules."""

import cmath
import math
from functools import lru_cache, reduce
from typing import NamedTuple

from enorasi_nav.geo import turn_deg, vector_bearing_deg
from enorasi_nav.guidance.announce.facts import Facts
from enorasi_nav.guidance.announce.tuning import OPEN, TURNS, WARNINGS
from enorasi_nav.guidance.cues import Cue, CueKind, Phrase, Topic, Turn, phrase
from enorasi_nav.guidance.location.location import Location, Match
from enorasi_nav.guidance.route.aiming import Aim, aim_at
from enorasi_nav.guidance.route.corners import is_bare, is_open, open_until_m
from enorasi_nav.guidance.route.hazards import ROADWAYS, Encounter, Footing, footing
from enorasi_nav.guidance.route.kerbs import Obstacle, Setting, past_kerb_m, setting_of
from enorasi_nav.guidance.route.manoeuvres import Manoeuvre, turns_from_road
from enorasi_nav.guidance.route.outlook import Outlook
from enorasi_nav.guidance.route.tuning import AIMING, JUNCTIONS, KERBS, MATCHING
from enorasi_nav.guidance.trip.progress import Progress
from enorasi_nav.guidance.wording import Words, conveyed_turn_deg
from enorasi_nav.site.features import PathKind
from enorasi_nav.site.paths import Paths


class Call(NamedTuple):
    manoeuvre: Manoeuvre
    said_deg: int
    speech_s: float
    due_m: float
    setting: Setting
    caveats: tuple[str, ...]


class Ahead(NamedTuple):
    progress: Progress
    match: Match
    """Carried on from the last fix by dead reckoning."""
    call: Call | None
    last_turn: Manoeuvre | None
    unwarned: list[Encounter]
    """The hazards that are near enough to be told."""
    stretch: float
    """How much earlier a warning comes, for a fast walker, a slow voice or a poor fix."""
    underfoot: list[Encounter]
    kerb: Encounter | None
    """The next carriageway, rails or steps, if near: or those that the walker may be on."""

    @property
    def at_m(self) -> float:
        return self.match.at_m

    @property
    def turn_m(self) -> float:
        return self.call.manoeuvre.at_m if self.call else math.inf

    @property
    def call_due_m(self) -> float:
        return self.call.due_m if self.call else math.inf


def look_ahead(facts: Facts, progress: Progress) -> Ahead:
    here, match = facts.here, progress.match
    if here.now_s > here.fix_s and here.signal.trusted and _goes_along(progress, here):
        unseen_m = here.unseen_m
        match = Match(
            match.probability,
            match.at_m + unseen_m,
            match.deviation_m + unseen_m * TURNS.reckoning_error,
        )
    slowness = max(WARNINGS.usual_words_per_minute / facts.words.wording.words_per_minute, 1.0)
    doubt = min(here.error_m / WARNINGS.usual_error_m, WARNINGS.most_stretch)
    stretch = max(here.pace_mps * math.sqrt(slowness), doubt, 1.0)
    at_m, reach_m = match.at_m, max(WARNINGS.long_from_m, WARNINGS.hush_m * stretch)
    # In a gap the walker may have stopped at a kerb that the reckoning has gone past.
    behind_m = progress.match.at_m - past_kerb_m(match.deviation_m) - KERBS.at_kerb_m / 2
    unwarned: list[Encounter] = []
    underfoot, kerb = [], None
    for met in progress.outlook.hazards.overlapping(
        min(behind_m, at_m - AIMING.just_passed_m), at_m + reach_m
    ):
        ahead_m = met.at_m - at_m
        if ahead_m <= 0 and met.end_m >= at_m:
            underfoot.append(met)
        if (
            not kerb
            and met.end_m >= behind_m
            and ahead_m <= WARNINGS.hush_m * stretch
            and met.is_exposed
        ):
            kerb = met
        if ahead_m >= -AIMING.just_passed_m and not is_warned(facts, met, ahead_m):
            unwarned.append(met)
    behind, turns = progress.turns_behind(facts.heard), progress.outlook.turns
    turn = turns.get(behind)
    call = _call(facts, progress, turn, match) if turn else None
    return Ahead(progress, match, call, turns.get(behind - 1), unwarned, stretch, underfoot, kerb)


def _goes_along(progress: Progress, here: Location) -> bool:
    """One who is merely beside the route may be walking away from it."""
    probability, at_m = progress.match.probability, progress.at_m
    if probability < MATCHING.likely:
        return False
    if probability > MATCHING.by_geometry:
        return True
    line_deg = progress.section.bearing_deg(at_m, at_m + JUNCTIONS.bend_span_m)
    return abs(turn_deg(line_deg, vector_bearing_deg(here.course))) < MATCHING.same_way_deg


def is_warned(facts: Facts, met: Encounter, ahead_m: float) -> bool:
    told, here = facts.heard.told(met.key), facts.here
    # Each replan along one road, or on one flight, meets it as if it were another.
    goes_on = met.what in ROADWAYS or (met.underfoot and isinstance(met.what, Footing))
    if goes_on and facts.since_s((Topic.NEAR, met.what)) < WARNINGS.kept_s:
        return True
    if not told or here.walked_m - told.walked_m > WARNINGS.kept_m + max(ahead_m, 0.0):
        return False
    forgotten = here.now_s - told.began_s > WARNINGS.kept_s
    return not (
        forgotten and here.speed_mps and ahead_m > (0.0 if met.is_exposed else WARNINGS.at_hand_m)
    )


def ends_m(facts: Facts, cue: Cue, at_m: float) -> float:
    """Where the walker will be when a cue that begins here is over."""
    return at_m + (facts.words.cue_seconds(cue) + TURNS.breath_s) * facts.here.pace_mps


def fits(facts: Facts, ahead: Ahead, cue: Cue) -> bool:
    """Whether a cue would be over before a turn or a warning is due, and well before a kerb."""
    warn_by_m = min((met.at_m - WARNINGS.by_m for met in ahead.unwarned), default=math.inf)
    kerb_m = ahead.kerb.at_m - WARNINGS.ends_by_m if ahead.kerb else math.inf
    room_m = min(ahead.call_due_m, warn_by_m, kerb_m)
    return not facts.heard.saying and ends_m(facts, cue, ahead.at_m) <= room_m


def qualified(words: Phrase, caveats: tuple[str, ...]) -> Phrase:
    return reduce(lambda turn, key: phrase(key, turn=turn), caveats, words)


def short_of(obstacle: Obstacle | None) -> tuple[str, ...]:
    return (f"short_of.{obstacle}",) if obstacle else ()


def _caveats(paths: Paths, turn: Manoeuvre, setting: Setting, said_deg: int) -> tuple[str, ...]:
    """What a call says of where its turn leads, and of where it must not."""
    came, onto = turn.from_dart, turn.onto_dart
    if said_deg == 0:
        return ()
    opens = ("call.into_open",) * (is_bare(paths, onto) and not is_bare(paths, came))
    if setting.short_of or setting.into:
        return (*opens, *short_of(setting.short_of))
    if not paths.is_roadside(came):
        joins_road = footing(paths, onto) in ROADWAYS and paths.kind(came) is not PathKind.CROSSING
        return ("call.onto_road",) if joins_road else opens
    nears_road = paths.is_roadside(onto) and not turns_from_road(paths, onto, said_deg)
    # Past a crossing the call is late enough, and "this side" could mean either.
    return ("call.this_side",) if nears_road and not setting.after else opens


@lru_cache(4)
def _foreseen(outlook: Outlook, turn: Manoeuvre, words: Words) -> tuple[Aim, Call, bool]:
    """All of a call that does not hang on the walker, and whether it has an opening to wait for."""
    paths, aim = outlook.section.paths, aim_at(turn, words.wording.directions)
    setting = setting_of(outlook, turn)
    caveats = _caveats(paths, turn, setting, aim.said_deg)
    now = qualified(phrase("call.now", turn=Turn(aim.said_deg)), caveats)
    speech_s = words.cue_seconds(Cue(CueKind.TURN, (now,)))
    has_opening = not (is_open(paths, turn.onto_dart) or _leaves_kerb(paths, turn))
    return aim, Call(turn, aim.said_deg, speech_s, turn.at_m, setting, caveats), has_opening


def _call(facts: Facts, progress: Progress, turn: Manoeuvre, match: Match) -> Call:
    aim, call, has_opening = _foreseen(progress.outlook, turn, facts.words)
    _, said_deg, speech_s, _, setting, caveats = call
    pace_mps = facts.here.pace_mps
    if has_opening:
        # Fixes come a second apart, so the nearest one to the moment may be half a second early.
        due_m = aim.moment_m(speech_s, pace_mps, match.deviation_m) - pace_mps / 2
    else:
        # The turn is made where it is heard.
        due_m = turn.at_m - (max(speech_s, AIMING.reaction_s) + 0.5) * pace_mps
    if match.at_m > due_m - pace_mps and is_open(facts.paths, turn.from_dart):
        said_deg = _as_walked_deg(facts, progress, turn, said_deg)
    if setting.short_of:
        # A wrong opening costs less than the road does.
        due_m = min(due_m, turn.at_m - (speech_s + AIMING.margin_s + 0.7) * pace_mps)
    if setting.into:
        due_m = min(due_m, setting.into.at_m - KERBS.last_call_m)
    if setting.after:
        unseen_m = match.at_m - progress.match.at_m
        due_m = max(due_m, setting.after.end_m + past_kerb_m(match.deviation_m) + unseen_m)
    return Call(turn, said_deg, speech_s, due_m, setting, caveats)


def _leaves_kerb(paths: Paths, turn: Manoeuvre) -> bool:
    """It is straight into a street whose pavement goes on."""
    is_along = paths.is_roadside(turn.from_dart) and not turn.junction.has_kerb
    goes_on = any(abs(it) < JUNCTIONS.obvious_turn_deg for it in turn.junction.others_deg)
    return is_along and goes_on and paths.kind(turn.onto_dart) is PathKind.CROSSING


def _as_walked_deg(facts: Facts, progress: Progress, turn: Manoeuvre, mapped_deg: int) -> int:
    """On open ground the walker comes to a turn from any way, and not along its line."""
    here, section = facts.here, progress.section
    # A turn just called has yet to show in the course.
    is_settled = facts.since_s((Topic.STEERED,)) >= OPEN.settle_s
    if progress.anchor is None or abs(here.course) < OPEN.steady or not is_settled:
        return mapped_deg
    start, on_m = complex(*section.xy(turn.at_m)), turn.at_m + JUNCTIONS.bend_span_m
    if is_open(facts.paths, turn.onto_dart):
        start = progress.anchor + here.reckoned + here.course * AIMING.reaction_s * here.pace_mps
        following = progress.outlook.turns.get(progress.turns_behind(facts.heard) + 1)
        most_m = min(turn.at_m + OPEN.aim_m, following.at_m if following else math.inf)
        on_m = max(open_until_m(section, turn.at_m + JUNCTIONS.one_corner_m, most_m), on_m)
    angle_deg = -math.degrees(cmath.phase((complex(*section.xy(on_m)) - start) / here.course))
    if not OPEN.veer_deg < abs(angle_deg - mapped_deg) < 90:
        return mapped_deg
    return conveyed_turn_deg(max(-160.0, min(angle_deg, 160.0)), facts.directions)
