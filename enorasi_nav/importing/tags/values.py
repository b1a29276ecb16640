"""The values of tags: numbers, names by language, and who may pass."""

import re
import unicodedata
from collections.abc import Mapping

from enorasi_nav.naming.letters import LATIN, main_script
from enorasi_nav.site.records import Label
from enorasi_nav.text.safe import printable

Tags = Mapping[str, str]

YES = frozenset({"yes", "true", "1"})
LANGUAGE = re.compile(r"[a-z]{2,3}(?:-[A-Za-z0-9]{2,8})*")
ROMANISED = "und-Latn"
"""The code for Latin letters in no stated language."""
MAX_TEXT_CHARACTERS = 4000
"""Some five minutes of speech."""

# "customers" and "destination" are normal inside a ticketed site, so they bar no one.
_BARRED = frozenset({
    "no", "private", "military", "emergency", "restricted", "agricultural", "forestry", "delivery",
    "permit", "employees", "staff", "residents",
})  # fmt: skip
_NOT_LANGUAGES = frozenset({"ref", "old", "alt", "url", "pos"})
_OLD_CODES = {
    "ja_rm": "ja-Latn", "ja_kana": "ja-Hira", "ko_rm": "ko-Latn", "zh_pinyin": "zh-Latn-pinyin",
}  # fmt: skip
_QUANTITY = re.compile(r"\s*[~<>]?\s*([+-]?\d{1,9}(?:[.,]\d{1,9})?)\s*([a-z%°']*)")
_METRES = {"": 1.0, "m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "'": 0.3048}


def quantity(text: str) -> tuple[float, str] | None:
    """The number that a value starts with, and its unit."""
    found = _QUANTITY.match(text) if text else None
    return (float(found[1].replace(",", ".")), found[2]) if found else None


def number(text: str) -> float | None:
    found = quantity(text)
    return found[0] if found else None


def metres(text: str) -> float | None:
    found = quantity(text)
    return found[0] * _METRES[found[1]] if found and found[1] in _METRES else None


def bars_walkers(tags: Tags) -> bool:
    return (tags.get("foot") or tags.get("access")) in _BARRED


def clean(text: str) -> str:
    text = unicodedata.normalize("NFC", text[:MAX_TEXT_CHARACTERS])
    return text.strip() if text.isprintable() else printable(text)


def label(tags: Tags, key: str = "name") -> Label:
    """The tag's text and its translations, which are tagged as `name:el` is."""
    found = {"": text} if (text := clean(tags.get(key, ""))) else {}
    prefix = f"{key}:"
    for other in tags:
        if prefix in other and other.startswith(prefix):
            language = _OLD_CODES.get(other[len(prefix) :], other[len(prefix) :])
            known = LANGUAGE.fullmatch(language) and language not in _NOT_LANGUAGES
            if known and (text := clean(tags[other])):
                found[language] = text
    if key == "name" and "int_name" in tags and main_script(found.get("", "")) not in ("", LATIN):
        found |= {ROMANISED: text} if (text := clean(tags["int_name"].partition(";")[0])) else {}
    return found
