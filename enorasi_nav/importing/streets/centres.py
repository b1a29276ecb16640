"""The centre lines of streets, taken out of the network.

A half is a segment of one, as seen going one way: half `2 * segment` or its reverse, `half ^ 1`.
Each half stands for the street's side on its right. A stretch runs from junction to junction, and
its halves that point one way make up a side.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from enorasi_nav._native.columns import distinct, numbers, order_by, shared
from enorasi_nav._native.graph import roots
from enorasi_nav._native.importer import ways_m
from enorasi_nav.geo import Floats
from enorasi_nav.importing.network import SAME_SPOT_M, Network
from enorasi_nav.importing.segments import Hits, Lines, Points, Rows, as_complex, is_among, paired
from enorasi_nav.importing.streets.levels import Levels, Tiers, meet
from enorasi_nav.importing.tags.paths import PathFacts
from enorasi_nav.importing.tags.traffic import Traffic
from enorasi_nav.site.connectivity import Mask
from enorasi_nav.site.features import HazardFlag, PathFlag

Stations = tuple[Rows, Floats]
"""Points on centre lines: each one's stretch, and the distance along it."""

OVERRUN_M = 1.5
"""A street is taken to go on this far past its last node, which may be a crossing."""
_NEAR_M = 70.0
"""Carriageways that the streets join within this distance are parts of one junction."""
_JITTER_M = 1e-3
"""So that no two lines meet just at an end, or lie just along each other."""


class Road(NamedTuple):
    traffic: Traffic
    facts: PathFacts | None
    """As walked along the half; None where no one walks, as on a motorway."""


class Roads:
    """Each way round in turn, as halves are, with their facts as columns."""

    def __init__(self, roads: list[Road]) -> None:
        self.rows = roads
        traffics, walked = [road.traffic for road in roads[::2]], [road.facts for road in roads]
        fields = "crossing.flags", "crossing.reach_m", "level", "measured"
        flags, self.half_width_m, level, measured = numbers(traffics, *fields).repeat(2, axis=1)
        marks = flags.astype(np.uint32)
        self.main = marks & int(HazardFlag.MAJOR_ROAD) != 0
        self.ring = marks & int(HazardFlag.ROUNDABOUT) != 0
        self.one_way = marks & int(HazardFlag.ONE_WAY) != 0
        self.level, self.measured = level.astype(np.intp), measured > 0
        names: dict[str, int] = {}
        labels = [traffic.crossing.label.get("", "") for traffic in traffics]
        self.name = np.repeat([names.setdefault(label, len(names)) for label in labels], 2)
        self.barred = np.array([facts is None for facts in walked])
        own = np.zeros((2, len(roads)), np.intp)
        own[:, ~self.barred] = numbers([*filter(None, walked)], "flags", "right_sidewalk")
        self.open = ~self.barred & (own[0] & int(PathFlag.CLOSED) == 0)
        self.sidewalk = own[1]


class Lifted(NamedTuple):
    vertices: Rows
    """By segment and end."""
    road: Rows
    roads: Roads
    tiers: Tiers


def lift(network: Network, levels: Levels) -> Lifted | None:
    """Service roads and living streets stay, since walkers share them."""
    paths, tracks = network.table(), network.track_table()
    streets, barred = np.flatnonzero(paths.has("is_street")), np.flatnonzero(tracks.has("rank"))
    barred_rows = [
        row
        for row, (a, b) in zip(barred.tolist(), tracks.vertices[barred].tolist(), strict=True)
        if network.length_m((a, b)) >= SAME_SPOT_M and not _is_street(network, a, b)
    ]
    network.links.remove_all(paths.vertices[streets])
    network.tracks.remove_all(tracks.vertices[barred])
    codes, which = distinct(paths.codes[streets])
    lines: list[PathFacts | Traffic] = [*map(network.links.line, codes.tolist())]
    lines += [tracks[row] for row in barred_rows]
    if not lines:
        return None
    lines, road = shared(lines)
    road = 2 * np.concatenate((road[which], road[len(codes) :]))
    vertices = np.concatenate(
        (paths.vertices[streets], tracks.vertices[barred_rows]), dtype=np.intp
    )
    roads = Roads([way for line in lines for way in _both_ways(line)])
    return Lifted(vertices, road, roads, levels.tiers(roads.level[road], vertices))


def _is_street(network: Network, a: int, b: int) -> bool:
    facts = network.links.get(a, {}).get(b)
    return facts is not None and facts.is_street


def _both_ways(line: PathFacts | Traffic) -> tuple[Road, Road]:
    if isinstance(line, Traffic):
        return Road(line, None), Road(line, None)
    assert line.traffic
    road, back = Road(line.traffic, line), line.reverse
    return road, road if back is line else Road(line.traffic, back)


