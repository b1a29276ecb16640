"""What a survey's entry is, and the values that it gives."""

import re

from enorasi_nav.frozen import frozen
from enorasi_nav.importing.survey.columns import is_unread
from enorasi_nav.importing.survey.entries import Entry
from enorasi_nav.importing.survey.hours import doubts_of_hours, hours_of_paths
from enorasi_nav.importing.survey.statements import Statement, SurveyedCrossing, statement_of
from enorasi_nav.importing.survey.terms import GROUND_KEYS, osm_tags, words_of
from enorasi_nav.importing.survey.words import (
    CROSSING,
    STEPS,
    Role,
    Word,
    word_for,
    yes_or_no,
)
from enorasi_nav.importing.tags.hazards import obstacles, tagged_crossing
from enorasi_nav.importing.tags.places import place_kind
from enorasi_nav.importing.tags.terrain import furniture_radius_m
from enorasi_nav.importing.tags.values import Tags, clean, label, metres
from enorasi_nav.site.features import PlaceKind
from enorasi_nav.site.findings import Finding
from enorasi_nav.site.limits import MAX_HAZARD_REACH_M, MAX_VISIT_S
from enorasi_nav.text.numbers import is_unknown, parse_number
from enorasi_nav.text.safe import quoted
from enorasi_nav.text.tables import fold

_GRADES = {
    "none": 0.0, "very_low": 0.05, "low": 0.2, "medium": 0.5, "moderate": 0.5, "high": 0.8,
    "very_high": 1.0, "χαμηλη": 0.2, "μετρια": 0.5, "υψηλη": 0.8,
}  # fmt: skip
_SECONDS = {"s": 1.0, "m": 60.0, "λ": 60.0, "h": 3600.0}
_DURATION = re.compile(r"([\d.,]+)\s*([^\W\d]?)[^\d]*")
_CLOCK = re.compile(r"(\d\d?):(\d\d):(\d\d)\D*")


@frozen
class Meaning:
    role: Role
    tags: Tags
    place: PlaceKind | None
    risk: float | None
    culture: float | None
    visit_s: float | None
    closed: bool | None
    radius_m: float | None
    statement: Statement | None = None
    hours: str | None = None
    """Of the paths that it draws or changes."""

    @property
    def changes_paths(self) -> bool:
        return any(each is not None for each in (self.risk, self.culture, self.closed, self.hours))


def meaning_of(entry: Entry, findings: list[Finding], *, is_map: bool) -> Meaning:
    """A value that cannot be read is reported, and costs only itself."""
    try:
        statement = _statement(entry, is_map)
        is_correction = statement is not None and not _draws_too(entry, statement, is_map)
    except ValueError as error:
        findings.append(entry.doubt(str(error)))
        # "No pavement" must not pass for a pavement, but a crossing or a way still counts.
        word = word_for(entry.tags.get("type", ""))
        statement, is_correction = None, word is None or "side" in entry.tags
    words = [Word(Role.CORRECTION)] if is_correction else words_of(entry, findings)
    tags = osm_tags(entry, words, findings)
    if isinstance(statement, SurveyedCrossing):
        tags = _crossing_tags(tags, statement, is_correction)
    place = next((word.place for word in words if word.place is not None), place_kind(tags))

    values: dict[str, float] = {}
    for key, parse in _PARSERS.items():
        try:
            if key in tags and (tags[key].lower() == "none" or not is_unknown(tags[key])):
                values[key] = parse(tags[key])
        except ValueError as error:
            findings.append(entry.doubt(f"{key} {quoted(tags[key])} was not used: {error}"))
    role = words[0].role if words else _implied_role(entry, tags, is_map)
    if entry.lines and role is Role.HAZARD and (STEPS in words or CROSSING in words):
        role = Role.PATH
    if role is Role.PATH and entry.points:
        # A point is no path: it marks steps, or it is a place such as an ancient road or wall.
        role = Role.HAZARD if tags.get("highway") == "steps" or not label(tags) else Role.PLACE
    is_nameless = role is Role.PLACE and place in (None, PlaceKind.SIGHT) and not label(tags)
    if is_nameless and entry.points and furniture_radius_m(tags):
        role = Role.CORRECTION
    # A column that is "no" by default must not open the private paths near its entries.
    closed = values.get("closed") if role is Role.PATH else values.get("closed") or None
    if not (entry.is_from_map and role is Role.PLACE):
        findings += map(entry.doubt, doubts_of_hours(tags))
    hours = hours_of_paths(tags, bool(closed)) if role in (Role.PATH, Role.CHANGE) else None
    closed = None if hours else closed
    return Meaning(
        role,
        tags,
        place,
        values.get("risk"),
        values.get("cultural_value"),
        values.get("visit_seconds", values.get("visit_minutes")),
        None if closed is None else bool(closed),
        values.get("radius_m"),
        statement,
        hours,
    )


