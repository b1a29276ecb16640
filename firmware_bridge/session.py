"""The host's half of the protocol on one open port. It touches no clock and no file."""

import math
import os
from collections import deque
from typing import NamedTuple

from firmware_bridge.events import (
    BUTTON_COUNT,
    BatteryReading,
    BridgeEvent,
    ButtonPress,
    CompassSample,
    Connected,
    Disconnected,
    Pattern,
)
from firmware_bridge.framing import FrameParser
from firmware_bridge.messages import (
    NO_SESSION,
    PROTOCOL_VERSION,
    Kind,
    decode_message,
    encode_message,
)

RESEND_S = 0.05
"""Several round trips, even through a USB adapter that holds bytes back for 16 ms."""
PATTERN_LIFETIME_S = 1.0
"""Any later, and a turn's buzz could be felt at the wrong place."""
_UT_PER_COUNT = 0.15
_G_PER_COUNT = 0.001


class LinkError(Exception):
    """The port is of no use as it stands. The text says why."""


class _Request(NamedTuple):
    sequence: int
    pattern: Pattern
    expires_s: float


class Session:
    """Bytes and requests go in; events and bytes come out. It is mute until it hears a bridge."""

    def __init__(self, port: str) -> None:
        self.port = port
        self.connected = False
        self.heard_s: float | None = None
        """When the bridge last reported its status."""
        self._parser = FrameParser()
        self._output = bytearray()
        self._requests: deque[_Request] = deque()
        self._leaving = False
        self._begin()

    def _begin(self) -> None:
        self._id = NO_SESSION + 1 + int.from_bytes(os.urandom(4)) % (0xFFFF - NO_SESSION)
        self._last_press: int | None = None
        self._sequence = 0
        self._requests.clear()
        self._resend_s = -math.inf

    @property
    def awaits_reply(self) -> bool:
        if self.connected:
            return self._leaving or bool(self._requests)
        return self.heard_s is not None and not self._leaving

    def vibrate(self, pattern: Pattern, asked_s: float) -> None:
        if self.connected:
            self._sequence = (self._sequence + 1) % 256
            self._requests.append(_Request(self._sequence, pattern, asked_s + PATTERN_LIFETIME_S))

    def heartbeat(self) -> None:
        if self.connected and not self._leaving:
            self._output += encode_message(Kind.HEARTBEAT)

    def leave(self) -> None:
        """Says goodbye after the waiting patterns. `connected` falls when the bridge has heard."""
        self._leaving = True

    def take_output(self, now_s: float) -> bytes:
        while self._requests and self._requests[0].expires_s < now_s:
            self._requests.popleft()
        if self.awaits_reply and now_s >= self._resend_s:
            self._resend_s = now_s + RESEND_S
            self._output += self._unanswered_message()
        output = bytes(self._output)
        self._output.clear()
        return output

    def _unanswered_message(self) -> bytes:
        if not self.connected:
            return encode_message(Kind.HELLO, PROTOCOL_VERSION, self._id)
        if self._requests:
            sequence, pattern, _ = self._requests[0]
            return encode_message(Kind.VIBRATE, self._id, sequence, pattern)
        return encode_message(Kind.GOODBYE)

    def receive(self, data: bytes, now_s: float) -> list[BridgeEvent]:
        events: list[BridgeEvent] = []
        for kind, fields in filter(None, map(decode_message, self._parser.feed(data))):
            if kind is Kind.STATUS:
                self.heard_s = now_s
                events += self._on_status(*fields)
            elif not self.connected:
                continue
            elif kind is Kind.PRESS:
                events += self._on_press(*fields)
            elif kind is Kind.VIBRATE_ACK:
                self._on_vibrate_ack(*fields)
            elif kind is Kind.COMPASS:
                events.append(_compass_sample(fields))
        return events

    def _on_status(
        self, protocol: int, firmware: int, session: int, battery_mv: int
    ) -> list[BridgeEvent]:
        if protocol != PROTOCOL_VERSION:
            raise LinkError(
                f"The bridge on {self.port} speaks protocol {protocol}, not {PROTOCOL_VERSION}: "
                "flash the firmware of this release."
            )
        events: list[BridgeEvent] = []
        if session == self._id:
            if not self.connected:
                self.connected = True
                self._resend_s = -math.inf
                events.append(Connected(self.port, firmware))
            events.append(BatteryReading(battery_mv / 1000))
        elif self.connected:
            self.connected = False
            self._begin()
            if not self._leaving:
                events.append(Disconnected(f"The bridge on {self.port} restarted."))
        return events

    def _on_press(self, session: int, sequence: int, button: int, long: int) -> list[BridgeEvent]:
        if session != self._id:
            return []
        self._output += encode_message(Kind.PRESS_ACK, session, sequence)
        repeated, self._last_press = sequence == self._last_press, sequence
        return [] if repeated or button >= BUTTON_COUNT else [ButtonPress(button, bool(long))]

    def _on_vibrate_ack(self, session: int, sequence: int) -> None:
        if session == self._id and self._requests and self._requests[0].sequence == sequence:
            self._requests.popleft()
            self._resend_s = -math.inf


def _compass_sample(counts: tuple[int, ...]) -> CompassSample:
    field_x, field_y, field_z = (count * _UT_PER_COUNT for count in counts[:3])
    force_x, force_y, force_z = (count * _G_PER_COUNT for count in counts[3:])
    return CompassSample((field_x, field_y, field_z), (force_x, force_y, force_z))
