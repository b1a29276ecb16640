"""The numbers that move a trip from state to state."""

import math

from enorasi_nav.frozen import frozen


@frozen
class DeviationTuning:
    hopeless: float = 0.02  # The chance of being on the route at which...
    hopeless_dwell_s: float = 2.0  # ...this long is enough: one bad course must not be.
    doubtful_dwell_s: float = 6.0  # For a merely doubtful chance.
    alongside_patience: float = 2.5  # A path beside the route may be the same one, badly mapped.
    usual_error_m: float = 3.5  # Noisier fixes must tell of a deviation for longer.
    first_fixes_s: float = 6.0  # Nobody gets well off the paths in less.
    followed_m: float = 12.0  # After this much of a route, leaving it is a new episode.
    step_back_s: float = 7.0  # One who hears a call at the junction may overshoot, and step back.
    made_share: float = 0.7  # Of the guesses on the route: with this many past a turn, it is made.
    off_paths_m: float = 12.0  # Nearer than this, it may be the map or the fix that is out.
    surely_off: float = 0.9  # The chance of being on no path that is worth saying.
    back_on_m: float = 7.0  # Nearer, so that the news does not alternate.
    outside_m: float = 150.0  # This far from every path is outside the site.


@frozen
class OrientingTuning:
    stood_s: float = 8.0  # After standing this long, a walker may set off either way.
    time_to_turn_s: float = 7.0  # For the words, the act, and for the course to show it.
    first_strides_s: float = 1.5  # One fix after a rest may be the receiver's own stirring.
    find_again_s: float = 3.0  # The tracker is given this long to find one lost from the paths.
    spin_s: float = 20.0  # Turned round twice within this time...
    settle_s: float = 14.0  # ...a walker is not turned for this long: a straight walk will tell.


@frozen
class ArrivalTuning:
    ahead_s: float = 3.5  # For the words, and to stop.
    ahead_m: float = 3.0  # The least, for a slow walker.
    close_enough_m: float = 7.0  # For one who stands, or who comes by another way than the route's.
    surely: float = 0.7  # The chance of being that close that is worth saying.
    at_the_spot_m: float = 4.0  # A fix this near the place itself...
    spot_by_route_m: float = 10.0  # ...outweighs this much of route that seems to be left.
    left_behind_m: float = 20.0  # This much further from a stop than its path, one has moved on.
    off_paths_m: float = 12.0  # A stop off the paths is reached by coming this near.


@frozen
class ReplanningTuning:
    # Going on may be this much longer than turning back, by how often that was declined.
    detours_m: tuple[float, ...] = (10.0, 60.0, math.inf)
    # What avoiding a missed path may add, by the failures there: about the cost of trying on.
    ways_round_m: tuple[float, ...] = (0.0, 0.0, 30.0, 70.0, 140.0, 280.0, math.inf)
    longer_share: float = 0.3  # A new route longer by this share...
    longer_m: float = 60.0  # ...and by this much is worth a word.
    retry_m: float = 8.0  # With no route, the walker may then be placed on another path.
    retry_when_baffled_m: float = 20.0  # Far enough to be clear of a wrongly mapped spot.
    other_starts: int = 6  # Paths tried for one who may be placed on a scrap that leads nowhere...
    other_starts_within_m: float = 12.0  # ...as far off as a fix may be wrong.
    misses_to_avoid: int = 2  # Such a turn may not be found from the words, or be there.
    same_place_m: float = 40.0  # Replans this near each other have one cause.
    stuck_after: int = 5  # Replans at one place, after which even a riskier way round is fair.
    baffled_after: int = 12  # Every way round has had its turn: more would only spin the walker.
    squares_within_m: float = 25.0  # One who is stuck is led round open ground this near.


@frozen
class FollowingTuning:
    rejoin_window_m: float = 200.0  # Further on may be another lap of the same track.
    sample_m: float = 4.0  # Finer than a trace is true.
    skipping_cost: float = 0.1  # Metres off the route worth going to miss a metre less of it.
    first_skipping_cost: float = 0.02  # The same on first joining, which may be anywhere.
    further_on_m: float = 15.0  # Rejoining ahead saves a sharp turn.
    already_on_m: float = 5.0  # Within the fix's error, no link is needed.
    spur_m: float = 12.0  # A shorter out-and-back is a point that was matched to a side path.
    snap_m: float = 20.0  # A point further from every path is left out.


@frozen
class KeepingTuning:
    crumb_m: float = 15.0  # Close enough that the way back takes the same paths.
    crumb_within_m: float = 6.0  # A less sure position may be on the wrong path.
    loop_m: float = 8.0  # Coming this near an earlier crumb closes a loop, which is left out.
    carried_m: float = 150.0  # After a wider gap the device was carried, and a new trail begins.
    most_crumbs: int = 600  # 9 km.
    crumbs_a_revision: int = 10  # The trail alone seldom justifies a write to a memory card.
    most_marks: int = 50  # More could not be found in a spoken menu.
    fresh_s: float = 10.0  # News of the moment is not worth a longer wait.
    first_steps_s: float = 45.0  # Later than this, word of a whole route is overtaken by it.
    most_news: int = 12  # More would be history by the time it was told.
    stop_within_m: float = 100.0  # A saved stop further from a new map's paths is lost.
    block_within_m: float = 3.0  # A saved block further off was on a path that has gone.


DEVIATION, ORIENTING, ARRIVAL = DeviationTuning(), OrientingTuning(), ArrivalTuning()
REPLANNING, FOLLOWING, KEEPING = ReplanningTuning(), FollowingTuning(), KeepingTuning()
