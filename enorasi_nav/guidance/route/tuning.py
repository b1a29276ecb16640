"""The numbers that say what a route holds, and where on it the walker is."""

from collections.abc import Mapping
from dataclasses import field

from enorasi_nav.frozen import frozen
from enorasi_nav.site.features import PathKind


@frozen
class JunctionTuning:
    obvious_turn_deg: float = 40.0  # A route that bends no more than this needs no word...
    obvious_margin_deg: float = 35.0  # ...if every other branch turns off by this much more.
    fork_deg: float = 75.0  # A branch that turns off by more is a side turning.
    beside_deg: float = 60.0  # Steps this near the branch could be taken for it.
    sharp_bend_deg: float = 60.0  # A cane follows a gentler bend unaided.
    open_bend_deg: float = 30.0  # With no edge to follow, this much is a turn.
    bend_span_m: float = 5.0  # Chords of this length hide a survey's jitter.
    kink_deg: float = 10.0  # A slighter one is no part of a corner.
    jog_m: float = 2.2  # A cane finds a way on that lies less far aside.
    one_corner_m: float = 4.5  # A second call could not be acted on within this.
    remembered_m: float = 45.0  # No notice of a turn comes earlier.
    # How far before its mapped middle a road opens, on an outdated site.
    mouths_m: Mapping[PathKind, float] = field(
        default_factory=lambda: {PathKind.MINOR_ROAD: 2.5, PathKind.MAJOR_ROAD: 3.5}
    )


@frozen
class AimingTuning:
    earliest_m: float = 25.0  # Heard sooner, a call is forgotten.
    just_passed_m: float = 4.0  # An opening this far behind can still be taken.
    overshoot_m: float = 2.5  # Any walker turns back this far for the opening that was called.
    fits_deg: float = 48.0  # An opening within this of the words could be the one meant.
    truthful_deg: float = 40.0  # The words never stray further from the true angle.
    clear_margin_deg: float = 15.0  # By this much the right branch should fit best.
    keep_deg: float = 20.0  # The angle of "keep left".
    roomy_m: float = 14.0  # More room than this for the call gains nothing.
    reaction_s: float = 2.0  # From the first word to the act.
    lag_m: float = 0.7  # People cut corners, so the tracker is on the whole this far behind.
    margin_s: float = 1.3  # That is to come this long before an opening.


@frozen
class GroundTuning:
    kerb_of_crossing_m: float = 9.0  # A kerb this near a crossing is part of it.
    shortest_open_m: float = 10.0  # Less open ground is crossed before one can stray.
    ahead_first_m: float = 3.0  # Edges this close begin together.
    one_edge_m: float = 15.0  # A shorter break in an edge is no reason to relax.


@frozen
class KerbTuning:
    at_kerb_m: float = 1.5  # A junction this near a kerb is at it: a road's width is a guess.
    just_beyond_m: float = 14.0  # A turn this soon after a crossing leaves no room for its notice.
    straight_to_m: float = 8.0  # A kerb this soon after a turn is reached before a second cue.
    last_call_m: float = 4.0  # The call of such a turn begins this far before the kerb at least.
    chain_m: float = 8.0  # Crossings this close are told together, so that the island is quiet.
    most_doubt_m: float = 3.0  # Waiting longer past a kerb would lose the turn there.
    steady: float = 0.8  # Of a course, from 0 to 1, for it to say what lies ahead.
    squarely: float = 0.5  # A cosine. At a flatter angle the cane finds the kerb first.
    widest_m: float = 20.0  # Of a carriageway.


@frozen
class MatchingTuning:
    likely: float = 0.5  # The chance of being on the route at which doubt ends.
    surely: float = 0.9  # With less, what lies off the route is warned of too.
    doubtful: float = 0.2  # Below it, a turn would be a guess.
    by_geometry: float = 0.55  # Granted to one who is merely beside the line: a hedged turn.
    window_m: float = 25.0  # Looked at about the last match, so that a route may cross itself.
    overrun_m: float = 12.0  # One is still on a section this far before its start or past its end.
    corridor_m: float = 8.0  # On open ground, this near the line is on it...
    same_way_deg: float = 50.0  # ...for one who heads along it.
    side_step_m: float = 4.0  # One who has gone no further aside, or back, has gone nowhere else.
    anchored: float = 0.7  # With this chance of being on the route, the reckoning is tied to it...
    anchor_share: float = 0.3  # ...by this share a fix, so that a first wrong stride shifts little.
    open_anchor_share: float = 0.04  # On open ground it is tied to the fixes, and only loosely.
    in_the_open: float = 0.8  # The chance granted there to one who is within the corridor.
    surely_on_path: float = 0.05  # With less chance of none, a side path is no part of a square.
    backwards: float = -0.3  # A cosine: of the course to the line, for one who goes the wrong way.
    in_vain_m: float = 30.0  # One who walks so far there and gets no further needs another way.
    loose_corridor_m: float = 14.0  # The same for a given route, which has a trace's error too.
    loose_same_way_deg: float = 110.0  # Its corners may be cut.


JUNCTIONS, AIMING = JunctionTuning(), AimingTuning()
GROUND, KERBS, MATCHING = GroundTuning(), KerbTuning(), MatchingTuning()