def _statement(entry: Entry, is_map: bool) -> Statement | None:
    """A map's own tags correct nothing."""
    tags = entry.tags
    if not GROUND_KEYS.isdisjoint(tags) and (is_map or tags.get("highway") != "crossing"):
        return None
    return statement_of(tags, is_line=bool(entry.lines))


def _draws_too(entry: Entry, statement: Statement, is_map: bool) -> bool:
    """A line may be a new road with a pavement, or a new crossing with lights."""
    if isinstance(statement, SurveyedCrossing):
        return bool(entry.lines) and statement.tags.get("crossing", "no") != "no"
    word = word_for(entry.tags.get("type", ""))
    is_way = word.role is Role.PATH if word else is_map
    return (
        bool(entry.lines) and is_way and not {"pavement", "sidewalk", "edge"}.isdisjoint(entry.tags)
    )


def _crossing_tags(
    tags: dict[str, str], crossing: SurveyedCrossing, is_correction: bool
) -> dict[str, str]:
    if not is_correction:
        return tags | {"highway": "crossing", **crossing.tags}
    spoken = {f"text:{code}".rstrip(":"): text for code, text in label(tags, "description").items()}
    own = {key: text for key, text in tags.items() if key not in ("highway", "crossing")}
    return own if label(tags, "text") else own | spoken


def split_list(text: str) -> list[str]:
    """Names, one a line, or between semicolons or bars, or else between commas."""
    mark = next((mark for mark in "\n;|," if mark in text), ",")
    return [name for part in text.split(mark) if (name := clean(part))]


def _implied_role(entry: Entry, tags: Tags, is_map: bool) -> Role:
    if "stops" in tags:
        return Role.TOUR
    read = {key.partition(":")[0] for key in tags if not is_unread(key, or_idle=True)}
    if read == {"name", "pronunciation"} and not entry.positions:
        return Role.PRONUNCIATION
    if ("entrance_of" in tags and entry.points) or tags.get("entrance") in ("main", "yes", "exit"):
        return Role.ENTRANCE
    if (entry.lines or entry.areas) and not GROUND_KEYS.isdisjoint(tags):
        return Role.PATH
    if entry.lines and is_map:
        return Role.PATH
    is_hazard = label(tags, "text") or yes_or_no(tags.get("hazard", ""))
    if is_hazard or tagged_crossing(tags) is not None or obstacles(tags):
        return Role.HAZARD
    alters = "risk" in tags or yes_or_no(tags.get("closed", "no")) is not False
    if entry.lines:
        return Role.CHANGE if alters or "cultural_value" in tags else Role.PATH
    if label(tags) and any(key.startswith(("description", "visit_", "cultural_")) for key in tags):
        return Role.PLACE
    return Role.CHANGE if alters or ("cultural_value" in tags and not label(tags)) else Role.PLACE


def _share(text: str) -> float:
    if fold(text) in _GRADES:
        return _GRADES[fold(text)]
    try:
        share = parse_number(text.rstrip("% ")) / (100 if text.endswith("%") else 1)
    except ValueError:
        share = -1.0
    if not 0 <= share <= 1:
        raise ValueError("give a number from 0 to 1, or low, medium or high")
    return share


def _seconds(text: str, unit: str = "m") -> float:
    seconds = -1.0
    if clock := _CLOCK.fullmatch(text):
        seconds = 3600.0 * int(clock[1]) + 60 * int(clock[2]) + int(clock[3])
    elif (found := _DURATION.fullmatch(text.lower())) and (found[2] or unit) in _SECONDS:
        seconds = parse_number(found[1]) * _SECONDS[found[2] or unit]
    if not 0 <= seconds <= MAX_VISIT_S:
        raise ValueError('give a time of up to a day, such as "5" for minutes, or "90 s"')
    return seconds


def _answer(text: str) -> bool:
    if (answer := yes_or_no(text)) is None:
        raise ValueError("give yes or no")
    return answer


def _radius_m(text: str) -> float:
    radius_m = metres(text.lower().replace("metres", "").replace("meters", ""))
    if radius_m is None or not 0 <= radius_m <= MAX_HAZARD_REACH_M:
        raise ValueError(f"give metres, up to {MAX_HAZARD_REACH_M:g}")
    return radius_m


_PARSERS = {
    "risk": _share,
    "cultural_value": _share,
    "visit_minutes": _seconds,
    "visit_seconds": lambda text: _seconds(text, "s"),
    "closed": _answer,
    "radius_m": _radius_m,
}
