"""Where along a section the walker must choose, and where the path merely bends."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from enorasi_nav.frozen import frozen
from enorasi_nav.geo import turn_deg
from enorasi_nav.guidance.route.corners import Corner, corners, is_bare, is_open
from enorasi_nav.guidance.route.sections import Section
from enorasi_nav.guidance.route.tuning import JUNCTIONS
from enorasi_nav.site.features import PathKind
from enorasi_nav.site.paths import Paths


@frozen
class Junction:
    at_m: float
    angle_deg: float
    """The turn onto the route's own branch."""
    others_deg: tuple[float, ...]
    """The turns onto the other branches."""
    has_kerb: bool = False
    """One of those is a crossing, which a cane does not find as an opening."""
    free_deg: float = JUNCTIONS.obvious_turn_deg
    """The sharpest that is taken untold."""

    @property
    def needs_a_word(self) -> bool:
        size_deg = abs(self.angle_deg)
        return size_deg > self.free_deg or not all(
            abs(other) - size_deg >= JUNCTIONS.obvious_margin_deg for other in self.others_deg
        )


@dataclass(frozen=True, slots=True, eq=False)
class Manoeuvre:
    """A turn that the walker must be told to make."""

    junction: Junction
    from_dart: int
    onto_dart: int
    passed: tuple[Junction, ...]
    """The junctions shortly before it, in walking order."""
    previous_m: float
    """Where the manoeuvre before it is."""
    clear_beyond_m: float = math.inf
    """How far one who goes straight past it walks before the next junction."""
    mouth_m: float = 0.0
    """How far before the mapped junction the branch opens."""
    beside_steps: bool = False
    """A flight of steps opens close beside the branch, and could be taken for it."""

    @property
    def at_m(self) -> float:
        return self.junction.at_m


@frozen
class Bend:
    at_m: float
    angle_deg: float


def manoeuvres(section: Section) -> Iterator[Manoeuvre]:
    paths, previous_m = section.paths, -JUNCTIONS.remembered_m
    passed: list[Junction] = []
    for corner in corners(section):
        junction, dart, onto = (
            _junction(paths, corner),
            corner.points[0].came,
            corner.points[-1].onto,
        )
        passed = [other for other in passed if junction.at_m - other.at_m <= JUNCTIONS.remembered_m]
        if junction.needs_a_word:
            beyond_m = _clear_beyond_m(paths, dart) if junction.others_deg else math.inf
            mouths_m = JUNCTIONS.mouths_m if paths.site.outdated else {}
            mouth_m = mouths_m.get(paths.kind(onto), 0.0)
            steps = _is_beside_steps(paths, corner)
            yield Manoeuvre(
                junction, dart, onto, tuple(passed), previous_m, beyond_m, mouth_m, steps
            )
            previous_m = junction.at_m
        if junction.others_deg or junction.needs_a_word:
            passed.append(junction)


def bends(section: Section) -> Iterator[Bend]:
    """Sharp bends of a path that can be followed by its edge."""
    for corner in corners(section):
        is_sharp = abs(corner.angle_deg) > JUNCTIONS.sharp_bend_deg
        if is_sharp and not _junction(section.paths, corner).needs_a_word:
            yield Bend(corner.at_m, corner.angle_deg)


def turns_from_road(paths: Paths, dart: int, angle_deg: float) -> bool:
    """Whether one who misses this turn along a street walks on to its kerb."""
    return paths.is_roadside(dart) and paths.street_side(dart)[1] == (angle_deg > 0)


def _junction(paths: Paths, corner: Corner) -> Junction:
    others, angle_deg = _others(paths, corner), corner.angle_deg
    has_kerb = any(paths.kind(other) is PathKind.CROSSING for other in others)
    free_deg = _free_deg(paths, corner, bool(others))
    fork_deg = next((point.kink_deg for point in corner.points if point.is_junction), 0.0)
    is_fork = abs(fork_deg) > JUNCTIONS.obvious_turn_deg and any(
        other * fork_deg < 0 and abs(other) < JUNCTIONS.fork_deg for other in others.values()
    )
    if is_fork and abs(angle_deg) < JUNCTIONS.open_bend_deg:
        # The way is straight on the whole, but it begins as one arm of a fork.
        size_deg = max(JUNCTIONS.open_bend_deg, min(abs(fork_deg), 90.0) / 2)
        angle_deg, free_deg = math.copysign(size_deg, fork_deg), 0.0
    return Junction(corner.at_m, angle_deg, tuple(others.values()), has_kerb, free_deg)


def _free_deg(paths: Paths, corner: Corner, has_choice: bool) -> float:
    onto = corner.points[-1].onto
    junctions = (point for point in corner.points if point.is_junction)
    opens = any(is_bare(paths, it) for point in junctions for it in paths.onward(point.came))
    if opens or is_open(paths, onto) or paths.kind(onto) is PathKind.CROSSING:
        return JUNCTIONS.open_bend_deg
    darts = (dart for point in corner.points for dart in (point.came, point.onto))
    is_led = not has_choice and not any(_loses_edge(paths, it, corner.angle_deg) for it in darts)
    return math.inf if is_led else JUNCTIONS.obvious_turn_deg


def _loses_edge(paths: Paths, dart: int, angle_deg: float) -> bool:
    """Whether nothing leads a walker round a bend on this dart."""
    is_kerb = paths.kind(dart) is PathKind.CROSSING or turns_from_road(paths, dart, angle_deg)
    return is_kerb or is_open(paths, dart)


def _others(paths: Paths, corner: Corner) -> dict[int, float]:
    """The openings that are not to be taken. A line over a square is none: nobody can feel it."""
    others = {}
    for point in corner.points:
        for other in paths.onward(point.came) if point.is_junction else ():
            edge_goes_on = None not in map(paths.border_side, (point.came, other))
            if other != point.onto and (edge_goes_on or not is_open(paths, other)):
                others[other] = turn_deg(corner.arriving_deg, paths.leaving_deg(other))
    return others


def _is_beside_steps(paths: Paths, corner: Corner) -> bool:
    return paths.kind(corner.points[-1].onto) is not PathKind.STEPS and any(
        paths.kind(other) is PathKind.STEPS
        and abs(angle_deg - corner.angle_deg) <= JUNCTIONS.beside_deg
        for other, angle_deg in _others(paths, corner).items()
    )


def _clear_beyond_m(paths: Paths, dart: int) -> float:
    straight = paths.straightest(dart)
    ends_at_junction = straight is not None and len(paths.onward(straight)) > 1
    return paths.length_m(straight or 0) if ends_at_junction else math.inf
