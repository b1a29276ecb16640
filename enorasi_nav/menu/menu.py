"""The spoken menu: presses go in; prompts and choices come out."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from enorasi_nav.errors import InputError
from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.commands import Ask
from enorasi_nav.guidance.cues import Cue, CueKind, Phrase, Priority, Topic, phrase
from enorasi_nav.menu.choices import Button, Choice, Chore, Press
from enorasi_nav.menu.pages import Item, Opener, Page, Situation
from enorasi_nav.menu.previews import stages_ahead_page
from enorasi_nav.menu.tree import main_page

SPOKEN_BY_MENU = (Topic.MENU,)

_EVERYWHERE: dict[tuple[Button, bool], Choice] = {
    (Button.REPEAT, False): Ask.REPEAT,
    (Button.REPEAT, True): Chore.HELP,
    (Button.WHERE, False): Ask.WHERE_AM_I,
    (Button.WHERE, True): Ask.WHAT_NEXT,
}
_WHILE_SHUT: dict[tuple[Button, bool], Choice] = {
    **_EVERYWHERE,
    (Button.PREVIOUS, False): Ask.HOW_FAR,
    (Button.PREVIOUS, True): Chore.QUIET,
    (Button.NEXT, False): Ask.WHAT_IS_AROUND,
    (Button.NEXT, True): Ask.DESCRIBE,
}
_HEADSET_WHILE_SHUT = {Button.PREVIOUS: Button.REPEAT, Button.NEXT: Button.WHERE}


@frozen
class Show:
    """Like the next two, it takes `ctl` straight to what buttons reach through the menu."""

    opens: Opener


@frozen
class Accept:
    """Set off on the route that is being previewed."""


@frozen
class ToStage:
    """Of the preview, or else of the present route."""

    step: int = 1
    number: int | None = None


Shortcut = Show | Accept | ToStage


@dataclass(slots=True)
class _Level:
    opens: Opener
    page: Page
    focus: int

    @property
    def item(self) -> Item:
        return self.page.items[self.focus]


class Menu:
    def __init__(self, situation: Callable[[], Situation]) -> None:
        self._situation = situation
        self._levels: list[_Level] = []
        self._last_used_s = 0.0
        self._talked_over = self._forwards_only = False

    @property
    def is_open(self) -> bool:
        return bool(self._levels)

    def on_press(self, press: Press, now_s: float) -> Cue | Choice:
        self._last_used_s = now_s
        if not self._levels:
            return self._while_shut(press)
        match press.button, press.long:
            case Button.REPEAT, False if not self._talked_over:
                return self._renewed() or self._prompt(titled=not self._levels[-1].page.stage_count)
            case Button.PREVIOUS, False:
                return self._renewed() or self._step(-1)
            case Button.NEXT, _:
                return self._renewed() or self._step(1)
            case Button.PREVIOUS, True:
                return self._back()
            case Button.CHOOSE, False:
                return self._choose(self._levels[-1].item)
            case Button.CHOOSE, True:
                self.close()
                return reply(phrase("menu.closed"))
        return _EVERYWHERE[press.button, press.long]

    def on_shortcut(self, shortcut: Shortcut, now_s: float) -> Cue | Choice:
        """Raises InputError if there is nothing to accept, or no such stage."""
        self._last_used_s = now_s
        match shortcut:
            case Show(opens):
                self.close()
                return self._open(opens)
            case ToStage():
                return self._renewed() or self._to_stage(shortcut)
        if accepted := next((it.page.accepts for it in self._levels if it.page.accepts), None):
            self.close()
            return accepted
        raise InputError("No route is being previewed. Hear one first, with: ctl preview PLACE")

    def on_tick(self, now_s: float) -> Cue | None:
        if not self._levels:
            return None
        if not self._talked_over and self._situation().session.speaking:
            self._last_used_s = now_s
        if now_s - self._last_used_s < self._levels[-1].page.patience_s:
            return None
        self.close()
        return Cue(CueKind.STATUS, (phrase("menu.closed"),))

    def on_guidance(self) -> None:
        """Guidance spoke last, so "repeat" means its words and not the menu's."""
        self._talked_over = True

    def close(self) -> None:
        self._levels.clear()

    def _while_shut(self, press: Press) -> Cue | Choice:
        if press.button is Button.CHOOSE:
            if press.long and not press.headset:
                return Ask.RESUME if self._situation().paused else Ask.PAUSE
            return self._open(main_page)
        stand_ins = _HEADSET_WHILE_SHUT if press.headset else {}
        return _WHILE_SHUT[stand_ins.get(press.button, press.button), press.long]

    def _enter(self, opens: Opener) -> _Level:
        page = opens(replace(self._situation(), forwards_only=self._forwards_only))
        self._levels.append(_Level(opens, page, page.first))
        return self._levels[-1]

    def _open(self, opens: Opener) -> Cue:
        self._enter(opens)
        return self._prompt(titled=True)

    def _renewed(self) -> Cue | None:
        """The stages of a route that no longer stands must not be heard."""
        if not self._levels or self._levels[-1].page.holds(self._situation()):
            return None
        self._enter(self._levels.pop().opens)
        return reply(phrase("menu.preview.changed"), *self._prompt(titled=True).sentences)

    def _step(self, by: int) -> Cue:
        level = self._levels[-1]
        level.focus = (level.focus + by) % len(level.page.items)
        if by < 0 or level.focus == 0 < level.page.first:
            self._forwards_only = by > 0
        return self._prompt()

    def _to_stage(self, wanted: ToStage) -> Cue:
        level, step = self._levels[-1] if self._levels else None, wanted.step
        if not level or not level.page.stage_count:
            if not (opens := level.page.stages if level else None):
                self.close()
            level, step = self._enter(opens or stages_ahead_page), 0
        if not (count := level.page.stage_count):
            self.close()
            return reply(*level.page.title)
        if wanted.number is not None and not 1 <= wanted.number <= count:
            raise InputError(f"The route's stages are numbered from 1 to {count}.")
        level.focus = min(max(level.focus + step, 0), count - 1)
        level.focus = level.focus if wanted.number is None else wanted.number - 1
        return self._prompt()

    def _back(self) -> Cue:
        self._levels.pop()
        if not self._levels:
            return reply(phrase("menu.closed"))
        return self._renewed() or self._prompt(titled=True)

    def _choose(self, item: Item) -> Cue | Choice:
        if item.opens:
            return self._open(item.opens)
        if item.choice is None:
            return self._back()
        if not item.stays:
            self.close()
        return item.choice

    def _prompt(self, *, titled: bool = False) -> Cue:
        self._talked_over = False
        level = self._levels[-1]
        page = level.page
        *words, last = level.item.sentences(self._situation())
        if not page.stage_count:
            last = phrase("menu.item", label=last, number=level.focus + 1, total=len(page.items))
        return reply(*(page.title if titled else ()), *words, last)


def reply(*sentences: Phrase) -> Cue:
    """The answer to a press. It yields to a turn or a hazard, and to nothing else."""
    first, *rest = sentences
    return Cue(CueKind.ANSWER, (first.telling(SPOKEN_BY_MENU), *rest), Priority.REPLY)
