"""Turns each fix into a Location. docs/guidance.md gives the model."""

import math
from dataclasses import asdict
from typing import NamedTuple

import numpy as np

from enorasi_nav._native.tracker import Ground, Hypotheses
from enorasi_nav.geo import bearing_deg
from enorasi_nav.guidance.location.location import Bearing, Location
from enorasi_nav.guidance.location.motion import Motion, MotionFilter, stated, unit
from enorasi_nav.guidance.location.tuning import GUESSES, TRACKING
from enorasi_nav.positioning.fix import Fix
from enorasi_nav.site.arrays import Bytes, Singles
from enorasi_nav.site.features import CROSSINGS, PathFlag, PathKind
from enorasi_nav.site.site import Site

_UNLIKELY = PathFlag.TUNNEL | PathFlag.INDOOR | PathFlag.CLOSED


class Expectation(NamedTuple):
    """What a walker who does as told will do next."""

    darts: frozenset[int] = frozenset()
    turns_round: bool = False


_NOTHING = Expectation()


class Tracker:
    def __init__(self, site: Site) -> None:
        self._projection = site.projection
        self._guesses = Hypotheses(site.arrays, *_grounds(site), _kerbs_m(site), asdict(GUESSES))
        self._motions: MotionFilter | None = None
        self._expected = _NOTHING
        self.location = Location(self._guesses.belief())

    def on_tick(self, now_s: float) -> None:
        now_s = max(now_s, self.location.now_s)
        signal = self.location.signal.after_silence(now_s)
        self.location = self.location._replace(now_s=now_s, signal=signal)

    def pass_to(self, now_s: float) -> None:
        """Only the clock moves, so that how often this is told makes no difference."""
        if now_s > self.location.now_s:
            self.location = self.location._replace(now_s=now_s)

    def on_outage(self, broken: bool) -> None:
        self.location = self.location._replace(signal=self.location.signal.after_outage(broken))

    def rule_out(self, darts: frozenset[int]) -> None:
        """The wearer says that they are on none of these. It shows at the next fix."""
        self._guesses.rule_out(darts)

    def on_heading(self, time_s: float, heading_deg: float | None) -> None:
        if (heading_deg := stated(heading_deg)) is not None:
            self.location = self.location._replace(compass=Bearing(time_s, heading_deg))

    def on_fix(self, fix: Fix, expected: Expectation = _NOTHING) -> Location:
        """A fix that comes too soon after the last tells only of the signal."""
        signal = self.location.signal.after_fix(fix.time_s, stated(fix.accuracy_m) or 0.0)
        self.location = self.location._replace(now_s=fix.time_s, signal=signal)
        if not 0 <= self.location.unseen_s < TRACKING.shortest_step_s:
            if expected.darts is not self._expected.darts:
                self._guesses.expect(self._expected.darts, False)
                self._guesses.expect(expected.darts, True)
            self._expected = expected
            self.on_heading(fix.time_s, fix.heading_deg)
            self._track(fix)
        return self.location

    def _track(self, fix: Fix) -> None:
        x, y = self._projection.to_xy(fix.lat, fix.lon)
        last, elapsed_s = self.location, self.location.unseen_s
        if self._motions is None or not 0 < elapsed_s <= TRACKING.longest_gap_s:
            self._motions, elapsed_s = MotionFilter(x, y, fix), 0.0
            self._guesses.forget()
        motions = self._motions
        motion = motions.read(x, y, fix, elapsed_s)
        steps = max(round(elapsed_s), 1)
        for _ in range(steps - 1):
            self._coast(motions, (last.speed_mps + motion.speed_mps) / 2, elapsed_s / steps)
        self._weigh(motions, motion, elapsed_s / steps, after_gap=steps > 2)
        self.location = self._conclude(motions, motion, elapsed_s)

    def _coast(self, motions: MotionFilter, speed_mps: float, step_s: float) -> None:
        decay, drift_m2 = _drift(motions, step_s)
        self._guesses.step(
            speed_mps * step_s,
            TRACKING.guessed_slip_per_s / 2,
            self._turn_round(speed_mps) * step_s,
            decay,
            drift_m2,
            TRACKING.leave_per_s * step_s,
            1.0,
            0.0,
        )

    def _weigh(self, motions: MotionFilter, motion: Motion, step_s: float, after_gap: bool) -> None:
        guesses = self._guesses
        decay, drift_m2 = _drift(motions, step_s)
        fit = 1.0
        if motion.xy:
            guesses.see_position(*motion.xy, TRACKING.white_m2, motions.error_m2, motions.usual_m2)
            miss = 2.0 if after_gap else motion.miss_m2 / (drift_m2 + 2 * TRACKING.white_m2)
            fit = TRACKING.off_paths_fit_blind / (1 + min(miss, 50.0) / 8) ** 4
        if motion.direction:
            guesses.see_direction(*motion.direction, math.radians(TRACKING.course_error_deg) ** -2)
            anywhere = TRACKING.off_paths_fit
            anywhere += guesses.in_open * (TRACKING.open_fit - anywhere)
            fit *= anywhere / TRACKING.off_paths_fit_blind
        elif (compass_deg := self.location.compass_deg) is not None:
            guesses.see_direction(*unit(compass_deg), TRACKING.compass_at_rest_sharpness)
            fit *= TRACKING.off_paths_fit_blind
        if motion.stride is not None:
            guesses.see_stride(motion.stride.real * step_s, motion.stride.imag * step_s)
        slip = TRACKING.guessed_slip_per_s
        if motion.measured:
            slip = TRACKING.slip_per_s * (1 + TRACKING.smooth_m2_per_s / motions.drift_m2_per_s)
            slip = slip if motion.speed_mps else TRACKING.slip_per_s
        rejoin = (
            TRACKING.rejoin_per_s if guesses.off_paths > TRACKING.sow_above or after_gap else 0.0
        )
        guesses.step(
            motion.speed_mps * step_s,
            slip * step_s,
            self._turn_round(motion.speed_mps) * step_s,
            decay,
            drift_m2,
            TRACKING.leave_per_s * step_s,
            fit,
            rejoin if step_s else TRACKING.first_rejoin,
        )

    def _turn_round(self, speed_mps: float) -> float:
        likely = not speed_mps or self._expected.turns_round
        return TRACKING.likely_turn_round_per_s if likely else TRACKING.turn_round_per_s

    def _conclude(self, motions: MotionFilter, motion: Motion, elapsed_s: float) -> Location:
        last, belief, likeliest = self.location, self._guesses.belief(), self._guesses.likeliest()
        free = complex(*motions.xy) - complex(self._guesses.known_x, self._guesses.known_y)
        if likeliest is None or belief.off_paths > 0.5:
            x, y = free.real, free.imag
            known_m2 = min(self._guesses.known_m2, motions.error_m2)
            spread_m, dart, along_m = math.sqrt(2 * known_m2), None, 0.0
            travel = Bearing(last.now_s, bearing_deg(*motion.direction or motions.velocity))
        else:
            dart, along_m, x, y, east, north, spread_m, same_way = likeliest
            sure = same_way >= TRACKING.sure_of_way
            travel = Bearing(last.now_s, bearing_deg(east, north)) if sure else Bearing()
            if motion.xy and belief.off_paths < TRACKING.sow_above:
                aside_m = (motion.xy[0] - x) * north - (motion.xy[1] - y) * east
                motions.learn_offset(aside_m**2, elapsed_s)
        if motion.direction and elapsed_s <= TRACKING.reckoned_gap_s:
            moved = complex(*motion.direction) * motion.speed_mps * elapsed_s
        else:
            moved = (
                complex(*motions.xy) - complex(*last.fix_xy)
                if motion.speed_mps and elapsed_s
                else 0j
            )
        share = min(elapsed_s / TRACKING.course_smoothing_s, 1.0)
        return Location(
            reckoned=last.reckoned + moved,
            course=last.course + share * ((moved / abs(moved) if moved else 0j) - last.course),
            belief=belief,
            now_s=last.now_s,
            fix_s=last.now_s,
            signal=last.signal,
            xy=(x, y),
            spread_m=spread_m,
            dart=dart,
            along_m=along_m,
            fix_xy=motions.xy,
            free=free,
            error_m=math.sqrt(motions.error_m2),
            off_paths_s=last.off_paths_s + elapsed_s if dart is None else 0.0,
            stood_s=0.0 if motion.speed_mps else last.stood_s + elapsed_s,
            speed_mps=motion.speed_mps,
            pace_mps=motion.speed_mps or last.pace_mps,
            walked_m=last.walked_m + motion.speed_mps * elapsed_s,
            travel=travel if motion.speed_mps else last.travel,
            compass=last.compass,
        )


