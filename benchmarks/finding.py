"""How many presses it takes to find each place, through the real menu and by its words alone."""

import gc
import re
import statistics
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from benchmarks import sites
from benchmarks.markdown import section, table, verdict
from enorasi_nav.guidance.commands import StartTour
from enorasi_nav.guidance.cues import Cue, Name
from enorasi_nav.guidance.session import Session
from enorasi_nav.guidance.wording import Words
from enorasi_nav.menu.choices import Button, Choice, Preferences, Press
from enorasi_nav.menu.menu import Menu
from enorasi_nav.menu.nearest import place_item
from enorasi_nav.menu.pages import Situation
from enorasi_nav.planning.planner import Planner
from enorasi_nav.positioning.fix import Fix
from enorasi_nav.site.features import PlaceKind
from enorasi_nav.site.names import fold_name
from enorasi_nav.site.records import PathPoint
from enorasi_nav.site.site import Site
from enorasi_nav.speech.languages import language_codes
from enorasi_nav.speech.phrasebook import Phrasebook

_TUNED = ("helsinki-kaisaniemi", "porto-ribeira")
_TARGETS = {"Sights": 10, "Named places": 14}
_MOST_SOUGHT, _FEW_SOUGHT = 550, 60
_MOST_PRESSES = 400
_ITEM = re.compile(r"(?:.*(?:alphabet|by name|\d+ places)\. )?(.*), \d+ of \d+\.")
_NOT_A_LETTER = re.compile("[^a-zα-ω0-9]")


class LostError(Exception):
    """The words did not lead to the place."""


@dataclass
class Seeker:
    """Knows the alphabet and the place's name, and how it is told from its namesakes.

    It sees nothing of the menu but what is spoken.
    """

    situation: Situation
    forwards_only: bool = False
    presses: int = 0
    slowest_s: float = 0.0
    heard: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._menu = Menu(lambda: self.situation)
        self._book = self.situation.session.phrasebook

    def find(self, place: int, index: str) -> int:
        """The presses from a closed menu to setting off, or to hearing that there is no way."""
        self._menu.close()
        self.presses, self.heard = 0, []
        site = self.situation.site
        name = self._book.words(Name(site.place(place).name))
        wanted = self._book.words(*place_item(place, self.situation).sentences(self.situation))
        heard = self._hear(Button.CHOOSE)
        while index not in heard:
            heard = self._hear(Button.NEXT)
        self.heard.append(f"({wanted})")
        heard, among_namesakes = self._hear(Button.CHOOSE), False
        while not (label := _label(heard)).lower().endswith(wanted.lower()):
            if among_namesakes:
                button = (
                    Button.CHOOSE if re.fullmatch(r"\d+ more, further away", label) else Button.NEXT
                )
            else:
                button, among_namesakes = self._judge(name, label)
            heard = self._hear(button)
        if "Set off, 1 of" in self._hear(Button.CHOOSE):
            choice = self._press(Button.CHOOSE)
            if not isinstance(choice, StartTour) or choice.end.place != place:
                raise LostError(f"{wanted} led elsewhere")
        return self.presses

    def _judge(self, name: str, label: str) -> tuple[Button, bool]:
        """What to press, and whether that opens a list in order of distance."""
        key, sort = _key(name), _sort(name)
        side = None
        if several := re.fullmatch(r"(.*), \d+ places", label):
            if _key(several[1]) == key:
                return Button.CHOOSE, True
            side = self._side(name, several[1])
        elif label.lower() == _BUNDLES.get(sort):
            return Button.CHOOSE, True
        elif label not in _NO_NAMES and not re.search("away$|close by$|crow flies$", label):
            side = self._side_of_range(name, label)
        elif label not in _NO_NAMES:
            side = self._side(name, label, is_place=True)
        if side == 0:
            return Button.CHOOSE, False
        return Button.PREVIOUS if side == -1 and not self.forwards_only else Button.NEXT, False

    def _side_of_range(self, name: str, label: str) -> int:
        key, rank = _key(name), self._rank(_sort(name))
        sides = []
        for part in re.split(r"(?:, | and )(?=(?:in \w+ letters|names (?:that|in other)))", label):
            part = re.sub(r"^in \w+ letters, ", "", part, flags=re.I)
            bundle = next((it for it, words in _BUNDLES.items() if words == part.lower()), None)
            bounds = re.sub("^names beginning ", "", part, flags=re.I)
            first, _, last = bounds.replace(", to the end of ", ", up to ").partition(", up to ")
            if (other := self._rank(bundle or _sort(first))) != rank or bundle:
                sides.append(rank - other)
                continue
            low, high = _key(first), _key(last or first)
            sides.append(-1 if key < low else 1 if key[: len(high)] > high else 0)
        return 0 if 0 in sides else -1 if sides[0] < 0 else 1

    def _side(self, name: str, other: str, *, is_place: bool = False) -> int:
        """A place's name is followed by more words, after a comma that may also lie within it."""
        own = (self._rank(_sort(name)), _key(name))
        names = [other.rsplit(", ", cut)[0] for cut in range(1, 7)] if is_place else [other]
        keys = _keys(self.situation.site, self._book)
        known = next((it for it in names if _key(it) in keys), names[-1])
        return -1 if own < (self._rank(_sort(known)), _key(known)) else 1

    def _rank(self, sort: str) -> int:
        """The site's chief alphabet comes first."""
        return _sorts(self.situation.site, self._book).index(sort)

    def _hear(self, button: Button) -> str:
        cue = self._press(button)
        if not isinstance(cue, Cue):
            raise LostError(f"{cue} was chosen")
        self.heard.append(self._book.render(cue))
        return self.heard[-1]

    def _press(self, button: Button) -> Cue | Choice:
        self.presses += 1
        if self.presses > _MOST_PRESSES:
            raise LostError("\n".join(["The search goes round and round:", *self.heard[:25]]))
        began_s = time.process_time()
        answer = self._menu.on_press(Press(button), 0.0)
        self.slowest_s = max(self.slowest_s, time.process_time() - began_s)
        return answer


