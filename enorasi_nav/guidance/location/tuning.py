"""The numbers behind a Location."""

from collections.abc import Mapping
from dataclasses import field

from enorasi_nav.frozen import frozen
from enorasi_nav.site.features import PathKind


@frozen
class SignalTuning:
    lost_after_s: float = 12.0  # Until then, dead reckoning is good to a few metres.
    patchy_lost_after_s: float = 17.0  # For a receiver known to have gaps: a phone's last 16 s.
    outage_s: float = 4.5  # For one that says itself that it has nothing.
    gap_s: float = 2.5  # More than one missed fix.
    patchy_s: float = 300.0  # A receiver that had a gap this lately will have more.
    gaps_worth_telling: int = 3  # Within that time.
    sparse_s: float = 4.0  # Fixes always this far apart are not gaps, but a slow recording...
    sparse_intervals: int = 5  # ...if they were so from the start, or this often running...
    sparse_misses: float = 2.5  # ...which is lost only after this many of its intervals.
    poor_above_m: float = 40.0  # Stated accuracy. Receivers state up to 25 m for a sound fix.
    good_below_m: float = 30.0  # Lower, so that the news does not alternate.
    dwell_s: float = 2.5  # One odd fix is no change.
    most_doubt_m: float = 1000.0  # Past this, a figure tells the wearer nothing.
    flicker_s: float = 60.0  # Losses this close together are one flickering signal.
    brief_loss_s: float = 4.0  # A flickering signal that was lost for less than this...
    steady_s: float = 4.0  # ...is called back only once it has held for this long.


@frozen
class MotionTuning:
    moving_mps: float = 0.3  # Slower than this, a receiver's course is noise.
    fastest_mps: float = 15.0  # A higher stated speed is garbled.
    set_off_mps: float = 0.4  # Over two fixes: at rest, a receiver's stray speeds lead nowhere.
    brisk_mps: float = 0.8  # No receiver at rest states this.
    stride_m2_per_s: float = 0.4  # Fixes that drift this fast tell a stride as well as the speed.
    slide_share: float = 0.5  # A stride that the speed and course belie is drift, by this share...
    slid_share: float = 0.4  # ...and of the sum of such strides, this much is doubt.
    drift_to_error_s: float = 10.0  # The offset's variance, over its drift.
    speed_smoothing_s: float = 2.0  # A few strides.
    speed_change_mps: float = 0.45  # Three times a speed's noise: the walker stopped or set off.
    velocity_smoothing_s: float = 4.0  # Bare positions need this long to show a direction.
    noise_smoothing_s: float = 15.0  # The sky changes about this fast to a walker.
    unstated_accuracy_m: float = 8.0  # An ordinary receiver among trees.
    map_error_m2: float = 1.5**2  # Paths are traced from aerial pictures.
    correlation_s: float = 30.0  # Real error drifts over 20 to 70 s.
    least_drift_m2_per_s: float = 0.08  # No receiver is steadier.
    trusted_speed_m: float = 50.0  # After this much walking, the fixes show half a speed's bias.
    gauged_m: float = 400.0  # A bias changes with the sky, so older strides fade.
    wildest_slide_mps: float = 2.0  # A faster slide says nothing of the speed.
    cornering: float = 0.5  # Nor does one this far across the course, as a share of the speed.
    jump_m: float = 5.0  # A fix this far from where the motion leads...
    jump_deviations: float = 4.0  # ...and this many deviations of drift more, is a jump.
    longest_jump_s: float = 12.0  # A jump that lasts longer is believed.


