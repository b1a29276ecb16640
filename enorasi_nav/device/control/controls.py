"""Carries out a press or a choice, whichever way it came, and gives the words of the answer."""

from collections.abc import Callable

from enorasi_nav.device.inputs.reception import reception_phrase
from enorasi_nav.device.inputs.senses import Senses
from enorasi_nav.device.supervisor import Supervisor
from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.commands import Ask
from enorasi_nav.guidance.cues import Cue, Phrase, Topic, phrase
from enorasi_nav.guidance.inputs import Commanded
from enorasi_nav.menu.choices import (
    RATE_RANGE_WPM,
    RATE_STEP_WPM,
    VOLUME_RANGE_PERCENT,
    VOLUME_STEP_PERCENT,
    Buzz,
    Change,
    Choice,
    Chore,
    Insist,
    Press,
    Sound,
)
from enorasi_nav.menu.menu import Shortcut, reply
from enorasi_nav.menu.tree import setting_phrase
from enorasi_nav.positioning.live import LiveSource
from firmware_bridge import Bridge, Pattern

_STEPS = {
    Chore.FASTER: ("words_per_minute", RATE_STEP_WPM, RATE_RANGE_WPM),
    Chore.SLOWER: ("words_per_minute", -RATE_STEP_WPM, RATE_RANGE_WPM),
    Chore.LOUDER: ("volume", VOLUME_STEP_PERCENT, VOLUME_RANGE_PERCENT),
    Chore.SOFTER: ("volume", -VOLUME_STEP_PERCENT, VOLUME_RANGE_PERCENT),
}


@frozen
class Controls:
    supervisor: Supervisor
    senses: Senses
    source: LiveSource
    bridge: Bridge
    shut_down: Callable[[float], str]

    def obey(self, given: Press | Shortcut | Choice | Cue, now_s: float) -> str:
        supervisor = self.supervisor
        if isinstance(given, Press):
            choice = supervisor.menu.on_press(given, now_s)
        elif isinstance(given, Shortcut):
            choice = supervisor.menu.on_shortcut(given, now_s)
        else:
            choice = given
        match choice:
            case Cue():
                return supervisor.say(choice, now_s)
            case Change(name, value):
                supervisor.change(name, value, now_s)
                cautions = [phrase("menu.beacon.silent")] * (choice == Change("beacon", True))
                return self._reply(now_s, setting_phrase(name, value), *cautions)
            case Sound():
                lesson = phrase(f"menu.lesson.{choice}").telling((Topic.MENU, choice))
                return self._reply(now_s, lesson)
            case Buzz():
                return self._teach(choice, now_s)
            case Insist(command):
                self.obey(command, now_s)
                return self.obey(Ask.RESUME, now_s)
            case Chore():
                return self._do(choice, now_s)
            case _:
                return supervisor.feed(Commanded(now_s, choice))

    def _do(self, chore: Chore, now_s: float) -> str:
        match chore:
            case Chore.HELP:
                parts = ("buttons", "held", "headset", "sounds")
                return self._reply(now_s, *(phrase(f"menu.help.{part}") for part in parts))
            case Chore.STATUS:
                return self._reply(now_s, *self._status())
            case Chore.QUIET:
                self.supervisor.hush(now_s)
                return ""
            case Chore.CALIBRATE:
                return self.senses.calibrate(now_s)
            case Chore.RESET:
                self.supervisor.reset(now_s)
                return self._reply(now_s, phrase("device.reset"))
            case Chore.SHUT_DOWN:
                return self.shut_down(now_s)
            case _:
                name, step, (least, most) = _STEPS[chore]
                value = min(max(getattr(self.supervisor.preferences, name) + step, least), most)
                return self.obey(Change(name, value), now_s)

    def _teach(self, buzz: Buzz, now_s: float) -> str:
        self.bridge.vibrate(Pattern[buzz.name])
        lesson = [phrase(f"menu.lesson.{buzz}")]
        if not self.bridge.connected:
            lesson.append(phrase("device.bridge.none"))
        return self._reply(now_s, *lesson)

    def _status(self) -> list[Phrase]:
        sentences = [reception_phrase(self.source.status)]
        if self.bridge.connected:
            calibrated = self.senses.compass.calibration is not None
            sentences.append(phrase(f"device.battery.{self.senses.battery.level or 'unknown'}"))
            sentences.append(phrase("device.compass.set" if calibrated else "device.compass.unset"))
        else:
            sentences.append(phrase("device.bridge.none"))
        if self.supervisor.recorder and not self.supervisor.recorder.fault:
            sentences.append(phrase("menu.recording.on"))
        return sentences

    def _reply(self, now_s: float, *sentences: Phrase) -> str:
        return self.supervisor.say(reply(*sentences), now_s)
