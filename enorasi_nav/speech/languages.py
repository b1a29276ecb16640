"""A language: its folder of locale files, read once."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from enorasi_nav.errors import InputError
from enorasi_nav.frozen import frozen
from enorasi_nav.naming.reader import Run
from enorasi_nav.naming.tongues import base_code, tongues
from enorasi_nav.text.safe import quoted

LOCALES = Path(__file__).with_name("locales")

PACE_WORDS_PER_MINUTE = 180
# The voice shortens its pauses faster than its words as the rate rises.
_PAUSE_RATE_POWER = 1.7
_SPELLED_BELOW = 1000
_FOREIGN_NUMERAL_S = 0.42
# The last word before it is drawn out.
_CHANGE_OF_VOICE_S = 0.08
# One spoken word each: a teen, a digit, a lone zero, a decimal mark, hundred or thousand.
_NUMERAL = re.compile(r"1\d(?!\d)|[1-9]|(?<!\d)0|(?<=\d)[.,](?=\d)|(?<=\d)(?=\d{2,3}(?!\d))")
_COMMA = re.compile(r"[,:;](?:\s|$)")
_SENTENCE_END = re.compile(r"[.!?](?:\s|$)")


@frozen
class Pace:
    letter_s: float
    numeral_s: float
    comma_s: float
    sentence_s: float


@frozen
class Language:
    code: str
    templates: Mapping[str, str]
    decimal_mark: str
    pace: Pace
    numerals: Mapping[str, Mapping[int, str]]
    """Number words by gender; those under "any" are the same in every gender."""

    def number(self, number: float, gender: str = "") -> str:
        """Digits, unless the voice would read them in the wrong gender."""
        if number != int(number):
            return f"{number:.1f}".replace(".", self.decimal_mark)
        left = int(number)
        if not gender or not 0 < left < _SPELLED_BELOW:
            return str(left)
        gendered = self.numerals[gender]
        words = {**self.numerals["any"], **gendered}
        parts = []
        while left:
            parts.append(max(value for value in words if value <= left))
            left -= parts[-1]
        if gendered.keys().isdisjoint(parts):
            return str(int(number))
        return " ".join(words[part] for part in parts)

    def speech_seconds(self, runs: Sequence[Run], words_per_minute: int) -> float:
        """How long espeak-ng takes over some words, their closing pause included."""
        pace = self.pace
        sound_s, pauses_s = _CHANGE_OF_VOICE_S * len(runs[1:]), 0.0
        for language, text in runs:
            tongue = None if language == self.code else tongues().get(base_code(language))
            numeral_s = _FOREIGN_NUMERAL_S if tongue else pace.numeral_s
            sound_s += (tongue or pace).letter_s * sum(map(str.isalpha, text))
            sound_s += numeral_s * len(_NUMERAL.findall(text))
            pauses_s += pace.comma_s * len(_COMMA.findall(text))
            pauses_s += pace.sentence_s * len(_SENTENCE_END.findall(text))
        slowness = PACE_WORDS_PER_MINUTE / words_per_minute
        return float(sound_s * slowness + pauses_s * slowness**_PAUSE_RATE_POWER)


@cache
def language_codes() -> tuple[str, ...]:
    return tuple(sorted(path.parent.name for path in LOCALES.glob("*/common.toml")))


@cache
def load_language(code: str) -> Language:
    if code not in language_codes():
        choices = ", ".join(language_codes())
        raise InputError(f"There is no language {quoted(code)}. Choose from: {choices}.")
    templates: dict[str, str] = {}
    facts: dict[str, Any] = {}
    for path in sorted((LOCALES / code).glob("*.toml")):
        document = tomllib.loads(path.read_text(encoding="utf-8"))
        if path.stem == "common":
            facts = document.pop("language")
        for key, template in _flattened(document):
            if templates.setdefault(key, template) is not template:
                raise InputError(f"{path} defines {key}, which another locale file has too.")
    numerals = {
        gender: {int(value): word for value, word in words.items()}
        for gender, words in facts.get("numerals", {}).items()
    }
    pace = Pace(**facts["pace"])
    return Language(code, templates, facts["decimal_mark"], pace, numerals)


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
