"""How each language writes numbers and shortens words: the tables in spelling/, read on demand."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import field
from functools import cache
from pathlib import Path
from typing import Any

from enorasi_nav.frozen import frozen
from enorasi_nav.naming.letters import bare

_TABLES = Path(__file__).with_name("spelling")
_PEOPLE = "people"
_LISTED_SINGLY = 20
_SHORTEST_STEM = 4

Expansion = str | Mapping[str, str]
"""A word, or several, each with the endings of the names that it goes before."""


@frozen
class Customs:
    """See spelling/en.toml."""

    conjunction: str = ","
    to: str = ""
    ruler: Sequence[str] = ("{n}", "{n}")
    ordinal: str = "{n}"
    last_ordinal: int = 100
    """Rulers are counted plainly beyond it."""
    day: str = "{n}"
    dotted: bool = False
    """A full stop makes a number an ordinal."""
    ordered: str = ""
    months: str = ""
    counted: str = ""
    cardinals: str = ""
    ordinals: str = ""
    endings: str = ""
    idle: str = ""
    years: Mapping[str, Any] = field(default_factory=dict)
    short: Mapping[str, Expansion] = field(default_factory=dict)
    exactly: Mapping[str, str] = field(default_factory=dict)
    titles: Mapping[str, Expansion] = field(default_factory=dict)
    numbered: Mapping[str, Expansion] = field(default_factory=dict)
    compounds: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, Expansion] = field(default_factory=dict)
    compass: Mapping[str, Expansion] = field(default_factory=dict)

    def ordinal_words(self, number: int) -> list[str]:
        """One word, or the tens and the units; none if the table stops short."""
        ordinals = numbered(self.ordinals)
        if ordinals.get(number, "-") != "-":
            return [ordinals[number]]
        parts = number - number % 10, number % 10
        return [ordinals[part] for part in parts] if ordinals.keys() >= {*parts} else []


@cache
def customs_of(code: str) -> Customs:
    if code not in with_customs():
        return Customs()
    table = _read(code)
    for key in table.keys() & {"short", "titles", "numbered", "units"}:
        table[key] = {bare(written): said for written, said in table[key].items()}
    for key in table.keys() & {"ordered", "months", "counted"}:
        table[key] = " ".join(bare(table[key]).split())
    return Customs(table.pop("and"), **table)


@cache
def with_customs() -> list[str]:
    return sorted(path.stem for path in _TABLES.glob("*.toml") if path.stem != _PEOPLE)


def numbered(words: str) -> dict[int, str]:
    values = (*range(1, _LISTED_SINGLY), *range(_LISTED_SINGLY, 100, 10))
    return dict(zip(values, words.split(), strict=False))


def among(word: str, words: str) -> bool:
    return bool(word) and f" {word} " in f" {words} "


def is_one_of(word: str, *groups: str) -> bool:
    """Whether a bare word is in these groups of people.toml. Greek is matched by its stem."""
    cuts = (0,) if word.isascii() else (0, 1, 2, 3)
    stems = [
        word[: len(word) - cut] for cut in cuts if not cut or len(word) - cut >= _SHORTEST_STEM
    ]
    return any(f" {stem} " in _people()[group] for stem in stems for group in groups)


@cache
def _people() -> dict[str, str]:
    return {group: f" {' '.join(bare(names).split())} " for group, names in _read(_PEOPLE).items()}


def _read(name: str) -> dict[str, Any]:
    return tomllib.loads((_TABLES / f"{name}.toml").read_text(encoding="utf-8"))
