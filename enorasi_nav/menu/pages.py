"""The parts that the spoken menu is made of."""

from collections.abc import Callable, Sequence

from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.commands import StartTour
from enorasi_nav.guidance.cues import Phrase, phrase
from enorasi_nav.guidance.session import Session
from enorasi_nav.menu.choices import Choice, Preferences
from enorasi_nav.planning.planner import Planner
from enorasi_nav.planning.request import Stop
from enorasi_nav.site.site import Site

# A menu left open would give the buttons a meaning that the wearer has forgotten.
IDLE_CLOSE_S = 30.0


@frozen
class Situation:
    """What the menu's offer depends on. The menu only reads the session."""

    session: Session
    preferences: Preferences
    languages: Sequence[str]
    set_tour: StartTour | None = None
    """The tour that the config names."""
    forwards_only: bool = False
    """The wearer goes round a list rather than back in it, as one with a single button must."""

    @property
    def planner(self) -> Planner:
        return self.session.planner

    @property
    def site(self) -> Site:
        return self.planner.site

    @property
    def touring(self) -> bool:
        return self.session.trip.itinerary.touring

    @property
    def paused(self) -> bool:
        return self.session.trip.itinerary.paused

    @property
    def marks(self) -> Sequence[Stop]:
        return self.session.trip.itinerary.marks


Label = Phrase | Sequence[Phrase] | Callable[[Situation], Phrase | Sequence[Phrase]]
"""One that is costly, or changes as the wearer moves, is made only when it is to be spoken."""
Opener = Callable[[Situation], "Page"]


@frozen
class Item:
    """Choosing it opens a page, or makes a choice, or with neither goes back."""

    label: Label
    choice: Choice | None = None
    opens: Opener | None = None
    stays: bool = False
    """The menu stays open, for a choice that is made again and again."""

    def sentences(self, situation: Situation) -> list[Phrase]:
        words = self.label(situation) if callable(self.label) else self.label
        return [words] if isinstance(words, Phrase) else [*words]


@frozen
class Page:
    title: Sequence[Phrase]
    items: Sequence[Item]
    first: int = 0
    patience_s: float = IDLE_CLOSE_S
    accepts: Choice | None = None
    """Of a preview: what sets off on it."""
    stages: Opener | None = None
    """Of a preview."""
    stage_count: int = 0
    """So many of its items are stages, which give their own numbers."""
    holds: Callable[[Situation], bool] = lambda _: True
    """Otherwise it is made anew."""


def page(title: Sequence[Phrase], items: Sequence[Item], first: int = 0) -> Page:
    """A list that ends in "back", which a headset has no button for."""
    return Page(title, [*items, Item(phrase("menu.back"))], first)


def confirmed(label: Phrase, question: Phrase, choice: Choice) -> Item:
    """An item that asks first. "No" comes first, so a button held down in a pocket does no harm."""
    answers = [Item(phrase("menu.no")), Item(phrase("menu.yes"), choice)]
    return Item(label, opens=lambda _: Page([question], answers))
