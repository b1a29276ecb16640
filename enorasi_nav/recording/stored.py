"""The stored form of each thing in a recording."""

import math
import zlib
from collections.abc import Mapping
from dataclasses import asdict, fields, replace
from typing import Any

from enorasi_nav.errors import InputError
from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.commands import Ask, Command, StartTimedTour, StartTour
from enorasi_nav.guidance.cues import Cue, CueKind, Priority, Topic, phrase
from enorasi_nav.guidance.events import Json
from enorasi_nav.guidance.inputs import (
    Announcement,
    BeaconSwitch,
    Clock,
    Commanded,
    Heading,
    Input,
    MenuShown,
    Outage,
    Quiet,
    Restoring,
    Retraction,
    Rewording,
    SpeechEnd,
    Tick,
)
from enorasi_nav.guidance.session import Session
from enorasi_nav.guidance.wording import Directions, Units, Verbosity, Wording
from enorasi_nav.opening.almanac import DATED_S
from enorasi_nav.planning.profile import Profile, parse_profile
from enorasi_nav.planning.request import Stop
from enorasi_nav.positioning.damage import MAX_ERROR_M, MAX_SPEED_MPS
from enorasi_nav.positioning.fix import Fix
from enorasi_nav.site.lookup import at_position
from enorasi_nav.site.migration import ADDED_IN_2
from enorasi_nav.site.records import PathPoint
from enorasi_nav.site.site import Site
from enorasi_nav.speech.languages import load_language
from enorasi_nav.speech.voicing import as_recorded, voices_to_record

MALFORMED = (LookupError, TypeError, ValueError, AttributeError, OverflowError)
"""What parsing a damaged line may raise."""

_LARGEST_TIME_S = 1e11
_LONGEST_TOUR_MINUTES = 1e5
_WORDS_PER_MINUTE = (1, 2000)
_MOST_TELLINGS = 10


def fingerprint(site: Site) -> int:
    checksum = 0
    for array in fields(site.arrays):
        if not (site.outdated and array.name in ADDED_IN_2):
            checksum = zlib.crc32(getattr(site.arrays, array.name).ravel(), checksum)
    return checksum


def profile_json(profile: Profile) -> Json:
    """The whole profile, as its TOML file would have it: the file may since have changed."""
    tables: Json = {
        field.name: {key: "forbidden" if math.isinf(cost) else cost for key, cost in table.items()}
        for field in fields(profile)
        if isinstance(table := getattr(profile, field.name), Mapping)
    }
    tables["turns"]["curve"] = profile.turn_curve
    return {"name": profile.name, "tables": tables}


def parse_profile_json(stored: Json, source: str) -> Profile:
    return parse_profile(stored["tables"], str(stored["name"]), source)


def parse_wording(stored: Json) -> Wording:
    load_language(str(stored["language"]))
    return Wording(
        stored["language"],
        Directions(stored["directions"]),
        Units(stored["units"]),
        Verbosity(stored["verbosity"]),
        int(_within(stored["words_per_minute"], *_WORDS_PER_MINUTE)),
    )


def input_json(given: Input, session: Session) -> Json:
    """Any input but a fix, without its time."""
    match given:
        case Heading(_, heading_deg):
            return {"type": "heading", "degrees": heading_deg}
        case Commanded(_, command):
            return {"type": "command"} | _command_json(command, session.planner.site)
        case Announcement(_, cue):
            # Stored as words, so that the keys of the locale files stay free to change.
            return {
                "type": "announcement",
                "kind": cue.kind,
                "priority": cue.priority.name.lower(),
                "valid_s": None,
                "subject": cue.key and cue.key[1],
                "tellings": cue.tellings,
                "text": (text := session.phrasebook.render(cue)),
                **voices_to_record(text),
            }
        case Rewording(_, wording):
            return {"type": "wording", "wording": asdict(wording)}
        case Restoring(_, progress):
            return {"type": "progress", "progress": progress}
        case SpeechEnd(_, failed):
            return {"type": "speech_end"} | ({"failed": True} if failed else {})
        case Retraction(_, subject):
            return {"type": "retraction", "subject": subject}
        case MenuShown(_, is_open):
            return {"type": "menu", "open": is_open}
        case Outage(_, broken):
            return {"type": "outage", "broken": broken}
        case BeaconSwitch(_, is_on):
            return {"type": "beacon", "on": is_on}
        case Clock(_, unix_s):
            return {"type": "clock", "unix_s": unix_s}
    return {"type": "quiet" if isinstance(given, Quiet) else "tick"}


