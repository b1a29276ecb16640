"""What is to be said, as data. The words come later, from locale files."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import field, replace
from enum import IntEnum, StrEnum, auto

from enorasi_nav.frozen import frozen
from enorasi_nav.site.records import Label


class CueKind(StrEnum):
    START = auto()
    PROGRESS = auto()
    ANSWER = auto()
    PREPARE = auto()
    TURN = auto()
    HAZARD = auto()
    OFF_ROUTE = auto()
    REPLAN = auto()
    ARRIVE = auto()
    FINISH = auto()
    SIGNAL_LOST = auto()
    SIGNAL_BACK = auto()
    STATUS = auto()


class Priority(IntEnum):
    BACKGROUND = 0
    """Reassurance, places passed, descriptions: anything higher cuts it off."""
    NORMAL = 1
    REPLY = 2
    """The walker pressed a button: it cuts off all but an urgent cue, a warning and a notice."""
    URGENT = 3
    """A turn to make now, a hazard, a lost position: it cuts off anything lower."""
    CRITICAL = 4
    """A warning at its last chance; or "stop", which cuts off even a turn."""
    LAST_WORDS = 5
    """The device is stopping."""


class Topic(StrEnum):
    """What can be heard, or be true. A `Key` is one of these, and whatever singles it out."""

    TOUR = auto()
    ROUTE = auto()
    STATE = auto()
    SIGNAL = auto()
    REQUEST = auto()
    NEWS = auto()
    MENU = auto()
    DEVICE = auto()
    MAP_FAULT = auto()
    NOTICE = auto()
    TURN = auto()
    LATE_TURN = auto()
    TURN_MADE = auto()
    TURN_ROUND = auto()
    FEW_STEPS = auto()
    SWING = auto()
    FACING = auto()
    HAZARD = auto()
    NEAR = auto()
    BEND = auto()
    WAY_ON = auto()
    PLACE = auto()
    DANGER = auto()
    ROADSIDE = auto()
    OTHER_SIDE = auto()
    STEERED = auto()
    WAY_OUT = auto()
    LAST_METRES = auto()
    GAPS = auto()


Key = tuple[Hashable, ...]


@frozen
class Distance:
    metres: float


@frozen
class Duration:
    seconds: float


@frozen
class Turn:
    """A change of direction, as a command: "turn left", "turn to 9 o'clock"."""

    angle_deg: float


@frozen
class Direction:
    """Where something lies from the way the walker faces: "on your left", "at 9 o'clock"."""

    angle_deg: float


@frozen
class CompassPoint:
    bearing_deg: float


@frozen
class Name:
    """Text from a map or a survey, taken in the listener's language where it has it."""

    label: Label


@frozen
class Phrase:
    """A locale file's key, and what fills its gaps. An int named `count` picks the plural form."""

    key: str
    values: Mapping[str, "Value"] = field(default_factory=dict)
    tells: tuple[Key, ...] = field(default=(), compare=False)
    """What one who hears it has been told, whichever cue it stands in."""

    def telling(self, *keys: Key) -> "Phrase":
        return replace(self, tells=self.tells + keys)


Value = (
    Distance | Duration | Turn | Direction | CompassPoint | Name | Phrase | tuple[Phrase, ...]
    | int | str
)  # fmt: skip
"""A tuple is spoken as a list: "a, b and c"."""


def phrase(key: str, /, **values: Value) -> Phrase:
    return Phrase(key, values)


@frozen
class Cue:
    kind: CueKind
    sentences: tuple[Phrase, ...]
    priority: Priority = Priority.NORMAL
    angle_deg: float | None = None
    """The direction that the words convey, to the right; see `wording.conveyed_turn_deg`."""
    key: Key | None = None
    """The same whenever it is this cue that is due, however the words have changed."""
    premises: tuple[Key, ...] = ()
    """It is begun, and carried on, only while all of these are true."""
    tellings: float = 1
    """It is given up after being cut off this often."""
    firm: bool = False
    """There would be no time to say this warning again, so not even a turn cuts it off."""
    felt: bool = True
    """It has the vibration of its kind."""

    @property
    def tells(self) -> list[Key]:
        keys = [key for it in parts(self.sentences) if isinstance(it, Phrase) for key in it.tells]
        return [self.key, *keys] if self.key else keys


def parts(values: Iterable[Value]) -> Iterator[Value]:
    """Each value, and all that it holds."""
    for value in values:
        yield value
        if isinstance(value, Phrase):
            yield from parts(value.values.values())
        elif isinstance(value, tuple):
            yield from parts(value)
