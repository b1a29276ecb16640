"""The guidance loop. It alone feeds the watchdog and the bridge, so both notice if it hangs."""

import logging
from collections.abc import Callable
from enum import Enum, auto
from functools import partial

from enorasi_nav.device.control.actions import REPORT, parse_action
from enorasi_nav.device.control.channel import CtlRequest
from enorasi_nav.device.control.controls import Controls
from enorasi_nav.device.failures import BeyondRepairError, Failures
from enorasi_nav.device.inbox import Inbox, StopRequest
from enorasi_nav.device.inputs.battery import BatteryLevel
from enorasi_nav.device.inputs.keypad import Keypads
from enorasi_nav.device.inputs.reception import Reception
from enorasi_nav.device.inputs.senses import Senses
from enorasi_nav.device.outputs.notify import Notifier
from enorasi_nav.device.outputs.outlets import Outlets
from enorasi_nav.device.power import run_shutdown_command
from enorasi_nav.device.setup import Setup
from enorasi_nav.device.storage.state import SavedState, Trouble
from enorasi_nav.device.storage.state_writer import StateWriter
from enorasi_nav.device.supervisor import Subject, Supervisor
from enorasi_nav.errors import EnorasiError
from enorasi_nav.frozen import frozen
from enorasi_nav.guidance.cues import Cue, CueKind, Priority, phrase
from enorasi_nav.guidance.inputs import Clock
from enorasi_nav.heap import HeapTrimmer
from enorasi_nav.menu.choices import Button, Chore, Press
from enorasi_nav.positioning.fix import Fix
from enorasi_nav.positioning.live import LiveSource, Status
from firmware_bridge import BatteryReading, ButtonPress, CompassSample, Connected, Disconnected

TICK_S = 0.25
# `ctl` answers once its change is on the disk, unless the disk takes longer than this.
_SAVE_PATIENCE_S = 1.0
# Errors this frequent come from the loop's own work, and only a restart can help.
_MAX_FAILURES, _FAILURE_WINDOW_S = 10, 5.0
_LAST_WORDS_S = 10.0
# A fix that waited this long behind other work no longer says where the wearer is.
_STALE_FIX_S = 2.0

_log = logging.getLogger(__name__)


class Ending(Enum):
    STOP = auto()
    POWER_OFF = auto()
    CRASH = auto()


@frozen
class Edges:
    """The service's ties to the world. Whoever made them closes them."""

    inbox: Inbox
    notifier: Notifier
    source: LiveSource
    outlets: Outlets
    keypads: Keypads
    writer: StateWriter


