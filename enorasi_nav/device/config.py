"""The service's config file: its keys, their defaults, and errors that name the key."""

import os
import shlex
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import field, fields, replace
from pathlib import Path
from typing import Any, NamedTuple

from enorasi_nav.device.inputs.battery import CRITICAL_VOLTS, LOW_VOLTS
from enorasi_nav.device.values import (
    PREFERENCE_CHECKS,
    Check,
    flag,
    number,
    one_of,
    text,
    texts,
    whole,
)
from enorasi_nav.errors import InputError
from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.cues import Phrase, phrase
from enorasi_nav.menu.choices import Preferences
from enorasi_nav.planning.profile import DEFAULT_PROFILE
from enorasi_nav.text.decoding import Warn
from enorasi_nav.text.documents import read_toml, with_lower_keys
from enorasi_nav.text.safe import printable, quoted
from firmware_bridge import DEFAULT_PORTS

SYSTEM_STATE_DIR = Path("/var/lib/enorasi-nav")


class SetupError(InputError):
    """A fault that stops the service: the message is for the log, `spoken` for the wearer."""

    def __init__(self, message: str, spoken: Phrase) -> None:
        super().__init__(message)
        self.spoken = spoken

    @staticmethod
    def joined(faults: Sequence["SetupError"]) -> "SetupError":
        return SetupError(" ".join(map(str, faults)), faults[0].spoken)


def default_state_dir() -> Path:
    if given := os.environ.get("STATE_DIRECTORY"):
        return Path(given.split(":")[0])
    if os.access(SYSTEM_STATE_DIR, os.W_OK):
        return SYSTEM_STATE_DIR
    return Path(os.environ.get("XDG_STATE_HOME") or _home("~/.local/state")) / "enorasi-nav"


@frozen
class Config:
    path: Path
    sites: tuple[Path, ...] = ()
    """Site files, or folders of them."""
    state_dir: Path = field(default_factory=default_state_dir)
    profile: str = DEFAULT_PROFILE
    gps_source: str = "gpsd"
    gps_host: str = "127.0.0.1"
    gps_port: int = 2947
    gps_device: str | None = None
    gps_baud: int | None = None
    preferences: Preferences = field(default_factory=Preferences)
    voice: str | None = None
    sound_device: str | None = None
    lead_in: bool = True
    tour_to: str | None = None
    tour_via: tuple[str, ...] = ()
    bridge_ports: tuple[str, ...] = DEFAULT_PORTS
    low_volts: float = LOW_VOLTS
    critical_volts: float = CRITICAL_VOLTS
    key_devices: tuple[str, ...] = ("/dev/input/enorasi-*",)
    """The links that the udev rules make; a laptop's own keyboard has none."""
    one_button: bool = False
    socket: Path | None = None
    shutdown_command: tuple[str, ...] = ()
    recording_megabytes: float = 50.0
    dropped: bool = False
    """Some of this came from the drop folder."""


class _Key(NamedTuple):
    field: str
    check: Check


def _command(value: object) -> tuple[str, ...]:
    try:
        return tuple(shlex.split(text(value))) if isinstance(value, str) else texts(value)
    except ValueError:
        raise ValueError('a program and its arguments, such as ["sudo", "poweroff"]') from None


_SPEECH_PREFERENCES = ("language", "words_per_minute", "volume", "verbosity", "directions", "units")
KEYS = {
    "site": _Key("sites", texts),
    "state_dir": _Key("state_dir", text),
    "profile": _Key("profile", text),
    "gps.source": _Key("gps_source", one_of(["gpsd", "serial"])),
    "gps.host": _Key("gps_host", text),
    "gps.port": _Key("gps_port", whole(1, 65535)),
    "gps.device": _Key("gps_device", text),
    "gps.baud": _Key("gps_baud", whole(300, 4_000_000)),
    **{f"speech.{name}": _Key(name, PREFERENCE_CHECKS[name]) for name in _SPEECH_PREFERENCES},
    "speech.voice": _Key("voice", text),
    "speech.device": _Key("sound_device", text),
    "speech.lead_in": _Key("lead_in", flag),
    "speech.sounds": _Key("sounds", flag),
    "beacon.enabled": _Key("beacon", flag),
    "tour.to": _Key("tour_to", text),
    "tour.via": _Key("tour_via", texts),
    "bridge.ports": _Key("bridge_ports", texts),
    "bridge.vibration": _Key("vibration", flag),
    "battery.low_volts": _Key("low_volts", number(0, 30)),
    "battery.critical_volts": _Key("critical_volts", number(0, 30)),
    "keys.devices": _Key("key_devices", texts),
    "keys.one_button": _Key("one_button", flag),
    "control.socket": _Key("socket", text),
    "power.shutdown_command": _Key("shutdown_command", _command),
    "recording.enabled": _Key("recording", flag),
    "recording.max_megabytes": _Key("recording_megabytes", number(0.01, 100_000)),
}
_SECTIONS = sorted({key.partition(".")[0] for key in KEYS if "." in key})
_OTHER_NAMES = {"rate": "speech.words_per_minute", "lang": "speech.language"}


