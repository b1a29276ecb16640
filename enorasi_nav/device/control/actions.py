"""The words of `enorasi-nav ctl`, and the presses and choices that they stand for."""

from collections.abc import Callable, Sequence
from functools import partial

from enorasi_nav.device.values import PREFERENCE_CHECKS, Check, number, one_of
from enorasi_nav.errors import InputError
from enorasi_nav.guidance.commands import Ask, StartTimedTour, StartTour
from enorasi_nav.guidance.cues import Cue
from enorasi_nav.guidance.trip.itinerary import MARK
from enorasi_nav.menu.choices import Button, Buzz, Change, Choice, Chore, Press, Sound
from enorasi_nav.menu.menu import Accept, Shortcut, Show, ToStage, reply
from enorasi_nav.menu.pages import Page, Situation
from enorasi_nav.menu.places import category_page, recent_page
from enorasi_nav.menu.previews import preview_page, way_ahead_page
from enorasi_nav.menu.tree import tour_of
from enorasi_nav.site.categories import Category
from enorasi_nav.site.names import fold_name
from enorasi_nav.site.records import in_language
from enorasi_nav.text.safe import printable, quoted

REPORT = "report"
"""Answered with the state of each part, and never spoken."""

Action = Choice | Press | Shortcut | Cue

_TOUR_MINUTES = number(1, 24 * 60)
# A name that could mean two things gets the one that loses nothing: "stop" does not end the tour.
_EVERYDAY: dict[Choice, str] = {
    Ask.REPEAT: "again say-again",
    Ask.WHERE_AM_I: "where-am-i whereami",
    Ask.WHAT_IS_AROUND: "what-is-around whats-around nearby",
    Ask.JUNCTION: "intersection",
    Ask.WHAT_TIME: "what-time what-time-is-it clock",
    Ask.HOW_FAR: "distance",
    Ask.WHAT_NEXT: "next what-is-next whats-next",
    Ask.PAUSE: "stop",
    Ask.RESUME: "continue",
    Ask.SKIP_STOP: "skip-stop",
    Ask.PATH_BLOCKED: "path-blocked",
    Ask.GO_TO_EXIT: "nearest-exit",
    Ask.GO_TO_TOILET: "toilets nearest-toilet",
    Ask.GO_BACK: "take-me-back",
    Ask.MARK_SPOT: "mark-spot",
    Ask.END_TOUR: "end-tour",
    Chore.STATUS: "battery",
    Chore.QUIET: "hush",
    Chore.LOUDER: "volume-up",
    Chore.SOFTER: "volume-down quieter",
    Chore.SHUT_DOWN: "shut-down poweroff power-off",
}
_PLAIN: dict[str, Choice] = {
    **{str(choice): choice for choice in (*Ask, *Chore)},
    **{name: choice for choice, names in _EVERYDAY.items() for name in names.split()},
}
_BARE: dict[str, Callable[[Situation], Action]] = {
    "accept": lambda _: Accept(),
    "recent": lambda situation: _read_out(recent_page(situation), situation),
}
_STAGE_STEPS = {"next": 1, "previous": -1, "again": 0}
_MOST_DIGITS = 10
_SETTINGS = {name: name for name in PREFERENCE_CHECKS if name != "words_per_minute"}
_SETTINGS["rate"] = "words_per_minute"


def parse_action(words: Sequence[str], situation: Situation) -> Action:
    if choice := _PLAIN.get(_hyphenated(" ".join(words))):
        return choice
    action, arguments = _hyphenated(words[0]), words[1:]
    if action in _BARE and not arguments:
        return _BARE[action](situation)
    if action in _PLAIN or action in _BARE:
        raise InputError(f"{action} takes nothing after it, but was given {quoted(arguments[0])}.")
    if action in _SETTINGS:
        name = _SETTINGS[action]
        return Change(name, _value(action, arguments, PREFERENCE_CHECKS[name]))
    if action in _WITH_DETAIL:
        return _WITH_DETAIL[action](arguments, situation)
    import difflib

    likely = difflib.get_close_matches(
        action[:40], [*_PLAIN, *_BARE, *_SETTINGS, *_WITH_DETAIL], n=1
    )
    advice = f"Did you mean {likely[0]}?" if likely else "See enorasi-nav ctl --help."
    raise InputError(f"There is no action {quoted(words[0])}. {advice}")


