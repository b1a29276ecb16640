"""A walk's inputs as JSON lines, from which a replay says the same things at the same times.

Fixes are gpsd's TPV reports, so any tool for those reads a recording as a plain trace. Each has an
added `t`, the device's steady clock in seconds. Every other line has the class ENORASI, a `type`
and, after the header, `t`:

    header        First line: version, site, fingerprint, the whole profile, wording, seed,
                  real_voice, guidance, beacon
    command       action: a request such as "repeat", or "tour" with stops, or "timed-tour" with
                  minutes
    progress      progress: a tour taken up again
    heading       degrees, from the compass; null when it came into doubt
    clock         unix_s: the receiver's date and time
    beacon        on: the beacon was switched
    outage        The receiver had no fix. broken: it or gpsd was not answering
    wording       wording: changed settings
    announcement  kind, priority, text, subject, tellings: the menu's or the device's words.
                  voices: where parts of it are in other languages
    retraction    subject: that news stopped being true
    menu          open: the menu opened or closed
    quiet         The wearer asked for quiet
    speech_end    The real voice fell silent, or failed
    tick          Time passed. An unknown type is read as this

A file that begins in mid-walk replays as a resumed tour.
"""

import json
import math
from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import BinaryIO

from enorasi_nav.errors import InputError
from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.events import Json
from enorasi_nav.guidance.inputs import Clock, Input, Tick
from enorasi_nav.guidance.session import Session
from enorasi_nav.guidance.wording import Wording
from enorasi_nav.planning.profile import Profile
from enorasi_nav.positioning.damage import Damage
from enorasi_nav.positioning.fix import Fix
from enorasi_nav.positioning.gpsd_json import parse_report
from enorasi_nav.positioning.trace import MAX_TRACE_BYTES
from enorasi_nav.positioning.writers import gpsd_line
from enorasi_nav.recording import stored
from enorasi_nav.site.site import Site
from enorasi_nav.text.decoding import Warn
from enorasi_nav.text.safe import quoted
from enorasi_nav.text.streams import read_chunks, split_at

FORMAT_VERSION = 1
_CLASS = "ENORASI"
# Raise it when a release changes what is said: the recorded ends of speech then no longer fit.
_GUIDANCE = 2
# Ticks matter only as the end of a recording, and to show that a long gap was lived through.
_TICK_EVERY_S = 2.0


class Recorder:
    """Makes the lines of a recording; the caller stores them.

    `epoch_s` is Unix time minus the clock of the inputs. Ask for a header first.
    """

    def __init__(self, epoch_s: float) -> None:
        self._epoch_s = epoch_s
        self._written_s = self._latest_s = -math.inf

    def header(self, session: Session) -> str:
        self._session = session
        self._written_s = -math.inf
        site = session.planner.site
        return _line(
            {
                "type": "header",
                "version": FORMAT_VERSION,
                "site": site.name,
                "fingerprint": stored.fingerprint(site),
                "profile": stored.profile_json(session.planner.profile),
                "wording": asdict(session.wording),
                "seed": session.seed,
                "guidance": _GUIDANCE,
                "real_voice": session.real_voice,
                "beacon": session.beacon,
            }
        )

    def lines(self, given: Input) -> str:
        """For each input that is fed to the session, in the same order."""
        # As the session does, take an input that is dated too early as coming now.
        self._latest_s = time_s = max(self._latest_s, given.time_s)
        if isinstance(given, Tick) and time_s < self._written_s + _TICK_EVERY_S:
            return ""
        self._written_s = time_s
        if isinstance(given, Clock):
            # The system's clock may be stale, and the receiver's is not.
            self._epoch_s = given.unix_s - given.time_s
            given = Clock(time_s, self._epoch_s + time_s)
        if isinstance(given, Fix):
            report = gpsd_line(replace(given, time_s=time_s), self._epoch_s)
            return _line(json.loads(report) | {"t": time_s})
        return _line({"t": time_s} | stored.input_json(given, self._session))


@frozen
class Recording:
    profile: Profile
    wording: Wording
    seed: int
    real_voice: bool
    inputs: Iterator[Input]
    """Read as they are asked for."""
    beacon: bool = False
    """At the start."""


def read_recording(stream: BinaryIO, name: str, site: Site, warn: Warn) -> Recording | None:
    """None if the stream is not a recording. A damaged line costs only itself."""
    numbered = enumerate(split_at(read_chunks(stream, name, MAX_TRACE_BYTES), "\n", name), start=1)
    header = next((parse_report(line) for _, line in numbered if line.strip()), None)
    if not header or (header.get("class"), header.get("type")) != (_CLASS, "header"):
        return None
    if header.get("version") != FORMAT_VERSION:
        raise InputError(
            f"{name} is a recording of version {quoted(str(header.get('version')))}, and this "
            f"program reads version {FORMAT_VERSION}. Upgrade it, or name a destination."
        )
    same_site = header.get("fingerprint") == stored.fingerprint(site)
    if not same_site:
        warn(
            f"{name} was recorded with another site file, of {quoted(str(header.get('site')))}, "
            "so the cues may differ."
        )
    try:
        return Recording(
            stored.parse_profile_json(header["profile"], name),
            stored.parse_wording(header["wording"]),
            int(header["seed"]),
            bool(header["real_voice"]) and same_site and header.get("guidance") == _GUIDANCE,
            _inputs(numbered, stored.InputParser(site, same_site), name, warn),
            header.get("beacon") is True,
        )
    except stored.MALFORMED:
        raise InputError(
            f"The first line of {name} is damaged. Name a destination to replay its fixes alone."
        ) from None


def _inputs(
    numbered: Iterator[tuple[int, str]], parser: stored.InputParser, name: str, warn: Warn
) -> Iterator[Input]:
    damage = Damage()
    for damage.line, line in numbered:
        if not line.strip():
            continue
        report = parse_report(line) or {}
        if report.get("type") == "header":
            warn(f"{name}: another recording begins at line {damage.line}, and was not replayed.")
            break
        try:
            yield parser.parse(report)
        except stored.MALFORMED:
            damage.skip("it is cut short, or is not a line of a recording")
    for note in damage.summary():
        warn(f"{name}: {note}.")


def _line(fields: Json) -> str:
    return json.dumps({"class": _CLASS} | fields, separators=(",", ":")) + "\n"
