"""Hours of tours through the real service loop, on a stepped clock, with faults injected."""

import gc
import logging
import os
import random
import signal
import socket
import tempfile
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from itertools import cycle
from pathlib import Path
from typing import Any
from unittest.mock import patch

from benchmarks import processes, sites
from benchmarks.markdown import section
from enorasi_nav.device.control.channel import SOCKET_NAME
from enorasi_nav.guidance.cues import CueKind
from enorasi_nav.guidance.events import SayEvent
from enorasi_nav.guidance.location.tracker import Tracker
from enorasi_nav.menu.choices import Button
from enorasi_nav.simulation.receiver import Conditions, Receiver
from enorasi_nav.simulation.walk import walker_on
from firmware_bridge import Connected, Disconnected
from tests.support.faults import full_disk
from tests.support.stepped_service import SteppedService

HOURS = 8
FAULT_EVERY_S, FAULT_LASTS_S = 240, 20
TOUR_MINUTES = 30
# Allocators hand memory back in steps of about this size.
MEMORY_SLACK_MB = 1.0
_CONDITIONS = Conditions(mistake_rate=0.1)


class Ledger:
    """Counts what was said."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()

    def on_said(self, event: SayEvent, fault: str | None) -> None:
        self.counts["utterances"] += 1
        self.counts["unplayed"] += fault is not None
        self.counts["again"] += event.again
        self.counts[event.cue.kind] += not event.again


class Soak:
    def __init__(self, device: Any) -> None:
        site = sites.site(sites.AGORA)
        self.device, self.ledger, self.chance = device, Ledger(), random.Random(1)
        start = device.supervisor.session.planner.stop_at(
            site.projection.lat, site.projection.lon
        ).point
        self.listener = walker_on(site, site.xy(start), 0.0, mistake_rate=0.1)
        self.receiver = Receiver(site.projection, _CONDITIONS, 1)
        self.has_signal = True
        self.second = 0

    def walk(self, seconds: int) -> None:
        device = self.device
        for _ in range(seconds):
            self.second += 1
            fix = self.receiver.read(self.second, *self.listener.pose())
            if fix and self.has_signal:
                device.give(fix)
            device.wait(1)
            for event in device.events:
                if isinstance(event, SayEvent):
                    self.ledger.on_said(event, device.edges.outlets.voice.fault)
                    self.listener.hear(event.cue.kind, event.text)
            device.events.clear()
            self.listener.walk(1.0)
            if self.second % 60 == 10 and not (
                device.supervisor.touring or device.supervisor.session.speaking
            ):
                device.ctl("reset")
                device.ctl("tour", str(TOUR_MINUTES))
                self.listener.stopped = False

    def faults(self) -> list[Callable[[], AbstractContextManager[None]]]:
        return [
            self.lost_signal, self.killed_engine, full_disk, self.broken_tracker,
            self.lost_bridge, self.idle_buttons, self.silent_client, self.passing_keypad,
        ]  # fmt: skip

    @contextmanager
    def lost_signal(self) -> Iterator[None]:
        self.has_signal = False
        yield
        self.has_signal = True

    @contextmanager
    def killed_engine(self) -> Iterator[None]:
        if pid := self.device.edges.outlets.voice._renderer.engine_pid:
            os.kill(pid, signal.SIGKILL)
        # New words start the next engine now; in `full_disk` it would inherit that one's limit.
        self.device.ctl("help")
        yield

    @contextmanager
    def broken_tracker(self) -> Iterator[None]:
        with patch.object(Tracker, "on_fix", side_effect=RuntimeError):
            self.walk(1)
        yield

    @contextmanager
    def lost_bridge(self) -> Iterator[None]:
        self.device.post(Disconnected("Unplugged."))
        yield
        self.device.post(Connected("port", 1))

    @contextmanager
    def idle_buttons(self) -> Iterator[None]:
        self.device.press("choose")
        for _ in range(FAULT_LASTS_S):
            self.device.press(self.chance.choice([b for b in Button if b != Button.CHOOSE]).name)
            self.walk(1)
        yield

    @contextmanager
    def silent_client(self) -> Iterator[None]:
        with socket.socket(socket.AF_UNIX) as client:
            client.connect(str(self.device.state_dir / SOCKET_NAME))
            yield

    @contextmanager
    def passing_keypad(self) -> Iterator[None]:
        path = self.device.folder / "event0"
        os.mkfifo(path)
        with path.open("r+b", buffering=0):
            yield
        path.unlink()

    def holdings(self) -> tuple[float, ...]:
        """Taken with the recording running, which a full disk will have stopped."""
        self.device.ctl("recording", "on")
        self.walk(FAULT_LASTS_S)
        gc.collect()
        family = processes.family(os.getpid())
        return (
            processes.megabytes(family[0]),
            sum(map(processes.megabytes, family[1:])),
            len(list(Path("/proc/self/fd").iterdir())),
            threading.active_count(),
            len(family),
            sum(path.is_file() for path in self.device.state_dir.iterdir()),
        )


def run() -> str:
    with ExitStack() as stack:
        logging.disable()
        stack.callback(logging.disable, logging.NOTSET)
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        keys: dict[str, object] = {"recording__enabled": True, "recording__max_megabytes": 1}
        keys |= {"keys__devices": [folder / "event*"], "site": sites.site_path(sites.AGORA)}
        soak = Soak(stack.enter_context(SteppedService(folder, **keys)))
        faults, hourly, injected = cycle(soak.faults()), [], 0
        for hour in range(1, HOURS + 1):
            while soak.second < 3600 * hour:
                with next(faults)():
                    soak.walk(FAULT_LASTS_S)
                injected += 1
                soak.walk(FAULT_EVERY_S - FAULT_LASTS_S)
            hourly.append(soak.holdings())
        soak.listener.stopped = True
        soak.walk(FAULT_LASTS_S)
        walks_mb = sum(path.stat().st_size for path in folder.glob("state/walks/*")) / 2**20
    return _report(hourly, soak, injected, walks_mb)


def _report(hourly: list[tuple[float, ...]], soak: Soak, injected: int, walks_mb: float) -> str:
    ledger, walked_km = soak.ledger, soak.listener.walked_m / 1000
    counts = ledger.counts
    names = (
        "Memory with the rig, MB",
        "Speech engine, MB",
        "Open files",
        "Threads",
        "Processes",
        "Files of state",
    )
    grown = [
        name
        for name, series in zip(names, zip(*hourly, strict=True), strict=True)
        if max(series[HOURS // 2 :])
        > max(series[: HOURS // 2]) + (MEMORY_SLACK_MB if name.endswith("MB") else 0)
    ]
    memory_mb = [each[0] for each in hourly]
    return section(
        "Eight hours of tours",
        f"The real service loop, with real speech, guided a listener {walked_km:.0f} km in {HOURS} "
        f"hours of a stepped clock, through {injected} faults such as a killed speech engine and "
        f"a full disk. {counts[CueKind.FINISH]} tours ended, and {counts['unplayed']} of "
        f"{counts['utterances']} utterances went unplayed. Memory, with the rig, lay between "
        f"{min(memory_mb):.0f} and {max(memory_mb):.0f} MB, and recordings took {walks_mb:.1f} of "
        "the 1 MB allowed. Of memory, files, threads and processes, "
        f"{', '.join(grown).lower() or 'none'} grew in the second half.",
    )


if __name__ == "__main__":
    print(run())
