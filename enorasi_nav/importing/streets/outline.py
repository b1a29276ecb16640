"""The outline of all carriageways together, a little behind their kerbs.

Each half is set off to its right, and joined to the next. Whatever then lies in another
carriageway is cut away, which settles short links, clustered junctions and forks alike.
"""

from typing import NamedTuple

import numpy as np

from enorasi_nav._native.columns import order_by
from enorasi_nav._native.graph import roots
from enorasi_nav._native.segment_grid import SegmentGrid
from enorasi_nav.geo import Floats
from enorasi_nav.importing.segments import Lines, Points, Rows, is_among, rows_of
from enorasi_nav.importing.streets.centres import OVERRUN_M, Centres
from enorasi_nav.importing.streets.levels import Tiers, meet
from enorasi_nav.site.connectivity import Mask

_GENTLE = np.radians(30)
"""A side keeps its offset, but round a junction's corner that is sharper than this."""
_POINTED = np.radians(110)
"""A sharper outer bend is cut off square."""
_TAPER = 0.4
"""How fast a side may draw towards its centre line: too gently to be spoken as a turn."""
_TAPER_ROUNDS = 6
_TRIM_SHARE = 0.45
_SLIVER_M = 0.08
_NUDGE_M = 1e-5


class RoadOutline(NamedTuple):
    points: Points
    tail: Rows
    """By piece, into `points`. The carriageway is on each piece's left."""
    head: Rows
    half: Rows
    is_end: Mask
    tips: Rows
    """By point: the street's own vertex where both sides meet in it, else -1."""


class RoadSurface:
    """The ground that the carriageways cover."""

    def __init__(self, centres: Centres, offset_m: Floats) -> None:
        self._centres = centres
        following = centres.following
        turn = np.angle(centres.heading[following] * centres.heading.conj())
        is_end = following == centres.back
        turn[is_end] = np.pi
        is_smooth = (turn > -_GENTLE) | (centres.arms[following] == 2)
        first_m, last_m = _tapered(centres, offset_m, is_smooth & ~is_end)
        lasts, nexts, is_one = _joints(centres, first_m, last_m, turn, is_end)

        count = len(following)
        halves, apart = np.arange(count), np.flatnonzero(~is_one)
        inner, outer = apart[turn[apart] < 0], apart[turn[apart] >= 0]
        # Points: where each half's line ends, where the next one's begins, and its own end.
        self._points = points = np.concatenate((lasts, nexts, centres.ends))
        first = np.empty_like(halves)
        first[following] = halves + count * ~is_one
        self._tail = np.concatenate((first, outer, inner, inner + 2 * count))
        self._head = np.concatenate((halves, outer + count, inner + 2 * count, inner + count))
        self._half = np.concatenate((halves, outer, inner, following[inner]))
        self._is_end = np.zeros(len(self._half), np.bool_)
        self._is_end[count : count + len(outer)] = is_end[outer]

        covered = slice(count + len(outer))
        starts = np.concatenate((centres.starts, centres.ends[outer]))
        corners = points[self._tail[covered]], points[self._head[covered]]
        self._patches = rows_of(starts, *corners, centres.ends[self._half[covered]])

    def covers(self, points: Points, tiers: Tiers) -> Mask:
        shape, point = SegmentGrid(rows_of(points, points)).within(self._patches)
        covered = np.zeros(len(points), np.bool_)
        covered[point[meet(tiers, point, self._centres.tiers, self._half[shape])]] = True
        return covered

    def outline(self) -> RoadOutline:
        centres = self._centres
        points, tail, head, line = self._split()
        half, along = self._half[line], self._points[self._head] - self._points[self._tail]
        outward = -1j * along / np.maximum(abs(along), _NUDGE_M)
        beside = (points[tail] + points[head]) / 2 + outward[line] * _NUDGE_M
        kept = ~self.covers(beside, centres.tiers.take(half, 0))
        tiny = kept & (abs(points[head] - points[tail]) < _SLIVER_M)
        same = roots(len(points), tail[tiny], head[tiny])
        kept &= same[tail] != same[head]
        ends = same[[tail[kept], head[kept]]]
        is_used = is_among(np.arange(len(points)), ends)
        used = np.flatnonzero(is_used)
        tips = np.full(len(points), -1)
        to_tip = np.flatnonzero(centres.from_tip) ^ 1
        tips[same[to_tip]] = centres.head[to_tip]
        tail, head = (np.cumsum(is_used) - 1)[ends]
        return RoadOutline(
            points[used], tail, head, half[kept], self._is_end[line[kept]], tips[used]
        )

    def _split(self) -> tuple[Points, Rows, Rows, Rows]:
        """The lines, cut where they cross: points, and each piece's tail, head and line."""
        tail, head, tiers = self._tail, self._head, self._centres.tiers.take(self._half, 0)
        starts, ends = self._points[tail], self._points[head]
        hits = Lines(starts, ends).hits(starts, ends)
        one, other = hits.probe, hits.line
        hits = hits.only((one < other) & (head[one] != tail[other]) & (tail[one] != head[other]))
        hits = hits.only(meet(tiers, hits.probe, tiers, hits.line))
        met = starts[hits.probe] + (ends - starts)[hits.probe] * hits.share
        new = np.tile(len(self._points) + np.arange(len(met)), 2)
        lines = np.concatenate((hits.probe, hits.line))
        shares = np.concatenate((hits.share, hits.line_share))
        return np.concatenate((self._points, met)), *cut(tail, head, lines, shares, new)


