"""The outline as the sides of streets, on which paths and crossings take their places."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from enorasi_nav._native.columns import order_by
from enorasi_nav._native.graph import roots
from enorasi_nav.geo import Floats
from enorasi_nav.importing.network import Network
from enorasi_nav.importing.segments import Hits, Lines, Points, Rows, is_among
from enorasi_nav.importing.streets.centres import Centres
from enorasi_nav.importing.streets.levels import Levels, Tiers, meet
from enorasi_nav.importing.streets.outline import RoadOutline
from enorasi_nav.importing.streets.verges import Verge
from enorasi_nav.site.connectivity import Mask

_SCRAP_M = 22.0
"""A verge that differs from its neighbours for less than this is taken to be as they are."""
_GORE_M = 100.0
"""Both banks of the narrow end of a block, which is no median."""
_ISLAND_M = 45.0
"""Round a traffic island."""
_CORNER = np.radians(25)
_SIDE_SPAN_M = 1e6


class Sides:
    """By piece, in order along each side."""

    def __init__(
        self, network: Network, levels: Levels, centres: Centres, outline: RoadOutline, verge: Rows
    ) -> None:
        self._network, self._levels, self.centres = network, levels, centres
        along_m = [self._along_m(outline.half, outline.points[e]) for e in outline[1:3]]
        order = order_by(centres.side[outline.half], np.add(*along_m))
        self.half = half = outline.half[order]
        self.side, self.tiers = centres.side[half], centres.tiers.take(half, axis=0)
        self.from_m, self.to_m = along_m[0][order], along_m[1][order]
        self._span_m = self.to_m - self.from_m
        tail, head = outline.tail[order], outline.head[order]
        self.lines = Lines(outline.points[tail], outline.points[head])
        self.length_m = abs(self.lines.ends - self.lines.starts)

        is_tip = outline.tips >= 0
        vertices = outline.tips.copy()
        vertices[~is_tip] = network.add_points(outline.points[~is_tip])
        self.tips = set(vertices[is_tip].tolist())
        self.tail, self.head = vertices[tail], vertices[head]
        levels.place(self.head, self.tiers, 1.0)
        levels.place(self.tail, self.tiers, 0.0)

        leaving = np.full(len(vertices), -1)
        leaving[tail] = np.arange(len(tail))
        self.before = np.flatnonzero(leaving[head] >= 0)
        self.after = leaving[head[self.before]]
        """With `before`: the pairs of pieces that join."""
        self.verge = np.where(outline.is_end[order], Verge.END, verge[half])
        self._find_islands()
        self._absorb((Verge.WALKED,), (Verge.PAVED, Verge.SEPARATE, Verge.MEDIAN), _SCRAP_M)
        self._absorb((Verge.PAVED,), (Verge.WALKED,), _SCRAP_M)
        self._absorb((Verge.MEDIAN,), (Verge.WALKED,), _GORE_M)
        self._usable = np.flatnonzero(self.verge != Verge.END)
        self._keys = np.maximum.accumulate(key(self.side, self.from_m)[self._usable])
        self.stations: list[tuple[Rows, Floats, Rows]] = []
        """Vertices to be put into pieces: the piece, the share of its length, and the vertex."""

    def keep_some(self) -> None:
        """A map whose pavements are all said to be mapped apart, and are not, has its sides."""
        if not (self.verge == Verge.WALKED).any():
            self.verge[self.verge < Verge.END] = Verge.WALKED

    def point(self, piece: Rows, share: Floats) -> Points:
        starts = self.lines.starts[piece]
        points: Points = starts + (self.lines.ends[piece] - starts) * share
        return points

    def add_stations(self, piece: Rows, share: Floats, points: Points | None = None) -> Rows:
        vertices = self._network.add_points(self.point(piece, share) if points is None else points)
        self._levels.place(vertices, self.tiers[piece], share)
        self.stations.append((piece, share, vertices))
        return vertices

    def hits(self, starts: Points, ends: Points, tiers: Tiers) -> Hits:
        hits = self.lines.hits(starts, ends)
        return hits.only(meet(tiers, hits.probe, self.tiers, hits.line))

    def along_m(self, piece: Rows, share: ArrayLike) -> Floats:
        along_m: Floats = self.from_m[piece] + self._span_m[piece] * np.asarray(share)
        return along_m

    def locate(self, side: Rows, along_m: Floats) -> tuple[Rows, Floats, Floats]:
        """The nearest point that is left of each side: its piece, share, and how far off it is."""
        usable = self._usable
        after = np.searchsorted(self._keys, key(side, along_m))
        pieces = usable[np.clip([after - 1, after], 0, len(usable) - 1)]
        spans_m = np.maximum(self._span_m[pieces], 1e-6)
        shares = np.clip((along_m - self.from_m[pieces]) / spans_m, 0.0, 1.0)
        off_m = abs(self.along_m(pieces, shares) - along_m)
        off_m[self.side[pieces] != side] = np.inf
        best = np.arange(len(side)) + len(side) * (off_m[1] < off_m[0])
        return pieces.take(best), shares.take(best), off_m.take(best)

    @cached_property
    def breaks(self) -> tuple[Rows, Rows, Mask]:
        """Where one side gives way to another: both pieces, and whether it is a true corner."""
        is_end = self.verge == Verge.END
        before, after = self.before, self.after
        at_end = is_end[before] | is_end[after]
        found = (self.side[before] != self.side[after]) | at_end
        found &= ~is_among(self.head[before], self.tips)
        before, after, heading = before[found], after[found], self.centres.heading
        turn = np.angle(heading[self.half[after]] * heading[self.half[before]].conj())
        return before, after, at_end[found] | (turn < -_CORNER)

    def _along_m(self, half: Rows, points: Points) -> Floats:
        centres = self.centres
        past_m = ((points - centres.starts[half]) * centres.heading[half].conj()).real
        along_m: Floats = centres.along_m[half] + past_m
        return along_m

    def _find_islands(self) -> None:
        count = len(self.half)
        block = roots(count, self.before, self.after)
        road = self.centres.road[self.half]
        starts, ends = self.lines.starts - self.lines.starts[block], self.lines.ends
        areas = (starts.conj() * (ends - self.lines.starts[block])).imag
        is_inside = np.bincount(block, areas, count) < 0
        is_ring = np.bincount(block, ~self.centres.roads.ring[road], count) == 0
        is_small = np.bincount(block, self.length_m, count) < _ISLAND_M
        is_free = self.verge != Verge.BARRED
        self.verge[(is_inside & is_small)[block] & (self.verge == Verge.WALKED)] = Verge.MEDIAN
        self.verge[(is_inside & is_ring)[block] & is_free] = Verge.RING

    def _absorb(self, kinds: tuple[Verge, ...], into: tuple[Verge, ...], most_m: float) -> None:
        count, before, after = len(self.half), self.before, self.after
        inside, takes = is_among(self.verge, kinds), is_among(self.verge, into)
        joins = inside[before] & inside[after]
        run = roots(count, before[joins], after[joins])
        neighbours = np.full((2, count), -1)
        for row, (own, other) in enumerate(((before, after), (after, before))):
            leaves = inside[own] & takes[other]
            neighbours[row, run[own[leaves]]] = self.verge[other[leaves]]
        best = neighbours.min(axis=0)
        goes = (best >= 0) & (np.bincount(run, self.length_m, count) < most_m)
        self.verge = np.where(goes[run], best[run], self.verge)


def key(side: Rows, along_m: Floats) -> Floats:
    """One number that sorts by side, and then by the distance along it."""
    return side * _SIDE_SPAN_M + along_m


def neighbours(keys: Floats, wanted: Floats) -> tuple[Rows, Floats]:
    """Of sorted keys, the rows before and after each wanted one, and how far off they are."""
    after = np.searchsorted(keys, wanted)
    rows = np.array([after - 1, after])
    return rows, abs(np.append(keys, np.inf)[rows] - wanted)
