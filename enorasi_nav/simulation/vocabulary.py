"""What a sentence means to a listener, from its words alone, as the locale files give them."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from fnmatch import fnmatchcase
from functools import cache
from typing import NamedTuple

from enorasi_nav.guidance.cues import phrase
from enorasi_nav.guidance.wording import Wording
from enorasi_nav.speech.languages import load_language
from enorasi_nav.speech.phrasebook import GAP, Phrasebook


class Sense(Enum):
    TURN = auto()
    SWING = auto()
    """Turn slowly, until told to stop."""
    STOP_SWINGING = auto()
    NOTICE = auto()
    """Of a turn that is still to come."""

    AT_PATH = auto()
    """Only where there is an opening, and never on the spot."""
    AFTER_THAT = auto()
    """Once the turn before it has been made."""
    ONCE_PAST = auto()
    """The street or the flight."""
    BEFORE_STREET = auto()
    JUST_PASSED = auto()
    TO_KERB = auto()
    INTO_OPEN = auto()
    NOT_STEPS = auto()
    BRANCH = auto()
    NOT_BRANCH = auto()
    GENTLER_BRANCH = auto()

    WAY_LIES = auto()
    EXIT_LIES = auto()
    """Which way to go along the edge of open ground."""
    FOLLOW_EDGE = auto()
    NO_EDGE = auto()
    STREET_LIES = auto()
    MAY_CORRECT_SIDE = auto()
    STEPS = auto()
    CROSSING = auto()
    ANOTHER = auto()
    """A crossing beyond the hazard just told."""
    NOT_MEANT = auto()
    """A crossing that is told so that it can be kept clear of."""
    SET_OFF = auto()
    ARRIVE = auto()
    FINISH = auto()


class Gist(NamedTuple):
    sense: Sense
    angle_deg: float = 0.0
    """To the right."""


# The keys of the phrases that mean something. One whose key has "left" or "right" in it, or whose
# sentence holds a direction, carries that as its angle.
_OF_A_TURN = {
    Sense.AT_PATH: ("call.at_next", "call.at_edge", "call.if_there", "call.again"),
    Sense.AFTER_THAT: ("call.then",),
    Sense.ONCE_PAST: ("call.once_*",),
    Sense.BEFORE_STREET: ("short_of.road", "short_of.crossing", "short_of.rails", "call.this_side"),
    Sense.JUST_PASSED: ("call.behind", "call.here", "call.once_*"),
    Sense.TO_KERB: ("notice.to_kerb",),
    Sense.INTO_OPEN: ("call.into_open",),
    Sense.NOT_STEPS: ("notice.not_steps", "short_of.steps"),
    Sense.BRANCH: ("branch.left*", "branch.right*", "branch.middle"),
    Sense.NOT_BRANCH: ("branch.clear_of_*",),
    Sense.GENTLER_BRANCH: ("branch.gentler",),
}
_KEYS = _OF_A_TURN | {
    Sense.SWING: ("start.swing",),
    Sense.STOP_SWINGING: ("start.stop",),
    Sense.WAY_LIES: ("next.lies", "astray.nearest", "astray.perhaps"),
    Sense.EXIT_LIES: ("exit.*",),
    Sense.FOLLOW_EDGE: ("edge.*", "bend.*"),
    Sense.NO_EDGE: ("fact.no_edge",),
    Sense.MAY_CORRECT_SIDE: ("street.unsure", "street.if_not"),
    Sense.STREET_LIES: ("street.keep", "street.unsure"),
    Sense.STEPS: ("stairs.*", "underfoot.stairs", "ground.escalator"),
    Sense.CROSSING: ("hazard.*crossing*", "warn.kerb*"),
    Sense.ANOTHER: ("warn.then", "warn.again"),
    Sense.NOT_MEANT: ("warn.near", "warn.kerb*", "short_of.crossing"),
    Sense.SET_OFF: ("start.few_steps", "start.ahead"),
}
QUALIFIERS = frozenset(_OF_A_TURN)
"""These say more of the turn that they come with."""

_OF_A_HAZARD = (Sense.ANOTHER, Sense.NOT_MEANT)
_NO_WARNINGS = ("unit.steps.*", "start.few_steps", "notice.not_steps", "crossed.steps")
"""These have the word for a flight in them."""
_NAMED_DEG = {"straight": 0, "clock_straight": 0, "back": 180, "clock_back": 180}
_HANDS_DEG = {"hand.left": -90, "hand.right": 90}
_HOUR_DEG = 30


class Vocabulary:
    def __init__(self, language: str) -> None:
        self._templates = load_language(language).templates
        self._book = Phrasebook(Wording(language))
        hands = {self._templates[key]: _HANDS_DEG[key] for key in self._keys(_HANDS_DEG)}
        self._turns, self._directions = self._angles("turn"), self._angles("direction") | hands
        self._gaps = {"count": r"\d+", "hand": _any_of(hands), "turn": _any_of(self._turns) + ".*"}
        self._no_warnings = re.compile("|".join(map(self._pattern, self._keys(_NO_WARNINGS))))
        self._known = [
            (sense, key, re.compile(self._pattern(key)))
            for sense, forms in _KEYS.items()
            for key in self._keys(forms)
        ]

    def gists(self, sentence: str, is_call: bool) -> list[Gist]:
        """`is_call` is whether a turn in this sentence is to be made now."""
        words = sentence.lower()
        of_flights = self._no_warnings.sub("", words)
        found: dict[Sense, float] = {}
        for sense, key, pattern in self._known:
            if pattern.search(of_flights if sense is Sense.STEPS else words):
                side_deg = (
                    90 * (("right" in key) - ("left" in key)) * (sense is not Sense.FOLLOW_EDGE)
                )
                found[sense] = side_deg or _first(self._directions, words) or 0
        is_further, is_shunned = (found.pop(it, None) is not None for it in _OF_A_HAZARD)
        if Sense.CROSSING in found and (is_further or is_shunned):
            found[Sense.ANOTHER if is_further else Sense.NOT_MEANT] = found.pop(Sense.CROSSING)
        if (turn_deg := _first(self._turns, words)) is None:
            return [Gist(*item) for item in found.items()]
        manner = Sense.SWING if Sense.SWING in found else Sense.TURN if is_call else Sense.NOTICE
        others = (item for item in found.items() if item[0] not in (manner, Sense.STOP_SWINGING))
        return [Gist(manner, turn_deg), *(Gist(*item) for item in others)]

    def _angles(self, family: str) -> dict[str, int]:
        angles = {}
        for key in self._keys([f"{family}.*"]):
            name = key.removeprefix(f"{family}.")
            side, _, size = name.partition("_")
            if name in _NAMED_DEG:
                angles[self._templates[key]] = _NAMED_DEG[name]
            elif size.isdigit():
                angles[self._templates[key]] = int(size) if side == "right" else -int(size)
        for hour in range(1, 13):
            words = self._book.words(phrase(f"{family}.clock", count=hour))
            angles[words] = _HOUR_DEG * (hour if hour <= 6 else hour - 12)
        return {words.lower(): angle_deg for words, angle_deg in angles.items()}

    def _keys(self, forms: Iterable[str]) -> list[str]:
        return [key for form in forms for key in self._templates if fnmatchcase(key, form)]

    def _pattern(self, key: str) -> str:
        """Of the template's first sentence."""
        template = self._templates[key].lower().split(". ")[0]
        parts = GAP.split(template)
        gaps = [*(self._gaps.get(name, ".*") for name in parts[1::3]), ""]
        pattern = "".join(re.escape(text) + gap for text, gap in zip(parts[::3], gaps, strict=True))
        return r"\b" * template[0].isalpha() + pattern.removeprefix(".*")


def _any_of(phrases: Iterable[str]) -> str:
    return f"(?:{'|'.join(map(re.escape, phrases))})"


def _first(angles: dict[str, int], words: str) -> int | None:
    """Of the phrases in some words, the earliest, and of those the longest."""
    found = [(at, -len(known), known) for known in angles if (at := words.find(known)) >= 0]
    return angles[min(found)[2]] if found else None


vocabulary = cache(Vocabulary)