def cut(tail: Rows, head: Rows, lines: Rows, shares: Floats, new: Rows) -> tuple[Rows, Rows, Rows]:
    """Put new vertices into lines. Gives each piece's tail, head and line."""
    every = np.arange(len(tail))
    line = np.concatenate((every, lines))
    order = order_by(line, np.concatenate((np.full(len(tail), -1.0), shares)))
    line, tails = line[order], np.concatenate((tail, new))[order]
    is_last = np.diff(line, append=-1) != 0
    return tails, np.where(is_last, head[line], np.roll(tails, -1)), line


def _tapered(centres: Centres, offset_m: Floats, is_smooth: Mask) -> tuple[Floats, Floats]:
    """Each half's offset at its tail and at its head."""
    first_m, last_m = offset_m * ~centres.from_tip, offset_m * ~centres.from_tip[centres.back]
    before, after = np.flatnonzero(is_smooth), centres.following[is_smooth]
    slack_m = _TAPER * centres.length_m
    for _ in range(_TAPER_ROUNDS):
        first_m, last_m = (
            np.minimum(first_m, last_m + slack_m),
            np.minimum(last_m, first_m + slack_m),
        )
        last_m[before] = first_m[after] = np.minimum(last_m[before], first_m[after])
    return first_m, last_m


def _joints(
    centres: Centres, first_m: Floats, last_m: Floats, turn: Floats, is_end: Mask
) -> tuple[Points, Points, Mask]:
    """Where each half's line ends, where the next one's begins, and whether that is one point."""
    following, heading, at = centres.following, centres.heading, centres.ends
    onward, next_m = heading[following], first_m[following]
    last, then = at - 1j * heading * last_m, at - 1j * onward * next_m
    with np.errstate(all="ignore"):
        # How far short of the vertex, along each half, the two lines meet.
        back_m = np.where(
            last_m == next_m,
            -last_m * np.tan(turn / 2),
            (last_m * np.cos(turn) - next_m) / np.sin(turn),
        )
        mitre = last - heading * back_m
        on_m = ((mitre - at) * onward.conj()).real
    room_m = _TRIM_SHARE * centres.length_m
    fits = (back_m >= 0) & (back_m < room_m) & (on_m > -_NUDGE_M) & (on_m < room_m[following])
    is_tip = is_end & (last_m == 0)
    is_one = np.where(turn < 0, fits, turn < _POINTED) | is_tip
    beyond_m = np.where(is_end, OVERRUN_M, last_m) * (turn >= 0)
    lasts = np.where(is_tip, at, np.where(is_one, mitre, last + heading * beyond_m))
    return lasts, then - onward * beyond_m, is_one