class Service:
    def __init__(self, setup: Setup, state: SavedState, edges: Edges) -> None:
        now_s = edges.inbox.now_s()
        self.supervisor = Supervisor(setup, state, edges.outlets, now_s)
        self._setup, self._edges = setup, edges
        self._senses = Senses(setup.config, self.supervisor)
        self._controls = Controls(
            self.supervisor, self._senses, edges.source, edges.outlets.bridge, self._shut_down
        )
        self._reception = Reception(now_s)
        self._heap = HeapTrimmer()
        self._failures = Failures(_MAX_FAILURES, _FAILURE_WINDOW_S)
        self._unanswered: list[tuple[float, Callable[[], None]]] = []
        self._faults_told: set[str] = set()
        self._ending: Ending | None = None
        self._battery_obeyed = False

    def run(self, trouble: Trouble | None) -> Ending:
        self._greet(trouble)
        self._edges.notifier.ready()
        _log.info("Ready.")
        while True:
            ending = self._guide_until_ended()
            command = self._setup.config.shutdown_command if ending is Ending.POWER_OFF else ()
            if not command:
                self._edges.notifier.stopping()
            self._finish_speaking()
            if not command or run_shutdown_command(command, self._beat):
                return ending
            self._ending = None
            self.supervisor.say_last(phrase("device.goodbye.failed"), self._edges.inbox.now_s())

    def _greet(self, trouble: Trouble | None) -> None:
        supervisor, now_s = self.supervisor, self._edges.inbox.now_s()
        greeting = (phrase("device.ready"), phrase("device.gps.starting"))
        supervisor.say(Cue(CueKind.STATUS, greeting, Priority.BACKGROUND), now_s)
        if trouble:
            supervisor.tell(now_s, phrase(f"device.state.{trouble}"))
        if self._setup.news:
            supervisor.tell(now_s, *self._setup.news)
        for fault in self._setup.shelf.faults:
            _log.warning("%s", fault)
            supervisor.tell(now_s, fault.spoken)
        if supervisor.recorder:
            supervisor.tell(now_s, phrase("menu.recording.on"))
        supervisor.restore(now_s)

    def _guide_until_ended(self) -> Ending:
        inbox = self._edges.inbox
        tick_s = inbox.now_s()
        while self._ending is None:
            # Ten compass samples a second must not each cost a whole pass.
            busy = False
            for event in inbox.wait(tick_s - inbox.now_s()):
                busy |= not isinstance(event, CompassSample | BatteryReading | Clock)
                self._guarded(self._handle, event)
            if busy or inbox.now_s() >= tick_s:
                tick_s = inbox.now_s() + TICK_S
                self._guarded(self._pass)
        return self._ending

    def _guarded(self, step: Callable[..., None], *events: object) -> None:
        now_s = self._edges.inbox.now_s()
        try:
            if self._ending is None:
                step(*events, now_s)
        except Exception as error:
            self.supervisor.menu.close()
            if isinstance(error, BeyondRepairError) or self._failures.persists(error, now_s):
                self._end(Ending.CRASH, "device.error.fatal", now_s)
            else:
                self.supervisor.tell(now_s, phrase("device.error.passing"), about=Subject.ERROR)

    def _handle(self, event: object, now_s: float) -> None:
        match event:
            case CompassSample():
                self._senses.on_sample(event, now_s)
            case Fix() if now_s - event.time_s <= _STALE_FIX_S:
                self.supervisor.on_fix(self._senses.on_fix(event))
            case Clock():
                self.supervisor.on_clock(event)
            case BatteryReading():
                self._on_battery(event, now_s)
            case ButtonPress(button, long):
                self._controls.obey(Press(Button(button), long), now_s)
            case Press() | Chore():
                self._controls.obey(event, now_s)
            case CtlRequest():
                self._on_request(event, now_s)
            case Connected() | Disconnected():
                self._senses.on_link(event, now_s)
            case StopRequest():
                self._end(Ending.STOP, "device.goodbye.stopped", now_s)

    def _pass(self, now_s: float) -> None:
        edges, supervisor = self._edges, self.supervisor
        edges.keypads.on_tick(now_s)
        self._senses.on_tick(now_s)
        status = edges.source.status
        news = self._reception.news(status, now_s)
        if status is not Status.FIX:
            supervisor.on_outage(status is not Status.NO_FIX, now_s)
        if news:
            supervisor.tell(now_s, news, about=Subject.RECEIVER)
        elif status is Status.FIX:
            supervisor.retract(Subject.RECEIVER, now_s)
        self._tell_once("device.state.unsaved", edges.writer.fault)
        self._tell_once(
            "device.recording_failed", supervisor.recorder and supervisor.recorder.fault
        )
        supervisor.on_tick(now_s)
        edges.writer.save(supervisor.state, now_s)
        edges.writer.on_tick(now_s)
        self._answer_requests(now_s)
        self._heap.on_tick(now_s)
        edges.notifier.status(f"{'Guiding' if supervisor.touring else 'No tour'}; GPS: {status}.")
        self._beat()

    def _beat(self) -> None:
        self._edges.notifier.feed_watchdog(self._edges.inbox.now_s())
        self._edges.outlets.bridge.heartbeat()

    def _tell_once(self, key: str, fault: object) -> None:
        if not fault:
            self._faults_told.discard(key)
        elif key not in self._faults_told:
            self._faults_told.add(key)
            self.supervisor.tell(self._edges.inbox.now_s(), phrase(key))

    def _on_battery(self, reading: BatteryReading, now_s: float) -> None:
        self._senses.on_battery(reading, now_s)
        critical = self._senses.battery.level is BatteryLevel.CRITICAL
        if critical and not self._battery_obeyed:
            self._end(Ending.POWER_OFF, "device.battery.critical", now_s)
        self._battery_obeyed = critical

    def _on_request(self, request: CtlRequest, now_s: float) -> None:
        fields: dict[str, object] = {"error": "The service could not do that.", "exit_code": 1}
        try:
            if request.words[0] == REPORT:
                fields = self._report()
            else:
                choice = parse_action(request.words, self.supervisor.situation())
                fields = {"text": self._controls.obey(choice, now_s)}
        except EnorasiError as error:
            fields = {"error": str(error), "exit_code": error.exit_code}
        finally:
            self._unanswered.append((now_s + _SAVE_PATIENCE_S, partial(request.answer, **fields)))

    def _answer_requests(self, now_s: float) -> None:
        while self._unanswered and (self._edges.writer.idle or now_s >= self._unanswered[0][0]):
            self._unanswered.pop(0)[1]()

    def _report(self) -> dict[str, object]:
        edges, link = self._edges, self._senses.link
        return {
            "site": self.supervisor.session.planner.site.name,
            "touring": self.supervisor.touring,
            "gps": edges.source.status,
            "receiver": edges.source.summary,
            "gps_fault": edges.source.fault,
            "sound_fault": edges.outlets.voice.fault or edges.outlets.voice.beacon_fault,
            "state_fault": edges.writer.fault,
            "bridge_port": link.port if isinstance(link, Connected) else None,
            "bridge_fault": link.reason if isinstance(link, Disconnected) else None,
            "battery_volts": self._senses.battery.volts,
        }

    def _shut_down(self, now_s: float) -> str:
        """Whoever switches on next has chosen to, so the config's tour may set off again."""
        self.supervisor.state.set_tour = None
        return self._end(Ending.POWER_OFF, "device.goodbye.chosen", now_s)

    def _end(self, ending: Ending, key: str, now_s: float) -> str:
        self._ending = ending
        self._edges.writer.save(self.supervisor.state, now_s)
        _log.info("Shutting down." if ending is Ending.POWER_OFF else "Stopping.")
        return self.supervisor.say_last(phrase(key), now_s)

    def _finish_speaking(self) -> None:
        self._answer_requests(float("inf"))
        for _ in range(round(_LAST_WORDS_S / TICK_S)):
            self._beat()
            if self._edges.outlets.voice.wait(TICK_S):
                break
        self._edges.writer.flush()