@frozen
class TrackingTuning:
    shortest_step_s: float = 0.85  # Faster fixes share their error, and would make it too sure.
    longest_gap_s: float = 30.0  # After a longer gap the walker could be anywhere near the fix.
    course_error_deg: float = 20.0  # Of a course, or a worn compass, against the mapped line.
    turned_deg: float = 100.0  # A change of course by this much is a turn round.
    white_m2: float = 0.3  # Jitter of a fix, and the coarseness of the lattice.
    slip_per_s: float = 0.03  # The chance of gaining a metre on the stated speed, or losing one.
    guessed_slip_per_s: float = 0.2  # The same, where no speed is stated.
    smooth_m2_per_s: float = 0.7  # Steadier fixes were smoothed, and tell more than the speed.
    turn_round_per_s: float = 0.002  # People seldom turn round unasked.
    likely_turn_round_per_s: float = 0.08  # For one who stands, or was just told to.
    leave_per_s: float = 0.002  # The chance of stepping off the paths.
    rejoin_per_s: float = 0.1  # And of coming back to one.
    first_rejoin: float = 20.0  # Odds that a first fix is on some path near it.
    sow_above: float = 0.01  # With this chance of no path, fresh guesses are worth their time.
    off_paths_fit: float = 0.17  # A course over 40 degrees from the path's fits no path better.
    open_fit: float = 0.5  # The same on a square, where any course is likely.
    off_paths_fit_blind: float = 0.7  # The same likelihood, for a fix with no course.
    compass_at_rest_sharpness: float = 1.0  # Per square radian: one who stands may face anywhere.
    sure_of_way: float = 0.9  # The share of guesses that must agree before left and right are used.
    facing_kept_s: float = 4.0  # One who has stood for longer may have turned on the spot.
    halting_s: float = 2.5  # Until then, surely enough to be turned round.
    compass_kept_s: float = 2.5  # Outlasts a few missed samples.
    reckoned_gap_s: float = 2.5  # Over a longer gap, the fixes say more than one course.
    course_smoothing_s: float = 3.0  # Hides the sway of a stride.
    usual_pace_mps: float = 1.0  # Until the walker's own is known.
    # How far from the mapped line people walk, as a standard deviation.
    widths_m: Mapping[PathKind, float] = field(default_factory=lambda: {
        PathKind.PEDESTRIAN_STREET: 2.5, PathKind.SQUARE: 4.0, PathKind.PLATFORM: 2.0,
        PathKind.LIVING_STREET: 2.0, PathKind.SERVICE_ROAD: 2.0, PathKind.MINOR_ROAD: 1.5,
        PathKind.MAJOR_ROAD: 2.0, PathKind.UNMAPPED: 3.0,
    })  # fmt: skip
    # An outdated site has only a street's centre line, and people walk at its side.
    centre_line_widths_m: Mapping[PathKind, float] = field(
        default_factory=lambda: {PathKind.MINOR_ROAD: 3.0, PathKind.MAJOR_ROAD: 4.5}
    )


@frozen
class GuessTuning:
    """Odds and chances are for one second."""

    straight_on: float = 2.0  # Odds of such a branch, against a plain side turning.
    on_route: float = 6.0  # The same, for one that the walker was told to take.
    unlikely: float = 0.15  # Of first finding a walker where there is no sky, or no right of way.
    side_step: float = 0.04  # Stepping round something, when the course says nothing of the path.
    slack_kept: float = 0.9  # Of how far the strides have led from a guess: people drift back.
    slack_m2: float = 10.0  # This much, squared, is a wide side-step, and halves its weight.
    width_share: float = 0.3  # More allowance for a wide way would draw guesses from a narrow one.
    slack_shown: float = 0.6  # The share of it that is the walker's, and not the course's error.
    at_kerb: float = 1.4  # One who stands is likelier there...
    in_road: float = 0.9  # ...and unlikely here.
    by_kerb_m: float = 1.5  # A road's width is a guess.
    standing_fixes: int = 10  # Counted for ever, a rest would draw the walker to any kerb.
    open_mind: float = 0.1  # Of fresh guesses, these ignore the offset learnt, which may be wrong.
    lagging_share: float = 0.7  # At a corner the course is mostly that of a step ago.
    stray_variances: float = 16.0  # An offset this large halves a guess's weight.
    burst_loss: float = 0.55  # A large offset seldom lasts, so its guess loses up to this...
    burst_variances: float = 4.4  # ...and half of it at this many of the receiver's own.
    known_floor_m2: float = 2.25  # The offset is learnt no better than the map is drawn.
    open_leave: float = 0.05  # Nothing holds a walker to a line over a square...
    open_variances: float = 20.0  # ...so this much of a new offset there is the walker's own.


SIGNAL, MOTION = SignalTuning(), MotionTuning()
TRACKING, GUESSES = TrackingTuning(), GuessTuning()
