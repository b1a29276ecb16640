"""The numbers that say when something is due. Distances are for a walker at 1 m/s."""

import math
from collections.abc import Mapping
from dataclasses import field

from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.wording import Verbosity


def _by_verbosity(*values: float) -> Mapping[Verbosity, float]:
    return field(default_factory=lambda: dict(zip(Verbosity, values, strict=True)))


@frozen
class TurnTuning:
    sure_of_path: float = 0.6  # With a lower chance of being on the route, a call is hedged.
    sure_within_m: float = 4.0  # With more doubt along it, a turn is not called "now".
    late_m: float = 1.5  # One who will act further past a turn is told to look about for it.
    notice_s: float = 18.0  # Time to hear a notice, and to find the edge of the path.
    farthest_notice_m: float = 40.0  # Sooner, it would be forgotten.
    stands_as_notice_m: float = 29.0  # Any word of a turn this near serves as its notice.
    together_s: float = 13.0  # Turns closer than this leave no room for a second notice.
    turning_s: float = 2.5  # Left and right mean nothing to one who is still turning round.
    call_again_m: float = 10.0  # A walker looks some 15 m for a turn before giving it up.
    still_short: float = 0.1  # The chance that it is still ahead that is worth a second call.
    plain_turn_deg: float = 45.0  # A slighter turn does not show clearly in the course.
    felt_turn_deg: float = 30.0  # A slighter one is made without knowing.
    sure_of_kerb_m: float = 1.5  # With more doubt, a turn past a crossing is tied to its far kerb.
    kept_m: float = 32.0  # A notice heard further than this from its turn is given again.
    one_move_s: float = 4.0  # A call this soon after the last is the rest of one manoeuvre.
    reckoning_error: float = 0.15  # As a share of the way walked unseen: people change pace.
    unseen_m: float = 3.0  # After this much of it, too, a turn is not called "now".
    breath_s: float = 0.5  # Between one cue and the next.


@frozen
class FacingTuning:
    facing_deg: float = 20.0  # Allows for the turning that goes on while "stop" is said.
    askew_deg: float = 35.0  # Less than this, the first steps put right.
    aim_m: float = 8.0  # The way to face is taken over this much of the route.
    ask_again_s: float = 45.0  # One who stands may have a reason.
    most_askings: int = 3  # More would be nagging.
    few_steps_m: float = 10.0  # How far "a few steps" may take a walker.
    surely_off_s: float = 40.0  # Fixes seldom slide off a path for so long.
    behind_deg: float = 135.0  # Only ground just crossed is known to be walkable.


@frozen
class WarningTuning:
    from_m: float = 21.0  # A warning may come this early, to keep clear of a turn.
    at_m: float = 15.5  # Time to hear it and to slow down, with the position 5 m out.
    by_m: float = 9.0  # From here it cuts off whatever is being said.
    last_m: float = 5.0  # It waits for a turn only if it can still begin this far ahead.
    long_from_m: float = 27.0  # A long warning comes up to this early...
    ends_by_m: float = 6.0  # ...so as to be over this far ahead.
    hush_m: float = 22.0  # From here to the kerb, nothing is said that could wait.
    remind_m: float = 12.0  # From here, other words are followed by a word on the kerb.
    many_lanes: int = 4  # Worth a word of its own.
    worth_a_length_m: float = 10.0  # A shorter stretch of danger is passed at once.
    usual_error_m: float = 4.5  # With more, a warning comes earlier...
    most_stretch: float = 1.5  # ...by up to this factor, or it would be forgotten.
    usual_words_per_minute: int = 180  # The distances here are for this rate.
    overlap_m: float = 0.5  # A turn waits this long for it to end.
    most_in_one: int = 3  # More could not be kept in mind.
    pair_m: float = 30.0  # Like crossings this close would sound like one whose distance grows.
    same_spot_m: float = 4.0  # Like hazards this close are one.
    at_hand_m: float = 3.0  # Nearer, a distance would claim more than the position knows.
    kept_m: float = 35.0  # After walking so far, it is being met anew...
    kept_s: float = 60.0  # ...and after so long, it may be forgotten.
    mention_again_s: float = 25.0  # A mere "nearby" is not said more often.
    off_route_m: float = 12.0  # Off the route, the way straight on is a fair guess this far.
    off_route_spread_m: float = 6.0  # With more doubt, even the path is a guess.
    mistimed_m: float = 3.0  # Even with the place known, a turn may be made this far out.
    fix_apart_m: float = 5.0  # A fix this far from the tracked place may be on another path.
    wrong_flight_m: float = 10.0  # A shorter one is over before the words are.
    blind_walk_m: float = 15.0  # How far one goes before a lost signal is likely to be back.


