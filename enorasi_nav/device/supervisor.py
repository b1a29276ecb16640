"""The one owner of the session: feeds it, notes its progress, and starts it anew at need."""

from dataclasses import replace
from enum import StrEnum, auto
from typing import TYPE_CHECKING

from enorasi_nav.device.failures import BeyondRepairError, Failures
from enorasi_nav.device.outputs.outlets import Outlets, voice_settings
from enorasi_nav.device.set_tour import SetTour
from enorasi_nav.device.setup import Setup
from enorasi_nav.device.storage.sites import Shelved
from enorasi_nav.device.storage.state import SavedState, keep_copy
from enorasi_nav.guidance.cues import Cue, CueKind, Name, Phrase, Priority, Topic, phrase
from enorasi_nav.guidance.events import Event, SayEvent
from enorasi_nav.guidance.inputs import (
    Announcement,
    BeaconSwitch,
    Clock,
    Commanded,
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
from enorasi_nav.menu.choices import Preferences
from enorasi_nav.menu.menu import SPOKEN_BY_MENU, Menu
from enorasi_nav.menu.pages import Situation
from enorasi_nav.planning.planner import Planner
from enorasi_nav.positioning.fix import Fix
from enorasi_nav.speech.languages import language_codes
from enorasi_nav.speech.phrasebook import Phrasebook

if TYPE_CHECKING:
    from enorasi_nav.device.storage.walk_recorder import WalkRecorder

# A tour that breaks guidance this often in so long is given up, not resumed for ever.
_MAX_FAILURES, _FAILURE_WINDOW_S = 3, 60.0
# A wearer who cuts news off this often has chosen not to hear it.
_MOST_TELLINGS = 3
# More than a fix is ever delayed.
_CLOCK_SLACK_S = 5.0


class Subject(StrEnum):
    """News on one of these replaces older news on it, and may be retracted."""

    RECEIVER = auto()
    FIRST_FIX = auto()
    BRIDGE = auto()
    BATTERY = auto()
    MENU = auto()
    ERROR = auto()


class Supervisor:
    def __init__(self, setup: Setup, state: SavedState, outlets: Outlets, now_s: float) -> None:
        self.state = state
        self.menu = Menu(self.situation)
        self.recorder: WalkRecorder | None = None
        self.preferences = replace(setup.config.preferences, **state.settings)
        self._setup, self._outlets = setup, outlets
        self._start_s = now_s
        self._epoch_s: float | None = None
        self._failures = Failures(_MAX_FAILURES, _FAILURE_WINDOW_S)
        self._awaits_first_fix: bool = True
        self._apply(self.preferences, now_s)
        self._open(setup.shelf.named(state.site), now_s)

    @property
    def touring(self) -> bool:
        return self.session.trip.itinerary.touring

    def situation(self) -> Situation:
        return Situation(self.session, self.preferences, language_codes(), self._set_tour.command)

    def feed(self, given: Input) -> str:
        """Returns the words of the answer, where the input is a command."""
        self._record(given)
        try:
            events = self.session.feed(given)
        except Exception as error:
            return self._recover(error, given.time_s)
        self._emit(events)
        if events or isinstance(given, Commanded):
            self._note_progress()
        return self.session.answer

    def say(self, cue: Cue, now_s: float) -> str:
        self.feed(Announcement(now_s, cue))
        return self.session.phrasebook.render(cue)

    def tell(self, now_s: float, *sentences: Phrase, about: Subject | None = None) -> None:
        """News waits for a silence. Unless it is of the moment, it is told again if cut off."""
        tellings = 1 if about in (Subject.RECEIVER, Subject.MENU) else _MOST_TELLINGS
        key = (Topic.DEVICE, about) if about else None
        self.say(
            Cue(CueKind.STATUS, sentences, Priority.BACKGROUND, None, key, (), tellings), now_s
        )

    def retract(self, about: Subject, now_s: float) -> None:
        if any(cue.key == (Topic.DEVICE, about) for cue in self.session.scheduler.untold()):
            self.feed(Retraction(now_s, about))

    def say_last(self, words: Phrase, now_s: float) -> str:
        """Speak at once, whatever else is being said, and even if guidance is broken."""
        given = Announcement(now_s, Cue(CueKind.STATUS, (words,), Priority.LAST_WORDS))
        self._record(given)
        self._emit(self.session.break_in(given.cue, now_s))
        self._outlets.stop_beacon(now_s - self._start_s)
        return self.session.phrasebook.render(given.cue)

    def on_outage(self, broken: bool, now_s: float) -> None:
        signal = self.session.here.signal
        if signal.trusted and signal.after_outage(broken).outage != signal.outage:
            self.feed(Outage(now_s, broken))

    def hush(self, now_s: float) -> None:
        self.feed(Quiet(now_s))

    def on_tick(self, now_s: float) -> None:
        if self.touring:
            self.retract(Subject.FIRST_FIX, now_s)
        if closing := self.menu.on_tick(now_s):
            self.tell(now_s, *closing.sentences, about=Subject.MENU)
        if self.menu.is_open:
            self.retract(Subject.MENU, now_s)
        if self.menu.is_open != self.session.scheduler.holds_background:
            self.feed(MenuShown(now_s, self.menu.is_open))
        if self.session.speaking and not self._outlets.voice.busy:
            self._outlets.on_speech_end()
            self.feed(SpeechEnd(now_s, failed=self._outlets.voice.fault is not None))
        self.feed(Tick(now_s))

    def on_clock(self, clock: Clock) -> None:
        epoch_s = clock.unix_s - clock.time_s
        if self._epoch_s is None or abs(epoch_s - self._epoch_s) > _CLOCK_SLACK_S:
            self._epoch_s = epoch_s
            self.feed(clock)

    def on_fix(self, fix: Fix) -> None:
        if shelved := self._setup.shelf.change_for(fix, self._shelved, touring=self.touring):
            self._reopen(shelved, fix.time_s)
            self.restore(fix.time_s)
        self.feed(fix)
        if self._awaits_first_fix:
            self._awaits_first_fix = False
            self._on_first_fix(fix)
        self._set_tour.on_fix(fix)

    def restore(self, now_s: float) -> None:
        """Take up this site's saved progress. Guidance says where things stand."""
        progress = self.state.progress.get(self._shelved.key)
        if progress is None:
            return
        given = Restoring(now_s, progress)
        self._record(given)
        try:
            events = self.session.feed(given)
        except Exception as error:
            keep_copy(self._setup.config.state_dir, self.state, type(error).__name__)
            del self.state.progress[self._shelved.key]
            self._reopen(self._shelved, now_s)
            self.tell(now_s, phrase("device.state.damaged"))
            return
        self._emit(events)

    def change(self, name: str, value: object, now_s: float) -> None:
        self.state.settings[name] = value
        self._apply(replace(self._setup.config.preferences, **self.state.settings), now_s)
        if self.preferences.wording != self.session.wording:
            self.feed(Rewording(now_s, self.preferences.wording))
        if self.preferences.beacon != self.session.beacon:
            self.feed(BeaconSwitch(now_s, self.preferences.beacon))

    def reset(self, now_s: float) -> None:
        """As for a new wearer. The compass belongs to the device, so its calibration stays."""
        self.state.progress, self.state.settings, self.state.set_tour = {}, {}, None
        self._apply(self._setup.config.preferences, now_s)
        self._open(self._shelved, now_s)
        self._awaits_first_fix = False

    def close(self) -> None:
        if self.recorder:
            self.recorder.close()

    def _apply(self, preferences: Preferences, now_s: float) -> None:
        self.preferences = preferences
        self._outlets.voice.settings = voice_settings(self._setup.config, preferences)
        self._outlets.vibration = preferences.vibration
        if self.recorder and (self.recorder.fault or not preferences.recording):
            self.recorder.close()
            self.recorder = None
        if preferences.recording and not self.recorder:
            from enorasi_nav.device.storage.walk_recorder import WalkRecorder

            self.recorder = WalkRecorder(self._setup.config, now_s)

    def _open(self, shelved: Shelved, now_s: float) -> None:
        self._outlets.stop_beacon(now_s - self._start_s)
        site = self._setup.shelf.load(shelved)
        self._setup.shelf.keep_only([shelved])
        self._shelved = shelved
        self.session = Session(
            Planner(site, self._setup.profile),
            Phrasebook(self.preferences.wording),
            real_voice=True,
            beacon=self.preferences.beacon,
        )
        self._session_start_s = now_s
        known = self._epoch_s
        self.session.feed(Tick(now_s) if known is None else Clock(now_s, known + now_s))
        self._blank_progress = self.session.progress()
        self._set_tour = SetTour(self._setup.config, self.session.planner, self.state)
        self._awaits_first_fix = True
        self.menu.close()

    def _reopen(self, shelved: Shelved, now_s: float) -> None:
        untold = self.session.scheduler.untold()
        self._open(shelved, now_s)
        for cue in untold:
            self.feed(Announcement(now_s, cue))

    def _on_first_fix(self, fix: Fix) -> None:
        due = self._set_tour.is_due(fix)
        if due:
            self._set_tour.note_begun(fix)
        if due and self._set_tour.command and not self.touring:
            self.feed(Commanded(fix.time_s, self._set_tour.command))
        sentences = [] if self.touring else [phrase("device.gps.fix")]
        if len(self._setup.shelf.sites) > 1:
            sentences.append(phrase("device.site", name=Name({"": self.session.planner.site.name})))
        if not self.touring:
            sentences.append(
                phrase("device.set_tour_over" if self._set_tour.command else "device.choose")
            )
        if sentences:
            self.tell(fix.time_s, *sentences, about=None if self.touring else Subject.FIRST_FIX)

    def _record(self, given: Input) -> None:
        if self.recorder:
            self.recorder.record(given, self.session, self._progress())

    def _progress(self) -> object:
        """None while the session has done nothing, not even resumed the saved tour."""
        progress = self.session.progress()
        return None if progress is self._blank_progress else progress

    def _emit(self, events: list[Event]) -> None:
        if late_s := self._session_start_s - self._start_s:
            events = [replace(event, t=event.t + late_s) for event in events]
        self._outlets.emit(events)
        for event in events:
            if isinstance(event, SayEvent) and SPOKEN_BY_MENU not in event.cue.tells:
                self.menu.on_guidance()

    def _note_progress(self) -> None:
        if (progress := self._progress()) is not None:
            self.state.site = self._shelved.key
            self.state.progress[self._shelved.key] = progress

    def _recover(self, error: Exception, now_s: float) -> str:
        """A session that failed may be half changed, so a new one resumes from the last save."""
        gives_up = self._failures.persists(error, now_s)
        if gives_up:
            if self._shelved.key not in self.state.progress:
                raise BeyondRepairError from error
            keep_copy(self._setup.config.state_dir, self.state, "it breaks guidance")
            del self.state.progress[self._shelved.key]
        untold = self.session.scheduler.untold()
        self._open(self._shelved, now_s)
        self._awaits_first_fix = False
        words = phrase("device.error.tour_lost" if gives_up else "device.error.recovering")
        cue = Cue(CueKind.SIGNAL_LOST, (words,), Priority.URGENT)
        for news in (cue, *untold):
            self._record(Announcement(now_s, news))
            self._emit(self.session.break_in(news, now_s))
        self.restore(now_s)
        return self.session.phrasebook.render(cue)
