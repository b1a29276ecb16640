"""Judges the battery by its voltage, unmoved by a motor's sag or by a wire that is not there."""

from collections import deque
from enum import StrEnum

from enorasi_nav.geo import median

LOW_VOLTS = 3.5
"""One lithium-ion cell under load, with about a tenth of its charge left."""
CRITICAL_VOLTS = 3.3
"""Leaves time to shut down before the cell's protection cuts the power."""

_WINDOW_S = 8.0
"""Several times the longest vibration, so that a sag is never the median."""
_MIN_READINGS = 10
_RECOVERY = 1.04
"""A resting cell rebounds by about 0.1 V; only charging lifts it further."""
_UNWIRED = 0.7
"""Of the critical voltage: no battery that still runs the device reads as low as this."""


class BatteryLevel(StrEnum):
    OK = "ok"
    LOW = "low"
    CRITICAL = "critical"


class BatteryMonitor:
    """`level` and `volts` are None until there are enough readings, and with no battery wired."""

    def __init__(
        self, low_volts: float = LOW_VOLTS, critical_volts: float = CRITICAL_VOLTS
    ) -> None:
        self.level: BatteryLevel | None = None
        self.volts: float | None = None
        self._low_volts = low_volts
        self._critical_volts = critical_volts
        self._readings: deque[tuple[float, float]] = deque()

    def on_reading(self, volts: float, now_s: float) -> BatteryLevel | None:
        """The new level, when there is news. A battery that is sound from the start is none."""
        if volts < _UNWIRED * self._critical_volts:
            self._readings.clear()
            self.level = self.volts = None
            return None
        self._readings.append((now_s, volts))
        while now_s - self._readings[0][0] > _WINDOW_S:
            self._readings.popleft()
        if len(self._readings) < _MIN_READINGS:
            return None
        self.volts = median(reading for _, reading in self._readings)
        before, self.level = self.level or BatteryLevel.OK, self._judge(self.volts)
        return None if self.level is before else self.level

    def _judge(self, volts: float) -> BatteryLevel:
        was_critical = self.level is BatteryLevel.CRITICAL
        was_low = was_critical or self.level is BatteryLevel.LOW
        if volts < self._critical_volts * (_RECOVERY if was_critical else 1.0):
            return BatteryLevel.CRITICAL
        if volts < self._low_volts * (_RECOVERY if was_low else 1.0):
            return BatteryLevel.LOW
        return BatteryLevel.OK
