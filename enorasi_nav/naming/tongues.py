"""The languages that names can be read in, and which of them a name or a site is in."""

import math
import re
import tomllib
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property
from pathlib import Path

from enorasi_nav.errors import InputError
from enorasi_nav.frozen import frozen
from enorasi_nav.naming.letters import CJK, LATIN, bare, by_script, main_script, script_of, tidy
from enorasi_nav.text.safe import quoted

ENGLISH = "en"
REGIONAL = {"pt": "pt-br", "es": "es-419"}
"""As they are spoken in the Americas."""

# A name is in the site's language unless its words say otherwise: one word that only another
# language has, or two that several have. Neighbouring languages share many, so outside English
# it takes more. English itself stands on signs everywhere, and needs less.
_LOCAL_POINTS, _CLAIMED_POINTS, _ENGLISH_POINTS = 1.5, 2.0, 0.75
_ABROAD_POINTS, _SHARED_ACCENT_POINTS = 1.0, 0.4
_TELLING_CHARACTERS = 160
_TELLING_IF_ONLY, _TELLING_IF_SHARED = 3, 7
"""Letters."""
# With no help from the country, this share of a site's names must be plainly in a language.
_LEAST_SHARE = 0.15
_COUNTRY_WEIGHT = 3
_INTERNATIONAL = (
    " art bank basilica boulevard cafe center central centre cinema club college express grill "
    "memorial monument museum park plaza pub restaurant sport station studio tour villa west "
)
_WORD = re.compile(r"[^\W\d_]+(?:'s\b)?")
_KANA = re.compile("[\u3041-\u30fa]")


@frozen
class Tongue:
    """See tongues.toml."""

    code: str
    script: str = LATIN
    letters: str = ""
    countries: str = ""
    words: str = ""
    letter_s: float = 0.069
    weak: bool = False

    @cached_property
    def _alphabet(self) -> re.Pattern[str]:
        return re.compile(f"[{'a-z' * (self.script == LATIN)}{self.letters}]+")

    @cached_property
    def _telltales(self) -> tuple[str, tuple[str, ...]]:
        # Searched as one string, which takes a tenth of a set's memory.
        words = self.words.split()
        return f" {' '.join(words)} ", tuple(word[1:] for word in words if word[0] == "-")

    def reads(self, letters: str) -> bool:
        return bool(self._alphabet.fullmatch(letters.lower()))

    def knows(self, word: str) -> bool:
        """Whether a word, in lower case and with no accents, is a common one of its names."""
        words, endings = self._telltales
        return f" {word} " in words or word.endswith(endings)


@cache
def tongues() -> Mapping[str, Tongue]:
    table = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {code: Tongue(code, **facts) for code, facts in table.items()}


def base_code(language: str) -> str:
    code = language.partition("-")[0].lower()
    return {"no": "nb", "nn": "nb", "cmn": "zh"}.get(code, code)


def known_code(language: str) -> str:
    """Such as fi or pt-br, if names can be read in it."""
    code = language.strip().lower().replace("_", "-")
    if base_code(code) not in tongues():
        choices = ", ".join(sorted(tongues()))
        raise InputError(f"Names cannot be read in {quoted(language)}. Choose from: {choices}.")
    return code if code in REGIONAL.values() else base_code(code)


def tongue_of(text: str, local: Sequence[str], claimed: Sequence[str] = ()) -> Tongue | None:
    """The language of a text in one script, if any voice has that script.

    `local` are the site's languages, and `claimed` those that the map gives this very text.
    """
    script = main_script(text)
    rivals = _of_script(script)
    if len(rivals) < 2:
        return next(iter(rivals), None)
    usual = next((code for code in local if tongues()[code] in rivals), rivals[0].code)
    points = _evidence(text, rivals)
    points[usual] += _LOCAL_POINTS
    if script == LATIN and usual != ENGLISH:
        points[usual] += _ABROAD_POINTS
        points[ENGLISH] += points[ENGLISH] and _ABROAD_POINTS + _ENGLISH_POINTS
    for code in [usual] if usual in claimed else claimed:
        points[code] += _CLAIMED_POINTS
    if script != LATIN:
        # A Latin letter can do without its accent, but these cannot stand in for one another.
        letters = "".join(filter(script_of, text))
        able = [each for each in rivals if each.reads(letters) or script == CJK]
        rivals = able or rivals
    return max(rivals, key=lambda each: (points[each.code], each.code in local))


def claims(label: Mapping[str, str], text: str) -> list[str]:
    """The languages in which the map gives this text, or a Latin or kana form of it."""
    same = [base_code(code) for code, form in label.items() if code and form == text]
    is_own = text == label.get("") and main_script(text) != LATIN
    return same or [base_code(code) for code in label if is_own and re.search("-(Latn|Hira)", code)]


def local_languages(labels: Iterable[Mapping[str, str]], country: str) -> list[str]:
    """The language that most of these names are in, for each script; the likeliest first."""
    national = [code for code, each in tongues().items() if country and country in each.countries]
    national.sort(key=lambda code: tongues()[code].countries.index(country))
    votes, totals = Counter[str](), Counter[str]()
    for label in labels:
        written = label.get("", "")
        for script, text in by_script(tidy(written[:_TELLING_CHARACTERS])):
            totals[script] += 1
            points = _evidence(text, _of_script(script))
            most = max(points.values(), default=0)
            is_plain = most >= _LOCAL_POINTS or (most > points[ENGLISH] and bool(national))
            likeliest = [code for code in points if points[code] == most and is_plain]
            votes.update(code for code in claims(label, written) or likeliest if code in tongues())
    common = [
        code
        for code, count in votes.items()
        if code in national or count >= _LEAST_SHARE * totals[tongues()[code].script]
    ]
    common.sort(key=lambda code: -votes[code] * (_COUNTRY_WEIGHT if code in national else 1))
    # Staff abroad may well have named everything in English, so the country alone is not enough.
    return [*dict.fromkeys([*common, *(c for c in national if tongues()[c].script != LATIN)])]


@cache
def _of_script(script: str) -> list[Tongue]:
    return [each for each in tongues().values() if each.script == script]


def _evidence(text: str, rivals: Sequence[Tongue]) -> defaultdict[str, float]:
    points = defaultdict[str, float](float)
    for word in _WORD.findall(text[:_TELLING_CHARACTERS]):
        plain = "'s" if word.endswith("'s") else bare(word)
        if len(plain) < 2 or f" {plain} " in _INTERNATIONAL:
            continue
        knowers = [each.code for each in rivals if each.knows(plain)]
        is_telling = len(plain) >= (_TELLING_IF_ONLY if len(knowers) == 1 else _TELLING_IF_SHARED)
        for code in knowers:
            points[code] += 1 + is_telling
    if _KANA.search(text):
        points["ja"] = math.inf
    elif accented := "".join(c for c in text if not c.isascii() and script_of(c) == LATIN):
        readers = [each.code for each in rivals if each.reads(accented)]
        for code in readers:
            points[code] += 2 if len(readers) == 1 else _SHARED_ACCENT_POINTS
    return points