def _command_json(command: Command, site: Site) -> Json:
    match command:
        case StartTour(end, via):
            return {"action": "tour", "stops": [_stop_json(stop, site) for stop in (*via, end)]}
        case StartTimedTour(minutes):
            return {"action": "timed-tour", "minutes": minutes}
        case Ask():
            return {"action": command}
        case _:
            raise ValueError("Following a given route cannot be recorded.")


def _stop_json(stop: Stop, site: Site) -> Json:
    return {
        "name": dict(stop.name),
        "position": site.projection.to_lat_lon(*stop.xy),
        "visit_s": stop.visit_s,
        "xy": stop.xy,
        "point": [stop.point.arc, stop.point.offset_m],
        "place": stop.place,
    }


@frozen
class InputParser:
    site: Site
    same_site: bool
    """Otherwise its arcs and places are numbered differently, and only positions carry over."""

    def parse(self, line: Mapping[str, Any]) -> Input:
        time_s = _within(line["t"], -_LARGEST_TIME_S, _LARGEST_TIME_S)
        match "fix" if line["class"] == "TPV" else line["type"]:
            case "fix":
                return _fix(time_s, line)
            case "heading":
                degrees = line["degrees"]
                return Heading(time_s, None if degrees is None else _within(degrees, -360, 360))
            case "command":
                return Commanded(time_s, self._command(line))
            case "announcement":
                return Announcement(time_s, _announced(line))
            case "wording":
                return Rewording(time_s, parse_wording(line["wording"]))
            case "progress":
                return Restoring(time_s, line["progress"])
            case "outage":
                return Outage(time_s, bool(line["broken"]))
            case "beacon":
                return BeaconSwitch(time_s, bool(line["on"]))
            case "clock":
                return Clock(time_s, _within(line["unix_s"], *DATED_S))
        return _of_voice(time_s, line)

    def _command(self, line: Mapping[str, Any]) -> Command:
        match line["action"]:
            case "tour":
                *via, end = map(self._stop, line["stops"])
                return StartTour(end, tuple(via))
            case "timed-tour":
                return StartTimedTour(_within(line["minutes"], 0, _LONGEST_TOUR_MINUTES))
            case action:
                return Ask(action)

    def _stop(self, stored: Json) -> Stop:
        site = self.site
        name = {language: str(text) for language, text in stored["name"].items()}
        visit_s = _within(stored["visit_s"], 0, _LARGEST_TIME_S)
        if not self.same_site:
            lat, lon = stored["position"]
            try:
                target = at_position(site, _within(lat, -90, 90), _within(lon, -180, 180))
            except InputError as error:
                raise InputError(f"A stop of the recorded tour is not here. {error}") from None
            return Stop(target.point, target.xy, name, None, visit_s)
        arc = int(_within(stored["point"][0], 0, site.arc_count - 1))
        offset_m = _within(stored["point"][1], 0, site.arrays.arc_length_m[arc])
        x, y = (_within(axis, -MAX_ERROR_M, MAX_ERROR_M) for axis in stored["xy"])
        stop = Stop(PathPoint(arc, offset_m), (x, y), name, None, visit_s)
        if stored["place"] is None:
            return stop
        return replace(stop, place=int(_within(stored["place"], 0, site.place_count - 1)))


def _of_voice(time_s: float, line: Mapping[str, Any]) -> Input:
    match line["type"]:
        case "speech_end":
            return SpeechEnd(time_s, bool(line.get("failed")))
        case "retraction":
            return Retraction(time_s, str(line["subject"]))
        case "menu":
            return MenuShown(time_s, bool(line["open"]))
        case kind:
            return Quiet(time_s) if kind == "quiet" else Tick(time_s)


def _fix(time_s: float, line: Mapping[str, Any]) -> Fix:
    limits = {"eph": MAX_ERROR_M, "speed": MAX_SPEED_MPS, "track": 360, "compass": 360}
    stated = (_within(line[key], 0, most) if key in line else None for key, most in limits.items())
    return Fix(time_s, _within(line["lat"], -90, 90), _within(line["lon"], -180, 180), *stated)


def _announced(line: Mapping[str, Any]) -> Cue:
    sentences = (phrase("verbatim", text=as_recorded(line)),)
    return Cue(
        CueKind(line["kind"]),
        sentences,
        Priority[line["priority"].upper()],
        key=(Topic.DEVICE, str(line["subject"])) if line.get("subject") else None,
        tellings=_within(line.get("tellings", 1), 1, _MOST_TELLINGS),
    )


def _within(number: float, least: float, most: float) -> float:
    if not least <= number <= most:
        raise ValueError(number)
    return float(number)