_NO_NAMES = ("Back", "All of them, nearest first")
_BUNDLES = {"numbers": "names that begin with a number", "others": "names in other alphabets"}


def _label(heard: str) -> str:
    found = _ITEM.fullmatch(heard)
    if not found:
        raise LostError(heard)
    return re.sub(r"^(Names (that|in other)[^.]*)\. ", "", found[1])


def _key(name: str) -> str:
    return _NOT_A_LETTER.sub("", re.sub("[0-9]+", lambda it: it[0].zfill(4), fold_name(name)))


def _sort(name: str) -> str:
    first = fold_name(name)[:1]
    sorts = {
        "latin": "a" <= first <= "z",
        "greek": "α" <= first <= "ω",
        "numbers": first.isdecimal(),
    }
    return next((sort for sort, fits in sorts.items() if fits), "others")


@cache
def _names(site: Site, book: Words) -> list[str]:
    return [book.words(Name(place.name)) for place in site.places if place.name]


@cache
def _keys(site: Site, book: Words) -> set[str]:
    """So as to hear where a name ends, as a listener does by the voice."""
    return set(map(_key, _names(site, book)))


@cache
def _sorts(site: Site, book: Words) -> list[str]:
    sorts = [_sort(name) for name in _names(site, book)]
    return [*sorted(("greek", "latin"), key=lambda sort: -sorts.count(sort)), *_BUNDLES]


def standing_in(site: Site, language: str = "en") -> Situation:
    """With a good fix, on the main network's path that is nearest to the middle of the places."""
    preferences = Preferences(language=language)
    session = Session(Planner(site), Phrasebook(preferences.wording))
    x, y = np.median(site.arrays.place_xy, axis=0)
    snaps = site.near(x, y, 500.0)
    point: PathPoint = next(it.point for it in snaps if not site.arrays.arc_network[it.point.arc])
    for second in range(3):
        session.feed(Fix(second, *site.projection.to_lat_lon(*site.xy(point)), 3.0, 0.0))
    return Situation(session, preferences, language_codes())


def _rows(name: str, site: Site) -> Iterator[list[str]]:
    situation = standing_in(site)
    named = [index for index, place in enumerate(site.places) if place.name]
    sights = [index for index in named if site.places[index].kind is PlaceKind.SIGHT]
    lists = (sights, "Sights, by name"), (named, "All places, by name")
    gc.freeze()  # As in the service, or a press may pay for a scan of all that is loaded here.
    for (title, target), (places, index) in zip(_TARGETS.items(), lists, strict=True):
        many, sample = (places[:: len(places) // most + 1] for most in (_MOST_SOUGHT, _FEW_SOUGHT))
        seeker = Seeker(situation)
        if len(sample) < 2:
            continue
        counts = [seeker.find(place, index) for place in (many if name in _TUNED else sample)]
        first = [Seeker(situation, forwards_only=True).find(place, index) for place in sample]
        habitual = Seeker(situation, forwards_only=True)
        later = [habitual.find(place, index) for place in sample]
        median = statistics.median(counts)
        yield [
            name if name in _TUNED else f"{name} (held out)",
            f"{title}: {len(places):,}",
            f"{median:g}",
            f"{statistics.quantiles(counts, n=10, method='inclusive')[-1]:.0f}",
            str(max(counts)),
            f"{statistics.median(first):g}, {statistics.median(later):g}",
            f"{1000 * seeker.slowest_s:.0f}",
            verdict(median <= target) if name in _TUNED else "",
        ]


def run(names: list[str]) -> str:
    header = ["Map", "Sought", "Median", "90%", "Most", "Forwards only", "Slowest press, ms", ""]
    return section(
        "Finding a place",
        "Presses from a closed menu to setting off, for a seeker who goes by the menu's words and "
        "never errs. The targets are medians of 10 and 14. *Forwards only* is the median of a "
        "first search, then of later ones, with one button. Long lists are sampled.",
        table(header, [row for name in names for row in _rows(name, sites.site(name))]),
    )


if __name__ == "__main__":
    # Of the other maps, Rome's is the hardest.
    print(run(sys.argv[1:] or [*_TUNED, "rome-piazza-vittorio"]))