def _hyphenated(words: str) -> str:
    return "-".join(words.lower().replace("_", " ").replace("'", "").split())


def _value(action: str, arguments: Sequence[str], check: Check) -> str | int | bool:
    word = " ".join(arguments).lower()
    switches = {"on": True, "off": False, "true": True, "false": False}
    try:
        value: str | int | bool = check(int(word) if word.isdecimal() else switches.get(word, word))
    except ValueError as error:
        wanted = str(error).replace("true or false", "on or off")
        given = f", not {quoted(word)}" if word else ""
        raise InputError(f"{action} needs {wanted}{given}.") from None
    return value


def _go(arguments: Sequence[str], situation: Situation) -> StartTour:
    if not arguments:
        raise InputError("go needs a place: a name, an id or LAT,LON.")
    return tour_of(situation.planner, [*arguments[1:], arguments[0]])


def _go_to_mark(arguments: Sequence[str], situation: Situation) -> Choice:
    marks = {mark.name.get(MARK, ""): mark for mark in situation.marks}
    if not marks:
        raise InputError("No spot has been marked.")
    wanted = " ".join(arguments) or list(marks)[-1]
    if wanted not in marks:
        raise InputError(f"There is no mark {quoted(wanted)}. The marks are {', '.join(marks)}.")
    return StartTour(marks[wanted])


def _tour(arguments: Sequence[str], situation: Situation) -> StartTour | StartTimedTour:
    site, wanted = situation.site, " ".join(arguments)
    for tour in site.tours:
        if fold_name(wanted) in map(fold_name, tour.name.values()):
            return tour_of(situation.planner, tour.places)
    if wanted.isdecimal():
        return StartTimedTour(float(_value("tour", arguments, _TOUR_MINUTES)))
    if not wanted and situation.set_tour:
        return situation.set_tour
    names = [
        printable(in_language(each.name, situation.preferences.language)) for each in site.tours
    ]
    offer = f", or one of these names: {'; '.join(names)}" if names else ""
    raise InputError(f"tour needs a whole number of minutes{offer}.")


def _preview(arguments: Sequence[str], situation: Situation) -> Show:
    return Show(partial(preview_page, _go(arguments, situation)) if arguments else way_ahead_page)


def _preview_tour(arguments: Sequence[str], situation: Situation) -> Show:
    return Show(partial(preview_page, _tour(arguments, situation)))


def _stage(arguments: Sequence[str], _: Situation) -> ToStage:
    wanted = " ".join(arguments).lower() or "next"
    if wanted.isdecimal() and len(wanted) < _MOST_DIGITS:
        return ToStage(number=int(wanted))
    if wanted not in _STAGE_STEPS:
        raise InputError(f"stage needs next, previous, again or a number, not {quoted(wanted)}.")
    return ToStage(_STAGE_STEPS[wanted])


def _places(arguments: Sequence[str], situation: Situation) -> Cue:
    wanted = _value("places", arguments, one_of(map(str, Category))) if arguments else None
    return _read_out(category_page(Category(str(wanted)) if wanted else None, situation), situation)


def _read_out(page: Page, situation: Situation) -> Cue:
    places = [words for item in page.items[:-1] for words in item.sentences(situation)]
    return reply(*page.title, *places)


def _teach(arguments: Sequence[str], _: Situation) -> Choice:
    lessons: dict[object, Choice] = {str(lesson): lesson for lesson in (*Buzz, *Sound)}
    return lessons[_value("teach", arguments, one_of(map(str, lessons)))]


def _press(arguments: Sequence[str], _: Situation) -> Press:
    long = list(arguments[-1:]) == ["long"]
    name = _value(
        "press", arguments[: -1 if long else None], one_of(b.name.lower() for b in Button)
    )
    return Press(Button[str(name).upper()], long)


_WITH_DETAIL: dict[str, Callable[[Sequence[str], Situation], Action]] = {
    "go": _go,
    "preview": _preview,
    "preview-tour": _preview_tour,
    "stage": _stage,
    "places": _places,
    "go-mark": _go_to_mark,
    "tour": _tour,
    "teach": _teach,
    "press": _press,
}