class Centres:
    def __init__(self, network: Network, lifted: Lifted, tips: Rows) -> None:
        """At `tips`, a street ends and a path goes on."""
        self.roads = lifted.roads
        self.road = paired(lifted.road, lifted.road + 1)
        self.tail, self.head = lifted.vertices.ravel(), paired(*lifted.vertices.T[::-1])
        self.tiers = np.hstack((lifted.tiers, lifted.tiers[:, [0, 2, 1]])).reshape(-1, 3)
        self.back = np.arange(len(self.tail)) ^ 1
        self.starts = _jittered(as_complex(network.ends_xy(lifted.vertices)).ravel())
        self.ends = self.starts[self.back]
        self.length_m = abs(self.ends - self.starts)
        self.heading = (self.ends - self.starts) / self.length_m
        self.arms: Rows = np.bincount(self.tail)[self.tail]
        """At its tail."""
        self.from_tip = is_among(self.tail, tips)
        self.following = self._following()
        self.side, self.along_m = self._sides()
        """A side goes by its first half."""
        self.side_m = self.along_m + self.length_m + self.along_m[self.back]
        """The length of its whole stretch."""
        is_first = self.side < self.side[self.back]
        stretch, sign = np.minimum(self.side, self.side[self.back]), 2.0 * is_first - 1
        # By half, so that one read from memory gives all five.
        self._stations = np.column_stack(
            (stretch, self.along_m, self.length_m, self.side_m * ~is_first, sign)
        )
        overrun = self.heading * (OVERRUN_M + 0.3) * ((self.arms == 1) & ~self.from_tip)
        self.lines = Lines((self.starts - overrun)[::2], (self.starts - overrun)[1::2])

    def hits(self, starts: Points, ends: Points, tiers: Tiers) -> Hits:
        """The halves that lines cross, going from each one's right to its left."""
        hits = self.lines.hits(starts, ends)
        hits = hits.only(meet(tiers, hits.probe, self.tiers, 2 * hits.line))
        turned = hits.sine > 0
        shares = np.where(turned, 1 - hits.line_share, hits.line_share)
        return Hits(hits.probe, 2 * hits.line + turned, hits.share, shares, abs(hits.sine))

    def station(self, half: Rows, share: ArrayLike) -> Stations:
        """The same whichever way a half points."""
        stretch, from_m, length_m, origin_m, sign = self._stations.take(half, axis=0).T
        return stretch.astype(np.intp), origin_m + sign * (from_m + length_m * np.asarray(share))

    def leaving(self, vertices: Rows | Iterable[int]) -> Rows:
        return np.flatnonzero(is_among(self.tail, vertices))

    def are_near(self, ones: Stations, others: Stations) -> Mask:
        """Whether each two stations are a short way apart along the streets."""
        are_near: Mask = (ones[0] == others[0]) & (abs(ones[1] - others[1]) < _NEAR_M)
        (starts, start_m), (goals, goal_m) = self._ends(*ones), self._ends(*others)
        apart_m = ways_m(*self._short_stretches, starts, start_m, goals, goal_m, _NEAR_M)
        return are_near | (apart_m < _NEAR_M)

    def _ends(self, stretch: Rows, along_m: Floats) -> tuple[Rows, Floats]:
        """By station: both ends of its stretch, and how far off they are."""
        vertices = np.column_stack((self.tail[stretch], self.tail[self.side[stretch ^ 1]]))
        return vertices, np.column_stack((along_m, self.side_m[stretch] - along_m))

    @cached_property
    def _short_stretches(self) -> tuple[Rows, Rows, Floats]:
        sides = np.flatnonzero((self.along_m == 0) & (self.side_m < _NEAR_M))
        sides = sides[order_by(self.tail[sides])]
        counts = np.bincount(self.tail[sides] + 1, minlength=self.tail.max() + 2)
        return np.cumsum(counts), self.tail[self.side[sides ^ 1]], self.side_m[sides]

    def _following(self) -> Rows:
        """The half by which the same kerb goes on: the sharpest turn to the right."""
        order = order_by(self.tail, np.angle(self.heading))
        arms = np.bincount(self.tail)
        first = (np.cumsum(arms) - arms)[self.tail[order]]
        nth: Rows = np.arange(len(order)) - first
        anticlockwise: Rows = np.empty_like(order)
        anticlockwise[order] = order[first + (nth + 1) % self.arms[order]]
        return np.take(anticlockwise, self.back)

    def _sides(self) -> tuple[Rows, Floats]:
        halves = np.arange(len(self.tail))
        before = np.empty_like(halves)
        before[self.following] = halves
        begins: Mask = self.arms != 2
        # A ring with no junction begins at its first segment.
        stretch = roots(len(halves) // 2, halves[~begins] // 2, before[~begins] // 2)
        is_ring = stretch == np.arange(len(stretch))
        is_ring[stretch[halves[begins] // 2]] = False
        begins |= is_among(self.tail, self.tail[::2][is_ring])
        first = np.where(begins, halves, before)
        along_m = np.where(begins, 0.0, self.length_m[before])
        rows = np.flatnonzero(~begins[first])
        while len(rows):
            along_m[rows], first[rows] = along_m[rows] + along_m[first[rows]], first[first[rows]]
            rows = rows[~begins[first[rows]]]
        return first, along_m


def _jittered(points: Points) -> Points:
    east, north = (np.round(axis * 50).astype(np.int64) for axis in (points.real, points.imag))
    mixed: NDArray[np.int64] = (east * 7919 + north * 104729) % 1009
    moved: Points = points + (_JITTER_M * np.exp(1j * (np.arange(1009) ** 2 % 1013)))[mixed]
    return moved