def _grounds(site: Site) -> tuple[Singles, Bytes]:
    """By arc: the variance of a walker about its line, and its `Ground`."""
    kinds, flags = site.arrays.arc_kind, site.arrays.arc_flags
    widths_m = {**TRACKING.widths_m, **(TRACKING.centre_line_widths_m if site.outdated else {})}
    widths_m2 = np.array([widths_m.get(kind, 0.0) ** 2 for kind in PathKind], np.float32)
    grounds = (
        np.uint8(Ground.CROSSING) * (kinds == PathKind.CROSSING)
        + np.uint8(Ground.OPEN) * ((kinds == PathKind.SQUARE) | (flags & PathFlag.RIM.value > 0))
        + np.uint8(Ground.UNLIKELY) * (flags & _UNLIKELY.value > 0)
    )
    return widths_m2[kinds], grounds


def _kerbs_m(site: Site) -> Singles:
    """By dart: how far along it the first carriageway begins. A crossing is often drawn longer."""
    arrays = site.arrays
    arcs = np.repeat(np.arange(site.arc_count), np.diff(arrays.arc_hazard_start))
    rows = np.isin(arrays.hazard_kind[arrays.arc_hazard], [*CROSSINGS])
    arcs, middles_m = arcs[rows], arrays.arc_hazard_offset_m[rows]
    reaches_m = arrays.hazard_reach_m[arrays.arc_hazard[rows]]
    kerbs_m = np.full(2 * site.arc_count, np.inf)
    np.minimum.at(kerbs_m, 2 * arcs, middles_m - reaches_m)
    np.minimum.at(kerbs_m, 2 * arcs + 1, arrays.arc_length_m[arcs] - middles_m - reaches_m)
    return np.where(np.isinf(kerbs_m), 0.0, np.maximum(kerbs_m, 0.0)).astype(np.float32)


def _drift(motions: MotionFilter, step_s: float) -> tuple[float, float]:
    """How much of the offset outlasts a step, and the variance that the step adds."""
    drift_m2 = motions.drift_m2_per_s * step_s
    return 1 - min(drift_m2 / (2 * motions.error_m2), 0.1), drift_m2
