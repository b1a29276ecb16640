"""A GPS receiver that takes as long over each sentence as a serial line does."""

import os
import pty
import random
import struct
import termios
import time
import tty
from contextlib import suppress
from itertools import accumulate
from pathlib import Path

from enorasi_nav.positioning.writers import nmea_lines, nmea_sentence
from enorasi_nav.text.times import iso_time

RMC_LAST = ("GGA", "GSA", "GSV", "GST", "RMC")
"""As MediaTek and SiRF chips speak: the course and the speed come at the end."""
RMC_FIRST = ("RMC", "GGA", "GSA", "GSV", "GST")
_BITS_PER_BYTE = 10
# A UART hands over some such number at a time, with no regard for the ends of sentences.
_CHUNK_BYTES = 32
_GPS_ZERO_S, _WEEK_S = 315_964_800 - 18, 604_800
_SKY = (
    "GPGSA,A,3,02,04,05,07,09,11,16,20,,,,,1.5,0.9,1.2",
    "GPGSV,2,1,08,02,12,331,34,04,27,067,34,05,42,200,31,07,54,157,36",
    "GPGSV,2,2,08,09,65,061,36,11,48,272,41,16,12,113,30,20,38,299,31",
)


def wait_until(condition, timeout_s=30.0):
    deadline_s = time.monotonic() + timeout_s
    while not condition():
        assert time.monotonic() < deadline_s, "waited in vain"
        time.sleep(0.01)


class Transmitter:
    """Speaks NMEA into `write`. With no `order`, each epoch has its sentences in a new one.

    A fix's `time_s` counts from `start_s`, which is now, so that gpsd believes the date. Sending
    returns the monotonic time of the last byte, once that has gone: an epoch takes 0.1 s at
    38,400 baud, and 0.4 s at 9,600.
    """

    def __init__(self, write, baud=38400, order=None):
        self.write, self.baud, self.order = write, baud, order
        self.start_s, self.stalled_s = float(int(time.time())), 0.0
        self._random = random.Random(0)

    def burst(self, fix):
        lines = nmea_lines(fix, self.start_s).splitlines(keepends=True)
        return self._ordered([*lines, *map(nmea_sentence, _SKY)])

    def send(self, fix):
        return self.send_bytes(self.burst(fix))

    def send_binary(self, fix):
        """As a u-blox does once gpsd has set it up: one UBX-NAV-PVT message."""
        time_s = self.start_s + fix.time_s
        utc, week_ms = time.gmtime(time_s), round(1000 * ((time_s - _GPS_ZERO_S) % _WEEK_S))
        clock = struct.pack("<IH5BBIi", week_ms, *utc[:6], 7, 0, round(time_s % 1 * 1e9))
        place = (round(1e7 * fix.lon), round(1e7 * fix.lat), 0, 0, round(1e3 * fix.accuracy_m), 0)
        motion = (0, 0, 0, round(1e3 * fix.speed_mps), round(1e5 * fix.course_deg))
        payload = (clock + struct.pack("<4B11i", 3, 1, 0, 8, *place, *motion)).ljust(92, b"\0")
        body = struct.pack("<BBH", 0x01, 0x07, len(payload)) + payload
        checksum = bytes((sum(body) % 256, sum(accumulate(body)) % 256))
        return self.send_bytes(b"\xb5\x62" + body + checksum)

    def send_no_fix(self, time_s):
        stamp = iso_time(self.start_s + time_s)
        clock, date = stamp[11:23].replace(":", ""), stamp[8:10] + stamp[5:7] + stamp[2:4]
        contents = (
            "GPGSA,A,1,,,,,,,,,,,,,,,",
            f"GPRMC,{clock},V,,,,,,,{date},,,N",
            f"GPGGA,{clock},,,,,0,00,,,M,,M,,",
        )
        return self.send_bytes(self._ordered(list(map(nmea_sentence, contents))))

    def send_bytes(self, content):
        began_s = last_s = time.monotonic()
        self.stalled_s = 0.0
        for at in range(0, len(content), _CHUNK_BYTES):
            chunk = content[at : at + _CHUNK_BYTES]
            due_s = began_s + (at + len(chunk)) * _BITS_PER_BYTE / self.baud
            time.sleep(max(0.0, due_s - time.monotonic()))
            last_s = time.monotonic()
            self.write(chunk)
            self.stalled_s = max(self.stalled_s, time.monotonic() - due_s)
        return last_s

    def _ordered(self, lines):
        order = self.order or self._random.sample(RMC_LAST, len(RMC_LAST))
        ordered = (line for kind in order for line in lines if line[3:6] == kind)
        return "".join(ordered).encode()


class Receiver(Transmitter):
    """On a pseudo-terminal, whose `path` stays the same across unplugging, as a udev link does."""

    def __init__(self, folder, name="gps", **line):
        super().__init__(self._write, **line)
        self.path = Path(folder) / name
        self._ends = ()
        self.plug_in()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.unplug()

    def plug_in(self):
        master, slave = self._ends = pty.openpty()
        tty.setraw(slave)
        os.set_blocking(master, False)
        # gpsd gives up root before it opens a port again.
        os.fchmod(slave, 0o666)
        self.path.symlink_to(os.ttyname(slave))

    def unplug(self):
        self.path.unlink(missing_ok=True)
        ends, self._ends = self._ends, ()
        for end in ends:
            os.close(end)

    def is_set_to(self, baud):
        return termios.tcgetattr(self._ends[1])[4] == getattr(termios, f"B{baud}")

    def _write(self, content):
        """Like a real receiver, it does not wait for anyone to listen."""
        with suppress(OSError, IndexError):
            os.write(self._ends[0], content)
