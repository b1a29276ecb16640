"""Whether the position can be trusted: a small machine of its own, beside the trip's."""

import math
from enum import StrEnum, auto
from typing import NamedTuple

from enorasi_nav.guidance.location.tuning import SIGNAL


class Quality(StrEnum):
    AWAITED = auto()
    GOOD = auto()
    POOR = auto()
    LOST = auto()


class Signal(NamedTuple):
    quality: Quality = Quality.AWAITED
    trusted: bool = False
    """Unlike the quality, this drops at the first poor fix."""
    accuracy_m: float = 0.0
    fix_s: float = -math.inf
    agreed_s: float = -math.inf
    """When a fix last bore the quality out."""
    failed_s: float = -math.inf
    flickers: bool = False
    steady_from_s: float = -math.inf
    gaps_s: tuple[float, ...] = ()
    """When the latest gaps ended."""
    intervals_s: tuple[float, ...] = ()
    """Between the latest fixes."""
    outage: bool = False
    """The receiver is known to have failed since the last fix."""

    @property
    def sparse_s(self) -> float:
        """The interval of a slow recording, or nought."""
        shortest_s = min(self.intervals_s) if len(self.intervals_s) > 1 else 0.0
        return shortest_s if shortest_s >= SIGNAL.sparse_s else 0.0

    @property
    def recent_gaps(self) -> int:
        return sum(ended_s > self.fix_s - SIGNAL.patchy_s for ended_s in self.gaps_s)

    def after_outage(self, broken: bool) -> "Signal":
        return self._replace(outage=self.outage or broken or not self.recent_gaps)

    def after_fix(self, now_s: float, accuracy_m: float) -> "Signal":
        silent_s = now_s - self.fix_s if self.fix_s > -math.inf else 0.0
        gaps_s, intervals_s = self.gaps_s, self.intervals_s
        if self.fix_s > -math.inf:
            intervals_s = (*intervals_s[1 - SIGNAL.sparse_intervals :], silent_s)
        if silent_s >= SIGNAL.gap_s:
            gaps_s = (*gaps_s, now_s)[-SIGNAL.gaps_worth_telling :]
        limit_m = SIGNAL.good_below_m if self.quality is Quality.POOR else SIGNAL.poor_above_m
        seen = Quality.POOR if accuracy_m >= limit_m else Quality.GOOD
        settled = self.quality in (Quality.GOOD, Quality.POOR)
        odd = seen is not self.quality and settled and now_s - self.agreed_s < SIGNAL.dwell_s
        base = self if odd else self._turned(seen, now_s)
        return Signal(
            base.quality, seen is base.quality is Quality.GOOD, accuracy_m, now_s,
            self.agreed_s if odd else now_s, base.failed_s, base.flickers, base.steady_from_s,
            gaps_s, intervals_s,
        )  # fmt: skip

    def after_silence(self, now_s: float) -> "Signal":
        limit_s = SIGNAL.patchy_lost_after_s if self.recent_gaps else SIGNAL.lost_after_s
        limit_s = max(limit_s, SIGNAL.sparse_misses * self.sparse_s)
        silent = now_s - self.fix_s >= (SIGNAL.outage_s if self.outage else limit_s)
        return self._turned(Quality.LOST, now_s) if silent and self.fix_s > -math.inf else self

    def _turned(self, quality: Quality, now_s: float) -> "Signal":
        if quality is self.quality:
            return self
        down_s = now_s - self.failed_s
        if quality is Quality.GOOD:
            wait_s = SIGNAL.steady_s if self.flickers and down_s < SIGNAL.brief_loss_s else 0.0
            return self._replace(quality=quality, steady_from_s=now_s + wait_s)
        return self._replace(
            quality=quality, trusted=False, failed_s=now_s, flickers=down_s < SIGNAL.flicker_s
        )
