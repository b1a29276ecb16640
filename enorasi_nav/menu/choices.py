"""What the wearer can press, and what can be chosen by the menu or by `ctl`."""

from enum import IntEnum, StrEnum

from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.commands import Command
from enorasi_nav.guidance.wording import Directions, Units, Verbosity, Wording

RATE_RANGE_WPM = (80, 440)
"""What espeak-ng speaks without distortion."""
RATE_STEP_WPM = 20
VOLUME_RANGE_PERCENT = (10, 100)
"""Never nought: a silent menu could not be used to undo it."""
VOLUME_STEP_PERCENT = 10


class Button(IntEnum):
    """From left to right, as the bridge numbers them."""

    REPEAT = 0
    PREVIOUS = 1
    CHOOSE = 2
    NEXT = 3
    WHERE = 4


@frozen
class Press:
    button: Button
    long: bool = False
    headset: bool = False
    """It has only the middle three buttons, so these stand in for the outer two."""


@frozen
class Preferences:
    """What the wearer may change while walking."""

    language: str = Wording().language
    words_per_minute: int = Wording().words_per_minute
    volume: int = 100
    verbosity: str = Wording().verbosity
    directions: str = Wording().directions
    units: str = Wording().units
    vibration: bool = True
    recording: bool = False
    beacon: bool = False
    sounds: bool = True

    @property
    def wording(self) -> Wording:
        return Wording(
            language=self.language,
            directions=Directions(self.directions),
            units=Units(self.units),
            verbosity=Verbosity(self.verbosity),
            words_per_minute=self.words_per_minute,
        )


@frozen
class Change:
    """Set one field of `Preferences`."""

    name: str
    value: str | int | bool


class Chore(StrEnum):
    """Work for the device itself. The values are actions of `enorasi-nav ctl`."""

    HELP = "help"
    STATUS = "status"
    QUIET = "quiet"
    FASTER = "faster"
    SLOWER = "slower"
    LOUDER = "louder"
    SOFTER = "softer"
    CALIBRATE = "calibrate"
    RESET = "reset"
    SHUT_DOWN = "shutdown"


class Buzz(StrEnum):
    """A vibration, named as the bridge names it. Chosen, it is played and explained."""

    LEFT = "left"
    RIGHT = "right"
    TURN_ROUND = "turn-round"
    HAZARD = "hazard"
    ARRIVAL = "arrival"
    OFF_ROUTE = "off-route"
    LOST_HEARTBEAT = "lost-heartbeat"


class Sound(StrEnum):
    """One that is not speech. Chosen, it is played and explained."""

    TURN = "turn-sound"
    HAZARD = "hazard-sound"
    ARRIVAL = "arrival-sound"
    BEACON = "beacon"
    BEACON_LEFT = "beacon-left"
    BEACON_RIGHT = "beacon-right"
    BEACON_BEHIND = "beacon-behind"


@frozen
class Insist:
    """Set off though the way is blocked or will be shut: the command, and then "resume"."""

    command: Command


Choice = Command | Insist | Change | Chore | Buzz | Sound