@frozen
class RemarkTuning:
    # The longest leaves time to wait for a gap and still speak within a minute.
    reassure_s: Mapping[Verbosity, float] = _by_verbosity(48.0, 40.0, 25.0)
    soon_s: float = 32.0  # With a turn or a stop this near, which will be told anyway...
    patience_s: float = 8.0  # ...reassurance waits this much longer.
    notice_soon_m: float = 45.0  # A turn this near is left to its notice.
    on_route_m: float = 10.0  # With the fixes further off, "on route" is only likely.
    bend_m: float = 9.0  # A bend needs no preparing for.
    turn_done_m: float = 6.0  # By then a wrong branch would have shown.
    long_stretch_m: float = 50.0  # On a shorter one, the next notice confirms the turn.
    way_on_again_s: float = 15.0  # The same distance twice running is chatter.
    abreast_m: float = 5.0  # A place is named while it is beside the walker.
    farthest_sight_m: float = 30.0  # Further off, it is not being passed.
    place_again_s: float = 240.0  # A loop may pass it twice.
    between_places_s: Mapping[Verbosity, float] = _by_verbosity(math.inf, 30.0, 12.0)
    other_side: float = 0.2  # The chance of being across the street that must be admitted.
    first_street_m: float = 80.0  # Further on, the side was told when the street was joined.
    side_again_s: float = 10.0  # At a corner, streets come and go within a few strides.
    road_again_s: float = 180.0  # Each replan on a road need not say that it is one.


@frozen
class OpenGroundTuning:
    steady: float = 0.88  # Of the course, from 0 to 1: one who is turning has no veer to correct.
    aim_m: float = 18.0  # Aiming nearer would make a walker weave.
    nearest_aim_m: float = 7.0  # Nearer, the bearing is mostly the position's error.
    veer_deg: float = 18.0  # The least that words can put right.
    veer_m: float = 3.0  # By this much the aim would be missed: more than a cane reaches.
    about_deg: float = 145.0  # With no opening to find, a turn round is easier than a hairpin.
    settle_s: float = 6.0  # For the last word to be acted on, and for the course to show it.
    nag_s: float = 11.0  # The same word sooner would not be a new reason to obey it.
    rim_again_s: float = 60.0  # An edge that is being followed needs no more words.
    way_out_m: float = 13.0  # Time to hear where to feel for the exit.
    miss_m: float = 1.5  # A nearer exit is found by the cane.
    last_metres_s: float = 4.0  # Of silence, between two words on where the place lies.
    at_hand_m: float = 4.0  # The least at which a bearing to it means anything.
    found_s: float = 120.0  # After "close by", the visitor is left in peace.


@frozen
class StatusTuning:
    silence_s: float = 58.0  # The last resort, in any state, against a minute's silence.
    pause_reminder_s: float = 120.0  # One who walks on may have forgotten the pause.
    signal_reminder_s: float = 40.0  # Silence would be taken for "carry on".
    astray_moving_s: float = 15.0  # The way back changes with each few steps.
    astray_outside_s: float = 45.0  # From afar it does not.
    astray_standing_s: float = 60.0  # Nor for one who stands.
    kerb_wait_s: float = 90.0  # One who stands longer is not waiting for the lights.
    gaps_again_s: float = 1800.0  # A patchy signal is one piece of news.
    fresh_s: float = 10.0  # Later than this, word of a change no longer explains it.


@frozen
class AnswerTuning:
    repeat_within_m: float = 1.5  # Words about where things lie stay true this far...
    repeat_within_s: float = 10.0  # ...and this long, since one who stands may have turned.
    around_m: float = 80.0  # About a minute's walk.
    most_around: Mapping[Verbosity, float] = _by_verbosity(2, 3, 6)
    landmark_m: float = 200.0  # Further off, a place is no help in knowing where one is.
    described_m: float = 60.0  # Allows for a large building that is mapped by its middle.
    ahead_m: float = 25.0  # A junction or a hazard this near bears on the next steps.
    worth_admitting_m: float = 12.0  # A smaller error is the usual one.
    beside_m: float = 8.0  # A stop this near is found by its side alone.
    passed_m: float = 12.0  # Further from its path, a stop was passed with no signal.


TURNS, FACING, WARNINGS = TurnTuning(), FacingTuning(), WarningTuning()
REMARKS, OPEN, STATUS, ANSWERS = RemarkTuning(), OpenGroundTuning(), StatusTuning(), AnswerTuning()
