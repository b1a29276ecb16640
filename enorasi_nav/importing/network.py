"""The paths while they are being put together: vertices, and straight segments between them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from enorasi_nav._native.graph import Links, Positions
from enorasi_nav.geo import Floats
from enorasi_nav.importing.segments import Points, Rows, as_complex, rows_of
from enorasi_nav.importing.table import Columns, Crossings, Table
from enorasi_nav.importing.tags.paths import PathFacts
from enorasi_nav.importing.tags.traffic import Traffic
from enorasi_nav.importing.tags.values import Tags
from enorasi_nav.site.arrays import Indices
from enorasi_nav.site.features import PathFlag, PathKind
from enorasi_nav.site.findings import Finding, FindingKind
from enorasi_nav.site.records import Hazard

XY = tuple[float, float]
Segment = tuple[int, int]
Cuts = dict[Segment, list[int]]
"""Vertices to put into segments."""

SAME_SPOT_M = 0.05
"""Vertices nearer than this are one: maps hold positions to about a centimetre."""
_SLIGHTEST_OVERLAP_M = 1.0
_SLIVER_M = 0.2


@dataclass(slots=True)
class Network:
    xy: Positions = field(default_factory=Positions)
    links: "Links[PathFacts]" = field(default_factory=Links)
    """`links[a][b]` is the segment from a to b, as walked that way."""
    tracks: "Links[Traffic]" = field(default_factory=Links)
    """Likewise, rails, and roads that no one walks along."""
    tags: dict[int, Tags] = field(default_factory=dict)
    hazards: defaultdict[int, list[Hazard]] = field(default_factory=lambda: defaultdict(list))
    """Met by all who pass the vertex."""
    crossings: Crossings = field(default_factory=Crossings)
    dissolved: set[int] = field(default_factory=set)
    """Vertices of streets' centre lines, which have given way to their sides."""
    tips: dict[int, tuple[int, Traffic]] = field(default_factory=dict)
    """Where a street's sides meet at its end: its centre line's next vertex, and the street."""
    findings: list[Finding] = field(default_factory=list)
    _columns: Columns = field(default_factory=dict)

    def add_vertex(self, xy: Sequence[float] | Floats) -> int:
        return self.xy.add(xy[0], xy[1])

    def add_points(self, points: Points) -> Rows:
        first = len(self.xy)
        self.xy.extend(rows_of(points))
        return np.arange(first, len(self.xy))

    def point(self, vertex: int) -> complex:
        return complex(*self.xy[vertex])

    def towards(self, start: int, end: int) -> complex:
        """A unit vector."""
        along = self.point(end) - self.point(start)
        return along / abs(along) if along else 1

    def add_path(self, vertices: Sequence[int], facts: PathFacts) -> None:
        """Where a segment is mapped twice, what warns of more stands."""
        overlap = None
        for a, b in self.links.add_path(vertices, facts):
            there = self.links[a][b]
            is_real = there != facts and self.length_m((a, b)) > _SLIGHTEST_OVERLAP_M
            overlap = a if is_real and not (facts.made or there.made) else overlap
            if _precedence(there) < _precedence(facts):
                self.links.put(a, b, facts)
        if overlap is not None:
            message = "Two different ways are drawn along one line; the riskier was kept."
            self.report(FindingKind.OVERLAP, message, overlap, facts.source)

    def add_track(self, vertices: Sequence[int], traffic: Traffic) -> None:
        for a, b in pairwise(vertices):
            if a != b:
                self.tracks.put(a, b, traffic)

    def set_facts(self, a: int, b: int, facts: PathFacts) -> None:
        self.links.put(a, b, facts)

    def remove(self, a: int, b: int) -> PathFacts:
        return self.links.remove(a, b)

    def cut(self, cuts: Cuts) -> None:
        """Lead each segment through its new vertices."""
        removed = [(a, b, self.remove(a, b)) for a, b in cuts]
        for a, b, facts in removed:
            inner = sorted(set(cuts[a, b]) - {a, b}, key=lambda v: self.xy.length_m((a, v)))
            self.add_path([a, *inner, b], facts)

    def vertex_towards(self, start: int, end: int, reach_m: float) -> int:
        """A vertex so far along a segment, or its end if a mere sliver would be left."""
        along = self.point(end) - self.point(start)
        if abs(along) < reach_m + _SLIVER_M:
            return end
        point = self.point(start) + along * reach_m / abs(along)
        vertex = self.add_vertex((point.real, point.imag))
        self.cut({(start, end): [vertex]})
        return vertex

    def collapse(
        self, segments: Iterable[Segment], shorter_than_m: float = SAME_SPOT_M
    ) -> list[int]:
        """Merge the ends of those segments that are too short; gives the vertices that remain."""
        waiting, kept = list(segments), []
        while waiting:
            keep, drop = sorted(waiting.pop())
            exists = drop in self.links.get(keep, ())
            if exists and self.length_m((keep, drop)) < shorter_than_m:
                self.merge(keep, drop)
                waiting += [(keep, other) for other in self.links.get(keep, ())]
                kept.append(keep)
        return kept

    def slivers(self, segments: Rows) -> list[Segment]:
        """Those whose ends lie on one spot."""
        starts, ends = as_complex(self.ends_xy(segments)).T
        return [(a, b) for a, b in segments[abs(ends - starts) < SAME_SPOT_M].tolist()]

    def segments(self) -> Indices:
        """Each segment once, lower vertex first."""
        return self.links.table()[0]

    def table(self) -> Table[PathFacts]:
        return Table(self.links, self._columns)

    def track_table(self) -> Table[Traffic]:
        return Table(self.tracks, {})

    def reach(self, start: int, within_m: float) -> dict[int, float]:
        """How far it is to each vertex that open paths lead to with no steps."""
        walked_m, waiting = {start: 0.0}, [start]
        for vertex in waiting:
            for ahead, facts in self.links.get(vertex, {}).items():
                total_m = walked_m[vertex] + self.xy.length_m((vertex, ahead))
                is_nearer = total_m < walked_m.get(ahead, within_m)
                if (
                    is_nearer
                    and facts.kind is not PathKind.STEPS
                    and PathFlag.CLOSED not in facts.flags
                ):
                    walked_m[ahead] = total_m
                    waiting.append(ahead)
        return walked_m

    def ends_xy(self, segments: Rows) -> Floats:
        """By segment, end and axis."""
        return self.xy.array().take(segments.reshape(-1, 2), axis=0)

    def length_m(self, vertices: Sequence[int]) -> float:
        return self.xy.length_m(vertices)

    def report(self, kind: FindingKind, message: str, vertex: int, source: str = "") -> None:
        self.findings.append(Finding(kind, message, self.xy[vertex], source))

    def merge(self, keep: int, drop: int) -> None:
        self.remove(keep, drop)
        for other in self.links.get(drop, ()):
            self.add_path([keep, other], self.remove(drop, other))
        for other in self.tracks.get(drop, ()):
            self.add_track([keep, other], self.tracks.remove(drop, other))
        if drop in self.tags:
            self.tags[keep] = {**self.tags.pop(drop), **self.tags.get(keep, {})}
        if drop in self.hazards:
            self.hazards[keep] += self.hazards.pop(drop)


def _precedence(facts: PathFacts) -> tuple[bool, bool, float]:
    is_open = PathFlag.CLOSED not in facts.flags
    return facts.kind is not PathKind.SQUARE, is_open, facts.risk