def read_config(path: Path, warn: Warn) -> tuple[Config, list[SetupError]]:
    """All of the config that is sound, which is enough to speak its faults; and those faults."""
    given, faults = read_keys(path, warn)
    config = with_keys(Config(path), given)
    return config, faults or list(conflicts(config))


def read_keys(path: Path, warn: Warn) -> tuple[dict[str, Any], list[SetupError]]:
    """The sound values, by their keys in `KEYS`."""
    try:
        document = with_lower_keys(read_toml(path, warn), str(path))
    except InputError as error:
        spoken = phrase("device.fault.config_file", file=printable(path.name))
        return {}, [SetupError(str(error), spoken)]
    given: dict[str, Any] = {}
    faults = []
    for key, value in dict(_flatten(document)).items():
        if key not in KEYS:
            faults.append(_unknown_key(path, key))
            continue
        try:
            given[key] = KEYS[key].check(value)
        except ValueError as error:
            faults.append(wrong_key(path, key, f"must be {error}, not {quoted(str(value))}"))
    return given, faults


def wrong_key(path: Path, key: str, complaint: str) -> SetupError:
    spoken = phrase("device.fault.wrong_key", key=spoken_key(key))
    return SetupError(f"{path}: the key {key} {complaint.rstrip('.')}.", spoken)


def _flatten(document: Mapping[str, Any]) -> Iterator[tuple[str, object]]:
    for name, value in document.items():
        if isinstance(value, dict) and name in _SECTIONS:
            yield from ((f"{name}.{key}", inner) for key, inner in value.items())
        else:
            yield name, value


def _unknown_key(path: Path, key: str) -> SetupError:
    import difflib

    shown, name = printable(key)[:60], key.rpartition(".")[2].lower()
    likely = [known for known in KEYS if known.rpartition(".")[2] == name]
    if name in _OTHER_NAMES:
        likely.append(_OTHER_NAMES[name])
    # A key's own section resembles it, but is no help.
    sections = [] if "." in key else _SECTIONS
    likely += difflib.get_close_matches(shown.lower(), [*KEYS, *sections], n=1)
    if key in _SECTIONS:
        advice = f"Write it as a section, [{key}]."
    elif likely and likely[0] == name and "." in key:
        advice = f"Put {name} above the first section."
    else:
        advice = f"Did you mean {likely[0]}?" if likely else "docs/device.md lists the keys."
    spoken = phrase("device.fault.unknown_key", key=spoken_key(shown))
    return SetupError(f"{path}: unknown key {shown}. {advice}", spoken)


def spoken_key(key: str) -> str:
    return key.replace(".", ", ").replace("_", " ")


def with_keys(config: Config, given: Mapping[str, Any]) -> Config:
    """Paths are taken from the config's own folder, since a service has no useful working one."""
    folder = config.path.absolute().parent
    values = {KEYS[key].field: value for key, value in given.items()}
    if "sites" in values:
        values["sites"] = tuple(folder / _home(site) for site in values["sites"])
    for name in values.keys() & {"state_dir", "socket"}:
        values[name] = folder / _home(values[name])
    if values.get("profile", "").lower().endswith(".toml"):
        values["profile"] = str(folder / _home(values["profile"]))
    chosen = {
        each.name: values.pop(each.name) for each in fields(Preferences) if each.name in values
    }
    return replace(config, preferences=replace(config.preferences, **chosen), **values)


def _home(path: str) -> Path:
    with suppress(RuntimeError):
        return Path(path).expanduser()
    return Path(path)


def conflicts(config: Config) -> Iterator[SetupError]:
    needed = {
        "site": not config.sites,
        "gps.device": config.gps_source == "serial" and not config.gps_device,
        "tour.to": bool(config.tour_via) and not config.tour_to,
    }
    for key in (key for key, lacking in needed.items() if lacking):
        spoken = phrase("device.fault.missing_key", key=spoken_key(key))
        yield SetupError(f"{config.path}: the key {key} is missing.", spoken)
    if config.critical_volts >= config.low_volts:
        yield wrong_key(config.path, "battery.critical_volts", "must be below battery.low_volts")
