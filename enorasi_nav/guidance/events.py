"""What comes out of the session. `t` is seconds since its first input."""

import json
from enum import StrEnum, auto
from typing import Any

from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.cues import Cue, Topic
from enorasi_nav.planning.route import Route
from enorasi_nav.positioning.fix import Fix

Json = dict[str, Any]


class State(StrEnum):
    WAITING = auto()
    IDLE = auto()
    ORIENTING = auto()
    ON_ROUTE = auto()
    UNSURE = auto()
    OFF_PATHS = auto()
    OUTSIDE = auto()
    NO_ROUTE = auto()
    PAUSED = auto()
    POOR_SIGNAL = auto()
    NO_SIGNAL = auto()
    FINISHED = auto()


@frozen
class RouteEvent:
    """The first plan of a tour, or a replan."""

    t: float
    route: Route

    def as_json(self) -> Json:
        route = self.route
        return _opening(self.t, "route") | {
            "coordinates": route.coordinates,
            "plan_ms": round(route.plan_ms, 3),
            "length_m": round(route.length_m, 1),
            "duration_s": round(route.duration_s, 1),
        }


@frozen
class SayEvent:
    """Speech begins, in place of any that is under way."""

    t: float
    cue: Cue
    text: str
    duration_s: float
    """Estimated, were it not cut off."""
    again: bool = False
    """It was begun before, and cut off."""

    def as_json(self) -> Json:
        fields = _opening(self.t, "say") | {"kind": str(self.cue.kind), "text": self.text}
        if self.cue.angle_deg is not None:
            fields["angle"] = round(self.cue.angle_deg)
        if hazards := [key[1] for key in self.cue.tells if key[0] is Topic.HAZARD]:
            fields["hazards"] = [*dict.fromkeys(hazards)]
        fields["duration_s"] = round(self.duration_s, 2)
        if self.again:
            fields["again"] = True
        return fields


@frozen
class HushEvent:
    """What is being said no longer holds, and nothing takes its place."""

    t: float

    def as_json(self) -> Json:
        return _opening(self.t, "hush")


@frozen
class BeaconEvent:
    """The beacon sounds from here. While it does, this is told again at every fix."""

    t: float
    angle_deg: int | None
    """To the right of the way faced; None when it stops."""

    def as_json(self) -> Json:
        return _opening(self.t, "beacon") | {"angle": self.angle_deg}


@frozen
class FixEvent:
    """A fix has been dealt with: everything that it caused has come before this."""

    t: float
    fix: Fix | None
    """None for a report that held no new position."""
    state: str
    tracked: tuple[float, float] | None
    """The latitude and longitude at which the tracker takes the walker to be."""

    def as_json(self) -> Json:
        lat, lon = (self.fix.lat, self.fix.lon) if self.fix else (None, None)
        fields = _opening(self.t, "fix") | {"state": self.state, "lat": lat, "lon": lon}
        if self.tracked:
            fields["tracked_lat"], fields["tracked_lon"] = (round(x, 7) for x in self.tracked)
        return fields


@frozen
class SummaryEvent:
    """The last event of a replay."""

    t: float
    fixes: int
    finished: bool
    """Whether the end of a tour was announced."""
    replans: int
    off_route_notices: int
    utterances: int
    speech_s: float
    longest_silence_s: float

    def as_json(self) -> Json:
        return _opening(self.t, "summary") | {
            "fixes": self.fixes,
            "finished": self.finished,
            "replans": self.replans,
            "off_route_notices": self.off_route_notices,
            "utterances": self.utterances,
            "speech_s": round(self.speech_s, 1),
            "longest_silence_s": round(self.longest_silence_s, 1),
        }


Event = RouteEvent | SayEvent | HushEvent | BeaconEvent | FixEvent | SummaryEvent


def json_line(event: Event) -> str:
    """One line of ASCII, which survives any locale, with its line feed."""
    return json.dumps(event.as_json()) + "\n"


def _opening(t: float, name: str) -> Json:
    return {"t": round(t, 3), "type": name}
