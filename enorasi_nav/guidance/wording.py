"""How the wearer wants to be spoken to, and which angles the words can carry."""

from enum import StrEnum, auto
from typing import Protocol

from enorasi_nav.frozen import frozen
from enorasi_nav.geo import wrap_deg
from enorasi_nav.guidance.cues import Cue, Value
from enorasi_nav.site.site import Site


class Directions(StrEnum):
    CLOCK = "clock"
    LEFT_RIGHT = "left-right"


class Units(StrEnum):
    METRES = auto()
    FEET = auto()
    STEPS = auto()


class Verbosity(StrEnum):
    BRIEF = auto()
    NORMAL = auto()
    FULL = auto()


@frozen
class Wording:
    language: str = "en"
    directions: Directions = Directions.LEFT_RIGHT
    units: Units = Units.METRES
    verbosity: Verbosity = Verbosity.NORMAL
    words_per_minute: int = 180


class Words(Protocol):
    """What guidance needs of a phrasebook, which reads its language from files."""

    wording: Wording

    def __hash__(self) -> int: ...
    def reworded(self, wording: Wording) -> "Words": ...
    def at(self, site: Site) -> "Words": ...
    def render(self, cue: Cue) -> str: ...
    def words(self, value: Value) -> str: ...
    def text_seconds(self, text: str) -> float: ...
    def cue_seconds(self, cue: Cue) -> float: ...


TURN_ANGLES_DEG = {
    Directions.CLOCK: (0, 30, 60, 90, 120, 150, 180),
    # Straight on, keep, bear, turn, turn sharply, turn very sharply, turn round.
    Directions.LEFT_RIGHT: (0, 20, 45, 90, 135, 160, 180),
}


def conveyed_turn_deg(angle_deg: float, directions: Directions) -> int:
    """The angle that a listener hears when told to turn by `angle_deg`."""
    angle_deg = wrap_deg(angle_deg)
    size_deg = min(TURN_ANGLES_DEG[directions], key=lambda said: abs(said - abs(angle_deg)))
    return size_deg if angle_deg >= 0 or size_deg == 180 else -size_deg
