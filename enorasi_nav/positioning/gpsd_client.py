"""gpsd-py3, made safe to rely on.

The library keeps its connection in module globals, sets no timeout, never closes, turns unknowns
into zeros and drops the stated error. So each call lends it our own connection, and the raw reply
is kept beside its decoded position.
"""

import json
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import SimpleNamespace
from typing import Any

import gpsd

from enorasi_nav.frozen import frozen
from enorasi_nav.positioning.gpsd_json import Report

# gpsd answers in a millisecond unless it is frozen, or is setting a port's speed.
ANSWER_TIMEOUT_S = 2.5
_LONGEST_REPLY = 1 << 20

_library_lock = threading.Lock()


@frozen
class Poll:
    """gpsd's last word from a receiver, which may be old, or only part of an epoch."""

    position: Report
    """A TPV report, with no `lat` or `lon` unless there is a fix."""
    errors: list[Report]
    """The SKY and GST reports that go with it."""


class _Stream:
    """The library's stream, remembering the last reply."""

    def __init__(self, link: socket.socket) -> None:
        self._link = link
        self.replies = link.makefile("r", encoding="latin-1")
        self.last_reply = ""

    def write(self, request: str) -> None:
        self._link.sendall(request.encode())

    def flush(self) -> None:
        """Nothing is held back."""

    def readline(self) -> str:
        self.last_reply = self.replies.readline(_LONGEST_REPLY)
        if not self.last_reply:
            raise OSError("it closed the connection")
        return self.last_reply


class GpsdClient:
    """One connection. Every failure is an OSError, after which it must be closed."""

    def __init__(self, host: str, port: int) -> None:
        self._link = socket.create_connection((host, port), ANSWER_TIMEOUT_S)
        self._stream = _Stream(self._link)
        try:
            with self._lent("it did not greet us as gpsd does"):
                gpsd.connect(host, port)
        except OSError:
            self.close()
            raise

    def close(self) -> None:
        self._stream.replies.close()
        self._link.close()

    def poll(self) -> dict[str, Poll]:
        """By the path of each receiver that has spoken, however long ago."""
        with self._lent("its reply made no sense"):
            try:
                response = gpsd.get_current()
            except UserWarning:
                return {}
            except LookupError:
                # The library needs a sky view, which some receivers never send.
                response = None
            return _polls_of(json.loads(self._stream.last_reply), response)

    @contextmanager
    def _lent(self, complaint: str) -> Iterator[None]:
        link = SimpleNamespace(connect=lambda _: None, makefile=lambda **_: self._stream)
        with _library_lock:
            gpsd.socket = SimpleNamespace(socket=lambda *_: link, AF_INET=None, SOCK_STREAM=None)
            gpsd.gpsd_stream = self._stream
            try:
                yield
            except OSError:
                raise
            except Exception as error:
                # The library raises a bare Exception at a reply that it does not expect.
                raise OSError(complaint) from error
            finally:
                gpsd.socket, gpsd.gpsd_socket, gpsd.gpsd_stream = socket, None, None


def decoded(report: Report, response: Any = None) -> Report:
    """A TPV report, with a position only if the library finds a fix in it."""
    if response is None:
        tpv = {"mode": 0, **report}
        response = gpsd.GpsResponse.from_json({"active": 1, "tpv": [tpv], "sky": [{}]})
    position = {key: value for key, value in report.items() if key not in ("lat", "lon")}
    with suppress(gpsd.NoFixError):
        position["lat"], position["lon"] = response.position()
    return position


def _polls_of(reply: dict[str, Any], response: Any) -> dict[str, Poll]:
    polls = {}
    for report in reply.get("tpv", []):
        errors: list[Report] = [
            {**error, "class": kind}
            for kind in ("sky", "gst")
            for error in reply.get(kind, [])
            if error.get("device") == report.get("device")
        ]
        # The library's own answer is about the last device, which may be silent or a timing pulse.
        own = response if report is reply["tpv"][-1] else None
        polls[str(report.get("device", ""))] = Poll(decoded(report, own), errors)
    return polls
