"""Which words single out the right branch, and where along the route they do so.

A walker takes "turn left" to mean the next opening that could be called left, or the one just
passed. So the words and their moment are chosen to fit no other opening.
"""

from functools import lru_cache

from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.route.manoeuvres import Junction, Manoeuvre
from enorasi_nav.guidance.route.tuning import AIMING
from enorasi_nav.guidance.wording import TURN_ANGLES_DEG, Directions


@frozen
class Aim:
    said_deg: int
    earliest_m: float
    """Heard before this, the words would be spent on another junction."""
    junction_m: float
    latest_m: float
    opens_m: float

    def moment_m(self, speech_s: float, pace_mps: float, deviation_m: float) -> float:
        """Where to begin words that take `speech_s`, given the doubt in position."""
        act_m = (
            self.opens_m - AIMING.margin_s * pace_mps - max(deviation_m / 2, 1.5 * deviation_m - 2)
        )
        middle_m = (self.earliest_m + self.latest_m) / 2
        act_m = max(act_m, min(self.earliest_m + 1.0 + 2 * deviation_m, middle_m))
        act_m = min(act_m, self.junction_m + 1.0) - AIMING.lag_m
        return act_m - max(speech_s, AIMING.reaction_s) * pace_mps


@lru_cache(8)
def aim_at(manoeuvre: Manoeuvre, directions: Directions) -> Aim:
    junction = manoeuvre.junction
    # "Turn round" means on the spot, so it never names a branch.
    sayable = {sign * size for size in TURN_ANGLES_DEG[directions][:-1] for sign in (1, -1)}
    ranked = sorted(sayable, key=lambda said: (abs(said - junction.angle_deg), said))
    truthful = [said for said in ranked if abs(said - junction.angle_deg) <= AIMING.truthful_deg]
    latest_m = junction.at_m + min(AIMING.overshoot_m, manoeuvre.clear_beyond_m / 2)
    opens_m = junction.at_m - manoeuvre.mouth_m
    aims = [
        Aim(said, _earliest_m(manoeuvre, said), junction.at_m, latest_m, opens_m)
        for said in truthful or ranked[:1]
    ]
    return max(aims, key=lambda aim: _merit(junction, aim))


def openings_before(manoeuvre: Manoeuvre, said_deg: int, from_m: float) -> list[float]:
    """Where other paths open on the same side before it; none if they cannot be counted."""
    passed = [
        junction
        for junction in manoeuvre.passed
        if junction.at_m > from_m and any(other * said_deg > 0 for other in junction.others_deg)
    ]
    if any(it.has_kerb or manoeuvre.at_m - it.at_m < AIMING.just_passed_m for it in passed):
        return []
    return [junction.at_m for junction in passed]


def rivals_deg(junction: Junction, said_deg: int) -> list[float]:
    """The branches so close to the route's own that an angle alone may not tell them apart."""
    return [
        other
        for other in junction.others_deg
        if abs(other - junction.angle_deg) < AIMING.fits_deg
        or abs(other - said_deg) < abs(junction.angle_deg - said_deg) + AIMING.clear_margin_deg
    ]


def _earliest_m(manoeuvre: Manoeuvre, said_deg: int) -> float:
    earliest_m = max(manoeuvre.at_m - AIMING.earliest_m, manoeuvre.previous_m)
    for other in manoeuvre.passed:
        if any(
            abs(said_deg - turn) <= AIMING.fits_deg for turn in (other.angle_deg, *other.others_deg)
        ):
            earliest_m = max(earliest_m, _past_m(other, manoeuvre))
    return earliest_m


def _past_m(other: Junction, manoeuvre: Manoeuvre) -> float:
    """From where an earlier opening is too far behind, or the right one is the nearer."""
    return min(other.at_m + AIMING.just_passed_m + 1, (other.at_m + manoeuvre.at_m) / 2)


def _merit(junction: Junction, aim: Aim) -> float:
    miss_deg = abs(aim.said_deg - junction.angle_deg)
    rival_deg = min((abs(aim.said_deg - other) for other in junction.others_deg), default=180.0)
    margin_deg = min(rival_deg - miss_deg, AIMING.clear_margin_deg)
    room_m = min(junction.at_m - aim.earliest_m, AIMING.roomy_m)
    # "Keep left" at a fork means its left branch, whatever the angles.
    rivals = rivals_deg(junction, aim.said_deg)
    leans_to_rival = any((other - junction.angle_deg) * aim.said_deg > 0 for other in rivals)
    misleads = leans_to_rival and abs(aim.said_deg) <= AIMING.keep_deg
    return (
        (100.0 if margin_deg > 0 else 0.0)
        - 60 * misleads
        + 3 * margin_deg
        + 2.5 * room_m
        - miss_deg / 2
    )
