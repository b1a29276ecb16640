"""What goes into the session. Every `time_s` is on the one steady clock of the fixes."""

from typing import Any

from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.commands import Command
from enorasi_nav.guidance.cues import Cue
from enorasi_nav.guidance.wording import Wording
from enorasi_nav.positioning.fix import Fix


@frozen
class Tick:
    """Time has passed. How often this is told makes no difference to what is said, or when."""

    time_s: float


@frozen
class Clock:
    """What the date and the time are. Until this is told, whatever has hours may be shut."""

    time_s: float
    unix_s: float


@frozen
class Heading:
    time_s: float
    heading_deg: float | None
    """None when the compass, which had one, has come into doubt."""


@frozen
class Outage:
    """The device knows why no fix comes: the receiver sees no sky, or is `broken`."""

    time_s: float
    broken: bool


@frozen
class Commanded:
    time_s: float
    command: Command


@frozen
class Announcement:
    """A cue that is not guidance: the menu's reply, or news of the battery."""

    time_s: float
    cue: Cue


@frozen
class SpeechEnd:
    """The real voice has finished what it was last given, or `failed` to make it heard."""

    time_s: float
    failed: bool = False


@frozen
class Retraction:
    """The device's news on a subject has stopped being true."""

    time_s: float
    subject: str


@frozen
class MenuShown:
    """While the menu is open, what can wait does."""

    time_s: float
    is_open: bool


@frozen
class Quiet:
    """The wearer wants no more of what is being said."""

    time_s: float


@frozen
class Rewording:
    time_s: float
    wording: Wording


@frozen
class BeaconSwitch:
    time_s: float
    is_on: bool


@frozen
class Restoring:
    """Take up a tour again. Feeding it raises ValueError if the progress makes no sense."""

    time_s: float
    progress: Any
    """What `Session.progress` gave."""


Input = (
    Fix | Tick | Heading | Commanded | Announcement | Retraction | MenuShown | Quiet | SpeechEnd
    | Rewording | Restoring | Outage | BeaconSwitch | Clock
)  # fmt: skip
