"""Places by name, in ranges like the volumes of an encyclopaedia.

A page opens at its middle entry, which is the largest. From its words the wearer knows whether to
choose it, move back or move on, so each press rules out as many names as a press can. For one
who never moves back it opens at the first entry, and that is the largest.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate, groupby, pairwise, takewhile
from operator import eq
from typing import NamedTuple

import numpy as np

from enorasi_nav.geo import Floats
from enorasi_nav.guidance.cues import Name, Phrase, Value, phrase
from enorasi_nav.menu.nearest import LIST_LENGTH, nearest_page, place_item
from enorasi_nav.menu.pages import Item, Page, Situation, page
from enorasi_nav.naming.letters import bare
from enorasi_nav.site.names import fold_name
from enorasi_nav.site.records import Label

_ALPHABETS = {"latin": "abcdefghijklmnopqrstuvwxyz", "greek": "αβγδεζηθικλμνξοπρςστυφχψω"}
"""Those whose letters the voices can name."""
_ALPHABET_OF = {letter: name for name, letters in _ALPHABETS.items() for letter in letters}
_UNSPELT = re.compile("[^a-zα-ω0-9\n]+")
_NUMBER, _DIGITS = re.compile("[0-9]+"), 4
_NUMBERS, _OTHERS = "numbers", "others"
_SHORT_LIST = 5
_CUTS = (0.03, 0.11, 0.29, 0.71, 0.89, 0.97)
"""An entry that takes one press more to reach holds 0.41 as many names..."""
_FORWARD_CUTS = (0.5, 0.75, 0.88, 0.95)
"""...or half as many, for one who only moves on."""
_LONGEST_SPELT = 3
_LETTER_COST = 0.04
"""A cut moves by this share of the page to save one letter of its bounds."""


class _Entry(NamedTuple):
    """All the places of one name; or, with no key, all that have no place in an alphabet."""

    alphabet: str
    key: str
    name: Label
    places: list[int]


def index_page(title: Phrase, places: Sequence[int], situation: Situation) -> Page:
    entries = _entries(places, situation)
    if len(entries) <= LIST_LENGTH:
        return page([title], [_item(entry, situation) for entry in entries])
    ranges = _ranges_page([title, phrase("menu.index.how")], entries, 0, len(entries), situation)
    label = phrase("menu.index.by_distance")
    by_distance = Item(label, opens=partial(nearest_page, label, places))
    return page(ranges.title, [*ranges.items[:-1], by_distance], ranges.first)


def _entries(places: Sequence[int], situation: Situation) -> list[_Entry]:
    site = situation.site
    names = site.labels(site.arrays.place_label[list(places)])
    found: dict[tuple[str, str], _Entry] = {}
    spellings = [*_spellings(names, situation)]
    keys = _key("\n".join(spellings)).split("\n")
    for place, name, spelling, key in zip(places, names, spellings, keys, strict=False):
        if not (alphabet := _ALPHABET_OF.get(spelling[:1])):
            alphabet, key = _NUMBERS if spelling[:1].isdecimal() else _OTHERS, ""
        if entry := found.get((alphabet, key)):
            entry.places.append(place)
        else:
            found[alphabet, key] = _Entry(alphabet, key, name, [place])
    sizes = Counter(alphabet for alphabet, key in found if key)
    return sorted(sorted(found.values()), key=lambda entry: -sizes[entry.alphabet])


def _spellings(names: Sequence[Label], situation: Situation) -> Iterator[str]:
    """Of the form that is spoken. To ask the voice of every name would take long in a city."""
    book = situation.session.phrasebook
    usual = "\n".join(
        (name.get(book.wording.language) or name.get("", "")).replace("\n", " ") for name in names
    )
    for name, spelling in zip(names, bare(usual).split("\n"), strict=True):
        is_sure = spelling and not _UNSPELT.match(spelling) and "-" not in "".join(name)
        yield spelling if is_sure else fold_name(book.words(Name(name)))


def _ranges_page(
    title: Sequence[Phrase], entries: Sequence[_Entry], low: int, high: int, situation: Situation
) -> Page:
    shares = _FORWARD_CUTS if situation.forwards_only else _CUTS
    is_short = high - low <= _SHORT_LIST
    cuts = range(low + 1, high) if is_short else _cuts(entries, low, high, shares)
    spans = list(pairwise([low, *cuts, high]))
    items = [
        Item(_range(entries, a, b), opens=partial(_ranges_page, (), entries, a, b))
        if b - a > 1
        else _item(entries[a], situation)
        for a, b in spans
    ]
    start = low if situation.forwards_only else (low + high - 1) // 2
    return page(title, items, next(i for i, (_, end) in enumerate(spans) if start < end))


def _cuts(entries: Sequence[_Entry], low: int, high: int, shares: Sequence[float]) -> list[int]:
    # The list of a name's several places takes further presses, so it stands higher.
    ends = np.cumsum([min(len(entry.places), LIST_LENGTH) for entry in entries[low:high]])
    costs = _awkwardness([entry.key for entry in entries[low:high]])
    misses = np.abs(ends[:-1] / ends[-1] - np.array(shares)[:, None])
    return sorted(set((low + 1 + (misses + costs).argmin(axis=1)).tolist()))


def _awkwardness(keys: list[str]) -> Floats:
    """Of a cut between each key and the next."""
    letters = np.array(keys, f"U{_LONGEST_SPELT}").view(np.uint32).reshape(len(keys), -1)
    shared = ((letters[:-1] == letters[1:]) & (letters[1:] > 0)).cumprod(axis=1).sum(axis=1)
    # No bound could part "Casa" from "Casa Lima".
    is_opening = [bool(key) and after.startswith(key) for key, after in pairwise(keys)]
    return np.where(is_opening, 1.0, _LETTER_COST * shared)


def _shared(entry: _Entry, other: _Entry) -> int:
    return sum(takewhile(bool, map(eq, entry.key, other.key)))


def _item(entry: _Entry, situation: Situation) -> Item:
    if len(entry.places) == 1 and entry.key:
        return place_item(entry.places[0], situation)
    label = phrase("menu.index.several", name=Name(entry.name), count=len(entry.places))
    label = label if entry.key else phrase(f"menu.index.{entry.alphabet}")
    return Item(label, opens=partial(nearest_page, label, entry.places))


def _range(entries: Sequence[_Entry], low: int, high: int) -> Phrase:
    parts = []
    for alphabet, run in groupby(range(low, high), lambda at: entries[at].alphabet):
        first, *rest = run
        if alphabet not in _ALPHABETS:
            parts.append(phrase(f"menu.index.{alphabet}"))
            continue
        start, end = _bound(entries, first, -1), _bound(entries, [first, *rest][-1], 1)
        if start == end:
            span = phrase("menu.index.letter", first=start)
        else:
            is_rest = isinstance(end, str) and entries[first].key.startswith(_key(bare(end)))
            span = phrase(
                "menu.index.rest" if is_rest else "menu.index.range", first=start, last=end
            )
        is_chief = alphabet == entries[0].alphabet
        parts.append(span if is_chief else phrase(f"menu.index.{alphabet}", span=span))
    return phrase("verbatim", text=tuple(parts))


def _bound(entries: Sequence[_Entry], at: int, outwards: int) -> Value:
    """As little of a name as parts it from its neighbour outside the range."""
    entry = entries[at]
    has_neighbour = 0 <= at + outwards < len(entries)
    letters = 1 + (_shared(entry, entries[at + outwards]) if has_neighbour else 0)
    if letters <= _LONGEST_SPELT and entry.key[:letters].isalpha():
        # With stops the voice names the letters, and does not take "A" for a word.
        return "".join(f"{letter}." for letter in entry.key[:letters].upper())
    return Name({code: _opening(text, letters) for code, text in entry.name.items()})


def _key(spelling: str) -> str:
    """Letter by letter, whatever the spaces; but platform 2 comes before platform 13."""
    return _UNSPELT.sub("", _NUMBER.sub(lambda number: number[0].zfill(_DIGITS), spelling))


def _opening(name: str, letters: int) -> str:
    """The first words, up to the one that holds so many letters."""
    words = name.split()
    lengths = accumulate(len(_key(bare(word))) for word in words)
    return " ".join(words[: 1 + sum(length < letters for length in lengths)])
