"""Plays a receiver's bytes at their true pace into a live source, and keeps what comes out."""

import json
import re
import socket
import tempfile
import threading
import time
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from datetime import datetime

from enorasi_nav.positioning.damage import Damage
from enorasi_nav.positioning.fix import Fix
from enorasi_nav.positioning.gpsd_source import GpsdSource
from enorasi_nav.positioning.nmea import EpochAssembler
from enorasi_nav.positioning.serial_source import SerialSource
from enorasi_nav.text.times import DAY_S
from tests.support.gpsd_rig import GpsdRig
from tests.support.receiver import Receiver

# The first fix has nothing to vouch for it, and gpsd needs a moment to know the receiver.
WARM_UP_EPOCHS = 2
_TIMED = re.compile(rb"\$..(?:RMC|GGA|GNS|GST|ZDA|GLL(?:,[^,]*){4}),(\d{6})")
_BAUD_RATES = (4800, 9600, 19200, 38400, 115200)


def split_log(content):
    """A log's bursts, one a second. It holds no timing, so each begins where the time changes."""
    content = re.sub(rb"\A(#[^\n]*\n)+", b"", content)
    starts, clock = [0], None
    for sentence in _TIMED.finditer(content):
        if clock not in (None, sentence[1]):
            starts.append(sentence.start())
        clock = sentence[1]
    return [content[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]


def slowest_baud(bursts):
    """The slowest usual rate that carries them, which is the hardest case."""
    usual_bytes = sorted(map(len, bursts))[len(bursts) * 9 // 10]
    return next((baud for baud in _BAUD_RATES if 10 * usual_bytes < baud), _BAUD_RATES[-1])


@dataclass
class Heard:
    """One epoch that had a position."""

    said: Fix
    last_byte_s: float
    fix: Fix | None
    """As the source handed it on."""
    report: dict
    """gpsd's own last word on it, with the time `at_s`."""
    stalled_s: float
    """How far a busy machine put the rig itself behind, within the burst."""


def play(bursts, baud, *, through_gpsd, period_s=1.0):
    """What became of each epoch, after the warm-up."""
    fixes, reports, sent = {}, [], []
    with ExitStack() as stack:
        if through_gpsd:
            rig = stack.enter_context(GpsdRig(baud=baud))
            receiver, source = rig.receiver, _noting(GpsdSource, fixes, port=rig.port)
            watch = stack.enter_context(socket.create_connection(("127.0.0.1", rig.port)))
            watch.sendall(b'?WATCH={"enable":true,"json":true}\n')
            threading.Thread(target=_keep_reports, args=(watch, reports), daemon=True).start()
        else:
            folder = stack.enter_context(tempfile.TemporaryDirectory())
            receiver = stack.enter_context(Receiver(folder, baud=baud))
            source = _noting(SerialSource, fixes, device=str(receiver.path), baud=baud)
        source.start()
        stack.callback(source.stop)
        start_s = time.monotonic() + 1
        for index, burst in enumerate(bursts):
            time.sleep(max(0.0, start_s + index * period_s - time.monotonic()))
            sent.append((receiver.send_bytes(burst), receiver.stalled_s))
        time.sleep(1)
    last_reports = {_second_of(report["time"]): report for report in reports if "time" in report}
    return [
        Heard(
            said, end_s, fixes.get(int(said.time_s)), last_reports.get(int(said.time_s), {}), late_s
        )
        for said, (end_s, late_s) in zip(map(stated, bursts), sent, strict=True)
        if said
    ][WARM_UP_EPOCHS:]


def _noting(kind, fixes, **options):
    """A source that files each fix under the receiver's time, which it does not hand on."""

    class Source(kind):
        def _offer(self, reading, calendar):
            self.measured_s = reading.time_s
            super()._offer(reading, calendar)

    source = Source(lambda fix: fixes.setdefault(int(source.measured_s % DAY_S), fix), **options)
    return source


def stated(burst):
    """The fix in a burst, or None, by the reader of files, which has all the time it needs."""
    assembler = EpochAssembler(Damage(), prompt=False)
    lines = burst.decode("latin-1").splitlines()
    epochs = [*(epoch for line in lines for epoch in assembler.feed(line)), *assembler.flush()]
    readings = (epoch.reading(epoch.second_of_day) for epoch in epochs)
    return next((reading for reading in readings if isinstance(reading, Fix)), None)


def _second_of(stamp):
    return int(datetime.fromisoformat(stamp).timestamp() % DAY_S)


def _keep_reports(watch, reports):
    with suppress(OSError, ValueError), watch.makefile("rb") as lines:
        for line in lines:
            if b'"TPV"' in line:
                reports.append(json.loads(line) | {"at_s": time.monotonic()})
